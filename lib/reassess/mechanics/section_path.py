"""A section's path from no curvature to failure, with each event located exactly.

The path has a position. From 0 to 1 it sets the curvature, until the top fibre reaches the
concrete's peak strain. From 1 to 2 it sets that fibre's strain, until it crushes, because the
curvature of a softening section may turn back.
"""

import math
from typing import NamedTuple

from reassess.mechanics.fibres import forces
from reassess.mechanics.laws import Record, Records, record_type
from reassess.mechanics.roots import Bracket, narrowed, next_trial
from reassess.runs.compiled import compiled

STEP, CRACKING, YIELD, PEAK, RUPTURE, CRUSHING = range(6)
EVENTS = ("", "cracking", "yield", "peak", "rupture", "crushing")

#: An event happens when the strain at `depth` rises to `strain`.
LIMIT = record_type("depth strain", integers="event")
#: The section's height, the sizes of the concrete's two strains, and the axial tension.
OUTLINE = record_type("height peak crushing axial")
POINT = record_type("position top curvature moment", integers="event")
FIRST_POSITION = 1 / 300
MOST_PEAKS = 6


class Section(NamedTuple):
    """A section here is one sample in sagging, as the compiled code reads it."""

    segments: Records
    parts: Records
    limits: Records
    outline: Record


class State(NamedTuple):
    """A state is the section's equilibrium at a position on its path.

    The moment falls where `softening` is positive.
    """

    position: float
    top: float
    curvature: float
    moment: float
    softening: float


@compiled
def room_for(limits: int, steps: int) -> int:
    """Return the most points that a path can have."""
    return steps + 2 + limits + MOST_PEAKS


@compiled
def trace(section: Section, steps: int, points: Records) -> int:
    """Fill `points` and return their number, or 0 where no state is in equilibrium."""
    outline = section.outline
    turn = _balance(section, 1.0, -outline.peak, 0.01 / outline.height, False).curvature
    if math.isnan(turn):
        turn = 1 / outline.height  # the bars will break first
    state = _balance(section, 0.0, 0.0, 0.0, True)
    if math.isnan(state.moment) or _broken(section, state):
        return 0
    count, peaks, before = _insert(points, 0, state, STEP), 0, state
    late_steps = max(steps // 4, 2)
    early_steps = steps - late_steps
    growth, position = FIRST_POSITION ** (-1 / (early_steps - 1)), FIRST_POSITION
    for step in range(1, steps + 1):
        if step >= early_steps:
            position = 1 + (step - early_steps) / late_steps
        before, state = state, _state_at(section, turn, position, before, state)
        position *= growth
        if math.isnan(state.moment):
            return 0
        count = _insert(points, count, state, CRUSHING if step == steps else STEP)
        broken = math.inf
        for limit in section.limits:
            if _excess(before, limit.depth, limit.strain) < 0 <= _excess(
                state, limit.depth, limit.strain
            ) and count < len(points) - (steps - step):
                found = _locate(section, turn, before, state, limit.depth, limit.strain)
                count = _insert(points, count, found, limit.event)
                broken = min(broken, found.position) if limit.event == RUPTURE else broken
        if before.softening < 0 <= state.softening and peaks < MOST_PEAKS:
            found = _locate(section, turn, before, state, math.nan, math.nan)
            count, peaks = _insert(points, count, found, PEAK), peaks + 1
        if broken < math.inf:
            while points[count - 1].event != RUPTURE or points[count - 1].position > broken:
                count -= 1
            break
    return count


@compiled
def _broken(section: Section, state: State) -> bool:
    broken = False
    for limit in section.limits:
        broken |= limit.event == RUPTURE and _excess(state, limit.depth, limit.strain) >= 0
    return broken


@compiled
def _excess(state: State, depth: float, strain: float) -> float:
    """Return how far a state is past a limit or, with no depth, past a peak of the moment."""
    return state.softening if math.isnan(depth) else state.top + state.curvature * depth - strain


@compiled
def _locate(
    section: Section, turn: float, before: State, after: State, depth: float, strain: float
) -> State:
    below, above = _excess(before, depth, strain), _excess(after, depth, strain)
    bracket = Bracket(before.position, below, after.position, above, 0)
    state = after
    for _ in range(80):
        state = _state_at(section, turn, next_trial(bracket), before, state)
        excess = _excess(state, depth, strain)
        bracket = narrowed(bracket, state.position, excess)
        if abs(excess) < 1e-11 * (above - below) or bracket.high - bracket.low < 1e-12:
            break
    return state


@compiled
def _state_at(section: Section, turn: float, position: float, first: State, second: State) -> State:
    """Return the state at a position, starting from the line through two known ones."""
    outline, span = section.outline, second.position - first.position
    share = (position - first.position) / span if span else 0.0
    if position <= 1:
        top = first.top + share * (second.top - first.top)
        return _balance(section, position, top, position * turn, True)
    top = -outline.peak - (position - 1) * (outline.crushing - outline.peak)
    curvature = first.curvature + share * (second.curvature - first.curvature)
    return _balance(section, position, top, curvature, False)


@compiled
def _balance(
    section: Section, position: float, top: float, curvature: float, free_top: bool
) -> State:
    """Vary the top strain, or else the curvature, until the axial force is met.

    Newton's method, with bisection whenever it leaves the bracket. NaN if there is no root.
    """
    outline = section.outline
    low, high = (-1.000001 * outline.peak, 1.0) if free_top else (0.0, 10 / outline.height)
    unknown = min(max(top if free_top else curvature, low), high)
    scale = outline.peak * (1.0 if free_top else 1 / outline.height)
    for _ in range(100):
        top, curvature = (unknown, curvature) if free_top else (top, unknown)
        found = forces(section.segments, section.parts, top, curvature)
        miss = found.axial - outline.axial
        slope = found.stiffness if free_top else found.coupling
        if abs(miss) <= 1e-7 * abs(slope) * (abs(unknown) + 1e-3 * scale):
            # The last correction is so small that its linear effect is all there is.
            change = -miss / slope if miss else 0.0
            moment = found.moment + change * (found.coupling if free_top else found.bending)
            top, curvature = (top + change, curvature) if free_top else (top, curvature + change)
            softening = found.coupling**2 - found.stiffness * found.bending
            return State(position, top, curvature, moment, softening)
        low, high = (unknown, high) if miss < 0 else (low, unknown)
        unknown -= miss / slope
        if not low < unknown < high:
            unknown = (low + high) / 2
    return State(position, math.nan, math.nan, math.nan, math.nan)


@compiled
def _insert(points: Records, count: int, state: State, event: int) -> int:
    """Add a point in order of position."""
    index = count
    while index > 0 and points[index - 1].position > state.position:
        points[index] = points[index - 1]
        index -= 1
    point = points[index]
    point.position, point.top, point.curvature = state.position, state.top, state.curvature
    point.moment, point.event = state.moment, event
    return count + 1
