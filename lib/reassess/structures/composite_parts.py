"""The blocks of a composite beam: its slab, its steel profile and its studs."""

from typing import Annotated, Self, TypeAlias

import numpy as np
from pydantic import Field, model_validator

from reassess.errors import InputError
from reassess.files import units
from reassess.markup import listing
from reassess.mechanics.composite.studs import LEAST_SLENDERNESS, Stud, stud_resistance
from reassess.mechanics.lightweight import lightweight_properties
from reassess.mechanics.materials import Concrete, ParabolaRectangle, Steel
from reassess.mechanics.section import Shape
from reassess.schema.block import Block, resolve
from reassess.schema.fields import Position, Size, SteelStrength, fixed, uncertain, whole
from reassess.structures.rc_section import BarLayer, ConcreteBlock, FlangeBlock
from reassess.types import Values

Plate: TypeAlias = Annotated[float | str, uncertain(units.LENGTH, 2, 300, "rolled size")]
Rolled: TypeAlias = Annotated[float | str, uncertain(units.LENGTH, 10, 50_000, "rolled size")]
PER_KG_PER_M3 = 9.80665e-9
BOND_KEYS = {"surface", "hooks", "bent_up", "end_anchorage"}


class Slab(Block):
    """The slab is solid concrete."""

    width: Size
    """The slab's effective width."""
    thickness: Size
    """The slab's depth above the steel."""
    concrete: ConcreteBlock
    """The slab's concrete."""
    density: Annotated[float | str, uncertain(units.UNIT_WEIGHT, 7.8e-6, 2.2e-5)] | None = None
    """The density of a lightweight concrete, such as `1800 kg/m3`. The concrete's defaults then
    follow EN 1992-1-1, 11.3."""
    bars: Annotated[list[BarLayer], Field(max_length=10)] = []
    """The slab's bars along the beam. Their depths count from the slab's top."""

    @model_validator(mode="after")
    def _is_prismatic(self) -> Self:
        if any(layer.section_loss for layer in self.bars):
            raise InputError(
                "a composite beam's bars take no section_loss; give the area that is left"
            )
        if any(layer.start or layer.end for layer in self.bars):
            raise InputError("a slab's bars run along the whole beam; delete start and end")
        for layer in self.bars:
            if unused := sorted(layer.model_fields_set & BOND_KEYS):
                raise InputError(f"a slab's bars are taken as anchored; delete {listing(unused)}")
        return self

    def material(self, values: Values) -> Concrete | ParabolaRectangle:
        """Return the slab's concrete for these values of the variables."""
        concrete = self.concrete.material(values)
        if self.density is None or isinstance(concrete, ParabolaRectangle):
            return concrete
        light = lightweight_properties(concrete.fc, resolve(self.density, values) / PER_KG_PER_M3)
        given = {name: value for name, value in vars(concrete).items() if value is not None}
        return Concrete(**light | given)


class SteelFlange(FlangeBlock):
    """A flange is the top or the bottom plate of the profile."""

    width: Rolled
    """The flange's width, from edge to edge."""
    thickness: Plate
    """The thickness of the flange's plate."""


class Web(Block):
    """The web is the profile's upright plate."""

    height: Rolled
    """The web's height between the flanges."""
    thickness: Plate
    """The thickness of the web's plate."""
    stiffener_spacing: Annotated[float, fixed(units.LENGTH, 100, 1e5)] | None = None
    """The largest distance between upright stiffeners. They help a slender web in shear."""

    fallbacks = {"stiffener_spacing": "at the supports only"}


