"""The reliability year by year, as the bars corrode."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from reassess.assessment.population import Population
from reassess.evidence.chlorides import FIT_ERRORS
from reassess.reliability.conditional import Outlook
from reassess.types import Array

TENTH = float(ndtri(0.9))
NEXT_TO_NONE = 1e-3  # a share of the structures that still stand


def life_table(population: Population, years: float, weights: Array | None = None) -> pd.DataFrame:
    """Return a table of the `annual` and the `cumulative` index, and the share `corroding`.

    It has a row for each year from now. An annual index holds for a structure that has stood until
    then: even the first is for one that carries its permanent loads today. The cumulative index
    assumes nothing, and so is the verdict's at the end of its period.
    """
    model, draw = population.model, population.draw
    weights = population.weights if weights is None else weights
    stands = population.lost | (model.critical_at(draw, 0.0) > 0)
    whole, rows, standing = weights.sum(), {}, 0.0
    if weights @ stands >= NEXT_TO_NONE * whole:
        standing, weights = float(np.log1p(-(weights @ ~stands) / whole)), weights * stands
    for year in range(1, int(years) + 1):
        survival = np.where(
            population.lost, -np.inf, model.log_survival_between(draw, year - 1, year)
        )
        annual = Outlook(-np.expm1(survival), weights)
        standing += np.log1p(-min(annual.pf, 1 - 1e-16))
        corroding = np.average(draw.bars_corroded + year > 0, weights=weights)
        rows[year] = annual.beta, -ndtri(-np.expm1(standing)), corroding, annual.cov
        if (weights := weights * np.exp(survival)).sum() < NEXT_TO_NONE * whole:
            break
    columns = ["annual", "cumulative", "corroding", "cov"]
    return pd.DataFrame(rows.values(), pd.Index(rows, name="year"), columns)


def by_diffusion(population: Population, years: float) -> list[pd.DataFrame]:
    """Return the life tables with the diffusion coefficient in its highest and its lowest tenth.

    The coefficient is the one fitted to the chloride profile.
    """
    error = population.draw.values[FIT_ERRORS[0]]
    tenths = error > TENTH, error < -TENTH
    return [life_table(population, years, population.weights * tenth) for tenth in tenths]


def year_below(table: pd.DataFrame, target: float) -> int | None:
    """Return the first year from now whose annual index is below the target, or else None."""
    return next((int(year) for year in table.index[table["annual"] < target]), None)
