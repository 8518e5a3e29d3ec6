"""The columns of a table, found by name and converted to the library's units."""

import re

import numpy as np
import pandas as pd

from reassess.checks import suggestion
from reassess.errors import InputError, warn
from reassess.files.numerals import is_numeral, to_numbers
from reassess.files.tables import describe_cells
from reassess.files.units import (
    IN_BRACKETS,
    NUMBER,
    Dimension,
    Unit,
    name_and_unit,
    parse_unit,
    require_dimension,
)
from reassess.types import Array

RANGE = re.compile(r"([\d.,]+)\s*(?:[-–—÷~…]|\.\.\.?|[^\W\d]{1,3})\s*([\d.,]+)")


def numbers_in(
    frame: pd.DataFrame, name: str, dimension: Dimension | None, unit: str | None
) -> Array:
    """Return a column in the library's units or, with no dimension, as it is written.

    No row may be empty.
    """
    header, written = column_named(frame, name)
    place = f"{frame.attrs['path']}, column '{header}'"
    if dimension and written is None and unit is None:
        _doubt_unit(header, place, dimension)
    dimension, written = (NUMBER, None) if dimension is None else (dimension, written)
    stated = written if unit is None else parse_unit(unit)
    if written is not None and stated is not None and written[1:] != stated[1:]:
        raise InputError(f"{place}: the case says that the unit is {unit}; make the two agree")
    if stated is None and dimension.unit:
        raise InputError(f"{place}: give its unit, as in '{header} ({dimension.unit})'")
    stated = stated or parse_unit("")
    require_dimension(place, stated, dimension)
    column = frame[header]
    if column.dtype != float:
        words = {line: text for line, text in column.dropna().items() if not is_numeral(text)}
        raise InputError(f"{place}: {describe_cells(words)}; give numbers only")
    unread = frame.attrs["unread"].get(header, {})
    missing = {line: unread.get(line, "") for line in column.index[column.isna()]}
    if missing:
        raise InputError(f"{place}: {describe_cells(missing)}; give a value or remove the row")
    return np.asarray(column.to_numpy() * stated.size)


def results_in(
    frame: pd.DataFrame, name: str, dimension: Dimension, unit: str | None
) -> tuple[Array, list[int]]:
    """Return a column of test results in the library's units, and the side of each.

    A result may be a limit. Its side is 1 if it lies above the limit, -1 if below, and else 0.
    """
    header = column_named(frame, name)[0]
    if twice := frame.attrs["repeated"].get(header, set()) & set(frame.index):
        raise InputError(
            f"{frame.attrs['path']}, column '{header}': the result above row {min(twice)} is "
            "merged over several rows, and would count for each; give it one row"
        )
    limits = frame.attrs["limits"].get(header, {})
    if limits:
        frame = frame.fillna({header: {line: value for line, (_, value) in limits.items()}})
    sides = [limits[line][0] if line in limits else 0 for line in frame.index]
    return numbers_in(frame, name, dimension, unit), sides


def with_middles(frame: pd.DataFrame, name: str) -> tuple[pd.DataFrame, bool]:
    """Return the table with each range in a column, such as `0-10`, replaced by its middle.

    The table is then a copy. The second value says whether the column had any range.
    """
    header, unit = column_named(frame, name)
    cells = {**frame[header].to_dict(), **frame.attrs["unread"].get(header, {})}
    values, has_ranges = {}, False
    for line in frame.index:
        text = str(cells[line]).removesuffix(unit.text if unit else "").strip()
        found = RANGE.fullmatch(text)
        parts = list(found.groups()) if found and not is_numeral(text) else [text]
        ends = to_numbers([part.replace(",", ".") for part in parts], ".")
        values[line] = ends.mean() if np.all(np.diff(ends) > 0) else np.nan
        has_ranges |= ends.size > 1
    if not has_ranges:
        return frame, False
    if unread := {line: str(cells[line]) for line in values if np.isnan(values[line])}:
        raise InputError(f"{frame.attrs['path']}, column '{header}': {describe_cells(unread)}")
    return frame.assign(**{header: pd.Series(values)}), True


def _doubt_unit(header: str, place: str, dimension: Dimension) -> None:
    """Refuse or warn of a header whose brackets, or whose %, likely hold an unknown unit."""
    found = IN_BRACKETS.fullmatch(header[:300])
    try:
        parse_unit(found[2] if found else header.split()[-1] if "%" in header else "")
    except InputError as error:
        if dimension.unit or re.search("[%‰/]", header):
            raise InputError(f"{place}: {error}") from None
        warn(f"{place}: its name holds no known unit, so it is read as plain numbers")


def column_named(frame: pd.DataFrame, name: str) -> tuple[str, Unit | None]:
    """Return the header that is `name`, with or without a unit after it, and that unit."""
    parts = {header: name_and_unit(header) for header in frame.columns}
    wanted = {_plain(name), _plain(name_and_unit(name)[0])}
    found = [header for header in parts if header == name] or [
        header
        for header, (stem, _) in parts.items()
        if _plain(header) in wanted or _plain(stem) in wanted
    ]
    # A unit that no case holds, such as m/s, leaves the name whole.
    found = found or [
        h for h in parts if (m := IN_BRACKETS.fullmatch(h)) and _plain(m[1]) in wanted
    ]
    path = frame.attrs["path"]
    if not found:
        raise InputError(f"{path} has no column '{name}'; {suggestion(name, parts)}")
    if len(found) > 1 or f"{found[0]}.1" in parts:
        raise InputError(f"{path}: more than one column is called '{name}'; rename one")
    return found[0], parts[found[0]][1]


def _plain(name: str) -> str:
    return re.sub(r"[\s_-]+", "", name).casefold()
