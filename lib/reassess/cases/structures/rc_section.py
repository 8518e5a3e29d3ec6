"""The blocks of a reinforced concrete section: shape, concrete, bars and stirrups."""

from typing import Annotated, Literal, Self, TypeAlias

import numpy as np
from pydantic import PrivateAttr, ValidationInfo, model_validator

from reassess.cases.fields import (
    Block,
    ConcreteStrength,
    Extent,
    Size,
    SteelStrength,
    context_of,
    fixed,
    resolve,
    uncertain,
    whole,
)
from reassess.cases.structures.corroding import CORRODED, LAG, Corroding, SectionLoss, mean_loss
from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics.beam.model import TRACE
from reassess.mechanics.corrosion import embrittled
from reassess.mechanics.materials import (
    CRITICAL_DISPLACEMENT,
    RUPTURE_STRAIN,
    STEEL_MODULUS,
    Concrete,
    ParabolaRectangle,
    Steel,
)
from reassess.mechanics.section import Bar, Flange, Shape
from reassess.mechanics.slab import bar_area
from reassess.mechanics.web import AGGREGATE
from reassess.types import Value, Values

Distance: TypeAlias = Annotated[float | str, uncertain(units.LENGTH, 2, 50_000)]
SteelArea: TypeAlias = Annotated[float | str, uncertain(units.AREA, 2, 1e6)]
USUAL_DIAMETER = 16.0  # mm; for the pits in bars whose own is not given


class FlangeBlock(Block):
    """A flange."""

    width: Size
    """Its whole effective width."""
    thickness: Size
    """Its depth, which is a part of the section's `height`."""


class SectionBlock(Block):
    """A rectangle or, with flanges, a T, an I or a box."""

    width: Size
    """Of one web."""
    height: Size
    """The whole depth, with the flanges."""
    webs: Annotated[int, whole(1, 10)] = 1
    """2 for a box."""
    top_flange: FlangeBlock | None = None
    """That of a T, such as the slab that acts with the beam."""
    bottom_flange: FlangeBlock | None = None
    """That of an I or a box."""

    def shape(self, values: Values) -> Shape:
        """The shape for these values of the variables."""
        upper, lower = (
            Flange(resolve(flange.width, values), resolve(flange.thickness, values))
            if flange
            else None
            for flange in (self.top_flange, self.bottom_flange)
        )
        width, height = resolve(self.width, values), resolve(self.height, values)
        return Shape(self.webs * width, height, upper, lower)


class ConcreteBlock(Block):
    """The concrete. What is left out follows from `fc` by the fib Model Code 2010."""

    fc: ConcreteStrength
    """The cylinder strength, as a mean and not a characteristic value."""
    law: Literal["softening", "parabola-rectangle"] = "softening"
    """`softening` takes tension and softens past its peak. `parabola-rectangle` is the codes' law,
    with no tension."""
    Ec: Annotated[float | str, uncertain(units.STRESS, 3000, 80_000)] | None = None
    """The elastic modulus."""
    ft: Annotated[float | str, uncertain(units.STRESS, 0, 15)] | None = None
    """The tensile strength."""
    Gf: Annotated[float | str, uncertain(units.LINE_FORCE, 0.005, 20)] | None = None
    """The fracture energy, such as `130 N/m`."""
    peak_strain: Annotated[float | str, uncertain(units.NUMBER, 0.0005, 0.02)] | None = None
    """The strain at the compressive strength."""
    aggregate_size: Annotated[float, fixed(units.LENGTH, 0, 63)] = AGGREGATE
    """The largest, for shear without stirrups. Give 0 for a lightweight concrete."""
    critical_displacement: Annotated[float | str, uncertain(units.LENGTH, 0.05, 20)] | None = None
    """The shortening from the peak to no stress at all; 0.5 mm if left out."""

    @model_validator(mode="after")
    def _fits_its_law(self) -> Self:
        if self.law != "softening" and (
            unused := self.model_fields_set - {"fc", "law", "aggregate_size"}
        ):
            raise InputError(f"the parabola-rectangle law takes no {', '.join(sorted(unused))}")
        return self

    def material(self, values: Values) -> Concrete | ParabolaRectangle:
        """The concrete for these values of the variables."""
        if self.law != "softening":
            return ParabolaRectangle(resolve(self.fc, values))
        others = (resolve(e, values) for e in (self.Ec, self.ft, self.Gf, self.peak_strain))
        Ec, ft, Gf, peak_strain = others
        shortening = resolve(self.critical_displacement or CRITICAL_DISPLACEMENT, values)
        return Concrete(resolve(self.fc, values), Ec, ft, Gf, peak_strain, shortening)


