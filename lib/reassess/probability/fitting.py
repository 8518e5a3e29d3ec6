"""Distributions fitted to a sample, and how well they fit."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy  # loads its slow parts only when they are used
from numpy.typing import ArrayLike
from scipy.special import expit, log_ndtr

from reassess.checks import series, unmasked
from reassess.errors import InputError, warn
from reassess.probability.families import Gumbel, Lognormal, Normal, Weibull
from reassess.probability.marginal import Marginal
from reassess.results import Result
from reassess.types import Array

LEAST_SAMPLE, MOST_LOG_SD = 8, 15


@dataclass(frozen=True, repr=False, eq=False)
class Fits(Result):
    """The fits to a sample hold the fitted `marginals` by family, the best first.

    `table` has each one's `aic` above the best, its `anderson_darling` statistic, and the
    `p_value` of that, which allows for the parameters having been fitted.
    """

    marginals: dict[str, Marginal]
    table: pd.DataFrame

    @property
    def best(self) -> Marginal:
        """Return the fitted distribution with the highest likelihood."""
        return next(iter(self.marginals.values()))

    def rows(self) -> dict[str, str]:
        p_values = self.table["p_value"]
        return {name: f"{fit}, p = {p_values[name]:.2g}" for name, fit in self.marginals.items()}


def fit_distributions(sample: ArrayLike) -> Fits:
    """Fit the normal, Gumbel, lognormal and Weibull families; the last two to positive values.

    A good fit says little about probabilities far below one over the sample's size.
    """
    x = np.sort(series("the sample", unmasked(sample)))
    if x.size < LEAST_SAMPLE or x.std() <= 1e-9 * np.abs(x).max():
        raise InputError(f"a fit needs at least {LEAST_SAMPLE} values that are not all equal")
    marginals, rows, spread = dict(_candidates(x)), {}, _unrounded(x)
    for name, fit in marginals.items():
        u = fit.to_standard(spread)
        weights = np.arange(1, 2 * x.size, 2)
        statistic = float(-x.size - np.mean(weights * (log_ndtr(u) + log_ndtr(-u[::-1]))))
        rows[name] = -2 * fit.logpdf(x).sum(), statistic, _p_value(statistic, x.size, name)
    table = pd.DataFrame(rows.values(), list(rows), ["aic", "anderson_darling", "p_value"])
    table = table.assign(aic=table["aic"] - table["aic"].min()).sort_values("aic")
    return Fits({name: marginals[name] for name in table.index}, table)


def _candidates(x: Array) -> Iterator[tuple[str, Marginal]]:
    yield "normal", Normal(mean=x.mean(), sd=x.std(ddof=1))
    location, scale = scipy.stats.gumbel_r.fit(x)
    yield "gumbel", Gumbel(mean=location + np.euler_gamma * scale, sd=scale * math.pi / 6**0.5)
    if x[0] > 0 and (logs := np.log(x)).std() > 1e-8:
        if logs.std() > MOST_LOG_SD:
            warn("the values span too many powers of ten, so no lognormal or Weibull is tried")
            return
        yield "lognormal", Lognormal.from_log(log_mean=logs.mean(), log_sd=logs.std(ddof=1))
        location, scale = scipy.stats.gumbel_r.fit(
            -logs
        )  # a Weibull's logarithm is a Gumbel of minima
        first, second = math.gamma(1 + scale), math.gamma(1 + 2 * scale)
        if 1e-8 <= (squared_cov := second / first**2 - 1) <= 1e4:
            yield "weibull", Weibull(mean=math.exp(-location) * first, cov=math.sqrt(squared_cov))
        elif squared_cov > 1:
            warn("a Weibull with this much scatter is out of reach, and is left out")


def _unrounded(x: Array) -> Array:
    """Return a sorted sample with its ties spread over the step that they were rounded to."""
    values, starts, counts = np.unique(x, return_index=True, return_counts=True)
    step = np.diff(values).min()
    if step > x.std():
        warn(
            "the values are rounded by more than their deviation; with such ties no fit means much"
        )
    ranks = np.arange(x.size) - np.repeat(starts, counts)
    step = min(step, x[0]) if x[0] > 0 else step
    return np.asarray(x + step * ((ranks + 0.5) / np.repeat(counts, counts) - 0.5))


def _p_value(statistic: float, n: int, family: str) -> float:
    """Return the p-value of an Anderson-Darling statistic.

    It comes from logistic fits to Stephens's tables, as in MIL-HDBK-17. They are best from 0.01 to
    0.25.
    """
    if family.endswith("normal"):
        a = statistic * (1 + 4 / n - 25 / n**2)
        return float(expit(0.48 - 0.78 * math.log(a) - 4.58 * a))
    a = statistic * (1 + 0.2 / math.sqrt(n))
    return float(expit(0.10 - 1.24 * math.log(a) - 4.48 * a))
