"""Symmetric banded equations inside compiled loops. Only the upper half is read."""

from reassess.runs.compiled import compiled, unsigned
from reassess.types import Array


@compiled
def clear(matrix: Array, size: int, band: int) -> None:
    """Set the band of a matrix to zero."""
    for row in range(unsigned(size)):
        for column in range(row, _end(row, size, band)):
            matrix[row, column] = 0.0


@compiled
def eliminate(matrix: Array, size: int, band: int) -> bool:
    """Factorise the matrix in place as L D Lᵀ, and return whether it is positive definite.

    The diagonal then holds the inverse of D, and the band above it Lᵀ.
    """
    definite = True
    for pivot in range(unsigned(size)):
        definite &= matrix[pivot, pivot] > 0
        inverse, end = 1 / matrix[pivot, pivot], _end(pivot, size, band)
        matrix[pivot, pivot] = inverse
        for row in range(pivot + unsigned(1), end):
            factor = matrix[pivot, row] * inverse
            if factor:
                for column in range(row, end):
                    matrix[row, column] -= factor * matrix[pivot, column]
                matrix[pivot, row] = factor
    return definite


@compiled
def solve(matrix: Array, size: int, band: int, vector: Array) -> None:
    """Replace a right-hand side by the solution, after `eliminate`."""
    for pivot in range(unsigned(size)):
        known = vector[pivot]
        for row in range(pivot + unsigned(1), _end(pivot, size, band)):
            vector[row] -= known * matrix[pivot, row]
    for index in range(size - 1, -1, -1):
        row = unsigned(index)
        found = vector[row] * matrix[row, row]
        # The nearest unknown was found last, so it is needed last.
        for column in range(min(index + band, size) - 1, index, -1):
            found -= matrix[row, unsigned(column)] * vector[unsigned(column)]
        vector[row] = found


@compiled
def _end(row: int, size: int, band: int) -> int:
    return min(row + unsigned(band), unsigned(size))  # type: ignore[no-any-return]
