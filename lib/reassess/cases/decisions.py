"""What slabs, beams and decks share: the blocks that prove a load or ask what to do."""

import math
from collections.abc import Mapping
from typing import Protocol

from pydantic import PrivateAttr, ValidationError, model_validator

from reassess.cases.evidence.chlorides import FittedProfile, MeasuredLoss, RemainingLife
from reassess.cases.evidence.proof_load import ProofLoad
from reassess.cases.fields import Block, Context, variable_named
from reassess.cases.model_uncertainty import ModelUncertainty
from reassess.cases.next_tests import NextTests
from reassess.cases.structures.assessable import Assessable, ImposedLoad, Trial
from reassess.cases.target import LEAST_COST
from reassess.cases.variables import Variable
from reassess.errors import InputError
from reassess.files import units
from reassess.files.document import Document
from reassess.probability.joint import Joint
from reassess.reliability.targets import cost_optimal_index


class Loaded(Protocol):
    """What the checks of those blocks need of their case."""

    @property
    def variables(self) -> Mapping[str, Variable]: ...
    @property
    def inputs(self) -> Joint: ...
    @property
    def imposed(self) -> ImposedLoad: ...
    @property
    def corrodes(self) -> bool: ...


class Decisions(Block):
    """The keys that a case with an imposed load has beside those of any case."""

    model_uncertainty: ModelUncertainty = ModelUncertainty()
    """Your own factors for the models' errors."""
    proof_load: ProofLoad | None = None
    """Loads that the structure has stood, or is to be tested with."""
    next_tests: NextTests | None = None
    """The costs of a failure, of a repair and of further tests."""
    remaining_life: RemainingLife | None = None
    """A chloride profile, for a slab or an RC beam that may corrode."""
    measured_loss: MeasuredLoss | None = None
    """What the bars have lost so far, in a case with survived years or a profile."""

    _profile: FittedProfile = PrivateAttr()

    @model_validator(mode="before")
    @classmethod
    def _with_least_cost(cls, given: object) -> object:
        """Work that target out, rounded up to a hundredth."""
        target = given.get("target") if isinstance(given, dict) else None
        if not (isinstance(given, dict) and isinstance(target, dict)) or "beta" in target:
            return given
        if target.get("standard") != LEAST_COST or not isinstance(given.get("next_tests"), dict):
            return given
        try:
            costs = NextTests.model_validate(given["next_tests"] | {"candidates": {}})
        except ValidationError:
            return given  # that block reports its own faults
        beta = math.ceil(100 * cost_optimal_index(costs.failure, costs.repair)) / 100
        return given | {"target": target | {"beta": max(beta, 0.0)}}

    @property
    def profile(self) -> FittedProfile:
        """That of `remaining_life`."""
        return self._profile

    @property
    def proof_trial(self) -> Trial | None:
        """How a proof load stands; None if just as the imposed load."""
        return None

    @property
    def service_trial(self) -> Trial | None:
        """The same for the `survived_load`."""
        return self.proof_trial

    @property
    def second_leading(self) -> Assessable | None:
        """With two variable loads, the case in which the second is at its largest."""
        return None

    @property
    def years_prove_the_load(self) -> bool:
        """Whether survived years may be taken to have brought the imposed load."""
        return True

    @property
    def _has_a_past(self) -> bool:
        return bool(self.remaining_life or (self.proof_load and self.proof_load.survived))

    def refuse_a_past(self, document: Document) -> None:
        """Today's loss must not stand for the bars of past years, which would prove too much."""
        if self._has_a_past:
            problem = (
                "a section_loss holds from today on, and so cannot go with survived years or "
                "remaining_life; give the measurements under measured_loss instead"
            )
            document.problems.append((("structure",), problem))

    def check_decisions(self, case: Loaded, document: Document, context: Context) -> None:
        """Read the profile, and note in `document` where these blocks do not fit the case."""
        trial = self.proof_trial
        if self.second_leading:
            with document.checking("loads", "second"):
                _imposed_variable(case)
        if self.proof_load:
            with document.checking("proof_load"):
                given = self.proof_load
                if given.survived and not given.survived_load and self.years_prove_the_load:
                    _imposed_variable(case)
                if (given.positions or given.everywhere) and not (trial and trial.where):
                    raise InputError("the load stands in one place, and so takes no positions")
                for load in (given.load, given.carried, given.survived_load):
                    _check_load(load, case, trial)
        if self.next_tests:
            with document.checking("next_tests"):
                _imposed_variable(case)
                for candidate in self.next_tests.candidates.values():
                    _check_load(candidate.proof_load, case, trial)
                    if candidate.variable == case.imposed.entry:
                        raise InputError(
                            "no test can foresee the imposed load; name another variable"
                        )
                    if candidate.variable:
                        variable_named(candidate.variable, context)
        if self.measured_loss:
            with document.checking("measured_loss"):
                if not case.corrodes or not self._has_a_past:
                    raise InputError(
                        "needs bars that corrode, and their past: remaining_life, or the years "
                        "survived. Otherwise give the bars a section_loss"
                    )
        if life := self.remaining_life:
            with document.checking("remaining_life"):
                _imposed_variable(case)
                if not case.corrodes:
                    raise InputError(
                        "needs an RC beam with a corrosion_current, and bars with a diameter"
                    )
                if self.proof_load and self.proof_load.survived > life.age:
                    raise InputError(
                        "its age is less than the years that proof_load says it survived"
                    )
                variable_named(life.critical, context)
                context.used.add(life.critical)
                self._profile = life.fitted_profile(case.variables[life.critical], context)


def _imposed_variable(case: Loaded) -> Variable:
    imposed = case.imposed.entry
    if not isinstance(imposed, str) or any(imposed in pair for pair in case.inputs.correlation):
        raise InputError("needs an imposed load that is a variable with no correlation")
    return case.variables[imposed]


def _check_load(load: units.Quantity | None, case: Loaded, trial: Trial | None) -> None:
    kind = (trial or case.imposed).unit.dimension
    if load is not None:
        units.require_dimension("the proof load", load.unit, kind)
        if load.value <= 0:
            raise InputError(
                "the proof load does not exceed the permanent load, so it proves nothing"
            )
