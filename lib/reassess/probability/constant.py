"""A number among the uncertain inputs."""

import numpy as np

from reassess.checks import finite
from reassess.probability.marginal import Marginal
from reassess.types import Array


class Constant(Marginal):
    """A constant has one value in every sample. Its axis in standard space has no effect."""

    def __init__(self, value: float) -> None:
        self.mean, self.sd = finite("a constant", value), 0.0

    def from_standard(self, u: Array) -> Array:
        return np.full(np.shape(u), self.mean)

    def to_standard(self, x: Array) -> Array:
        return np.where(np.isclose(x, self.mean, 1e-9, 0), 0.0, np.copysign(np.inf, x - self.mean))

    def logpdf(self, x: Array) -> Array:
        return -np.abs(self.to_standard(x))

    @property
    def parameters(self) -> dict[str, float]:
        return {}

    def __repr__(self) -> str:
        return f"{self.mean:.6g}"
