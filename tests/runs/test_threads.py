"""Work that is shared among threads."""

import threading

import numpy as np
import pytest

import reassess as ra
from reassess.runs.threads import on_cores, over_cores
from reassess.runs.workers import current


def test_a_thread_that_comes_free_takes_the_next_item():
    last_is_done = threading.Event()

    def task(item):
        if item == 5:
            last_is_done.set()
        return item, item > 0 or last_is_done.wait(30)

    with ra.parallel(jobs=2):
        assert on_cores(task, range(6)) == [(item, True) for item in range(6)]


@pytest.mark.parametrize(("jobs", "items", "each"), [(8, 8, 4), (8, 3, 8), (2, 40, 1), (1, 40, 1)])
def test_jobs_that_are_left_over_go_to_the_tasks(jobs, items, each):
    with ra.parallel(jobs=jobs):
        assert on_cores(lambda _: current().jobs, range(items), least=4) == [each] * items


def test_an_error_in_a_thread_reaches_the_caller():
    with ra.parallel(jobs=2), np.errstate(divide="raise"), pytest.raises(FloatingPointError):
        on_cores(lambda item: np.float64(1) / item, [3, 2, 0, 1])


@pytest.mark.parametrize("size", [0, 1, 50, 1001])
def test_each_row_is_in_one_share(size):
    seen = []
    with ra.parallel(jobs=3):
        over_cores(seen.extend, np.arange(size))
    assert sorted(seen) == list(range(size))
