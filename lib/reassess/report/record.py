"""What a chapter and a report share: a case, its assessment, and the values and tables of both."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from reassess.assessment.assess import Assessment
from reassess.cases.case import Case
from reassess.checks import finite
from reassess.markup import Formats, Markup, plain
from reassess.report.values import ENGINE_IDS, VALUES_FILE, Values


class Recorder(ABC):
    """A recorder gathers what is computed for a case, and writes `values.json` and CSV files."""

    #: Whether the recorder says what to do about a missed target, even if no block asks.
    advises = False

    def __init__(self, case: Case) -> None:
        self.case, self.values = case, Values()
        self._tables: dict[str, pd.DataFrame] = {}

    @property
    @abstractmethod
    def assessment(self) -> Assessment | None:
        """Return the engine's assessment, or None if there is none."""

    @abstractmethod
    def say(self, *paragraphs: str) -> None:
        """Show Markdown. Pass what a user wrote through `literal` first."""

    @abstractmethod
    def figure(self, figure: Figure, caption: str) -> None:
        """Show a figure."""

    @abstractmethod
    def show_table(self, frame: pd.DataFrame, caption: str, formats: Formats) -> None:
        """Show a table."""

    def table(self, name: str, frame: pd.DataFrame, caption: str, formats: Formats = None) -> None:
        """Show a table, and keep it to be written as `name`.csv. An empty one is skipped."""
        if not frame.empty:
            self.keep(name, frame)
            self.show_table(frame, caption, formats)

    def keep(self, name: str, frame: pd.DataFrame) -> None:
        """Keep a table to be written as `name`.csv, without showing it."""
        self._tables[name] = frame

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

    def record_verdict(self, result: Assessment) -> None:
        """Record the engine's numbers, as far as it has them."""
        found = {"beta": result.beta, "pf": result.pf, "allowed_factor": result.allowed_factor}
        self.record_all(ENGINE_IDS + "{}", {key: x for key, x in found.items() if math.isfinite(x)})

    def write(self, folder: Path) -> None:
        """Store the values and the tables."""
        folder.mkdir(parents=True, exist_ok=True)
        self.values.write(folder / VALUES_FILE)
        for name, frame in self._tables.items():
            write_table(frame, folder / f"{name}.csv")


def write_table(frame: pd.DataFrame, path: Path) -> None:
    """Write a table as a CSV file, with its index as the first column if that has a name."""
    rows = frame.reset_index() if frame.index.name else frame
    rows = rows.map(_inert).rename(columns=lambda column: _inert(Markup(column)))
    rows.to_csv(path, index=False)


def _inert(cell: object) -> object:
    """Return a cell in a form that a spreadsheet will not take for a formula."""
    cell = plain(cell) if isinstance(cell, Markup) else cell
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@")) else cell
