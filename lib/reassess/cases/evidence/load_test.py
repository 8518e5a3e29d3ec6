"""The `load_test` block: what was measured on the structure itself."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal, Self, TypeAlias

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from reassess.cases.batching import LoadPath
from reassess.cases.fields import Block, Context, Position, fixed, whole
from reassess.cases.loads.span_loads import TestedPosition
from reassess.cases.table_file import TableFile
from reassess.errors import InputError
from reassess.files import units
from reassess.files.columns import column_named, numbers_in
from reassess.files.curves import LEAST_POINTS, envelope
from reassess.files.glitches import bursts, error_codes, spikes
from reassess.files.tables import listed
from reassess.identification.likelihood import curve_log_likelihood
from reassess.mechanics.beam.batch import Batch as BeamBatch
from reassess.types import Array, Value

Force: TypeAlias = Annotated[float, fixed(units.FORCE, 10, 1e9)]
SupportNumber: TypeAlias = Annotated[int, whole(1, 21)]
RelativeError: TypeAlias = Annotated[float, fixed(units.NUMBER, 1e-5, 0.5)]
Quantity: TypeAlias = Literal["load", "moment", "reaction", "deflection"]
NOT_READ = ("nan", "inf", "-inf", "+inf", "overflow", "+over", "-over")
MOST_FAULTS = 0.25  # of a record's rows
UNITS = {"moment": (1e6, "kN m"), "deflection": (1.0, "mm")}


@dataclass(frozen=True, eq=False)
class Sensor:
    """The size of a quantity at the `deflections` of a station or, with none, at failure."""

    quantity: Quantity
    values: Array
    station: float
    deflections: Array | None = None
    support: int | None = None
    synthetic: bool = False

    @property
    def kind(self) -> str:
        """What is measured, in words."""
        what = f"{self.quantity} at support {self.support}" if self.support else self.quantity
        if self.deflections is None:
            return f"{what} at failure"
        return f"{what}, deflection at {self.station / 1000:g} m"

    @property
    def unit(self) -> tuple[float, str]:
        """The size and the name of the unit in which it is shown."""
        return UNITS.get(self.quantity, (1e3, "kN"))

    def read(self, batch: LoadPath, station: int, stiffness: Value = 1.0) -> Array:
        """A row of the model's readings for each sample; NaN beyond its failure.

        The model's deflections along a curve are divided by `stiffness`.
        """
        values = batch.deflections[..., station] if self.quantity == "deflection" else batch.load
        if self.support is not None:
            assert isinstance(batch, BeamBatch)
            values = batch.support_moments if self.quantity == "moment" else batch.reactions
            values = values[..., self.support - 1]
        values = np.abs(values - values[:, :1])
        if self.deflections is None:
            return np.asarray(values[:, -1:])
        travel = np.maximum.accumulate(np.abs(batch.deflections[..., station]), axis=1)
        travel /= np.reshape(stiffness, (-1, 1))
        # The last reading of a modelled curve lies at its failure, give or take the rounding.
        rows = zip(travel * (1 + 1e-9), values, strict=True)
        return np.array([np.interp(self.deflections, x, y, right=np.nan) for x, y in rows])

    def log_likelihood(self, predicted: Array, errors: "Errors") -> Array:
        """Of each row of the model's readings."""
        at, peak = self.deflections, np.abs(self.values).max()
        return curve_log_likelihood(
            predicted,
            self.values,
            at=[1.0] if at is None else at / at[-1],
            noise=errors.noise * peak,
            model_error=(errors.failures if at is None else errors.model) * peak,
            correlation_length=errors.correlation_length,
        )

    def up_to(self, deflection: float) -> "Sensor":
        """The first part of a curve."""
        assert self.deflections is not None
        kept = self.deflections <= deflection
        if kept.sum() < LEAST_POINTS:
            raise InputError(
                f"fewer than {LEAST_POINTS} measured points lie below the service_load"
            )
        return replace(self, values=self.values[kept], deflections=self.deflections[kept])


