"""The parts of a report with which a checker follows the verdict."""

import re

import pandas as pd

from reassess.assessment.assess import Assessment
from reassess.assessment.design_point import design_point, mean_point
from reassess.assessment.factors.design_values import ON_LOADS, ON_RESISTANCE
from reassess.assessment.population import Population
from reassess.errors import InputError
from reassess.markup import Markup, literal, number
from reassess.report.envelopes import envelopes
from reassess.report.hand_check import hand_check
from reassess.report.record import Recorder
from reassess.report.second_opinion import BY_CODE, comparison
from reassess.report.sheets import Sheets
from reassess.report.words import in_words, variable_markup, variable_unit
from reassess.structures.optional import Enveloped

USED = "$E_d / R_d$"
LEAST_ALPHA = 0.02


def beside_beta(result: Assessment) -> dict[str, pd.Series]:
    """Return the column of utilisations: by the code or, with no such check, by our own factors."""
    if result.code_check is not None:
        return {BY_CODE: result.code_check["utilisation"].map(_two_places)}
    found = result.partial_factors
    own = f"{USED} by its own factors"
    return {own: found.utilisation.map(_two_places, na_action="ignore")} if found else {}


def beside_verdict(result: Assessment) -> list[str]:
    """Return the sentences on the check of `beside_beta`, and on why it and beta may disagree."""
    if result.code_check is not None:
        return [comparison(result)]
    if not (result.engine and result.partial_factors):
        return []
    return [in_words(result.engine.case, note) for note in result.partial_factors.notes]


def partial_factors(sheets: Sheets) -> None:
    """Add the section on partial factors: the method, and each mode's table."""
    if not (found := sheets.result.partial_factors) or not found.checked:
        return
    sheets.say(
        "## Partial factors",
        "These factors show how the safety that the target asks for is shared among the variables. "
        "They are derived for this structure, and are not those of a code.",
        r"Each design value is the posterior's fractile at $\alpha \beta$, for the target's "
        rf"$\beta$ (EN 1990, Annex C). The resistance shares an $\alpha$ of {ON_RESISTANCE} among "
        f"its variables, and the loads one of {ON_LOADS}, by their sensitivities here. A factor "
        "divides the characteristic value of a resistance, and multiplies that of a load. The "
        "factors hold only as a set, and only for this structure and this model.",
    )
    for mode in found.checked:
        factor_table(sheets, mode)


def factor_table(sheets: Recorder, mode: str) -> None:
    """Show a table of one mode's design values and partial factors."""
    case, result, rows = sheets.case, sheets.assessment, []
    assert result and result.partial_factors
    found = result.partial_factors
    own = found.values.loc[mode].sort_values("alpha", ascending=False)
    for name, row in own[own["alpha"].abs() >= LEAST_ALPHA].iterrows():
        unit = variable_unit(case, name)
        values = (Markup(number(row[key] / unit.size)) for key in ("characteristic", "design"))
        rows.append((variable_markup(case, name), unit.label, row["alpha"], *values, row["factor"]))
    columns = ["variable", "unit", r"$\alpha$", "characteristic", "design", "factor"]
    sheets.record(f"utilisation.{mode}", used := found.utilisation[mode])
    caption = f"The design values in {literal(mode)}. The other variables stay near their medians."
    caption += f" {USED} is {used:.2f}." * (result.code_check is None)
    name = re.sub(r"[^a-z0-9]+", "-", mode.lower())
    sheets.table(f"factors-{name}", pd.DataFrame(rows, columns=columns), caption, ".2f")


def worst_loads(sheets: Sheets, found: Population) -> None:
    """Show where a load that can move is worst, if the structure gives its envelopes."""
    structure = found.model.structure
    if isinstance(structure, Enveloped) and structure.moves(found.model.imposed):
        sheets.say("## Where the load is worst")
        with sheets.trying("The figure of the envelopes"):
            envelope_figure(sheets, found)


def envelope_figure(sheets: Recorder, found: Population) -> None:
    """Show the envelopes at each mode's design values or, without those, at the means."""
    if not isinstance(structure := found.model.structure, Enveloped):
        raise InputError("this kind of structure gives no envelopes")
    factors = sheets.assessment.partial_factors if sheets.assessment else None
    points = {mode: (found.model, mean_point(found)) for mode in found.model.modes}
    where = "the means"
    if factors and len(factors.checked) == len(points):
        points = {m: (it.check.found.model, it.design.point) for m, it in factors.checked.items()}
        where = "its design values"
    by_mode = {mode: structure.envelope(at, it.imposed, mode) for mode, (it, at) in points.items()}
    sheets.figure(
        envelopes({mode: it for mode, it in by_mode.items() if it}),
        f"Each mode at {where}: the worst arrangement of the loads, and the elastic envelope of "
        "their effects beside the resistance. Both include their model uncertainty. An envelope "
        "may pass the resistance without a failure, since the verdict lets moments redistribute "
        "and checks shear only away from the supports.",
    )


def by_hand(sheets: Sheets, found: Population) -> None:
    """Add a hand check of the governing mode at the means and at the design point."""
    mode = sheets.result.modes.index[0]
    found = found.likeliest_combination(index := found.model.modes.index(mode))
    sheets.say("## A hand check")
    points = {"at the means": mean_point(found)}
    with sheets.trying("The design point"):
        points["at the design point"] = design_point(found, index)
    with sheets.trying("The hand check"):
        table = hand_check(found.model, mode, points)
        sheets.say(
            "The means are those after the evidence. The design point is the typical combination "
            "of values at which the structure just fails. The short formulas leave out some of the "
            "full model, such as hardening, so the two need not agree exactly. On a continuous "
            "beam or a deck, the load effects are the model's, after redistribution. The section "
            "checked is the one that fails in the last column. It may differ from the place in the "
            "summary, which is the likeliest over all samples."
        )
        sheets.table("hand-check", table, f"{literal(mode.capitalize())}, where it governs.")


def _two_places(utilisation: float) -> str:
    return f"{utilisation:.2f}".replace("inf", "∞")
