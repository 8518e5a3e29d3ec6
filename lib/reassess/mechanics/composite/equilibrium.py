"""One state of a composite beam, by Newton's method.

At each section the slab carries the compression N and the steel the same tension. The two share
one curvature, and their strains differ by the slope of the slip. Between sections, the studs
turn slip into a change of N (Newmark, Siess and Viest 1951, with nonlinear laws).
"""

import math
from typing import NamedTuple

from reassess.mechanics.composite.mesh import Layout
from reassess.mechanics.fibres import forces
from reassess.mechanics.laws import Record, Records, record_type
from reassess.runs.compiled import compiled
from reassess.types import Array

#: `slab` and `steel` are each layer's strain, carried on to the top of the slab. `slip` lies
#: between this section and the next. `force` is N.
STATE = record_type("slab steel curvature force slip")
#: A sample's numbers. The four stiffnesses are floors that keep Newton's method defined.
BEAM = record_type(
    "resistance stiffness hardening slip_capacity interface bottom crushing_strain yield_strain "
    "rupture_strain hinge shear least_slab least_steel least_bending least_stud"
)
#: A section's tangent, and the sweep's force `slope * slip + fixed + by_load * load step`.
LINEAR = record_type(
    "slab slab_depth slab_gap steel steel_depth steel_gap moment_gap bending slab_step "
    "steel_step slope fixed by_load scale shift shift_by_load slip slip_by_load force "
    "force_by_load curvature curvature_by_load"
)
ITERATIONS = 60
UNBALANCED = 0.01
LONGEST = 0.3  # no iteration moves a strain by more than this share of the largest


class Sample(NamedTuple):
    """A sample is one composite beam, under the moments `base + load * pattern`."""

    beam: Record
    segments: Records
    slab: Records
    steel: Records
    base: Array
    pattern: Array
    base_shear: Array
    pattern_shear: Array
    linear: Records


@compiled
def stud_force(beam: Record, slip: float) -> tuple[float, float]:
    """Return one stud's force at a slip, and its tangent stiffness."""
    beyond = abs(slip) - beam.resistance / beam.stiffness
    if beyond <= 0:
        return beam.stiffness * slip, beam.stiffness
    slope = beam.hardening * beam.stiffness
    return math.copysign(beam.resistance + slope * beyond, slip), max(slope, beam.least_stud)


@compiled
def displacement(layout: Layout, sample: Sample, state: Records) -> float:
    """Return the displacement on which the load does work."""
    total = 0.0
    for i in range(len(state)):
        total += layout.lengths[i] * sample.pattern[i] * state[i].curvature
    return total


