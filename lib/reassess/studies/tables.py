"""Tables and phrases that several studies use."""

import pandas as pd

from reassess.cases.case import Case
from reassess.markup import symbol
from reassess.reliability.estimate import Estimate


def variables(case: Case) -> pd.DataFrame:
    """Return a table of each variable's distribution, in the unit of the case file."""
    rows = []
    for name, given in case.variables.items():
        mean, sd = given.marginal.mean / given.unit.size, given.marginal.sd / given.unit.size
        rows.append((symbol(name), given.law, given.unit.label, mean, sd, given.marginal.cov))
    return pd.DataFrame(rows, columns=["variable", "distribution", "unit", "mean", "sd", "CoV"])


def correlations(case: Case) -> pd.DataFrame:
    """Return the correlation of each pair that has one, as the upper half of a matrix."""
    rows = {
        symbol(a): {symbol(b): r for b, r in row.items()} for a, row in case.correlation.items()
    }
    return pd.DataFrame(list(rows.values()), pd.Index(rows, name="variable", dtype=object))


def simulated_index(estimate: Estimate) -> str:
    """Return a simulated index as text or, where nothing failed, its lower bound."""
    return f"{estimate.beta:.2f}" if estimate.pf else f"more than {estimate.beta_interval[0]:.2f}"
