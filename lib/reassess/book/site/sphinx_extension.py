"""Fits `jupyter-book build` to this book: what is stale, the pages' order, and their labels."""

import hashlib
import os
import sys
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from jupyter_client.manager import KernelManager
from sphinx.application import Sphinx

from reassess.book.execute import kernel_options
from reassess.book.layout import PACKAGE, RESULTS_VARIABLE
from reassess.book.markup import plain
from reassess.book.site.build import RESULTS_FOLDER

STUDY_PAGES = "chapters/studies/"
GATHERING_PAGES = [f"chapters/{name}" for name in ("index", "comparison", "scoreboard", "errata")]
#: What a folded cell holds, by what its tag hides.
FOLDS = {"input": "the code", "output": "the table", "all": "the solution"}


def setup(app: Sphinx) -> dict[str, bool]:
    """Connect the extension."""
    # Sphinx reads, and so executes, every page again when this value changes.
    app.add_config_value("reassess_fingerprint", fingerprint(Path(app.srcdir)), "env")
    os.environ[RESULTS_VARIABLE] = str(Path(app.doctreedir).parent / RESULTS_FOLDER)
    for name, value in kernel_options().items():  # myst-nb passes no options to its kernels
        getattr(KernelManager, name).default_value = value
    app.connect("env-before-read-docs", _studies_first)
    app.connect("source-read", _announce)
    app.connect("doctree-read", _name_folds)
    app.connect("doctree-resolved", _describe_figures)
    app.connect("html-page-context", _drop_thebe)
    app.connect("html-page-context", _offer_notebook)
    return {"parallel_read_safe": False}


def fingerprint(root: Path) -> str:
    """A hash of all that a chapter's numbers depend on, beside its own text."""
    digest = hashlib.sha256()
    library = [path for kind in ("py", "pyi", "csv") for path in PACKAGE.rglob(f"*.{kind}")]
    data = [
        path for path in (root / "data").rglob("*.*") if path.is_file() and path.suffix != ".pyc"
    ]
    for path in sorted(library + data):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()


def _studies_first(app: Sphinx, env: object, pages: list[str]) -> None:
    """Execute the studies before the pages that gather their results."""
    if any(page.startswith(STUDY_PAGES) for page in pages):
        pages += [page for page in GATHERING_PAGES if page not in pages]
    pages.sort(key=lambda page: (not page.startswith(STUDY_PAGES), page))


def _announce(app: Sphinx, page: str, source: list[str]) -> None:
    if "{code-cell}" in source[0]:
        print(f"executing {page}", file=sys.stderr, flush=True)


def _drop_thebe(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document
) -> None:
    """Jupyter Book adds a script for live code twice, which is an error in the browser."""
    scripts = context["script_files"]
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename}{s.attributes}".lower()]


def _offer_notebook(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document
) -> None:
    """The theme offers a page as a notebook only beside a button for some outside service."""
    if "kernelspec" in app.env.metadata.get(page, {}):
        context["ipynb_source"] = name = f"{page}.ipynb"
        notebook = nbformat.read(Path(app.outdir).parent / "jupyter_execute" / name, as_version=4)
        notebook.metadata = {key: notebook.metadata[key] for key in ("kernelspec", "language_info")}
        download = Path(app.outdir) / "_sources" / name
        download.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook, download)


def _name_folds(app: Sphinx, doctree: nodes.document) -> None:
    for cell in doctree.findall(nodes.container):
        if held := FOLDS.get(cell.get("hide_mode")):
            cell["prompt_show"], cell["prompt_hide"] = f"Show {held}", f"Hide {held}"


def _describe_figures(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Give each computed figure its caption as alternative text."""
    for image in doctree.findall(nodes.image):
        caption = image.next_node(nodes.paragraph, descend=False, siblings=True)
        if "alt" not in image and caption is not None:
            image["alt"] = plain(caption.astext())
