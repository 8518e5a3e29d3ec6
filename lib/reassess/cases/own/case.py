"""A structure that the library has no model of: its resistance is a solver's or a function's."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Self, TypeAlias

import numpy as np
import pandas as pd
from pydantic import Field, PrivateAttr, ValidationInfo, model_validator

from reassess.cases.decisions import Decisions
from reassess.cases.fields import (
    Block,
    Context,
    Input,
    Multiplier,
    Reader,
    Years,
    context_of,
    resolve,
    variable_named,
)
from reassess.cases.model_uncertainty import ModelUncertainty
from reassess.cases.own.solver import SavedModel
from reassess.cases.structures.assessable import BENDING, OWN_MODEL, Factors, ImposedLoad
from reassess.cases.structures.few_runs import FewRuns
from reassess.cases.variables import Variable
from reassess.checks import suggestion
from reassess.errors import InputError
from reassess.files import units
from reassess.files.document import Document
from reassess.mechanics.states import Limits
from reassess.types import Array, Model, Value, Values

#: The name of the one mode of a solver or a function.
ONE_MODE = "your model"
#: A function of the variables, or one for each mode.
Functions: TypeAlias = Model | Mapping[str, Model]
#: From the variables' values to each sample's resistance; NaN where there is none.
Resistance: TypeAlias = Callable[[Values, int], Array]


def _effect(given: object, info: ValidationInfo) -> units.Quantity | str:
    if not (isinstance(given, str) and given.isidentifier()):
        return units.parse_quantity(given)
    variable_named(given, context_of(info))
    context_of(info).used.add(given)
    return given


Effect: TypeAlias = Annotated[units.Quantity | str, Reader(_effect, str | float, "a quantity †")]


class Effects(Block):
    """The loads on your own model, in the kind of unit that its resistance has."""

    imposed: Effect
    """At its largest in the period."""
    permanent: Effect | None = None
    """Leave it out only if your model has taken it off its result."""
    period: Years
    """The reference period."""


class OwnUncertainty(ModelUncertainty):
    """Factors for your model's errors."""

    by_mode: dict[str, Multiplier] = Field(default={}, alias="resistance")  # type: ignore[assignment]
    """By the name of each mode. A single factor in its place covers the only mode, or bending."""

    @model_validator(mode="before")
    @classmethod
    def _from_one(cls, given: object) -> object:
        one = given.get("resistance") if isinstance(given, dict) else None
        return (
            {**given, "resistance": {"": one}}
            if isinstance(given, dict) and isinstance(one, str)
            else given
        )

    @property
    def given(self) -> dict[str, Input]:
        return {**self.by_mode, **({} if self.on_load is None else {"load": self.on_load})}


