"""The steps of a reinforced concrete section's resistance, as the lines of a hand check."""

from reassess.mechanics import shear, web
from reassess.mechanics.section import Section, records
from reassess.structures.check import KN, KNM, Lines
from reassess.types import Value


def bending_lines(
    area: Value, stress: Value, depth: Value, fc: Value, width: Value, arm: Value
) -> Lines:
    """Return the lines of a stress block, from its sizes in mm and its stresses in MPa."""
    return {
        "bars in tension, $A_s$ (mm²)": area,
        r"their stress $\sigma_s$: $f_y$, or less if the concrete crushes first (MPa)": stress,
        "effective depth $d$ (mm)": depth,
        "concrete strength $f_c$ (MPa)": fc,
        "width in compression, $b$ (mm)": width,
        r"lever arm $z$; in a rectangle, $d - A_s \sigma_s / 2 f_c b$ (mm)": arm,
        r"resistance $R = A_s \sigma_s z$ (kN m)": area * stress * arm / KNM,
    }


def shear_lines(
    section: Section, stirrups: Value, aggregate: Value, model: str, force: float, moment: float
) -> tuple[Value, Lines]:
    """Return a web's resistance in N and its lines, under effects that have the factors in them."""
    options = {"hogging": moment < 0, "by_code": model == "EN 1992"}
    own = records([web.web_of(section, stirrups, aggregate, **options)], web.WEB, 1)[0, 0]
    area, depth = shear.bars_in_tension(section, hogging=moment < 0)
    width, fc, moment = section.shape.width, section.concrete.fc, abs(moment)
    resistance = web.resistance(own, force, moment)
    lines = {
        "web $b$ (mm)": width,
        "effective depth $d$ (mm)": depth,
        "bars in tension, $A_s$ (mm²)": area,
        "concrete strength $f_c$ (MPa)": fc,
        "stirrups $A_{sw} f_y / s$ (N/mm)": stirrups,
    }
    if options["by_code"]:
        plain = shear.concrete_resistance(fc, width, depth, area)
        lines["$V_c$ by EN 1992-1-1, eq. 6.2 (kN)"] = plain / KN
        lines["resistance $R$: that, or the truss of eq. 6.8 (kN)"] = resistance / KN
        return resistance, lines
    lines["moment there at failure, $M$, times $K_E / K_R$ (kN m)"] = moment / KNM
    if own["reinforced"] < 1:
        crack = r"$w = 120\, \varepsilon\, d / (16 + d_g)$, with $\varepsilon$ at $0.6\, d$"
        lines[r"$V_0 = b\, d\, f_c^{0.5} / 3$ (kN)"] = own["plain"] / KN
        lines[f"the crack, {crack}"] = own["opening"] * moment
    if not stirrups:
        return resistance, lines | {"resistance $R = V_0 / (1 + w)$ (kN)": resistance / KN}
    steps = web.level_three_steps(own, force, moment)
    total = "resistance $R$: $V_s + V_c$, unless the struts crush or the stirrups are few (kN)"
    return resistance, lines | {
        "shear there at failure, $V$, times $K_E / K_R$ (kN)": force / KN,
        r"$\varepsilon_x = (M / z + V) / 2 E_s A_s$, with $z = 0.9\, d$ (‰)": 1e3 * steps.strain,
        r"$\theta = 20 + 10000\, \varepsilon_x$, by the Model Code's level III (°)": steps.angle,
        r"$V_s = z \cot\theta\, A_{sw} f_y / s$ (kN)": steps.truss / KN,
        r"the struts' limit at that angle, $V_\mathrm{max}$ (kN)": steps.most / KN,
        r"$k_v = 0.4\, (1 - V / V_\mathrm{max}) / (1 + 1500\, \varepsilon_x)$": steps.share,
        r"$V_c = k_v\, b\, z\, f_c^{0.5}$ (kN)": steps.concrete / KN,
        total: resistance / KN,
    }
