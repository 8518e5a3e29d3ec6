"""A prestressed member along its span: its elastic stresses, and the terms of its web.

Arrays run over the sections that are asked for, which come as a column, and then over the samples.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from reassess.mechanics import web
from reassess.mechanics.beam.model import Stirrup
from reassess.mechanics.materials import Concrete, Faults, ParabolaRectangle
from reassess.mechanics.prestress.tendon import Tendon
from reassess.mechanics.section import Bar
from reassess.mechanics.shear import counted_share, spacing_share
from reassess.types import Array, Value

Rectangles = Sequence[tuple[Value, Value, Value]]
SHIFT = 0.9  # of the height, by which inclined cracks shift the tension
IN_DUCTS = 0.5  # of the width of grouted ducts is lost to the web; assumed
BEARABLE = 0.85  # of its strength is the most that concrete holds for years; assumed
DEEP = 0.8  # of the height; tendons that rise leave the web at least this depth; assumed


class Phase(NamedTuple):
    """A construction phase adds rectangles (top, bottom, width) of one concrete, and a load.

    The load that comes on them is in N/mm.
    """

    rectangles: Rectangles
    concrete: Concrete | ParabolaRectangle
    load: Value


class Gross(NamedTuple):
    """A gross section has an area, a centroid's depth and a second moment, in mm.

    `above` is the first moment of the part above the centroid.
    """

    area: Value
    centroid: Value
    inertia: Value
    above: Value

    @classmethod
    def of(cls, parts: Rectangles) -> "Gross":
        """Return the gross section of some rectangles, each given as top, bottom and width."""
        area = sum((b - t) * w for t, b, w in parts)
        y = sum((b**2 - t**2) / 2 * w for t, b, w in parts) / area
        inertia = sum(w * ((b - y) ** 3 - (t - y) ** 3) / 3 for t, b, w in parts)
        above = sum(
            w * (np.minimum(t - y, 0) ** 2 - np.minimum(b - y, 0) ** 2) for t, b, w in parts
        )
        return cls(area, y, inertia, above / 2)


class Anchored(NamedTuple):
    """A layer of untensioned bars lies along a `reach`, and takes up its force from two `tips`.

    From each it needs one of `lengths` to yield, but for the shares that are `spliced` there.
    """

    bar: Bar
    reach: tuple[float, float]
    tips: tuple[float, float]
    lengths: tuple[Value, Value]
    spliced: tuple[float, float]

    def share(self, at: Array, shift: Value, span: float) -> Array:
        """Return the share of the layer's force that acts at some places, within the shift."""
        free = np.maximum(at - shift, 0) - self.tips[0], self.tips[1] - np.minimum(at + shift, span)
        sides = zip(free, self.lengths, self.spliced, strict=True)
        shares = (on + (1 - on) * np.clip(own / length, 0, 1) for own, length, on in sides)
        return np.asarray(np.minimum(*shares) * ((self.reach[0] <= at) & (at < self.reach[1])))


