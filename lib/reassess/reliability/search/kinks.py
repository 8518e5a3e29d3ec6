"""A design point where the descent fails: on a kink, past a pole, or beside another mode's scale.

The limit state is found by its sign alone, and hemmed in by tangent planes from either side
(Veinott's supporting hyperplanes, within a trust region). The origin must be safe.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from reassess.errors import ConvergenceError
from reassess.reliability.search.descent import (
    FARTHEST,
    Point,
    Search,
    length,
    stencil,
    where_defined,
)
from reassess.types import Array

SECTIONS, NARROWINGS = 8, 9
FIRST_REACH, LAST_REACH = 2.0, 0.02


class Plane(NamedTuple):
    """A plane `touches` the limit state at a point, from which failure lies along its `normal`."""

    normal: Array
    touches: Array

    def depth(self, u: Array) -> float:
        """Return how far a point lies on the plane's failing side."""
        return float(self.normal @ (u - self.touches))

    def holds_near(self, failed: Array, reach: float) -> bool:
        """Return whether the plane stands for the limit state within `reach` of a failed point."""
        return self.depth(failed) > -reach / 100 and length(self.touches - failed) < 4 * reach


def nearest_by_planes(search: Search, inside: Array) -> Point:
    """Return the design point near a point `inside` the region of failure."""
    origin, tolerance = np.zeros(len(inside)), max(search.tolerance, 1e-6)
    best = _crossing(search, origin, inside)
    planes, reach, is_final = _tangents(search, best, inside), FIRST_REACH, False
    for _ in range(2 * search.max_iterations):
        planes = [plane for plane in planes if plane.holds_near(best, reach)]
        if not planes:
            raise ConvergenceError("the limit state is rough, or jumps, where it is crossed")
        aim, holding = nearest_beyond(planes)
        if length(best) - length(aim) < tolerance:
            if is_final:
                on_kink = np.min(holding @ holding.T, initial=1) < 0.99
                return Point(best, 0.0, -best, bool(on_kink))
            reach, is_final = min(reach, LAST_REACH), True  # distant planes may have hemmed it in
            continue
        share = min(reach / length(aim - best), 1.0)
        aim = best + share * (aim - best)
        deeper = best * (1 + reach / length(best))
        fails = where_defined(search.limit_state, np.column_stack([aim, deeper])) <= 0
        inside = deeper if fails[1] else inside
        if fails[0]:
            found, towards = _crossing(search, origin, aim), aim
        else:
            found, towards = _crossing(search, aim, inside), inside - aim
        fresh = _tangents(search, found, towards)
        if length(found) < length(best):
            best = found
            if share < 1 and length(found - aim) < reach / 4:
                reach, is_final = min(2 * reach, FIRST_REACH), False
        elif not any(it.holds_near(best, reach) and it.depth(aim) < 0 for it in fresh):
            reach /= 2  # nothing was learnt at this distance
        planes += fresh
    raise ConvergenceError("the planes did not close in on one point")


def some_failure(search: Search, point: Point) -> Array:
    """Return a point that fails, sought somewhat past the planes of all safe points on the way."""
    planes = []
    for _ in range(search.max_iterations // 3):
        if not 0 < (slope := length(point.gradient)) < np.inf:
            break
        planes.append(Plane(point.normal, point.u + (point.margin / slope + 0.2) * point.normal))
        if length(u := nearest_beyond(planes)[0]) > FARTHEST:
            break
        if (point := search.at(u)).margin < 0:
            return u
    raise ConvergenceError("no point was found that fails")


def nearest_beyond(planes: list[Plane]) -> tuple[Array, Array]:
    """Return the nearest point on the failing side of all planes.

    The second value holds the normals of the planes that it lies on. This is Lawson and Hanson's
    least distance problem.
    """
    system = np.array([[*plane.normal, plane.normal @ plane.touches] for plane in planes]).T
    aim = np.eye(len(system))[-1]
    weights = nnls(system, aim, maxiter=100 * len(planes))[0]
    residual = system @ weights - aim
    if residual[-1] > -1e-9:
        raise ConvergenceError("the regions of failure have no point in common")
    return -residual[:-1] / residual[-1], system[:-1, weights > 1e-3 * weights.max()].T


def _crossing(search: Search, safe: Array, failed: Array) -> Array:
    """Return the first point that fails on the way from a safe point to a failed one."""
    shares = np.linspace(0, 1, SECTIONS + 1)
    for _ in range(NARROWINGS):
        points = safe[:, None] + (failed - safe)[:, None] * shares
        fails = where_defined(search.limit_state, points[:, 1:-1]) <= 0
        first = int(np.append(fails, True).argmax())
        safe, failed = points[:, first], points[:, first + 1]
    return failed


def _tangents(search: Search, at: Array, across: Array) -> list[Plane]:
    """Return tangent planes from just off the limit state, on either side.

    A side counts only where the model is smooth and leads to the limit state.
    """
    size, planes, step = len(at), list[Plane](), search.step
    for offset in (10 * step, -10 * step, 100 * step, -100 * step):
        if planes and offset == 100 * step:
            break
        shift = offset * across / length(across)
        margins = where_defined(search.limit_state, (at + shift)[:, None] + step * stencil(size))
        ahead, behind = margins[1 : size + 1] - margins[0], margins[0] - margins[size + 1 :]
        gradient = (ahead + behind) / (2 * step)
        slope = length(gradient)
        is_smooth = length(ahead - behind) < 0.02 * step * slope
        if is_smooth and abs(margins[0] - gradient @ shift) < 0.05 * abs(offset) * slope:
            planes.append(Plane(-gradient / slope, at))
    return planes
