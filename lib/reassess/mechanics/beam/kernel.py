"""The compiled analysis of a beam, by least complementary energy.

The unknowns are the sizes of force distributions that are each in equilibrium, so every state
is in equilibrium too. The analysis prescribes the displacement through which the variable load
works, which carries it along plateaus that a prescribed load could not follow.
"""

import math

import numpy as np
from numpy.typing import NDArray

from reassess.mechanics import section_path as path
from reassess.mechanics.beam import anchorage, shear_check
from reassess.mechanics.beam import flexibility as flex
from reassess.mechanics.beam.arrays import Layout, Outputs, Samples, Tables, Work
from reassess.mechanics.beam.equilibrium import TOLERANCE, go_on, solve
from reassess.mechanics.laws import Records
from reassess.mechanics.roots import Bracket, narrowed, next_trial
from reassess.runs.compiled import compiled, compiled_with_arrays
from reassess.types import Array

#: Ways to end, beside a section's own events.
SHEAR, ANCHORAGE, PERMANENT_LOAD, UNCONVERGED = range(len(path.EVENTS), len(path.EVENTS) + 4)
ENDINGS = (*path.EVENTS, "shear", "anchorage", "permanent load", "not converged")

CLOSE = 2.0  # mm
LOOSE = 0.1  # of a section's peak
UNCRACKED = 1024  # loads that are this many times smaller crack nothing


@compiled_with_arrays
def analyse(
    layout: Layout,
    samples: Samples,
    tables: Tables,
    shares: Array,
    out: Outputs,
    rows: NDArray[np.int64],
) -> None:
    """Take the samples in `rows` to failure, and store their states at `shares` of the way."""
    ends, n, is_tabulated = len(layout.ends), layout.unknowns, len(tables.knots) > 0
    points = np.empty(path.room_for(samples.limits.shape[2], layout.steps), path.POINT)
    scratch = np.empty(tables.knots.shape[1:], flex.KNOT)
    bounds = np.empty((len(layout.probes.lengths), 2), anchorage.BOUND)
    unit = layout.effects
    layout = Layout(unit.copy(), *layout[1:])
    for row in rows:
        knots = tables.knots[row] if is_tabulated else scratch
        if not is_tabulated:
            tables.sound[row] = _tabulate(samples, row, layout.steps, points, knots, tables)
        # A stronger section is one that feels less of each moment.
        for index in range(len(unit) if samples.strengths.shape[1] else 0):
            for end in range(layout.bent[index, 0], layout.bent[index, 1]):
                layout.effects[index, end] = unit[index, end] / samples.strengths[row, end]
        work = Work(
            knots,
            tables.extent[row],
            tables.capacities[row],
            out.held[row],
            samples.springs[row],
            np.empty(ends),
            np.full(ends, 2 * len(points)),
            np.zeros(layout.load + n),
            np.empty(layout.effects.shape[1]),
            np.empty(layout.effects.shape[1]),
            np.empty((3, layout.effects.shape[1])),
            np.empty(n),
            np.empty((n, n)),
            np.empty(n),
        )
        _copy(samples.permanent[row], work.sizes)
        length = samples.hinge_length[row]
        for end in range(ends):
            work.hinges[end] = min(layout.ends[end].hinge * length, layout.ends[end].room)
        sides = samples.pulls.shape[1:]
        bond = anchorage.Bond(
            samples.grips[row],
            samples.pulls[row],
            np.zeros((*sides, 2), np.int64),
            np.empty(sides),
            bounds,
        )
        beam = shear_check.beam_of(
            layout.ends, layout.points, samples.webs, row, work.held, work.forces, np.empty(ends)
        )
        ending, governing = UNCONVERGED, 0
        if tables.sound[row]:
            ending, governing = _strongest(
                layout, work, beam, bond, length, shares, out.states[row]
            )
        out.results[row].ending, out.results[row].end = ending, governing


