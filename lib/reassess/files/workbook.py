"""A spreadsheet's cells as it shows them, with their percent formats and their merged ranges."""

import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from pathlib import Path
from typing import NamedTuple, TypeAlias
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

import numpy as np
from python_calamine import CalamineWorkbook

from reassess.checks import suggestion
from reassess.errors import InputError

MAX_UNPACKED_MB, MAX_COLUMNS, MAX_SHEET_CELLS = 500, 2000, 20_000_000
TABLE, OFFICE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{it}:1.0}}" for it in ("table", "office")
)
#: A row and a column, counted from 0.
Cell: TypeAlias = tuple[int, int]


class Sheet(NamedTuple):
    """A sheet holds its name and its rows of text; `repeated` and `spanning` are as in a `Grid`."""

    name: str
    rows: list[list[str]]
    repeated: set[Cell]
    spanning: set[Cell]


@dataclass
class Survey:
    """A survey holds a sheet's size, its percent formats and its merged ranges.

    The quick reader of the values cannot tell these, or must not meet them unprepared.
    """

    path: Path
    percents: set[Cell] = field(default_factory=set)
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)
    rows: int = 0
    columns: int = 0

    def note(self, row: int, column: int, *, is_percent: bool) -> None:
        """Note a cell that holds something, and refuse a sheet that grows too large with it."""
        self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)
        if self.columns > MAX_COLUMNS or self.rows * self.columns > MAX_SHEET_CELLS:
            from openpyxl.utils import get_column_letter

            where = f"{self.path}, cell {get_column_letter(min(column + 1, 18_278))}{row + 1}"
            require_room(where, self.rows, self.columns, MAX_SHEET_CELLS)
        if is_percent:
            self.percents.add((row, column))


def require_room(where: object, rows: int, columns: int, cells: int) -> None:
    """Refuse a table that is too large to read."""
    if columns > MAX_COLUMNS or rows * columns > cells:
        raise InputError(
            f"{where}: the table spans {rows} rows and {columns} columns, and the limits are "
            f"{MAX_COLUMNS} columns and {cells:,} cells; delete what lies beyond your data"
        )


def read_sheet(content: bytes, path: Path, name: str | None) -> Sheet:
    """Return the sheet of this name or, with no name, the only one that holds anything."""
    try:
        with warnings.catch_warnings(action="ignore"):  # on features that play no part here
            return _read(content, path, name)
    except InputError:
        raise
    except BaseException as error:  # the readers' errors share no base, and Rust's panics are none
        if isinstance(error, KeyboardInterrupt | SystemExit):
            raise
        raise InputError(f"{path}: cannot be read as a spreadsheet ({str(error)[:80]})") from None


def _read(content: bytes, path: Path, name: str | None) -> Sheet:
    surveys = dict(_surveys(content, path, name))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    if name is None:
        names = [n for n in workbook.sheet_names if n not in surveys or surveys[n].rows]
        filled = [n for n in names if workbook.get_sheet_by_name(n).height]
        if len(filled) > 1:
            raise InputError(f"{path} has the sheets {', '.join(filled)}; name one with 'sheet'")
        name = (filled or workbook.sheet_names)[0]
    if name not in workbook.sheet_names:
        raise InputError(f"{path} has no sheet '{name}'; {suggestion(name, workbook.sheet_names)}")
    sheet, survey = workbook.get_sheet_by_name(name), surveys.get(name, Survey(path))
    rows = [
        [_text(cell, (i, j) in survey.percents) for j, cell in enumerate(row)]
        for i, row in enumerate(sheet.to_python(skip_empty_area=False))
    ]
    found = Sheet(name, rows, set(), set())
    for (top, left), (bottom, right) in survey.merged or sheet.merged_cell_ranges or ():
        if top < len(rows) and left < len(rows[top]) and rows[top][left]:
            for below in range(top + 1, min(bottom + 1, len(rows))):
                if any(rows[below]):
                    rows[below][left] = rows[top][left]
                    found.repeated.add((below + 1, left))
            if right > left:
                found.spanning.add((top + 1, left))
    return found


def _surveys(content: bytes, path: Path, name: str | None) -> Iterator[tuple[str, Survey]]:
    if not content.startswith(b"PK"):
        return _of_old_excel(content, path)
    archive = ZipFile(io.BytesIO(content))
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_MB * 10**6:
        raise InputError(f"{path}: unpacks to more than the limit of {MAX_UNPACKED_MB} MB")
    if "xl/workbook.bin" in archive.namelist():
        raise InputError(f"{path}: the formats of an .xlsb file cannot be read; save it as .xlsx")
    is_open_document = "content.xml" in archive.namelist()
    return _of_open_document(archive, path) if is_open_document else _of_excel(content, path, name)


def _of_excel(content: bytes, path: Path, name: str | None) -> Iterator[tuple[str, Survey]]:
    import openpyxl  # slow to import, and seldom needed

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    for sheet in (it for it in book.worksheets if name in (None, it.title)):
        survey = Survey(path)
        sheet.reset_dimensions()  # the file's own claim may be wrong
        for cell in (it for row in sheet.iter_rows() for it in row if it.value is not None):
            survey.note(cell.row - 1, cell.column - 1, is_percent=_is_percent(cell.number_format))
        yield sheet.title, survey


def _of_old_excel(content: bytes, path: Path) -> Iterator[tuple[str, Survey]]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    formats = [getattr(book.format_map.get(it.format_key), "format_str", "") for it in book.xf_list]
    for sheet in book.sheets():
        survey = Survey(path)
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.value != "":
                    survey.note(row, column, is_percent=_is_percent(formats[cell.xf_index]))
        yield sheet.name, survey


def _of_open_document(archive: ZipFile, path: Path) -> Iterator[tuple[str, Survey]]:
    def count(element: Element, what: str) -> int:
        return int(element.get(f"{TABLE}number-{what}", 1))

    survey, top = Survey(path), 0
    for _, element in iterparse(archive.open("content.xml")):
        if element.tag == f"{TABLE}table":
            yield element.get(f"{TABLE}name", ""), survey
            survey, top = Survey(path), 0
        elif element.tag == f"{TABLE}table-row":
            bottom, left = top + count(element, "rows-repeated"), 0
            for cell in element:
                right = left + count(cell, "columns-repeated")
                kind = cell.get(f"{OFFICE}value-type")
                if kind:
                    survey.note(bottom - 1, right - 1, is_percent=False)
                    end = top + count(cell, "rows-spanned"), left + count(cell, "columns-spanned")
                    if end != (top + 1, left + 1):
                        survey.merged.append(((top, left), (end[0] - 1, end[1] - 1)))
                if kind == "percentage":
                    survey.percents.update(product(range(top, bottom), range(left, right)))
                left = right
            top = bottom
            element.clear()


@cache
def _is_percent(number_format: str | None) -> bool:
    """Return whether a number format shows a percentage.

    A sign that is quoted or escaped is only shown, and scales nothing.
    """
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", number_format or "")


def _text(cell: object, is_percent: bool) -> str:
    if not isinstance(cell, float | int) or isinstance(cell, bool):
        return str(cell).strip()
    value = float(f"{100 * cell:.15g}") if is_percent else float(cell)
    # The exponent marks a stored number, whose point cannot be a thousands separator.
    is_whole = value.is_integer() and abs(value) < 1e15
    return (str(int(value)) if is_whole else np.format_float_scientific(value)) + "%" * is_percent
