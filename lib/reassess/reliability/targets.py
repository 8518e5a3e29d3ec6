"""Target indices as data, each with its reference period."""

from pathlib import Path

import pandas as pd
from scipy.special import log_ndtr, ndtri, ndtri_exp

from reassess.checks import finite, positive, suggestion
from reassess.errors import InputError

TARGETS_FILE = Path(__file__).with_name("targets.csv")


def targets(table: pd.DataFrame | None = None) -> pd.DataFrame:
    """Return the table of target reliability indices.

    Its columns are `standard`, `category`, `beta`, `period` in years and `clause`.
    """
    table = pd.read_csv(TARGETS_FILE) if table is None else table
    if missing := {"standard", "category", "beta", "period"} - set(table):
        raise InputError(f"a table of targets needs the column '{min(missing)}'")
    return table


def target_index(
    standard: str, category: str, period: float, table: pd.DataFrame | None = None
) -> float:
    """Return the target index that a standard states for this very period, never converted."""
    rows = targets(table)
    for key, wanted in {"standard": standard, "category": category}.items():
        if wanted not in set(rows[key]):
            raise InputError(
                f"no {key} is called '{wanted}'; {suggestion(wanted, rows[key].unique())}"
            )
        rows = rows[rows[key] == wanted]
    if (own := rows[(rows["period"] - period).abs() < 1e-6]).empty:
        stated = " and ".join(f"{years:g}" for years in rows["period"])
        raise InputError(f"{standard} states this target for {stated} years, not {period:g}")
    return float(own["beta"].iloc[0])


def convert_index(beta: float, period: float, to: float) -> float:
    """Return the reliability index for another period, if years were to fail independently."""
    return float(
        ndtri_exp(log_ndtr(finite("beta", beta)) * positive("to", to) / positive("period", period))
    )


def cost_optimal_index(failure: float, repair: float) -> float:
    """Return the index below which a repair costs less than the risk that it takes away.

    It is that of pf = repair / failure, for the period that the repair covers. Costs are not
    discounted, and it knows of the risk to life only what the cost of a failure holds.
    """
    if positive("repair", repair) >= positive("failure", failure):
        raise InputError("the repair costs as much as a failure, so it never pays")
    return float(-ndtri(repair / failure))
