"""The resistance of a section by hand, with each step as a line of a table."""

from typing import TypeAlias

import numpy as np

from reassess.cases.structures.composite_beam import CompositeBeam
from reassess.mechanics import shear, web
from reassess.mechanics.section import Section, Shape, records
from reassess.mechanics.slab import bar_stress
from reassess.types import Value, Values

#: Each line's words and formula, with its value in the unit that ends the text.
Lines: TypeAlias = dict[str, Value]
KN, KNM = 1e3, 1e6


def composite_bending(beam: CompositeBeam, values: Values, where: float) -> tuple[Lines, Value]:
    """The plastic moment in N mm at a place, with the studs up to the nearer support."""
    found, studs = beam.properties(values), beam.studs
    profile, slab, fy, fc = found.profile, found.slab.shape, found.steel.fy, found.slab.concrete.fc
    left = np.sum(np.less(studs.positions, where)) * studs.per_position
    left = left + (studs.count or 0) * where / beam.span
    connected = min(left, studs.total - left)
    connection = connected * found.stud.resistance if connected else 0.0
    steel, concrete = profile.area * fy, slab.area * fc
    force = min(float(steel), float(concrete), float(connection))
    pressed = _block_centre(profile, (steel - force) / (2 * fy))
    arm = slab.height - force / (2 * fc * slab.width)
    resistance = force * arm + steel * profile.centroid - (steel - force) * pressed
    return {
        "steel $N_a = A_a f_y$ (kN)": steel / KN,
        "slab $N_c = b\\, h\\, f_c$ (kN)": concrete / KN,
        "studs up to the nearer support, $n P$ (kN)": connection / KN,
        "slab's force $N$, the least of the three (kN)": force / KN,
        "its height above the steel, $z = h - N / 2 f_c b$ (mm)": arm,
        "steel's centroid below its top, $z_a$ (mm)": profile.centroid,
        "that of its part in compression, $z_c$ (mm)": pressed,
        "resistance $R = N z + N_a z_a - (N_a - N) z_c$ (kN m)": resistance / KNM,
    }, resistance


def rc_bending(
    area: Value, fy: Value, depth: Value, fc: Value, shape: Shape
) -> tuple[Lines, Value]:
    width = shape.top_flange.width if shape.top_flange else shape.width
    stress = bar_stress(area, fy, depth, fc, width)
    arm = depth - _block_centre(shape, area * stress / fc)
    lines = {
        "bars in tension, $A_s$ (mm²)": area,
        r"their stress $\sigma_s$: $f_y$, or less if the concrete crushes first (MPa)": stress,
        "effective depth $d$ (mm)": depth,
        "concrete strength $f_c$ (MPa)": fc,
        "width in compression, $b$ (mm)": width,
        r"lever arm $z$; in a rectangle, $d - A_s \sigma_s / 2 f_c b$ (mm)": arm,
        r"resistance $R = A_s \sigma_s z$ (kN m)": area * stress * arm / KNM,
    }
    return lines, area * stress * arm


def rc_shear(
    section: Section, stirrups: Value, aggregate: Value, model: str, force: float, moment: float
) -> tuple[Lines, Value]:
    """`force` and `moment` act at the control section, with the models' errors in them."""
    options = {"hogging": moment < 0, "by_code": model == "EN 1992"}
    own = records([web.web_of(section, stirrups, aggregate, **options)], web.WEB, 1)[0, 0]
    area, depth = shear.bars_in_tension(section, hogging=moment < 0)
    width, fc, resistance = (
        section.shape.width,
        section.concrete.fc,
        web.resistance(own, force, abs(moment)),
    )
    lines = {
        "web $b$ (mm)": width,
        "effective depth $d$ (mm)": depth,
        "bars in tension, $A_s$ (mm²)": area,
        "concrete strength $f_c$ (MPa)": fc,
        "stirrups $A_{sw} f_y / s$ (N/mm)": stirrups,
    }
    if options["by_code"]:
        lines["$V_c$ by EN 1992-1-1, eq. 6.2 (kN)"] = (
            shear.concrete_resistance(fc, width, depth, area) / KN
        )
        return lines | {
            "resistance $R$: that, or the truss of eq. 6.8 (kN)": resistance / KN
        }, resistance
    lines["moment there at failure, $M$, times $K_E / K_R$ (kN m)"] = abs(moment) / KNM
    if own["reinforced"] < 1:
        lines[r"$V_0 = b\, d\, f_c^{0.5} / 3$ (kN)"] = own["plain"] / KN
        lines[
            r"the crack, $w = 120\, \varepsilon\, d / (16 + d_g)$, with $\varepsilon$ at $0.6\, d$"
        ] = own["opening"] * abs(moment)
    if not stirrups:
        return lines | {"resistance $R = V_0 / (1 + w)$ (kN)": resistance / KN}, resistance
    strain = min((abs(moment) / own["arm"] + force) / (2 * own["bars"]), web.LARGEST_STRAIN)
    angle = min(20 + 1e4 * strain, 45)
    cotangent = 1 / np.tan(np.radians(angle))
    crushing = web.struts(own, strain, cotangent)
    share = 0.4 / (1 + 1500 * strain) * max(1 - force / crushing, 0)
    truss, concrete = own["arm"] * stirrups * cotangent, share * own["interlock"]
    return lines | {
        "shear there at failure, $V$, times $K_E / K_R$ (kN)": force / KN,
        r"$\varepsilon_x = (M / z + V) / 2 E_s A_s$, with $z = 0.9\, d$ (‰)": 1e3 * strain,
        r"$\theta = 20 + 10000\, \varepsilon_x$, by the Model Code's level III (°)": angle,
        r"$V_s = z \cot\theta\, A_{sw} f_y / s$ (kN)": truss / KN,
        r"the struts' limit at that angle, $V_\mathrm{max}$ (kN)": crushing / KN,
        r"$k_v = 0.4\, (1 - V / V_\mathrm{max}) / (1 + 1500\, \varepsilon_x)$": share,
        r"$V_c = k_v\, b\, z\, f_c^{0.5}$ (kN)": concrete / KN,
        "resistance $R$: $V_s + V_c$, unless the struts crush or the stirrups are few (kN)": (
            resistance / KN
        ),
    }, resistance


def _block_centre(shape: Shape, area: Value) -> float:
    """The depth of the centroid of a shape's topmost `area`."""
    left, moment = float(area), 0.0
    for top, bottom, width in sorted(np.array(shape.rectangles(), dtype=float).tolist()):
        part = min(left, (bottom - top) * width)
        left, moment = left - part, moment + part * (top + part / width / 2)
    return moment / float(area) if area else 0.0
