"""A singly reinforced slab in bending, and the loads for which it was designed."""

from typing import NamedTuple

import numpy as np

from reassess.mechanics.section import Shape
from reassess.types import Value


class Combination(NamedTuple):
    """A combination holds the factors of EN 1990, expressions 6.10a and 6.10b."""

    gamma_g: float
    gamma_q: float
    psi_0: float
    xi: float


def bar_area(diameter: Value) -> Value:
    """Return the area in mm² of a round bar."""
    return np.pi / 4 * diameter**2


def moment_capacity(area: Value, fy: Value, depth: Value, fc: Value, width: Value) -> Value:
    """Return the moment in N mm at which the bars yield against a block (Botte et al., eq. 16)."""
    force = area * fy
    return force * lever_arm(force, depth, fc, width)


def lever_arm(force: Value, depth: Value, fc: Value, width: Value) -> Value:
    """Return the lever arm in mm of a force in N against a rectangular block of stress fc."""
    return depth - 0.5 * force / (fc * width)


def block_centre(shape: Shape, area: Value) -> float:
    """Return the depth in mm of the centroid of one shape's topmost `area` in mm²."""
    left, moment = float(area), 0.0
    for top, bottom, width in sorted(np.array(shape.rectangles(), dtype=float).tolist()):
        part = min(left, (bottom - top) * width)
        left, moment = left - part, moment + part * (top + part / width / 2)
    return moment / float(area) if area else 0.0


def bar_stress(area: Value, fy: Value, depth: Value, fc: Value, width: Value) -> Value:
    """Return the bars' stress in MPa as the concrete crushes: `fy`, or less if they do not yield.

    By EN 1992-1-1, 3.1.7: a block of 0.8 x, crushing at 3.5 per mille, and Es of 200 GPa.
    """
    at_crushing = 0.0035 * 200_000
    squashed = 0.8 * fc * width * np.maximum(depth, 0) / np.maximum(area, 1e-9)
    return np.minimum(fy, (np.sqrt(at_crushing**2 + 4 * at_crushing * squashed) - at_crushing) / 2)


def bars_yield(area: Value, fy: Value, depth: Value, fc: Value, width: Value) -> bool:
    """Return whether the bars yield before the concrete crushes, as `moment_capacity` assumes."""
    return bool(np.all(bar_stress(area, fy, depth, fc, width) == fy))


def characteristic_moments(
    design_resistance: float, load_ratio: float, factors: Combination
) -> tuple[float, float]:
    """Return the permanent and imposed moments that use up a design resistance.

    They follow Botte et al., eqs. 17 and 18. `load_ratio` is the imposed moment's share of their
    sum.
    """
    permanent, imposed = 1 - load_ratio, load_ratio
    governing = max(
        factors.gamma_g * permanent + factors.psi_0 * factors.gamma_q * imposed,
        factors.xi * factors.gamma_g * permanent + factors.gamma_q * imposed,
    )
    total = design_resistance / governing
    return permanent * total, imposed * total
