"""A composite beam's way from its permanent loads to failure."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reassess.mechanics.composite.equilibrium import LINEAR, STATE, Sample, displacement, solve
from reassess.mechanics.composite.mesh import Layout
from reassess.mechanics.laws import Record, Records, record_type
from reassess.mechanics.roots import Bracket, narrowed, next_trial
from reassess.runs.compiled import compiled, compiled_with_arrays
from reassess.types import Array

ENDINGS = (
    "crushing",
    "crushing and connection",
    "connection",
    "steel rupture",
    "shear",
    "fails under its permanent loads",
    "the analysis did not converge",
)
CRUSHING, BOTH, CONNECTION, RUPTURE, SHEAR, PERMANENT, UNCONVERGED = range(len(ENDINGS))
CARRIED = -1
RESULT = record_type(integers="ending section last")

YIELDED = 0.9  # with this share of a side's studs yielded, the connection has failed too
RETRIES = (0.4, 1.6, 0.15, 3.0, 0.05, 0.7, 6.0, 0.01)  # longer steps clear a dip, shorter a kink
ON_THE_WAY, AT_FAILURE = 3e-3, 1e-6
#: A load is on its plateau if, at `FAR` times the displacement at yield or more, it grows by less
#: than `FLAT` per cent for each per cent of displacement.
FLAT, FAR = 0.02, 3


class Samples(NamedTuple):
    """The samples of a composite beam are held in arrays with a row for each."""

    beams: Records
    segments: Records
    slab: Records
    steel: Records
    permanent: Array


class Path(NamedTuple):
    """A path holds the states and the load of each step in a row. The last row is scratch."""

    states: Records
    loads: Array


@compiled_with_arrays
def analyse(
    layout: Layout,
    samples: Samples,
    shares: Array,
    results: Records,
    states: Array,
    rows: NDArray[np.int64],
) -> None:
    """Fill in each row's load and the stations' deflections, at `shares` of the way to failure."""
    room = room_for(layout.steps)
    path = Path(np.zeros((room, len(layout.at)), STATE), np.zeros(room))
    growth = 4 / layout.steps if len(shares) > 1 else 0.5  # the peak does not depend on it
    table = np.empty((room, states.shape[2]))
    for row in rows:
        trace(layout, samples, row, growth, path, results[row : row + 1])
        last = results[row].last
        along = _tabulate(layout, path, last, table)
        for column in range(states.shape[2]):
            states[row, :, column] = np.interp(
                shares * along[last], along, table[: last + 1, column]
            )


@compiled
def room_for(steps: int) -> int:
    """Return the most steps that a path may take."""
    return 4 * steps + 200


@compiled_with_arrays
def trace(
    layout: Layout, samples: Samples, row: int, growth: float, path: Path, result: Records
) -> None:
    """Fill `path`, each step adding `growth` times the displacement so far or at first yield."""
    base, shear, none = np.zeros(len(layout.at)), np.zeros(len(layout.at)), np.zeros(len(layout.at))
    for index in range(samples.permanent.shape[1]):
        base += samples.permanent[row, index] * layout.permanent_moments[index]
        shear += samples.permanent[row, index] * layout.permanent_shears[index]
    beam, linear = samples.beams[row], np.empty(len(layout.at), LINEAR)
    given = beam, samples.segments[row], samples.slab[row], samples.steel[row]
    ending = _carry(layout, Sample(*given, none, base, none, shear, linear), path)
    section = last = 0
    if ending == CARRIED:
        sample = Sample(*given, base, layout.moments, shear, layout.shears, linear)
        ending, section, last = _march(layout, sample, path, growth, math.inf)
    elif ending != UNCONVERGED:
        ending = PERMANENT
    if ending == CRUSHING and _connection_has_yielded(layout, samples, row, path, last, section):
        ending = BOTH
    result[0].ending, result[0].section, result[0].last = ending, section, last


@compiled
def _carry(layout: Layout, sample: Sample, path: Path) -> int:
    """Put the state under the whole of `sample.pattern` into the path's first row."""
    first = path.states[0]
    path.loads[0] = 0.0
    _clear(first)
    load = solve(layout, sample, first, 1.0, math.nan, AT_FAILURE)
    if load == 1 and _excess(layout, sample, first, load, math.inf)[0] < 0:
        return CARRIED
    _clear(first)
    ending, _, last = _march(layout, sample, path, 0.25, 1.0)
    _blend(first, path.states[last], path.states[last], 0.0)
    return ending


