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
from reassess.mechanics.fibres import PART
from reassess.mechanics.materials import Concrete, Faults, ParabolaRectangle, Steel, problems_of
from reassess.mechanics.section import records
from reassess.runs.threads import over_cores
from reassess.types import Array, Value

LIMIT_STATES = ("decompression", "cracking", "peak")
ELEMENTS, HARMONICS = 32, 5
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
    """A deck's geometry says where its girders, its tendons and the truck are.

    `axles` holds each axle's distance from the first, and `shares` its part of the weight. `wheels`
    holds the wheel lines' distances from the deck's edge. Each tendon of `profiles` is a parabola,
    by its depth at the supports and in the middle. Any `patches` replace the truck.
    """

    span: float
    width: float
    girders: int
    axles: Sequence[float]
    shares: Sequence[float]
    wheels: Sequence[float]
    profiles: Sequence[tuple[float, float]]
    first_axle: float | None = None
    elements: int = ELEMENTS
    harmonics: int = HARMONICS
    patches: Sequence[Patch] = ()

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
        carried, lever = np.transpose([self._across(patch) for patch in self.rising], (1, 2, 0))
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
            shapes=np.sin(np.outer(at, waves)) / waves**2,
            twists=self.span / 2 * each / 2 / waves**2,
            half_width=each / 2,
            torque_arm=self.span / np.pi,
        )

    def _across(self, patch: Patch) -> tuple[Array, Array]:
        """Return each girder's share of a patch, and that times its distance from the axis."""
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


class Phase(NamedTuple):
    """A construction phase adds rectangles (top, bottom, width) of one concrete, and a load.

    The load that comes on them is in N/mm.
    """

    rectangles: Sequence[tuple[Value, Value, Value]]
    concrete: Concrete | ParabolaRectangle
    load: Value


class Torsion(NamedTuple):
    """A box's torsion has G J in N mm² before and after it cracks, and the cracking torque."""

    stiffness: Value
    cracked: Value
    cracking: Value


class Tendon(NamedTuple):
    """A tendon has an area, a steel, and the stress that is left after all losses."""

    area: Value
    stress: Value
    steel: Steel


@dataclass(frozen=True)
class Properties:
    """A deck's properties are those of one girder. The first phase is the precast girder."""

    phases: Sequence[Phase]
    tendons: Sequence[Tendon]
    torsion: Torsion
    softening_length: Value
    deflection_limit: Value = np.inf

    def faults(self) -> Faults:
        """Return the samples that cannot be built, by cause."""
        faults: Faults = {}
        for number, phase in enumerate(self.phases, 1):
            sizes = [np.minimum(bottom - top, width) for top, bottom, width in phase.rectangles]
            own = phase.concrete.faults()
            own["a part has no size"] = ~np.greater(np.min(np.broadcast_arrays(*sizes), axis=0), 0)
            faults |= {f"phase {number}: {fault}": where for fault, where in own.items()}
        for number, (area, stress, steel) in enumerate(self.tendons, 1):
            own = steel.faults() | {"it has no force": ~np.greater(np.minimum(area, stress), 0)}
            own["its stress exceeds fy"] = np.greater(stress, steel.fy)
            faults |= {f"tendon {number}: {fault}": where for fault, where in own.items()}
        return faults

    def packed(self, geometry: Geometry, samples: int) -> kernel.Samples:
        """Return the samples as the compiled code reads them."""
        concretes = [p.concrete.law(self.softening_length, samples, held=True) for p in self.phases]
        laws = [*(c.segments for c in concretes), *(t.steel.law(samples) for t in self.tendons)]
        edges = np.cumsum([0, *(law.shape[1] for law in laws)])
        parts: list[tuple[Value, ...]] = []
        layers: list[tuple[Value, ...]] = []
        for index, (phase, law) in enumerate(zip(self.phases, concretes, strict=True)):
            first = len(parts)
            parts += [
                (t, b, (b - t) * w, *edges[index : index + 2]) for t, b, w in phase.rectangles
            ]
            top = np.min(np.broadcast_arrays(*(t for t, _, _ in phase.rectangles)), axis=0)
            layers.append((0, 0, top, -law.crushing, 0, 0, first, len(parts), index))
        for index, (area, stress, steel) in enumerate(self.tendons, len(self.phases)):
            parts.append((0, 0, area, *edges[index : index + 2]))
            limits = steel.rupture_strain, area * stress, stress / steel.Es
            layers.append((0, 0, 0, *limits, len(parts) - 1, len(parts), 1))
        rise = 4 * geometry.layout.at * (geometry.span - geometry.layout.at) / geometry.span**2
        depths = [0 * rise] * len(self.phases) + [a + (b - a) * rise for a, b in geometry.profiles]
        bottom = np.max(np.broadcast_arrays(*(b for _, b, _ in self.phases[0].rectangles)), axis=0)
        cracking = np.where(np.less(concretes[0].cracking, 0.01), concretes[0].cracking, 1e-6)
        # A last phase that adds nothing lets the tendons be grouted even where there is only one.
        loads = [np.broadcast_to(load, samples) for load in (*(p.load for p in self.phases), 0.0)]
        deck = bottom, cracking, *self.torsion, self.deflection_limit
        return kernel.Samples(
            records([deck], kernel.DECK, samples)[:, 0],
            np.concatenate(laws, axis=1),
            records(parts, PART, samples),
            records(layers, girder.LAYER, samples),
            np.column_stack(depths),
            np.column_stack(loads).cumsum(axis=1),
        )


