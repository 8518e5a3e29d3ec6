"""The expected value of a test, by preposterior analysis."""

import math

import numpy as np
from numpy.typing import ArrayLike

from reassess.checks import check_pairing, finite, series
from reassess.errors import InputError
from reassess.types import Array

CLASSES = 400


def value_of_information(
    costs: ArrayLike, observed: ArrayLike, error: float = 0.0, *, weights: ArrayLike | None = None
) -> float:
    """Return what seeing `observed` is expected to save.

    The observation has a normal error with the standard deviation `error`. `costs` has a row for
    each action and a column for each sample of what is not known.
    """
    check_pairing({"observed": observed, "weights": weights})
    weighted, x = _weighted(costs, weights), series("observed", observed)
    if x.size != weighted.shape[1] or finite("error", error) < 0:
        raise InputError(
            "give one observed value for each sample, and an error that is not negative"
        )
    # The classes stay the same for all but huge errors, so a better test is never worth less.
    width = (max(np.ptp(x), error / 10) or 1.0) / CLASSES
    classes = np.rint((x - x.min()) / width).astype(int)
    reach = math.ceil(5 * error / width)
    blur = np.exp(-((np.arange(-reach, reach + 1) * width / (error or 1.0)) ** 2) / 2)
    by_result = np.array([np.convolve(np.bincount(classes, row), blur) for row in weighted])
    return _saving(by_result / blur.sum())


def value_of_perfect_information(costs: ArrayLike, *, weights: ArrayLike | None = None) -> float:
    """Return what knowing the sample itself is expected to save. No test is worth more."""
    return _saving(_weighted(costs, weights))


def _saving(by_result: Array) -> float:
    """Return the regret of the action that is best beforehand.

    No rounding can make it negative.
    """
    return float((by_result[by_result.sum(axis=1).argmin()] - by_result.min(axis=0)).sum())


def _weighted(costs: ArrayLike, weights: ArrayLike | None) -> Array:
    table = np.asarray(costs, dtype=float)
    if table.ndim != 2 or len(table) < 2 or not np.isfinite(table).all():
        raise InputError("costs needs a row of finite numbers for each of two or more actions")
    shares = np.ones(table.shape[1]) if weights is None else series("weights", weights)
    if shares.size != table.shape[1] or shares.min() < 0 or not shares.any():
        raise InputError("give one weight for each sample; none may be negative, nor all 0")
    return np.asarray(table * shares / shares.sum())
