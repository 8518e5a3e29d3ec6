"""What a slab's case and a beam's share: an imposed load, and the blocks that ask what to do."""

from collections.abc import Mapping
from typing import Protocol

from pydantic import PrivateAttr

from reassess.cases.evidence.chlorides import FittedProfile, MeasuredLoss, RemainingLife
from reassess.cases.evidence.proof_load import ProofLoad
from reassess.cases.fields import Block, Context, variable_named
from reassess.cases.loads import ModelUncertainty
from reassess.cases.next_tests import NextTests
from reassess.cases.structures.assessable import ImposedLoad
from reassess.cases.variables import Variable
from reassess.errors import InputError
from reassess.files import units
from reassess.files.document import Document
from reassess.probability.joint import Joint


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
    proof_load: ProofLoad | None = None
    next_tests: NextTests | None = None
    remaining_life: RemainingLife | None = None
    measured_loss: MeasuredLoss | None = None

    _profile: FittedProfile = PrivateAttr()

    @property
    def profile(self) -> FittedProfile:
        """That of `remaining_life`."""
        return self._profile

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
        if self.proof_load:
            with document.checking("proof_load"):
                if self.proof_load.survived:
                    _imposed_variable(case)
                _check_load(self.proof_load.load, case)
                _check_load(self.proof_load.carried, case)
        if self.next_tests:
            with document.checking("next_tests"):
                _imposed_variable(case)
                for candidate in self.next_tests.candidates.values():
                    _check_load(candidate.proof_load, case)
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


def _check_load(load: units.Quantity | None, case: Loaded) -> None:
    kind = case.imposed.unit.dimension
    if load is not None:
        units.require_dimension("the proof load", load.unit, kind)
        if load.value <= 0:
            raise InputError(
                "the proof load does not exceed the permanent load, so it proves nothing"
            )
