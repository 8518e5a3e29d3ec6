"""The `tests` block: results measured on one variable."""

import math
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Self

import numpy as np
import scipy  # loads its slow parts only when they are used
from pydantic import model_validator

from reassess.errors import InputError, OutlierWarning
from reassess.evidence.base import (
    UNLIKELY,
    Evidence,
    EvidenceBlock,
    Gathered,
    Holder,
    Surprise,
    Tested,
)
from reassess.evidence.specimens import STRONGEST, Conversion, Specimens
from reassess.files import units
from reassess.files.columns import results_in
from reassess.files.document import Place
from reassess.probability.marginal import Truncated
from reassess.samples.beliefs import Beliefs
from reassess.samples.model import Draw, Model
from reassess.schema.block import Context, variable_named
from reassess.schema.fields import MAX_SAMPLES, AnyQuantity, AnyResult, whole
from reassess.schema.variables import Variable
from reassess.types import Array
from reassess.updating.normal_gamma import NormalGamma
from reassess.updating.results import Censored, read_results
from reassess.updating.summary import Summary, summarise

# Results this many times the variable's mean, or this fraction of it, betray a wrong unit.
# The second is for a variable with little scatter, where ksi or kg/cm² would pass for MPa.
UNIT_SLIP, NARROW_SLIP = 8, 5
SURPRISING = 0.01
WEIGHTLESS = 0.01  # the results that the mean of a prior is worth once it is set aside
WEAK_SIDE, NOTICEABLE = 0.01, 0.02  # a fractile, and a share by which it falls


class ResultsBlock(Specimens):
    """Results come as a list of `values`, as a column of a `file`, or as `n`, `mean` and `sd`."""

    values: list[AnyResult] = []
    """The test results. A specimen that outlasted the press goes in as a limit in quotes, such as
    `"> 40 MPa"`."""
    column: str | None = None
    """The table's column of results; by default the one named as the variable."""
    unit: str | None = None
    """The column's unit, if the table does not give it."""
    n: Annotated[int, whole(1, MAX_SAMPLES)] | None = None
    """The number of results."""
    mean: AnyQuantity | None = None
    """The mean of the `n` results."""
    sd: AnyQuantity | None = None
    """The standard deviation of the `n` results, with n - 1 in the denominator."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        summary = [part is not None for part in (self.n, self.mean, self.sd)]
        if bool(self.values) + bool(self.file) + any(summary) != 1 or any(summary) != all(summary):
            raise InputError("give either values, or a file, or all of n, mean and sd")
        if self.file is None and (self.column or self.unit or self.where):
            raise InputError("column, unit and where belong to a file")
        return self

    def results(
        self, name: str, variable: Variable, context: Context
    ) -> Array | Censored | Summary:
        """Return the results in the library's units, checked against their variable."""
        dimension = variable.unit.dimension
        moments = filter(None, (self.mean, self.sd))
        for unit in [*(it.unit for it in self.values), *(it.unit for it in moments)]:
            units.require_dimension("a result", unit, dimension)
        values, sides = np.array([it.value for it in self.values]), [it.side for it in self.values]
        table = None if self.file is None else self.table(context)
        if table is not None:
            values, sides = results_in(table, self.column or name, dimension, self.unit)
        is_concrete = dimension == units.STRESS and variable.marginal.quantile(0.5) < STRONGEST
        factors = self.to_cylinders(table, self.column or name, is_concrete=bool(is_concrete))
        values = values * factors
        results: Array | Censored | Summary = Censored.of(values, sides) if any(sides) else values
        if self.n is not None and self.mean is not None and self.sd is not None:
            factor = float(factors)
            results = Summary(n=self.n, mean=self.mean.value * factor, sd=self.sd.value * factor)
        mean, expected = summarise(results).mean, variable.marginal
        slip = NARROW_SLIP if expected.cov < 0.25 else UNIT_SLIP
        if expected.cov < 1 and not 1 / slip < mean / expected.mean < slip:
            raise InputError(
                f"the results average {mean:g} {dimension.unit}, but the mean of '{name}' is "
                f"{expected.mean:g} {dimension.unit}; check the unit"
            )
        return results


class MaterialTest(ResultsBlock, EvidenceBlock):
    """Results come as a list of `values`, as a column of a `file`, or as `n`, `mean` and `sd`."""

    needs_structure = False

    def read(self, case: Holder, place: Place, context: Context) -> None:
        variable_named(name := str(place[-1]), context)
        self._tested = [Tested(name, self.results(name, case.variables[name], context))]
        # The update is the check, and names any outlier.
        case.variables[name].tested_belief.update(self._tested[0].results)

    def gather(self, found: Gathered, place: Place) -> None:
        name, results, _ = self._tested[0]
        if found.counts(f"the tests of {name}", *place):
            require_within_bounds(name, variable := found.case.variables[name], results)
            title = f"{counted(summarise(results).n, 'test')} of {name}"
            prior, is_default = variable.tested_belief, not variable.belief
            found.pieces.append(Results(title, name, prior, results, is_default, self.conversion))


