"""A bonded tendon: its path, its bond and its losses, by EN 1992-1-1:2004."""

from typing import NamedTuple

import numpy as np

from reassess.mechanics.materials import Faults, Steel
from reassess.mechanics.model_code import creep_coefficient, from_strength
from reassess.types import Array, Value

#: The concrete's tensile strength when the tendons are released, over its final one; assumed.
AT_RELEASE = 0.75
FRACTILE = 0.7  # of the mean tensile strength (Table 3.1)
#: The factors a and b of eqs. 3.28 and 3.29, and the loss in per cent after 1000 hours (assumed).
RELAXATION = {"normal": (5.39, 6.7, 8.0), "low": (0.66, 9.1, 2.5)}
HOURS = 500_000
#: The friction in a duct, its wobble in rad/mm, and the wedges' draw-in in mm; all assumed.
FRICTION, WOBBLE, DRAW_IN = 0.19, 7.5e-6, 5.0
#: The age in days at which the concrete takes the prestress, by whether it is pretensioned.
AGES = {True: 3.0, False: 28.0}


class Form(NamedTuple):
    """A form of steel has its `proof` stress over its strength, and α2, ηp1 and ηp2 of 8.10.2."""

    proof: float
    shape: float
    at_transfer: float
    at_failure: float


FORMS = {"strand": Form(0.85, 0.19, 3.2, 1.2), "wire": Form(0.86, 0.25, 2.7, 1.4)}


class Bond(NamedTuple):
    """A pretensioned tendon takes up its prestress over `transfer` mm, and then `gain` MPa per mm.

    Its end lies `beyond` mm outside the support.
    """

    transfer: Value
    gain: Value
    beyond: Value


class Tendon(NamedTuple):
    """A tendon has the `stress` that is left after all losses, and follows a parabola.

    Its depth in mm is `depth` at midspan and `end_depth` at the supports. One with a `bond` is
    pretensioned. Each of its `ducts` has the diameter `duct`, and weakens the web above the depth
    `lowest`.
    """

    area: Value
    stress: Value
    steel: Steel
    depth: Value
    end_depth: Value
    bond: Bond | None = None
    duct: Value = 0.0
    ducts: int = 0
    lowest: Value = np.inf

    def depth_at(self, along: Array) -> Array:
        """Return the tendon's depth in mm at some shares of the span."""
        return np.asarray(self.end_depth + (self.depth - self.end_depth) * 4 * along * (1 - along))

    def force(self, inward: Array) -> Array:
        """Return the prestress in N at some distances in mm from the nearer support."""
        share = np.minimum((inward + self.bond.beyond) / self.bond.transfer, 1) if self.bond else 1
        return np.asarray(self.area * self.stress * share + 0 * inward)

    def anchored(self, inward: Array) -> Array:
        """Return the stress in MPa that the tendon's anchorage holds there (Figure 8.17)."""
        if self.bond is None:
            return np.asarray(self.steel.strength + 0 * inward)
        further = np.maximum(inward + self.bond.beyond - self.bond.transfer, 0)
        return np.asarray(self.force(inward) / self.area + self.bond.gain * further)

    def faults(self) -> Faults:
        """Return the samples that cannot be built, by cause."""
        return self.steel.faults() | {
            "it has no force": ~np.greater(np.minimum(self.area, self.stress), 0),
            "its stress exceeds fy": np.greater(self.stress, self.steel.fy),
        }


def bond_of(form: Form, diameter: float, stress: Value, fc: Value, beyond: Value) -> Bond:
    """Return the bond of a tendon that was released gently at a `stress` (eqs. 8.15 to 8.21).

    No mean is known. So this has the code's upper transmission length and its 5% fractile of the
    tensile strength, and lacks only the partial factor.
    """
    fctk, size = FRACTILE * from_strength("tensile_strength", fc), form.shape * diameter
    transfer = 1.2 * size * stress / (form.at_transfer * AT_RELEASE * fctk)
    return Bond(transfer, form.at_failure * fctk / size, beyond)


class Surroundings(NamedTuple):
    """These are the terms of the concrete about some tendons at midspan, in N and mm.

    `stress` is its compression at the tendons' level under their initial force and the permanent
    loads. `restraint` is the tendons' area times 1 / A + e² / I. `thickness` is twice the section's
    area over its perimeter, and `humidity` a share of 1.
    """

    fc: float
    stress: float
    restraint: float
    thickness: float
    humidity: float


def shrinkage(fc: float, thickness: float, humidity: float) -> float:
    """Return the final strain of drying and autogenous shrinkage, for cement N (eqs. 3.8, B.11)."""
    size = np.interp(thickness, [100, 200, 300, 500], [1.0, 0.85, 0.75, 0.7])
    drying = 0.85 * 660 * np.exp(-0.012 * fc) * 1.55 * (1 - humidity**3)
    return float(size * drying + 2.5 * max(fc - 18, 0)) / 1e6


def estimated_loss(tendon: Tendon, span: float, about: Surroundings, relaxation: str) -> float:
    """Return the share of its stress that a tendon, given before any loss, loses at midspan.

    The concrete shortens at once, and a post-tensioned tendon rubs in its duct (eq. 5.45) and draws
    in. Creep, shrinkage and relaxation follow by eq. 5.46.
    """
    modulus, is_pretensioned = tendon.steel.Es, tendon.bond is not None
    ratio = modulus / (22_000 * (about.fc / 10) ** 0.3)
    at_once = ratio * about.stress / (1 + ratio * about.restraint)
    if not is_pretensioned:
        angle = 4 * np.abs(tendon.depth - tendon.end_depth) / span + WOBBLE * span / 2
        rubbed = tendon.stress * (1 - np.exp(-FRICTION * angle))
        at_once = at_once / 2 + rubbed + modulus * DRAW_IN / span
    initial = max(float(tendon.stress - at_once), 0.0)
    (a, b, after_1000), used = RELAXATION[relaxation], initial / tendon.steel.strength
    relaxed = (
        initial * a * after_1000 * np.exp(b * used) * (HOURS / 1e3) ** (0.75 * (1 - used)) / 1e5
    )
    creep = creep_coefficient(about.fc, about.thickness, about.humidity, AGES[is_pretensioned])
    shrunk = modulus * shrinkage(about.fc, about.thickness, about.humidity)
    lasting = shrunk + 0.8 * relaxed + ratio * creep * about.stress * initial / tendon.stress
    lasting /= 1 + ratio * about.restraint * (1 + 0.8 * creep)
    return float((at_once + lasting) / tendon.stress)
