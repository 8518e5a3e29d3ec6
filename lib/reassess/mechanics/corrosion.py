"""Chloride-induced corrosion of bars, from the day they are depassivated."""

import numpy as np

from reassess.mechanics.materials import Steel
from reassess.types import Array, Value

MM_PER_YEAR_PER_CURRENT = 0.0116  # the radius lost at 1 µA/cm²
TIME_POWER = 0.71  # the lost diameter grows with this power of time
#: The deepest pit in 100 mm of bar, over the mean penetration, is Gumbel. By the bar's diameter,
#: its mode and its inverse scale (Stewart's tests). The variable is that of the middle one.
PIT_DIAMETERS, PIT_MODES, PIT_RATES = (10, 16, 27), (5.08, 5.56, 6.55), (1.02, 1.16, 1.07)
MEAN_PIT = PIT_MODES[1] + np.euler_gamma / PIT_RATES[1]
STRENGTH_LOSS = 0.5  # of the yield strength, for each share of the area that is lost
MM_PER_CM = 10
BRITTLE = 0.2  # the share of its area whose loss leaves a bar no ductility


def initial_current(water_cement: Value, cover: Value) -> Array:
    """Return the corrosion current in µA/cm² at depassivation (Botte et al., eq. 2).

    The `cover` is in mm.
    """
    return np.asarray(2.70 * (1 - water_cement) ** -1.64 * MM_PER_CM / cover)


def bar_diameter(initial: Value, current: Value, years: Value) -> Array:
    """Return the bar's diameter in mm that is left after `years` (Botte et al., eqs. 1 and 3).

    The current, in µA/cm², decays as 0.85 t^-0.29. The law holds until the cover spalls.
    """
    charge = current * (0.85 * years**TIME_POWER / TIME_POWER)
    return np.asarray(np.maximum(initial - 2 * MM_PER_YEAR_PER_CURRENT * charge, 0.0))


def pit_factor(reference: Value, diameter: Value, length: float, bars: Value) -> Value:
    """Return the mean of some bars' deepest pits, over their mean penetration.

    Each bar's pit is its deepest along a `length` in mm. `reference` is the deepest in 100 mm of
    one 16 mm bar, and has the same probability. Bars pit independently, so the scatter of their
    mean falls with the root of their number.
    """
    mode, rate = (np.interp(diameter, PIT_DIAMETERS, column) for column in (PIT_MODES, PIT_RATES))
    scatter = (reference - MEAN_PIT) * PIT_RATES[1] / np.sqrt(np.maximum(bars, 1))
    return np.asarray(mode + (np.log(length / 100) + np.euler_gamma + scatter) / rate)


def pit_loss(depth: Value) -> Value:
    """Return the share of a bar's area that a round pit takes.

    Its `depth` is a share of the diameter. Val and Melchers (1997): the overlap of the bar and a
    circle about a point on its surface.
    """
    p = np.clip(depth, 0, 1)
    overlap = p**2 * np.arccos(p) + np.arcsin(p) / 2 - p * np.sqrt(1 - p**2) / 2
    return np.asarray(overlap / (np.pi / 4))


def force_left(loss: Value, factor: Value) -> Value:
    """Return the share of its yield force that a pitted bar keeps, after a mean `loss` of area.

    It is the less of what the deepest pit leaves, and of the mean area at a yield strength that
    has fallen by half the loss. That empirical rule stands for all the shallower pits.
    """
    penetration = (1 - np.sqrt(1 - loss)) / 2
    return np.minimum(1 - pit_loss(factor * penetration), (1 - loss) * (1 - STRENGTH_LOSS * loss))


def embrittled(steel: Steel, loss: Value) -> Steel:
    """Return a pitted bar's steel, whose plastic strain falls in a line to 1% at `BRITTLE`."""
    share, fy = np.clip(1 - loss / BRITTLE, 0.01, 1), steel.fy
    fu, yielding = steel.strength, fy / steel.Es
    return Steel(
        fy, steel.Es, fy + share * (fu - fy), yielding + share * (steel.rupture_strain - yielding)
    )
