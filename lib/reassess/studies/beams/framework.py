"""Showing and recording each step of what the two beam papers call their framework."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from reassess.cases.members import MemberCase
from reassess.errors import warn
from reassess.identification.budget import ErrorBudget
from reassess.identification.evolution import Identification
from reassess.identification.importance import Importance
from reassess.markup import BETA, Formats, listing, symbol
from reassess.mechanics.states import Analysis
from reassess.probability.fitting import Fits
from reassess.probability.joint import Joint
from reassess.reliability.estimate import Estimate
from reassess.reliability.form import FormResult
from reassess.report.record import Recorder
from reassess.studies.beams import figures, tables
from reassess.studies.beams.model import BeamModel
from reassess.studies.beams.readings import Readings
from reassess.studies.beams.stages import UPDATED, Indices, Simulations, deciding_stage
from reassess.studies.beams.tables import RANGES
from reassess.updating.chains import Posterior
from reassess.updating.narrower import NarrowerUpdate

# A search ends elsewhere on another processor. These are the margins of what follows from it.
LOAD_MARGIN, INDEX_MARGIN, FITNESS_MARGIN = 0.03, 0.25, 0.5
POOR_FIT = 0.10
INDICES = {
    "fitted_normal": "from the fitted normal",
    "form_bare": "by FORM",
    "form": "by FORM, with model uncertainty",
}
SIMULATIONS = {
    "subset_bare": "without model uncertainty",
    "subset": "with model uncertainty",
    "subset_lognormal": "with model uncertainty, and lognormal variables for the normal ones",
}
#: A case that gives no model uncertainty has only these.
BARE_SIMULATIONS = {
    "subset": "as given",
    "subset_lognormal": "with lognormal variables for the normal ones",
}


Counted: TypeAlias = Estimate | FormResult | Identification | Importance | Posterior
Outcome = TypeVar("Outcome")


@dataclass(frozen=True, eq=False)
class FrameworkView:
    """This view shows and records a case in a chapter.

    Where a chapter has several cases, `name` starts this one's ids and captions. `own` is the
    notebook's function of the peak load, where that is not the built-in one.
    """

    chapter: Recorder
    case: MemberCase
    name: str = ""
    own: Callable[..., ArrayLike] | None = None

    @property
    def model(self) -> BeamModel:
        """Return the model that every step takes."""
        return BeamModel(self.case, self.own)

    def key(self, key: str) -> str:
        """Return the id of a value or a table, which starts with the case's name."""
        return f"{self.name.replace(' ', '')}.{key}".lstrip(".")

    def caption(self, text: str) -> str:
        """Return a caption or a sentence, headed by the case's name."""
        return f"{self.name.capitalize()}. {text}" if self.name else text

    def table(self, key: str, frame: pd.DataFrame, caption: str, formats: Formats = None) -> None:
        """Show and keep a table."""
        self.chapter.table(self.key(key).replace(".", "-"), frame, self.caption(caption), formats)

    def label(self, stage: str) -> str:
        """Return a stage in words, marked if it rests on anything synthetic."""
        phase, updated = stage.removesuffix(UPDATED), stage.endswith(UPDATED)
        synthetic = any(sensor.synthetic for sensor in self.case.phases.get(phase, []))
        synthetic |= updated and self.case.is_synthetic("tests")
        return tables.stage_title(stage) + " (synthetic)" * synthetic

    def labelled(self, by_stage: Mapping[str, Outcome | None]) -> dict[str, Outcome]:
        """Return the result of each stage that has one, under the stage's label."""
        return {self.label(stage): it for stage, it in by_stage.items() if it is not None}

    def analysis(self, result: Analysis) -> None:
        """Show the events on the way to failure at the mean values, and record the peak load."""
        peak = float(self.model.resistance()) if self.own else result.peak_load
        self.chapter.record(self.key("peak_load"), peak / 1e3, "kN")
        if self.own:
            self.chapter.say(
                f"At the mean values the notebook's own model fails at {peak / 1e3:.3g} kN, and "
                f"the built-in one at {result.peak_load / 1e3:.3g} kN. This section's figures and "
                "table are of the built-in one. Every later step takes the notebook's failure "
                "load. Where it needs a curve, or another pattern of loads, it scales the built-in "
                "response to that load."
            )
        self.table("events", tables.events(result), "The events up to failure, at the mean values.")

    def importance(self, by_phase: Mapping[str, Importance]) -> None:
        """Show the importance measures, and record the number of critical variables."""
        counts = {phase: len(found.critical) for phase, found in by_phase.items()}
        self.chapter.record_all(self.key("critical.{}"), counts)
        self._record_calls("importance", by_phase.values())
        caption = self.caption("The importance of each variable. Those past the line are critical.")
        titled = {RANGES[phase]: found for phase, found in by_phase.items()}
        self.chapter.figure(figures.importance(titled), caption)

    def budgets(self, by_phase: Mapping[str, ErrorBudget]) -> None:
        """Show the error budget of each phase, and record its threshold."""
        for phase, found in by_phase.items():
            self.chapter.record(self.key(f"threshold.{phase}"), 100 * found.threshold, "%")
            caption = (
                f"The standard uncertainties of the readings {RANGES[phase]}. They give a "
                f"threshold of {found.threshold:.2%}."
            )
            self.table(f"budget.{phase}", tables.budget(found), caption, ".3f")

    def identification(
        self, pools: Mapping[str, Identification], chosen: Mapping[str, Mapping[str, float]]
    ) -> None:
        """Show and record the chosen models, and how well they explain the test."""
        if not pools:
            return self.chapter.say(
                self.caption("The case has no load test, so nothing is identified.")
            )
        phases, sets = self.model.tests, self.labelled(chosen)
        self._record_calls("identification", pools.values())
        sizes = listing(f"{len(found.pool)} {RANGES[phase]}" for phase, found in pools.items())
        caption = f"The identified values. The number of acceptable models is {sizes}."
        self.table("identified", tables.values(self.case, sets), caption)
        sets = {"initial": {}} | sets
        frame = tables.performance(phases, sets)
        self.table("fitness", frame, "How well each set of values explains the test.", ".2f")
        for phase, values in chosen.items():
            fitness, load = phases[phase].fitness(**values)[0], self.model.resistance(**values)
            key = self.key(f"identified.{phase}")
            self.chapter.record(f"{key}.fitness", 100 * fitness, "%", tolerance=FITNESS_MARGIN)
            self._record_load(f"{key}.peak_load", float(load), float(load))
            self._check_fit(phase, phases[phase], values)
        if (whole := list(phases.values())[-1]).curves.sensors:
            caption = self.caption("The test, and the model before and after identification.")
            self.chapter.figure(figures.against_test(whole, sets), caption)
        return None

    def updates(self, by_name: Mapping[str, NarrowerUpdate]) -> None:
        """Show and record each tested variable's two posteriors."""
        if not by_name:
            return self.chapter.say(
                self.caption("The case has no material tests, so nothing is updated.")
            )
        for name, update in by_name.items():
            unit = self.case.variables[name].unit
            for prior, belief in update.posteriors.items():
                summary = pd.Series(tables.posterior_summary(belief, unit.size))
                pattern, text = self.key(f"{name}.{prior}.{{}}"), "" if belief.log else unit.text
                self.chapter.record_all(pattern, summary[np.isfinite(summary)], text)
        made_up = " The results are synthetic." * self.case.is_synthetic("tests")
        frame = tables.updates(self.case, by_name)
        caption = (
            "Each tested variable's posterior by both priors, with sd for standard deviation. "
            f"The narrower one is kept.{made_up}"
        )
        self.table("updates", frame, caption, "#.4g")
        caption = self.caption(
            f"The densities before the tests, and after them with each prior.{made_up}"
        )
        return self.chapter.figure(figures.updates(self.case, by_name), caption)

    def resistances(self, stages: Mapping[str, Joint], fits: Mapping[str, Fits | None]) -> None:
        """Show the inputs of each stage, and show and record the failure load that they give."""
        frame = tables.stage_inputs(self.case, self.labelled(stages))
        caption = "The mean ± standard deviation of the variables that differ by stage."
        self.table("stages", frame, caption)
        normals = {stage: found.marginals["normal"] for stage, found in fits.items() if found}
        for stage, normal in normals.items():
            scale = normal.mean * self._is_searched(stage)
            self._record_load(self.key(f"resistance.{stage}.mean"), normal.mean, scale)
            self._record_load(self.key(f"resistance.{stage}.sd"), normal.sd, scale)
        if normals:
            self.chapter.record_calls(self.key("hypercube"), self.case.settings.samples)
            caption = "The distribution of the failure load at each stage."
            self.table("resistances", tables.fits(self.labelled(fits)), caption, ".2f")
            figure = figures.resistances(self.labelled(normals), "failure load")
            self.chapter.figure(
                figure, self.caption("The normal distribution fitted at each stage.")
            )

    def indices(self, by_stage: Mapping[str, Indices]) -> None:
        """Show and record the quick reliability indices of each stage."""
        table = {}
        self._record_calls("form", [found.full for found in by_stage.values()])
        for column, (key, title) in enumerate(INDICES.items()):
            betas = {stage: it.beta for stage, found in by_stage.items() if (it := found[column])}
            table[title] = self.labelled(betas)
            for stage, beta in betas.items():
                margin = INDEX_MARGIN * self._is_searched(stage)
                self.chapter.record(self.key(f"beta.{key}.{stage}"), beta, tolerance=margin)
        if not self._has_errors:
            del table[INDICES["form"]]
        caption = f"The reliability index {BETA} at each stage."
        self.table("indices", pd.DataFrame(table).rename_axis("stage"), caption, ".2f")

    def simulations(self, stage: str, runs: Simulations) -> None:
        """Show and record the simulated reliability indices of one stage."""
        rows = []
        self._record_calls("subset", [runs.full])
        for (key, title), found in zip(SIMULATIONS.items(), runs, strict=True):
            if found and 0 < found.pf < 1:
                self.chapter.record(self.key(f"beta.{key}"), found.beta, tolerance=INDEX_MARGIN)
            if not self._has_errors:
                title = BARE_SIMULATIONS.get(key, "")
            if found and title:
                # The search for other modes takes a few runs more or fewer by rounding alone.
                calls = round(found.calls, -3) or found.calls
                rows.append((title, found.beta, *found.beta_interval, calls, found.nans))
        columns = ["model", BETA, "95% interval from", "to", "analyses", "with no result"]
        caption = (
            f"The simulated index at the stage '{self.label(stage)}'. The numbers of analyses are "
            "rounded, and an analysis with no result counts as a failure."
        )
        formats = dict.fromkeys(columns[1:4], ".2f")
        self.table("simulations", pd.DataFrame(rows, columns=columns), caption, formats)

    def posterior(self, found: Posterior | None, readings: Readings) -> None:
        """Show what the load test fixes, and the band of curves that it leaves."""
        if found is None:
            return
        self._record_calls("mcmc", [found])
        test = "the synthetic test" if readings.synthetic else "the test"
        caption = (
            f"The posterior given {test}. The Markov chains accepted {found.acceptance:.0%} of "
            "their proposals, and the last two columns check that they have converged."
        )
        formats = {"sd / prior sd": ".2f", r"$\hat R$": ".3f", "effective size": ".0f"}
        self.table("posterior", tables.posterior(self.case, found), caption, formats)
        caption = (
            f"The combinations of variables that {test} determines best. Each variable is measured "
            "in its prior standard deviations, and a small ratio means that much was learnt."
        )
        self.table("combinations", tables.combinations(found), caption, ".2f")
        samples = found.thinned(500)
        loads = self.model.resistance(**samples)
        self._record_load(self.key("posterior.peak_load"), loads.mean(), loads.mean())
        summary = f"{loads.mean() / 1e3:.3g} ± {loads.std() / 1e3:.2g} kN"
        if readings.curves.sensors:
            caption = self.caption(f"The posterior's curves beside {test}.")
            self.chapter.figure(figures.predictive_band(readings, samples), caption)
        self.chapter.say(self.caption(f"Given {test}, the model's failure load is {summary}."))

    def verdict(
        self,
        analysis: Analysis,
        fits: Mapping[str, Fits | None],
        indices: Mapping[str, Indices],
        runs: Simulations | None,
    ) -> list[str]:
        """Return the paper's answer, from the best informed stage with nothing synthetic."""
        stage = deciding_stage(self.case, fits)
        simulated, form = (runs.full, indices[stage].full) if runs else (None, None)
        peak = self.model.resistance() if self.own else analysis.peak_load
        how = "by the notebook's own model" if self.own else analysis.failure_mode
        carries = f"At the initial means it fails at {peak / 1e3:.3g} kN ({how})."
        if found := fits[stage]:
            normal = found.marginals["normal"]
            carries += (
                f" At the stage '{self.label(stage)}' its failure load is "
                f"{normal.mean / 1e3:.3g} ± {normal.sd / 1e3:.2g} kN."
            )
        notes = [
            "" if analysis.shear_checked or self.own else "Shear is left out.",
            "" if stage == list(fits)[-1] else "The synthetic data play no part in this answer.",
        ]
        return [
            self.caption(self._safety(simulated, form)),
            self.caption(" ".join(filter(None, [carries, *notes]))),
        ]

    def _safety(self, simulated: Estimate | None, form: FormResult | None) -> str:
        if self.case.loads is None:
            return "The case has no imposed load, so there is no index."
        if simulated is None:
            return "The simulation gave no index; see the cautions."
        factors = self._has_errors
        text = (
            f"{BETA} is {simulated.beta:.1f} over {self.case.loads.period:g} years, by simulating "
            f"the model and {'with' if factors else '**without**'} model uncertainty."
        )
        if (target := self.case.target) is not None:
            text += f" The target is {target.beta:g}."
        if form:
            leading = max(form.alpha, key=lambda name: abs(form.alpha[name]))
            text += f" The variable that matters most is {symbol(leading)}."
        return text

    @property
    def _has_errors(self) -> bool:
        given = self.case.model_uncertainty
        return (given.resistance, given.load) != (1, 1)

    def _is_searched(self, stage: str) -> bool:
        return stage.removesuffix(UPDATED) in self.case.phases

    def _record_load(self, key: str, value: float, scale: float) -> None:
        self.chapter.record(key, value / 1e3, "kN", tolerance=LOAD_MARGIN * scale / 1e3)

    def _record_calls(self, method: str, results: Iterable[Counted | None]) -> None:
        """Record a method's model runs for one result: the mean, where there are several."""
        if calls := [result.calls for result in results if result]:
            self.chapter.record_calls(self.key(method), sum(calls) // len(calls))

    def _check_fit(self, phase: str, readings: Readings, values: Mapping[str, float]) -> None:
        loads = [sensor for sensor in readings.sensors if sensor.quantity == "load"]
        worst = max(replace(readings, sensors=[sensor]).fitness(**values)[0] for sensor in loads)
        if worst > POOR_FIT:
            warn(
                f"the model identified {RANGES[phase]} still misses the test's loads by "
                f"{worst:.0%}; check that the test belongs to this structure, and the variables"
            )
