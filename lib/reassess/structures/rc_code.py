"""The check of a reinforced concrete beam by EN 1992-1-1, under its elastic effects."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reassess.codes.concrete import DesignConcrete, Layer
from reassess.codes.design import SIDE, Design, Line, LoadedBeam, Verified, utilisations
from reassess.codes.factors import HOLDING, TIPPING
from reassess.mechanics.beam.moving import Pattern
from reassess.mechanics.section import Shape
from reassess.structures.beam import Beam
from reassess.structures.rc_section import BarLayer, Stirrups
from reassess.structures.rc_supports import pivots
from reassess.types import Array

LAP = 1.5  # times the anchorage, where all bars are lapped at once (8.7.3)
WIDEST = 0.75  # of the depth: the largest spacing of stirrups (9.2.2)
ELASTIC = "The code's check takes elastic moments, and the verdict lets them redistribute."
BY_TESTS = "The verdict's model of shear comes nearer to tests than the code's formula does."
TOO_WIDE = "The code counts no stirrups beyond its largest spacing, and the verdict counts a part."
FLAT_STRUTS = (
    "The code's truss may lay its struts flat whatever the moment. The verdict's model steepens "
    "them as the bars near their yield, as they do over a support, and tested webs scatter widely."
)


class Bars(NamedTuple):
    """A `layer` has this `area` left, at a `depth` below the top, from `start` to `end`."""

    layer: BarLayer
    area: float
    depth: float
    fyk: float
    start: float
    end: float


class Links(NamedTuple):
    """A set of stirrups has a share of its area `left`, and serves from `start` to `end`."""

    given: Stirrups
    left: float
    start: float
    end: float


@dataclass(frozen=True, eq=False)
class RcCheck:
    """The check has a beam's `bars` and `stirrups` at their characteristic values."""

    beam: Beam
    design: Design
    shape: Shape
    concrete: DesignConcrete
    bars: Sequence[Bars]
    stirrups: Sequence[Links]

    def bending(self) -> Verified:
        """Return the check of the anchored bars, with the moments shifted by d (9.2.1.3)."""
        at, height, resistances = self._loaded.at, float(self.shape.height), []
        parts = np.array(self.shape.rectangles(), dtype=float)
        flipped = np.column_stack([height - parts[:, 1], height - parts[:, 0], parts[:, 2]])
        for hogs, rectangles in enumerate((parts, flipped)):
            layers = [
                Layer(area, height - it.depth if hogs else it.depth, it.fyk)
                for it, area in zip(self.bars, self._anchored, strict=True)
            ]
            resistances.append(self.concrete.moment(rectangles.tolist(), layers))
        shift = float(self._tension[1].max())
        is_near = np.abs(at[:, None] - at) <= shift
        shifted = [
            np.max(
                [(is_near * it).max(axis=1), *np.interp([at - shift, at + shift], at, it)], axis=0
            )
            for it in self._moments
        ]
        # Of equal sections, the one that has the moment before its shift is named.
        effects = np.where(self._is_tip, 0, shifted + 1e-5 * (self._moments - shifted))
        rule = "EN 1992-1-1, 6.1, with the bars that 8.4 anchors"
        found = Verified.worst(effects, np.array(resistances), at, "kN m", rule)
        supports = self.beam.elastic.supports
        is_redundant = sum(it.vertical + it.rotation for it in supports) > 2
        return found._replace(reserve=ELASTIC * is_redundant)

    def shear(self) -> Verified:
        """Return the check of the concrete or the stirrups, whichever resists more (6.2).

        A spread load counts as at d from the support. A point load within 2 d counts less, but then
        only the concrete resists it.
        """
        at, width = self._loaded.at, float(self.shape.width)
        hogs, sections = (self._moments[1] > self._moments[0]).astype(int), np.arange(at.size)
        area, depth = (it[hogs, sections] for it in self._tension)
        apart = at - self._held[np.abs(at[:, None] - self._held).argmin(axis=1)]
        moved = at + np.sign(apart) * np.maximum(depth - np.abs(apart), 0)
        moved = np.clip(moved, SIDE, self.beam.length - SIDE)
        loaded = replace(self._loaded, cuts=moved.tolist())
        spread, line = loaded.line("shear", moved), loaded.line("shear")

        def eased(positions: Array) -> Array:
            beyond = np.sign(apart)[:, None] * (positions - at[:, None])
            share = np.clip((beyond + np.abs(apart)[:, None]) / (2 * depth[:, None]), 0.25, 1)
            return line(positions) * np.where(beyond >= 0, share, 1)

        def largest(line: Line, of_points: Line) -> Array:
            return np.asarray(loaded.envelope(line, of_points).max(axis=0))

        plain = largest(spread, eased), self.concrete.plain_shear(width, depth, area)
        whole, acting = largest(line, line), largest(spread, line)
        relieved = np.clip(acting / np.maximum(whole, 1), 1e-6, 1)
        truss = acting, self.concrete.truss(width, depth, *self._links(moved, depth), relieved)
        by_truss = utilisations(*truss) < utilisations(*plain)
        crushing = self.concrete.crushing_shear(width, depth)
        with_links = Verified.worst(truss[0] * by_truss, truss[1], at, "kN", "EN 1992-1-1, 6.2.3")
        checks = [
            Verified.worst(plain[0] * ~by_truss, plain[1], at, "kN", "EN 1992-1-1, eq. 6.2"),
            with_links._replace(optimism=FLAT_STRUTS),
            Verified.worst(whole, crushing, at, "kN", "EN 1992-1-1, eq. 6.5"),
        ]
        all_count = all(self._counts(it.given, depth).all() for it in self.stirrups)
        found = max(checks, key=lambda it: it.utilisation)
        return found._replace(reserve=BY_TESTS if all_count else TOO_WIDE)

    def overturning(self) -> Verified:
        """Return the check of equilibrium about each support that an overhang could tip it over."""
        at, ways = np.transpose(pivots(self.beam))
        loaded, length = self._loaded, self.beam.length

        def arm(positions: Array) -> Array:
            is_on = (positions >= 0) & (positions <= length)
            return np.asarray(ways[:, None] * (positions - at[:, None]) * is_on)

        def permanent(way: int) -> Array:
            def part(positions: Array) -> Array:
                return np.maximum(way * arm(positions), 0)

            return loaded.largest(Pattern(tuple(loaded.permanent)), part, part)

        variable = self.design.factors.variable_effects(loaded.variable(arm, arm))[1]
        effect, rule = TIPPING * permanent(1) + variable, "EN 1990, equilibrium (EQU)"
        return Verified.worst(effect, HOLDING * permanent(-1), at, "kN m", rule)

    @cached_property
    def _loaded(self) -> LoadedBeam:
        marks = [x for it in self.bars for x in (it.start, it.end)]
        marks += [x for it in self.stirrups for x in (it.start, it.end)]
        return LoadedBeam(self.beam, self.design, marks)

    @cached_property
    def _moments(self) -> Array:
        """Return the design moment at each section, in sagging and in hogging."""
        return self._loaded.envelope(self._loaded.line("moment"))

    @cached_property
    def _held(self) -> Array:
        elastic = self.beam.elastic
        return elastic.supports_at[[it.vertical for it in elastic.supports]]

    @property
    def _is_tip(self) -> Array:
        """Return a mask of the sections at a free tip, where every bar must end somewhere."""
        at, height = self._loaded.at, float(self.shape.height)
        first, last = self._held[0] - height, self._held[-1] + height
        return np.asarray((at < min(height, first)) | (at > max(self.beam.length - height, last)))

    @cached_property
    def _anchored(self) -> Array:
        """Return each layer's area at each section, times the share that is anchored there."""
        shares = [np.minimum(self._share(it, 0), self._share(it, 1)) for it in self.bars]
        return np.asarray(self._built * shares)

    @cached_property
    def _built(self) -> Array:
        """Return each layer's area at each section."""
        at = self._loaded.at
        return np.array([it.area * ((at >= it.start) & (at < it.end)) for it in self.bars])

    def _share(self, bars: Bars, side: int) -> Array:
        """Return the share of a layer's force that is anchored from one end, at each section."""
        layer, height, way = bars.layer, float(self.shape.height), 2 * side - 1
        x, whole = (bars.start, bars.end)[side], np.ones(self._loaded.at.size)
        is_inside = SIDE < x < self.beam.length - SIDE
        beyond = 0.0 if is_inside else layer.end_anchorage
        if (
            not layer.diameter
            or beyond is None
            or layer.bent_up in (("start", "end")[side], "both")
        ):
            return whole
        length = self.concrete.anchorage(
            layer.diameter,
            bars.fyk,
            min(bars.depth, height - bars.depth) - layer.diameter / 2,
            poor=height - bars.depth > max(250, height - 300),
            hooks=layer.hooks,
            smooth=layer.surface == "smooth",
        )
        spliced, lap = 0.0, 1.0
        for other in self.bars if is_inside else ():
            overlap = way * (x - (other.end, other.start)[side])
            goes_on = way * ((other.start, other.end)[side] - x) > SIDE
            if goes_on and abs(other.depth - bars.depth) < height / 10:
                spliced += other.area / max(bars.area, 1e-9) * (abs(overlap) < SIDE)
                lap = LAP if SIDE <= overlap < LAP * length else lap
        share = (way * (x - self._loaded.at) + beyond) / (lap * length)
        return np.clip(spliced + (1 - min(spliced, 1)) * share, 0, whole)

    @cached_property
    def _tension(self) -> tuple[Array, Array]:
        """Return the anchored area and the effective depth, in sagging and hogging, by section.

        Those are of the bars in the half that is in tension. With none, the other face's depth
        stands in.
        """
        height, built = float(self.shape.height), self._built
        depths = np.array([[it.depth, height - it.depth] for it in self.bars]).T
        is_pulled = depths >= height / 2
        area = is_pulled @ built
        centroid = (is_pulled * depths) @ built / np.maximum(area, 1e-9)
        return is_pulled @ self._anchored, np.where(area > 0, centroid, depths.max())

    def _counts(self, given: Stirrups, depth: Array) -> Array:
        """Return a mask of the sections at which a set of stirrups is close enough to count."""
        widest = WIDEST * depth * (1 + 1 / math.tan(given.angle))
        return np.asarray(given.resolved(self.design.values).spacing <= widest + SIDE)

    def _links(self, at: Array, depth: Array) -> tuple[Array, Array]:
        """Return the design force for each mm, upright and along, of the stirrups that count."""
        upright, along = np.zeros((2, depth.size))
        for given, left, start, end in self.stirrups:
            own = given.resolved(self.design.values)
            counts = self._counts(given, depth)
            # As in 6.2.3(5), a crack takes the stirrups along its length.
            low, high = np.maximum(at - depth / 2, 0), np.minimum(at + depth / 2, self.beam.length)
            covered = np.maximum(np.minimum(high, end) - np.maximum(low, start), 0) / (high - low)
            force = counts * covered * left * own.area * self.concrete.fyd(own.fy) / own.spacing
            upright = upright + force * math.sin(given.angle)
            along = along + force * math.cos(given.angle)
        return upright, along
