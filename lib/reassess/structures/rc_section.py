"""The blocks of a reinforced concrete section: shape, concrete, bars and stirrups."""

import math
from typing import Annotated, Any, Literal, Self, TypeAlias

import numpy as np
from pydantic import PrivateAttr, ValidationInfo, model_validator

from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics.beam.model import Stirrup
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
from reassess.schema.block import Block, context_of, resolve
from reassess.schema.fields import (
    BarStrength,
    ConcreteStrength,
    Extent,
    Size,
    SteelStrength,
    fixed,
    uncertain,
    whole,
)
from reassess.schema.priors import DRAWN
from reassess.structures.corroding import Corroding, SectionLoss, mean_loss
from reassess.structures.state import State
from reassess.types import Value, Values

SteelArea: TypeAlias = Annotated[float | str, uncertain(units.AREA, 2, 1e6, "bar area")]
USUAL_DIAMETER = 16.0  # mm; for the pits in bars whose own is not given
TRACE = 1e-4  # of steel that has corroded away, so that its section can be analysed
DISTANCE = units.LENGTH, 2, 50_000
SLAB = 2.0  # a section is a slab if it is at least this many times as wide as high


def _cover_in(structure: Any) -> str:
    """Return what a bottom cover "as drawn" is of, in a `structure` that is yet to be read."""
    try:
        texts = (structure["section"][key].removesuffix(DRAWN) for key in ("width", "height"))
        width, height = (units.parse_quantity(text).value for text in texts)
    except (KeyError, TypeError, AttributeError, InputError):
        return "slab bottom cover"  # of the two, this one leaves the lesser depth
    return "slab bottom cover" if width >= SLAB * height else "beam bottom cover"


class FlangeBlock(Block):
    """A flange widens the section at its top or its bottom."""

    width: Size
    """The flange's whole effective width."""
    thickness: Size
    """The flange's depth, which is a part of the section's `height`."""

    def flange(self, values: Values) -> Flange:
        """Return the flange for these values of the variables."""
        return Flange(resolve(self.width, values), resolve(self.thickness, values))


class SectionBlock(Block):
    """The section is a rectangle or, with flanges, a T, an I or a box."""

    width: Size
    """The width of one web."""
    height: Size
    """The section's whole depth, with the flanges."""
    webs: Annotated[int, whole(1, 10)] = 1
    """The number of webs: 2 for a box."""
    top_flange: FlangeBlock | None = None
    """The top flange of a T, such as the slab that acts with the beam."""
    bottom_flange: FlangeBlock | None = None
    """The bottom flange of an I or a box."""

    def shape(self, values: Values) -> Shape:
        """Return the section's shape for these values of the variables."""
        flanges = self.top_flange, self.bottom_flange
        upper, lower = (it.flange(values) if it else None for it in flanges)
        width, height = resolve(self.width, values), resolve(self.height, values)
        return Shape(self.webs * width, height, upper, lower)


class ConcreteBlock(Block):
    """The concrete needs only `fc`. What is left out follows from it by the fib Model Code 2010."""

    fc: ConcreteStrength
    """The concrete's cylinder strength, as a mean and not a characteristic value."""
    law: Literal["softening", "parabola-rectangle"] = "softening"
    """The concrete's stress-strain law. `softening` takes tension and softens past its peak.
    `parabola-rectangle` is the codes' law, with no tension."""
    Ec: Annotated[float | str, uncertain(units.STRESS, 3000, 80_000)] | None = None
    """The concrete's elastic modulus."""
    ft: Annotated[float | str, uncertain(units.STRESS, 0, 15)] | None = None
    """The concrete's tensile strength."""
    Gf: Annotated[float | str, uncertain(units.LINE_FORCE, 0.005, 20)] | None = None
    """The concrete's fracture energy, such as `130 N/m`."""
    peak_strain: Annotated[float | str, uncertain(units.NUMBER, 0.0005, 0.02)] | None = None
    """The strain at the compressive strength."""
    aggregate_size: Annotated[float, fixed(units.LENGTH, 0, 63)] = AGGREGATE
    """The largest size of the aggregate, for shear without stirrups. Give 0 for a lightweight
    concrete."""
    critical_displacement: Annotated[float | str, uncertain(units.LENGTH, 0.05, 20)] | None = None
    """The concrete's shortening from its peak stress to no stress at all; 0.5 mm if left out."""

    @model_validator(mode="after")
    def _fits_its_law(self) -> Self:
        if self.law != "softening" and (
            unused := self.model_fields_set - {"fc", "law", "aggregate_size"}
        ):
            raise InputError(f"the parabola-rectangle law takes no {', '.join(sorted(unused))}")
        return self

    def fallback(self, key: str) -> str:
        if self.law != "softening" or key in ("law", "aggregate_size"):
            return ""
        return (
            "0.5 mm" if key == "critical_displacement" else "from $f_c$ by the fib Model Code 2010"
        )

    def material(self, values: Values) -> Concrete | ParabolaRectangle:
        """Return the concrete for these values of the variables."""
        if self.law != "softening":
            return ParabolaRectangle(resolve(self.fc, values))
        others = (resolve(e, values) for e in (self.Ec, self.ft, self.Gf, self.peak_strain))
        Ec, ft, Gf, peak_strain = others
        shortening = resolve(self.critical_displacement or CRITICAL_DISPLACEMENT, values)
        return Concrete(resolve(self.fc, values), Ec, ft, Gf, peak_strain, shortening)


