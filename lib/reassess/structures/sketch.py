"""A structure's drawing as plain data, which the report turns into a figure."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np

from reassess.mechanics.section import Shape
from reassess.types import Value

Point: TypeAlias = tuple[Value, Value]


class Mark(NamedTuple):
    """A mark is one thing in a view, as `View.add` describes it."""

    form: str
    points: list[tuple[float, float]]
    role: str
    text: str


@dataclass
class View:
    """A view is one panel of a sketch, with x to the right and y upwards."""

    to_scale: bool = True
    marks: list[Mark] = field(default_factory=list)

    def add(self, form: str, *points: Point, role: str = "ink", text: str = "") -> None:
        """Add a `box`, an `arrow` or a `dimension` between two points, or a `line` through any.

        A `dot`, a `pin`, a `roller`, a `label` above its point and a `note` to the right of it
        take one point. `space` only makes room. The `role` sets the colour: `concrete`, `steel`,
        `bars`, `stirrups`, `load`, `member`, `failed`, `wall`, `void` or `ink`.
        """
        self.marks.append(Mark(form, [(float(x), float(y)) for x, y in points], role, text))

    def add_shape(self, shape: Shape, level: float, role: str) -> None:
        """Add a cross-section with its top at `level`, and its size."""
        rectangles = np.array(shape.rectangles(), dtype=float)
        for top, bottom, width in rectangles:
            self.add("box", (-width / 2, level - bottom), (width / 2, level - top), role=role)
        left, height = -0.6 * rectangles[:, 2].max(), float(shape.height)
        self.add("dimension", (left, level - height), (left, level), text=f"{height:.0f}")
        under, width = level - 1.08 * height, rectangles[rectangles[:, 1].argmax(), 2]
        self.add("dimension", (-width / 2, under), (width / 2, under), text=f"{width:.0f} mm")


class Sketch(NamedTuple):
    """A sketch has a caption and `views`, side by side unless `stacked`, `height` inches high."""

    caption: str
    views: Sequence[View]
    height: float = 2.3
    stacked: bool = False