@dataclass(frozen=True, eq=False)
class Results(Evidence):
    """These test results on the variable `of` update its normal-gamma `prior`."""

    name: str
    of: str
    prior: NormalGamma
    results: Array | Censored | Summary
    has_default_weights: bool
    conversion: Conversion | None = None

    def priors(self) -> Mapping[str, NormalGamma]:
        return {self.of: self.prior}

    def update(self, beliefs: Beliefs) -> Beliefs:
        # Reading the case has named any outlier.
        with warnings.catch_warnings(action="ignore", category=OutlierWarning):
            after = (before := beliefs.parameters[self.of]).update(self.results)
        if self.conversion:  # all results share its error, so it adds to that of their mean
            error = self.conversion.cov * (1 if after.log else after.mean)
            shared = error * max(1 - before.n / after.n, 0) / after.sd
            after = replace(after, n=1 / (1 / after.n + shared**2))
        updated = {self.of: Beliefs.predictive, **beliefs.updated}
        return replace(beliefs.with_parameters(self.of, after), updated=updated)

    def surprises(self, model: Model, draw: Draw, weights: Array) -> Iterator[Surprise]:
        tests = summarise(self.results, log=self.prior.log)
        return surprise_at(f"the results of '{self.of}'", self.of, self.prior, tests)

    def cautions(self, model: Model) -> list[str]:
        prior, tests, found = self.prior, summarise(self.results, log=self.prior.log), []
        if self.of == model.imposed.entry:
            found.append(
                f"Each result of '{self.of}' counts as the largest load of {model.period:g} years. "
                "A survey of today's loads is not that, and would make the load far too light."
            )
        if isinstance(self.results, Censored) and self.results.limits:
            found.append(
                f"Of the {tests.n} results of '{self.of}', {self.results.limits} give only a "
                "limit. The update treats them as limits, but any mean that is shown takes them "
                "at face value."
            )
        if self.conversion:
            found.append(f"The results of '{self.of}' are {self.conversion}.")
        of_mean, of_scatter = _chances(prior, tests)
        if of_mean < SURPRISING:
            is_above = tests.mean > prior.mean
            side, effect = ("above", "pulls down") if is_above else ("below", "holds up")
            found.append(
                f"The tests and the prior of '{self.of}' disagree strongly: the results lie far "
                f"{side} it. The prior still {effect} the posterior mean, and the gap between the "
                "two widens the predicted scatter. Check both."
            )
        if of_scatter < SURPRISING:
            found.append(
                f"The tests and the prior of '{self.of}' disagree strongly: the results scatter "
                "far more. Check for a wrong result, or for two different materials."
            )
        return found + self._about_a_high_result()

    def _about_a_high_result(self) -> list[str]:
        """Return a caution if the highest result lowers the weak side, by widening the scatter."""
        if isinstance(self.results, Summary):
            return []
        read = read_results(self.results)
        if read.limits or (values := np.sort(read.exact)).size < 3:
            return []
        with warnings.catch_warnings(action="ignore", category=OutlierWarning):
            whole, rest = (self.prior.update(it).predictive() for it in (values, values[:-1]))
        if whole.quantile(WEAK_SIDE) > (1 - NOTICEABLE) * rest.quantile(WEAK_SIDE):
            return []
        return [
            f"The highest result of '{self.of}' makes low values likelier, and not rarer: it "
            "widens the scatter more than it raises the mean. If it is of another material, "
            "assess the two materials separately."
        ]


def surprise_at(what: str, name: str, prior: NormalGamma, tests: Summary) -> Iterator[Surprise]:
    """Yield a surprise if the mean or the scatter of some tests is unlikely under their prior.

    The mean is then left to the tests alone. The prior's scatter is kept unless that is the
    surprise, since a few results say next to nothing of it.
    """
    of_mean, of_scatter = _chances(prior, tests)
    if min(of_mean, of_scatter) < UNLIKELY:
        sd = tests.sd if of_scatter < UNLIKELY else prior.sd
        side = "above" if tests.mean > prior.mean else "below"
        how = (
            f"lie far {side} its prior"
            if of_mean < UNLIKELY
            else "scatter more than its prior allows"
        )
        aside = replace(prior, mean=tests.mean, sd=sd, n=WEIGHTLESS)
        yield Surprise(
            f"{what} {how}", partial(Beliefs.with_parameters, name=name, parameters=aside)
        )


def _chances(prior: NormalGamma, tests: Summary) -> tuple[float, float]:
    """Return the predictive chances of a mean so far from the prior's, and of so much scatter."""
    t = (tests.mean - prior.mean) / (prior.sd * math.sqrt(1 / prior.n + 1 / tests.n))
    ratio = (tests.sd / prior.sd) ** 2
    of_scatter = scipy.stats.f.sf(ratio, tests.n - 1, prior.dof) if tests.n > 1 else 1.0
    return float(2 * scipy.stats.t.sf(abs(t), prior.dof)), float(of_scatter)


def require_within_bounds(
    name: str, variable: Variable, results: Array | Censored | Summary
) -> None:
    """Refuse results beyond a bound, which would overrule them since no update can move it."""
    if isinstance(cut := variable.marginal, Truncated):
        seen = results.mean if isinstance(results, Summary) else read_results(results).at_face_value
        if np.min(seen) < cut.lower or np.max(seen) > cut.upper:
            raise InputError(f"a result of '{name}' lies outside its bounds; delete or widen them")


def counted(number: int, noun: str) -> str:
    """Return a number with its noun, such as `3 cores`."""
    return f"{number} {noun}{'s' * (number != 1)}"
