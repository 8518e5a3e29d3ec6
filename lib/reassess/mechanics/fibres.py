"""A section's forces from its strains.

Each rectangle is integrated exactly, which is the limit of infinitely many fibres. Depth runs
down from the top, and the strain at a depth is `top + curvature * depth`.
"""

from typing import NamedTuple

from reassess.mechanics.laws import Record, Records, record_type
from reassess.runs.compiled import compiled, inlined, unsigned

#: A rectangle, or with no height a layer of bars. Its law is `segments[first:last]`.
PART = record_type("top bottom area", integers="first last")


class Forces(NamedTuple):
    """A section's forces are its axial force and its moment about the top.

    They come with the tangent stiffness's moments of order 0, 1 and 2.
    """

    axial: float
    moment: float
    stiffness: float
    coupling: float
    bending: float


class Strip(NamedTuple):
    """A strip reaches `half` its height either way from a `depth`, where it has this `strain`."""

    depth: float
    half: float
    area: float
    strain: float


@compiled
def forces(segments: Records, parts: Records, top: float, curvature: float) -> Forces:
    """Return the section's forces, positive in tension and in sagging."""
    total = Forces(0.0, 0.0, 0.0, 0.0, 0.0)
    for part in parts:
        if not part.area:  # a layer of bars that does not reach this section
            continue
        height, upper = part.bottom - part.top, top + curvature * part.top
        lower = upper + curvature * height
        least, most, index = min(upper, lower), max(upper, lower), unsigned(part.first)
        while index + unsigned(1) < unsigned(part.last) and segments[index].end <= least:
            index += unsigned(1)
        if most <= segments[index].end:  # as bars and most plates do
            strip = Strip(part.top + height / 2, height / 2, part.area, (upper + lower) / 2)
            total = _plus(total, segments[index], strip, curvature)
            continue
        per_strain = 1 / (lower - upper)
        for each in range(index, unsigned(part.last)):
            segment = segments[each]
            start, end = max(least, segment.start), min(most, segment.end)
            share, strain = (end - start) * abs(per_strain), (start + end) / 2
            depth = part.top + (strain - upper) * per_strain * height
            strip = Strip(depth, share * height / 2, share * part.area, strain)
            total = _plus(total, segment, strip, curvature)
            if most <= segment.end:
                break
    return total


@inlined
def _plus(total: Forces, segment: Record, strip: Strip, curvature: float) -> Forces:
    """Return the forces with those of a strip added, over which the stress is one parabola."""
    along, depth, area = strip.strain - segment.start, strip.depth, strip.area
    stress = segment.stress + along * (segment.slope + along * segment.bend)
    tangent, inertia = segment.slope + 2 * along * segment.bend, area * strip.half**2 * (1 / 3)
    stiffness, own, turning = area * tangent, inertia * tangent, inertia * segment.bend * curvature
    force = area * stress + turning * curvature
    return Forces(
        total.axial + force,
        total.moment + (force * depth + own * curvature),
        total.stiffness + stiffness,
        total.coupling + (stiffness * depth + 2 * turning),
        total.bending + ((stiffness * depth + 4 * turning) * depth + own),
    )
