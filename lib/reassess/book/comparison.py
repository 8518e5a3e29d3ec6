"""The five studies side by side, from their computed values."""

import pandas as pd

from reassess.book.layout import TITLES
from reassess.book.scoreboard import study_values
from reassess.markup import Markup


def _value(study: str, key: str) -> float:
    return study_values(study).values[key]


def costs(rows: list[tuple[str, str, str, str]]) -> pd.DataFrame:
    """Return a table of the model runs that each method costs.

    Each of the `rows` is a question, its method, its study and the id of that method's model runs.
    """
    table = [
        (question, method, TITLES[study], float(f"{_value(study, key):.1g}"))
        for question, method, study, key in rows
    ]
    return pd.DataFrame(table, columns=["question", "method", "study", "runs"])


def gains(rows: list[tuple[str, str, str, str, str]]) -> pd.DataFrame:
    """Return a table of a measure before and after each study's tests.

    Each of the `rows` is a study, its tests, a measure, and that measure's ids before and after. A
    row with no study belongs to the study above it.
    """
    table, study = [], ""
    for named, tests, measure, *ids in rows:
        study = named or study
        values = (_value(study, key) for key in ids)
        table.append((TITLES.get(named, ""), tests, Markup(measure), *values))
    return pd.DataFrame(table, columns=["study", "tests", "measure", "before", "after"])
