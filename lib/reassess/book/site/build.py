"""`reassess book`: build the website, and serve it."""

import shutil
import subprocess
import sys
from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from reassess.book.layout import ROOT
from reassess.errors import ReassessError

RESULTS_FOLDER = "results"


def build_site(out: Path) -> Path:
    """Build the site into `out`, and return the folder of the studies' results.

    The work is kept in `_build` in the current folder, so that a rebuild executes only what
    has changed.
    """
    work = Path("_build").resolve()
    jupyter_book = "from jupyter_book.cli.main import main; main()"
    options = ["--path-output", str(work.parent), "--warningiserror", "--quiet"]
    arguments = ["build", str(ROOT), *options]
    if subprocess.run(
        [sys.executable, "-P", "-c", jupyter_book, *arguments], check=False
    ).returncode:
        raise ReassessError("the book did not build; the cause is printed above")
    if out.resolve() != work / "html":
        shutil.copytree(work / "html", out, dirs_exist_ok=True)
    return work / RESULTS_FOLDER


def serve_site(site: Path) -> None:
    """Serve the site to this computer alone, until it is interrupted."""
    handler = partial(SimpleHTTPRequestHandler, directory=str(site))
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server, suppress(KeyboardInterrupt):
        print(f"Serving at http://127.0.0.1:{server.server_port}/ (Ctrl+C stops it)", flush=True)
        server.serve_forever()
