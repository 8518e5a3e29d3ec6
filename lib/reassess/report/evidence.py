"""The part of a report that shows what each piece of evidence does."""

import math

import numpy as np
import pandas as pd

from reassess.assessment.assess import Assessment
from reassess.assessment.design_point import importance, quantiles
from reassess.assessment.engine import Engine
from reassess.assessment.population import Population
from reassess.cases.case import Case
from reassess.markup import BETA, Markup, number
from reassess.report import evidence_figures as figures
from reassess.report.sheets import Sheets
from reassess.report.verdict import index_in_words
from reassess.report.words import in_words, variable_label, variable_markup, variable_unit

MOST_SHOWN = 9


def what_it_does(sheets: Sheets, engine: Engine) -> None:
    """Add the section on the index step by step, the variables that move, and those that matter."""
    case, steps, found = sheets.case, sheets.result.steps, engine.whole
    sheets.say("## What the evidence does")
    if len(steps) == 1:
        sheets.say("No evidence counts, so the index rests on the variables alone.")
    else:
        caption = (
            "The reliability index as each piece of evidence is added. The last value does not "
            "depend on their order, but the others do."
        )
        sheets.figure(figures.steps(steps, case.target.beta if case.target else None), caption)
        notes = {"no answer, because": steps["note"]} if steps["note"].any() else {}
        table = steps_in_words(case, index_table(steps).assign(**notes))
        sheets.table("steps", table, "The reliability index after each piece of evidence.")
        moved = _moves(found)[:MOST_SHOWN]
        labels = {
            name: (variable_label(case, name), variable_unit(case, name)) for name in moved.index
        }
        caption = "The variables that the evidence moves most, before and after it."
        sheets.figure(figures.before_and_after(found, labels), caption)
        sheets.table(
            "posterior",
            _posterior(case, found, list(labels)),
            "The medians of those variables, with their 90% ranges in brackets.",
        )
    with sheets.trying("The figure of what matters most"):
        shares = importance(found)[:MOST_SHOWN]
        by_label = {
            variable_label(case, name): share for name, share in shares.items() if share >= 0.005
        }
        sheets.figure(
            figures.shares(by_label),
            "What matters most: how far each variable shifts in the samples that fail.",
        )


def steps_in_words(case: Case, steps: pd.DataFrame) -> pd.DataFrame:
    """Return a table that has a row for each piece of evidence, with those named in words."""
    names = [in_words(case, name) for name in steps.index]
    return steps.set_axis(pd.Index(names, dtype=object, name=steps.index.name))


def index_table(table: pd.DataFrame) -> pd.DataFrame:
    """Return rows of the engine's tables for a reader: beta, its interval and pf as text."""
    rows = []
    for beta, pf, low, high in table[["beta", "pf", "beta_low", "beta_high"]].to_numpy(dtype=float):
        if not np.isfinite(pf):
            rows.append(["", "", ""])
            continue
        interval = f"{low:.2f} to {high:.2f}".replace("-", "−") * math.isfinite(low + high)
        chance = Markup("at most " * math.isinf(high) + number(pf, 2))
        rows.append([index_in_words(beta, math.isinf(high)), interval, chance])
    return pd.DataFrame(rows, table.index, [BETA, "its 95% interval", "$p_f$"])


def mode_table(result: Assessment) -> pd.DataFrame:
    """Return each mode's index for a reader. A mere bound would read as a failure."""
    table = index_table(result.modes)
    is_minor = np.isinf(result.modes["beta_high"].astype(float)) & bool(result.interval[0])
    table[is_minor] = ["does not govern", "", "too small to estimate"]
    return table


def _moves(found: Population) -> pd.Series:
    """Return how far the evidence moves each variable's distribution at most, farthest first."""
    moves = {}
    for name, prior in found.model.beliefs.prior.items():
        at = prior.quantile(np.linspace(0.05, 0.95, 10))
        after = [found.weights @ (found.draw.values[name] <= x) for x in at]
        moves[name] = np.abs(after - prior.cdf(at)).max()
    ranked = pd.Series(moves).sort_values(ascending=False, kind="stable")
    return ranked[: max(int((ranked > 0.03).sum()), 1)]


def _posterior(case: Case, found: Population, names: list[str]) -> pd.DataFrame:
    rows, levels = [], [0.5, 0.05, 0.95]
    for name in names:
        unit, cells = variable_unit(case, name), []
        prior = found.model.beliefs.prior[name].quantile(levels)
        for ends in (prior, quantiles(found.draw.values[name], found.weights, levels)):
            cells.append(Markup("{} ({} to {})".format(*(number(x / unit.size) for x in ends))))
        rows.append((variable_markup(case, name), unit.label, *cells))
    return pd.DataFrame(rows, columns=["variable", "unit", "prior", "posterior"])
