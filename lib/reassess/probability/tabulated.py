"""A distribution that is known only as a table."""

import math

import numpy as np

from reassess.probability.marginal import Marginal, normal_quadrature
from reassess.types import Array


class Tabulated(Marginal):
    """A tabulated distribution has rising `values` with their standard normal `scores`.

    It ends where the table does.
    """

    def __init__(self, values: Array, scores: Array) -> None:
        self.values, self.scores = values, scores
        u, weights = normal_quadrature(32)
        self.mean = float(weights @ self.from_standard(u))
        self.sd = math.sqrt(weights @ (self.from_standard(u) - self.mean) ** 2)

    def from_standard(self, u: Array) -> Array:
        return np.asarray(np.interp(u, self.scores, self.values))

    def to_standard(self, x: Array) -> Array:
        return np.asarray(np.interp(x, self.values, self.scores, -np.inf, np.inf))

    def logpdf(self, x: Array) -> Array:
        slopes = np.interp(x, self.values, np.gradient(self.scores, self.values))
        return np.asarray(np.log(slopes / math.sqrt(2 * math.pi)) - self.to_standard(x) ** 2 / 2)
