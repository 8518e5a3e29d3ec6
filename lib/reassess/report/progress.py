"""How far an assessment has come: a bar on a terminal, and a line for each step in a log."""

import sys
from typing import Self

from rich.console import Console
from rich.progress import (
    BarColumn,
    Progress,
    TaskID,
    TextColumn,
    TimeElapsedColumn,
    TimeRemainingColumn,
)

from reassess.assessment.engine import Step


class Bar:
    """This bar shows the present step within a `with` block, and the time that is left of it."""

    def __init__(self) -> None:
        words = TextColumn("{task.description} {task.fields[count]}", markup=False)
        times = TimeElapsedColumn(), TextColumn("so far, left:"), TimeRemainingColumn()
        self._console = Console(stderr=True)
        self._display = Progress(
            words,
            BarColumn(20),
            *times,
            console=self._console,
            transient=True,
            redirect_stdout=False,
            speed_estimate_period=600,
            disable=not self._console.is_terminal,
        )
        self._step, self._task, self._logged = "", TaskID(-1), set[str]()

    def __enter__(self) -> Self:
        self._display.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._display.stop()

    def show(self, step: str, share: float | None = None, count: str = "") -> None:
        """Show a step, with the share of it that is done if that is known."""
        if step != self._step:
            if self._step:
                self._display.remove_task(self._task)
            total = None if share is None else 1.0
            self._step, self._task = step, self._display.add_task(step, total=total, count=count)
            self._display.reset(self._task, completed=share or 0.0)  # type: ignore[arg-type]
        self._display.update(self._task, completed=min(share or 0.0, 0.99), count=count)
        self._log(step)

    def sampling(self, step: str, calls: int) -> None:
        """Show a step of the engine, with its number of analyses."""
        share = step.share if isinstance(step, Step) else None
        self.show(f"sampling {step}", share, f"({calls} analyses)")

    def rows(self, done: int, total: int) -> None:
        """Show how many of a table's rows are done. A log gets a line for each tenth."""
        if done and not self._step:
            print(f"Going on from {done} rows of a run that was stopped.", file=sys.stderr)
        self.show("assessing the rows", done / total, f"({done} of {total})")
        if tenths := 10 * done // total:
            self._log(f"{10 * tenths}% of the rows are done")

    def say(self, text: str) -> None:
        """Print a result at once, clear of the bar."""
        self._display.stop()
        print(text, flush=True)
        self._display.start()

    def _log(self, line: str) -> None:
        if not self._console.is_terminal and line not in self._logged:
            self._logged.add(line)
            print(line, file=sys.stderr, flush=True)
