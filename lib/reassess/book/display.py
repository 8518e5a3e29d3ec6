"""Computed prose, tables and figures in a notebook."""

import os
from base64 import b64encode
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import pandas as pd
from IPython.display import publish_display_data
from matplotlib.figure import Figure

from reassess.book.exports import FILES, latex_table
from reassess.book.layout import REPORT_VARIABLE, UNSEEN_VARIABLE
from reassess.markup import Formats, markdown_table
from reassess.markup import listing as listing
from reassess.markup import literal as literal
from reassess.markup import symbol as symbol
from reassess.report.style import as_png, encoded


@dataclass
class Captions:
    """This counter numbers a page's tables and figures. A cell that is run again keeps its numbers.

    A `prefix` tells a study's own numbers from those of its paper.
    """

    prefix: str = ""
    _seen: dict[str, list[str]] = field(default_factory=dict)

    def numbered(self, kind: str, caption: str) -> str:
        """Return the caption after its number, unless it starts with a paper's own number."""
        if caption.startswith(kind):
            return caption
        return f"{kind} {self.prefix}{self.number(kind, caption)}. {caption}"

    def number(self, kind: str, caption: str) -> int:
        """Return the number of the table or the figure that has a caption."""
        if caption not in (seen := self._seen.setdefault(kind, [])):
            seen.append(caption)
        return seen.index(caption) + 1


#: The captions of the running notebook, which is one page.
CAPTIONS = Captions()


def say(text: str) -> None:
    """Show Markdown. Pass what a user wrote through `markup.literal` first."""
    publish_display_data({"text/markdown": text})


def show_table(frame: pd.DataFrame, caption: str, formats: Formats = None) -> None:
    """Show a table under its caption."""
    text = f"*{CAPTIONS.numbered('Table', caption)}*\n\n{markdown_table(frame, formats)}"
    files = _files(
        "Table", caption, ["tex"], lambda _: _in_base64(latex_table(frame, caption, formats))
    )
    publish_display_data({"text/markdown": text}, metadata=files)


def show_figure(figure: Figure, caption: str) -> None:
    """Show a figure above its caption, which also becomes its alternative text."""
    if not os.environ.get(UNSEEN_VARIABLE):
        files = _files("Figure", caption, ["svg", "pdf"], partial(encoded, figure))
        publish_display_data({"image/png": as_png(figure)}, metadata=files)
    say(f"*{CAPTIONS.numbered('Figure', caption)}*")


def _files(
    kind: str, caption: str, forms: list[str], content: Callable[[str], str]
) -> dict[str, dict[str, str]]:
    """Return an output's metadata, which under `reassess run` holds it in some forms of file."""
    if not os.environ.get(REPORT_VARIABLE) or caption.startswith(kind):
        return {}
    stem = f"{kind.lower()}-{CAPTIONS.number(kind, caption)}"
    return {FILES: {f"{stem}.{form}": content(form) for form in forms}}


def _in_base64(text: str) -> str:
    return b64encode(text.encode()).decode()
