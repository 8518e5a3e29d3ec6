"""Starting other programs so that they can be stopped, with all that they have started."""

import os
import re
import signal
import subprocess
import sys
import threading
import time
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

import psutil

from reassess.errors import InputError

#: Every process below a command inherits this variable, so that even an orphan can be found.
MARK_VARIABLE = "REASSESS_COMMAND"
#: Windows hands a batch file's arguments to its shell, where no quoting makes these safe.
SHELL_SIGNS = re.compile(r'[&|<>^%!"\r\n]')
_running: set["subprocess.Popen[bytes]"] = set()


def run_to_end(command: Sequence[str], folder: Path, log: IO[bytes], timeout: float) -> int | None:
    """Run a command, and return its exit status, or None if it took over `timeout` seconds."""
    require_no_shell(command)
    try:
        process = subprocess.Popen(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"cannot start '{Path(command[0]).name}': {cause}") from None
    # A timer, since waiting with a time limit polls, which is slow for short runs.
    timer, started = threading.Timer(timeout, stop, [process]), time.monotonic()
    try:
        _running.add(process)
        timer.start()
        status = process.wait()
    finally:
        timer.cancel()
        _running.discard(process)
        if process.poll() is None:
            stop(process)
    return None if status and time.monotonic() - started >= timeout else status


def require_no_shell(command: Sequence[str]) -> None:
    """Refuse what would become a command of its own in a batch file's arguments."""
    if command[0].lower().rstrip(". ").endswith((".bat", ".cmd")):
        for found in filter(None, map(SHELL_SIGNS.search, command)):
            raise InputError(
                f"Windows runs a batch file through its shell, which would act on the {found[0]!r} "
                f"in '{found.string}'; rename that, or put it into the batch file"
            )


def stop(process: "subprocess.Popen[bytes]") -> None:
    """Kill a process with its descendants, and with its group where the system has those."""
    family = []
    with suppress(psutil.Error):
        family = psutil.Process(process.pid).children(recursive=True)
    with suppress(OSError):
        if sys.platform != "win32":
            os.killpg(process.pid, signal.SIGKILL)
    with suppress(OSError):
        process.kill()
    for child in family:
        with suppress(psutil.Error):
            child.kill()


def stop_all() -> None:
    """Stop every program that `run_to_end` is waiting for, in any thread."""
    for process in list(_running):
        stop(process)


@contextmanager
def leaving_nothing() -> Iterator[None]:
    """Stop every process started within this block, if an error or a signal ends it early."""
    os.environ[MARK_VARIABLE] = mark = uuid.uuid4().hex
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), lambda number, _: sys.exit(128 + number))
    try:
        yield
    except BaseException as error:
        if not isinstance(error, SystemExit) or error.code:
            _stop_marked(mark)
        raise


def _stop_marked(mark: str) -> None:
    for _ in range(3):  # one may start another meanwhile
        for process in psutil.process_iter():
            with suppress(psutil.Error, OSError):
                if process.pid != os.getpid() and process.environ().get(MARK_VARIABLE) == mark:
                    process.kill()
