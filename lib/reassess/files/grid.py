"""From a spreadsheet or a delimited file to rows of text."""

import csv
import io
import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from reassess.checks import side_of
from reassess.errors import InputError
from reassess.files.encoding import decode, read_bytes
from reassess.files.numerals import is_numeral, quantity_in
from reassess.files.workbook import read_sheet, require_room

MAX_MB, MAX_CELLS = 200, 50_000_000
SNIFFED = 1000  # lines
FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}  # as East Asian keyboards type
WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
NO_DELIMITER, SPACES = "\x1f", "spaces"
#: A unit in brackets stays with its name.
SPLITS = re.compile(r"\s{2,}|\t").split, re.compile(r"\s+(?![\s(\[])").split


class Grid(NamedTuple):
    """A grid holds a file's rows that are not empty, the line of each, and how it was read."""

    rows: list[list[str]]
    lines: list[int]
    how: str
    #: The decimal mark that goes with this kind of file, where its numbers leave doubt.
    usual_decimal: str | None
    #: The line and the column of each cell that repeats a merged one, or that spans columns.
    repeated: frozenset[tuple[int, int]] = frozenset()
    spanning: frozenset[tuple[int, int]] = frozenset()
    #: Whether an empty cell keeps its place.
    has_gaps: bool = True


def read_grid(path: Path, sheet: str | None) -> Grid:
    """Return the cells of a text or spreadsheet file, which is recognised by its content."""
    content = read_bytes(path, MAX_MB)
    if content.startswith(WORKBOOK_MARKS):
        return _workbook(content, path, sheet)
    text, encoding = decode(content, path)
    text = text if text.isascii() else text.translate(FULL_WIDTH)
    declared = re.match(r'"?sep=([^"\r\n])"?\s*?(?=[\r\n])', text)
    text = text[declared.end() :] if declared else text
    if (delimiter := declared[1] if declared else _delimiter(text)) == SPACES:
        grid = _split_at_spaces(text)
    else:
        grid = _split_at(delimiter, text, path)
    require_room(path, len(grid.rows), max(map(len, grid.rows), default=0), MAX_CELLS)
    return grid._replace(how=f"{encoding}, {grid.how}")


def _split_at(delimiter: str, text: str, path: Path) -> Grid:
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=delimiter != " "
    )
    rows, lines, widest = [], [], 0
    try:
        for row in reader:
            if "".join(row).strip():
                rows.append([cell.strip() for cell in row])
                lines.append(reader.line_num)
                if len(row) > widest or not len(rows) % 10_000:
                    require_room(path, len(rows), widest := max(widest, len(row)), MAX_CELLS)
    except csv.Error as error:
        raise InputError(f"{path}, row {reader.line_num}: {error}; close every quote") from None
    usual = {";": ",", ",": "."}.get(delimiter)
    return Grid(rows, lines, DELIMITERS.get(delimiter, "one column"), usual)


def _delimiter(text: str) -> str:
    """Return the first delimiter that splits about as many lines alike as any does."""
    head = text[:200_000].splitlines()[:SNIFFED]
    alike = {delimiter: _lines_alike(head, delimiter) for delimiter in DELIMITERS}
    most = max(alike.values())
    best = next(d for d in DELIMITERS if alike[d] >= 0.7 * most) if most else NO_DELIMITER
    spaced = sum(_is_spaced(line.strip()) for line in head)
    with_numbers = sum(any(map(is_numeral, line.split())) for line in head)
    is_aligned = spaced >= max(0.7 * most, 0.7 * with_numbers, 2)
    # Commas that split such lines are decimal marks, unless they split a line of names too.
    has_names = any("," in line and not re.search(r"\d,\d", line) for line in head[:1])
    is_only_way = best == NO_DELIMITER or (best == "," and not has_names and _has_pairs(head))
    return SPACES if is_aligned and is_only_way else best


def _has_pairs(lines: list[str]) -> bool:
    return sum(all(map(is_numeral, line.split())) for line in lines) > len(lines) / 2


def _lines_alike(lines: list[str], delimiter: str) -> int:
    try:
        rows = [row for row in csv.reader(lines, delimiter=delimiter) if len(row) > 1]
    except csv.Error:
        return 0
    # One column of decimal commas splits too, but its name does not.
    if delimiter == "," and all(is_numeral(",".join(row).strip()) for row in rows):
        return 0
    numeric = [row for row in rows if any(is_numeral(cell.strip()) for cell in row)]
    return max(Counter(map(len, numeric or rows)).values(), default=0)


def _split_at_spaces(text: str) -> Grid:
    """Split each line at its wide gaps or, where those give too few cells, at every space."""
    numbered = [(n, line.strip()) for n, line in enumerate(text.splitlines(), 1) if line.strip()]
    data = [line for _, line in numbered[:SNIFFED] if _is_spaced(line)]
    wide, narrow = (Counter(len(split(x)) for x in data).most_common(1)[0] for split in SPLITS)
    width = wide[0] if wide[0] > 1 and wide[1] >= narrow[1] else narrow[0]
    rows = [
        next((cells for split in SPLITS if len(cells := split(line)) == width), SPLITS[0](line))
        for _, line in numbered
    ]
    return Grid(rows, [n for n, _ in numbered], "spaces", None, has_gaps=False)


def _is_spaced(line: str) -> bool:
    """Return whether a line has a number among several cells, and is not one number or quantity."""
    cells = line.split()
    if len(cells) < 2 or is_numeral(line) or any(cell.endswith(",") for cell in cells):
        return False
    return any(map(is_numeral, cells)) and not side_of(line)[0] and quantity_in(line) is None


def _workbook(content: bytes, path: Path, sheet: str | None) -> Grid:
    found = read_sheet(content, path, sheet)
    lines = [line for line, row in enumerate(found.rows, 1) if any(row)]
    how = f"sheet '{found.name}'" + ", merged cells repeated in their rows" * bool(found.repeated)
    rows = [found.rows[line - 1] for line in lines]
    return Grid(rows, lines, how, ".", frozenset(found.repeated), frozenset(found.spanning))
