"""The `target` block."""

from typing import Annotated

import numpy as np
from pydantic import ValidationInfo, model_validator

from reassess.errors import InputError
from reassess.files import units
from reassess.reliability.targets import target_index
from reassess.schema.block import Block, context_of
from reassess.schema.fields import fixed
from reassess.schema.table_file import TableFile

LEAST_COST = "least cost"


class Target(Block):
    """The target is the reliability that the structure must reach."""

    beta: Annotated[float, fixed(units.NUMBER, 0, 8)]
    """Required, unless `standard` and `category` look it up: the reliability index to reach."""
    standard: str | None = None
    """The standard that sets the target: one that `ra.targets()` lists, such as `EN 1990`; or
    `least cost`, by `next_tests`."""
    category: str | None = None
    """The structure's class in the `standard`, such as `RC2`."""
    table: str | None = None
    """Your own table of targets, in place of the library's."""
    period: Annotated[float, fixed(units.TIME, 0.01, 1000)]
    """The reference period of the target index. It must be that of the loads."""

    @model_validator(mode="before")
    @classmethod
    def _looked_up(cls, given: object, info: ValidationInfo) -> object:
        if not isinstance(given, dict) or not given.get("standard"):
            return given
        if given["standard"] == LEAST_COST:
            if not isinstance(given.get("beta"), float):
                raise InputError("the least cost needs the costs of next_tests, and takes no beta")
            return given
        if given.get("beta") or not given.get("period"):
            raise InputError("with a standard, give its category and the period, and no beta")
        name, context = given.get("table"), context_of(info)
        table = TableFile.model_construct(file=str(name)).table(context) if name else None
        period = units.parse_quantity(given["period"], units.TIME).value
        return given | {
            "beta": target_index(str(given["standard"]), str(given.get("category")), period, table)
        }

    def require_period(self, period: float) -> None:
        """Refuse to be compared with an index for another reference period."""
        if not np.isclose(period, self.period):
            raise InputError(
                f"the target is for {self.period:g} years but the loads are for {period:g}; "
                "indices of different periods cannot be compared"
            )


class EarthquakeTarget(Block):
    """The target is the reliability that a frame must reach, given that its earthquake comes."""

    beta: Annotated[float, fixed(units.NUMBER, 0, 8)]
    """The reliability index to reach, conditional on the site's `ag`. An index for 1 or 50 years is
    no such target."""

    @model_validator(mode="before")
    @classmethod
    def _has_no_period(cls, given: object) -> object:
        if isinstance(given, dict) and given.keys() & {"period", "standard"}:
            raise InputError(
                "a frame's index is conditional on its earthquake, and cannot be compared with "
                "one for a period; give only a beta that is conditional too"
            )
        return given
