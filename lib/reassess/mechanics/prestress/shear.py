"""Shear in a prestressed web, where it is cracked in bending and where it is not.

A section holds while it is whole: no tension at its bottom, and no crack in its web. Once either
has cracked, it holds what a reinforced web does under the moment beyond the prestress's, as long as
its tendons stay anchored.
"""

import math
from functools import partial

import numpy as np
from numpy.typing import NDArray

from reassess.mechanics import web
from reassess.mechanics.laws import Record, Records, record_type
from reassess.mechanics.prestress.effects import Controls
from reassess.mechanics.prestress.member import Prestressed
from reassess.mechanics.prestress.tendon import FRACTILE
from reassess.mechanics.roots import Bracket, narrowed, next_trial
from reassess.mechanics.shear import FLATTEST, concrete_resistance, truss_resistance
from reassess.runs.compiled import compiled, compiled_with_arrays
from reassess.runs.threads import over_cores
from reassess.types import Array, Value

#: A control section is a web with its stirrups. The tendons `lift` a shear, and `relieve` the chord
#: of a moment. The section opens at the moment `opens`, and its web `cracks` at a shear. Its
#: anchorage `holds` a moment. `by_formula` is the cracked resistance by EN 1992-1-1.
CONTROL = record_type(
    " ".join(web.Web._fields) + " upright along lift relieve opens cracks holds by_formula"
)
BIAXIAL = 0.8  # on the shear that cracks a web (Model Code 2010, eq. 7.3-44)
AXIAL = 0.15  # k1 of EN 1992-1-1, eq. 6.2
ABOUT = np.linspace(0.9, 1.15, 6)  # of a distance, which differs from sample to sample


def strut_factor(pressed: Value) -> Value:
    """Return αcw of EN 1992-1-1, eq. 6.11N, from the mean compression over the strength."""
    return np.interp(pressed, [0, 0.25, 0.5, 1], [1, 1.25, 1.25, 0.01])


def controls_of(means: Prestressed) -> Controls:
    """Return as yet no control sections, but the offsets of a member that is at its means."""
    at = np.linspace(0.05, 0.95, 19)[:, None] * means.span
    depth, least = means.effective_depth(at), web.least_stirrups(means.concrete.fc, means.width(at))
    share = 1.0 if means.by_code else min(float((means.crossing(at, depth)[0] / least).min()), 1)
    offset = min(float(depth.min()) * (1 + share) / 2, means.span / 2)
    sizes = offset, float(depth.min()), float(means.height)
    return Controls(means.span, at[:0], at[:0], *sizes, _slipping(means))


def _slipping(means: Prestressed) -> tuple[float, ...]:
    """Return places in mm about the last one at which tendons would slip as soon as it opens."""
    at = np.linspace(means.height / 2, means.span / 2, 500)[:, None]
    short = at[means.chord(at, means.effective_depth(at))[1] < means.opening_moment(at)]
    return tuple(short.max() * ABOUT) if short.size else ()


def sections_of(member: Prestressed, controls: Controls, samples: int) -> Records:
    """Return each sample's terms of resistance at each control section."""
    at, fc, ft = controls.at[:, None], member.concrete.fc, member.concrete.tensile_strength
    depth, width = member.effective_depth(at), member.width(at)
    (area, holds), (upright, along) = member.chord(at, depth), member.crossing(at, depth)
    force, relieve = member.prestress(at, member.top + (1 - web.ARM) * depth)
    parts = member.phases[0].rectangles
    pressed = sum(w * np.equal(t, 0) for t, _, w in parts)
    own = web.web_of(fc, width, pressed, depth, area, member.aggregate, by_code=member.by_code)
    fields = own._asdict() | {"upright": upright, "along": along, "relieve": relieve}
    fields |= {"lift": controls.way[:, None] * member.lift(at), "holds": holds, "by_formula": 0.0}
    if member.by_code:
        stress = force / member.sections[0].area
        plain = concrete_resistance(fc, width, depth, area)
        plain = plain + AXIAL * np.minimum(stress, 0.2 * fc) * width * depth
        struts, links = strut_factor(stress / fc), np.maximum(upright + along / FLATTEST, 1e-9)
        fields["by_formula"] = np.maximum(plain, truss_resistance(fc, struts * width, depth, links))
        fields["crushing"] = struts * own.crushing
    fields["opens"] = member.opening_moment(at, FRACTILE * ft * member.by_code)
    fields["cracks"] = member.web_cracking(at, ft) * (1 if member.by_code else BIAXIAL)
    table = np.empty((samples, at.size), CONTROL)
    for name, values in fields.items():
        table[name] = np.atleast_2d(values).T
    return table


