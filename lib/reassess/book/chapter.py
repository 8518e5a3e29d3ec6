"""A running chapter: its case, and what it shows and records."""

import os
import warnings
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from statistics import fmean
from typing import Any

import pandas as pd
from IPython.display import DisplayHandle, display, publish_display_data
from matplotlib.figure import Figure

from reassess.assessment.assess import Assessment, assess
from reassess.assessment.engine import posterior_of
from reassess.assessment.population import Population
from reassess.book import scoreboard
from reassess.book.display import CAPTIONS, say, show_figure, show_table
from reassess.book.input_table import inputs_by_source
from reassess.book.layout import RECORD_VARIABLE, REPORT_VARIABLE, RESULTS_VARIABLE
from reassess.book.parameters import injected_changes, require_known_parameters
from reassess.book.scoreboard.layouts import as_printed, in_numbers
from reassess.book.scoreboard.rows import PUBLISHED_FILE
from reassess.book.scoreboard.summary import CONCLUSION_IDS, CONCLUSION_STATUSES, claims, graded
from reassess.cases.reader import load_changed
from reassess.errors import ReassessWarning, attempt
from reassess.markup import Formats, bullets, literal
from reassess.report.decisions import all_decisions as all_decisions
from reassess.report.page import checksums
from reassess.report.record import Recorder
from reassess.report.values import RECORDED_FILE, Values
from reassess.report.verdict import Decision, verdict_lines
from reassess.studies.beams.framework import FrameworkView as FrameworkView

#: The keys in an output's metadata that tell the report what the output is, and of which case.
ROLE, ABOUT = "reassess_role", "reassess_case"
NO_VERDICT = "There is no verdict"
PAPERS_METHOD = (
    "**By the method of this chapter,** which is there to be studied and decides nothing:"
)


class Chapter(Recorder):
    """A chapter loads a case, and gathers the values and tables that its notebook computes.

    `settings` override those of the case file, unless they are None. papermill's parameter
    `changes` overrides any of its keys.
    """

    def __init__(self, folder: str | os.PathLike[str], **settings: object) -> None:
        _show_warnings_as_text()
        require_known_parameters(settings)
        self.folder = Path(folder)
        given = {key: it for key, it in settings.items() if it is not None}
        super().__init__(load_changed(folder, injected_changes(), given))
        self._files = checksums(self.case.files)  # now, since a file may be edited while it runs
        self._answer: DisplayHandle | None = None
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

    def show_inputs(self) -> None:
        """List every input as the case file gives it, with its source."""
        self._tables["inputs"] = rows = inputs_by_source(self.case)
        once = rows["source"].mask(rows["source"].duplicated(), "")
        show_table(
            rows.assign(source=once),
            "The inputs under their keys in the case file. The source marks any that is assumed, "
            "fitted or synthetic.",
        )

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
        scoreboard.show_rows(rows, "The paper's numbers outside its tables.")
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

    def judge(self, key: str, checks: Iterable[bool], evidence: str) -> None:
        """Say whether a conclusion of the paper passes all its `checks`, some or none."""
        share = fmean(map(bool, checks))
        self.record(CONCLUSION_IDS + key, share)
        source, claim = claims().set_index(["study", "id"]).loc[self.case.study, key]
        status = graded(share, CONCLUSION_STATUSES).capitalize()
        say(f"*{claim}* (section {source}) **{status}.** {evidence}")

    def report_drift(self) -> None:
        """Say which values are not as the project recorded them."""
        recorded = self.folder / RECORDED_FILE
        if os.environ.get(RECORD_VARIABLE):
            self.values.write(recorded, with_tolerances=True)
        if drifted := self.values.drift_from(Values.read(recorded)):
            say(f"**Not as the project recorded them:** {literal('; '.join(drifted))}.")

    def conclude(self, *sentences: str) -> None:
        """State the answer, here and in short at the top, and write the results if asked to.

        The engine's verdict comes first. What a paper's method concludes follows, labelled so.
        """
        # Only a study counts the runs of its methods.
        is_study = any(key.startswith("calls.") for key in self.values.values)
        own = [s for s in sentences if s and (isinstance(s, Decision) or not is_study)]
        papers = [s for s in sentences if s and s not in own]
        lines = [*verdict_lines(self.case, self.assessment), *own]
        cautions = []
        if self.assessment:
            self.record_verdict(self.assessment)
            for text in self.assessment.cautions:
                if text.startswith(NO_VERDICT) and lines[0].startswith(f"**{NO_VERDICT}.**"):
                    lines[0] = lines[0].replace(f"{NO_VERDICT}.", literal(text), 1)
                else:
                    cautions.append(f"**Caution:** {literal(text)}")
        # Only this process may know the case's kind, so it tells the report of the case.
        case = self.case
        about = case.title, case.particulars, case.example, case.settings.seed, self._files
        metadata: dict[str, object] = {ROLE: "answer"} | (
            {ABOUT: about} if os.environ.get(REPORT_VARIABLE) else {}
        )
        publish_display_data(_answer([*lines, *cautions], papers), metadata=metadata)
        if self._answer is not None:
            pointer = "**Read its cautions** in the conclusion." * bool(cautions)
            short = _answer([*lines, pointer], papers[:1])
            self._answer.update(short, raw=True, metadata={ROLE: "summary"})
        if results := os.environ.get(RESULTS_VARIABLE):
            self.write(Path(results) / self.folder.resolve().name)


def _answer(lines: list[str], papers: list[str]) -> dict[str, str]:
    parts = [bullets(lines), *([PAPERS_METHOD, bullets(papers)] if papers else [])]
    return {"text/markdown": "\n\n".join(parts)}


def _show_warnings_as_text() -> None:
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *rest: Any, **more: Any) -> None:
        if issubclass(category, ReassessWarning):
            text = {"text/markdown": f"**Caution:** {literal(message)}."}
            publish_display_data(text, metadata={ROLE: "warning"})
        else:
            usual(message, category, *rest, **more)

    warnings.showwarning = show
