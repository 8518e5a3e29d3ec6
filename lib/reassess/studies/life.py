"""The reliability of a case year by year, as chlorides reach its bars and these corrode."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import ndtri

from reassess.cases.fields import resolve
from reassess.errors import InputError
from reassess.mechanics.chloride import initiation
from reassess.mechanics.corrosion import TIME_POWER
from reassess.reliability.conditional import Outlook
from reassess.studies.population import Population
from reassess.types import Array

#: The shares of the longest corrosion at which every sample is analysed.
KNOTS = np.array([0, 0.02, 0.1, 0.3, 0.6, 1])


@dataclass(frozen=True, eq=False)
class Life:
    """A population whose case has `remaining_life`. The structure stands today."""

    population: Population

    def table(
        self, *, inspected: bool = True, diffusion_quantile: float | None = None
    ) -> pd.DataFrame:
        """By year from now: the `annual` and the `cumulative` index, and the share `corroding`.

        `diffusion_quantile` fixes the fitted coefficient.
        """
        given, start = self.population.case.remaining_life, self._initiation(diffusion_quantile)
        outlook = Outlook(np.zeros(start.size), self.population.weights)
        if inspected and (seen := given.inspection):
            right = (start <= given.age) == seen.corroding
            outlook = outlook.given(np.where(right, seen.reliability, 1 - seen.reliability))
        weights = outlook.given(np.exp(self._log_survival(given.age - start))).weights
        standing, rows = 0.0, {}
        for year in range(1, int(given.horizon) + 1):
            survival = self._log_survival(given.age + year - start)
            annual = Outlook(-np.expm1(survival), weights)
            standing += np.log1p(-annual.pf)
            corroding = np.average(start <= given.age + year, weights=weights)
            rows[year] = annual.beta, -ndtri(-np.expm1(standing)), corroding, annual.cov
            if (weights := weights * np.exp(survival)).sum() < 1e-3 * outlook.weights.sum():
                break
        columns = ["annual", "cumulative", "corroding", "cov"]
        return pd.DataFrame(rows.values(), pd.Index(rows, name="year"), columns)

    @cached_property
    def _critical_loads(self) -> tuple[Array, Array]:
        given = self.population.case.remaining_life
        years = KNOTS * (given.age + given.horizon)
        corroded = map(self.population.critical_load, years[1:])
        return years, np.array([self.population.intact, *corroded])

    def _log_survival(self, corroded: Array) -> Array:
        """For one year, after each sample's own years of corrosion."""
        (years, loads), samples = self._critical_loads, np.arange(corroded.size)
        # The loss of steel is nearly linear in this power of time.
        place = np.interp(
            np.maximum(corroded, 0) ** TIME_POWER, years**TIME_POWER, range(years.size)
        )
        low = np.minimum(place.astype(int), years.size - 2)
        before, after = loads[low, samples], loads[low + 1, samples]
        survival = self.population.log_survival(before + (place - low) * (after - before))
        return np.asarray(survival / self.population.case.imposed.period)

    def _initiation(self, diffusion_quantile: float | None) -> Array:
        case, samples = self.population.case, self.population.samples
        given, fit = case.remaining_life, case.profile.fit
        rng = np.random.default_rng(case.settings.seed + 1)
        u = rng.standard_normal((2, self.population.weights.size))
        u[0] = u[0] if diffusion_quantile is None else ndtri(diffusion_quantile)
        factors = np.exp(np.linalg.cholesky(fit.covariance) @ u)
        diffusion, surface = fit.diffusion * factors[0], fit.surface * factors[1]
        entries = given.cover, given.critical, given.ageing
        cover, critical, ageing = (resolve(entry, samples) for entry in entries)
        if np.max(ageing) >= 1:
            raise InputError(
                "the ageing exponent must stay below 1; give its variable an upper bound"
            )
        options = {"age": given.age, "ageing": ageing, "initial": given.initial_content}
        return initiation(cover, critical, surface, diffusion, **options)


def year_below(table: pd.DataFrame, target: float) -> int | None:
    """The first year from now whose annual index is below the target."""
    return next((int(year) for year in table.index[table["annual"] < target]), None)
