"""A steel beam under a concrete slab (`kind: composite-beam`)."""

from typing import Annotated, Literal, Self, TypeAlias, cast

import numpy as np
from pydantic import Field, model_validator

from reassess.cases.fields import (
    Block,
    Input,
    Position,
    Size,
    SteelStrength,
    fixed,
    resolve,
    uncertain,
    whole,
)
from reassess.cases.structures.assessable import BENDING, SHEAR, SHEAR_FACTOR
from reassess.cases.structures.member import Member
from reassess.cases.structures.member_case import MemberCase
from reassess.cases.structures.rc_section import BarLayer, ConcreteBlock
from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics.composite.analysis import CompositeAnalysis, analyse_composite
from reassess.mechanics.composite.mesh import ELEMENTS, STEPS, Geometry
from reassess.mechanics.composite.model import Batch, Properties, analyse_batch, composite_limits
from reassess.mechanics.composite.studs import (
    DUCTILE_SLIP,
    LEAST_SLENDERNESS,
    Stud,
    stud_resistance,
)
from reassess.mechanics.lightweight import lightweight_properties
from reassess.mechanics.materials import Concrete, Faults, ParabolaRectangle, Steel
from reassess.mechanics.model_code import from_strength
from reassess.mechanics.section import Flange, Section, Shape
from reassess.mechanics.states import Limits, reused
from reassess.types import Array, Values

Plate: TypeAlias = Annotated[float | str, uncertain(units.LENGTH, 2, 300)]
STEEL_WEIGHT, CONCRETE_WEIGHT = 77e-6, 25e-6  # N/mm³
PER_KG_PER_M3 = 9.80665e-9


class Slab(Block):
    """A solid slab."""

    width: Size
    """Its effective width."""
    thickness: Size
    """Its depth above the steel."""
    concrete: ConcreteBlock
    """Its material."""
    density: Annotated[float | str, uncertain(units.UNIT_WEIGHT, 7.8e-6, 2.2e-5)] | None = None
    """Of a lightweight concrete, such as `1800 kg/m3`. Its defaults follow EN 1992-1-1, 11.3."""
    bars: Annotated[list[BarLayer], Field(max_length=10)] = []
    """Its bars along the beam. Their depths count from the slab's top."""

    @model_validator(mode="after")
    def _is_prismatic(self) -> Self:
        if any(layer.section_loss for layer in self.bars):
            raise InputError(
                "a composite beam's bars take no section_loss; give the area that is left"
            )
        if any(layer.start or layer.end for layer in self.bars):
            raise InputError("a slab's bars run along the whole beam; delete start and end")
        return self

    def material(self, values: Values) -> Concrete | ParabolaRectangle:
        """The concrete for these values of the variables."""
        concrete = self.concrete.material(values)
        if self.density is None or isinstance(concrete, ParabolaRectangle):
            return concrete
        light = lightweight_properties(concrete.fc, resolve(self.density, values) / PER_KG_PER_M3)
        given = {name: value for name, value in vars(concrete).items() if value is not None}
        return Concrete(**light | given)


class SteelFlange(Block):
    """A flange of the profile."""

    width: Size
    """From edge to edge."""
    thickness: Plate
    """That of the plate."""


class Web(Block):
    """The profile's web."""

    height: Size
    """Between the flanges."""
    thickness: Plate
    """That of the plate."""


