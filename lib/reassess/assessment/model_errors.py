"""The model uncertainties that a case leaves out, from the table that the validation writes."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from reassess.probability.families import Lognormal
from reassess.probability.marginal import Marginal
from reassess.updating.normal_gamma import NormalGamma

TABLE_FILE = Path(__file__).with_name("model_errors.csv")
LOAD = "load"
#: The sizes in which the tests' range is known, with their units.
SIZES = {"fc": "MPa", "depth": "mm"}


class DefaultError(NamedTuple):
    """Test over model: the mean and the CoV of a lognormal, and where these come from.

    `tests` is their number, or 0 where we have none. `ranges` has their least and largest sizes.
    """

    mean: float
    cov: float
    tests: int
    ranges: dict[str, tuple[float, float]]
    source: str

    @property
    def marginal(self) -> Marginal:
        """With tests, the Student predictive, which holds the doubt that their number leaves."""
        fitted = Lognormal(mean=self.mean, cov=self.cov)
        return NormalGamma.about(fitted, n=self.tests).predictive() if self.tests else fitted


@cache
def default_errors() -> dict[str, DefaultError]:
    """By the name of the model; `load` is that of the loads' effects."""
    found = {}
    for model, row in pd.read_csv(TABLE_FILE, index_col="model").iterrows():
        ranges = {n: (row[f"{n}_from"], row[f"{n}_to"]) for n in SIZES if row["tests"]}
        found[model] = DefaultError(row["mean"], row["cov"], row["tests"], ranges, row["source"])
    return found


def factor_name(mode: str) -> str:
    """That of a default factor among the variables. No variable of a case can have it."""
    return "model error of the loads" if mode == LOAD else f"model error in {mode}"
