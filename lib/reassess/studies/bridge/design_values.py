"""A case's design resistance by each safety format, and each format's error."""

import warnings
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from reassess.cases.deck import BridgeCase
from reassess.cases.own.few_runs import FewRuns
from reassess.cases.own.solver import RUNS_FOLDER
from reassess.errors import ModelError, ReassessWarning, attempt, warn
from reassess.files import units
from reassess.mechanics.deck.model import LIMIT_STATES
from reassess.probability.hypercube import latin_hypercube
from reassess.probability.moments import Moments
from reassess.reliability.formats import SafetyFormat
from reassess.surrogates.chaos import PolynomialChaos, fit_pce
from reassess.surrogates.screening import screened_quantile
from reassess.types import Array, Model
from reassess.updating.parameters import ParameterPosterior, sample_parameters

TITLES = {
    "lognormal": "lognormal, eq. 1",
    "gram_charlier": "Gram-Charlier",
    "pearson": "Pearson",
    "monte_carlo": "the surrogate's quantile",
    "ecov": "ECoV",
    "taylor": "Taylor series",
    "eigen_ecov": "Eigen ECoV",
    "partial_factors": "partial factors",
    "bayes_gram_charlier": "updated, Gram-Charlier",
    "bayes_predictive": "updated, the predictive quantile",
}
SCREENING_RUNS = 200


class Runs(NamedTuple):
    """The runs hold a design, its results in the library's units, and the unit to show them in."""

    design: pd.DataFrame
    results: Array
    unit: units.Unit


def safety_format(case: FewRuns) -> SafetyFormat:
    """Return the safety format that has the factors of a case."""
    given = case.safety
    return SafetyFormat(alpha=given.alpha, beta=given.beta, model_factor=given.model_factor)


def run_design(case: FewRuns, model: Model | None = None) -> Runs:
    """Return the design and its results: read, or computed by a `model` or else by the case's own.

    A warning lists the runs that are left out.
    """
    if case.runs:
        design, results, unit = case.table
        if idle := [name for name in case.inputs if name not in design]:  # loads, say
            drawn = latin_hypercube(case.inputs, len(design), seed=case.settings.seed)
            design = design.assign(**{name: drawn[name].to_numpy() for name in idle})
    else:
        design = case.design()
        design.index = pd.RangeIndex(1, len(design) + 1, name="run")
        results = pd.Series((model or case.resistance)(**design), design.index)
        unit = units.parse_unit(case.solver.unit if case.solver else "kN")
    if results.isna().any():
        _report_missing(case, results)
    return Runs(design[results.notna()], results.dropna().to_numpy(), unit)


def _report_missing(case: FewRuns, results: pd.Series) -> None:
    missing, source = results.index[results.isna()], case.runs or case.solver
    which = f"{missing.size} of {results.size} have no result: {missing.name}s "
    which += ", ".join(map(str, missing))
    if source is None:
        raise ModelError(f"{which}. Truncate the variables")
    if not source.leave_out_missing:
        cure = "Add them" if case.runs else f"See their logs in {RUNS_FOLDER}/"
        raise ModelError(f"{which}. {cure}, or set leave_out_missing")
    warn(f"{which}. They are left out; if weak inputs made them fail, the answer is too high")


def posteriors(case: BridgeCase) -> dict[str, ParameterPosterior]:
    """Return the posterior of each tested variable's mean and standard deviation."""
    settings = case.settings
    priors = {"means": settings.prior_means, "deviations": settings.prior_deviations}
    return {
        name: sample_parameters(case.inputs[name], results, **priors, seed=settings.seed + index)  # type: ignore[arg-type]
        for index, (name, results) in enumerate(case.results.items())
    }


def plug_in_samples(case: BridgeCase, updated: Mapping[str, ParameterPosterior]) -> pd.DataFrame:
    """Return samples of the inputs, with each parameter at its posterior mean."""
    inputs = case.inputs.replace(**{name: found.plug_in for name, found in updated.items()})
    return inputs.sample(case.settings.samples, seed=case.settings.seed)


def predictive_samples(case: BridgeCase, updated: Mapping[str, ParameterPosterior]) -> pd.DataFrame:
    """Return samples of the inputs, with the parameters drawn anew for each sample."""
    settings = case.settings
    samples = case.inputs.sample(settings.samples, seed=settings.seed)
    rng = np.random.default_rng(settings.seed + 1)
    for name, found in updated.items():
        scores = case.inputs[name].to_standard(samples[name].to_numpy())
        samples[name] = found.predictive(scores, rng, settings.posterior_samples)
    return samples


