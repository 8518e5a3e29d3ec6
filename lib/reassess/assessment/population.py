"""The posterior as weighted samples, from which the verdict and every decision follow."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from reassess.reliability.conditional import Outlook
from reassess.reliability.estimate import CONFIDENCE, Estimate
from reassess.samples.model import Draw, Model
from reassess.samples.proposal import Proposal, effective, log_sum
from reassess.types import Array

LEAST_FAILURES = 30  # effective ones; with fewer, only a bound is given
Z = float(ndtri((1 + CONFIDENCE) / 2))


class Question(NamedTuple):
    """A question asks for the chance of failing in a `mode`, under the load times a `factor`.

    Without a mode, that is in any.
    """

    mode: int | None = None
    factor: float = 1.0


class Audit(NamedTuple):
    """An audit holds the `exact` analyses of some `rows` of the `fitted` samples.

    Each row was chosen with one of the `chances`.
    """

    fitted: "Population"
    rows: NDArray[np.intp]
    chances: Array
    exact: "Population"

    @property
    def weights(self) -> Array:
        """Return the weights that the rows would have among all the samples, if they were exact."""
        own, of_all = (
            it.log_prior_weights + it.log_likelihoods.sum(axis=0)
            for it in (self.exact, self.fitted)
        )
        return np.asarray(np.exp(np.minimum(own - log_sum(of_all), 300)))

    def corrected(self, question: Question) -> tuple[float, float]:
        """Return a failure probability by the difference estimator, and its standard error."""
        fitted, rows = self.fitted, self.rows
        pf = float(fitted.weights @ (chances := fitted.answers(question)))
        errors = self.weights * (self.exact.answers(question) - pf)
        errors = (errors - fitted.weights[rows] * (chances[rows] - pf)) / self.chances
        # A correction beyond these limits has so large an error that nothing rests on it.
        corrected = np.clip(pf + errors.sum(), pf / 10, 1 - (1 - min(pf, 1.0)) / 10)
        # Even a row that was sure to be chosen adds to the error, since it was itself drawn.
        return float(corrected), float(np.linalg.norm(errors))


@dataclass(frozen=True, eq=False)
class Population:
    """A population holds the posterior as weighted samples, each a possible structure.

    `log_likelihoods` has a row for each piece of evidence. A sample without a result counts as
    having passed every test, and as failing in service. Where a fit has stood in for the model, the
    `audit` corrects the estimates, and widens their intervals.
    """

    model: Model
    draw: Draw
    log_prior_weights: Array
    log_likelihoods: Array
    seed: int
    audit: Audit | None = None
    _failures: dict[int | None, Array] = field(default_factory=dict, init=False)
    _ratios: dict[Proposal, Array] = field(default_factory=dict, init=False)

    @classmethod
    def joined(cls, parts: Sequence["Population"]) -> "Population":
        """Return one population that holds the samples of several, with the weights they have."""
        draw = Draw.joined([it.draw for it in parts])
        weights = np.concatenate([it.log_prior_weights for it in parts])
        logs = np.hstack([it.log_likelihoods for it in parts])
        return cls(parts[0].model, draw, weights, logs, parts[0].seed)

    @cached_property
    def analysed(self) -> "Population":
        """Return the samples that the full model has analysed, weighted to stand for all."""
        if not self.audit:
            return self
        exact = self.audit.exact
        return replace(
            exact, log_prior_weights=exact.log_prior_weights - np.log(self.audit.chances)
        )

    def log_ratio(self, proposal: Proposal) -> Array:
        """Return a proposal's log density over the prior's, at each sample."""
        if proposal not in self._ratios:  # a search asks again in every round
            self._ratios[proposal] = proposal.log_ratio(self.draw.u)
        return self._ratios[proposal]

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
        pairs = zip(models, draws, strict=True)
        return [replace(self, model=model, draw=draw, audit=None) for model, draw in pairs]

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

    def answers(self, question: Question) -> Array:
        """Return each sample's chance of failing, as a question asks for it."""
        return self.failures(question.mode) if question.factor == 1 else self.chances(*question)

    def audited(self, question: Question) -> tuple[float, float]:
        """Return a failure probability as any audit corrects it, and the audit's standard error."""
        if self.audit:
            return self.audit.corrected(question)
        return float(self.weights @ self.answers(question)), 0.0

    def audit_error(self, question: Question) -> float:
        """Return the standard error that any audit leaves in the index for a question."""
        return _in_index(*self.audited(question)) if self.audit else 0.0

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
        counts = self.model.analyses, self.seed, int(self.lost.sum())
        if effective(self.weights * outlook.failures) < LEAST_FAILURES:
            raised = self.nearest_failures(self.last_critical(mode), 2 * LEAST_FAILURES)[0]
            bound = min(outlook.pf + 3 * self.weights.max(), 1.0)  # the rule of three
            if effective(raised) >= LEAST_FAILURES:
                bound = min(bound, raised.sum() * (1 + Z / math.sqrt(effective(raised))))
            if self.audit:
                corrected, spread = self.audited(Question(mode))
                bound = min(max(bound, corrected + Z * spread), 1.0)
            if mode is not None:  # the search may not have reached a mode that matters so little
                bound = max(bound, self.outlook.pf / 100)
            bound = ndtr(ndtri(bound) + self.model.doubt[0]) if self.model.doubt[0] else bound
            if mode is not None:  # no mode fails more often than the whole structure
                bound = min(bound, self.estimate().pf)
            return Estimate(float(bound), math.inf, (0.0, float(bound)), *counts)
        solved = Outlook(np.where(self.lost, 0.0, outlook.failures), self.weights)
        pf, cov, error = min(outlook.pf, 1.0), outlook.cov, self.audit_error(Question(mode))
        interval = _interval(solved, error)[0], _interval(outlook, error)[1]
        if self.audit and 0 < pf < 1:
            corrected, spread = self.audited(Question(mode))
            low, high = ndtr(ndtri(interval) + ndtri(corrected) - ndtri(pf))
            pf, cov, interval = corrected, math.hypot(cov, spread / pf), (float(low), float(high))
        if any(doubt := self.model.doubt):
            interval = (
                float(ndtr(ndtri(interval[0]) - doubt[1])),
                float(ndtr(ndtri(interval[1]) + doubt[0])),
            )
        return Estimate(pf, cov, interval, *counts)

    def factor_for(self, target: float, *, roughly: bool = False) -> float:
        """Return the factor on the load to come at which the index is `target`.

        It is 0 if no factor is small enough. `roughly` lets the whole period's load meet the bars
        of its end.
        """
        factor = self._factor_at(float(ndtr(-target)), roughly)
        if roughly or not self.audit or math.isinf(factor):
            return factor
        question = Question(None, max(factor, 1e-6))
        fitted, true = self.weights @ self.chances(*question), self.audited(question)[0]
        return self._factor_at(float(ndtr(-target) * fitted / true), roughly) if true else factor

    def _factor_at(self, pf: float, roughly: bool) -> float:
        def excess(log_factor: float) -> float:
            if roughly:
                last = self.last_critical(None, math.exp(log_factor))
                failures = -np.expm1(self.model.log_survival(self.draw, last))
            else:
                failures = self.chances(None, math.exp(log_factor))
            return float(np.log(max(float(self.weights @ failures), 1e-300) / pf))

        for reach in (1, 14):
            if (low := excess(-reach)) <= 0 <= excess(reach):
                return math.exp(brentq(excess, -reach, reach, xtol=1e-4))
        return 0.0 if low > 0 else math.inf


def index_error(outlook: Outlook) -> float:
    """Return the standard error of the reliability index."""
    return _in_index(outlook.pf, outlook.cov * outlook.pf) if 0 < outlook.pf < 1 else math.inf


def _in_index(pf: float, error: float) -> float:
    """Return the error of the index that goes with this error of a failure probability."""
    return error * math.sqrt(2 * math.pi) * math.exp(min(ndtri(pf) ** 2 / 2, 700))


def _interval(outlook: Outlook, further: float) -> tuple[float, float]:
    """Return the confidence interval of the failure probability, symmetric in the index.

    A `further` standard error of the index is added. Where nearly all samples fail, it follows
    the rule of three.
    """
    if not outlook.pf:
        return 0.0, 0.0
    if effective(outlook.weights * (1 - outlook.failures)) < LEAST_FAILURES:
        margin = Z * outlook.cov * outlook.pf + 3 * outlook.weights.max()
        return max(float(outlook.pf - margin), 0.0), 1.0
    margin = Z * math.hypot(index_error(outlook), further)
    return float(ndtr(-outlook.beta - margin)), float(ndtr(-outlook.beta + margin))
