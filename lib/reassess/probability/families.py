"""The continuous distributions of structural reliability, as engineers give them."""

import math

import numpy as np
import scipy  # loads its slow parts only when they are used
from scipy.special import gammaln, log_ndtr, ndtr, ndtri_exp, xlogy

from reassess.checks import finite, positive, probability
from reassess.errors import InputError
from reassess.probability.marginal import Marginal, standard_from_tails
from reassess.types import Array

LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


class Family(Marginal):
    """A family's distribution is given by its `mean` or a `fractile`, and by its `sd` or `cov`.

    `fractile=(0.05, 25)` says that 5% of the values lie below 25.
    """

    only_positive = False

    def __init__(
        self,
        *,
        mean: float | None = None,
        sd: float | None = None,
        cov: float | None = None,
        fractile: tuple[float, float] | None = None,
    ) -> None:
        name = type(self).__name__
        if (mean is None) == (fractile is None):
            raise InputError(f"{name} needs either a mean or a fractile")
        if (sd is None) == (cov is None):
            raise InputError(f"{name} needs either an sd or a cov")
        if fractile is not None:
            mean = self._mean_from(fractile, sd, cov)
        self.mean = (positive if self.only_positive else finite)(f"the mean of a {name}", mean)
        if sd is None and self.mean == 0:
            raise InputError("a cov means nothing for a mean of zero; give the sd")
        self.sd = positive("cov", cov) * abs(self.mean) if sd is None else positive("sd", sd)
        self._prepare()

    def _prepare(self) -> None:
        """Derive the family's own parameters from the mean and the sd."""

    def _mean_from(
        self, fractile: tuple[float, float], sd: float | None, cov: float | None
    ) -> float:
        if np.shape(fractile) != (2,):
            raise InputError(f"a fractile is a pair (probability, value), not {fractile!r}")
        p = probability("the probability of a fractile", fractile[0])
        value = finite("the value of a fractile", fractile[1])
        family = type(self)

        def miss(mean: float) -> float:
            return float(family(mean=mean, sd=sd, cov=cov).quantile(p)) - value

        if sd is None:
            low, high = sorted((value / 1e3, value * 1e3))
        else:
            low, high = value - 40 * positive("sd", sd), value + 40 * sd
            low = max(low, sd / 3) if self.only_positive else low
        if low >= high or miss(low) * miss(high) > 0:
            raise InputError(
                f"no {family.__name__} with that scatter has {value:g} as its {p:g} fractile"
            )
        return float(scipy.optimize.brentq(miss, low, high, xtol=1e-15 * (abs(value) + (sd or 0))))


class Normal(Family):
    """A normal variable is given by its `mean` or a `fractile`, and by its `sd` or `cov`."""

    def from_standard(self, u: Array) -> Array:
        return self.mean + self.sd * u

    def to_standard(self, x: Array) -> Array:
        return (x - self.mean) / self.sd

    def logpdf(self, x: Array) -> Array:
        return -0.5 * self.to_standard(x) ** 2 - math.log(self.sd) - LOG_ROOT_TWO_PI


class Lognormal(Family):
    """A lognormal variable has a normal logarithm.

    That logarithm has the mean `log_mean` and the standard deviation `log_sd`.
    """

    only_positive = True

    @classmethod
    def from_log(cls, *, log_mean: float, log_sd: float) -> "Lognormal":
        """Return the lognormal whose natural logarithm has this mean and standard deviation."""
        variance = positive("log_sd", log_sd) ** 2
        if abs(finite("log_mean", log_mean)) + variance > 700:
            raise InputError("log_mean and log_sd are too large to be those of a logarithm")
        return cls(mean=math.exp(log_mean + variance / 2), cov=math.sqrt(math.expm1(variance)))

    def _prepare(self) -> None:
        self.log_sd = math.sqrt(math.log1p(self.cov**2))
        self.log_mean = math.log(self.mean) - self.log_sd**2 / 2

    def from_standard(self, u: Array) -> Array:
        return np.exp(self.log_mean + self.log_sd * u)

    def to_standard(self, x: Array) -> Array:
        with np.errstate(divide="ignore"):
            return np.asarray((np.log(np.maximum(x, 0)) - self.log_mean) / self.log_sd)

    def logpdf(self, x: Array) -> Array:
        inside = np.where(x > 0, x, 1.0)
        log = -0.5 * self.to_standard(inside) ** 2 - np.log(inside * self.log_sd)
        return np.where(x > 0, log - LOG_ROOT_TWO_PI, -np.inf)

    @property
    def parameters(self) -> dict[str, float]:
        return super().parameters | {"log_mean": self.log_mean, "log_sd": self.log_sd}

    def with_parameter(self, name: str, value: float) -> Marginal:
        logs = {"log_mean": self.log_mean, "log_sd": self.log_sd}
        if name in logs:
            return self.from_log(**logs | {name: value})
        return super().with_parameter(name, value)


