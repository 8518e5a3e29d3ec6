"""Strength from an indirect test, which paired cores calibrate."""

import math
from dataclasses import dataclass

import numpy as np
import scipy  # loads its slow parts only when they are used
from numpy.typing import ArrayLike

from reassess.checks import check_pairing, probability, series
from reassess.errors import InputError, warn
from reassess.results import Result
from reassess.types import Array

LEAST_PAIRS = 5


@dataclass(frozen=True, repr=False, eq=False)
class Calibration(Result):
    """A calibration is the line ln strength = intercept + slope (ln reading - centre).

    `sd` is the standard deviation of its residuals.
    """

    readings: Array
    intercept: float
    slope: float
    sd: float

    def quantile(self, readings: ArrayLike, p: float) -> Array:
        """Return the quantile `p` of the strength at each reading.

        It is that of a Student t, which holds the line's own uncertainty.
        """
        x, known = np.log(_positive("readings", readings)), np.log(self.readings)
        margin = np.ptp(known) / 2
        if outside := int(((x < known.min() - margin) | (x > known.max() + margin)).sum()):
            warn(f"{outside} readings lie far outside those of the cores; core there too")
        leverage = (1 + (x - known.mean()) ** 2 / known.var()) / known.size
        t = scipy.stats.t.ppf(probability("p", p), known.size - 2) * self.sd * np.sqrt(1 + leverage)
        return np.asarray(np.exp(self.intercept + self.slope * (x - known.mean()) + t))

    def rows(self) -> dict[str, str]:
        return {
            "pairs": str(self.readings.size),
            "exponent": f"{self.slope:.2f}",
            "sd": f"{self.sd:.3f}",
        }


def calibrate(readings: ArrayLike, strengths: ArrayLike) -> Calibration:
    """Calibrate pulse velocities or rebound numbers against paired cores, with Jeffreys' prior."""
    check_pairing({"readings": readings, "strengths": strengths})
    x, y = _positive("readings", readings), np.log(_positive("strengths", strengths))
    if x.size != y.size or x.size < LEAST_PAIRS or not np.ptp(x):
        raise InputError(
            f"a calibration needs {LEAST_PAIRS} or more pairs, with readings that differ"
        )
    centred = np.log(x) - np.log(x).mean()
    slope = float(centred @ y / (centred @ centred))
    if slope <= 0:
        warn(
            "the cores are no stronger where the readings are higher; the readings say nothing here"
        )
    residuals = y - y.mean() - slope * centred
    return Calibration(x, float(y.mean()), slope, math.sqrt(residuals @ residuals / (x.size - 2)))


def _positive(name: str, given: ArrayLike) -> Array:
    if (values := series(name, given)).min() <= 0:
        raise InputError(f"{name} must be positive, not {values.min():g}")
    return values
