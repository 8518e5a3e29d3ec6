"""Sampling a slow model: a fit guides the search, and the full model audits and corrects it.

The audit analyses a random part of the samples in full, each with a known chance. The differences
from the fit, each over that chance, add up to an unbiased correction whatever the fit is worth
(the difference estimator of survey sampling). Their scatter widens the interval.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from reassess.assessment.population import Audit, Population, Question, index_error
from reassess.assessment.sampler import NEGLIGIBLE, ROUND, Sampler, likelihoods_of
from reassess.assessment.verdict import verdict_of
from reassess.samples.guide import Fit, Guided, Unguidable
from reassess.samples.model import Draw
from reassess.types import Array

#: The first design moves each variable alone by these scores, and all together in `WIDE` samples.
ALONE, WIDE, SPREADS = (-5.5, -3.0, 3.0, 5.5), 120, (1.5, 3.0)
GENERATIONS, PARENTS, CHILDREN = 6, 6, 32
CLEAR = 2.0  # deviations beyond the index; a cliff that is any nearer needs the full model
FIRST_AUDIT, MOST_LESSONS = 120, 6
#: The audit's shares for the failures, the other aims, and all samples alike.
SYSTEM, OTHERS, EVEN = 0.5, 0.25, 0.25
NEAR = 0.01  # a small error of the fit's loads
LOOSER = 3  # the allowed load may have this many times the error of the index
MOST_LOST = 0.02  # of the failure probability


@dataclass
class GuidedSampler(Sampler):
    """This sampler draws from a guided model, which it teaches until the audit bears it out."""

    model: Guided
    #: How near to the centre of standard space a sample has been seen to fall over a cliff.
    _cliff: float = math.inf
    _audits_left: int = 3

    def run(self) -> Population:
        """Return the audited posterior samples, or raise `Unguidable` if no fit is good enough."""
        rng = np.random.default_rng([self.seed, len(self.model.known)])
        if self.aim.whole or not self.model.known:
            first = self.model.full.draw(_far_out(len(self.model.beliefs.prior), rng))
            self._teach(first, rng, explores=True)
        proposal = self.search(rng)[0]
        size, lessons = FIRST_AUDIT // (1 if self.aim.whole else 2), 0
        trial = self.batch(proposal, 2 * ROUND, rng)
        while lessons < MOST_LESSONS:
            # An audit that would have to be much larger is better spent on teaching.
            audited = self._audited(trial, size, rng, most=(1, 4, 4, 20)[min(lessons, 3)] * size)
            if self._cliff < min(audited.estimate().beta, 5) + CLEAR:
                raise Unguidable("the structure may fail in a way that no fit follows")
            if lessons >= self._least_lessons(audited) and self._excess(audited) <= 1:
                return self._corrected(audited)
            assert audited.audit
            self._teach(audited.audit.exact.draw, rng)
            lessons, size = lessons + 1, int(size * min(max(self._excess(audited), 1), 1.5))
            proposal, searched = self.search(rng, proposal)
            trial = self.sampled(proposal, searched, rng)
        raise Unguidable("the fit does not settle")

    def _least_lessons(self, found: Population) -> int:
        """Return how often the fit must have been taught. A mere bound may be the fit's fault."""
        estimate = found.estimate()
        return 3 if math.isinf(estimate.cov) and estimate.pf > 1e3 * NEGLIGIBLE else 1

    def _expected(self) -> float:
        return max(self._audits_left * FIRST_AUDIT, FIRST_AUDIT / 2)

    def _teach(self, draw: Draw, rng: np.random.Generator, *, explores: bool = False) -> None:
        """Teach the model some analysed samples, and follow any cliff to where it is likeliest.

        While it `explores`, samples that are merely far weaker than foretold are followed too.
        """
        for generation in range(GENERATIONS):
            self.model.learn(draw)
            self.report()
            fallen, low = map(self.model.singled_out, (lambda fit: fit.fallen, Fit.plunging))
            # A sample that has some strength left matters as much as a fallen one further out.
            distances = [*np.linalg.norm(fallen, axis=0), *np.linalg.norm(low, axis=0) + 1]
            self._cliff, odd = min([self._cliff, *distances]), np.hstack([fallen, low])
            if explores and generation < 2 and not odd.size:
                odd = self.model.singled_out(Fit.weak)
            if not odd.size or generation == GENERATIONS - 1:
                return
            nearest = odd[:, np.argsort(np.linalg.norm(odd, axis=0))[:PARENTS]]
            parents = nearest[:, np.arange(min(CHILDREN, 8 * odd.shape[1])) % nearest.shape[1]]
            # Dropping a variable that plays no part in the weakness brings a sample nearer.
            kept = rng.random(parents.shape) < 0.7
            draw = self.model.full.draw(parents * kept * rng.uniform(0.7, 1.05, parents.shape[1]))

    def _audited(
        self, found: Population, size: int, rng: np.random.Generator, *, most: int
    ) -> Population:
        """Return the samples with an audit of about `size` of them, or up to `most` if need be."""
        if not found.weights.any():
            raise Unguidable("by the fit, no sample agrees with the evidence")
        needs, lots = self._needs(found), rng.random(found.draw.size)
        rows, parts = np.zeros(0, dtype=np.intp), list[Population]()
        while True:
            chances = np.minimum(size * needs, 1.0)
            if (new := np.setdiff1d(np.flatnonzero(lots < chances), rows)).size:
                rows, parts = np.append(rows, new), [*parts, self._in_full(found, new)]
            audited = replace(
                found, audit=Audit(found, rows, chances[rows], Population.joined(parts))
            )
            if (excess := self._excess(audited)) <= 1 or size * excess > most:
                return audited
            size = math.ceil(size * max(1.1 * excess, 1.3))

    def _in_full(self, found: Population, rows: NDArray[np.intp]) -> Population:
        model = self.model.full
        draw = model.draw(found.draw.u[:, rows])
        logs = likelihoods_of(self.evidence, model, draw)
        self._audits_left -= 1
        self.report()
        return Population(model, draw, found.log_prior_weights[rows], logs, self.seed)

    def _needs(self, found: Population) -> Array:
        """Return each sample's share of the audit, by how far its error could move an answer.

        Half goes to the samples that may fail, and half to those that a small error would change.
        """
        needs, asked = np.full(found.draw.size, EVEN / found.draw.size), [*self._questions(found)]
        in_doubt = abs(self._weights_if(found, 1 + NEAR) - self._weights_if(found, 1 - NEAR))
        feared = replace(found, draw=self.model.at_worst(found.draw))
        for index, (mode, factor) in enumerate(asked):
            above, below = (found.chances(mode, factor * (1 + it)) for it in (NEAR, -NEAR))
            changes = found.weights * abs(above - below) + in_doubt * above
            for part in (found.weights * feared.chances(mode, factor) * ~found.lost, changes):
                if (total := part.sum()) > 0:
                    needs += (OTHERS / (len(asked) - 1) if index else SYSTEM) * part / total / 2
        return np.asarray(needs / needs.sum())

    def _weights_if(self, found: Population, times: float) -> Array:
        """Return the weights if all were this many times as strong, when a load has tested them."""
        if not any(piece.is_event for piece in self.evidence):
            return found.weights
        draw = replace(found.draw, critical=times * found.draw.critical, capacities=np.empty(0))
        logs = likelihoods_of(self.evidence, self.model.stronger(times), draw)
        return found.weights_given(logs.sum(axis=0))

    def _questions(self, found: Population) -> Iterator[Question]:
        """Yield what is asked of the samples: the index first, and the allowed load last."""
        yield Question()
        if self.aim.whole and len(self.model.modes) > 1:
            yield from map(Question, range(len(self.model.modes)))
        if self.aim.target is not None:
            factor = found.factor_for(self.aim.target, roughly=True)
            yield Question(None, float(np.clip(factor, 1e-3, 1e3)))

    def _excess(self, found: Population) -> float:
        """Return the audit's variance over the largest that the aim allows."""
        audit = found.audit
        assert audit
        first, *others = self._questions(found)
        unforeseen = audit.exact.lost * (1 - found.failures()[audit.rows])
        if (audit.weights / audit.chances) @ unforeseen > MOST_LOST * found.outlook.pf:
            raise Unguidable("some samples that matter have no result")
        if found.weights @ found.lost > MOST_LOST * found.outlook.pf:
            raise Unguidable("samples that cannot be built matter, and strength plunges near them")
        allowed = self.aim.error
        if math.isinf((estimate := found.estimate()).cov) or found.outlook.pf > 0.99:
            allowed *= 10  # there is only a bound to give
        elif verdict_of(estimate.beta_interval, self.aim.target) == "too close":
            allowed = min(allowed, 2 * index_error(found.outlook))
        errors = [found.audit_error(first) / allowed]
        if self.aim.target is not None:
            errors.append(found.audit_error(others[-1]) / (LOOSER * self.aim.error))
        return max(errors) ** 2

    def _corrected(self, found: Population) -> Population:
        """Return the samples with their loads shifted, so that they give the audited index.

        Every decision that follows from them then starts from that index too.
        """
        pf, critical = found.audited(Question())[0], found.draw.critical
        reach = 0.1 * float(found.weights @ np.abs(np.nan_to_num(found.last_critical())))

        def shifted(by: float) -> Population:
            return replace(found, draw=replace(found.draw, critical=critical + by))

        def excess(by: float) -> float:
            return shifted(by).outlook.pf - pf

        if not excess(-reach) > 0 > excess(reach):
            return found
        return shifted(brentq(excess, -reach, reach, xtol=1e-4 * reach))


def _far_out(variables: int, rng: np.random.Generator) -> Array:
    """Return points far out in standard space, where a rare way to fail would show itself."""
    alone = [score * np.eye(variables) for score in ALONE]
    together = np.linspace(*SPREADS, WIDE) * rng.standard_normal((variables, WIDE))
    return np.hstack([np.zeros((variables, 1)), *alone, np.clip(together, ALONE[0], ALONE[-1])])
