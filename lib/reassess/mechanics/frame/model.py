"""A frame's geometry and properties, and many samples of it analysed together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reassess.mechanics.frame import kernel, pushover
from reassess.mechanics.frame.members import SECTION
from reassess.mechanics.frame.n2 import GRAVITY, relative_earthquake
from reassess.mechanics.frame.stiffness import PLACE
from reassess.mechanics.laws import Records
from reassess.mechanics.materials import Faults, ParabolaRectangle, Steel, problems_of
from reassess.mechanics.section import records
from reassess.mechanics.states import Limits
from reassess.runs.threads import over_cores
from reassess.types import Array, Value


@dataclass(frozen=True, eq=False)
class Geometry:
    """A frame's geometry gives its centre lines, on fixed bases.

    `columns` and `beams` hold each storey's section numbers.
    """

    bays: tuple[float, ...]
    heights: tuple[float, ...]
    columns: Sequence[Sequence[int]]
    beams: Sequence[Sequence[int]]
    p_delta: bool = False
    rigid_joints: bool = False

    @cached_property
    def layout(self) -> kernel.Layout:
        """Return the frame's layout: storey by storey, the columns and the beams above them."""
        each, rows = len(self.bays) + 2, []
        ground = each * len(self.heights)
        for storey, height in enumerate(self.heights):
            floor = storey * each
            for line, section in enumerate(self.columns[storey]):
                joint = floor + 1 + line
                foot, below = (joint - each, floor - each) if storey else (ground, ground)
                nodes = (foot, joint), (below, floor)
                rows.append((*nodes, height, 1 / height, section, storey, line))
            for bay, (section, span) in enumerate(zip(self.beams[storey], self.bays, strict=True)):
                joint = floor + 1 + bay
                rows.append(((joint, joint + 1), (ground, ground), span, 0, section, storey, bay))
        return kernel.Layout(np.array(rows, PLACE), np.arange(0, ground, each), self.p_delta)

    def mirrored(self, sections: Records) -> NDArray[np.bool_]:
        """Return which samples are their own mirror image, given their sections."""
        rows: list[Sequence[float]] = [self.bays, *self.columns, *self.beams]
        columns = sections[:, np.unique(self.columns)]
        is_even = all(list(row) == list(row)[::-1] for row in rows)
        return np.asarray((columns["top"] == columns["bottom"]).all(axis=1) & is_even)

    def rigid_zones(self, heights: Array) -> Array:
        """Return the length of the rigid zone by sample, member and end.

        It is half the deepest member that crosses there, up to a quarter of the member's length.
        `heights` is by sample and section. The bases have no zone.
        """
        places = self.layout.places
        upright, ground = (places["lean"] > 0).astype(int), places["joints"][0, 0]
        deepest = np.zeros((2, ground + 1, len(heights)))
        for kind, place in zip(upright, places, strict=True):
            at = kind, place["joints"]
            deepest[at] = np.maximum(deepest[at], heights[:, place["section"]] * self.rigid_joints)
        zones = deepest[1 - upright[:, None], places["joints"]].transpose(2, 0, 1) / 2
        return np.ascontiguousarray(np.minimum(zones, places["length"][:, None] / 4))

    @cached_property
    def names(self) -> list[str]:
        """Return each member's name in words, counted from the left and from the ground."""
        return [
            f"{'column' if place['lean'] else 'beam'} {place['position'] + 1} "
            f"of storey {place['storey'] + 1}"
            for place in self.layout.places
        ]


@dataclass(frozen=True)
class Storey:
    """A storey has its materials, its loads and its weight.

    The load on the beams is in N/mm. That on each column, and the weight, are in N. The seismic
    `weight` is by default that of the loads.
    """

    fc: Value
    steel: Steel
    beam_load: Value
    column_load: Value
    weight: Value | None = None