class Curve(TableFile):
    """A table of readings. Unloading loops and all that follows the peak load are left out."""

    file: str
    """A text or spreadsheet file, relative to the case file."""
    deflection: str = "deflection"
    """The column of deflections."""
    load: str = "load"
    """The column of all the rising loads together."""
    moment: str | None = None
    """The column of the moments at `support`, if they were measured."""
    reaction: str | None = None
    """The column of the reactions at `support`, if they were measured."""
    support: SupportNumber | None = None
    """The support, counted from 1, whose moment or reaction was measured."""
    at: Position | None = None
    """Where the deflection was measured; by default in the middle of the most loaded span."""
    zero: bool | None = None
    """Whether to take the first row off all others. You are asked if that is unclear."""

    @model_validator(mode="after")
    def _names_its_support(self) -> Self:
        if (self.support is None) == bool(self.moment or self.reaction):
            raise InputError("a moment or a reaction and its support go together; give both")
        return self

    def sensors(self, context: Context, usual_station: float, synthetic: bool) -> list[Sensor]:
        """The load's curve, then the support's."""
        table, station = self.table(context), usual_station if self.at is None else self.at
        columns: list[tuple[Quantity, str | None, units.Dimension]] = [
            ("load", self.load, units.FORCE),
            ("moment", self.moment, units.MOMENT),
            ("reaction", self.reaction, units.FORCE),
        ]
        read = {q: (name, kind) for q, name, kind in columns if name}
        channels = [(self.deflection, units.LENGTH), *read.values()]
        table = self._without_faults(table, [name for name, _ in channels], context)
        record = np.array([numbers_in(table, name, kind, None) for name, kind in channels])
        for (name, _), values, other in zip(
            channels, record, [record[1], *record[[0] * 3]], strict=False
        ):
            faults = spikes(values) | bursts(values, other)
            if leaps := [n for n in table.index[faults] if n not in self.keep_rows]:
                raise InputError(
                    f"{self.file}: '{name}' leaps in row {listed(leaps)}, which may be a fault; "
                    f"settle it with skip_rows: [{leaps[0]}] or keep_rows: [{leaps[0]}]"
                )
        along, *rows = envelope(record, self.zero)
        return [
            Sensor(q, row, station, along, None if q == "load" else self.support, synthetic)
            for q, row in zip(read, rows, strict=True)
        ]

    def _without_faults(
        self, table: pd.DataFrame, names: list[str], context: Context
    ) -> pd.DataFrame:
        """Less the rows in which the logger says that a channel has no reading."""
        faulty: set[int] = set()
        for header in (column_named(table, name)[0] for name in names):
            unread = table.attrs["unread"].get(header, {})
            faulty |= {line for line, text in unread.items() if text.lower() in NOT_READ}
            if table[header].dtype == float and len(known := table[header].dropna()):
                faulty |= set(known.index[error_codes(known.to_numpy())])
        if not (rows := sorted(faulty.intersection(table.index) - set(self.keep_rows))):
            return table
        if len(rows) > MOST_FAULTS * len(table):
            raise InputError(
                f"{self.file}: {len(rows)} rows hold an error code, as does row {rows[0]}"
            )
        self.note(table, context, f"left out the logger's error codes in row {listed(rows)}")
        return table.drop(rows)


class Failure(Block):
    """What one specimen carried when it failed."""

    load: Force
    """All the rising loads together."""
    moment: Annotated[float, fixed(units.MOMENT, 1e3, 1e13)] | None = None
    """The size of the moment that they caused at `support`."""
    support: SupportNumber = 1
    """The support of that moment, counted from 1."""
    deflection: Annotated[float, fixed(units.LENGTH, 0.01, 1e4)] | None = None
    """At the peak load, in the middle of the most loaded span."""

    def sensors(self, station: float, synthetic: bool) -> list[Sensor]:
        """A sensor with one reading for each value."""
        found = [Sensor("load", np.array([self.load]), station, synthetic=synthetic)]
        if self.moment is not None:
            found.append(
                Sensor("moment", np.array([self.moment]), station, None, self.support, synthetic)
            )
        if self.deflection is not None:
            found.append(
                Sensor("deflection", np.array([self.deflection]), station, None, None, synthetic)
            )
        return found


class Errors(Block):
    """Errors as shares of a curve's largest value. All but `sensors` serve the likelihood."""

    sensors: RelativeError = 0.001
    """The instruments' accuracy, for the error budget."""
    noise: RelativeError = 0.01
    """The deviation of a single reading."""
    model: RelativeError = 0.03
    """The deviation of the model's error along a curve."""
    correlation_length: Annotated[float, fixed(units.NUMBER, 0.01, 10)] = 0.25
    """Of the model's error, as a share of the curve's length."""
    failures: RelativeError = 0.08
    """The deviation of a value at failure: what the model misses from specimen to specimen."""
    stiffness: Annotated[float, fixed(units.NUMBER, 0.001, 1)] = 0.2
    """The CoV of one factor on the stiffness of all curves, for finishes and end restraint."""


class LoadTest(Block):
    """Readings count from the state under the permanent loads."""

    curves: Annotated[list[Curve], Field(max_length=50)] = []
    """The logger's records, one for each specimen."""
    failures: Annotated[list[Failure], Field(max_length=50)] = []
    """What each specimen carried at failure. If none is given, the curves' peaks stand in."""
    to_failure: bool = True
    """False for a test that this structure survived. A specimen that failed is its sister."""
    service_load: Force | None = None
    """The end of the service range. The verdict's default is two thirds of the mean peak load."""
    under_floor: bool = False
    """Whether the permanent load of `loads.floor` was in place. Only the verdict heeds this."""
    position: TestedPosition | None = None
    """Where the load stood, if it is one that can move."""
    errors: Errors = Errors()
    """How far the readings and the model may be off."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if not self.curves and (self.service_load or not self.failures):
            raise InputError("give curves, or failures with no service_load, or delete the block")
        if not self.to_failure and self.failures:
            raise InputError("with 'to_failure: false' there are no failures")
        return self

    def phases(self, curves: list[list[Sensor]], failures: list[Sensor]) -> dict[str, list[Sensor]]:
        """The sensors of the `service` range and of the whole test up to `failure`."""
        whole = [sensor for curve in curves for sensor in curve]
        if not self.to_failure:
            return {"service": whole}
        peaks = {
            c[0].values.max(): replace(c[0], values=c[0].values[[-1]], deflections=None)
            for c in curves
        }
        phases = {"failure": [*whole, *(failures or peaks.values())]}
        if self.service_load is None:
            return phases
        service = []
        for curve in curves:
            load = curve[0]
            assert load.deflections is not None
            if self.service_load >= load.values.max():
                raise InputError("the service_load must lie below the peak of every curve")
            end = load.deflections[load.values > self.service_load][0]
            service += [sensor.up_to(np.nextafter(end, 0)) for sensor in curve]
        return {"service": service} | phases
