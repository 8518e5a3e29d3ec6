"""The drawing of a deck: its cross-section by phase, and a girder's elevation."""

from collections.abc import Sequence

import numpy as np

from reassess.mechanics.deck.model import Geometry
from reassess.mechanics.prestress.member import Prestressed
from reassess.structures.deck_parts import Casting, Girder
from reassess.structures.rc_sketch import draw_tendons
from reassess.structures.sketch import Sketch, View


def deck_sketch(
    girder: Girder, castings: Sequence[Casting], member: Prestressed, geometry: Geometry
) -> Sketch:
    """Return the sketch of a deck, with its load where the geometry has it."""
    cut, side, height = View(), View(), girder.height
    each, patches = geometry.width / geometry.girders, geometry.rising
    for middle in (np.arange(geometry.girders) + 0.5) * each:
        for phase, it in enumerate(castings, 2):  # a joint is drawn behind its girders
            half = min(it.width + girder.width * (it.top >= 0), each) / 2
            cut.add(
                "box", (middle - half, -it.bottom), (middle + half, -it.top), role=f"phase {phase}"
            )
        solid = [(0, height, girder.width)] if girder.shape == "box" else girder.rectangles
        for top, bottom, width in solid:
            cut.add(
                "box", (middle - width / 2, -bottom), (middle + width / 2, -top), role="phase 1"
            )
        if girder.shape == "box":
            (top, bottom, _), inner = girder.rectangles[0], girder.width / 2 - girder.web
            cut.add("box", (middle - inner, -bottom), (middle + inner, -top), role="void")
    side.add("box", (0, -height), (geometry.span, 0), role="concrete")
    draw_tendons(side, member, 0.0)
    # A wheel's arrow, and a lane's band, grow with its load.
    heaviest = max(load.force for load, left, right in patches if left == right)
    strips = [(a, b, load.force / (b - a)) for load, a, b in patches if a < b]
    for left, right, density in strips:
        band = 0.4 * density / max(it for _, _, it in strips)
        cut.add("box", (left, 0.15 * height), (right, (0.15 + band) * height), role="lane")
    for (force, at, end), wheel, _ in patches:
        top = height * (0.5 + 0.5 * force / heaviest)
        for view, x in ((cut, wheel), (side, at)) if at == end else ():
            view.add("arrow", (x, top), (x, 0.15 * height), role="load")
    for view, length in ((cut, geometry.width), (side, geometry.span)):
        under = -1.3 * height
        view.add("dimension", (0, under), (length, under), text=f"{length / 1000:g} m")
        view.add("space", (0, -1.9 * height), (0, 1.1 * height))
    caption = "The deck, with its load where that is worst at the means of its variables."
    return Sketch(caption, [cut, side], height=3.2, stacked=True)
