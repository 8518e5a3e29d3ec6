"""The mean stress that bond gives a bar over an anchorage or a lap, in N, mm and MPa."""

from typing import NamedTuple

import numpy as np

from reassess.runs.compiled import compiled
from reassess.types import Value

POWER = 0.55  # of the anchored length, in the Model Code's formula
SHORTEST = 10  # diameters; below this the stress is assumed to fall in a line


class Surface(NamedTuple):
    """A bar's surface sets its bond. All three figures are assumed, and meant to be cautious.

    The bond stress is at most `stress` times √fc. In poor bond a length counts with the share
    `poor`. A hook counts as `hook` more diameters of length.
    """

    stress: float
    poor: float
    hook: float

    def counted(self, poor: Value) -> Value:
        """Return the share with which a length counts, for a result of `poor_share`."""
        return 1 - poor * (1 - self.poor)

    def diameters_to_yield(self, fy: Value, fc: Value) -> Value:
        """Return the length, in diameters, over which the largest bond stress yields a bar."""
        return fy / (4 * self.stress * np.sqrt(fc))


SURFACES = {"ribbed": Surface(np.inf, 0.7, 10), "smooth": Surface(0.3, 0.5, 16)}


class Grip(NamedTuple):
    """A grip says how bars take up their force from one end.

    They would reach their yield strength over `curved` mm by the power law, and over `straight` mm
    by a uniform bond stress. The lesser stress holds.
    """

    curved: Value = 1.0
    straight: Value = 1.0

    @property
    def length(self) -> Value:
        """Return the length in mm over which the bars take up their yield force."""
        return np.maximum(self.curved, self.straight)


def confinement(diameter: float, cover: Value, clear: Value, links: Value) -> Value:
    """Return the term in brackets of the Model Code 2010's eq. 6.1-19, kept within its range.

    `clear` is the clear spacing of the bars, and `links` is km Ktr.
    """
    half = np.maximum(clear, diameter) / 2
    least = np.maximum(np.minimum(cover, half), 0.01 * diameter)
    spread = np.minimum(np.maximum(cover, half) / least, 5)
    return np.asarray(np.minimum(least / diameter, 3.5) ** 0.25 * spread**0.1 + links)


def links_term(area_per_mm: Value, legs: Value, bars: Value, diameter: float) -> Value:
    """Return km Ktr for links with this area per mm of beam. Only bars in a corner count, by 12."""
    in_corners = np.minimum(legs / bars, 1)
    return np.asarray(12 * in_corners * np.minimum(area_per_mm / (bars * diameter), 0.05))


def poor_share(above_formwork: Value, height: Value) -> Value:
    """Return 0 for bars in good bond and 1 for those in poor bond, under which concrete settles.

    The limit is that of EN 1992-1-1, 8.4.2, spread over 100 mm so that nothing jumps.
    """
    return np.clip((above_formwork - np.maximum(250, height - 300)) / 100 + 0.5, 0, 1)


def grip(
    diameter: float, fy: Value, fc: Value, confined: Value, surface: Surface, poor: Value
) -> Grip:
    """Return the grip of bars, from the mean formula of the Model Code 2010 (eq. 6.1-19).

    That is f = 54 (fc / 25)^0.25 (25 / φ)^0.2 (l / φ)^0.55 times the term `confined`.
    """
    stress = 54 * (fc / 25) ** 0.25 * (25 / diameter) ** 0.2 * confined
    curved = (fy / stress) ** (1 / POWER)
    straight = np.maximum(
        SHORTEST * fy / (stress * SHORTEST**POWER), surface.diameters_to_yield(fy, fc)
    )
    scale = diameter / surface.counted(poor)
    return Grip(scale * curved, scale * straight)


@compiled
def yield_share(length: float, curved: float, straight: float) -> float:
    """Return the stress that an anchored length holds, over the yield strength. It may exceed 1."""
    return float(min((length / curved) ** POWER, length / straight))
