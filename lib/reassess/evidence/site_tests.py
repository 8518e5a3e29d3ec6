"""The `site_tests` block: strength from cores, and from readings that cores calibrate."""

import math
import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Literal, Self

import numpy as np
import pandas as pd
from pydantic import PrivateAttr, model_validator

from reassess.checks import suggestion
from reassess.errors import InputError, OutlierWarning, warn
from reassess.evidence.base import Evidence, EvidenceBlock, Gathered, Holder, Surprise, Tested
from reassess.evidence.material_tests import Results, counted, require_within_bounds, surprise_at
from reassess.evidence.specimens import STRONGEST, Specimens
from reassess.files import units
from reassess.files.columns import column_named, numbers_in, results_in
from reassess.files.document import Place
from reassess.probability.families import Lognormal, Normal
from reassess.probability.marginal import Marginal
from reassess.samples.beliefs import Beliefs, bounded_like
from reassess.samples.model import Draw, Model
from reassess.schema.block import Block, Context, Input
from reassess.schema.fields import Number, fixed
from reassess.schema.variables import Variable
from reassess.types import Array
from reassess.updating.calibration import Calibration, calibrate
from reassess.updating.characteristic import (
    DESIGN_PROBABILITY,
    LEAST_CORES,
    in_situ_strength,
    quantile_from_tests,
)
from reassess.updating.normal_gamma import KNOWN, NormalGamma
from reassess.updating.results import Censored, read_results
from reassess.updating.summary import Summary, summarise
from reassess.updating.survey import predictive_with_readings

Strength = Annotated[float, fixed(units.STRESS, 0.1, 3000)]
WEAK, STRONG = 6, 110  # MPa; beyond these a concrete is unusual
SLIP = 5  # results this many times those expected, or this fraction of them, are in another unit
Scatter = Annotated[float, fixed(units.NUMBER, 0.005, 1)]


class StrengthPrior(Block):
    """A prior says what was known of the strength before, and how many results that is worth."""

    mean: Strength
    """The expected mean strength."""
    cov: Scatter
    """The expected coefficient of variation."""
    n: Number
    """The number of results that the prior knowledge is worth."""


@dataclass(frozen=True, eq=False)
class SiteResults:
    """Site results hold the cores' strengths in MPa and, in `uncored`, the other readings by row.

    `results` tells the cores that gave only a limit. `in_situ` is by EN 13791, given enough cores.
    """

    cores: Array
    characteristic: float
    design: float
    calibration: Calibration | None
    uncored: pd.Series
    reading_label: str
    results: Censored
    in_situ: float | None


