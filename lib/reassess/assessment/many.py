"""Many cases in one run: a folder's case, changed by each row of a table."""

import gc
import itertools
import json
import math
import os
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from reassess.assessment.assess import Assessment, assess
from reassess.cases.case import Case
from reassess.cases.reader import case_file
from reassess.cases.rows import Table, case_of, cases_of
from reassess.checks import count
from reassess.errors import ReassessError, ReassessWarning, warn
from reassess.files.changes import Row
from reassess.files.document import read_document
from reassess.files.encoding import checksum
from reassess.runs.compiled import sources_digest
from reassess.runs.threads import cores, one_thread
from reassess.runs.versions import digest
from reassess.runs.workers import current, over_processes
from reassess.structures.kinds import OURS

JOURNAL = "unfinished-rows.jsonl"
TIDY = 5  # rows between two collections of garbage
#: The summary's columns after `name`, each with what a row without a result has there.
COLUMNS: dict[str, float | str] = {
    "verdict": "none", "beta": math.nan, "beta_low": math.nan, "beta_high": math.nan,
    "beta_set_aside": math.nan, "target": math.nan, "code_check": math.nan, "mode": "",
    "allowed_factor": math.nan, "unchecked": "", "problem": "", "cautions": "",
}  # fmt: skip
_one_at_a_time = threading.Lock()  # Python has one record of warnings for all threads
_rows_here = itertools.count(1)


class Job(NamedTuple):
    """A job is a table's `row` with this `number`, for the case file at `path`."""

    number: int
    path: Path
    row: Row
    seed: int | None


class Done(NamedTuple):
    """A finished job has the summary's `cells`, and the checksum of each file that it read."""

    number: int
    cells: dict[str, float | str]
    files: dict[str, str]


def assess_many(
    folder: str | os.PathLike[str],
    table: Table,
    seed: int | None = None,
    *,
    progress: Callable[[int, int], None] | None = None,
) -> pd.DataFrame:
    """Assess the case in a folder once for each row of a table, and return a row for each.

    The table is a file or a DataFrame. It has a column `name`, and one for each key that changes,
    such as `structure.section.height (mm)`. Each row gets the numbers that `assess` would give its
    case, or else its `problem`. A run that was stopped goes on where it was. `progress` is called
    with the number of rows that are done, and of all.
    """
    path, rows = case_file(folder).absolute(), cases_of(folder, table).rows
    seed = None if seed is None else count("seed", seed, least=0)
    jobs = [Job(number, path, row, seed) for number, row in enumerate(rows)]
    library = sources_digest("")
    keys = [digest([library, seed, row.problem, row.changes]) for row in rows]
    saved, tell = _saved(path.parent / JOURNAL), progress or (lambda done, total: None)
    found = {number: saved[key] for number, key in enumerate(keys) if key in saved}
    tell(len(found), len(jobs))
    with _journal(path.parent / JOURNAL) as save:
        for done in _each([job for job in jobs if job.number not in found], path):
            found[done.number] = done.cells
            if not done.cells["problem"]:
                save({"key": keys[done.number], "cells": done.cells, "files": done.files})
            tell(len(found), len(jobs))
    return pd.DataFrame([{"name": row.name} | found[number] for number, row in enumerate(rows)])


def _each(jobs: list[Job], path: Path) -> Iterator[Done]:
    """Yield each job's outcome. Only this process is sure to know a user's own kind or solver."""
    structure = read_document(path).data.get("structure")
    if isinstance(structure, dict) and structure.get("kind") in OURS:
        return over_processes(_assessed, jobs, current().jobs or cores())
    return map(_assessed, jobs)


def _assessed(job: Job) -> Done:
    # Cycles keep the samples of past rows alive, and Python looks for them only rarely.
    if next(_rows_here) % TIDY == 0:
        gc.collect()
    quiet = warnings.catch_warnings(action="ignore", category=ReassessWarning)
    try:
        with _one_at_a_time, quiet, one_thread():
            case = case_of(job.path, job.row)
            files = {str(path): checksum(path) for path in case.files}
            return Done(job.number, COLUMNS | _cells(case, assess(case, job.seed)), files)
    except (ReassessError, OSError) as error:
        problem = str(error).replace(f"{job.path.parent}{os.sep}", "")
    except Exception as error:  # not even a fault of ours may cost the other rows
        problem = f"the assessment broke down with {error!r}"
    return Done(job.number, COLUMNS | {"problem": problem}, {})


def _cells(case: Case, result: Assessment) -> dict[str, float | str]:
    cells: dict[str, float | str] = {"cautions": "\n".join(result.cautions)}
    if not (engine := result.engine):
        return cells | {"problem": result.cautions[0]}
    low, high = engine.whole.estimate().beta_interval
    left_out = [it.name for it in engine.structure.modes() if it.unchecked or it.elsewhere]
    cells |= {
        "verdict": result.verdict,
        "beta": result.beta,
        "beta_low": low,
        "beta_high": high,
        "beta_set_aside": result.set_aside.beta if result.set_aside else math.nan,
        "target": case.target.beta if case.target else math.nan,
        "mode": result.deciding.modes.index[0],
        "allowed_factor": result.allowed_factor,
        "unchecked": ", ".join(left_out),
    }
    if result.code_check is not None:
        cells["code_check"] = float(result.code_check["utilisation"].max())
    return cells


def _saved(journal: Path) -> dict[str, dict[str, float | str]]:
    """Return the rows of a stopped run by their keys, but none whose files have changed."""
    found, now = {}, dict[str, str]()
    for line in journal.read_bytes().splitlines() if journal.is_file() else ():
        # The last line may be cut short.
        with suppress(ValueError, LookupError, TypeError, OSError):
            saved = json.loads(line)
            now |= {name: checksum(Path(name)) for name in saved["files"] if name not in now}
            if saved["files"].items() <= now.items():
                found[saved["key"]] = saved["cells"]
    return found


@contextmanager
def _journal(path: Path) -> Iterator[Callable[[dict[str, Any]], object]]:
    """Yield a function that saves a row. The file is deleted once all rows are done."""
    try:
        file = path.open("a", encoding="utf-8", buffering=1)
    except OSError as error:
        warn(f"cannot write {path} ({error.strerror}), so a stopped run would start anew")
        yield lambda row: None
        return
    with file:
        yield lambda row: file.write(f"\n{json.dumps(row)}")
    path.unlink(missing_ok=True)
