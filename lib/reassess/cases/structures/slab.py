"""A corroding slab (`kind: slab`), and its limit state in bending."""

from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from reassess.cases.case import Case, Settings
from reassess.cases.decisions import Decisions
from reassess.cases.fields import (
    ConcreteStrength,
    Context,
    Fraction,
    Input,
    SampleCount,
    Size,
    SteelStrength,
    Years,
    fixed,
    resolve,
    uncertain,
    whole,
)
from reassess.cases.paper import SlabPaper
from reassess.cases.structures.assessable import BENDING, SHEAR, Factors, ImposedLoad, shear_model
from reassess.cases.structures.corroding import Corroding, SectionLoss
from reassess.cases.structures.slab_moments import BarCount, SlabLoads
from reassess.checks import finite
from reassess.errors import InputError
from reassess.files import units
from reassess.files.document import Document
from reassess.mechanics import corrosion, slab
from reassess.mechanics.materials import problems_of
from reassess.mechanics.shear import concrete_resistance
from reassess.mechanics.states import Limits
from reassess.mechanics.web import AGGREGATE, crack_theory
from reassess.probability.marginal import Marginal
from reassess.reliability.history import IndexHistory, index_history
from reassess.types import Array, Model, Value, Values
from reassess.updating.normal_gamma import NormalGamma


class Slab(Corroding):
    """A strip of slab with one layer of bars."""

    kind: Literal["slab"]
    """Chooses this kind of structure."""
    width: Size
    """That of the strip, such as `1 m`."""
    height: Size
    """The slab's thickness."""
    bars: BarCount
    """The number of bars in the strip."""
    diameter: Annotated[float | str, uncertain(units.LENGTH, 3, 60)]
    """The bars' diameter before corrosion."""
    cover: Annotated[float | str, uncertain(units.LENGTH, 2, 200)]
    """From the face to the surface of the bars."""
    fc: ConcreteStrength
    """The cylinder strength, as a mean and not a characteristic value."""
    fy: SteelStrength
    """The yield strength, as a mean and not a characteristic value."""
    water_cement: Annotated[float | str, uncertain(units.NUMBER, 0.2, 0.9)]
    """The concrete's ratio of water to cement, which sets the rate of corrosion."""
    section_loss: SectionLoss = 0.0
    """The mean share of the bars' area that is gone by today. More is lost from now on."""
    aggregate_size: Annotated[float, fixed(units.LENGTH, 0, 63)] = AGGREGATE
    """The largest, for shear."""
    shear_model: Literal["best estimate", "EN 1992"] = "best estimate"
    """The critical shear crack theory and the Model Code's level III; or EN 1992-1-1, 6.2."""
    span: Annotated[float, fixed(units.LENGTH, 500, 50_000)] | None = None
    """Lets shear be checked, as in a simple span that an even load gives these moments."""
    shear_checked_elsewhere: bool = False
    """Turns the check of shear off. The verdict is then for bending only."""


class SlabSettings(Settings):
    """The settings of the slab's chapter."""

    years: Annotated[list[Years], Field(min_length=1, max_length=100)] = [0.0, 50.0]
    """The years after depassivation to report. The curves run from 0 to the last."""
    samples: SampleCount = 10**6
    """For Monte Carlo, and for the redundancy factor."""
    parameter_samples: Annotated[int, whole(2, 10**6)] = 1000
    """Draws of the distributions' parameters, each with a FORM analysis."""
    load_ratios: list[Fraction] = []
    """Other load ratios to try."""

    @model_validator(mode="after")
    def _years_rise(self) -> Self:
        if self.years[-1] <= 0 or (np.diff(self.years) <= 0).any():
            raise InputError("years must rise, and end above 0")
        return self

    @property
    def timeline(self) -> Array:
        """The years of the curves: fifty even steps, and the years to report."""
        return np.union1d(np.linspace(0, self.years[-1], 51).round(9), self.years)


