"""Punching of a slab with no shear reinforcement, by EN 1992-1-1:2004, 6.4."""

import numpy as np

from reassess.codes.concrete import DesignConcrete
from reassess.mechanics.punching import Head
from reassess.types import Value

USUAL_FACTORS = {"inner": 1.15, "edge": 1.4, "corner": 1.5}  # assumed


def moment_factor(head: Head, depth: float, eccentricity: Value | None) -> Value:
    """Return beta: the usual one, or with an eccentricity that of eq. 6.42 for a round column."""
    if eccentricity is None:
        return USUAL_FACTORS[head.place]
    return 1 + 0.6 * np.pi * eccentricity / head.diameter(2 * depth)


def punching_resistance(concrete: DesignConcrete, head: Head, depth: float, ratio: Value) -> Value:
    """Return the design resistance in N at 2 d from the column (eq. 6.47), or at its face."""
    control, face = float(head.perimeter(2 * depth)), float(head.perimeter(0.0))
    limits = {"inner": face, "edge": float(head.width) + 3 * depth, "corner": 3 * depth}
    resistance = concrete.plain_shear(control, depth, ratio * control * depth)
    return np.asarray(
        np.minimum(
            resistance, 0.4 * concrete.strut_strength * min(face, limits[head.place]) * depth
        )
    )
