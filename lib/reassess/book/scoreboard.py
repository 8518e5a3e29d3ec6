"""Published values beside computed ones."""

import math
import os
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path

import pandas as pd
from rich.console import Console
from rich.table import Table
from rich.text import Text

from reassess.book.display import say, show_table
from reassess.book.layout import RESULTS_VARIABLE, STUDIES, case_folder
from reassess.book.markup import Markup, literal
from reassess.book.values import RECORDED_FILE, VALUES_FILE, Values
from reassess.files.units import raised_powers

COLUMNS = ["study", "id", "source", "unit", "published", "computed", "status", "note"]
STATUSES = {
    "reproduced": "follows from the printed inputs, within 1% or the paper's rounding",
    "within model tolerance": "our model agrees with the paper's, within a stated margin",
    "erratum": "the printed value does not follow from the paper's own method",
    "under assumptions": "agrees within 10%, given inputs that the paper leaves out",
    "fitted": "agrees only because an input was fitted to this result",
    "differing": "does not agree; the note gives the reason as far as we know it",
    "not comparable": "the paper prints no value, or not the inputs behind it",
    "not reproducible": "the data are lost, and nothing is computed",
}
#: For each kind of row in published.csv: its status on agreement, and the relative margin.
AGREEMENT = {
    "exact": ("reproduced", 0.01),
    "erratum": ("reproduced", 0.0),
    "model": ("within model tolerance", 0.0),
    "assumed": ("under assumptions", 0.10),
    "fitted": ("fitted", 0.01),
}


def status(kind: str, published: str, tolerance: str, computed: float) -> str:
    """The verdict on one row. `published` is text, so that its rounding shows."""
    if kind == "unreproducible":
        return "not reproducible"
    if math.isnan(computed):
        return "differing"
    if kind == "reported" or not published:
        return "not comparable"
    agreed, share = AGREEMENT[kind]
    rounding = 0.5 * 10.0 ** int(Decimal(published).as_tuple().exponent)
    margin = max(share * abs(float(published)), rounding * (1 + 1e-9), float(tolerance or 0))
    if abs(computed - float(published)) <= margin:
        return agreed
    return "erratum" if kind == "erratum" else "differing"


def compare(study: str, computed: Values) -> pd.DataFrame:
    """A study's rows of the scoreboard."""
    rows = pd.read_csv(case_folder(study) / "published.csv", dtype=str, keep_default_na=False)
    rows["study"] = study
    rows["computed"] = [computed.values.get(key, math.nan) for key in rows["id"]]
    rows["status"] = [
        status(r.kind, r.published, r.tolerance, r.computed) for r in rows.itertuples()
    ]
    return rows[COLUMNS]


def study_values(study: str) -> Values:
    """A study's values from the current build or, outside a build, the recorded ones."""
    if results := os.environ.get(RESULTS_VARIABLE):
        return Values.read(Path(results) / study / VALUES_FILE)
    return Values.read(case_folder(study) / RECORDED_FILE)


def gather(results: Path | None = None, studies: Iterable[str] = STUDIES) -> pd.DataFrame:
    """The scoreboard, from a folder of results or else from `study_values`."""
    parts = [
        compare(s, study_values(s) if results is None else Values.read(results / s / VALUES_FILE))
        for s in studies
    ]
    return pd.concat(parts, ignore_index=True)


def totals(board: pd.DataFrame) -> pd.DataFrame:
    """The number of rows with each status, for each study."""
    counts = pd.crosstab(board["status"], board["study"])
    return counts.reindex(index=list(STATUSES), columns=board["study"].unique(), fill_value=0)


def show_rows(board: pd.DataFrame) -> None:
    """The rows of one study. Their notes would not fit beside them, and are listed below."""
    numbers = {note: n for n, note in enumerate(filter(None, board["note"].unique()), 1)}
    rows = board[["id", "source", "published", "computed", "status"]].assign(
        id=[_breakable(r.id, r.unit) for r in board.itertuples()],
        status=board["status"].map(lambda text: Markup(text.replace(" ", "&nbsp;"))),
        source=board["source"].map(lambda text: Markup(literal(text).replace(" ", "&nbsp;", 1))),
        note=board["note"].map(numbers).astype(float),
    )
    show_table(rows, "Published beside computed.", {"computed": ".4g", "note": ".0f"})
    if numbers:
        say("\n".join(f"{n}. {literal(note)}" for note, n in numbers.items()))


def _breakable(key: str, unit: str) -> Markup:
    label = f"{key} ({raised_powers(unit)})" if unit else key
    return Markup(literal(label).replace(".", ".<wbr>"))


def print_scoreboard(board: pd.DataFrame) -> None:
    """Print the scoreboard to the terminal."""
    console = Console()
    console.width = console.width if console.is_terminal else 130
    for study, rows in board.groupby("study", sort=False):
        table = Table(title=str(study), box=None, title_justify="left")
        for column in ("id", "source", "unit", "published", "computed", "status"):
            table.add_column(column, overflow="fold")
        for row in rows.itertuples():
            computed = "" if math.isnan(row.computed) else f"{row.computed:.4g}"
            cells = row.id, row.source, row.unit, row.published, computed, row.status
            table.add_row(*map(Text, cells))
        console.print(table, "")
    counts = totals(board).sum(axis=1)
    console.print(", ".join(f"{n} {name}" for name, n in counts.items() if n), highlight=False)