class SlabCase(Decisions, Case):
    """A slab whose bars corrode."""

    study: Literal["corroding-slab"] = "corroding-slab"
    """The chapter that `reassess run` executes. Leave it out."""
    structure: Slab
    """The strip's sizes and materials."""
    loads: SlabLoads
    """The moments on it."""
    settings: SlabSettings = SlabSettings()
    """Sample sizes and seeds."""
    paper: SlabPaper | None = None

    @property
    def is_loaded(self) -> bool:
        return True

    @property
    def imposed(self) -> ImposedLoad:
        """The imposed load."""
        return ImposedLoad(self.loads.imposed, self.loads.period, units.parse_unit(""))

    @property
    def modes(self) -> dict[str, str]:
        """Each mode that is checked, with its model."""
        checked = self.structure.span and not self.structure.shear_checked_elsewhere
        shear = shear_model(self.structure.shear_model, has_stirrups=False)
        bending = "RC bending" + " with pitting" * (self.structure.corrosion != "uniform")
        return {BENDING: bending} | ({SHEAR: shear} if checked else {})

    @property
    def unchecked(self) -> dict[str, str]:
        """Shear, unless there is a span or it is checked elsewhere."""
        known = self.structure.span or self.structure.shear_checked_elsewhere
        return {} if known else {SHEAR: "give the slab's span"}

    @property
    def concretes(self) -> list[Input]:
        """Its one concrete's strength."""
        return [self.structure.fc]

    @property
    def corrosion_knots(self) -> int:
        """Many, since they cost little."""
        return 17

    @property
    def corrodes(self) -> bool:
        """Always."""
        return True

    @cached_property
    def beliefs(self) -> dict[str, NormalGamma]:
        """What is known of the parameters of each variable that has a prior or tests."""
        return {
            n: v.tested_belief for n, v in self.variables.items() if v.belief or n in self.tests
        }

    def history(self, beliefs: Mapping[str, NormalGamma]) -> IndexHistory:
        """Beta and its deviation over the years, given this knowledge of the parameters."""
        inputs = self.inputs.replace(**{name: b.marginal() for name, b in beliefs.items()})
        deviations = {name: belief.parameter_sd() for name, belief in beliefs.items()}
        return index_history(self.margin, inputs, self.settings.timeline, deviations)

    def resistance(self, /, years: float = 0.0, **samples: ArrayLike) -> Array:
        """The moment capacity in N mm after `years`. Variables left out stay at their means."""
        return self._capacity(self.values_with(samples), _elapsed(years))

    def bar_diameter(self, /, years: float, **samples: ArrayLike) -> Array:
        """The diameter in mm that is left after `years`."""
        return self._diameter(self.values_with(samples), _elapsed(years))

    def margin(self, years: float = 0.0, *, load_ratio: float | None = None) -> Model:
        """Resistance less load effect, in N mm, after `years` (Botte et al., eq. 16)."""
        years, loads, factors = _elapsed(years), self.loads, self.model_uncertainty
        (permanent, imposed), on_resistance = loads.moments(load_ratio), factors.resistance
        on_load = factors.load

        def model(**samples: ArrayLike) -> Array:
            values = self.values_with(samples)
            moment = permanent * resolve(loads.permanent, values)
            moment = moment + imposed * resolve(loads.imposed, values)
            capacity = self._capacity(values, years)
            resistance = resolve(on_resistance, values) * capacity
            return np.asarray(resistance - resolve(on_load, values) * moment)

        return model

    def critical_load(self, /, years: float = 0.0, **samples: ArrayLike) -> Array:
        """The value of the imposed load's variable at which each sample's margin is zero."""
        at_none, at_one = (
            self.margin(years)(**samples | {str(self.imposed.entry): k}) for k in (0, 1)
        )
        return np.asarray(at_none / (at_none - at_one))

    @property
    def own_variables(self) -> dict[str, Marginal]:
        """The deepest pit."""
        return self.structure.pit_variables

    def sizes(self, values: Values) -> dict[str, Value]:
        """Its concrete's strength and its depth."""
        return {"fc": resolve(self.structure.fc, values), "depth": self._depth(values)}

    def limits(self, values: Values, size: int, factors: Factors, years: Value) -> Limits:
        """The imposed load's multiple that fails each sample in each mode, after `years`."""
        (permanent, imposed), loads = self.loads.moments(), []
        moments = self.resisted_moments(values, years)
        for mode in self.modes:
            spare = factors.resistance[mode] * moments[mode] / factors.load
            spare = spare - permanent * resolve(self.loads.permanent, values)
            loads.append(np.broadcast_to(np.maximum(spare / max(imposed, 1e-9), 0), size))
        states = np.column_stack(loads)
        problems = problems_of({"a size is not a number": np.isnan(states).any(axis=1)}, size)
        return Limits(states, np.broadcast_to(np.arange(len(loads)), states.shape), problems)

    def resisted_moments(self, values: Values, years: Value) -> dict[str, Value]:
        """The span's moment in N mm at which each mode fails. The bars need not yield."""
        area, fy, depth, fc, width = self.section(values, years)
        stress = slab.bar_stress(area, fy, depth, fc, width)
        moments = {BENDING: slab.moment_capacity(area, stress, depth, fc, width)}
        if self.structure.span:
            moments[SHEAR] = self.shear_along(values, years)[1].min(axis=0)
        return moments

    def shear_along(self, values: Values, years: Value) -> tuple[Array, Array]:
        """Control sections as shares of the span, and the span's moment that fails each."""
        area, _, depth, fc, width = np.broadcast_arrays(*self.section(values, years))
        span, given = self.structure.span or np.nan, self.structure
        by_code = given.shear_model == "EN 1992"
        first = np.minimum(depth / span / (1 if by_code else 2), 0.25)
        at = first + np.multiply.outer(
            np.linspace(0, 1, 1 if by_code else 12), np.maximum(0.35 - first, 0)
        )
        shear, moment = 4 * (1 - 2 * at) / span, 4 * at * (1 - at)
        if by_code:
            return at, concrete_resistance(fc, width, depth, area) / shear
        plain, opening, least = crack_theory(fc, width, width, depth, area, given.aggregate_size)
        root = 2 * plain / (shear + np.sqrt(shear**2 + 4 * shear * opening * moment * plain))
        return at, np.maximum(root, least / shear)

    def section(self, values: Values, years: Value) -> tuple[Value, Value, Value, Value, Value]:
        """The bars' area that acts after `years`, their strength and depth, fc and the width."""
        given, diameter = self.structure, resolve(self.structure.diameter, values)
        loss, is_measured = self.section_loss(values, years), bool(given.section_loss)
        left = given.force_left(loss, diameter, given.bars, values, is_measured=is_measured)
        fy, fc, width = (resolve(entry, values) for entry in (given.fy, given.fc, given.width))
        area = given.bars * slab.bar_area(diameter) * left
        return area, fy, np.maximum(self._depth(values), 1e-9), fc, width

    def section_loss(self, values: Values, years: Value) -> Value:
        """The mean share of the bars' area that is gone after `years`."""
        return 1 - (self._diameter(values, years) / resolve(self.structure.diameter, values)) ** 2

    def head_start(self, values: Values) -> Value:
        """None: it has no stirrups."""
        return 0.0

    def place(self, where: float) -> str:
        """A mode's number, as its place."""
        return (
            "the control sections near the supports"
            if where
            else "the section of the given moments"
        )

    def cross_check(self, document: Document, context: Context) -> None:
        super().cross_check(document, context)
        self.check_decisions(self, document, context)
        if self.structure.section_loss:
            self.refuse_a_past(document)
        with document.checking("structure"):
            self._require_yielding()
        with document.checking("target", "period"):
            if self.target is not None:
                self.target.require_period(self.loads.period)

    def _require_yielding(self) -> None:
        means = self.values_with({})
        if self._depth(means) <= 0:
            raise InputError("the cover and the bars do not fit into the height")
        if not slab.bars_yield(*self.section(means, 0.0)):
            raise InputError(
                "the concrete would crush before the bars yield, and the slab's formula does "
                "not hold there; check the height, the width and the bars"
            )

    def _depth(self, values: Values) -> Array:
        given = self.structure
        to_centre = resolve(given.cover, values) + resolve(given.diameter, values) / 2
        return np.asarray(resolve(given.height, values) - to_centre)

    def _diameter(self, values: Values, years: Value) -> Array:
        given = self.structure
        # No cover at all is the limit of a thin one: the bars corrode through at once.
        cover = np.maximum(resolve(given.cover, values), 1e-9)
        current = corrosion.initial_current(resolve(given.water_cement, values), cover)
        start = resolve(given.diameter, values)
        if given.section_loss:
            start = start * np.sqrt(1 - np.minimum(resolve(given.section_loss, values), 1))
        return corrosion.bar_diameter(start, current, years)

    def _capacity(self, values: Values, years: float) -> Array:
        given, depth = self.structure, self._depth(values)
        if given.pits(values, is_measured=bool(given.section_loss)):
            area = self.section(values, years)[0]
        else:  # the same in fewer steps, which FORM and Monte Carlo feel
            area = given.bars * slab.bar_area(self._diameter(values, years))
        fy, fc, width = resolve(given.fy, values), resolve(given.fc, values), given.width
        # A negative strength would lengthen the lever arm, so it gives no result.
        fc = np.where(fc > 0, fc, np.nan)
        return np.asarray(slab.moment_capacity(area, fy, depth, fc, resolve(width, values)))[()]


def _elapsed(years: float) -> float:
    if finite("years", years) < 0:
        raise InputError(f"years count from depassivation and cannot be negative, as {years:g} is")
    return float(years)
