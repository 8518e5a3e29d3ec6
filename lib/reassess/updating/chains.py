"""Samples of a posterior, and whether they can be trusted."""

from dataclasses import dataclass
from importlib import import_module

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from reassess.errors import ConvergenceError, InputError
from reassess.probability.joint import Joint, require_continuous
from reassess.results import Result
from reassess.types import Array

MOST_RHAT, LEAST_EFFECTIVE = 1.05, 200


@dataclass(frozen=True, repr=False, eq=False)
class Posterior(Result):
    """A posterior holds the samples of Markov chains, and their diagnostics.

    `chains` holds the draws after burn-in, in standard space, by chain, step and variable.
    `diagnostics` has each variable's rank-normalised `rhat` and its `effective` sample size.
    """

    inputs: Joint
    chains: Array
    diagnostics: pd.DataFrame
    acceptance: float
    calls: int
    seed: int

    @property
    def samples(self) -> pd.DataFrame:
        """Return all samples of the posterior, chain after chain."""
        return pd.DataFrame(self.inputs.from_standard(self.chains.reshape(-1, len(self.inputs)).T))

    @property
    def worst(self) -> tuple[float, float]:
        """Return the largest R-hat, and the least effective sample size."""
        table = self.diagnostics
        return table["rhat"].max(skipna=False), table["effective"].min(skipna=False)

    def thinned(self, n: int) -> pd.DataFrame:
        """Return `n` of the posterior's samples, evenly spread."""
        samples = self.samples
        return samples.iloc[np.linspace(0, len(samples) - 1, n).astype(int)].reset_index(drop=True)

    def combinations(self) -> tuple[Array, pd.DataFrame]:
        """Return the combinations of variables that the data fix, from best to worst.

        Returns each one's posterior deviation over its prior one, and a row of its weights on
        the variables, each counted in prior deviations.
        """
        draws = self.chains.reshape(-1, len(self.inputs))
        variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(draws.T)))
        weights = (np.linalg.pinv(self.inputs.factor.T) @ axes).T
        weights /= np.take_along_axis(weights, np.abs(weights).argmax(axis=1)[:, None], axis=1)
        return np.sqrt(variances), pd.DataFrame(weights, columns=self.inputs.names)

    def rows(self) -> dict[str, str]:
        rows = {str(name): f"{x.mean():.4g} ± {x.std():.3g}" for name, x in self.samples.items()}
        return rows | {
            "largest R-hat": f"{self.diagnostics['rhat'].max():.3f}",
            "least effective size": f"{self.diagnostics['effective'].min():.0f}",
            "acceptance": f"{self.acceptance:.0%}",
            "calls": str(self.calls),
            "seed": str(self.seed),
        }


def examined(inputs: Joint, chains: Array, calls: int, seed: int, groups: int = 0) -> Posterior:
    """Return the posterior of some chains, with its diagnostics.

    R-hat compares `groups` of chains, or else single ones. Chain i belongs to the group i modulo
    `groups`.
    """
    array_stats = import_module("arviz_stats.base").array_stats  # slow to import
    groups, axes = groups or len(chains), {"chain_axis": 0, "draw_axis": 1}
    whole = chains[: len(chains) - len(chains) % groups].reshape(-1, groups, *chains.shape[1:])
    pooled = whole.transpose(1, 2, 0, 3).reshape(groups, -1, len(inputs))
    with np.errstate(all="ignore"):
        columns = {
            "rhat": array_stats.rhat(pooled, **axes),
            "effective": array_stats.ess(chains, **axes),
        }
    acceptance = float(np.diff(chains, axis=1).any(axis=2).mean())
    return Posterior(inputs, chains, pd.DataFrame(columns, inputs.names), acceptance, calls, seed)


def diagnosed(inputs: Joint, chains: Array, calls: int, seed: int) -> Posterior:
    """Return the posterior of some chains, or refuse them if they are stuck or too short."""
    if stuck := int((~np.diff(chains, axis=1).any(axis=(1, 2))).sum()):
        raise ConvergenceError(
            f"{stuck} of {len(chains)} chains never moved; take more steps, and check that the "
            "likelihood is not zero or far too narrow"
        )
    found = examined(inputs, chains, calls, seed)
    rhat, effective = found.worst
    if not (rhat <= MOST_RHAT and effective >= LEAST_EFFECTIVE):
        raise ConvergenceError(
            f"the chains are too short: R-hat is {rhat:.2f}, the effective size {effective:.0f}, "
            f"where at most {MOST_RHAT} and at least {LEAST_EFFECTIVE} are needed; take more steps"
        )
    return found


def posterior_of_chains(chains: ArrayLike, inputs: Joint, *, seed: int = 0) -> Posterior:
    """Return the posterior of another sampler's chains, such as emcee's `get_chain()`.

    They hold the values of the prior `inputs` after burn-in, by step, walker and variable.
    Raises `ConvergenceError` if they are stuck or too short. `calls` counts their draws.
    """
    names = require_continuous(inputs, "posterior_of_chains", "use sample_posterior").names
    values = np.asarray(chains, dtype=float)
    if values.ndim != 3 or values.shape[2] != len(names) or min(values.shape[:2]) < 4:
        raise InputError(
            f"give the chains by step, walker and variable, with {len(names)} variables and at "
            f"least 4 steps and walkers; these have the shape {values.shape}"
        )
    flat = values.swapaxes(0, 1).reshape(-1, len(names))
    with np.errstate(all="ignore"):
        u = inputs.to_standard(dict(zip(names, flat.T, strict=True))).T
    if not np.isfinite(u).all():
        raise InputError("the chains hold values that the prior rules out; check their order")
    return diagnosed(inputs, u.reshape(values.shape[1], -1, len(names)), len(flat), seed)
