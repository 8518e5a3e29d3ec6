"""The shear resistance of a beam by EN 1992-1-1, section 6.2, with no partial factors."""

import numpy as np

from reassess.mechanics.section import Section
from reassess.types import Value


def concrete_resistance(fc: Value, width: Value, depth: Value, steel_area: Value) -> Value:
    """The shear in N that a beam carries without stirrups (eqs. 6.2 and 6.3N)."""
    size = np.minimum(1 + np.sqrt(200 / depth), 2)
    ratio = np.minimum(steel_area / (width * depth), 0.02)
    stress = np.maximum(0.18 * size * np.cbrt(100 * ratio * fc), 0.035 * size**1.5 * np.sqrt(fc))
    return stress * width * depth  # type: ignore[no-any-return]


def truss_resistance(fc: Value, width: Value, depth: Value, stirrup_force: Value) -> Value:
    """The shear in N at the best strut angle (eqs. 6.8 and 6.9).

    `stirrup_force` is the stirrups' yield force for each mm of beam.
    """
    strut = 0.6 * (1 - fc / 250) * fc * width
    cotangent = np.sqrt(np.clip(strut / stirrup_force - 1, 1, 2.5**2))
    per_mm = np.minimum(stirrup_force * cotangent, strut / (cotangent + 1 / cotangent))
    return np.asarray(0.9 * depth * per_mm)


def shear_resistance(section: Section, stirrup_force: Value | None, *, hogging: bool) -> Value:
    """The larger of the two resistances, with the bars in the half that is in tension."""
    shape, fc = section.shape, section.concrete.fc
    area: Value = 0.0
    first_moment: Value = 0.0
    for bar in section.bars:
        depth = shape.height - bar.depth if hogging else bar.depth
        in_tension = bar.area * (depth >= shape.height / 2)
        area, first_moment = area + in_tension, first_moment + in_tension * depth
    depth = np.where(area > 0, first_moment / np.maximum(area, 1e-9), 0.8 * shape.height)
    plain = concrete_resistance(fc, shape.width, depth, area)
    if stirrup_force is None:
        return plain
    return np.asarray(np.maximum(plain, truss_resistance(fc, shape.width, depth, stirrup_force)))
