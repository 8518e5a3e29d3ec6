"""The steel and the supports in the drawing of a reinforced concrete beam."""

from collections.abc import Sequence

import numpy as np

from reassess.mechanics.prestress.member import Prestressed
from reassess.mechanics.section import Section
from reassess.schema.block import resolve
from reassess.structures.rc_bond import Reinforcement
from reassess.structures.rc_supports import SupportBlock
from reassess.structures.sketch import View
from reassess.types import Array


def draw_bars(side: View, cut: View, steel: Reinforcement, section: Section) -> None:
    """Add the layers of bars to a beam's elevation and cross-section."""
    width, height = float(section.shape.width), float(section.shape.height)
    labels: dict[float, list[str]] = {}  # layers that lie close together share one
    for layer, bar in zip(steel.layers, section.bars, strict=True):
        level, reach = height - float(bar.depth), layer.reach(steel.length)
        side.add("line", *((x, level) for x in reach), role="bars")
        for x, end in zip(reach, ("start", "end"), strict=True):
            if 0 < x < steel.length - 1e-6 and layer.bent_up not in (end, "both"):
                side.add("line", (x, level - height / 10), (x, level + height / 10), role="bars")
        cut.add("line", (-0.35 * width, level), (0.35 * width, level), role="bars")
        near = next((y for y in labels if abs(y - level) < 0.15 * height), level)
        labels.setdefault(near, []).append(f" {bar.area:.0f} mm²")
    for y, areas in labels.items():
        cut.add("note", (width / 2, y), text="\n".join(dict.fromkeys(areas)))


def draw_stirrups(side: View, steel: Reinforcement, held: Array) -> None:
    """Add the stirrups to an elevation. Bent-up bars rise towards the nearest support in `held`."""
    height = float(steel.shape.height)
    for given in steel.stirrups:
        spacing = max(float(resolve(given.spacing, steel.means)), steel.length / 150)
        start, end = given.reach(steel.length)
        for x in np.arange(start, end + 1, spacing):
            run = 0.42 * height / np.tan(given.angle) * np.sign(held[np.abs(held - x).argmin()] - x)
            ends = (x - run, 0.08 * height), (x + run, 0.92 * height)
            side.add("line", *ends, role="stirrups" if given.is_upright else "bars")


def draw_supports(side: View, at: Array, supports: Sequence[SupportBlock], height: float) -> None:
    """Add the walls and the springs of a beam's supports to its elevation."""
    for x, held in zip(at, supports, strict=True):
        if held.support.rotation:
            side.add("line", (x, -0.3 * height), (x, 1.3 * height), role="wall")
        if held.rotational_stiffness or held.vertical_stiffness or held.free_rotation:
            side.add("note", (x, 1.45 * height), text=" spring")


def draw_tendons(side: View, member: Prestressed, top: float) -> None:
    """Add the tendons to an elevation whose concrete has its top at this level."""
    along = np.linspace(0, 1, 50)
    for tendon in member.tendons:
        points = zip(along * member.span, top - tendon.depth_at(along), strict=True)
        side.add("line", *points, role="bars")
