"""The descent to a design point on a smooth limit state."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np

from reassess.errors import ContractError, ConvergenceError, ModelError
from reassess.types import Array

#: The limit state at points of standard space, one in each column; NaN where it is undefined.
LimitState: TypeAlias = Callable[[Array], Array]

FARTHEST = 37.0  # beyond this many standard deviations a probability underflows
LEAST_CURVATURE = 0.05  # along a flatter ridge, steps are as long as for this one


class Point(NamedTuple):
    """A point of standard space carries the margin and its gradient there.

    On a kink, the `gradient` gives only the direction from the origin.
    """

    u: Array
    margin: float
    gradient: Array
    on_kink: bool = False

    @property
    def radius(self) -> float:
        """Return the point's distance from the origin."""
        return length(self.u)

    @property
    def normal(self) -> Array:
        """Return the unit vector along which the margin falls."""
        return self.gradient / -length(self.gradient)


class Search(NamedTuple):
    """A search descends to a design point by sequential quadratic programming.

    Its first step is that of Hasofer and Lind.
    """

    limit_state: LimitState
    step: float
    tolerance: float
    max_iterations: int

    def at(self, u: Array) -> Point:
        """Return the margin and its gradient by central differences, in one call of the model."""
        return self.point(
            u, where_defined(self.limit_state, u[:, None] + self.step * stencil(len(u)))
        )

    def point(self, u: Array, margins: Array) -> Point:
        """Return the margin and its gradient at `u`, from the margins on the stencil about it."""
        gradient = (margins[1 : len(u) + 1] - margins[len(u) + 1 :]) / (2 * self.step)
        return Point(u, float(margins[0]), gradient)

    def descend(self, point: Point) -> Point:
        """Return the design point downhill of a point. It need not be the nearest of all."""
        inverse_hessian = np.eye(len(point.u))
        for _ in range(self.max_iterations):
            u, margin, gradient, _ = point
            if not 0 < (slope := length(gradient)) < math.inf:
                raise ConvergenceError("the limit state is flat or undefined at a trial point")
            # Beta errs by the distance to the surface, but only by the square of the offset.
            if abs(margin) < self.tolerance * slope:
                sideways = length(u - u.dot(gradient) / slope**2 * gradient)
                if sideways**2 < self.tolerance / 100:
                    return point
            scaled = inverse_hessian.dot(gradient)
            multiplier = float((margin - scaled.dot(u)) / scaled.dot(gradient))
            direction = -multiplier * scaled - inverse_hessian.dot(u)
            point = self._line_search(point, direction, 2 * abs(multiplier) + 0.1 / slope)
            moved = point.u - u
            change = moved + multiplier * (point.gradient - gradient)
            inverse_hessian = _bfgs(inverse_hessian, moved, change)
        raise ConvergenceError(f"the search did not settle in {self.max_iterations} iterations")

    def _line_search(self, point: Point, direction: Array, penalty: float) -> Point:
        """Halve the step until it lowers |u|²/2 + penalty |g| (Armijo's rule)."""
        merit = point.radius**2 / 2 + penalty * abs(point.margin)
        descent = float(point.u.dot(direction)) - penalty * abs(point.margin)
        share = 10 / max(length(direction), 10)
        for halvings in range(20):
            u = point.u + share * direction
            if (radius := length(u)) < FARTHEST:
                # The whole step is mostly taken, so its gradient comes in the same call.
                whole = None if halvings else self.at(u)
                margin = whole.margin if whole else where_defined(self.limit_state, u[:, None])[0]
                if radius**2 / 2 + penalty * abs(margin) <= merit + 1e-4 * share * descent:
                    return whole or self.at(u)
            share /= 2
        raise ConvergenceError("no step brings the search nearer to the limit state")


def length(vector: Array) -> float:
    """Return a vector's norm. For a few variables this is several times as quick as NumPy's."""
    return math.sqrt(vector.dot(vector))


def where_defined(
    limit_state: LimitState, u: Array, refusal: type[Exception] = ModelError
) -> Array:
    """Return the margins at trial points, with NaN where the model refuses to go."""
    try:
        return limit_state(u)
    except ContractError:
        raise
    except refusal:
        if u.shape[1] == 1:
            return np.array([np.nan])
        return np.concatenate([where_defined(limit_state, at[:, None], refusal) for at in u.T])


@cache
def stencil(size: int) -> Array:
    """Return the origin, a unit step along each axis, and one back along each."""
    return np.hstack([np.zeros((size, 1)), np.eye(size), -np.eye(size)])


def _bfgs(inverse: Array, moved: Array, change: Array) -> Array:
    """Update the inverse Hessian, with a curvature that is kept positive."""
    squared, curvature = moved.dot(moved), moved.dot(change)
    if not (squared and math.isfinite(curvature)):
        return np.eye(len(moved))
    if curvature < LEAST_CURVATURE * squared:
        change, curvature = LEAST_CURVATURE * moved, LEAST_CURVATURE * squared
    turned, scaled = inverse.dot(change), moved / curvature
    half = scaled[:, None] * ((curvature + change.dot(turned)) / 2 * scaled - turned)
    return np.asarray(inverse + half + half.T)
