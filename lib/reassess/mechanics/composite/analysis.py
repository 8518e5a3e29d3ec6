"""One composite beam in full."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reassess.errors import ModelError
from reassess.mechanics.composite import path
from reassess.mechanics.composite.equilibrium import STATE, stud_force
from reassess.mechanics.composite.mesh import Geometry, Layout
from reassess.mechanics.composite.model import Properties
from reassess.mechanics.laws import Records
from reassess.mechanics.materials import problems_of
from reassess.mechanics.states import Analysis
from reassess.types import Array


@dataclass(frozen=True, repr=False, eq=False)
class CompositeAnalysis(Analysis):
    """A composite beam's analysis adds tables that have a row for each row of `curve`.

    `slips` in mm and `stud_forces` in N, of one stud, have a column for each position along the
    span, as has the slab's compression `slab_forces`. `neutral_axes` has the depth of the `slab`'s
    and the `steel`'s below the top, in the section that fails.
    """

    slips: pd.DataFrame
    stud_forces: pd.DataFrame
    slab_forces: pd.DataFrame
    neutral_axes: pd.DataFrame

    @property
    def largest_slip(self) -> float:
        """Return the largest slip in mm at failure."""
        return float(self.slips.iloc[-1].abs().max())

    def rows(self) -> dict[str, str]:
        return super().rows() | {"largest slip": f"{self.largest_slip:.3g} mm"}


def traced(layout: Layout, samples: path.Samples) -> tuple[Records, Array, Records]:
    """Return the first sample's states and loads at every step, and how it ends."""
    room, result = path.room_for(layout.steps), np.zeros(1, path.RESULT)
    steps = path.Path(np.zeros((room, len(layout.at)), STATE), np.zeros(room))
    path.trace(layout, samples, 0, 2 / layout.steps, steps, result)
    end = result[0]["last"] + 1
    return steps.states[:end], steps.loads[:end], result[0]


def analyse_composite(geometry: Geometry, properties: Properties) -> CompositeAnalysis:
    """Return one composite beam's response up to the peak load."""
    if problem := problems_of(properties.faults(), 1)[0]:
        raise ModelError(f"the beam has no result, {problem}")
    layout, samples = geometry.layout, properties.packed(1)
    states, loads, result = traced(layout, samples)
    beam, ending = samples.beams[0], path.ENDINGS[result["ending"]]
    if result["ending"] == path.UNCONVERGED:
        raise ModelError(f"the beam has no result, {ending}")
    deflections = (states["curvature"] - states["curvature"][0]) @ layout.deflections.T
    deflections += properties.shear_deflections(geometry, loads[None])[0]
    curve = pd.DataFrame({"deflection": deflections[:, 0], "load": loads})
    between, slips = (layout.at[1:] + layout.at[:-1]) / 2, states["slip"][:, :-1]
    studded = layout.studs[:-1] > 0
    forces = [[stud_force(beam, slip)[0] for slip in row] for row in slips[:, studded]]
    strains = states["steel"] + states["curvature"] * beam["bottom"]
    usages = {
        "steel yield": (strains / beam["yield_strain"], layout.at),
        "stud yield": (np.abs(slips * studded) * beam["stiffness"] / beam["resistance"], between),
    }
    events = [
        (
            name,
            at[usage[np.argmax(worst >= 1)].argmax()],
            *(np.interp(1, worst, curve[c]) for c in ("load", "deflection")),
        )
        for name, (usage, at) in usages.items()
        if (worst := np.maximum.accumulate(usage.max(axis=1)))[-1] >= 1
    ]
    events = [*sorted(events, key=lambda event: event[2])]
    events.append((ending, layout.at[result["section"]], loads[-1], deflections[-1, 0]))
    failing = states[:, result["section"]]
    curvature = np.where(failing["curvature"] > 1e-12, failing["curvature"], np.nan)

    def along_span(values: Array, at: Array, mirrored: int) -> pd.DataFrame:
        table = pd.DataFrame(values, columns=at)
        if layout.symmetric:
            other = pd.DataFrame(mirrored * table.to_numpy(), columns=geometry.span - at)
            table = pd.concat([table, other.iloc[:, ::-1]], axis=1)
        return table

    return CompositeAnalysis(
        peak_load=float(loads[-1]),
        failure_mode=ending,
        shear_checked=properties.shear_checked,
        curve=curve,
        events=pd.DataFrame(events, columns=["event", "at", "load", "deflection"]),
        deflections=pd.DataFrame(deflections, columns=list(geometry.stations)),
        slips=along_span(slips, between, -1),
        stud_forces=along_span(np.array(forces), between[studded], -1),
        slab_forces=along_span(states["force"], layout.at, 1),
        neutral_axes=pd.DataFrame({name: -failing[name] / curvature for name in ("slab", "steel")}),
    )
