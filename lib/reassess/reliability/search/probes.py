"""All design points that matter: the first, and those to which probes about it lead.

The origin must be safe.
"""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial

import numpy as np

from reassess.errors import ConvergenceError
from reassess.reliability.search.descent import (
    FARTHEST,
    Point,
    Search,
    length,
    stencil,
    where_defined,
)
from reassess.reliability.search.kinks import nearest_by_planes, some_failure
from reassess.types import Array

OTHER_STARTS, HOPS, MOST_FRUITLESS = 4, 3, 3
#: In degrees from the design point: of the probes just nearer than it, and one deviation further.
INNER_ANGLES, OUTER_ANGLES = (20, 50), (50, 90, 130)
RADII = (1.0, 2.0, 3.0, 4.0, 6.0, 9.0, 15.0, FARTHEST)
ALIKE = 0.95  # the cosine above which two directions are one way to fail
MATTERS = 1.5  # a design point may lie this much further out than the nearest


def design_points(search: Search, origin: Point) -> list[Point]:
    """Return the design points, the nearest first, or raise `ConvergenceError` if there is none."""
    reasons = []
    for way in _ways(search, origin):
        try:
            return _with_others(search, way())
        except ConvergenceError as error:
            reasons.append(str(error))
    raise ConvergenceError(
        f"FORM found no design point in {len(reasons)} tries: {reasons[0]}. The structure may be "
        "unable to fail, or its result may be rounded or noisy; raise the step, or try a simulation"
    )


def rings(u: Array) -> Array:
    """Return rings of points just nearer to the origin than `u`.

    One that fails shows a saddle point, or a nearer mode.
    """
    radius = length(u)
    return _around(
        u / radius, [_polar(0.999 * radius, angle) for angle in (*INNER_ANGLES, 90, 180)]
    )


def _ways(search: Search, origin: Point) -> Iterator[Callable[[], Point]]:
    yield partial(search.descend, origin)
    lines = _directions(len(origin.u))
    if 0 < origin.gradient @ origin.gradient < np.inf:
        lines = np.column_stack([origin.normal, lines])
    for radius in RADII:
        if (failing := np.flatnonzero(_scouted(search, radius * lines) <= 0)).size:
            yield partial(_settled, search, radius * lines[:, failing[0]])
            break
    yield lambda: _settled(search, some_failure(search, origin))
    for u in np.random.default_rng(0).standard_normal((OTHER_STARTS, len(origin.u))):
        yield partial(search.descend, search.at(u))


def _settled(search: Search, inside: Array, within: float = 0.0) -> Point:
    """Return the design point from a point that fails, with a cosine to it of `within` at least."""
    with suppress(ConvergenceError):
        point = search.descend(search.at(inside))
        reach = length(inside)
        if point.radius <= reach and point.normal @ inside > within * reach:
            return point
    return nearest_by_planes(search, inside)


def _with_others(search: Search, nearest: Point) -> list[Point]:
    """Probe about the nearest point, and again for as long as that finds a nearer one."""
    points = [nearest]
    for _ in range(20):
        if nearest.radius < 0.1:
            return points
        probes = _probes(nearest.u)
        failing = probes[:, _scouted(search, probes) < 0]
        if (is_nearer := (failing**2).sum(axis=0) < nearest.u @ nearest.u).any():
            nearer = _settled(search, failing[:, is_nearer.argmax()])
            points = [nearer, *(it for it in points if it.normal @ nearer.normal < ALIKE)]
        else:
            _follow(search, _leads(search, failing, nearest), points)
        points.sort(key=lambda point: point.radius)
        if points[0] is nearest:
            return [point for point in points if point.radius < nearest.radius + MATTERS]
        nearest = points[0]
    raise ConvergenceError("the limit state comes nearer to the origin than the point found")


