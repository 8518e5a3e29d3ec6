"""A table of cases: a row for each, with its name and the keys that it changes."""

import os
import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from reassess.errors import InputError
from reassess.files.document import Change, Place, dotted, place_of
from reassess.files.grid import Grid, read_grid
from reassess.files.numerals import is_numeral, quantity_in, to_numbers
from reassess.files.tables import by_column, decimal_marks
from reassess.files.units import is_unit

NAME = "name"
#: Columns with these names are for the reader alone.
REMARKS = re.compile(r"(note|remark|comment)s?", re.IGNORECASE)
HEADER = re.compile(r"(\w+(?:\.[\w-]+|\[\d+\])*)[\s,/]*[(\[]?\s*(.*?)\s*[)\]]?", re.DOTALL)
IN_MEMORY = Path("the table")


class Row(NamedTuple):
    """A row of a table of cases has a `name`, and its `changes`, or a `problem` of its own."""

    name: str
    changes: tuple[Change, ...]
    problem: str = ""


class CaseTable(NamedTuple):
    """A table of cases has its `rows`, the `keys` of its columns, and says `how` it was read."""

    path: Path
    how: str
    keys: list[Place]
    rows: list[Row]


def read_cases(table: str | os.PathLike[str] | pd.DataFrame) -> CaseTable:
    """Return a text file, a spreadsheet or a DataFrame as a table of cases.

    Every row under the header is a case, so none is left out as a note or a statistic. An empty
    cell changes nothing.
    """
    if isinstance(table, pd.DataFrame):
        path, grid = IN_MEMORY, _grid_of(table)
    elif isinstance(table, str | os.PathLike):
        path, grid = Path(table), read_grid(Path(table), None)
    else:
        raise InputError(f"the table is a file or a DataFrame, not a {type(table).__name__}")
    headers, body = _layout(grid, path)
    texts, lines = by_column(grid, body, len(headers), path), [grid.lines[i] for i in body]
    names = texts[[it.lower() for it in headers].index(NAME)]
    columns = [
        (header, cells)
        for header, cells in zip(headers, texts, strict=True)
        if header.lower() != NAME and not REMARKS.fullmatch(header) and (header or any(cells))
    ]
    keys = [_key_and_unit(header, path) for header, _ in columns]
    _require_apart([place for place, _ in keys], path)
    numerals = [[(quantity_in(it) or [it])[0] for it in cells] for _, cells in columns]
    marks = decimal_marks(numerals, [header for header, _ in columns], grid, path)
    rows, seen = [], Counter[str]()
    for index, (name, line) in enumerate(zip(names, lines, strict=True)):
        where = f"{path.name}, row {line}"
        changes = tuple(
            Change(place, _with_point(cells[index], mark), unit, where)
            for (place, unit), (_, cells), mark in zip(keys, columns, marks, strict=True)
            if cells[index]
        )
        problem = f"{where}: an earlier row has this name too" if seen[name] else ""
        if len(grid.rows[body[index]]) == 1 < len(headers):
            problem = f"{where}: this looks like a note; delete it, or give it the other cells"
        rows.append(Row(name, changes, problem if name else f"{where}: the row has no name"))
        seen[name] += 1
    how = f"{grid.how}, decimal {'comma' if ',' in marks else 'point'}, {len(rows)} rows"
    return CaseTable(path, how, [place for place, _ in keys], rows)


def _grid_of(frame: pd.DataFrame) -> Grid:
    def text(cell: object) -> str:
        if isinstance(cell, list | tuple | np.ndarray):
            return f"[{', '.join(map(text, cell))}]"
        if isinstance(cell, float) and cell.is_integer():  # a column with a gap holds floats
            return str(int(cell))
        return "" if pd.isna(cell) else str(cell).strip()

    frame = frame.reset_index() if frame.index.name == NAME and NAME not in frame else frame
    rows = [list(map(text, row)) for row in [frame.columns, *frame.astype(object).to_numpy()]]
    return Grid(rows, list(range(len(rows))), "a DataFrame", ".")


def _layout(grid: Grid, path: Path) -> tuple[list[str], list[int]]:
    """Return the columns' names with their units, and the grid's rows that are cases."""
    named = (i for i, row in enumerate(grid.rows) if NAME in (cell.lower() for cell in row))
    if (header := next(named, None)) is None:
        raise InputError(f"{path}: found no column '{NAME}'; give each row a name")
    headers, body = list(grid.rows[header]), list(range(header + 1, len(grid.rows)))
    units = [cell.strip("[]()- ") for cell in grid.rows[body[0]]] if body else []
    unnamed = dict(zip(map(str.lower, headers), units, strict=False)).get(NAME, "") == ""
    if unnamed and any(units) and all(is_unit(it) and not is_numeral(it) for it in units if it):
        for column, unit in enumerate(units[: len(headers)]):
            headers[column] += f" ({unit})" * bool(
                unit and not headers[column].endswith(f"({unit})")
            )
        del body[0]
    body = [i for i in body if grid.rows[i] != grid.rows[header]]  # as on each page of a printout
    if not body:
        raise InputError(f"{path}: there are no rows under the header")
    return headers, body


def _key_and_unit(header: str, path: Path) -> tuple[Place, str]:
    found = HEADER.fullmatch(header) if len(header) < 300 else None
    if found is None or (found[2].strip("-") and not is_unit(found[2])):
        raise InputError(
            f"{path}: the column '{header[:80]}' is no key with a known unit; head it as in "
            "'structure.section.height (mm)', or as 'notes'"
        )
    return place_of(found[1]), found[2].strip("-")


def _require_apart(places: list[Place], path: Path) -> None:
    for index, first in enumerate(places):
        for second in places[:index]:
            if first[: len(second)] == second[: len(first)]:
                both = dotted(max(first, second, key=len))
                raise InputError(f"{path}: two columns change {both}; keep one")


def _with_point(cell: str, decimal: str) -> str:
    """Return a cell whose number, if it is one or has a unit after it, has a decimal point."""
    numeral, unit = quantity_in(cell) or (cell, "")
    value = to_numbers([numeral], decimal)[0]
    if np.isnan(value) or numeral.isdecimal():
        return cell
    return f"{value:.15g} {unit}".strip()
