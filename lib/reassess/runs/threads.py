"""Sharing compiled work, which releases the GIL, among the cores."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

from reassess.runs.workers import Item, Outcome, current, parallel

LEAST_SHARE = 24  # fewer samples do not pay for a thread


def cores() -> int:
    """Return the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def on_cores(
    task: Callable[[Item], Outcome], items: Sequence[Item], least: int = 1
) -> list[Outcome]:
    """Return the task's outcome for each item, from a thread for each job or else for each core.

    There are at `least` this many items for each thread, which takes the next as it comes free.
    Any jobs that are left over are shared among the tasks.
    """
    jobs, errors = current().jobs or cores(), np.geterr()
    if (threads := min(jobs, len(items) // least)) <= 1:
        return list(map(task, items))

    def alone(item: Item) -> Outcome:
        with parallel(jobs=jobs // threads), np.errstate(**errors):
            return task(item)

    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(alone, items))


def over_cores(task: Callable[[NDArray[np.int64]], object], rows: NDArray[np.int64]) -> None:
    """Call `task` on shares of the `rows`, with a thread for each job or else for each core."""
    shares = max(min(current().jobs or cores(), len(rows) // LEAST_SHARE), 1)
    on_cores(task, [rows[it::shares].copy() for it in range(shares)])  # neighbours cost alike


def one_thread() -> Any:
    """Return a context that limits linear algebra to one thread.

    Matrices this small are slower on more, and their rounding would depend on the machine.
    """
    return _controller().limit(limits=1)


@cache
def _controller() -> Any:
    import scipy.linalg  # noqa: F401  its own BLAS must be loaded to be found

    return ThreadpoolController()
