"""The figure of any structure's sketch."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from reassess.errors import InputError
from reassess.report import style
from reassess.structures.sketch import Mark, Sketch

PHASES = ["#999999", style.ORANGE, style.SKY, style.GREEN, style.PINK, style.BLUE]
#: The colour of each role, and the width of its lines.
ROLES = {
    "concrete": (style.CONCRETE, 1),
    "steel": (style.SKY, 1),
    "bars": (style.RED, 1.7),
    "stirrups": (style.GREY, 0.5),
    "load": (style.BLUE, 1),
    "lane": (style.PINK, 1),
    "member": (style.GREY, 3),
    "failed": (style.RED, 3),
    "wall": (style.BLACK, 3),
    "void": ("white", 1),
    **{f"phase {number}": (colour, 1) for number, colour in enumerate(PHASES, 1)},
}
MARKERS = {"dot": "o", "pin": "^", "roller": "o"}


@style.styled
def drawn(sketch: Sketch | None) -> Figure:
    """Return a sketch as a figure. Each phase of construction gets an entry in the legend."""
    if sketch is None:
        raise InputError("this structure has no sketch")
    count, widths = len(sketch.views), [1 if view.to_scale else 3 for view in sketch.views]
    grid = {} if sketch.stacked else {"width_ratios": widths}
    columns = 1 if sketch.stacked else count
    figure, panels = style.panels(columns, count // columns, sketch.height, gridspec_kw=grid)
    for axes, view in zip(panels, sketch.views, strict=True):
        for mark in view.marks:
            _draw(axes, mark)
            axes.update_datalim(mark.points)
        axes.autoscale_view()
        axes.set_aspect("equal" if view.to_scale else "auto")
        axes.set_axis_off()
    boxes = {str(box.get_label()): box for axes in panels for box in axes.patches}
    if labelled := [boxes[text] for text in sorted(boxes) if text]:
        figure.legend(handles=labelled, loc="outside upper right", ncols=3)
    return figure


def _draw(axes: Axes, mark: Mark) -> None:
    form, points, role, text = mark
    (colour, width), (x, y), end = ROLES.get(role, (style.BLACK, 1.7)), points[0], points[-1]
    if form == "box":
        label = role * role.startswith("phase")
        axes.add_patch(Rectangle((x, y), end[0] - x, end[1] - y, facecolor=colour, label=label))
    elif form == "line":
        axes.plot(*zip(*points, strict=True), "-", color=colour, linewidth=width)
    elif form == "arrow":
        arrow = {"arrowstyle": "->", "color": colour, "shrinkB": 0}
        axes.annotate("", end, (x, y), arrowprops=arrow)
    elif form == "dimension":
        style.dimension(axes, (x, y), end, text)
    elif form in MARKERS:
        size, fill = (6, "full") if form == "dot" else (9, "none")
        axes.plot(x, y, MARKERS[form], color=colour, markersize=size, fillstyle=fill, zorder=3)
    elif form in ("label", "note"):
        across, up = ("center", "bottom") if form == "label" else ("left", "center")
        axes.text(x, y, text, ha=across, va=up, fontsize=8)
    elif form != "space":
        raise InputError(f"a sketch has no form '{form}'")
