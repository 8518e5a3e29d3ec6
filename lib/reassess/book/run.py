"""`reassess run`: execute a fork, and write its results."""

import warnings
from collections.abc import Mapping
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from reassess.book import fork
from reassess.book.execute import execute
from reassess.book.exports import write_files
from reassess.book.layout import REPORT_VARIABLE, RESULTS_VARIABLE
from reassess.book.notebook_report import report_html
from reassess.book.parameters import CHANGES, changes_of, declared_in, value_of
from reassess.cases.reader import load_case, load_changed
from reassess.checks import suggestion
from reassess.errors import InputError, ReassessWarning, UnknownKindError
from reassess.report.assessment import write_report as write_report
from reassess.report.folder import REPORT_FILE, new_results
from reassess.report.page import checksums


def run_case(folder: Path, parameters: Mapping[str, object] | None = None) -> Path:
    """Write the results of the case in `folder`, and return the path of its report.

    Each of the `parameters` is a name in the notebook's parameters cell, or a key of the case.
    """
    folder = folder.parent if folder.is_file() else folder
    notebook = _chapter(path := folder / fork.CHAPTER_FILE)
    injected = _injected(folder, declared_in(notebook), parameters or {})
    own = checksums({path: "executed"} if path.exists() else {})
    with new_results(folder) as results:
        fresh = results.fresh
        environment = {RESULTS_VARIABLE: str(fresh.parent), REPORT_VARIABLE: "1"}
        executed = execute(notebook, folder.resolve().name, folder, environment, injected)
        if (written := next(fresh.parent.glob("*"), None)) is None:
            raise InputError(f"{folder / fork.CHAPTER_FILE} must end with chapter.conclude(...)")
        written.rename(fresh)  # its chapter may have read a case in another folder
        (fresh / REPORT_FILE).write_text(report_html(executed, own, parameters), encoding="utf-8")
        write_files(executed, fresh)
    return results.final / REPORT_FILE


def _injected(folder: Path, declared: list[str], given: Mapping[str, object]) -> dict[str, object]:
    """Return the parameters as papermill takes them. A bad one fails before a kernel starts."""
    own = {name: value_of(it) for name, it in given.items() if name in declared}
    keys = {name: it for name, it in given.items() if name not in declared}
    injected = own | ({CHANGES: keys} if keys else {})
    try:
        with warnings.catch_warnings(action="ignore", category=ReassessWarning):
            case = load_case(folder)
    except UnknownKindError:  # the notebook may define it, and then checks them itself
        return injected
    for name in keys:
        if name.isidentifier() and name not in (blocks := type(case).model_fields):
            hint = suggestion(name, [*declared, *blocks])
            raise InputError(f"there is no parameter '{name}'; {hint}")
    settings = {
        f"settings.{name}": given[name]
        for name, it in own.items()
        if it is not None and name in type(case.settings).model_fields
    }
    load_changed(folder, changes_of(keys | settings))
    return injected


def _chapter(path: Path) -> NotebookNode:
    """Return the fork's own notebook or, beside a bare case file, the study's."""
    if not path.exists():
        if not (study := load_case(path.parent).study):
            raise InputError(
                f"{path} is missing, and the book has no chapter for this kind; use assess"
            )
        return fork.forked_chapter(study)
    try:
        notebook: NotebookNode = nbformat.read(path, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError):
        raise InputError(f"{path} is not a notebook; delete it to use the study's own") from None
    if notebook.metadata.get("reassess", {}).get("format", fork.FORMAT) != fork.FORMAT:
        raise InputError(f"{path} is not in format {fork.FORMAT}; upgrade reassess")
    return notebook
