"""The reliability year by year, as the bars corrode."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from reassess.assessment.model import FIT_ERRORS
from reassess.assessment.population import Population
from reassess.reliability.conditional import Outlook
from reassess.types import Array

TENTH = float(ndtri(0.9))


def life_table(population: Population, years: float, weights: Array | None = None) -> pd.DataFrame:
    """By year from now: the `annual` and the `cumulative` index, and the share `corroding`.

    An annual index holds for a structure that has stood until then.
    """
    model, draw = population.model, population.draw
    weights = population.weights if weights is None else weights
    standing, whole, rows = 0.0, weights.sum(), {}
    for year in range(1, int(years) + 1):
        survival = np.where(
            population.lost, -np.inf, model.log_survival_between(draw, year - 1, year)
        )
        annual = Outlook(-np.expm1(survival), weights)
        standing += np.log1p(-min(annual.pf, 1 - 1e-16))
        corroding = np.average(draw.bars_corroded + year > 0, weights=weights)
        rows[year] = annual.beta, -ndtri(-np.expm1(standing)), corroding, annual.cov
        if (weights := weights * np.exp(survival)).sum() < 1e-3 * whole:
            break
    columns = ["annual", "cumulative", "corroding", "cov"]
    return pd.DataFrame(rows.values(), pd.Index(rows, name="year"), columns)


def by_diffusion(population: Population, years: float) -> list[pd.DataFrame]:
    """The same if the profile's coefficient lies in its highest tenth, and in its lowest."""
    error = population.draw.values[FIT_ERRORS[0]]
    tenths = error > TENTH, error < -TENTH
    return [life_table(population, years, population.weights * tenth) for tenth in tenths]


def year_below(table: pd.DataFrame, target: float) -> int | None:
    """The first year from now whose annual index is below the target."""
    return next((int(year) for year in table.index[table["annual"] < target]), None)
