"""What to do next: one piece of advice, and what drives the result behind it."""

from collections.abc import Iterator, Sequence

import pandas as pd

from reassess.assessment.design_point import importance
from reassess.assessment.engine import Engine
from reassess.markup import listing, literal
from reassess.report.sheets import Sheets
from reassess.report.verdict import Life
from reassess.report.words import variable_markup
from reassess.structures.modes import ONE_MODE, factor_name
from reassess.structures.spans import OWN_PART

DRIVING = 1 / 3  # a share of the scatter from which something drives the result


def what_to_do(sheets: Sheets, decisions: Sequence[str]) -> Iterator[str]:
    """Yield the advice from the verdict and the remaining life together, and then its grounds."""
    result, life = sheets.result, next((it for it in decisions if isinstance(it, Life)), None)
    yield _advice(sheets, life)
    result = result.deciding
    if (engine := result.engine) and result.interval[0] and result.pf < 1:
        shares = importance(engine.whole)
        yield from _drivers(engine, shares)
        if sheets.result.verdict in ("misses", "too close"):
            yield from _evidence(engine, shares)
    yield from (it for it in decisions if it is not life)


def _advice(sheets: Sheets, life: Life | None) -> str:
    result = sheets.result
    if result.verdict == "none" or result.engine is None:
        return f"Give the case what the first caution asks for, and assess it again. {life or ''}"
    if result.verdict == "meets":
        if life and life.year:
            return f"{life} That holds although the target for the whole period is met."
        return (
            "Nothing is needed in the modes checked, while the loads and the structure stay as "
            f"given. {life or ''}"
        )
    mode, is_quake = result.deciding.modes.index[0], result.engine.case.imposed.period is None
    restrict = "Restrict the load to what the target allows, or strengthen"
    action = restrict if 0 < result.allowed_factor < 1 and not is_quake else "Strengthen"
    advice = "Treat the target as not shown to be met. " * (result.verdict == "too close")
    advice += f"{action} the structure{f' in {literal(mode)}' * (mode != ONE_MODE)}."
    if life and life.year is None:
        return (
            f"{advice} {life} So no single year misses its target, but the risk adds up to too "
            "much over the whole period."
        )
    return advice + f" The annual target sets the latest date for that. {life}" * bool(life)


def _drivers(engine: Engine, shares: pd.Series) -> Iterator[str]:
    """Yield a sentence where a load, or the default model uncertainties, drive the result."""
    case = engine.case
    for action in case.loads.actions if case.loads else ():
        own = [it for it in shares.index if action.is_sized_by(it) or it == action.lasting]
        if (share := shares[own].sum()) >= DRIVING:
            origin = "as the case gives it, so check it first"
            if action.is_named:
                origin = "a default model, and rests on no survey of this structure's own loads"
            what = variable_markup(case, next(filter(action.is_sized_by, own), own[0]))
            yield f"The {what} drives the result, with {share:.0%} of the scatter. It is {origin}."
    defaults = [*map(factor_name, engine.defaults), *engine.structure.own_variables]
    defaults += [name for name in shares.index if name.startswith(OWN_PART)]
    if (share := shares[defaults].sum()) >= DRIVING:
        yield (
            f"The default model uncertainties drive the result, with {share:.0%} of the "
            f"scatter. The largest part comes from the {literal(shares[defaults].idxmax())}."
        )


def _evidence(engine: Engine, shares: pd.Series) -> Iterator[str]:
    case = engine.case
    actions = case.loads.actions if case.loads else []
    # No evidence can foresee a load.
    foreseen = [n for n in shares.index if not any(it.is_sized_by(n) for it in actions)]
    if leading := dict(shares[foreseen][:2]):
        named = listing(f"{variable_markup(case, n)} with {it:.0%}" for n, it in leading.items())
        is_error = case.imposed.period and leading.keys() & engine.whole.model.factors.values()
        yield (
            "Or gather more evidence. Of the variables that evidence can narrow, these cause the "
            f"largest shares of the scatter: {named}."
            + " A material test cannot reduce a model uncertainty, but a proof load can."
            * bool(is_error)
        )
