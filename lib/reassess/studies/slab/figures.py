"""The figures of the corroding slab."""

from collections.abc import Callable, Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reassess.cases.slab import SlabCase
from reassess.markup import drawn_symbol
from reassess.reliability.history import IndexHistory
from reassess.reliability.redundancy import RedundancyDistribution
from reassess.report import style
from reassess.report.drawing import drawn
from reassess.studies.slab.route import bar_diameter
from reassess.types import Model

YEARS = "years since depassivation"
INDEX = "reliability index β"


def drawing(case: SlabCase) -> Figure:
    """Return the strip's cross-section at the mean values."""
    return drawn(case.structure.outline(case.values_with({}), case.loading))


@style.styled
def corrosion(case: SlabCase, margin: Callable[[float], Model] | None = None) -> Figure:
    """Return a figure of the bars' diameter and of the moment capacity over the years.

    Each has its median and its 90% range. Given a `margin`, the figure shows that alone.
    """
    years = np.linspace(0, case.settings.years[-1], 60)
    samples = case.inputs.sample(case.settings.parameter_samples, seed=case.settings.seed)
    if margin:
        curves = {"margin (kN m)": [margin(year)(**samples) / 1e6 for year in years]}
    else:
        curves = {
            "bar diameter (mm)": [bar_diameter(case, year, **samples) for year in years],
            "moment capacity (kN m)": [case.resistance(year, **samples) / 1e6 for year in years],
        }
    figure, both = style.panels(len(curves), height=2.8)
    for axes, (label, values) in zip(both, curves.items(), strict=True):
        table = [np.broadcast_to(value, len(samples)) for value in values]
        low, median, high = np.nanquantile(table, [0.05, 0.5, 0.95], axis=1)
        axes.plot(years, median, label="median")
        axes.fill_between(years, low, high, alpha=0.2, linewidth=0, label="5% to 95%")
        axes.set(xlabel=YEARS, ylabel=label, ylim=(min(low.min(), 0), None))
    both[0].legend()
    return figure


@style.styled
def index(history: IndexHistory, target: float | None = None) -> Figure:
    """Return a figure of beta with its band of one standard deviation, and the predictive index."""
    figure, (axes,) = style.panels()
    _band(axes, history, "β ± one deviation", style.BLUE)
    axes.plot(history.table["predictive"], "--", color=style.RED, label="predictive index")
    style.target_line(axes, target)
    axes.set(xlabel=YEARS, ylabel=INDEX)
    axes.legend()
    return figure


@style.styled
def alphas(history: IndexHistory) -> Figure:
    """Return a figure of each variable's sensitivity factor over the years."""
    figure, (axes,) = style.panels()
    for name in history.alpha.iloc[-1].sort_values(ascending=False).index:
        axes.plot(history.alpha[name], label=drawn_symbol(name))
    axes.set(xlabel=YEARS, ylabel="sensitivity factor α")
    figure.legend(loc="outside right center")
    return figure


@style.styled
def updates(
    prior: IndexHistory,
    updated: Mapping[str, IndexHistory],
    target: float | None = None,
    height: float = 2.9,
) -> Figure:
    """Return a figure of beta and its band before and after each update."""
    columns = max(len(updated), 1)
    figure, row = style.panels(columns, height=height, sharey=True)
    for axes in row:
        _band(axes, prior, "before the tests", style.BLUE)
        style.target_line(axes, target)
        axes.set(xlabel=YEARS)
    for axes, (name, history) in zip(row, updated.items(), strict=False):
        _band(axes, history, "after the tests", style.RED, "--")
        axes.set(title=f"tests of {drawn_symbol(name)}")
    row[0].set(ylabel=INDEX)
    row[0].legend(loc="lower left")
    return figure


@style.styled
def redundancy(factors: Mapping[str, RedundancyDistribution]) -> Figure:
    """Return a figure of the densities of the redundancy factor."""
    figure, (axes,) = style.panels()
    ends = np.array([factor.quantile([0.002, 0.9]) for factor in factors.values()])
    edges = np.linspace(max(ends.min(), 0), 1.3 * ends.max(), 120)
    for order, (name, factor) in enumerate(factors.items()):
        line = ["-", "--", "-."][order % 3]
        axes.plot((edges[1:] + edges[:-1]) / 2, factor.density(edges), linestyle=line, label=name)
    axes.set(xlabel="redundancy factor", ylabel="probability density")
    axes.legend()
    return figure


def _band(axes: Axes, history: IndexHistory, label: str, colour: str, line: str = "-") -> None:
    beta, sd = history.table["beta"], history.table["sd"]
    axes.plot(beta, line, color=colour, label=label)
    axes.fill_between(beta.index, beta - sd, beta + sd, color=colour, alpha=0.15, linewidth=0)
