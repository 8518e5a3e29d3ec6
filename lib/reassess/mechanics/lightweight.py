"""Lightweight aggregate concrete by EN 1992-1-1, section 11.3."""

import numpy as np

from reassess.types import Value

NORMAL_DENSITY = 2200.0  # kg/m³


def lightweight_properties(fc: Value, density: Value) -> dict[str, Value]:
    """Return a lightweight concrete's `Ec`, `ft` and `peak_strain`.

    They follow from the mean strength in MPa and the dry density in kg/m³. Table 11.3.1 scales
    those of a normal concrete (Table 3.1). The fine aggregate is sand.
    """
    ratio, fck = np.minimum(density / NORMAL_DENSITY, 1.0), np.maximum(fc - 8, fc / 3)
    modulus = 22_000 * (fc / 10) ** 0.3 * ratio**2
    tensile = np.where(fck <= 50, 0.3 * fck ** (2 / 3), 2.12 * np.log1p(fc / 10))
    peak = 1.1 * fc / (1.05 * modulus)
    return {"Ec": modulus, "ft": tensile * (0.4 + 0.6 * ratio), "peak_strain": peak}
