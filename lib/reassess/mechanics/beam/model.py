"""A beam's description: the geometry that all samples share, and the properties that vary."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from reassess.errors import InputError
from reassess.mechanics.beam import kernel
from reassess.mechanics.beam.flexibility import SPRING
from reassess.mechanics.beam.statics import (
    COINCIDENT,
    Load,
    Statics,
    Support,
    distinct,
    solve_statics,
)
from reassess.mechanics.laws import Records
from reassess.mechanics.materials import Faults, not_positive
from reassess.mechanics.section import STEPS, Section, columns, records
from reassess.mechanics.web import AGGREGATE, WEB, web_of
from reassess.types import Value

ELEMENTS = 24
TRACE = 1e-4  # of a layer that carries nothing yet, so that its section can be analysed
#: The shares of its usual anchorage length at which a bar's force is stepped up.
STEPPED = (1 / 3, 2 / 3, 1, 2)


class Reach(NamedTuple):
    """A reach is the part of the beam that bars or stirrups cover, in mm from its left end."""

    start: float
    end: float
    #: For each end of bars that must be anchored: the length that the shift of the tension takes.
    shifts: tuple[float | None, float | None] = (None, None)
    #: The anchorage length that the bars usually need, beyond the shift of the tension.
    anchorage: float = 0.0

    @property
    def breaks(self) -> list[float]:
        """Return the reach's ends, and the places at which its bars' force is stepped up."""
        ends = zip((self.start, self.end), self.shifts, (1, -1), strict=True)
        steps = [
            x + way * (shift + share * self.anchorage)
            for x, shift, way in ends
            if shift is not None
            for share in STEPPED
        ]
        return [self.start, self.end, *(x for x in steps if self.start < x < self.end)]

    def anchored(self, x: float) -> float:
        """Return the anchored length of the bars that acts at a place, and 0 outside the reach.

        It is that of the last step. In a lap it is exact, as one bar gains what the other loses.
        """
        if not self.start < x < self.end:
            return 0.0
        lengths = [np.inf]
        for to, shift in zip((x - self.start, self.end - x), self.shifts, strict=True):
            if shift is not None and to - shift <= STEPPED[-1] * self.anchorage:
                steps = [s * self.anchorage for s in STEPPED if s * self.anchorage < to - shift]
                lengths.append(max(steps, default=1e-9) if shift else to)
        return min(lengths)


class Restraint(NamedTuple):
    """A restraint holds a support's springs, and the rotation that it allows freely.

    The springs are in N/mm and N mm/rad.
    """

    vertical: Value = np.inf
    rotational: Value = np.inf
    free_rotation: Value = 0.0


@dataclass(frozen=True)
class Geometry:
    """A beam's geometry says where its supports, loads, bars and stirrups are.

    `loads` add up to 1 N, and each permanent load is of unit size. `bars` and `stirrups` give the
    reach of each layer and each set.
    """

    spans: tuple[float, ...]
    supports: tuple[Support, ...]
    loads: tuple[Load, ...]
    permanent: tuple[Load, ...]
    bars: tuple[Reach, ...]
    stirrups: tuple[Reach, ...]
    stations: tuple[float, ...]
    elements: int = ELEMENTS
    steps: int = STEPS

    @cached_property
    def statics(self) -> Statics:
        """Return the beam's mesh and its force distributions."""
        breaks = [x for reach in (*self.bars, *self.stirrups) for x in reach.breaks]
        cases = [*([load] for load in self.permanent), self.loads]
        statics = solve_statics(
            self.spans, self.supports, cases, self.stations, breaks, self.elements
        )
        moments = statics.effects[statics.permanent :, : len(statics.ends)][
            : statics.redundants + 1
        ]
        if np.linalg.matrix_rank(moments, tol=1e-9 * sum(self.spans)) <= statics.redundants:
            raise InputError("the loads stand on the supports, and do not bend the beam")
        return statics

    @cached_property
    def zones(self) -> list[tuple[tuple[float, ...], tuple[bool, ...]]]:
        """Return, for each element, each layer's anchored length and which stirrups it has."""
        zones = []
        for x in self.statics.middles:
            bars = tuple(reach.anchored(x) for reach in self.bars)
            stirrups = tuple(reach.start < x < reach.end for reach in self.stirrups)
            if not any(bars):
                raise InputError(f"the beam has no bars at {x:.0f} mm; extend a layer")
            zones.append((bars, stirrups))
        return zones

    @cached_property
    def sections(self) -> list[tuple[float, ...]]:
        """Return the anchored length of each layer of bars, for each different section."""
        return list(dict.fromkeys(bars for bars, _ in self.zones))

    @cached_property
    def layout(self) -> kernel.Layout:
        """Return the geometry as the compiled code reads it."""
        statics, kinds = self.statics, list(dict.fromkeys(self.zones))
        ends = np.zeros(len(statics.ends), kernel.END)
        ends["length"] = np.repeat(np.diff(statics.nodes), 2)
        ends["section"] = np.repeat([self.sections.index(bars) for bars, _ in self.zones], 2)
        ends["zone"] = np.repeat([kinds.index(zone) for zone in self.zones], 2)
        self._place_hinges(ends)
        self._place_stretches(ends)
        unknowns = statics.redundants + 1
        return kernel.Layout(
            statics.effects, statics.shears, ends, statics.permanent, unknowns, self.steps
        )

    def _place_stretches(self, ends: Records) -> None:
        """Fill in the stretch between supports and point loads in which each end lies.

        Shear is not checked right beside either.
        """
        statics = self.statics
        held = statics.supports_at[[support.vertical for support in self.supports]]
        points = [load.start for load in (*self.loads, *self.permanent) if load.start == load.end]
        marks = distinct([0, *held, *points, statics.nodes[-1]])
        after = np.repeat(np.searchsorted(marks, statics.middles), 2)
        ends["at"], ends["start"], ends["finish"] = statics.ends, marks[after - 1], marks[after]
        left, right = (np.isclose(ends[side][:, None], held).any(1) for side in ("start", "finish"))
        loaded = np.where(left, ends["finish"], ends["start"])
        nodes = np.abs(statics.nodes - loaded[:, None]).argmin(axis=1)
        ends["load"] = 2 * nodes * ((left != right) & (nodes < len(statics.middles)))

    def _place_hinges(self, ends: Records) -> None:
        """Place half a hinge on each side of every support, point load and change of the bars.

        At the beam's ends the other half lies inside the support. Where an anchorage is stepped up,
        a spare hinge lets a section with too few bars crack and turn.
        """
        points = [load.start for load in (*self.loads, *self.permanent) if load.start == load.end]
        places = distinct(
            [*self.statics.supports_at, *points, *(x for r in self.bars for x in r[:2])]
        )
        for index, x in enumerate(self.statics.ends):
            nearest = int(np.abs(places - x).argmin())
            if abs(places[nearest] - x) <= 2 * COINCIDENT:
                halves = 2 if index in (0, len(ends) - 1) else 1
                neighbour = places[nearest + (-1 if index % 2 else 1)]
                ends["hinge"][index] = halves / 2
                ends["room"][index] = halves * abs(neighbour - x) / 2
            elif ends["section"][index] != ends["section"][index + (1 if index % 2 else -1)]:
                ends[["hinge", "room", "spare"]][index] = 1 / 2, np.inf, 1


