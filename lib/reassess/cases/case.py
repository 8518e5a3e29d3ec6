"""What every case holds, whatever its structure."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import PrivateAttr

from reassess.cases.evidence.material_tests import MaterialTest
from reassess.cases.evidence.site_tests import STRONGEST, SiteResults, SiteTests
from reassess.cases.fields import Block, Context, fixed, variable_named, whole
from reassess.cases.target import Target
from reassess.cases.variables import Variable
from reassess.checks import suggestion
from reassess.errors import InputError
from reassess.files import units
from reassess.files.document import Document, Entry
from reassess.probability.joint import Joint
from reassess.probability.marginal import Marginal
from reassess.types import Array, Samples, Value
from reassess.updating.results import Censored
from reassess.updating.summary import Summary

FORMAT = 1


class Settings(Block):
    """The settings of the methods."""

    seed: Annotated[int, whole(0, 2**63)] = 1
    """The same seed gives the same random numbers."""
    decision_samples: Annotated[int, whole(1000, 10**6)] = 10_000
    """The fewest samples behind the verdict and the decisions. More are drawn where needed."""


class Case(Block):
    """A structure, its uncertain inputs and the tests on it."""

    format: Annotated[int, whole(FORMAT, FORMAT)]
    """The version of this file format."""
    study: str = ""
    """The chapter that `reassess run` executes. Leave it out, unless there is no `structure`."""
    title: str = ""
    """The heading of the report."""
    example: bool = False
    """Lets synthetic evidence count, for teaching. The report is then headed as an example."""
    structure: Block | None = None
    """Its sizes, materials and permanent loads."""
    variables: dict[str, Variable] = {}
    """The uncertain inputs, each under a name that other keys can point to."""
    correlation: dict[str, dict[str, Annotated[float, fixed(units.NUMBER, -1, 1)]]] = {}
    """Pearson correlations, as in `fc: {ft: 0.8}`."""
    tests: dict[str, MaterialTest] = {}
    """Test results, under the name of the variable that they measure."""
    site_tests: SiteTests | None = None
    """Cores, and perhaps readings that they calibrate."""
    target: Target | None = None
    """The index to reach. Without it there is no verdict."""
    settings: Settings = Settings()
    """Sample sizes and seeds."""

    _document: Document = PrivateAttr()
    _context: Context = PrivateAttr()
    _site: SiteResults = PrivateAttr()
    _results: dict[str, Array | Censored | Summary] = PrivateAttr(default_factory=dict)

    @property
    def random_variables(self) -> Mapping[str, Variable]:
        """The entry behind each variable of `inputs`."""
        return self.variables

    @property
    def is_loaded(self) -> bool:
        """Whether it has a load to come. It must then be `Assessable`."""
        return False

    @property
    def corrodes(self) -> bool:
        """Whether the model lets its steel corrode."""
        return False

    @property
    def corrosion_knots(self) -> int:
        """The ages at which a sample is analysed. They are few, since each costs an analysis."""
        return 9 * self.corrodes

    @property
    def unchecked(self) -> Mapping[str, str]:
        """No mode, unless its kind says otherwise."""
        return {}

    @property
    def own_variables(self) -> Mapping[str, Marginal]:
        """None, unless its models need some."""
        return {}

    def doubts(self) -> list[str]:
        """None, unless its kind has some."""
        return []

    @cached_property
    def inputs(self) -> Joint:
        """The joint distribution of the variables."""
        if not self.variables:
            raise InputError(f"{self._document.path} has no variables; add a 'variables' block")
        pairs = {(a, b): r for a, row in self.correlation.items() for b, r in row.items()}
        return Joint({name: given.marginal for name, given in self.random_variables.items()}, pairs)

    @property
    def results(self) -> Mapping[str, Array | Censored | Summary]:
        """The test results of each tested variable, in the library's units."""
        return self._results

    @property
    def site_results(self) -> SiteResults:
        """What `site_tests` gives."""
        return self._site

    @property
    def entries(self) -> list[Entry]:
        """Every value as the file gives it, with its source."""
        return self._document.entries

    @property
    def files(self) -> dict[Path, str]:
        """Each file of the case, and how it was read."""
        return {self._document.path: f"YAML, {self._document.encoding}"} | self._context.files

    @property
    def cautions(self) -> list[str]:
        """The warnings that reading the case gave."""
        return self._context.cautions

    def is_synthetic(self, *place: str | int) -> bool:
        """Whether the file calls anything synthetic at or below a place, such as `"tests"`."""
        below = (entry for entry in self.entries if entry.place[: len(place)] == place)
        return any(entry.source.startswith("synthetic") for entry in below)

    def values_with(self, given: Samples) -> dict[str, Value]:
        """The given values of variables, and the means of the others."""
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
        """A copy with other values, in the library's units, for some keys of `structure`."""
        if (structure := self.structure) is None:
            raise InputError("the case has no structure to change")
        for key in changes.keys() - (known := type(structure).model_fields).keys():
            raise InputError(f"the structure has no key '{key}'; {suggestion(key, known)}")
        copy = self.model_copy(update={"structure": structure.model_copy(update=changes)})
        for cached in ("geometry", "modes"):
            copy.__dict__.pop(cached, None)
        return copy

    def cross_check(self, document: Document, context: Context) -> None:
        """Read the tables, and note in `document` where the blocks do not fit each other."""
        self._document, self._context = document, context
        if self.correlation:
            with document.checking("correlation"):
                self.inputs  # noqa: B018  building it is the check
        if self.site_tests:
            with document.checking("site_tests"):
                self._site = self.site_tests.results(context)
                if self.structure and np.median(self._site.cores) > STRONGEST:
                    raise InputError("no concrete is as strong as these cores; check their unit")
                if (name := self.site_tests.variable) and name not in self.random_variables:
                    hint = suggestion(name, self.random_variables)
                    raise InputError(f"there is no single variable '{name}'; {hint}")
        for name, test in self.tests.items():
            with document.checking("tests", name):
                variable_named(name, context)
                self._results[name] = test.results(name, self.variables[name], context)
                # The update is the check, and names any outlier.
                self.variables[name].tested_belief.update(self._results[name])

    def __repr__(self) -> str:
        return f"<{self.study} case with the variables {', '.join(self.variables) or 'none'}>"

    __str__ = __repr__


class SiteCase(Case):
    """Site tests, with no structure."""

    study: Literal["site-tests"] = "site-tests"
    structure: None = None
    site_tests: SiteTests
