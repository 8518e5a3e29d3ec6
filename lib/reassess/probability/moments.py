"""Distributions that are known only by their first four moments."""

import math
from typing import NamedTuple

import numpy as np
import scipy  # loads its slow parts only when they are used
from numpy.polynomial import HermiteE
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import ndtr

from reassess.checks import finite, positive, probability, series
from reassess.errors import InputError, ModelError
from reassess.types import Array, Value

# A quantile is refused if the negative density beyond it comes to this share of its probability.
NEGATIVE_SHARE = 0.5


class Moments(NamedTuple):
    """The first four moments are the mean, standard deviation, skewness and kurtosis.

    The kurtosis of a normal distribution is 3.
    """

    mean: float
    sd: float
    skewness: float
    kurtosis: float

    @classmethod
    def of(cls, sample: ArrayLike) -> "Moments":
        """Return the first four moments of a large sample."""
        x = series("the sample", sample)
        z = (x - x.mean()) / positive("the sample's sd", x.std())
        return cls(
            float(x.mean()),
            float(x.std()),
            float((z * z * z).mean()),
            float((z * z) @ (z * z) / z.size),
        )


def gram_charlier_pdf(moments: Moments, x: ArrayLike) -> Array:
    """Return the Gram-Charlier density (Novák et al., eq. 2), which may be negative."""
    r = (np.asarray(x) - moments.mean) / moments.sd
    return np.asarray(scipy.stats.norm.pdf(r) * _series(moments, 3)(r) / moments.sd)


def gram_charlier_quantile(moments: Moments, p: float) -> float:
    """Return the quantile of the Gram-Charlier series that has these four moments.

    It raises `ModelError` where the series is no distribution; that of `pearson_quantile` always is
    one.
    """
    if probability("p", p) > 0.5:
        return -gram_charlier_quantile(_mirrored(moments), 1 - p)
    correction = _series(moments, 2) - 1

    def excess(r: Value) -> Array:
        return np.asarray(ndtr(r) - correction(r) * scipy.stats.norm.pdf(r) - p)

    r = np.linspace(-12, 2, 1401)
    below = int(np.flatnonzero(excess(r) < 0)[-1])
    falls = np.minimum(np.diff(excess(r)), 0)
    if below == r.size - 1 or falls[below:1200].any() or -falls[:below].sum() > NEGATIVE_SHARE * p:
        raise ModelError(
            f"with a skewness of {moments.skewness:.2f} and a kurtosis of {moments.kurtosis:.2f}, "
            "the Gram-Charlier density is negative near this quantile; Pearson's system is valid"
        )
    return moments.mean + moments.sd * float(brentq(excess, r[below], r[below + 1]))


def pearson_quantile(moments: Moments, p: float) -> float:
    """Return the quantile of the distribution of Pearson's system that has these four moments."""
    mean, sd, skewness, kurtosis = _possible(moments)
    if probability("p", p) and skewness < 0:
        return -pearson_quantile(_mirrored(moments), 1 - p)
    # The density's logarithm has the slope -(d r + b) / (a + b r + c r²).
    a, b = 4 * kurtosis - 3 * skewness**2, skewness * (kurtosis + 3)
    c, d = 2 * kurtosis - 3 * skewness**2 - 6, 10 * kurtosis - 12 * skewness**2 - 18
    if abs(c) < 1e-6:
        return mean + sd * float(scipy.stats.pearson3.ppf(p, skewness))
    if b * b <= 4 * a * c * (1 + 1e-9):
        r = np.sinh(np.linspace(-8, 8, 40_001))
        log = scipy.integrate.cumulative_trapezoid(
            -(d * r + b) / (a + b * r + c * r * r), r, initial=0
        )
        cdf = scipy.integrate.cumulative_trapezoid(np.exp(log - log.max()), r, initial=0)
        return mean + sd * float(np.interp(p * cdf[-1], cdf, r))
    low, high = np.sort(np.roots([c, b, a]))
    first, second = ((d * root + b) / (c * (high - low)) for root in (low, high))
    if c < 0:
        return mean + sd * float(scipy.stats.beta.ppf(p, 1 + first, 1 - second, low, high - low))
    return mean + sd * float(scipy.stats.betaprime.ppf(p, 1 - second, d / c - 1, high, high - low))


def _series(moments: Moments, first: int) -> HermiteE:
    _, _, skewness, kurtosis = _possible(moments)
    return HermiteE([1, *[0] * (first - 1), skewness / 6, (kurtosis - 3) / 24])


def _mirrored(moments: Moments) -> Moments:
    return moments._replace(mean=-moments.mean, skewness=-moments.skewness)


def _possible(moments: Moments) -> Moments:
    if (
        not math.isfinite(moments.mean)
        or finite("the kurtosis", moments.kurtosis)
        <= 1 + finite("the skewness", moments.skewness) ** 2
    ):
        raise InputError(
            "the mean must be finite, and the kurtosis above 1 plus the skewness squared"
        )
    positive("sd", moments.sd)
    return moments