@compiled
def solve(
    layout: Layout, sample: Sample, state: Records, load: float, target: float, tolerance: float
) -> float:
    """Bring `state` into equilibrium at the displacement `target` or, if that is NaN, at `load`.

    Returns the load, or NaN if the iteration fails.
    """
    for iteration in range(ITERATIONS):
        _linearise(sample, state, load, iteration >= ITERATIONS // 3)
        _sweep(layout, sample, state)
        step = 0.0 if math.isnan(target) else _load_step(layout, sample, state, target)
        change = _finish_step(sample, state, step)
        if not math.isfinite(change):
            break
        # Short steps break the cycles into which Newton's method can fall at a kink.
        damping = 0.4 if iteration > 6 and iteration % 2 else 1.0
        damping = min(damping, LONGEST / change) if iteration else damping
        load += damping * step
        is_still = max(change, _advance(layout, sample, state, damping)) < tolerance
        if is_still and damping == 1 and _is_balanced(sample, load):
            return load
    return math.nan


@compiled
def _is_balanced(sample: Sample, load: float) -> bool:
    """Return whether the sections' moments were near the load's, before the last step.

    Beside very large strains any step looks small, so its size alone does not show that.
    """
    largest = missed = 0.0
    for i in range(len(sample.linear)):
        largest = max(largest, abs(sample.base[i] + load * sample.pattern[i]))
        missed = max(missed, abs(sample.linear[i].moment_gap))
    return missed <= UNBALANCED * largest or largest == 0


@compiled
def _linearise(sample: Sample, state: Records, load: float, leap: bool) -> None:
    """Fill in each section's tangent stiffness, and how far it is from equilibrium.

    With `leap`, a section whose moment dips as its slab cracks is driven across the dip.
    """
    beam = sample.beam
    for i in range(len(state)):
        now, line = state[i], sample.linear[i]
        slab = forces(sample.segments, sample.slab, now.slab, now.curvature)
        steel = forces(sample.segments, sample.steel, now.steel, now.curvature)
        line.slab, line.slab_depth = _floored(slab, beam.least_slab, beam.interface / 4)
        line.steel, line.steel_depth = _floored(steel, beam.least_steel, beam.bottom)
        line.slab_gap, line.steel_gap = -now.force - slab.axial, now.force - steel.axial
        line.moment_gap = sample.base[i] + load * sample.pattern[i] - slab.moment - steel.moment
        line.moment_gap -= line.slab_depth * line.slab_gap + line.steel_depth * line.steel_gap
        own = slab.bending - slab.coupling * line.slab_depth
        own += steel.bending - steel.coupling * line.steel_depth
        line.bending = math.copysign(max(abs(own), beam.least_bending), 1.0 if leap else own)


@compiled
def _floored(layer: Record, least: float, depth: float) -> tuple[float, float]:
    """Return a layer's axial stiffness, `least` at least, and the depth at which it acts."""
    if layer.stiffness > least:
        return layer.stiffness, layer.coupling / layer.stiffness
    return least, depth


@compiled
def _sweep(layout: Layout, sample: Sample, state: Records) -> None:
    """Carry N as a linear function of the slip along the beam, then go back with the slip."""
    slope = fixed = by_load = 0.0
    for i in range(len(state)):
        now, line, length = state[i], sample.linear[i], layout.lengths[i]
        arm = line.steel_depth - line.slab_depth
        flexibility = 1 / line.slab + 1 / line.steel + arm * arm / line.bending
        strain = now.steel - now.slab + line.steel_gap / line.steel - line.slab_gap / line.slab
        strain -= arm * line.moment_gap / line.bending
        line.scale = 1 / (1 + length * flexibility * slope)
        line.shift = length * (strain + flexibility * (fixed - now.force))
        line.shift_by_load = length * (
            flexibility * by_load - arm * sample.pattern[i] / line.bending
        )
        line.slope = slope = slope * line.scale
        line.fixed = fixed = fixed - slope * line.shift
        line.by_load = by_load = by_load - slope * line.shift_by_load
        force, tangent = stud_force(sample.beam, now.slip)
        slope += layout.studs[i] * tangent
        fixed += layout.studs[i] * (force - tangent * now.slip)
    slip = slip_by_load = 0.0
    if slope > 0 and not layout.symmetric:  # the slab's far end is free
        slip, slip_by_load = -fixed / slope, -by_load / slope
    for i in range(len(state) - 1, -1, -1):
        now, line = state[i], sample.linear[i]
        arm = line.steel_depth - line.slab_depth
        line.slip, line.slip_by_load = slip, slip_by_load
        line.force = line.slope * slip + line.fixed - now.force
        line.force_by_load = line.slope * slip_by_load + line.by_load
        line.curvature = (line.moment_gap - arm * line.force) / line.bending
        line.curvature_by_load = (sample.pattern[i] - arm * line.force_by_load) / line.bending
        slip = (slip - line.shift) * line.scale
        slip_by_load = (slip_by_load - line.shift_by_load) * line.scale


@compiled
def _load_step(layout: Layout, sample: Sample, state: Records, target: float) -> float:
    missing, flexibility = target, 0.0
    for i in range(len(state)):
        weight = layout.lengths[i] * sample.pattern[i]
        missing -= weight * (state[i].curvature + sample.linear[i].curvature)
        flexibility += weight * sample.linear[i].curvature_by_load
    return missing / flexibility


@compiled
def _finish_step(sample: Sample, state: Records, step: float) -> float:
    """Add the load step's part, and return the largest change of strain over the largest strain."""
    total, change, largest, height = 0.0, 0.0, 1e-9, sample.beam.bottom
    for i in range(len(state)):
        line = sample.linear[i]
        line.force += step * line.force_by_load
        line.slip += step * line.slip_by_load
        line.curvature += step * line.curvature_by_load
        line.slab_step = (line.slab_gap - line.force) / line.slab - line.slab_depth * line.curvature
        line.steel_step = (line.steel_gap + line.force) / line.steel
        line.steel_step -= line.steel_depth * line.curvature
        moved = max(abs(line.slab_step), abs(line.steel_step), abs(line.curvature) * height)
        total, change = total + line.slab_step + line.steel_step, max(change, moved)
        largest = max(largest, abs(state[i].curvature) * height)
    return change / largest if math.isfinite(total) else math.nan


@compiled
def _advance(layout: Layout, sample: Sample, state: Records, damping: float) -> float:
    """Move the state by the damped step, and return the largest stud force that is left over.

    That force is what a change of branch leaves, counted in studs' resistances.
    """
    beam, left_over = sample.beam, 0.0
    elastic = beam.resistance / beam.stiffness
    for i in range(len(state)):
        now, line = state[i], sample.linear[i]
        now.force += damping * line.force
        now.curvature += damping * line.curvature
        now.slab += damping * line.slab_step
        now.steel += damping * line.steel_step
        slip = now.slip + damping * (line.slip - now.slip)
        if layout.studs[i]:
            force, tangent = stud_force(beam, now.slip)
            missed = stud_force(beam, slip)[0] - force - tangent * (slip - now.slip)
            left_over = max(left_over, layout.studs[i] * abs(missed) / beam.resistance)
            if abs(now.slip) > elastic and slip * now.slip < 0:
                slip = 0.0  # or it would leap from one yielded branch to the other for ever
        now.slip = slip
    return left_over
