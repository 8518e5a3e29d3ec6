"""Gravity and then a lateral load, from one hinge's forming or closing to the next.

The frame is linear in between, so the curve is exact and has no steps.
"""

import math
from typing import NamedTuple

from reassess.mechanics.frame.eurocode8 import after_cycles, shear_usage
from reassess.mechanics.frame.members import HOGGING, SAGGING
from reassess.mechanics.frame.stiffness import (
    SOFT,
    Frame,
    at_centres,
    at_faces,
    factorise,
    substitute,
    tangent,
)
from reassess.mechanics.laws import Records, record_type
from reassess.runs.compiled import compiled
from reassess.types import Array

ENDINGS = (
    "chord rotation",
    "instability",
    "fails under gravity alone",
    "the analysis did not converge",
)
ROTATION, UNSTABLE, GRAVITY, UNCONVERGED = range(len(ENDINGS))
STRAINED = record_type("member usage")


class Curve(NamedTuple):
    """A pushover curve holds the roof's displacement and the base shear at each event.

    It holds the members' ends too, if there is room. `strained` has the member nearest to failing
    in shear, and its shear over its resistance.
    """

    roof: Array
    shear: Array
    strained: Records
    ends: Records


@compiled
def sense_of(end: int, sign: float) -> int:
    """Return whether a moment of this sign hogs or sags a member's end.

    An anticlockwise moment hogs the first end, and sags the second.
    """
    return HOGGING if (sign > 0) == (end == 0) else SAGGING


@compiled
def carry_gravity(frame: Frame, p_delta: bool, share: float) -> bool:
    """Load the beams, and return whether the frame stands.

    No end may then be past `share` of its ultimate rotation.
    """
    left = 1.0
    for _ in range(8 * frame.ends.size):
        if not factorise(frame, p_delta):
            return False
        frame.vector[:] = 0.0
        for index, place in enumerate(frame.places):
            first, between, second = tangent(frame, index)
            free = _free_rotation(frame, index)
            member = frame.members[index]
            near, far = at_centres(member, (between - first) * free, (second - between) * free)
            # The rigid zones carry their own load, and the clear length's, as cantilevers.
            near -= member.load * member.near * (member.clear + member.near) / 2
            far += member.load * member.far * (member.clear + member.far) / 2
            frame.vector[place.joints[0]] += near
            frame.vector[place.joints[1]] += far
        substitute(frame)
        if _closes_a_hinge(frame, 1.0, 1.0):
            continue
        step, _, spent = _advance(frame, left, share)
        left -= step
        if spent or left <= 0:
            for index, member in enumerate(frame.members):
                member.standing = _shear_in(frame, index)
            return not spent
    return False


@compiled
def push(
    frame: Frame, pattern: Array, direction: float, p_delta: bool, share: float, curve: Curve
) -> tuple[int, int, int]:
    """Push the roof until an end reaches `share` of its ultimate rotation.

    `pattern` has each floor's share of the base shear. Returns the ending, the member at which
    it happens, and the number of points.
    """
    count, idle, member = _record(frame, curve, 0, 0.0, 0.0), 0, 0
    while count < len(curve.roof):
        stable = factorise(frame, p_delta)
        frame.vector[:] = 0.0
        for floor, unknown in enumerate(frame.floors):
            frame.vector[unknown] = pattern[floor]
        substitute(frame)
        slope, shear = 1 / frame.vector[frame.floors[-1]], curve.shear[count - 1]
        idle += 1
        if idle > 4 * frame.ends.size:  # no set of hinges lets the roof move on
            return UNSTABLE if p_delta else UNCONVERGED, member, count
        if _closes_a_hinge(frame, direction * slope, 0.0):
            continue
        most = -shear / slope if slope < 0 and not stable else math.inf
        step, member, spent = _advance(frame, most, share)
        if not math.isfinite(step):
            break
        if step > 1e-9:
            roof = curve.roof[count - 1] + step
            count, idle = _record(frame, curve, count, roof, shear + slope * step), 0
        if spent or step == most:
            return ROTATION if spent else UNSTABLE, member, count
    return UNCONVERGED, member, count


@compiled
def first_mode(frame: Frame, masses: Array, shape: Array) -> float:
    """Fill in the elastic frame's first mode, 1 at the roof, and return its period in s."""
    factorise(frame, False)
    shape[:], roof = 1.0, 0.0
    for _ in range(200):
        frame.vector[:] = 0.0
        for floor, unknown in enumerate(frame.floors):
            frame.vector[unknown] = masses[floor] * shape[floor]
        substitute(frame)
        roof, change = frame.vector[frame.floors[-1]], 0.0
        for floor, unknown in enumerate(frame.floors):
            change = max(change, abs(frame.vector[unknown] / roof - shape[floor]))
            shape[floor] = frame.vector[unknown] / roof
        if change < 1e-8:
            break
    return 2 * math.pi * math.sqrt(roof)


