"""Evidence that is unlikely under its prior, which is then set aside for a second assessment."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from scipy.special import ndtri

from reassess.assessment.population import Population
from reassess.evidence.base import Evidence, Surprise
from reassess.probability.discrete import Discrete
from reassess.samples.beliefs import FAR, Beliefs
from reassess.samples.proposal import effective

#: A likelihood may move any of dozens of variables, so each must be rarer than one set of tests.
UNLIKELY_SHIFT = float(-ndtri(0.01 / 2))
INFORMED = 0.75  # the most that is left of the variance of a score which the evidence speaks of
FARTHEST = 5.0  # deviations by which a prior is moved at most
ENOUGH = 50  # effective samples


def surprises_of(found: Population, evidence: Sequence[Evidence]) -> tuple[Surprise, ...]:
    """Return each prior under which some of the evidence is unlikely."""
    own = (
        it for piece in evidence for it in piece.surprises(found.model, found.draw, found.weights)
    )
    return (*own, *_pulled(found, evidence))


def _pulled(found: Population, evidence: Sequence[Evidence]) -> Iterator[Surprise]:
    """Yield the variables that the measurements' likelihoods move further than is likely.

    If a normal score keeps the variance v, its posterior mean m has the predictive variance 1 - v,
    and the measurements alone point to m / (1 - v). Having stood a load only rules out weak
    structures, for which the prior is the cautious choice, so such events are left out.
    """
    measured = found.log_likelihoods[[not piece.is_event for piece in evidence]].sum(axis=0)
    if not np.ptp(measured):
        return
    if effective(weights := found.weights_given(measured)) < ENOUGH:
        weights = found.weights
    nuisances = {name for piece in evidence for name in piece.variables()}
    for name, marginal in found.model.beliefs.marginals.items():
        if name in nuisances or isinstance(marginal, Discrete):
            continue
        scores = np.clip(marginal.to_standard(found.draw.values[name]), -FAR, FAR)
        mean = float(weights @ scores)
        left = float(weights @ (scores - mean) ** 2)
        if left < INFORMED and abs(mean) > UNLIKELY_SHIFT * np.sqrt(1 - left):
            shift = float(np.clip(mean / (1 - left), -FARTHEST, FARTHEST))
            side = "above" if shift > 0 else "below"
            yield Surprise(
                f"the evidence puts '{name}' far {side} its prior",
                partial(Beliefs.with_shift, name=name, shift=shift),
            )
