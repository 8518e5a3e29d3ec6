"""The stages of the two beam papers: each set of means, without and with the material tests."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import pandas as pd

from reassess.cases.structures.member_case import MemberCase
from reassess.errors import attempt
from reassess.probability.families import Lognormal, Normal
from reassess.probability.fitting import Fits, fit_distributions
from reassess.probability.hypercube import latin_hypercube
from reassess.probability.joint import Joint
from reassess.probability.marginal import Marginal
from reassess.reliability.estimate import Estimate
from reassess.reliability.form import FormResult, form
from reassess.reliability.interference import Index
from reassess.reliability.subset import subset

UPDATED = "_bayes"


def stages(case: MemberCase, identified: Mapping[str, Mapping[str, float]]) -> dict[str, Joint]:
    """All inputs: initial, then after each identification, each also with the material tests."""
    found = {}
    for phase, values in {"initial": {}, **identified}.items():
        found[phase] = inputs = moved(case.inputs, values)
        if updates := case.updates(inputs):
            marginals = {name: update.marginal for name, update in updates.items()}
            found[phase + UPDATED] = inputs.replace(**marginals)
    return found


def printed_stages(case: MemberCase) -> dict[str, Joint]:
    """The same from a paper's identified values and its updated distributions."""
    assert case.paper is not None
    found = {}
    for phase, updated in case.paper.updated.items():
        found[phase] = inputs = moved(case.inputs, case.paper.values(phase))
        found[phase + UPDATED] = inputs.replace(**{n: u.marginal for n, u in updated.items()})
    return found


def gains_of_updating(moments: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """The shares by which updating raises each set's `mean`, and lowers its CoV."""
    sets = [stage for stage in moments.index if not stage.endswith(UPDATED)]
    ratios = moments.loc[[stage + UPDATED for stage in sets]].set_axis(sets) / moments.loc[sets]
    return ratios["mean"] - 1, 1 - ratios["sd"] / ratios["mean"]


def deciding_stage(case: MemberCase, names: Iterable[str]) -> str:
    """The best informed of the stages that rest on nothing synthetic."""
    made_up = [phase for phase, sensors in case.phases.items() if any(s.synthetic for s in sensors)]
    real = [name for name in names if name.removesuffix(UPDATED) not in made_up]
    return [name for name in real if UPDATED not in name or not case.is_synthetic("tests")][-1]


def fitted_resistances(case: MemberCase, by_stage: Mapping[str, Joint]) -> dict[str, Fits | None]:
    """Distributions fitted to the peak loads of a Latin hypercube of each stage."""
    found, settings = {}, case.settings
    for stage, inputs in by_stage.items():
        own = cut_at_zero(inputs.select(case.structure_inputs))
        loads = case.resistance(**latin_hypercube(own, settings.samples, seed=settings.seed))
        found[stage] = attempt(fit_distributions, loads)
    return found


class Indices(NamedTuple):
    """A stage's index from its fitted normal, and by FORM without and with model uncertainty."""

    fitted: Index | None
    bare: FormResult | None
    full: FormResult | None


class Simulations(NamedTuple):
    """Without model uncertainty, with it, and with it and lognormals for the normal variables."""

    bare: Estimate | None
    full: Estimate | None
    lognormal: Estimate | None


def indices(case: MemberCase, inputs: Joint, fits: Fits | None) -> Indices:
    """The three quick indices of a stage. One that fails is None, with a warning."""
    margins = case.margin(model_uncertainty=False), case.margin()
    bare, full = (attempt(form, margin, cut_at_zero(inputs)) for margin in margins)
    return Indices(attempt(case.index_of, fits.marginals["normal"]) if fits else None, bare, full)


def simulations(case: MemberCase, inputs: Joint) -> Simulations:
    """Subset simulation of a stage. A sample with no result counts as a failure."""
    runs = [(False, cut_at_zero(inputs)), (True, cut_at_zero(inputs)), (True, as_lognormal(inputs))]
    n, seed = case.settings.subset_samples, case.settings.seed
    margins = ((case.margin(model_uncertainty=k), x) for k, x in runs)
    return Simulations(*(attempt(subset, g, x, n, seed=seed, on_nan="fail") for g, x in margins))


def moved(inputs: Joint, means: Mapping[str, float]) -> Joint:
    """The inputs with new means, and the coefficients of variation that they had."""
    return inputs.replace(**{name: _moved(inputs[name], mean) for name, mean in means.items()})


def cut_at_zero(inputs: Joint) -> Joint:
    """The inputs with every normal variable of positive mean truncated at zero."""
    return inputs.replace(**{n: m.truncated(lower=0) for n, m in positive_normals(inputs).items()})


def as_lognormal(inputs: Joint) -> Joint:
    """The inputs with a lognormal of the same mean and deviation for each such variable."""
    normals = positive_normals(inputs)
    return inputs.replace(**{n: Lognormal(mean=m.mean, sd=m.sd) for n, m in normals.items()})


def positive_normals(inputs: Joint) -> dict[str, Marginal]:
    """The normal variables that stand for something positive, and yet can turn negative."""
    return {n: m for n, m in inputs.marginals.items() if isinstance(m, Normal) and m.mean > 0}


def _moved(marginal: Marginal, mean: float) -> Marginal:
    given, scale = marginal.parameters, mean / marginal.mean
    return marginal.with_parameter("mean", scale * given["mean"]).with_parameter(
        "sd", abs(scale) * given["sd"]
    )
