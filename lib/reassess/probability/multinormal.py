"""The probability beyond planes in standard normal space, to a relative accuracy in far tails."""

from functools import cache

import numpy as np
import scipy  # loads its slow parts only when they are used
from scipy.special import ndtr, ndtri

from reassess.types import Array

POWER = 12  # there are 2 to this power points of integration


def beyond_all(normals: Array, distances: Array) -> float:
    """Return the probability that `normals @ u` exceeds all `distances`.

    It uses Genz's separation of variables. `normals` has a unit vector in each row.
    """
    order = np.argsort(-distances, kind="stable")  # the rarest first, which then has no error
    normals, distances, size = normals[order], distances[order], len(distances)
    # Planes may be parallel, or outnumber the variables.
    factor = np.linalg.cholesky(normals @ normals.T + 1e-12 * np.eye(size))
    drawn, chances = np.zeros((size, 2**POWER)), np.ones(2**POWER)
    for index, shares in enumerate(_points(size)):
        own = ndtr((factor[index] @ drawn - distances[index]) / factor[index, index])
        drawn[index] = -ndtri(np.maximum(shares * own, 1e-300))
        chances *= own
    return float(chances.mean())


def beyond_any(normals: Array, distances: Array) -> float:
    """Return the probability that `normals @ u` exceeds at least one of the `distances`.

    It sums over each plane in turn, while those before it hold.
    """
    order, total = np.argsort(distances, kind="stable"), 0.0
    for count in range(1, len(order) + 1):
        signs, own = np.append(-np.ones(count - 1), 1), order[:count]
        total += beyond_all(signs[:, None] * normals[own], signs * distances[own])
    return min(total, 1.0)


@cache
def _points(size: int) -> Array:
    return np.asarray(scipy.stats.qmc.Sobol(size, seed=0).random_base2(POWER).T)
