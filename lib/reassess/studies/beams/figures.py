"""The figures of identification, updating and reliability, for any structure under test."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reassess.cases.case import Case
from reassess.evidence.sensors import Sensor
from reassess.identification.importance import Importance
from reassess.markup import drawn_symbol
from reassess.mechanics.states import Analysis
from reassess.probability.marginal import Marginal
from reassess.report import style
from reassess.studies.beams.readings import Readings
from reassess.studies.beams.tables import PRIORS
from reassess.types import Array, Samples
from reassess.updating.narrower import NarrowerUpdate


@style.styled
def load_curves(analyses: Mapping[str, Analysis]) -> Figure:
    """Return a figure of the load against the deflection, up to failure."""
    figure, (axes,) = style.panels(height=2.9)
    for label, analysis in analyses.items():
        curve = analysis.curve
        axes.plot(curve["deflection"], curve["load"] / 1e3, "-o", markevery=[-1], label=label)
    axes.set(xlabel="deflection (mm)", ylabel="all loads together (kN)")
    axes.legend()
    return figure


@style.styled
def importance(by_phase: Mapping[str, Importance]) -> Figure:
    """Return a bar chart of each variable's importance, with the cut that makes one critical."""
    most = max(len(found.measures) for found in by_phase.values())
    figure, panels = style.panels(len(by_phase), height=0.9 + 0.17 * most, sharey=True)
    for axes, (title, found) in zip(panels, by_phase.items(), strict=True):
        measures = found.measures[::-1]
        colours = np.where(measures >= found.cut, style.BLUE, "#BBBBBB")
        axes.barh(measures.index.map(drawn_symbol), 100 * measures, color=colours)
        axes.axvline(100 * found.cut, color=style.RED, linewidth=1)
        axes.set(title=title, xlabel="importance (%)")
    return figure


@style.styled
def against_test(readings: Readings, models: Mapping[str, Mapping[str, float]]) -> Figure:
    """Return a figure of the test's curves and failures, and the curves of some sets of values."""
    figure, panels = _test_panels(readings)
    for label, values in models.items():
        for axes, sensor, (row,) in _predicted(panels, readings, values):
            axes.plot(np.asarray(sensor.deflections), row, label=label)
    figure.legend(*panels[0][0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


@style.styled
def predictive_band(readings: Readings, samples: pd.DataFrame) -> Figure:
    """Return a figure of the test's curves, and the 90% range of the samples not yet failed.

    A new test also has the errors of the model and of the sensors.
    """
    errors = readings.errors
    figure, panels = _test_panels(readings)
    for axes, sensor, rows in _predicted(panels, readings, samples):
        standing = np.isfinite(rows).mean(axis=0) >= 0.1
        low, high = np.nanquantile(rows[:, standing], [0.05, 0.95], axis=0)
        along = np.asarray(sensor.deflections)[standing]
        peak = np.abs(sensor.values).max() / sensor.unit[0]
        wide = np.hypot((high - low) / 2, 1.645 * np.hypot(errors.noise, errors.model) * peak)
        ends = (low + high) / 2 - wide, (low + high) / 2 + wide
        axes.fill_between(along, *ends, color="#D6ECF9", label="a new test, 90%")
        axes.fill_between(along, low, high, color=style.SKY, label="the model, 90%")
    panels[0][0].legend()
    return figure


@style.styled
def updates(case: Case, by_name: Mapping[str, NarrowerUpdate]) -> Figure:
    """Return a figure of each tested variable's density before and after the tests.

    The density after them is drawn for either prior.
    """
    columns = min(len(by_name), 3)
    rows = -(-len(by_name) // columns)
    figure, panels = style.panels(columns, rows, height=0.5 + 2.0 * rows)
    for axes, (name, update) in zip(panels, by_name.items(), strict=False):
        marginals = {"before": case.inputs[name]}
        finite = {prior: it for prior, it in update.posteriors.items() if it.dof > 2}
        marginals |= {PRIORS[prior]: it.moment_matched() for prior, it in finite.items()}
        unit = case.variables[name].unit
        draw_densities(axes, marginals, unit.size, f"{drawn_symbol(name)} ({unit.label or '-'})")
    for axes in panels[len(by_name) :]:
        axes.set_axis_off()
    fullest = max(panels, key=lambda axes: len(axes.lines))
    figure.legend(handles=fullest.lines, loc="outside upper center", ncols=3)
    return figure


@style.styled
def resistances(marginals: Mapping[str, Marginal], label: str) -> Figure:
    """Return a figure of the density of the failure load at each stage."""
    figure, (axes,) = style.panels(height=3.0)
    draw_densities(axes, marginals, 1e3, f"{label} (kN)")
    figure.legend(loc="outside right center")
    return figure


def draw_densities(axes: Axes, marginals: Mapping[str, Marginal], size: float, label: str) -> None:
    """Draw each density, over values in units of `size`."""
    ends = np.array([marginal.quantile([0.0005, 0.9995]) for marginal in marginals.values()])
    x = np.linspace(ends.min(), ends.max(), 400)
    for name, marginal in marginals.items():
        axes.plot(x / size, marginal.pdf(x) * size, label=name)
    axes.set(xlabel=label, ylabel="density", yticks=[])


def _test_panels(readings: Readings) -> tuple[Figure, list[tuple[Axes, Sensor]]]:
    """Return a figure with a panel for each kind of curve, and the longest curve of each kind."""
    curves = sorted(readings.curves.sensors, key=lambda sensor: sensor.kind)
    kinds = [list(same) for _, same in groupby(curves, lambda sensor: sensor.kind)]
    columns = min(len(kinds), 2)
    rows = -(-len(kinds) // columns)
    figure, panels = style.panels(columns, rows, height=3.0 * rows)
    for axes, same in zip(panels, kinds, strict=False):
        first = same[0]
        size, unit = first.unit
        label = "synthetic test" if any(sensor.synthetic for sensor in same) else "test"
        along = np.concatenate([np.asarray(sensor.deflections) for sensor in same])
        values = np.concatenate([sensor.values for sensor in same]) / size
        axes.plot(along, values, ".", color=style.BLACK, markersize=3, label=label, zorder=3)
        failed = [
            sensor
            for sensor in readings.sensors
            if sensor.deflections is None
            and (sensor.quantity, sensor.support) == (first.quantity, first.support)
        ]
        for i, sensor in enumerate(failed):
            label = "" if i else "synthetic failure" if sensor.synthetic else "measured at failure"
            axes.axhline(sensor.values[0] / size, color=style.GREY, ls=":", lw=1, label=label)
        axes.set(xlabel=f"deflection at {first.station / 1000:g} m (mm)")
        axes.set(ylabel=f"{first.kind.partition(',')[0]} ({unit})")
    longest = [max(same, key=_reach) for same in kinds]
    return figure, list(zip(panels, longest, strict=False))


def _reach(sensor: Sensor) -> float:
    return float(np.asarray(sensor.deflections)[-1])


def _predicted(
    panels: list[tuple[Axes, Sensor]], readings: Readings, samples: Samples
) -> Iterator[tuple[Axes, Sensor, Array]]:
    predicted = replace(readings, sensors=[sensor for _, sensor in panels]).predict(**samples)
    for (axes, sensor), rows in zip(panels, predicted, strict=True):
        yield axes, sensor, rows / sensor.unit[0]