@compiled
def _march(
    layout: Layout, sample: Sample, path: Path, growth: float, most: float
) -> tuple[int, int, int]:
    """Step until a limit or the load `most` is passed; return the ending, its section and row.

    Once several sections are fully plastic, their strains are no longer unique, and no further step
    may be found. A load on its plateau is then the peak, and the nearest limit names the ending.
    """
    states, loads = path
    start = displacement(layout, sample, states[0])
    unit = _displacement_at_yield(layout, sample, path)
    last, done, previous, step = 0, 0.0, 0.0, growth * unit
    misses = 0
    while last < len(loads) - 3:
        before = max(last - 1, 0)
        share = 1 + step / (done - previous) if last else 0.0
        _blend(states[last + 1], states[before], states[last], share)
        guess = loads[before] + share * (loads[last] - loads[before])
        load = solve(layout, sample, states[last + 1], guess, start + done + step, ON_THE_WAY)
        if not math.isnan(load):
            loads[last + 1] = load
            if _excess(layout, sample, states[last + 1], load, most)[0] < 0:
                last, previous, done, misses = last + 1, done, done + step, 0
                step = growth * max(unit, done)
                continue
            ending, section = _locate(layout, sample, path, last, most)
            if ending != UNCONVERGED:
                return ending, section, last + 1
        is_flat = (loads[last] - loads[before]) * done < FLAT * loads[last] * (done - previous)
        if is_flat and done > FAR * unit and misses > 1:
            _, ending, section = _excess(layout, sample, states[last], loads[last], math.inf)
            return ending, section, last
        if misses == len(RETRIES):
            break
        step, misses = RETRIES[misses] * growth * max(unit, done), misses + 1
    return UNCONVERGED, 0, 0


@compiled
def _locate(layout: Layout, sample: Sample, path: Path, last: int, most: float) -> tuple[int, int]:
    """Move the row after `last` back to where the first limit is just reached."""
    safe, beyond, trial = path.states[-2], path.states[last + 1], path.states[-1]
    _blend(safe, path.states[last], path.states[last], 0.0)
    low, high = displacement(layout, sample, safe), displacement(layout, sample, beyond)
    # Both ends were found only roughly, and may yet change sides.
    load = solve(layout, sample, safe, path.loads[last], low, AT_FAILURE)
    path.loads[last + 1] = solve(layout, sample, beyond, path.loads[last + 1], high, AT_FAILURE)
    below = _excess(layout, sample, safe, load, most)[0]
    above, ending, section = _excess(layout, sample, beyond, path.loads[last + 1], most)
    if math.isnan(load + path.loads[last + 1]) or above < 0:
        return UNCONVERGED, 0
    bracket = Bracket(low, below, high, above, 0)
    while below < -1e-8 and bracket.high - bracket.low > 1e-8 * high:
        at = next_trial(bracket)
        share = (at - bracket.low) / (bracket.high - bracket.low)
        _blend(trial, safe, beyond, share)
        found = solve(layout, sample, trial, load, at, AT_FAILURE)
        if math.isnan(found):
            return UNCONVERGED, 0
        excess, event, where = _excess(layout, sample, trial, found, most)
        bracket = narrowed(bracket, at, excess)
        if excess < 1e-8:
            below, load = excess, found
        if excess > -1e-8:
            ending, section = event, where
        _blend(safe if excess < 1e-8 else beyond, trial, trial, 0.0)
    _blend(beyond, safe, safe, 0.0)
    path.loads[last + 1] = load
    return ending, section


