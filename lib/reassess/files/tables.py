"""Measurement tables, however they were saved."""

import os
import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import compress
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from reassess.checks import side_of
from reassess.errors import InputError, warn
from reassess.files.grid import Grid, read_grid
from reassess.files.layout import layout_of
from reassess.files.numerals import (
    NO_VALUE,
    decimal_mark,
    is_numeral,
    mark_for,
    quantity_in,
    to_numbers,
)
from reassess.files.summaries import Rows
from reassess.files.units import LENGTH, TIME, name_and_unit, parse_unit
from reassess.types import Array

LEADING = re.compile(r"(\d+(?:[.,]\d+)?)(?![\d.,)/:-])")
ALIKE = 5  # a result lies within this factor of its column's median
LABELS = 5  # this many different words make a column one of labels, such as 1, 1A, 2B


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    skip_rows: Collection[int] = (),
    keep_rows: Collection[int] = (),
) -> pd.DataFrame:
    """Return a text or spreadsheet file as a DataFrame, in the file's own units.

    Titles, empty rows, notes and rows of statistics are left out. A row of units joins the names,
    as in `fc (MPa)`. In a column of numbers, a cell such as `n/a` or `<5` becomes NaN, with a
    warning that gives its row. `frame.attrs["how"]` says what was done. Where a row is in doubt,
    settle it with `skip_rows` or `keep_rows`, which count the file's rows from 1.
    """
    frame = parse_table(Path(path), sheet, decimal, skip_rows, keep_rows)
    for name, cells in frame.attrs["unread"].items():
        warn(f"{path}, column '{name}': {describe_cells(cells)}; read as NaN")
    return frame


def parse_table(
    path: Path,
    sheet: str | None,
    decimal: str | None,
    skip_rows: Collection[int] = (),
    keep_rows: Collection[int] = (),
    *,
    with_texts: bool = False,
) -> pd.DataFrame:
    """Read a table as `read_table` does, but without its warnings on cells.

    `attrs["unread"]` holds the rows and texts of the unread cells, `attrs["limits"]` those of them
    that give a limit, and `attrs["repeated"]` the rows that only repeat a merged cell. `with_texts`
    keeps every cell as it is written, in `attrs["texts"]`.
    """
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', not {decimal!r}")
    whole = read_grid(path, sheet)
    names, header, body = layout_of(grid := _without(whole, skip_rows, path), path)
    lines, texts = [grid.lines[index] for index in body], by_column(grid, body, len(names), path)
    for cells in texts:
        _bring_signs_forward(cells)
    converted = [name for i, name in enumerate(names[:]) if _take_units_out(names, texts[i], i)]
    marks = [decimal] * len(names) if decimal else decimal_marks(texts, names, grid, path)
    numbers = [to_numbers(cells, mark) for cells, mark in zip(texts, marks, strict=True)]
    summaries, doubted = Rows(texts, numbers, marks, lines, keep_rows).sorted_out()
    if doubted:
        rows = ", ".join(str(lines[row]) for row in doubted)
        warn(
            f"{path.name}: row {rows} is read as a result, but may be a statistic or a note; "
            f"settle it with skip_rows: [{rows}] or keep_rows: [{rows}]"
        )
    _doubt_notes(grid, body[-1] + 1, numbers, path)
    for row in reversed(summaries):
        del lines[row]
        for cells in texts:
            del cells[row]
    columns, copies = dict[str, object](), Counter[str]()
    unread, limits, repeated, written = {}, {}, {}, {}
    for index, (name, cells) in enumerate(zip(names, texts, strict=True)):
        if name or any(cells):
            name = _unique(name or "unnamed", columns, copies)
            columns[name], bad = _column(cells, np.delete(numbers[index], summaries))
            unread[name] = {lines[row]: cells[row] for row in bad}
            limits[name] = _limits(unread[name], marks[index])
            repeated[name] = {line for line, column in grid.repeated if column == index}
            written[name] = dict(zip(lines, cells, strict=True)) if with_texts else {}
    if not lines:
        raise InputError(f"{path}: there are only statistics under the header")
    frame, summed = pd.DataFrame(columns), [grid.lines[body[row]] for row in summaries]
    skipped = sorted(set(whole.lines) - {*lines, *summed, *(grid.lines[i] for i in header)})
    how = [f"{grid.how}, decimal {'comma' if ',' in marks else 'point'}, {len(frame)} rows"]
    how += [f"left out row {listed(skipped)}"] * bool(skipped)
    how += [f"left out the statistics in row {listed(summed)}"] * bool(summed)
    how += [f"read the cells of '{name}' as shown, in their unit" for name in converted]
    frame.attrs = {"how": "; ".join(how), "path": str(path), "lines": _Lines(np.array(lines))}
    of_columns: dict[str, Mapping[str, object]] = {
        "unread": unread,
        "limits": limits,
        "repeated": repeated,
        "texts": written,
    }
    for key, found in of_columns.items():
        frame.attrs[key] = {name: cells for name, cells in found.items() if cells}
    return frame


def _doubt_notes(grid: Grid, first: int, numbers: list[Array], path: Path) -> None:
    """Warn of each note under the table that starts with a number like its column's results."""
    for line, row in zip(grid.lines[first:], grid.rows[first:], strict=True):
        for cell, values in zip(row, numbers, strict=False):
            known, start = values[np.isfinite(values)], LEADING.match(cell)
            if not start or not known.size or (known.size > 2 and (np.diff(known) == 1).all()):
                continue
            if (
                np.median(known) / ALIKE
                < float(start[1].replace(",", "."))
                < ALIKE * np.median(known)
            ):
                warn(
                    f"{path.name}: row {line} ({cell[:30]!r}) is left out as a note, but may be a "
                    f"result; move its remark to a column of its own, or write skip_rows: [{line}]"
                )


