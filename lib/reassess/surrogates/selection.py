"""Least-angle selection, by the corrected leave-one-out error (Blatman and Sudret 2011).

It is compiled, since a small fit would otherwise spend its time on calling NumPy.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reassess.runs.compiled import compiled_with_arrays
from reassess.types import Array


class Selection(NamedTuple):
    """A selection holds the columns kept, their coefficients, and their error.

    The error is the corrected leave-one-out error over the response's variance.
    """

    columns: NDArray[np.int64]
    coefficients: Array
    error: float


def select(matrix: Array, response: Array) -> Selection:
    """Return the best least-squares fit along the least-angle path. Column 0 is the constant."""
    terms, response = np.ascontiguousarray(matrix.T), np.ascontiguousarray(response)
    order = np.append(0, least_angle_order(terms[1:], response, len(response) // 2 + 1) + 1)
    coefficients, error = _best_leading(terms[order], response)
    return Selection(order[: coefficients.size], coefficients, error)


@compiled_with_arrays
def least_angle_order(terms: Array, response: Array, most: int) -> NDArray[np.int64]:
    """Return the rows of `terms` in the order in which they join the path (Efron et al. 2004)."""
    columns = _standardised(terms)
    correlations, most = columns @ (response - response.mean()), min(most, len(terms))
    joining, free = int(np.argmax(np.abs(correlations))), np.ones(len(terms), np.bool_)
    level = first = abs(correlations[joining])
    basis, direction = np.zeros((most, len(response))), np.zeros(len(response))
    order, count = np.zeros(most, np.int64), 0
    while count < most and level > 1e-13 * first and free[joining]:
        column, free[joining] = np.sign(correlations[joining]) * columns[joining], False
        _orthogonalise(basis, count, column)
        size = math.sqrt(basis[count] @ basis[count])
        if size > 1e-7:
            # The direction keeps the same angle with every column that has joined.
            basis[count] /= size
            direction += basis[count] * ((1 - column @ direction) / size)
            order[count], count = joining, count + 1
        rates, step = columns @ direction, level
        for index in range(len(terms)):
            for sign in (1.0, -1.0):
                room, closing = level - sign * correlations[index], 1 - sign * rates[index]
                if room < step * closing and closing > 1e-12 and free[index]:
                    step, joining = room / closing, index
        for index in range(len(terms)):
            correlations[index] -= step * rates[index]
        level -= step
    return order[:count]


@compiled_with_arrays
def _best_leading(terms: Array, response: Array) -> tuple[Array, float]:
    """Return the coefficients and the error of the best fit by some leading rows of `terms`.

    Each row is made orthogonal to those before it, which gives every such fit at once.
    """
    most, n = terms.shape
    basis, inverse = np.zeros((most, n)), np.zeros((most, most))  # basis = inverse @ terms
    residuals, leverages, trace = response.copy(), np.zeros(n), 0.0
    coefficients, best, least = np.zeros(most), np.zeros(1), math.inf
    for count in range(most):
        shares = _orthogonalise(basis, count, terms[count])
        size = math.sqrt(basis[count] @ basis[count])
        if size <= 1e-8 * math.sqrt(n):
            break
        basis[count] /= size
        inverse[count, count] = 1 / size
        for row in range(count):
            for column in range(row + 1):
                inverse[count, column] -= shares[row] / size * inverse[row, column]
        projected, squares = basis[count] @ residuals, 0.0
        for run in range(n):
            residuals[run] -= projected * basis[count, run]
            leverages[run] += basis[count, run] ** 2
            squares += (residuals[run] / max(1 - leverages[run], 1e-12)) ** 2
        coefficients += projected * inverse[count]
        trace += inverse[count] @ inverse[count]
        error = squares / max(n - count - 1, 1e-12) * (1 + trace)
        error /= response.var() * n / (n - 1)
        if max(error, 1e-24) < max(least, 1e-24):
            best, least = coefficients[: count + 1].copy(), error
    return best, least


@compiled_with_arrays
def _orthogonalise(basis: Array, count: int, vector: Array) -> Array:
    """Put into row `count` what the rows above it leave of a vector, and return their shares."""
    shares = np.zeros(count)
    for run in range(len(vector)):
        basis[count, run] = vector[run]
    for _ in range(2 if count else 0):  # once more, for what rounding has left
        own = basis[:count] @ basis[count]
        basis[count] -= own @ basis[:count]
        shares += own
    return shares


@compiled_with_arrays
def _standardised(terms: Array) -> Array:
    columns = np.empty_like(terms)
    ones = np.ones(terms.shape[1])
    for row, mean in enumerate(terms @ ones / terms.shape[1]):
        for run in range(terms.shape[1]):
            columns[row, run] = terms[row, run] - mean
        scale = 1 / max(math.sqrt(columns[row] @ columns[row]), 1e-300)
        for run in range(terms.shape[1]):
            columns[row, run] *= scale
    return columns


@compiled_with_arrays
def term_values(tables: Array, degrees: NDArray[np.int64]) -> Array:
    """Return each term's value at each run, from `tables` by variable, degree and run."""
    values = np.ones((len(degrees), tables.shape[2]))
    for row in range(len(degrees)):
        for variable, degree in enumerate(degrees[row]):
            for run in range(tables.shape[2] if degree else 0):
                values[row, run] *= tables[variable, degree, run]
    return values
