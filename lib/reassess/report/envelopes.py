"""A moving load at its worst, and its envelopes beside a beam's resistance."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reassess.files.units import MOMENT, parse_unit
from reassess.report import style
from reassess.structures.optional import Envelope


@style.styled
def envelopes(by_mode: Mapping[str, Envelope]) -> Figure:
    """Return a figure with a column for each mode: its worst arrangement above its envelope."""
    ratios = {"height_ratios": [1, 2.6]}
    figure, panels = style.panels(len(by_mode), 2, height=3.9, sharex=True, gridspec_kw=ratios)
    for index, (mode, found) in enumerate(by_mode.items()):
        axes, (unit, size, dimension) = panels[len(by_mode) + index], parse_unit(found.unit)
        _arrangement(panels[index], found)
        panels[index].set_title(mode)
        axes.fill_between(found.at / 1e3, *found.effects / size, color=style.SKY, label="envelope")
        for row, name in zip(found.resistance / size, ("resistance", ""), strict=True):
            axes.plot(found.at / 1e3, row, "-", color=style.RED, linewidth=1.2, label=name)
        if is_moment := dimension == MOMENT:
            axes.invert_yaxis()
        axes.set(xlabel="position (m)", ylabel=f"{'moment' if is_moment else 'shear'} ({unit})")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def _arrangement(axes: Axes, found: Envelope) -> None:
    beam, loads = found.beam, found.loads
    held = beam.supports_at[[support.vertical for support in beam.supports]]
    axes.plot([0, beam.length / 1e3], [0, 0], "-", color=style.BLACK)
    axes.plot(held / 1e3, np.full(held.size, -0.2), "^", color=style.BLACK, fillstyle="none")
    arrow = {"arrowstyle": "->", "color": style.BLUE, "shrinkB": 0}
    for _, start, end in loads:
        if end > start:
            axes.fill_between([start / 1e3, end / 1e3], 0, 0.35, color=style.SKY)
        else:
            axes.annotate("", (start / 1e3, 0), (start / 1e3, 1), arrowprops=arrow)
    spread = sum(force for force, start, end in loads if end > start) / 1e3
    forces = sum(force for force, _, _ in loads) / 1e3 - spread
    parts = {"in point loads": forces, "spread": spread}
    text = ", ".join(f"{x:.0f} kN {how}" for how, x in parts.items() if x > 1e-6)
    axes.text(beam.length / 2e3, -0.5, text, ha="center", va="top", fontsize=8)
    axes.set(ylim=(-0.9, 1.1))
    axes.set_axis_off()
