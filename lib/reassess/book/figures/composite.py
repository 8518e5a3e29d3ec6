"""The figures of a composite beam."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from reassess.book.figures import beam, style
from reassess.cases.structures.composite_beam import CompositeCase
from reassess.mechanics.composite.analysis import CompositeAnalysis
from reassess.mechanics.composite.equilibrium import stud_force
from reassess.mechanics.composite.model import Properties


def drawing(case: CompositeCase) -> Figure:
    """The elevation with its studs, and the cross-section, at the mean values."""
    given, found = case.structure, _properties(case)
    slab, steel = float(found.slab.shape.height), float(found.profile.height)
    figure, side, cut = beam.elevation_and_section(given, slab + steel)
    side.add_patch(Rectangle((0, steel), given.span, slab, color=style.CONCRETE))
    side.add_patch(Rectangle((0, 0), given.span, steel, color=style.SKY))
    count = given.studs.count or 0
    studs = given.studs.positions or (np.arange(count) + 0.5) * given.span / max(count, 1)
    side.vlines(studs, steel, steel + 0.8 * slab, color=style.RED)
    beam.draw_supports(side, [0, given.span], ["pin", "roller"])
    width = float(found.slab.shape.width)
    cut.add_patch(Rectangle((-width / 2, steel), width, slab, color=style.CONCRETE))
    cut.text(0, steel + 1.1 * slab, f"{width:.0f} × {slab:.0f} mm", ha="center", va="bottom")
    beam.draw_shape(cut, found.profile, steel, style.SKY)
    return figure


def laws(case: CompositeCase) -> Figure:
    """The concrete as the slab takes it, and the steels."""
    found = _properties(case)
    concrete = found.slab.concrete.law(found.slab.length, 1, held=True)
    bars = {"bars": found.slab.bars[0].steel} if found.slab.bars else {}
    return beam.law_plots(concrete, {"profile": found.steel, **bars})


def interface(case: CompositeCase, analysis: CompositeAnalysis) -> Figure:
    """A stud's law, the neutral axes, and the slip and the studs' force along the span."""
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


def index_by_studs(betas: Mapping[int, float], present: int, target: float | None) -> Figure:
    """The reliability index against the number of studs."""
    figure, (axes,) = style.panels(height=2.8)
    axes.plot(list(betas), list(betas.values()), "o-")
    axes.axvline(present, color=style.RED, linewidth=1, label="as built")
    style.target_line(axes, target)
    axes.set(xlabel="studs over the span", ylabel="reliability index β")
    axes.legend()
    return figure


def _properties(case: CompositeCase) -> Properties:
    return case.structure.properties(case.values_with({}))
