"""Many samples of one beam, analysed together."""

from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reassess.mechanics.beam import arrays, kernel
from reassess.mechanics.beam.anchorage import HELD
from reassess.mechanics.beam.flexibility import CAPACITY, KNOT
from reassess.mechanics.beam.model import Geometry, Properties
from reassess.mechanics.beam.shear_check import Webs
from reassess.mechanics.beam.statics import distinct_rows
from reassess.mechanics.laws import Records
from reassess.mechanics.materials import problems_of
from reassess.mechanics.section_path import CRUSHING, RUPTURE, room_for
from reassess.mechanics.states import AT_FAILURE
from reassess.runs.threads import over_cores
from reassess.types import Array


@dataclass(frozen=True, eq=False)
class Batch:
    """A batch holds each sample's states on the beam's way to failure.

    Arrays run over samples, then states. A sample without a result has NaN states, and its cause in
    `problems`.
    """

    geometry: Geometry
    states: Array
    results: Records
    capacities: Records
    held: Records
    problems: NDArray[np.object_]
    shear_checked: bool

    @property
    def load(self) -> Array:
        """Return the total variable load in N."""
        return self.states[..., self.geometry.statics.permanent]

    @property
    def deflections(self) -> Array:
        """Return the deflection in mm at each station, from the shape under the permanent loads."""
        return self.states[..., self._distributions :]

    @property
    def moments(self) -> Array:
        """Return the moment in N mm at both ends of every element."""
        return self._effect(self.geometry.statics.effects[:, : len(self.geometry.statics.ends)])

    @property
    def reactions(self) -> Array:
        """Return the upward force of each support in N, the permanent loads' part included."""
        statics = self.geometry.statics
        unit = np.zeros((len(statics.effects), len(statics.supports_at)))
        for column, (support, turns) in enumerate(statics.restraints, len(statics.ends)):
            if not turns:
                unit[:, support] = statics.effects[:, column]
        return self._effect(unit)

    @cached_property
    def support_moments(self) -> Array:
        """Return the beam's moment at each support, negative in hogging.

        Where the moment jumps, it is that of the larger side.
        """
        statics = self.geometry.statics
        nodes = np.abs(statics.nodes[:, None] - statics.supports_at).argmin(axis=0)
        sides = np.clip([2 * nodes - 1, 2 * nodes], 0, len(statics.ends) - 1)
        left, right = (self._effect(statics.effects[:, side]) for side in sides)
        return np.where(np.abs(left) >= np.abs(right), left, right)

    @property
    def failure_modes(self) -> NDArray[np.object_]:
        """Return how each sample fails, or why it has no result."""
        ending = self.results["ending"]
        modes = np.array(kernel.ENDINGS, dtype=object)[ending]
        modes[np.isin(ending, (CRUSHING, RUPTURE)) & self._is_mechanism()] = "mechanism"
        return np.where(self.problems == "", modes, self.problems)

    def at_failure(self) -> pd.DataFrame:
        """Return a table with a row for each sample, from its last state."""
        columns = {
            "peak_load": self.load[:, -1],
            "deflection": self.deflections[:, -1, 0],
            "failure_mode": self.failure_modes,
            "shear_checked": self.shear_checked,
        }
        for name, values in (("reaction", self.reactions), ("moment", self.support_moments)):
            columns |= {f"{name}_{i}": column for i, column in enumerate(values[:, -1].T, 1)}
        return pd.DataFrame(columns)

    @property
    def _distributions(self) -> int:
        return self.geometry.layout.load + self.geometry.layout.unknowns

    def _effect(self, unit: Array) -> Array:
        # Not by BLAS, whose rounding depends on the size of the batch.
        count = self._distributions
        return np.asarray(np.einsum("nsd,de->nse", self.states[..., :count], unit[:count]))

    def _is_mechanism(self) -> NDArray[np.bool_]:
        """Return whether each sample has become a mechanism.

        A span has then yielded in sagging, and at every end that can redistribute.
        """
        statics, layout = self.geometry.statics, self.geometry.layout
        moments = self.moments[:, -1]
        yielding = self.capacities["yielding"][:, layout.ends["section"]]
        sagged, hogged = moments >= yielding[..., 0], -moments >= yielding[..., 1]
        redundant = np.abs(statics.effects[layout.load + 1 : self._distributions]).sum(axis=0) > 0
        found = np.zeros(len(moments), dtype=bool)
        for start, end in pairwise(statics.supports_at):
            inside = np.flatnonzero(
                np.repeat((statics.middles > start) & (statics.middles < end), 2)
            )
            held = [side for side in inside[[0, -1]] if redundant[side]]
            if held:
                found |= sagged[:, inside].any(axis=1) & hogged[:, held].all(axis=1)
        return found


