"""Printing a page through Chromium."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from reassess.errors import InputError, ReassessError

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
FLAGS = (
    "--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--no-pdf-header-footer",
    "--generate-pdf-document-outline", "--virtual-time-budget=600000",  # waits for the formulas
)  # fmt: skip
SECONDS = 600


def find_browser() -> str:
    """Return the path of the first Chromium or Chrome on the PATH, or raise an `InputError`."""
    if (program := next(filter(None, map(shutil.which, BROWSERS)), None)) is None:
        raise InputError(
            "--pdf needs Chromium or Chrome on the PATH, and there is none; install one, or leave "
            "--pdf out and print the pages from your browser"
        )
    return program


def print_page(browser: str, page: Path) -> Path:
    """Write a PDF beside an HTML file."""
    pdf = page.resolve().with_suffix(".pdf")
    pdf.unlink(missing_ok=True)  # an old one must not pass for this one
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0  # Chromium has no sandbox for root
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [browser, *FLAGS, *["--no-sandbox"] * as_root, f"--user-data-dir={profile}"]
        command += [f"--print-to-pdf={pdf}", page.resolve().as_uri()]
        try:
            done = subprocess.run(command, capture_output=True, timeout=SECONDS, check=False)
            cause = f"it ended with status {done.returncode}"
        except subprocess.TimeoutExpired:
            cause = f"it took more than {SECONDS} s"
    if not pdf.exists():
        raise ReassessError(f"{page} is written, but {browser} printed no PDF: {cause}")
    return pdf
