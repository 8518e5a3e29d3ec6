"""How far the steel of some samples has corroded, where a measurement has corrected the law."""

from typing import NamedTuple

import numpy as np

from reassess.mechanics.corrosion import TIME_POWER
from reassess.types import Array, Value

#: The variable for the true penetration over the law's, which only a measured loss brings in.
LAW_ERROR = "error of the corrosion law"


class Wear(NamedTuple):
    """Wear is the power of the years corroded to which the law's penetration is proportional.

    The outermost steel has `corroded` for some years by today, and the bars for `lag` years less.
    The true wear is `so_far` times the law's until today, and grows `from_now` times as fast.
    """

    corroded: Value
    lag: Value
    so_far: Value = 1.0
    from_now: Value = 1.0

    def in_year(self, year: float) -> Array:
        """Return the true wear of the outermost steel in a year from today."""
        return self._true(_by_law(self.corroded + year), self.corroded)

    def ages(self, wear: Value) -> tuple[Array, Array]:
        """Return the years, and the bars' lag, in which the law gives the outer steel this wear."""
        today = _by_law(self.corroded)
        past = np.minimum(wear, self.so_far * today)
        real_years = (past / self.so_far + (wear - past) / self.from_now) ** (1 / TIME_POWER)
        of_bars = self._true(_by_law(real_years - self.lag), self.corroded - self.lag)
        years = np.asarray(wear ** (1 / TIME_POWER))
        return years, years - of_bars ** (1 / TIME_POWER)

    def _true(self, by_law: Array, corroded: Value) -> Array:
        past = np.minimum(by_law, _by_law(corroded))
        return np.asarray(self.so_far * past + self.from_now * (by_law - past))


def _by_law(years: Value) -> Array:
    return np.asarray(np.maximum(years, 0) ** TIME_POWER)
