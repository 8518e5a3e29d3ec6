"""Series and parallel systems of modes of failure."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from reassess.checks import count, seed_or_new
from reassess.errors import ConvergenceError, InputError, ReassessError
from reassess.probability.joint import Joint
from reassess.probability.multinormal import beyond_all, beyond_any
from reassess.reliability.estimate import Estimate
from reassess.reliability.form import FormResult, quiet_form
from reassess.reliability.importance_sampling import require_enough, weighted_samples
from reassess.reliability.search.kinks import Plane, nearest_beyond
from reassess.runs.evaluator import Evaluator
from reassess.types import Array, Model


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SystemResult(Estimate):
    """A system's result holds its failure probability, and that of each of its modes.

    `modes` has each mode's `beta` and `pf` by FORM, and `correlation` that of their planes.
    `first_order` is the system's index with each mode as its plane, and `bounds` are those on that
    pf from pairs of modes. `beta` and `pf` are corrected for the modes' true shapes by sampling.
    """

    modes: pd.DataFrame
    correlation: pd.DataFrame
    first_order: float
    bounds: tuple[float, float]

    def rows(self) -> dict[str, str]:
        own = {f"beta of {name}": f"{beta:.2f}" for name, beta in self.modes["beta"].items()}
        return own | {"first-order beta": f"{self.first_order:.2f}"} | super().rows()


def system(
    modes: Mapping[str, Model],
    inputs: Joint,
    kind: Literal["series", "parallel"] = "series",
    *,
    n: int = 10_000,
    seed: int | None = None,
) -> SystemResult:
    """Estimate the failure probability of a system of modes of failure.

    A `series` system fails in any of its modes, and a `parallel` one in all of them together. Only
    the sign of a mode's margin counts, so each may have its own unit. `n` samples about the design
    points correct the first-order result; with `n=0` there are none.
    """
    if kind not in ("series", "parallel"):
        raise InputError(f"kind must be 'series' or 'parallel', not {kind!r}")
    if not isinstance(modes, Mapping) or not modes:
        raise InputError("give the modes as a dict, such as {'bending': g1, 'shear': g2}")
    n, seed = count("n", n, least=0), seed_or_new(seed)
    forms = [_analysed(name, model, inputs) for name, model in modes.items()]
    normals, betas = np.array([it.direction for it in forms]), np.array([it.beta for it in forms])
    pf = first_order = (beyond_any if kind == "series" else beyond_all)(normals, betas)
    cov, calls = 0.0, sum(it.calls for it in forms)
    if n:
        models = [Evaluator(model, inputs.names) for model in modes.values()]
        centres = _any_centres(forms) if kind == "series" else _common_centres(forms, models)
        pf, cov = _sampled(models, forms, kind, centres, first_order, n, seed)
        calls += sum(model.calls for model in models)
    names = pd.Index(modes, name="mode")
    return SystemResult(
        **vars(Estimate.with_cov(pf, cov, calls, seed, 0)),
        modes=pd.DataFrame({"beta": betas, "pf": ndtr(-betas)}, names),
        correlation=pd.DataFrame(normals @ normals.T, names, names),
        first_order=-float(ndtri(first_order)),
        bounds=_bounds(normals, betas, kind),
    )


def _analysed(name: str, model: Model, inputs: Joint) -> FormResult:
    try:
        return quiet_form(model, inputs)
    except ReassessError as error:
        raise type(error)(f"in the mode '{name}': {error}") from None


def _any_centres(forms: list[FormResult]) -> Array:
    """Return every design point, the nearest first; or the origin, if it fails."""
    if min(it.beta for it in forms) <= 0:
        return np.zeros((1, len(forms[0].inputs)))
    points = np.vstack([it.points for it in forms])
    return points[np.argsort((points**2).sum(axis=1), kind="stable")]


def _common_centres(forms: list[FormResult], models: list[Evaluator]) -> Array:
    """Return the nearest points at which all modes fail, and at which all their planes do."""
    inputs, centres = forms[0].inputs, list[Array]()
    with suppress(ConvergenceError):
        centres.append(nearest_beyond([Plane(it.direction, it.points[0]) for it in forms])[0])
    slopes = []
    for model, it in zip(models, forms, strict=True):
        ends = it.points[0][:, None] + np.outer(it.direction, [-0.01, 0.01])
        slopes.append(np.ptp(model(inputs.from_standard(ends))) / 0.02)

    def last_to_fail(**samples: Array) -> Array:
        margins = [model.unchecked(samples) for model in models]
        return np.asarray(np.max(np.divide(margins, np.c_[slopes]), axis=0))

    try:
        joint = quiet_form(last_to_fail, inputs)
    except ConvergenceError as error:
        if not centres:
            raise ConvergenceError(f"the modes may never fail together: {error}") from None
        return np.array(centres)
    return np.array([*(joint.points if joint.beta > 0 else 0 * joint.points[:1]), *centres])


def _sampled(
    models: list[Evaluator],
    forms: list[FormResult],
    kind: str,
    centres: Array,
    first_order: float,
    n: int,
    seed: int,
) -> tuple[float, float]:
    """Return the system's sampled failure probability and its cov.

    The planes are a control variate, so that plane modes have no error.
    """
    combined, parts = np.any if kind == "series" else np.all, []
    for u, weights in weighted_samples(centres, n, seed):
        samples = forms[0].inputs.from_standard(u)
        failed = combined([model(samples) <= 0 for model in models], axis=0)
        flat = combined([it.direction @ u >= it.beta for it in forms], axis=0)
        parts.append(weights * np.array([failed, flat]))
    true, planar = np.hstack(parts)
    require_enough(true.sum(), true @ true, n)
    plain_cov = float(true.std() / true.mean() / math.sqrt(n))
    if planar.any():
        cov = float((true / true.mean() - planar / planar.mean()).std() / math.sqrt(n))
        if cov <= plain_cov:
            return min(first_order * float(true.mean() / planar.mean()), 1.0), cov
    return min(float(true.mean()) * math.exp(-centres[0] @ centres[0] / 2), 1.0), plain_cov


def _bounds(normals: Array, betas: Array, kind: str) -> tuple[float, float]:
    """Return the bounds on a system's failure probability, from pairs of modes.

    Those of a series system are Ditlevsen's. A parallel one fails no oftener than its rarest pair.
    """
    order = np.argsort(betas, kind="stable")
    normals, betas = normals[order], betas[order]
    single, both = ndtr(-betas), np.zeros((len(betas), len(betas)))
    pairs = list(combinations(range(len(betas)), 2))
    for i, j in pairs:
        both[j, i] = beyond_all(normals[[i, j]], betas[[i, j]])
    if kind == "series":
        low = np.maximum(single - both.sum(axis=1), 0).sum()
        return float(low), min(float((single - both.max(axis=1)).sum()), 1.0)
    high = float(min([single[-1], *(both[j, i] for i, j in pairs)]))
    # By Slepian's inequality, modes that go together fail together no less than by chance.
    low = float(single.prod()) if (normals @ normals.T >= -1e-9).all() else 0.0
    return min(low, high), high
