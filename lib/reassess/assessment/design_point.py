"""Where a posterior fails: the design point, and each variable's share in getting there."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import ndtri

from reassess.assessment.population import Population
from reassess.errors import ModelError
from reassess.probability.discrete import Discrete
from reassess.samples.proposal import effective
from reassess.schema.block import resolve
from reassess.structures.state import State
from reassess.types import Array

#: The way from the means to the centre of the failures, on which the margin's zero is sought.
WAY = np.linspace(0, 2, 81)


def quantiles(values: Array, weights: Array, p: float | Sequence[float]) -> Array:
    """Return the quantiles of weighted samples at the probabilities `p`."""
    return np.asarray(np.quantile(values, p, weights=weights, method="inverted_cdf"))


def mean_point(found: Population) -> State:
    """Return the state at the posterior means, with each discrete variable at its likeliest value.

    Where the samples cannot tell a mean from that of the variable's own distribution, the
    distribution's mean is taken.
    """
    values = {}
    for name, marginal in found.model.beliefs.marginals.items():
        own = found.draw.values[name]
        own = np.minimum(own, quantiles(own, found.weights, 1 - 1e-4))  # a log-Student has no mean
        mean = float(found.weights @ own)
        error = float(np.linalg.norm(found.weights * (own - mean)))
        if isinstance(marginal, Discrete):
            mean = float(max(marginal.values, key=lambda x: found.weights @ (own == x)))
        elif abs(mean - marginal.mean) < 4 * error:
            mean = marginal.mean
        values[name] = mean
    return found.model.state_at(values)


def design_point(found: Population, mode: int) -> State:
    """Return the design point of a mode, where its margin is zero.

    The point is sought on the way from the means through the centre of the failures.
    """
    model, start = found.model, mean_point(found).values
    failures = found.failures(mode) * ~found.lost
    if effective(weights := found.weights * failures) < 10:
        raise ModelError("too few samples fail to place a design point")
    samples = dict(found.draw.values)
    if model.load is not None:  # the median of the loads that would fail each sample
        scores = -ndtri(np.maximum(failures, 1e-300) / 2)
        samples[str(model.imposed.entry)] = model.load.from_standard(scores)
    way = {}
    for name, marginal in model.beliefs.marginals.items():
        centre = float(quantiles(samples[name], weights, 0.5))
        steps = np.ones(WAY.size) if isinstance(marginal, Discrete) else WAY
        way[name] = start[name] + steps * (centre - start[name])
    with np.errstate(all="ignore"):
        margins = model.limits(model.state_at(way)).loads[:, mode] - resolve(
            model.imposed.entry, way
        )
    if margins[0] <= 0:
        raise ModelError("the structure fails at its means already")
    share = 1.0
    if after := int(np.argmax(margins <= 0)):
        before = min(margins[after - 1], 1e300)
        share = WAY[after] + WAY[1] * margins[after] / (before - margins[after])
    values = {name: float(np.interp(share, WAY, along)) for name, along in way.items()}
    return found.model.state_at(values)


def importance(found: Population) -> pd.Series:
    """Return each variable's squared shift from the posterior to its failures, as a share of all.

    Shifts count in posterior standard deviations of the normal score, so for a plane limit state
    these are FORM's α².
    """
    model, failures = found.model, found.outlook.failures * ~found.lost
    if not (failing := found.weights * failures).any():
        raise ModelError("no sample fails, so nothing can be said of what matters most")
    failing, shifts = failing / failing.sum(), {}
    for name, marginal in model.beliefs.marginals.items():
        scores = found.draw.values[name]
        if not isinstance(marginal, Discrete):
            scores = np.clip(marginal.to_standard(scores), -8, 8)
        scores = scores - found.weights @ scores
        shifts[name] = failing @ scores / max(math.sqrt(found.weights @ scores**2), 1e-9)
    if model.load is not None:  # the mean of a normal's tail
        chances = np.maximum(failures, 1e-300)
        beyond = np.exp(-(ndtri(chances) ** 2) / 2) / math.sqrt(2 * math.pi) / chances
        shifts[str(model.imposed.entry)] = failing @ beyond
    squares = pd.Series(shifts) ** 2
    return (squares / squares.sum()).sort_values(ascending=False)
