"""Adaptive importance sampling: find where the posterior and its failures lie, then sample there.

The search's own samples are thrown away, so that the estimate rests on independent ones.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from reassess.assessment.population import Population, index_error
from reassess.assessment.verdict import verdict_of
from reassess.errors import ConvergenceError
from reassess.evidence.base import Evidence
from reassess.samples.model import Draw, Model
from reassess.samples.proposal import Proposal, Shape, centres_of, effective, log_sum
from reassess.types import Array

ROUND, USUAL_ROUNDS, MOST_ROUNDS, MOST_RESTARTS = 1200, 5, 16, 2
#: The effective samples that a fit needs: of the posterior, and of a region of failure.
FOR_POSTERIOR, FOR_FAILURE = 250, 60
#: The shares of the proposal: the posterior, the system's failures, and all other aims together.
POSTERIOR, SYSTEM, OTHERS = 0.25, 0.5, 0.25
MOST_SAMPLES = 200_000
NEGLIGIBLE = 1e-12  # a failure probability that is not looked for
Batches = list[tuple[Proposal, Population]]


@dataclass(frozen=True)
class Aim:
    """An aim says when to stop: at `least` samples and this standard `error` of the index.

    The `whole` assessment also needs each mode and each year. A `target` asks for a verdict on
    it, and for samples about the load that it allows.
    """

    least: int
    error: float
    whole: bool = False
    target: float | None = None
    #: Whether to go on sampling while the target lies within the interval.
    settles: bool = True


class Region(NamedTuple):
    """A region is a set of failures that the samples must cover.

    It lies where the load of a `pool` exceeds its `critical` loads. A `rough` region is known only
    by these, and any other by its mode, or as that of all modes.
    """

    pool: Population
    critical: Array
    share: float
    mode: int | Literal["rough"] | None


@dataclass
class Sampler:
    """A sampler draws from a model's posterior.

    After each batch, it tells `progress` the analyses so far, and the share of the work that is.
    """

    model: Model
    evidence: Sequence[Evidence]
    aim: Aim
    seed: int
    progress: Callable[[int, float], None] = lambda calls, share: None
    #: The number of samples that are expected to be analysed yet.
    _left: float = 0.0

    def run(self) -> Population:
        """Return the posterior samples.

        Raise a `ConvergenceError` if hardly any sample fits the evidence.
        """
        rng = np.random.default_rng(self.seed)
        return self.sampled(*self.search(rng), rng)

    def search(
        self, rng: np.random.Generator, start: Proposal | None = None
    ) -> tuple[Proposal, Batches]:
        """Return a proposal that covers all aims, and the batches that led there from a `start`."""
        proposal = start or Proposal.exploring(len(self.model.beliefs.prior))
        size, searched, settled = max(ROUND, 30 * proposal.shape.mean.size), Batches(), 0
        while settled < 2 and len(searched) < (USUAL_ROUNDS if start else MOST_ROUNDS):
            self._left = max(USUAL_ROUNDS - len(searched), 2 - settled) * size + self.aim.least
            searched.append((proposal, self.batch(proposal, size, rng)))
            proposal, arrived = self._fitted(_pooled(searched), proposal, rng)
            settled += arrived
        return proposal, searched

    def sampled(
        self, proposal: Proposal, searched: Batches, rng: np.random.Generator
    ) -> Population:
        """Return as many new samples from a search's proposal as the aim needs."""
        for restarts_left in range(MOST_RESTARTS, -1, -1):
            found = self.batch(proposal, self.aim.least, rng)
            if not restarts_left or self._needed(found) <= MOST_SAMPLES / 4:
                break
            searched.append((proposal, found))
            proposal = self._fitted(_pooled(searched), proposal, rng)[0]
        while (more := int(min(self._wanted(found), MOST_SAMPLES)) - found.draw.size) > 0:
            found = _pooled([(proposal, found), (proposal, self.batch(proposal, more, rng))])
        if effective(found.weights) < FOR_POSTERIOR / 2:
            raise ConvergenceError(
                "hardly any possible structure fits the evidence; check it against the "
                "variables, and their units"
            )
        return found

    def report(self) -> None:
        """Tell `progress` of the analyses so far."""
        calls, each = (
            self.model.analyses,
            len(self.model.loadings) * (self.model.structure.corrosion_knots or 1),
        )
        self.progress(calls, calls / max(calls + each * self._expected(), 1))

    def _expected(self) -> float:
        return max(self._left, 0)

    def batch(self, proposal: Proposal, size: int, rng: np.random.Generator) -> Population:
        """Return some samples of a proposal, analysed and weighted."""
        draw, self._left = self.model.draw(proposal.sample(size, rng)), self._left - size
        logs = likelihoods_of(self.evidence, self.model, draw)
        self.report()
        return Population(self.model, draw, -proposal.log_ratio(draw.u), logs, self.seed)

    def _needed(self, found: Population) -> float:
        """Return the number of samples at which the index is as precise as the aim asks."""
        if effective(found.weights) < FOR_POSTERIOR:
            return math.inf
        estimate = found.estimate()
        if estimate.interval[0] > 0.99 or estimate.interval[1] < 1e3 * NEGLIGIBLE:
            return 0
        error = index_error(found.outlook) if math.isfinite(estimate.cov) else math.inf
        return found.draw.size * (error / self.aim.error) ** 2

    def _wanted(self, found: Population) -> float:
        size, needed = found.draw.size, self._needed(found)
        if needed > size:
            return min(1.2 * needed, 4 * size)
        unsettled = verdict_of(found.estimate().beta_interval, self.aim.target) == "too close"
        return 4 * size if unsettled and self.aim.settles else size

    def _fitted(
        self, pool: Population, last: Proposal, rng: np.random.Generator
    ) -> tuple[Proposal, bool]:
        """Return the next proposal, and whether it has reached all that it aims at."""
        weights, is_whole = _tempered(pool)
        if effective(weights) < 3:  # look further out
            return replace(last, shape=Shape(last.shape.mean, 1.2 * last.shape.root)), False
        shape = Shape.fitted(pool.draw.u, weights)
        centres, shares = [np.zeros((1, shape.mean.size))], [np.array([POSTERIOR])]
        arrived, v = is_whole, shape.whitened(pool.draw.u)
        for own_pool, critical, share, mode in self._aims(pool) if is_whole else ():
            failing, rise = own_pool.nearest_failures(critical, FOR_FAILURE)
            if rise and mode is None and (real := pool.weights * pool.failures()).any():
                # A rare way to fail may have shown itself in one sample, which a rise would drown.
                heaviest = real * (real == real.max())
                centres = [*centres, centres_of(v, heaviest, rng)[0]]
                shares = [*shares, np.array([OTHERS])]
            if not rise and mode != "rough":
                failing = pool.weights * pool.failures(mode)
            is_found = (
                not rise or failing.sum() < NEGLIGIBLE or effective(failing) < FOR_FAILURE / 2
            )
            arrived &= bool(is_found)
            if failing.any():
                own, parts = centres_of(v, failing, rng)
                centres = [*centres, own]
                shares = [*shares, (share if is_found else SYSTEM) * parts]
        return Proposal(shape, np.vstack(centres), np.concatenate(shares)), arrived

    def _aims(self, pool: Population) -> list[Region]:
        system, modes = pool.last_critical(), len(self.model.modes)
        others: list[tuple[Array, int | Literal["rough"]]] = []
        if self.aim.whole and modes > 1:
            others += [(pool.last_critical(mode), mode) for mode in range(modes)]
        if (
            self.aim.target is not None
            and 0 < (factor := pool.factor_for(self.aim.target, roughly=True)) < math.inf
        ):
            others.append((pool.last_critical(None, factor), "rough"))
        if self.aim.whole and self.model.ahead:  # the first years fail in other ways than the last
            years = 1, self.model.horizon / 3
            others += [
                (np.where(pool.lost, 0, self.model.critical_at(pool.draw, t)), "rough")
                for t in years
            ]
        regions = [Region(pool, c, OTHERS / len(others), m) for c, m in others]
        regions += [Region(it, it.last_critical(), OTHERS, "rough") for it in pool.combinations[1:]]
        return [Region(pool, system, SYSTEM, None), *regions]


