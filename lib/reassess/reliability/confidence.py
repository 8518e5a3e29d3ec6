"""From samples of demand over capacity to a failure probability and a confidence factor."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reassess.checks import probability
from reassess.errors import InputError, ModelError
from reassess.reliability.estimate import Estimate
from reassess.reliability.monte_carlo import binomial_interval
from reassess.results import Result
from reassess.types import Array

FACTORS = np.arange(50, 301) / 100


def robust_failure(ratios: ArrayLike, *, effective: float | None = None) -> Estimate:
    """Return the share of a posterior's samples that fail (Jalayer et al. 2008, eq. 2.3).

    A sample fails if its ratio Y of demand to capacity is 1 or more. `effective` is the number of
    independent samples that the `ratios` are worth.
    """
    y = _ratios(ratios)
    if effective is not None and not effective >= 0:
        raise InputError(f"effective is a number of samples, and cannot be {effective}")
    pf, worth = float((y >= 1).mean()), min(effective or y.size, y.size)
    cov = math.sqrt((1 - pf) / (pf * worth)) if pf else math.inf
    return Estimate(pf, cov, binomial_interval(pf * worth, worth), y.size, None)


@dataclass(frozen=True, repr=False)
class ConfidenceFactor(Result):
    """A confidence `factor` is the one whose ratio Y is the `quantile` of the samples.

    It is None if no factor from 0.5 to 3 has that ratio of demand to capacity. Y need not rise with
    the factor, as weaker members can be more ductile or move the mechanism. It may then pass the
    quantile in several `crossings`. The factor is the last, from which on every larger one is safe.
    """

    factor: float | None
    quantile: float
    crossings: int

    def rows(self) -> dict[str, str]:
        factor = "none from 0.5 to 3" if self.factor is None else f"{self.factor:.2f}"
        return {"factor": factor, "its Y": f"{self.quantile:.3f}", "crossings": str(self.crossings)}


def confidence_factor(
    factored: Callable[[Array], Array], ratios: ArrayLike, *, exceedance: float = 0.05
) -> ConfidenceFactor:
    """Return the confidence factor on the strengths whose Y the samples exceed this often.

    Y is the ratio of demand to capacity, which `factored` gives for each factor.
    """
    level = 1 - probability("exceedance", exceedance)
    quantile = float(np.quantile(_ratios(ratios), level, method="inverted_cdf"))
    curve = _ratios(factored(FACTORS))
    safe = curve >= quantile
    crossings = int((safe[1:] != safe[:-1]).sum())
    if math.isinf(quantile) or safe.all() or not safe[-1]:
        return ConfidenceFactor(None, quantile, crossings)
    last = int(np.flatnonzero(~safe)[-1])
    share = (quantile - curve[last]) / (curve[last + 1] - curve[last]) or 1.0
    factor = FACTORS[last] + share * (FACTORS[last + 1] - FACTORS[last])
    return ConfidenceFactor(float(factor), quantile, crossings)


def _ratios(given: ArrayLike) -> Array:
    y = np.ravel(np.asarray(given, dtype=float))
    if not y.size:
        raise InputError("there are no samples of Y")
    if np.isnan(y).any():
        raise ModelError(
            f"{np.isnan(y).sum()} of {y.size} values of Y are NaN; truncate the inputs"
        )
    return y