@compiled_with_arrays
def _strongest(
    layout: Layout,
    work: Work,
    beam: shear_check.Beam,
    bond: anchorage.Bond,
    hinge_length: float,
    shares: Array,
    states: Array,
) -> tuple[int, int]:
    """Follow a beam to failure, and return how and where it fails.

    An anchorage gives way with no warning. A redundant beam may still carry more once those bars
    have slipped, so it is then followed again, and the largest load counts.
    """
    trial, ending, end, load = np.empty_like(states), UNCONVERGED, 0, -math.inf
    while True:
        _hold(layout, work, bond, hinge_length, load == -math.inf)
        way, where, sign, carried = _follow(layout, work, beam, shares, trial, load)
        if carried > load or way == UNCONVERGED:
            ending, end, load = way, where, carried
            for step in range(len(states)):
                _copy(trial[step], states[step])
        may_go_on = len(work.held) and layout.unknowns > 1 and way in (ANCHORAGE, PERMANENT_LOAD)
        if not (may_go_on and anchorage.slip(layout.probes, bond, work.capacities, where, sign)):
            break
    return ending, end


@compiled
def _hold(
    layout: Layout, work: Work, bond: anchorage.Bond, hinge_length: float, is_first: bool
) -> None:
    """Fill in the moment that the anchored bars hold at each end, and how far a hinge there turns.

    It turns as far as the section with those bars would, times the share that does not slip.
    """
    anchorage.add_up(layout.probes, bond, work.capacities)
    for end in range(len(work.held)):
        section = layout.ends[end].section
        for hogging in range(2):
            bound = bond.bounds[anchorage.weakest(layout.probes, bond, end, hogging), hogging]
            held = work.held[end, hogging]
            share = min(bound.moment / work.capacities[section, hogging].peak, 1.0)
            held.moment = bound.moment if share < 1 - 1e-9 else math.inf
            if is_first:
                held.share = share
            own = work.capacities[section if bound.section < 0 else bound.section, hogging]
            moment, knots = (1 - 2 * hogging) * bound.moment, work.knots[section]
            first, last = work.extent[section, 0], work.extent[section, 1]
            piece = flex.find(knots, first, last, moment, last - 1 if moment > 0 else first)
            used = flex.hinge(work.capacities[section, hogging], knots[piece], moment)[0]
            plastic = max(own.peak_curvature - own.yield_curvature, 0.0) + own.reserve
            # Two nodes that nearly coincide are one hinge.
            length = hinge_length / 2 * min(layout.ends[end].length / CLOSE, 1.0)
            # A hinge that holds next to nothing loses next to nothing as it opens further.
            length *= max(LOOSE / (share + LOOSE / 20), 1.0)
            held.turn = bound.firm * max(plastic * length - used * work.hinges[end], 0.0)


@compiled_with_arrays
def tabulate(samples: Samples, steps: int, tables: Tables, rows: NDArray[np.int64]) -> None:
    """Work out the sections of the samples in `rows`, for any load on the beam."""
    points = np.empty(path.room_for(samples.limits.shape[2], steps), path.POINT)
    for row in rows:
        tables.sound[row] = _tabulate(samples, row, steps, points, tables.knots[row], tables)


@compiled
def _tabulate(
    samples: Samples, row: int, steps: int, points: Records, knots: Records, tables: Tables
) -> bool:
    for index in range(samples.parts.shape[1]):
        section, hogging = divmod(index, 2)
        if tables.alike[section] != section:
            continue
        parts, limits = samples.parts[row, index], samples.limits[row, index]
        count = path.trace(
            path.Section(samples.segments[row], parts, limits, samples.outlines[row]), steps, points
        )
        if count == 0:
            return False
        for same in range(section, len(knots)):
            if tables.alike[same] == section:
                tables.extent[row, same, 1 - hogging] = flex.tabulate(
                    points[:count],
                    knots[same],
                    2 * len(points),
                    1 - 2 * hogging,
                    tables.capacities[row, same, hogging],
                )
    return True


