"""The `levels` block: what each level of knowledge adds, and its likelihood."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Literal, cast

import numpy as np
from pydantic import Field, PrivateAttr

from reassess.checks import suggestion
from reassess.errors import InputError
from reassess.evidence.base import (
    UNLIKELY,
    Evidence,
    EvidenceBlock,
    Gathered,
    Holder,
    Surprise,
    Tested,
)
from reassess.evidence.material_tests import ResultsBlock
from reassess.files import units
from reassess.files.document import Place
from reassess.probability.discrete import Discrete
from reassess.probability.marginal import Marginal
from reassess.samples.beliefs import Beliefs
from reassess.samples.model import Draw, Model
from reassess.schema.block import Block, Context
from reassess.schema.fields import AnyQuantity, fixed
from reassess.types import Array
from reassess.updating.evidence import Inspected, Measured
from reassess.updating.summary import summarise

#: The standard deviation of a result's logarithm (Jalayer et al. 2008, Table 3).
ERRORS = {"core": 0.15, "pulse velocity": 0.335, "tension": 0.08}


class StrengthTest(ResultsBlock):
    """One method gave these strengths. Pulse velocities go in as the strengths they suggest."""

    of: str
    """The variable that was tested, such as `fy`, or `fc_2` in the second storey."""
    method: Literal["core", "pulse velocity", "tension"]
    """How the results were obtained, which sets their `error`."""
    error: Annotated[float, fixed(units.NUMBER, 0.005, 2)] | None = None
    """The standard deviation of a result's logarithm: by default 0.15 for a core, 0.335 for a pulse
    velocity and 0.08 for a tension test."""


class Finding(Block):
    """A finding is what an inspection saw of a discrete variable."""

    of: str
    """The variable that was inspected, such as `lap_1`, or `diameter_1_inner1` for one section of
    the first storey."""
    found: AnyQuantity
    """The value that was seen: one of the variable's `values`."""
    reliability: Annotated[float, fixed(units.NUMBER, 0.5, 1)] = 0.95
    """The probability that the inspection reports what is there."""


class Level(EvidenceBlock):
    """A level of knowledge adds these tests and inspections to those before it."""

    tests: Annotated[list[StrengthTest], Field(max_length=500)] = []
    """Strengths that were measured at this level."""
    findings: Annotated[list[Finding], Field(max_length=500)] = []
    """Details that were inspected at this level."""

    _pieces: dict[Place, Measured | Inspected] = PrivateAttr(default_factory=dict)

    @property
    def pieces(self) -> list[Measured | Inspected]:
        """Return the level's tests and then its findings, each with its likelihood."""
        return list(self._pieces.values())

    @property
    def tested(self) -> list[Tested]:
        tests = (it for it in self.pieces if isinstance(it, Measured))
        return [Tested(it.name, cast(Array, it.results), it.method) for it in tests]

    def read(self, case: Holder, place: Place, context: Context) -> None:
        for at, entry in self.contents():
            assert isinstance(entry, StrengthTest | Finding)
            with context.document.checking(*place, *at):
                self._pieces[at] = _piece_of(entry, case, context)

    def gather(self, found: Gathered, place: Place) -> None:
        name = f"the tests of level {int(place[-1]) + 2}"
        if real := [it for at, it in self._pieces.items() if found.counts(name, *place, *at)]:
            found.pieces.append(Known(name, real))


@dataclass(frozen=True, eq=False)
class Known(Evidence):
    """Findings update their discrete variables exactly, and tests give a likelihood."""

    name: str
    pieces: Sequence[Measured | Inspected]

    def update(self, beliefs: Beliefs) -> Beliefs:
        for finding in (piece for piece in self.pieces if isinstance(piece, Inspected)):
            before = beliefs.marginals[finding.name]
            assert isinstance(before, Discrete)
            chances = before.probabilities * np.exp(finding.log_likelihood(before.values))
            if not chances.any():
                raise InputError(f"the findings on '{finding.name}' rule out all its values")
            after = Discrete(values=before.values, probabilities=chances / chances.sum())
            beliefs = beliefs.with_update(finding.name, _always(after))
        return beliefs

    def log_likelihood(self, model: Model, draw: Draw) -> Array | float:
        tests = (piece for piece in self.pieces if isinstance(piece, Measured))
        return sum(test.log_likelihood(draw.values[test.name]) for test in tests)

    def surprises(self, model: Model, draw: Draw, weights: Array) -> Iterator[Surprise]:
        for finding in (piece for piece in self.pieces if isinstance(piece, Inspected)):
            prior = model.beliefs.prior[finding.name]
            assert isinstance(prior, Discrete)
            if prior.probabilities @ np.isclose(prior.values, finding.found) < UNLIKELY:
                alike = np.full(prior.values.size, 1 / prior.values.size)
                made = _always(Discrete(values=prior.values, probabilities=alike))
                yield Surprise(
                    f"what was found of '{finding.name}' was unlikely under its prior",
                    partial(Beliefs.with_update, name=finding.name, made=made),
                )


def _piece_of(
    entry: StrengthTest | Finding, case: Holder, context: Context
) -> Measured | Inspected:
    if (variable := case.random_variables.get(entry.of)) is None:
        family = [
            n for n, it in case.random_variables.items() if it is case.variables.get(entry.of)
        ]
        hint = suggestion(entry.of, family or case.random_variables)
        raise InputError(f"there is no single variable '{entry.of}'; {hint}")
    if entry.of == case.loading.entry:
        raise InputError("no test can foresee the imposed load; name another variable")
    if isinstance(entry, Finding):
        if not isinstance(marginal := variable.marginal, Discrete):
            raise InputError(f"'{entry.of}' is not discrete; give its results under tests")
        units.require_dimension("found", entry.found.unit, variable.unit.dimension)
        return Inspected(entry.of, entry.found.value, marginal.values, entry.reliability)
    declared = next(name for name, it in case.variables.items() if it is variable)
    results = entry.results(declared, variable, context)
    error = entry.error or ERRORS[entry.method]
    if entry.conversion:  # all results share its error, which their mean must keep
        error = math.hypot(error, entry.conversion.cov * summarise(results).n ** 0.5)
    return Measured(entry.of, results, error, entry.method)


def _always(marginal: Marginal) -> Callable[[Beliefs, str], Marginal]:
    return lambda beliefs, name: marginal
