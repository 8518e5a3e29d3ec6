"""A case as the engine sees it: from points in standard space to the loads that fail them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import cast

import numpy as np
from numpy.typing import NDArray

from reassess.assessment.beliefs import FAR, Beliefs
from reassess.assessment.model_errors import LOAD
from reassess.cases.decisions import Decisions
from reassess.cases.evidence.chlorides import RemainingLife
from reassess.cases.fields import Input, resolve
from reassess.cases.structures.assessable import Assessable, Corrodible, Factors, LimitsOf, Trial
from reassess.cases.structures.corroding import LAG
from reassess.errors import InputError
from reassess.mechanics.chloride import initiation
from reassess.mechanics.corrosion import TIME_POWER
from reassess.mechanics.states import Limits
from reassess.probability.marginal import Marginal
from reassess.types import Array, Value, Values

#: Two standard normal variables, for the errors of a chloride profile's fit.
FIT_ERRORS = ("error of the chloride diffusion", "error of the surface chlorides")
#: Among a draw's values, once it is known: the proof load that fails each sample.
CAPACITY = "proof capacity"


@dataclass(frozen=True, eq=False)
class Draw:
    """Samples of a structure, which run along the last axis of each array.

    `critical` is the imposed load that fails them, by mode and then at rising ages. `corroded` is
    the years since their outermost steel began to corrode, and negative if that is yet to come.
    `problems` says why a sample has no result. With two variable loads, `second` is as `critical`,
    for the first load's usual value while the second is at its largest; otherwise it has no modes.
    """

    u: Array
    values: dict[str, Array]
    corroded: Array
    critical: Array
    places: Array
    problems: NDArray[np.object_]
    second: Array

    @classmethod
    def joined(cls, draws: Sequence["Draw"]) -> "Draw":
        """All their samples."""
        values = {n: np.concatenate([d.values[n] for d in draws]) for n in draws[0].values}
        names = [given.name for given in fields(cls) if given.name != "values"]
        arrays = {n: np.concatenate([vars(draw)[n] for draw in draws], axis=-1) for n in names}
        return cls(values=values, **arrays)

    @property
    def size(self) -> int:
        """The number of samples."""
        return self.corroded.size

    @property
    def bars_corroded(self) -> Array:
        """The same as `corroded` for the bars, which may lie behind stirrups."""
        return self.corroded - self.values[LAG]

    def note(self, problems: NDArray[np.object_]) -> None:
        """Keep the first cause for which each sample had no result."""
        self.problems[:] = np.where(self.problems == "", problems, self.problems)


@dataclass(eq=False)
class Model:
    """`factors` has the model uncertainty of the load and of each mode. `calls` counts analyses.

    Time counts in years from today, and the `past` ones were spent in service.
    """

    case: Assessable
    beliefs: Beliefs
    factors: Mapping[str, Input]
    past: float = 0.0
    life: RemainingLife | None = None
    #: How far a surrogate's error may take the index down, and up.
    doubt: tuple[float, float] = (0.0, 0.0)
    calls: int = field(default=0, init=False)

    @property
    def period(self) -> float:
        """The reference period. An earthquake comes once, as if in a year."""
        return self.case.imposed.period or 1.0

    @property
    def horizon(self) -> float:
        """The last year that is looked at."""
        return max(self.period, self.life.horizon if self.life else 0)

    @property
    def load(self) -> Marginal | None:
        """The imposed load's distribution, if it is independent and so can be integrated out."""
        entry = self.case.imposed.entry
        if isinstance(entry, str) and self.beliefs.is_independent(entry):
            return self.beliefs.marginals[entry]
        return None

    @property
    def trial(self) -> Trial | None:
        """How a proof load stands, if not as the imposed load."""
        return self.case.proof_trial if isinstance(self.case, Decisions) else None

    @property
    def second_leading(self) -> "Model | None":
        """With two variable loads, the model in which the second is at its largest."""
        return replace(self, case=self._second_case) if self._second_case else None

    @cached_property
    def _second_case(self) -> Assessable | None:
        return self.case.second_leading if isinstance(self.case, Decisions) else None

    def draw(self, u: Array) -> Draw:
        """Analyse the samples at these points."""
        draw = self._analysed(u)
        if (other := self.second_leading) is None:
            return draw
        second = other._analysed(u)
        self.calls += other.calls
        draw.note(second.problems)
        return replace(draw, second=second.critical)

    def _analysed(self, u: Array) -> Draw:
        size, given = u.shape[1], self.with_lag(self.beliefs.from_standard(u))
        values = {name: np.broadcast_to(x, size) for name, x in given.items()}
        corroded = np.broadcast_to(self.corroded(values), size)
        first, last = (self._wear(corroded, year) for year in (-self.past, self.horizon))
        shares = np.linspace(0, 1, self.case.corrosion_knots or 1)
        found = self.limits(values, first ** (1 / TIME_POWER))
        critical = np.repeat(found.states.T[:, None], shares.size, axis=1)
        draw = Draw(
            u, values, corroded, critical, found.places.T.copy(), found.problems, critical[:0]
        )
        wears = np.flatnonzero(last > first)
        for knot in range(1, shares.size if wears.size else 0):
            years = (first + shares[knot] * (last - first))[wears] ** (1 / TIME_POWER)
            found = self.limits({name: x[wears] for name, x in values.items()}, years)
            critical[:, knot, wears], draw.places[:, wears] = found.states.T, found.places.T
            if knot > 1:  # 0 says only that it fell under its permanent loads, and not when
                trend = np.minimum(2 * critical[:, knot - 1] - critical[:, knot - 2], 0)
                np.copyto(critical[:, knot], trend, where=critical[:, knot] == 0)
            failed = found.problems != ""
            draw.problems[wears[failed]] = found.problems[failed]
        return draw

    def factors_of(self, values: Values, *, measured: bool = False) -> Factors:
        """The models' errors. A `measured` load has none."""
        resistance = {mode: resolve(self.factors[mode], values) for mode in self.case.modes}
        return Factors(1.0 if measured else resolve(self.factors[LOAD], values), resistance)

    def limits(self, values: Values, years: Array) -> Limits:
        """The imposed load that fails each sample in each mode, after its `years` of corrosion."""
        self.calls += years.size
        return self.case.limits(values, years.size, self.factors_of(values), years)

    def capacities(self, draw: Draw) -> Array:
        """The measured load that would fail each sample today; NaN where it has no result."""
        trial = self.trial
        if self.factors[LOAD] == 1 and not self.case.corrosion_knots and trial is None:
            return np.asarray(draw.critical[:, 0].min(axis=0))
        if CAPACITY in draw.values:
            return draw.values[CAPACITY]
        draw.values[CAPACITY] = self.failing_loads(draw, (trial or self.case).limits)
        return draw.values[CAPACITY]

    def failing_loads(
        self, draw: Draw, limits: LimitsOf, year: float = 0.0, *, measured: bool = True
    ) -> Array:
        """The load that fails each sample in any mode in a `year`, if it stands as in `limits`."""
        factors = self.factors_of(draw.values, measured=measured)
        found = limits(draw.values, draw.size, factors, np.maximum(draw.corroded + year, 0))
        self.calls += draw.size
        draw.note(found.problems)
        return np.asarray(found.states.min(axis=1))

    def years_corroded(self, values: Values) -> Value:
        """By the end of the reference period; 0 where nothing corrodes."""
        return np.maximum(self.corroded(values) + self.period, 0) * bool(self.case.corrosion_knots)

    def critical_at(
        self, draw: Draw, year: float, mode: int | None = None, factor: float = 1.0
    ) -> Array:
        """The load that, times `factor`, fails each sample at a year's end, in a mode or any."""
        first = self._least_at(draw, draw.critical, year, mode) / factor
        if not draw.second.size:
            return first
        second = self._least_at(draw, draw.second, year, mode) / factor
        return np.minimum(first, self._as_rare_as(second))

    def _as_rare_as(self, usual: Array) -> Array:
        """The largest load that is exceeded as seldom as each usual one.

        So each of Turkstra's combinations has its own probability, and one load serves both.
        """
        other, largest = self.second_leading, self.load
        assert other is not None and largest is not None
        if isinstance(entry := other.case.imposed.entry, str):
            scores = np.clip(self.beliefs.marginals[entry].to_standard(usual), -FAR, FAR)
            beyond = usual - self.beliefs.marginals[entry].from_standard(scores)
        else:
            scores, beyond = np.where(usual > entry, FAR, -FAR), usual - entry
        return np.where(usual > 0, largest.from_standard(scores) + beyond, usual)

    def _least_at(self, draw: Draw, loads: Array, year: float, mode: int | None) -> Array:
        loads = loads if mode is None else loads[mode : mode + 1]
        if (knots := loads.shape[1]) == 1:
            return np.asarray(loads[:, 0].min(axis=0))
        # Where all samples began to corrode together, whole rows serve, which is far quicker.
        corroded = draw.corroded if self.beliefs.profile else draw.corroded[0]
        first, now, last = (self._wear(corroded, t) for t in (-self.past, year, self.horizon))
        place = (knots - 1) * (now - first) / np.maximum(last - first, 1e-300)
        low = np.minimum(place, knots - 2).astype(int)
        samples = np.arange(draw.size) if low.ndim else slice(None)
        before, after = loads[:, low, samples], loads[:, low + 1, samples]
        return np.asarray((before + (place - low) * (after - before)).min(axis=0))

    def log_survival(self, draw: Draw, critical: Array) -> Array:
        """Of the largest load in one reference period; NaN for a sample with no result."""
        if (load := self.load) is not None:
            with np.errstate(all="ignore"):
                survival = np.where(critical > 0, load.logcdf(critical), -np.inf)
        else:
            survival = np.where(
                critical > resolve(self.case.imposed.entry, draw.values), 0, -np.inf
            )
        return np.where(np.isnan(critical), np.nan, survival)

    def log_survival_between(
        self, draw: Draw, start: float, end: float, mode: int | None = None, factor: float = 1.0
    ) -> Array:
        """Of all loads from one year to another, each times `factor`.

        Each year's largest load is independent, with the distribution F^(1/T), and meets the bars
        as they are at that year's end.
        """
        return sum(
            (
                self.log_survival(draw, self.critical_at(draw, year, mode, factor)) * share
                for year, share in self._years(start, end)
            ),
            np.zeros(draw.size),
        )

    def corroded(self, values: Values) -> Value:
        """The years for which the outermost steel has corroded by today.

        Without a chloride profile, they are the years in service.
        """
        if self.life is None or self.beliefs.profile is None:
            return self.past
        return self.life.age - self._onset(values, cast(Corrodible, self.case).head_start(values))

    def with_lag(self, values: Values) -> dict[str, Value]:
        """The values, with the years by which the bars begin to corrode after the stirrups."""
        lag: Value = 0.0
        if self.life and self.beliefs.profile:
            with np.errstate(invalid="ignore"):
                lag = np.fmin(self._onset(values, 0.0) - self.life.age + self.corroded(values), 1e6)
        return {**values, LAG: lag}

    def _onset(self, values: Values, head_start: Value) -> Array:
        """The age at which steel that lies this much in front of the bars begins to corrode."""
        life, fit = self.life, self.beliefs.profile
        assert life is not None and fit is not None
        if isinstance(life.ageing, str) and self.beliefs.marginals[life.ageing].cdf(1) < 0.9999:
            raise InputError(
                "the ageing exponent must stay below 1; give its variable an upper bound"
            )
        errors = np.exp(np.linalg.cholesky(fit.covariance) @ [values[name] for name in FIT_ERRORS])
        return initiation(
            resolve(life.cover, values) - head_start - fit.convection,
            resolve(life.critical, values),
            fit.surface * errors[1],
            fit.diffusion * errors[0],
            age=life.age,
            ageing=np.minimum(resolve(life.ageing, values), 0.999),
            initial=life.initial_content,
        )

    def _years(self, start: float, end: float) -> Iterator[tuple[float, float]]:
        """Each year's end, and its share of the reference period. Sound bars need only one."""
        if not self.case.corrosion_knots or self.load is None:
            yield end, (end - start) / self.period
            return
        for year in range(math.ceil(end - start)):
            last = min(start + year + 1, end)
            yield last, (last - start - year) / self.period

    @staticmethod
    def _wear(corroded: Array, year: float) -> Array:
        """The power of time in which the loss of steel is nearly linear."""
        return np.asarray(np.maximum(corroded + year, 0) ** TIME_POWER)
