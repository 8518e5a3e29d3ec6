"""The drawings of a reinforced concrete beam."""

from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from reassess.book.figures import style
from reassess.cases.fields import resolve
from reassess.cases.loads.span_loads import SpanLoads
from reassess.cases.structures.rc_beam import BeamCase
from reassess.mechanics.beam.analysis import BeamAnalysis
from reassess.mechanics.laws import Records, stress_of
from reassess.mechanics.materials import ConcreteLaw, Steel
from reassess.mechanics.section import Section, Shape


def drawing(case: BeamCase) -> Figure:
    """The elevation and the cross-section at the mean values."""
    beam, section = case.structure, _section(case)
    height, width = float(section.shape.height), float(section.shape.width)
    figure, side, cut = elevation_and_section(beam, height)
    side.add_patch(Rectangle((0, 0), beam.length, height, color=style.CONCRETE))
    draw_shape(cut, section.shape, height, style.CONCRETE)
    labels: dict[float, list[str]] = {}  # layers that lie close together share one
    for layer, bar in zip(beam.bars, section.bars, strict=True):
        level, reach = [height - float(bar.depth)] * 2, layer.reach(beam.length)
        stops = [end for end, x in enumerate(reach) if 0 < x < beam.length - 1e-6]
        side.plot(reach, level, "-", color=style.RED, marker="|", markevery=stops)
        cut.plot([-0.35 * width, 0.35 * width], level, "-", color=style.RED)
        near = next((y for y in labels if abs(y - level[0]) < 0.15 * height), level[0])
        labels.setdefault(near, []).append(f" {bar.area:.0f} mm²")
    for y, areas in labels.items():
        cut.annotate("\n".join(dict.fromkeys(areas)), (width / 2, y), va="center", fontsize=8)
    for given_set in beam.stirrups:
        spacing = max(float(resolve(given_set.spacing, case.values_with({}))), beam.length / 150)
        places = np.arange(*given_set.reach(beam.length), spacing)
        side.vlines(places, 0.08 * height, 0.92 * height, color=style.GREY, linewidth=0.5)
    at = np.append(0, np.cumsum(beam.spans))
    draw_supports(side, list(at), [given.kind for given in beam.supports])
    for x, given in zip(at, beam.supports, strict=True):
        if given.support.rotation:
            side.plot([x, x], [-0.3 * height, 1.3 * height], "-", color=style.BLACK, linewidth=3)
        if given.rotational_stiffness or given.vertical_stiffness or given.free_rotation:
            side.annotate(" spring", (x, 1.3 * height), fontsize=8, va="bottom")
    return figure


def elevation_and_section(beam: SpanLoads, height: float) -> tuple[Figure, Axes, Axes]:
    """Two sheets. The first has the rising loads on it, and its heights are not to scale."""
    figure, (side, cut) = style.panels(2, height=2.3, gridspec_kw={"width_ratios": [3, 1]})
    side.set(ylim=(-1.6 * height, 2.8 * height), xlim=(-0.04 * beam.length, 1.04 * beam.length))
    cut.set_aspect("equal")
    arrow = {"arrowstyle": "->", "color": style.BLUE, "shrinkB": 0}
    for load in beam.loads:
        spread = load.end > load.start
        top = (1.6 if spread else 2.2) * height
        for x in np.linspace(load.start, load.end, 15 if spread else 1):
            side.annotate("", (x, height), (x, top), arrowprops=arrow)
        if len(beam.loads) <= 6:
            middle = (load.start + load.end) / 2
            side.text(
                middle,
                top,
                f"{load.force:.2g} F".removeprefix("1 "),
                ha="center",
                va="bottom",
                fontsize=8,
            )
    side.set_axis_off()
    cut.set_axis_off()
    return figure, side, cut


def draw_supports(axes: Axes, at: list[float], kinds: list[str]) -> None:
    """Pins and rollers under the beam, and the spans between them."""
    below = axes.get_ylim()[0] / 2
    for x, kind in zip(at, kinds, strict=True):
        if marker := {"pin": "^", "roller": "o"}.get(kind):
            axes.plot(x, below / 4, marker, color=style.BLACK, markersize=9, fillstyle="none")
    for start, end in pairwise(at):
        style.dimension(axes, (start, below), (end, below), f"{(end - start) / 1000:g} m")


def draw_shape(axes: Axes, shape: Shape, level: float, colour: str) -> None:
    """A cross-section with its top at `level`, and its size."""
    rectangles = np.array(shape.rectangles(), dtype=float)
    for top, bottom, width in rectangles:
        axes.add_patch(Rectangle((-width / 2, level - bottom), width, bottom - top, color=colour))
    left, height = -0.6 * rectangles[:, 2].max(), float(shape.height)
    style.dimension(axes, (left, level - height), (left, level), f"{height:.0f}")
    under, width = level - 1.08 * height, rectangles[rectangles[:, 1].argmax(), 2]
    style.dimension(axes, (-width / 2, under), (width / 2, under), f"{width:.0f} mm")


def laws(case: BeamCase) -> Figure:
    """The concrete and the first layer of bars at the mean values."""
    section = _section(case)
    return law_plots(section.concrete.law(section.length, 1), {"bars": section.bars[0].steel})


def law_plots(concrete: ConcreteLaw, steels: dict[str, Steel]) -> Figure:
    """Stress against strain, positive in tension."""
    figure, (first, second) = style.panels(2, height=2.6)
    crushing = float(np.max(concrete.crushing))
    _law(first, concrete.segments, -crushing, crushing / 4, "concrete")
    for name, steel in steels.items():
        _law(second, steel.law(1), 0, float(steel.rupture_strain), name)
    return figure


def moments(analysis: BeamAnalysis) -> Figure:
    """The moment diagram at each event, drawn on the side in tension."""
    figure, (axes,) = style.panels(height=2.9)
    for event in analysis.events.drop_duplicates("event").itertuples():
        row = analysis.moments.iloc[(analysis.curve["load"] - event.load).abs().argmin()]
        label = f"first {event.event}, {event.load / 1e3:.3g} kN"
        (line,) = axes.plot(row.index / 1e3, row / 1e6, label=label)
        nearest = np.abs(row.index - event.at).argmin()
        axes.plot(event.at / 1e3, row.iloc[nearest] / 1e6, "o", color=line.get_color())
    axes.set(xlabel="position (m)", ylabel="moment (kN m)")
    axes.invert_yaxis()
    axes.legend()
    return figure


def _section(case: BeamCase) -> Section:
    return case.structure.properties(case.values_with({})).section


def _law(axes: Axes, law: Records, start: float, end: float, label: str) -> None:
    strain = np.union1d(np.linspace(start, end, 300), law["start"].clip(start, end))
    axes.plot(1000 * strain, stress_of(law[0], strain), label=label)
    axes.set(xlabel="strain (‰)", ylabel="stress (MPa)")
    axes.legend()
