"""The posterior as weighted samples, from which the verdict and every decision follow."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from reassess.reliability.conditional import Outlook
from reassess.reliability.estimate import CONFIDENCE, Estimate
from reassess.samples.model import Draw, Model
from reassess.samples.proposal import effective
from reassess.types import Array

LEAST_FAILURES = 30  # effective ones; with fewer, only a bound is given
Z = float(ndtri((1 + CONFIDENCE) / 2))


@dataclass(frozen=True, eq=False)
class Population:
    """A population holds the posterior as weighted samples, each a possible structure.

    `log_likelihoods` has a row for each piece of evidence. A sample without a result counts as
    having passed every test, and as failing in service.
    """

    model: Model
    draw: Draw
    log_prior_weights: Array
    log_likelihoods: Array
    seed: int
    _failures: dict[int | None, Array] = field(default_factory=dict, init=False)

    def weights_given(self, log_likelihood: Array) -> Array:
        """Return the samples' weights under some evidence. They add up to 1, unless none fits."""
        logs = self.log_prior_weights + log_likelihood
        if not np.isfinite(logs).any():
            return np.zeros(logs.size)
        weights = np.exp(logs - logs.max())
        return np.asarray(weights / weights.sum())

    @cached_property
    def weights(self) -> Array:
        """Return the samples' weights under all the evidence."""
        return self.weights_given(self.log_likelihoods.sum(axis=0))

    @cached_property
    def lost(self) -> NDArray[np.bool_]:
        """Return a mask of the samples without a result."""
        return np.asarray(self.draw.problems != "")

    @cached_property
    def capacities(self) -> Array:
        """Return the proof load that would fail each sample today.

        No proof load rules out a sample without a result.
        """
        loads = self.model.capacities(self.draw)
        return np.where(self.lost | np.isnan(loads), np.finfo(float).max, loads)

    @cached_property
    def outlook(self) -> Outlook:
        """Return each sample's chance of failing in the reference period, in any mode."""
        return Outlook(self.failures(), self.weights)

    @cached_property
    def combinations(self) -> list["Population"]:
        """Return a population for each of Turkstra's combinations of the variable loads.

        With one variable load, the list holds only this population.
        """
        if len(loadings := self.model.loadings) == 1:
            return [self]
        models = [replace(self.model, loadings=[loading]) for loading in loadings]
        draws = [replace(self.draw, critical=critical[None]) for critical in self.draw.critical]
        return [replace(self, model=m, draw=d) for m, d in zip(models, draws, strict=True)]

    def likeliest_combination(self, mode: int) -> "Population":
        """Return the population of the load combination that fails most often in a mode."""
        return max(self.combinations, key=lambda it: it.weights @ it.failures(mode))

    def failures(self, mode: int | None = None) -> Array:
        """Return each sample's chance of failing in the reference period, in one mode or in any."""
        mode = mode if len(self.model.modes) > 1 else None
        if mode not in self._failures:
            self._failures[mode] = self.chances(mode)
        return self._failures[mode]

    def chances(self, mode: int | None, factor: float = 1.0) -> Array:
        """Return each sample's chance of failing in the period, under the load times `factor`."""
        survival = self.model.log_survival_between(self.draw, 0, self.model.period, mode, factor)
        return np.where(self.lost, 1.0, -np.expm1(survival))

    def last_critical(self, mode: int | None = None, factor: float = 1.0) -> Array:
        """Return the load that, times `factor`, fails each sample at the period's end."""
        loads = self.model.critical_at(self.draw, self.model.period, mode, factor)
        return np.where(self.lost, 0.0, loads)

    def nearest_failures(self, critical: Array, enough: float) -> tuple[Array, float]:
        """Return the weighted chances of failing under a raised load, and the rise.

        The load is raised until `enough` samples fail. The chances add up to a bound on those of
        the true load.
        """

        def failing(rise: float) -> Array:
            return -self.weights * np.expm1(self.model.log_survival(self.draw, critical - rise))

        finite = critical[np.isfinite(critical)]
        if effective(failing(0)) >= enough or not finite.size:
            return failing(0), 0.0
        low, high = 0.0, float(np.quantile(finite, 0.99))
        for _ in range(16):
            middle = (low + high) / 2
            low, high = (low, middle) if effective(failing(middle)) >= enough else (middle, high)
        return failing(high), high

    def estimate(self, mode: int | None = None) -> Estimate:
        """Return the estimate of the failure probability in one mode, or in any.

        Where too few samples fail, it is a bound with no `cov`. The interval's low end takes the
        samples without a result as safe.
        """
        outlook = self.outlook if mode is None else Outlook(self.failures(mode), self.weights)
        counts = self.model.calls, self.seed, int(self.lost.sum())
        if effective(self.weights * outlook.failures) < LEAST_FAILURES:
            raised = self.nearest_failures(self.last_critical(mode), 2 * LEAST_FAILURES)[0]
            bound = min(outlook.pf + 3 * self.weights.max(), 1.0)  # the rule of three
            if effective(raised) >= LEAST_FAILURES:
                bound = min(bound, raised.sum() * (1 + Z / math.sqrt(effective(raised))))
            if mode is not None:  # the search may not have reached a mode that matters so little
                bound = max(bound, self.outlook.pf / 100)
            bound = ndtr(ndtri(bound) + self.model.doubt[0]) if self.model.doubt[0] else bound
            if mode is not None:  # no mode fails more often than the whole structure
                bound = min(bound, self.estimate().pf)
            return Estimate(float(bound), math.inf, (0.0, float(bound)), *counts)
        solved = Outlook(np.where(self.lost, 0.0, outlook.failures), self.weights)
        interval = _interval(solved)[0], _interval(outlook)[1]
        if any(doubt := self.model.doubt):
            interval = (
                float(ndtr(ndtri(interval[0]) - doubt[1])),
                float(ndtr(ndtri(interval[1]) + doubt[0])),
            )
        return Estimate(min(outlook.pf, 1.0), outlook.cov, interval, *counts)

    def factor_for(self, target: float, *, roughly: bool = False) -> float:
        """Return the factor on the load to come at which the index is `target`.

        It is 0 if no factor is small enough. `roughly` lets the whole period's load meet the bars
        of its end.
        """

        def excess(log_factor: float) -> float:
            if roughly:
                last = self.last_critical(None, math.exp(log_factor))
                failures = -np.expm1(self.model.log_survival(self.draw, last))
            else:
                failures = self.chances(None, math.exp(log_factor))
            return float(np.log(max(self.weights @ failures, 1e-300) / ndtr(-target)))

        for reach in (1, 14):
            if (low := excess(-reach)) <= 0 <= excess(reach):
                return math.exp(brentq(excess, -reach, reach, xtol=1e-4))
        return 0.0 if low > 0 else math.inf


def index_error(outlook: Outlook) -> float:
    """Return the standard error of the reliability index."""
    if not 0 < outlook.pf < 1:
        return math.inf
    return (
        outlook.cov * outlook.pf * math.sqrt(2 * math.pi) * math.exp(min(outlook.beta**2 / 2, 700))
    )


def _interval(outlook: Outlook) -> tuple[float, float]:
    """Return the confidence interval of the failure probability, symmetric in the index.

    Where nearly all samples fail, it follows the rule of three.
    """
    if not outlook.pf:
        return 0.0, 0.0
    if effective(outlook.weights * (1 - outlook.failures)) < LEAST_FAILURES:
        margin = Z * outlook.cov * outlook.pf + 3 * outlook.weights.max()
        return max(float(outlook.pf - margin), 0.0), 1.0
    margin = Z * index_error(outlook)
    return float(ndtr(-outlook.beta - margin)), float(ndtr(-outlook.beta + margin))
