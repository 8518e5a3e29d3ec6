"""The loads at which a beam fails in bending and in shear, each as if it were the only way."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reassess.mechanics.beam.batch import Batch, Prepared
from reassess.mechanics.beam.model import Geometry
from reassess.mechanics.beam.shear_check import Beam, Control, Webs, beam_of, worst_control
from reassess.mechanics.laws import Records
from reassess.mechanics.roots import Bracket, narrowed, next_trial
from reassess.mechanics.states import Limits, graded_shares
from reassess.runs.compiled import compiled, compiled_with_arrays
from reassess.runs.threads import over_cores
from reassess.types import Array, Value

STRETCHES = 8  # of the way to failure, along which redistribution is taken as linear
NEAR = 0.85  # a utilisation in shear
NEAR_MISS = 3  # assumed; the load may pass a near miss in shear by this many times its margin


class Paths(NamedTuple):
    """The paths hold the rising `loads`, and the `moments` and `shears` at every end.

    They are by sample and state.
    """

    loads: Array
    moments: Array
    shears: Array


def beam_limits(geometry: Geometry, samples: Prepared, shear_factor: Value = 1.0) -> Limits:
    """Return the loads in N that fail each sample in bending and in shear, with places in mm.

    The `samples` are those of `in_bending`. `shear_factor` is the model uncertainty in shear: test
    over model, for the effects. It may have a row for each end of an element.
    """
    batch, paths = bending_paths(geometry, samples, shear_factor)
    found, webs = np.full((samples.size, 2), np.nan), samples.webs(geometry)
    layout = geometry.layout
    task = partial(shear_limits, layout.ends, layout.points, webs, batch.held, paths, found)
    over_cores(task, np.flatnonzero(batch.problems == ""))
    states = np.column_stack([batch.load[:, -1], found[:, 0]])
    places = np.column_stack(
        [geometry.statics.ends[batch.results["end"]], np.nan_to_num(found[:, 1])]
    )
    return Limits(states, places, batch.problems)


def bending_paths(
    geometry: Geometry, samples: Prepared, divisor: Value = 1.0
) -> tuple[Batch, Paths]:
    """Return each sample's way to its failure in bending, with the effects over a `divisor`."""
    statics, layout = geometry.statics, geometry.layout
    shares = graded_shares(STRETCHES if statics.redundants else 1)
    batch = samples.analysed(geometry, shares)
    count = layout.load + layout.unknowns
    sizes = batch.states[..., :count].copy()
    # One that fails under its permanent loads has no way to follow, so statics alone must do.
    sizes[batch.load[:, -1] == 0, :, layout.load] = 1e3 * shares
    divisors = np.atleast_2d(divisor).T[:, None]
    moments, shears = (
        sizes @ it[:count, : statics.ends.size] for it in (statics.effects, statics.shears)
    )
    moments /= divisors
    shears /= divisors
    return batch, Paths(sizes[..., layout.load].copy(), moments, shears)


@compiled_with_arrays
def shear_limits(
    ends: Records,
    points: NDArray[np.int64],
    webs: Webs,
    held: Records,
    paths: Paths,
    found: Array,
    rows: NDArray[np.int64],
) -> None:
    """Fill in the load at which each path fails in shear, and the place.

    Between states the effects are linear. Past the last, they grow as they did on the whole way.
    A web that all but fails before the moments move away gains little by it, so that nothing jumps.
    """
    moments, shears = np.empty(len(ends)), np.empty(len(ends))
    for row in rows:
        beam = beam_of(ends, points, webs, row, held[row], moments, shears)
        last = paths.loads.shape[1] - 1
        worst = _control_at(beam, paths, row, 0.0)
        bracket, step = Bracket(0.0, worst.usage - 1, math.inf, math.inf, 0), 0.0
        loads, at_rest = paths.loads[row], worst.usage
        found[row, 0] = math.inf
        for _ in range(200):
            if (
                abs(worst.usage - 1) < 1e-7
                or bracket.below >= 0
                or bracket.high - bracket.low < 1e-9
            ):
                break
            if bracket.high < math.inf:
                step = next_trial(bracket)
            elif step < last:  # in finer steps near failure, since the utilisation may peak
                step = min(step + (0.25 if worst.usage > NEAR and last > 1 else 1), last)
            else:
                step *= max(1.1 / worst.usage, 1.5)
            worst = _control_at(beam, paths, row, step)
            bracket = narrowed(bracket, step, worst.usage - 1)
            if bracket.high == math.inf:
                bracket = Bracket(bracket.low, bracket.below, math.inf, math.inf, 0)
                if step <= last and worst.usage > at_rest:
                    margin = (1 - worst.usage) / (worst.usage - at_rest)
                    load = _load_at(loads, step) * (1 + NEAR_MISS * margin)
                    _keep_least(found[row], load, worst.at)
        _keep_least(found[row], _load_at(loads, step), worst.at)


@compiled
def _load_at(loads: Array, step: float) -> float:
    before, after, share = _between(step, len(loads) - 1)
    return float(loads[before] + share * (loads[after] - loads[before]))


@compiled
def _keep_least(found: Array, load: float, at: float) -> None:
    if not load >= found[0]:
        found[0], found[1] = load, at


@compiled
def _between(step: float, last: int) -> tuple[int, int, float]:
    if step >= last:
        return 0, last, step / last
    return int(step), int(step) + 1, step - int(step)


@compiled
def _control_at(beam: Beam, paths: Paths, row: int, step: float) -> Control:
    before, after, share = _between(step, paths.loads.shape[1] - 1)
    for effects, path in ((beam.moments, paths.moments[row]), (beam.shears, paths.shears[row])):
        for end in range(len(effects)):
            effects[end] = (1 - share) * path[before, end] + share * path[after, end]
    return worst_control(beam, 0.0)
