"""The compiled analysis of a beam, by least complementary energy.

The unknowns are the sizes of force distributions that are each in equilibrium, so every state
is in equilibrium too. The analysis prescribes the displacement through which the variable load
works, which carries it along plateaus that a prescribed load could not follow.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reassess.mechanics import section_path as path
from reassess.mechanics.beam import anchorage, shear_check
from reassess.mechanics.beam import flexibility as flex
from reassess.mechanics.laws import Records, record_type
from reassess.mechanics.roots import Bracket, narrowed, next_trial
from reassess.runs.compiled import compiled, compiled_with_arrays
from reassess.types import Array

#: Ways to end, beside a section's own events.
SHEAR, ANCHORAGE, PERMANENT_LOAD, UNCONVERGED = range(len(path.EVENTS), len(path.EVENTS) + 4)
ENDINGS = (*path.EVENTS, "shear", "anchorage", "permanent load", "not converged")

#: One end of an element. A hinge there takes `hinge` of the hinge length, and `room` mm at most.
#: It lies `at` a place between `start` and `finish`, which are supports if `left` and `right` say
#: so, and else free tips. It may have a point `load` or the `edge` of a set of stirrups, and it
#: `repeats` the end before it if shear is the same there.
END = record_type(
    "at start finish length hinge room", integers="section left right load edge repeats"
)
RESULT = record_type(integers="ending end")
TOLERANCE = 1e-10
CLOSE = 2.0  # mm
LOOSE = 0.1  # of a section's peak


class Layout(NamedTuple):
    """The layout holds what all samples of a beam share; see `Statics`.

    Row `load` of `effects` is the variable load. `points` lists the nodes with a point load.
    """

    effects: Array
    shears: Array
    ends: Records
    points: NDArray[np.int64]
    probes: anchorage.Probes
    load: int
    unknowns: int
    steps: int


class Samples(NamedTuple):
    """The samples hold what differs between beams, with one sample in each row.

    Sections come in pairs: sagging, hogging.
    """

    segments: Records
    parts: Records
    limits: Records
    outlines: Records
    permanent: Array
    springs: Records
    hinge_length: Array
    webs: shear_check.Webs
    grips: Records
    pulls: Array


class Outputs(NamedTuple):
    """The outputs hold each sample's ending, capacities and states.

    `states` holds each distribution's size, then each station's deflection. `held` is by end and
    direction, or empty if no bars stop.
    """

    results: Records
    capacities: Records
    held: Records
    states: Array


class Work(NamedTuple):
    """The work arrays hold one sample's tables, and its current state."""

    knots: Records
    extent: NDArray[np.int64]
    capacities: Records
    held: Records
    springs: Records
    hinges: Array
    pieces: NDArray[np.int64]
    sizes: Array
    forces: Array
    deformations: Array
    gradient: Array
    hessian: Array
    direction: Array


@compiled_with_arrays
def analyse(
    layout: Layout, samples: Samples, shares: Array, out: Outputs, rows: NDArray[np.int64]
) -> None:
    """Take the samples in `rows` to failure, and store their states at `shares` of the way."""
    sections, ends, n = samples.parts.shape[1] // 2, len(layout.ends), layout.unknowns
    points = np.empty(path.room_for(samples.limits.shape[2], layout.steps), path.POINT)
    knots = np.empty((sections, 4 * len(points) + 1), flex.KNOT)
    extent, webs = np.empty((sections, 2), np.int64), samples.webs
    bounds = np.empty((len(layout.probes.lengths), 2), anchorage.BOUND)
    for row in rows:
        work = Work(
            knots,
            extent,
            out.capacities[row],
            out.held[row],
            samples.springs[row],
            np.empty(ends),
            np.full(ends, 2 * len(points)),
            np.zeros(layout.load + n),
            np.empty(layout.effects.shape[1]),
            np.empty(layout.effects.shape[1]),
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
            np.zeros(sides, np.bool_),
            np.empty(sides),
            bounds,
        )
        beam = shear_check.Beam(
            layout.ends,
            layout.points,
            webs.sections[row],
            webs.stirrups[row],
            work.held,
            work.forces,
            np.empty(ends),
        )
        ending, governing = UNCONVERGED, 0
        if _tabulate(samples, row, layout.steps, points, work):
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
        way, where, sign, carried = _follow(layout, work, beam, shares, trial)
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
            piece = flex.find(knots, work.extent[section, 0], work.extent[section, 1], moment, 0)
            used = flex.hinge(work.capacities[section, hogging], knots[piece], moment)[0]
            plastic = max(own.peak_curvature - own.yield_curvature, 0.0) + own.reserve
            # Two nodes that nearly coincide are one hinge.
            length = hinge_length / 2 * min(layout.ends[end].length / CLOSE, 1.0)
            # A hinge that holds next to nothing loses next to nothing as it opens further.
            length *= max(LOOSE / (share + LOOSE / 20), 1.0)
            held.turn = bound.firm * max(plastic * length - used * work.hinges[end], 0.0)


