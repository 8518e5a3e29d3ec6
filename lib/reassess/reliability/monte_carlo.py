"""Crude Monte Carlo simulation."""

import math
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy.special import betaincinv

from reassess.checks import count, seed_or_new
from reassess.errors import warn
from reassess.probability.joint import Joint, require_joint
from reassess.reliability.estimate import CONFIDENCE, Estimate
from reassess.runs.evaluator import Evaluator, OnNan
from reassess.types import Array, Model

# Small enough for the processor's cache, and fixed so that a seed gives one result.
CHUNK = 2**13
AHEAD, MOST_ROWS = 6, 64  # the chunks that are drawn at a time, and their rows in all


def monte_carlo(
    model: Model, inputs: Joint, n: int, *, seed: int | None = None, on_nan: OnNan = "raise"
) -> Estimate:
    """Estimate the failure probability by crude Monte Carlo simulation.

    It is the share of `n` random samples at which `model` is at or below zero. Memory does not grow
    with `n`. Where nothing fails, a warning gives the upper bound on pf.
    """
    n, seed = count("n", n), seed_or_new(seed)
    evaluate = Evaluator(model, require_joint(inputs).names, on_nan)
    failures = 0
    for u in _chunks(len(inputs), n, seed):
        failures += int(np.count_nonzero(evaluate(inputs.from_standard(u)) <= 0))
    pf, interval = failures / n, binomial_interval(failures, n)
    if failures == 0:
        warn(f"none of {n} samples failed, which shows only that pf is below {interval[1]:.2g}")
    cov = math.sqrt((1 - pf) / failures) if failures else math.inf
    return Estimate(pf, cov, interval, evaluate.calls, seed, evaluate.nans)


def _chunks(variables: int, n: int, seed: int) -> Iterator[Array]:
    """Yield chunks of standard normal points, while a thread draws the next ones."""
    rng, (whole, rest) = np.random.Generator(np.random.SFC64(seed)), divmod(n, CHUNK)
    each = max(min(AHEAD, MOST_ROWS // variables), 1)
    with ThreadPoolExecutor(1) as pool:
        ready: Iterable[Array] = ()
        for done in range(0, whole, each):
            coming = pool.submit(rng.standard_normal, (min(each, whole - done), variables, CHUNK))
            yield from ready
            ready = coming.result()
    yield from ready
    if rest:
        yield rng.standard_normal((variables, rest))


def binomial_interval(failures: float, n: float) -> tuple[float, float]:
    """Return the exact 95% interval of Clopper and Pearson for a probability."""
    tail = (1 - CONFIDENCE) / 2
    low = betaincinv(failures, n - failures + 1, tail) if failures else 0.0
    high = betaincinv(failures + 1, n - failures, 1 - tail) if failures < n else 1.0
    return float(low), float(high)
