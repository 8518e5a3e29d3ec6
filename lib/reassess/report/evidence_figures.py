"""The figures of an assessment."""

from collections.abc import Mapping
from textwrap import fill

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from reassess.assessment.design_point import quantiles
from reassess.assessment.population import Population
from reassess.files.units import Unit
from reassess.probability.discrete import Discrete
from reassess.report import style


@style.styled
def steps(table: pd.DataFrame, target: float | None) -> Figure:
    """Return a figure of the index and its numerical interval after each piece of evidence."""
    figure, (axes,) = style.panels(height=1.1 + 0.33 * len(table))
    rows, betas = np.arange(len(table)), table["beta"].astype(float)
    axes.plot(betas, rows, "o-")
    axes.hlines(
        rows, table["beta_low"].astype(float), table["beta_high"].astype(float), color=style.BLUE
    )
    if target is not None:
        axes.axvline(
            target, color=style.RED, linewidth=1, linestyle="-.", label=f"target {target:g}"
        )
        axes.legend()
    labels = [
        name if row == 0 else f"+ {name}" for row, name in zip(rows, table.index, strict=True)
    ]
    axes.set_yticks(rows, [fill(label, 40) for label in labels])
    axes.set(xlabel="reliability index β", ylim=(len(table) - 0.5, -0.5))
    axes.margins(x=0.15)
    return figure


@style.styled
def before_and_after(found: Population, labels: Mapping[str, tuple[str, Unit]]) -> Figure:
    """Return a figure of the prior and the posterior of some variables.

    `labels` gives each variable's title and unit.
    """
    columns = min(len(labels), 3)
    rows = -(-len(labels) // columns)
    figure, panels = style.panels(columns, rows, height=0.3 + 1.9 * rows)
    for axes, (name, (title, unit)) in zip(panels, labels.items(), strict=False):
        prior, values = found.model.beliefs.prior[name], found.draw.values[name]
        if isinstance(prior, Discrete):
            at = np.arange(prior.values.size)
            after = [found.weights @ (values == x) for x in prior.values]
            axes.bar(at, after, color=style.SKY, label="posterior")
            axes.plot(at, prior.probabilities, "o", color=style.BLACK, label="prior")
            axes.set_xticks(at, [f"{x:g}" for x in prior.values / unit.size])
        else:
            ends = [
                *prior.quantile([0.003, 0.997]),
                *quantiles(values, found.weights, [0.003, 0.997]),
            ]
            edges = np.linspace(min(ends), max(ends), 33)
            after = np.histogram(values, edges, weights=found.weights)[0] / np.diff(edges)
            axes.stairs(after, edges / unit.size, fill=True, color=style.SKY, label="posterior")
            x = np.linspace(edges[0], edges[-1], 200)
            axes.plot(x / unit.size, prior.pdf(x), color=style.BLACK, label="prior")
        axes.set(xlabel=fill(title + f", {unit.label}" * bool(unit.label), 32), yticks=[])
    for axes in panels[len(labels) :]:
        axes.set_axis_off()
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return figure


@style.styled
def shares(by_label: Mapping[str, float]) -> Figure:
    """Return a bar chart of each variable's share in the failures."""
    figure, (axes,) = style.panels(height=0.8 + 0.27 * len(by_label))
    bars = axes.barh(range(len(by_label)), [100 * share for share in by_label.values()])
    axes.set_yticks(range(len(by_label)), [fill(label, 50) for label in by_label])
    axes.bar_label(bars, fmt=" %.0f%%")
    axes.invert_yaxis()
    axes.set(xlabel="share (%)")
    axes.margins(x=0.1)
    return figure
