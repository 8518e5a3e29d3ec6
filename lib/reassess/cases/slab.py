"""The case of a corroding slab, with the limit state of Botte et al."""

from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from reassess.actions.loads import Loads
from reassess.cases.case import Case, Settings
from reassess.cases.paper import SlabPaper
from reassess.checks import finite
from reassess.errors import InputError
from reassess.mechanics import slab
from reassess.schema.block import resolve
from reassess.schema.fields import Fraction, SampleCount, Years, whole
from reassess.structures.slab import Slab
from reassess.structures.state import State
from reassess.types import Array, Model, Values


class SlabSettings(Settings):
    """These settings control the slab's chapter."""

    years: Annotated[list[Years], Field(min_length=1, max_length=100)] = [0.0, 50.0]
    """The years after depassivation to report. The curves run from 0 to the last."""
    samples: SampleCount = 10**6
    """The number of samples for Monte Carlo, and for the redundancy factor."""
    parameter_samples: Annotated[int, whole(2, 10**6)] = 1000
    """The number of draws of the distributions' parameters, each with a FORM analysis."""
    load_ratios: list[Fraction] = []
    """Other load ratios to try."""

    @model_validator(mode="after")
    def _years_rise(self) -> Self:
        if self.years[-1] <= 0 or (np.diff(self.years) <= 0).any():
            raise InputError("years must rise, and end above 0")
        return self

    @property
    def timeline(self) -> Array:
        """Return the years of the curves: fifty even steps, and the years to report."""
        return np.union1d(np.linspace(0, self.years[-1], 51).round(9), self.years)


class SlabCase(Case):
    """This case holds a slab whose bars corrode."""

    study: Literal["corroding-slab"] = "corroding-slab"
    structure: Slab
    """The slab's sizes, materials and permanent loads."""
    loads: Loads
    settings: SlabSettings = SlabSettings()
    """Sample sizes and seeds."""
    paper: SlabPaper | None = None

    def resistance(self, /, years: float = 0.0, **samples: ArrayLike) -> Array:
        """Return the moment capacity in N mm after `years` of corrosion.

        Variables left out stay at their means.
        """
        return self._capacity(self.values_with(samples), _elapsed(years))

    def margin(self, years: float = 0.0, *, load_ratio: float | None = None) -> Model:
        """Return the model of the resistance less the load effect in N mm, after `years`.

        This is the limit state of Botte et al., eq. 16.
        """
        years, factors, loading = _elapsed(years), self.model_uncertainty, self.imposed
        (permanent, imposed), on_resistance = self.loads.moments(load_ratio), factors.resistance
        on_load, on_permanent, on_imposed = factors.load, loading.permanent, loading.entry

        def model(**samples: ArrayLike) -> Array:
            values = self.values_with(samples)
            moment = permanent * resolve(on_permanent, values)
            moment = moment + imposed * resolve(on_imposed, values)
            capacity = self._capacity(values, years)
            resistance = resolve(on_resistance, values) * capacity
            return np.asarray(resistance - resolve(on_load, values) * moment)

        return model

    def critical_load(self, /, years: float = 0.0, **samples: ArrayLike) -> Array:
        """Return the value of the imposed load's variable at which each sample's margin is zero."""
        at_none, at_one = (
            self.margin(years)(**samples | {str(self.imposed.entry): k}) for k in (0, 1)
        )
        return np.asarray(at_none / (at_none - at_one))

    def _capacity(self, values: Values, years: float) -> Array:
        given = self.structure
        depth = self.structure.depth(values)
        state = State(values, years=years)
        if given.pits(values, is_measured=bool(given.section_loss)):
            area = given.section(state)[0]
        else:  # the same in fewer steps, which FORM and Monte Carlo feel
            area = given.bars * slab.bar_area(given.diameter_left(state))
        fy, fc, width = resolve(given.fy, values), resolve(given.fc, values), given.width
        # A negative strength would lengthen the lever arm, so it gives no result.
        fc = np.where(fc > 0, fc, np.nan)
        return np.asarray(slab.moment_capacity(area, fy, depth, fc, resolve(width, values)))[()]


def _elapsed(years: float) -> float:
    if finite("years", years) < 0:
        raise InputError(f"years count from depassivation and cannot be negative, as {years:g} is")
    return float(years)
