"""A case holds a structure, its loads, its evidence and a target."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, Self

import numpy as np
from pydantic import Field, PrivateAttr, ValidationError, model_validator

from reassess import released
from reassess.actions.action import Loading
from reassess.actions.loads import Loads
from reassess.cases.model_uncertainty import ModelUncertainty
from reassess.cases.next_tests import NextTests
from reassess.cases.target import LEAST_COST, Target
from reassess.checks import suggestion
from reassess.codes.factors import CodeFactors
from reassess.errors import InputError
from reassess.evidence.base import EvidenceBlock, Tested
from reassess.evidence.chlorides import RemainingLife
from reassess.evidence.levels import Level
from reassess.evidence.load_test import LoadTest
from reassess.evidence.material_tests import MaterialTest
from reassess.evidence.measured_loss import MeasuredLoss
from reassess.evidence.proof_load import ProofLoad
from reassess.evidence.site_tests import SiteTests
from reassess.files import units
from reassess.files.document import Document, Entry, Place
from reassess.probability.joint import Joint
from reassess.reliability.targets import cost_optimal_index
from reassess.schema.block import Block, Context, Input
from reassess.schema.fields import fixed, whole
from reassess.schema.variables import Variable
from reassess.structures.base import Structure
from reassess.types import Array, Samples, Value
from reassess.updating.results import Censored
from reassess.updating.summary import Summary

FORMAT = 1
NO_LOADS = "reliability needs an imposed load; add a 'loads' block"
#: The keys that mean nothing without a load to come.
NEED_LOADS = ("proof_load", "next_tests", "remaining_life", "measured_loss")
PARTICULARS = ("project", "author", "checker", "date", "revision")


class Settings(Block):
    """These settings control the methods."""

    seed: Annotated[int, whole(0, 2**63)] = 1
    """The seed of the random numbers. The same seed gives the same numbers."""
    decision_samples: Annotated[int, whole(1000, 10**6)] = 10_000
    """The fewest samples behind the verdict and the decisions. More are drawn where needed."""
    guided: bool = True
    """Whether a fit to a nonlinear model may guide the sampling, under that model's audit. Without
    it every sample is analysed in full, which may take a hundred times as long."""


class Case(Block):
    """A case holds a structure, its uncertain inputs and the tests on it."""

    format: Annotated[int, whole(FORMAT, FORMAT)]
    """The version of the case file's format."""
    study: str = ""
    """The chapter that `reassess run` executes. Leave it out, unless there is no `structure`."""
    title: str = ""
    """The heading of the report."""
    project: str = ""
    """The project, for the block at the head of the report."""
    author: str = ""
    """The engineer who made the assessment, for that block too."""
    checker: str = ""
    """The engineer who checks the assessment, for that block too."""
    date: str = ""
    """The date of the assessment, as it is to be printed."""
    revision: str = ""
    """The revision of the report, such as `B`."""
    example: bool = False
    """Whether synthetic evidence counts, for teaching. The report is then headed as an example."""
    structure: Structure | None = None
    """The structure: its `kind`, and its sizes, materials and permanent loads."""
    loads: Loads | None = None
    """The load to come. Without it there is no verdict."""
    model_uncertainty: ModelUncertainty = ModelUncertainty()
    """Your own factors for the models' errors."""
    variables: dict[str, Variable] = {}
    """The uncertain inputs, each under a name that other keys can point to."""
    correlation: dict[str, dict[str, Annotated[float, fixed(units.NUMBER, -1, 1)]]] = {}
    """The Pearson correlations between variables, as in `fc: {ft: 0.8}`."""
    tests: dict[str, MaterialTest] = {}
    """Test results, under the name of the variable that they measure."""
    site_tests: SiteTests | None = None
    """Cores, and perhaps readings that they calibrate."""
    levels: Annotated[list[Level], Field(max_length=10)] = []
    """Tests and inspections by level of knowledge, after the first level, which has none."""
    remaining_life: RemainingLife | None = None
    """A chloride profile, for a structure that may corrode."""
    measured_loss: MeasuredLoss | None = None
    """What the bars have lost so far, in a case with survived years or a profile."""
    load_test: LoadTest | None = None
    """A test of this structure, or of its sisters, where the load is a force."""
    proof_load: ProofLoad | None = None
    """Loads that the structure has stood, or is to be tested with."""
    next_tests: NextTests | None = None
    """The costs of a failure, of a repair and of further tests."""
    target: Target | None = None
    """The reliability index to reach. Without it there is no verdict."""
    code_check: CodeFactors = CodeFactors()
    """The factors of the code's check, which stands beside the verdict."""
    settings: Settings = Settings()
    """Sample sizes and seeds."""

    _context: Context = PrivateAttr()
    _searches: dict[object, object] = PrivateAttr(default_factory=dict)

    @model_validator(mode="before")
    @classmethod
    def _with_least_cost(cls, given: object) -> object:
        """Work out the target of the least cost, rounded up to a hundredth."""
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
    def refused(self) -> dict[str, str]:
        """Return each key that means nothing in this very case, with the reason."""
        return {} if self.loads else dict.fromkeys(NEED_LOADS, NO_LOADS)

    @property
    def subject(self) -> Structure:
        """Return the structure that is assessed."""
        if self.structure is None:
            raise InputError("the case has no structure to analyse; give one, or a solver or runs")
        return self.structure

    @property
    def loadings(self) -> list[Loading]:
        """Return the combinations of the loads to come, or none if there is no such load."""
        return self.loads.loadings(self.variables, self._searches) if self.loads else []

    @property
    def loading(self) -> Loading:
        """Return the first combination or, with none, the structure's own rising load."""
        return next(iter(self.loadings), Loading(searches=self._searches))

    @property
    def imposed(self) -> Loading:
        """Return the loading by the load to come, which the case must have."""
        if not self.loadings:
            raise InputError(NO_LOADS)
        return self.loading

    @property
    def trial(self) -> Loading:
        """Return the loading by a proof load."""
        return self.proof_load.trial(self) if self.proof_load else self.subject.trial(self.imposed)

    @property
    def factors(self) -> dict[str, Input]:
        """Return the model uncertainties that the case gives, under `load` or their mode."""
        return self.model_uncertainty.given([mode.name for mode in self.subject.modes()])

    def evidence_blocks(self) -> Iterator[tuple[Place, EvidenceBlock]]:
        """Yield each block of evidence with its place, in the order in which they are weighed."""
        return ((at, it) for at, it in self.contents() if isinstance(it, EvidenceBlock))

    @property
    def tested(self) -> list[Tested]:
        """Return every set of test results that the case's evidence holds."""
        return [results for _, block in self.evidence_blocks() for results in block.tested]

    @property
    def random_variables(self) -> Mapping[str, Variable]:
        """Return the entry of `variables` behind each variable of `inputs`."""
        return self.variables

    @property
    def signed_variables(self) -> set[str]:
        """Return the variables that may be negative, since no name and no key rules that out."""
        own = {name for name, it in self.variables.items() if not it.named}
        return own - self._context.unsigned

    def doubts(self) -> list[str]:
        """Return the cautions on where the model of this very structure may mislead."""
        return self.subject.doubts(self.imposed)

    @cached_property
    def inputs(self) -> Joint:
        """Return the joint distribution of the variables."""
        if not self.variables:
            raise InputError(
                f"{self._context.document.path} has no variables; add a 'variables' block"
            )
        pairs = {(a, b): r for a, row in self.correlation.items() for b, r in row.items()}
        return Joint({name: given.marginal for name, given in self.random_variables.items()}, pairs)

    @property
    def results(self) -> Mapping[str, Array | Censored | Summary]:
        """Return the test results of each tested variable, in the library's units."""
        return {name: test.tested[0].results for name, test in self.tests.items()}

    @property
    def entries(self) -> list[Entry]:
        """Return every value as the case file gives it, with its source."""
        return self._context.document.entries

    @property
    def files(self) -> dict[Path, str]:
        """Return each file of the case, and how it was read."""
        document = self._context.document
        return {document.path: f"YAML, {document.encoding}"} | self._context.files

    @property
    def particulars(self) -> dict[str, str]:
        """Return those of the project, author, checker, date and revision that the case gives."""
        return {key: text for key in PARTICULARS if (text := getattr(self, key))}

    @property
    def cautions(self) -> list[str]:
        """Return the warnings that reading the case gave."""
        return self._context.cautions

    def is_synthetic(self, *place: str | int) -> bool:
        """Return whether the file calls anything synthetic at or below a place like `"tests"`."""
        below = (entry for entry in self.entries if entry.place[: len(place)] == place)
        return any(entry.source.startswith("synthetic") for entry in below)

    def values_with(self, given: Samples) -> dict[str, Value]:
        """Return the given values of variables, and the means of the others."""
        values, shapes = self._means.copy(), {}
        for name, value in given.items():
            if name not in values:
                raise InputError(f"the case has no variable '{name}'; {suggestion(name, values)}")
            try:
                values[name] = array = np.asarray(value, float)
            except (TypeError, ValueError):
                raise InputError(f"{name} must be a number or an array of numbers") from None
            if array.size != 1:
                shapes[name] = array.shape
        if len(set(shapes.values())) > 1:
            raise InputError(f"the arrays of samples differ in shape: {shapes}")
        return values

    @cached_property
    def _means(self) -> dict[str, Value]:
        return {name: given.marginal.mean for name, given in self.random_variables.items()}

    def with_structure(self, **changes: object) -> Self:
        """Return a copy with other values, in the library's units, for some keys of `structure`."""
        if (structure := self.structure) is None:
            raise InputError("the case has no structure to change")
        for key in changes.keys() - (known := type(structure).model_fields).keys():
            raise InputError(f"the structure has no key '{key}'; {suggestion(key, known)}")
        copy = self.model_copy(update={"structure": structure.model_copy(update=changes)})
        for cached in copy.__dict__.keys() - type(self).model_fields.keys():
            del copy.__dict__[cached]
        copy = copy.model_copy(update={"variables": self.variables | copy.named_loads()})
        copy.settle()
        return copy

    def named_loads(self) -> dict[str, Variable]:
        """Return the variables that the named loads stand for on this structure."""
        means = {name: it.marginal.mean for name, it in self.variables.items()}
        if not self.loads:
            return {}
        subject = self.subject
        subject._means = subject._means or means  # its extent may depend on them
        if (self.loads.floor or self.loads.roof) and not (subject.carries_strips or subject.extent):
            raise InputError("a floor or a roof needs the structure's tributary_area")
        return self.loads.named_variables(means, subject.span_lengths or [subject.extent])

    def settle(self) -> None:
        """Tell the structure of the variables, and of the load that its analyses may borrow."""
        errors = self.model_uncertainty.variables
        deviations = {n: it.marginal.sd * (n not in errors) for n, it in self.variables.items()}
        # A load test needs the structure's own rising load, and may not borrow the floor's.
        loading = None if self.load_test else self.loading
        self.subject.settle(self.values_with({}), deviations, loading)
        self.subject._own_errors = self.model_uncertainty.covered_modes

    def read_tables(self, context: Context) -> None:
        """Read what only this class of case has, and note its faults in the context's document."""

    def check_settings(self, document: Document) -> None:
        """Note where the settings do not fit the evidence, once that is read."""

    if not TYPE_CHECKING:  # a type checker would take every name for a member

        def __getattr__(self, name: str) -> object:
            if name in released.CASE_MEMBERS:
                return released.case_member(self, name)
            return super().__getattr__(name)

    def __repr__(self) -> str:
        kind = self.study or self.subject.kind
        return f"<{kind} case with the variables {', '.join(self.variables) or 'none'}>"

    __str__ = __repr__


class SiteCase(Case):
    """This case holds site tests, and no structure."""

    study: Literal["site-tests"] = "site-tests"
    structure: None = None
    site_tests: SiteTests

    @property
    def refused(self) -> dict[str, str]:
        keys = ("loads", "model_uncertainty", "levels", "load_test", *NEED_LOADS)
        return dict.fromkeys(keys, "needs a structure, and then no 'study: site-tests'")
