"""The blocks of a deck: its girders, castings and truck."""

from typing import Annotated, Literal, Self, TypeAlias

import numpy as np
from pydantic import Field, model_validator

from reassess.actions.span_loads import Share
from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics.beam.moving import Train
from reassess.mechanics.deck import model
from reassess.mechanics.materials import Concrete, ParabolaRectangle
from reassess.schema.block import Block
from reassess.schema.fields import Position, fixed
from reassess.structures.rc_section import ConcreteBlock
from reassess.types import Value

Length: TypeAlias = Annotated[float, fixed(units.LENGTH, 10, 1e5)]
Depth: TypeAlias = Annotated[float, fixed(units.LENGTH, -1000, 5000)]
POISSON = 0.2


class Girder(Block):
    """The girder is a precast box, I or T."""

    shape: Literal["box", "I", "T"] = "box"
    """The girder's shape. A box has two webs."""
    width: Length
    """The width of the top flange, which is a box's outer width."""
    height: Length
    """The girder's outer height."""
    web: Length
    """The thickness of one web."""
    top_flange: Length
    """The thickness of the top flange."""
    bottom_flange: Length | None = None
    """The thickness of the bottom flange, which a box and an I need."""
    bottom_width: Length | None = None
    """The width of an I's bottom flange; that of the top flange if left out."""
    concrete: ConcreteBlock
    """The girder's concrete."""

    @model_validator(mode="after")
    def _has_its_shape(self) -> Self:
        if (self.shape == "T") == bool(self.bottom_flange):
            raise InputError("a box and an I need a bottom_flange, and a T has none")
        if self.bottom_width and self.shape != "I":
            raise InputError("only an I takes a bottom_width")
        room = min(self.width, self.bottom_width or self.width) - self.webs * self.web
        is_too_wide = room <= 0 if self.shape == "box" else room < 0
        if is_too_wide or self.top_flange + (self.bottom_flange or 0) >= self.height:
            raise InputError("the webs and the flanges leave no void")
        return self

    @property
    def webs(self) -> int:
        """Return the number of the girder's webs."""
        return 2 if self.shape == "box" else 1

    @property
    def rectangles(self) -> list[tuple[float, float, float]]:
        """Return the top, the bottom and the width in mm of the webs, and of each flange."""
        upper, lower = self.top_flange, self.height - (self.bottom_flange or 0)
        under = [(lower, self.height, self.bottom_width or self.width)] * bool(self.bottom_flange)
        return [(upper, lower, self.webs * self.web), (0, upper, self.width), *under]

    def torsion(
        self, concrete: Concrete | ParabolaRectangle, prestress: Value, cracked_share: Value
    ) -> model.Torsion:
        """Return the girder's torsional stiffnesses, its cracking torque and the lever of its webs.

        A box follows Bredt's formulas for a thin tube, and an open girder Saint-Venant's for its
        rectangles. It cracks when its principal stress reaches ft.
        """
        sides = [sorted((b - t, w)) for t, b, w in self.rectangles]
        if self.shape == "box":
            flanges = self.top_flange, self.bottom_flange or 0.0
            lever, height = self.width - self.web, self.height - sum(flanges) / 2
            walls = sum(lever / flange for flange in flanges) + 2 * height / self.web
            constant = 4 * (lever * height) ** 2 / walls
            modulus = 2 * lever * height * min(self.web, *flanges)
        else:
            # The web runs on through the flanges, which stiffen its edges.
            parts = [(long - 0.63 * short) * short**3 / 3 for short, long in sides]
            parts[0] = sides[0][1] * sides[0][0] ** 3 / 3
            constant = sum(parts)
            modulus = constant / max(short for short, _ in sides)
            wall = self.web * self.height / 2 / (self.web + self.height)  # EN 1992-1-1, 6.3.2
            lever = (self.web - wall) * constant / parts[0]
        ft, stiffness = concrete.tensile_strength, concrete.modulus / (2 + 2 * POISSON) * constant
        stress = np.sqrt(ft**2 + ft * prestress / sum(short * long for short, long in sides))
        return model.Torsion(stiffness, cracked_share * stiffness, modulus * stress, lever)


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
