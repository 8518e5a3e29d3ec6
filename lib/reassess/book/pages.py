"""The book's pages with code, and executing several of them side by side."""

from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import jupytext
from nbformat import NotebookNode

from reassess.book.execute import execute
from reassess.book.layout import RESULTS_VARIABLE, ROOT, STUDIES
from reassess.runs import workers
from reassess.runs.threads import cores

#: These pages show what the studies have found.
GATHERING = ("index", "comparison", "scoreboard", "errata")
#: These pages start first, so that all cores end at about the same time. Neighbours need different
#: solvers, so that a first build does not compile one twice.
LONGEST_FIRST = (
    "rc-beam", "avellino-frame", "bridge", "composite-beam", "old-beam", "slab-bridge",
    "office-beam", "remaining-life", "own-solver", "corroding-slab",
)  # fmt: skip


def has_code(page: Path) -> bool:
    """Return whether a page has code cells, and so is a notebook."""
    return "\n```{code-cell}" in page.read_text(encoding="utf-8")


def executable_pages() -> list[Path]:
    """Return the path of every page with code."""
    return sorted(filter(has_code, (ROOT / "chapters").rglob("*.md")))


def execute_pages(
    pages: Iterable[Path], environment: Mapping[str, str], results: Path | None = None
) -> Iterator[tuple[Path, NotebookNode]]:
    """Execute some pages, and yield each with its outputs.

    The studies leave their values in `results`, for the other pages.
    """
    rank = {name: place for place, name in enumerate(LONGEST_FIRST)}
    ordered = sorted(pages, key=lambda page: (rank.get(page.stem, len(rank)), page))
    at_once = max(min(len(ordered), workers.current().jobs or cores()), 1)
    if at_once >= cores():  # each core has a page, so threads would only get in each other's way
        environment = {workers.JOBS_VARIABLE: "1", **environment}
    run = partial(_executed, environment=environment, results=results, alone=at_once == 1)
    # Processes, since papermill changes the folder and the environment of its own.
    with ProcessPoolExecutor(at_once, get_context("spawn")) as pool:
        for is_gathering in (False, True):
            turn = [page for page in ordered if (page.stem in GATHERING) == is_gathering]
            yield from zip(turn, pool.map(run, turn), strict=True)


def _executed(
    page: Path, environment: Mapping[str, str], results: Path | None, *, alone: bool
) -> NotebookNode:
    # OpenBLAS's idle threads would spin on the other pages' cores.
    variables = {**environment, "OPENBLAS_NUM_THREADS": "1"}
    if results and page.stem in (*STUDIES, *GATHERING):
        variables[RESULTS_VARIABLE] = str(results.resolve())
    notebook: NotebookNode = jupytext.read(page)
    executed = execute(notebook, page.stem, page.parent, variables, with_bar=alone)
    # Only the outputs carry over, since papermill notes times and paths in the rest.
    notebook.metadata.language_info = executed.metadata.language_info
    for position, (cell, run) in enumerate(zip(notebook.cells, executed.cells, strict=True)):
        cell.id = f"cell-{position}"
        if cell.cell_type == "code":
            cell.execution_count, cell.outputs = run.execution_count, run.outputs
    return notebook
