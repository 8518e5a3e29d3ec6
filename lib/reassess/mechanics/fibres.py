"""A section's forces from its strains.

Each rectangle is integrated exactly, which is the limit of infinitely many fibres. Depth runs
down from the top, and the strain at a depth is `top + curvature * depth`.
"""

import math
from typing import NamedTuple

from reassess.mechanics.laws import Record, Records, record_type
from reassess.runs.compiled import compiled

#: A rectangle, or with no height a layer of bars. Its law is `segments[first:last]`.
PART = record_type("top bottom area", integers="first last")
GAUSS = 0.5 / math.sqrt(3)  # two points integrate a cubic exactly


class Forces(NamedTuple):
    """A section's forces are its axial force and its moment about the top.

    They come with the tangent stiffness's moments of order 0, 1 and 2.
    """

    axial: float
    moment: float
    stiffness: float
    coupling: float
    bending: float


@compiled
def forces(segments: Records, parts: Records, top: float, curvature: float) -> Forces:
    """Return the section's forces, positive in tension and in sagging."""
    axial = moment = stiffness = coupling = bending = 0.0
    for part in parts:
        if not part.area:  # a layer of bars that does not reach this section
            continue
        upper, lower = top + curvature * part.top, top + curvature * part.bottom
        if part.top == part.bottom:  # most parts are bars, which need one point and no integral
            index = part.first
            while index < part.last - 1 and segments[index].end <= upper:
                index += 1
            force, tangent = _response(segments[index], upper, part.area)
            axial += force
            moment += force * part.top
            stiffness += tangent
            coupling += tangent * part.top
            bending += tangent * part.top * part.top
            continue
        least, most = min(upper, lower), max(upper, lower)
        per_strain = 1 / (lower - upper) if most > least else 0.0
        for index in range(part.first, part.last):
            segment = segments[index]
            if segment.start > most:
                break
            if segment.end <= least:
                continue
            start, end = max(least, segment.start), min(most, segment.end)
            area = part.area * ((end - start) * abs(per_strain) if most > least else 1.0) / 2
            for offset in (-GAUSS, GAUSS):
                strain = (start + end) / 2 + offset * (end - start)
                share = (strain - upper) * per_strain if most > least else 0.5 + offset
                depth = part.top + share * (part.bottom - part.top)
                force, tangent = _response(segment, strain, area)
                axial += force
                moment += force * depth
                stiffness += tangent
                coupling += tangent * depth
                bending += tangent * depth * depth
    return Forces(axial, moment, stiffness, coupling, bending)


@compiled
def _response(segment: Record, strain: float, area: float) -> tuple[float, float]:
    """Return the force on an area, and its slope against the strain."""
    along = strain - segment.start
    stress = segment.stress + along * (segment.slope + along * segment.bend)
    return area * stress, area * (segment.slope + 2 * along * segment.bend)
