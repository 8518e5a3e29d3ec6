"""The models of variable loads on which the partial factors of EN 1990 were calibrated.

They are those of CEN/TC250/SC10's group on the reliability background, as JCSS CodeCal has them.
"""

import math
from typing import NamedTuple

from reassess.checks import positive
from reassess.files import units
from reassess.probability.families import Gumbel, Lognormal
from reassess.schema.priors import NamedPrior

SOURCE = "the Eurocodes' background, from JCSS CodeCal"
PERIOD = 50.0  # years


class Background(NamedTuple):
    """A load's largest value in 50 years is a Gumbel variable, times a lognormal factor that lasts.

    `characteristic` is the code's value over the mean of that largest one, whose CoV is `cov`. The
    load is drawn afresh every `renewal` years.
    """

    what: str
    characteristic: float
    cov: float
    renewal: float
    factor_mean: float
    factor_cov: float

    def largest(self, name: str, characteristic: float, period: float) -> NamedPrior:
        """Return the prior of the largest load in MPa in a `period` of years.

        A period within one renewal sees the same load as the whole of it.
        """
        years, mean = max(positive("period", period), self.renewal), 1 / self.characteristic
        sd = self.cov * mean
        mean += sd * math.sqrt(6) / math.pi * math.log(years / PERIOD)
        marginal = Gumbel(mean=mean * characteristic, sd=sd * characteristic)
        stated = f"a characteristic load of {1e3 * characteristic:.3g} kN/m²"
        source = f"{SOURCE}: the largest in {years:g} year{'s' * (years != 1)}, for {stated}"
        unit = units.parse_unit("kN/m2")
        return NamedPrior(name, self.what, marginal, characteristic, unit, source)

    def factor(self, name: str) -> NamedPrior:
        """Return the prior of the factor on the load that is the same in all years."""
        marginal = Lognormal(mean=self.factor_mean, cov=self.factor_cov)
        what = f"lasting factor on the {self.what}"
        return NamedPrior(name, what, marginal, 1.0, units.parse_unit(""), SOURCE)


IMPOSED = Background("floor load", 1.35, 0.26, 5.0, 1.0, 0.10)
SNOW = Background("snow load", 0.821, 0.20, 1.0, 0.81, 0.26)
