"""What a report says of a structure under an earthquake: what it bears, and where it gives out."""

import numpy as np
import pandas as pd

from reassess.assessment.design_point import quantiles
from reassess.assessment.population import Population
from reassess.cases.case import Case
from reassess.markup import literal, number
from reassess.report.record import Recorder

MOST_SHOWN, MOST_NAMED = 8, 3


def acceleration_borne(case: Case, found: Population) -> str:
    """Return a sentence on the acceleration on rock that the structure bears."""
    ag = case.imposed.rising.size(case.imposed, case.variables).value or np.nan
    low, median, high = ag * quantiles(found.last_critical(), found.weights, [0.05, 0.5, 0.95])
    return (
        f"The structure bears an acceleration $a_g$ of {number(median, 2)} g at the median, and "
        f"with a probability of 90% from {number(low, 2)} to {number(high, 2)} g. The site has "
        f"{ag:.3g} g."
    )


def weakest_members(found: Population) -> pd.DataFrame:
    """Return each member and mode with its probability of giving out first, the likeliest first."""
    model, solved = found.model, ~found.lost
    first = np.argmin([found.last_critical(mode) for mode in range(len(model.modes))], axis=0)
    places = found.draw.places[0, first, np.arange(first.size)]
    chances = pd.Series(found.weights[solved]).groupby([places[solved], first[solved]]).sum()
    rows = [
        (model.structure.place(place), model.modes[mode], chance)
        for (place, mode), chance in chances.nlargest(MOST_SHOWN).items()
        if chance >= 0.005
    ]
    return pd.DataFrame(rows, columns=["member", "mode", "gives out first"])


def weakest_in_words(found: Population) -> str:
    """Return a sentence that names the members that are likeliest to give out first."""
    rows = weakest_members(found).to_numpy()[:MOST_NAMED]
    named = "; ".join(f"{literal(member)} in {literal(mode)}" for member, mode, _ in rows)
    return f"The weakest members are: {named}."


def show_weakest(sheets: Recorder, found: Population) -> None:
    """Add the section on the weakest members."""
    sheets.say("## The weakest members")
    sheets.table(
        "weakest-members",
        weakest_members(found),
        "The probability that each member is the first to give out, as the earthquake grows. "
        "Once it is strengthened, others may follow soon.",
        {"gives out first": ".0%"},
    )
