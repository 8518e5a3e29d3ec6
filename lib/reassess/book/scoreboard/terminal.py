"""The scoreboard in a terminal."""

import math
from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.table import Table
from rich.text import Text

from reassess.book.scoreboard.summary import INPUT, Standing


def print_scoreboard(standing: Standing) -> None:
    """Print the scoreboard.

    The rows come first, so that the tables, the conclusions and the counts stay on the screen.
    """
    console = Console()
    console.width = console.width if console.is_terminal else 150

    def show(title: str, columns: str, lines: Iterable[Sequence[object]]) -> None:
        table = Table(title=title, box=None, title_justify="left")
        for column in columns.split():
            table.add_column(column, overflow="fold")
        for line in lines:
            table.add_row(*(Text(_text(cell)) for cell in line))
        console.print(table, "")

    columns = "id source unit published computed status basis"
    for study, rows in standing.rows.groupby("study", sort=False):
        show(str(study), columns, rows[columns.split()].to_numpy())
    results = standing.tables[standing.tables["status"] != INPUT]
    for title, columns, rows in (
        ("By table", "study table holds status note", results),
        ("By conclusion", "study claim status", standing.conclusions),
    ):
        show(title, columns, rows[columns.split()].to_numpy())
    console.print(standing.headline, highlight=False, soft_wrap=True)


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return "" if math.isnan(cell) else f"{cell:.4g}"
    return str(cell)