class Gumbel(Family):
    """The Gumbel distribution of maxima has F(x) = exp(-exp(-(x - location) / scale))."""

    def _prepare(self) -> None:
        self.scale = self.sd * math.sqrt(6) / math.pi
        self.location = self.mean - np.euler_gamma * self.scale

    def from_standard(self, u: Array) -> Array:
        return np.asarray(self.location - self.scale * np.log(-log_ndtr(u)))

    def to_standard(self, x: Array) -> Array:
        return np.asarray(ndtri_exp(self.logcdf(x)))

    def logcdf(self, x: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.asarray(-np.exp((self.location - x) / self.scale))

    def logpdf(self, x: Array) -> Array:
        reduced = (x - self.location) / self.scale
        with np.errstate(over="ignore"):
            return np.asarray(-reduced - np.exp(-reduced) - math.log(self.scale))


class Weibull(Family):
    """The two-parameter Weibull distribution of minima has F(x) = 1 - exp(-(x / scale)^shape)."""

    only_positive = True

    def _prepare(self) -> None:
        def miss(shape: float) -> float:
            log_ratio = gammaln(1 + 2 / shape) - 2 * gammaln(1 + 1 / shape)
            return float(log_ratio - math.log1p(self.cov**2))

        if not 1e-4 <= self.cov <= 100:
            raise InputError(f"a Weibull needs a cov between 0.0001 and 100, not {self.cov:g}")
        self.shape = float(scipy.optimize.brentq(miss, 0.05, 1e5, xtol=1e-14))
        self.scale = self.mean / math.gamma(1 + 1 / self.shape)

    def from_standard(self, u: Array) -> Array:
        return np.asarray(self.scale * (-log_ndtr(-u)) ** (1 / self.shape))

    def to_standard(self, x: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.asarray(-ndtri_exp(-((np.maximum(x, 0) / self.scale) ** self.shape)))

    def logpdf(self, x: Array) -> Array:
        ratio = np.maximum(x, 0) / self.scale
        log = math.log(self.shape / self.scale) + xlogy(self.shape - 1, ratio) - ratio**self.shape
        return np.where(x >= 0, log, -np.inf)


class Uniform(Family):
    """A uniform distribution is given by `lower` and `upper`, or like any other family."""

    def __init__(
        self,
        *,
        lower: float | None = None,
        upper: float | None = None,
        mean: float | None = None,
        sd: float | None = None,
        cov: float | None = None,
        fractile: tuple[float, float] | None = None,
    ) -> None:
        if lower is None and upper is None:
            super().__init__(mean=mean, sd=sd, cov=cov, fractile=fractile)
            return
        if any(given is not None for given in (mean, sd, cov, fractile)):
            raise InputError("Uniform takes its bounds, or its mean and scatter, but not both")
        self.lower, self.upper = finite("lower", lower), finite("upper", upper)
        self.sd = positive("upper minus lower", self.upper - self.lower) / math.sqrt(12)
        self.mean = (self.lower + self.upper) / 2

    def _prepare(self) -> None:
        self.lower = self.mean - math.sqrt(3) * self.sd
        self.upper = self.mean + math.sqrt(3) * self.sd

    def from_standard(self, u: Array) -> Array:
        inset = (self.upper - self.lower) * ndtr(-np.abs(u))
        return np.asarray(np.where(u < 0, self.lower + inset, self.upper - inset))

    def to_standard(self, x: Array) -> Array:
        x, width = np.clip(x, self.lower, self.upper), self.upper - self.lower
        return standard_from_tails((x - self.lower) / width, (self.upper - x) / width)

    def logpdf(self, x: Array) -> Array:
        inside = (x >= self.lower) & (x <= self.upper)
        return np.where(inside, -math.log(self.upper - self.lower), -np.inf)

    @property
    def parameters(self) -> dict[str, float]:
        return super().parameters | {"lower": self.lower, "upper": self.upper}

    def with_parameter(self, name: str, value: float) -> Marginal:
        if name == "lower":
            return Uniform(lower=value, upper=self.upper)
        if name == "upper":
            return Uniform(lower=self.lower, upper=value)
        return super().with_parameter(name, value)
