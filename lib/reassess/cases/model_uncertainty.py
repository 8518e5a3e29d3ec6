"""The `model_uncertainty` block."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import BeforeValidator, Field

from reassess.checks import suggestion
from reassess.errors import InputError
from reassess.schema.block import Block, Input
from reassess.schema.fields import Multiplier
from reassess.structures.modes import BENDING, LOAD, ONE_MODE

SINGLE = ""  # stands for the mode of a factor that names none


def _by_mode(given: object) -> object:
    if not isinstance(given, dict):
        return {SINGLE: given}
    return {mode: factor for mode, factor in given.items() if factor is not None}


class ModelUncertainty(Block):
    """These factors stand for the models' errors. The verdict has a default for each left out."""

    by_mode: Annotated[dict[str, Multiplier], BeforeValidator(_by_mode)] = Field(
        default={}, alias="resistance"
    )
    """The factor on the resistance in each mode, as in `{bending: K, shear: 1}`. A single factor in
    its place covers bending, or the only mode. On a frame, that of bending acts on the members'
    rotations."""
    on_load: Multiplier | None = Field(default=None, alias="load")
    """The factor on the effects of all loads."""

    def given(self, modes: Sequence[str]) -> dict[str, Input]:
        """Return the factors under `load` and under their modes. Refuse one that fits no mode."""
        factors = dict(self.by_mode)
        if list(modes) == [ONE_MODE] and len(factors) == 1:
            factors = {ONE_MODE: factors.popitem()[1]}
        if SINGLE in factors:
            if len(modes) > 1 and BENDING not in modes:
                raise InputError(
                    "model_uncertainty has one factor for several modes; name each, as in "
                    f"resistance: {{{modes[0]}: K_R}}"
                )
            factors[BENDING if BENDING in modes else modes[0]] = factors.pop(SINGLE)
        for mode in factors.keys() - set(modes):
            hint = suggestion(mode, modes)
            raise InputError(
                f"model_uncertainty names the mode '{mode}', which has no model; {hint}"
            )
        return factors | ({} if self.on_load is None else {LOAD: self.on_load})

    @property
    def resistance(self) -> Input:
        """Return the one factor on the resistance that `margin` takes: that of bending, or 1."""
        return self.by_mode.get(SINGLE, self.by_mode.get(BENDING, 1.0))

    @property
    def covered_modes(self) -> set[str]:
        """Return the modes on which the case gives its own factor; a single one is for bending."""
        return {BENDING if mode == SINGLE else mode for mode in self.by_mode}

    @property
    def load(self) -> Input:
        """Return the factor on the loads that `margin` takes."""
        return self.on_load or 1.0

    @property
    def variables(self) -> list[str]:
        """Return the names of the variables that the factors point to."""
        return [entry for entry in self.uncertain_entries() if isinstance(entry, str)]
