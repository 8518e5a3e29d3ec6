"""The two beam papers' own calculation: showing the inputs that they print, and recording ours."""

from collections.abc import Mapping
from dataclasses import dataclass
from statistics import fmean

import pandas as pd

from reassess.cases.paper import PrintedFramework
from reassess.identification.budget import ErrorBudget
from reassess.identification.importance import Importance
from reassess.markup import Formats, Markup, listing, symbol
from reassess.mechanics.beam.analysis import BeamAnalysis
from reassess.mechanics.states import Analysis
from reassess.probability.fitting import Fits
from reassess.probability.joint import Joint
from reassess.reliability.interference import Index
from reassess.studies.beams import figures, tables
from reassess.studies.beams.framework import FrameworkView
from reassess.studies.beams.stages import UPDATED
from reassess.studies.beams.tables import RANGES, stage_title
from reassess.updating.narrower import NarrowerUpdate

#: What is read at failure: its id, and its unit.
AT_FAILURE = {"failure_load": "kN", "failure_deflection": "mm", "support_moment": "kN m"}


@dataclass(frozen=True)
class PaperView:
    """This view shows a beam beside its paper.

    In its methods, `table` is the number that the paper gives to a table.
    """

    view: FrameworkView

    @property
    def paper(self) -> PrintedFramework:
        """Return what the paper prints."""
        assert self.view.case.paper is not None
        return self.view.case.paper

    def critical(self, by_phase: Mapping[str, Importance]) -> None:
        """Show our critical variables beside the paper's."""
        for phase, printed in self.paper.critical.items():
            ours = by_phase[phase].critical
            both = listing(symbol(name) for name in ours if name in printed)
            theirs = listing(symbol(name) for name in printed if name not in ours)
            own = listing(symbol(name) for name in ours if name not in printed)
            text = (
                f"The critical variables {RANGES[phase]}, both here and in the paper: {both}. "
                f"Only in the paper: {theirs}. Only here: {own}."
            )
            self.view.chapter.say(self.view.caption(text))

    def errors(self, table: int, readings: list[str]) -> None:
        """Show the printed sources of error of each of the `readings`."""
        rows = [(*given.experimental, *given.numerical) for given in self.paper.errors.values()]
        index = pd.Index(readings, name="curve")
        frame = pd.DataFrame(rows, index, ["load cell", "mesh", "load steps"])
        self._table(table, frame, "The errors up to failure, as printed.", ".2%")

    def values(self, table: int) -> None:
        """Show the paper's sets of values."""
        names = ["measured_materials", *RANGES]
        frame = tables.values(self.view.case, {stage_title(n): self.paper.values(n) for n in names})
        self._table(table, frame, "The values, as printed.", "g")

    def distributions(self, table: int, stages: Mapping[str, Joint]) -> None:
        """Show each variable's mean and standard deviation.

        The paper's printed updated ones stand in brackets.
        """
        case, rows = self.view.case, {}
        printed = {
            it.place[1] for it in case.entries if it.source.startswith(f"paper (Table {table}")
        }
        for name in case.structure_inputs:
            unit, cells = case.variables[name].unit, {}
            for stage, updated in self.paper.updated.items():
                for key, title in (("mean", r"$\mu$"), ("sd", r"$\sigma$")):
                    before, after = (
                        getattr(stages[each][name], key) / unit.size
                        for each in (stage, stage + UPDATED)
                    )
                    cell = f"{before:.2f}" + f" ({after:.2f})" * (name in updated)
                    cells[f"{title}, {RANGES.get(stage, stage)}"] = cell
            if name in printed:
                rows[Markup(f"{symbol(name)} ({unit.label})")] = cells
        frame = pd.DataFrame(list(rows.values()), pd.Index(rows, name="variable", dtype=object))
        self._table(
            table, frame, "The inputs that we use. The updated ones, in brackets, are as printed."
        )

    def record_budget(self, found: ErrorBudget) -> None:
        """Record the error budget as the paper adds it up."""
        self.view.chapter.set_aside(self.view.key("threshold"))
        self._record("threshold.{}", {"failure": 100 * found.threshold}, "%")
        self._record("budget.{}", {"fitness": found.fitness, "improvement": found.improvement})
        for reading, row in found.components.iterrows():
            self._record(f"budget.{reading}.{{}}", row)

    def misses(self, analyses: Mapping[str, Analysis]) -> pd.DataFrame:
        """Return by how many per cent each analysis misses what the tests read at failure."""
        assert self.view.case.load_test is not None
        failures, share = self.view.case.load_test.failures, self.paper.load_share
        read = {
            "failure_load": [share * it.load / 1e3 for it in failures],
            "support_moment": [it.moment / 1e6 for it in failures if it.moment],
            "failure_deflection": [it.deflection for it in failures if it.deflection],
        }
        tested = pd.Series({key: fmean(values) for key, values in read.items() if values})
        return 100 * (self._at_failure(analyses)[tested.index] / tested - 1).abs()

    def record_failures(self, analyses: Mapping[str, Analysis]) -> None:
        """Record what our model gives at failure for the paper's sets of values, and its errors."""
        for key, values in self._at_failure(analyses).items():
            self._record(f"{key}.{{}}", values, AT_FAILURE[str(key)])
        for key, errors in self.misses(analyses).items():
            self._record(f"{key}_error.{{}}", errors, "%")

    def curves(self, analyses: Mapping[str, Analysis]) -> None:
        """Show our model's curves for the paper's sets of values.

        The paper's Figure 8 sets such curves beside the measured ones.
        """
        figure = figures.load_curves({stage_title(name): it for name, it in analyses.items()})
        caption = "Our model's curves for the printed values, after the paper's Figure 8."
        self.view.chapter.figure(figure, self.view.caption(caption))

    def record_inputs(self, stages: Mapping[str, Joint]) -> None:
        """Record the standard deviations that the identified means give."""
        case = self.view.case
        for stage in RANGES:
            for name in case.structure_inputs:
                unit = case.variables[name].unit
                sd = stages[stage][name].sd / unit.size
                self._record(f"{name}.{stage}.{{}}", {"sd": sd}, unit.text)

    def updated_means(self, stages: Mapping[str, Joint]) -> None:
        """Show and record each tested variable's updated mean, by either of the paper's priors.

        Jeffreys' prior gives the tests' mean. A conjugate prior of equal weight gives the middle
        between that and its own.
        """
        tested, rows = self.paper.values("measured_materials"), []
        for stage, updated in self.paper.updated.items():
            for name, printed in updated.items():
                unit, middle = self.view.case.variables[name].unit, stages[stage][name].mean
                means = {"jeffreys": tested[name], "conjugate": fmean([middle, tested[name]])}
                shown = {prior: mean / unit.size for prior, mean in means.items()}
                self._record(f"{name}.{stage}.{{}}.mean", shown, unit.text)
                misses = [mean / printed.marginal.mean - 1 for mean in means.values()]
                label = Markup(f"{symbol(name)} ({unit.label})"), RANGES.get(stage, stage)
                bracket = printed.marginal.mean / unit.size
                rows.append((*label, bracket, *shown.values(), min(misses, key=abs)))
        columns = [
            "variable",
            "set",
            "printed",
            "Jeffreys",
            "conjugate",
            "difference of the nearer",
        ]
        formats = dict.fromkeys(columns[2:5], ".2f") | {columns[5]: "+.1%"}
        caption = "The updated means of Table 9, beside ours from Table 6's tests with each prior."
        self.view.table("updated-means", pd.DataFrame(rows, columns=columns), caption, formats)

    def resistances(self, fits: Mapping[str, Fits]) -> pd.DataFrame:
        """Record, draw and return the `mean` and `sd` in kN of each stage's fitted normal."""
        self.view.chapter.set_aside(self.view.key("resistance"))
        normals = {stage: found.marginals["normal"] for stage, found in fits.items()}
        rows = {stage: {"mean": it.mean, "sd": it.sd} for stage, it in normals.items()}
        moments = pd.DataFrame(rows).T * self.paper.load_share / 1e3
        for stage, row in moments.iterrows():
            self._record(f"resistance.{stage}.{{}}", row, "kN")
        titled = {stage_title(stage): normal for stage, normal in normals.items()}
        caption = self.view.caption("Our densities of the failure load, for the printed inputs.")
        self.view.chapter.figure(figures.resistances(titled, "all loads together"), caption)
        return moments

    def record_update(self, update: NarrowerUpdate, name: str) -> None:
        """Record the sums of squares behind one variable's two posteriors, and their summaries."""
        for prior, belief in update.posteriors.items():
            self._record(f"{name}.{prior}.{{}}", tables.posterior_summary(belief, 1), "MPa")
        sums = {prior: p.dof * p.sd**2 for prior, p in update.posteriors.items()}
        self._record(name + ".{}.sum_of_squares", sums, "MPa2")

    def record_indices(self, by_stage: Mapping[str, Index], ending: str = "") -> None:
        """Record the indices and the failure probabilities of the paper's Table 13."""
        self._record("beta_from_table12.{}" + ending, {s: it.beta for s, it in by_stage.items()})
        self._record("pf_from_table12.{}", {stage: it.pf for stage, it in by_stage.items()})

    def truth(self, identified: Mapping[str, Mapping[str, float]]) -> None:
        """Show the identified values beside those that the synthetic test was made from."""
        case, moved = self.view.case, set[str]().union(*identified.values())
        truth = case.values_with(
            self.paper.values("measured_materials") | self.paper.values("synthetic")
        )
        sets = {"truth (synthetic)": {name: float(truth[name]) for name in moved}}
        frame = tables.values(case, sets | self.view.labelled(identified))
        self.view.table("truth", frame, "The identified values beside the synthetic truth.")

    def _at_failure(self, analyses: Mapping[str, Analysis]) -> pd.DataFrame:
        rows = {}
        for name, it in analyses.items():
            read = [self.paper.load_share * it.peak_load / 1e3, it.curve["deflection"].iloc[-1]]
            read += [-it.support_moments[1].iloc[-1] / 1e6] if isinstance(it, BeamAnalysis) else []
            rows[name] = dict(zip(AT_FAILURE, read, strict=False))
        return pd.DataFrame(rows).T

    def _record(self, pattern: str, values: Mapping[str, float], unit: str = "") -> None:
        self.view.chapter.record_all(self.view.key(pattern), values, unit)

    def _table(
        self, table: int, frame: pd.DataFrame, caption: str, formats: Formats = None
    ) -> None:
        name = self.view.key(f"table.{table}.inputs").replace(".", "-")
        caption = f"Table {table} of the paper. {self.view.caption(caption)}"
        self.view.chapter.table(name, frame, caption, formats)
