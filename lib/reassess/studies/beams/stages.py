"""The stages of the two beam papers: each set of means, without and with the material tests."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from reassess.cases.members import CompositeCase, MemberCase
from reassess.errors import InputError, attempt
from reassess.mechanics.beam.statics import simple_effects
from reassess.probability.families import Lognormal, Normal
from reassess.probability.fitting import Fits, fit_distributions
from reassess.probability.hypercube import latin_hypercube
from reassess.probability.joint import Joint
from reassess.probability.marginal import Marginal
from reassess.reliability.estimate import Estimate
from reassess.reliability.form import FormResult, form
from reassess.reliability.interference import Index, resistance_against_load
from reassess.reliability.subset import subset
from reassess.schema.block import resolve
from reassess.types import Array
from reassess.updating.narrower import NarrowerUpdate, narrower_update

UPDATED = "_bayes"


def updates_of(case: MemberCase, inputs: Joint) -> dict[str, NarrowerUpdate]:
    """Return each tested variable's update, from its distribution in `inputs`."""
    return {
        name: narrower_update(inputs[name], results, n=n, dof=dof)
        for name, results in case.results.items()
        for n, dof in [case.variables[name].weights]
    }


def index_of(case: MemberCase, resistance: Marginal, inputs: Joint | None = None) -> Index:
    """Return the index of a distribution of the peak load against the imposed load.

    A floor is compared by its moment (Matos, Valente et al. 2016, eq. 9), with FORM. The loads'
    variables are those of `inputs`, or else the case's.
    """
    known = {n: it.marginal for n, it in case.variables.items()} if inputs is None else inputs
    imposed, loads, beam = case.imposed.entry, case.loads, case.structure
    assert loads is not None
    is_simple = beam.is_simply_supported and not beam.pattern.moves
    if loads.traffic or loads.roof or loads.actions[1:] or (loads.floor and not is_simple):
        raise InputError("the papers' formula covers one load, and a floor only on a simple span")
    if (floor := loads.floor) is None:
        if isinstance(imposed, str):
            return resistance_against_load(resistance, known[imposed])
        return Index(-float(resistance.to_standard(np.array(imposed))))
    arm = simple_effects(beam.length, beam.loads, np.linspace(0, beam.length, 2001))[0].max()

    def moments(**values: Array) -> Array:
        line = floor.per_length(imposed, values) * resolve(floor.lasting, values)
        line = line + floor.per_length(floor.permanent, values)
        return np.asarray(values["peak load"] * arm - line * beam.length**2 / 8)

    marginals = {name: known[name] for name in loads.variables}
    return Index(form(moments, Joint({"peak load": resistance, **marginals})).beta)


def with_studs(case: CompositeCase, count: int) -> CompositeCase:
    """Return a copy of a case with this many of the same studs, smeared over the span."""
    changes = {"count": count, "positions": [], "per_position": 1}
    return case.with_structure(studs=case.structure.studs.model_copy(update=changes))


def stages(case: MemberCase, identified: Mapping[str, Mapping[str, float]]) -> dict[str, Joint]:
    """Return the inputs of each stage: initial, then after each identification.

    Each stage is also given as updated by the material tests.
    """
    found = {}
    for phase, values in {"initial": {}, **identified}.items():
        found[phase] = inputs = moved(case.inputs, values)
        if updates := updates_of(case, inputs):
            marginals = {name: update.marginal for name, update in updates.items()}
            found[phase + UPDATED] = inputs.replace(**marginals)
    return found


def printed_stages(case: MemberCase) -> dict[str, Joint]:
    """Return each stage's inputs from a paper's identified values and updated distributions."""
    assert case.paper is not None
    found = {}
    for phase, updated in case.paper.updated.items():
        found[phase] = inputs = moved(case.inputs, case.paper.values(phase))
        found[phase + UPDATED] = inputs.replace(**{n: u.marginal for n, u in updated.items()})
    return found