class SiteTests(Specimens, EvidenceBlock):
    """The table has a row for each place. Where there is no core, the strength is empty."""

    file: str
    """The table's text or spreadsheet file, relative to the case file."""
    strength: str = "strength"
    """The column of the cores' strengths."""
    unit: str | None = None
    """The unit of the column of strengths, if the table does not give it."""
    reading: str | None = None
    """The column of pulse velocities or rebound numbers, in any one unit."""
    variable: str | None = None
    """The strength that the survey measures, where the structure has several concretes."""
    distribution: Literal["lognormal", "normal"] = "lognormal"
    """The distribution of the strength, for its characteristic and design values."""
    known_cov: Scatter | None = None
    """The strength's CoV, if it is known from elsewhere."""
    prior: StrengthPrior | None = None
    """What was known of the strength before the cores."""
    required: Strength | None = None
    """The characteristic strength that the structure needs."""

    needs_structure = False
    _survey: SiteResults = PrivateAttr()

    @model_validator(mode="after")
    def _knows_one_thing(self) -> Self:
        if self.known_cov and self.prior:
            raise InputError("give a known_cov or a prior, not both")
        return self

    @property
    def survey(self) -> SiteResults:
        """Return the results that the survey's table gives."""
        return self._survey

    def read(self, case: Holder, place: Place, context: Context) -> None:
        self._survey = self._results(context)
        self._tested = [Tested("", self._survey.cores)]
        if context.document.data.get("structure") and np.median(self._survey.cores) > STRONGEST:
            raise InputError("no concrete is as strong as these cores; check their unit")
        if (name := self.variable) and name not in case.random_variables:
            hint = suggestion(name, case.random_variables)
            raise InputError(f"there is no single variable '{name}'; {hint}")

    def gather(self, found: Gathered, place: Place) -> None:
        if not found.counts("the site tests", *place, "file"):
            return
        case, survey, concretes = found.case, self._survey, found.case.subject.concretes
        if (name := self.variable or _only_concrete(concretes)) not in concretes:
            raise InputError(f"site_tests: '{name}' is not the strength of a concrete")
        require_within_bounds(name, variable := case.random_variables[name], survey.cores)
        if any(_are_the_same(survey.cores, it.results) for it in case.tested if it.of == name):
            raise InputError(
                f"the cores of site_tests stand among the tests of {name} too; keep them in "
                "one place"
            )
        title = f"{counted(survey.cores.size, 'core')} of the survey"
        prior = self._prior(name, variable)
        is_default = not (variable.belief or self.prior or self.known_cov)
        found.pieces.append(
            Results(title, name, prior, survey.results, is_default, self.conversion)
        )
        if survey.uncored.size:
            if survey.uncored.min() <= 0 or not np.ptp(survey.cores):
                raise InputError(
                    "site_tests: readings must be positive, and need cores that differ"
                )
            title = f"{counted(survey.uncored.size, 'reading')} without a core"
            found.pieces.append(Readings(title, name, survey, prior))

    def _prior(self, name: str, variable: Variable) -> NormalGamma:
        belief = variable.tested_belief
        family = Lognormal if belief.log else Normal
        if variable.prior and (self.prior or self.known_cov):
            raise InputError(f"both site_tests and the variable '{name}' give a prior; keep one")
        if self.prior:
            return NormalGamma.about(
                family(mean=self.prior.mean, cov=self.prior.cov), n=self.prior.n
            )
        if self.known_cov:
            known = family(mean=belief.marginal().mean, cov=self.known_cov)
            return NormalGamma.about(known, n=belief.n, dof=KNOWN)
        return belief

    def _results(self, context: Context) -> SiteResults:
        """Read the table, and return its results by EN 1990, annex D, and by EN 13791."""
        table, lognormal = self.table(context), self.distribution == "lognormal"
        header = column_named(table, self.strength)[0]
        # A dash says that there is no core. Any other word is an error.
        unread = table.attrs["unread"].get(header, {}).items()
        cored = table[header].notna() | table.index.isin([n for n, x in unread if x.strip("-–—")])
        cored |= self.reading is None
        if not cored.any():
            raise InputError(f"'{header}' holds no strength; readings need cores to calibrate them")
        cores, sides = results_in(table[cored], self.strength, units.STRESS, self.unit)
        cores = cores * self.to_cylinders(table[cored], self.strength, is_concrete=True)
        self._doubt_unit(float(np.median(cores)), f"{self.file}, column '{header}'")
        results, prior = Censored.of(cores, sides), None
        if results.limits and self.reading:
            raise InputError(
                f"'{header}' holds a limit in row {table[cored].index[np.flatnonzero(sides)[0]]}, "
                "which cannot calibrate a reading; delete 'reading' or that row"
            )
        if self.prior:
            marginal = (Lognormal if lognormal else Normal)(
                mean=self.prior.mean, cov=self.prior.cov
            )
            prior = NormalGamma.about(marginal, n=self.prior.n)
        quantile = partial(
            quantile_from_tests, results, log=lognormal, known_cov=self.known_cov, prior=prior
        )
        characteristic, in_situ = quantile(), None
        with warnings.catch_warnings(action="ignore", category=OutlierWarning):  # named once
            design = quantile(DESIGN_PROBABILITY)
            if results.exact.size >= LEAST_CORES and not results.limits:
                in_situ = in_situ_strength(cores)
        found = SiteResults(cores, characteristic, design, None, pd.Series(), "", results, in_situ)
        if self.reading is None:
            return found
        readings = pd.Series(numbers_in(table, self.reading, None, None), table.index)
        line, label = calibrate(readings[cored], cores), column_named(table, self.reading)[0]
        return replace(found, calibration=line, uncored=readings[~cored], reading_label=label)

    def _doubt_unit(self, usual: float, place: str) -> None:
        """Refuse or warn of strengths whose size suggests a wrong unit.

        psi, ksi and kg/cm² all pass for MPa in a header.
        """
        expected = self.prior.mean if self.prior else self.required
        doubt = f"{place}: the results lie about {usual:.4g} MPa"
        cure = "check the unit, which may be kg/cm2, psi or ksi"
        if expected and not 1 / SLIP < usual / expected < SLIP:
            raise InputError(f"{doubt}, where about {expected:g} is expected; {cure}")
        if not expected and usual > 10 * STRONGEST:
            raise InputError(f"{doubt}, which no material reaches; {cure}")
        if not expected and not WEAK < usual < STRONG:
            warn(f"{doubt}, which is unusual for a concrete; {cure}")


@dataclass(frozen=True, eq=False)
class Readings(Evidence):
    """These readings were taken where there is no core. Those at the cores only calibrate them."""

    name: str
    of: str
    survey: SiteResults
    prior: NormalGamma

    def update(self, beliefs: Beliefs) -> Beliefs:
        return beliefs.with_update(self.of, self._predictive)

    def surprises(self, model: Model, draw: Draw, weights: Array) -> Iterator[Surprise]:
        assert self.survey.calibration is not None
        suggested = np.maximum(self.survey.calibration.quantile(self.survey.uncored, 0.5), 0.1)
        with warnings.catch_warnings(action="ignore", category=OutlierWarning):
            tests = summarise(np.append(self.survey.cores, suggested), log=self.prior.log)
        # The readings are known no better than the cores that calibrate them.
        tests = replace(tests, n=self.survey.cores.size)
        return surprise_at(f"the readings of '{self.of}'", self.of, self.prior, tests)

    def _predictive(self, beliefs: Beliefs, name: str) -> Marginal:
        cores, line, others = self.survey.cores, self.survey.calibration, self.survey.uncored
        assert line is not None
        found = predictive_with_readings(
            beliefs.parameters[name], cores, line.readings, others.to_numpy()
        )
        return bounded_like(found, beliefs.prior[name])


def _only_concrete(concretes: list[Input]) -> str:
    if not concretes:
        raise InputError("site_tests: the structure has no concrete; put its results under `tests`")
    if len(concretes) > 1:
        raise InputError(
            "the structure has several concretes; say in site_tests which `variable` was surveyed"
        )
    if not isinstance(name := concretes[0], str):
        raise InputError(
            "site_tests cannot update a concrete whose fc is a fixed number; let fc point to a "
            "variable"
        )
    return name


def _are_the_same(cores: Array, results: Array | Censored | Summary) -> bool:
    """Return whether most of the shorter list of results is in the other.

    A result or two may agree by chance.
    """
    if isinstance(results, Summary):
        return results.n == cores.size and math.isclose(results.mean, cores.mean(), rel_tol=0.005)
    results = read_results(results).at_face_value
    shared = (Counter(cores.round(2).tolist()) & Counter(results.round(2).tolist())).total()
    return shared >= max(0.75 * min(cores.size, results.size), min(2, cores.size))
