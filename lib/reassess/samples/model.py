"""A case as the engine sees it: from points in standard space to the loads that fail them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from reassess.actions.action import Loading
from reassess.mechanics.states import Limits
from reassess.probability.marginal import Marginal
from reassess.samples.beliefs import FAR, Beliefs
from reassess.samples.wear import LAW_ERROR, Wear
from reassess.schema.block import Input, resolve
from reassess.structures.base import Structure
from reassess.structures.modes import LOAD
from reassess.structures.spans import own_name
from reassess.structures.state import Factors, State
from reassess.types import Array, Value, Values

ALL = slice(None)
UNREACHED = 1e30


@dataclass(eq=False)
class Draw:
    """A draw holds samples of a structure, which run along the last axis of each array.

    `critical` is the imposed load that fails them: by combination of loads, by mode, and at rising
    ages. `corroded` is the years since their outermost steel began to corrode, and negative if that
    is yet to come; the bars follow after `lag` years. `problems` says why a sample has no result.
    """

    u: Array
    values: dict[str, Array]
    corroded: Array
    lag: Array
    critical: Array
    places: Array
    problems: NDArray[np.object_]
    #: The proof load that fails each sample today, once that has been asked for.
    capacities: Array = field(default_factory=lambda: np.empty(0))

    @classmethod
    def joined(cls, draws: Sequence["Draw"]) -> "Draw":
        """Return one draw that holds all the samples of several."""
        values = {n: np.concatenate([d.values[n] for d in draws]) for n in draws[0].values}
        names = [given.name for given in fields(cls) if given.name != "values"]
        arrays = {n: np.concatenate([vars(draw)[n] for draw in draws], axis=-1) for n in names}
        return cls(values=values, **arrays)

    @property
    def size(self) -> int:
        """Return the number of samples."""
        return self.corroded.size

    @property
    def bars_corroded(self) -> Array:
        """Return the years since the bars began to corrode, which may lie behind stirrups."""
        return self.corroded - self.lag

    def note(self, problems: NDArray[np.object_], rows: slice | NDArray[np.intp] = ALL) -> None:
        """Keep the first cause for which each of some samples had no result."""
        self.problems[rows] = np.where(self.problems[rows] == "", problems, self.problems[rows])


@dataclass(eq=False)
class Model:
    """A model is a structure under `loadings`, its combinations of loads, with what is believed.

    `factors` has the model uncertainty of the loads and of each mode. `trial` is how a proof load
    stands. Time counts in years from today: the `past` ones were spent in service, and a remaining
    life looks `ahead`. `calls` counts the analyses.
    """

    structure: Structure
    loadings: Sequence[Loading]
    trial: Loading
    beliefs: Beliefs
    factors: Mapping[str, Input]
    past: float = 0.0
    ahead: float = 0.0
    #: How far a surrogate's error may take the index down, and up.
    doubt: tuple[float, float] = (0.0, 0.0)
    calls: int = field(default=0, init=False)

    @cached_property
    def modes(self) -> list[str]:
        """Return the names of the modes that are checked."""
        return list(self.structure.checked)

    @property
    def imposed(self) -> Loading:
        """Return the loading in which the imposed load is at its largest."""
        return self.loadings[0]

    @property
    def period(self) -> float:
        """Return the reference period in years. An earthquake comes once, as if in a year."""
        return self.imposed.period or 1.0

    @property
    def horizon(self) -> float:
        """Return the last year that is looked at."""
        return max(self.period, self.ahead)

    @property
    def load(self) -> Marginal | None:
        """Return the imposed load's distribution, if it is independent and so is integrated out."""
        entry = self.imposed.entry
        if isinstance(entry, str) and self.beliefs.is_independent(entry):
            return self.beliefs.marginals[entry]
        return None

    @property
    def analyses(self) -> int:
        """Return the number of analyses by the structure's model so far."""
        return self.calls

    def unanalysed(self, u: Array) -> Draw:
        """Return the samples at these points of standard normal space, as yet without loads."""
        size, knots = u.shape[1], self.structure.corrosion_knots or 1
        values = {n: np.broadcast_to(x, size) for n, x in self.beliefs.from_standard(u).items()}
        corroded, lag = (np.broadcast_to(years, size) for years in self._corrosion(values))
        critical = np.empty((len(self.loadings), len(self.modes), knots, size))
        places = np.full((len(self.loadings), len(self.modes), size), np.nan)
        return Draw(u, values, corroded, lag, critical, places, np.full(size, "", dtype=object))

    def states_of(self, draw: Draw) -> list[State]:
        """Return the samples' states at each age of their analysis, by even steps of wear."""
        wear, factors = (
            self._wear(draw.values, draw.corroded, draw.lag),
            self.factors_of(draw.values),
        )
        first, last = wear.in_year(-self.past), wear.in_year(self.horizon)
        shares = np.linspace(0, 1, self.structure.corrosion_knots or 1)
        return [
            State(draw.values, factors, *wear.ages(first + it * (last - first))) for it in shares
        ]

    def draw(self, u: Array) -> Draw:
        """Analyse the samples at these points of standard normal space."""
        knots = len(states := self.states_of(draw := self.unanalysed(u)))
        for loading, loads, where in zip(self.loadings, draw.critical, draw.places, strict=True):
            rows = np.arange(draw.size)
            for knot, state in enumerate(states):
                found = self.limits(state.rows(rows), loading)
                # Loads are interpolated between the ages, which infinite ones would not allow.
                failing = np.minimum(found.loads, UNREACHED if knots > 1 else np.inf)
                loads[:, knot:, rows], where[:, rows] = failing.T[:, None], found.places.T
                if knot > 1:  # 0 says only that it fell under its permanent loads, and not when
                    trend = np.minimum(2 * loads[:, knot - 1] - loads[:, knot - 2], 0)
                    np.copyto(loads[:, knot], trend, where=loads[:, knot] == 0)
                draw.note(found.problems, rows)
                if not (rows := np.flatnonzero(states[-1].years > states[0].years)).size:
                    break
        return draw

    def factors_of(self, values: Values, *, measured: bool = False) -> Factors:
        """Return the model uncertainties at some values. A `measured` load has none."""
        resistance = {
            mode: resolve(self.factors[mode], values) * values.get(own_name(mode), 1.0)
            for mode in self.modes
        }
        return Factors(1.0 if measured else resolve(self.factors[LOAD], values), resistance)

    def state_of(self, draw: Draw, year: float = 0.0, *, measured: bool = False) -> State:
        """Return the state of a draw's samples in a year from today."""
        factors = self.factors_of(draw.values, measured=measured)
        wear = self._wear(draw.values, draw.corroded, draw.lag)
        return State(draw.values, factors, *wear.ages(wear.in_year(year)))

    def state_at(self, values: Values) -> State:
        """Return the state that some values give at the end of the reference period."""
        wear = self._wear(values, *self._corrosion(values))
        ages = wear.ages(wear.in_year(self.period) * bool(self.structure.corrosion_knots))
        return State(values, self.factors_of(values), *ages)

    def limits(self, state: State, loading: Loading | None = None) -> Limits:
        """Return the load that fails each sample in each mode; by default the imposed load."""
        self.calls += state.size
        return self.structure.failing_loads(state, loading or self.imposed)

    def capacities(self, draw: Draw) -> Array:
        """Return the proof load that would fail each sample today; NaN where it has no result."""
        is_as_in_service = self.trial == self.imposed and not self.structure.corrosion_knots
        if is_as_in_service and self.factors[LOAD] == 1:
            return np.asarray(draw.critical[0, :, 0].min(axis=0))
        if draw.capacities.size != draw.size:
            draw.capacities = self.failing_loads(draw, self.trial)
        return draw.capacities

    def failing_loads(
        self, draw: Draw, loading: Loading, year: float = 0.0, *, measured: bool = True
    ) -> Array:
        """Return the load that fails each sample in any mode, under a loading in some year."""
        found = self.limits(self.state_of(draw, year, measured=measured), loading)
        draw.note(found.problems)
        return np.asarray(found.loads.min(axis=1))

    def critical_at(
        self, draw: Draw, year: float, mode: int | None = None, factor: float = 1.0
    ) -> Array:
        """Return the load that, times `factor`, fails each sample at a year's end, in a mode.

        Without a `mode`, that is in any.
        """
        least, *others = (self._least_at(draw, it, year, mode) / factor for it in draw.critical)
        for loading, usual in zip(self.loadings[1:], others, strict=True):
            least = np.minimum(least, self._as_rare_as(usual, loading.entry))
        return least

    def _as_rare_as(self, usual: Array, entry: Input) -> Array:
        """Return the value of the largest load that is exceeded as seldom as each usual one.

        So each of Turkstra's combinations has its own probability, and one load serves both.
        """
        assert self.load is not None
        if isinstance(entry, str):
            scores = np.clip(self.beliefs.marginals[entry].to_standard(usual), -FAR, FAR)
            beyond = usual - self.beliefs.marginals[entry].from_standard(scores)
        else:
            scores, beyond = np.where(usual > entry, FAR, -FAR), usual - entry
        return np.where(usual > 0, self.load.from_standard(scores) + beyond, usual)

    def _least_at(self, draw: Draw, loads: Array, year: float, mode: int | None) -> Array:
        loads = loads if mode is None else loads[mode : mode + 1]
        if (knots := loads.shape[1]) == 1:
            return np.asarray(loads[:, 0].min(axis=0))
        # Where all samples began to corrode together, whole rows serve, which is far quicker.
        corroded = draw.corroded if self.beliefs.dated else draw.corroded[0]
        wear = self._wear(draw.values, corroded, 0.0)
        first, now, last = map(wear.in_year, (-self.past, year, self.horizon))
        place = (knots - 1) * (now - first) / np.maximum(last - first, 1e-300)
        low = np.minimum(place, knots - 2).astype(int)
        samples = np.arange(draw.size) if low.ndim else slice(None)
        before, after = loads[:, low, samples], loads[:, low + 1, samples]
        return np.asarray((before + (place - low) * (after - before)).min(axis=0))

    def log_survival(self, draw: Draw, critical: Array) -> Array:
        """Return each sample's log probability of surviving the largest load.

        That load is the largest in one reference period. A sample with no result gets NaN.
        """
        if (load := self.load) is not None:
            with np.errstate(all="ignore"):
                survival = np.where(critical > 0, load.logcdf(critical), -np.inf)
        else:
            survival = np.where(critical > resolve(self.imposed.entry, draw.values), 0, -np.inf)
        return np.where(np.isnan(critical), np.nan, survival)

    def log_survival_between(
        self, draw: Draw, start: float, end: float, mode: int | None = None, factor: float = 1.0
    ) -> Array:
        """Return each sample's log probability of surviving all loads from one year to another.

        Each load is multiplied by `factor`. Each year's largest load is independent, with the
        distribution F^(1/T), and meets the bars as they are at that year's end.
        """
        total = np.zeros(draw.size)
        for year, share in self._years(start, end):
            total += self.log_survival(draw, self.critical_at(draw, year, mode, factor)) * share
        return total

    def _corrosion(self, values: Values) -> tuple[Value, Value]:
        """Return the years for which the outermost steel has corroded by today, and the bars' lag.

        Without a chloride profile, all steel has corroded for the years in service.
        """
        if (dated := self.beliefs.dated) is None:
            return self.past, 0.0
        of_bars = np.maximum(dated(values, 0.0), self.beliefs.begun)
        corroded = np.maximum(dated(values, self.structure.head_start(values)), of_bars)
        with np.errstate(invalid="ignore"):
            return corroded, np.fmin(corroded - of_bars, 1e6)

    def _wear(self, values: Values, corroded: Value, lag: Value) -> Wear:
        error = values.get(LAW_ERROR, 1.0)
        from_now = np.maximum(error, 1.0) if self.beliefs.keeps_measured_rate else 1.0
        return Wear(corroded, lag, error, from_now)

    def _years(self, start: float, end: float) -> Iterator[tuple[float, float]]:
        """Yield each year's end and its share of the reference period. Sound bars need only one."""
        if not self.structure.corrosion_knots or self.load is None:
            yield end, (end - start) / self.period
            return
        for year in range(math.ceil(end - start)):
            last = min(start + year + 1, end)
            yield last, (last - start - year) / self.period
