"""Design resistances of a composite beam by EN 1994-1-1, in N, mm and MPa."""

from collections.abc import Sequence

import numpy as np

from reassess.types import Array, Value


def stud_strength(diameter: float, height: float, fu: float, fck: float, modulus: float) -> float:
    """Return a stud's characteristic resistance in a solid slab (eqs. 6.18 to 6.21)."""
    alpha = min(0.2 * (height / diameter + 1), 1)
    shank = 0.8 * min(fu, 500) * np.pi * diameter**2 / 4
    return float(min(shank, 0.29 * alpha * diameter**2 * (fck * modulus) ** 0.5))


def secant_modulus(fck: float, density: float = 2200.0) -> float:
    """Return Ecm for a `density` in kg/m³ (EN 1992-1-1, Table 3.1 and eq. 11.2)."""
    return float(22_000 * ((fck + 8) / 10) ** 0.3 * min(density / 2200, 1) ** 2)


def web_shear(height: float, thickness: float, flange: float, fyk: float, spacing: float) -> float:
    """Return the shear that yields a web or buckles it, with no partial factor (6.2.2).

    The web has this `height` between flanges of the mean thickness `flange`, and stiffeners at a
    `spacing`. It yields by EN 1993-1-1, 6.2.6, and buckles by EN 1993-1-5, 5.3.
    """
    ratio = (height / spacing) ** 2
    k = 5.34 + 4 * ratio if spacing >= height else 4 + 5.34 * ratio
    slenderness = height / (37.4 * thickness * (235 / fyk * k) ** 0.5)
    return float(min(height + flange, 0.83 / slenderness * height) * thickness * fyk / 3**0.5)


def plastic_moment(
    plates: Sequence[tuple[float, float, Value]], thickness: float, slab: float, studs: Value
) -> Array:
    """Return the plastic moment of a beam whose `studs` hold this force (6.2.1.2 and 6.2.1.3).

    `plates` has the top and the bottom of each steel plate from the top down, and its design force
    for each mm of depth. The slab of this `thickness` holds the force `slab` for each mm of depth.
    """
    steel = sum((bottom - top) * force for top, bottom, force in plates)
    concrete = np.minimum(np.minimum(steel, slab * thickness), studs)
    moment, pressed = concrete * (thickness - concrete / slab / 2), (steel - concrete) / 2
    for top, bottom, force in plates:
        depth = np.clip(pressed / force, 0, bottom - top)
        moment = moment + force * ((bottom**2 - top**2) / 2 - 2 * depth * (top + depth / 2))
        pressed = pressed - force * depth
    return np.asarray(moment)
