"""The code's check in a report, and why it and the verdict may disagree."""

import math
from collections.abc import Iterator

import pandas as pd

from reassess.assessment.assess import Assessment
from reassess.assessment.design_point import importance
from reassess.assessment.engine import Engine
from reassess.assessment.factors.characteristic import characteristic_values
from reassess.cases.target import Target
from reassess.markup import BETA, Markup, literal, number
from reassess.reliability.targets import convert_index
from reassess.report.record import Recorder
from reassess.report.words import variable_markup, variable_unit

BY_CODE = "$E_d / R_d$ by the code"
#: The index over 50 years at which the Eurocodes' factors aim, and what counts as another one.
AIM, OTHER = 3.8, 0.1


def comparison(result: Assessment) -> str:
    """Return sentences on the code's check and, where it and the verdict disagree, on why."""
    if result.code_check is None or result.code_check.empty or result.engine is None:
        return ""
    mode = result.code_check["utilisation"].idxmax()
    used = round(result.code_check.loc[mode, "utilisation"], 2)
    found = f"$E_d / R_d$ of {used:.2f}" if math.isfinite(used) else "no resistance"
    said = (
        f"The code's check {'passes' if used <= 1 else 'fails'}, with {found} in {literal(mode)}."
    )
    if result.verdict != ("misses" if used <= 1 else "meets"):
        return said
    reasons = list(_stricter(result) if used <= 1 else _milder(result, mode))
    return " ".join([said, "The verdict differs for these reasons.", *reasons])


def code_table(sheets: Recorder) -> None:
    """Show the code's check of each mode, if the structure has one."""
    if not sheets.assessment or (found := sheets.assessment.code_check) is None:
        return
    for mode, used in found["utilisation"].items():
        if math.isfinite(used):
            sheets.record(f"assessment.code_check.{mode}", used)
    columns = {"effect": "$E_d$", "resistance": "$R_d$", "utilisation": "$E_d / R_d$"}
    shown = found[["effect", "resistance", "unit", "utilisation", "place", "rule"]]
    sheets.table(
        "code-check",
        shown.rename(columns=columns),
        "The code's check of each mode, at its worst section.",
        {columns["utilisation"]: ".2f"},
    )


def code_section(sheets: Recorder, engine: Engine) -> None:
    """Add the section with the code's check, its factors and its characteristic values."""
    case, rows = engine.case, []
    factors = "; ".join(f"{key} {it}" for key, it in case.code_check if it is not None)
    sheets.say(
        "## The code's check",
        "This second opinion takes characteristic loads and strengths, elastic effects, and the "
        "Eurocodes' own formulas. Any stirrups count only up to the code's largest spacing, and "
        f"other rules of detailing are not checked. Its factors are: {literal(factors)}.",
        "Steel that corrodes has the mean loss of the period's last year, with no pits."
        * bool(engine.structure.corrosion_knots),
    )
    code_table(sheets)
    for name, (value, basis) in characteristic_values(engine).items():
        if name in case.variables and basis != "a factor":
            unit = variable_unit(case, name)
            shown = Markup(f"{number(value / unit.size)} {literal(unit.label)}")
            rows.append((variable_markup(case, name), shown, basis))
    sheets.table(
        "characteristic",
        pd.DataFrame(rows, columns=["variable", "value", "basis"]),
        "The characteristic values. A value that the case fixes is taken as it stands.",
    )


def _over_aim(engine: Engine) -> float:
    """Return how far the case's target lies above the code's aim, over 50 years."""
    target = engine.case.target
    assert isinstance(target, Target)
    return convert_index(target.beta, target.period, to=50) - AIM


def _stricter(result: Assessment) -> Iterator[str]:
    """Yield the reasons for a miss where the code's check passes."""
    engine = result.engine
    assert engine and engine.case.target and engine.case.loads and result.code_check is not None
    case, actions = engine.case, engine.case.loads.actions
    if _over_aim(engine) > OTHER:
        yield f"The target asks for more than the {AIM} over 50 years at which the code aims."
    if any(it.category == "snow" for it in actions):
        yield "Under snow, the Eurocodes' own calibration gives a mean index of only 3.15."
    if (floor := engine.case.loads.floor) and (floor.is_by_jcss or not floor.is_named):
        yield "The floor's load is not the model on which the code's factors were calibrated."
    if engine.structure.corrosion_knots or engine.structure.has_section_loss:
        yield "The code's check takes the mean loss of steel, while the verdict counts its scatter."
    if optimism := result.code_check["optimism"].get(result.modes.index[0]):
        yield optimism
    if result.modes["beta"].min() >= engine.case.target.beta:
        yield f"Each mode alone reaches the target, but {BETA} counts a failure in any of them."
    if result.interval[0] and result.pf < 1:
        name, share = next(iter(importance(engine.whole).items()))
        yield (
            "The code uses the same factors for all members, so some come out less safe than it "
            f"aims for. Here the {variable_markup(case, name)} causes {share:.0%} of the scatter."
        )


def _milder(result: Assessment, mode: str) -> Iterator[str]:
    """Yield the reasons for `meets` where the code's check fails in a mode."""
    engine = result.engine
    assert engine and result.code_check is not None
    reasons = [
        f"The target asks for less than the {AIM} over 50 years at which the code aims."
        * (_over_aim(engine) < -OTHER),
        "The verdict counts what the structure was seen to bear, and the code's check cannot."
        * any(it.is_event for it in engine.gathered.pieces),
        result.code_check.loc[mode, "reserve"],
    ]
    yield from filter(None, reasons)
    yield (
        "The code uses the same factors for all members, so some come out safer than it aims for."
    )
