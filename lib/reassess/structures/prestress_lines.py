"""The steps of a prestressed section's resistance, as the lines of a hand check."""

import numpy as np

from reassess.mechanics.laws import Record
from reassess.mechanics.prestress.member import Prestressed
from reassess.mechanics.prestress.shear import BIAXIAL, cracked_resistance
from reassess.mechanics.shear import SHALLOWEST
from reassess.mechanics.web import Crossing
from reassess.structures.check import KN, KNM, Lines
from reassess.structures.rc_lines import best_estimate_lines, web_lines
from reassess.types import Array, Value

BEYOND = "moment beyond the prestress's, $M = M_0 - P z_p$", "shear $V$ on the crack, less $V_p$"


def in_bending(member: Prestressed, place: float) -> tuple[float, Lines]:
    """Return one sample's resistance in N mm at a place by a plain stress block, and its steps.

    The tendons are taken at their proof stress, so the full model finds somewhat more.
    """
    steel = member.pulled(np.full((1, 1), place))
    strengths = [*(it.steel.fy for it in member.tendons), *(it.bar.steel.fy for it in member.bars)]
    pulls = [
        (np.ravel(area * fy)[0], np.ravel(depth)[0])
        for (area, depth, _), fy in zip(steel, strengths, strict=True)
    ]
    in_tension = [it for it in pulls if it[1] > SHALLOWEST * member.height]
    forces, depths = np.transpose(in_tension or pulls)
    force, depth = forces.sum(), np.average(depths, weights=forces + 1e-9)
    levels = np.linspace(0, np.ravel(member.height)[0], 2001)
    middles, pressed = (levels[1:] + levels[:-1]) / 2, np.zeros(2000)
    for rectangles, concrete, _ in member.phases:
        for top, bottom, width in rectangles:
            inside = (top <= middles + member.top) & (middles + member.top < bottom)
            pressed += inside * width * concrete.fc * levels[1]
    used = np.clip(force - np.cumsum(pressed) + pressed, 0, pressed)
    resistance = float(used @ np.maximum(depth - middles, 0))
    lines: Lines = {
        "the steel in tension at its proof stress, $T$ (kN)": force / KN,
        "its depth $d$ (mm)": depth,
        "concrete strength $f_c$ (MPa)": member.concrete.fc,
        "depth of the concrete that $T$ presses at its strength (mm)": levels[1] * (used > 0).sum(),
        "lever arm $z$ (mm)": resistance / force,
        "resistance $R = T z$, with no hardening (kN m)": resistance / KNM,
    }
    if (slipping := member.slipping_moment(np.full((1, 1), place)).item()) < resistance:
        return slipping, {**lines, "but the tendons slip sooner, at $R$ (kN m)": slipping / KNM}
    return resistance, lines


def in_shear(own: Record, effects: Array, force: Value) -> tuple[float, Lines]:
    """Return a control section's resistance in N and its steps, under its `effects` at failure.

    `force` is the prestress there. The resistance is in terms of the whole shear.
    """
    moment, whole, eased = effects
    lift, on_crack = own["lift"], max(eased - own["lift"], 0.0)
    cracked = cracked_resistance(own, moment, on_crack)
    per_moment = whole / max(moment, 1.0)
    uncracked = min(own["cracks"] + lift, own["opens"] * per_moment)
    after = min((cracked + lift) * whole / max(eased, 1.0), own["holds"] * per_moment)
    resistance = min(max(uncracked, after), own["crushing"] + lift)
    factor = "" if own["by_code"] else f"{BIAXIAL} "
    cracks = rf"$V_w = {factor}(I b / S) \sqrt{{f_t^2 + \sigma_{{cp}} f_t}}$"
    steel, beyond = Crossing(own["upright"], own["along"]), moment - own["relieve"]
    steps = web_lines(own, steel)
    if not own["by_code"]:
        steps |= best_estimate_lines(own, steel, on_crack, beyond, BEYOND)
    anchorage = {"moment that the anchored steel holds (kN m)": own["holds"] / KNM}
    return resistance, {
        "prestress there, $P$ (kN)": force / KN,
        "shear that inclined tendons carry, $V_p$ (kN)": lift / KN,
        "moment there at failure, $M_0$, times $K_E / K_R$ (kN m)": moment / KNM,
        "moment that opens the bottom (kN m)": own["opens"] / KNM,
        f"shear that cracks the web, {cracks} (kN)": own["cracks"] / KN,
        "whole shear at which it cracks, either way (kN)": uncracked / KN,
        **steps,
        "resistance of the cracked web (kN)": cracked / KN,
        **(anchorage if np.isfinite(own["holds"]) else {}),
        "whole shear that it bears once cracked, with $V_p$ and any arching (kN)": after / KN,
        "resistance $R$: the larger of the two whole shears (kN)": resistance / KN,
    }
