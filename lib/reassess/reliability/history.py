"""The reliability index of a deteriorating structure over the years."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from reassess.checks import series
from reassess.errors import InputError
from reassess.probability.joint import Joint
from reassess.reliability.form import form
from reassess.reliability.predictive import ParameterSd, UncertainIndex, uncertain_index
from reassess.results import Result
from reassess.types import Model


@dataclass(frozen=True, repr=False, eq=False)
class IndexHistory(Result):
    """An index history holds the results of FORM at each of some years.

    `table` has the columns `beta`, `sd` and `predictive`, and `alpha` one for each variable.
    Both have the years as their index.
    """

    table: pd.DataFrame
    alpha: pd.DataFrame
    at: Callable[[float], UncertainIndex]
    calls: int

    def year_below(
        self, target: float, index: Literal["beta", "predictive"] = "beta"
    ) -> float | None:
        """Return the year in which the index first falls below `target`.

        It is None if the index does not do so within the years.
        """
        years = self.table.index.to_numpy(dtype=float)
        below = np.flatnonzero(self.table[index].to_numpy() < target)
        if below.size == 0:
            return None
        if below[0] == 0:
            return float(years[0])
        bracket = years[below[0] - 1], years[below[0]]
        return float(brentq(lambda t: getattr(self.at(t), index) - target, *bracket, xtol=1e-6))

    def rows(self) -> dict[str, str]:
        ends = self.table.iloc[[0, -1]].itertuples()
        rows = {f"beta in year {row.Index:g}": f"{row.beta:.2f} ± {row.sd:.2f}" for row in ends}
        return rows | {"calls": str(self.calls)}


def index_history(
    model_at: Callable[[float], Model],
    inputs: Joint,
    years: ArrayLike,
    parameter_sd: ParameterSd | None = None,
) -> IndexHistory:
    """Return the reliability index and its standard deviation at each of `years`.

    `model_at(year)` gives the limit state.
    """
    times, deviations = series("years", years), parameter_sd or {}
    if (np.diff(times) <= 0).any():
        raise InputError("years must rise")
    results = [form(model_at(year), inputs) for year in times]
    indices = [uncertain_index(result, deviations) for result in results]
    rows = pd.Index(times, name="year")
    table = [{"beta": i.beta, "sd": i.sd, "predictive": i.predictive} for i in indices]
    return IndexHistory(
        pd.DataFrame(table, rows),
        pd.DataFrame([result.alpha for result in results], rows),
        lambda year: uncertain_index(form(model_at(year), inputs), deviations),
        sum(result.calls for result in results),
    )
