"""The figures of a frame under an earthquake."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from reassess.cases.frame import FrameCase
from reassess.mechanics.frame.analysis import FrameAnalysis
from reassess.mechanics.frame.n2 import GRAVITY, Spectrum, acceleration
from reassess.reliability.confidence import FACTORS
from reassess.report import style
from reassess.report.drawing import drawn
from reassess.studies.frame.levels import CODE_FACTORS, Knowledge, OwnModel, factored


def drawing(case: FrameCase, analysis: FrameAnalysis) -> Figure:
    """Return the frame, with the hinges of its governing push and the member that gives out."""
    return drawn(case.structure.sketch_of(analysis))


@style.styled
def pushover(case: FrameCase, analysis: FrameAnalysis) -> Figure:
    """Return a figure of every pushover with its demand.

    A second panel has the N2 construction of the governing one.
    """
    figure, (curves, n2) = style.panels(2, height=3.2)
    for (name, curve), line in zip(analysis.curves.items(), ["-", "--"] * 2, strict=True):
        (drawn,) = curves.plot(curve["deflection"], curve["load"] / 1e3, line, label=name)
        curves.axvline(analysis.pushes["demand"][name], color=drawn.get_color(), ls=":", lw=1)
    curves.set(xlabel="roof displacement (mm)", ylabel="base shear (kN)")
    curves.legend(loc="lower right", frameon=True)
    site = case.structure.properties(case.structure.means).site
    spectrum = Spectrum(*(float(site[name]) for name in Spectrum._fields))
    periods, push = np.linspace(0.01, 4, 400), analysis.pushes.loc[analysis.push]
    response = np.array([acceleration(spectrum, period) for period in periods])
    n2.plot(response * (periods / (2 * np.pi)) ** 2, response / GRAVITY, label="elastic spectrum")
    plateau = push.yielding * (2 * np.pi / push.period) ** 2 / GRAVITY
    curve = analysis.curve / push.gamma
    n2.plot(curve["deflection"], curve["load"] * plateau / push.strength, label="oscillator")
    reach = max(push.capacity, push.demand) / push.gamma
    n2.plot([0, push.yielding, reach], [0, plateau, plateau], "--", label="idealised")
    n2.axvline(push.demand / push.gamma, color=style.BLACK, ls=":", lw=1, label="demand")
    n2.set(xlabel="displacement (mm)", ylabel="acceleration (g)")
    n2.legend(loc="upper right", frameon=True)
    return figure


@style.styled
def levels(case: FrameCase, by_level: Mapping[str, Knowledge]) -> Figure:
    """Return a figure of each level's ln Y with its lognormal fit.

    Lines mark the Y of the code's three factors.
    """
    figure, panels = style.panels(1, len(by_level), 0.9 + 1.4 * len(by_level), sharex=True)
    marks = np.log(factored(case, CODE_FACTORS, model=_model_of(by_level)))
    for axes, (title, level) in zip(panels, by_level.items(), strict=True):
        logs = np.log(level.ratios[np.isfinite(level.ratios)])
        axes.hist(logs, 80, density=True, color=style.SKY)
        x = np.linspace(logs.min(), logs.max(), 300)
        axes.plot(x, level.lognormal.pdf(np.exp(x)) * np.exp(x), label="lognormal fit")
        axes.axvline(0, color=style.BLACK, label="failure")
        axes.axvline(np.log(level.factor().quantile), color=style.RED, label="the quantile")
        for factor, mark, colour in zip(CODE_FACTORS, marks, style.COLOURS[2:], strict=False):
            axes.axvline(mark, color=colour, ls="--", lw=1.2, label=f"factor {factor:g}")
        axes.set(title=title, yticks=[], ylabel="density")
    panels[-1].set_xlabel("ln Y")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center")
    return figure


@style.styled
def factor_curve(case: FrameCase, by_level: Mapping[str, Knowledge]) -> Figure:
    """Return a figure of Y against the confidence factor, with each level's quantile."""
    figure, (axes,) = style.panels(height=2.9)
    ratios = factored(case, FACTORS, model=_model_of(by_level))
    axes.plot(FACTORS, ratios, color=style.BLACK, label="the frame as drawn")
    for (title, level), colour in zip(by_level.items(), style.COLOURS * 2, strict=False):
        axes.axhline(level.factor().quantile, color=colour, ls="--", lw=1.2, label=title)
    axes.set(xlabel="confidence factor", ylabel="Y")
    axes.legend()
    return figure


@style.styled
def spread(factors: pd.DataFrame) -> Figure:
    """Return a figure of the confidence factors that other test results would give.

    `factors` has a column for each level.
    """
    figure, (axes,) = style.panels(height=2.4)
    for title, column in factors.items():
        axes.plot(column, [title] * len(column), "o", alpha=0.6)
    for factor in CODE_FACTORS:
        axes.axvline(factor, color=style.GREY, ls="--", lw=1)
    axes.set(xlabel="confidence factor")
    axes.margins(y=0.3)
    return figure


def _model_of(by_level: Mapping[str, Knowledge]) -> OwnModel:
    return next(iter(by_level.values())).model
