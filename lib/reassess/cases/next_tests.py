"""The `next_tests` block: tests that could be made, and what is at stake."""

from typing import Annotated, Self, TypeAlias

from pydantic import Field, model_validator

from reassess.errors import InputError
from reassess.files import units
from reassess.schema.block import Block
from reassess.schema.fields import AnyQuantity, fixed, whole

Cost: TypeAlias = Annotated[float, fixed(units.NUMBER, 0, 1e15)]


class Candidate(Block):
    """A candidate is a set of tests on a `variable`, or a `proof_load`."""

    variable: str | None = None
    """The name of the variable that the tests measure."""
    error: Annotated[float, fixed(units.NUMBER, 0.001, 2)] = 0.1
    """The standard deviation of one result, as a share of the variable's mean."""
    each: Cost = 0.0
    """The cost of one result."""
    setup: Cost = 0.0
    """The cost that is paid once."""
    most: Annotated[int, whole(1, 200)] = 30
    """The largest number of results to consider."""
    proof_load: AnyQuantity | None = None
    """A load to test with, in place of a `variable`, in the unit of `proof_load.load`."""
    damage: Cost = 0.0
    """What a failure under the proof load costs, beyond the repair."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.variable is None) == (self.proof_load is None):
            raise InputError("give either a variable or a proof_load")
        return self


class NextTests(Block):
    """The owner may leave the structure or repair it. Costs are plain numbers in one currency."""

    failure: Cost
    """The cost of a failure in service."""
    repair: Cost
    """The cost of a repair that takes the risk away."""
    candidates: Annotated[dict[str, Candidate], Field(max_length=50)] = {}
    """Tests that could be made, by name."""
