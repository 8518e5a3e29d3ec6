"""A case's `results` folder, which is replaced only when all has gone well."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

RESULTS, REPORT_FILE = "results", "report.html"


@contextmanager
def new_results(folder: Path) -> Iterator[Path]:
    """A place for a folder of results. The old ones then move to `results.previous`, whole."""
    results = folder / RESULTS
    with tempfile.TemporaryDirectory(prefix=".running-", dir=folder) as scratch:
        fresh = Path(scratch).resolve() / "written" / folder.resolve().name
        yield fresh
        if results.exists():
            previous = results.with_name("results.previous")
            if previous.exists():
                previous.rename(Path(scratch) / "discarded")
            results.rename(previous)
        fresh.rename(results)
