"""A braced, slender column by the nominal curvature of EN 1992-1-1:2004, 5.8.8."""

from collections.abc import Sequence

import numpy as np

from reassess.codes.concrete import STEEL_MODULUS, DesignConcrete, Layer


def column_resistance(
    concrete: DesignConcrete,
    sizes: Sequence[float],
    layers: Sequence[Layer],
    ends: Sequence[float],
    creep: float,
) -> float:
    """Return the largest design force in N that bends a column towards its face at depth 0.

    `sizes` are its width, height, length and buckling length, `ends` the force's eccentricities
    towards that face, and `creep` the effective coefficient.
    """
    width, height, length, buckling = sizes
    areas, depths, strengths, _ = np.array(layers, float).T
    plain, yields = width * height * concrete.fcd, np.asarray(concrete.fyd(strengths))
    force = np.linspace(0, plain + areas @ yields, 801)
    lesser, larger = sorted(ends)
    crooked = np.clip(2 / np.sqrt(length / 1e3), 2 / 3, 1) / 200 * buckling / 2  # eqs. 5.1, 5.2
    first = max(0.6 * larger + 0.4 * lesser, 0.4 * larger) + crooked  # eq. 5.32
    omega, slenderness = areas @ yields / plain, buckling * np.sqrt(12) / height
    by_force = np.minimum((1 + omega - force / plain) / (0.6 + omega), 1)
    by_creep = max(1 + (0.35 + concrete.fck / 200 - slenderness / 150) * creep, 1)
    spread = np.sqrt(np.average((depths - height / 2) ** 2, weights=areas))
    curvature = by_force * by_creep * yields.max() / STEEL_MODULUS / (0.45 * (height / 2 + spread))
    shape = 1.7 - (np.clip(lesser / larger, -1, 1) if larger > crooked else 1)
    stocky = 20 * np.sqrt(1 + 2 * omega) * shape / (1 + 0.2 * creep)  # eq. 5.13N
    second = curvature * buckling**2 / 10 * (slenderness * np.sqrt(force / plain) > stocky)
    arm = np.maximum(first + second, max(larger + crooked, height / 30, 20))
    spare = concrete.moment([(0, height, width)], layers, force) - force * arm
    failed = 1 + int(np.argmax(spare[1:] <= 0))
    return float(np.interp(0, spare[[failed, failed - 1]], force[[failed, failed - 1]]))
