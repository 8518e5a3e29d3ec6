"""What every marginal distribution offers, and truncation of any of them."""

import math
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtr, ndtri, roots_hermitenorm

from reassess.checks import finite
from reassess.errors import InputError
from reassess.types import Array, Value


class Marginal(ABC):
    """A marginal is one variable's distribution, defined by its map from a standard normal one.

    The map never passes through a probability near 1, so both tails keep their digits.
    """

    mean: float
    sd: float
    continuous = True

    @abstractmethod
    def from_standard(self, u: Array) -> Array:
        """Return the values that have the same probability as the standard normal values `u`."""

    @abstractmethod
    def to_standard(self, x: Array) -> Array:
        """Return the standard normal values of `x`, which inverts `from_standard`.

        They are infinite outside the variable's range.
        """

    @abstractmethod
    def logpdf(self, x: Array) -> Array:
        """Return the logarithm of the density at `x`."""

    @property
    def parameters(self) -> dict[str, float]:
        """Return the parameters that `with_parameter` can change."""
        return {"mean": self.mean, "sd": self.sd}

    def with_parameter(self, name: str, value: float) -> "Marginal":
        """Return a copy with one parameter changed, and its partner (mean or sd) kept."""
        return type(self)(**{"mean": self.mean, "sd": self.sd, name: value})

    @property
    def cov(self) -> float:
        """Return the coefficient of variation."""
        return self.sd / abs(self.mean) if self.mean else math.inf

    def pdf(self, x: ArrayLike) -> Array:
        """Return the probability density at `x`."""
        return np.exp(self.logpdf(np.asarray(x, dtype=float)))

    def cdf(self, x: ArrayLike) -> Array:
        """Return the probability of a value at or below `x`."""
        return np.asarray(ndtr(self.to_standard(np.asarray(x, dtype=float))))[()]

    def logcdf(self, x: Array) -> Array:
        """Return the logarithm of `cdf` at `x`, which keeps the digits of both tails."""
        return np.asarray(log_ndtr(self.to_standard(x)))

    def quantile(self, p: ArrayLike) -> Array:
        """Return the value below which the variable stays with probability `p`."""
        u = ndtri(np.asarray(p, dtype=float))
        if np.isnan(u).any():
            raise InputError(f"a probability must lie between 0 and 1, not {p!r}")
        with np.errstate(divide="ignore"):
            return self.from_standard(u)[()]

    def truncated(self, *, lower: float | None = None, upper: float | None = None) -> "Marginal":
        """Return this distribution cut off at the bounds, which changes its mean and sd."""
        return self if lower is None and upper is None else Truncated(self, lower, upper)

    def __repr__(self) -> str:
        return f"{type(self).__name__}(mean={self.mean:.6g}, sd={self.sd:.6g})"


class Truncated(Marginal):
    """A truncated distribution is its parent's, given that the value lies between two bounds."""

    def __init__(self, parent: Marginal, lower: float | None, upper: float | None) -> None:
        self.parent = parent
        self.lower = -math.inf if lower is None else finite("lower", lower)
        self.upper = math.inf if upper is None else finite("upper", upper)
        self._start, self._end = parent.to_standard(np.array([self.lower, self.upper]))
        self._mass = float(_between(self._start, self._end))
        if not self._mass > 0:
            raise InputError(
                f"{parent} has no probability between {self.lower:g} and {self.upper:g}"
            )
        u, weights = normal_quadrature(96)
        x = self.from_standard(u)
        self.mean = float(weights @ x)
        self.sd = math.sqrt(weights @ (x - self.mean) ** 2)
        if not math.isfinite(parent.sd):  # quadrature would make a number of an endless tail
            ends = np.clip(parent.quantile([0, 1]), self.lower, self.upper)
            if np.isinf(ends).any():
                self.sd = math.inf
                self.mean = self.mean if math.isfinite(parent.mean) else float(ends.sum())
        self.continuous = parent.continuous

    def from_standard(self, u: Array) -> Array:
        below = ndtr(self._start) + ndtr(u) * self._mass
        above = ndtr(-self._end) + ndtr(-u) * self._mass
        x = self.parent.from_standard(standard_from_tails(below, above))
        return np.clip(x, self.lower, self.upper)

    def to_standard(self, x: Array) -> Array:
        u = np.clip(self.parent.to_standard(x), self._start, self._end)
        below, above = _between(self._start, u), _between(u, self._end)
        return standard_from_tails(below / self._mass, above / self._mass)

    def logpdf(self, x: Array) -> Array:
        inside = (x >= self.lower) & (x <= self.upper)
        return np.where(inside, self.parent.logpdf(x) - math.log(self._mass), -np.inf)

    @property
    def parameters(self) -> dict[str, float]:
        """Return the parent distribution's parameters, and the bounds."""
        return self.parent.parameters | self._bounds()

    def with_parameter(self, name: str, value: float) -> Marginal:
        if name in self._bounds():
            return self.parent.truncated(**self._bounds() | {name: value})
        return self.parent.with_parameter(name, value).truncated(**self._bounds())

    def _bounds(self) -> dict[str, float]:
        bounds = {"lower": self.lower, "upper": self.upper}
        return {name: value for name, value in bounds.items() if math.isfinite(value)}

    def __repr__(self) -> str:
        bounds = ", ".join(f"{name}={value:.6g}" for name, value in self._bounds().items())
        return f"{self.parent}.truncated({bounds})"