class BarLayer(Extent):
    """A layer of bars, placed by its `depth`, its `bottom_cover` or its `top_cover`."""

    area: SteelArea
    """Required, unless `count` and `diameter` give it. Of all its bars."""
    count: Annotated[int, whole(1, 1000)] | None = None
    """The number of its bars."""
    depth: Distance | None = None
    """From the top to the bars' centre."""
    bottom_cover: Distance | None = None
    """From the bottom, so that the layer follows an uncertain height. Needs `inset`."""
    top_cover: Distance | None = None
    """The same from the top."""
    inset: Annotated[float, fixed(units.LENGTH, 0, 1000)] | None = None
    """From the cover to the bars' centre: the stirrup and half a bar."""
    diameter: Annotated[float, fixed(units.LENGTH, 2, 60)] | None = None
    """Of one bar. Only a layer that has it corrodes, and must be anchored where it stops."""
    section_loss: SectionLoss = 0.0
    """The mean share of `area` that corrosion has taken by today, as measured by weight."""
    fy: SteelStrength
    """The yield strength, as a mean and not a characteristic value."""
    Es: Annotated[float | str, uncertain(units.STRESS, 30_000, 300_000)] | None = None
    """The elastic modulus; 200 GPa if left out."""
    fu: SteelStrength | None = None
    """The tensile strength; 1.08 `fy` if left out. Repeat `fy` for no hardening."""
    rupture_strain: Annotated[float | str, uncertain(units.NUMBER, 0.003, 0.5)] | None = None
    """The strain at which a bar breaks; 5% if left out."""

    _is_drawn: bool = PrivateAttr(default=False)

    @model_validator(mode="before")
    @classmethod
    def _counted(cls, given: object) -> object:
        return _with_area(given, "count")

    @model_validator(mode="after")
    def _has_one_place(self, info: ValidationInfo) -> Self:
        depth = context_of(info).variables.get(str(self.depth))
        self._is_drawn = bool(depth and depth.is_named)
        places = [it for it in (self.depth, self.bottom_cover, self.top_cover) if it is not None]
        if len(places) != 1 or (self.depth is None) == (self.inset is None):
            raise InputError("give either depth, or bottom_cover or top_cover with inset")
        return self

    def bar(self, height: Value, values: Values) -> Bar:
        """The layer as built, for these values of the variables."""
        depth = resolve(self.depth or self.top_cover or self.bottom_cover or 0.0, values)
        depth = depth + (self.inset or 0.0)
        depth = height - depth if self.bottom_cover else depth
        if self._is_drawn and np.ndim(depth):  # a wrong drawing is still refused, at the means
            depth = np.minimum(depth, height - 1)  # no tail of a tolerance passes the formwork
        steel = Steel(
            resolve(self.fy, values),
            resolve(self.Es or STEEL_MODULUS, values),
            resolve(self.fu, values),
            resolve(self.rupture_strain or RUPTURE_STRAIN, values),
        )
        return Bar(resolve(self.area, values), depth, steel)

    def loss(self, values: Values, current: Value) -> Value:
        """The mean share of its area that is gone, under this corrosion current."""
        years = np.maximum(values.get(CORRODED, 0.0) - values.get(LAG, 0.0), 0) * bool(
            self.diameter
        )
        return mean_loss(
            self.diameter or USUAL_DIAMETER, resolve(self.section_loss, values), current, years
        )

    def corroded(self, bar: Bar, values: Values, current: Value, how: Corroding) -> Bar:
        """What is left of it."""
        if not np.any(loss := self.loss(values, current)):
            return bar
        diameter, is_measured = self.diameter or USUAL_DIAMETER, bool(self.section_loss)
        left = how.force_left(
            loss, diameter, bar.area / bar_area(diameter), values, is_measured=is_measured
        )
        steel = (
            embrittled(bar.steel, loss) if how.pits(values, is_measured=is_measured) else bar.steel
        )
        return Bar(bar.area * np.maximum(left, TRACE), bar.depth, steel)


class Stirrups(Extent):
    """A set of upright stirrups. Sets that overlap add up."""

    area: SteelArea
    """Required, unless `legs` and `diameter` give it. Of all the legs of one stirrup."""
    legs: Annotated[int, whole(1, 100)] | None = None
    """The number of legs of one stirrup."""
    spacing: Size
    """Along the beam, from centre to centre."""
    fy: SteelStrength
    """The yield strength, as a mean and not a characteristic value."""
    diameter: Annotated[float, fixed(units.LENGTH, 2, 40)] | None = None
    """Of one leg. Left out, the verdict takes two legs, and `margin(years)` keeps them sound."""
    section_loss: SectionLoss = 0.0
    """The mean share of `area` that corrosion has taken by today."""

    @model_validator(mode="before")
    @classmethod
    def _counted(cls, given: object) -> object:
        return _with_area(given, "legs")

    def diameter_of(self, values: Values) -> Value:
        """As given, or that of two legs."""
        return self.diameter or np.sqrt(2 * resolve(self.area, values) / np.pi)

    def force(self, values: Values, current: Value, how: Corroding) -> Value:
        """Their yield force for each mm of beam, under this corrosion current."""
        area, diameter = resolve(self.area, values), self.diameter_of(values)
        years = values.get(CORRODED, 0.0) * bool(self.diameter or LAG in values)
        loss = mean_loss(diameter, resolve(self.section_loss, values), current, years)
        left = how.force_left(
            loss, diameter, area / bar_area(diameter), values, is_measured=bool(self.section_loss)
        )
        return (
            area
            * np.maximum(left, TRACE)
            * resolve(self.fy, values)
            / resolve(self.spacing, values)
        )


def _with_area(given: object, key: str) -> object:
    """A block of bars, with the `area` that follows if it counts them under this key."""
    if not isinstance(given, dict) or given.get(key) is None:
        return given
    if given.get("area") is not None or given.get("diameter") is None:
        raise InputError(f"give either the area, or {key} and diameter")
    count = units.parse_quantity(given[key], units.NUMBER).value
    diameter = units.parse_quantity(given["diameter"], units.LENGTH).value
    return given | {"area": f"{count * bar_area(diameter):.6g} mm2"}
