"""Where a grid has its names, its units and its data."""

import re
from collections import Counter
from itertools import pairwise, zip_longest
from pathlib import Path
from statistics import median
from typing import NamedTuple

from reassess.errors import InputError
from reassess.files.grid import Grid
from reassess.files.numerals import NO_VALUE, is_numeral, quantity_in
from reassess.files.units import is_unit, name_and_unit

HEAD = 500  # the names must stand within this many rows of the top
RECORD = 10  # this many rows of numbers, and several times those above them, are the real table
BRACKETED = re.compile(r"(.*?)\s*([(\[][^(\[]*[)\]])?")


class Layout(NamedTuple):
    """A layout holds the columns' names, and the grid's rows that gave them and that hold data."""

    names: list[str]
    header: list[int]
    body: list[int]


def layout_of(grid: Grid, path: Path) -> Layout:
    """Return the layout of a grid: its columns' names, its header rows and its rows of data.

    Titles, an instrument's notes, and notes under the table are no part of it.
    """
    rows = grid.rows
    filled, numeric = [_filled(row) for row in rows[:HEAD]], list(map(_has_number, rows[:HEAD]))
    usual = Counter(_filled(row) for row in rows[: 3 * HEAD] if _has_number(row)).most_common(1)
    least = min(usual[0][0], max(2, usual[0][0] // 2 + 1)) if usual else max(filled, default=1)
    wordy = [i for i in range(len(filled)) if not numeric[i] and filled[i] >= least]
    if not wordy or (usual and not any(numeric[wordy[0] :])):
        raise InputError(f"{path}: found no row of names with values under it; add a header row")
    wordy = _of_the_record(grid, wordy, numeric)
    first = next((i for i in range(wordy[0], len(numeric)) if numeric[i]), wordy[0] + 1)
    above = [i for i in wordy if i < first and not any(map(NO_VALUE.fullmatch, rows[i][:1]))]
    data = rows[first] if first < len(rows) else []
    units = next(
        (i for i in range((above or [first])[0] + 1, first) if _holds_units(rows[i], data)), None
    )
    candidates = [i for i in above if i < (units or first) and _could_name(rows[i])] or wordy[:1]
    fullest = [i for i in candidates if filled[i] == max(filled[j] for j in candidates)]
    with_units = [i for i in fullest if _has_units(rows[i])]
    fullest = with_units or fullest
    named = next((i for i in fullest[:-1] if not _is_title(grid, i)), fullest[-1])
    pairs = [(i, i + 1) for i in (named - 1, named) if 0 <= i < (units or first) - 1]
    header = next(([*pair] for pair in pairs if _has_two_levels(grid, *pair)), [named])
    names = _joined(*(rows[i] for i in header)) if header[1:] else rows[named]
    names = [" ".join(name.split()) for name in names]
    for column, unit in enumerate(rows[units][: len(names)] if units else []):
        bare = unit.strip("[]() ")
        if bare.strip("- ") and not names[column].endswith((f"({bare})", f"[{bare}]")):
            names[column] += f" ({bare})" * (unit != names[column])
    end = _end_of_data(grid, first, least) if usual else len(rows)
    if first + 1 < end and _counts_the_columns(rows[first]) and rows[first + 1][0] != "2":
        first += 1
    early = [i for i in wordy if header[-1] < i < first and _could_name(rows[i])]
    early = [i for i in early if not (units and _describes_channels(rows[i], data))]
    header += [units] if units else []
    if units and (after := _after_the_notes(grid, units, first)):
        first, early = after, []
    again = [rows[i] for i in header]  # as on each page of a printout
    body = [i for i in [*early, *range(first, end)] if rows[i] not in again]
    if not body:
        raise InputError(f"{path}: there are no rows under the header")
    return Layout(names, header, body)


def _end_of_data(grid: Grid, first: int, least: int) -> int:
    """Return the index of the first row past the data.

    Notes follow the data, and after a gap any rows of words, such as a signature.
    """
    rows, lines, end = grid.rows, grid.lines, len(grid.rows)
    while end > first + 1 and _is_note(rows[end - 1], least):
        end -= 1
    for row in range(end - 1, max(first + 1, end - RECORD), -1):
        if any(_is_number(it) or NO_VALUE.fullmatch(it) or it[:1].isdigit() for it in rows[row]):
            break
        if lines[row] - lines[row - 1] > lines[first + 1] - lines[first]:
            end = row
    return end


def _counts_the_columns(row: list[str]) -> bool:
    return len(row) > 2 and row == [str(number) for number in range(1, len(row) + 1)]


def _has_units(row: list[str]) -> bool:
    return any(name_and_unit(cell)[1] for cell in row)


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))


def _is_number(cell: str) -> bool:
    return is_numeral(cell) or quantity_in(cell) is not None


def _has_number(row: list[str]) -> bool:
    """Return whether a row holds a number.

    A quantity counts only in the last cell, since elsewhere it may be a name.
    """
    return any(map(is_numeral, row)) or (bool(row) and quantity_in(row[-1]) is not None)