class Packed(NamedTuple):
    """These samples are packed for the kernel, which analyses only the first of any `twins`."""

    samples: arrays.Samples
    tables: arrays.Tables
    twins: NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Prepared:
    """These `size` samples are ready for analysis under any geometry of one beam.

    Samples that are `reused` under several loads have their sections worked out only once, and
    threads may share them.
    """

    properties: Properties
    size: int
    reused: bool = False
    _packed: dict[bytes, Packed] = field(default_factory=dict)
    _webs: dict[bytes, Webs] = field(default_factory=dict)

    @cached_property
    def problems(self) -> NDArray[np.object_]:
        """Return why each sample cannot be built, or no words."""
        with np.errstate(all="ignore"):
            return problems_of(self.properties.faults(), self.size)

    def work_out(self, geometry: Geometry) -> None:
        """Work out the sections and the webs now, or each thread that shares them would do it."""
        self.packed(geometry)
        self.webs(geometry)

    def webs(self, geometry: Geometry) -> Webs:
        """Return the samples' webs."""
        if (key := geometry.probes.layers.tobytes()) not in self._webs:
            self._webs[key] = self.properties.webs(geometry, self.size)
        return self._webs[key]

    def analysed(self, geometry: Geometry, shares: Array) -> Batch:
        """Return each sample's states at rising `shares` of its displacement at failure."""
        layout, size, problems = geometry.layout, self.size, self.problems.copy()
        packed, tables, twins = self.packed(geometry)
        packed = packed._replace(strengths=self.properties.strengths_in(geometry, size))
        out = arrays.Outputs(
            np.zeros(size, arrays.RESULT),
            np.zeros((size, len(layout.probes.of_ends), 2), HELD),
            np.empty((size, len(shares), len(layout.effects))),
        )
        task = partial(kernel.analyse, layout, packed, tables, shares, out)
        over_cores(task, self._to_analyse(twins))
        out = arrays.Outputs(*(it[twins] for it in out)) if self.reused else out
        problems[out.results["ending"] == kernel.UNCONVERGED] = kernel.ENDINGS[kernel.UNCONVERGED]
        out.states[problems != ""] = np.nan
        checked = self.properties.shear_checked
        return Batch(
            geometry, out.states, out.results, tables.capacities, out.held, problems, checked
        )

    def packed(self, geometry: Geometry) -> Packed:
        """Return the samples for the kernel, in the sections that a geometry has."""
        if (key := geometry.probes.layers.tobytes()) not in self._packed:
            with np.errstate(all="ignore"):  # impossible samples are packed too, but not analysed
                packed = self.properties.packed(geometry, self.size)
            shape = self.size, len(geometry.sections), 2
            room = 4 * room_for(packed.limits.shape[2], geometry.steps) + 1
            knots = np.empty((self.size * self.reused, shape[1], room), KNOT)
            others = np.empty(shape, np.int64), np.zeros(shape, CAPACITY)
            alike = self.properties.alike_sections(geometry, self.size)
            tables = arrays.Tables(np.zeros(self.size, bool), knots, *others, alike)
            twins = np.arange(self.size)
            if self.reused:
                # A design that moves one variable at a time has many: some act only in shear.
                given = [it for it in (*packed, *packed.webs) if isinstance(it, np.ndarray)]
                strengths = self.properties.strengths_in(geometry, self.size)
                twins = _first_alike(self.problems == "", strengths, *given)
                task = partial(kernel.tabulate, packed, geometry.steps, tables)
                over_cores(task, self._to_analyse(twins))
                tables.capacities[:] = tables.capacities[twins]
            self._packed[key] = Packed(packed, tables, twins)
        return self._packed[key]

    def _to_analyse(self, twins: NDArray[np.int64]) -> NDArray[np.int64]:
        """Return the samples that can be built, and are the first of their twins."""
        return np.flatnonzero((self.problems == "") & (twins == np.arange(self.size)))


def _first_alike(*tables: Records) -> NDArray[np.int64]:
    """Return for each sample the first one that has the same row in all of some tables."""
    rows = np.hstack([np.ascontiguousarray(it).reshape(len(it), -1).view("u1") for it in tables])
    first, which = distinct_rows(rows)
    return first[which]


def in_bending(properties: Properties, size: int, *, reused: bool = False) -> Prepared:
    """Return samples that no failure in shear stops on their way."""
    return Prepared(replace(properties, shear_checked=False), size, reused)


def analyse_batch(
    geometry: Geometry, properties: Properties, samples: int, shares: Array = AT_FAILURE
) -> Batch:
    """Return each sample's states at rising `shares` of its displacement at failure."""
    return Prepared(properties, samples).analysed(geometry, shares)
