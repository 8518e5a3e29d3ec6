"""One section of a girder: through its construction phases, and on to failure.

Depth runs down from the top of the precast girder. A layer is the concrete of one phase, a tendon
or some bars. Its strain is the section's, less the `top` and `curvature` at which it was free of
stress.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reassess.mechanics.fibres import Forces, forces
from reassess.mechanics.laws import Records, record_type
from reassess.runs.compiled import compiled, compiled_with_arrays, inlined
from reassess.runs.threads import over_cores
from reassess.types import Array

#: A layer has the rectangles `first` to `last`. It fails when the strain at `depth` is `limit`. A
#: tendon lies at the depth `end` over the supports, and `middle` at midspan.
LAYER = record_type(
    "top curvature depth limit force prestrain end middle", integers="first last phase"
)
KNOT = record_type("moment curvature")
MOST_STEPS, LONGEST = 200, 2e-4  # of the search for a phase's strains
PERMANENT, DECOMPRESSION, CRACKING = range(3)  # the first knots; the last is failure
CRUSHING, RUPTURE, FALLEN = range(3)  # a section that has fallen cannot carry its permanent loads


class Girder(NamedTuple):
    """A girder is one sample's section. `cracking` is the strain at which its `bottom` cracks."""

    segments: Records
    parts: Records
    layers: Records
    bottom: float
    cracking: float


class Girders(NamedTuple):
    """Girders hold the fields of a `Girder` with a row for each sample."""

    segments: Records
    parts: Records
    layers: Records
    bottom: Array
    cracking: Array


class Tables(NamedTuple):
    """The tables hold the `knots` of `tabulate`, and the `planes` of `build`.

    They run over samples and then sections. `endings` says how each section ends.
    """

    knots: Records
    planes: Array
    endings: NDArray[np.int64]


def tables_of(
    girders: Girders, rises: Array, moments: Array, knots: int, rows: NDArray[np.int64]
) -> Tables:
    """Return the tables of the samples in `rows`, where the tendons have these shares of their sag.

    `moments` has the whole moment at the end of each phase, by sample, section and phase.
    """
    shape = moments.shape[:2]
    out = Tables(
        np.zeros((*shape, knots), KNOT), np.zeros((*moments.shape, 2)), np.zeros(shape, np.int64)
    )
    over_cores(partial(_tabulate_all, girders, rises, np.ascontiguousarray(moments), out), rows)
    return out


@compiled_with_arrays
def _tabulate_all(
    it: Girders, rises: Array, moments: Array, out: Tables, rows: NDArray[np.int64]
) -> None:
    for row in rows:
        layers = it.layers[row]
        girder = Girder(it.segments[row], it.parts[row], layers, it.bottom[row], it.cracking[row])
        for i in range(len(rises)):
            for layer in layers:
                if layer.force:
                    tendon, depth = girder.parts[layer.first], layer.end
                    depth += rises[i] * (layer.middle - layer.end)
                    layer.depth = tendon.top = tendon.bottom = depth
            out.endings[row, i], planes = FALLEN, out.planes[row, i]
            if build(girder, moments[row, i], planes):
                top, curvature = planes[-1]
                failing = tabulate(girder, len(planes) - 1, top, curvature, out.knots[row, i])
                if failing >= 0:
                    out.endings[row, i] = RUPTURE if layers[failing].limit > 0 else CRUSHING


@inlined
def section_forces(girder: Girder, phase: int, top: float, curvature: float) -> Forces:
    """Return the section forces of the layers up to a phase.

    In the first phase, the tendons are not yet grouted.
    """
    axial = moment = stiffness = coupling = bending = 0.0
    for layer in girder.layers:
        if layer.force and phase == 0:
            axial, moment = axial + layer.force, moment + layer.force * layer.depth
        elif layer.phase <= phase:
            parts = girder.parts[layer.first : layer.last]
            own = forces(girder.segments, parts, top - layer.top, curvature - layer.curvature)
            axial, moment = axial + own.axial, moment + own.moment
            stiffness, coupling = stiffness + own.stiffness, coupling + own.coupling
            bending += own.bending
    return Forces(axial, moment, stiffness, coupling, bending)


