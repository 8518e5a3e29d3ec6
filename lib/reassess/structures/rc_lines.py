"""The steps of a reinforced concrete section's resistance, as the lines of a hand check."""

from reassess.mechanics import web
from reassess.mechanics.laws import Record
from reassess.structures.check import KN, KNM, Lines
from reassess.types import Value

FAILING = (
    "moment there at failure, $M$, times $K_E / K_R$",
    "shear there at failure, $V$, times $K_E / K_R$",
)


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


def web_lines(own: Record, steel: web.Crossing) -> dict[str, Value]:
    """Return the sizes of a web, and of the steel in it."""
    lines = {
        "web $b$ (mm)": own["width"],
        "effective depth $d$ (mm)": own["depth"],
        "bars in tension, as far as they are anchored, $A_s$ (mm²)": own["area"] * steel.anchored,
        "concrete strength $f_c$ (MPa)": own["fc"],
        r"stirrups $q = A_{sw} f_y \sin\alpha / s$, their mean over $d$ (N/mm)": steel.upright,
    }
    if steel.along > 1e-6:
        lines[r"bent-up bars, $q' = A_{sw} f_y \cos\alpha / s$ (N/mm)"] = steel.along
    return lines


def shear_lines(own: Record, steel: web.Crossing, force: float, moment: float) -> Lines:
    """Return the steps to a web's resistance, under effects that have the factors in them."""
    if not own["by_code"]:
        return web_lines(own, steel) | best_estimate_lines(own, steel, force, abs(moment), FAILING)
    return web_lines(own, steel) | {
        "$V_c$ by EN 1992-1-1, eq. 6.2 (kN)": web.concrete_alone(own, steel, abs(moment)) / KN,
        "the truss of eqs. 6.8 and 6.13 (kN)": web.truss_by_code(own, steel) / KN,
    }


def best_estimate_lines(
    own: Record, steel: web.Crossing, force: float, moment: float, names: tuple[str, str]
) -> dict[str, Value]:
    """Return the steps of the best estimate, with these `names` for its moment and its shear."""
    lines: dict[str, Value] = {f"{names[0]} (kN m)": moment / KNM}
    if web.reinforced(own, steel) < 1:
        crack = r"$w = 120\, \varepsilon\, d / (16 + d_g)$, with $\varepsilon$ at $0.6\, d$"
        lines[r"$V_0 = b\, d\, f_c^{0.5} / 3$ (kN)"] = own["plain"] / KN
        lines[f"the crack, {crack}"] = own["opening"] * max(moment, 0) / steel.anchored
    if not steel.upright:
        return lines
    steps = web.level_three_steps(own, steel, force, moment)
    truss = r"z\, (q \cot\theta + q')" if steel.along > 1e-6 else r"z\, q \cot\theta"
    return lines | {
        f"{names[1]} (kN)": force / KN,
        r"$\varepsilon_x = (M / z + V) / 2 E_s A_s$, with $z = 0.9\, d$ (‰)": 1e3 * steps.strain,
        r"$\theta = 20 + 10000\, \varepsilon_x$, by the Model Code's level III (°)": steps.angle,
        f"$V_s = {truss}$ (kN)": steps.truss / KN,
        r"the struts' limit at that angle, $V_\mathrm{max}$ (kN)": steps.most / KN,
        r"$k_v = 0.4\, (1 - V / V_\mathrm{max}) / (1 + 1500\, \varepsilon_x)$": steps.share,
        r"$V_c = k_v\, b\, z\, f_c^{0.5}$ (kN)": steps.concrete / KN,
    }


def shear_resistance_line(own: Record, steel: web.Crossing, resistance: Value) -> Lines:
    """Return the line that ends a web's steps, with its `resistance` in N."""
    words = "resistance $R$: $V_s + V_c$, unless the struts crush or the stirrups are few"
    if own["by_code"]:
        words = "resistance $R$: the larger of these, or by 6.2.3(8) for a load near the support"
    elif not steel.upright:
        words = "resistance $R = V_0 / (1 + w)$"
    return {f"{words} (kN)": resistance / KN}
