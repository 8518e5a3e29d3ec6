"""How the girders share a load, through keys that carry shear or a slab that carries moment too.

Each joint's shear is a sine series along the span. It makes the edges of the two girders beside it
deflect alike, by their bending and their twist. A slab's moment makes them turn alike as well.
A girder twists, and a slab bends, more freely once it has cracked. The first harmonic has that.
"""

import math
from typing import NamedTuple

from reassess.mechanics import banded
from reassess.mechanics.deck.girder import curvature_at
from reassess.mechanics.laws import Record, Records
from reassess.runs.compiled import compiled, inlined
from reassess.types import Array

#: The share of its stiffness that a slab keeps beyond its cracking moment, which stands for its
#: strength, since its bars are not known; assumed.
CRACKED_SLAB = 0.005


class Layout(NamedTuple):
    """A deck's layout holds arrays over its girders, sections and harmonics.

    A unit truck alone gives the `moments` by girder and section, and the `torques` by girder and
    harmonic. `shapes` is the moment for a unit shear, by harmonic and section, and `weights`
    integrate along the span. `twists` is an edge's deflection times the torsional stiffness, for a
    unit torque. `torque_arm` turns the first harmonic into the torque at a support, and `sags`
    turns curvatures into the deflection at midspan. Each joint has a `block` of unknowns: its
    shear's harmonics, and with a slab then those of its moment over the `half_width`.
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
    block: int


class Work(NamedTuple):
    """The work arrays hold the keys' `shears`, and the `moments` and `curvatures` they leave.

    The last two are by girder and section.
    """

    shears: Array
    moments: Array
    curvatures: Array
    torques: Array
    scratch: Array
    matrix: Array
    fixed: Array
    by_load: Array


@compiled
def reach(
    layout: Layout, tables: Records, deck: Record, knot: int, load: float, work: Work
) -> float:
    """Return the load at which the first section reaches a knot of its table, or NaN."""
    size, band = len(work.shears), 2 * layout.block
    rates, changes = work.scratch[0], work.scratch[1]
    for iteration in range(100):
        _linearise(layout, tables, deck, load, work)
        banded.eliminate(work.matrix, size, band)
        banded.solve(work.matrix, size, band, work.fixed)
        banded.solve(work.matrix, size, band, work.by_load)
        step = math.inf
        for girder in range(len(layout.moments)):
            _fill_moments(layout, 1.0, work.by_load, girder, rates)
            _fill_moments(layout, 0.0, work.fixed, girder, changes)
            for i in range(len(layout.at)):
                if rates[i] > 0:
                    room = tables[i, knot].moment - work.moments[girder, i]
                    step = min(step, (room - changes[i]) / rates[i])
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


@inlined
def _fill_moments(layout: Layout, load: float, shears: Array, girder: int, moments: Array) -> None:
    """Fill in the moments that a load and the keys' shears cause along a girder.

    A key pushes the girder on its right down, and lifts that on its left.
    """
    for i in range(len(moments)):
        moments[i] = load * layout.moments[girder, i]
    for k in range(len(layout.twists)):
        left = shears[(girder - 1) * layout.block + k] if girder else 0.0
        right = shears[girder * layout.block + k] if girder < len(layout.moments) - 1 else 0.0
        for i in range(len(moments)):
            moments[i] += (left - right) * layout.shapes[k, i]


@compiled
def _linearise(layout: Layout, tables: Records, deck: Record, load: float, work: Work) -> None:
    """Fill in the complementary energy's Hessian, its gradient, and the gradient's rate.

    The gradient and its rate are negated.
    """
    harmonics, keys, size = len(layout.twists), len(layout.moments) - 1, len(work.shears)
    banded.clear(work.matrix, size, 2 * layout.block)
    work.fixed[:], work.by_load[:] = 0.0, 0.0
    slopes, shaped = work.scratch[0], work.scratch[1]
    for girder in range(keys + 1):
        left, right = (girder - 1) * layout.block, girder * layout.block
        _fill_moments(layout, load, work.shears, girder, work.moments[girder])
        for i in range(len(layout.at)):
            work.curvatures[girder, i], slope = curvature_at(tables[i], work.moments[girder, i])
            slopes[i] = layout.weights[i] * slope
        for k in range(harmonics):
            gap = rate = 0.0
            for i in range(len(layout.at)):
                shaped[i] = layout.shapes[k, i] * slopes[i]
                gap += layout.shapes[k, i] * layout.weights[i] * work.curvatures[girder, i]
                rate += shaped[i] * layout.moments[girder, i]
            _load(work, left + k, gap, rate)
            _load(work, right + k, -gap, -rate)
            for m in range(k, harmonics):
                value = 0.0
                for i in range(len(layout.at)):
                    value += shaped[i] * layout.shapes[m, i]
                _couple(work, left + k, left + m, value)
                _couple(work, right + k, right + m, value)
                _couple(work, left + k, right + m, -value)
                _couple(work, left + m, right + k, -value * (m > k))
            _twist(layout, deck, girder, k, load, work)
            if layout.block > harmonics and girder < keys:
                _bend_slab(layout, deck, right + k, k, work)


@inlined
def _twist(layout: Layout, deck: Record, girder: int, k: int, load: float, work: Work) -> None:
    """Add one harmonic of a girder's torsion, from the shears and the moments at its two edges."""
    left, right = (girder - 1) * layout.block + k, girder * layout.block + k
    unknowns = left, right, left + len(layout.twists), right + len(layout.twists)
    signs, count = (1.0, 1.0, 1.0, -1.0), 2 * layout.block // len(layout.twists)
    torque = load * layout.torques[girder, k]
    for i in range(count):
        if 0 <= unknowns[i] < len(work.shears):
            torque -= signs[i] * layout.half_width * work.shears[unknowns[i]]
    if k == 0:
        work.torques[girder] = torque * layout.torque_arm
    cracking = deck.cracking_torque / layout.torque_arm if k == 0 else math.inf
    twist, slope = _bilinear(torque, deck.torsion, deck.cracked_torsion, cracking)
    for i in range(count):
        unit = -signs[i] * layout.twists[k]
        _load(work, unknowns[i], unit * twist, unit * slope * layout.torques[girder, k])
        for j in range(count):
            _couple(work, unknowns[i], unknowns[j], -unit * signs[j] * slope * layout.half_width)


