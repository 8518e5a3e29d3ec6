"""The mean shear resistance of a reinforced concrete web, under the moment that acts with it."""

import math
from typing import NamedTuple

import numpy as np

from reassess.mechanics.laws import Record, record_type
from reassess.mechanics.materials import STEEL_MODULUS
from reassess.mechanics.section import Section
from reassess.mechanics.shear import (
    FLATTEST,
    bars_in_tension,
    one_concrete_resistance,
    one_truss_resistance,
)
from reassess.runs.compiled import compiled
from reassess.types import Value

AGGREGATE = 16.0  # mm
ARM = 0.9  # the lever arm z over the effective depth
LARGEST_STRAIN = 0.003  # the Model Code's limit of εx


class Web(NamedTuple):
    """A web holds the terms of its resistance to shear, in N and mm.

    `area` and `depth` are those of its bars in tension. `plain` over 1 + `opening` M is the crack
    theory's resistance. `strut` is η fc b z, and `crushing` the shear that no web can pass.
    `by_code` takes EN 1992-1-1, in which the moment plays no part.
    """

    fc: Value
    width: Value
    area: Value
    depth: Value
    plain: Value
    opening: Value
    least: Value
    strut: Value
    crushing: Value
    by_code: Value


class Crossing(NamedTuple):
    """A crossing is the steel that crosses a crack.

    `upright` and `along` are the parts of the stirrups' yield force across and along the beam, in N
    for each mm. `anchored` is the share of the bars in tension that their anchorage lets act.
    """

    upright: float = 0.0
    along: float = 0.0
    anchored: float = 1.0


class LevelThree(NamedTuple):
    """These are the steps of the Model Code's level III: εx, θ in degrees, kv, and shears in N."""

    strain: float
    angle: float
    flattest: float
    stirrups: float
    truss: float
    most: float
    share: float
    concrete: float


WEB = record_type(" ".join(Web._fields))


def crack_theory(
    fc: Value, width: Value, pressed: Value, depth: Value, area: Value, aggregate: Value
) -> tuple[Value, Value, Value]:
    """Return V0 in N, c in 1/(N mm) and the least V, for V = V0 / (1 + c M) without stirrups.

    This is the critical shear crack theory (Muttoni and Fernández Ruiz 2008):
    V = b d √fc / 3 / (1 + 120 ε d / (16 + dg)), with the cracked elastic strain ε at 0.6 d.
    `pressed` is the width in compression. About 70 MPa, from 65 to 75, cracks begin to run
    through the aggregate.
    """
    area = np.maximum(area, 1e-6)
    ratio = area / (pressed * depth) * STEEL_MODULUS / (10_000 * np.cbrt(fc))
    zone = np.minimum(depth * ratio * (np.sqrt(1 + 2 / ratio) - 1), 0.6 * depth)
    strain = (0.6 * depth - zone) / (depth - zone) / (area * STEEL_MODULUS * (depth - zone / 3))
    roughness = 120 * depth / (16 + aggregate * np.clip((75 - fc) / 10, 0, 1))
    plain = width * depth * np.sqrt(fc) / 3
    return plain, roughness * strain, plain / (1 + roughness * LARGEST_STRAIN)


def web_of(
    fc: Value,
    width: Value,
    pressed: Value,
    depth: Value,
    area: Value,
    aggregate: Value,
    *,
    by_code: bool,
) -> Web:
    """Return the web that has these sizes in mm, and is `pressed` over a width at its top."""
    crack, crossed = (
        crack_theory(fc, width, pressed, depth, area, aggregate),
        fc * width * ARM * depth,
    )
    strut = np.minimum(np.cbrt(30 / fc), 1) * crossed
    crushing = 0.3 * (1 - fc / 250) * crossed if by_code else 0.65 * strut / 2
    return Web(fc, width, np.maximum(area, 1e-6), depth, *crack, strut, crushing, by_code)


def webs_of(section: Section, aggregate: Value, *, hogging: bool, by_code: bool) -> list[Web]:
    """Return a section's web with each set of bars that may be taken as in tension."""
    shape, fc = section.shape, section.concrete.fc
    flange = shape.bottom_flange if hogging else shape.top_flange
    pressed = flange.width if flange else shape.width
    return [
        web_of(fc, shape.width, pressed, depth, area, aggregate, by_code=by_code)
        for area, depth in bars_in_tension(section, hogging=hogging)
    ]


def least_stirrups(fc: Value, width: Value) -> Value:
    """Return the Model Code's least yield force of stirrups, 0.08 √fc b, in N per mm of beam."""
    return 0.08 * np.sqrt(fc) * width


