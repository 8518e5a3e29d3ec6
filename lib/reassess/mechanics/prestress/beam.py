"""A prestressed beam on two supports: the loads that fail it, and its way there."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reassess.errors import ModelError
from reassess.mechanics.beam.statics import Load, simple_effects
from reassess.mechanics.deck import girder
from reassess.mechanics.laws import Records
from reassess.mechanics.materials import problems_of
from reassess.mechanics.prestress import bending, shear
from reassess.mechanics.prestress.effects import Controls
from reassess.mechanics.prestress.member import SHIFT, Prestressed
from reassess.mechanics.states import Analysis, Limits, graded_shares
from reassess.runs.compiled import compiled_with_arrays
from reassess.types import Array, Value

INTERVALS, KNOTS = 48, 24
FEWEST_KNOTS = girder.CRACKING + 2
UNIT = 1e6  # N; the rising load whose effects the check of shear scales


class Way(NamedTuple):
    """A way to failure has each sample's `load`, and its `deflections` by state and station.

    `events` has the loads and the places of decompression, cracking and failure.
    """

    load: Array
    deflections: Array
    events: Array
    failure_modes: NDArray[np.object_]
    problems: NDArray[np.object_]
    shear_checked: bool

    @property
    def states(self) -> Array:
        """Return the load and then the deflections, by sample and state."""
        return np.concatenate([self.load[..., None], self.deflections], axis=-1)

    def at_failure(self) -> pd.DataFrame:
        """Return a table with a row for each sample, from its last state."""
        last = {"peak_load": self.load[:, -1], "deflection": self.deflections[:, -1, 0]}
        modes = {"failure_mode": self.failure_modes, "shear_checked": self.shear_checked}
        return pd.DataFrame(last | modes)


@dataclass(frozen=True, eq=False)
class PrestressedSpan:
    """These `size` samples of a `member` stand under `permanent` loads, and bear any rising one.

    `permanent` pairs each size with its unit load. The steel changes at the `edges`.
    """

    member: Prestressed
    size: int
    permanent: Sequence[tuple[Value, Load]]
    softening_length: Value
    controls: Controls
    edges: Sequence[float]

    @cached_property
    def problems(self) -> NDArray[np.object_]:
        """Return why each sample cannot be built, or no words."""
        return problems_of(self.member.faults(), self.size)

    def tables(self, at: Array, knots: int) -> tuple[Array, girder.Tables]:
        """Return the moments at which the tables of some places start, and those tables."""
        return bending.tables_of(
            self.member, self.softening_length, at, knots, self._rows, self.size
        )

    def moments_resisted(self, at: Array) -> Array:
        """Return the resistance in N mm, by place and sample."""
        return bending.moments_resisted(self.member, self._peaks, at)

    def moments(self, loads: Sequence[Load]) -> tuple[Array, Array, Array]:
        """Return sections, the permanent moments by section and sample, and the rising ones."""
        span, shift = self.member.span, SHIFT * self.controls.height
        points = [x for it in (*loads, *(it for _, it in self.permanent)) for x in it[1:]]
        ends = [x + it for x in self.edges for it in (-shift, -1e-3, 1e-3, shift)]
        ends += [x for it in self.controls.slipping for x in (it, span - it)]
        at = np.unique([*np.linspace(0, span, INTERVALS + 1), *points, *ends])
        at = at[(at > 1) & (at < span - 1)]
        standing = (s * simple_effects(span, [it], at)[0][:, None] for s, it in self.permanent)
        return (
            at,
            sum(standing, np.zeros((at.size, 1))),
            simple_effects(span, loads, at)[0][:, None],
        )

    def shears(self, loads: Sequence[Load]) -> tuple[Controls, Records, Array, Array]:
        """Return the control sections, their terms, and the permanent and the rising effects."""
        controls = self.controls.beside([*loads, *(it for _, it in self.permanent)], self.edges)
        standing = np.zeros((self.size, 3, controls.at.size))
        for size, load in self.permanent:
            standing += np.reshape(size, (-1, 1, 1)) * controls.effects([load])
        sections = shear.sections_of(self.member, controls, self.size)
        return controls, sections, standing, controls.effects(loads)

    def limits(self, loads: Sequence[Load], shear_factor: Value = 1.0) -> Limits:
        """Return the sizes of `loads` that fail each sample in bending and in shear, with places.

        `shear_factor` is the model uncertainty in shear, by which its effects are divided.
        """
        with np.errstate(all="ignore"):  # impossible samples get no result below
            at, standing, rising = self.moments(loads)
            in_bending = np.maximum(self.moments_resisted(at) - standing, 0) / np.maximum(
                rising, 1e-9
            )
            controls, sections, standing, rising = self.shears(loads)
        effects = np.stack([standing, standing + UNIT * rising], axis=1)[:, :, None]
        effects /= np.reshape(shear_factor, (-1, 1, 1, 1, 1))
        found = shear.shear_limits(
            sections, np.tile([0, UNIT], (self.size, 1)), effects, self._rows
        )
        failing = np.column_stack([in_bending.min(axis=0), found[:, 0]])
        failing[self.problems != ""] = np.nan
        places = at[in_bending.argmin(axis=0)], controls.at[found[:, 2].astype(int)]
        return Limits(failing, np.column_stack(places), self.problems)

    def way(
        self, loads: Sequence[Load], shares: Array, stations: Sequence[float], *, in_shear: bool
    ) -> Way:
        """Return each sample's states at `shares` of its deflection at failure."""
        limits, (at, standing, rising) = self.limits(loads), self.moments(loads)
        is_shear = in_shear & (limits.loads[:, 1] < limits.loads[:, 0])
        peak = np.where(is_shear, limits.loads[:, 1], limits.loads[:, 0])
        span, samples = self.member.span, np.arange(self.size)
        with np.errstate(all="ignore"):
            start, tables = self.tables(at, KNOTS)
            before = np.ascontiguousarray(standing.T - start)
            reached = (tables.knots["moment"] - before[..., None]) / np.maximum(rising, 1e-9)
        levels = np.clip(reached.min(axis=1), 0, peak[:, None])
        levels[:, 0], levels[:, -1] = 0.0, peak
        nodes = np.concatenate([[0], at, [span]])
        units = [simple_effects(span, [Load(1, x, x)], at)[0] for x in (span / 2, *stations)]
        sags = np.array(units) * (nodes[2:] - nodes[:-2]) / 2
        states = np.full((self.size, shares.size, len(units)), np.nan)
        _follow(tables.knots, before, rising[:, 0].copy(), sags, levels, shares, states, self._rows)
        opened = reached[..., [girder.DECOMPRESSION, girder.CRACKING]]
        events = [
            np.column_stack([opened.min(axis=1), peak]),
            np.column_stack([at[opened.argmin(axis=1)], limits.places[samples, is_shear * 1]]),
        ]
        breaks = tables.endings[samples, reached[..., -1].argmin(axis=1)] == girder.RUPTURE
        with np.errstate(all="ignore"):
            slipping = self.member.slipping_moment(at[:, None])
        slips = (standing + peak * rising >= slipping * (1 - 1e-9)).any(axis=0)
        modes = np.select(
            [self.problems != "", peak == 0, is_shear, slips, breaks],
            [self.problems, "permanent load", "shear", "anchorage", "rupture"],
            "crushing",
        )
        found = states[..., 0], states[..., 1:], np.stack(events, axis=1)
        return Way(*found, modes.astype(object), self.problems, in_shear)

    def analysis(
        self, loads: Sequence[Load], steps: int, stations: Sequence[float], *, in_shear: bool
    ) -> Analysis:
        """Return one sample's response in `steps` steps up to failure."""
        way = self.way(loads, graded_shares(steps), stations, in_shear=in_shear)
        if way.problems[0]:
            raise ModelError(f"the beam has no result, {way.problems[0]}")
        load, deflections, mode = way.load[0], way.deflections[0], way.failure_modes[0]
        names = "decompression", "cracking", mode
        events = [
            (name, at, own, np.interp(own, load, deflections[:, 0]))
            for name, own, at in zip(names, *way.events[0], strict=True)
            if name == mode or 0 < own < load[-1]
        ]
        return Analysis(
            peak_load=float(load[-1]),
            failure_mode=mode,
            shear_checked=in_shear,
            curve=pd.DataFrame({"deflection": deflections[:, 0], "load": load}),
            events=pd.DataFrame(events, columns=["event", "at", "load", "deflection"]),
            deflections=pd.DataFrame(deflections, columns=list(stations)),
        )

    @cached_property
    def _rows(self) -> NDArray[np.int64]:
        return np.flatnonzero(self.problems == "")

    @cached_property
    def _peaks(self) -> Array:
        start, tables = self.tables(bending.stations_of(self.member), FEWEST_KNOTS)
        return np.asarray(start + tables.knots["moment"][..., -1])


