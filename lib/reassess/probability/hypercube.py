"""Latin hypercube designs."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from reassess.checks import count, seed_or_new
from reassess.errors import warn
from reassess.probability.joint import Joint, require_joint


def latin_hypercube(inputs: Joint, n: int, *, seed: int | None = None) -> pd.DataFrame:
    """Return `n` runs, with one in each of every variable's `n` equally likely strata.

    The strata are paired by the method of Iman and Conover (1982), which gives the runs the
    inputs' correlation and removes any that arose by chance.
    """
    size, n = len(require_joint(inputs)), count("n", n, least=2)
    rng = np.random.default_rng(seed_or_new(seed))
    scores = rng.permuted(np.tile(ndtri(np.arange(1, n + 1) / (n + 1)), (size, 1)), axis=1)
    spread, axes = np.linalg.eigh(scores @ scores.T)
    if spread.min() > 1e-9 * spread.max():
        scores = (axes / np.sqrt(spread)) @ axes.T @ scores
    elif inputs.correlation:
        warn(f"the correlation of {size} variables cannot be met by {n} runs; take more")
    ranks = (inputs.factor @ scores).argsort(axis=1).argsort(axis=1)
    u = ndtri((ranks + rng.uniform(1e-9, 1, ranks.shape)) / n)
    return pd.DataFrame({n: inputs[n].from_standard(row) for n, row in zip(inputs, u, strict=True)})