_least_stirrups = compiled(least_stirrups)


@compiled
def reinforced(web: Record, steel: Crossing) -> float:
    """Return the stirrups' force over the Model Code's least, and 1 at most."""
    force = upright_for(steel, FLATTEST)
    return float(min(force / _least_stirrups(web.fc, web.width), 1.0)) if force else 0.0


@compiled
def upright_for(steel: Crossing, cotangent: float) -> float:
    """Return the force per mm of upright stirrups that would carry as much, at this cot θ.

    Inclined ones carry (cot θ + cot α) sin α times their force and z (EN 1992-1-1, eq. 6.13).
    """
    return steel.upright + steel.along / cotangent


@compiled
def offset(web: Record, steel: Crossing) -> float:
    """Return how far in mm a control section keeps from supports and point loads."""
    return float(web.depth * (1.0 if web.by_code else (1 + reinforced(web, steel)) / 2))


@compiled
def concrete_alone(web: Record, steel: Crossing, moment: float) -> float:
    """Return the resistance in N of a web with no stirrups, under a moment of this size."""
    if web.by_code:
        return float(
            one_concrete_resistance(web.fc, web.width, web.depth, web.area * steel.anchored)
        )
    return float(max(web.plain / (1 + web.opening * max(moment, 0) / steel.anchored), web.least))


@compiled
def truss_by_code(web: Record, steel: Crossing) -> float:
    """Return the resistance in N of the truss of EN 1992-1-1, eqs. 6.8 and 6.9."""
    force = max(upright_for(steel, FLATTEST), 1e-9)
    return float(one_truss_resistance(web.fc, web.width, web.depth, force))


@compiled
def resistance(web: Record, steel: Crossing, shear: float, moment: float) -> float:
    """Return a web's shear resistance in N, under these sizes of the shear and the moment.

    Stirrups below the Model Code's least count in proportion, from the crack theory's value up.
    """
    plain = concrete_alone(web, steel, moment)
    if web.by_code:
        return max(plain, truss_by_code(web, steel))
    share = reinforced(web, steel)
    if not share:
        return plain
    return plain + share * max(level_three(web, steel, shear, moment) - plain, 0.0)


@compiled
def least_resistance(web: Record, upright: float) -> float:
    """Return a lower bound in N of a web's resistance, with this force per mm of its stirrups.

    It is that under an endless shear and moment, with next to none of the bars anchored.
    """
    return resistance(web, Crossing(upright, 0.0, 1e-6), 1e30, 1e30)


@compiled
def level_three_steps(web: Record, steel: Crossing, shear: float, moment: float) -> LevelThree:
    """Return the steps of the fib Model Code 2010, 7.3.3.3, at the flattest angle of the struts."""
    arm, bars = ARM * web.depth, STEEL_MODULUS * web.area * steel.anchored
    strain = min(max(moment / arm + shear, 0) / (2 * bars), LARGEST_STRAIN)
    angle = min(20 + 10_000 * strain, 45)
    flattest = 1 / math.tan(math.radians(angle))
    stirrups, most = upright_for(steel, flattest), struts(web, strain, flattest)
    share = 0.4 / (1 + 1500 * strain) * max(1 - shear / most, 0.0)
    concrete = share * min(math.sqrt(web.fc), 8) * web.width * arm
    truss = stirrups * arm * flattest
    return LevelThree(strain, angle, flattest, stirrups, truss, most, share, concrete)


@compiled
def level_three(web: Record, steel: Crossing, shear: float, moment: float) -> float:
    """Return the resistance in N by the Model Code's level III."""
    steps = level_three_steps(web, steel, shear, moment)
    strain, flattest, total = steps.strain, steps.flattest, steps.truss + steps.concrete
    if total < steps.most:
        return float(total)
    # Level II: steepen the struts until they carry what the stirrups do, a quadratic in cot² θ.
    ratio = web.strut / (steps.stirrups * ARM * web.depth)
    a, b = 1.2 + 55 * strain, 55 * (strain + 0.002)
    root = (math.sqrt((a - b) ** 2 + 4 * b * ratio) - a - b) / (2 * b)
    return struts(web, strain, min(math.sqrt(max(min(root, 0.65 * ratio - 1), 1.0)), flattest))


@compiled
def struts(web: Record, strain: float, cotangent: float) -> float:
    """Return the shear in N that crushes the struts, at this angle and this strain at mid-depth."""
    principal = strain + (strain + 0.002) * cotangent**2
    return float(min(1 / (1.2 + 55 * principal), 0.65) * web.strut / (cotangent + 1 / cotangent))
