"""The engine's verdict in words."""

import math

from reassess.assessment.assess import Assessment
from reassess.book.markup import literal, number
from reassess.book.tables.common import BETA
from reassess.cases.case import Case
from reassess.cases.own.case import ONE_MODE
from reassess.cases.structures.loaded import LoadedCase
from reassess.cases.structures.rc_frame import FrameCase
from reassess.cases.structures.slab import SlabCase


class Decision(str):
    """A sentence that follows from the engine's posterior, and not from a paper's method."""


def headline(case: Case, result: Assessment | None) -> str:
    """The verdict in a few words."""
    if result is None or result.verdict == "none" or case.target is None:
        return "There is no verdict."
    words = result.verdict.replace("too close", "is too close to tell from")
    scope = result.statement.removeprefix(result.verdict)
    return f"The structure {words} the target of {case.target.beta:g}{scope}."


def index_in_words(beta: float, is_bound: bool) -> str:
    """An index, or its lower bound."""
    if beta == -math.inf:
        return "below any index"
    return ("at least " * is_bound + f"{beta:.2f}").replace("-", "−")


def verdict_lines(case: Case, result: Assessment | None) -> list[str]:
    """The verdict with its index, then the governing mode and the allowed load."""
    if result is None or result.engine is None:
        return [f"**{headline(case, result)}**"]
    first, *others = findings(case, result)
    return [f"**{headline(case, result)}** {first}", " ".join(others)]


def findings(case: Case, result: Assessment) -> list[str]:
    """The index, the governing mode and, with a target, the allowed load."""
    assert result.engine is not None
    period, governing = result.engine.structure.imposed.period, result.modes.iloc[0]
    when = (
        "given that the earthquake comes"
        if period is None
        else f"over {period:g} year{'s' * (period != 1)}"
    )
    beta = index_in_words(result.beta, not result.interval[0])
    bound = "at most " * (not result.interval[0])
    place = f", at {governing['place']}" * bool(governing["place"])
    return [
        f"{BETA} is {beta} {when}: a failure probability of {bound}{number(result.pf, 2)}.",
        *[f"{literal(governing.name.capitalize())} governs{place}."] * (governing.name != ONE_MODE),
        *([] if math.isnan(result.allowed_factor) else [_allowed(case, result)]),
    ]


def _allowed(case: Case, result: Assessment) -> str:
    assert result.engine is not None
    factor, structure = result.allowed_factor, result.engine.structure
    if not factor:
        return "No load is small enough: the target is missed even with no imposed load."
    if math.isinf(factor):
        return "The imposed load has no effect."
    # Rounded down, so that the figure shown is allowed.
    digit = 10.0 ** (math.floor(math.log10(factor)) - (2 if factor >= 1 else 1))
    factor = math.floor(factor / digit + 1e-9) * digit
    entry, _, unit = structure.imposed
    what, size, label = "the imposed load", entry, f" {unit.label}"
    if isinstance(case, FrameCase):
        what, size, label = "the earthquake's $a_g$", case.structure.site.ag, " g"
    if isinstance(size, str):
        what, size = (
            f"{what}, whose {'mean' if isinstance(case, FrameCase) else 'mean maximum'} is then",
            case.variables[size].marginal.mean,
        )
    else:
        what += ", which is then"
    if isinstance(case, SlabCase):
        what = "the imposed load, whose characteristic moment is then"
        size, label = case.loads.moments()[1] / 1e6, " kN m"
    traffic = case.loads.traffic if isinstance(case, LoadedCase) and case.loads else None
    only = f", as far as {literal(' and '.join(structure.modes))} goes" * (
        len(structure.modes) == 1
    )
    if traffic:
        return f"The target allows {factor:g} times the traffic of the case{only}."
    given = case.variables.get(str(entry))
    if given and given.named and given.named.nominal and not isinstance(case, SlabCase):
        what, size = "the imposed load, whose characteristic value is then", given.named.nominal
    return (
        f"The target allows {factor:g} times {what} "
        f"{number(factor * size / unit.size)}{label}{only}."
    )
