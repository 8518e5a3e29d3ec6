"""Shear along a whole beam, at its control sections."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reassess.mechanics import web
from reassess.mechanics.laws import Record, Records, record_type
from reassess.mechanics.shear import one_spacing_share
from reassess.runs.compiled import compiled, compiled_with_arrays, inlined, unsigned
from reassess.types import Array

#: A set of stirrups reaches from `start` to `end`, and has a yield `force` for each mm.
STIRRUPS = record_type("start end force spacing sine cosine")
#: A control section lies `at` a position, a `share` of the way along the element whose first end is
#: `left`. Its crack runs for `offset` either way, and it keeps `clear` of the supports. It resists
#: at `least` this shear.
PLACE = record_type("at share depth offset clear least", integers="left")
EDGE_STEPS = 8  # sections over the half depth in which a change of the stirrups is felt
WIDE = 3  # depths over which the stirrups set the offset, so that it changes slowly
ROUNDING = 1e-6  # mm


class Webs(NamedTuple):
    """These are the webs of each sample's `sections`, and its sets of `stirrups`."""

    sections: Records
    stirrups: Records


class Beam(NamedTuple):
    """A beam here is one sample under one state of its loads, as the check of shear reads it.

    `points` has the number of each node with a point load, and `places` the control sections.
    `webs` are by section, direction and set of bars in tension. `held` is by end and direction, or
    empty if no bars stop.
    """

    ends: Records
    points: NDArray[np.int64]
    places: Records
    webs: Records
    stirrups: Records
    held: Records
    moments: Array
    shears: Array


class Control(NamedTuple):
    """A control section has a utilisation `usage`, a place, and the effects that it resists.

    `end` is the first end of its element, and `choice` the set of bars taken as in tension.
    """

    usage: float
    at: float
    end: int
    choice: int
    shear: float
    moment: float


@compiled_with_arrays
def beam_of(
    ends: Records,
    points: NDArray[np.int64],
    webs: Webs,
    row: int,
    held: Records,
    moments: Array,
    shears: Array,
) -> Beam:
    """Return the sample in a `row`, with its control sections; none if it has no webs.

    They lie at every node, and beside each point load and each change of the stirrups.
    """
    most = len(ends) + ends["load"].sum() + EDGE_STEPS * ends["edge"].sum()
    places, count = np.empty(most, PLACE), 0
    own = webs.sections[row], webs.stirrups[row], held, moments, shears
    beam = Beam(ends, points, places, *own)
    for end in range(len(ends) if len(beam.webs) else 0):
        if not ends[end].repeats:
            count += _place(beam, count, end, 0.0, 0.0)
        if ends[end].load:
            count += _place(beam, count, end, 1.0, 0.0)
        for step in range(1, EDGE_STEPS + 1 if ends[end].edge else 0):
            count += _place(beam, count, end, 0.0, step / EDGE_STEPS / 2)
    return Beam(ends, points, places[:count], *own)


@compiled
def _place(beam: Beam, index: int, end: int, offsets: float, depths: float) -> bool:
    """Enter the section this many offsets and depths from an end, and return whether it is new.

    It lies towards the end's element, and keeps its offset from the supports.
    """
    ends, given, own = beam.ends, beam.ends[end], _deepest(beam, end)
    at, left, offset, clear = given.at, end - end % 2, -1.0, 0.0
    for _ in range(6):  # the offset depends on the stirrups at the place that it leads to
        before, offset = offset, web.offset(own, _stirrups_about(beam, own, at, WIDE, 1.0))
        if offset == before:
            break
        clear = min(offset, (given.finish - given.start) / 2)
        at = given.at + (1 - 2 * (end % 2)) * (offsets * offset + depths * own.depth)
        at = min(max(at, given.start + clear), given.finish - clear)
    while at > ends[left + 1].at + ROUNDING:
        left += 2
    while at < ends[left].at - ROUNDING:
        left -= 2
    place, last = beam.places[index], beam.places[max(index - 1, 0)]
    place.left, place.at, place.share = left, at, (at - ends[left].at) / ends[left].length
    place.depth, place.offset, place.clear = own.depth, offset, clear
    place.least = _least_resistance(beam, place)
    same = last.left == left and last.at == at and last.depth == own.depth and last.offset == offset
    return not (index and same)


