"""A case's `results` folder, which is replaced only when all has gone well."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from reassess.errors import warn

RESULTS, REPORT_FILE = "results", "report.html"


@dataclass
class Results:
    """The results are written to the folder `fresh`, and stand in `final` once that is done."""

    fresh: Path
    final: Path


@contextmanager
def new_results(folder: Path) -> Iterator[Results]:
    """Yield the folders for a case's new results, and put the results in place after the block.

    The old results move to `results.previous`, whole. If they cannot, the new get another name.
    """
    with tempfile.TemporaryDirectory(
        prefix=".running-", dir=folder, ignore_cleanup_errors=True
    ) as scratch:
        fresh = Path(scratch).resolve() / "written" / folder.resolve().name
        results = Results(fresh, folder / RESULTS)
        yield results
        try:
            _make_way(results.final, Path(scratch) / "discarded")
        except OSError:  # Windows moves no folder in which a file is open
            names = (folder / f"{RESULTS}.{number}" for number in count(2))
            results.final = next(name for name in names if not name.exists())
        fresh.rename(results.final)
    if results.final.name != RESULTS:
        warn(f"a program holds the old {RESULTS} open, so the new are in {results.final.name}")


def _make_way(results: Path, discarded: Path) -> None:
    if not results.exists():
        return
    previous = results.with_name(f"{RESULTS}.previous")
    if previous.exists():
        previous.rename(discarded)
    try:
        results.rename(previous)
    except OSError:
        if discarded.exists():
            discarded.rename(previous)
        raise