@compiled
def cracked_resistance(it: Record, moment: float, shear: float) -> float:
    """Return the shear in N that a cracked web resists, beside what its tendons lift."""
    if it.by_code:
        return float(it.by_formula)
    return web.resistance(it, web.Crossing(it.upright, it.along, 1.0), shear, moment - it.relieve)


@compiled
def usage(it: Record, moment: float, whole: float, eased: float) -> float:
    """Return a measure of a section's effects that passes 1 as it fails in shear."""
    net, on_crack = whole - it.lift, max(eased - it.lift, 0.0)
    uncracked = max(net / max(it.cracks, 1.0), 1 + (moment - it.opens) / (it.strut * it.depth))
    cracked = max(on_crack / cracked_resistance(it, moment, on_crack), moment / it.holds)
    return float(max(min(uncracked, cracked), net / it.crushing))


def shear_limits(sections: Records, loads: Array, effects: Array, rows: NDArray[np.int64]) -> Array:
    """Return the load that fails each sample in shear, and the line and the section that fail.

    `loads` rise from 0, by sample and state. `effects` are by sample, state, line, kind and
    section, where a line is one girder and the kinds are those of `Controls.effects`.
    """
    found = np.zeros((len(sections), 3))
    found[:, 0] = np.nan
    over_cores(partial(_search, sections, loads, np.ascontiguousarray(effects), found), rows)
    return found


@compiled_with_arrays
def _search(
    sections: Records, loads: Array, effects: Array, found: Array, rows: NDArray[np.int64]
) -> None:
    for row in rows:
        least = math.inf
        for line in range(effects.shape[2]):
            for index in range(sections.shape[1]):
                path = effects[row, :, line, :, index]
                load = _failing(sections[row, index], loads[row], path, least)
                if load < least * (1 - 1e-9):
                    least, found[row, 1], found[row, 2] = load, line, index
        found[row, 0] = least


@compiled
def _failing(it: Record, loads: Array, path: Array, most: float) -> float:
    """Return the load at which one section fails, or `most` if that is no larger."""
    high = most if most < math.inf else 100 * loads[-1]
    above = _usage_at(it, loads, path, high) - 1
    if above <= 0:
        return most
    bracket, load = Bracket(0.0, _usage_at(it, loads, path, 0.0) - 1, high, above, 0), 0.0
    for _ in range(200 if bracket.below < 0 else 0):
        load = next_trial(bracket)
        excess = _usage_at(it, loads, path, load) - 1
        bracket = narrowed(bracket, load, excess)
        if abs(excess) < 1e-10 or bracket.high - bracket.low < 1e-10 * load:
            break
    return load


@compiled
def _usage_at(it: Record, loads: Array, path: Array, load: float) -> float:
    moment, whole, eased = effects_at(loads, path, load)
    return usage(it, moment, whole, eased)


@compiled
def effects_at(loads: Array, path: Array, load: float) -> tuple[float, float, float]:
    """Return a section's effects under a load. Past the last state, they grow as before."""
    before, after = 0, len(loads) - 1
    for state in range(1, len(loads)):
        if loads[state - 1] <= load < loads[state]:
            before, after = state - 1, state
    share = (load - loads[before]) / (loads[after] - loads[before])
    first, second = path[before], path[after]
    return (
        first[0] + share * (second[0] - first[0]),
        first[1] + share * (second[1] - first[1]),
        first[2] + share * (second[2] - first[2]),
    )
