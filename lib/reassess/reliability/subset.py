"""Subset simulation (Au and Beck 2001) with adaptive conditional sampling (Papaioannou 2015)."""

import math
import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from reassess.checks import count, probability, seed_or_new
from reassess.errors import ConvergenceError, warn
from reassess.probability.joint import Joint, require_joint
from reassess.reliability.estimate import Estimate
from reassess.reliability.form import quiet_form
from reassess.reliability.monte_carlo import binomial_interval
from reassess.runs.evaluator import Evaluator, OnNan
from reassess.types import Array, Model

ACCEPTANCE, FIRST_SPREAD = 0.44, 0.6
LEAST_PF = 1e-30
LEAST_SEEDS = 10
FORM_ITERATIONS, MISSED_SHARE = 30, 0.2
#: A mode is missed if a `SHORTFALL` of its share, or less, lies beyond its plane or `NEAR` it. If
#: `MOST` failures lie there, the mode is only curved, and FORM overrates its share.
SHORTFALL, NEAR, MOST = 0.25, 0.1, 0.9


class Level(NamedTuple):
    """A level holds samples in standard space, each with its chain and its first-level ancestor."""

    u: Array
    margins: Array
    chains: NDArray[np.int64]
    ancestors: NDArray[np.int64]


def subset(
    model: Model,
    inputs: Joint,
    n: int,
    *,
    seed: int | None = None,
    on_nan: OnNan = "raise",
    level_probability: float = 0.1,
) -> Estimate:
    """Estimate the failure probability by subset simulation.

    It is a product of larger probabilities, each counted among `n` samples. The cov is the larger
    of two estimates. One allows for correlation within each level's chains. The other, from the
    failures' first-level ancestors, also sees that between levels. The chains follow the lowest
    margin, so a search for design points checks what they reached.
    """
    share, seed = probability("level_probability", level_probability), seed_or_new(seed)
    n = count("n", n, least=math.ceil(LEAST_SEEDS / share))
    evaluate = Evaluator(model, require_joint(inputs).names, on_nan)
    rng = np.random.default_rng(seed)

    def margin(u: Array) -> Array:
        return evaluate(inputs.from_standard(u))

    pf, cov, failures = descend(margin, rng.standard_normal((len(inputs), n)), rng, share)
    if evaluate.calls == n:
        interval = binomial_interval(failures.shape[1], n)
        return Estimate(pf, cov, interval, n, seed, evaluate.nans)
    probed = _check_modes(model, inputs, failures, pf)
    return Estimate.with_cov(pf, cov, evaluate.calls + probed, seed, evaluate.nans)


def descend(
    margin: Callable[[Array], Array], u: Array, rng: np.random.Generator, share: float = 0.1
) -> tuple[float, float, Array]:
    """Return the failure probability, its cov and the points that fail.

    `u` holds the standard normal points of the first level.
    """
    n = u.shape[1]
    level = Level(u, margin(u), np.arange(n), np.arange(n))
    pf, variance, spread = 1.0, 0.0, FIRST_SPREAD
    while True:
        limit = _next_limit(level.margins, share, pf)
        inside = level.margins <= limit
        pf, variance = pf * float(inside.mean()), variance + _scatter(level.chains, inside)
        if limit == 0:
            break
        if pf < LEAST_PF:
            raise ConvergenceError(f"nothing had failed at a probability of {LEAST_PF:g}")
        level, spread = _grow(level, inside, limit, margin, spread, rng)
    return pf, math.sqrt(max(variance, _scatter(level.ancestors, inside, n))), level.u[:, inside]


def _check_modes(model: Model, inputs: Joint, failures: Array, pf: float) -> int:
    """Warn of a design point that matters and that few chains reach; return the runs taken."""
    try:
        with warnings.catch_warnings(action="ignore"):
            found = quiet_form(model, inputs, max_iterations=FORM_ITERATIONS)
    except Exception:  # subset simulation serves many models that FORM cannot
        return 0
    for point in found.points if found.beta > 0 else ():
        beta = math.sqrt(point @ point)
        share, reached = ndtr(-beta) / pf, (point @ failures / beta > beta - NEAR).mean()
        if share > MISSED_SHARE and reached < min(SHORTFALL * share, MOST):
            warn(
                f"the chains have missed another mode, whose index is about {beta:.2f}, so pf is "
                "too low. Modes in different units do that; give each its own margin in system"
            )
            break
    return found.calls


def _next_limit(margins: Array, share: float, pf: float) -> float:
    """Return the margin that `share` of the samples stay within, or the first below a plateau."""
    limit = np.sort(margins)[round(share * margins.size) - 1]
    if limit > 0 and limit == margins.max():
        below = margins[margins < limit]
        if not below.size:
            raise ConvergenceError(
                f"subset simulation is stuck on a plateau: all {margins.size} samples have the "
                f"margin {limit:g}, at a probability of {pf:.2g}. The structure may be unable to "
                "fail; otherwise raise n, or give a margin that falls towards failure"
            )
        if below.size < LEAST_SEEDS:
            warn(f"only {below.size} samples left a plateau of the margin; raise n")
        limit = below.max()
    return max(float(limit), 0.0)


def _scatter(groups: NDArray[np.int64], inside: NDArray[np.bool_], equal: int = 0) -> float:
    """Return the squared cov of the share inside, if the groups are independent of each other.

    Groups are expected to contribute by their size or, if there were `equal` ones, alike.
    """
    found = np.bincount(groups, inside, equal) / inside.sum()
    expected = 1 / equal if equal else np.bincount(groups) / groups.size
    return float(((found - expected) ** 2).sum())


def _grow(
    level: Level,
    inside: NDArray[np.bool_],
    limit: float,
    margin: Callable[[Array], Array],
    spread: float,
    rng: np.random.Generator,
) -> tuple[Level, float]:
    """Grow a chain from each sample inside, all in step, until the level is full again."""
    seeds, n = rng.permutation(np.flatnonzero(inside)), inside.size
    u, margins = level.u[:, seeds], level.margins[seeds]
    points, values = [u], [margins]
    for step, done in enumerate(range(seeds.size, n, seeds.size), 1):
        u, margins = u[:, : n - done], margins[: n - done]
        trial = math.sqrt(1 - spread**2) * u + spread * rng.standard_normal(u.shape)
        accepted = (found := margin(trial)) <= limit
        u, margins = np.where(accepted, trial, u), np.where(accepted, found, margins)
        spread = min(spread * math.exp((accepted.mean() - ACCEPTANCE) / math.sqrt(step)), 1.0)
        points.append(u)
        values.append(margins)
    chains = np.arange(n) % seeds.size
    ancestors = level.ancestors[seeds][chains]
    return Level(np.hstack(points), np.hstack(values), chains, ancestors), spread
