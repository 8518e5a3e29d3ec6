"""Computed prose, tables and figures in a notebook."""

import pandas as pd
from IPython.display import publish_display_data
from matplotlib.figure import Figure

from reassess.book.figures.style import as_png
from reassess.book.markup import Formats, markdown_table


def say(text: str) -> None:
    """Show Markdown. Pass what a user wrote through `markup.literal` first."""
    publish_display_data({"text/markdown": text})


def show_table(frame: pd.DataFrame, caption: str, formats: Formats = None) -> None:
    """Show a table under its caption."""
    say(f"*{caption}*\n\n{markdown_table(frame, formats)}")


def show_figure(figure: Figure, caption: str) -> None:
    """Show a figure above its caption, which also becomes its alternative text."""
    publish_display_data({"image/png": as_png(figure)})
    say(f"*{caption}*")
