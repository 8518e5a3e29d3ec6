"""The live load on a floor, by the JCSS's model: a sustained load, and short pulses on top."""

import math
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import scipy  # loads its slow parts only when they are used
from scipy.special import gammainc, gammaincc

from reassess.checks import positive, suggestion
from reassess.errors import InputError, warn
from reassess.files import units
from reassess.probability.marginal import standard_from_tails
from reassess.probability.tabulated import Tabulated
from reassess.schema.priors import NamedPrior
from reassess.types import Array

#: The table of floor loads by use, in m², kN/m² and years. Where the JCSS gives a range of years,
#: it has the shortest. The characteristic values are those of EN 1991-1-1, Table 6.2, which we have
#: at second hand; a car park's is assumed. A use with no area is not one of the JCSS's.
TABLE_FILE = Path(__file__).with_name("floors.csv")
SOURCE = "JCSS Probabilistic Model Code, live load"
PEAKED = 2.0  # the JCSS's kappa for an influence surface that peaks in its middle
CELLS, LEVELS, RAREST = 64, 120, 1e-16
HEAVY = 20  # kN/m²
KN_PER_M2, M2 = 1e-3, 1e6


def floor_load(use: str, area: float, period: float | None = None) -> NamedPrior:
    """Return the prior of the even load in MPa on a floor of a `use`, such as `office`.

    This is the JCSS's model, and `area` is the influence area in mm². The load is the largest in a
    `period` of years or, with none, the sustained load on any day. The sustained load is a gamma
    variable that each new occupant draws afresh, and pulses are exponential. Both arrive as Poisson
    processes.
    """
    nominal, table = characteristic_load(use), _table()
    if not table.loc[use, "area"]:
        raise InputError(f"the JCSS has no model of the use '{use}'; take its characteristic load")
    if positive("area", area) < M2 / 10:
        raise InputError(f"an area of {area:g} mm² is no floor; 20 m² is 20e6")
    years = 0.0 if period is None else positive("period", period)
    when = f"the largest in {years:g} years" if years else "the sustained load on any day"
    source = f"{SOURCE}: {when} on {area / M2:.3g} m²"
    marginal = _largest(use, min(table.loc[use, "area"] / (area / M2), 1.0), years)
    if marginal.mean > HEAVY * KN_PER_M2:
        warn(
            f"the JCSS's model of '{use}' puts the mean of the largest load at "
            f"{marginal.mean / KN_PER_M2:.0f} kN/m², since it knows no limit to what is stored. "
            "Give the floor's `imposed` load from what it may really carry"
        )
    unit = units.parse_unit("kN/m2")
    return NamedPrior(use, "floor load", marginal, nominal if years else None, unit, source)


def characteristic_load(use: str) -> float | None:
    """Return the characteristic load in MPa on a floor of a `use`, or None if we know of none."""
    if use not in (table := _table()).index:
        raise InputError(f"no floor has the use '{use}'; {suggestion(use, table.index)}")
    return KN_PER_M2 * float(table.loc[use, "characteristic"]) or None


@cache
def _table() -> pd.DataFrame:
    return pd.read_csv(TABLE_FILE, index_col="use").fillna(0.0)


@cache
def _largest(use: str, reduction: float, years: float) -> Tabulated:
    row = _table().loc[use]
    variance = row["sd_between"] ** 2 + PEAKED * reduction * row["sd_within"] ** 2
    mean, variance = (row["mean"], variance) if variance else (1e-6, 1e-13)  # an empty room
    sustained = mean**2 / variance, variance / mean

    def level_for(side: int, chance: float) -> float:
        def excess(log: float) -> float:
            return math.log(
                max(_tails(math.exp(log), row, *sustained, years)[side], 1e-300) / chance
            )

        return math.exp(scipy.optimize.brentq(excess, -200, 9, xtol=1e-3))

    low, middle, high = level_for(0, 1e-7), level_for(0, 0.5), level_for(1, RAREST)
    levels = np.union1d(
        np.geomspace(low, middle, LEVELS // 4),
        [*np.linspace(low, middle, LEVELS // 4), *np.geomspace(middle, high, LEVELS)],
    )
    scores = standard_from_tails(*np.transpose([_tails(x, row, *sustained, years) for x in levels]))
    rising = np.append(True, np.diff(np.maximum.accumulate(scores)) > 1e-9)
    return Tabulated(KN_PER_M2 * levels[rising], scores[rising])


def _tails(level: float, row: pd.Series, shape: float, scale: float, years: float) -> Array:
    """Return the chances that the load stays below a level in all the years, and that it doesn't.

    The sustained load, a gamma of this `shape` and `scale`, is a Markov chain over cells below the
    level. It is stopped by a pulse that reaches the level, or by an occupant who brings more.
    Scaled by the root of each cell's chance, its rates are symmetric, and their eigenvalues give
    the solution for any time.
    """
    edges = level * (1 - np.cos(np.linspace(0, np.pi, CELLS + 1))) / 2
    below, above = gammainc(shape, edges / scale), gammaincc(shape, edges / scale)
    roots = np.sqrt(np.maximum(np.where(below[1:] < 0.5, np.diff(below), -np.diff(above)), 0))
    moves = 1 / row["years_between_moves"] if row["years_between_moves"] else 0.0
    stops = np.zeros(CELLS)
    if row["pulse"]:
        room = level - (edges[1:] + edges[:-1]) / 2
        stops = np.exp(-room / row["pulse"]) / row["years_between_pulses"]
    matrix = moves * np.outer(roots, roots) - np.diag(moves + stops)
    # The default driver's threads crawl on a busy machine.
    rates, modes = scipy.linalg.eigh(matrix, driver="ev")
    rates, start = np.minimum(rates, -1e-30), roots @ modes
    ended = (roots * (stops + moves * above[-1])) @ modes * np.expm1(rates * years) / rates
    return np.array([start**2 @ np.exp(rates * years), above[-1] + start @ ended])
