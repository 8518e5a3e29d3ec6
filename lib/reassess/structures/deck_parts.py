"""The blocks of a deck: its girders, tendons, castings and truck."""

from typing import Annotated, Self, TypeAlias

import numpy as np
from pydantic import Field, model_validator

from reassess.actions.span_loads import Share
from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics.beam.moving import Train
from reassess.mechanics.deck import model
from reassess.mechanics.materials import Concrete, ParabolaRectangle, Steel
from reassess.schema.block import Block, resolve
from reassess.schema.fields import Position, SteelStrength, fixed, uncertain
from reassess.structures.rc_section import ConcreteBlock, SteelArea
from reassess.types import Value, Values

Length: TypeAlias = Annotated[float, fixed(units.LENGTH, 10, 1e5)]
Depth: TypeAlias = Annotated[float, fixed(units.LENGTH, -1000, 5000)]
POISSON = 0.2


class HollowGirder(Block):
    """The girder is a precast box."""

    width: Length
    """The box's outer width."""
    height: Length
    """The box's outer height."""
    web: Length
    """The thickness of each of the box's two webs."""
    top_flange: Length
    """The thickness of the box's top flange."""
    bottom_flange: Length
    """The thickness of the box's bottom flange."""
    concrete: ConcreteBlock
    """The box's concrete."""

    @model_validator(mode="after")
    def _is_hollow(self) -> Self:
        if 2 * self.web >= self.width or self.top_flange + self.bottom_flange >= self.height:
            raise InputError("the webs and the flanges leave no void")
        return self

    @property
    def rectangles(self) -> list[tuple[float, float, float]]:
        """Return the top, the bottom and the width in mm of the flanges and the webs."""
        upper, lower = self.top_flange, self.height - self.bottom_flange
        return [
            (0, upper, self.width),
            (upper, lower, 2 * self.web),
            (lower, self.height, self.width),
        ]

    def torsion(
        self, concrete: Concrete | ParabolaRectangle, prestress: Value, cracked_share: Value
    ) -> model.Torsion:
        """Return the box's torsional stiffnesses and its cracking torque.

        They follow Bredt's formulas for a thin tube. The box cracks when its principal stress
        reaches ft.
        """
        flanges = self.top_flange, self.bottom_flange
        width, height = self.width - self.web, self.height - sum(flanges) / 2
        walls = sum(width / flange for flange in flanges) + 2 * height / self.web
        stiffness = concrete.modulus / (2 + 2 * POISSON) * 4 * (width * height) ** 2 / walls
        ft = concrete.tensile_strength
        stress = np.sqrt(ft**2 + ft * prestress / sum((b - t) * w for t, b, w in self.rectangles))
        cracking = 2 * width * height * min(self.web, *flanges) * stress
        return model.Torsion(stiffness, cracked_share * stiffness, cracking)


class TendonBlock(Block):
    """A girder's bonded tendons follow a parabola. Depths count from the precast girder's top."""

    area: SteelArea
    """The area of all the tendons' steel at this depth."""
    depth: Length
    """The tendons' depth at midspan."""
    end_depth: Length | None = None
    """The tendons' depth at the supports. They are straight if it is left out."""
    stress: SteelStrength
    """The tendons' prestress before the losses."""
    loss: Annotated[float | str, uncertain(units.NUMBER, 0, 0.8)]
    """The share of the prestress that is lost."""
    fy: SteelStrength
    """The tendons' 0.1% proof stress."""
    fu: SteelStrength
    """The tendons' tensile strength."""
    Es: Annotated[float | str, uncertain(units.STRESS, 150_000, 220_000)] = 195_000.0
    """The tendons' elastic modulus."""
    rupture_strain: Annotated[float | str, uncertain(units.NUMBER, 0.01, 0.2)] = 0.035
    """The strain at which a tendon breaks."""

    def tendon(self, values: Values, factor: float) -> model.Tendon:
        """Return the tendon for these values of the variables, with its strengths over `factor`."""
        fy, fu = (resolve(e, values) / factor for e in (self.fy, self.fu))
        steel = Steel(fy, resolve(self.Es, values), fu, resolve(self.rupture_strain, values))
        stress = resolve(self.stress, values) * (1 - resolve(self.loss, values))
        return model.Tendon(resolve(self.area, values), stress, steel)


class Casting(Block):
    """A casting adds a rectangle of concrete to each girder. What stands already carries it wet."""

    top: Depth
    """The depth of the casting's top; negative above the precast girder."""
    bottom: Depth
    """The depth of the casting's bottom."""
    width: Length
    """The casting's width on one girder."""
    concrete: ConcreteBlock | None = None
    """The casting's concrete; that of the girders if left out."""


class Truck(Block):
    """The truck's whole weight is the load that rises."""

    spacings: Annotated[list[Length], Field(max_length=30)]
    """The distances between the truck's axles."""
    shares: list[Share] = []
    """Each axle's share of the truck's weight; equal if left out."""
    wheels: Annotated[list[Position], Field(min_length=1, max_length=20)]
    """The wheel lines' distances from the deck's edge. Put them as near to it as traffic can go."""
    first_axle: Position | None = None
    """The position of the first axle along the span. By default the truck stands where it is
    worst."""

    @model_validator(mode="after")
    def _has_a_share_for_each_axle(self) -> Self:
        if self.shares and len(self.shares) != len(self.spacings) + 1:
            raise InputError(f"give a share for each of the {len(self.spacings) + 1} axles")
        return self

    @property
    def train(self) -> Train:
        """Return the truck as a train of axle loads that add up to 1 N."""
        offsets = np.cumsum([0, *self.spacings])
        shares = np.array(self.shares or np.ones(offsets.size))
        return Train(tuple(offsets.tolist()), tuple((shares / shares.sum()).tolist()))