def by_surrogate(case: BridgeCase, pce: PolynomialChaos, samples: pd.DataFrame) -> dict[str, float]:
    """Return the design resistance by each of the four formats that need only the expansion."""
    safety = safety_format(case)
    return {
        "lognormal": safety.lognormal(pce.mean, pce.sd / pce.mean),
        "gram_charlier": safety.gram_charlier(pce.moments),
        "pearson": safety.pearson(pce.moments),
        "monte_carlo": safety.quantile(pce(**samples)),
    }


def by_few_runs(case: BridgeCase, model: Model) -> dict[str, float | None]:
    """Return the design resistance by each of the three ECoV methods.

    One that does not apply is None, with a warning.
    """
    safety = safety_format(case)
    methods = safety.ecov, safety.taylor, safety.eigen_ecov
    return {m.__name__: attempt(m, model, case.inputs, case.safety.adverse) for m in methods}


def by_partial_factors(case: BridgeCase, pce: PolynomialChaos) -> dict[str, float | None]:
    """Return the design resistance by partial factors, from the deck or else the expansion.

    The result is empty if the case gives no factors.
    """
    given = case.safety
    if not given.partial_factors:
        return {}
    model = case.model("peak", tendon_factor=given.tendon_factor) if case.structure else pce
    arguments = model, case.inputs, given.partial_factors, given.adverse
    return {"partial_factors": attempt(safety_format(case).partial_factors, *arguments)}


def true_values(
    case: BridgeCase, states: Iterable[str] = LIMIT_STATES, own: Model | None = None
) -> dict[str, float]:
    """Return the design value at each of the limit `states`, from the deck's own quantile.

    An `own` model takes the deck's place, and has only the state `peak`.
    """
    settings, safety, found = case.settings, safety_format(case), {}
    design = latin_hypercube(case.inputs, SCREENING_RUNS, seed=settings.seed)
    results = _results(case, design, own)
    for state in ["peak"] if own else states:
        guide = fit_pce(case.inputs, design, results[f"{state}_load"])
        arguments = case.inputs, safety.probability, settings.reference_samples
        quantile = screened_quantile(
            own or case.model(state), guide, *arguments, seed=settings.seed
        )
        found[state] = quantile / safety.model_factor
    return found


def format_errors(
    case: BridgeCase, truth: Mapping[str, float], own: Model | None = None
) -> pd.DataFrame:
    """Return the `error` of each `format` at each limit `state`, for many designs of some `runs`.

    The error is positive on the unsafe side. The ECoV methods have no design, and 0 runs.
    """
    settings, rows = case.settings, []
    # The truth's own samples, so that the quantile's sampling error cancels.
    samples = case.inputs.sample(settings.reference_samples, seed=settings.seed)
    for state in truth:
        by_ecov = by_few_runs(case, own or case.model(state))
        rows += [(state, 0, *item) for item in by_ecov.items()]
    for runs in settings.design_sizes:
        designs = [
            latin_hypercube(case.inputs, runs, seed=settings.seed + i)
            for i in range(settings.designs)
        ]
        results = _results(case, pd.concat(designs, keys=range(len(designs))), own)
        for index, design in enumerate(designs):
            # Poor fits are what is being measured here.
            with warnings.catch_warnings(action="ignore", category=ReassessWarning):
                for state in truth:
                    response = results[f"{state}_load"][index]
                    pce = attempt(
                        fit_pce, case.inputs, design, response, max_degree=settings.max_degree
                    )
                    values = by_surrogate(case, pce, samples) if pce else {"no fit": np.nan}
                    rows += [(state, runs, *item) for item in values.items()]
    table = pd.DataFrame(rows, columns=["state", "runs", "format", "value"])
    reference = table["state"].map(truth)
    return table.assign(error=table["value"].astype(float) / reference.where(reference > 0) - 1)


def _results(case: BridgeCase, design: pd.DataFrame, own: Model | None) -> pd.DataFrame:
    if own is None:
        return case.analyse_many(design)
    return pd.DataFrame({"peak_load": own(**design)}, design.index)


def updated_values(case: BridgeCase, plug_in: Moments, predictive: np.ndarray) -> dict[str, float]:
    """Return the design resistance after the tests, without and with the parameters' uncertainty.

    The first, by Gram-Charlier, is the paper's third value.
    """
    safety = safety_format(case)
    return {
        "bayes_gram_charlier": safety.gram_charlier(plug_in),
        "bayes_predictive": safety.quantile(predictive),
    }