@compiled
def _free_rotation(frame: Frame, index: int) -> float:
    """Return the rotation of a member's second end, were it simply supported under its load."""
    member = frame.members[index]
    return member.load * member.clear**3 / (24 * member.stiffness)  # type: ignore[no-any-return]


@compiled
def _closes_a_hinge(frame: Frame, scale: float, gravity: float) -> bool:
    """Set the ends' rates from the displacements, and close the first hinge that turns back."""
    moved = frame.vector
    for index, place in enumerate(frame.places):
        first, between, second = tangent(frame, index)
        chord = place.lean * (moved[place.floors[1]] - moved[place.floors[0]])
        i, j = frame.ends[index, 0], frame.ends[index, 1]
        turns = scale * (moved[place.joints[0]] + chord), scale * (moved[place.joints[1]] + chord)
        i.rotation_rate, j.rotation_rate = at_faces(frame.members[index], *turns)
        free = gravity * _free_rotation(frame, index) if gravity else 0.0
        i.moment_rate = first * (i.rotation_rate + free) + between * (j.rotation_rate - free)
        j.moment_rate = between * (i.rotation_rate + free) + second * (j.rotation_rate - free)
        noise = 1e-11 * SOFT * frame.members[index].stiffness
        for end in (i, j):
            if end.plastic * end.moment_rate * place.length < -noise:
                end.plastic = 0.0
                return True
    return False


@compiled
def _advance(frame: Frame, most: float, share: float) -> tuple[float, int, bool]:
    """Go on to the next event, and return the step, its member, and whether that one is spent."""
    step, member, side, spent = most, -1, 0, False
    for index in range(len(frame.places)):
        for position in range(2):
            end = frame.ends[index, position]
            if not end.plastic and end.moment_rate:
                limit = frame.hinges[index, sense_of(position, end.moment_rate)].moment
                room = (math.copysign(limit, end.moment_rate) - end.moment) / end.moment_rate
                if room < step:
                    step, member, side, spent = max(room, 0.0), index, position, False
            if end.rotation_rate:
                hinge = frame.hinges[index, sense_of(position, end.rotation_rate)]
                limit = math.copysign(share * hinge.ultimate_rotation, end.rotation_rate)
                room = (limit - end.rotation) / end.rotation_rate
                if room < step:
                    step, member, side, spent = max(room, 0.0), index, position, True
    for index in range(len(frame.places)):
        for end in frame.ends[index]:
            end.moment += step * end.moment_rate
            end.rotation += step * end.rotation_rate
    if member >= 0 and not spent:
        frame.ends[member, side].plastic = math.copysign(1.0, frame.ends[member, side].moment_rate)
    return step, max(member, 0), spent


@compiled
def _record(frame: Frame, curve: Curve, count: int, roof: float, shear: float) -> int:
    curve.roof[count], curve.shear[count] = roof, shear
    curve.strained[count].member, curve.strained[count].usage = _nearest_to_shear(frame)
    if len(curve.ends):
        copy_ends(frame.ends, curve.ends[count])
    return count + 1


@compiled
def _nearest_to_shear(frame: Frame) -> tuple[int, float]:
    nearest, worst = 0, 0.0
    for index, member in enumerate(frame.members):
        hinges = frame.hinges[index]
        first, second = frame.ends[index, 0], frame.ends[index, 1]
        rotation = max(abs(first.rotation), abs(second.rotation))
        ductility = rotation / min(hinges[HOGGING].yield_rotation, hinges[SAGGING].yield_rotation)
        cyclic = after_cycles(member.strut, member.truss, member.crushing, ductility - 1)
        shear = _shear_in(frame, index)
        usage = shear_usage(shear, member.standing, member.static, cyclic, ductility - 1)
        if usage > worst * (1 + 1e-9):
            nearest, worst = index, usage
    return nearest, worst


@compiled
def _shear_in(frame: Frame, index: int) -> float:
    """Return the larger of the shears in N at a member's two ends."""
    member, moments = (
        frame.members[index],
        frame.ends[index, 0].moment + frame.ends[index, 1].moment,
    )
    return float(abs(moments) / member.clear + member.load * member.clear / 2)


@compiled
def shear_failure(curve: Curve, points: int, factor: float) -> tuple[float, int]:
    """Return the roof's displacement at which a member fails in shear, and that member.

    It fails when its shear reaches `factor` times its resistance. The displacement is infinite if
    the push ends first.
    """
    for i in range(points):
        usage, member = curve.strained[i].usage, int(curve.strained[i].member)
        if usage >= factor:
            if i == 0:
                return 0.0, member
            back = (usage - factor) / (usage - curve.strained[i - 1].usage)
            return curve.roof[i] - back * (curve.roof[i] - curve.roof[i - 1]), member
    return math.inf, 0


@compiled
def copy_ends(source: Records, target: Records) -> None:
    """Copy the state of every member's ends."""
    for index in range(len(source)):
        target[index, 0], target[index, 1] = source[index, 0], source[index, 1]
