"""Importance sampling about the design points."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import log_ndtr, logsumexp, softmax

from reassess.checks import count, seed_or_new
from reassess.errors import ConvergenceError, warn
from reassess.probability.joint import Joint
from reassess.reliability.estimate import Estimate
from reassess.reliability.form import FormResult, quiet_form
from reassess.reliability.monte_carlo import CHUNK
from reassess.runs.evaluator import Evaluator, OnNan
from reassess.types import Array, Model

LEAST_EFFECTIVE = 30


def importance_sampling(
    model: Model,
    inputs: Joint,
    n: int,
    *,
    seed: int | None = None,
    on_nan: OnNan = "raise",
    about: FormResult | None = None,
) -> Estimate:
    """Estimate the failure probability by importance sampling about the design points.

    The `n` samples are centred on the design points of `about`, or else of a new FORM run. They
    miss a way to fail that FORM has not found.
    """
    n, seed = count("n", n, least=2), seed_or_new(seed)
    about = about or quiet_form(model, inputs)
    evaluate, total, squares = Evaluator(model, inputs.names, on_nan), 0.0, 0.0
    # `about` may belong to other distributions of the same variables.
    centres = inputs.to_standard(about.inputs.from_standard(about.points.T)).T
    for u, weights in weighted_samples(centres, n, seed):
        failed = evaluate(inputs.from_standard(u)) <= 0
        # Beyond the design points lies failure or, where beta is negative, survival.
        weights = weights[failed == (about.beta >= 0)]
        total, squares = total + weights.sum(), squares + weights @ weights
    require_enough(total, squares, n)
    beyond = min(total / n * math.exp(-centres[0] @ centres[0] / 2), 1.0)
    sd = beyond * math.sqrt(max(squares / total**2 - 1 / n, 0.0))
    pf = beyond if about.beta >= 0 else 1 - beyond
    cov = sd / pf if pf else math.inf
    return Estimate.with_cov(pf, cov, evaluate.calls + about.calls, seed, evaluate.nans)


def weighted_samples(centres: Array, n: int, seed: int) -> Iterator[tuple[Array, Array]]:
    """Yield chunks of points from unit normals about the rows of `centres`, with their weights.

    Each centre's share follows its probability, with a floor. So that they do not underflow, the
    weights are over exp(-r²/2) of the first centre's distance r.
    """
    rng, squares = np.random.default_rng(seed), (centres**2).sum(axis=1)
    shares = 0.8 * softmax(log_ndtr(-np.sqrt(squares))) + 0.2 / len(centres)
    offsets = (np.log(shares) - (squares + squares[0]) / 2)[:, None]
    for done in range(0, n, CHUNK):
        u = rng.standard_normal((centres.shape[1], min(CHUNK, n - done)))
        u += centres[rng.choice(len(centres), u.shape[1], p=shares) if len(centres) > 1 else [0]].T
        yield u, np.exp(-logsumexp(centres @ u + offsets, axis=0))


def require_enough(total: float, squares: float, n: int) -> None:
    """Refuse or question an estimate by the sum of its weights, and that of their squares."""
    if not total:
        raise ConvergenceError(f"none of {n} samples fell beyond the design point; try subset")
    if total**2 / squares < LEAST_EFFECTIVE:
        warn("a few samples carry the estimate, so its cov is unreliable; raise n, or try subset")
