"""`reassess run`: execute a fork, and write its results."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from reassess.book import fork
from reassess.book.execute import execute
from reassess.book.layout import REPORT_VARIABLE, RESULTS_VARIABLE
from reassess.book.notebook_report import report_html
from reassess.cases.reader import load_case
from reassess.errors import InputError, UnknownKindError
from reassess.report.assessment import write_report as write_report
from reassess.report.folder import REPORT_FILE, new_results
from reassess.report.page import checksums


def run_case(folder: Path, parameters: Mapping[str, object] | None = None) -> Path:
    """Write the results of the case in `folder`, and return the path of its report."""
    folder = folder.parent if folder.is_file() else folder
    notebook = _chapter(path := folder / fork.CHAPTER_FILE)
    own = checksums({path: "executed"} if path.exists() else {})
    with new_results(folder) as results:
        fresh = results.fresh
        environment = {RESULTS_VARIABLE: str(fresh.parent), REPORT_VARIABLE: "1"}
        executed = execute(notebook, folder.resolve().name, folder, environment, parameters)
        if (written := next(fresh.parent.glob("*"), None)) is None:
            raise InputError(f"{folder / fork.CHAPTER_FILE} must end with chapter.conclude(...)")
        written.rename(fresh)  # its chapter may have read a case in another folder
        (fresh / REPORT_FILE).write_text(report_html(executed, own), encoding="utf-8")
    return results.final / REPORT_FILE


def _chapter(path: Path) -> NotebookNode:
    """Return the fork's own notebook or, beside a bare case file, the study's."""
    if not path.exists():
        if not (study := load_case(path.parent).study):
            raise InputError(
                f"{path} is missing, and the book has no chapter for this kind; use assess"
            )
        return fork.forked_chapter(study)
    with suppress(UnknownKindError):  # the notebook may define it
        load_case(path.parent)  # to fail before a kernel starts
    try:
        notebook: NotebookNode = nbformat.read(path, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError):
        raise InputError(f"{path} is not a notebook; delete it to use the study's own") from None
    if notebook.metadata.get("reassess", {}).get("format", fork.FORMAT) != fork.FORMAT:
        raise InputError(f"{path} is not in format {fork.FORMAT}; upgrade reassess")
    return notebook
