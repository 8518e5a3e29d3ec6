"""The failure probability from few runs: a surrogate that is refined where its sign is in doubt.

It joins the learning of Echard et al. (2011) to subset simulation, and stops on the bounds of the
index, as Moustapha et al. (2022) advise.
"""

import warnings
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree
from scipy.special import ndtr, ndtri

from reassess.checks import count, positive, seed_or_new
from reassess.errors import ConvergenceError, InputError, warn
from reassess.probability.joint import Joint, require_joint
from reassess.reliability.estimate import Estimate
from reassess.reliability.subset import descend
from reassess.runs.evaluator import Evaluator, OnNan
from reassess.surrogates.kriging import BORDER, BOUND, Kriging, first_design
from reassess.types import Array, Model

SEARCHING, FINAL = 4000, 60_000  # samples in each level
#: Results beyond these shares of their median size are flattened; the likeliest of them is taken.
FLATTENINGS = (100.0, 0.5)
FAR = 8.0  # deviations; nothing is run beyond


@dataclass(frozen=True, eq=False)
class Margin:
    """A margin's surrogate models asinh(margin / `size`), which has the margin's sign."""

    kriging: Kriging
    size: float

    @classmethod
    def through(cls, u: Array, results: Array, like: "Margin | None") -> "Margin":
        """Fit the margin's surrogate to the runs.

        An infinite result counts as the largest finite one of its sign.
        """
        finite = np.abs(results[np.isfinite(results)])
        results = results.clip(-finite.max(initial=1), finite.max(initial=1))
        usual, fits = float(np.median(finite[finite > 0])) if finite.any() else 1.0, {}
        for size in np.multiply(FLATTENINGS, usual):
            last = like.kriging if like and 0.2 < like.size / size < 5 else None
            found = Kriging.through(u, np.arcsinh(results / size), last)
            fits[found.log_likelihood - np.nansum(np.log(np.hypot(results, size)))] = cls(
                found, size
            )
        return fits[max(fits)]

    def __call__(self, u: Array, deviations: float = 0.0) -> Array:
        """Return the surrogate's margin at each point, which is negative near a run that failed."""
        clearance = self.kriging.scale * self.kriging.clearance(u, deviations)
        return np.minimum(self.kriging(u, deviations), clearance)


class Bounds(NamedTuple):
    """The bounds hold the surrogate's failure probability `pf`, between `low` and `high`.

    The points `u` may fail.
    """

    pf: float
    low: float
    high: float
    cov: float
    u: Array

    @classmethod
    def of(cls, margin: Margin, variables: int, n: int, seed: int) -> "Bounds":
        """Estimate the surrogate's failure probability and both of its bounds.

        All three come from the same samples, so that their differences hold little noise.
        """
        rng = np.random.default_rng(seed)
        first = rng.standard_normal((variables, n))
        with warnings.catch_warnings(action="ignore"):  # on plateaus, which the bounds show
            high, cov, u = descend(lambda u: margin(u, -BOUND), first, rng)
        pf, low = (high * float(np.mean(margin(u, it) <= 0)) for it in (0, BOUND))
        return cls(pf, low, high, cov, u)

    @property
    def width(self) -> float:
        """Return the distance between the bounds of the reliability index."""
        return 0.0 if self.low == self.high else float(ndtri(self.high) - ndtri(self.low))