class BarLayer(Extent):
    """A layer of bars is placed by its `depth`, its `bottom_cover` or its `top_cover`."""

    area: SteelArea
    """Required, unless `count` and `diameter` give it: the area of all the layer's bars."""
    count: Annotated[int, whole(1, 1000)] | None = None
    """The number of bars in the layer."""
    depth: Annotated[float | str, uncertain(*DISTANCE, "effective depth")] | None = None
    """The depth from the section's top to the bars' centre."""
    bottom_cover: Annotated[float | str, uncertain(*DISTANCE, _cover_in)] | None = None
    """The cover from the bottom, so that the layer follows an uncertain height. It needs
    `inset`."""
    top_cover: Annotated[float | str, uncertain(*DISTANCE, "top cover")] | None = None
    """The cover from the section's top. It needs `inset`."""
    inset: Annotated[float, fixed(units.LENGTH, 0, 1000)] | None = None
    """The distance from the cover to the bars' centre: the stirrup and half a bar."""
    diameter: Annotated[float, fixed(units.LENGTH, 2, 60)] | None = None
    """The diameter of one bar. Only a layer that has it corrodes, and must be anchored where it
    stops."""
    surface: Literal["ribbed", "smooth"] = "ribbed"
    """The bars' surface. Smooth bars need far longer anchorages and laps."""
    hooks: bool = False
    """Whether the bars end in hooks."""
    bent_up: Literal["start", "end", "both"] | None = None
    """The ends of the layer at which its bars are bent into the web and go on, and so are fully
    anchored. Give their inclined parts under `stirrups`."""
    end_anchorage: Annotated[float, fixed(units.LENGTH, 0, 5000)] | None = None
    """The length by which the bars run on past the face of the support, at each end of the beam
    that they reach; at a free tip, it counts from the tip. It needs `diameter`. If it is left out,
    that anchorage is taken to hold."""
    section_loss: SectionLoss = 0.0
    """The mean share of `area` that corrosion has taken by today, as measured by weight."""
    fy: BarStrength
    """The bars' yield strength, as a mean and not a characteristic value."""
    Es: Annotated[float | str, uncertain(units.STRESS, 30_000, 300_000)] | None = None
    """The bars' elastic modulus; 200 GPa if left out."""
    fu: SteelStrength | None = None
    """The bars' tensile strength; 1.08 `fy` if left out. Repeat `fy` for no hardening."""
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
        if self.end_anchorage is not None and not self.diameter:
            raise InputError("end_anchorage needs the bars' diameter")
        return self

    fallbacks = Extent.fallbacks | {"Es": "200 GPa", "fu": "1.08 $f_y$", "rupture_strain": "5%"}

    def bar(self, height: Value, values: Values) -> Bar:
        """Return the layer as built, for these values of the variables."""
        depth = resolve(self.depth or self.top_cover or self.bottom_cover or 0.0, values)
        depth = depth + (self.inset or 0.0)
        depth = height - depth if self.bottom_cover else depth
        if self._is_drawn and np.ndim(depth):  # a wrong drawing is still refused, at the means
            depth = np.clip(depth, 1, height - 1)  # no tail of a tolerance passes the formwork
        elif np.ndim(depth):  # a section cannot be analysed with its only bars in its very face
            depth = np.where(depth > 0, np.maximum(depth, 1), depth)
        steel = Steel(
            resolve(self.fy, values),
            resolve(self.Es or STEEL_MODULUS, values),
            resolve(self.fu, values),
            resolve(self.rupture_strain or RUPTURE_STRAIN, values),
        )
        return Bar(resolve(self.area, values), depth, steel)

    def loss(self, state: State, current: Value) -> Value:
        """Return the mean share of the layer's area that is lost to corrosion.

        The corrosion `current` is in µA/cm².
        """
        years = np.maximum(state.years - (0.0 if state.lag is None else state.lag), 0)
        measured = resolve(self.section_loss, state.values)
        return mean_loss(
            self.diameter or USUAL_DIAMETER, measured, current, years * bool(self.diameter)
        )

    def corroded(self, bar: Bar, state: State, current: Value, how: Corroding) -> Bar:
        """Return what corrosion has left of the layer as it was built."""
        if not np.any(loss := self.loss(state, current)):
            return bar
        diameter, is_measured = self.diameter or USUAL_DIAMETER, bool(self.section_loss)
        bars = bar.area / bar_area(diameter)
        has_pits = how.pits(state.values, is_measured=is_measured)
        left = how.force_left(loss, diameter, bars, state.values, is_measured=is_measured)
        steel = embrittled(bar.steel, loss) if has_pits else bar.steel
        return Bar(bar.area * np.maximum(left, TRACE), bar.depth, steel)