class OwnCase(FewRuns, Decisions):
    """A case with `loads` and no `structure`: K_R R must exceed K_E (G + Q) in each mode."""

    structure: None = None
    """Left out, since your model stands for it."""
    loads: Effects
    """What your model's resistance is held against."""
    model_uncertainty: OwnUncertainty = OwnUncertainty()
    """Factors for the errors of your model and of the loads."""

    _resistances: dict[str, Resistance] = PrivateAttr(default_factory=dict)
    _doubts: list[str] = PrivateAttr(default_factory=list)

    @property
    def is_loaded(self) -> bool:
        return True

    @property
    def imposed(self) -> ImposedLoad:
        """The imposed load."""
        given = self.loads.imposed
        return ImposedLoad(_entry(given), self.loads.period, self._unit_of(given))

    @property
    def permanent(self) -> Input:
        """The permanent load."""
        return _entry(self.loads.permanent) if self.loads.permanent else 0.0

    @property
    def model_variables(self) -> dict[str, Variable]:
        """All but the loads and the model's errors."""
        others = [self.imposed.entry, self.permanent, *self.model_uncertainty.variables]
        return {name: it for name, it in self.variables.items() if name not in others}

    @property
    def folder(self) -> Path:
        """That of the case file."""
        return self._context.folder

    @property
    def saved_model(self) -> SavedModel | None:
        """Its solver, if it has one."""
        return self._solver if self.solver else None

    @property
    def given_runs(self) -> tuple[pd.DataFrame, Array]:
        """Those of `runs`, and their results."""
        return self._table[0], self._table[1].to_numpy()

    @property
    def modes(self) -> dict[str, str]:
        """Those of the resistances that it was given."""
        return dict.fromkeys(self._resistances or [ONE_MODE], OWN_MODEL)

    @property
    def concretes(self) -> list[Input]:
        """`fc`, unless the survey names another; or else every stress that a concrete may have."""
        stresses = [
            n
            for n, it in self.model_variables.items()
            if it.unit.dimension == units.STRESS and 1 < it.marginal.mean < 200
        ]
        is_named = self.site_tests and self.site_tests.variable
        return ["fc"] if "fc" in stresses and not is_named else [*stresses] or [0.0]

    def sizes(self, values: Values) -> dict[str, Value]:
        """None, since we know no tests of its model."""
        return {}

    def doubts(self) -> list[str]:
        """What the library cannot know of another's model."""
        found = ["The verdict covers only the ways to fail that your model holds.", *self._doubts]
        if not self.loads.permanent:
            found.append(
                "The case has no loads.permanent. If your model takes a permanent load off its "
                "result, the model errors miss that part of the resistance, and beta is too high."
            )
        return found

    def place(self, where: float) -> str:
        """Its model has no places."""
        return ""

    def with_resistances(self, resistances: Mapping[str, Resistance], *doubts: str) -> Self:
        """A copy with the model of each mode."""
        given = dict(self.model_uncertainty.by_mode)
        if "" in given:
            if len(resistances) > 1 and BENDING not in resistances:
                raise InputError(
                    "model_uncertainty has one factor for several modes; name each, as in "
                    f"resistance: {{{next(iter(resistances))}: K_R}}"
                )
            given[BENDING if BENDING in resistances else next(iter(resistances))] = given.pop("")
        if list(resistances) == [ONE_MODE] and len(given) == 1:
            given = {ONE_MODE: given.popitem()[1]}
        for mode in given.keys() - resistances.keys():
            hint = suggestion(mode, resistances)
            raise InputError(
                f"model_uncertainty names the mode '{mode}', which has no model; {hint}"
            )
        factors = self.model_uncertainty.model_copy(update={"by_mode": given})
        copy = self.model_copy(update={"model_uncertainty": factors})
        copy._resistances, copy._doubts = dict(resistances), list(doubts)
        return copy

    def resisted(self, mode: str, values: Values, size: int = 1) -> Array:
        """The resistance in one mode, with no model error."""
        return self._resistances[mode](values, size)

    def limits(self, values: Values, size: int, factors: Factors, years: Value) -> Limits:
        """The imposed load that fails each sample in each mode."""
        spare = [
            factors.resistance[mode] * self.resisted(mode, values, size) / factors.load
            for mode in self._resistances
        ]
        states = np.maximum(np.array(spare) - resolve(self.permanent, values), 0).T
        states[lost := np.isnan(states).any(axis=1)] = np.nan
        problems = np.where(lost, "your model gives no result there", "").astype(object)
        return Limits(states, np.zeros(states.shape), problems)

    def cross_check(self, document: Document, context: Context) -> None:
        super().cross_check(document, context)
        kind = self.imposed.unit.dimension
        with document.checking("loads"):
            if self.loads.permanent:
                units.require_dimension("permanent", self._unit_of(self.loads.permanent), kind)
            if self.solver:
                units.require_dimension(
                    "the solver's result", units.parse_unit(self.solver.unit), kind
                )
            if self.runs and not document.problems:
                units.require_dimension("the runs' result", self._table[2], kind)
            if self.loads.period <= 0:
                raise InputError("the period must be positive")
        if self.target:
            with document.checking("target"):
                self.target.require_period(self.loads.period)
        if not document.problems:
            self.check_decisions(self, document, context)

    def _unit_of(self, effect: units.Quantity | str) -> units.Unit:
        return self.variables[effect].unit if isinstance(effect, str) else effect.unit


def _entry(effect: units.Quantity | str) -> Input:
    return effect if isinstance(effect, str) else effect.value
