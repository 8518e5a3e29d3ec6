"""Student's t, the distribution of a new result when mean and deviation are estimated."""

import math
from functools import lru_cache

import numpy as np
import scipy  # loads its slow parts only when they are used
from scipy.special import betaln, ndtr, stdtr, stdtrit

from reassess.checks import finite, positive
from reassess.probability.marginal import Marginal, standard_from_tails
from reassess.types import Array

KNOTS, REACH = 4000, 8.0


def _quantile(dof: float, far: Array) -> Array:
    # SciPy gives the quantile of a probability of 0 the wrong sign.
    return np.asarray(np.abs(stdtrit(dof, ndtr(-far))))


@lru_cache(maxsize=64)
def _table(dof: float) -> "scipy.interpolate.CubicSpline":
    """Return a spline of the inverse hyperbolic sine of Student's quantile.

    It is good to ten digits, and far quicker for many samples.
    """
    far = np.linspace(0, REACH, KNOTS)
    return scipy.interpolate.CubicSpline(far, np.arcsinh(_quantile(dof, far)))


class StudentT(Marginal):
    """A Student t variable is location + scale t or, with `log`, the exponential of that.

    The exponential has no finite mean.
    """

    def __init__(self, *, location: float, scale: float, dof: float, log: bool = False) -> None:
        self.location, self.scale = finite("location", location), positive("scale", scale)
        self.dof, self.log = positive("dof", dof), log
        self.mean = math.inf if log else self.location if dof > 1 else math.nan
        self.sd = scale * math.sqrt(dof / (dof - 2)) if dof > 2 and not log else math.inf

    def from_standard(self, u: Array) -> Array:
        far = np.abs(u)
        is_tabled = far.size >= KNOTS and self.dof >= 1 and far.max() <= REACH
        t = np.sinh(_table(self.dof)(far)) if is_tabled else _quantile(self.dof, far)
        x = self.location + self.scale * np.sign(u) * t
        with np.errstate(over="ignore"):
            return np.asarray(np.exp(x) if self.log else x)

    def to_standard(self, x: Array) -> Array:
        t = self._reduced(x)
        return standard_from_tails(stdtr(self.dof, t), stdtr(self.dof, -t))

    def logpdf(self, x: Array) -> Array:
        constant = betaln(0.5, self.dof / 2) + math.log(self.scale * math.sqrt(self.dof))
        log = -(self.dof + 1) / 2 * np.log1p(self._reduced(x) ** 2 / self.dof) - constant
        return np.asarray(log - np.log(np.where(x > 0, x, 1.0)) if self.log else log)

    @property
    def parameters(self) -> dict[str, float]:
        return {"location": self.location, "scale": self.scale, "dof": self.dof}

    def with_parameter(self, name: str, value: float) -> Marginal:
        return StudentT(**self.parameters | {name: value}, log=self.log)

    def _reduced(self, x: Array) -> Array:
        with np.errstate(divide="ignore"):
            value = np.log(np.maximum(x, 0)) if self.log else x
        return np.asarray((value - self.location) / self.scale)

    def __repr__(self) -> str:
        given = ", ".join(f"{name}={value:.6g}" for name, value in self.parameters.items())
        return f"StudentT({given}{', log=True' if self.log else ''})"
