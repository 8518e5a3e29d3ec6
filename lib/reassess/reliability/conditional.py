"""Weighted samples of a structure, each with its own chance of failing under the load.

Integrating the load out makes every result smooth, and lets evidence act as a change of weights.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import ndtri

from reassess.checks import finite
from reassess.errors import InputError
from reassess.results import Result
from reassess.types import Array

LEAST_EFFECTIVE = 50


@dataclass(frozen=True, repr=False, eq=False)
class Outlook(Result):
    """An outlook holds weighted samples of a structure, each with its failure probability.

    `failures` holds each sample's probability of failing in the reference period.
    """

    failures: Array
    weights: Array

    def __post_init__(self) -> None:
        if (given := np.size(self.weights)) != (needed := np.size(self.failures)):
            raise InputError(f"there are {needed} samples of failures, but {given} weights")
        if needed and np.max(self.failures) > 1 + 1e-9:
            raise InputError(f"failures must be probabilities, not {np.max(self.failures):g}")

    @cached_property
    def pf(self) -> float:
        """Return the failure probability."""
        return float(np.average(self.failures, weights=self.weights))

    @property
    def beta(self) -> float:
        """Return the reliability index."""
        return float(-ndtri(self.pf))

    @property
    def cov(self) -> float:
        """Return the sampling error of `pf`, as a coefficient of variation."""
        spread = np.linalg.norm(self.weights * (self.failures - self.pf)) / self.weights.sum()
        return float(spread / self.pf) if self.pf else math.inf

    def given(self, likelihoods: ArrayLike) -> "Outlook":
        """Return the outlook after evidence that has this likelihood in each sample."""
        weights = self.weights * np.asarray(likelihoods, dtype=float)
        if not weights.any() or weights.sum() ** 2 < LEAST_EFFECTIVE * (weights @ weights):
            raise InputError("hardly any sample fits the evidence; check it, or take more samples")
        return replace(self, weights=weights)

    def survived(self, periods: float) -> "Outlook":
        """Return the outlook after the structure has survived this many reference periods."""
        return self.given((1 - self.failures) ** periods)

    def proven(self, capacities: Array, load: float) -> "Outlook":
        """Return the outlook after the structure has survived a proof load.

        A capacity is what a sample carries beyond its permanent loads.
        """
        return self.given(capacities > _on_top(load))

    def test_risk(self, capacities: Array, load: float) -> float:
        """Return the probability of failing under a proof load."""
        return float(np.average(capacities <= _on_top(load), weights=self.weights))

    def least_proof_load(self, capacities: Array, target: float) -> float | None:
        """Return the least proof load whose survival lifts the index to the `target`.

        It is 0 if the target is met, and None if no load that one in twenty survives reaches it.
        """
        if self.beta >= finite("target", target):
            return 0.0
        order = np.argsort(capacities)[::-1]
        standing = np.cumsum(self.weights[order]) / self.weights.sum()
        most = float(capacities[order][np.searchsorted(standing, 0.05)])

        def surplus(load: float) -> float:
            return min(self.proven(capacities, load).beta, 40) - target

        if most <= 0 or surplus(most) < 0:
            return None
        return float(brentq(surplus, 1e-9 * most, most)) if surplus(1e-9 * most) < 0 else 0.0

    def rows(self) -> dict[str, str]:
        return {"beta": f"{self.beta:.2f}", "pf": f"{self.pf:.2e}", "cov": f"{self.cov:.3f}"}


def _on_top(load: float) -> float:
    if finite("the proof load", load) <= 0:
        raise InputError("the proof load does not exceed the permanent load, so it proves nothing")
    return load
