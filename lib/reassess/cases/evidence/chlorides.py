"""The `remaining_life` and `measured_loss` blocks: chlorides, and what they have done."""

import re
from typing import Annotated, NamedTuple

from pydantic import Field

from reassess.cases.fields import (
    AnyQuantity,
    Block,
    Context,
    Fraction,
    fixed,
    uncertain,
)
from reassess.cases.table_file import TableFile
from reassess.cases.variables import Variable
from reassess.errors import InputError
from reassess.files import units
from reassess.files.columns import column_named, numbers_in, with_middles
from reassess.mechanics.chloride import ProfileFit, fit_profile
from reassess.types import Array

OF_CONCRETE = re.compile(r"%.*(concrete|b[eé]ton|calcestruzzo|hormig|sample)", re.IGNORECASE)


class Profile(TableFile):
    """Chloride contents against depth, taken at the structure's present age."""

    file: str
    """A text or spreadsheet file, relative to the case file."""
    depth: str = "depth"
    """The column of depths. A range, such as `0-10`, stands for its middle."""
    content: str = "chloride"
    """The column of chloride contents."""
    convection_depth: Annotated[float, fixed(units.LENGTH, 0, 50)] = 0.0
    """The skin in which water carries the chlorides. Diffusion starts behind it."""


class FittedProfile(NamedTuple):
    """A profile in the library's units, and its fit."""

    depths: Array
    contents: Array
    fit: ProfileFit


class Inspection(Block):
    """Whether the bars corrode today."""

    corroding: bool
    """Whether the bars were found to corrode."""
    reliability: Annotated[float, fixed(units.NUMBER, 0.5, 1)] = 0.9
    """The probability that this finding is right."""


class MeasuredLoss(Block):
    """The shares of their area that some of the bars have lost by today."""

    values: Annotated[list[Fraction], Field(min_length=1, max_length=1000)]
    """One share for each bar that was measured, such as `8%`."""
    error: Annotated[float, fixed(units.NUMBER, 0.02, 2)] = 0.4
    """The deviation of the logarithm of one result, each with 1% added, about the mean loss."""


class RemainingLife(Block):
    """Chlorides reach the bars, which then corrode."""

    age: Annotated[float, fixed(units.TIME, 0.1, 500)]
    """The structure's age today, when the profile was taken."""
    horizon: Annotated[float, fixed(units.TIME, 2, 300)] = 50.0
    """How far to look ahead from today."""
    profile: Profile
    """The measured chloride contents."""
    cover: Annotated[float | str, uncertain(units.LENGTH, 1, 300)]
    """The depth that the chlorides must reach."""
    critical: str
    """The variable for the content at which corrosion starts, in the profile's kind of unit."""
    initial: AnyQuantity | None = None
    """The content of the fresh concrete; none by default."""
    ageing: Annotated[float | str, uncertain(units.NUMBER, 0, 0.8)] = 0.0
    """The power of time with which the diffusion slows."""
    annual_target: Annotated[float, fixed(units.NUMBER, 0, 8)]
    """The index for one year."""
    inspection: Inspection | None = None
    """What was seen of the bars."""

    @property
    def initial_content(self) -> float:
        """That of the fresh concrete."""
        return self.initial.value if self.initial else 0.0

    def fitted_profile(self, critical: Variable, context: Context) -> FittedProfile:
        """Read the profile, in the kind of unit that the critical content has, and fit it."""
        kind, table = critical.unit.dimension, self.profile.table(context)
        if self.initial:
            units.require_dimension("initial", self.initial.unit, kind)
        table, has_ranges = with_middles(table, self.profile.depth)
        if has_ranges:
            self.profile.note(table, context, "took the middle of each range of depths")
        depths = numbers_in(table, self.profile.depth, units.LENGTH, None)
        contents = numbers_in(table, self.profile.content, kind, None)
        if not 0.01 < contents.max() / critical.marginal.mean < 60:
            raise InputError(
                "the profile and the critical content are far apart; check their units"
            )
        header = column_named(table, self.profile.content)[0]
        if OF_CONCRETE.search(header) and kind == units.NUMBER and critical.marginal.mean > 0.0025:
            raise InputError(
                f"'{header}' is a share of the concrete, but the critical content looks like one "
                "of the cement; convert one of them"
            )
        fit = fit_profile(
            depths,
            contents,
            self.age,
            initial=self.initial_content,
            convection=self.profile.convection_depth,
        )
        return FittedProfile(depths, contents, fit)