class Profile(Block):
    """The profile is an I-section. Root fillets are left out."""

    web: Web
    """The profile's upright plate."""
    top_flange: SteelFlange
    """The profile's flange under the slab."""
    bottom_flange: SteelFlange | None = None
    """The profile's bottom flange; the same as the top flange if left out."""
    fy: Annotated[float | str, uncertain(units.STRESS, 100, 2500, "structural steel")]
    """The profile's yield strength, as a mean and not a characteristic value."""
    Es: Annotated[float | str, uncertain(units.STRESS, 150_000, 250_000)] = 210_000.0
    """The profile's elastic modulus."""
    hardening: Annotated[float | str, uncertain(units.STRESS, 0, 20_000)] = 0.0
    """The steel's modulus past yield."""
    rupture_strain: Annotated[float | str, uncertain(units.NUMBER, 0.005, 0.5)] = 0.15
    """The strain at which the bottom flange breaks."""

    fallbacks = {"bottom_flange": "as the top one"}

    def shape(self, values: Values) -> Shape:
        """Return the profile's shape for these values of the variables."""
        upper = self.top_flange.flange(values)
        lower = (self.bottom_flange or self.top_flange).flange(values)
        height = resolve(self.web.height, values) + upper.thickness + lower.thickness
        return Shape(resolve(self.web.thickness, values), height, upper, lower)

    def material(self, values: Values) -> Steel:
        """Return the profile's steel for these values of the variables."""
        fy, modulus, hardening, rupture = (
            resolve(entry, values)
            for entry in (self.fy, self.Es, self.hardening, self.rupture_strain)
        )
        return Steel(fy, modulus, fy + hardening * (rupture - fy / modulus), rupture)


class Studs(Block):
    """Headed studs take `count` or `positions`, and `resistance` or `diameter`, `height`, `fu`."""

    count: Annotated[int, whole(0, 10_000)] | None = None
    """The number of studs over the whole span, smeared evenly. 0 leaves the slab loose."""
    positions: Annotated[list[Position], Field(max_length=500)] = []
    """The studs' distances from the left support, in place of `count`."""
    per_position: Annotated[int, whole(1, 20)] = 1
    """The number of studs at each of the `positions`."""
    resistance: Annotated[float | str, uncertain(units.FORCE, 1000, 2e6)] | None = None
    """The shear resistance of one stud, from push-out tests. If left out, it follows EN 1994-1-1,
    6.6.3.1."""
    diameter: Annotated[float | str, uncertain(units.LENGTH, 6, 40)] | None = None
    """The diameter of a stud's shank."""
    height: Size | None = None
    """A stud's whole height."""
    fu: SteelStrength | None = None
    """The tensile strength of the studs' steel."""
    stiffness: Annotated[float | str, uncertain(units.LINE_FORCE, 1000, 1e9)] = 100_000.0
    """The stiffness of one stud. The default is that of EN 1994-1-1, A.3, for a 19 mm stud."""
    hardening: Annotated[float | str, uncertain(units.NUMBER, 0, 0.5)] = 0.0
    """A stud's stiffness past its resistance, as a share of its `stiffness`. With it, a stud can
    carry more than its resistance."""
    slip_capacity: Annotated[float | str, uncertain(units.LENGTH, 0.1, 100)] | None = None
    """The slip at which a stud breaks, and with it the beam. Unlimited if left out."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        sizes = [entry is not None for entry in (self.diameter, self.height, self.fu)]
        if (self.count is None) != bool(self.positions):
            raise InputError("give either a count or positions")
        if self.count is not None and self.per_position > 1:
            raise InputError("per_position belongs to positions; a count is that of all studs")
        if self.count != 0 and (any(sizes) != all(sizes) or any(sizes) == bool(self.resistance)):
            raise InputError("give either a resistance, or all of diameter, height and fu")
        height, diameter = (
            e if isinstance(e, float) else np.nan for e in (self.height, self.diameter)
        )
        if height < LEAST_SLENDERNESS * diameter:
            raise InputError("EN 1994-1-1 needs a height of three diameters; give a resistance")
        return self

    fallbacks = {"resistance": "by EN 1994-1-1, 6.6.3.1", "slip_capacity": "unlimited"}

    @property
    def total(self) -> int:
        """Return the number of studs on the beam."""
        return self.count or len(self.positions) * self.per_position

    def stud(self, concrete: Concrete | ParabolaRectangle, values: Values) -> Stud:
        """Return one stud for these values of the variables."""
        resistance = resolve(self.resistance or np.inf, values)
        if self.diameter and self.height and self.fu:
            diameter, height, fu = (
                resolve(e, values) for e in (self.diameter, self.height, self.fu)
            )
            resistance = stud_resistance(diameter, height, fu, concrete.fc, concrete.modulus)
        entries = self.stiffness, self.hardening, (self.count != 0 and self.slip_capacity) or np.inf
        return Stud(resistance, *(resolve(entry, values) for entry in entries))
