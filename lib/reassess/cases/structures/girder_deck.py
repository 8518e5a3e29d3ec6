"""The `structure` block of a deck of post-tensioned hollow girders (`kind: girder-deck`)."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self, TypeAlias

import numpy as np
from pydantic import Field, model_validator

from reassess.cases.fields import Block, Position, SteelStrength, fixed, resolve, uncertain, whole
from reassess.cases.loads.span_loads import PERMANENT_FACTOR, Share
from reassess.cases.structures.rc_section import ConcreteBlock, SteelArea
from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics.beam.moving import Train
from reassess.mechanics.deck import model
from reassess.mechanics.materials import Concrete, ParabolaRectangle, Steel
from reassess.types import Value, Values

Length: TypeAlias = Annotated[float, fixed(units.LENGTH, 10, 1e5)]
Depth: TypeAlias = Annotated[float, fixed(units.LENGTH, -1000, 5000)]
LineLoad: TypeAlias = Annotated[float | str, uncertain(units.LINE_FORCE, 0, 1000)]
#: Among the variables' values, a factor that divides the tendons' strengths.
STEEL_FACTOR = "steel factor"
POISSON = 0.2


class HollowGirder(Block):
    """The precast box."""

    width: Length
    """The box's outer width."""
    height: Length
    """Its outer height."""
    web: Length
    """The thickness of each of its two webs."""
    top_flange: Length
    """The thickness of its top."""
    bottom_flange: Length
    """The thickness of its bottom."""
    concrete: ConcreteBlock
    """Its material."""

    @model_validator(mode="after")
    def _is_hollow(self) -> Self:
        if 2 * self.web >= self.width or self.top_flange + self.bottom_flange >= self.height:
            raise InputError("the webs and the flanges leave no void")
        return self

    @property
    def rectangles(self) -> list[tuple[float, float, float]]:
        """The top, the bottom and the width of the flanges and the webs."""
        upper, lower = self.top_flange, self.height - self.bottom_flange
        return [
            (0, upper, self.width),
            (upper, lower, 2 * self.web),
            (lower, self.height, self.width),
        ]

    def torsion(
        self, concrete: Concrete | ParabolaRectangle, prestress: Value, cracked_share: Value
    ) -> model.Torsion:
        """By Bredt's formulas for a thin tube. It cracks when its principal stress reaches ft."""
        flanges = self.top_flange, self.bottom_flange
        width, height = self.width - self.web, self.height - sum(flanges) / 2
        walls = sum(width / flange for flange in flanges) + 2 * height / self.web
        stiffness = concrete.modulus / (2 + 2 * POISSON) * 4 * (width * height) ** 2 / walls
        ft = concrete.tensile_strength
        stress = np.sqrt(ft**2 + ft * prestress / sum((b - t) * w for t, b, w in self.rectangles))
        cracking = 2 * width * height * min(self.web, *flanges) * stress
        return model.Torsion(stiffness, cracked_share * stiffness, cracking)


class TendonBlock(Block):
    """Bonded tendons of one girder, on a parabola. Depths count from the precast girder's top."""

    area: SteelArea
    """Of all the steel at this depth."""
    depth: Length
    """At midspan."""
    end_depth: Length | None = None
    """At the supports; straight if left out."""
    stress: SteelStrength
    """Before the losses."""
    loss: Annotated[float | str, uncertain(units.NUMBER, 0, 0.8)]
    """The share of that stress that is lost."""
    fy: SteelStrength
    """The 0.1% proof stress."""
    fu: SteelStrength
    """The tensile strength."""
    Es: Annotated[float | str, uncertain(units.STRESS, 150_000, 220_000)] = 195_000.0
    """The elastic modulus."""
    rupture_strain: Annotated[float | str, uncertain(units.NUMBER, 0.01, 0.2)] = 0.035
    """The strain at which a tendon breaks."""

    def tendon(self, values: Values) -> model.Tendon:
        """The tendon for these values of the variables."""
        fy, fu = (resolve(e, values) / values.get(STEEL_FACTOR, 1.0) for e in (self.fy, self.fu))
        steel = Steel(fy, resolve(self.Es, values), fu, resolve(self.rupture_strain, values))
        stress = resolve(self.stress, values) * (1 - resolve(self.loss, values))
        return model.Tendon(resolve(self.area, values), stress, steel)


class Casting(Block):
    """A later phase: a rectangle of concrete on each girder. What stands already carries it wet."""

    top: Depth
    """The depth of its top; negative above the precast girder."""
    bottom: Depth
    """The depth of its bottom."""
    width: Length
    """On one girder."""
    concrete: ConcreteBlock | None = None
    """That of the girders, if left out."""


