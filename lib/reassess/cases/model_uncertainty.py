"""The `model_uncertainty` block."""

from pydantic import Field, model_validator

from reassess.cases.fields import Block, Input, Multiplier


class ByMode(Block):
    """A factor for each mode of failure. A single factor in its place covers bending."""

    bending: Multiplier | None = None
    """On the resistance to bending. For a frame, it acts on the members' rotations."""
    shear: Multiplier | None = None
    """On the resistance to shear."""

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
