"""The figures of the chapters on methods. Each takes its axes' labels, with their units."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from reassess.probability.marginal import Marginal
from reassess.reliability.form import FormResult
from reassess.report import style
from reassess.studies.beams.figures import draw_densities
from reassess.types import Model


@style.styled
def densities(
    marginals: Mapping[str, Marginal], label: str, ends: tuple[float, float] | None = None
) -> Figure:
    """Return a figure of some densities of one quantity, between two `ends` or over their range."""
    figure, (axes,) = style.panels(height=2.6)
    draw_densities(axes, marginals, 1, label)
    axes.set(xlim=ends)
    axes.legend()
    return figure


@style.styled
def clouds(by_title: Mapping[str, pd.DataFrame], labels: Mapping[str, str]) -> Figure:
    """Return a scatter plot of the two variables in `labels`, a panel for each table of samples."""
    figure, panels = style.panels(len(by_title), height=2.8, sharex=True, sharey=True)
    (across, xlabel), (up, ylabel) = labels.items()
    for axes, (title, samples) in zip(panels, by_title.items(), strict=True):
        axes.plot(samples[across], samples[up], "o", markersize=5 if len(samples) < 50 else 1.5)
        axes.set(title=title, xlabel=xlabel)
    panels[0].set(ylabel=ylabel)
    return figure


@style.styled
def design_point(result: FormResult, model: Model, samples: pd.DataFrame) -> Figure:
    """Return a figure of samples, the limit state and its nearest point, in standard space.

    The model has two variables.
    """
    figure, (axes,) = style.panels(height=3.4)
    inputs, (x, y) = result.inputs, result.beta * result.direction
    grid = np.array(np.meshgrid(np.linspace(-6, 6, 100), np.linspace(-3.5, 4, 100)))
    margins = model(**inputs.from_standard(grid.reshape(2, -1))).reshape(grid.shape[1:])
    axes.contourf(*grid, margins, [-np.inf, 0], colors=[style.RED], alpha=0.15)
    axes.contour(*grid, margins, [0], colors=[style.RED])
    axes.plot(*inputs.to_standard(samples), ".", color=style.SKY, markersize=2)
    axes.plot([0, x], [0, y], "-o", color=style.BLACK, markevery=[1])
    axes.annotate(
        f"design point,\nat β = {result.beta:.2f}",
        (x, y),
        (-8, 6),
        textcoords="offset points",
        ha="right",
    )
    across, up = (f"{name} (deviations from its median)" for name in inputs)
    axes.set(xlabel=across, ylabel=up, aspect="equal")
    return figure


@style.styled
def curves(
    at: ArrayLike, test: ArrayLike, models: Mapping[str, ArrayLike], xlabel: str, ylabel: str
) -> Figure:
    """Return a figure of a synthetic test's readings, each model's, and the first one's errors."""
    figure, (axes,) = style.panels(height=2.8)
    for label, readings in models.items():
        axes.plot(at, readings, label=label)
    axes.vlines(at, test, next(iter(models.values())), color=style.GREY, lw=1, label="errors")
    axes.plot(at, test, "o", color=style.BLACK, label="synthetic test")
    axes.set(xlabel=xlabel, ylabel=ylabel)
    axes.legend()
    return figure