@dataclass(frozen=True, eq=False)
class Prestressed:
    """These are the samples of a prestressed member. Its first phase takes the prestress.

    The first rectangle of that phase is the web. Each set of `stirrups` comes with its reach.
    Where shear is not checked, a tendon that loses its bond `slips_in_bending`.
    """

    span: float
    phases: Sequence[Phase]
    tendons: Sequence[Tendon]
    bars: Sequence[Anchored] = ()
    stirrups: Sequence[tuple[Stirrup, tuple[float, float]]] = ()
    aggregate: Value = web.AGGREGATE
    by_code: bool = False
    slips_in_bending: bool = False

    @cached_property
    def sections(self) -> list[Gross]:
        """Return the gross section after each phase, in terms of the first concrete."""
        first, parts, found = self.concrete.modulus, list[tuple[Value, Value, Value]](), []
        for rectangles, concrete, _ in self.phases:
            parts += [(t, b, w * concrete.modulus / first) for t, b, w in rectangles]
            found.append(Gross.of(parts))
        return found

    @property
    def concrete(self) -> Concrete | ParabolaRectangle:
        """Return the concrete that is prestressed."""
        return self.phases[0].concrete

    @cached_property
    def top(self) -> Value:
        """Return the depth of the top, which is negative where a casting lies on the member."""
        return reduce(np.minimum, (t for it in self.phases for t, _, _ in it.rectangles))

    @cached_property
    def bottom(self) -> Value:
        """Return the depth in mm of the member's bottom."""
        return reduce(np.maximum, (b for _, b, _ in self.phases[0].rectangles))

    @property
    def height(self) -> Value:
        """Return the whole height in mm, with any casting."""
        return self.bottom - self.top

    @property
    def overstress(self) -> Value:
        """Return the largest compression in the first phase, over what the concrete can bear."""
        own, found = self.sections[0], []
        for along in (0.0, 0.5):
            forces = [(it.area * it.stress, it.depth_at(np.array(along))) for it in self.tendons]
            moment = sum(force * (depth - own.centroid) for force, depth in forces)
            left = moment - self.phases[0].load * self.span**2 * along * (1 - along) / 2
            mean = sum(force for force, _ in forces) / own.area
            found.append(mean + np.maximum(left, 0) * (self.bottom - own.centroid) / own.inertia)
        return np.asarray(np.maximum(*found) / (BEARABLE * self.concrete.fc))

    def faults(self) -> Faults:
        """Return the samples that cannot be built, by cause."""
        faults: Faults = {}
        for number, phase in enumerate(self.phases, 1):
            sizes = (np.minimum(bottom - top, width) for top, bottom, width in phase.rectangles)
            own = phase.concrete.faults()
            own["a part has no size"] = ~np.greater(reduce(np.minimum, sizes), 0)
            faults |= {f"phase {number}: {fault}": where for fault, where in own.items()}
        for number, it in enumerate(self.tendons, 1):
            own, depths = it.faults(), (it.depth, it.end_depth)
            inside = np.greater(np.minimum(*depths), 0) & np.less(np.maximum(*depths), self.bottom)
            own["it lies outside the section"] = ~inside
            faults |= {f"tendon {number}: {fault}": where for fault, where in own.items()}
        for number, (bar, *_) in enumerate(self.bars, 1):
            own = bar.steel.faults() | {"it has no area": ~np.greater(bar.area, 0)}
            faults |= {f"bar layer {number}: {fault}": where for fault, where in own.items()}
        return faults

    def inward(self, at: Array) -> Array:
        """Return the distance in mm of some places from the nearer support."""
        return np.asarray(np.minimum(at, self.span - at))

    def prestress(self, at: Array, about: Value = 0.0) -> tuple[Array, Array]:
        """Return the tendons' force in N, and its moment `about` a depth, which lifts the span."""
        pairs = [(it.force(self.inward(at)), it.depth_at(at / self.span)) for it in self.tendons]
        return sum(f for f, _ in pairs), sum(f * (depth - about) for f, depth in pairs)  # type: ignore[return-value]

    def lift(self, at: Array) -> Array:
        """Return the shear in N that inclined tendons carry towards the left support."""
        slope = 4 * (1 - 2 * at / self.span) / self.span
        parts = (it.force(self.inward(at)) * (it.depth - it.end_depth) for it in self.tendons)
        return np.asarray(sum(parts) * slope)

    def opening_moment(self, at: Array, tension: Value = 0.0) -> Array:
        """Return the whole moment in N mm under which the bottom has this `tension` in MPa."""
        first, moduli = (
            self.sections[0],
            [s.inertia / (self.bottom - s.centroid) for s in self.sections],
        )
        force, moment = self.prestress(at, first.centroid)
        left, carried = tension + force / first.area + moment / moduli[0], 0 * at
        for phase, modulus in zip(self.phases[:-1], moduli, strict=False):
            own = phase.load * at * (self.span - at) / 2
            left, carried = left - own / modulus, carried + own
        return np.asarray(carried + left * moduli[-1])

    def width(self, at: Array) -> Array:
        """Return the web's width in mm, less the ducts at the level where they take most."""
        top, bottom, width = self.phases[0].rectangles[0]
        ducts = [(it, it.depth_at(at / self.span)) for it in self.tendons if it.ducts]
        taken = 0 * at
        for _, level in ducts:
            beside = 0 * at
            for it, depth in ducts:
                inside = np.minimum(depth - top, np.minimum(bottom, it.lowest) - depth) / it.duct
                near = np.clip(2 - 2 * np.abs(depth - level) / it.duct, 0, 1)
                beside = beside + it.ducts * it.duct * np.clip(inside + 0.5, 0, 1) * near
            taken = np.maximum(taken, beside)
        return np.asarray(np.maximum(width - IN_DUCTS * taken, width / 20))

    def pulled(self, at: Array) -> list[tuple[Value, Value, Value]]:
        """Return the area, the depth below the top and the anchored stress of all the steel.

        Cracks reach the steel nearer to the support, by the shift.
        """
        shift, found = SHIFT * self.height, list[tuple[Value, Value, Value]]()
        for it in self.tendons:
            depth = it.depth_at(at / self.span)
            # A crack from the support's face climbs at 45° before it meets the tendon.
            reached = np.maximum(self.inward(at) - shift, self.bottom - depth)
            found.append((it.area, depth - self.top, it.anchored(reached)))
        for own in self.bars:
            area = own.bar.area * own.share(at, shift, self.span)
            found.append((area, own.bar.depth - self.top, own.bar.steel.fy))
        return found

    def effective_depth(self, at: Array) -> Array:
        """Return the depth in mm of the steel in tension (EN 1992-1-1:2023, eq. 8.36)."""

        def depth_at(places: Array) -> Value:
            steel = [(a * d * counted_share(d / self.height), d) for a, d, _ in self.pulled(places)]
            return sum(w * d for w, d in steel) / (sum(w for w, _ in steel) + 1e-9)

        least = np.clip(
            depth_at(np.full((1, 1), self.span / 2)), self.height / 2, DEEP * self.height
        )
        return np.asarray(np.maximum(depth_at(at), least))

    def chord(self, at: Array, depth: Array) -> tuple[Array, Array]:
        """Return the area in mm² of the tension chord, and the moment that its anchorage holds.

        Each steel counts by its lever arm (Model Code 2010, 7.3.3.1), as far as it is anchored.
        """
        steels = [*(it.steel for it in self.tendons), *(it.bar.steel for it in self.bars)]
        area, moment, arm = 0 * at, 0 * at, web.ARM * depth
        for (own, level, stress), steel in zip(self.pulled(at), steels, strict=True):
            lever = np.maximum(level - depth + arm, 0)
            area = area + own * lever / arm * np.minimum(stress / steel.fy, 1)
            moment = moment + own * lever * stress
        has_bond = any(it.bond for it in self.tendons)
        return np.maximum(area, 1e-6), np.where(has_bond, np.maximum(moment, 1.0), np.inf)

    def slipping_moment(self, at: Array, tension: Value = 0.0) -> Array:
        """Return the moment in N mm at which tendons slip, if that counts as a failure in bending.

        They cannot slip until the bottom has this `tension` in MPa.
        """
        if not self.slips_in_bending:
            return np.full(at.shape, np.inf)
        holds = self.chord(at, self.effective_depth(at))[1]
        return np.asarray(np.maximum(holds, self.opening_moment(at, tension)))

    def crossing(
        self, at: Array, depth: Array, *, widest: float | None = None
    ) -> tuple[Array, Array]:
        """Return the stirrups' force for each mm, upright and along, as its mean over the depth.

        With `widest`, stirrups count in full up to that share of the depth apart, and then not.
        """
        low, high = np.maximum(at - depth / 2, 0), np.minimum(at + depth / 2, self.span)
        upright, along = 0 * low, 0 * low
        for it, (start, end) in self.stirrups:
            covered = np.maximum(np.minimum(high, end) - np.maximum(low, start), 0) / (high - low)
            counts = spacing_share(it.gap, depth) if widest is None else it.gap <= widest * depth
            force = it.force * covered * counts
            upright, along = upright + force * np.sin(it.angle), along + force * np.cos(it.angle)
        return upright, along

    def web_cracking(self, at: Array, ft: Value) -> Array:
        """Return the shear in N that cracks the web at the centroid (EN 1992-1-1, eq. 6.4)."""
        own = self.sections[0]
        pressed = self.prestress(at)[0] / own.area
        return np.asarray(own.inertia / own.above * self.width(at) * np.sqrt(ft**2 + pressed * ft))
