"""A running chapter: its case, and what it shows and records."""

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from statistics import fmean

import pandas as pd
from IPython.display import DisplayHandle, display, publish_display_data
from matplotlib.figure import Figure
from scipy.special import ndtr

from reassess.assessment.assess import ON_READING, Assessment, assess
from reassess.assessment.engine import posterior_of
from reassess.assessment.population import Population
from reassess.book import scoreboard
from reassess.book.cautions import folded, show_warnings_as_text
from reassess.book.display import CAPTIONS, say, show_figure, show_table
from reassess.book.input_table import inputs_by_source
from reassess.book.layout import (
    ABOUT,
    LEFT_OUT,
    RECORD_VARIABLE,
    REPORT_VARIABLE,
    RESULTS_VARIABLE,
    ROLE,
)
from reassess.book.parameters import injected_changes, require_known_parameters
from reassess.book.scoreboard.layouts import as_printed, in_numbers, key_of
from reassess.book.scoreboard.rows import PUBLISHED_FILE
from reassess.book.scoreboard.summary import CONCLUSION_IDS, claims, conclusion_status
from reassess.cases.reader import load_changed
from reassess.errors import attempt
from reassess.markup import BETA, Formats, Markup, bullets, literal, markdown_table
from reassess.report.decisions import all_decisions as all_decisions
from reassess.report.drawing import drawn
from reassess.report.evidence import steps_in_words
from reassess.report.page import checksums
from reassess.report.record import Recorder
from reassess.report.values import RECORDED_FILE, Values
from reassess.report.verdict import Decision, verdict_lines
from reassess.report.words import in_words
from reassess.studies.beams.framework import FrameworkView as FrameworkView
from reassess.studies.models import differ, wide_samples
from reassess.types import Model, Samples

#: The tag of the texts that describe the built-in model.
BUILT_IN = "built-in"
NO_VERDICT = "There is no verdict"
PAPERS_METHOD = (
    "**By the method of this chapter,** which is there to be studied and decides nothing:"
)
ENGINES_METHOD = "**By the method of the verdict,** which every case gets:"
OWN_MODEL = (
    f"**{NO_VERDICT} on this notebook's model,** whose results differ from those of the case "
    "file's model."
)