class Stirrups(Extent):
    """A set of stirrups, or of bent-up bars, is evenly spaced. Sets that overlap add up."""

    area: SteelArea
    """Required, unless `legs` and `diameter` give it: the area of all the legs of one stirrup."""
    legs: Annotated[int, whole(1, 100)] | None = None
    """The number of legs of one stirrup."""
    spacing: Size
    """The stirrups' spacing along the beam, from centre to centre."""
    fy: BarStrength
    """The stirrups' yield strength, as a mean and not a characteristic value."""
    diameter: Annotated[float, fixed(units.LENGTH, 2, 40)] | None = None
    """The diameter of one leg. If it is left out, the verdict takes two legs, and `margin(years)`
    keeps the stirrups sound."""
    angle: Annotated[float, fixed(units.NUMBER, math.pi / 6, math.pi / 2)] = math.pi / 2
    """The angle to the beam's axis, such as `45 deg` for bent-up bars. They are taken to rise
    towards the support that takes their shear."""
    section_loss: SectionLoss = 0.0
    """The mean share of `area` that corrosion has taken by today."""

    fallbacks = Extent.fallbacks | {"angle": "90°"}

    @model_validator(mode="before")
    @classmethod
    def _counted(cls, given: object) -> object:
        return _with_area(given, "legs")

    @property
    def is_upright(self) -> bool:
        """Return whether the set consists of upright stirrups, which enclose the bars."""
        return math.isclose(self.angle, math.pi / 2)

    def diameter_of(self, values: Values) -> Value:
        """Return a leg's diameter in mm: as given, or else from the area as that of two legs."""
        return self.diameter or np.sqrt(2 * resolve(self.area, values) / np.pi)

    def loss(self, state: State, current: Value) -> Value:
        """Return the mean share of the stirrups' area that is lost, under a current in µA/cm²."""
        years = state.years * bool(self.diameter or state.lag is not None)
        measured = resolve(self.section_loss, state.values)
        return mean_loss(self.diameter_of(state.values), measured, current, years)

    def stirrup(self, state: State, current: Value, how: Corroding) -> Stirrup:
        """Return the set with the yield force that this corrosion current has left it."""
        own, diameter = self.resolved(state.values), self.diameter_of(state.values)
        loss, legs = self.loss(state, current), own.area / bar_area(diameter)
        left = how.force_left(
            loss, diameter, legs, state.values, is_measured=bool(self.section_loss)
        )
        force = own.area * np.maximum(left, TRACE) * own.fy / own.spacing
        return Stirrup(np.asarray(force), own.spacing, self.angle)


def _with_area(given: object, key: str) -> object:
    """Return a block of bars, with the `area` that follows if it counts them under this key."""
    if not isinstance(given, dict) or given.get(key) is None:
        return given
    if given.get("area") is not None or given.get("diameter") is None:
        raise InputError(f"give either the area, or {key} and diameter")
    count = units.parse_quantity(given[key], units.NUMBER).value
    diameter = units.parse_quantity(given["diameter"], units.LENGTH).value
    return given | {"area": f"{count * bar_area(diameter):.6g} mm2"}
