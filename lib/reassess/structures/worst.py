"""The worst arrangement of a load that moves, for each sample and each mode of failure.

There are hundreds of arrangements, and few are ever the worst. So they are first tried on a few
scouts, from coarse strides to fine ones, and those that are worse than their neighbours go on to
the pilots: structures that lie far from the mean in every variable. The fewest are kept that come
within a tolerance of the worst on every pilot, and a sample is analysed under those. One that lies
further out than the pilots gets the arrangements of a wider ring of pilots as well. In the
widest ring, a variable's own pilots are analysed only once a sample lies that far out in it.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial, reduce
from typing import Generic, NamedTuple, Protocol, Self, TypeVar

import numpy as np
import scipy  # loads its slow parts only when they are used
from numpy.typing import NDArray

from reassess.actions.action import Loading
from reassess.mechanics.states import Limits
from reassess.runs.threads import on_cores
from reassess.runs.workers import over_blocks
from reassess.structures.base import Structure
from reassess.structures.modes import SHEAR
from reassess.structures.state import BLOCK, Factors, State
from reassess.types import Array

TOLERANCE = 0.003
SCOUTS, NEIGHBOURS = 6, 4
COARSE, STRIDE = 100, 8  # about so many arrangements are tried first, in even strides
JUMP, ALIKE = 1.15, 0.05
HOPELESS = 2.5  # times the worst load; an arrangement that no scout fails below this is dropped
RINGS = (0.0, 4.0, 8.0, 16.0)  # in standard deviations
LAST = len(RINGS) - 2  # the last ring, which few variables ever reach
CORNERS = 4  # 2 to this power pilots move all variables at once
FACTOR, YEARS = (1, 0.2), (0, 20)  # the centre and the deviation of a factor, and of corrosion
SHARED = 256  # samples at a time, whose sections are kept for all arrangements
LEAST = 0.02  # of its mean; a positive variable goes no lower


class Spreads(NamedTuple):
    """Spreads hold the centre and the deviation of all that may change the worst arrangement.

    The `names` are the variables'. Then come the factors on the loads and on shear, and the years.
    """

    names: list[str]
    centres: Array
    deviations: Array

    def state(self, rows: Array) -> State:
        """Return the samples that have these rows."""
        load, shear, *years = rows[len(self.names) :]
        return State(
            dict(zip(self.names, rows, strict=False)), Factors(load, {SHEAR: shear}), *years
        )

    def distances(self, state: State) -> Array:
        """Return how many deviations each sample lies out, with a row for each variable."""
        factors = state.factors.load, state.factors.of(SHEAR)
        rows = [*map(state.values.get, self.names), *factors, state.years]
        far = np.zeros((self.centres.size, state.size))
        for index, deviation in enumerate(self.deviations):
            if deviation and (row := rows[index]) is not None:
                far[index] = np.abs(np.ravel(row) - self.centres[index]) / deviation
        return far


class Pilots(NamedTuple):
    """These are the pilots of a `ring`. In the last, those that move one `variable` stand apart."""

    ring: int
    variable: int | None = None


def spreads_of(structure: Structure, loading: Loading) -> Spreads:
    """Return the spreads of a structure's case. The size of the rising load has no say in them."""
    means, deviations = structure.means.values, structure._deviations.items()
    found = {n: (float(means[n]), sd * (n != loading.entry)) for n, sd in deviations}
    for further in (structure.own_variables, *structure.span_errors.values()):
        found |= {name: (it.mean, it.sd) for name, it in further.items()}
    pairs = [*found.values(), FACTOR, FACTOR, *[YEARS] * bool(structure.corrosion_knots)]
    return Spreads(list(found), *np.transpose(pairs))


class Placed(Protocol):
    """A placed structure is one whose load stands still."""

    @classmethod
    def limits_of_each(cls, placed: Sequence[Self], state: State) -> list[Limits]: ...


Standing = TypeVar("Standing", bound=Placed)