@compiled
def _tabulate(samples: Samples, row: int, steps: int, points: Records, work: Work) -> bool:
    for index in range(samples.parts.shape[1]):
        parts, limits = samples.parts[row, index], samples.limits[row, index]
        count = path.trace(
            path.Section(samples.segments[row], parts, limits, samples.outlines[row]), steps, points
        )
        if count == 0:
            return False
        section, hogging = divmod(index, 2)
        work.extent[section, 1 - hogging] = flex.tabulate(
            points[:count],
            work.knots[section],
            2 * len(points),
            1 - 2 * hogging,
            work.capacities[section, hogging],
        )
    return True


@compiled_with_arrays
def _follow(
    layout: Layout, work: Work, beam: shear_check.Beam, shares: Array, states: Array
) -> tuple[int, int, int, float]:
    """Apply the permanent loads, find failure, then store the states on the way to it.

    Returns the ending, its place, whether that hogs, and the load at failure.
    """
    work.sizes[layout.load :] = 0.0
    # Of the order of the deflection at failure: the scale of the first step and of all errors.
    reach = work.capacities[0, 0].peak_curvature * (layout.ends["length"].sum() / 2) ** 2 / 300
    if not _solve(layout, work, 0.0, reach, 1):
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

    bracket, travel = Bracket(0.0, excess, math.inf, math.inf, 0), reach
    for attempt in range(200):
        if attempt == 199 or not _solve(
            layout, work, start + travel, travel + abs(start) + reach, 0
        ):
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
    for step in range(len(shares)):
        if shares[step] == 1:
            _copy(failed, work.sizes)
        elif step == 0:
            _copy(at_rest, work.sizes)
        elif step > 1 and shares[step - 1] > shares[step - 2]:
            ahead = (shares[step] - shares[step - 1]) / (shares[step - 1] - shares[step - 2])
            for i in range(layout.load, len(work.sizes)):
                work.sizes[i] += ahead * (states[step - 1, i] - states[step - 2, i])
        if not _solve(layout, work, start + shares[step] * travel, travel + abs(start) + reach, 0):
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
        control = shear_check.worst_control(beam)
        if control.usage > worst * (1 + 1e-9):
            nearer = control.at - layout.ends[control.end].at > layout.ends[control.end].length / 2
            worst, ending, governing = control.usage, SHEAR, control.end + int(nearer)
    return worst - 1, ending, governing


@compiled
def _solve(layout: Layout, work: Work, displacement: float, scale: float, first: int) -> bool:
    """Solve for the unknowns by Newton's method, and return whether it converged.

    Only those from `first` on change, so that 1 keeps the load as it is. The energy is convex, so a
    search along each step for its lowest point always gets there.
    """
    n = layout.unknowns
    _deform(layout, work, displacement)
    error = math.inf
    for _ in range(200):
        before, error = error, 0.0
        for i in range(first, n):
            error += abs(work.gradient[i])
        # On a nearly flat plateau, rounding in the moments can keep the error just above the aim.
        if error <= TOLERANCE * scale or before / 2 < error <= 1e3 * TOLERANCE * scale:
            return True
        _newton_step(work, first)
        initial, length, low, high = _along(work)[0], 0.0, 0.0, 1.0
        trial = 1.0
        for _ in range(60):
            for i in range(first, n):
                work.sizes[layout.load + i] += (trial - length) * work.direction[i]
            length = trial
            _deform(layout, work, displacement)
            slope, curve = _along(work)
            if slope <= -0.1 * initial and (length == 1 or slope >= 0.1 * initial):
                break
            low, high = (length, high) if slope < 0 else (low, length)
            trial = length - slope / curve
            if not low < trial < high:
                trial = (low + high) / 2
    return False


