"""A running chapter: its case, and what it shows and records."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import DisplayHandle, display, publish_display_data

from reassess.book import scoreboard
from reassess.book.display import say, show_figure, show_table
from reassess.book.layout import RECORD_VARIABLE, RESULTS_VARIABLE
from reassess.book.markup import Formats, Markup, literal, plain
from reassess.book.parameters import require_known_parameters
from reassess.book.tables.inputs import inputs_by_source
from reassess.book.values import RECORDED_FILE, VALUES_FILE, Values
from reassess.cases.reader import load_case
from reassess.checks import finite
from reassess.errors import ReassessWarning

#: The key in an output's metadata that tells the report what the output is.
ROLE = "reassess_role"


class Chapter:
    """Loads a case, and gathers the values and tables that its chapter computes.

    `settings` override those of the case file, unless they are None.
    """

    figure = staticmethod(show_figure)

    def __init__(self, folder: str | os.PathLike[str], **settings: object) -> None:
        _show_warnings_as_text()
        require_known_parameters(settings)
        self.folder = Path(folder)
        self.case = load_case(folder, {k: v for k, v in settings.items() if v is not None})
        self.values = Values()
        self._tables: dict[str, pd.DataFrame] = {}
        self._answer: DisplayHandle | None = None

    def reserve_answer(self) -> None:
        """Keep this place for the answer, which `conclude` fills in."""
        waiting = {"text/markdown": "*The answer appears here once every cell has run.*"}
        self._answer = display(waiting, raw=True, display_id=True)

    def show_inputs(self) -> None:
        """List every input as the case file gives it, with its source."""
        self._tables["inputs"] = rows = inputs_by_source(self.case)
        once = rows["source"].mask(rows["source"].duplicated(), "")
        show_table(rows.assign(source=once), "The inputs, by where they come from.")

    def table(
        self,
        name: str,
        frame: pd.DataFrame,
        caption: str,
        formats: Formats = None,
    ) -> None:
        """Show a table, and keep it to be written as `name`.csv. An empty one is skipped."""
        if not frame.empty:
            self._tables[name] = frame
            show_table(frame, caption, formats)

    def record(self, key: str, value: float, unit: str = "", *, tolerance: float = 0.0) -> None:
        """Record a value. `tolerance` is how far it may differ between processors."""
        self.values.values[key], self.values.units[key] = finite(key, value), unit
        if tolerance:
            self.values.tolerances[key] = tolerance

    def record_all(
        self, pattern: str, values: Mapping[Any, float], unit: str = "", *, tolerance: float = 0.0
    ) -> None:
        """Record a dict or a Series, each value under `pattern` filled in with its key."""
        for key, value in values.items():
            self.record(pattern.format(key), value, unit, tolerance=tolerance)

    def record_calls(self, method: str, calls: int) -> None:
        """Record a method's model runs. A search may need twice as many on another processor."""
        self.record(f"calls.{method}", calls, tolerance=2 * calls)

    def set_aside(self, *prefixes: str) -> None:
        """Put `default.` before some ids, to free them for values by the paper's own method."""
        for key in [key for key in self.values.values if key.startswith(prefixes)]:
            for store in (self.values.values, self.values.units, self.values.tolerances):
                if key in store:
                    store[f"default.{key}"] = store.pop(key)  # type: ignore[assignment]

    def compare_with_paper(self) -> None:
        """Show the study's part of the scoreboard."""
        scoreboard.show_rows(scoreboard.compare(self.case.study, self.values))

    def report_drift(self) -> None:
        """Say which values are not as the project recorded them."""
        recorded = self.folder / RECORDED_FILE
        if os.environ.get(RECORD_VARIABLE):
            self.values.write(recorded, with_tolerances=True)
        if drifted := self.values.drift_from(Values.read(recorded)):
            say(f"**Not as the project recorded them:** {literal('; '.join(drifted))}.")

    def conclude(self, *sentences: str) -> None:
        """State the answer, here and at the top, and write the results if they are asked for."""
        answer = {"text/markdown": "\n".join(f"- {sentence}" for sentence in sentences if sentence)}
        publish_display_data(answer, metadata={ROLE: "answer"})
        if self._answer is not None:
            self._answer.update(answer, raw=True, metadata={ROLE: "summary"})
        if results := os.environ.get(RESULTS_VARIABLE):
            self._write(Path(results) / self.folder.resolve().name)

    def _write(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.values.write(folder / VALUES_FILE)
        for name, frame in self._tables.items():
            rows = frame.reset_index() if frame.index.name else frame
            rows = rows.map(_inert).rename(columns=lambda column: _inert(Markup(column)))
            rows.to_csv(folder / f"{name}.csv", index=False)


def _inert(cell: object) -> object:
    """Text that a spreadsheet will not take for a formula."""
    cell = plain(cell) if isinstance(cell, Markup) else cell
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@")) else cell


def _show_warnings_as_text() -> None:
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *rest: Any, **more: Any) -> None:
        if issubclass(category, ReassessWarning):
            text = {"text/markdown": f"**Caution:** {literal(message)}."}
            publish_display_data(text, metadata={ROLE: "warning"})
        else:
            usual(message, category, *rest, **more)

    warnings.showwarning = show
