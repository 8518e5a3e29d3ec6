"""Shear by EN 1992-1-1, section 6.2, with no partial factors; and what all models of it share."""

import numpy as np
from numpy.typing import NDArray

from reassess.mechanics.section import Section
from reassess.types import Array, Value


def concrete_resistance(fc: Value, width: Value, depth: Value, steel_area: Value) -> Value:
    """Return the shear in N that a beam carries without stirrups (eqs. 6.2 and 6.3N)."""
    size = np.minimum(1 + np.sqrt(200 / depth), 2)
    ratio = np.minimum(steel_area / (width * depth), 0.02)
    stress = np.maximum(0.18 * size * np.cbrt(100 * ratio * fc), 0.035 * size**1.5 * np.sqrt(fc))
    return stress * width * depth  # type: ignore[no-any-return]


def truss_resistance(fc: Value, width: Value, depth: Value, stirrup_force: Value) -> Value:
    """Return the shear resistance in N with stirrups, at the best strut angle (eqs. 6.8, 6.9).

    `stirrup_force` is the stirrups' yield force for each mm of beam.
    """
    strut = 0.6 * (1 - fc / 250) * fc * width
    cotangent = np.sqrt(np.clip(strut / stirrup_force - 1, 1, 2.5**2))
    per_mm = np.minimum(stirrup_force * cotangent, strut / (cotangent + 1 / cotangent))
    return np.asarray(0.9 * depth * per_mm)


def spacing_share(spacing: Value, depth: Value) -> Value:
    """Return the share of their force that stirrups count with, as a crack may pass between them.

    It is assumed to fall in a line from all at a spacing of 0.75 d to none at 2 d.
    """
    return np.clip((2 - spacing / depth) / 1.25, 1e-6, 1)


def bars_in_tension(section: Section, *, hogging: bool) -> tuple[Value, Value]:
    """Return the area of the bars in the half that is in tension, and their effective depth."""
    height = section.shape.height
    area: Value = 0.0
    first_moment: Value = 0.0
    for bar in section.bars:
        depth = height - bar.depth if hogging else bar.depth
        in_tension = bar.area * (depth >= height / 2)
        area, first_moment = area + in_tension, first_moment + in_tension * depth
    return area, np.where(area > 0, first_moment / np.maximum(area, 1e-9), 0.8 * height)


def load_at_resistance(shear: Array, rate: Array, resistance: Value) -> Array:
    """Return the load at which a shear reaches the resistance.

    The shear grows by `rate` for each unit of load.
    """
    with np.errstate(all="ignore"):
        load = (resistance - np.sign(rate) * shear) / np.abs(rate)
    return np.where(np.abs(shear) >= resistance, 0.0, load)


def first_least(loads: Array) -> NDArray[np.intp]:
    """Return the first column of each row that only rounding tells from the least."""
    return np.asarray(np.argmax(loads <= loads.min(axis=1, keepdims=True) * (1 + 1e-9), axis=1))
