"""Adaptive Metropolis-Hastings (Beck and Au 2002), as Jalayer et al. (2008) use it."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import scipy  # loads its slow parts only when they are used
from scipy.special import softmax

from reassess.checks import count, seed_or_new
from reassess.errors import ConvergenceError, ModelError
from reassess.probability.joint import Joint, require_joint
from reassess.runs.evaluator import Evaluator
from reassess.types import Array, Model
from reassess.updating.chains import Posterior, diagnosed

CHAINS, KERNELS, MOST_TARGETS = 8, 200, 100
FROM_PRIOR = 0.1  # this share of the proposals covers the tails that the kernels miss


class Draws(NamedTuple):
    """Draws are points in standard space, one in each column, with their log-likelihoods.

    Those of the `earlier` data and of the `new` data are kept apart.
    """

    u: Array
    earlier: Array
    new: Array


def adaptive_metropolis(
    log_likelihoods: Sequence[Model], inputs: Joint, n: int, *, seed: int | None = None
) -> list[Posterior]:
    """Return `n` samples of the posterior after each further batch of data.

    Each batch is given as its log-likelihood. Each target's proposals come from a kernel density of
    the samples before it. A batch that says too much at once is let in by rising powers. It suits a
    few variables, discrete ones too.
    """
    size, seed = len(require_joint(inputs)), seed_or_new(seed)
    n = CHAINS * math.ceil(count("n", n, least=50 * CHAINS) / CHAINS)
    rng, models = np.random.default_rng(seed), [Evaluator(m, inputs.names) for m in log_likelihoods]
    u, posteriors = rng.standard_normal((size, n)), []
    for done, model in enumerate(models):

        def scored(u: Array, done: int = done, model: Evaluator = model) -> Draws:
            values = inputs.from_standard(u)
            return Draws(u, sum((m(values) for m in models[:done]), np.zeros(n)), model(values))

        draws, power = scored(u), 0.0
        for _ in range(MOST_TARGETS):
            step = rise_of_power(draws.new, 1 - power)
            power = 1.0 if step == 1 - power else power + step
            draws = _sample(draws, softmax(step * draws.new), power, scored, rng)
            if power == 1:
                break
        else:
            raise ConvergenceError(
                "the data lie too far from the prior; check both and their units"
            )
        u = draws.u
        chains = u.T.reshape(-1, CHAINS, size).swapaxes(0, 1)
        posteriors.append(diagnosed(inputs, chains, sum(m.calls for m in models), seed))
    return posteriors


def rise_of_power(log_likelihoods: Array, most: float) -> float:
    """Return the largest rise of the likelihood's power that the samples can bear.

    Its weights leave half of the possible samples effective.
    """
    possible = log_likelihoods[np.isfinite(log_likelihoods)]
    if possible.size < CHAINS:
        raise ModelError("the data rule out nearly all samples; check them for a contradiction")

    def surplus(step: float) -> float:
        return float(1 / (softmax(step * possible) ** 2).sum() / possible.size - 0.5)

    return (
        most
        if surplus(most) >= 0
        else max(float(scipy.optimize.brentq(surplus, 0, most, xtol=1e-14)), 1e-14)
    )


def _sample(
    before: Draws,
    weights: Array,
    power: float,
    scored: Callable[[Array], Draws],
    rng: np.random.Generator,
) -> Draws:
    """Return chains of the new target, which start from the earlier samples by their weights."""
    size, n = before.u.shape
    centres = before.u[:, rng.choice(n, KERNELS, p=weights)]
    kernels = scipy.stats.gaussian_kde(centres)
    proposed = kernels.resample(n, rng)
    proposed = np.where(rng.random(n) < FROM_PRIOR, rng.standard_normal((size, n)), proposed)
    starts = rng.choice(n, CHAINS, p=weights)
    pairs = zip(before, scored(proposed), strict=True)
    u, earlier, new = (np.concatenate([old[..., starts], fresh], axis=-1) for old, fresh in pairs)
    prior = -(u**2).sum(axis=0) / 2 - size * math.log(2 * math.pi) / 2
    # Their own logpdf is far slower, and where their density underflows, the prior's is the larger.
    with np.errstate(divide="ignore"):
        from_kernels = np.log((1 - FROM_PRIOR) * kernels.pdf(u))
    proposal = np.logaddexp(math.log(FROM_PRIOR) + prior, from_kernels)
    excess = prior + earlier + power * new - proposal
    current, kept, luck = np.arange(CHAINS), [], np.log(rng.random(n + CHAINS))
    for trial in np.arange(CHAINS, n + CHAINS).reshape(-1, CHAINS):
        current = np.where(luck[trial] < excess[trial] - excess[current], trial, current)
        kept.append(current)
    order = np.concatenate(kept)
    return Draws(u[:, order], earlier[order], new[order])
