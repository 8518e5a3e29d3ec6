"""Any scipy.stats distribution as a marginal."""

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
from scipy.special import ndtr

from reassess.checks import finite
from reassess.errors import InputError
from reassess.probability.constant import Constant
from reassess.probability.marginal import Marginal, standard_from_tails
from reassess.types import Array


class Frozen(Marginal):
    """This marginal wraps a frozen SciPy distribution.

    Its parameters are SciPy's: the shapes, `loc` and `scale`.
    """

    def __init__(self, distribution: Any) -> None:
        self.distribution = distribution
        self.continuous = hasattr(distribution, "logpdf") and hasattr(distribution.dist, "pdf")
        median = distribution.median()
        if np.ndim(median) or np.isnan(median):
            raise InputError(f"{self} is not one valid distribution; check its parameters")
        self.mean, self.sd = float(distribution.mean()), float(distribution.std())

    def from_standard(self, u: Array) -> Array:
        return _by_tails(u, self.distribution.ppf, self.distribution.isf)

    def to_standard(self, x: Array) -> Array:
        return standard_from_tails(self.distribution.cdf(x), self.distribution.sf(x))

    def logpdf(self, x: Array) -> Array:
        log = self.distribution.logpdf if self.continuous else self.distribution.logpmf
        return np.asarray(log(x))

    @property
    def parameters(self) -> dict[str, float]:
        shapes = (self.distribution.dist.shapes or "").replace(",", " ").split()
        by_position = dict(zip([*shapes, "loc", "scale"], self.distribution.args, strict=False))
        defaults = {"loc": 0.0, "scale": 1.0} if self.continuous else {"loc": 0.0}
        return defaults | by_position | dict(self.distribution.kwds)

    def with_parameter(self, name: str, value: float) -> Marginal:
        return Frozen(self.distribution.dist(**self.parameters | {name: value}))

    def __repr__(self) -> str:
        given = ", ".join(f"{name}={value}" for name, value in self.parameters.items())
        return f"{self.distribution.dist.name}({given})"


class Modern(Marginal):
    """This marginal wraps a distribution of SciPy's newer kind.

    An example is `scipy.stats.Normal(mu=0, sigma=1)`.
    """

    def __init__(self, distribution: Any) -> None:
        self.distribution = distribution
        if np.ndim(median := distribution.median()) or np.isnan(median):
            raise InputError(f"{self} is not one valid distribution; check its parameters")
        kinds = [kind.__name__ for kind in type(distribution).__mro__]
        self.continuous = "DiscreteDistribution" not in kinds
        self.mean, self.sd = float(distribution.mean()), float(distribution.standard_deviation())

    def from_standard(self, u: Array) -> Array:
        return _by_tails(u, self.distribution.icdf, self.distribution.iccdf)

    def to_standard(self, x: Array) -> Array:
        return standard_from_tails(self.distribution.cdf(x), self.distribution.ccdf(x))

    def logpdf(self, x: Array) -> Array:
        log = self.distribution.logpdf if self.continuous else self.distribution.logpmf
        return np.asarray(log(x))

    @property
    def parameters(self) -> dict[str, float]:
        return {}

    def __repr__(self) -> str:
        return str(self.distribution)


def as_marginal(name: str, distribution: Any) -> Marginal:
    """Return a SciPy distribution or a number as a marginal, and a marginal as it is."""
    if isinstance(distribution, Marginal):
        return distribution
    if isinstance(distribution, Real):
        return Constant(finite(name, distribution))
    if hasattr(distribution, "dist") and hasattr(distribution, "ppf"):
        return Frozen(distribution)
    if hasattr(distribution, "iccdf") and not isinstance(distribution, type):
        return Modern(distribution)
    raise InputError(
        f"{name} is {distribution!r}, not a distribution; give one such as "
        "Normal(mean=30, sd=3), one of scipy.stats with its parameters, or a number"
    )


def _by_tails(u: Array, lower: Callable[[Array], Array], upper: Callable[[Array], Array]) -> Array:
    u = np.asarray(u)
    x, low = np.empty(u.shape), u < 0
    for side, quantile in ((low, lower), (~low, upper)):
        if side.any():
            x[side] = quantile(ndtr(-np.abs(u[side])))
    return x
