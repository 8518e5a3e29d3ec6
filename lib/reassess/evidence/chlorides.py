"""The `remaining_life` block: chlorides, and when they reach the bars."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import PrivateAttr

from reassess.errors import InputError
from reassess.evidence.base import UNLIKELY, Evidence, EvidenceBlock, Gathered, Holder, Surprise
from reassess.files import units
from reassess.files.columns import column_named, numbers_in, with_middles
from reassess.files.document import Place
from reassess.markup import listing
from reassess.mechanics.chloride import ProfileFit, fit_profile, initiation
from reassess.probability.families import Normal
from reassess.probability.marginal import Marginal
from reassess.samples.beliefs import Beliefs
from reassess.samples.model import Draw, Model
from reassess.schema.block import Block, Context, resolve, variable_named
from reassess.schema.fields import AnyQuantity, fixed, uncertain
from reassess.schema.table_file import TableFile
from reassess.structures.base import Structure
from reassess.types import Array, Value, Values

OF_CONCRETE = re.compile(r"%.*(concrete|b[eé]ton|calcestruzzo|hormig|sample)", re.IGNORECASE)
#: Two standard normal variables, for the errors of a chloride profile's fit.
FIT_ERRORS = ("error of the chloride diffusion", "error of the surface chlorides")
COVER_SLACK = 0.15  # the share by which two covers may differ


class Profile(TableFile):
    """A profile gives chloride contents against depth, taken at the structure's present age."""

    file: str
    """The table's text or spreadsheet file, relative to the case file."""
    depth: str = "depth"
    """The column of depths. A range, such as `0-10`, stands for its middle."""
    content: str = "chloride"
    """The column of chloride contents."""
    convection_depth: Annotated[float, fixed(units.LENGTH, 0, 50)] = 0.0
    """The depth of the skin in which water carries the chlorides. Diffusion starts behind it."""


class FittedProfile(NamedTuple):
    """A fitted profile holds the chloride profile in the library's units, and its fit."""

    depths: Array
    contents: Array
    fit: ProfileFit


class Inspection(Block):
    """An inspection says whether the bars corrode today."""

    corroding: bool
    """Whether the bars were found to corrode."""
    reliability: Annotated[float, fixed(units.NUMBER, 0.5, 1)] = 0.9
    """The probability that the inspection's finding is right."""


class RemainingLife(EvidenceBlock):
    """Chlorides reach the bars, which then corrode."""

    age: Annotated[float, fixed(units.TIME, 0.1, 500)]
    """The structure's age today, when the profile was taken."""
    horizon: Annotated[float, fixed(units.TIME, 2, 300)] = 50.0
    """The time to look ahead from today."""
    profile: Profile
    """The measured chloride contents."""
    cover: Annotated[float | str, uncertain(units.LENGTH, 1, 300)]
    """The depth that the chlorides must reach."""
    critical: str
    """The variable for the chloride content at which corrosion starts, in the profile's kind of
    unit."""
    initial: AnyQuantity | None = None
    """The chloride content of the fresh concrete; none by default."""
    ageing: Annotated[float | str, uncertain(units.NUMBER, 0, 0.8)] = 0.0
    """The power of time with which the diffusion slows."""
    annual_target: Annotated[float, fixed(units.NUMBER, 0, 8)]
    """The target reliability index for one year."""
    inspection: Inspection | None = None
    """An inspection of whether the bars corrode today."""

    _fitted: FittedProfile = PrivateAttr()

    @property
    def fitted(self) -> FittedProfile:
        """Return the chloride profile in the library's units, with the fit."""
        return self._fitted

    @property
    def initial_content(self) -> float:
        """Return the chloride content of the fresh concrete."""
        return self.initial.value if self.initial else 0.0

    def gather(self, found: Gathered, place: Place) -> None:
        found.ahead = self.horizon
        if is_dated := found.counts(Chlorides.name, *place, "profile"):
            found.pieces.append(Chlorides(self))
        if self.inspection and found.counts("the inspection", *place, "inspection"):
            if is_dated:
                found.pieces.append(BarsSeen(self.inspection))
            else:
                found.cautions.append(
                    "The inspection of the bars is not used, since no profile dates their "
                    "corrosion."
                )

    def read(self, case: Holder, place: Place, context: Context) -> None:
        """Read the profile, in the kind of unit that the critical content has, and fit it."""
        if not case.subject.corrosion_knots:
            raise InputError(
                "needs steel that corrodes: a slab, or another structure with a corrosion_current"
            )
        self._doubt_cover(case.subject, place, context)
        variable_named(self.critical, context)
        context.used.add(self.critical)
        context.unsigned.add(self.critical)
        critical = case.variables[self.critical]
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
        initial, skin = self.initial_content, self.profile.convection_depth
        fit = fit_profile(depths, contents, self.age, initial=initial, convection=skin)
        self._fitted = FittedProfile(depths, contents, fit)

    def _doubt_cover(self, structure: Structure, place: Place, context: Context) -> None:
        """Warn if the chlorides are given another way to go than to any of the structure's bars."""
        means = structure.means.values
        own, covers = float(resolve(self.cover, means)), structure.covers(means)
        if covers and not any(abs(own - it) <= COVER_SLACK * it for it in covers):
            listed = listing(dict.fromkeys(f"{it:.0f} mm" for it in sorted(covers)))
            context.document.doubt(
                (*place, "cover"),
                f"is {own:.0f} mm on average, but the structure's bars have {listed} of cover; "
                "let both point to one variable",
            )


