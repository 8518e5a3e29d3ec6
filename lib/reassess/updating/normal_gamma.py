"""What is known of the mean and the deviation of a normal or lognormal variable."""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy  # loads its slow parts only when they are used
from scipy.special import digamma, gammainccinv, ndtr, poch, softmax, stdtrit

from reassess.checks import finite, positive
from reassess.errors import InputError, warn
from reassess.probability.families import Lognormal, Normal
from reassess.probability.marginal import Marginal
from reassess.probability.student import StudentT
from reassess.results import Result
from reassess.types import Array
from reassess.updating.results import Censored
from reassess.updating.summary import Results, Summary, split

#: The grid on which limits are integrated, and how often it moves to where the posterior lies.
SCORES, REGRIDS = np.linspace(-7, 7, 141), 4
KNOWN = 1e6  # the degrees of freedom of a deviation that is known


@dataclass(frozen=True, kw_only=True, repr=False)
class NormalGamma(Result):
    """A normal-gamma is the conjugate distribution of an unknown mean and standard deviation.

    With mu for that mean and sigma for that standard deviation, dof sd² / sigma² is chi-squared
    with `dof` degrees of freedom, and mu is normal about `mean` with variance sigma² / `n`. With
    `log`, all this holds for the variable's logarithm.
    """

    mean: float
    sd: float
    n: float
    dof: float
    log: bool = False

    def __post_init__(self) -> None:
        finite("mean", self.mean)
        for name in ("sd", "n", "dof"):
            positive(name, getattr(self, name))

    @classmethod
    def about(cls, marginal: Marginal, *, n: float, dof: float | None = None) -> "NormalGamma":
        """Return a prior that gives a distribution the weight of `n` results.

        `dof` defaults to n - 1.
        """
        dof = n - 1 if dof is None else dof
        if isinstance(marginal, Lognormal):
            return cls(mean=marginal.log_mean, sd=marginal.log_sd, n=n, dof=dof, log=True)
        if isinstance(marginal, Normal):
            return cls(mean=marginal.mean, sd=marginal.sd, n=n, dof=dof)
        raise InputError(f"only a normal or lognormal variable can be updated, not {marginal}")

    @classmethod
    def jeffreys(cls, results: Results, *, log: bool = False) -> "NormalGamma":
        """Return the posterior from the results alone (Matos, Cruz et al. 2016, eqs. 13 to 16)."""
        tests, limits = split(results, log=log)
        if tests is None or tests.n < 2 or tests.sd == 0:
            raise InputError(
                "Jeffreys' prior has no posterior for one exact result, or for equal ones; "
                "test more, or give a prior"
            )
        if tests.n <= 3:
            warn(f"{tests.n} results give a Student t with no finite variance; use its quantiles")
        return cls(mean=tests.mean, sd=tests.sd, n=tests.n, dof=tests.n - 1, log=log)._within(
            limits
        )

    def update(self, results: Results, *, shift: bool = True) -> "NormalGamma":
        """Return the posterior after test results (Botte et al., eqs. 21 to 24).

        The results may be raw or summarised. A raw result may be a limit, such as "> 40". An
        outlier is named in a warning, and kept.

        `shift=False` leaves the distance between the two means out of the deviation. That is
        wrong, and serves only to reproduce the paper's Tables 3 and 4.
        """
        tests, limits = split(results, log=self.log)
        return (self._after(tests, shift) if tests else self)._within(limits)

    def _within(self, results: Censored) -> "NormalGamma":
        """Return the posterior after those of the results that are only limits.

        It is not conjugate. Its `n` and `dof` are those of the nearest normal-gamma distribution,
        and its `mean` and `sd` give the predictive the exact quantiles at 2.5% and 97.5%.
        """
        if not results.limits:
            return self
        found = self
        for _ in range(REGRIDS):
            chi_squared = 2 * gammainccinv(found.dof / 2, ndtr(-SCORES))[:, None]
            sigma = found.sd * np.sqrt(found.dof / chi_squared)
            mu = found.mean + sigma / math.sqrt(found.n) * SCORES
            logs = (
                results.log_likelihood(mu, sigma, log=self.log)
                - (SCORES**2 + SCORES[:, None] ** 2) / 2
            )
            weights = softmax(logs + self._log_density(mu, sigma) - found._log_density(mu, sigma))
            scaled = weights / sigma**2
            mean, precision = (scaled * mu).sum() / scaled.sum(), scaled.sum()
            dof = _dof_for((weights * np.log(precision * sigma**2)).sum())
            n = 1 / (scaled * (mu - mean) ** 2).sum()
            found = replace(self, mean=float(mean), sd=float(precision**-0.5), n=float(n), dof=dof)

        def quantile(p: float) -> float:
            ends = found.mean - 1e3 * found.sd, found.mean + 1e3 * found.sd
            return float(
                scipy.optimize.brentq(lambda x: (weights * ndtr((x - mu) / sigma)).sum() - p, *ends)
            )

        low, high = quantile(0.025), quantile(0.975)
        spread = stdtrit(found.dof, 0.975) * math.sqrt(1 + 1 / found.n)
        return replace(found, mean=(low + high) / 2, sd=float((high - low) / 2 / spread))

    def _log_density(self, mu: Array, sigma: Array) -> Array:
        squares = self.dof * self.sd**2 + self.n * (mu - self.mean) ** 2
        return np.asarray(-(self.dof + 2) * np.log(sigma) - squares / (2 * sigma**2))

    def _after(self, tests: Summary, shift: bool) -> "NormalGamma":
        n, dof = self.n + tests.n, self.dof + tests.n
        squares = self.dof * self.sd**2 + (tests.n - 1) * tests.sd**2
        if shift:
            squares += self.n * tests.n / n * (tests.mean - self.mean) ** 2
        mean = (self.n * self.mean + tests.n * tests.mean) / n
        return replace(self, mean=mean, sd=math.sqrt(squares / dof), n=n, dof=dof)

    @property
    def expected_sd(self) -> float:
        """Return the mean of the unknown standard deviation sigma, which exceeds `sd`."""
        if self.dof <= 1:
            return math.inf
        return float(self.sd * math.sqrt(self.dof / 2) / poch((self.dof - 1) / 2, 0.5))

    @property
    def sd_of_mean(self) -> float:
        """Return the standard deviation of the mean mu; infinite up to two degrees of freedom."""
        return math.sqrt(self._expected_variance() / self.n)

    @property
    def sd_of_sd(self) -> float:
        """Return the standard deviation of sigma; infinite up to two degrees of freedom."""
        if self.dof <= 2:
            return math.inf
        return math.sqrt(max(self._expected_variance() - self.expected_sd**2, 0.0))

    @property
    def predictive_sd(self) -> float:
        """Return the standard deviation of the next result, or with `log` of its logarithm."""
        return math.sqrt(self._expected_variance() * (1 + 1 / self.n))

    def moment_matched(self) -> Marginal:
        """Return the normal or lognormal with the predictive mean and standard deviation."""
        if self.dof <= 2:
            raise InputError(
                "the next result has no finite variance; test more, or use predictive()"
            )
        return self._marginal(self.mean, self.predictive_sd)

    def marginal(self) -> Marginal:
        """Return the variable's distribution if `mean` and `sd` were its true parameters."""
        return self._marginal(self.mean, self.sd)

    def predictive(self) -> Marginal:
        """Return the distribution of the next result, with the parameters' uncertainty in it."""
        scale = self.sd * math.sqrt(1 + 1 / self.n)
        return StudentT(location=self.mean, scale=scale, dof=self.dof, log=self.log)

    def draw(self, rng: np.random.Generator) -> Marginal:
        """Return the variable's distribution for one random pair of parameters."""
        sigma = self.sd * math.sqrt(self.dof / rng.chisquare(self.dof))
        return self._marginal(rng.normal(self.mean, sigma / math.sqrt(self.n)), sigma)

    def parameter_sd(self) -> dict[str, float]:
        """Return the standard deviations of the two parameters, for `uncertain_index`.

        The parameters are uncorrelated.
        """
        if self.dof <= 2:
            raise InputError(
                f"with {self.dof:g} degrees of freedom the parameters have no finite deviation; "
                "it takes more than 2"
            )
        prefix = "log_" if self.log else ""
        return {f"{prefix}mean": self.sd_of_mean, f"{prefix}sd": self.sd_of_sd}

    def parameter_sd_as_printed(self) -> dict[str, float]:
        """Return the parameters' standard deviations by Botte et al., eqs. 19 and 20.

        They serve to reproduce that paper. Eq. 20 is the scatter of the variance, at least twice
        that of the deviation.
        """
        if self.dof <= 4:
            raise InputError(f"eq. 20 needs more than 4 degrees of freedom, not {self.dof:g}")
        sd = self.marginal().sd
        return {"mean": sd / math.sqrt(self.n), "sd": sd * math.sqrt(2 / (self.dof - 4))}

    def rows(self) -> dict[str, str]:
        prefix = "log " if self.log else ""
        values = {f"{prefix}mean": self.mean, f"{prefix}sd": self.sd, "n": self.n, "dof": self.dof}
        return {label: f"{value:.4g}" for label, value in values.items()}

    def _expected_variance(self) -> float:
        return self.sd**2 * self.dof / (self.dof - 2) if self.dof > 2 else math.inf

    def _marginal(self, mean: float, sd: float) -> Marginal:
        if self.log:
            return Lognormal.from_log(log_mean=mean, log_sd=sd)
        return Normal(mean=mean, sd=sd)


def _dof_for(gap: float) -> float:
    """Return the degrees of freedom of the gamma distribution that has this `gap`.

    The gap is by how much the logarithm of its mean exceeds the mean of its logarithm.
    """

    def excess(log_dof: float) -> float:
        return float(log_dof - math.log(2) - digamma(math.exp(log_dof) / 2) - max(gap, 1e-9))

    return math.exp(scipy.optimize.brentq(excess, -5, 25))