class Profile(Block):
    """An I-section that does not buckle. Root fillets are left out."""

    web: Web
    """The upright plate."""
    top_flange: SteelFlange
    """The plate under the slab."""
    bottom_flange: SteelFlange | None = None
    """The same as the top one, if left out."""
    fy: SteelStrength
    """The yield strength, as a mean and not a characteristic value."""
    Es: Annotated[float | str, uncertain(units.STRESS, 150_000, 250_000)] = 210_000.0
    """The elastic modulus."""
    hardening: Annotated[float | str, uncertain(units.STRESS, 0, 20_000)] = 0.0
    """The modulus past yield."""
    rupture_strain: Annotated[float | str, uncertain(units.NUMBER, 0.005, 0.5)] = 0.15
    """The strain at which the bottom flange breaks."""

    def shape(self, values: Values) -> Shape:
        """The shape for these values of the variables."""
        upper, lower = (
            Flange(resolve(flange.width, values), resolve(flange.thickness, values))
            for flange in (self.top_flange, self.bottom_flange or self.top_flange)
        )
        height = resolve(self.web.height, values) + upper.thickness + lower.thickness
        return Shape(resolve(self.web.thickness, values), height, upper, lower)

    def material(self, values: Values) -> Steel:
        """The steel for these values of the variables."""
        fy, modulus, hardening, rupture = (
            resolve(entry, values)
            for entry in (self.fy, self.Es, self.hardening, self.rupture_strain)
        )
        return Steel(fy, modulus, fy + hardening * (rupture - fy / modulus), rupture)


class Studs(Block):
    """Headed studs: a `count` or `positions`; a `resistance` or `diameter`, `height` and `fu`."""

    count: Annotated[int, whole(0, 10_000)] | None = None
    """Over the whole span, smeared evenly. 0 leaves the slab loose."""
    positions: Annotated[list[Position], Field(max_length=500)] = []
    """In place of `count`, their distances from the left support."""
    per_position: Annotated[int, whole(1, 20)] = 1
    """The number of studs at each of those."""
    resistance: Annotated[float | str, uncertain(units.FORCE, 1000, 2e6)] | None = None
    """Of one stud, from push-out tests. If left out, it follows EN 1994-1-1, 6.6.3.1."""
    diameter: Annotated[float | str, uncertain(units.LENGTH, 6, 40)] | None = None
    """That of a stud's shank."""
    height: Size | None = None
    """A stud's whole height."""
    fu: SteelStrength | None = None
    """The tensile strength of their steel."""
    stiffness: Annotated[float | str, uncertain(units.LINE_FORCE, 1000, 1e9)] = 100_000.0
    """Of one stud. The default is that of EN 1994-1-1, A.3, for a 19 mm stud."""
    hardening: Annotated[float | str, uncertain(units.NUMBER, 0, 0.5)] = 0.0
    """The stiffness past the resistance, as a share of that before. It lets a stud pass that."""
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

    @property
    def total(self) -> int:
        """The number of studs on the beam."""
        return self.count or len(self.positions) * self.per_position

    def stud(self, concrete: Concrete | ParabolaRectangle, values: Values) -> Stud:
        """One stud for these values of the variables."""
        resistance = resolve(self.resistance or np.inf, values)
        if self.diameter and self.height and self.fu:
            diameter, height, fu = (
                resolve(e, values) for e in (self.diameter, self.height, self.fu)
            )
            resistance = stud_resistance(diameter, height, fu, concrete.fc, concrete.modulus)
        entries = self.stiffness, self.hardening, (self.count != 0 and self.slip_capacity) or np.inf
        return Stud(resistance, *(resolve(entry, values) for entry in entries))