class Truck(Block):
    """Its whole weight is the load that rises."""

    spacings: Annotated[list[Length], Field(max_length=30)]
    """Between its axles."""
    shares: list[Share] = []
    """Of each axle; equal if left out."""
    wheels: Annotated[list[Position], Field(min_length=1, max_length=20)]
    """The wheel lines' distances from the deck's edge. Put them as near to it as traffic can go."""
    first_axle: Position | None = None
    """By default the truck stands where it is worst."""

    @model_validator(mode="after")
    def _has_a_share_for_each_axle(self) -> Self:
        if self.shares and len(self.shares) != len(self.spacings) + 1:
            raise InputError(f"give a share for each of the {len(self.spacings) + 1} axles")
        return self

    @property
    def train(self) -> Train:
        """With a weight of 1 N."""
        offsets = np.cumsum([0, *self.spacings])
        shares = np.array(self.shares or np.ones(offsets.size))
        return Train(tuple(offsets.tolist()), tuple((shares / shares.sum()).tolist()))


class GirderDeck(Block):
    """Equal girders side by side on one simple span."""

    kind: Literal["girder-deck"]
    """Chooses this kind of structure."""
    span: Annotated[float, fixed(units.LENGTH, 2000, 1e5)]
    """Between the bearings."""
    width: Length
    """Of the whole deck."""
    girders: Annotated[int, whole(1, 60)]
    """Their number."""
    girder: HollowGirder
    """The section of each."""
    tendons: Annotated[list[TendonBlock], Field(min_length=1, max_length=20)]
    """Those of each girder."""
    castings: Annotated[list[Casting], Field(max_length=5)] = []
    """The phases after the first, in their order."""
    surfacing: LineLoad = 0.0
    """On each girder, once all concrete has hardened."""
    unit_weight: Annotated[float | str, uncertain(units.UNIT_WEIGHT, 5e-6, 6e-5)] = 25e-6
    """That of the concrete, for its own weight."""
    truck: Truck | None = None
    """Needed for all but a verdict under `loads.traffic`, where it is the proof load."""
    cracked_torsion: Annotated[float | str, uncertain(units.NUMBER, 0.001, 1)] = 0.002
    """The share of its torsional stiffness that a box keeps once torsion has cracked it."""
    deflection_limit: Annotated[float, fixed(units.NUMBER, 0.002, 1)] = 0.02
    """The share of the span at which a girder's deflection ends the analysis. It is assumed."""
    elements: Annotated[int, whole(6, 400)] = model.ELEMENTS
    """Along the span."""
    harmonics: Annotated[int, whole(1, 40)] = model.HARMONICS
    """Of the keys' shear along the span; at most half the elements."""
    shear_checked_elsewhere: bool = False
    """The model has no shear or torsion. Without this, the verdict is never `meets`."""

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if self.girders * self.girder.width > self.width * (1 + 1e-9):
            raise InputError(f"{self.girders} girders do not fit into the width")
        if any(max(t.depth, t.end_depth or 0) >= self.girder.height for t in self.tendons):
            raise InputError("a tendon lies below the girder")
        if any(casting.bottom > self.girder.height for casting in self.castings):
            raise InputError("a casting reaches below the girder")
        if 2 * self.harmonics > self.elements:
            raise InputError("give at least twice as many elements as harmonics")
        return self

    def geometry(self, patches: Sequence[model.Patch] = ()) -> model.Geometry:
        """Where everything is: under the truck, or under some `patches`."""
        if (truck := self.truck) is None and not patches:
            raise InputError("the deck needs a truck")
        train = truck.train if truck else Train((), ())
        return model.Geometry(
            span=self.span,
            width=self.width,
            girders=self.girders,
            axles=train.offsets,
            shares=train.forces,
            wheels=truck.wheels if truck else (),
            profiles=[(t.end_depth or t.depth, t.depth) for t in self.tendons],
            first_axle=truck.first_axle if truck else None,
            patches=patches,
            elements=self.elements,
            harmonics=self.harmonics,
        )

    def properties(self, values: Values) -> model.Properties:
        """One girder's properties for these values of the variables."""
        own = self.girder.concrete.material(values)
        shapes = [self.girder.rectangles, *([(c.top, c.bottom, c.width)] for c in self.castings)]
        concretes = [
            own,
            *(c.concrete.material(values) if c.concrete else own for c in self.castings),
        ]
        unit = resolve(self.unit_weight, values)
        first, *wet = (unit * sum((b - t) * w for t, b, w in shape) for shape in shapes)
        loads = [*wet, resolve(self.surfacing, values)]
        loads[0] = loads[0] + first
        # A factor for the models' errors must not change how the deck was built, so it acts last.
        loads[-1] = loads[-1] + (values.get(PERMANENT_FACTOR, 1.0) - 1) * sum(loads)
        tendons = [given.tendon(values) for given in self.tendons]
        prestress = sum(tendon.area * tendon.stress for tendon in tendons)
        return model.Properties(
            phases=list(map(model.Phase, shapes, concretes, loads)),
            tendons=tendons,
            torsion=self.girder.torsion(own, prestress, resolve(self.cracked_torsion, values)),
            softening_length=self.girder.height / 2,
            deflection_limit=self.deflection_limit * self.span,
        )
