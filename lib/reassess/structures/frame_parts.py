"""The blocks of a frame: its sections, its storeys and its site."""

import math
from collections.abc import Callable
from typing import Annotated, Literal, Self, TypeAlias

import numpy as np
from pydantic import BeforeValidator, model_validator

from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics.frame.eurocode8 import lap_shares, smooth_lap_shares
from reassess.mechanics.frame.n2 import SOILS
from reassess.schema.block import Block, Input, Oddities, Reader, resolve
from reassess.schema.fields import BarStrength, ConcreteStrength, Size, fixed, uncertain, whole
from reassess.structures.detailing import crowded, too_close
from reassess.types import Value, Values

Bars: TypeAlias = Annotated[float | str, uncertain(units.NUMBER, 0, 100)]
Diameter: TypeAlias = Annotated[float | str, uncertain(units.LENGTH, 2, 60)]
Names: TypeAlias = Annotated[list[str], BeforeValidator(lambda x: [x] if isinstance(x, str) else x)]


def _seconds(given: object) -> float:
    seconds = units.parse_quantity(given, units.TIME).value / units.parse_unit("s").size
    if not 0.01 <= seconds <= 10:
        raise InputError(f"'{given}' is no period of a spectrum, such as 0.5 s")
    return seconds


Period: TypeAlias = Annotated[float, Reader(_seconds, str, "a time")]


class Hoops(Block):
    """Hoops are the stirrups at a member's ends."""

    diameter: Diameter
    """The diameter of one leg of a stirrup."""
    spacing: Size
    """The stirrups' spacing along the member, from centre to centre."""
    legs: Annotated[int, whole(1, 20)] = 2
    """The number of legs that cross a shear crack."""
    fy: BarStrength | None = None
    """The stirrups' yield strength; that of the main bars if left out."""

    fallbacks = {"fy": "that of the bars"}


class FrameSection(Block):
    """A section is a rectangle with a member's end bars. A column's top is its left face."""

    width: Size
    """The section's width, across the frame's plane."""
    height: Size
    """The section's height, in the frame's plane."""
    cover: Annotated[float | str, uncertain(units.LENGTH, 1, 200, "column cover")]
    """The concrete cover to the stirrups."""
    diameter: Diameter
    """The diameter of the main bars."""
    top: Bars
    """The number of bars at the top."""
    bottom: Bars | None = None
    """The number of bars at the bottom; as many as at the top, if left out."""
    middle: Bars = 0.0
    """The number of bars at half the height."""
    span_bottom: Bars | None = None
    """The number of bars at the bottom of a beam's span; as many as at its ends, if left out."""
    missing: Bars = 0.0
    """The number of bars that are absent from the top, as a defect."""
    misplaced: Bars = 0.0
    """The number of bars that are moved from each face to the middle, as a defect."""
    effective: Annotated[float | str, uncertain(units.NUMBER, 0.05, 1)] = 1.0
    """The share of the bars' area that their anchorage or lap lets act, as a defect."""
    lap_length: Annotated[float | str, uncertain(units.LENGTH, 20, 5000)] | None = None
    """The lap length of the bars at the member's ends. A short lap costs strength and rotation,
    and more so if the frame's `detailing` is `smooth bars`."""
    hooks: bool = False
    """Whether smooth bars end in hooks at their lap. Those of ribbed bars are not counted."""
    stirrups: Hoops
    """The hoops around the main bars."""

    fallbacks = {"bottom": "as at the top", "span_bottom": "as at the ends"}

    def with_bars(self, factor: float) -> Self:
        """Return a copy of the section with `factor` times as many bars."""
        keys = ("top", "bottom", "middle", "span_bottom") if factor != 1 else ()
        counts = {key: count for key, count in self if key in keys and count}
        if any(isinstance(count, str) for count in counts.values()):
            raise InputError("a variant cannot scale a number of bars that is a variable")
        return self.model_copy(update={key: factor * count for key, count in counts.items()})

    def oddities(self, means: Values) -> Oddities:
        own = self.resolved(means)
        for key in ("top", "bottom", "span_bottom"):
            area = (getattr(own, key) or 0) * math.pi * own.diameter**2 / 4
            yield from (((key,), why) for why in crowded(area, own.diameter, own.width))
        doubts = too_close(resolve(self.stirrups.spacing, means), own.height)
        yield from ((("stirrups",), why) for why in doubts)

    def fields(
        self, value: Callable[[Input], Value], fy: Input, fc: Input, *, is_smooth: bool
    ) -> dict[str, Value]:
        """Return this block's part of a section's record, with `value` looking up each entry."""
        diameter = value(self.diameter)
        hoop = value(self.stirrups.diameter)
        moved = value(self.misplaced)
        bottom = value(self.top if self.bottom is None else self.bottom)
        whole_bar, spacing = math.pi * diameter**2 / 4, value(self.stirrups.spacing)
        hoops = self.stirrups.legs * math.pi * hoop**2 / 4 / spacing
        fyw = value(self.stirrups.fy or fy)
        shares: tuple[Value, Value, Value] = 1.0, 1.0, 1.0
        if self.lap_length:
            cores = (
                value(size) - 2 * value(self.cover) - hoop for size in (self.width, self.height)
            )
            held = 2 * self.stirrups.legs / (value(self.top) + bottom + value(self.middle))
            alpha = np.minimum(held, 1) * math.prod(
                np.maximum(1 - spacing / (2 * c), 0) for c in cores
            )
            clamping = alpha * hoops / value(self.width) * fyw / value(fc)
            lap = value(self.lap_length), diameter, value(fy), value(fc), clamping
            shares = (
                smooth_lap_shares(*lap, hooks=self.hooks) if is_smooth else (*lap_shares(*lap), 1.0)
            )
        strength, lapped, hooked = shares
        bar = whole_bar * value(self.effective) * strength
        return {
            "width": value(self.width),
            "height": value(self.height),
            "inset": value(self.cover) + hoop + diameter / 2,
            "diameter": diameter,
            "top": bar * (value(self.top) - moved - value(self.missing)),
            "middle": bar * (value(self.middle) + 2 * moved),
            "bottom": bar * (bottom - moved),
            "span_bottom": whole_bar
            * (bottom if self.span_bottom is None else value(self.span_bottom)),
            "stirrups": hoops,
            "lapped": lapped,
            "hooked": hooked,
            "spacing": spacing,
            "fyw": fyw,
        }