def likelihoods_of(evidence: Sequence[Evidence], model: Model, draw: Draw) -> Array:
    """Return the samples' log-likelihoods, with a row for each piece of evidence.

    A sample without a result passes every test.
    """
    logs = np.zeros((len(evidence), draw.size))
    for row, piece in zip(logs, evidence, strict=True):
        row[:] = piece.log_likelihood(model, draw)
    logs[np.isnan(logs)] = 0.0
    return logs


def _tempered(pool: Population) -> tuple[Array, bool]:
    """Return the weights under the highest power of the likelihood that leaves enough samples.

    The second value says whether that power is 1.
    """
    if effective(pool.weights) >= FOR_POSTERIOR:
        return pool.weights, True
    logs, low, high = pool.log_likelihoods.sum(axis=0), -30.0, 0.0
    enough = min(FOR_POSTERIOR, 0.5 * effective(pool.weights_given(math.exp(low) * logs)))
    for _ in range(20):
        middle = (low + high) / 2
        is_enough = effective(pool.weights_given(math.exp(middle) * logs)) >= enough
        low, high = (middle, high) if is_enough else (low, middle)
    return pool.weights_given(math.exp(low) * logs), False


def _pooled(batches: Batches) -> Population:
    """Return the samples of all batches, weighted as if drawn from their proposals' mixture."""
    pool, sizes = Population.joined([found for _, found in batches]), dict[Proposal, int]()
    for proposal, found in batches:
        sizes[proposal] = sizes.get(proposal, 0) + found.draw.size
    ratios = [
        np.concatenate([found.log_ratio(it) for _, found in batches]) + math.log(size)
        for it, size in sizes.items()
    ]
    return replace(pool, log_prior_weights=-log_sum(np.array(ratios)))
