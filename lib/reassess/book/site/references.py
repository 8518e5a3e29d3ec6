"""Refresh the executed notebooks that nbval compares with, and the studies' recorded results.

Run as `python -m reassess.book.site.references [PAGE ...]`, with names such as `corroding-slab`.
"""

import sys
from base64 import b64decode
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode

from reassess.book.execute import execute
from reassess.book.layout import RECORD_VARIABLE, ROOT

README_FIGURE = ROOT / "chapters" / "summaries" / "front.png"


def executable_pages() -> list[Path]:
    """The pages with code, the studies first since others read their results."""
    pages = (ROOT / "chapters").rglob("*.md")
    with_code = (page for page in pages if "\n```{code-cell}" in page.read_text(encoding="utf-8"))
    return sorted(with_code, key=lambda page: (page.parent.name != "studies", page))


def refresh(page: Path) -> None:
    """Execute a page, and store it as a notebook without its images."""
    notebook = jupytext.read(page)
    executed = execute(notebook, page.stem, page.parent, {RECORD_VARIABLE: "1"})
    if page == ROOT / "chapters" / "index.md":
        outputs = (o.get("data", {}) for cell in executed.cells for o in cell.get("outputs", []))
        image = next(data["image/png"] for data in outputs if "image/png" in data)
        README_FIGURE.write_bytes(b64decode(image))
    for position, (cell, run) in enumerate(zip(notebook.cells, executed.cells, strict=True)):
        cell.id = f"cell-{position}"
        if cell.cell_type == "code":
            cell.execution_count = run.execution_count
            cell.outputs = [_without_images(output) for output in run.outputs]
    nbformat.write(notebook, page.with_suffix(".ipynb"))


def _without_images(output: NotebookNode) -> NotebookNode:
    for mime in [mime for mime in output.get("data", {}) if mime.startswith("image/")]:
        del output.data[mime]
    return output


if __name__ == "__main__":
    chosen = [page for page in executable_pages() if page.stem in sys.argv[1:] or not sys.argv[1:]]
    if not chosen:
        sys.exit(f"no page is called {' or '.join(sys.argv[1:])}")
    for chapter in chosen:
        refresh(chapter)
