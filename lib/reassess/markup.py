"""Markdown for computed text and tables."""

import math
import re
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import TypeAlias

import pandas as pd

SYMBOLS = {
    "h": "h", "b": "b", "fc": "f_c", "fy": "f_y", "diameter": r"\phi_0", "G": "G", "Q": "Q",
    "K_R": "K_R", "K_E": "K_E", "Ec": "E_c", "ft": "f_t", "Gf": "G_f", "Es": "E_s", "As": "A_s",
    "k": "k", "P": "P", "K": "K", "H": "H", "eps_c": r"\varepsilon_c", "w_d": "w_d",
    "q": "q", "fy_bars": r"f_{y,\mathrm{bars}}", "Es_bars": r"E_{s,\mathrm{bars}}",
    **{f"{size}_{part}": rf"{size}_\mathrm{{{part}}}"
       for size in "bht" for part in ("slab", "web", "top", "bottom")},
}  # fmt: skip
BETA = r"$\beta$"

#: A format such as `.2f`, for all columns of a table or by column.
Formats: TypeAlias = Mapping[str, str] | str | None


class Markup(str):
    """This text is Markdown already. Any other text in a table is shown letter for letter."""


def literal(text: object) -> str:
    """Return Markdown that shows `text` as it is, whatever a user wrote in it."""
    if isinstance(text, Markup):
        return text
    return re.sub(r"([\\`*_{}\[\]<>#|$~&!])", r"\\\1", " ".join(str(text).split()))


def symbol(name: str) -> Markup:
    """Return a variable's usual symbol, or else its name, as Markdown."""
    return Markup(f"${SYMBOLS[name]}$" if name in SYMBOLS else literal(name))


def drawn_symbol(name: str) -> str:
    """Return a variable's usual symbol, or else its name, for a figure, which needs no escapes."""
    return symbol(name) if name in SYMBOLS else name


def listing(items: Iterable[str]) -> str:
    """Return the items as a list in words, such as 'a, b and c', or 'none' if there are none."""
    *first, last = list(items) or ["none"]
    return f"{', '.join(first)} and {last}" if first else last


def bullets(lines: Iterable[str]) -> str:
    """Return a Markdown list of the lines that are not empty."""
    return "\n".join(f"- {line}" for line in lines if line)


def number(value: float, digits: int = 3) -> str:
    """Return a number to `digits` significant digits, with a power of ten only far from 1."""
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if value and not -3 <= int(exponent) < 6:
        return rf"${mantissa} \times 10^{{{int(exponent)}}}$"
    return f"{value:.{_places(value, digits)}f}".replace("-", "−") if value else "0"


def plus_minus(mean: float, sd: float) -> str:
    """Return a mean ± its standard deviation, both to the same decimal place.

    That place leaves the standard deviation two digits or the mean three, whichever is finer.
    """
    places = max(_places(mean, 3), _places(sd or mean, 2))
    return f"{mean:.{places}f} ± {sd:.{places}f}".replace("-", "−")


def _places(value: float, digits: int) -> int:
    """Return the number of decimal places that show this many significant digits."""
    return max(digits - 1 - int(f"{value:.{digits - 1}e}".split("e")[1]), 0)


def markdown_table(frame: pd.DataFrame, formats: Formats = None) -> str:
    """Return a Markdown table, with the index as its first column if the index has a name.

    Column names are Markdown. `formats` holds a format such as `.2f` for some or all columns;
    other numbers get three significant digits.
    """
    header, is_number, rows = shown_cells(frame, formats)
    rule = ["--:" if it else ":--" for it in is_number]
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, rule, *rows])


def shown_cells(
    frame: pd.DataFrame, formats: Formats
) -> tuple[list[str], list[bool], list[list[str]]]:
    """Return a table's header, which columns hold numbers, and its rounded rows, in Markdown."""
    frame = frame.reset_index() if frame.index.name else frame
    given = dict.fromkeys(frame.columns[1:], formats) if isinstance(formats, str) else formats or {}
    whole = {name: "g" for name in frame if frame[name].dtype == float and not any(frame[name] % 1)}
    given = whole | dict(given)
    columns = [[_cell(cell, given.get(name)) for cell in frame[name]] for name in frame.columns]
    is_number = [frame[name].dtype.kind in "fiu" for name in frame.columns]
    return list(map(str, frame.columns)), is_number, list(map(list, zip(*columns, strict=True)))


def plain(text: object) -> str:
    """Return Markdown and TeX reduced to what reads well in a CSV file."""
    text = re.sub(r"\\(?:mathrm|text)\{(.*?)\}", r"\1", str(text)).replace("&nbsp;", " ")
    return re.sub(r"[$\\{}]", "", text.replace("\\tilde", "predictive "))


def _cell(value: object, form: str | None) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, bool) or not isinstance(value, Real):
        return literal(value)
    if form is not None and math.isfinite(value):
        text = format(value, form)
        return text.lstrip("-") if not text.strip("-0.%") else text.replace("-", "−")
    return str(value) if isinstance(value, Integral) else number(float(value))
