"""Each published number beside the computed one, and whether the two agree."""

import math
import os
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path

import pandas as pd

from reassess.book.layout import RESULTS_VARIABLE, STUDIES, case_folder
from reassess.report.values import RECORDED_FILE, VALUES_FILE, Values

PUBLISHED_FILE = "published.csv"
#: The columns of `scoreboard.csv`.
COLUMNS = ["study", "id", "source", "unit", "published", "computed", "status", "note"]
STATUSES = {
    "reproduced": "follows from the printed inputs, within 1% or the paper's rounding",
    "within model tolerance": "our model agrees with the paper's, within the row's tolerance",
    "erratum": "the printed value does not follow from the paper's own method",
    "under assumptions": "agrees within the row's tolerance, with inputs that we had to assume",
    "fitted": "agrees only because an input was fitted to this result",
    "differing": "does not agree, and the note gives the reason as far as we know it",
    "not comparable": "our copy of the paper lacks a reliable value for it, or the inputs to it",
    "not reproducible": "needs data that our copy of the paper lacks, and nothing is computed",
}
AGREEING = ("reproduced", "within model tolerance", "under assumptions")
#: What stands behind a row. An echo shows nothing that another row or an input does not.
BASES = {
    "model": "results of a structural model",
    "arithmetic": "arithmetic on printed inputs",
    "echo": "repeated inputs, a CoV times a mean, or another row's index restated as a probability",
}
#: For each kind of row in published.csv: its status on agreement, and the relative margin.
AGREEMENT = {
    "exact": ("reproduced", 0.01),
    "erratum": ("reproduced", 0.0),
    "model": ("within model tolerance", 0.0),
    "assumed": ("under assumptions", 0.10),
    "fitted": ("fitted", 0.01),
}


def accepted(kind: str, published: str, tolerance: str) -> tuple[float, float]:
    """Return the lowest and the highest value that agree with a published one.

    `published` is text, so that its rounding shows. `tolerance` is absolute.
    """
    value, rounding = float(published), 0.5 * 10.0 ** int(Decimal(published).as_tuple().exponent)
    margin = max(AGREEMENT[kind][1] * abs(value), rounding * (1 + 1e-9), float(tolerance or 0))
    return value - margin, value + margin


def status(kind: str, published: str, tolerance: str, computed: float) -> str:
    """Return the status of one row of the scoreboard, which is a key of `STATUSES`."""
    if kind == "unreproducible":
        return "not reproducible"
    if math.isnan(computed):
        return "differing"
    if kind == "reported" or not published:
        return "not comparable"
    low, high = accepted(kind, published, tolerance)
    if low <= computed <= high:
        return AGREEMENT[kind][0]
    return "erratum" if kind == "erratum" else "differing"


def compare(study: str, computed: Values) -> pd.DataFrame:
    """Return a study's rows, with the `COLUMNS` and then the other columns of published.csv."""
    rows = read_text_table(case_folder(study) / PUBLISHED_FILE)
    rows["study"] = study
    rows["computed"] = [computed.values.get(key, math.nan) for key in rows["id"]]
    rows["status"] = [
        status(r.kind, r.published, r.tolerance, r.computed) for r in rows.itertuples()
    ]
    return rows[[*COLUMNS, *rows.columns.difference(COLUMNS)]]


def read_text_table(path: Path) -> pd.DataFrame:
    """Return one of the project's own tables, with every cell as it is written."""
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def study_values(study: str, results: Path | None = None) -> Values:
    """Return a study's values from `results`, from the current build, or else as recorded."""
    if folder := results or os.environ.get(RESULTS_VARIABLE):
        return Values.read(Path(folder) / study / VALUES_FILE)
    return Values.read(case_folder(study) / RECORDED_FILE)


def gather(results: Path | None = None, studies: Iterable[str] = STUDIES) -> pd.DataFrame:
    """Return the scoreboard's rows for some studies, from their `study_values`."""
    return pd.concat([compare(s, study_values(s, results)) for s in studies], ignore_index=True)


def totals(board: pd.DataFrame, by: str = "study") -> pd.DataFrame:
    """Return the number of rows with each status, for each study or each basis."""
    counts = pd.crosstab(board["status"], board[by])
    return counts.reindex(index=list(STATUSES), columns=board[by].unique(), fill_value=0)
