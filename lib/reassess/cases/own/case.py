"""A structure that the library has no model of: its resistance is a solver's or a function's."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Self, TypeAlias

import numpy as np
from pydantic import PrivateAttr

from reassess.actions.action import Loading
from reassess.actions.loads import Loads
from reassess.cases.own.few_runs import FewRuns
from reassess.cases.own.solver import SavedModel
from reassess.errors import InputError
from reassess.files import units
from reassess.markup import literal
from reassess.schema.block import Context, Input
from reassess.schema.variables import Variable
from reassess.structures.base import Structure
from reassess.structures.check import Check
from reassess.structures.modes import ONE_MODE, Mode
from reassess.structures.state import State
from reassess.types import Array, Model, Values

#: A function of the variables, or one for each mode.
Functions: TypeAlias = Model | Mapping[str, Model]
#: A function from the variables' values to each sample's resistance; NaN where there is none.
Resistance: TypeAlias = Callable[[Values, int], Array]


class OwnModel(Structure):
    """Your own model stands for a structure: K_R R must exceed K_E (G + Q) in each mode."""

    scope = "It is your own, and this report cannot vouch for it."
    load_range = (-np.inf, np.inf)

    resistances: Mapping[str, Resistance]
    #: The variables that the model may take, and the strengths that a survey may update.
    inputs: Mapping[str, Variable]
    strengths: list[Input]

    def modes(self) -> list[Mode]:
        return [Mode(name) for name in self.resistances or [ONE_MODE]]

    def check(self, state: State, loading: Loading, mode: str) -> Check:
        unit, resistance = loading.unit, self.resistances[mode](state.values, state.size)
        lines = {
            literal(name) + f" ({literal(it.unit.label)})" * bool(it.unit.label): state.values[name]
            / it.unit.size
            for name, it in self.inputs.items()
        }
        lines[f"resistance $R$, by your model ({unit.label or '-'})"] = resistance / unit.size
        return Check(resistance, self.total_load(state, loading)._replace(unit=unit.label), lines)

    @property
    def concretes(self) -> list[Input]:
        return self.strengths


class OwnCase(FewRuns):
    """This case has `loads` and no `structure`: its model is a function, a `solver` or `runs`."""

    structure: None = None
    loads: Loads

    _resistances: Mapping[str, Resistance] = PrivateAttr(default_factory=dict)
    _doubts: tuple[str, ...] = PrivateAttr(default=())

    @property
    def refused(self) -> dict[str, str]:
        return {
            "load_test": "needs a `structure`; give what your own model carried as a proof_load"
        }

    @property
    def subject(self) -> OwnModel:
        """Return the user's own model as a structure.

        A survey updates `fc`, or any stress that a concrete may have.
        """
        inputs, is_named = self.model_variables, self.site_tests and self.site_tests.variable
        stresses = [
            n
            for n, it in inputs.items()
            if it.unit.dimension == units.STRESS and 1 < it.marginal.mean < 200
        ]
        strengths: list[Input] = [*stresses] or [0.0]
        strengths = ["fc"] if "fc" in stresses and not is_named else strengths
        return OwnModel.model_construct(
            resistances=self._resistances, inputs=inputs, strengths=strengths
        )

    @property
    def model_variables(self) -> dict[str, Variable]:
        """Return all the case's variables but the loads and the model uncertainties."""
        others = [*self.loads.variables, *self.model_uncertainty.variables]
        return {name: it for name, it in self.variables.items() if name not in others}

    @property
    def folder(self) -> Path:
        """Return the folder of the case file."""
        return self._context.folder

    @property
    def saved_model(self) -> SavedModel | None:
        """Return the case's solver, if it has one."""
        return self._solver if self.solver else None

    def doubts(self) -> list[str]:
        """Return the cautions on what the library cannot know of another's model."""
        found = ["The verdict covers only the ways to fail that your model holds.", *self._doubts]
        if self.loads.permanent is None:
            found.append(
                "The case has no loads.permanent. If your model takes a permanent load off its "
                "result, the model errors miss that part of the resistance, and beta is too high."
            )
        return found

    def with_resistances(self, resistances: Mapping[str, Resistance], *doubts: str) -> Self:
        """Return a copy that has the model of each mode."""
        self.model_uncertainty.given(list(resistances))  # to refuse a factor that fits no mode
        copy = self.model_copy()
        copy._resistances, copy._doubts = dict(resistances), doubts
        return copy

    def read_tables(self, context: Context) -> None:
        super().read_tables(context)
        kind = self.imposed.unit.dimension
        with context.document.checking("loads"):
            if self.solver:
                units.require_dimension(
                    "the solver's result", units.parse_unit(self.solver.unit), kind
                )
            if self.runs and not context.document.problems:
                units.require_dimension("the runs' result", self.table[2], kind)
            if self.loads.period <= 0:
                raise InputError("the period must be positive")