def _without(grid: Grid, lines: Collection[int], path: Path) -> Grid:
    if not lines:
        return grid
    if empty := set(lines) - set(grid.lines):
        raise InputError(f"{path}: row {min(empty)} of skip_rows holds nothing; count from 1")
    kept = [line not in lines for line in grid.lines]
    return grid._replace(rows=[*compress(grid.rows, kept)], lines=[*compress(grid.lines, kept)])


def by_column(grid: Grid, body: list[int], width: int, path: Path) -> list[list[str]]:
    """Return the cells of a grid's `body` in `width` columns, and refuse a row that has more."""
    rows = [grid.rows[index] for index in body]
    for index, row in zip(body, rows, strict=True):
        if len(row) > width and any(row[width:]):
            raise InputError(
                f"{path}, row {grid.lines[index]}: more cells than the {width} of the header; "
                "where commas are decimal marks, separate the cells with semicolons"
            )
        if len(row) < width and not grid.has_gaps:
            raise InputError(
                f"{path}, row {grid.lines[index]}: fewer cells than the {width} of the header, "
                "and spaces cannot tell which is missing; write a dash in its place"
            )
    return [[row[i] if i < len(row) else "" for row in rows] for i in range(width)]


def _bring_signs_forward(cells: list[str]) -> None:
    """Move a minus sign to the front, since some programs write it after its number."""
    if "-\n" in "\n".join([*cells, ""]):
        for row, cell in enumerate(cells):
            if cell.endswith("-") and cell[0].isdigit() and is_numeral(cell[:-1]):
                cells[row] = f"-{cell[:-1]}"


def _take_units_out(names: list[str], cells: list[str], column: int) -> bool:
    """Turn cells such as `2.1%` into numbers, and return whether there were any.

    They must have the unit in the column's name, or all have the same one.
    """
    if not re.search(r"[a-df-zA-DF-Z%‰]", "".join(cells)):
        return False
    found = {row: it for row, cell in enumerate(cells) if (it := quantity_in(cell))}
    units = {text: parse_unit(text) for _, text in found.values() if "/s" not in text}
    stated = name_and_unit(names[column])[1]
    is_usual = 2 * len(found) > sum(map(bool, cells))  # a lone `10% fractile` is a label
    if stated is None and len(units) == 1 and is_usual and not any(map(is_numeral, cells)):
        (stated,) = units.values()
        if stated.dimension in (TIME, LENGTH):  # `7 days` or `150 mm` may be a label for `where`
            return False
        names[column] += f" ({stated.text})"
    same = [
        row
        for row, (_, it) in found.items()
        if stated and it in units and units[it][1:] == stated[1:]
    ]
    for row in same:
        cells[row] = found[row][0]
    return bool(same)


def describe_cells(cells: dict[int, str]) -> str:
    """Name the first few cells that are not numbers."""
    shown = [f"row {line} ({text[:30]!r})" for line, text in cells.items()]
    return f"no number in {listed(shown)}"


class _Lines:
    """This wrapper holds each row's line in the file.

    pandas copies and compares attrs, which a bare array would slow.
    """

    def __init__(self, numbers: ArrayLike) -> None:
        self.numbers = numbers

    def __deepcopy__(self, memo: object) -> "_Lines":
        return self


def decimal_marks(texts: list[list[str]], names: list[str], grid: Grid, path: Path) -> list[str]:
    """Return each column's decimal mark: its own if its cells tell, or else that of the others."""
    found = [
        decimal_mark(side_of(c)[1] if c[:1] in "<>≤≥" else c for c in cells) for cells in texts
    ]
    told = {mark for mark, _ in found if mark}
    marks = []
    for name, (mark, doubtful) in zip(names, found, strict=True):
        if mark is None and doubtful is not None:
            try:
                mark = (
                    next(iter(told)) if len(told) == 1 else mark_for(doubtful, grid.usual_decimal)
                )
            except InputError as error:
                raise InputError(f"{path}, column '{name}': {error}") from None
        marks.append(mark or ".")
    return marks


def _column(cells: list[str], values: Array) -> tuple[Array | list[str | None], list[int]]:
    """Return a column as numbers, with the rows of its other cells, or as text if it has labels."""
    bad = [int(index) for index in np.flatnonzero(np.isnan(values)) if cells[index]]
    words = [cells[index] for index in bad if not NO_VALUE.fullmatch(cells[index])]
    words = [word for word in words if not is_numeral(word.strip("()[]*"))]  # a doubtful number
    if len(words) > np.isfinite(values).sum() or len(set(words)) >= LABELS:
        return [cell or None for cell in cells], []
    return values, bad


def _limits(cells: dict[int, str], decimal: str) -> dict[int, tuple[int, float]]:
    """Return, for each row with a cell such as `> 40`, the side of its result and the limit."""
    sides = {line: side_of(text) for line, text in cells.items()}
    values = to_numbers([rest for _, rest in sides.values()], decimal)
    return {
        line: (side, float(value))
        for (line, (side, _)), value in zip(sides.items(), values, strict=True)
        if side and np.isfinite(value)
    }


def _unique(name: str, taken: Collection[str], copies: Counter[str]) -> str:
    """Return a column's name, with a number after it if it is repeated, as in pandas."""
    found = name
    while found in taken:
        copies[name] += 1
        found = f"{name}.{copies[name]}"
    return found


def listed(items: Sequence[object]) -> str:
    """Return the first five items as text, with a count of any others."""
    more = f" and {len(items) - 5} more" if len(items) > 5 else ""
    return ", ".join(map(str, items[:5])) + more
