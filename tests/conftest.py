import os
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from nbval.plugin import IPyNbCell

from problems import wait_until
from reassess.book.layout import ROOT, case_folder
from reassess.book.pages import GATHERING


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """An absent oracle or browser skips a test on a user's machine, and fails it in CI."""
    report = yield
    if report.skipped and os.environ.get("CI") and not hasattr(report, "wasxfail"):
        report.outcome = "failed"
        report.longrepr = f"skipped in CI: {report.longrepr}"
    return report


def pytest_collection_modifyitems(items):
    """Given a built site, nbval compares the outputs of that build, and executes no page again.

    It still executes the pages that gather others' results, since a build gives them its own in
    place of the recorded ones, and the page that needs an outside solver.
    """
    if not (site := os.environ.get("REASSESS_SITE")):
        return
    for item in items:
        if isinstance(item, IPyNbCell) and item.path.stem not in (*GATHERING, "own-solver"):
            built = Path(site) / "_sources" / item.path.relative_to(ROOT)
            item.runtest = partial(compare_with_build, item, built)
            item.parent.setup = item.parent.setup_sanitize_files  # and start no kernel


def compare_with_build(item, built):
    cells = [cell for cell in nbformat.read(built, as_version=4).cells if cell.cell_type == "code"]
    cell = cells[item.cell_num]
    if cell.source != item.cell.source:
        item.raise_cell_error("the built site is stale; build the book again")
    if item.options["check"] and not item.compare_outputs(cell.outputs, item.cell.outputs):
        item.raise_cell_error("Cell outputs differ", "\n".join(item.comparison_traceback))


@pytest.fixture
def command(tmp_path):
    """Runs `reassess` in the test's folder."""

    def run(*arguments):
        return subprocess.run(
            [sys.executable, "-m", "reassess", *map(str, arguments)],
            cwd=tmp_path,
            capture_output=True,
            text=True,
            encoding="utf-8",
            env=os.environ | {"PYTHONUTF8": "1"},
            check=False,
        )

    return run


@pytest.fixture
def edited(tmp_path):
    """Copies a study's case into the test's folder, with each `old` text replaced by its `new`."""

    def edit(study, changes=None):
        folder = shutil.copytree(case_folder(study), tmp_path / study, dirs_exist_ok=True)
        rewrite(folder / "case.yml", changes or {})
        return folder

    return edit


@pytest.fixture(name="rewrite")
def rewrite_fixture():
    return rewrite


def rewrite(path, changes):
    text = path.read_text(encoding="utf-8")
    for old, new in changes.items():
        assert old in text, old
        text = text.replace(old, new, 1)
    path.write_text(text, encoding="utf-8")


@pytest.fixture
def oracle():
    """Imports another program to compare with, or skips."""

    def load(module):
        try:
            return __import__(module, fromlist=["_"])
        except (ImportError, RuntimeError) as error:  # OpenSeesPy raises the second
            pytest.skip(f"{module} is not available: {error}")

    return load


@pytest.fixture
def cluster(oracle, tmp_path):
    oracle("distributed")
    file, dask = tmp_path / "scheduler.json", [sys.executable, "-m", "dask"]
    options = ["--host", "127.0.0.1", "--no-dashboard", "--scheduler-file", str(file)]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": tmp_path}
    scheduler = [*dask, "scheduler", "--port", "0", "--dashboard-address", "127.0.0.1:0", *options]
    worker = [*dask, "worker", "--nthreads", "1", "--no-nanny", *options]
    processes = [subprocess.Popen(command, **quiet) for command in (scheduler, worker, worker)]
    try:
        wait_until(lambda: file.exists() and file.stat().st_size)
        address = pd.read_json(file, typ="series")["address"]
        client = oracle("reassess.runs.workers").client_of(address)
        client.wait_for_workers(2, timeout=120)
        yield address, processes[1]
        client.close()
    finally:
        for process in processes:
            process.kill()
            process.wait()
