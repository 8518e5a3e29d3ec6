"""The model uncertainties that a case leaves out, from the table that the validation writes."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from reassess.probability.families import Lognormal

TABLE_FILE = Path(__file__).with_name("model_errors.csv")
LOAD = "load"


class DefaultError(NamedTuple):
    """Test over model: its mean, its CoV, and where these come from."""

    mean: float
    cov: float
    source: str

    @property
    def marginal(self) -> Lognormal:
        """The factor's distribution."""
        return Lognormal(mean=self.mean, cov=self.cov)


@cache
def default_errors() -> dict[str, DefaultError]:
    """By the name of the model; `load` is that of the loads' effects."""
    rows = pd.read_csv(TABLE_FILE).itertuples()
    return {row.model: DefaultError(row.mean, row.cov, row.source) for row in rows}


def factor_name(mode: str) -> str:
    """That of a default factor among the variables. No variable of a case can have it."""
    return "model error of the loads" if mode == LOAD else f"model error in {mode}"
