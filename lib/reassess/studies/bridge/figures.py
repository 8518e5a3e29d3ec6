"""The figures of a girder deck, its surrogate and its design values."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from reassess.cases.deck import BridgeCase
from reassess.files.units import Unit
from reassess.markup import drawn_symbol
from reassess.mechanics.beam.statics import Load
from reassess.mechanics.deck.analysis import DeckAnalysis
from reassess.mechanics.deck.model import on_wheels
from reassess.probability.families import Lognormal
from reassess.probability.moments import Moments, gram_charlier_pdf
from reassess.report import style
from reassess.report.drawing import drawn
from reassess.structures.girder_deck import GirderDeck
from reassess.studies.bridge.design_values import TITLES, Runs
from reassess.surrogates.chaos import PolynomialChaos
from reassess.updating.parameters import ParameterPosterior
from reassess.updating.summary import summarise


def drawing(deck: GirderDeck, axles: list[float]) -> Figure:
    """Return a drawing of the deck's cross-section by phase, and of a girder's elevation.

    The elevation shows the tendons and the truck.
    """
    wheels = deck.truck.wheels if deck.truck else []
    return drawn(deck.sketch_under(on_wheels([Load(1, x, x) for x in axles], wheels)))


@style.styled
def response(analysis: DeckAnalysis) -> Figure:
    """Return a figure of the load-deflection curve, with its limit states.

    A second panel has each girder's moment at those states.
    """
    figure, (curve, shares) = style.panels(2, height=3.0)
    curve.plot(analysis.curve["deflection"], analysis.curve["load"] / 1e3, color=style.BLACK)
    for event, colour in zip(analysis.events.itertuples(), style.COLOURS, strict=False):
        curve.plot(event.deflection, event.load / 1e3, "o", color=colour, label=event.event)
        row = analysis.moments.iloc[(analysis.curve["load"] - event.load).abs().argmin()]
        shares.plot(row.index, row / 1e6, ".-", color=colour)
    curve.set(xlabel="largest deflection (mm)", ylabel="the truck's weight (kN)")
    shares.set(xlabel="girder", ylabel="moment from the truck (kN m)")
    shares.locator_params(axis="x", integer=True)
    curve.legend()
    return figure


@style.styled
def fit(pce: PolynomialChaos, runs: Runs) -> Figure:
    """Return a figure of the expansion against its runs, and each variable's total Sobol index."""
    figure, panels = style.panels(1 if pce.inputs.correlation else 2, height=2.8)
    size, unit = runs.unit.size, runs.unit.label or "-"
    panels[0].plot(runs.results / size, pce(**runs.design) / size, "o")
    panels[0].axline((pce.mean / size,) * 2, slope=1, color=style.GREY, linewidth=1)
    panels[0].set(xlabel=f"the runs ({unit})", ylabel=f"the expansion ({unit})")
    for axes in panels[1:]:
        axes.barh(pce.sobol.index.map(drawn_symbol)[::-1], 100 * pce.sobol["total"][::-1])
        axes.set(xlabel="share of the variance (%)")
    return figure


@style.styled
def updating(case: BridgeCase, updated: Mapping[str, ParameterPosterior]) -> Figure:
    """Return a figure of the priors, posteriors and draws of each variable's two parameters.

    It has a row for each variable.
    """
    figure, panels = style.panels(3, len(updated), height=0.6 + 1.5 * len(updated))
    for row, (name, found) in enumerate(updated.items()):
        unit, (*densities, cloud) = case.variables[name].unit, panels[3 * row : 3 * row + 3]
        draws = found.posterior.thinned(case.settings.posterior_samples) / unit.size
        tests = summarise(case.results[name])
        for axes, key in zip(densities, ("mean", "sd"), strict=True):
            low, high = found.posterior.inputs[key].quantile([1e-9, 1 - 1e-9]) / unit.size
            axes.fill_between([low, high], 1 / (high - low), color=style.CONCRETE, label="prior")
            axes.hist(draws[key], 30, density=True, color=style.SKY, label="posterior")
            marks = (
                getattr(case.inputs[name], key),
                getattr(tests, key),
                getattr(found.plug_in, key),
            )
            for label, mark, colour in zip(
                ("before", "tests", "estimate"), marks, style.COLOURS, strict=False
            ):
                axes.axvline(mark / unit.size, color=colour, linewidth=1.2, label=label)
            axes.set(xlabel=f"{key} of {drawn_symbol(name)} ({unit.label or '-'})", yticks=[])
        cloud.plot(draws["mean"], draws["sd"], ".", markersize=1, alpha=0.3)
        cloud.set(xlabel=f"mean ({unit.label or '-'})", ylabel=f"sd ({unit.label or '-'})")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


@style.styled
def densities(
    prior: Moments, updated: Moments | None, values: Mapping[str, float | None], unit: Unit
) -> Figure:
    """Return a figure of the three densities of the resistance, each with its design value."""
    figure, (axes,) = style.panels(height=3.0)
    x = prior.mean + prior.sd * np.linspace(-5, 4, 400)
    curves = {
        "lognormal": Lognormal(mean=prior.mean, sd=prior.sd).pdf(x[x > 0]),
        "gram_charlier": gram_charlier_pdf(prior, x[x > 0]),
    } | ({"bayes_gram_charlier": gram_charlier_pdf(updated, x[x > 0])} if updated else {})
    for key, density in curves.items():
        (line,) = axes.plot(x[x > 0] / unit.size, density, label=TITLES[key])
        axes.axvline((values[key] or np.nan) / unit.size, color=line.get_color(), ls="--", lw=1.2)
    axes.set(xlabel=f"resistance ({unit.label or '-'})", ylabel="density", yticks=[])
    axes.legend()
    return figure


@style.styled
def errors(table: pd.DataFrame) -> Figure:
    """Return a figure of every design's error, by limit state, format and number of runs."""
    table = table.dropna()
    states, formats = table["state"].unique(), list(table["format"].unique())
    sizes = sorted(set(table["runs"]) - {0})
    figure, panels = style.panels(len(states), height=3.8, sharey=True)
    for axes, state in zip(panels, states, strict=True):
        for runs, own in table[table["state"] == state].groupby("runs"):
            offset = 0.6 * ((sizes.index(runs) + 0.5) / len(sizes) - 0.5) if runs else 0
            level = own["format"].map(formats.index) + offset
            label = f"{runs} runs" if runs else "ECoV methods"
            axes.plot(100 * own["error"], level, "o", markersize=3, alpha=0.7, label=label)
        axes.axvline(0, color=style.BLACK, linewidth=1)
        axes.set(title=state, xlabel="error (%)")
    panels[0].set_yticks(range(len(formats)), [TITLES[key] for key in formats])
    panels[0].invert_yaxis()
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure
