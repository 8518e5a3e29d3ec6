"""One look for all figures."""

import io
import re
from base64 import b64encode
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import matplotlib
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from reassess.markup import SYMBOLS, symbol

# Okabe and Ito's palette, which readers with any colour vision can tell apart.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
BLUE, RED, GREEN, PINK, ORANGE, SKY, BLACK = COLOURS
GREY, CONCRETE = "#666666", "#DDDDDD"
WIDTH, DOTS_PER_INCH = 7.0, 140
OUR_SYMBOLS = re.compile("|".join(re.escape(symbol(name)) for name in SYMBOLS))
STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(linestyle=["-", "--", ":"]) * cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.limits": (-6, 9),
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "grid.color": "#EBEBEB",
    "font.size": 9.5,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "lines.linewidth": 1.7,
    "figure.facecolor": "white",  # stays legible on a dark page
    "text.parse_math": False,  # a $ in a user's name stays a $
    "pdf.fonttype": 42,  # many journals refuse the default, Type 3
}
UNSAID = {"png": "Software", "svg": "Date", "pdf": "CreationDate"}
Arguments = ParamSpec("Arguments")
Drawn = TypeVar("Drawn")


def styled(draw: Callable[Arguments, Drawn]) -> Callable[Arguments, Drawn]:
    """Return a function that draws in our style, and leaves Matplotlib's settings as they were."""

    @wraps(draw)
    def drawing(*arguments: Arguments.args, **more: Arguments.kwargs) -> Drawn:
        with matplotlib.rc_context(STYLE):
            if isinstance(drawn := draw(*arguments, **more), Figure):
                _set_symbols(drawn)
        return drawn

    return drawing


@styled
def panels(
    columns: int = 1, rows: int = 1, height: float = 3.3, **share: Any
) -> tuple[Figure, list[Axes]]:
    """Return a figure of the page's width, and a flat list of its axes."""
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **share).flat)


def dimension(axes: Axes, start: tuple[float, float], end: tuple[float, float], text: str) -> None:
    """Draw a dimension line with its text, which stands below it or to its left."""
    arrows = {"arrowstyle": "<->", "color": GREY, "shrinkA": 0, "shrinkB": 0, "linewidth": 0.8}
    axes.annotate("", start, end, arrowprops=arrows, annotation_clip=False)
    axes.update_datalim([start, end])
    upright = start[0] == end[0]
    axes.annotate(
        text,
        ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2),
        (-3, 0) if upright else (0, -3),
        textcoords="offset points",
        ha="right" if upright else "center",
        va="center" if upright else "top",
        rotation=90 if upright else 0,
        color=GREY,
        annotation_clip=False,
    )
    axes.autoscale_view()


def logarithmic(axes: Axes, which: str) -> None:
    """Give the axes named in `which`, such as "xy", a logarithmic scale with plain numbers."""
    for name in which:
        axes.set(**{f"{name}scale": "log"})
        axis = getattr(axes, f"{name}axis")
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter("")


def target_line(axes: Axes, beta: float | None) -> None:
    """Mark the target index, if there is one."""
    if beta is not None:
        axes.axhline(beta, color=GREY, linewidth=1, linestyle="-.", label=f"target {beta:g}")


def as_png(figure: Figure) -> str:
    """Return the figure as a PNG image in base 64."""
    return encoded(figure, "png")


@styled
def encoded(figure: Figure, form: str) -> str:
    """Return the figure in base 64, as a file of the `form` png, svg or pdf that has no date."""
    image = io.BytesIO()
    _set_symbols(figure)
    figure.savefig(image, format=form, dpi=DOTS_PER_INCH, metadata={UNSAID[form]: None})
    return b64encode(image.getvalue()).decode()


def _set_symbols(figure: Figure) -> None:
    for axes in figure.axes:
        axes.get_yticklabels()  # gives the ticks their texts
    for text in figure.findobj(Text):  # our symbols are set as formulas, and nothing else
        text.set_parse_math("$" not in OUR_SYMBOLS.sub("", text.get_text()))
