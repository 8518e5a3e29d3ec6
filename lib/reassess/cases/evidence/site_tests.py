"""The `site_tests` block: strength from cores, and from readings that cores calibrate."""

import warnings
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Literal, Self

import numpy as np
import pandas as pd
from pydantic import model_validator

from reassess.cases.fields import Block, Context, Number, fixed
from reassess.cases.table_file import TableFile
from reassess.errors import InputError, OutlierWarning, warn
from reassess.files import units
from reassess.files.columns import column_named, numbers_in, results_in
from reassess.probability.families import Lognormal, Normal
from reassess.types import Array
from reassess.updating.calibration import Calibration, calibrate
from reassess.updating.characteristic import (
    DESIGN_PROBABILITY,
    LEAST_CORES,
    in_situ_strength,
    quantile_from_tests,
)
from reassess.updating.normal_gamma import NormalGamma
from reassess.updating.results import Censored

Strength = Annotated[float, fixed(units.STRESS, 0.1, 3000)]
#: In MPa. Beyond the first two a concrete is unusual, and beyond the third it is none.
WEAK, STRONG, STRONGEST = 6, 110, 250
SLIP = 5  # results this many times those expected, or this fraction of them, are in another unit
Scatter = Annotated[float, fixed(units.NUMBER, 0.005, 1)]


class StrengthPrior(Block):
    """What was known before, and the number of results that it is worth."""

    mean: Strength
    """The expected mean strength."""
    cov: Scatter
    """The expected coefficient of variation."""
    n: Number
    """The number of results that this knowledge is worth."""


@dataclass(frozen=True, eq=False)
class SiteResults:
    """The cores' strengths in MPa. `uncored` has the other places' readings, by row.

    `results` tells the cores that gave only a limit. `in_situ` is by EN 13791, given enough cores.
    """

    cores: Array
    characteristic: float
    design: float
    calibration: Calibration | None
    uncored: pd.Series
    reading_label: str
    results: Censored
    in_situ: float | None


class SiteTests(TableFile):
    """A table with a row for each place. Where there is no core, the strength is empty."""

    file: str
    """A text or spreadsheet file, relative to the case file."""
    strength: str = "strength"
    """The column of the cores' strengths. Convert them to standard cylinders first."""
    unit: str | None = None
    """That column's unit, if the table does not give it."""
    reading: str | None = None
    """The column of pulse velocities or rebound numbers, in any one unit."""
    variable: str | None = None
    """The strength that the survey measures, where the structure has several concretes."""
    distribution: Literal["lognormal", "normal"] = "lognormal"
    """That of the strength, for its characteristic and design values."""
    known_cov: Scatter | None = None
    """The strength's CoV, if it is known from elsewhere."""
    prior: StrengthPrior | None = None
    """What was known of the strength before the cores."""
    required: Strength | None = None
    """The characteristic strength that the structure needs."""

    @model_validator(mode="after")
    def _knows_one_thing(self) -> Self:
        if self.known_cov and self.prior:
            raise InputError("give a known_cov or a prior, not both")
        return self

    def results(self, context: Context) -> SiteResults:
        """By EN 1990, annex D, and by EN 13791."""
        table, lognormal = self.table(context), self.distribution == "lognormal"
        header = column_named(table, self.strength)[0]
        # A dash says that there is no core. Any other word is an error.
        unread = table.attrs["unread"].get(header, {}).items()
        cored = table[header].notna() | table.index.isin([n for n, x in unread if x.strip("-–—")])
        cored |= self.reading is None
        if not cored.any():
            raise InputError(f"'{header}' holds no strength; readings need cores to calibrate them")
        cores, sides = results_in(table[cored], self.strength, units.STRESS, self.unit)
        self._doubt_unit(float(np.median(cores)), f"{self.file}, column '{header}'")
        results, prior = Censored.of(cores, sides), None
        if results.limits and self.reading:
            raise InputError(
                f"'{header}' holds a limit in row {table[cored].index[np.flatnonzero(sides)[0]]}, "
                "which cannot calibrate a reading; delete 'reading' or that row"
            )
        if self.prior:
            marginal = (Lognormal if lognormal else Normal)(
                mean=self.prior.mean, cov=self.prior.cov
            )
            prior = NormalGamma.about(marginal, n=self.prior.n)
        quantile = partial(
            quantile_from_tests, results, log=lognormal, known_cov=self.known_cov, prior=prior
        )
        characteristic, in_situ = quantile(), None
        with warnings.catch_warnings(action="ignore", category=OutlierWarning):  # named once
            design = quantile(DESIGN_PROBABILITY)
            if results.exact.size >= LEAST_CORES and not results.limits:
                in_situ = in_situ_strength(cores)
        found = SiteResults(cores, characteristic, design, None, pd.Series(), "", results, in_situ)
        if self.reading is None:
            return found
        readings = pd.Series(numbers_in(table, self.reading, None, None), table.index)
        line, label = calibrate(readings[cored], cores), column_named(table, self.reading)[0]
        return replace(found, calibration=line, uncored=readings[~cored], reading_label=label)

    def _doubt_unit(self, usual: float, place: str) -> None:
        """psi, ksi and kg/cm² all pass for MPa in a header."""
        expected = self.prior.mean if self.prior else self.required
        doubt = f"{place}: the results lie about {usual:.4g} MPa"
        cure = "check the unit, which may be kg/cm2, psi or ksi"
        if expected and not 1 / SLIP < usual / expected < SLIP:
            raise InputError(f"{doubt}, where about {expected:g} is expected; {cure}")
        if not expected and usual > 10 * STRONGEST:
            raise InputError(f"{doubt}, which no material reaches; {cure}")
        if not expected and not WEAK < usual < STRONG:
            warn(f"{doubt}, which is unusual for a concrete; {cure}")
