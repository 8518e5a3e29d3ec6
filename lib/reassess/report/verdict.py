"""The engine's verdict in words."""

import math

from reassess.assessment.assess import Assessment
from reassess.cases.case import Case
from reassess.markup import BETA, listing, literal, number
from reassess.report.earthquake import acceleration_borne, weakest_in_words
from reassess.report.words import in_words
from reassess.structures.modes import ONE_MODE


class Decision(str):
    """A decision is a sentence that follows from the engine's posterior, not a paper's method."""


class Life(Decision):
    """This decision on the remaining life has the `year` by which to act, or None for no year."""

    year: int | None = None


def headline(case: Case, result: Assessment | None) -> str:
    """Return the verdict in a few words."""
    if result is None or result.verdict == "none" or case.target is None:
        return "There is no verdict."
    words = result.verdict.replace("too close", "is too close to tell from")
    scope = result.statement.removeprefix(result.verdict)
    return f"The structure {words} the target of {case.target.beta:g}{scope}."


def index_in_words(beta: float, is_bound: bool) -> str:
    """Return a reliability index, or its lower bound, as text."""
    if beta == -math.inf:
        return "below any index"
    return ("at least " * is_bound + f"{beta:.2f}").replace("-", "−")


def verdict_lines(case: Case, result: Assessment | None) -> list[str]:
    """Return the verdict with its index, then a line on the governing mode and the allowed load."""
    if result is None or result.engine is None:
        return [f"**{headline(case, result)}**"]
    first, *others = findings(case, result)
    return [f"**{headline(case, result)}** {first}", " ".join(others)]


def findings(case: Case, result: Assessment) -> list[str]:
    """Return sentences on the index, the governing mode and, with a target, the allowed load."""
    assert result.engine is not None
    period, governing = result.engine.case.imposed.period, result.modes.iloc[0]
    when = (
        "given that the earthquake comes"
        if period is None
        else f"over {period:g} year{'s' * (period != 1)}"
    )
    beta, found = index_in_words(result.beta, not result.interval[0]), result.engine.whole
    bound = "at most " * (not result.interval[0])
    place = f", at {governing['place']}" * bool(governing["place"])
    return [
        f"{BETA} is {beta} {when}: a failure probability of {bound}{number(result.pf, 2)}.",
        *_second(case, result),
        *[f"{literal(governing.name.capitalize())} governs{place}."] * (governing.name != ONE_MODE),
        *([] if math.isnan(result.allowed_factor) else [_allowed(case, result)]),
        *([] if period else [acceleration_borne(case, found), weakest_in_words(found)]),
    ]


def _second(case: Case, result: Assessment) -> list[str]:
    """Return a sentence on the index without a prior that the evidence contradicts, if any."""
    if not ((second := result.set_aside) and second.engine):
        return []
    beta = index_in_words(second.beta, not second.interval[0])
    what = in_words(case, listing(it.what for it in second.engine.set_aside))
    priors = "those priors" if second.engine.set_aside[1:] else "that prior"
    return [
        f"However, {what}. A second assessment sets {priors} aside and gives a {BETA} of {beta}; "
        "the verdict needs both indices to reach the target."
    ]


def allowed_as_shown(factor: float) -> float:
    """Return a positive factor on the load, rounded down so that the figure shown is allowed."""
    digit = 10.0 ** (math.floor(math.log10(factor)) - (2 if factor >= 1 else 1))
    return math.floor(factor / digit + 1e-9) * digit


def _allowed(case: Case, result: Assessment) -> str:
    assert result.engine is not None
    factor, structure = result.allowed_factor, result.engine.structure
    modes = structure.checked
    load = "imposed load" if case.imposed.period else "earthquake"
    if not factor:
        return f"No load is small enough: the target is missed even with no {load}."
    if math.isinf(factor):
        return f"The {load} has no effect."
    factor = allowed_as_shown(factor)
    what, measure, size, unit = case.imposed.rising.size(case.imposed, case.variables)
    if size is not None:
        what += (
            f", {f'whose {measure}' if measure else 'which'} is then {number(factor * size)} {unit}"
        )
    only = f", as far as {literal(listing(modes))} goes" * (
        len(modes) < max(len(structure.modes()), 2)
    )
    times = f"{factor:.2f}" if 0.1 <= factor < 10 else f"{factor:g}"
    return f"The target allows {times} times {what.strip()}{only}."
