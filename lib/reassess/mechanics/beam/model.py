"""A beam's description: the geometry that all samples share, and the properties that vary."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reassess.errors import InputError
from reassess.mechanics.beam import arrays
from reassess.mechanics.beam.anchorage import GRIP, Probes, Reach, probes_of
from reassess.mechanics.beam.flexibility import SPRING
from reassess.mechanics.beam.shear_check import STIRRUPS, Webs
from reassess.mechanics.beam.statics import (
    COINCIDENT,
    Load,
    Statics,
    Support,
    distinct,
    solve_statics,
)
from reassess.mechanics.bond import Grip
from reassess.mechanics.laws import Records
from reassess.mechanics.materials import Faults, not_positive
from reassess.mechanics.section import STEPS, Section, columns, records
from reassess.mechanics.web import AGGREGATE, WEB, webs_of
from reassess.types import Array, Value

ELEMENTS = 24
#: A support that lifts is this many times as flexible as a cantilever of the longest span.
LIFTED = 1000


class Stirrup(NamedTuple):
    """A set of stirrups has a yield `force` in N for each mm of beam, at an `angle` to its axis."""

    force: Value
    spacing: Value
    angle: float = math.pi / 2

    @property
    def gap(self) -> Value:
        """Return the spacing in mm at which upright stirrups would let a crack pass as easily.

        The limits of EN 1992-1-1 are 0.75 d for those, and 1.2 d for bars bent up at 45°.
        """
        return self.spacing / (1 + 0.6 / math.tan(self.angle))


class Restraint(NamedTuple):
    """A restraint holds a support's springs, and the rotation that it allows freely.

    The springs are in N/mm and N mm/rad.
    """

    vertical: Value = np.inf
    rotational: Value = np.inf
    free_rotation: Value = 0.0


def changes_of(
    bars: Sequence[Reach], stirrups: Sequence[tuple[float, float]], length: float, shift: float
) -> list[float]:
    """Return the places in mm at which the steel changes, or the moment that it is anchored for."""
    stops = [x for reach in bars for x in reach.stops(length)]
    shifted = [x + way * shift for x in stops for way in (-1, 1)]
    ends = [x for stretch in (*((it.start, it.end) for it in bars), *stirrups) for x in stretch]
    return [*ends, *(x for x in shifted if 0 < x < length)]


@dataclass(frozen=True)
class Geometry:
    """A beam's geometry says where its supports, loads, bars and stirrups are.

    `loads` add up to 1 N, and each permanent load is of unit size. `bars` and `stirrups` give the
    reach of each layer and each set. Cracks `shift` the tension in bars by this many mm.
    """

    spans: tuple[float, ...]
    supports: tuple[Support, ...]
    loads: tuple[Load, ...]
    permanent: tuple[Load, ...]
    bars: tuple[Reach, ...]
    stirrups: tuple[tuple[float, float], ...]
    stations: tuple[float, ...]
    elements: int = ELEMENTS
    steps: int = STEPS
    shift: float = 0.0

    @cached_property
    def statics(self) -> Statics:
        """Return the beam's mesh and its force distributions."""
        breaks = changes_of(self.bars, self.stirrups, sum(self.spans), self.shift)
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
    def probes(self) -> Probes:
        """Return the places at which the anchorage is checked, and each section's layers."""
        return probes_of(self.bars, self.statics, self.shift)

    @cached_property
    def sections(self) -> list[tuple[bool, ...]]:
        """Return which layers of bars each different section has."""
        return [tuple(layers) for layers in self.probes.layers.tolist()]

    @cached_property
    def layout(self) -> arrays.Layout:
        """Return the geometry as the compiled code reads it."""
        statics = self.statics
        ends = np.zeros(len(statics.ends), arrays.END)
        ends["length"] = np.repeat(np.diff(statics.nodes), 2)
        middles, (starts, stops) = (
            statics.middles[:, None],
            np.transpose([r[:2] for r in self.bars]),
        )
        layers = (starts < middles) & (middles < stops)
        for x in statics.middles[~layers.any(axis=1)]:
            raise InputError(f"the beam has no bars at {x:.0f} mm; extend a layer")
        ends["section"] = (
            (layers[:, None] == self.probes.layers).all(axis=2).argmax(axis=1).repeat(2)
        )
        self._place_hinges(ends)
        self._place_stretches(ends)
        points = np.unique((np.flatnonzero(ends["load"]) + 1) // 2).astype(np.int64)
        counts = statics.permanent, statics.redundants + 1, self.steps
        tables = statics.effects, statics.shears, ends, points, self._bent()
        return arrays.Layout(*tables, self.probes, *counts)

    def _bent(self) -> NDArray[np.int64]:
        """Return for each force distribution the range of the ends whose elements it bends."""
        moments = self.statics.effects[:, : len(self.statics.ends)]
        bends = (moments[:, 0::2] != 0) | (moments[:, 1::2] != 0)
        stops = bends.shape[1] - bends[:, ::-1].argmax(axis=1)
        return 2 * np.column_stack([bends.argmax(axis=1), stops]).astype(np.int64)

    @property
    def _point_loads(self) -> list[float]:
        return [load.start for load in (*self.loads, *self.permanent) if load.start == load.end]

    def _place_stretches(self, ends: Records) -> None:
        """Fill in the stretch between supports in which each end lies, and what changes there."""
        statics = self.statics
        held = statics.supports_at[[support.vertical for support in self.supports]]
        marks = distinct([0, *held, statics.nodes[-1]])
        after = np.repeat(np.searchsorted(marks, statics.middles), 2)
        ends["at"], ends["start"], ends["finish"] = statics.ends, marks[after - 1], marks[after]
        ends["left"], ends["right"] = _among(ends["start"], held), _among(ends["finish"], held)
        ends["load"] = _among(ends["at"], self._point_loads) & ~_among(ends["at"], held)
        ends["edge"] = _among(ends["at"], self.stirrups) & ~_among(ends["at"], marks[[0, -1]])
        is_same = ends[["section", "start"]][2::2] == ends[["section", "start"]][1:-1:2]
        ends["repeats"][2::2] = is_same & (ends["load"][2::2] == 0)

    def _place_hinges(self, ends: Records) -> None:
        """Place half a hinge on each side of every support, point load and change of the bars.

        At the beam's ends the other half lies inside the support. A hinge reaches at most halfway
        to the next, but a bar that ends nearby does not shorten that of a support or a load.
        """
        main = distinct([*self.statics.supports_at, *self._point_loads])
        every = distinct([*main, *(x for reach in self.bars for x in reach.changes)])
        at = self.statics.ends
        for places in (every, main):
            own = np.flatnonzero(_among(at, places))
            nearest = np.abs(places - at[own, None]).argmin(axis=1)
            halves = 1 + ((own == 0) | (own == len(ends) - 1))
            neighbours = places[nearest + 1 - 2 * (own % 2)]
            ends["hinge"][own] = halves / 2
            ends["room"][own] = halves * np.abs(neighbours - at[own]) / 2


@dataclass(frozen=True)
class Properties:
    """A beam's properties are what may differ between samples.

    They come in the order of the geometry's lists. `section` holds every layer of bars. `grips`
    holds each layer's at both its ends. `hinge_length` is by default the section's softening
    length. Unless they are `held_down`, supports that the beam can spare do not pull. `strengths`
    gives the factor on the resistance in bending at some places in mm, or None if all are 1.
    """

    section: Section
    restraints: Sequence[Restraint]
    permanent: Sequence[Value] = ()
    stirrups: Sequence[Stirrup] = ()
    hinge_length: Value | None = None
    shear_checked: bool = True
    shear_by_code: bool = False
    aggregate: Value = AGGREGATE
    grips: Sequence[tuple[Grip, Grip]] = ()
    held_down: bool = True
    strengths: Callable[[Array], Array | None] | None = None

    def faults(self) -> Faults:
        """Return the samples that cannot be built, by cause."""
        faults = self.section.faults()
        for number, restraint in enumerate(self.restraints, 1):
            own = not_positive(restraint, "vertical", "rotational")
            own["free_rotation is negative"] = ~np.greater_equal(restraint.free_rotation, 0)
            faults |= {f"support {number}: {fault}": where for fault, where in own.items()}
        for number, given in enumerate(self.stirrups, 1):
            faults[f"stirrups {number}: their force is not positive"] = ~np.greater(given.force, 0)
        if self.hinge_length is not None:
            faults["hinge_length is negative"] = ~np.greater_equal(self.hinge_length, 0)
        return faults

    def packed(self, geometry: Geometry, samples: int) -> arrays.Samples:
        """Return the samples as the compiled code reads them, as yet without their `strengths`.

        They serve any geometry that differs only in its rising load, and has the same sections.
        """
        both = self.section.packed(samples)
        parts, limits = (
            np.stack([packed[field] for _ in geometry.sections for packed in both], axis=1)
            for field in (1, 2)
        )
        # A layer that does not reach a section stays in its lists, with no area and no events.
        for index, present in enumerate(geometry.sections):
            for layer in np.flatnonzero(np.logical_not(present)):
                first = 2 * (layer - len(present))
                own = np.s_[:, 2 * index : 2 * index + 2, first : (first + 2) or None]
                parts["area"][own], limits["strain"][own] = 0.0, np.inf
        hinge_length = self.section.length if self.hinge_length is None else self.hinge_length
        return arrays.Samples(
            both[0].segments,
            parts,
            limits,
            both[0].outline.copy(),
            columns(self.permanent, samples),
            records(self._springs(geometry), SPRING, samples),
            np.full(samples, hinge_length, dtype=float),
            self.webs(geometry, samples) if self.shear_checked else _no_webs(samples),
            records([it for pair in self.grips for it in pair], GRIP, samples).reshape(
                samples, -1, 2
            ),
            self._pulls(samples),
            np.empty((samples, 0)),
        )

    def strengths_in(self, geometry: Geometry, samples: int) -> Array:
        """Return each sample's factor on the resistance at each end, or none if all are 1."""
        strengths = self.strengths(geometry.statics.ends) if self.strengths else None
        if strengths is None:
            return np.empty((samples, 0))
        return np.array(
            np.broadcast_to(np.transpose(strengths), (samples, len(strengths))), order="C"
        )

    def alike_sections(self, geometry: Geometry, samples: int) -> NDArray[np.int64]:
        """Return for each section the first with equal bars, as those of two spans may be."""
        sizes = ([it.area, it.depth, *vars(it.steel).values()] for it in self.section.bars)
        layers = [columns(it, samples).tobytes() for it in sizes]
        kinds = [list(compress(layers, present)) for present in geometry.sections]
        return np.array([kinds.index(it) for it in kinds], np.int64)

    def section_in(self, present: Sequence[bool]) -> Section:
        """Return the section that has only some of the layers of bars."""
        return replace(self.section, bars=list(compress(self.section.bars, present)))

    def _springs(self, geometry: Geometry) -> list[tuple[Value, Value, Value]]:
        """Return the fields of each reaction's spring. A support that is built in can pull."""
        shape, found = self.section.shape, []
        stiffness = self.section.concrete.modulus * shape.width * shape.height**3 / 4
        lifts = not self.held_down and geometry.statics.redundants > 0
        for index, turns in geometry.statics.restraints:
            given, is_loose = self.restraints[index], not geometry.supports[index].rotation
            lift = LIFTED * max(geometry.spans) ** 3 / stiffness if lifts and is_loose else 0.0
            spring = (
                (1 / given.rotational, given.free_rotation) if turns else (1 / given.vertical, 0.0)
            )
            found.append((*spring, lift))
        return found

    def _pulls(self, samples: int) -> Array:
        """Return each layer's weight in the moment either way: its force, times about its arm."""
        height = self.section.shape.height
        weights = [
            bar.area * bar.steel.fy * np.maximum(depth - height / 6, height / 1000)
            for bar in self.section.bars
            for depth in (bar.depth, height - bar.depth)
        ]
        return columns(weights, samples).reshape(samples, -1, 2)

    def webs(self, geometry: Geometry, samples: int) -> Webs:
        """Return the webs that resist shear, and the stirrups in them."""
        firsts, which = np.unique(self.alike_sections(geometry, samples), return_inverse=True)
        found = [
            webs_of(section, self.aggregate, hogging=side, by_code=self.shear_by_code)
            for section in (self.section_in(geometry.sections[it]) for it in firsts)
            for side in (False, True)
        ]
        most = max(map(len, found))
        rows = [own[index % len(own)] for own in found for index in range(most)]
        stirrups = [
            (*reach, it.force, it.gap, math.sin(it.angle), math.cos(it.angle))
            for reach, it in zip(geometry.stirrups, self.stirrups, strict=True)
        ]
        sections = records(rows, WEB, samples).reshape(samples, -1, 2, most).take(which, axis=1)
        return Webs(sections, records(stirrups, STIRRUPS, samples))


def _no_webs(samples: int) -> Webs:
    return Webs(np.empty((samples, 0, 2, 1), WEB), np.empty((samples, 0), STIRRUPS))


def _among(places: Array, marks: ArrayLike) -> NDArray[np.bool_]:
    return np.asarray((np.abs(places[:, None] - np.ravel(marks)) <= 2 * COINCIDENT).any(axis=1))