@compiled
def _along(work: Work) -> tuple[float, float]:
    """Return the energy's first and second derivative along the current step."""
    slope = curve = 0.0
    for i in range(len(work.direction)):
        slope += work.gradient[i] * work.direction[i]
        for j in range(len(work.direction)):
            curve += work.direction[i] * work.hessian[i, j] * work.direction[j]
    return slope, curve


@compiled
def _newton_step(work: Work, first: int) -> None:
    """Find Newton's step by Gauss elimination, far quicker for so few unknowns than LAPACK."""
    matrix, step, n = work.hessian, work.direction, len(work.direction)
    for i in range(n):
        step[i] = -work.gradient[i] if i >= first else 0.0
    for i in range(first, n):
        for j in range(i + 1, n):
            factor = matrix[j, i] / matrix[i, i]
            step[j] -= factor * step[i]
            for k in range(i, n):
                matrix[j, k] -= factor * matrix[i, k]
    for i in range(n - 1, first - 1, -1):
        for j in range(i + 1, n):
            step[i] -= matrix[i, j] * step[j]
        step[i] /= matrix[i, i]


@compiled
def _deform(layout: Layout, work: Work, displacement: float) -> None:
    """Fill in the forces and deformations for the current sizes, and the energy's derivatives."""
    effects, forces, ends = layout.effects, work.forces, len(layout.ends)
    for column in range(len(forces)):
        forces[column] = 0.0
        for row in range(len(work.sizes)):
            forces[column] += work.sizes[row] * effects[row, column]
    work.hessian.fill(0.0)
    for left in range(0, ends, 2):
        right, section, length = left + 1, layout.ends[left].section, layout.ends[left].length
        knots, first, last = work.knots[section], work.extent[section, 0], work.extent[section, 1]
        for end in (left, right):
            work.pieces[end] = flex.find(knots, first, last, forces[end], work.pieces[end])
        total, weighted, slope, slope_x, slope_xx = flex.integrate(
            knots, forces[left], forces[right], work.pieces[left], work.pieces[right]
        )
        work.deformations[left] = length * (total - weighted)
        work.deformations[right] = length * weighted
        for i in range(layout.unknowns):
            a = effects[layout.load + i, left]
            da = effects[layout.load + i, right] - a
            for j in range(layout.unknowns):
                b = effects[layout.load + j, left]
                db = effects[layout.load + j, right] - b
                work.hessian[i, j] += length * (
                    a * b * slope + (a * db + da * b) * slope_x + da * db * slope_xx
                )
    for column in range(len(forces)):
        force = forces[column]
        if column >= ends:
            typical = work.capacities[0, 0].peak + work.capacities[0, 1].peak
            work.deformations[column], slope = flex.spring(
                work.springs[column - ends], force, typical
            )
        elif work.hinges[column] or len(work.held):
            turn, slope = _hinges(layout, work, column)
            if not slope:
                continue
            work.deformations[column] += math.copysign(turn, force)
        else:
            continue
        for i in range(layout.unknowns):
            for j in range(layout.unknowns):
                work.hessian[i, j] += (
                    slope * effects[layout.load + i, column] * effects[layout.load + j, column]
                )
    for i in range(layout.unknowns):
        work.gradient[i] = -displacement if i == 0 else 0.0
        for column in range(len(forces)):
            work.gradient[i] += effects[layout.load + i, column] * work.deformations[column]


@compiled
def _hinges(layout: Layout, work: Work, end: int) -> tuple[float, float]:
    """Return the size of the rotation at an end, of its section's hinge and its anchorage's."""
    section, moment = layout.ends[end].section, work.forces[end]
    capacity, turn, slope = work.capacities[section, int(moment < 0)], 0.0, 0.0
    if len(work.held):
        turn, slope = anchorage.opening(work.held[end, int(moment < 0)], capacity.peak, moment)
    length = work.hinges[end]
    if length:
        plastic, rate = flex.hinge(capacity, work.knots[section, work.pieces[end]], moment)
        turn, slope = turn + length * plastic, slope + length * rate
    return turn, slope
