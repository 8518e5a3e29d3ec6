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
from reassess.mechanics.section import STEPS, Section, records
from reassess.mechanics.shear import shear_resistance
from reassess.types import Array, Value

ELEMENTS = 24


class Reach(NamedTuple):
    """A part of the beam, in mm from its left end."""

    start: float
    end: float


class Restraint(NamedTuple):
    """A support's springs in N/mm and N mm/rad, and the rotation that it allows freely."""

    vertical: Value = np.inf
    rotational: Value = np.inf
    free_rotation: Value = 0.0


@dataclass(frozen=True)
class Geometry:
    """Where everything is. `loads` add up to 1 N, and each permanent load is of unit size.

    `bars` and `stirrups` give the reach of each layer and each set.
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
        """The mesh and the force distributions."""
        breaks = [x for reach in (*self.bars, *self.stirrups) for x in reach]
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
    def zones(self) -> list[tuple[tuple[bool, ...], tuple[bool, ...]]]:
        """For each element, which layers of bars and which sets of stirrups it has."""
        zones = []
        for x in self.statics.middles:
            bars, stirrups = (tuple(a < x < b for a, b in r) for r in (self.bars, self.stirrups))
            if not any(bars):
                raise InputError(f"the beam has no bars at {x:.0f} mm; extend a layer")
            zones.append((bars, stirrups))
        return zones

    @cached_property
    def sections(self) -> list[tuple[bool, ...]]:
        """The layers of bars of each different section."""
        return list(dict.fromkeys(bars for bars, _ in self.zones))

    @cached_property
    def layout(self) -> kernel.Layout:
        """All this as the compiled code reads it."""
        statics, kinds = self.statics, list(dict.fromkeys(self.zones))
        ends = np.zeros(len(statics.ends), kernel.END)
        ends["length"] = np.repeat(np.diff(statics.nodes), 2)
        ends["section"] = np.repeat([self.sections.index(bars) for bars, _ in self.zones], 2)
        ends["zone"] = np.repeat([kinds.index(zone) for zone in self.zones], 2)
        self._place_hinges(ends)
        unknowns = statics.redundants + 1
        return kernel.Layout(
            statics.effects, statics.shears, ends, statics.permanent, unknowns, self.steps
        )

    def _place_hinges(self, ends: Records) -> None:
        """Half a hinge on each side of every support, point load and change of the bars.

        At the beam's ends the other half lies inside the support.
        """
        points = [load.start for load in (*self.loads, *self.permanent) if load.start == load.end]
        places = distinct([*self.statics.supports_at, *points, *(x for r in self.bars for x in r)])
        for index, x in enumerate(self.statics.ends):
            nearest = int(np.abs(places - x).argmin())
            if abs(places[nearest] - x) <= 2 * COINCIDENT:
                halves = 2 if index in (0, len(ends) - 1) else 1
                neighbour = places[nearest + (-1 if index % 2 else 1)]
                ends["hinge"][index] = halves / 2
                ends["room"][index] = halves * abs(neighbour - x) / 2


@dataclass(frozen=True)
class Properties:
    """What may differ between samples, in the order of the geometry's lists.

    `section` holds every layer of bars. `stirrups` holds each set's yield force per mm of beam.
    `hinge_length` is by default the section's softening length.
    """

    section: Section
    restraints: Sequence[Restraint]
    permanent: Sequence[Value] = ()
    stirrups: Sequence[Value] = ()
    hinge_length: Value | None = None
    shear_checked: bool = True

    def faults(self) -> Faults:
        """The samples that cannot be built, by cause."""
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
        """The samples as the compiled code reads them."""
        both = self.section.packed(samples)
        parts, limits = (
            np.stack([packed[field] for _ in geometry.sections for packed in both], axis=1)
            for field in (1, 2)
        )
        # A layer that does not reach a section stays in its lists, with no area and no events.
        for index, present in enumerate(geometry.sections):
            absent = np.flatnonzero(np.repeat(np.logical_not(present), 2)) - 2 * len(present)
            parts["area"][:, 2 * index : 2 * index + 2, absent] = 0
            limits["strain"][:, 2 * index : 2 * index + 2, absent] = np.inf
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
            _columns(self.permanent, samples),
            records(springs, SPRING, samples),
            np.full(samples, hinge_length, dtype=float),
            self.shear_resistances(geometry, samples)
            if self.shear_checked
            else np.empty((samples, 0, 2)),
        )

    def shear_resistances(self, geometry: Geometry, samples: int) -> Array:
        """In N, by sample, by kind of zone, and for sagging and hogging."""
        resistances: list[Value] = []
        for bars, stirrups in dict.fromkeys(geometry.zones):
            section = replace(self.section, bars=list(compress(self.section.bars, bars)))
            force = sum(compress(self.stirrups, stirrups)) if any(stirrups) else None
            resistances += [shear_resistance(section, force, hogging=h) for h in (False, True)]
        return _columns(resistances, samples).reshape(samples, -1, 2)


def _columns(values: Sequence[Value], samples: int) -> Array:
    table = np.empty((samples, len(values)))
    for column, value in enumerate(values):
        table[:, column] = value
    return table
