"""Computed prose, tables and figures in a notebook."""

import io
from base64 import b64encode

import matplotlib.pyplot as plt
import pandas as pd
from IPython.display import publish_display_data
from matplotlib.figure import Figure

from reassess.book.markup import Formats, markdown_table

DOTS_PER_INCH = 140


def say(text: str) -> None:
    """Show Markdown. Pass what a user wrote through `markup.literal` first."""
    publish_display_data({"text/markdown": text})


def show_table(frame: pd.DataFrame, caption: str, formats: Formats = None) -> None:
    """Show a table under its caption."""
    say(f"*{caption}*\n\n{markdown_table(frame, formats)}")


def show_figure(figure: Figure, caption: str) -> None:
    """Show a figure above its caption, which also becomes its alternative text."""
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=DOTS_PER_INCH, metadata={"Software": None})
    plt.close(figure)
    publish_display_data({"image/png": b64encode(image.getvalue()).decode()})
    say(f"*{caption}*")