class Positive(Marginal):
    """A positive distribution is its parent's, but below half the median it only nears zero.

    There a value x becomes k exp(x / k - 1), where k is half the median. Cutting the parent off
    instead would leave values of next to nothing as likely as any other small ones.
    """

    def __init__(self, parent: Marginal) -> None:
        self.parent, self._knee = parent, float(parent.quantile(0.5)) / 2
        u, weights = normal_quadrature(96)
        x = self.from_standard(u)
        self.mean = float(weights @ x)
        self.sd = math.sqrt(weights @ (x - self.mean) ** 2) if parent.sd < math.inf else math.inf

    def from_standard(self, u: Array) -> Array:
        x, knee = self.parent.from_standard(u), self._knee
        return np.where(x < knee, knee * np.exp(np.minimum(x / knee, 1) - 1), x)

    def to_standard(self, x: Array) -> Array:
        return self.parent.to_standard(self._of_parent(x))

    def logpdf(self, x: Array) -> Array:
        inside = np.where(x > 0, x, self._knee)
        stretch = np.log(np.maximum(self._knee / inside, 1))
        return np.where(x > 0, self.parent.logpdf(self._of_parent(inside)) + stretch, -np.inf)

    def _of_parent(self, x: Array) -> Array:
        with np.errstate(divide="ignore"):
            bent = self._knee * (1 + np.log(np.maximum(x, 0) / self._knee))
        return np.where(x < self._knee, bent, x)

    @property
    def parameters(self) -> dict[str, float]:
        """Return the parent distribution's parameters."""
        return self.parent.parameters

    def with_parameter(self, name: str, value: float) -> Marginal:
        return Positive(self.parent.with_parameter(name, value))


class Shifted(Marginal):
    """A shifted distribution is its parent's, with every normal score moved by `shift`."""

    def __init__(self, parent: Marginal, shift: float) -> None:
        self.parent, self.shift = parent, shift
        # The tails of a parent with no variance would swamp a quadrature, so the centre stands in.
        low, self.mean, high = map(float, self.from_standard(np.array([-1.0, 0.0, 1.0])))
        self.sd = (high - low) / 2

    def from_standard(self, u: Array) -> Array:
        return self.parent.from_standard(u + self.shift)

    def to_standard(self, x: Array) -> Array:
        return self.parent.to_standard(x) - self.shift

    def logpdf(self, x: Array) -> Array:
        return self.parent.logpdf(x) + self.shift * (self.to_standard(x) + self.shift / 2)


def standard_from_tails(below: Array, above: Array) -> Array:
    """Return the standard normal value with these two tail probabilities, from the smaller one."""
    return np.asarray(np.where(below < above, 1, -1) * ndtri(np.minimum(below, above)))


def normal_quadrature(order: int) -> tuple[Array, Array]:
    """Return Gauss-Hermite points and weights for the mean of a function of a standard normal."""
    points, weights = roots_hermitenorm(order)
    return points, weights / weights.sum()


def _between(start: Value, end: Value) -> Array:
    """Return the standard normal probability between two values, from the nearer tail."""
    return np.asarray(np.where(start > 0, ndtr(-start) - ndtr(-end), ndtr(end) - ndtr(start)))