@compiled_with_arrays
def _follow(
    knots: Records,
    before: Array,
    rising: Array,
    sags: Array,
    levels: Array,
    shares: Array,
    states: Array,
    rows: NDArray[np.int64],
) -> None:
    """Fill in the load and the stations' deflections at shares of the last deflection at midspan.

    `before` is each section's permanent moment above its table's start. The first row of `sags`
    turns curvatures into the deflection at midspan, and the others into those at the stations.
    """
    for row in rows:
        curve = np.zeros((len(sags), levels.shape[1]))
        for i in range(len(rising)):
            table, most = knots[row, i], knots[row, i, -1].moment
            at_rest = girder.curvature_at(table, min(before[row, i], most))[0]
            for level in range(levels.shape[1] if levels[row, -1] > 0 else 0):
                moment = min(before[row, i] + levels[row, level] * rising[i], most)
                for station in range(len(sags)):
                    added = girder.curvature_at(table, moment)[0] - at_rest
                    curve[station, level] += sags[station, i] * added
        for step in range(len(shares)):
            wanted, level = shares[step] * curve[0, -1], 1
            while level < levels.shape[1] - 1 and (shares[step] == 1 or curve[0, level] < wanted):
                level += 1
            length = curve[0, level] - curve[0, level - 1]
            share = (wanted - curve[0, level - 1]) / length if length > 0 else shares[step]
            states[row, step, 0] = (1 - share) * levels[row, level - 1] + share * levels[row, level]
            for station in range(1, len(sags)):
                pair = curve[station, level - 1], curve[station, level]
                states[row, step, station] = (1 - share) * pair[0] + share * pair[1]
