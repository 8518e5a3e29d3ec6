"""Computed prose, tables and figures in a notebook."""

import os
from dataclasses import dataclass, field

import pandas as pd
from IPython.display import publish_display_data
from matplotlib.figure import Figure

from reassess.book.layout import UNSEEN_VARIABLE
from reassess.markup import Formats, markdown_table
from reassess.markup import listing as listing
from reassess.markup import literal as literal
from reassess.markup import symbol as symbol
from reassess.report.style import as_png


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
        if caption not in (seen := self._seen.setdefault(kind, [])):
            seen.append(caption)
        return f"{kind} {self.prefix}{seen.index(caption) + 1}. {caption}"


#: The captions of the running notebook, which is one page.
CAPTIONS = Captions()


def say(text: str) -> None:
    """Show Markdown. Pass what a user wrote through `markup.literal` first."""
    publish_display_data({"text/markdown": text})


def show_table(frame: pd.DataFrame, caption: str, formats: Formats = None) -> None:
    """Show a table under its caption."""
    say(f"*{CAPTIONS.numbered('Table', caption)}*\n\n{markdown_table(frame, formats)}")


def show_figure(figure: Figure, caption: str) -> None:
    """Show a figure above its caption, which also becomes its alternative text."""
    if not os.environ.get(UNSEEN_VARIABLE):
        publish_display_data({"image/png": as_png(figure)})
    say(f"*{CAPTIONS.numbered('Figure', caption)}*")
