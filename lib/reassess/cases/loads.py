"""The `loads` and `model_uncertainty` blocks of a beam. Other kinds share the second."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from reassess.cases.fields import Block, Input, Multiplier, Size, Years, resolve, uncertain
from reassess.errors import InputError
from reassess.files import units
from reassess.types import Value, Values

#: Among the variables' values, the floor's weight in N/mm. No variable can have this name.
FLOOR_WEIGHT = "floor weight"


class Floor(Block):
    """A floor that rests on a simply supported beam, in place of the rising loads' pattern."""

    width: Size
    """Of the strip that the beam carries."""
    imposed: Annotated[float | str, uncertain(units.STRESS, 1e-5, 1)]
    """Such as `1.2 kN/m2`, at its largest in the period."""
    permanent: Annotated[float | str, uncertain(units.STRESS, 0, 1)] = 0.0
    """What comes on top of the permanent loads of `structure`."""

    def per_length(self, entry: Input, values: Values) -> Value:
        """One of the two loads in N/mm."""
        return resolve(entry, values) * resolve(self.width, values)


class Loads(Block):
    """The load that the structure must carry, beyond the permanent loads of `structure`."""

    imposed: Annotated[float | str, uncertain(units.FORCE, 1, 1e9)] | None = None
    """All the rising loads together, at their largest in the period."""
    floor: Floor | None = None
    period: Years
    """The reference period, of which the imposed load is the largest."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.imposed is None) == (self.floor is None):
            raise InputError("give either imposed or floor")
        return self

    @property
    def variables(self) -> list[str]:
        """The names that it points to."""
        floor = self.floor
        entries = [floor.width, floor.imposed, floor.permanent] if floor else [self.imposed]
        return [entry for entry in entries if isinstance(entry, str)]


class ByMode(Block):
    """A factor for each mode of failure. A single factor in its place covers bending."""

    bending: Multiplier | None = None
    """For a frame, this acts on the members' rotations."""
    shear: Multiplier | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_one(cls, given: object) -> object:
        return given if isinstance(given, dict) else {"bending": given}


class ModelUncertainty(Block):
    """Factors for the models' errors. The verdict takes a default for each that is left out."""

    by_mode: ByMode | None = Field(default=None, alias="resistance")
    """On the resistance."""
    on_load: Multiplier | None = Field(default=None, alias="load")
    """On the effects of all loads."""

    @property
    def given(self) -> dict[str, Input]:
        """The factors that the case gives, under `load` or the name of their mode."""
        factors = {"load": self.on_load, **dict(self.by_mode or ByMode.model_construct())}
        return {name: factor for name, factor in factors.items() if factor is not None}

    @property
    def resistance(self) -> Input:
        """The one factor on the resistance that `margin` takes: that of bending, or none."""
        return self.given.get("bending", 1.0)

    @property
    def load(self) -> Input:
        """The factor on the loads that `margin` takes."""
        return self.given.get("load", 1.0)

    @property
    def variables(self) -> list[str]:
        """The names that it points to."""
        return [entry for entry in self.given.values() if isinstance(entry, str)]
