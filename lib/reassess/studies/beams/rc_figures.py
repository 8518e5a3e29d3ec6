"""The drawings of a reinforced concrete beam."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reassess.cases.members import BeamCase, MemberCase
from reassess.mechanics.beam.analysis import BeamAnalysis
from reassess.mechanics.laws import Records, stress_of
from reassess.mechanics.materials import ConcreteLaw, Steel
from reassess.mechanics.section import Section
from reassess.report import style
from reassess.report.drawing import drawn


def drawing(case: MemberCase) -> Figure:
    """Return a beam's elevation and its cross-section at the mean values."""
    return drawn(case.structure.outline(case.values_with({}), case.loading.own))


def laws(case: BeamCase) -> Figure:
    """Return a figure of the laws of the concrete and the first layer of bars, at the means."""
    section = _section(case)
    return law_plots(section.concrete.law(section.length, 1), {"bars": section.bars[0].steel})


@style.styled
def law_plots(concrete: ConcreteLaw, steels: dict[str, Steel]) -> Figure:
    """Return a figure of stress against strain, positive in tension."""
    figure, (first, second) = style.panels(2, height=2.6)
    crushing = float(np.max(concrete.crushing))
    _law(first, concrete.segments, -crushing, crushing / 4, "concrete")
    for name, steel in steels.items():
        _law(second, steel.law(1), 0, float(steel.rupture_strain), name)
    return figure


@style.styled
def moments(analysis: BeamAnalysis) -> Figure:
    """Return a figure of the moment diagram at each event, drawn on the side in tension."""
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
    return case.structure.properties(case.structure.means).section


def _law(axes: Axes, law: Records, start: float, end: float, label: str) -> None:
    strain = np.union1d(np.linspace(start, end, 300), law["start"].clip(start, end))
    axes.plot(1000 * strain, stress_of(law[0], strain), label=label)
    axes.set(xlabel="strain (‰)", ylabel="stress (MPa)")
    axes.legend()
