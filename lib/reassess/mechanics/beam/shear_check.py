"""Shear along a whole beam, at its control sections."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reassess.mechanics import web
from reassess.mechanics.laws import Records
from reassess.mechanics.roots import Bracket, narrowed, next_trial
from reassess.runs.compiled import compiled, compiled_with_arrays
from reassess.types import Array


class Control(NamedTuple):
    """A control section has a utilisation `usage`, a place, and the effects that it resists.

    `end` is the first end of its element.
    """

    usage: float
    at: float
    end: int
    shear: float
    moment: float


@compiled
def worst_control(ends: Records, moments: Array, shears: Array, webs: Records) -> Control:
    """Return the control section with the largest utilisation in shear.

    Each end is checked at the nearest section that keeps its offset from loads and supports. A
    point load at a distance a of less than 2 d from a support counts with a / 2 d, and half at
    least (Model Code 2010, 7.3.3.1). The struts must carry all of it, at the support itself.
    """
    worst = Control(0.0, 0.0, 0, 0.0, 0.0)
    for end in range(len(ends)):
        given = ends[end]
        own = webs[given.zone, int((moments[end] if moments[end] else moments[end ^ 1]) < 0)]
        offset = min(own.offset, (given.finish - given.start) / 2)
        at, left = min(max(given.at, given.start + offset), given.finish - offset), end - end % 2
        while at > ends[left + 1].at + 1e-6:
            left += 2
        while at < ends[left].at - 1e-6:
            left -= 2
        share = (at - ends[left].at) / ends[left].length
        moment = moments[left] + share * (moments[left + 1] - moments[left])
        shear = abs(shears[left] + share * (shears[left + 1] - shears[left]))
        there = webs[ends[left].zone, int(moment < 0)]
        if given.load:
            arching = 1 - min(max((given.finish - given.start) / (2 * there.arm / 0.9), 0.5), 1)
            shear -= arching * min(abs(shears[given.load] - shears[given.load - 1]), shear)
        usage = shear / web.resistance(there, shear, abs(moment))
        if usage > worst.usage * (1 + 1e-9):
            worst = Control(usage, at, left, shear, moment)
        usage = abs(shears[end]) / own.crushing
        if usage > worst.usage * (1 + 1e-9):
            worst = Control(usage, given.at, end - end % 2, abs(shears[end]), moments[end])
    return worst


class Paths(NamedTuple):
    """The paths hold the rising `loads`, and the `moments` and `shears` at every end.

    They are by sample and state.
    """

    loads: Array
    moments: Array
    shears: Array


@compiled_with_arrays
def shear_limits(
    ends: Records, paths: Paths, webs: Records, found: Array, rows: NDArray[np.int64]
) -> None:
    """Fill in the load at which each path fails in shear, and the place.

    Between states the effects are linear. Past the last, they grow as they did on the whole way.
    """
    moments, shears = np.empty(len(ends)), np.empty(len(ends))
    for row in rows:
        last = paths.loads.shape[1] - 1
        worst = _control_at(ends, paths, webs, row, 0.0, moments, shears)
        bracket, step = Bracket(0.0, worst.usage - 1, math.inf, math.inf, 0), 0.0
        for _ in range(200):
            if (
                abs(worst.usage - 1) < 1e-7
                or bracket.below >= 0
                or bracket.high - bracket.low < 1e-9
            ):
                break
            if bracket.high < math.inf:
                step = next_trial(bracket)
            else:
                step = step + 1 if step < last else step * max(1.1 / worst.usage, 1.5)
            worst = _control_at(ends, paths, webs, row, step, moments, shears)
            bracket = narrowed(bracket, step, worst.usage - 1)
            if bracket.high == math.inf:
                bracket = Bracket(bracket.low, bracket.below, math.inf, math.inf, 0)
        before, after, share = _between(step, last)
        loads = paths.loads[row]
        found[row, 0] = loads[before] + share * (loads[after] - loads[before])
        found[row, 1] = worst.at


@compiled
def _between(step: float, last: int) -> tuple[int, int, float]:
    if step >= last:
        return 0, last, step / last
    return int(step), int(step) + 1, step - int(step)


@compiled
def _control_at(
    ends: Records, paths: Paths, webs: Records, row: int, step: float, moments: Array, shears: Array
) -> Control:
    before, after, share = _between(step, paths.loads.shape[1] - 1)
    for end in range(len(ends)):
        moments[end] = (1 - share) * paths.moments[row, before, end] + share * paths.moments[
            row, after, end
        ]
        shears[end] = (1 - share) * paths.shears[row, before, end] + share * paths.shears[
            row, after, end
        ]
    return worst_control(ends, moments, shears, webs[row])
