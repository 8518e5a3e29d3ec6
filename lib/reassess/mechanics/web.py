"""The mean shear resistance of a reinforced concrete web, under the moment that acts with it."""

import math
from typing import NamedTuple

import numpy as np

from reassess.mechanics.laws import Record, record_type
from reassess.mechanics.materials import STEEL_MODULUS
from reassess.mechanics.section import Section
from reassess.mechanics.shear import bars_in_tension, concrete_resistance, truss_resistance
from reassess.runs.compiled import compiled
from reassess.types import Value

AGGREGATE = 16.0  # mm
LARGEST_STRAIN = 0.003  # the Model Code's limit of εx


class Web(NamedTuple):
    """A web holds the terms of its resistance to shear, in N and mm.

    `plain` over 1 + `opening` M is the crack theory's resistance. `stirrups` is their yield force
    for each mm, and `reinforced` that over the least that counts in full. `bars` is Es As, `strut`
    is η fc b z, and `interlock` is √fc b z. Control sections keep `offset` from loads and supports.
    """

    plain: Value
    opening: Value = 0.0
    least: Value = 0.0
    stirrups: Value = 0.0
    reinforced: Value = 0.0
    bars: Value = 1.0
    arm: Value = 0.0
    strut: Value = 0.0
    interlock: Value = 0.0
    crushing: Value = 0.0
    offset: Value = 0.0


class LevelThree(NamedTuple):
    """These are the steps of the Model Code's level III: εx, θ in degrees, kv, and shears in N."""

    strain: float
    angle: float
    flattest: float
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
    section: Section, stirrups: Value, aggregate: Value, *, hogging: bool, by_code: bool
) -> Web:
    """Return a section's web. `by_code` takes EN 1992-1-1, in which the moment plays no part."""
    shape, fc = section.shape, section.concrete.fc
    area, depth = bars_in_tension(section, hogging=hogging)
    width, arm = shape.width, 0.9 * depth
    if by_code:
        truss = truss_resistance(fc, width, depth, np.maximum(stirrups, 1e-9))
        plain = np.maximum(concrete_resistance(fc, width, depth, area), truss)
        crushing = 0.3 * (1 - fc / 250) * fc * width * arm
        return Web(plain, arm=arm, crushing=crushing, offset=depth)
    flange = shape.bottom_flange if hogging else shape.top_flange
    reinforced = np.minimum(stirrups / (0.08 * np.sqrt(fc) * width), 1)
    strut = np.minimum(np.cbrt(30 / fc), 1) * fc * width * arm
    return Web(
        *crack_theory(fc, width, flange.width if flange else width, depth, area, aggregate),
        stirrups=stirrups,
        reinforced=reinforced,
        bars=STEEL_MODULUS * np.maximum(area, 1e-6),
        arm=arm,
        strut=strut,
        interlock=np.minimum(np.sqrt(fc), 8) * width * arm,
        crushing=0.65 * strut / 2,
        offset=depth * (1 + reinforced) / 2,
    )


@compiled
def resistance(web: Record, shear: float, moment: float) -> float:
    """Return a web's shear resistance in N, under these sizes of the shear and the moment.

    Stirrups below the Model Code's least count in proportion, from the crack theory's value up.
    """
    plain = max(web.plain / (1 + web.opening * moment), web.least)
    if not web.reinforced:
        return float(plain)
    return float(plain + web.reinforced * max(level_three(web, shear, moment) - plain, 0.0))


@compiled
def level_three_steps(web: Record, shear: float, moment: float) -> LevelThree:
    """Return the steps of the fib Model Code 2010, 7.3.3.3, at the flattest angle of the struts."""
    strain = min((moment / web.arm + shear) / (2 * web.bars), LARGEST_STRAIN)
    angle = min(20 + 10_000 * strain, 45)
    flattest = 1 / math.tan(math.radians(angle))
    truss, most = web.stirrups * web.arm * flattest, struts(web, strain, flattest)
    share = 0.4 / (1 + 1500 * strain) * max(1 - shear / most, 0.0)
    return LevelThree(strain, angle, flattest, truss, most, share, share * web.interlock)


@compiled
def level_three(web: Record, shear: float, moment: float) -> float:
    """Return the resistance in N by the Model Code's level III, for upright stirrups."""
    steps = level_three_steps(web, shear, moment)
    strain, flattest, total = steps.strain, steps.flattest, steps.truss + steps.concrete
    if total < steps.most:
        return float(total)
    # Level II: steepen the struts until they carry what the stirrups do, a quadratic in cot² θ.
    ratio, a, b = web.strut / (web.stirrups * web.arm), 1.2 + 55 * strain, 55 * (strain + 0.002)
    root = (math.sqrt((a - b) ** 2 + 4 * b * ratio) - a - b) / (2 * b)
    return struts(web, strain, min(math.sqrt(max(min(root, 0.65 * ratio - 1), 1.0)), flattest))


@compiled
def struts(web: Record, strain: float, cotangent: float) -> float:
    """Return the shear in N that crushes the struts, at this angle and this strain at mid-depth."""
    principal = strain + (strain + 0.002) * cotangent**2
    return float(min(1 / (1.2 + 55 * principal), 0.65) * web.strut / (cotangent + 1 / cotangent))
