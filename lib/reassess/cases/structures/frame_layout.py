"""The `structure` and `site` blocks of a reinforced concrete frame (`kind: rc-frame`)."""

import math
from collections.abc import Callable
from typing import Annotated, Literal, Self, TypeAlias

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from reassess.cases.fields import (
    Block,
    ConcreteStrength,
    Input,
    Reader,
    Size,
    SteelStrength,
    fixed,
    uncertain,
    whole,
)
from reassess.cases.structures.assessable import SHEAR_FACTOR
from reassess.checks import suggestion
from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics.frame import model
from reassess.mechanics.frame.eurocode8 import DETAILING, lap_shares
from reassess.mechanics.frame.n2 import GRAVITY, SOILS
from reassess.mechanics.materials import Steel
from reassess.types import Value, Values

#: Among the variables' values, the errors of the models of the demand and of the rotations.
GROUND_FACTOR, ROTATION_FACTOR = "ground factor", "rotation factor"
Bars: TypeAlias = Annotated[float | str, uncertain(units.NUMBER, 0, 100)]
Diameter: TypeAlias = Annotated[float | str, uncertain(units.LENGTH, 2, 60)]
Names: TypeAlias = Annotated[list[str], BeforeValidator(lambda x: [x] if isinstance(x, str) else x)]


def _seconds(given: object) -> float:
    seconds = units.parse_quantity(given, units.TIME).value / units.parse_unit("s").size
    if not 0.01 <= seconds <= 10:
        raise InputError(f"'{given}' is no period of a spectrum, such as 0.5 s")
    return seconds


Period: TypeAlias = Annotated[float, Reader(_seconds, str, "a time")]


def member_of(name: str, storey: int, section: str = "") -> str:
    """The name that a variable has in one storey, counted from 0, or in one section of it."""
    return f"{name}_{storey + 1}_{section}".removesuffix("_")


class Hoops(Block):
    """The stirrups at a member's ends."""

    diameter: Diameter
    """That of one leg."""
    spacing: Size
    """Along the member, from centre to centre."""
    legs: Annotated[int, whole(1, 20)] = 2
    """The number of legs that cross a shear crack."""
    fy: SteelStrength | None = None
    """That of the bars, if left out."""


class FrameSection(Block):
    """A rectangle, with the bars at its member's ends. A column's top is its left face."""

    width: Size
    """Across the frame's plane."""
    height: Size
    """In the frame's plane."""
    cover: Annotated[float | str, uncertain(units.LENGTH, 1, 200)]
    """To the stirrups."""
    diameter: Diameter
    """That of the main bars."""
    top: Bars
    """The number of bars at the top."""
    bottom: Bars | None = None
    """The number at the bottom; as many as at the top, if left out."""
    middle: Bars = 0.0
    """The number at half the height."""
    span_bottom: Bars | None = None
    """The number at the bottom of a beam's span; as many as at its ends, if left out."""
    missing: Bars = 0.0
    """A defect: the number that are absent from the top."""
    misplaced: Bars = 0.0
    """A defect: the number moved from each face to the middle."""
    effective: Annotated[float | str, uncertain(units.NUMBER, 0.05, 1)] = 1.0
    """A defect: the share of the bars' area that their anchorage or lap lets act."""
    lap_length: Annotated[float | str, uncertain(units.LENGTH, 20, 5000)] | None = None
    """Of straight bars at the member's ends. A short lap costs strength and rotation."""
    stirrups: Hoops
    """The hoops around them."""

    def with_bars(self, factor: float) -> Self:
        """A copy with this many times the bars."""
        keys = ("top", "bottom", "middle", "span_bottom") if factor != 1 else ()
        counts = {key: count for key, count in self if key in keys and count}
        if any(isinstance(count, str) for count in counts.values()):
            raise InputError("a variant cannot scale a number of bars that is a variable")
        return self.model_copy(update={key: factor * count for key, count in counts.items()})

    def fields(self, value: Callable[[Input], Value], fy: Input, fc: Input) -> dict[str, Value]:
        """Its part of a section's record, with `value` looking up each entry."""
        diameter, hoop, moved = (
            value(self.diameter),
            value(self.stirrups.diameter),
            value(self.misplaced),
        )
        bottom = value(self.top if self.bottom is None else self.bottom)
        whole_bar, spacing = math.pi * diameter**2 / 4, value(self.stirrups.spacing)
        hoops, fyw = (
            self.stirrups.legs * math.pi * hoop**2 / 4 / spacing,
            value(self.stirrups.fy or fy),
        )
        strength: Value = 1.0
        lapped: Value = 1.0
        if self.lap_length:
            cores = (
                value(size) - 2 * value(self.cover) - hoop for size in (self.width, self.height)
            )
            held = 2 * self.stirrups.legs / (value(self.top) + bottom + value(self.middle))
            alpha = np.minimum(held, 1) * math.prod(
                np.maximum(1 - spacing / (2 * c), 0) for c in cores
            )
            clamping = alpha * hoops / value(self.width) * fyw / value(fc)
            strength, lapped = lap_shares(
                value(self.lap_length), diameter, value(fy), value(fc), clamping
            )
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
            "spacing": spacing,
            "fyw": fyw,
        }


class Storey(Block):
    """Columns, and the beams on them. Give the seismic combination's loads, own weight too."""

    height: Annotated[float, fixed(units.LENGTH, 100, 20_000)]
    """Between the floors' centre lines."""
    columns: Names
    """A section's name, or one for each column."""
    beams: Names
    """A section's name, or one for each bay."""
    beam_load: Annotated[float | str, uncertain(units.LINE_FORCE, 0, 1000)]
    """Spread evenly on each beam."""
    column_load: Annotated[float | str, uncertain(units.FORCE, 0, 1e8)] = 0.0
    """On the head of each column."""
    weight: Annotated[float | str, uncertain(units.FORCE, 100, 1e9)] | None = None
    """What the earthquake moves at this floor; by default its loads."""
    fc: ConcreteStrength | None = None
    """That of the frame, if left out."""


