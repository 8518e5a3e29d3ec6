"""The check of a composite beam by EN 1994-1-1."""

import numpy as np

from reassess.codes import composite
from reassess.codes.design import Design, LoadedBeam, Verified
from reassess.schema.block import resolve
from reassess.structures.beam import Beam
from reassess.structures.composite_parts import PER_KG_PER_M3, Profile, Slab, Studs
from reassess.structures.modes import BENDING, SHEAR
from reassess.types import Array


def composite_check(
    beam: Beam, design: Design, slab: Slab, profile: Profile, studs: Studs
) -> dict[str, Verified]:
    """Return the check of the plastic moment with the studs that there are, and that of the web."""
    values, factors, loaded = (
        design.values,
        design.factors,
        LoadedBeam(beam, design, studs.positions),
    )
    fyk, fck = float(resolve(profile.fy, values)), float(resolve(slab.concrete.fc, values))
    web, top, bottom = np.array(profile.shape(values).rectangles(), dtype=float).tolist()
    flange = (top[1] + bottom[1] - bottom[0]) / 2
    spacing = profile.web.stiffener_spacing or np.inf
    in_shear = composite.web_shear(web[1] - web[0], web[2], flange, fyk, spacing) / factors.gamma_m
    shears = loaded.envelope(loaded.line("shear")).max(axis=0)
    # A web that carries more than half its resistance in shear has less left for bending (6.2.2.4).
    left = 1 - np.clip(2 * shears / in_shear - 1, 0, 0.999) ** 2
    plates = [
        (upper, lower, share * width * fyk / factors.gamma_m)
        for (upper, lower, width), share in ((top, 1.0), (web, left), (bottom, 1.0))
    ]
    own = slab.resolved(values)
    connection = _connection(design, slab, studs, loaded.at, beam.length)
    concrete = 0.85 * fck / factors.gamma_c * own.width
    in_bending = composite.plastic_moment(plates, own.thickness, concrete, connection)
    moments = loaded.envelope(loaded.line("moment"))[0]
    return {
        BENDING: Verified.worst(moments, in_bending, loaded.at, "kN m", "EN 1994-1-1, 6.2.1"),
        SHEAR: Verified.worst(shears, in_shear, loaded.at, "kN", "EN 1994-1-1, 6.2.2"),
    }


def _connection(design: Design, slab: Slab, studs: Studs, at: Array, span: float) -> Array:
    """Return the design force in N of the studs between each section and its weaker end."""
    own, values = studs.resolved(design.values), design.values
    strength = own.resistance or 0.0
    if own.diameter:
        fck = float(resolve(slab.concrete.fc, values))
        density = float(resolve(slab.density or np.inf, values)) / PER_KG_PER_M3
        modulus = composite.secant_modulus(fck, density)
        strength = composite.stud_strength(own.diameter, own.height, own.fu, fck, modulus)
    placed = np.searchsorted(sorted(studs.positions), at) * studs.per_position
    before = placed + (studs.count or 0) * at / span
    return np.asarray(np.minimum(before, studs.total - before) * strength / design.factors.gamma_v)
