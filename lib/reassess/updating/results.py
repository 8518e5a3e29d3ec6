"""Test results as they are given: some may be mere limits, and one may not belong."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, stdtrit

from reassess.checks import series, side_of, unmasked
from reassess.errors import OutlierWarning, warn
from reassess.types import Array, Value

SIGNIFICANCE = 0.01
LEAST_COV = 0.05  # results that agree better than this by chance make no outlier of the next
GROSS = 12  # among three or four results, Grubbs's test would pass even a slipped decimal point


@dataclass(frozen=True, eq=False)
class Censored:
    """Censored results are `exact`, or known only to lie `above` or `below` a limit."""

    exact: Array
    above: Array = field(default_factory=lambda: np.empty(0))
    below: Array = field(default_factory=lambda: np.empty(0))

    @classmethod
    def of(cls, values: Array, sides: ArrayLike) -> "Censored":
        """Return censored results from their values and their sides.

        A side is 1 if the result lies above its value, -1 if below, and else 0.
        """
        return cls(*(values[np.equal(sides, side)] for side in (0, 1, -1)))

    @property
    def limits(self) -> int:
        """Return the number of results that are not exact."""
        return self.above.size + self.below.size

    @property
    def at_face_value(self) -> Array:
        """Return all results, with each limit in place of its result.

        That serves to describe them, no more.
        """
        return np.concatenate([self.exact, self.above, self.below])

    def log_likelihood(self, mean: Value, sd: Value, *, log: bool) -> Array:
        """Return the log-likelihood of the limits alone, for normal or lognormal results.

        With `log`, `mean` and `sd` are those of the results' logarithms.
        """
        total = np.zeros(np.broadcast_shapes(np.shape(mean), np.shape(sd)))
        for sign, limits in ((1, self.above), (-1, self.below)):
            for limit, times in zip(*np.unique(limits, return_counts=True), strict=True):
                total += times * log_ndtr(sign * (mean - (math.log(limit) if log else limit)) / sd)
        return total


def read_results(given: object) -> Censored:
    """Read test results from numbers, and from texts such as `> 40`.

    Masked entries are no results.
    """
    if isinstance(given, Censored):
        return given
    given = unmasked(given)
    cells = np.asarray(given, dtype=object) if np.asarray(given).dtype.kind in "UO" else None
    if cells is None or cells.ndim != 1:
        return Censored(series("results", given))
    parts = [side_of(cell) if isinstance(cell, str) else (0, cell) for cell in cells]
    return Censored.of(series("results", [rest for _, rest in parts]), [side for side, _ in parts])


def warn_of_outliers(values: Array, *, log: bool, known_sd: float | None = None) -> None:
    """Name the results that Grubbs's test sets apart at 1%, on either side. None is removed.

    It is repeated without the furthest, so that two cannot hide each other (Rosner 1983). With
    `log` it takes the logarithms, which a `known_sd` then belongs to.
    """
    x, left, far, named = np.log(values) if log else values, np.arange(values.size), [], 0
    for _ in range(min(max(values.size // 3, values.size > 2), 10)):
        furthest = int(np.abs(x[left] - np.median(x[left])).argmax())
        far.append(left[furthest])
        left = np.delete(left, furthest)
        floor = LEAST_COV * (1 if log else abs(x[left].mean()))
        sd = max(x[left].std(ddof=1), known_sd or floor)
        dof = 1e6 if known_sd == sd else left.size - 1
        critical = min(-stdtrit(dof, SIGNIFICANCE / (2 * left.size + 2)), GROSS)
        if abs(x[far[-1]] - x[left].mean()) > critical * sd * math.sqrt(1 + 1 / left.size):
            named = len(far)
    if named:
        listed = ", ".join(f"{values[i]:g} (number {i + 1})" for i in sorted(far[:named]))
        warn(
            f"by Grubbs's test at 1%, {listed} may be an outlier among the {values.size} results. "
            "It still counts; check its record, and remove it only for a cause",
            OutlierWarning,
        )
