"""Showing and recording the two beam papers' own route, from the tables that they print."""

from collections.abc import Mapping
from dataclasses import dataclass
from statistics import fmean

import pandas as pd

from reassess.book.display import say
from reassess.book.figures import framework as figures
from reassess.book.framework import FrameworkView
from reassess.book.markup import Formats, listing, symbol
from reassess.book.tables import framework as tables
from reassess.book.tables.common import BETA
from reassess.cases.paper import PrintedFramework
from reassess.identification.budget import ErrorBudget
from reassess.identification.importance import Importance
from reassess.mechanics.beam.analysis import BeamAnalysis
from reassess.mechanics.states import Analysis
from reassess.probability.families import Normal
from reassess.probability.fitting import Fits
from reassess.probability.joint import Joint
from reassess.probability.marginal import Marginal
from reassess.reliability.interference import resistance_against_load
from reassess.studies.stages import UPDATED
from reassess.updating.narrower import NarrowerUpdate


@dataclass(frozen=True)
class PaperView:
    """Each method takes the number that the paper gives to the table, as in `"Table 6"`."""

    view: FrameworkView

    @property
    def paper(self) -> PrintedFramework:
        """What the paper prints."""
        assert self.view.case.paper is not None
        return self.view.case.paper

    def critical(self, by_phase: Mapping[str, Importance]) -> None:
        """Our critical variables beside the paper's."""
        for phase, printed in self.paper.critical.items():
            ours = by_phase[phase].critical
            both, theirs, own = (
                listing(map(symbol, names))
                for names in (
                    [name for name in ours if name in printed],
                    [name for name in printed if name not in ours],
                    [name for name in ours if name not in printed],
                )
            )
            text = f"Critical in the {phase} phase: in both, {both}; in the paper alone, {theirs}"
            say(self.view.caption(f"{text}; here alone, {own}."))

    def budget(self, found: ErrorBudget, source: str) -> None:
        """The budget as the paper adds it up."""
        self.view.chapter.set_aside(self.view.key("threshold"))
        self._record("threshold.{}", {"failure": 100 * found.threshold}, "%")
        self._record("budget.{}", {"fitness": found.fitness, "improvement": found.improvement})
        for reading, row in found.components.iterrows():
            self._record(f"budget.{reading}.{{}}", row)
        given = pd.DataFrame(
            [
                [listing(f"{e:.2%}" for e in part) for part in (s.experimental, s.numerical)]
                for s in self.paper.errors.values()
            ],
            found.components.index,
            ["sensors' errors", "mesh's and steps' errors"],
        )
        caption = (
            f"{source}. The fitness is uncertain by {found.fitness:.3%} and its improvement by "
            f"{found.improvement:.3%}, so the threshold is {found.threshold:.2%}."
        )
        self._table(source, given.join(tables.budget(found)).rename_axis("reading"), caption)

    def sets(self, analyses: Mapping[str, Analysis], values: str, results: str) -> None:
        """The paper's sets of values, and what our model makes of them."""
        sets = {_words(name): self.paper.values(name) for name in analyses if name != "initial"}
        self._table(values, tables.values(self.view.case, sets), f"{values}, as printed.", "g")
        loads = {n: self.paper.load_share * a.peak_load / 1e3 for n, a in analyses.items()}
        deflections = {n: a.curve["deflection"].iloc[-1] for n, a in analyses.items()}
        self._record("failure_load.{}", loads, "kN")
        self._record("failure_deflection.{}", deflections, "mm")
        by_key = {"failure_load": loads, "failure_deflection": deflections}
        columns = {"failure load (kN)": loads, "deflection (mm)": deflections}
        if beams := {n: a for n, a in analyses.items() if isinstance(a, BeamAnalysis)}:
            moments = {n: -a.support_moments[1].iloc[-1] / 1e6 for n, a in beams.items()}
            self._record("support_moment.{}", moments, "kN m")
            columns["support moment (kN m)"] = by_key["support_moment"] = moments
        for key, measured in self._tested().items():
            computed = by_key[key]
            errors = {name: 100 * abs(value / measured - 1) for name, value in computed.items()}
            self._record(key + "_error.{}", errors, "%")
            columns[f"{_words(key)}: error against the test (%)"] = errors
        columns["failure mode"] = {n: a.failure_mode for n, a in analyses.items()}
        frame = pd.DataFrame(columns).rename(index=_words).rename_axis("values")
        self._table(results, frame, self._by_our_model(results), ".2f")
        figure = figures.load_curves({_words(n): a for n, a in analyses.items()})
        self.view.chapter.figure(
            figure, self.view.caption("Figure 8, without the lost test curves.")
        )

    def resistances(
        self, stages: Mapping[str, Joint], fits: Mapping[str, Fits], inputs: str, results: str
    ) -> None:
        """The paper's six stages through our model."""
        case, share = self.view.case, self.paper.load_share
        frame = tables.stage_inputs(case, {_words(name): it for name, it in stages.items()})
        self._table(inputs, frame, f"{inputs}. The updated values are taken as printed.")
        self.view.chapter.set_aside(self.view.key("resistance"))
        normals = {stage: found.marginals["normal"] for stage, found in fits.items()}
        for stage, normal in normals.items():
            moments = {"mean": share * normal.mean / 1e3, "sd": share * normal.sd / 1e3}
            self._record(f"resistance.{stage}.{{}}", moments, "kN")
        for stage, inputs_of_stage in stages.items():
            if stage in self.paper.sets:
                sds = {
                    n: inputs_of_stage[n].sd / case.variables[n].unit.size
                    for n in case.structure_inputs
                }
                for name, sd in sds.items():
                    self._record(f"{name}.{stage}.{{}}", {"sd": sd}, case.variables[name].unit.text)
        frame = tables.fits({_words(stage): found for stage, found in fits.items()}, share)
        printed = self.paper.resistances.values()
        frame["printed"] = [f"{p.mean.value / 1e3:.2f} ± {p.sd.value / 1e3:.2f}" for p in printed]
        self._table(results, frame, self._by_our_model(results), ".2f")
        figure = figures.resistances(
            {_words(s): n for s, n in normals.items()}, "all loads together"
        )
        self.view.chapter.figure(figure, self.view.caption(f"The densities of {results}."))

    def updates(self, update: NarrowerUpdate, name: str) -> None:
        """Record the sums of squares behind one variable's two posteriors, and their summaries."""
        for prior, belief in update.posteriors.items():
            self._record(f"{name}.{prior}.{{}}", tables.posterior_summary(belief, 1), "MPa")
        sums = {prior: p.dof * p.sd**2 for prior, p in update.posteriors.items()}
        self._record(name + ".{}.sum_of_squares", sums, "MPa2")

    def indices(self, loads: Mapping[str, Marginal], source: str) -> None:
        """The printed resistances against each load. The first load is the one that fits."""
        table: dict[str, dict[str, float]] = {}
        for title, load in loads.items():
            by_stage = {
                stage: resistance_against_load(printed.marginal, load)
                for stage, printed in self.paper.resistances.items()
            }
            betas = {stage: index.beta for stage, index in by_stage.items()}
            ending = f".{title.lower().replace(' ', '_')}" * (len(loads) > 1)
            self._record("beta_from_table12.{}" + ending, betas)
            if not table:
                table[f"$p_f$, {title}"] = pfs = {s: index.pf for s, index in by_stage.items()}
                self._record("pf_from_table12.{}", pfs)
            table[f"{BETA}, {title}"] = betas
        if (case := self.view.case).loads and case.loads.floor:
            whole = {s: printed.marginal for s, printed in self.paper.resistances.items()}
            share = self.paper.load_share
            whole = {s: Normal(mean=it.mean / share, sd=it.sd / share) for s, it in whole.items()}
            table[f"{BETA}, floor load"] = betas = {
                s: case.index_of(it).beta for s, it in whole.items()
            }
            self._record("beta_from_table12.{}.floor_load", betas)
        frame = pd.DataFrame(table).rename(index=_words).rename_axis("stage")
        caption = f"{source}, from the printed resistances."
        self._table(source, frame, caption, dict.fromkeys(frame.columns[1:], ".2f"))

    def truth(self, identified: Mapping[str, Mapping[str, float]]) -> None:
        """The identified values beside those that the synthetic test was made from."""
        case, moved = self.view.case, set[str]().union(*identified.values())
        truth = case.values_with(
            self.paper.values("measured_materials") | self.paper.values("synthetic")
        )
        sets = {"truth (synthetic)": {name: float(truth[name]) for name in moved}}
        frame = tables.values(case, sets | self.view.labelled(identified))
        self.view.table("truth", frame, "The identified values beside the synthetic truth.")

    def _by_our_model(self, source: str) -> str:
        caption = f"{source}, by our model."
        if (share := self.paper.load_share) == 1:
            return caption
        return f"{caption} As in the paper, the load is one point load: {share:.0%} of the total."

    def _tested(self) -> dict[str, float]:
        """The specimens' mean readings at failure, as the paper counts them."""
        assert self.view.case.load_test is not None
        failures = self.view.case.load_test.failures
        found = {"failure_load": self.paper.load_share * fmean(f.load for f in failures) / 1e3}
        others = {
            "support_moment": [f.moment / 1e6 for f in failures if f.moment],
            "failure_deflection": [f.deflection for f in failures if f.deflection],
        }
        return found | {key: fmean(values) for key, values in others.items() if values}

    def _record(self, pattern: str, values: Mapping[str, float], unit: str = "") -> None:
        self.view.chapter.record_all(self.view.key(pattern), values, unit)

    def _table(
        self, source: str, frame: pd.DataFrame, caption: str, formats: Formats = None
    ) -> None:
        self.view.table(source.lower().replace(" ", "-"), frame, caption, formats)


def _words(name: str) -> str:
    return name.replace(UPDATED, ", updated").replace("_", " ")
