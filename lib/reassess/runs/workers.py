"""Where models are evaluated: on this machine's cores, or on a Dask cluster."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from reassess.checks import count
from reassess.errors import InputError
from reassess.runs.processes import stop_all

#: The command line hands its options to a running chapter in these environment variables.
JOBS_VARIABLE, SCHEDULER_VARIABLE = "REASSESS_JOBS", "REASSESS_SCHEDULER"
Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


class Workers(NamedTuple):
    """The workers are a number of `jobs` on this machine, or the cluster of a `scheduler`.

    None leaves the number of jobs to each model, and means no cluster.
    """

    jobs: int | None = None
    scheduler: str | None = None


_chosen: ContextVar[Workers] = ContextVar("workers")


def current() -> Workers:
    """Return the workers of the innermost `parallel`, or else those of the command line."""
    jobs = os.environ.get(JOBS_VARIABLE)
    return _chosen.get(
        Workers(int(jobs) if jobs else None, os.environ.get(SCHEDULER_VARIABLE) or None)
    )


@contextmanager
def parallel(*, jobs: int | None = None, scheduler: str | None = None) -> Iterator[None]:
    """Share each model's samples among `jobs` threads, or a cluster, within a `with` block.

    This holds for every method. The numbers are those of a serial run. A cluster's workers need the
    same packages.
    """
    token = _chosen.set(Workers(None if jobs is None else count("jobs", jobs), scheduler))
    try:
        yield
    finally:
        _chosen.reset(token)


def shares() -> int:
    """Return the number of parts into which a batch of samples is worth splitting."""
    jobs, scheduler = current()
    return max(sum(client_of(scheduler).nthreads().values()), 1) if scheduler else jobs or 1


def over_blocks(
    task: Callable[[Item], Outcome],
    part: Callable[[slice], Item],
    size: int,
    most: int | None = None,
) -> Iterator[tuple[Item, Outcome]]:
    """Yield each block that `part` cuts from `size` samples, with the task's outcome for it.

    There is a block for each worker. `most` is for a task that shares a block among this
    machine's cores itself: its blocks only bound the memory, and are spread only on a cluster.
    """
    spreads = most is None or current().scheduler is not None
    length = min(most or size, -(-size // shares()) if spreads else size)
    blocks = [part(slice(at, min(at + length, size))) for at in range(0, size, length)]

    def quietly(block: Item) -> Outcome:
        with np.errstate(all="ignore"):
            return task(block)

    yield from zip(
        blocks, spread(quietly, blocks) if spreads else map(quietly, blocks), strict=True
    )


def spread(task: Callable[[Item], Outcome], items: Sequence[Item]) -> Iterator[Outcome]:
    """Yield the task's outcome for each item, in their order. Leaving the loop drops the rest."""
    jobs, scheduler = current()
    alone = partial(_on_one_core, task)
    if scheduler:
        client = client_of(scheduler)
        # A lost worker's items go to the others.
        futures = [client.submit(_apply, alone, [item], pure=False) for item in items]
        try:
            yield from (future.result() for future in futures)
        finally:
            client.cancel(futures)
    elif (jobs or 1) > 1 and len(items) > 1:
        with ThreadPoolExecutor(jobs) as pool:
            started = [pool.submit(alone, item) for item in items]
            try:
                yield from (future.result() for future in started)
            except (KeyboardInterrupt, SystemExit):
                busy = [future for future in reversed(started) if not future.cancel()]
                while wait(busy, timeout=0.05).not_done:  # their programs hear no Ctrl-C
                    stop_all()
                raise
            finally:
                pool.shutdown(cancel_futures=True)
    else:
        yield from map(task, items)


def over_processes(
    task: Callable[[Item], Outcome], items: Sequence[Item], jobs: int
) -> Iterator[Outcome]:
    """Yield the task's outcomes as they come, from the cluster or else from `jobs` processes.

    This is for work in Python, which threads cannot share. The task must be importable.
    """
    if current().scheduler:
        return spread(task, items)
    if min(jobs, len(items)) <= 1:
        return map(task, items)
    from joblib import Parallel, delayed

    pool = Parallel(min(jobs, len(items)), "loky", "generator_unordered", batch_size=1)
    outcomes: Iterator[Outcome] = pool(delayed(_on_one_core)(task, item) for item in items)
    return outcomes


def _on_one_core(task: Callable[[Item], Outcome], item: Item) -> Outcome:
    with parallel(jobs=1):
        return task(item)


@cache
def client_of(address: str) -> Any:
    """Return the one connection to the Dask scheduler at an address."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask; install 'reassess[cluster]'") from None
    try:
        return Client(address, timeout=10, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError):
        raise InputError(
            f"no Dask scheduler answers at {address}; start one, or check the address"
        ) from None


def _apply(task: Callable[[Item], Outcome], wrapped: list[Item]) -> Outcome:
    return task(wrapped[0])