def gains_of_updating(moments: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Return the shares by which updating raises each set's `mean`, and lowers its CoV."""
    sets = [stage for stage in moments.index if not stage.endswith(UPDATED)]
    ratios = moments.loc[[stage + UPDATED for stage in sets]].set_axis(sets) / moments.loc[sets]
    return ratios["mean"] - 1, 1 - ratios["sd"] / ratios["mean"]


def deciding_stage(case: MemberCase, names: Iterable[str]) -> str:
    """Return the best informed of the stages that rest on nothing synthetic."""
    made_up = [phase for phase, sensors in case.phases.items() if any(s.synthetic for s in sensors)]
    real = [name for name in names if name.removesuffix(UPDATED) not in made_up]
    return [name for name in real if UPDATED not in name or not case.is_synthetic("tests")][-1]


def fitted_resistances(case: MemberCase, by_stage: Mapping[str, Joint]) -> dict[str, Fits | None]:
    """Return distributions fitted to the peak loads of a Latin hypercube of each stage."""
    found, settings = {}, case.settings
    for stage, inputs in by_stage.items():
        own = cut_at_zero(inputs.select(case.structure_inputs))
        loads = case.resistance(**latin_hypercube(own, settings.samples, seed=settings.seed))
        found[stage] = attempt(fit_distributions, loads)
    return found


class Indices(NamedTuple):
    """These are a stage's indices: from its fitted normal, and twice by FORM.

    `bare` is without model uncertainty, and `full` is with it.
    """

    fitted: Index | None
    bare: FormResult | None
    full: FormResult | None


class Simulations(NamedTuple):
    """These are a stage's three estimates by subset simulation.

    `bare` is without model uncertainty, and `full` is with it. `lognormal` is with it too, and with
    lognormals for the normal variables.
    """

    bare: Estimate | None
    full: Estimate | None
    lognormal: Estimate | None


def indices(case: MemberCase, inputs: Joint, fits: Fits | None) -> Indices:
    """Return the three quick indices of a stage. One that fails is None, with a warning."""
    margins = case.margin(model_uncertainty=False), case.margin()
    bare, full = (attempt(form, margin, cut_at_zero(inputs)) for margin in margins)
    return Indices(attempt(index_of, case, fits.marginals["normal"]) if fits else None, bare, full)


def simulations(case: MemberCase, inputs: Joint) -> Simulations:
    """Return a stage's subset simulations. A sample with no result counts as a failure."""
    runs = [(False, cut_at_zero(inputs)), (True, cut_at_zero(inputs)), (True, as_lognormal(inputs))]
    n, seed = case.settings.subset_samples, case.settings.seed
    margins = ((case.margin(model_uncertainty=k), x) for k, x in runs)
    return Simulations(*(attempt(subset, g, x, n, seed=seed, on_nan="fail") for g, x in margins))


def moved(inputs: Joint, means: Mapping[str, float]) -> Joint:
    """Return the inputs with new means, and the coefficients of variation that they had."""
    return inputs.replace(**{name: _moved(inputs[name], mean) for name, mean in means.items()})


def cut_at_zero(inputs: Joint) -> Joint:
    """Return the inputs with every normal variable of positive mean truncated at zero."""
    return inputs.replace(**{n: m.truncated(lower=0) for n, m in positive_normals(inputs).items()})


def as_lognormal(inputs: Joint) -> Joint:
    """Return the inputs with a lognormal for every normal variable of positive mean.

    Each keeps its mean and its standard deviation.
    """
    normals = positive_normals(inputs)
    return inputs.replace(**{n: Lognormal(mean=m.mean, sd=m.sd) for n, m in normals.items()})


def positive_normals(inputs: Joint) -> dict[str, Marginal]:
    """Return the normal variables that stand for something positive, and yet can turn negative."""
    return {n: m for n, m in inputs.marginals.items() if isinstance(m, Normal) and m.mean > 0}


def _moved(marginal: Marginal, mean: float) -> Marginal:
    given, scale = marginal.parameters, mean / marginal.mean
    return marginal.with_parameter("mean", scale * given["mean"]).with_parameter(
        "sd", abs(scale) * given["sd"]
    )