@inlined
def _bend_slab(layout: Layout, deck: Record, shear: int, k: int, work: Work) -> None:
    """Add one harmonic of the slab's bending, as two cantilevers that meet at a joint."""
    arm, moment = layout.half_width, shear + len(layout.twists)
    unit = math.pi * layout.torque_arm * arm**3
    _load(work, shear, unit / 3 / deck.slab * work.shears[shear], 0.0)
    _couple(work, shear, shear, unit / 3 / deck.slab)
    cracking = deck.slab_cracking / arm if k == 0 else math.inf
    turn, slope = _bilinear(work.shears[moment], deck.slab, CRACKED_SLAB * deck.slab, cracking)
    _load(work, moment, unit * turn, 0.0)
    _couple(work, moment, moment, unit * slope)


@inlined
def _bilinear(force: float, whole: float, cracked: float, cracking: float) -> tuple[float, float]:
    """Return a deformation and its slope, with one stiffness up to `cracking` and one beyond."""
    if abs(force) <= cracking:
        return force / whole, 1 / whole
    return math.copysign(cracking / whole + (abs(force) - cracking) / cracked, force), 1 / cracked


@inlined
def _load(work: Work, index: int, gap: float, rate: float) -> None:
    if 0 <= index < len(work.shears):
        work.fixed[index] -= gap
        work.by_load[index] -= rate


@inlined
def _couple(work: Work, row: int, column: int, value: float) -> None:
    if 0 <= row <= column < len(work.shears):
        work.matrix[row, column] += value