@dataclass(frozen=True, eq=False)
class Chlorides(Evidence):
    """A profile's fit, with its errors, sets the day on which the bars start to corrode."""

    life: RemainingLife
    name = "the chloride profile"

    def variables(self) -> Mapping[str, Marginal]:
        return dict.fromkeys(FIT_ERRORS, Normal(mean=0, sd=1))

    def update(self, beliefs: Beliefs) -> Beliefs:
        if (
            isinstance(ageing := self.life.ageing, str)
            and beliefs.marginals[ageing].cdf(1) < 0.9999
        ):
            raise InputError(
                "the ageing exponent must stay below 1; give its variable an upper bound"
            )
        return replace(beliefs, dated=self._years_corroded)

    def _years_corroded(self, values: Values, head_start: Value) -> Value:
        life, fit = self.life, self.life.fitted.fit
        errors = np.exp(np.linalg.cholesky(fit.covariance) @ [values[name] for name in FIT_ERRORS])
        return life.age - initiation(
            resolve(life.cover, values) - head_start - fit.convection,
            resolve(life.critical, values),
            fit.surface * errors[1],
            fit.diffusion * errors[0],
            age=life.age,
            ageing=np.minimum(resolve(life.ageing, values), 0.999),
            initial=life.initial_content,
        )


@dataclass(frozen=True, eq=False)
class BarsSeen(Evidence):
    """An inspection saw whether the bars corrode today."""

    seen: Inspection
    name = "the inspection of the bars"
    is_event = True

    def log_likelihood(self, model: Model, draw: Draw) -> Array:
        right = (draw.bars_corroded >= 0) == self.seen.corroding
        with np.errstate(divide="ignore"):
            return np.log(np.where(right, self.seen.reliability, 1 - self.seen.reliability))

    def surprises(self, model: Model, draw: Draw, weights: Array) -> Iterator[Surprise]:
        # Sound bars where the profile foresees rust leave the profile as the cautious choice.
        corroding, right = weights @ (draw.bars_corroded >= 0), self.seen.reliability
        odds_before = corroding * (1 - right), (1 - corroding) * right
        if self.seen.corroding and odds_before[0] < UNLIKELY * sum(odds_before):
            yield Surprise(
                "the bars corrode long before the chloride profile foresees it",
                partial(Beliefs.corroding_for, years=0.0),
            )
