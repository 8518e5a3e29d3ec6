"""The case of a beam of any material: its analyses, its limits and its trials."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial, reduce
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pydantic import PrivateAttr, model_validator

from reassess.cases.batching import LoadPath, flattened, in_blocks, one_sample, results_of, table_of
from reassess.cases.evidence.load_test import LoadTest, Sensor
from reassess.cases.fields import Context, Input, resolve
from reassess.cases.loads.span_loads import (
    PERMANENT_FACTOR,
)
from reassess.cases.loads.worst import Worst
from reassess.cases.paper import PrintedFramework
from reassess.cases.structures.assessable import (
    BENDING,
    Factors,
    Trial,
)
from reassess.cases.structures.corroding import CORRODED
from reassess.cases.structures.loaded import KN, LoadedCase, derived_from
from reassess.cases.structures.member import FrameworkSettings, Member
from reassess.checks import finite, series
from reassess.errors import InputError
from reassess.files.document import Document
from reassess.mechanics.beam.moving import Pattern
from reassess.mechanics.beam.statics import simple_effects
from reassess.mechanics.states import AT_FAILURE, Analysis, Limits
from reassess.probability.joint import Joint
from reassess.probability.marginal import Marginal
from reassess.reliability.form import form
from reassess.reliability.interference import Index, resistance_against_load
from reassess.types import Array, Model, Samples, Value, Values
from reassess.updating.narrower import NarrowerUpdate, narrower_update


class MemberCase(LoadedCase):
    """A structure under a rising load, with a load test and an imposed load if it has them."""

    structure: Member
    """Its sizes, materials and permanent loads."""
    load_test: LoadTest | None = None
    """A test of this beam, or of its sisters."""
    settings: FrameworkSettings = FrameworkSettings()
    """Sample sizes and seeds."""
    paper: PrintedFramework | None = None

    _searches: dict[object, Worst[Member]] = PrivateAttr(default_factory=dict)

    @model_validator(mode="after")
    def _has_a_rising_load(self) -> Self:
        """Unless a test needs its own, it is that of the floor or the traffic."""
        beam, loads = self.structure, self.loads
        if loads and not (
            self.load_test or beam.point_loads or beam.distributed_loads or beam.vehicle
        ):
            beam._pattern = loads.usual_test(beam)
        return self

    @cached_property
    def modes(self) -> dict[str, str]:
        """Each mode that is checked, with its model."""
        models = self.structure.models(self.values_with({}))
        return {BENDING: models[BENDING]} if self.structure.shear_checked_elsewhere else models

    @property
    def concretes(self) -> list[Input]:
        """Its one concrete's strength."""
        return [self.structure.strength]

    @property
    def corrodes(self) -> bool:
        """Whether the model lets its bars corrode."""
        return self.structure.corrodes

    @cached_property
    def structure_inputs(self) -> Joint:
        """The variables of the structure: all but the imposed load and the models' errors."""
        others: list[Input] = [
            *self.model_uncertainty.variables,
            *(self.loads.variables if self.loads else []),
        ]
        if life := self.remaining_life:
            others += [life.critical, life.ageing]
        if not (names := [name for name in self.inputs if name not in others]):
            raise InputError("nothing in the structure is uncertain; let it point to a variable")
        return self.inputs.select(names)

    @cached_property
    def curves(self) -> list[list[Sensor]]:
        """The sensors of each of the load test's curves, that of the load first."""
        station = self.standing_still.usual_station if self.load_test else 0.0
        return [
            curve.sensors(self._context, station, self.is_synthetic("load_test", "curves", i))
            for i, curve in enumerate(self.load_test.curves if self.load_test else [])
        ]

    @cached_property
    def phases(self) -> dict[str, list[Sensor]]:
        """The load test's sensors, in the `service` range and up to `failure`."""
        if self.load_test is None:
            return {}
        test, station = self.load_test, self.standing_still.usual_station
        failures = [
            sensor
            for i, failure in enumerate(test.failures)
            for sensor in failure.sensors(station, self.is_synthetic("load_test", "failures", i))
        ]
        return test.phases(self.curves, failures)

    def analyse(self, /, stations: Sequence[float] | None = None, **values: float) -> Analysis:
        """The structure up to its peak load. Variables left out stay at their means.

        `stations` are positions in mm, and `curve` follows the first. By default that is the
        middle of the span with the most load, or the tip of a cantilever. A load that moves stands
        where it is worst.
        """
        sample = one_sample(self, values)
        beam = self.placed(self.structure, sample)
        return beam.analyse(sample, self._stations(stations, beam))

    def resistance(self, /, **samples: ArrayLike) -> Array:
        """The peak load in N for each sample. Variables left out stay at their means.

        A sample that is not physical or does not converge gives NaN, and a warning names it.
        """
        return self._peak_loads(self.structure, samples, {})

    def analyse_many(self, samples: Samples) -> pd.DataFrame:
        """A row of results at failure for each row of `samples`.

        Where a row has no result, `failure_mode` says why.
        """
        if not self.structure.pattern.moves:
            return table_of(self.batches(samples), samples)
        worst, (values, shape) = self.worst(self.structure), flattened(self, samples)
        size = int(np.prod(shape))
        found, which = worst.search(values, size)
        chosen = which[np.arange(size), np.nan_to_num(found.states).argmin(axis=1)]
        table = pd.DataFrame({name: np.broadcast_to(x, size) for name, x in values.items()})
        parts = [
            table_of(self._batches(worst.placed[index], rows), rows)
            for index, rows in table.groupby(chosen)
        ]
        table = pd.concat(parts).sort_index()
        return table.set_axis(samples.index) if isinstance(samples, pd.DataFrame) else table

    def margin(self, years: float = 0.0, *, model_uncertainty: bool = True) -> Model:
        """The model of the peak load less the imposed load in N, after `years` of corrosion."""
        capacity = self._capacity(years, model_uncertainty)
        if other := self.second_leading:
            both = self._margin(capacity), other._margin(other._capacity(years, model_uncertainty))
            return lambda **samples: np.minimum(*(margin(**samples) for margin in both))
        return self._margin(capacity)

    def _margin(self, capacity: Callable[[Samples], tuple[Array, Value]]) -> Model:
        def margin(**samples: ArrayLike) -> Array:
            peak, unit_load = capacity(samples)
            load = unit_load * resolve(self.imposed.entry, self.values_with(samples))
            return np.asarray(np.where(peak == 0, -np.abs(load), peak - load))

        return margin

    def critical_load(self, /, years: float = 0.0, **samples: ArrayLike) -> Array:
        """The value of the imposed load's variable at which each sample's margin is zero."""
        peak, unit_load = self._capacity(years, True)(samples)
        return np.asarray(peak / unit_load)

    def sizes(self, values: Values) -> dict[str, Value]:
        """Its concrete's strength and its depth."""
        return self.structure.sizes(values)

    def limits(self, values: Values, size: int, factors: Factors, years: Value) -> Limits:
        """The imposed load that fails each sample in each mode, after `years` of corrosion."""
        found = self._limits([self.in_service], values, size, factors, years)
        return found.over(self._loads.per_unit(values, self.structure.length))

    def test_limits(self, values: Values, size: int, factors: Factors, years: Value) -> Limits:
        """The same in N, as in the load test."""
        return self._limits([self.as_tested], values, size, factors, years)

    @property
    def in_service(self) -> Member:
        """The structure under the load to come, or under its own rising load if there is none."""
        return self.loads.on(self.structure) if self.loads else self.structure

    @property
    def standing_still(self) -> Member:
        """The structure with its rising load as in the load test, or else at its worst."""
        if self.load_test and self.load_test.position:
            return self.structure.standing(self.load_test.position)
        return self.placed(self.structure, self.values_with({}))

    @property
    def as_tested(self) -> Member:
        """The same with the permanent loads of its load test."""
        is_under_floor = self.loads and self.load_test and self.load_test.under_floor
        beam = self.standing_still
        return self._loads.with_floor_weight(beam) if is_under_floor else beam

    @property
    def proof_trial(self) -> Trial | None:
        if self.loads is None:
            return None
        beam, given = self._proved, self.proof_load
        if given and given.positions:
            return self._trial(
                [beam.standing(it) for it in given.positions], "in the given positions"
            )
        if beam.pattern.moves:
            return self._trial([beam], "in every position")
        return self._trial([beam]) if self.loads.traffic or self.loads.second else None

    @property
    def service_trial(self) -> Trial | None:
        standing, optional, trains = (beam := self._proved).pattern
        return self._trial([beam.under(Pattern((*standing, *optional), (), trains))])

    @property
    def second_leading(self) -> Self | None:
        if self.loads is None or self.loads.second is None:
            return None
        return self.model_copy(update={"loads": self.loads.with_second_leading()})

    def worst(self, beam: Member) -> Worst[Member]:
        """The search for the worst arrangement of a beam's rising load."""
        pattern, modes = beam.pattern, 2 - beam.shear_checked_elsewhere
        if not pattern.moves:
            return Worst([beam], {}, modes)
        if (key := (repr(beam), pattern)) not in self._searches:
            placed = [beam.under(Pattern(loads)) for loads in beam.moving.arrangements]
            self._searches[key] = Worst(placed, self._spreads, modes)
        return self._searches[key]

    def placed(self, beam: Member, values: Values, mode: int | None = None) -> Member:
        """A beam with its rising load where that is worst for one sample: in a mode, or in any."""
        return self.worst(beam).structure(values, mode) if beam.pattern.moves else beam

    @property
    def _proved(self) -> Member:
        """The structure under a load that is known."""
        return self.structure if self._loads.traffic else self._loads.alone_on(self.structure)

    def _trial(self, beams: list[Member], where: str = "") -> Trial:
        traffic = self._loads.traffic

        def limits(values: Values, size: int, factors: Factors, years: Value) -> Limits:
            found = self._limits(beams, values, size, factors, years)
            if traffic:  # the test's vehicle stands in the first lane
                return found.over(min(traffic.lanes[:1] or [1.0]))
            return found.over(self._loads.per_unit(values, self.structure.length))

        return Trial(limits, KN if traffic else self.imposed.unit, where)

    def _limits(
        self, beams: list[Member], values: Values, size: int, factors: Factors, years: Value
    ) -> Limits:
        """The least of some beams, which differ in where their load stands."""
        derived = {**values, **derived_from(factors, years)}
        found = reduce(Limits.least, (self.worst(beam).limits(derived, size) for beam in beams))
        return found.over(derived[PERMANENT_FACTOR])

    def index_of(self, resistance: Marginal, inputs: Joint | None = None) -> Index:
        """The index of a distribution of the peak load against the imposed load.

        A floor is compared by its moment (Matos, Valente et al. 2016, eq. 9), with FORM. The loads'
        variables are those of `inputs`, or else the case's.
        """
        known = {n: it.marginal for n, it in self.variables.items()} if inputs is None else inputs
        imposed, floor, span = self._loads.imposed, self._loads.floor, self.structure.length
        is_simple = self.structure.is_simply_supported and not self.structure.pattern.moves
        if self._loads.traffic or self._loads.second or (floor and not is_simple):
            raise InputError(
                "the papers' formula covers one load, and a floor only on a simple span"
            )
        if isinstance(imposed, str):
            return resistance_against_load(resistance, known[imposed])
        if floor is None:
            return Index(-float(resistance.to_standard(np.array(imposed))))
        arm = simple_effects(span, self.structure.loads, np.linspace(0, span, 2001))[0].max()

        def moments(**values: Array) -> Array:
            line = floor.per_length(self._loads.entry, values) + floor.per_length(
                floor.permanent, values
            )
            return np.asarray(values["peak load"] * arm - line * span**2 / 8)

        marginals = {name: known[name] for name in self._loads.variables}
        return Index(form(moments, Joint({"peak load": resistance, **marginals})).beta)

    def updates(self, inputs: Joint) -> dict[str, NarrowerUpdate]:
        """Each tested variable's update, from its distribution in `inputs`."""
        return {
            name: narrower_update(inputs[name], results, n=n, dof=dof)
            for name, results in self.results.items()
            for n, dof in [self.variables[name].weights]
        }

    def batches(
        self,
        samples: Samples,
        shares: Array = AT_FAILURE,
        stations: Sequence[float] | None = None,
    ) -> Iterator[LoadPath]:
        """The samples' states at `shares` of the way to failure, a block at a time."""
        return self._batches(self.standing_still, samples, shares, stations)

    def cross_check(self, document: Document, context: Context) -> None:
        super().cross_check(document, context)
        self._declare_loads(document, min(self.structure.span_lengths))
        if self.loads and self.loads.traffic and self.loads.traffic.kerb is not None:
            problem = "a beam has no kerb; give its share of each of the `lanes`"
            document.problems.append((("loads", "traffic", "kerb"), problem))
        with document.checking("structure"):
            self.structure.check_layout(self._stations())
        document.note_faults(self.structure.faults(self.values_with({})))
        if document.problems:
            return
        with document.checking("loads"):
            self.in_service.check_layout(self._stations())
        with document.checking("proof_load", "positions"):
            self._check_positions()
        if document.problems:
            return
        self.check_decisions(self, document, context)
        with document.checking("load_test"):
            if self.load_test and self.structure.pattern.moves and not self.load_test.position:
                raise InputError("the load can move, so give the `position` in which it was tested")
            if self.load_test:
                self.standing_still.check_layout(self._stations())
            for sensor in (sensor for sensors in self.phases.values() for sensor in sensors):
                self.structure.check_layout((sensor.station,))
                if (sensor.support or 0) > self.structure.measurable_supports:
                    raise InputError(
                        f"the model gives no {sensor.quantity} at support {sensor.support}"
                    )
        if not document.problems and (unknown := self.settings.ranks.keys() - self.phases.keys()):
            document.problems.append(
                (("settings", "ranks"), f"no test has the phase {min(unknown)}")
            )

    def _check_positions(self) -> None:
        if (given := self.proof_load) is None or self.loads is None:
            return
        for position in given.positions:
            self._proved.standing(position).check_layout(self._stations())
        if self._proved.pattern.moves:
            given.require_positions()

    def _capacity(
        self, years: float, model_uncertainty: bool
    ) -> Callable[[Samples], tuple[Array, Value]]:
        """From samples to their peak loads, and the load of one unit of the imposed variable."""
        if finite("years", years) < 0 or (years and not self.corrodes):
            raise InputError("years of corrosion cannot be negative, and need a corrosion_current")
        loads, factors, beam = self._loads, self.model_uncertainty, self.in_service

        def capacity(samples: Samples) -> tuple[Array, Value]:
            values = self.values_with(samples)
            ratio: Value = 1.0
            if model_uncertainty:
                # Raising every load by this ratio is the same as applying both factors.
                ratio = resolve(factors.load, values) / resolve(factors.resistance, values)
            peaks = self._peak_loads(beam, samples, {PERMANENT_FACTOR: ratio, CORRODED: years})
            return peaks, ratio * loads.per_unit(values, beam.length)

        return capacity

    def _peak_loads(self, beam: Member, samples: Samples, derived: Values) -> Array:
        if beam.pattern.moves:
            blocks = in_blocks(self, samples, self.worst(beam).limits, derived)
            return results_of(self, samples, (found.states.min(axis=1) for found in blocks))
        batches = self._batches(beam, samples, derived=derived)
        return results_of(self, samples, (batch.load[:, -1] for batch in batches))

    def _batches(
        self,
        beam: Member,
        samples: Samples,
        shares: Array = AT_FAILURE,
        stations: Sequence[float] | None = None,
        derived: Values | None = None,
    ) -> Iterator[LoadPath]:
        analyse = partial(
            beam.analyse_batch, shares=shares, stations=self._stations(stations, beam)
        )
        return in_blocks(self, samples, analyse, derived)

    def _stations(
        self, given: Sequence[float] | None = None, beam: Member | None = None
    ) -> tuple[float, ...]:
        at = series("stations", (beam or self.structure).usual_station if given is None else given)
        return tuple(at.tolist())
