"""Executing a chapter with papermill."""

import logging
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import nbformat
import papermill
import zmq
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager, KernelManager
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from traitlets.config import Config

from reassess.errors import ReassessError

FOLDER_VARIABLE = "REASSESS_FOLDER"
#: The kernel starts in an empty folder, and then moves, so that it imports nothing from a case's.
NO_CODE_FROM_FOLDER = (
    "--IPKernelApp.ignore_cwd=True",
    f"--IPKernelApp.exec_lines=__import__('os').chdir(__import__('os').getenv('{FOLDER_VARIABLE}'))",
)
COLLECT_RARELY = (
    "--IPKernelApp.exec_lines="
    "__import__('importlib').import_module('reassess.runs.garbage').collect_rarely()"
)
# Jupyter interrupts a kernel to end it, which a busy one would log as an error.
QUIET = "--IPKernelApp.log_level=CRITICAL"
PATIENCE = 600  # seconds for a kernel to start, or to deliver a cell's output, on a busy machine


class OwnKernel(AsyncKernelManager):
    """This manager starts the Python that runs it, whatever kernels the user has installed."""

    def _kernel_spec_manager_default(self) -> KernelSpecManager:
        return KernelSpecManager(kernel_dirs=[])


def execute(
    notebook: NotebookNode,
    label: str,
    folder: Path,
    environment: Mapping[str, str],
    parameters: Mapping[str, object] | None = None,
    *,
    with_bar: bool = True,
) -> NotebookNode:
    """Run a notebook in `folder`, and return it with its outputs.

    Progress goes to standard error.
    """
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
        _environment({**environment, FOLDER_VARIABLE: str(folder.resolve())}),
        _progress(label, len(notebook.cells), with_bar) as advance,
    ):
        source = Path(scratch) / "chapter.ipynb"
        nbformat.write(notebook, source)
        try:
            executed: NotebookNode = papermill.execute_notebook(
                source,
                None,
                parameters=dict(parameters or {}),
                kernel_name="python3",
                kernel_manager_class=OwnKernel,
                start_timeout=PATIENCE,
                iopub_timeout=PATIENCE,
                language="python",
                cwd=scratch,
                progress_bar=False,
                on_cell_start=advance,
                extra_arguments=[QUIET, COLLECT_RARELY, *NO_CODE_FROM_FOLDER],
                config=Config(KernelManager=_kernel_options()),
            )
        except papermill.PapermillExecutionError as error:
            start = error.source.strip().splitlines()[0]
            if error.ename in ("InputError", "ModelError", "ConvergenceError"):
                raise ReassessError(f"{label}: {error.evalue}") from None
            cause = f"{error.ename}: {error.evalue}"
            raise ReassessError(f"{label} stopped in the cell '{start}'. {cause}") from None
        except DeadKernelError:
            raise ReassessError(f"{label} was stopped, or ran out of memory") from None
        except (RuntimeError, TimeoutError) as error:
            raise ReassessError(f"{label}: Python's kernel did not answer ({error})") from None
    return executed


def _kernel_options() -> dict[str, str]:
    """Return the options that encrypt the traffic with the kernel, where Jupyter can.

    Without them the kernel warns.
    """
    able = hasattr(KernelManager, "transport_encryption") and zmq.has("curve")
    return {"transport_encryption": "auto"} if able else {}


@contextmanager
def _environment(variables: Mapping[str, str]) -> Iterator[None]:
    before = dict(os.environ)
    os.environ.update(variables)
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(before)


@contextmanager
def _progress(
    label: str, cells: int, with_bar: bool
) -> Iterator[Callable[[NotebookNode, int], None]]:
    """Yield a function that shows the progress through a notebook.

    It draws a bar on a terminal, and writes a line for each section in a log.
    """
    console = Console(stderr=True)
    with_bar &= console.is_terminal
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=console, disable=not with_bar) as bar:
        task = bar.add_task(label, total=cells)

        def advance(cell: NotebookNode, cell_index: int) -> None:
            bar.update(task, completed=cell_index + 1)
            if cell.cell_type == "markdown" and (found := re.findall(r"(?m)^## (.+)", cell.source)):
                bar.update(task, description=f"{label}: {found[-1]}")
                if not with_bar:
                    print(f"{label}: {found[-1]}", file=sys.stderr, flush=True)

        yield advance
