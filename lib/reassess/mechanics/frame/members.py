"""A member's hinges and stiffness, from its fibre section."""

import math

import numpy as np

from reassess.mechanics.fibres import forces
from reassess.mechanics.frame import eurocode8
from reassess.mechanics.laws import Record, Records, record_type
from reassess.mechanics.shear import (
    one_concrete_resistance,
    one_spacing_share,
    one_truss_resistance,
)
from reassess.runs.compiled import compiled

#: `top`, `middle`, `bottom` and `span_bottom` are areas of bars, and `inset` is from a face to
#: their centre. `stirrups` is an area for each mm. The concrete peaks and crushes at the strains.
#: `lapped` is the share of the plastic rotation that a lap leaves, and `hooked` that of the whole.
SECTION = record_type(
    "width height inset diameter top middle bottom span_bottom stirrups spacing confined fc fy "
    "fyw Es peak crushing lapped hooked"
)
#: `compression` is the axial force, and `load` the load for each mm. It bends over its `clear`
#: length, between rigid zones of the lengths `near` and `far`. `strut`, `truss` and `crushing` are
#: the parts of its mean shear resistance under cycles, and `static` is that by EN 1992-1-1.
#: `standing` is its shear under gravity.
MEMBER = record_type(
    "compression load stiffness clear near far strut truss crushing static standing"
)
#: One sense of bending. `zone` is the depth in compression at yield.
HINGE = record_type("moment yield_rotation ultimate_rotation zone")
HOGGING, SAGGING = 0, 1
STEEL_SEGMENTS = 5


@compiled
def describe(
    section: Record, laws: Records, parts: Records, member: Record, length: float, hinges: Records
) -> bool:
    """Fill in both senses of the hinges, and the secant stiffness at yield (A.3.2.4).

    Returns False if the section cannot carry its axial force. `parts` is scratch.
    """
    span, depth = length / 2, section.height - section.inset
    stirrups = section.stirrups * section.fyw * one_spacing_share(section.spacing, depth)
    member.stiffness, member.static = 0.0, math.inf
    for sense in (HOGGING, SAGGING):
        pulled, pushed = (section.bottom, section.top) if sense else (section.top, section.bottom)
        hinge, axial = hinges[sense], member.compression
        if sense == SAGGING and pulled == pushed:  # as in most columns
            hinges[SAGGING] = hinges[HOGGING]
            member.stiffness *= 2
            break
        _arrange(section, laws, pulled, pushed, parts)
        ultimate = _pivot(section, laws, parts, axial, 0.0, -section.crushing)[1]
        curvature, moment = _pivot(section, laws, parts, axial, depth, section.fy / section.Es)
        hinge.zone = depth - section.fy / section.Es / curvature
        if not hinge.zone * curvature <= section.peak:  # the concrete gives way first
            curvature, moment = _pivot(section, laws, parts, axial, 0.0, -section.peak)
            hinge.zone = section.peak / curvature
        if not (ultimate > 0 and moment > 0):
            return False
        hinge.moment = max(ultimate, moment)
        uncracked = one_concrete_resistance(section.fc, section.width, depth, pulled)
        uncracked += 0.15 * min(axial / section.height, 0.2 * section.fc * section.width) * depth
        member.static = min(member.static, uncracked)
        shift = depth - section.inset if moment / span > uncracked else 0.0
        hinge.yield_rotation = eurocode8.yield_rotation(
            curvature, span, shift, section.height, section.diameter, section.fy, section.fc
        )
        hinge.ultimate_rotation = _ultimate_rotation(section, pulled, pushed, axial, span)
        plastic = max(hinge.ultimate_rotation - hinge.yield_rotation, 0.0)
        hinge.ultimate_rotation -= (1 - section.lapped) * plastic
        hinge.ultimate_rotation *= section.hooked
        member.stiffness += moment * span / (3 * hinge.yield_rotation) / 2
    truss = one_truss_resistance(section.fc, section.width, depth, stirrups + 1e-9)
    member.static = max(member.static, truss)
    member.strut, member.truss, member.crushing = eurocode8.shear_parts(
        section.width,
        section.height,
        section.inset,
        span,
        member.compression,
        max(hinges[HOGGING].zone, hinges[SAGGING].zone),
        section.top + section.middle + section.bottom,
        stirrups,
        section.fc,
    )
    return True


@compiled
def span_moment(section: Record, laws: Records, parts: Records) -> float:
    """Return a beam's bending strength in sagging, in its span."""
    _arrange(section, laws, section.span_bottom, 0.0, parts)
    return _pivot(section, laws, parts, 0.0, 0.0, -section.crushing)[1]


@compiled
def _ultimate_rotation(
    section: Record, pulled: float, pushed: float, axial: float, span: float
) -> float:
    per_area = section.fy / (section.width * (section.height - section.inset) * section.fc)
    margin = 2 * section.inset - section.diameter
    alpha = eurocode8.confinement(section.spacing, section.width - margin, section.height - margin)
    return eurocode8.ultimate_rotation(
        axial / (section.width * section.height * section.fc),
        (pulled + section.middle) * per_area,
        pushed * per_area,
        section.fc,
        span / section.height,
        section.confined * alpha * section.stirrups / section.width * section.fyw / section.fc,
    )


@compiled
def _arrange(section: Record, laws: Records, pulled: float, pushed: float, parts: Records) -> None:
    """Fill in `parts`: the concrete, then three layers of bars from the face in compression."""
    height, steel = section.height, len(laws) - STEEL_SEGMENTS
    body = parts[0]
    body.top, body.bottom, body.area = 0.0, height, section.width * height
    body.first, body.last = 0, steel
    layers = (section.inset, pushed), (height / 2, section.middle), (height - section.inset, pulled)
    for index, (depth, area) in enumerate(layers):
        bars = parts[index + 1]
        bars.top, bars.bottom, bars.area = depth, depth, area
        bars.first, bars.last = steel, len(laws) if area else steel


@compiled
def _pivot(
    section: Record, laws: Records, parts: Records, compression: float, depth: float, strain: float
) -> tuple[float, float]:
    """Return the curvature and the moment about mid-height with this strain at this depth.

    Both are NaN if no such state is found.
    """
    low, high = 0.0, 10 / section.height
    curvature, sign = 2 * abs(strain) / section.height, np.sign(-strain)
    for _ in range(80):
        found = forces(laws, parts, strain - curvature * depth, curvature)
        miss, slope = found.axial + compression, found.coupling - depth * found.stiffness
        if abs(miss) <= 1e-6 * abs(slope) * curvature:
            change = -miss / slope if miss else 0.0
            moment = found.moment + change * (found.bending - depth * found.coupling)
            return curvature + change, moment + compression * section.height / 2
        low, high = (curvature, high) if sign * miss < 0 else (low, curvature)
        curvature -= miss / slope
        if not low < curvature < high:
            curvature = (low + high) / 2
    return math.nan, math.nan