def _of_the_record(grid: Grid, wordy: list[int], numeric: list[bool]) -> list[int]:
    """Return the rows of words from the main table on, past any short table of results above it."""
    rows = grid.rows
    for index in reversed(wordy):
        before = sum(numeric[wordy[0] : index])
        is_apart = grid.lines[index] > grid.lines[index - 1] + 1
        follows = before and (numeric[index - 1] or is_apart or index - 1 not in wordy)
        is_long = len(rows) - index > max(RECORD, 4 * before)
        is_long |= _has_units(rows[index]) and not any(map(_has_units, rows[:index]))
        is_new = rows[index] not in [rows[i] for i in wordy if i < index]
        is_new &= not any(map(NO_VALUE.fullmatch, rows[index]))
        is_wider = _filled(rows[index]) > _filled(rows[wordy[0]])
        if follows and is_long and is_new and (is_apart or is_wider or _has_units(rows[index])):
            return [i for i in wordy if i >= index]
    return wordy


def _after_the_notes(grid: Grid, units: int, first: int) -> int | None:
    """Return the first row of data after a logger's notes on its channels, if it has any.

    Those notes may hold numbers. An empty line then ends them.
    """
    lines = grid.lines[units : units + 4 * RECORD]
    gap = next((units + i + 1 for i, (a, b) in enumerate(pairwise(lines)) if b > a + 1), units)
    has_words = any(
        sum(bool(cell) and not NO_VALUE.fullmatch(cell) for cell in row) > 1
        and not _has_number(row)
        for row in grid.rows[units + 1 : gap]
    )
    is_long = len(grid.rows) - gap > max(RECORD, 2 * (gap - units))
    return max(gap, first) if has_words and is_long else None


def _describes_channels(row: list[str], data: list[str]) -> bool:
    """Return whether a row has words over several numbers, as notes on channels do.

    A specimen with no result says so otherwise.
    """
    over = [cell for cell, below in zip(row, data, strict=False) if cell and is_numeral(below)]
    return len(over) > 1 and not any(map(NO_VALUE.fullmatch, over))


def _has_two_levels(grid: Grid, upper: int, lower: int) -> bool:
    """Return whether a name of the upper row stands over several of the lower one."""
    pairs = list(zip_longest(grid.rows[upper], grid.rows[lower], fillvalue=""))
    spreads = [i for i, ((a, b), (c, d)) in enumerate(pairwise(pairs)) if a and b and d and not c]
    stands_alone = any(a and b in ("", a) for a, b in pairs)
    is_merged = any((grid.lines[upper], i) in grid.spanning for i in spreads)
    is_title = _filled(grid.rows[upper]) == 1 and bool(grid.rows[upper][0])
    is_adjacent = grid.lines[lower] == grid.lines[upper] + 1
    return bool(spreads) and (stands_alone or is_merged) and is_adjacent and not is_title


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """Join the names of two header rows.

    `strength (MPa)` over `corrected` becomes `strength corrected (MPa)`.
    """
    names, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = above or group * bool(below)
        parts = [BRACKETED.fullmatch(" ".join(it.split())) for it in dict.fromkeys((group, below))]
        unit = [it[2] for it in parts if it and it[2]][-1:]
        names.append(" ".join([*(it[1] for it in parts if it), *unit]))
    return names


def _is_title(grid: Grid, index: int) -> bool:
    text, set_apart = "".join(grid.rows[index]), grid.lines[index + 1] > grid.lines[index] + 1
    return set_apart or (bool(re.search(r"[\s:#]", text)) and not re.search(r"[(\[]", text))


def _could_name(row: list[str]) -> bool:
    return median(len(cell) for cell in row if cell) <= 45


def _holds_units(row: list[str], data: list[str]) -> bool:
    """Return whether a row holds the columns' units.

    Its cells are then all in brackets; or all short, with a unit that a case holds over a number.
    """
    cells = [cell.strip("[]() ") for cell in row]
    given = [cell for cell in cells if cell.strip("- ")]
    if len(cells) > 1 and set(cells) == {"-"}:
        return True
    if given and all(cell[:1] in "[(" for cell in row if cell.strip("- ")):
        return True
    over = [cell for cell, below in zip(cells, data, strict=False) if _is_number(below)]
    known = [cell for cell in over if cell and not NO_VALUE.fullmatch(cell) and is_unit(cell)]
    # Names such as `h`, `d` and `N` are units too, so a single letter proves nothing.
    is_plain = any(len(cell) > 1 or cell in "%‰" for cell in known) and max(map(len, cells)) <= 12
    return bool(given) and (all(map(is_unit, given)) or is_plain)


def _is_note(row: list[str], least: int) -> bool:
    cells = [cell for cell in row if cell]
    if any(_is_number(cell) or NO_VALUE.fullmatch(cell) for cell in cells):
        return False
    # A single word in the last row may be a specimen's name or its lost result, and a text that
    # starts with a number, in a later column, may be a result with a remark.
    if len(cells) == 1 and not row[0] and cells[0][0].isdigit():
        return False
    return (" " in cells[0] and len(cells) < max(least, 2)) or cells[0].endswith((":", "```"))
