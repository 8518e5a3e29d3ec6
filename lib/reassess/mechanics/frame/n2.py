"""The displacement that an earthquake asks of a structure: EN 1998-1, 3.2.2.2 and annex B."""

import math
from typing import NamedTuple

import numpy as np

from reassess.runs.compiled import compiled
from reassess.types import Array, Value

GRAVITY = 9806.65  # mm/s²
#: The soil factor and the corner periods of the spectrum of type 1, by ground type (Table 3.2).
SOILS = {
    "A": (1.0, 0.15, 0.4, 2.0),
    "B": (1.2, 0.15, 0.5, 2.0),
    "C": (1.15, 0.2, 0.6, 2.0),
    "D": (1.35, 0.2, 0.8, 2.0),
    "E": (1.4, 0.15, 0.5, 2.0),
}


class Spectrum(NamedTuple):
    """An elastic response spectrum is given by its ground acceleration, plateau and corners.

    `ground` is the soil's peak acceleration in mm/s², and `amplification` the plateau's ratio to
    it. The corner periods are in s.
    """

    ground: float
    amplification: float
    TB: float
    TC: float
    TD: float


class Demand(NamedTuple):
    """A demand holds the roof's displacement, and the oscillator that stands for the structure.

    The oscillator has a period, a yield force and a yield displacement.
    """

    roof: float
    period: float
    strength: float
    yielding: float


@compiled
def acceleration(spectrum: Spectrum, period: float) -> float:
    """Return the elastic spectral acceleration at 5% damping (eqs. 3.2 to 3.5)."""
    if period < spectrum.TB:
        return spectrum.ground * (1 + period / spectrum.TB * (spectrum.amplification - 1))
    falling = min(1.0, spectrum.TC / period) * min(1.0, spectrum.TD / period)
    return spectrum.ground * spectrum.amplification * falling


@compiled
def n2_demand(roof: Array, shear: Array, gamma: float, mass: float, spectrum: Spectrum) -> Demand:
    """Return the earthquake's demand on the roof's displacement, by the N2 method.

    It takes a pushover curve in mm and N, the factor gamma and the oscillator's mass in t. The
    curve is idealised up to its peak, which stands for the plastic mechanism.
    """
    energy = energy_at_peak = 0.0
    peak = 0
    for i in range(1, len(roof)):
        energy += (shear[i] + shear[i - 1]) / 2 * (roof[i] - roof[i - 1])
        if shear[i] >= shear[peak]:
            peak, energy_at_peak = i, energy
    strength = shear[peak] / gamma
    yielding = 2 * (roof[peak] - energy_at_peak / shear[peak]) / gamma
    period = 2 * math.pi * math.sqrt(mass * yielding / strength)
    response = acceleration(spectrum, period)
    elastic, excess = response * (period / (2 * math.pi)) ** 2, response * mass / strength
    factor = 1.0
    if period < spectrum.TC and excess > 1:
        factor = min((1 + (excess - 1) * spectrum.TC / period) / excess, 3.0)
    return Demand(gamma * factor * elastic, period, strength, yielding)


def relative_earthquake(ductility: Array, period: Array, corner: Value) -> Array:
    """Return the elastic force over the strength that asks a ductility, inverting `n2_demand`."""
    short = np.maximum(1 + (ductility - 1) * period / corner, ductility / 3)
    return np.where((period < corner) & (ductility > 1), short, ductility)