class Storey(Block):
    """A storey is columns and their beams. Give the seismic combination's loads, own weight too."""

    height: Annotated[float, fixed(units.LENGTH, 100, 20_000)]
    """The storey's height between the floors' centre lines."""
    columns: Names
    """The name of the columns' section, or one name for each column."""
    beams: Names
    """The name of the beams' section, or one name for each bay."""
    beam_load: Annotated[float | str, uncertain(units.LINE_FORCE, 0, 1000)]
    """The line load that is spread evenly on each beam."""
    column_load: Annotated[float | str, uncertain(units.FORCE, 0, 1e8)] = 0.0
    """The force on the head of each column."""
    weight: Annotated[float | str, uncertain(units.FORCE, 100, 1e9)] | None = None
    """The weight that the earthquake moves at this floor; by default the storey's loads."""
    fc: ConcreteStrength | None = None
    """The strength of the storey's concrete; that of the frame if left out."""

    fallbacks = {"weight": "its loads"}


class Site(Block):
    """The elastic spectrum is EN 1998-1's type 1. The last five keys replace the soil's values."""

    ag: Annotated[float | str, uncertain(units.NUMBER, 0.005, 2)]
    """The design acceleration on rock, as a share of g."""
    soil: Literal["A", "B", "C", "D", "E"]
    """The ground type, which gives `S` and the three corner periods."""
    amplification: Annotated[float, fixed(units.NUMBER, 1, 5)] = 2.5
    """The plateau's ratio to the ground's acceleration."""
    S: Annotated[float, fixed(units.NUMBER, 0.5, 3)] | None = None
    """The soil factor."""
    TB: Period | None = None
    """The period at which the plateau begins, such as `0.15 s`."""
    TC: Period | None = None
    """The period at which the plateau ends."""
    TD: Period | None = None
    """The period from which the displacement is constant."""

    @model_validator(mode="after")
    def _has_rising_corners(self) -> Self:
        _, *corners = self.shape
        if corners != sorted(corners):
            raise InputError("TB, TC and TD must rise in this order")
        return self

    @property
    def shape(self) -> list[float]:
        """Return the soil factor and the three corner periods in s."""
        given = self.S, self.TB, self.TC, self.TD
        return [own or usual for own, usual in zip(given, SOILS[self.soil], strict=True)]

    fallbacks = dict.fromkeys(("S", "TB", "TC", "TD"), "by the soil, from EN 1998-1")
