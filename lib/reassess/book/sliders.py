"""Figures with sliders. Every position is computed here, and `_static/sliders.js` only draws it.

In print, in a notebook and without JavaScript, the figure of the starting position stands in.
"""

import json
from collections.abc import Callable, Sequence
from html import escape
from itertools import product
from typing import NamedTuple

import numpy as np
from IPython.display import publish_display_data
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from reassess.book.display import CAPTIONS, say
from reassess.errors import InputError
from reassess.report import style


class Slider(NamedTuple):
    """A slider stops at each of its `values`, and rests at `start`."""

    label: str
    values: Sequence[float]
    start: float


class Line(NamedTuple):
    """A line is a curve, with a dot where its x is `mark`. A `guide`, such as a target, is grey."""

    label: str
    x: ArrayLike
    y: ArrayLike
    mark: float | None = None
    guide: bool = False


class Panel(NamedTuple):
    """A panel holds lines on one pair of axes.

    Lines with one label have one colour in all panels.
    """

    x_label: str
    y_label: str
    lines: Sequence[Line]


class View(NamedTuple):
    """A view holds the figure at one position of its sliders, and a sentence on what it shows."""

    panels: Sequence[Panel]
    sentence: str


def show_sliders(view: Callable[..., View], sliders: Sequence[Slider], caption: str) -> None:
    """Show a figure whose `view` takes one value of each slider."""
    for slider in (it for it in sliders if it.start not in it.values):
        raise InputError(f"the slider '{slider.label}' starts at none of its values")
    views = {at: view(*at) for at in product(*(slider.values for slider in sliders))}
    start = views[tuple(slider.start for slider in sliders)]
    ticks = [_ticks(panels) for panels in zip(*(it.panels for it in views.values()), strict=True)]
    lines = [line for panel in start.panels for line in panel.lines]
    labels = list(dict.fromkeys(line.label for line in lines if not line.guide))
    grid = {
        "sliders": [it._asdict() | {"values": list(map(float, it.values))} for it in sliders],
        "labels": labels,
        "panels": [
            {"x": {"label": it.x_label, "ticks": x}, "y": {"label": it.y_label, "ticks": y}}
            for it, (x, y) in zip(start.panels, ticks, strict=True)
        ],
        "views": [
            {"sentence": it.sentence, "lines": [list(map(_drawn, p.lines)) for p in it.panels]}
            for it in views.values()
        ],
    }
    png = style.as_png(_still(start, ticks, labels))
    html = (
        f'<div class="sliders" data-grid="{escape(json.dumps(grid, separators=(",", ":")))}">'
        f'<div class="still"><img alt="{escape(caption)}" src="data:image/png;base64,{png}">'
        f"<p>{escape(start.sentence)}</p></div></div>"
    )
    publish_display_data({"text/html": html, "image/png": png})
    say(f"*{CAPTIONS.numbered('Figure', caption)}*")


def _ticks(panels: Sequence[Panel]) -> list[list[float]]:
    """Return the ticks of x and of y. They span all positions, so that the axes stand still."""
    lines, found = [line for panel in panels for line in panel.lines], []
    for values in ([line.x for line in lines], [line.y for line in lines]):
        joined = np.concatenate([np.ravel(it) for it in values])
        if not np.isfinite(joined).all():
            raise InputError("a line of a figure with sliders holds a value that is no number")
        locator = MaxNLocator(6, steps=[1, 2, 5, 10])
        found.append(_rounded(locator.tick_values(joined.min(), joined.max())))
    return found


def _drawn(line: Line) -> dict[str, object]:
    points = {"x": _rounded(line.x), "y": _rounded(line.y), "dot": _rounded(_dot(line))}
    return {"label": line.label, **points}


def _dot(line: Line) -> list[float]:
    x, y = np.asarray(line.x, float), np.asarray(line.y, float)
    return [] if line.mark is None else [line.mark, float(np.interp(line.mark, x, y))]


def _rounded(values: ArrayLike) -> list[float]:
    return [float(f"{x:.4g}") for x in np.ravel(values)]


@style.styled
def _still(view: View, ticks: Sequence[list[list[float]]], labels: list[str]) -> Figure:
    figure, panels = style.panels(len(view.panels), height=3.1)
    handles = {}
    for axes, panel, (x, y) in zip(panels, view.panels, ticks, strict=True):
        for line in panel.lines:
            place = 0 if line.guide else labels.index(line.label)
            colour = style.GREY if line.guide else style.COLOURS[place]
            dashes = "-." if line.guide else ("-", "--", ":")[place % 3]
            (handles[line.label],) = axes.plot(line.x, line.y, color=colour, linestyle=dashes)
            if dot := _dot(line):
                axes.plot(*dot, "o", color=colour, clip_on=False)
        axes.set(xlabel=panel.x_label, xticks=x, xlim=(x[0], x[-1]))
        axes.set(ylabel=panel.y_label, yticks=y, ylim=(y[0], y[-1]))
    columns = min(len(handles), 4)
    figure.legend(handles.values(), handles.keys(), loc="outside lower center", ncols=columns)
    return figure
