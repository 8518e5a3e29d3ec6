"""From a spreadsheet or a delimited file to rows of text."""

import csv
import io
import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineWorkbook

from reassess.checks import suggestion
from reassess.errors import InputError
from reassess.files.encoding import decode, read_bytes
from reassess.files.numerals import is_numeral

MAX_MB, MAX_UNPACKED_MB = 200, 1000
WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
NO_DELIMITER = "\x1f"


class Grid(NamedTuple):
    """A file's rows that are not empty, the line of each, and how the file was read."""

    rows: list[list[str]]
    lines: list[int]
    how: str
    #: The decimal mark that goes with this kind of file, where its numbers leave doubt.
    usual_decimal: str | None


def read_grid(path: Path, sheet: str | None) -> Grid:
    """The cells of a CSV, TSV or spreadsheet file, recognised by its content."""
    content = read_bytes(path, MAX_MB)
    if content.startswith(WORKBOOK_MARKS):
        return _workbook(content, path, sheet)
    text, encoding = decode(content, path)
    declared = re.match(r'"?sep=(.)"?\s*?(?=[\r\n])', text)
    text = text[declared.end() :] if declared else text
    delimiter = declared[1] if declared else _delimiter(text)
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=delimiter != " "
    )
    rows, lines = [], []
    try:
        for row in reader:
            if "".join(row).strip():
                rows.append([cell.strip() for cell in row])
                lines.append(reader.line_num)
    except csv.Error as error:
        raise InputError(f"{path}, row {reader.line_num}: {error}; close every quote") from None
    how = f"{encoding}, {DELIMITERS.get(delimiter, 'one column')}"
    return Grid(rows, lines, how, {";": ","}.get(delimiter, "." if delimiter == "," else None))


def _delimiter(text: str) -> str:
    """The first delimiter that splits about as many lines alike as any does."""
    head = text[:200_000].splitlines()[:200]
    alike = {delimiter: _lines_alike(head, delimiter) for delimiter in DELIMITERS}
    most = max(alike.values())
    return next(d for d in DELIMITERS if alike[d] >= 0.7 * most) if most else NO_DELIMITER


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


def _workbook(content: bytes, path: Path, sheet: str | None) -> Grid:
    try:
        if content.startswith(b"PK"):
            unpacked = sum(part.file_size for part in ZipFile(io.BytesIO(content)).infolist())
            if unpacked > MAX_UNPACKED_MB * 10**6:
                raise InputError(f"{path}: unpacks to more than the limit of {MAX_UNPACKED_MB} MB")
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {name: workbook.get_sheet_by_name(name) for name in workbook.sheet_names}
    except (BadZipFile, CalamineError) as error:
        raise InputError(f"{path}: cannot be read as a spreadsheet ({error})") from None
    filled = [name for name, cells in sheets.items() if cells.height] or list(sheets)[:1]
    if sheet is None and len(filled) != 1:
        raise InputError(f"{path} has the sheets {', '.join(filled)}; name one with 'sheet'")
    name = filled[0] if sheet is None else sheet
    if name not in sheets:
        raise InputError(f"{path} has no sheet '{name}'; {suggestion(name, sheets)}")
    cells = sheets[name].to_python(skip_empty_area=False)
    texts = [[_text(cell) for cell in row] for row in cells]
    lines = [line for line, row in enumerate(texts, 1) if any(row)]
    return Grid([texts[line - 1] for line in lines], lines, f"sheet '{name}'", ".")


def _text(cell: object) -> str:
    if isinstance(cell, float):
        # The exponent marks a stored number, whose point cannot be a thousands separator.
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e15 else f"{cell:.17e}"
    return str(cell).strip()
