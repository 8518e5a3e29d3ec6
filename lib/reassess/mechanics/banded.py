"""Symmetric banded equations inside compiled loops. Only the upper half is read."""

from reassess.runs.compiled import compiled
from reassess.types import Array


@compiled
def clear(matrix: Array, size: int, band: int) -> None:
    """Set the band of a matrix to zero."""
    for row in range(size):
        for column in range(row, min(row + band, size)):
            matrix[row, column] = 0.0


@compiled
def eliminate(matrix: Array, size: int, band: int) -> bool:
    """Factorise the matrix in place as L D Lᵀ, and return whether it is positive definite."""
    definite = True
    for pivot in range(size):
        definite &= matrix[pivot, pivot] > 0
        end = min(pivot + band, size)
        for row in range(pivot + 1, end):
            factor = matrix[pivot, row] / matrix[pivot, pivot]
            if factor:
                for column in range(row, end):
                    matrix[row, column] -= factor * matrix[pivot, column]
    return definite


@compiled
def solve(matrix: Array, size: int, band: int, vector: Array) -> None:
    """Replace a right-hand side by the solution, after `eliminate`."""
    for pivot in range(size):
        factor = vector[pivot] / matrix[pivot, pivot]
        for row in range(pivot + 1, min(pivot + band, size)):
            vector[row] -= factor * matrix[pivot, row]
    for row in range(size - 1, -1, -1):
        for column in range(row + 1, min(row + band, size)):
            vector[row] -= matrix[row, column] * vector[column]
        vector[row] /= matrix[row, row]
