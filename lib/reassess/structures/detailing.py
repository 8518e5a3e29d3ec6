"""Why some details can hardly be built. The limits are assumed, and loose on purpose."""

from collections.abc import Iterator

import numpy as np

from reassess.mechanics.slab import bar_area
from reassess.types import Value

THICKEST_BAR, CLOSEST_STIRRUPS = 40.0, 35.0  # mm
#: Beside its web, a flange acts over at most this share of the span.
WIDEST_FLANGE = 0.4
WITHOUT_WARNING = (
    "has less than the least reinforcement: its bars carry less than the moment that cracks it, so "
    "it gives no warning. Only the bars count."
)


def crowded(area: Value, diameter: Value | None, width: Value) -> Iterator[str]:
    """Yield a doubt if bars, with half a bar between them, do not fit into one row."""
    size = diameter or THICKEST_BAR
    if (needed := (1.5 * area / bar_area(size) + 0.5) * size) > width:
        yield (
            f"in one row these bars need a width of {needed:.0f} mm, and have {width:.0f} mm; "
            "check them, and give each row at its own depth"
        )


def too_close(spacing: Value, height: Value) -> Iterator[str]:
    """Yield a doubt if stirrups stand closer than in any member of this height, both in mm."""
    if spacing < np.minimum(CLOSEST_STIRRUPS, height / 8):
        yield f"stirrups at {spacing:.3g} mm leave no room for concrete; check the unit"


def too_wide(flange: Value, web: Value, span: float) -> Iterator[str]:
    """Yield a doubt if a flange is wider than can act with its web over this span, all in mm."""
    if flange > web + WIDEST_FLANGE * span:
        yield (
            f"a width of {flange:.0f} mm cannot all act over a span of {span:.0f} mm; give the "
            "effective width, and the weight of the rest as a permanent load"
        )