@inlined
def _least_resistance(beam: Beam, place: Record) -> float:
    """Return what the first set of bars lets a place resist in N, however it is strained."""
    least = math.inf
    for hogging in range(2):
        own = beam.webs[beam.ends[place.left].section, hogging, 0]
        least = min(least, web.least_resistance(own, crossing(beam, own, place.at, 1.0).upright))
    return least


@compiled
def worst_control(beam: Beam, above: float) -> Control:
    """Return the control section with the largest utilisation in shear, if that is `above` this.

    At each, the set of bars that resists most counts. The struts must carry all of the shear, at
    the support itself.
    """
    worst = Control(above, 0.0, 0, 0, 0.0, 0.0)
    for place in beam.places:
        best = Control(math.inf, 0.0, 0, 0, 0.0, 0.0)
        for choice in range(beam.webs.shape[2]):
            harmless = worst.usage * place.least if choice == 0 else 0.0
            found = _worse(
                _checked(beam, place, choice, 1, harmless),
                _checked(beam, place, choice, -1, harmless),
            )
            if found.usage < best.usage * (1 - 1e-9):
                best = found
            if best.usage <= worst.usage:
                break
        worst = _worse(worst, best)
    weakest = math.inf
    for own in beam.webs.flat:
        weakest = min(weakest, own.crushing)
    for end in range(len(beam.ends)):
        shear, at = abs(beam.shears[end]), beam.ends[end].at
        if shear > worst.usage * weakest:
            usage = shear / _deepest(beam, end).crushing
            worst = _worse(worst, Control(usage, at, end - end % 2, 0, shear, beam.moments[end]))
    return worst


@inlined
def _worse(first: Control, second: Control) -> Control:
    return second if second.usage > first.usage * (1 + 1e-9) else first


@inlined
def _deepest(beam: Beam, end: int) -> Record:
    """Return the web with the largest effective depth at an end, of either face."""
    webs = beam.webs[unsigned(beam.ends[end].section)]
    found = webs[0, 0]
    for i in range(2):
        for j in range(webs.shape[1]):
            if webs[i, j].depth > found.depth:
                found = webs[i, j]
    return found


@inlined
def _checked(beam: Beam, place: Record, choice: int, way: int, harmless: float) -> Control:
    """Return a place's check for the shear that goes to the left support (`way` 1) or the right.

    A shear up to the `harmless` one counts as none.
    """
    left, at, share = place.left, place.at, place.share
    moment = beam.moments[left] + share * (beam.moments[left + 1] - beam.moments[left])
    shear = way * (beam.shears[left] + share * (beam.shears[left + 1] - beam.shears[left]))
    shear, moment, relief, near = _with_point_loads(beam, place, way, shear, moment)
    if shear <= relief or max(shear, shear - relief) <= harmless:
        return Control(0.0, at, left, choice, 0.0, moment)
    usage, acting = _usage(beam, place, choice, int(moment < 0), shear, abs(moment), relief, near)
    # Near a point of no moment, the shear itself pulls on the bars of both faces.
    both = 1 - abs(moment) / (shear * web.ARM * place.depth)
    if both > 0:
        other, _ = _usage(beam, place, choice, int(moment >= 0), shear, 0.0, relief, near)
        usage += both * min(other - usage, 0.0)
    return Control(usage, at, left, choice, acting, moment)


