"""Identification by a self-adaptive (10/10 + 50) evolution strategy (Beyer and Schwefel 2002)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reassess.checks import count, positive, seed_or_new
from reassess.errors import ConvergenceError, InputError, ModelError, warn
from reassess.probability.joint import Joint, require_continuous
from reassess.results import Result
from reassess.runs.evaluator import Evaluator
from reassess.types import Array, Model

PARENTS, OFFSPRING = 10, 50
BOUNDS, STARTS, GAP, GENERATIONS = 3.0, 3, 100, 1000
BEYOND = (0.1, 0.3, 1.0, 3.0)  # the deviations past a bound at which the fit is tried


@dataclass(frozen=True, repr=False, eq=False)
class Identification(Result):
    """An identification holds the models within the threshold of the fittest.

    The one that was most probable before the test comes first. `pool` has a row for each, and
    `fitness` their fitness. `history` has each start's best fitness in every generation. `nans`
    counts the trials that had no result.
    """

    pool: pd.DataFrame
    fitness: pd.Series
    history: pd.DataFrame
    calls: int
    seed: int
    nans: int

    def values(self, rank: int = 0) -> dict[str, float]:
        """Return the variables of the most probable model, or of the `rank` that is preferred."""
        if count("rank", rank, least=0) >= len(self.pool):
            raise InputError(f"the pool holds ranks 0 to {len(self.pool) - 1}, not {rank}")
        return {str(name): float(value) for name, value in self.pool.iloc[rank].items()}

    def rows(self) -> dict[str, str]:
        rows = {name: f"{value:.4g}" for name, value in self.values().items()}
        rows |= {"its fitness": f"{self.fitness[0]:.2%}", "models in the pool": str(len(self.pool))}
        return rows | {"calls": str(self.calls), "seed": str(self.seed)}


def identify(
    model: Model,
    inputs: Joint,
    *,
    threshold: float,
    seed: int | None = None,
    bounds: float = BOUNDS,
    starts: int = STARTS,
    gap: int = GAP,
    max_generations: int = GENERATIONS,
) -> Identification:
    """Minimise a `model` that returns the fitness, with each variable within `bounds` deviations.

    A start ends when `gap` generations have gained no more than `threshold`. The search takes
    the variables as independent; the ranking uses their joint density.
    """
    require_continuous(inputs, "identification", "leave them out with inputs.select")
    threshold, bounds = positive("threshold", threshold), positive("bounds", bounds)
    starts, gap, seed = count("starts", starts), count("gap", gap), seed_or_new(seed)
    evaluate, rng = Evaluator(model, inputs.names), np.random.default_rng(seed)
    tried: list[tuple[Array, Array]] = []

    def variables(u: Array) -> dict[str, Array]:
        return {
            name: inputs[name].from_standard(row) for name, row in zip(inputs, u.T, strict=True)
        }

    def score(u: Array) -> Array:
        flat = u.reshape(-1, len(inputs))
        results = evaluate.unchecked(variables(flat))
        tried.append((flat, np.where(np.isfinite(results), results, np.inf)))
        return tried[-1][1].reshape(u.shape[:2])

    u = rng.uniform(-bounds, bounds, (starts, PARENTS, len(inputs)))
    steps, scores = np.full(u.shape, bounds / 3), score(u)
    history, live = [scores.min(axis=1)], np.ones(starts, dtype=bool)
    for generation in range(1, count("max_generations", max_generations) + 1):
        u[live], steps[live], scores[live] = _next_generation(
            u[live], steps[live], scores[live], score, bounds, rng
        )
        history.append(np.where(live, scores.min(axis=1), np.nan))
        if generation >= gap:
            live &= history[-1 - gap] > history[-1] + threshold
        if not live.any():
            break
    else:
        if live.all():
            raise ConvergenceError(
                f"the fitness was still improving after {max_generations} generations; "
                "allow more, or identify fewer variables"
            )
        warn(f"{live.sum()} of {starts} starts were still improving when the generations ran out")

    points, results = (np.concatenate(part) for part in zip(*tried, strict=True))
    if np.isinf(results).all():
        raise ModelError("the model had no result at any trial; check the variables and the bounds")
    _check_bounds(inputs, points[results.argmin()], results.min() - threshold, bounds, score)
    acceptable = results <= results.min() + threshold
    pool = variables(points[acceptable])
    order = np.argsort(-inputs.logpdf(pool), kind="stable")
    return Identification(
        pool=pd.DataFrame(pool).iloc[order].reset_index(drop=True),
        fitness=pd.Series(results[acceptable][order]),
        history=pd.DataFrame(history, columns=range(1, starts + 1)),
        calls=evaluate.calls,
        seed=seed,
        nans=int(np.isinf(results).sum()),
    )


def _check_bounds(
    inputs: Joint, best: Array, to_beat: float, bounds: float, score: Callable[[Array], Array]
) -> None:
    """Warn of variables that ended on a bound, if the fit is markedly better beyond it."""
    outward = np.sign(best) * (np.abs(best) > 0.97 * bounds)
    if outward.any() and score(best + np.outer(BEYOND, outward)[None]).min() < to_beat:
        names = ", ".join(np.compress(outward != 0, inputs.names))
        warn(
            f"{names} ended on a bound of the search, {bounds:g} deviations out, and the fit is "
            "better beyond it; raise the bounds, or check the priors and the test"
        )


def _next_generation(
    u: Array,
    steps: Array,
    scores: Array,
    score: Callable[[Array], Array],
    bounds: float,
    rng: np.random.Generator,
) -> tuple[Array, Array, Array]:
    """Recombine all parents, mutate, and keep the best of both.

    The arrays run over starts, members and variables.
    """
    starts, _, size = u.shape
    shape = (starts, OFFSPRING, size)
    shared = rng.standard_normal((starts, OFFSPRING, 1)) / math.sqrt(2 * size)
    own = rng.standard_normal(shape) / math.sqrt(2 * math.sqrt(size))
    new_steps = np.minimum(steps.mean(axis=1, keepdims=True) * np.exp(shared + own), bounds)
    children = u.mean(axis=1, keepdims=True) + new_steps * rng.standard_normal(shape)
    children = np.abs((children - bounds) % (4 * bounds) - 2 * bounds) - bounds  # reflected
    scores = np.hstack([scores, score(children)])
    kept = np.arange(starts)[:, None], np.argsort(scores, axis=1, kind="stable")[:, :PARENTS]
    return np.hstack([u, children])[kept], np.hstack([steps, new_steps])[kept], scores[kept]