@dataclass(frozen=True)
class Properties:
    """A frame's properties are its storeys, its sections and its site.

    `sections` holds each section's storey and its geometric fields of `members.SECTION`.
    """

    storeys: Sequence[Storey]
    sections: Sequence[tuple[int, Mapping[str, Value]]]
    site: Mapping[str, Value]

    def faults(self) -> Faults:
        """Return the samples that cannot be built, by cause."""
        found = [
            (f"the site's {n} is not positive", np.greater(v, 0)) for n, v in self.site.items()
        ]
        for number, storey in enumerate(self.storeys, 1):
            own = ParabolaRectangle(storey.fc).faults() | storey.steel.faults()
            found += [(f"storey {number}: {fault}", ~where) for fault, where in own.items()]
            loaded = np.greater_equal(np.minimum(storey.beam_load, storey.column_load), 0)
            found.append((f"storey {number}: a load is negative", loaded))
        for storey_index, given in self.sections:
            where = f"a section of storey {storey_index + 1}"
            fits = np.less(2 * given["inset"], np.minimum(given["width"], given["height"]))
            found.append(
                (f"{where} has no room for its bars", fits & np.greater(given["inset"], 0))
            )
            barred = np.greater(np.minimum(given["top"], given["bottom"]), 0)
            found.append((f"{where} has a face with no bars", barred))
        faults: Faults = {}
        for fault, sound in found:
            faults[fault] = faults.get(fault, False) | ~sound
        return faults

    def weakened(self, factors: Array) -> "Properties":
        """Return a copy with the strengths of concrete and steel over a confidence factor."""
        storeys = []
        for storey in self.storeys:
            steel = storey.steel
            steel = replace(
                steel, fy=steel.fy / factors, fu=np.divide(steel.fu or steel.fy, factors)
            )
            storeys.append(replace(storey, fc=storey.fc / factors, steel=steel))
        sections = [(i, {**given, "fyw": given["fyw"] / factors}) for i, given in self.sections]
        return replace(self, storeys=storeys, sections=sections)

    def packed(self, geometry: Geometry, samples: int) -> kernel.Samples:
        """Return the samples as the compiled code reads them.

        Columns carry half of each beam beside them.
        """
        laws, materials = [], []
        for storey in self.storeys:
            concrete, steel = ParabolaRectangle(storey.fc).law(1.0, samples), storey.steel
            laws.append(np.concatenate([concrete.segments, steel.law(samples)], axis=1))
            strains = {"peak": concrete.peak, "crushing": concrete.crushing}
            materials.append({"fc": storey.fc, "fy": steel.fy, "Es": steel.Es} | strains)
        sections = [
            [{**materials[storey], **given}[name] for name in SECTION.names or ()]
            for storey, given in self.sections
        ]

        def by_storey(values: Sequence[Value]) -> Array:
            return np.column_stack([np.broadcast_to(value, samples) for value in values])

        line = by_storey([storey.beam_load for storey in self.storeys])
        point = by_storey([storey.column_load for storey in self.storeys])
        reach = np.convolve(geometry.bays, [0.5, 0.5])
        joints = line[:, :, None] * reach + point[:, :, None]
        above = joints[:, ::-1].cumsum(axis=1)[:, ::-1]
        totals = zip(self.storeys, joints.sum(axis=2).T, strict=True)
        weights = by_storey([load if s.weight is None else s.weight for s, load in totals])
        places = geometry.layout.places
        upright = places["lean"] > 0
        packed = records(sections, SECTION, samples)
        return kernel.Samples(
            packed,
            np.stack(laws, axis=1),
            np.ascontiguousarray(above[:, places["storey"], places["position"]] * upright),
            np.ascontiguousarray(line[:, places["storey"]] * ~upright),
            weights / GRAVITY,
            records([[self.site[n] for n in kernel.SITE.names or ()]], kernel.SITE, samples)[:, 0],
            geometry.rigid_zones(packed["height"]),
            np.zeros(samples, dtype=bool),
        )