@dataclass(frozen=True, eq=False)
class Worst(Generic[Standing]):
    """This search finds the worst arrangement of a load, for each sample and each mode.

    `placed` has the structure under each arrangement, in their order along it. The structure's
    first `modes` count.
    """

    placed: Sequence[Standing]
    spreads: Spreads | None
    modes: int
    tolerance: float = TOLERANCE
    _kept: dict[Pilots, list[int]] = field(default_factory=dict)

    def limits(self, state: State) -> Limits:
        """Return each sample's least failing loads over the arrangements.

        A sample has no result if it has none under one of them.
        """
        return self.search(state)[0]

    def structure(self, state: State, mode: int | None = None) -> Standing:
        """Return the structure under the worst arrangement for one sample, in a mode or in any."""
        found, which = self.search(state._replace(factors=state.factors.on_loads()))
        first = int(np.nan_to_num(found.loads[0]).argmin())
        return self.placed[int(which[0, first if mode is None else mode])]

    def search(self, state: State) -> tuple[Limits, NDArray[np.int64]]:
        """Return the least failing loads, and the number of the arrangement that gives each."""
        size = state.size
        loads, places = np.full((size, self.modes), np.inf), np.zeros((size, self.modes))
        which, problems = np.zeros(loads.shape, np.int64), np.full(size, "", dtype=object)
        for rows, kept in self._needed(state):
            for index, found in zip(kept, self._under(kept, state.rows(rows)), strict=True):
                lower = found.loads[:, : self.modes] < loads[rows]
                for table, new in ((loads, found.loads), (places, found.places)):
                    table[rows] = np.where(lower, new[:, : self.modes], table[rows])
                which[rows] = np.where(lower, index, which[rows])
                problems[rows] = np.where(problems[rows] == "", found.problems, problems[rows])
        loads[problems != ""] = np.nan
        return Limits(loads, places, problems), which

    def _needed(self, state: State) -> Iterable[tuple[NDArray[np.intp], list[int]]]:
        """Return groups of samples, each with arrangements under which they must be analysed."""
        groups: dict[bytes, tuple[NDArray[np.intp], list[int]]] = {}
        for pilots, rows in self._reached(state):
            groups.setdefault(rows.tobytes(), (rows, []))[1].extend(self._kept_for(pilots))
        return groups.values()

    def _reached(self, state: State) -> Iterator[tuple[Pilots, NDArray[np.intp]]]:
        """Yield each set of pilots that some samples reach out to, with those samples."""
        yield Pilots(0), np.arange(state.size)
        if not self.spreads or len(self.placed) == 1:
            return
        distances = self.spreads.distances(state)
        reached = {Pilots(it): (distances > RINGS[it]).any(axis=0) for it in range(1, LAST + 1)}
        reached |= {Pilots(LAST, index): it > RINGS[LAST] for index, it in enumerate(distances)}
        yield from ((pilots, np.flatnonzero(it)) for pilots, it in reached.items() if it.any())

    def _under(self, tried: Sequence[int], state: State) -> list[Limits]:
        """Return the samples' limits under each of some arrangements."""
        if not (placed := [self.placed[index] for index in tried]):
            return []
        task = partial(placed[0].limits_of_each, placed)
        most = SHARED if self.placed[1:] else BLOCK
        blocks = (found for _, found in over_blocks(task, state.rows, state.size, most))
        return [Limits.joined(parts) for parts in zip(*blocks, strict=True)]

    def _kept_for(self, pilots: Pilots) -> list[int]:
        """Return the arrangements that some pilots add to those of the pilots inside them."""
        if len(self.placed) == 1:
            return [0]
        if pilots not in self._kept:
            rings = range(pilots.ring + (pilots.variable is not None))
            inner = [index for ring in rings for index in self._kept_for(Pilots(ring))]
            self._kept[pilots] = self._shortlist(self._piloted(pilots), inner)
        return self._kept[pilots]

    @cached_property
    def _families(self) -> list[list[int]]:
        """Return the arrangements that may be the worst, in groups that act alike on the scouts."""
        tried, loads = self._scouted()
        known = np.nan_to_num(loads, nan=np.inf, posinf=np.inf)
        least = known.min(axis=0)
        is_dip = known <= scipy.ndimage.minimum_filter1d(known, 2 * NEIGHBOURS + 1, axis=0)
        is_near = known <= np.where(is_dip, HOPELESS, 1 + self.tolerance) * least
        is_near &= (known > 0) & (known < np.inf)
        chosen = np.flatnonzero(is_near.any(axis=(1, 2)) | np.isnan(loads[:, 0, 0]))
        families: list[list[int]] = []
        for row in chosen.tolist():
            for family in families:
                if np.allclose(loads[row], loads[family[0]], rtol=ALIKE, atol=0):
                    family.append(row)
                    break
            else:
                families.append([row])
        return [tried[family].tolist() for family in families] or [[0]]

    def _scouted(self) -> tuple[NDArray[np.int64], Array]:
        """Return the arrangements that were tried on the scouts, and their failing loads."""
        scouts = self._pilots(Pilots(0)).rows(np.array([0, *range(-SCOUTS, 0)]))
        count = len(self.placed)
        loads, tried = np.full((count, scouts.size, self.modes), np.inf), np.zeros(0, np.int64)
        more = np.union1d(np.arange(0, count, np.clip(count // COARSE, 1, STRIDE)), count - 1)
        while more.size:
            loads[more], tried = self._loads(more.tolist(), scouts), np.union1d(tried, more)
            known = np.nan_to_num(loads[tried], nan=np.inf, posinf=np.inf)
            is_open = _may_hide_worse(known, self.tolerance) & (np.diff(tried) > 1)
            more = ((tried[1:] + tried[:-1]) // 2)[is_open]
        return tried, loads[tried]

    def _piloted(self, which: Pilots) -> Array:
        """Return some pilots' failing loads. A family is tried where its first nearly governs."""
        pilots = self._pilots(which)
        loads = np.full((len(self.placed), pilots.size, self.modes), np.inf)
        firsts = [first for first, *_ in self._families]
        loads[firsts] = self._loads(firsts, pilots)
        least = np.nan_to_num(loads, nan=np.inf, posinf=np.inf).min(axis=0)

        def follow(family: list[int]) -> None:
            first, *others = family
            is_near = (loads[first] <= (1 + 1.5 * ALIKE) * least) & (least > 0) & (least < np.inf)
            if others and (rows := np.flatnonzero(is_near.any(axis=1))).size:
                loads[np.ix_(np.array(others), rows)] = self._loads(others, pilots.rows(rows))

        on_cores(follow, sorted(self._families, key=len, reverse=True))
        return loads

    def _loads(self, tried: Sequence[int], state: State) -> Array:
        """Return the failing loads by arrangement, sample and mode."""
        return np.array([found.loads[:, : self.modes] for found in self._under(tried, state)])

    def _shortlist(self, loads: Array, inner: list[int]) -> list[int]:
        """Return the fewest arrangements that serve all pilots, beside the `inner` ones."""
        # One that has no result at the means is kept, so that the samples say so.
        kept = np.flatnonzero(np.isnan(loads[:, 0]).any(axis=1))[: not inner].tolist()
        loads = np.nan_to_num(loads.reshape(len(loads), -1), nan=np.inf, posinf=np.inf)
        least = loads.min(axis=0)
        matters = (least > 0) & (least < np.inf)
        excess = loads[:, matters] / least[matters] - 1
        missed = ~(excess[inner] <= self.tolerance).any(axis=0)
        while missed.any():
            # Of those that serve the most pilots, the one that serves them best.
            merit = np.where(excess[:, missed] <= self.tolerance, 1 - excess[:, missed], 0)
            kept.append(int(merit.sum(axis=1).round(9).argmax()))
            missed &= excess[kept[-1]] > self.tolerance
        return kept or [0] * (not inner)

    def _pilots(self, which: Pilots) -> State:
        """Return the means; each variable moved alone, either way; and all of them together."""
        assert self.spreads is not None
        _, centres, deviations = self.spreads
        inner, outer = RINGS[which.ring : which.ring + 2]
        axes = np.eye(centres.size)
        if which.variable is None:
            axes = axes[(deviations > 0) & (which.ring < LAST)]
            corners = 2 * scipy.stats.qmc.Sobol(centres.size, seed=0).random_base2(CORNERS) - 1
        else:
            axes, corners = axes[[which.variable]], axes[:0]
        ways = np.vstack([axes, -axes, 0.8 * corners])
        scores = np.vstack([np.zeros(centres.size), (inner + outer) / 2 * ways, outer * ways])
        least = np.where(centres >= 0, LEAST * centres, -np.inf)
        pilots = np.maximum(centres + deviations * scores, least)
        _, first = np.unique(pilots, axis=0, return_index=True)  # some meet at the least
        return self.spreads.state(pilots[np.sort(first)].T)


def _may_hide_worse(loads: Array, tolerance: float) -> NDArray[np.bool_]:
    """Return whether each gap between some arrangements may hide one that is worse.

    Such a gap has a jump in some scout's loads, or lies beside a dip that is not yet flat.
    """
    least = loads.min(axis=0)
    is_dip = (
        (loads <= scipy.ndimage.minimum_filter1d(loads, 3, axis=0))
        & (loads > 0)
        & (loads < JUMP**3 * least)
    )
    is_dip &= scipy.ndimage.maximum_filter1d(loads, 3, axis=0) > (1 + 4 * tolerance) * loads
    low, high = np.minimum(loads[1:], loads[:-1]), np.maximum(loads[1:], loads[:-1])
    jumps = (high > JUMP * low) & (low < JUMP * least)
    return np.asarray((is_dip[1:] | is_dip[:-1] | jumps).any(axis=(1, 2)))


def failing_loads_of(searches: Iterable[Worst[Standing]], state: State) -> Limits:
    """Return the least rising loads in N of some searches, with the model uncertainties in them."""
    raised = state._replace(factors=state.factors.on_loads())
    return reduce(Limits.least, (it.limits(raised) for it in searches)).over(raised.factors.load)
