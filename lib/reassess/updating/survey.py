"""What readings add to cores, when the cores calibrate them."""

import numpy as np
import scipy  # loads its slow parts only when they are used
from scipy.special import ndtr, softmax

from reassess.probability.marginal import Marginal, standard_from_tails
from reassess.probability.tabulated import Tabulated
from reassess.types import Array
from reassess.updating.normal_gamma import NormalGamma

#: The standard normal scores at which the strength's deviation, and the line, are integrated.
DEVIATIONS, LINE = np.linspace(-7, 7, 141), np.linspace(-6, 6, 41)
NEGLIGIBLE = 1e-13


def predictive_with_readings(
    belief: NormalGamma, cores: Array, paired: Array, others: Array
) -> Marginal:
    """Return the strength's predictive distribution, given cores and readings.

    `belief` holds the cores, and `others` the readings that have no core. With y the strength or
    its logarithm, ln reading = c + slope y + a normal error of deviation tau. The `paired` readings
    give the posterior of the line, with Jeffreys' prior. All other readings share that line, so its
    error stays however many they are. The intercept and the strength's mean are integrated exactly,
    and the rest on a grid.
    """
    y, x, rest = np.log(cores) if belief.log else cores, np.log(paired), np.log(others)
    spread = np.sum((y - y.mean()) ** 2)
    fitted = (y - y.mean()) @ x / spread
    residual = max(np.sum((x - x.mean() - fitted * (y - y.mean())) ** 2), 1e-6 * x.size * x.var())
    a, b, c = (axis.ravel() for axis in np.meshgrid(DEVIATIONS, LINE, LINE))
    sigma2 = belief.dof * belief.sd**2 / _chi_squared(a, belief.dof)
    tau2 = residual / _chi_squared(b, y.size - 2)
    slope = fitted + c * np.sqrt(tau2 / spread)

    each, of_mean = slope**2 * sigma2 + tau2, sigma2 / belief.n
    variance = slope**2 * of_mean + tau2 / y.size + each / rest.size
    miss = rest.mean() - x.mean() - slope * (belief.mean - y.mean())
    deviance = a**2 + b**2 + c**2 + np.log(variance) + miss**2 / variance
    deviance += (rest.size - 1) * np.log(each) + rest.size * rest.var() / each
    weights, gain = softmax(-deviance / 2), slope * of_mean / variance
    kept = weights > NEGLIGIBLE
    means, sds = belief.mean + gain * miss, np.sqrt(sigma2 + of_mean * (1 - gain * slope))
    values, scores = _mixture_table(weights[kept], means[kept], sds[kept])
    return Tabulated(np.exp(values) if belief.log else values, scores)


def _chi_squared(scores: Array, dof: float) -> Array:
    levels, back = np.unique(scores, return_inverse=True)
    return np.asarray(scipy.stats.chi2.ppf(ndtr(levels), dof)[back])


def _mixture_table(weights: Array, means: Array, sds: Array) -> tuple[Array, Array]:
    """Return values of a mixture of normals, closer together in its middle, and their scores."""
    # Normals that are nearly alike are merged, since there are tens of thousands.
    keys = np.rint(40 * means / (weights @ sds)) + 1j * np.rint(40 * np.log(sds))
    classes = np.unique(keys, return_inverse=True)[1]
    merged = np.bincount(classes, weights)
    means, sds = (np.bincount(classes, weights * x) / merged for x in (means, sds))
    weights = np.asarray(merged, dtype=float)
    values = weights @ means + weights @ sds * np.sinh(np.linspace(-3.7, 3.7, 241))
    reduced = ((value - means) / sds for value in values)
    tails = np.array([(weights @ ndtr(z), weights @ ndtr(-z)) for z in reduced])
    known = tails.min(axis=1) > NEGLIGIBLE
    return values[known], standard_from_tails(*tails[known].T)
