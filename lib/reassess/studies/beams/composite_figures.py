"""The figures of a composite beam."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from reassess.cases.members import CompositeCase
from reassess.mechanics.composite.analysis import CompositeAnalysis
from reassess.mechanics.composite.equilibrium import stud_force
from reassess.mechanics.composite.model import Properties
from reassess.report import style
from reassess.studies.beams import rc_figures as beam
from reassess.studies.beams.rc_figures import drawing as drawing


def laws(case: CompositeCase) -> Figure:
    """Return a figure of the material laws: the concrete as the slab takes it, and the steels."""
    found = _properties(case)
    concrete = found.slab.concrete.law(found.slab.length, 1, held=True)
    bars = {"bars": found.slab.bars[0].steel} if found.slab.bars else {}
    return beam.law_plots(concrete, {"profile": found.steel, **bars})


@style.styled
def interface(case: CompositeCase, analysis: CompositeAnalysis) -> Figure:
    """Return a figure of a stud's law, the neutral axes, the slip and the studs' force.

    The slip and the force are drawn along the span.
    """
    figure, (law, axis, slips, forces) = style.panels(2, 2, height=5.0)
    found, loads = _properties(case), analysis.curve["load"]
    numbers, reach = found.packed(1).beams[0], np.linspace(0, 1.2 * analysis.largest_slip, 300)
    law.plot(reach, [stud_force(numbers, slip)[0] / 1e3 for slip in reach])
    law.set(xlabel="slip (mm)", ylabel="force of a stud (kN)")
    for name, depths in analysis.neutral_axes.items():
        axis.plot(loads / 1e3, depths, label=name)
    axis.axhline(numbers["interface"], color=style.GREY, linewidth=1, label="interface")
    axis.set(xlabel="all loads (kN)", ylabel="neutral axis (mm down)", ylim=(numbers["bottom"], 0))
    axis.legend()
    for share in (0.5, 0.8, 1.0):
        row = int((loads - share * analysis.peak_load).abs().argmin())
        label = f"{loads[row] / 1e3:.3g} kN"
        slips.plot(analysis.slips.columns / 1e3, analysis.slips.iloc[row], label=label)
        forces.plot(analysis.stud_forces.columns / 1e3, analysis.stud_forces.iloc[row] / 1e3, ".-")
    slips.set(xlabel="position (m)", ylabel="slip (mm)")
    forces.set(xlabel="position (m)", ylabel="force of a stud (kN)")
    slips.legend()
    return figure


@style.styled
def index_by_studs(betas: Mapping[int, float], present: int, target: float | None) -> Figure:
    """Return a figure of the reliability index against the number of studs."""
    figure, (axes,) = style.panels(height=2.8)
    axes.plot(list(betas), list(betas.values()), "o-")
    axes.axvline(present, color=style.RED, linewidth=1, label="as built")
    style.target_line(axes, target)
    axes.set(xlabel="studs over the span", ylabel="reliability index β")
    axes.legend()
    return figure


def _properties(case: CompositeCase) -> Properties:
    return case.structure.properties(case.structure.means)
