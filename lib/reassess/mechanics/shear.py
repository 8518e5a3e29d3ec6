"""Shear by EN 1992-1-1, section 6.2, with no partial factors; and what all models of it share."""

import numpy as np
from numpy.typing import NDArray

from reassess.mechanics.section import Section
from reassess.runs.compiled import compiled
from reassess.types import Array, Value

FLATTEST = 2.5  # the largest cot θ of the struts
#: Bars count in full from this share of the height below the face in compression, which is also the
#: least effective depth. They fade out towards `UNCOUNTED`.
SHALLOWEST, UNCOUNTED = 0.35, 0.2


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
    cotangent = np.sqrt(np.minimum(np.maximum(strut / stirrup_force - 1, 1), FLATTEST**2))
    per_mm = np.minimum(stirrup_force * cotangent, strut / (cotangent + 1 / cotangent))
    return 0.9 * depth * per_mm


def spacing_share(spacing: Value, depth: Value) -> Value:
    """Return the share of their force that stirrups count with, as a crack may pass between them.

    It is assumed to fall in a line from all at a spacing of 0.75 d to none at 2 d.
    """
    return np.minimum(np.maximum((2 - spacing / depth) / 1.25, 0.0), 1.0)


# The solvers call these compiled forms, for one sample.
one_concrete_resistance = compiled(concrete_resistance)
one_truss_resistance = compiled(truss_resistance)
one_spacing_share = compiled(spacing_share)


def counted_share(depth: Value) -> Array:
    """Return how far steel counts as in tension, at this share of the height."""
    return np.asarray(np.clip((depth - UNCOUNTED) / (SHALLOWEST - UNCOUNTED), 0, 1))


def bars_in_tension(section: Section, *, hogging: bool) -> list[tuple[Value, Value]]:
    """Return the area and the effective depth of each set of bars that may be taken as in tension.

    A set has all layers down to one of them. Whichever resists most counts, so that bars near the
    middle do no harm.
    """
    height = section.shape.height
    depths = [height - bar.depth if hogging else bar.depth for bar in section.bars]
    fading = [counted_share(depth / height) for depth in depths]
    layers = [
        (f * b.area, d) for f, b, d in zip(fading, section.bars, depths, strict=True) if f.any()
    ]
    found: list[tuple[Value, Value]] = []
    for index, (_, limit) in enumerate(layers):
        if not any(np.array_equal(limit, depth) for _, depth in layers[:index]):
            counted = [(area * (depth >= limit), depth) for area, depth in layers]
            area = sum(area for area, _ in counted)
            first_moment = sum(area * depth for area, depth in counted)
            found.append((area, np.maximum(first_moment / (area + 1e-12), SHALLOWEST * height)))
    return found or [(0.0, SHALLOWEST * height)]


def main_bars(section: Section, *, hogging: bool) -> tuple[Value, Value]:
    """Return the area and the effective depth of all the bars in tension, for one sample."""
    return max(bars_in_tension(section, hogging=hogging), key=lambda it: float(it[0]))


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