def _probes(u: Array) -> Array:
    """Return points nearer than `u`, and further ones that its own plane takes for safe."""
    beta = length(u)
    reach = min(2 * beta + 1, beta + 4)
    inner = [_polar(0.999 * beta, angle) for angle in (*INNER_ANGLES, 180)]
    outer = [_polar(beta + 1, angle) for angle in OUTER_ANGLES]
    outer = [place for place in outer if place[0] < 0.9 * beta] + [(beta / 2, reach), (-reach, 0)]
    return _around(u / beta, inner + outer)


def _follow(search: Search, leads: list[tuple[Array, bool]], points: list[Point]) -> None:
    """Add the design points that the leads end at, until a few have ended at none that is new."""
    fruitless = 0
    for start, is_steady in leads:
        if fruitless < MOST_FRUITLESS and _is_new(start / length(start), points):
            fruitless += 1
            with suppress(ConvergenceError):
                found = (
                    _settled(search, start, ALIKE)
                    if is_steady
                    else search.descend(search.at(start))
                )
                if _is_new(found.normal, points):
                    points.append(found)
                    fruitless -= 1


def _leads(search: Search, starts: Array, nearest: Point) -> list[tuple[Array, bool]]:
    """Return points that lead to another way to fail.

    Each comes with whether it lies just past its design point. All starts take a few steps of
    Hasofer and Lind together, which mostly lead back to `nearest`.
    """
    size, steps = len(starts), stencil(len(starts))[:, None, : len(starts) + 1] * search.step
    turned = np.zeros(starts.shape[1])
    for _ in range(HOPS):
        if not starts.size:
            return []
        trials = (starts[:, :, None] + steps).reshape(size, -1)
        margins = _scouted(search, trials).reshape(-1, size + 1).T
        falls = (margins[0] - margins[1:]) / search.step
        slopes = np.sqrt((falls**2).sum(axis=0))
        normals = falls / slopes
        along = (normals * starts).sum(axis=0)
        turned, distances = along / np.sqrt((starts**2).sum(axis=0)), along + margins[0] / slopes
        kept = (nearest.normal @ normals < ALIKE) & (np.abs(distances) < FARTHEST)
        # They stay on the failing side, where the mode that fails is the one that shows.
        starts, turned = (normals * (np.abs(distances) + 0.1))[:, kept], turned[kept]
    if not starts.size:
        return []
    leads = [
        (start, bool(is_steady and margin <= 0))
        for start, is_steady, margin in zip(
            starts.T, turned > 0.999, _scouted(search, starts), strict=True
        )
        if start @ start < (nearest.radius + 2 * MATTERS) ** 2
    ]
    return sorted(leads, key=lambda lead: (not lead[1], lead[0] @ lead[0]))


def _is_new(direction: Array, points: list[Point]) -> bool:
    return all(point.normal @ direction < ALIKE for point in points)


def _scouted(search: Search, u: Array) -> Array:
    """Return the margins at places that no result rests on, where a model may raise or warn."""
    with warnings.catch_warnings(action="ignore"):
        return where_defined(search.limit_state, u, Exception)


def _polar(radius: float, degrees: float) -> tuple[float, float]:
    angle = math.radians(degrees)
    return radius * math.cos(angle), round(radius * math.sin(angle), 12)


def _around(axis: Array, places: list[tuple[float, float]]) -> Array:
    """Return a ring about a unit `axis` for each place: a distance along it and one across."""
    lines, column = _directions(len(axis)), axis[:, None]
    across = lines - column * (axis @ lines)
    lengths = np.sqrt((across**2).sum(axis=0))
    across = across[:, lengths > 1e-6] / lengths[lengths > 1e-6]
    along, off = np.array([place for place in places if place[1]]).T[:, :, None]
    circles = (along * column[:, None] + off * across[:, None]).reshape(len(axis), -1)
    return np.hstack([circles, column * [along for along, off in places if not off]])


@cache
def _directions(size: int) -> Array:
    """Return unit vectors both ways along each axis, and along a few oblique lines."""
    oblique = np.random.default_rng(0).standard_normal((size, 4))[:, : size - 1]
    lines = np.hstack([np.eye(size), oblique / np.sqrt((oblique**2).sum(axis=0))])
    return np.hstack([lines, -lines])
