"""What a load test read: its curves, its values at failure and their errors."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal, Self, TypeAlias

import numpy as np
import pandas as pd
from pydantic import model_validator

from reassess.errors import InputError
from reassess.files import units
from reassess.files.columns import column_named, numbers_in
from reassess.files.curves import LEAST_POINTS, envelope
from reassess.files.glitches import bursts, error_codes, spikes
from reassess.files.tables import listed
from reassess.identification.likelihood import curve_log_likelihood
from reassess.mechanics.beam.batch import Batch as BeamBatch
from reassess.mechanics.states import LoadPath
from reassess.schema.block import Block, Context
from reassess.schema.fields import Position, fixed, whole
from reassess.schema.table_file import TableFile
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
    """A sensor holds a quantity's size at a station's `deflections` or, with none, at failure."""

    quantity: Quantity
    values: Array
    station: float
    deflections: Array | None = None
    support: int | None = None
    synthetic: bool = False

    @property
    def kind(self) -> str:
        """Return in words what the sensor measures."""
        what = f"{self.quantity} at support {self.support}" if self.support else self.quantity
        if self.deflections is None:
            return f"{what} at failure"
        return f"{what}, deflection at {self.station / 1000:g} m"

    @property
    def unit(self) -> tuple[float, str]:
        """Return the size and the name of the unit in which the readings are shown."""
        return UNITS.get(self.quantity, (1e3, "kN"))

    def read(self, batch: LoadPath, station: int, stiffness: Value = 1.0) -> Array:
        """Return a row of the model's readings for each sample; NaN beyond its failure.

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
        """Return the log likelihood of each row of the model's readings."""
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
        """Return the sensor with the first part of its curve, up to a deflection in mm."""
        assert self.deflections is not None
        kept = self.deflections <= deflection
        if kept.sum() < LEAST_POINTS:
            raise InputError(
                f"fewer than {LEAST_POINTS} measured points lie below the service_load"
            )
        return replace(self, values=self.values[kept], deflections=self.deflections[kept])


class Curve(TableFile):
    """A curve is a table of readings. Unloading loops and all after the peak load are left out."""

    file: str
    """The table's text or spreadsheet file, relative to the case file."""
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
    """Where the deflection was measured; by default in the middle of the most loaded span, or at
    the tip of a cantilever."""
    zero: bool | None = None
    """Whether to take the first row off all others. You are asked if that is unclear."""

    @model_validator(mode="after")
    def _names_its_support(self) -> Self:
        if (self.support is None) == bool(self.moment or self.reaction):
            raise InputError("a moment or a reaction and its support go together; give both")
        return self

    def sensors(self, context: Context, usual_station: float, synthetic: bool) -> list[Sensor]:
        """Return the sensors of the curve: that of the load, and then those of the support."""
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
        """Return the table less the rows in which the logger says that a channel has no reading."""
        faulty: set[int] = set()
        for header in (column_named(table, name)[0] for name in names):
            unread = table.attrs["unread"].get(header, {})
            faulty |= {line for line, text in unread.items() if text.lower() in NOT_READ}
            if table[header].dtype == float and len(known := table[header].dropna()):
                faulty |= set(known.index[error_codes(known.to_numpy())])
        if not (rows := sorted(faulty.intersection(table.index) - set(self.keep_rows))):
            return table
        # A sensor that is unplugged after the test may leave any number of rows.
        last = max(set(table.index) - set(rows), default=rows[-1])
        if sum(row <= last for row in rows) > MOST_FAULTS * (table.index <= last).sum():
            raise InputError(
                f"{self.file}: {len(rows)} rows hold an error code, as does row {rows[0]}"
            )
        self.note(table, context, f"left out the logger's error codes in row {listed(rows)}")
        return table.drop(rows)


class Failure(Block):
    """A failure gives what one specimen carried when it failed."""

    load: Force
    """The total of all the rising loads at failure."""
    moment: Annotated[float, fixed(units.MOMENT, 1e3, 1e13)] | None = None
    """The size of the moment that the rising loads caused at `support`."""
    support: SupportNumber = 1
    """The support at which `moment` was measured, counted from 1."""
    deflection: Annotated[float, fixed(units.LENGTH, 0.01, 1e4)] | None = None
    """The deflection at the peak load, at the place where a curve has it by default."""

    def sensors(self, station: float, synthetic: bool) -> list[Sensor]:
        """Return a sensor with one reading for each value that is given at failure."""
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
    """Errors are shares of a curve's largest value. All but `sensors` serve the likelihood."""

    sensors: RelativeError = 0.001
    """The instruments' accuracy, for the error budget."""
    noise: RelativeError = 0.01
    """The standard deviation of a single reading."""
    model: RelativeError = 0.03
    """The standard deviation of the model's error along a curve."""
    correlation_length: Annotated[float, fixed(units.NUMBER, 0.01, 10)] = 0.25
    """The correlation length of the model's error, as a share of the curve's length."""
    failures: RelativeError = 0.08
    """The standard deviation of a value at failure: what the model misses from specimen to
    specimen."""
    stiffness: Annotated[float, fixed(units.NUMBER, 0.001, 1)] = 0.2
    """The CoV of one factor on the stiffness of all curves, for finishes and end restraint."""
