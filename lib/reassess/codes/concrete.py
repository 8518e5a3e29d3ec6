"""Design resistances of reinforced concrete by EN 1992-1-1:2004, in N, mm and MPa."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reassess.codes.factors import CodeFactors
from reassess.types import Array, Value

STEEL_MODULUS = 200_000.0
COTANGENTS = np.linspace(1, 2.5, 151)[:, None]  # of the struts' angle, by eq. 6.7N


class Layer(NamedTuple):
    """A layer of steel has a `depth` below the face in compression, and its `area` by section.

    A tendon has a `prestress` in MPa.
    """

    area: Value
    depth: Value
    fyk: float
    prestress: Value = 0.0


@dataclass(frozen=True)
class DesignConcrete:
    """A concrete has the characteristic strength `fck`, and the code's `factors`."""

    fck: float
    factors: CodeFactors

    @property
    def fcd(self) -> float:
        """Return the design strength in compression (eq. 3.15)."""
        return self.factors.alpha_cc * self.fck / self.factors.gamma_c

    @property
    def fctd(self) -> float:
        """Return the design strength in tension (Table 3.1 and eq. 3.16), up to that of C60."""
        fck = min(self.fck, 60)
        mean = 0.3 * fck ** (2 / 3) if fck <= 50 else 2.12 * np.log(1 + (fck + 8) / 10)
        return float(0.7 * mean / self.factors.gamma_c)

    @property
    def strut_strength(self) -> float:
        """Return the design strength of concrete that is cracked in shear (eq. 6.6N)."""
        return 0.6 * (1 - self.fck / 250) * self.fcd

    def moment(
        self, parts: Sequence[Sequence[float]], layers: Sequence[Layer], axial: Value = 0.0
    ) -> Array:
        """Return the resistance in bending, by a rectangular block of stress (3.1.7 and 6.1).

        `parts` has the top, the bottom and the width of each rectangle of the section. The bars do
        not harden. An `axial` force presses at half the height.
        """
        above = max(self.fck - 50, 0)
        share, stress = 0.8 - above / 400, (1 - above / 200) * self.fcd
        crushing = min(2.6 + 35 * (max(90 - self.fck, 0) / 100) ** 4, 3.5) / 1000

        height = max(bottom for _, bottom, _ in parts)
        # Pressed all over, the section turns about the depth that has 2 per mille (Figure 6.1).
        pivot = max(1 - 0.002 / crushing, 0) * height

        def forces(axis: Array) -> list[tuple[Value, Value]]:
            """Return each tensile force with its depth, for a neutral axis at this depth."""
            found: list[tuple[Value, Value]] = []
            for top, bottom, width in parts:
                pressed = np.clip(share * axis, top, bottom) - top
                found.append((-stress * width * pressed, top + pressed / 2))
            for area, depth, fyk, prestress in layers:
                slope = np.minimum(crushing / axis, 0.002 / np.maximum(axis - pivot, 1e-9))
                elastic, fyd = prestress + STEEL_MODULUS * slope * (depth - axis), self.fyd(fyk)
                found.append((area * np.clip(elastic, -fyd, fyd), depth))
            return found

        low, high = np.array(0.0), np.array(height * (100 if np.any(axial) else 1))
        for _ in range(50):
            axis = (low + high) / 2
            is_deeper = sum(force for force, _ in forces(axis)) + axial > 0
            low, high = np.where(is_deeper, axis, low), np.where(is_deeper, high, axis)
        moment = sum(force * (depth - height / 2) for force, depth in forces(high))
        return np.asarray(np.where(low < 99 * height, np.maximum(moment, 0), 0))

    def fyd(self, fyk: float) -> float:
        """Return the design yield strength of bars."""
        return fyk / self.factors.gamma_s

    def plain_shear(self, width: Value, depth: Value, area: Value) -> Array:
        """Return the resistance in shear with no stirrups, and this `area` in tension (eq. 6.2)."""
        k, ratio = np.minimum(1 + np.sqrt(200 / depth), 2), np.minimum(area / (width * depth), 0.02)
        stress = 0.18 / self.factors.gamma_c * k * (100 * ratio * self.fck) ** (1 / 3)
        return np.asarray(np.maximum(stress, 0.035 * k**1.5 * self.fck**0.5) * width * depth)

    def truss(
        self, width: Value, depth: Value, upright: Value, along: Value, relieved: Value = 1.0
    ) -> Array:
        """Return the resistance in shear with stirrups, at the best angle (eqs. 6.9 and 6.13).

        `upright` and `along` are the parts of the stirrups' design force for each mm of beam. Near
        a support the shear is `relieved` to a share of itself, but the struts carry all of it
        (6.2.1(8)). They gain nothing from inclined stirrups here.
        """
        struts = relieved * width * self.strut_strength / (COTANGENTS + 1 / COTANGENTS)
        per_mm = np.minimum(upright * COTANGENTS + along, struts).max(axis=0)
        return np.asarray(0.9 * depth * per_mm)

    def crushing_shear(self, width: Value, depth: Value) -> Value:
        """Return the shear that no web may exceed, even at its support (eq. 6.5)."""
        return 0.5 * width * depth * self.strut_strength

    def anchorage(
        self, diameter: float, fyk: float, cover: float, *, poor: bool, hooks: bool, smooth: bool
    ) -> float:
        """Return the length that anchors a bar at its design strength (eqs. 8.2 to 8.4).

        The code has no smooth bars. They are assumed to have 0.4 of the bond, and to need hooks for
        any relief.
        """
        bond = 2.25 * min((132 - diameter) / 100, 1) * self.fctd
        bond *= (0.7 if poor else 1) * (0.4 if smooth else 1)
        if smooth or (hooks and cover > 3 * diameter):
            relief = 0.7 if hooks else 1.0
        else:
            relief = float(np.clip(1 - 0.15 * (cover / diameter - 1), 0.7, 1))
        return float(relief * diameter / 4 * self.fyd(fyk) / bond)
