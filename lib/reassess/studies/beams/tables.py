"""The tables of identification, updating and reliability, for any structure under test."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from reassess.cases.case import Case
from reassess.cases.members import MemberCase
from reassess.identification.budget import ErrorBudget
from reassess.markup import Markup, listing, plus_minus, symbol
from reassess.mechanics.states import Analysis
from reassess.probability.fitting import Fits
from reassess.probability.joint import Joint
from reassess.studies.beams.readings import Readings
from reassess.studies.beams.stages import UPDATED, positive_normals
from reassess.types import Array
from reassess.updating.chains import Posterior
from reassess.updating.narrower import NarrowerUpdate
from reassess.updating.normal_gamma import NormalGamma

PRIORS = {"jeffreys": "Jeffreys", "conjugate": "conjugate"}
#: The two parts of a load test to which a model is fitted.
RANGES = {"service": "in service", "failure": "up to failure"}
POSTERIOR_COLUMNS = {
    "mean": "mean",
    "sd_of_mean": "sd of the mean",
    "sigma": r"expected $\sigma$",
    "sd_of_sigma": r"sd of $\sigma$",
    "predictive_sd": "sd of a further result",
}


def stage_title(stage: str) -> str:
    """Return the name of a stage, or of another set of values, in words."""
    name = stage.removesuffix(UPDATED)
    title = f"identified {RANGES[name]}" if name in RANGES else name.replace("_", " ")
    return title + ", updated" * (name != stage)


def events(analysis: Analysis) -> pd.DataFrame:
    """Return a table of the events on the way to failure."""
    table = analysis.events
    table = table.assign(at=table["at"] / 1e3, load=table["load"] / 1e3)
    return table.set_axis(["event", "at (m)", "load (kN)", "deflection (mm)"], axis=1)


def budget(found: ErrorBudget) -> pd.DataFrame:
    """Return a table of the standard uncertainty of each kind of reading, in per cent."""
    table = 100 * found.components.rename_axis("reading")
    return table.set_axis(
        ["experimental (%)", "numerical (%)", "combined, in the fitness (%)"], axis=1
    )


def values(case: Case, sets: Mapping[str, Mapping[str, float]]) -> pd.DataFrame:
    """Return a table of the initial means beside some sets of values.

    It has a row for each variable that any set has.
    """
    rows = []
    for name, given in case.variables.items():
        if any(name in chosen for chosen in sets.values()):
            numbers = [given.marginal.mean, *(chosen.get(name, np.nan) for chosen in sets.values())]
            rows.append((symbol(name), given.unit.label, *np.divide(numbers, given.unit.size)))
    return pd.DataFrame(rows, columns=["variable", "unit", "initial", *sets])


def performance(
    phases: Mapping[str, Readings], sets: Mapping[str, Mapping[str, float]]
) -> pd.DataFrame:
    """Return a table of each set's fitness in each phase, and of its readings at failure.

    The mean of the tests stands beside those readings.
    """
    whole, rows = list(phases.values())[-1], {}
    ends = [sensor for sensor in whole.sensors if sensor.deflections is None]
    units = [sensor.unit for sensor in ends]
    names = [f"{sensor.kind} ({unit})" for sensor, (_, unit) in zip(ends, units, strict=True)]

    def at_failure(readings: list[Array]) -> pd.Series:
        numbers = [
            reading.item() / size for reading, (size, _) in zip(readings, units, strict=True)
        ]
        return pd.Series(numbers, names, dtype=float).groupby(level=0).mean()

    for label, chosen in sets.items():
        rows[label] = {
            f"fitness {RANGES[name]} (%)": 100 * readings.fitness(**chosen)[0]
            for name, readings in phases.items()
        }
        if ends:
            rows[label] |= dict(at_failure(replace(whole, sensors=ends).predict(**chosen)))
    if ends:
        rows["mean of the tests"] = dict(at_failure([sensor.values for sensor in ends]))
    return pd.DataFrame(list(rows.values()), pd.Index(rows, name="values"))


def posterior_summary(belief: NormalGamma, size: float) -> dict[str, float]:
    """Return a posterior's summary under the keys of `POSTERIOR_COLUMNS`.

    The values are in units of `size`, unless they belong to a logarithm.
    """
    numbers = belief.mean, belief.sd_of_mean, belief.expected_sd, belief.sd_of_sd
    scaled = np.divide([*numbers, belief.predictive_sd], 1 if belief.log else size)
    return dict(zip(POSTERIOR_COLUMNS, scaled, strict=True))


def updates(case: Case, by_name: Mapping[str, NarrowerUpdate]) -> pd.DataFrame:
    """Return a table of both posteriors of each tested variable."""
    rows = []
    for name, update in by_name.items():
        unit = case.variables[name].unit
        for prior, belief in update.posteriors.items():
            label = Markup(f"ln {symbol(name)}" if belief.log else f"{symbol(name)} ({unit.label})")
            kept = "yes" if prior == update.chosen else ""
            summary = posterior_summary(belief, unit.size).values()
            rows.append((label, PRIORS[prior], *summary, kept))
    return pd.DataFrame(rows, columns=["variable", "prior", *POSTERIOR_COLUMNS.values(), "kept"])


def stage_inputs(case: MemberCase, stages: Mapping[str, Joint]) -> pd.DataFrame:
    """Return the mean and standard deviation of each variable that differs between the stages."""
    rows = []
    for name in case.structure_inputs:
        unit, marginals = case.variables[name].unit, [inputs[name] for inputs in stages.values()]
        cells = [plus_minus(m.mean / unit.size, m.sd / unit.size) for m in marginals]
        if len(set(cells)) > 1:
            rows.append((symbol(name), unit.label, *cells))
    return pd.DataFrame(rows, columns=["variable", "unit", *stages])


def fits(by_stage: Mapping[str, Fits], share: float = 1.0) -> pd.DataFrame:
    """Return a table of the normal fitted to `share` of the failure load, and the best family."""
    rows = []
    for stage, found in by_stage.items():
        normal, p_value = found.marginals["normal"], found.table["p_value"]["normal"]
        moments = share * normal.mean / 1e3, share * normal.sd / 1e3
        fit = "rejected" if p_value < 0.05 else "accepted"
        rows.append((stage, *moments, fit, found.table.index[0]))
    return pd.DataFrame(
        rows, columns=["stage", "mean (kN)", "sd (kN)", "test of normality at 5%", "best fit"]
    )


def first_negative(inputs: Joint) -> str:
    """Return a sentence on the three normal variables that turn negative soonest."""
    distances = sorted((m.mean / m.sd, name) for name, m in positive_normals(inputs).items())
    if not distances:
        return "No variable is normal."
    nearest = listing(f"{distance:.1f} for {symbol(name)}" for distance, name in distances[:3])
    return (
        "Of the normal variables, these are the nearest to zero. The distance from their mean to "
        f"zero, in standard deviations, is {nearest}."
    )


def posterior(case: Case, found: Posterior) -> pd.DataFrame:
    """Return a table of each variable before and after the load test, with chain diagnostics."""
    rows = []
    for name, draws in found.samples.items():
        prior, unit = found.inputs[name], case.variables[name].unit
        numbers = np.divide([prior.mean, draws.mean(), draws.std()], unit.size)
        diagnostics = found.diagnostics.loc[name]
        rows.append((symbol(name), unit.label, *numbers, draws.std() / prior.sd, *diagnostics))
    columns = ["prior mean", "mean", "sd", "sd / prior sd", r"$\hat R$", "effective size"]
    return pd.DataFrame(rows, columns=["variable", "unit", *columns])


def combinations(found: Posterior) -> pd.DataFrame:
    """Return a table of the combinations of variables that the test narrows, with their main terms.

    Each loses a fifth of its standard deviation or more.
    """
    ratios, weights = found.combinations()
    rows = []
    for ratio, (_, row) in zip(ratios, weights.iterrows(), strict=True):
        main = row[row.abs() >= 0.25].sort_values(key=np.abs, ascending=False)
        terms = " ".join(f"{weight:+.1f} {symbol(name)}" for name, weight in main.items())
        rows += [(Markup(terms.replace("-", "−")), ratio)] if ratio <= 0.8 else []
    return pd.DataFrame(rows, columns=["combination of standardised variables", "sd / prior sd"])
