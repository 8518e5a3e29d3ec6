"""Numbers as people type them: decimal commas, thousands separators, typographic signs."""

import re
from collections.abc import Iterable

import numpy as np

from reassess.errors import InputError
from reassess.files.units import is_unit
from reassess.types import Array

TYPOGRAPHY = str.maketrans(
    {"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'"}
)


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{thousands} ']\d{{3}})+)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?")


NUMERAL = {".": _pattern(".", ","), ",": _pattern(",", ".")}

#: What stands in place of a result: a limit, or a word for none.
NO_VALUE = re.compile(r"[<>≤≥~].*|n\.?/?[ad]\.?|nan|null|none|#.*[!?A]|[-–—?]+", re.IGNORECASE)
WITH_UNIT = re.compile(r"([-+−]?[\d.,][\d.,' ]{0,30}?(?:[eE][-+]?\d+)?)\s?([^\d\s.,].{0,11})")


def is_numeral(cell: str) -> bool:
    """Return whether the cell is a number under either decimal mark."""
    cell = cell.translate(TYPOGRAPHY)
    return bool(NUMERAL["."].fullmatch(cell) or NUMERAL[","].fullmatch(cell))


def quantity_in(cell: str) -> tuple[str, str] | None:
    """Return the numeral and the unit of a cell such as `19.6 MPa` or `2.1%`, or else None."""
    found = WITH_UNIT.fullmatch(cell.translate(TYPOGRAPHY))
    if found is None or not is_numeral(found[1]):
        return None
    # A label such as 1a or 2d is no time, and 3N is no force.
    is_label = len(found[2]) == 1 and found[2].isalpha() and " " not in cell
    return (found[1], found[2]) if not is_label and is_unit(found[2]) else None


def last_digit(numeral: str, decimal: str) -> float:
    """Return what a 1 in the last place of a numeral is worth."""
    digits, _, power = numeral.lower().partition("e")
    return 10.0 ** min(int(power[:5] or 0) - len(digits.partition(decimal)[2]), 0)


def decimal_mark(cells: Iterable[str]) -> tuple[str | None, str | None]:
    """Return the decimal mark of most cells that tell, if any, and a cell that reads both ways."""
    votes, doubtful = {".": 0, ",": 0}, None
    for cell in cells:
        if "." not in cell and "," not in cell:
            continue
        fits = [mark for mark in NUMERAL if NUMERAL[mark].fullmatch(cell.translate(TYPOGRAPHY))]
        if len(fits) == 2:
            doubtful = doubtful or cell
        elif fits:
            votes[fits[0]] += 1
            if votes[fits[0]] > 1000:
                break
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None, doubtful


def mark_for(doubtful: str, usual: str | None) -> str:
    """Return the decimal mark for a column in which every number looks like 1,234 or 1.234."""
    written = "," if "," in doubtful else "."
    if written != (usual or "."):
        raise InputError(
            f"'{doubtful}' could hold a decimal mark or a thousands separator; "
            "say which with decimal: ',' or decimal: '.'"
        )
    return written


def to_numbers(cells: list[str], decimal: str) -> Array:
    """Return the cells' values, with NaN for each that is not a finite number."""
    numeral, drop = NUMERAL[decimal].fullmatch, " '" + ("," if decimal == "." else ".")
    plain = str.maketrans(decimal, ".", drop)
    tidy = (cell if cell.isascii() else cell.translate(TYPOGRAPHY) for cell in cells)
    values = np.array([float(cell.translate(plain)) if numeral(cell) else np.nan for cell in tidy])
    return np.where(np.isfinite(values), values, np.nan)