class Site(Block):
    """The elastic spectrum of EN 1998-1, type 1. The last five keys replace the soil's values."""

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
    """The period at which it ends."""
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
        """The soil factor and the three corner periods."""
        given = self.S, self.TB, self.TC, self.TD
        return [own or usual for own, usual in zip(given, SOILS[self.soil], strict=True)]


class RcFrame(Block):
    """A plane frame on fixed bases, measured between centre lines."""

    kind: Literal["rc-frame"]
    """Chooses this kind of structure."""
    bays: Annotated[
        list[Annotated[float, fixed(units.LENGTH, 500, 30_000)]], Field(min_length=1, max_length=30)
    ]
    """The spans, from left to right."""
    storeys: Annotated[list[Storey], Field(min_length=1, max_length=40)]
    """From the ground up."""
    sections: dict[str, FrameSection]
    """The members' sections, under the names that `storeys` uses."""
    fc: ConcreteStrength
    """The cylinder strength, as a mean and not a characteristic value."""
    fy: SteelStrength
    """The yield strength, as a mean and not a characteristic value."""
    fu: SteelStrength | None = None
    """The bars' tensile strength, reached at a strain of 10%. No hardening, if left out."""
    Es: Annotated[float | str, uncertain(units.STRESS, 150_000, 250_000)] = 200_000.0
    """The bars' elastic modulus."""
    detailing: Literal["seismic", "not seismic", "smooth bars"]
    """Only seismic hoops confine. Smooth bars count as not seismic too."""
    rotation_share: Annotated[float, fixed(units.NUMBER, 0.1, 1)] = 0.75
    """Of the ultimate rotation: 0.75 for significant damage, 1 for near collapse."""
    rotation_factor: Annotated[float | str, uncertain(units.NUMBER, 0.2, 5)] = 1.5
    """Divides the mean ultimate rotation: 1.5 for primary members."""
    p_delta: bool = False
    """Whether the gravity loads act on the sway."""
    rigid_joints: bool = True
    """Whether members end at the joints' faces. Otherwise their hinges lie on the centre lines."""
    site: Site
    """The earthquake."""
    shear_checked_elsewhere: bool = False
    """Turns the check of shear off. The verdict is then for bending only."""

    @model_validator(mode="after")
    def _is_a_frame(self) -> Self:
        for number, storey in enumerate(self.storeys, 1):
            for names, count in (
                (storey.columns, len(self.bays) + 1),
                (storey.beams, len(self.bays)),
            ):
                if len(names) not in (1, count):
                    raise InputError(
                        f"storey {number} names {len(names)} sections for {count} members"
                    )
                for name in (name for name in names if name not in self.sections):
                    hint = suggestion(name, self.sections)
                    raise InputError(f"storey {number}: there is no section '{name}'; {hint}")
        roof = self.storeys[-1]
        if not (roof.beam_load or roof.column_load or roof.weight):
            raise InputError("the roof has no mass; give it a load or a weight")
        return self

    @property
    def used_sections(self) -> list[tuple[int, str]]:
        """Each storey with each section that it has."""
        pairs = ((i, name) for i, s in enumerate(self.storeys) for name in (*s.columns, *s.beams))
        return list(dict.fromkeys(pairs))

    def geometry(self) -> model.Geometry:
        """Where everything is."""
        used, bays = self.used_sections, len(self.bays)

        def numbers(storey: int, names: list[str], count: int) -> list[int]:
            return [used.index((storey, str(name))) for name in np.resize(names, count)]

        return model.Geometry(
            bays=tuple(self.bays),
            heights=tuple(storey.height for storey in self.storeys),
            columns=[numbers(i, s.columns, bays + 1) for i, s in enumerate(self.storeys)],
            beams=[numbers(i, s.beams, bays) for i, s in enumerate(self.storeys)],
            p_delta=self.p_delta,
            rigid_joints=self.rigid_joints,
        )

    def properties(self, values: Values) -> model.Properties:
        """The frame's properties for these values of the variables."""

        def within(storey: int, section: str = "") -> Callable[[Input], Value]:
            def value(entry: Input) -> Value:
                if not isinstance(entry, str):
                    return entry
                names = member_of(entry, storey, section), member_of(entry, storey), entry
                return next(values[name] for name in names if name in values)

            return value

        storeys = []
        for index, given in enumerate(self.storeys):
            value = within(index)
            steel = Steel(value(self.fy), value(self.Es), value(self.fu or self.fy), 0.1)
            loads = value(given.beam_load), value(given.column_load)
            weight = None if given.weight is None else value(given.weight)
            storeys.append(model.Storey(value(given.fc or self.fc), steel, *loads, weight))
        confined = {"confined": float(self.detailing == "seismic")}
        sections = [
            (
                index,
                self.sections[name].fields(
                    within(index, name), self.fy, self.storeys[index].fc or self.fc
                )
                | confined,
            )
            for index, name in self.used_sections
        ]
        (soil, *corners), value = self.site.shape, within(0)
        site = dict(zip(("TB", "TC", "TD"), corners, strict=True)) | {
            "ground": value(self.site.ag) * soil * GRAVITY * values.get(GROUND_FACTOR, 1.0),
            "amplification": self.site.amplification,
            "share": self.rotation_share
            * DETAILING[self.detailing]
            / value(self.rotation_factor)
            * values.get(ROTATION_FACTOR, 1.0),
            "shear": values.get(SHEAR_FACTOR, 1.0),
        }
        return model.Properties(storeys, sections, site)