class CompositeBeam(Member):
    """A simply supported beam that was propped while its slab hardened."""

    kind: Literal["composite-beam"]
    """Chooses this kind of structure."""
    span: Annotated[float, fixed(units.LENGTH, 500, 1e5)]
    """Between the two supports."""
    slab: Slab
    """The concrete on top."""
    profile: Profile
    """The steel beam."""
    studs: Studs
    """What joins the two."""
    softening_length: Annotated[float | str, uncertain(units.LENGTH, 5, 1e4)] | None = None
    """The length over which concrete cracks and crushes; by default half the beam's height."""
    hinge_length: Annotated[float | str, uncertain(units.LENGTH, 5, 1e4)] | None = None
    """The slab crushes when its mean strain over this length does; by default twice the height."""
    elements: Annotated[int, whole(4, 1000)] = ELEMENTS
    """Over the span. More are added at point loads and at placed studs."""
    steps: Annotated[int, whole(8, 2000)] = STEPS
    """About this many lead to failure."""

    @property
    def span_lengths(self) -> list[float]:
        return [self.span]

    @property
    def marks(self) -> list[float]:
        """Those of any beam, and its studs."""
        return [*super().marks, *self.studs.positions]

    @property
    def usual_station(self) -> float:
        """The middle of the span."""
        return self.span / 2

    @property
    def is_simply_supported(self) -> bool:
        """Always."""
        return True

    def geometry(self, stations: tuple[float, ...]) -> Geometry:
        """Where everything is."""
        geometry = Geometry(
            span=self.span,
            loads=self.loads,
            permanent=self.unit_permanent_loads,
            smeared=self.studs.count or 0,
            placed=tuple(self.studs.positions * self.studs.per_position),
            stations=stations,
            elements=self.elements,
            steps=self.steps,
        )
        return reused(geometry)

    def properties(self, values: Values) -> Properties:
        """The beam's properties for these values of the variables."""
        slab = Shape(resolve(self.slab.width, values), resolve(self.slab.thickness, values))
        profile, concrete = self.profile.shape(values), self.slab.material(values)
        bars = [layer.bar(slab.height, values) for layer in self.slab.bars]
        length = resolve(self.softening_length, values)
        length = (slab.height + profile.height) / 2 if length is None else length
        weight = slab.area * resolve(self.slab.density or CONCRETE_WEIGHT, values)
        is_usual = self.slab.density is None and self.slab.concrete.critical_displacement is None
        return Properties(
            slab=Section(slab, concrete, bars, length),
            profile=profile,
            steel=self.profile.material(values),
            stud=self.studs.stud(concrete, values),
            permanent=self.permanent_sizes(weight + profile.area * STEEL_WEIGHT, values),
            least_crushing=from_strength("parabola_limit", concrete.fc) * is_usual,
            hinge_length=resolve(self.hinge_length, values),
            shear_checked=not self.shear_checked_elsewhere,
        )

    @property
    def strength(self) -> Input:
        return self.slab.concrete.fc

    def models(self, means: Values) -> dict[str, str]:
        return {BENDING: "composite bending", SHEAR: "web shear"}

    def limits(self, values: Values, size: int) -> Limits:
        geometry, factor = self.geometry((self.usual_station,)), values.get(SHEAR_FACTOR, 1.0)
        return composite_limits(geometry, self.properties(values), size, factor)

    def slip_doubt(self, analysis: CompositeAnalysis) -> str:
        """A sentence if an analysis needs more slip than studs can be trusted with."""
        if (
            self.studs.slip_capacity
            or not self.studs.total
            or analysis.largest_slip <= DUCTILE_SLIP
        ):
            return ""
        return (
            f"The studs slip {analysis.largest_slip:.1f} mm, and even ductile ones are good for "
            f"only {DUCTILE_SLIP:g} mm. Give a slip_capacity, or the result may be too high."
        )

    def check_layout(self, stations: tuple[float, ...]) -> None:
        self.geometry(stations).layout  # noqa: B018  building it is the check

    def faults(self, values: Values) -> Faults:
        return self.properties(values).faults()

    def analyse(self, values: Values, stations: tuple[float, ...]) -> CompositeAnalysis:
        return analyse_composite(self.geometry(stations), self.properties(values))

    def analyse_batch(
        self, values: Values, size: int, shares: Array, stations: tuple[float, ...]
    ) -> Batch:
        return analyse_batch(self.geometry(stations), self.properties(values), size, shares)


class CompositeCase(MemberCase):
    """A steel beam under a concrete slab."""

    study: Literal["composite-beam"] = "composite-beam"
    """The chapter that `reassess run` executes. Leave it out."""
    structure: CompositeBeam
    """Its sizes, materials and permanent loads."""

    def doubts(self) -> list[str]:
        """On the studs' slip, under the imposed load and at the means."""
        means = self.values_with({})
        beam = self.placed(self.in_service, means, 0)
        found = cast(CompositeAnalysis, beam.analyse(means, (beam.usual_station,)))
        return list(filter(None, [self.structure.slip_doubt(found)]))

    def with_studs(self, count: int) -> Self:
        """A copy with this many of the same studs, smeared over the span."""
        changes = {"count": count, "positions": [], "per_position": 1}
        return self.with_structure(studs=self.structure.studs.model_copy(update=changes))
