"""A low quantile of a costly model, with a surrogate that says which samples to run."""

import math

import numpy as np

from reassess.checks import count, probability
from reassess.errors import InputError
from reassess.probability.joint import Joint
from reassess.runs.evaluator import Evaluator
from reassess.types import Model


def screened_quantile(
    model: Model, surrogate: Model, inputs: Joint, p: float, n: int, *, seed: int | None = None
) -> float:
    """Return the model's own quantile among `n` samples, running only the seemingly weakest.

    The number doubles until a whole further batch holds no value below the quantile.
    """
    if (rank := math.ceil(probability("p", p) * count("n", n))) < 10:
        raise InputError(f"this quantile needs at least {math.ceil(10 / p)} samples, not {n}")
    samples, evaluate = inputs.sample(n, seed=seed), Evaluator(model, inputs.names)
    samples = samples.iloc[np.argsort(surrogate(**samples), kind="stable")]
    found, quantile = np.empty(0), math.inf
    while found.size < n:
        batch = samples.iloc[found.size : 2 * max(found.size, rank)]
        fresh = evaluate({name: batch[name].to_numpy() for name in inputs})
        if fresh.min() >= quantile:
            break
        found = np.append(found, fresh)
        quantile = float(np.sort(found)[rank - 1])
    return quantile
