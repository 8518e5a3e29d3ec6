"""Bayesian updating of any model's inputs, by Markov chains from independent, spread starts."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import softmax

from reassess.checks import count, seed_or_new, suggestion
from reassess.errors import ConvergenceError, InputError, ModelError, warn
from reassess.probability.joint import Joint, require_joint
from reassess.runs.evaluator import Evaluator
from reassess.types import Array, Model
from reassess.updating.adaptive import rise_of_power
from reassess.updating.chains import LEAST_EFFECTIVE, MOST_RHAT, Posterior, examined
from reassess.updating.proposals import Proposals

ENSEMBLES, CANDIDATES, MOVES, MOST_POWERS = 4, 10, 4, 200
AIMED_RHAT = 1.01
#: The chains run on by doubling, to this many times their length at most.
CAP = 8
SAMPLERS = ("metropolis", "emcee")


class Walkers(NamedTuple):
    """Walkers are points in standard space, one in each row, with their log-likelihoods."""

    u: Array
    logs: Array


def sample_posterior(
    log_likelihood: Model,
    inputs: Joint,
    *,
    steps: int = 600,
    walkers: int | None = None,
    seed: int | None = None,
    sampler: Literal["metropolis", "emcee"] = "metropolis",
) -> Posterior:
    """Sample the posterior of the prior `inputs`, given a model of the data's log-likelihood.

    Four ensembles share the `walkers`. Each starts from the prior on its own, and lets the data in
    by rising powers. A fifth of the `steps` is then burn-in. The chains run on until R-hat between
    the ensembles is 1.01, for eight times the steps at most, and warn if it is not.
    After burn-in the `sampler` moves them: our own Metropolis-Hastings steps, or emcee's.
    Minus infinity rules a sample out. Raises `ConvergenceError` if the chains are stuck.
    """
    size, seed = len(require_joint(inputs)), seed_or_new(seed)
    steps = count("steps", steps, least=20)
    if sampler not in SAMPLERS:
        raise InputError(f"there is no sampler '{sampler}'; {suggestion(sampler, SAMPLERS)}")
    least = ENSEMBLES * (size + 1) * (2 if sampler == "emcee" else 1)
    walkers = count("walkers", max(16 * size, 64) if walkers is None else walkers, least=least)
    evaluate, rng = Evaluator(log_likelihood, inputs.names), np.random.default_rng(seed)

    def scored(u: Array) -> Walkers:
        return Walkers(u, evaluate(inputs.from_standard(u.T)))

    # An ensemble needs more points to find its way than it needs chains afterwards.
    starts = [_annealed(scored, size, max(8 * size, 200), rng) for _ in range(ENSEMBLES)]
    proposals = Proposals.fitted(np.vstack([start.u for start in starts]))
    picks = [(starts[i % ENSEMBLES], i // ENSEMBLES % len(starts[0].u)) for i in range(walkers)]
    now = Walkers(*(np.array([start[part][i] for start, i in picks]) for part in (0, 1)))
    now, burnt = _run(now, proposals, scored, steps // 5, rng)
    proposals = Proposals.fitted(np.vstack([proposals.archive, *burnt[len(burnt) // 2 :]]))
    advance = _run_by_emcee if sampler == "emcee" else partial(_run, proposals=proposals)
    kept, length = np.empty((0, walkers, size)), steps - steps // 5
    while True:
        now, more = advance(now, scored=scored, steps=max(len(kept), length), rng=rng)
        kept = np.concatenate([kept, more])
        found = examined(inputs, kept.swapaxes(0, 1), evaluate.calls, seed, ENSEMBLES)
        rhat, effective = found.worst
        if rhat <= AIMED_RHAT and effective >= 2 * LEAST_EFFECTIVE:
            return found
        if len(kept) >= CAP * length:
            break
    advice = f"R-hat is {rhat:.3f} after {len(kept)} steps, and the effective size {effective:.0f}"
    if not effective >= LEAST_EFFECTIVE / 2 and not rhat <= MOST_RHAT:
        raise ConvergenceError(f"the chains are too short: {advice}; take more steps")
    warn(f"the chains do not yet agree: {advice}. There may be a second mode; take more steps")
    return found


def _run_by_emcee(
    now: Walkers, scored: Callable[[Array], Walkers], steps: int, rng: np.random.Generator
) -> tuple[Walkers, Array]:
    """Move each ensemble by emcee, and return the last walkers and the path by step and walker."""
    emcee = import_module("emcee")  # slow to import
    path, logs = np.empty((steps, *now.u.shape)), np.empty(len(now.u))

    def log_prior(u: Array) -> Array:
        return np.asarray(-(u**2).sum(axis=1) / 2)

    def log_density(u: Array) -> Array:
        return scored(u).logs + log_prior(u)

    for own in (np.s_[first::ENSEMBLES] for first in range(ENSEMBLES)):
        moves = [emcee.moves.StretchMove(), emcee.moves.DEMove()]
        start = emcee.State(now.u[own], log_prob=now.logs[own] + log_prior(now.u[own]))
        # emcee still draws from NumPy's older kind of generator.
        start.random_state = np.random.RandomState(rng.integers(2**32)).get_state()
        ensemble = emcee.EnsembleSampler(
            *start.coords.shape, log_density, moves=moves, vectorize=True
        )
        if not emcee.walkers_independent(start.coords):
            raise ConvergenceError("emcee's walkers start too much alike; take more of them")
        last = ensemble.run_mcmc(start, steps)
        path[:, own], logs[own] = ensemble.get_chain(), last.log_prob - log_prior(last.coords)
    return Walkers(path[-1], logs), path


def _annealed(
    scored: Callable[[Array], Walkers], size: int, points: int, rng: np.random.Generator
) -> Walkers:
    """Return points of the prior, resampled and moved under rising powers of the likelihood."""
    now, power = scored(rng.standard_normal((points, size))), 0.0
    for _ in range(CANDIDATES):
        if np.isfinite(now.logs).sum() < points / 2:
            more = scored(rng.standard_normal((points, size)))
            now = Walkers(np.vstack([now.u, more.u]), np.append(now.logs, more.logs))
    if np.isfinite(now.logs).sum() < max(2 * size, 8):
        raise ModelError("the likelihood is zero at nearly all samples of the prior; check both")
    for _ in range(MOST_POWERS):
        rise = rise_of_power(now.logs, 1 - power)
        power = 1.0 if rise == 1 - power else power + rise
        edges = np.cumsum(softmax(rise * now.logs))
        chosen = np.searchsorted(
            edges, edges[-1] * (rng.permutation(points) + rng.random()) / points
        )
        now = Walkers(now.u[chosen], now.logs[chosen])
        now = _run(now, Proposals.fitted(now.u), scored, MOVES, rng, power)[0]
        if power == 1:
            return now
    raise ConvergenceError("the data lie too far from the prior; check both and their units")


def _run(
    now: Walkers,
    proposals: Proposals,
    scored: Callable[[Array], Walkers],
    steps: int,
    rng: np.random.Generator,
    power: float = 1.0,
) -> tuple[Walkers, Array]:
    """Take Metropolis-Hastings steps, and return the last walkers and the path.

    The path holds the points by step and walker.
    """
    path = np.empty((steps, *now.u.shape))
    for step in range(steps):
        u, log_ratios = proposals.draw(now.u, rng)
        trial = scored(u)
        gain = power * (trial.logs - now.logs) + ((now.u**2 - u**2).sum(axis=1)) / 2 + log_ratios
        taken = -rng.standard_exponential(len(u)) < gain
        now = Walkers(np.where(taken[:, None], u, now.u), np.where(taken, trial.logs, now.logs))
        path[step] = now.u
    return now, path
