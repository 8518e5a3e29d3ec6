"""Concrete and steel. Each property is a number, or an array with one for each sample."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from reassess.mechanics.laws import Records, law_through
from reassess.mechanics.model_code import from_strength
from reassess.types import Value

#: For each way in which an input can be impossible, the samples in which it is.
Faults: TypeAlias = dict[str, bool | np.bool_ | NDArray[np.bool_]]

CRITICAL_DISPLACEMENT = 0.5  # mm; van Mier's tests, as ATENA takes them
STEEL_MODULUS, RUPTURE_STRAIN = 200_000.0, 0.05
CRUSHED = 0.2  # concrete counts as crushed when this share of its strength is left
HELD_LOSS = 0.15  # as in Hognestad's law
LEAST_PLASTICITY = 1.2  # Sargin's curve needs Ec to exceed the secant modulus at the peak
RISE = (1.0, 0.7, 0.4, 0.15, 0.0)  # the knots of the rising branch, as shares of the peak strain


class ConcreteLaw(NamedTuple):
    """A concrete's law holds its segments, and the sizes of three strains.

    They are those at which the concrete peaks, crushes and cracks.
    """

    segments: Records
    peak: Value
    crushing: Value
    cracking: Value


@dataclass(frozen=True)
class Concrete:
    """This concrete softens in compression and in tension.

    A property that is None follows the Model Code 2010. Compression rises by Sargin's curve (eq.
    5.1-26), then falls in a line that would reach zero after a further shortening of
    `critical_displacement`. Tension is linear, then falls by the bilinear law of eqs. 5.1-30 and
    5.1-31.
    """

    fc: Value
    Ec: Value | None = None
    ft: Value | None = None
    Gf: Value | None = None
    peak_strain: Value | None = None
    critical_displacement: Value = CRITICAL_DISPLACEMENT

    @property
    def modulus(self) -> Value:
        """Return the concrete's elastic modulus in MPa."""
        return from_strength("modulus", self.fc, self.Ec)

    @property
    def tensile_strength(self) -> Value:
        """Return the concrete's tensile strength in MPa."""
        return from_strength("tensile_strength", self.fc, self.ft)

    @property
    def peak(self) -> Value:
        """Return the strain at the strength, which lies beyond the elastic one."""
        peak = from_strength("peak_strain", self.fc, self.peak_strain)
        return np.maximum(peak, LEAST_PLASTICITY * self.fc / self.modulus)

    def law(self, length: Value, samples: int, *, held: bool = False) -> ConcreteLaw:
        """Return the stress-strain law when softening spreads over `length` mm.

        A `held` law keeps its strength until it would have lost 15%, and has then crushed. It
        serves models in which softening would gather all strain in one element.
        """
        fc, modulus, peak = self.fc, self.modulus, self.peak
        loss = HELD_LOSS if held else 1 - CRUSHED
        crushing = peak + loss * self.critical_displacement / length
        k = modulus * peak / fc
        knots, halfway = _rising(fc, peak, lambda x: (k * x - x * x) / (1 + (k - 2) * x))
        # The parabola nearest the origin starts with exactly the slope Ec.
        halfway[len(knots) - 1] = (knots[-2][1] + modulus * knots[-2][0]) / 4
        ft = np.maximum(self.tensile_strength, 1e-9)
        cracking = ft / modulus
        opening = np.minimum(from_strength("fracture_energy", fc, self.Gf) / (ft * length), 1.0)
        tension = [(cracking, ft), (cracking + opening, 0.2 * ft), (cracking + 5 * opening, 0.0)]
        crushed = -fc if held else -CRUSHED * fc
        segments = law_through([(-crushing, crushed), *knots, *tension], samples, halfway)
        return ConcreteLaw(segments, peak, crushing, cracking)

    def faults(self) -> Faults:
        """Return the samples with properties that no concrete can have, by cause."""
        names = ("fc", "Ec", "Gf", "peak_strain", "critical_displacement")
        negative = {} if self.ft is None else {"ft is negative": ~np.greater_equal(self.ft, 0)}
        return not_positive(self, *names) | negative