@inlined
def _with_point_loads(
    beam: Beam, place: Record, way: int, shear: float, moment: float
) -> tuple[float, float, float, float]:
    """Return a crack's shear and moment, the part that arches, and the distance of its loads.

    Point loads within the offset stand on the crack and do not cross it, but all count at the
    control section next to the support, each with its moment halfway there. One at a distance a
    below 2 d counts with a / 2 d: at least a half (Model Code 2010, 7.3.3.1), or a quarter
    (EN 1992-1-1, 6.2.2(6)).
    """
    given, relief, weighted = beam.ends[place.left], 0.0, 0.0
    support, is_held = (given.start, given.left) if way == 1 else (given.finish, given.right)
    span, here = given.finish - given.start, way * (place.at - support)
    is_first = is_held and here <= place.clear + ROUNDING
    least = 0.25 if beam.webs[0, 0, 0].by_code else 0.5
    for node in beam.points:
        before, after = max(2 * node - 1, 0), min(2 * node, len(beam.ends) - 1)
        distance = way * (beam.ends[after].at - support)
        is_ahead = (2 * node > place.left) == (way == 1)
        if not (ROUNDING < distance <= span + ROUNDING and (is_ahead or is_first)):
            continue
        force = beam.shears[before] * (node > 0) - beam.shears[after] * (after == 2 * node)
        if not is_first and distance - here < place.offset - ROUNDING:
            shear -= force
        elif is_held:
            shear += force * (not is_ahead)
            counted = min(max(distance / (2 * place.depth), least), 1.0)
            part = force * (1 - distance / span * given.left * given.right)
            moment -= is_first * part * max(min(distance, here) - distance / 2, 0.0)
            arching = (1 - counted) * part
            relief, weighted = relief + arching, weighted + arching * counted * 2 * place.depth
    return shear, moment, relief, weighted / relief if relief else 0.0


@inlined
def _usage(
    beam: Beam,
    place: Record,
    choice: int,
    hogging: int,
    shear: float,
    moment: float,
    relief: float,
    near: float,
) -> tuple[float, float]:
    """Return the utilisation with the bars of one face in tension, and the shear that counts."""
    own = beam.webs[beam.ends[place.left].section, hogging, choice]
    steel = crossing(beam, own, place.at, anchored_at(beam, place.left, place.at, hogging))
    eased = shear - relief
    if not own.by_code:
        return eased / web.resistance(own, steel, eased, moment), eased
    # With the relief, only the stirrups in the middle three quarters count (6.2.3(8)).
    stirrups = min(steel.upright * 0.75 * near, web.truss_by_code(own, steel))
    direct = eased / max(web.concrete_alone(own, steel, moment), stirrups)
    whole = shear / web.resistance(own, steel, shear, moment)
    return (direct, eased) if direct < whole else (whole, shear)


@inlined
def anchored_at(beam: Beam, left: int, at: float, hogging: int) -> float:
    """Return the share of the bars in tension that is anchored, at a place in an element."""
    if not len(beam.held):
        return 1.0
    first, second = beam.held[left, hogging].share, beam.held[left + 1, hogging].share
    along = (at - beam.ends[left].at) / beam.ends[left].length
    return float(max(first + along * (second - first), 1e-6))


@inlined
def crossing(beam: Beam, own: Record, at: float, anchored: float) -> web.Crossing:
    """Return the steel that crosses a crack: the stirrups' mean over the depth d about a place."""
    return _stirrups_about(beam, own, at, 1, anchored)


@inlined
def _stirrups_about(
    beam: Beam, own: Record, at: float, depths: int, anchored: float
) -> web.Crossing:
    half = depths * own.depth / 2
    low, high = max(at - half, 0.0), min(at + half, beam.ends[-1].at)
    upright = along = 0.0
    for given in beam.stirrups:
        covered = max(min(high, given.end) - max(low, given.start), 0.0) / (high - low)
        force = given.force * covered * one_spacing_share(given.spacing, own.depth)
        upright, along = upright + force * given.sine, along + force * given.cosine
    return web.Crossing(upright, along, anchored)
