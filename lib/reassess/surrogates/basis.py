"""Orthonormal polynomials: Legendre's for a uniform variable, and Hermite's for any other."""

from collections import defaultdict
from functools import cache
from itertools import combinations, combinations_with_replacement, product
from math import comb, prod

import numpy as np
from numpy.polynomial import hermite_e, legendre
from numpy.typing import NDArray

from reassess.types import Array

MOST_TERMS = 3000


def polynomials(x: Array, degree: int, uniform: bool) -> list[Array]:
    """Return the orthonormal polynomials of degree 0 to `degree` at `x`.

    They are those of a standard normal variable, or of a uniform one with the variance 1.
    """
    n = np.arange(degree + 1.0)
    steps = n * np.sqrt(3 / np.abs(4 * n**2 - 1)) if uniform else np.sqrt(n)
    values = [np.ones_like(x), x]
    for i in range(1, degree):
        values.append((x * values[i] - steps[i] * values[i - 1]) / steps[i + 1])
    return values[: degree + 1]


@cache
def candidates(size: int, degree: int) -> NDArray[np.int64]:
    """Return a row of degrees for each candidate term, the constant first.

    Where there would be too many, fewer variables may meet in a term.
    """

    def terms(meeting: int) -> int:
        return sum(comb(size, k) * comb(degree, k) for k in range(meeting + 1))

    meeting = max([1, *(k for k in range(1, min(size, degree) + 1) if terms(k) <= MOST_TERMS)])
    rows = [np.zeros(size, dtype=np.int64)]
    for k in range(1, meeting + 1):
        powers = [p for p in product(range(1, degree - k + 2), repeat=k) if sum(p) <= degree]
        for chosen, power in product(combinations(range(size), k), powers):
            rows.append(np.zeros(size, dtype=np.int64))
            rows[-1][list(chosen)] = power
    return np.array(sorted(rows, key=sum))


def squared(
    degrees: NDArray[np.int64], coefficients: Array, uniform: list[bool]
) -> dict[tuple[int, ...], float]:
    """Return the coefficients of an expansion's square, in the same polynomials."""
    found: dict[tuple[int, ...], float] = defaultdict(float)
    for a, b in combinations_with_replacement(range(len(degrees)), 2):
        weight = coefficients[a] * coefficients[b] * (1 if a == b else 2)
        for terms in product(*map(_product, degrees[a].tolist(), degrees[b].tolist(), uniform)):
            found[tuple(k for k, _ in terms)] += weight * prod(share for _, share in terms)
    return found


@cache
def _product(i: int, j: int, uniform: bool) -> list[tuple[int, float]]:
    """Return the product of two polynomials as a sum of others, exactly, by Gauss's rule."""
    x, weights = (legendre.leggauss if uniform else hermite_e.hermegauss)(i + j + 1)
    values = polynomials(x * np.sqrt(3) if uniform else x, i + j, uniform)
    both = weights / weights.sum() * values[i] * values[j]
    return [(k, float(both @ values[k])) for k in range(abs(i - j), i + j + 1, 2)]
