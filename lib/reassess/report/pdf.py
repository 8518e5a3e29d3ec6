"""Printing a page through Chromium."""

import os
import shutil
import subprocess
import tempfile
from contextlib import suppress
from itertools import product
from pathlib import Path

from reassess.errors import InputError, ReassessError

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge", "microsoft-edge")
ON_WINDOWS = ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")  # variables that name folders
WINDOWS_PROGRAMS = (
    "Google/Chrome/Application/chrome.exe",
    "Microsoft/Edge/Application/msedge.exe",
    "Chromium/Application/chrome.exe",
)
ON_MACOS = ("/Applications", "~/Applications")
MACOS_PROGRAMS = ("Google Chrome", "Microsoft Edge", "Chromium")
FLAGS = (
    "--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--no-pdf-header-footer",
    "--generate-pdf-document-outline", "--virtual-time-budget=600000",  # waits for the formulas
)  # fmt: skip
SECONDS = 600


def find_browser() -> str:
    """Return the path of Chromium, Chrome or Edge, or raise an `InputError`.

    The PATH comes first, and then the folders in which Windows and macOS install them.
    """
    folders = [Path(it) for name in ON_WINDOWS if (it := os.environ.get(name))]
    installed = [folder / program for folder in folders for program in WINDOWS_PROGRAMS]
    with suppress(RuntimeError):  # there may be no home folder
        for folder, name in product(ON_MACOS, MACOS_PROGRAMS):
            installed.append(Path(folder, f"{name}.app/Contents/MacOS/{name}").expanduser())
    found = [*map(shutil.which, BROWSERS), *filter(Path.is_file, installed)]
    if (program := next(filter(None, found), None)) is None:
        raise InputError(
            "--pdf needs Chromium, Chrome or Edge, and finds none; install one or put it on the "
            "PATH, or leave --pdf out and print the pages from your browser"
        )
    return str(program)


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
