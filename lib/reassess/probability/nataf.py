"""The Nataf correction: from the variables' correlation to that of their normal images."""

import math
from collections.abc import Callable, Mapping

import numpy as np
import scipy  # loads its slow parts only when they are used
from scipy.special import ndtr

from reassess.errors import InputError
from reassess.probability.families import Normal
from reassess.probability.marginal import Marginal, normal_quadrature
from reassess.types import Array

# Some SciPy quantile functions turn infinite beyond this many standard deviations.
REACH = 8.0


def normal_correlation(pair: Mapping[str, Marginal], pearson: float) -> float:
    """Return the correlation of two standard normals that gives a `pair` its Pearson one."""
    first, second = pair.values()
    if isinstance(first, Normal) and isinstance(second, Normal):
        return pearson
    both_continuous = first.continuous and second.continuous
    reached = _smooth(first, second) if both_continuous else _stepped(first, second)
    least, most = reached(-1), reached(1)
    if not least < pearson < most:
        raise InputError(
            f"{' and '.join(pair)} cannot have a correlation of {pearson:g}: "
            f"their distributions allow only {least:.3g} to {most:.3g}"
        )
    return float(scipy.optimize.brentq(lambda normal: reached(normal) - pearson, -1, 1, xtol=1e-14))


def _smooth(first: Marginal, second: Marginal) -> Callable[[float], float]:
    """Return the variables' correlation as a function of that of their normal images."""
    u, weights = normal_quadrature(48)

    def scores(marginal: Marginal, points: Array) -> Array:
        # Moments by the same quadrature, so that its error cancels.
        x = marginal.from_standard(np.clip(u, -REACH, REACH))
        mean = weights @ x
        values = marginal.from_standard(np.clip(points, -REACH, REACH))
        return np.asarray((values - mean) / math.sqrt(weights @ (x - mean) ** 2))

    weighted = weights * scores(first, u)

    def reached(normal: float) -> float:
        partner = normal * u[:, None] + math.sqrt(1 - normal**2) * u
        return float(weighted @ scores(second, partner) @ weights)

    return reached


def _stepped(first: Marginal, second: Marginal) -> Callable[[float], float]:
    """Return the correlation as a function of the normal images', where a variable is discrete.

    It is a sum of steps, each of which has a closed form.
    """
    other, stepped = (second, first) if second.continuous else (first, second)
    edges = np.linspace(-REACH, REACH, 4001)
    levels = np.unique(stepped.from_standard(edges))
    steps, rises = stepped.to_standard(levels[:-1]), np.diff(levels)
    if not other.continuous:
        edges = np.union1d(edges, other.to_standard(np.unique(other.from_standard(edges))[:-1]))
    u, weights = (edges[1:] + edges[:-1]) / 2, np.diff(ndtr(edges))
    values = other.from_standard(u)
    weighted = weights * (values - weights @ values) / (other.sd * stepped.sd)

    def reached(normal: float) -> float:
        spread = math.sqrt(max(1 - normal**2, 1e-12))
        return float(weighted @ ndtr((normal * u[:, None] - steps) / spread) @ rises)

    return reached


def cholesky(matrix: Array, names: tuple[str, ...]) -> Array:
    """Return the lower Cholesky factor of a correlation matrix.

    If there is none, the error names the variables at odds.
    """
    if _definite(matrix):
        return np.asarray(np.linalg.cholesky(matrix), dtype=float)
    culprits = list(range(len(names)))
    for index in range(len(names)):
        rest = [other for other in culprits if other != index]
        if not _definite(matrix[np.ix_(rest, rest)]):
            culprits = rest
    raise InputError(
        f"the correlations among {', '.join(names[i] for i in culprits)} contradict each other "
        "(their matrix is not positive definite); weaken one, or add one that is missing"
    )


def _definite(matrix: Array) -> bool:
    return bool(np.linalg.eigvalsh(matrix)[0] > 1e-12)
