"""How the girders share a truck: an articulated deck, whose keys carry shear and no moment.

Each key's shear is a sine series along the span. It makes the edges of the two girders beside it
deflect alike, by their bending and their twist.
A box twists more freely once its torque has cracked it, which the first harmonic takes in.
"""

import math
from typing import NamedTuple

from reassess.mechanics import banded
from reassess.mechanics.laws import Record, Records
from reassess.runs.compiled import compiled
from reassess.types import Array


class Layout(NamedTuple):
    """A deck's layout holds arrays over its girders, sections and harmonics.

    A unit truck alone gives the `moments` by girder and section, and the `torques` by girder and
    harmonic. `shapes` is each harmonic's moment for a unit shear, and `weights` integrate along
    the span. `twists` is an edge's deflection times the torsional stiffness, for a unit torque.
    `torque_arm` turns the first harmonic into the torque at a support, and `sags` turns curvatures
    into the deflection at midspan.
    """

    at: Array
    weights: Array
    sags: Array
    moments: Array
    torques: Array
    shapes: Array
    twists: Array
    half_width: float
    torque_arm: float


class Work(NamedTuple):
    """The work arrays hold the keys' `shears`, and the `moments` and `curvatures` they leave.

    The last two are by girder and section.
    """

    shears: Array
    moments: Array
    curvatures: Array
    torques: Array
    slopes: Array
    matrix: Array
    fixed: Array
    by_load: Array


@compiled
def reach(
    layout: Layout, tables: Records, deck: Record, knot: int, load: float, work: Work
) -> float:
    """Return the load at which the first section reaches a knot of its table, or NaN."""
    size, band = len(work.shears), 2 * len(layout.twists)
    for iteration in range(100):
        _linearise(layout, tables, deck, load, work)
        banded.eliminate(work.matrix, size, band)
        banded.solve(work.matrix, size, band, work.fixed)
        banded.solve(work.matrix, size, band, work.by_load)
        step = math.inf
        for girder in range(len(layout.moments)):
            for i in range(len(layout.at)):
                rate = layout.moments[girder, i] + _from_keys(layout, work.by_load, girder, i)
                if rate > 0:
                    room = tables[i, knot].moment - work.moments[girder, i]
                    step = min(step, (room - _from_keys(layout, work.fixed, girder, i)) / rate)
        # Short steps break the cycles into which Newton's method can fall at a kink.
        share, change, largest = 0.3 if iteration > 8 and iteration % 3 else 1.0, 0.0, 1e-300
        for index in range(size):
            move = work.fixed[index] + step * work.by_load[index]
            work.shears[index] += share * move
            change, largest = max(change, abs(move)), max(largest, abs(work.shears[index]))
        load += share * step
        if not math.isfinite(load):
            break
        if iteration and abs(step) <= 1e-7 * abs(load) and change <= 1e-6 * largest:
            return load
    return math.nan


@compiled
def _from_keys(layout: Layout, shears: Array, girder: int, section: int) -> float:
    """Return the moment that the keys' shears cause in a girder's section.

    A key pushes the girder on its right down, and lifts that on its left.
    """
    harmonics, moment = len(layout.twists), 0.0
    for k in range(harmonics):
        left = shears[(girder - 1) * harmonics + k] if girder else 0.0
        right = shears[girder * harmonics + k] if girder < len(layout.moments) - 1 else 0.0
        moment += (left - right) * layout.shapes[section, k]
    return moment


@compiled
def _linearise(layout: Layout, tables: Records, deck: Record, load: float, work: Work) -> None:
    """Fill in the complementary energy's Hessian, its gradient, and the gradient's rate.

    The gradient and its rate are negated.
    """
    harmonics, keys, size = len(layout.twists), len(layout.moments) - 1, len(work.shears)
    banded.clear(work.matrix, size, 2 * harmonics)
    work.fixed[:], work.by_load[:] = 0.0, 0.0
    for girder in range(keys + 1):
        left, right = (girder - 1) * harmonics, girder * harmonics
        for i in range(len(layout.at)):
            moment = load * layout.moments[girder, i] + _from_keys(layout, work.shears, girder, i)
            curvature, slope = _curvature(tables[i], moment)
            work.moments[girder, i], work.curvatures[girder, i] = moment, curvature
            for k in range(harmonics):
                unit = layout.weights[i] * layout.shapes[i, k]
                rate = unit * slope * layout.moments[girder, i]
                _load(work, left + k, right + k, unit * curvature, rate, -1.0)
            work.slopes[i] = layout.weights[i] * slope
        for k in range(harmonics):
            for m in range(harmonics):
                value = 0.0
                for i in range(len(layout.at)):
                    value += work.slopes[i] * layout.shapes[i, k] * layout.shapes[i, m]
                _couple(work, left, right, k, m, value, -1.0)
            torque = load * layout.torques[girder, k]
            for key in (left + k, right + k):
                torque -= layout.half_width * work.shears[key] if 0 <= key < size else 0.0
            twist, slope = torque / deck.torsion, 1 / deck.torsion
            if k == 0:
                work.torques[girder] = torque * layout.torque_arm
                beyond = abs(torque) - deck.cracking_torque / layout.torque_arm
                if beyond > 0:
                    twist += math.copysign(beyond, torque) * (1 / deck.cracked_torsion - slope)
                    slope = 1 / deck.cracked_torsion
            unit = -layout.twists[k]
            _load(
                work,
                left + k,
                right + k,
                unit * twist,
                unit * slope * layout.torques[girder, k],
                1.0,
            )
            _couple(work, left, right, k, k, -unit * slope * layout.half_width, 1.0)


@compiled
def _load(work: Work, left: int, right: int, gap: float, rate: float, sign: float) -> None:
    if left >= 0:
        work.fixed[left] -= gap
        work.by_load[left] -= rate
    if right < len(work.shears):
        work.fixed[right] -= sign * gap
        work.by_load[right] -= sign * rate


@compiled
def _couple(work: Work, left: int, right: int, k: int, m: int, value: float, sign: float) -> None:
    if left >= 0:
        work.matrix[left + k, left + m] += value
    if right < len(work.shears):
        work.matrix[right + k, right + m] += value
        if left >= 0:
            work.matrix[left + k, right + m] += sign * value


@compiled
def _curvature(knots: Records, moment: float) -> tuple[float, float]:
    """Return the curvature under a moment, and its slope.

    The outer pieces of the table go on for ever.
    """
    index = 1
    while index < len(knots) - 1 and (knots[index].moment < moment or knots[index].moment == 0):
        index += 1
    before, after = knots[index - 1], knots[index]
    slope = (after.curvature - before.curvature) / (after.moment - before.moment)
    return before.curvature + slope * (moment - before.moment), slope
