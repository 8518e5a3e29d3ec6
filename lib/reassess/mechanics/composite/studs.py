"""Headed studs."""

from dataclasses import dataclass

import numpy as np

from reassess.mechanics.materials import Faults, not_positive
from reassess.types import Value

DUCTILE_SLIP = 6.0  # mm; what EN 1994-1-1, 6.6.1.1, asks of a ductile connector
LEAST_SLENDERNESS = 3


@dataclass(frozen=True)
class Stud:
    """A stud has a `stiffness` in N/mm up to its `resistance` in N, then `hardening` times that.

    It breaks at `slip_capacity` in mm.
    """

    resistance: Value
    stiffness: Value
    hardening: Value = 0.0
    slip_capacity: Value = np.inf

    def faults(self) -> Faults:
        """Return the samples with properties that no stud can have, by cause."""
        faults = not_positive(self, "resistance", "stiffness", "slip_capacity")
        faults["hardening is negative"] = ~np.greater_equal(self.hardening, 0)
        return {f"the studs' {fault}": where for fault, where in faults.items()}


def stud_resistance(diameter: Value, height: Value, fu: Value, fc: Value, Ec: Value) -> Value:
    """Return a stud's shear resistance in N (EN 1994-1-1, eqs. 6.18 to 6.21).

    It holds in a solid slab, and has no partial factor. A stud shorter than three diameters lies
    outside the rule, and gets NaN.
    """
    shank = 0.8 * np.minimum(fu, 500) * np.pi * diameter**2 / 4
    alpha = np.minimum(0.2 * (height / diameter + 1), 1.0)
    concrete = 0.29 * alpha * diameter**2 * np.sqrt(fc * Ec)
    return np.where(height >= LEAST_SLENDERNESS * diameter, np.minimum(shank, concrete), np.nan)
