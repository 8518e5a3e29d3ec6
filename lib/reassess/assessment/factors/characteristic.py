"""The one characteristic value of each variable, which every part of a report takes."""

import math
import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from reassess.assessment.engine import Engine
from reassess.assessment.factors.design_values import Check
from reassess.errors import OutlierWarning
from reassess.evidence.levels import Known
from reassess.evidence.material_tests import Results
from reassess.files import units
from reassess.schema.block import PERMANENT, WEIGHT
from reassess.structures.modes import LOAD
from reassess.structures.spans import OWN_PART
from reassess.updating.characteristic import (
    LEAST_CORES,
    LEAST_RESULTS,
    in_situ_strength,
    quantile_from_tests,
)
from reassess.updating.results import Censored, read_results
from reassess.updating.summary import Summary, summarise

STRENGTH, YEARLY = 0.05, 0.98  # the fractiles of the characteristic values


class Characteristic(NamedTuple):
    """A characteristic `value` is in the library's units, and `basis` says how it was found."""

    value: float
    basis: str


def loads_of(engine: Engine) -> set[str]:
    """Return the names of the variables that belong to the loads."""
    given = [
        *engine.structure.uncertain_entries(PERMANENT, WEIGHT),
        engine.whole.model.factors[LOAD],
    ]
    return {*map(str, given), *(engine.case.loads.variables if engine.case.loads else [])}


def characteristic_values(engine: Engine) -> dict[str, Characteristic]:
    """Return each variable's characteristic value.

    That is what its tests give, or else the value that its name states. With neither, it is a
    strength's 5% fractile, the load that one year in fifty exceeds, or the mean.
    """
    check = Check(engine.whole, 0, loads_of(engine))
    return {name: _characteristic(engine, check, name) for name in check.means}


def _characteristic(engine: Engine, check: Check, name: str) -> Characteristic:
    case, model, pieces = engine.case, check.found.model, engine.gathered.pieces
    given, actions = case.random_variables.get(name), case.loads.actions if case.loads else []
    action = next((it for it in actions if it.is_sized_by(name)), None)
    is_factor = name in (*model.factors.values(), *(it.lasting for it in actions))
    if is_factor or name.startswith(OWN_PART) or (action and given and not given.unit.text):
        return Characteristic(1.0, "a factor")
    if action and action.stated:
        return Characteristic(action.stated, "as stated")
    is_resistance = given and name not in check.loads
    is_strength = given and is_resistance and given.unit.dimension in (units.STRESS, units.FORCE)
    tests = [it for it in pieces if isinstance(it, Results) and it.of == name]
    if tests and is_strength and _are_positive(_pooled(tests)):
        return _from_tests(engine, tests)
    by_level = (test.name for it in pieces if isinstance(it, Known) for test in it.pieces)
    if given and given.named and given.named.nominal and not tests and name not in by_level:
        return Characteristic(given.named.nominal, "as stated")
    if action:
        value = model.beliefs.marginals[name].quantile(YEARLY**model.period)
        return Characteristic(float(value), "exceeded in one year of fifty")
    if is_strength:
        return Characteristic(float(check.fractiles(name, ndtri([STRENGTH]))[0]), "the 5% fractile")
    return Characteristic(float(check.means[name]), "the mean")


def _from_tests(engine: Engine, tests: Sequence[Results]) -> Characteristic:
    """Return a strength by EN 13791 if there are enough cores, and else by EN 1990, annex D.

    A steel's scatter counts as known from its prior, unless its results scatter more. So does that
    of fewer than three cores.
    """
    name, survey, results = tests[0].of, engine.case.site_tests, _pooled(tests)
    found = summarise(results)
    by_annex = f"from {found.n} tests by EN 1990, annex D"
    is_survey = survey and results is survey.survey.results
    if survey and is_survey and (survey.prior or survey.known_cov):
        return Characteristic(survey.survey.characteristic, by_annex)
    is_concrete = name in engine.structure.concretes
    with warnings.catch_warnings(action="ignore", category=OutlierWarning):  # named on reading
        exact = found.n if isinstance(results, Summary) else read_results(results).exact.size
        if is_concrete and not isinstance(results, Summary) and exact == found.n >= LEAST_CORES:
            cores = read_results(results).exact
            return Characteristic(in_situ_strength(cores), f"from {exact} cores by EN 13791")
        if not exact:
            least = float(read_results(results).at_face_value.min())
            results = Summary(n=found.n, mean=least, sd=0.0)
        cov = max(engine.case.random_variables[name].marginal.cov, found.sd / found.mean)
        known_cov = None if is_concrete and exact >= LEAST_RESULTS else cov
        return Characteristic(quantile_from_tests(results, known_cov=known_cov), by_annex)


def _are_positive(results: Censored | Summary) -> bool:
    """Return whether some results can be those of a strength, and not of a stress with a sign."""
    return bool(np.min(results.mean if isinstance(results, Summary) else results.at_face_value) > 0)


def _pooled(tests: Sequence[Results]) -> Censored | Summary:
    """Return several sets of results as one. A limit among them then counts at face value."""
    if len(tests) == 1:
        results = tests[0].results
        return results if isinstance(results, Summary) else read_results(results)
    sets = [it.results for it in tests]
    raw = [read_results(it).at_face_value for it in sets if not isinstance(it, Summary)]
    if len(raw) == len(sets):
        return read_results(np.concatenate(raw))
    parts = [summarise(it) for it in sets]
    n = sum(it.n for it in parts)
    mean = sum(it.n * it.mean for it in parts) / n
    squares = sum((it.n - 1) * it.sd**2 + it.n * (it.mean - mean) ** 2 for it in parts)
    return Summary(n=n, mean=mean, sd=math.sqrt(squares / (n - 1)))
