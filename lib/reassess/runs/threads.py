"""Sharing compiled work, which releases the GIL, among the cores."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

from reassess.runs.workers import current, parallel

LEAST_SHARE = 24  # fewer samples do not pay for a thread


def cores() -> int:
    """Return the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def over_cores(
    task: Callable[[NDArray[np.int64]], object], rows: NDArray[np.int64], least: int = LEAST_SHARE
) -> None:
    """Call `task` on shares of the `rows`, with a thread for each job or else for each core.

    A share has at `least` this many rows, and its task starts no further threads.
    """
    threads, errors = min(current().jobs or cores(), len(rows) // least), np.geterr()
    if threads <= 1:
        task(rows)
        return

    def share(first: int) -> None:
        with parallel(jobs=1), np.errstate(**errors):
            task(rows[first::threads].copy())  # neighbours often cost alike

    with ThreadPoolExecutor(threads - 1) as pool:
        started = pool.map(share, range(1, threads))
        share(0)
        list(started)


def one_thread() -> Any:
    """Return a context that limits linear algebra to one thread.

    Matrices this small are slower on more, and their rounding would depend on the machine.
    """
    return _controller().limit(limits=1)


@cache
def _controller() -> Any:
    import scipy.linalg  # noqa: F401  its own BLAS must be loaded to be found

    return ThreadpoolController()