class Chapter(Recorder):
    """A chapter loads a case, and gathers the values and tables that its notebook computes.

    `settings` override those of the case file, unless they are None. papermill's parameter
    `changes` overrides any of its keys.
    """

    def __init__(self, folder: str | os.PathLike[str], **settings: object) -> None:
        self._warned = show_warnings_as_text()
        require_known_parameters(settings)
        self.folder = Path(folder)
        given = {key: it for key, it in settings.items() if it is not None}
        super().__init__(load_changed(folder, injected_changes(), given))
        self._files = checksums(self.case.files)  # now, since a file may be edited while it runs
        self._answer: DisplayHandle | None = None
        self._opens_with_paper = False
        self._left_out: list[str] = []
        CAPTIONS.prefix = "S" if (self.folder / PUBLISHED_FILE).exists() else ""

    @cached_property
    def assessment(self) -> Assessment | None:
        """Return the engine's assessment or, with a warning that gives the cause, None."""
        return attempt(assess, self.case)

    @property
    def posterior(self) -> Population:
        """Return the samples behind the verdict, from which every decision starts."""
        result = self.assessment and self.assessment.deciding
        return result.engine.whole if result and result.engine else posterior_of(self.case)

    def reserve_answer(self) -> None:
        """Keep this place for the answer, which `conclude` fills in."""
        waiting = {"text/markdown": "*The answer appears here once every cell has run.*"}
        self._answer = display(waiting, raw=True, display_id=True)

    def open_with(self, answers: Mapping[str, tuple[str, str]], comment: str) -> None:
        """Put the paper's answer to each question beside ours, in the place kept for the answer."""
        rows = [tuple(map(Markup, (asked, *both))) for asked, both in answers.items()]
        table = pd.DataFrame(rows, columns=["question", "the paper", "this chapter"], dtype=object)
        self._opens_with_paper = True
        if self._answer is not None:
            self._answer.update(_answer(markdown_table(table), comment), raw=True)

    def has_own_model(self, model: Model, built_in: Model, samples: Samples | None = None) -> bool:
        """Return whether the notebook's model differs from the case file's, on some samples.

        If so, the verdict says that it is not of this model, and a fork's report leaves out the
        texts that have the tag `built-in`. By default the samples reach far into the tails.
        """
        samples = wide_samples(self.case.inputs) if samples is None else samples
        is_own = differ(model, built_in, samples)
        self.leave_out(BUILT_IN, is_own)
        return is_own

    def leave_out(self, tag: str, condition: object) -> None:
        """Keep the texts that have this tag out of a fork's report, if the condition holds."""
        self._left_out = [it for it in self._left_out if it != tag] + [tag] * bool(condition)

    def show_inputs(self) -> None:
        """List every input as the case file gives it, with its source."""
        self._tables["inputs"] = rows = inputs_by_source(self.case)
        once = rows["source"].mask(rows["source"].duplicated(), "")
        show_table(
            rows.assign(source=once),
            "The inputs, under their keys in the case file. The first column says where each comes "
            "from, and whether it is assumed, fitted or synthetic.",
        )

    def show_sketch(self) -> None:
        """Draw the structure at the means of its variables, if its kind has a drawing."""
        case = self.case
        if case.structure and (it := case.structure.outline(case.values_with({}), case.loading)):
            show_figure(drawn(it), it.caption)

    def show_steps(self) -> None:
        """Show the reliability index with no evidence, and then after each piece of it."""
        if self.assessment:
            steps = steps_in_words(self.case, self.assessment.steps[["beta"]])
            caption = "The reliability index with no evidence, and after each piece of evidence."
            self.table("steps", steps.rename(columns={"beta": BETA}), caption, ".2f")

    def say(self, *paragraphs: str) -> None:
        say("\n\n".join(paragraphs))

    def show_table(self, frame: pd.DataFrame, caption: str, formats: Formats) -> None:
        show_table(frame, caption, formats)

    def figure(self, figure: Figure, caption: str) -> None:
        show_figure(figure, caption)

    def compare_with_paper(self) -> None:
        """Show the numbers that the paper gives outside its tables, and where each table stands."""
        standing = scoreboard.Standing.of({self.case.study: self.values})
        in_text = ~standing.rows["source"].str.startswith("Table")
        rows = standing.rows[in_text & ~standing.rows["note"].str.startswith("ours alone")]
        scoreboard.show_rows(rows, "The paper's numbers outside its tables.", book="../")
        say(" ".join(f"*{it}:* {scoreboard.STATUSES[it]}." for it in rows["status"].unique()))
        if standing.tables["compared"].any():
            scoreboard.show_tables(standing.tables, "Where each of the paper's tables stands.")

    def published(self, table: int, caption: str, start: str = "") -> None:
        """Show a table of the paper beside our values, or its part whose ids have this `start`."""
        rows = scoreboard.compare(self.case.study, self.values)
        rows = rows[(rows["source"] == f"Table {table}") & (rows["column"] != "")]
        self._tables[f"table-{table}"] = in_numbers(rows)
        part = rows[rows["id"].str.startswith(start)]
        show_table(as_printed(part), f"Table {table} of the paper. {caption}")
        say(key_of(part))

    def judge(self, key: str, checks: Iterable[bool], evidence: str) -> None:
        """Say whether a conclusion of the paper passes all its `checks`, some or none.

        The checks of one that is not testable are recorded, and decide nothing.
        """
        share = fmean(map(bool, checks))
        self.record(CONCLUSION_IDS + key, share)
        source, claim, why_not = claims().set_index(["study", "id"]).loc[self.case.study, key]
        status = conclusion_status(share, why_not).capitalize() + f": {why_not}" * bool(why_not)
        say(f"*{claim}* (section {source}) **{status}.** {evidence}")

    def report_drift(self) -> None:
        """Say which values are not as the project recorded them."""
        recorded = self.folder / RECORDED_FILE
        if os.environ.get(RECORD_VARIABLE):
            self.values.write(recorded, with_tolerances=True)
        if drifted := self.values.drift_from(Values.read(recorded)):
            say(f"**Not as the project recorded them:** {literal('; '.join(drifted))}.")

    def steps_to_verdict(self, steps: Mapping[str, float], caption: str) -> None:
        """Show the index after each of the `steps` from the paper's method to the verdict."""
        betas = pd.Series(steps).rename(index=Markup).rename_axis("step")
        frame = pd.DataFrame({BETA: betas, "change": betas.diff(), "$p_f$": ndtr(-betas)})
        self.table("to-the-verdict", frame, caption, {BETA: ".2f", "change": "+.2f"})

    def conclude(self, *sentences: str) -> None:
        """State the answer, here and in short at the top, and write the results if asked to.

        The engine's verdict comes first, unless the chapter has opened with a paper's answer.
        What a paper's method concludes is labelled so. A page folds the cautions away, and a
        fork's report shows them all.
        """
        # Only a study counts the runs of its methods.
        is_study = any(key.startswith("calls.") for key in self.values.values)
        own = [s for s in sentences if s and (isinstance(s, Decision) or not is_study)]
        papers = [s for s in sentences if s and s not in own]
        lines, cautions = self._verdict()
        is_report = bool(os.environ.get(REPORT_VARIABLE))
        # Where the case asks for no verdict, a page gives only the answer to its own question.
        lines = own if own and self.case.target is None and not is_report else lines + own
        listed = [*lines, *(f"**Caution:** {text}" for text in cautions)]
        verdict = [listed] if is_report else [lines, folded(cautions)]
        # Only this process may know the case's kind, so it tells the report of the case.
        case = self.case
        about = case.title, case.particulars, case.example, case.settings.seed, self._files
        metadata: dict[str, object] = {ROLE: "answer"} | (
            {ABOUT: about, LEFT_OUT: self._left_out} if is_report else {}
        )
        if self._opens_with_paper:
            answer = _answer(PAPERS_METHOD, papers, ENGINES_METHOD, *verdict)
        else:
            answer = _answer(*verdict, *[PAPERS_METHOD, papers] * bool(papers))
        publish_display_data(answer, metadata=metadata)
        if self._answer is not None and not self._opens_with_paper:
            pointer = "**Read its cautions** in the conclusion." * bool(cautions)
            short = _answer([*lines, pointer], *[PAPERS_METHOD, papers[:1]] * bool(papers))
            self._answer.update(short, raw=True, metadata={ROLE: "summary"})
        if results := os.environ.get(RESULTS_VARIABLE):
            self.write(Path(results) / self.folder.resolve().name)

    def _verdict(self) -> tuple[list[str], list[str]]:
        """Record the engine's verdict, and return its lines and its cautions."""
        lines, cautions = verdict_lines(self.case, self.assessment), list[str]()
        if self.assessment:
            self.record_verdict(self.assessment)
            shown = set(map(ON_READING.format, self._warned))
            for text in self.assessment.cautions:
                if text.startswith(NO_VERDICT) and lines[0].startswith(f"**{NO_VERDICT}.**"):
                    lines[0] = lines[0].replace(f"{NO_VERDICT}.", literal(text), 1)
                elif text not in shown:
                    cautions.append(in_words(self.case, text))
            if self.assessment.engine and BUILT_IN in self._left_out:
                lines[0:1] = OWN_MODEL, f"With the case file's model: {lines[0].replace('**', '')}"
        return lines, cautions


def _answer(*parts: Sequence[str]) -> dict[str, str]:
    texts = (part if isinstance(part, str) else bullets(part) for part in parts)
    return {"text/markdown": "\n\n".join(filter(None, texts))}