@compiled
def _hinge_strains(layout: Layout, beam: Record, state: Records, i: int) -> tuple[float, float]:
    """Return the strains of the slab's top and the steel's bottom at a section.

    They are means over a hinge about it. Under a point load a section's own strain has no limit as
    the mesh is refined, while real concrete crushes over a length.
    """
    if (
        -state[i].slab < beam.crushing_strain / 2
        and state[i].curvature * beam.bottom < beam.rupture_strain / 2
    ):
        return state[i].slab, state[i].steel + state[i].curvature * beam.bottom
    slab = steel = total = 0.0
    start, end, reach = layout.at[i] - beam.hinge / 2, layout.at[i] + beam.hinge / 2, layout.at[-1]
    for j in range(len(state)):
        low = (layout.at[max(j - 1, 0)] + layout.at[j]) / 2
        high = low + layout.lengths[j]
        length = max(min(high, end) - max(low, start), 0.0)
        if layout.symmetric:
            length += max(min(2 * reach - low, end) - max(2 * reach - high, start), 0.0)
        slab, total = slab + length * state[j].slab, total + length
        steel += length * (state[j].steel + state[j].curvature * beam.bottom)
    return slab / total, steel / total


@compiled
def _excess(
    layout: Layout, sample: Sample, state: Records, load: float, most: float
) -> tuple[float, int, int]:
    """Return how far the nearest limit is exceeded, which it is, and at which section."""
    beam, worst = sample.beam, (load / most - 1, CARRIED, 0)
    for i in range(len(state)):
        now, (slab, steel) = state[i], _hinge_strains(layout, beam, state, i)
        shear = abs(sample.base_shear[i] + load * sample.pattern_shear[i])
        for excess, ending in (
            (-slab / beam.crushing_strain - 1, CRUSHING),
            (abs(now.slip) / beam.slip_capacity - 1, CONNECTION),
            (steel / beam.rupture_strain - 1, RUPTURE),
            (shear / beam.shear - 1, SHEAR),
        ):
            if excess > worst[0]:
                worst = (excess, ending, i)
    return worst


@compiled
def _displacement_at_yield(layout: Layout, sample: Sample, path: Path) -> float:
    """Return the displacement at which an elastic beam's steel starts to yield.

    It sets the size of the steps.
    """
    trial, beam, strain = path.states[-1], sample.beam, 0.0
    _clear(trial)
    _, segments, slab, steel, _, pattern, _, shear, linear = sample
    unloaded = Sample(beam, segments, slab, steel, pattern, pattern, shear, shear, linear)
    solve(layout, unloaded, trial, 0.0, math.nan, math.inf)
    for now in trial:
        strain = max(strain, now.steel + now.curvature * beam.bottom)
    return displacement(layout, sample, trial) * beam.yield_strain / strain  # type: ignore[no-any-return]


@compiled
def _connection_has_yielded(
    layout: Layout, samples: Samples, row: int, path: Path, last: int, section: int
) -> bool:
    beam = samples.beams[row]
    for start, end in ((0, section), (section, 0 if layout.symmetric else len(layout.at))):
        total = yielded = 0.0
        for i in range(start, end):
            total += layout.studs[i]
            if abs(path.states[last, i].slip) * beam.stiffness >= beam.resistance:
                yielded += layout.studs[i]
        if total and yielded >= YIELDED * total:
            return True
    return False


@compiled_with_arrays
def _tabulate(layout: Layout, path: Path, last: int, table: Array) -> Array:
    """Fill in the load and the deflections of each step, and return its displacement."""
    along = np.zeros(last + 1)
    table[: last + 1] = 0.0
    for step in range(last + 1):
        table[step, 0] = path.loads[step]
        for i in range(len(layout.at)):
            added = path.states[step, i].curvature - path.states[0, i].curvature
            along[step] += layout.lengths[i] * layout.moments[i] * added
            for station in range(len(layout.deflections)):
                table[step, 1 + station] += layout.deflections[station, i] * added
    return along


@compiled
def _blend(out: Records, first: Records, second: Records, share: float) -> None:
    for i in range(len(out)):
        a, b, new = first[i], second[i], out[i]
        new.slab = a.slab + share * (b.slab - a.slab)
        new.steel = a.steel + share * (b.steel - a.steel)
        new.curvature = a.curvature + share * (b.curvature - a.curvature)
        new.force = a.force + share * (b.force - a.force)
        new.slip = a.slip + share * (b.slip - a.slip)


@compiled
def _clear(state: Records) -> None:
    for now in state:
        now.slab = now.steel = now.force = now.slip = 0.0
        now.curvature = 1e-14  # so that each layer is integrated over its depth
