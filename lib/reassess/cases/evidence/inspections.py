"""The `levels` block: what each level of knowledge adds, and its likelihood."""

from typing import Annotated, Literal

from pydantic import Field

from reassess.cases.evidence.material_tests import MaterialTest
from reassess.cases.fields import AnyQuantity, Block, fixed
from reassess.files import units

#: The deviation of a result's logarithm (Jalayer et al. 2008, Table 3).
ERRORS = {"core": 0.15, "pulse velocity": 0.335, "tension": 0.08}


class StrengthTest(MaterialTest):
    """Strengths that one method gave. Pulse velocities go in as the strengths that they suggest."""

    of: str
    """The variable, such as `fy`, or `fc_2` in the second storey."""
    method: Literal["core", "pulse velocity", "tension"]
    """How the results were obtained, which sets their `error`."""
    error: Annotated[float, fixed(units.NUMBER, 0.005, 2)] | None = None
    """The deviation of a result's logarithm: by default 0.15, 0.335 or 0.08."""


class Finding(Block):
    """What an inspection saw of a discrete variable."""

    of: str
    """Such as `lap_1`, or `diameter_1_inner1` for one section of the first storey."""
    found: AnyQuantity
    """The value that was seen: one of the variable's `values`."""
    reliability: Annotated[float, fixed(units.NUMBER, 0.5, 1)] = 0.95
    """The probability that the inspection reports what is there."""


class Level(Block):
    """The tests and inspections that one level adds to those before it."""

    tests: Annotated[list[StrengthTest], Field(max_length=500)] = []
    """Strengths that were measured at this level."""
    findings: Annotated[list[Finding], Field(max_length=500)] = []
    """Details that were inspected at this level."""
