"""Samples of a case, analysed a block at a time."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

import numpy as np
import pandas as pd

from reassess.cases.case import Case
from reassess.checks import check_pairing
from reassess.errors import InputError, NoResultWarning, warn
from reassess.mechanics.states import Batch, Limits
from reassess.runs import workers
from reassess.runs.evaluator import IN_A_METHOD
from reassess.structures.state import BLOCK, State
from reassess.types import Array, Samples

Analysed = TypeVar("Analysed", bound=Batch | Limits)


def state_of(case: Case, samples: Samples) -> State:
    """Return the state of some samples, with each variable as a number or a flat array."""
    check_pairing(dict(samples))
    values = case.values_with(dict(samples))
    if not all(map(np.size, values.values())):
        raise InputError("there are no samples to analyse")
    return State({n: np.ravel(x) if np.size(x) > 1 else np.ravel(x)[0] for n, x in values.items()})


def one_sample(case: Case, given: Samples) -> State:
    """Return the state of one sample, with each variable as a finite number."""
    if (state := state_of(case, given)).size != 1:
        raise InputError("analyse takes one value of each variable; analyse_many takes arrays")
    for name in (name for name, value in state.values.items() if not np.isfinite(value).all()):
        raise InputError(f"{name} must be a finite number")
    return state


def in_blocks(analyse: Callable[[State], Analysed], state: State) -> Iterator[Analysed]:
    """Yield what `analyse` makes of each block of samples. A warning counts what has no result."""
    total, problems = state.size, Counter[str]()
    for block, batch in workers.over_blocks(analyse, state.rows, total, BLOCK):
        for name, values in block.values.items():
            if np.any(bad := ~np.isfinite(values)):
                unusable = np.broadcast_to(bad, block.size)
                batch.problems[unusable] = f"not physical: {name} is not a finite number"
                (batch.loads if isinstance(batch, Limits) else batch.states)[unusable] = np.nan
        problems.update(batch.problems[batch.problems != ""])
        yield batch
    if problems and not IN_A_METHOD.get():
        causes = "; ".join(f"{count} {cause}" for cause, count in problems.most_common())
        warn(f"{problems.total()} of {total} samples gave NaN: {causes}", NoResultWarning)


def table_of(batches: Iterable[Batch], samples: Samples) -> pd.DataFrame:
    """Return the blocks' rows at failure, with the samples' index if they have one."""
    table = pd.concat([batch.at_failure() for batch in batches], ignore_index=True)
    return table.set_axis(samples.index) if isinstance(samples, pd.DataFrame) else table


def results_of(samples: Samples, by_block: Iterable[Array]) -> Array:
    """Return one result for each sample, in the samples' shape."""
    results = np.concatenate(list(by_block))
    return results.reshape(np.broadcast_shapes(*map(np.shape, dict(samples).values())))[()]
