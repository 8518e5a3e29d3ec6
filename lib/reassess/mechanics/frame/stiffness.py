"""A frame's tangent stiffness. Members keep their length, so each floor has one sway.

Rotations and end moments are positive anticlockwise. A member's deformations are its two chord
rotations. The last unknown stands for the ground.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reassess.mechanics import banded
from reassess.mechanics.laws import Record, Records, record_type
from reassess.runs.compiled import compiled, inlined, unsigned
from reassess.types import Array

#: A member joins two `joints`. A column also joins two `floors`, and has the `lean` 1 / length.
NODES = [("joints", np.int64, 2), ("floors", np.int64, 2)]
PLACE = np.dtype([*NODES, *record_type("length lean", integers="section storey position").descr])
#: `plastic` is the sign of the moment at which the hinge turns, or 0. Rates are for each unit step.
END = record_type("moment rotation plastic moment_rate rotation_rate")
#: A turning hinge keeps this share of its member's stiffness, so that a mechanism can be solved.
SOFT = 1e-7


class Frame(NamedTuple):
    """A frame holds one sample, and the arrays that it is solved in.

    `floors` has each floor's unknown.
    """

    places: Records
    floors: NDArray[np.int64]
    members: Records
    hinges: Records
    ends: Records
    matrix: Array
    vector: Array


@inlined
def tangent(frame: Frame, index: int) -> tuple[float, float, float]:
    """Return a member's stiffness at its first end, between its ends, and at its second."""
    first = 2 + abs(frame.ends[index, 0].plastic) * (1 / SOFT)
    second = 2 + abs(frame.ends[index, 1].plastic) * (1 / SOFT)
    scale = 6 * frame.members[index].stiffness / (frame.members[index].clear * (first * second - 1))
    return second * scale, scale, first * scale


@compiled
def at_faces(member: Record, first: float, second: float) -> tuple[float, float]:
    """Return the clear length's chord rotations, from those between the joints' centres."""
    tilt = (member.near * first + member.far * second) * (1 / member.clear)
    return first + tilt, second + tilt


@compiled
def at_centres(member: Record, first: float, second: float) -> tuple[float, float]:
    """Return the moments at the joints' centres, from those at their faces."""
    shear = (first + second) * (1 / member.clear)
    return first + member.near * shear, second + member.far * shear


@inlined
def joint_tangent(frame: Frame, index: int) -> tuple[float, float, float]:
    """Return a member's three stiffnesses, as in `tangent`, between the joints' centres."""
    member, (first, between, second) = frame.members[index], tangent(frame, index)
    a, b = at_faces(member, 1.0, 0.0)
    own, other = at_centres(member, first * a + between * b, between * a + second * b)
    a, b = at_faces(member, 0.0, 1.0)
    return own, other, at_centres(member, first * a + between * b, between * a + second * b)[1]


@compiled
def factorise(frame: Frame, p_delta: bool) -> bool:
    """Assemble the stiffness, factorise it as L D Lᵀ, and return whether the frame is stable."""
    matrix, size, band = frame.matrix, len(frame.vector) - 1, _band(frame)
    banded.clear(matrix, size, band)
    for index, place in enumerate(frame.places):
        first, between, second = joint_tangent(frame, index)
        (i, j), lean = place.joints, place.lean
        _add(matrix, i, i, first)
        _add(matrix, i, j, between)
        _add(matrix, j, j, second)
        if lean:
            below, above = place.floors
            sway = (first + 2 * between + second) * lean**2
            sway -= p_delta * frame.members[index].compression * lean
            for floor, sign in ((below, -1), (above, 1)):
                _add(matrix, i, floor, sign * lean * (first + between))
                _add(matrix, j, floor, sign * lean * (second + between))
                _add(matrix, floor, floor, sway)
            _add(matrix, below, above, -sway)
    return banded.eliminate(matrix, size, band)


@compiled
def substitute(frame: Frame) -> None:
    """Turn the forces in `vector` into displacements."""
    banded.solve(frame.matrix, len(frame.vector) - 1, _band(frame), frame.vector)
    frame.vector[-1] = 0.0


@compiled
def _band(frame: Frame) -> int:
    return 2 * (len(frame.vector) - 1) // len(frame.floors)


@compiled
def _add(matrix: Array, i: int, j: int, value: float) -> None:
    matrix[unsigned(min(i, j)), unsigned(max(i, j))] += value
