"""The scoreboard on a page: in the layout of a paper's table, as rows, and in summary."""

import math
import re
from decimal import Decimal
from typing import NamedTuple, cast

import pandas as pd

from reassess.book.display import say, show_table
from reassess.book.layout import TITLES
from reassess.book.scoreboard.rows import accepted
from reassess.markup import Markup, listing, literal, number

MARKS = {"differing": "&nbsp;≠", "erratum": "&nbsp;†", "fitted": "&nbsp;(fitted)"}
ERRATUM = re.compile(r"(?<=erratum )\d+")


class Row(NamedTuple):
    """A row holds the part of a row of the scoreboard that is shown."""

    source: str
    row: str
    column: str
    variant: str
    unit: str
    published: str
    computed: float
    kind: str
    tolerance: str
    status: str

    @property
    def ours(self) -> str:
        """Return the computed value as text, to the digits of the printed one."""
        if math.isnan(self.computed):
            return "none"
        if not re.fullmatch(r"[\d.e-]+", self.published):
            return number(self.computed)
        _, digits, exponent = Decimal(self.published).as_tuple()
        if "e" in self.published:
            return f"{self.computed:.{len(digits) - 1}e}".replace("e-0", "e-")
        return f"{self.computed:.{-int(exponent)}f}"

    @property
    def miss_and_margin(self) -> tuple[str, str]:
        """Return by how much a model's result misses the printed value, and the margin allowed.

        Both are in per cent, or in points if the value is a percentage itself.
        """
        if self.kind not in ("model", "assumed") or not self.published:
            return "", ""
        _, high = accepted(self.kind, self.published, self.tolerance)
        value = float(self.published)
        scale, unit = (1.0, " points") if self.unit == "%" else (100 / value, "%")
        miss = f"{scale * (self.computed - value):+z.1f}{unit}".replace("-", "−")
        return miss, f"±{round(scale * (high - value), 1):g}{unit}"


def _rows(board: pd.DataFrame) -> list[Row]:
    return [Row(*cells) for cells in board[list(Row._fields)].itertuples(index=False)]


def as_printed(board: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of one of a paper's tables in that table's own layout.

    A cell has the printed value, and ours in bold.
    """
    cells: dict[str, dict[str, Markup]] = {}
    for it in sorted(_rows(board), key=lambda it: bool(it.variant)):
        line = cells.setdefault(Markup(it.row), {})
        ours = f"**{it.ours}**{MARKS.get(it.status, '')}"
        if it.variant:
            text = f"{line[it.column]}<br>{it.variant}: {ours}"
        else:
            text = f"{it.published or 'none'}&nbsp;/ {ours}"
        text = re.sub(r"(?<=\de)-", "−", text)  # a line may break at a hyphen
        miss, margin = it.miss_and_margin
        line[it.column] = Markup(text + f"<br><small>{miss} ({margin})</small>" * bool(miss))
    index = pd.Index(cells, name="printed / **ours**", dtype=object)
    return pd.DataFrame(list(cells.values()), index, list(dict.fromkeys(board["column"])), object)


def key_of(board: pd.DataFrame) -> str:
    """Return the key to one of a paper's tables in a study, with only the marks that it has."""
    rows, statuses = _rows(board), set(board["status"])
    notes = " ".join(board["note"][board["status"] == "erratum"])
    errata = listing(f"erratum {number}" for number in dict.fromkeys(ERRATUM.findall(notes)))
    parts = {
        "Each cell has the printed value, and then **ours**.": True,
        "Below them is their difference, with the tolerance that we allow in brackets.": any(
            it.miss_and_margin[0] for it in rows
        ),
        "≠ marks a difference beyond the tolerance, which for arithmetic is 1% or the rounding.": (
            "differing" in statuses
        ),
        f"† marks {linked(errata, '../')}.": "erratum" in statuses,
    }
    return f"<small>{' '.join(text for text, applies in parts.items() if applies)}</small>"


def linked(note: str, book: str = "") -> Markup:
    """Return a note as Markdown with a link to each erratum. `book` leads to the book's root."""
    return Markup(ERRATUM.sub(rf"[\g<0>]({book}errata.md#erratum-\g<0>)", literal(note)))


def in_numbers(board: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of one of a paper's tables for a spreadsheet, a value to a row."""
    columns = ["id", "row", "column", "variant", "unit", "published", "computed", "status"]
    return board[columns].assign(**{n: board[n].map(Markup) for n in ("row", "column")})


def show_rows(
    board: pd.DataFrame, caption: str = "Published beside computed.", book: str = ""
) -> None:
    """Show some rows of one study. Their notes would not fit beside them, and are listed below."""
    numbers = {note: n for n, note in enumerate(filter(None, board["note"].unique()), 1)}
    lines = [
        (
            Markup(("section " * it.source[0].isdigit() + it.source).replace(" ", "&nbsp;")),
            Markup("; ".join(filter(None, (it.row, it.column.replace("value", ""), it.variant)))),
            it.published,
            it.ours,
            *it.miss_and_margin,
            it.status,
            str(numbers.get(note, "")),
        )
        for it, note in zip(_rows(board), board["note"], strict=True)
    ]
    columns = ["where", "quantity", "printed", "ours", "difference", "tolerance", "status", "note"]
    table = pd.DataFrame(lines, columns=columns, dtype=object)
    show_table(table.loc[:, (table != "").any()], caption)
    if numbers:
        say("\n".join(f"{n}. {linked(note, book)}" for note, n in numbers.items()))


def show_tables(tables: pd.DataFrame, caption: str, page: str = "") -> None:
    """Show where each table of one paper stands, with a link to it on the study's `page`."""
    lines = [
        (
            Markup(f"[Table&nbsp;{it.table}]({page}#table-{it.table})"),
            it.holds,
            Markup(f"**{it.status}**" if it.compared else it.status),
            f"{it.met} of {it.compared}" * (cast(int, it.compared) > 1),
            linked(str(it.note), "" if page else "../"),
        )
        for it in tables.itertuples()
    ]
    columns = ["table", "content", "status", "values matched", "why"]
    table = pd.DataFrame(lines, columns=columns, dtype=object)
    show_table(table.loc[:, (table != "").any()], caption)


def show_conclusions(conclusions: pd.DataFrame, caption: str) -> None:
    """Show whether each conclusion holds, with a link to the checks in its study."""
    link = "[{}](studies/{}.md#do-the-papers-conclusions-hold)"
    first = ~conclusions["study"].duplicated()
    table = pd.DataFrame(
        {
            "paper": [
                Markup(link.format(TITLES[study], study) * is_first)
                for study, is_first in zip(conclusions["study"], first, strict=True)
            ],
            "conclusion": conclusions["claim"].tolist(),
            "status": [Markup(f"**{status}**") for status in conclusions["status"]],
            "why": [
                why_not or f"{share:.0%} of its checks pass"
                for share, why_not in conclusions[["passed", "untestable"]].to_numpy()
            ],
        },
        dtype=object,
    )
    show_table(table, caption)
