"""A deck's geometry and properties, and many samples of it analysed together."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reassess.errors import InputError
from reassess.mechanics.beam.statics import Load, simple_effects
from reassess.mechanics.deck import girder, kernel, sharing
from reassess.mechanics.materials import Faults, problems_of
from reassess.mechanics.prestress import bending
from reassess.mechanics.prestress.member import Prestressed
from reassess.mechanics.section import columns, records
from reassess.runs.threads import over_cores
from reassess.types import Array, Value

LIMIT_STATES = ("decompression", "cracking", "peak")
ELEMENTS, HARMONICS = 32, 5
STRIPS = 48  # into which a lane is cut on a slab
#: The knots through which a batch climbs to the peak.
WAY = np.array([girder.DECOMPRESSION, girder.CRACKING, 10, 16, kernel.KNOTS - 1])


class Patch(NamedTuple):
    """A patch is a load along the span, spread between two distances from the deck's edge.

    For a wheel the two are the same.
    """

    load: Load
    left: float
    right: float


def on_wheels(axles: Sequence[Load], wheels: Sequence[float]) -> tuple[Patch, ...]:
    """Return the patches of axles that are shared equally among lines of wheels."""
    return tuple(
        Patch(Load(force / len(wheels), x, x), wheel, wheel)
        for force, x, _ in axles
        for wheel in wheels
    )


@dataclass(frozen=True, eq=False)
class Geometry:
    """A deck's geometry says where its girders and the truck are.

    `axles` holds each axle's distance from the first, and `shares` its part of the weight. `wheels`
    holds the wheel lines' distances from the deck's edge. Any `patches` replace the truck. The
    joints pass moments too if the deck `has_slab`.
    """

    span: float
    width: float
    girders: int
    axles: Sequence[float]
    shares: Sequence[float]
    wheels: Sequence[float]
    first_axle: float | None = None
    elements: int = ELEMENTS
    harmonics: int = HARMONICS
    patches: Sequence[Patch] = ()
    has_slab: bool = False

    @cached_property
    def rising(self) -> Sequence[Patch]:
        """Return the patches of the load that rises to failure."""
        return self.patches or on_wheels(self.loads, self.wheels)

    @cached_property
    def loads(self) -> list[Load]:
        """Return the axles on the span, by default where they give the largest moment."""
        starts = np.linspace(-self.axles[-1], self.span, 801)
        placed = [
            self._on_span(s) for s in (starts if self.first_axle is None else [self.first_axle])
        ]
        moments = [self._largest_moment(loads) for loads in placed]
        if max(moments) <= 0:
            raise InputError("no axle stands on the span")
        return placed[int(np.argmax(np.round(moments, 6)))]

    @cached_property
    def layout(self) -> sharing.Layout:
        """Return the deck's layout, with sections evenly along the span and under every axle."""
        if not all(0 <= wheel <= self.width for wheel in self.wheels):
            raise InputError(f"the wheels must stand on the deck, from 0 to {self.width:g} mm")
        axles = np.array([load.start for load, _, _ in self.rising if load.start == load.end])
        even = np.linspace(0, self.span, self.elements + 1)
        apart = (
            np.abs(even[:, None] - axles).min(axis=1, initial=np.inf)
            > 0.4 * self.span / self.elements
        )
        nodes = np.union1d([0, *even[apart], self.span], axles)
        at, waves = nodes[1:-1], np.arange(1, self.harmonics + 1) * np.pi / self.span
        each = self.width / self.girders
        carried, lever = self.across
        moments, amplitudes = [], []
        for load, _, _ in self.rising:
            middle, half = (load.start + load.end) / 2, (load.end - load.start) / 2
            moments.append(simple_effects(self.span, [load], at)[0])
            amplitudes.append(load.force * np.sin(waves * middle) * np.sinc(waves * half / np.pi))
        weights = (nodes[2:] - nodes[:-2]) / 2
        return sharing.Layout(
            at=at,
            weights=weights,
            sags=np.minimum(at, self.span - at) / 2 * weights,
            moments=carried @ moments,
            torques=2 / self.span * lever @ amplitudes,
            shapes=np.sin(np.outer(waves, at)) / waves[:, None] ** 2,
            twists=self.span / 2 * each / 2 / waves**2,
            half_width=each / 2,
            torque_arm=self.span / np.pi,
            block=self.harmonics * (1 + self.has_slab),
        )

    @cached_property
    def across(self) -> Array:
        """Return each girder's share of each patch, and the torque on it for 1 N of the patch."""
        share = self._on_slab if self.has_slab and self.girders > 1 else self._on_girders
        return np.transpose([share(patch) for patch in self.rising], (1, 2, 0))

    def _on_slab(self, patch: Patch) -> tuple[Array, Array]:
        """Return the forces and moments that hold a slab fixed at the girders, under a patch."""
        each, found = self.width / self.girders, np.zeros((2, self.girders))
        places = patch.left + (patch.right - patch.left) * (np.arange(STRIPS) + 0.5) / STRIPS
        left = np.clip(np.floor(places / each - 0.5), 0, self.girders - 2).astype(int)
        t = (along := places / each - 0.5 - left).clip(0, 1)
        beyond, far = along - t, t**2 * (3 - 2 * t)  # an overhang bears on the edge girder alone
        np.add.at(found.T, left, np.column_stack([1 - far, t * (1 - t) ** 2 + beyond * (t == 0)]))
        np.add.at(found.T, left + 1, np.column_stack([far, t**2 * (t - 1) + beyond * (t == 1)]))
        return found[0] / STRIPS, found[1] * each / STRIPS

    def _on_girders(self, patch: Patch) -> tuple[Array, Array]:
        each = self.width / self.girders
        edges = each * np.arange(self.girders + 1)
        cuts = edges.clip(patch.left, patch.right)
        if patch.left < patch.right:
            shares = np.diff(cuts) / (patch.right - patch.left)
        else:
            shares = np.eye(self.girders)[min(int(patch.left // each), self.girders - 1)]
        return shares, shares * ((cuts[1:] + cuts[:-1]) / 2 - edges[:-1] - each / 2)

    def _largest_moment(self, loads: list[Load]) -> float:
        moments, _ = simple_effects(self.span, loads, np.array([0, *(p.start for p in loads)]))
        return float(moments.max())

    def _on_span(self, start: float) -> list[Load]:
        places = zip(self.shares, start + np.asarray(self.axles), strict=True)
        return [Load(share, x, x) for share, x in places if 0 < x < self.span]


class Torsion(NamedTuple):
    """A girder's torsion has G J in N mm² before and after it cracks, and the cracking torque.

    A torque harms the webs as much as a shear of that torque over the `lever` in mm.
    """

    stiffness: Value
    cracked: Value
    cracking: Value
    lever: Value


@dataclass(frozen=True)
class Properties:
    """A deck's properties are those of one girder, whose first phase is precast.

    A `slab` has its stiffness and its cracking moment, each for 1 mm of the span.
    """

    member: Prestressed
    torsion: Torsion
    softening_length: Value
    deflection_limit: Value = np.inf
    slab: tuple[Value, Value] = (0.0, 0.0)

    def faults(self) -> Faults:
        """Return the samples that cannot be built, by cause."""
        return self.member.faults()


@dataclass(frozen=True, eq=False)
class Prepared:
    """These `size` samples of a deck are ready for any of some `geometries`.

    Sections that lie equally far from a support are alike, so each is worked out only once.
    """

    properties: Properties
    size: int
    geometries: Sequence[Geometry]

    @cached_property
    def problems(self) -> NDArray[np.object_]:
        """Return why each sample cannot be built, or no words."""
        with np.errstate(all="ignore"):
            return problems_of(self.properties.faults(), self.size)

    @cached_property
    def girders(self) -> girder.Girders:
        """Return the samples' sections as the compiled code reads them."""
        with np.errstate(all="ignore"):  # impossible samples are packed too, but never analysed
            return bending.packed(
                self.properties.member, self.properties.softening_length, self.size
            )

    def tables(self, geometry: Geometry) -> girder.Tables:
        """Return the tables of one geometry's sections."""
        which = np.searchsorted(self._places, self._inward(geometry))
        return girder.Tables._make(it.take(which, axis=1) for it in self._tables)

    def run(self, geometry: Geometry, knots: NDArray[np.int64]) -> tuple["Way", Array]:
        """Return the samples' way through some knots, and the last one's moments and curvatures."""
        own, layout, tables = self.properties, geometry.layout, self.tables(geometry)
        deck = *own.torsion[:3], *own.slab, own.deflection_limit
        decks = records([deck], kernel.DECK, self.size)[:, 0]
        sizes = (geometry.girders - 1) * layout.block, geometry.girders
        joints, torques = (np.zeros((self.size, len(knots), size)) for size in sizes)
        way = Way(np.zeros((self.size, len(knots))), joints, torques, np.zeros(self.size, np.int64))
        last = [np.zeros((2, len(knots), *layout.moments.shape))]

        def analyse(rows: NDArray[np.int64]) -> None:
            last.append(fields := np.zeros_like(last[0]))
            kernel.analyse(
                layout, decks, tables, knots, kernel.Outputs(*way, fields[0], fields[1]), rows
            )

        over_cores(analyse, np.flatnonzero(self.problems == ""))
        return way, last[-1]

    def analysed(self, geometry: Geometry, until: str = "peak") -> "Batch":
        """Return each sample's load at the three limit states, with NaN for any beyond `until`."""
        knots = WAY if until == "peak" else WAY[: LIMIT_STATES.index(until) + 1]
        way, problems = self.run(geometry, knots)[0], self.problems.copy()
        problems[way.endings == kernel.UNCONVERGED] = kernel.ENDINGS[kernel.UNCONVERGED]
        loads = np.pad(way.loads, [(0, 0), (0, len(WAY) - len(knots))], constant_values=np.nan)
        loads[problems != ""] = np.nan
        return Batch(loads[:, [0, 1, -1]], way, problems)

    def _inward(self, geometry: Geometry) -> Array:
        return self.properties.member.inward(geometry.layout.at).round(6)

    @cached_property
    def _places(self) -> Array:
        return np.unique(np.concatenate([self._inward(it) for it in self.geometries]))

    @cached_property
    def _tables(self) -> girder.Tables:
        member, at = self.properties.member, self._places
        # A last phase that adds nothing lets the tendons be grouted even where there is only one.
        loads = columns([*(it.load for it in member.phases), 0.0], self.size).cumsum(axis=1)
        unit, rows = at * (member.span - at) / 2, np.flatnonzero(self.problems == "")
        moments = loads[:, None] * unit[:, None]
        return girder.tables_of(
            self.girders, 8 * unit / member.span**2, moments, kernel.KNOTS, rows
        )


class Way(NamedTuple):
    """A way holds the first four of `kernel.Outputs`, which have a row for each sample."""

    loads: Array
    joints: Array
    torques: Array
    endings: NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Batch:
    """A batch of decks holds the truck's weight at each of `LIMIT_STATES`, in `states`.

    It is NaN where `problems` says why.
    """

    states: Array
    way: Way
    problems: NDArray[np.object_]

    def at_failure(self) -> pd.DataFrame:
        """Return a table with each sample's load at each limit state, and its failure mode."""
        table = pd.DataFrame(self.states, columns=[f"{state}_load" for state in LIMIT_STATES])
        modes = np.array(kernel.ENDINGS, dtype=object)[self.way.endings]
        return table.assign(failure_mode=np.where(self.problems == "", modes, self.problems))


def analyse_batch(
    geometry: Geometry, properties: Properties, samples: int, until: str = "peak"
) -> Batch:
    """Return each sample's load at the three limit states, with NaN for those beyond `until`."""
    return Prepared(properties, samples, [geometry]).analysed(geometry, until)
