"""What a chapter and a report share: a case, its assessment, and the values and tables of both."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from reassess.assessment.assess import Assessment
from reassess.book.markup import Formats, Markup, plain
from reassess.book.values import ENGINE_IDS, VALUES_FILE, Values
from reassess.cases.reader import AnyCase
from reassess.checks import finite


class Recorder(ABC):
    """Gathers what is computed for a case, and writes it as `values.json` and CSV files."""

    #: Whether it says what to do about a missed target, even if no block of the case asks.
    advises = False

    def __init__(self, case: AnyCase) -> None:
        self.case, self.values = case, Values()
        self._tables: dict[str, pd.DataFrame] = {}

    @property
    @abstractmethod
    def assessment(self) -> Assessment | None:
        """The engine's result, if it has one."""

    @abstractmethod
    def figure(self, figure: Figure, caption: str) -> None:
        """Show a figure."""

    @abstractmethod
    def show_table(self, frame: pd.DataFrame, caption: str, formats: Formats) -> None:
        """Show a table."""

    def table(self, name: str, frame: pd.DataFrame, caption: str, formats: Formats = None) -> None:
        """Show a table, and keep it to be written as `name`.csv. An empty one is skipped."""
        if not frame.empty:
            self._tables[name] = frame
            self.show_table(frame, caption, formats)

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

    def record_verdict(self, result: Assessment) -> None:
        """Record the engine's numbers, as far as it has them."""
        found = {"beta": result.beta, "pf": result.pf, "allowed_factor": result.allowed_factor}
        self.record_all(ENGINE_IDS + "{}", {key: x for key, x in found.items() if math.isfinite(x)})

    def write(self, folder: Path) -> None:
        """Store the values and the tables."""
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