@dataclass(frozen=True, eq=False)
class Batch:
    """A batch of decks holds the truck's weight at each of `LIMIT_STATES`, in `states`.

    It is NaN where `problems` says why.
    """

    states: Array
    endings: NDArray[np.int64]
    problems: NDArray[np.object_]

    def at_failure(self) -> pd.DataFrame:
        """Return a table with each sample's load at each limit state, and its failure mode."""
        table = pd.DataFrame(self.states, columns=[f"{state}_load" for state in LIMIT_STATES])
        modes = np.array(kernel.ENDINGS, dtype=object)[self.endings]
        return table.assign(failure_mode=np.where(self.problems == "", modes, self.problems))


def run(
    geometry: Geometry,
    packed: kernel.Samples,
    knots: NDArray[np.int64],
    loads: Array,
    endings: NDArray[np.int64],
    rows: NDArray[np.int64],
) -> kernel.Outputs:
    """Fill in these rows of `loads` and `endings`, and return the details of the last."""
    layout = geometry.layout
    fields = np.zeros((2, len(knots), *layout.moments.shape))
    planes = np.zeros((len(layout.at), packed.loads.shape[1], 2))
    tables = np.zeros((len(layout.at), kernel.KNOTS), girder.KNOT)
    out = kernel.Outputs(
        loads, endings, fields[0], fields[1], planes, np.zeros(geometry.girders), tables
    )
    kernel.analyse(layout, layout.at * (geometry.span - layout.at) / 2, packed, knots, out, rows)
    return out


def analyse_batch(
    geometry: Geometry, properties: Properties, samples: int, until: str = "peak"
) -> Batch:
    """Return each sample's load at the three limit states, with NaN for those beyond `until`."""
    way = WAY if until == "peak" else WAY[: LIMIT_STATES.index(until) + 1]
    with np.errstate(all="ignore"):  # impossible samples are packed too, but never analysed
        problems = problems_of(properties.faults(), samples)
        packed = properties.packed(geometry, samples)
    loads, endings = np.zeros((samples, len(way))), np.zeros(samples, dtype=np.int64)
    rows = np.flatnonzero(problems == "")
    over_cores(lambda own: run(geometry, packed, way, loads, endings, own), rows)
    problems[endings == kernel.UNCONVERGED] = kernel.ENDINGS[kernel.UNCONVERGED]
    loads[problems != ""] = np.nan
    loads = np.pad(loads, [(0, 0), (0, len(WAY) - len(way))], constant_values=np.nan)
    return Batch(loads[:, [0, 1, -1]], endings, problems)
