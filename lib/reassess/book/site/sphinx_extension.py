"""Fits `jupyter-book build` to this book: it executes what is stale, and labels what is shown."""

import hashlib
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn, JupyterCacheAbstract
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment

from reassess.book.layout import PACKAGE, STUDIES
from reassess.book.pages import GATHERING, execute_pages, has_code
from reassess.book.site import downloads, glossary
from reassess.book.site.build import RESULTS_FOLDER
from reassess.errors import ReassessError
from reassess.markup import plain

#: What a folded cell holds, by what its tag hides.
FOLDS = {"input": "the code", "output": "the table", "all": "the solution"}


def setup(app: Sphinx) -> dict[str, bool]:
    """Connect the extension."""
    # Sphinx reads, and so executes, every page again when this value changes.
    app.add_config_value("reassess_fingerprint", fingerprint(Path(app.srcdir)), "env")
    app.add_config_value("reassess_repository", downloads.repository(), "env")
    app.connect("config-inited", _link_repository)
    app.connect("source-read", _say_where_the_code_is)
    app.connect("build-finished", _write_downloads)
    app.connect("env-before-read-docs", _execute)
    app.connect("doctree-read", _name_folds)
    app.connect("env-updated", glossary.pages_to_link_again)
    app.connect("doctree-resolved", _describe_figures)
    app.connect("doctree-resolved", glossary.link_first_uses)
    app.connect("html-page-context", _drop_thebe)
    app.connect("html-page-context", _offer_notebook)
    return {"parallel_read_safe": False}


def fingerprint(root: Path) -> str:
    """Return a hash of all that a chapter's numbers depend on, beside its own text."""
    digest = hashlib.sha256()
    library = [path for kind in ("py", "pyi", "csv") for path in PACKAGE.rglob(f"*.{kind}")]
    data = [
        path for path in (root / "data").rglob("*.*") if path.is_file() and path.suffix != ".pyc"
    ]
    for path in sorted(library + data):
        digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()


def _execute(app: Sphinx, env: BuildEnvironment, stale: list[str]) -> None:
    """Run the stale pages on all cores, into the cache from which MyST-NB takes their outputs."""
    if any(Path(name).name in STUDIES for name in stale):
        stale += sorted({f"chapters/{name}" for name in GATHERING} - set(stale))
    pages = filter(has_code, (Path(env.doc2path(name)) for name in stale))
    try:
        for page, notebook in execute_pages(pages, {}, Path(app.outdir).parent / RESULTS_FOLDER):
            bundle = CacheBundleIn(notebook, str(page))
            _cache(app).cache_notebook_bundle(bundle, check_validity=False, overwrite=True)
    except ReassessError as error:  # Sphinx would bury it in a traceback
        raise SystemExit(f"error: {error}") from None


def _cache(app: Sphinx) -> JupyterCacheAbstract:
    return get_cache(vars(app.env)["mystnb_config"].execution_cache_path)


def _drop_thebe(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document
) -> None:
    """Drop the script for live code. Jupyter Book adds it twice, which is an error in a browser."""
    scripts = context["script_files"]
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename}{s.attributes}".lower()]


def _offer_notebook(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document
) -> None:
    """Offer a page with code for download as a notebook.

    The theme does so only beside a button for some outside service.
    """
    if "kernelspec" in app.env.metadata.get(page, {}):
        context["ipynb_source"] = name = f"{page}.ipynb"
        bare = nbformat.read(Path(app.outdir).parent / "jupyter_execute" / name, as_version=4)
        _, notebook = _cache(app).merge_match_into_notebook(bare)
        notebook.metadata = {key: notebook.metadata[key] for key in ("kernelspec", "language_info")}
        downloads.in_plain_markdown(notebook, Path(app.env.doc2path(page)))
        download = Path(app.outdir) / "_sources" / name
        download.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook, download)


def _link_repository(app: Sphinx, config: Config) -> None:
    address = downloads.repository()
    if any(host in address for host in ("github", "gitlab", "bitbucket")):  # the theme knows these
        config.html_theme_options |= {"repository_url": address, "use_repository_button": True}


def _say_where_the_code_is(app: Sphinx, page: str, source: list[str]) -> None:
    if page == "chapters/guide/install":
        source[0] = downloads.with_links(source[0])


def _write_downloads(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        downloads.write_scripts(Path(app.outdir) / "_sources")
        downloads.build_package(Path(app.outdir))


def _name_folds(app: Sphinx, doctree: nodes.document) -> None:
    for cell in doctree.findall(nodes.container):
        if held := FOLDS.get(cell.get("hide_mode")):
            if "tag_inputs" in cell["classes"]:
                held = "the inputs, with their sources"
            cell["prompt_show"], cell["prompt_hide"] = f"Show {held}", f"Hide {held}"


def _describe_figures(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Give each computed figure its caption as alternative text."""
    for image in doctree.findall(nodes.image):
        caption = image.next_node(nodes.paragraph, descend=False, siblings=True)
        if "alt" not in image and caption is not None:
            image["alt"] = plain(caption.astext())
