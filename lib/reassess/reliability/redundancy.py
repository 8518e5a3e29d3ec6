"""How much reliability is left after damage (Botte et al., section 4)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reassess.checks import count, finite, seed_or_new
from reassess.errors import InputError
from reassess.reliability.predictive import UncertainIndex
from reassess.results import Result
from reassess.types import Array


def redundancy_index(pf_intact: float, pf_damaged: float) -> float:
    """Return RI, the relative rise of the failure probability (Botte et al., eq. 14)."""
    if not (0 < pf_intact <= 1 and 0 <= pf_damaged <= 1):
        raise InputError("RI needs two failure probabilities, the intact one above zero")
    return (pf_damaged - pf_intact) / pf_intact


def redundancy_factor(beta_intact: float, beta_damaged: float) -> float:
    """Return the redundancy factor beta_R (Botte et al., eq. 15).

    It is infinite where the damage changes nothing.
    """
    loss = finite("beta_intact", beta_intact) - finite("beta_damaged", beta_damaged)
    return beta_intact / loss if loss else math.inf


@dataclass(frozen=True, repr=False, eq=False)
class RedundancyDistribution(Result):
    """A redundancy distribution holds samples of the redundancy factor beta_R.

    Its denominator can cross zero, so it has quantiles but no mean. `reversed_share` is the share
    of samples in which the damaged index is the higher one.
    """

    samples: Array
    reversed_share: float
    seed: int

    def quantile(self, p: ArrayLike) -> Array:
        """Return the value below which beta_R stays with probability `p`."""
        return np.asarray(np.quantile(self.samples, np.asarray(p, dtype=float)))[()]

    def density(self, edges: Array) -> Array:
        """Return beta_R's density in each bin, scaled by all samples, outside the bins too."""
        return np.asarray(np.histogram(self.samples, edges)[0] / np.diff(edges) / self.samples.size)

    def rows(self) -> dict[str, str]:
        quantiles = {f"{p:.0%} quantile": f"{self.quantile(p):.2f}" for p in (0.05, 0.5, 0.95)}
        return quantiles | {"reversed": f"{self.reversed_share:.1%}", "seed": str(self.seed)}


def redundancy_distribution(
    intact: UncertainIndex,
    damaged: UncertainIndex,
    n: int,
    *,
    independent: bool = False,
    seed: int | None = None,
) -> RedundancyDistribution:
    """Simulate beta_R from two normally distributed indices (Botte et al., section 5.2.4).

    Both states belong to one structure, so both indices follow from the same draw of the
    parameters, unless `independent` is set.
    """
    n, seed = count("n", n), seed_or_new(seed)
    rng = np.random.default_rng(seed)
    before, after = np.full(n, intact.beta), np.full(n, damaged.beta)
    for parameter in intact.effects | damaged.effects:
        u = rng.standard_normal(n)
        before += intact.effects.get(parameter, 0.0) * u
        after += damaged.effects.get(parameter, 0.0) * (
            rng.standard_normal(n) if independent else u
        )
    if (before == after).any():
        raise InputError("the damaged and the intact index are the same, so beta_R is infinite")
    return RedundancyDistribution(before / (before - after), float(np.mean(after > before)), seed)