@dataclass(frozen=True)
class ParabolaRectangle:
    """The parabola-rectangle is the design law of the Model Code 2010, section 7.2.3.1.5.

    It has no tension. Up to 50 MPa it peaks at 2 per mille and crushes at 3.5.
    """

    fc: Value

    @property
    def modulus(self) -> Value:
        """Return the concrete's elastic modulus in MPa."""
        return from_strength("modulus", self.fc)

    @property
    def tensile_strength(self) -> Value:
        """Return the concrete's tensile strength in MPa, though the law leaves it out."""
        return from_strength("tensile_strength", self.fc)

    @property
    def peak(self) -> Value:
        """Return the strain at which the parabola reaches the strength."""
        return from_strength("parabola_strain", self.fc)

    def law(self, length: Value, samples: int, *, held: bool = False) -> ConcreteLaw:
        """Return the stress-strain law, which does not soften and so ignores `length`."""
        peak, power = self.peak, from_strength("parabola_power", self.fc)
        crushing = np.maximum(from_strength("parabola_limit", self.fc), 1.001 * peak)
        knots, halfway = _rising(self.fc, peak, lambda x: 1 - (1 - x) ** power)
        segments = law_through([(-crushing, -self.fc), *knots], samples, halfway)
        return ConcreteLaw(segments, peak, crushing, np.inf)

    def faults(self) -> Faults:
        """Return the samples with properties that no concrete can have, by cause."""
        return not_positive(self, "fc")


@dataclass(frozen=True)
class Steel:
    """This steel hardens in a line from `fy` to `fu`, which it reaches at `rupture_strain`.

    The defaults are those of ductility class B in the Model Code 2010, section 5.2.5.4.
    """

    fy: Value
    Es: Value = STEEL_MODULUS
    fu: Value | None = None
    rupture_strain: Value = RUPTURE_STRAIN

    @property
    def strength(self) -> Value:
        """Return the steel's tensile strength `fu` in MPa, by default 1.08 times `fy`."""
        return 1.08 * self.fy if self.fu is None else self.fu

    def law(self, samples: int) -> Records:
        """Return the stress-strain law, which is the same in tension and in compression."""
        tension = [(self.fy / self.Es, self.fy), (self.rupture_strain, self.strength)]
        return law_through([*((-e, -s) for e, s in reversed(tension)), *tension], samples)

    def faults(self) -> Faults:
        """Return the samples with properties that no steel can have, by cause."""
        faults = not_positive(self, "fy", "Es")
        faults["it breaks before it yields"] = ~np.less(self.fy, self.Es * self.rupture_strain)
        if self.fu is not None:
            faults["fu is below fy"] = ~np.greater_equal(self.fu, self.fy)
        return faults


def not_positive(owner: object, *names: str) -> Faults:
    """Return the samples in which each attribute is zero, negative or NaN. None is skipped."""
    values = {name: getattr(owner, name) for name in names}
    return {f"{n} is not positive": ~np.greater(v, 0) for n, v in values.items() if v is not None}


def problems_of(faults: Faults, samples: int) -> NDArray[np.object_]:
    """Return each sample's first fault in words, or an empty text."""
    problems = np.full(samples, "", dtype=object)
    for fault, where in reversed(faults.items()):
        if np.any(where):
            problems[np.broadcast_to(where, samples)] = f"not physical: {fault}"
    return problems


def _rising(
    fc: Value, peak: Value, shape: Callable[[float], Value]
) -> tuple[list[tuple[Value, Value]], dict[int, Value]]:
    """Return the knots from the peak to the origin, and the stresses between, counted from 1."""
    knots = [(-x * peak, -fc * shape(x)) for x in RISE]
    return knots, {i: -fc * shape((RISE[i - 1] + RISE[i]) / 2) for i in range(1, len(RISE))}