@compiled
def build(girder: Girder, moments: Array, planes: Array) -> bool:
    """Carry each phase's total moment, lock in the strains, and return whether it stands.

    `planes` gets the top strain and the curvature at the end of each phase.
    """
    top, curvature = -1e-6, 1e-14
    for layer in girder.layers:
        layer.top = layer.curvature = 0.0
    for phase in range(len(moments)):
        tangent = section_forces(girder, phase, top, curvature)
        for iteration in range(MOST_STEPS + 1):
            found = section_forces(girder, phase, top, curvature)
            # A section that softens as it cracks is pushed on, by its last stable stiffness.
            is_stable = found.stiffness > 0 and _determinant(found) > 0
            tangent, missing = found if is_stable else tangent, moments[phase] - found.moment
            turn = tangent.stiffness * missing + tangent.coupling * found.axial
            turn /= _determinant(tangent)
            shift = -(found.axial + tangent.coupling * turn) / tangent.stiffness
            change = abs(shift) + abs(turn) * girder.bottom
            share = min(1.0, LONGEST / change) if is_stable else LONGEST / 4 / change
            top, curvature = top + share * shift, curvature + share * turn
            if change < 1e-10:
                break
            if iteration == MOST_STEPS:
                return False
        planes[phase, 0], planes[phase, 1] = top, curvature
        for layer in girder.layers:
            if layer.force and phase == 0:
                layer.top, layer.curvature = top - layer.prestrain, curvature
            elif not layer.force and layer.phase == phase + 1:
                layer.top, layer.curvature = top, curvature
    return True


@compiled
def tabulate(girder: Girder, phase: int, top: float, curvature: float, knots: Records) -> int:
    """Fill in the moment and the curvature added from the permanent state on.

    The moment never falls, and none exceeds that of the cracked section at its end. Returns the
    failing layer, or -1 if the section has failed already.
    """
    start, bottom = section_forces(girder, phase, top, curvature).moment, girder.bottom
    strain, failing, end = top + curvature * bottom, -1, math.inf
    for index, layer in enumerate(girder.layers):
        limit = layer.limit + layer.top + layer.curvature * layer.depth
        found = _pivot(girder, phase, layer.depth, limit, 0.02 / bottom)[0]
        reached = limit + found * (bottom - layer.depth)
        if reached < end:
            failing, end = index, reached
    if not end > max(strain, girder.cracking):
        return -1
    knots[PERMANENT].moment = knots[PERMANENT].curvature = 0.0
    cracked, now, moment = max(strain, girder.cracking), curvature, start
    for index in range(1, len(knots)):
        # Closer together just after cracking.
        share = (index - CRACKING) / (len(knots) - 1 - CRACKING)
        target = 0.0 if index == DECOMPRESSION else cracked + (end - cracked) * share**3
        before, knot = knots[index - 1], knots[index]
        knot.moment, knot.curvature = before.moment, before.curvature
        if target > strain:
            now, moment = _pivot(girder, phase, bottom, target, now + (target - strain) / bottom)
            if math.isnan(moment):
                return -1
            knot.curvature, strain = now - curvature, target
            knot.moment = max(moment - start, before.moment + 1e-5 * abs(moment))
    if moment <= start:
        return -1
    for index in range(1, len(knots)):
        most = (moment - start) * (1 - 1e-5 * (len(knots) - 1 - index))
        knots[index].moment = min(knots[index].moment, most)
    _bridge_the_dip(knots)
    return failing


@compiled
def _bridge_the_dip(knots: Records) -> None:
    """Run straight across the hollow after cracking, as the concrete between cracks makes it do."""
    for index in range(CRACKING + 1, len(knots) - 1):
        before, slope = knots[index - 1], 0.0
        for later in knots[index:]:
            slope = max(
                slope, (later.moment - before.moment) / (later.curvature - before.curvature)
            )
        knots[index].moment = before.moment + slope * (knots[index].curvature - before.curvature)


@compiled
def _determinant(found: Forces) -> float:
    return found.stiffness * found.bending - found.coupling**2


@compiled
def _pivot(
    girder: Girder, phase: int, depth: float, strain: float, guess: float
) -> tuple[float, float]:
    """Return the curvature and the moment with this strain at this depth, or NaN."""
    low, high, curvature = -0.01 / girder.bottom, 1 / girder.bottom, guess
    sign = 1.0 if strain < 0 else -1.0
    for _ in range(60):
        found = section_forces(girder, phase, strain - curvature * depth, curvature)
        slope = found.coupling - depth * found.stiffness
        change = -found.axial / slope
        if abs(change) * girder.bottom <= 1e-5 * (abs(strain) + 1e-4):
            return curvature + change, found.moment + change * (
                found.bending - depth * found.coupling
            )
        low, high = (curvature, high) if sign * found.axial < 0 else (low, curvature)
        curvature += change
        if not low < curvature < high:
            curvature = (low + high) / 2
    return math.nan, math.nan


@inlined
def curvature_at(knots: Records, moment: float) -> tuple[float, float]:
    """Return the curvature under a moment, and its slope.

    The outer pieces of the table go on for ever.
    """
    before, after = knots[0], knots[1]
    for index in range(2, len(knots)):
        if after.moment >= moment and after.moment:
            break
        before, after = after, knots[index]
    slope = (after.curvature - before.curvature) / (after.moment - before.moment)
    return before.curvature + slope * (moment - before.moment), slope