@dataclass(frozen=True, eq=False)
class Batch:
    """A batch of frames holds each sample's Y and peak base shear, in `states`.

    Y is demand over capacity. The states are NaN where `problems` gives a cause. `outcomes` has all
    of each sample's pushes, and `pushes` the number of the governing one.
    """

    geometry: Geometry
    states: Array
    outcomes: Records
    pushes: NDArray[np.int64]
    problems: NDArray[np.object_]

    def at_failure(self) -> pd.DataFrame:
        """Return a table with a row for each sample, from the push with the largest Y."""
        governing = self.outcomes[np.arange(self.pushes.size), self.pushes]
        endings, member = governing["ending"].astype(int), governing["member"].astype(int)
        pushed = (endings != pushover.GRAVITY) & (self.problems == "")
        modes = np.array(pushover.ENDINGS, dtype=object)[endings]
        columns = {
            "demand_ratio": self.states[:, 0],
            "peak_load": self.states[:, 1],
            "failure_mode": np.where(self.problems == "", modes, self.problems),
            "push": np.where(pushed, np.array(kernel.PUSHES)[self.pushes], ""),
            "member": np.where(pushed, np.array(self.geometry.names)[member], ""),
            "storey": np.where(pushed, self.geometry.layout.places["storey"][member] + 1, 0),
        }
        return pd.DataFrame(columns)


def demand_ratios(outcomes: Records) -> Array:
    """Return demand over capacity, which is infinite for a frame that has no capacity left."""
    with np.errstate(all="ignore"):
        return np.where(outcomes["capacity"] > 0, outcomes["demand"] / outcomes["capacity"], np.inf)


def analyse_batch(geometry: Geometry, properties: Properties, samples: int) -> Batch:
    """Return the outcome of every push of every sample."""
    with np.errstate(all="ignore"):  # impossible samples are packed too, but never analysed
        problems = problems_of(properties.faults(), samples)
        layout, packed = geometry.layout, properties.packed(geometry, samples)
    packed = packed._replace(mirrored=geometry.mirrored(packed.sections))
    outcomes = np.zeros((samples, len(kernel.PUSHES)), kernel.OUTCOME)

    def task(rows: NDArray[np.int64]) -> None:
        kernel.analyse(layout, packed, outcomes, rows, kernel.details_for(layout, with_ends=False))

    over_cores(task, np.flatnonzero(problems == ""))
    ratios = demand_ratios(outcomes)
    failed = ((outcomes["ending"] == pushover.UNCONVERGED) | np.isnan(ratios)).any(axis=1)
    problems[failed] = pushover.ENDINGS[pushover.UNCONVERGED]
    pushes = ratios.round(9).argmax(axis=1)
    governing = outcomes[np.arange(samples), pushes]
    states = np.column_stack([ratios.max(axis=1), governing["peak"]])
    states[problems != ""] = np.nan
    return Batch(geometry, states, outcomes, pushes, problems)


def frame_limits(geometry: Geometry, properties: Properties, samples: int) -> Limits:
    """Return the factors on the earthquake that use up a rotation and a shear resistance.

    Each is the least of any push. The places are the members' numbers. Shear has an infinite limit
    if the rotation ends first.
    """
    batch = analyse_batch(geometry, properties, samples)
    pushes, states, places = batch.outcomes, [], []

    def earthquake(roof: Array) -> Array:
        ductility = roof / (pushes["gamma"] * pushes["yielding"])
        return relative_earthquake(ductility, pushes["period"], properties.site["TC"])

    for roof, member, fallen in (("capacity", "member", 0), ("sheared", "sheared_member", np.inf)):
        with np.errstate(all="ignore"):
            factors = earthquake(pushes[roof]) / earthquake(pushes["demand"])
        factors[pushes["capacity"] <= 0] = fallen
        states.append(np.where(batch.problems == "", factors.min(axis=1), np.nan))
        places.append(pushes[member][np.arange(samples), factors.round(9).argmin(axis=1)])
    return Limits(np.column_stack(states), np.column_stack(places), batch.problems)
