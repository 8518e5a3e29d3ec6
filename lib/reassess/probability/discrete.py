"""A variable that takes one of a few values."""

import math

import numpy as np
from numpy.typing import ArrayLike

from reassess.checks import check_pairing, series
from reassess.errors import InputError
from reassess.probability.marginal import Marginal, standard_from_tails
from reassess.types import Array


class Discrete(Marginal):
    """A discrete variable takes one of `values`, each with its probability."""

    continuous = False

    def __init__(self, *, values: ArrayLike, probabilities: ArrayLike) -> None:
        check_pairing({"values": values, "probabilities": probabilities})
        points, weights = series("values", values), series("probabilities", probabilities)
        if points.size != weights.size or np.unique(points).size != points.size:
            raise InputError("Discrete needs distinct values, and one probability for each")
        if (weights < 0).any() or abs(weights.sum() - 1) > 1e-6:
            raise InputError(
                f"probabilities must not be negative and must add up to 1, not {weights.tolist()}"
            )
        order = np.argsort(points)
        self.values, self.probabilities = points[order], weights[order] / weights.sum()
        self.mean = float(self.probabilities @ self.values)
        self.sd = math.sqrt(self.probabilities @ (self.values - self.mean) ** 2)
        below = np.append(0, np.cumsum(self.probabilities))
        above = np.append(np.cumsum(self.probabilities[::-1])[::-1], 0)
        self._steps = standard_from_tails(below, above)

    def from_standard(self, u: Array) -> Array:
        return np.asarray(self.values[np.searchsorted(self._steps[1:-1], u)])

    def to_standard(self, x: Array) -> Array:
        return np.asarray(self._steps[np.searchsorted(self.values, x, side="right")])

    def logpdf(self, x: Array) -> Array:
        """Return the logarithm of the probability of exactly `x`."""
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(np.equal.outer(x, self.values) @ self.probabilities))

    def truncated(self, *, lower: float | None = None, upper: float | None = None) -> Marginal:
        if lower is None and upper is None:
            return self
        raise InputError("a discrete variable takes no bounds; leave out the values instead")

    @property
    def parameters(self) -> dict[str, float]:
        return {}

    def __repr__(self) -> str:
        return (
            f"Discrete(values={self.values.tolist()}, probabilities={self.probabilities.tolist()})"
        )
