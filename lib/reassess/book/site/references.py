"""Refresh the executed notebooks that nbval compares with, and the studies' recorded results.

Run as `python -m reassess.book.site.references [PAGE ...]`, with names such as `corroding-slab`.
"""

import sys
from base64 import b64decode
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from reassess.book.layout import RECORD_VARIABLE, ROOT
from reassess.book.pages import executable_pages, execute_pages

README_FIGURE = ROOT / "chapters" / "summaries" / "front.png"


def store(page: Path, notebook: NotebookNode) -> None:
    """Write an executed page beside its source, without its figures."""
    del notebook.metadata["language_info"]
    shown = [out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", [])]
    for data in (data for data in shown if "image/png" in data):
        if page.stem == "index":
            README_FIGURE.write_bytes(b64decode(data["image/png"]))
        data.clear()
    nbformat.write(notebook, page.with_suffix(".ipynb"))


if __name__ == "__main__":
    chosen = [page for page in executable_pages() if page.stem in sys.argv[1:] or not sys.argv[1:]]
    if not chosen:
        sys.exit(f"no page is called {' or '.join(sys.argv[1:])}")
    for executed in execute_pages(chosen, {RECORD_VARIABLE: "1"}):
        store(*executed)