@compiled_with_arrays
def _follow(
    layout: Layout, work: Work, beam: shear_check.Beam, shares: Array, states: Array, best: float
) -> tuple[int, int, int, float]:
    """Apply the permanent loads, find failure, then store the states on the way to it.

    Returns the ending, its place, whether that hogs, and the load at failure. No states are stored
    unless that load exceeds the `best` so far.
    """
    work.sizes[layout.load :] = 0.0
    # Of the order of the deflection at failure: the scale of the first step and of all errors.
    reach = work.capacities[0, 0].peak_curvature * (layout.ends["length"].sum() / 2) ** 2 / 300
    if layout.unknowns > 1:  # the uncracked beam's redundants are a good start
        work.sizes[:] /= UNCRACKED
        solve(layout, work, 0.0, reach, 1)
        work.sizes[:] *= UNCRACKED
    if not solve(layout, work, 0.0, reach, 1):
        return UNCONVERGED, 0, 0, 0.0
    start, at_rest = work.gradient[0], work.sizes.copy()
    excess, ending, end = _nearest_failure(layout, work, beam)
    if excess >= 0:
        for step in range(len(shares)):
            states[step].fill(0.0)
            _copy(at_rest, states[step])
        return PERMANENT_LOAD, end, int(work.forces[end] < 0), 0.0
    resting = np.empty(states.shape[1])
    _store(layout, work, resting)

    bracket, travel, reached = Bracket(0.0, excess, math.inf, math.inf, 0), reach, -start
    for attempt in range(200):
        work.gradient[0] -= travel - reached
        reached, scale = travel, travel + abs(start) + reach
        if attempt == 199 or not go_on(layout, work, start + travel, scale, 0):
            return UNCONVERGED, 0, 0, 0.0
        excess, ending, end = _nearest_failure(layout, work, beam)
        bracket = narrowed(bracket, travel, excess)
        if abs(excess) < 10 * TOLERANCE or bracket.high - bracket.low < 10 * TOLERANCE * travel:
            break
        if bracket.high < math.inf:
            travel = next_trial(bracket)
        else:
            travel *= min(max(1 / (1 + excess), 1.3), 3.0)
            bracket = Bracket(bracket.low, bracket.below, math.inf, math.inf, 0)

    failed, hogging = work.sizes.copy(), int(work.forces[end] < 0)
    # Backwards, since Newton's method overshoots a hinge that forms, but not one that closes.
    for step in range(len(shares) - 1 if failed[layout.load] > best else -1, -1, -1):
        if shares[step] == 0:
            _copy(resting, states[step])
        else:
            work.gradient[0] += reached - shares[step] * travel
            reached = shares[step] * travel
            if not go_on(layout, work, start + reached, scale, 0):
                return UNCONVERGED, 0, 0, 0.0
            _store(layout, work, states[step])
        for station in range(len(at_rest), len(resting)):
            states[step, station] -= resting[station]
    return ending, end, hogging, failed[layout.load]


@compiled
def _copy(source: Array, target: Array) -> None:
    """Copy `source` onto the start of `target`, since a slice takes seconds to compile."""
    for index in range(len(source)):
        target[index] = source[index]


@compiled
def _store(layout: Layout, work: Work, state: Array) -> None:
    """Store the distributions' sizes, and by virtual work the deflection at each station."""
    _copy(work.sizes, state)
    for row in range(len(work.sizes), len(state)):
        state[row] = 0.0
        for column in range(len(work.deformations)):
            state[row] += layout.effects[row, column] * work.deformations[column]


@compiled
def _nearest_failure(layout: Layout, work: Work, beam: shear_check.Beam) -> tuple[float, int, int]:
    """Return the largest ratio of demand to capacity less 1, the way that would fail, and where."""
    worst, ending, governing = 0.0, path.CRUSHING, 0
    for end in range(len(layout.ends)):
        given, moment = layout.ends[end], work.forces[end]
        hogging = int(moment < 0)
        capacity = work.capacities[given.section, hogging]
        curvature = abs(flex.curvature_at(work.knots[given.section, work.pieces[end]], moment))
        ratio = curvature / capacity.peak_curvature
        if work.hinges[end]:
            held = max(abs(moment) / capacity.peak - 1 + flex.NARROW, 0.0) / flex.NARROW
            ratio = (curvature + held * capacity.reserve) / (
                capacity.peak_curvature + capacity.reserve
            )
        if ratio > worst * (1 + 1e-9):
            worst, ending, governing = ratio, capacity.event, end
        if len(work.held):
            ratio = anchorage.usage(work.held[end, hogging], capacity.peak, moment)
            if ratio > worst * (1 + 1e-9):
                worst, ending, governing = ratio, ANCHORAGE, end
    if len(beam.webs):
        for end in range(len(layout.ends)):
            beam.shears[end] = 0.0
            for row in range(len(work.sizes)):
                beam.shears[end] += work.sizes[row] * layout.shears[row, end]
        control = shear_check.worst_control(beam, worst)
        if control.usage > worst * (1 + 1e-9):
            nearer = control.at - layout.ends[control.end].at > layout.ends[control.end].length / 2
            worst, ending, governing = control.usage, SHEAR, control.end + int(nearer)
    return worst - 1, ending, governing