def active_learning(
    model: Model,
    inputs: Joint,
    *,
    seed: int | None = None,
    budget: int = 300,
    batch: int = 4,
    tolerance: float = 0.05,
    on_nan: OnNan = "fail",
) -> Estimate:
    """Estimate the failure probability from at most `budget` runs of a costly model.

    It asks for `batch` runs at a time. It ends when the bounds of beta lie within `tolerance`, and
    probes far from all runs have shown no other way to fail. The interval holds the surrogate's
    error and the sampling's. Where runs give NaN the structure is taken to fail, unless near runs
    on either side have a result. A `Campaign` resumes if it is given the same seed.
    """
    seed, batch = seed_or_new(seed), count("batch", batch)
    evaluate = Evaluator(model, require_joint(inputs).names, on_nan)
    u, rng = first_design(len(inputs), seed), np.random.default_rng(seed)
    if count("budget", budget) < u.shape[1] + 2:
        raise InputError(f"{len(inputs)} variables need a budget of {u.shape[1] + 2} runs at least")

    def run(points: Array) -> Array:
        return (evaluate if on_nan == "raise" else evaluate.unchecked)(inputs.from_standard(points))

    results, margin, settled, reach = run(u), None, 0, 5.0
    while True:
        margin = Margin.through(u, results, margin)
        try:
            found = Bounds.of(margin, len(inputs), SEARCHING, seed)
        except ConvergenceError:
            found = None
        settled = settled + 1 if found and found.width <= positive("tolerance", tolerance) else 0
        if settled == 3 or not (left := budget - evaluate.calls - evaluate.checks):
            break
        if (across := margin.kriging.across_failures()).size and not settled:
            new = across[:, : 2 * batch]
        elif found is None:
            if (reach := reach + 1) > FAR:
                break
            new = _probes(u, reach, len(inputs) + batch, rng)
        elif settled == 1:
            radius = min(abs(float(ndtri(found.pf))) + 1, FAR)
            new = _probes(u, radius, max(2 * len(inputs), 8), rng)
        else:
            new = _where_in_doubt(margin, found.u, batch, rng)
        new = new.clip(-FAR, FAR).round(3)  # so that any machine asks for the same runs
        new = np.unique(new[:, KDTree(u.T).query(new.T)[0] > 0], axis=1)[:, :left]
        new = new if new.size else _probes(u, reach, 1, rng).round(3)
        u, results = np.hstack([u, new]), np.append(results, run(new))
    if found is None:
        raise ConvergenceError(f"{evaluate.calls} runs have shown no way to fail, even far out")
    estimate = _estimate(margin, len(inputs), seed, evaluate.calls + evaluate.checks)
    if settled < 3:
        low, high = estimate.beta_interval
        warn(
            f"the budget of {budget} runs ended first. Beta lies between {low:.2f} and {high:.2f} "
            "if the surrogate knows its own error, and every way to fail; raise the budget"
        )
    if nans := int(np.isnan(results).sum()):
        warn(
            f"{nans} runs gave NaN. The surrogate bridges {margin.kriging.bridged} that lie "
            "between near runs with a result, and the structure is taken to fail about any other"
        )
    return replace(estimate, nans=nans)


def _estimate(margin: Margin, variables: int, seed: int, calls: int) -> Estimate:
    """Return the final estimate of the failure probability, from new samples.

    The low end of its interval takes the surrogate's word where runs failed.
    """
    found = Bounds.of(margin, variables, FINAL, seed + 1)
    low = found.high * float(np.mean(margin.kriging(found.u, BOUND) <= 0))
    pf, cov = found.pf, found.cov
    if pf < found.high / 4:  # too few of those samples fail
        with suppress(ConvergenceError), warnings.catch_warnings(action="ignore"):
            rng = np.random.default_rng(seed + 2)
            pf, cov, _ = descend(margin, rng.standard_normal((variables, SEARCHING)), rng)
    ends = [
        Estimate.with_cov(it, cov, calls, seed, 0).interval for it in (min(low, pf), found.high)
    ]
    return Estimate(pf, cov, (ends[0][0], max(ends[1][1], pf)), calls, seed)


def _where_in_doubt(margin: Margin, u: Array, count: int, rng: np.random.Generator) -> Array:
    mean, sd = margin.kriging.with_error(u)
    clearance = margin.kriging.clearance(u)
    doubts = ndtr(-np.abs(mean / sd)) * (clearance > 0) + ndtr(-np.abs(clearance) / BORDER) * (
        mean > 0
    )
    return u[:, margin.kriging.most_telling(u, doubts + 1e-12, count, rng)]


def _probes(u: Array, radius: float, count: int, rng: np.random.Generator) -> Array:
    """Return points on a sphere, each as far as can be from the runs and from those before it."""
    ways = rng.standard_normal((len(u), 2000))
    points = radius * ways / np.linalg.norm(ways, axis=0)
    apart, chosen = KDTree(u.T).query(points.T)[0], list[int]()
    while len(chosen) < count and apart.max() > 0.01:
        chosen.append(int(apart.argmax()))
        apart = np.minimum(apart, np.linalg.norm(points - points[:, chosen[-1:]], axis=0))
    return np.asarray(points[:, chosen or [0]])
