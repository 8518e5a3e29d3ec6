"""Many small searches in step, so that a fast model's time is not spent on calling it."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from reassess.errors import ModelError
from reassess.reliability.search.descent import FARTHEST
from reassess.reliability.search.probes import rings
from reassess.types import Array

#: The margins at points in columns, each for the problem of that number.
LimitStates: TypeAlias = Callable[[Array, NDArray[np.int64]], Array]
STEP, ITERATIONS, AT_ONCE = 1e-6, 60, 500


def indices_together(limit_states: LimitStates, size: int, problems: int) -> Array:
    """Return each problem's reliability index by Hasofer and Lind's steps.

    It is NaN where the problem needs a search of its own.
    """
    betas = np.full(problems, np.nan)
    for own in np.array_split(np.arange(problems), -(-problems // AT_ONCE)):
        try:
            with np.errstate(all="ignore"):
                betas[own] = _block(limit_states, size, own)
        except ModelError:
            continue
    return betas


def _block(limit_states: LimitStates, size: int, own: NDArray[np.int64]) -> Array:
    def margins_at(points: Array, rows: NDArray[np.int64]) -> Array:
        """Return the margins at `points`, which are by variable, problem and trial."""
        found = limit_states(points.reshape(size, -1), np.repeat(own[rows], points.shape[2]))
        return found.reshape(points.shape[1:])

    u, betas, live = np.zeros((size, own.size)), np.full(own.size, np.nan), np.arange(own.size)
    steps = STEP * np.eye(size, size + 1, 1)[:, None]
    signs = np.sign(margins_at(u[..., None], live))
    for _ in range(ITERATIONS):
        margins = margins_at(u[:, live, None] + steps, live).T
        falls = (margins[0] - margins[1:]) / STEP
        slopes = np.linalg.norm(falls, axis=0)
        distances = ((falls * u[:, live]).sum(axis=0) + margins[0]) / slopes
        aims = falls / slopes * distances
        moves = np.linalg.norm(aims - u[:, live], axis=0)
        u[:, live], betas[live[moves < 1e-4]] = aims, distances[moves < 1e-4]
        if not (live := live[(moves >= 1e-4) & (np.abs(distances) < FARTHEST)]).size:
            break
    if (settled := np.flatnonzero(np.abs(betas) > 0)).size:
        probes = [rings(point) for point in u.T[settled]]
        rows = np.repeat(settled, [ring.shape[1] for ring in probes])
        beyond = signs[rows] * margins_at(np.hstack(probes)[..., None], rows) < 0
        betas[rows[beyond[:, 0]]] = np.nan
    return np.where(betas * signs[:, 0] >= 0, betas, np.nan)
