"""Uniform chloride-induced corrosion of bars, from the day they are depassivated."""

import numpy as np

from reassess.types import Array, Value

MM_PER_YEAR_PER_CURRENT = 0.0116  # the radius lost at 1 µA/cm²
TIME_POWER = 0.71  # the lost diameter grows with this power of time


def initial_current(water_cement: Value, cover: Value) -> Array:
    """Corrosion current in µA/cm² at depassivation, for a cover in mm (Botte et al., eq. 2)."""
    cover_in_cm = cover / 10
    return np.asarray(2.70 * (1 - water_cement) ** -1.64 / cover_in_cm)


def bar_diameter(initial: Value, current: Value, years: Value) -> Array:
    """Diameter in mm that is left after `years` (Botte et al., eqs. 1 and 3).

    The current, in µA/cm², decays as 0.85 t^-0.29. The law holds until the cover spalls.
    """
    charge = current * (0.85 * years**TIME_POWER / TIME_POWER)
    return np.asarray(np.maximum(initial - 2 * MM_PER_YEAR_PER_CURRENT * charge, 0.0))