@dataclass(frozen=True)
class Properties:
    """A beam's properties are what may differ between samples.

    They come in the order of the geometry's lists. `section` holds every layer of bars. `stirrups`
    holds each set's yield force per mm of beam. `hinge_length` is by default the section's
    softening length. `anchorages` holds the length that each layer needs to take up its force.
    """

    section: Section
    restraints: Sequence[Restraint]
    permanent: Sequence[Value] = ()
    stirrups: Sequence[Value] = ()
    hinge_length: Value | None = None
    shear_checked: bool = True
    shear_by_code: bool = False
    aggregate: Value = AGGREGATE
    anchorages: Sequence[Value] = ()

    def faults(self) -> Faults:
        """Return the samples that cannot be built, by cause."""
        faults = self.section.faults()
        for number, restraint in enumerate(self.restraints, 1):
            own = not_positive(restraint, "vertical", "rotational")
            own["free_rotation is negative"] = ~np.greater_equal(restraint.free_rotation, 0)
            faults |= {f"support {number}: {fault}": where for fault, where in own.items()}
        for number, force in enumerate(self.stirrups, 1):
            faults[f"stirrups {number}: their force is not positive"] = ~np.greater(force, 0)
        if self.hinge_length is not None:
            faults["hinge_length is negative"] = ~np.greater_equal(self.hinge_length, 0)
        return faults

    def packed(self, geometry: Geometry, samples: int) -> kernel.Samples:
        """Return the samples as the compiled code reads them."""
        both = self.section.packed(samples)
        parts, limits = (
            np.stack([packed[field] for _ in geometry.sections for packed in both], axis=1)
            for field in (1, 2)
        )
        # A layer that does not reach a section stays in its lists, with no area and no events.
        for index, anchored in enumerate(geometry.sections):
            for layer, length in enumerate(anchored):
                first = 2 * (layer - len(anchored))
                own = np.s_[:, 2 * index : 2 * index + 2, first : (first + 2) or None]
                share = np.clip(length / self.anchorage_of(layer), TRACE * bool(length), 1)
                parts["area"][own] *= np.reshape(share, (-1, 1, 1))
                if length < np.inf:  # bars that slip neither yield nor break
                    limits["strain"][own] /= np.reshape(share >= 1, (-1, 1, 1))
        springs = [
            (1 / given.rotational, given.free_rotation) if turns else (1 / given.vertical, 0.0)
            for given, turns in ((self.restraints[i], t) for i, t in geometry.statics.restraints)
        ]
        hinge_length = self.section.length if self.hinge_length is None else self.hinge_length
        return kernel.Samples(
            both[0].segments,
            parts,
            limits,
            both[0].outline.copy(),
            columns(self.permanent, samples),
            records(springs, SPRING, samples),
            np.full(samples, hinge_length, dtype=float),
            self.webs(geometry, samples) if self.shear_checked else np.empty((samples, 0, 2), WEB),
        )

    def section_in(self, anchored: Sequence[float]) -> Section:
        """Return the section in which each layer of bars has this anchored length behind it."""
        bars = [
            replace(bar, area=bar.area * np.clip(length / self.anchorage_of(index), TRACE, 1))
            for index, (bar, length) in enumerate(zip(self.section.bars, anchored, strict=True))
            if length
        ]
        return replace(self.section, bars=bars)

    def anchorage_of(self, layer: int) -> Value:
        """Return the length in mm over which a layer takes up its yield force."""
        return self.anchorages[layer] if self.anchorages else 1.0

    def webs(self, geometry: Geometry, samples: int) -> Records:
        """Return the webs that resist shear: by sample, kind of zone, and sagging or hogging."""
        rows = [
            web_of(
                self.section_in(bars),
                sum(compress(self.stirrups, sets)),
                self.aggregate,
                hogging=hogging,
                by_code=self.shear_by_code,
            )
            for bars, sets in dict.fromkeys(geometry.zones)
            for hogging in (False, True)
        ]
        return records(rows, WEB, samples).reshape(samples, -1, 2)
