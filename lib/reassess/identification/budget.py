"""The least improvement of the fitness that means anything."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reassess.checks import series
from reassess.errors import InputError
from reassess.results import Result

COVERAGE = 2


@dataclass(frozen=True, kw_only=True)
class ErrorSources:
    """Error sources are the experimental and the numerical errors of one kind of curve.

    Each is the half-width of a uniform error, over the curve's peak. The default budget has no
    unit. The papers divide each error again by the `peaks` of the specimens, in kN or kN m, so that
    their threshold depends on the unit of force. Give `peaks` only to reproduce them.
    """

    experimental: Sequence[float]
    numerical: Sequence[float]
    peaks: Sequence[float] = (1.0,)


@dataclass(frozen=True, repr=False, eq=False)
class ErrorBudget(Result):
    """An error budget holds standard uncertainties.

    `components` has those of each curve, and `fitness` that of their combination.
    """

    components: pd.DataFrame
    fitness: float

    @property
    def improvement(self) -> float:
        """Return the uncertainty of the difference between two generations' fitness."""
        return math.sqrt(2) * self.fitness

    @property
    def threshold(self) -> float:
        """Return the improvement of the fitness at which a search stops."""
        return COVERAGE * self.improvement

    def rows(self) -> dict[str, str]:
        return {"uncertainty": f"{self.fitness:.3%}", "threshold": f"{self.threshold:.3%}"}


def error_budget(sources: Mapping[str, ErrorSources]) -> ErrorBudget:
    """Add independent errors in quadrature (Matos, Cruz et al. 2016, eqs. 3 to 9)."""
    if not sources:
        raise InputError("an error budget needs the errors of at least one curve")
    rows = {}
    for name, given in sources.items():
        errors = [
            series(f"the errors of {name}", [0, *e]) for e in (given.experimental, given.numerical)
        ]
        peaks = series("peaks", given.peaks)
        if min(map(min, errors)) < 0 or peaks.min() <= 0:
            raise InputError(f"{name}: errors must not be negative, and peaks must be positive")
        standard = [np.linalg.norm(error) / math.sqrt(3) for error in errors]
        rows[name] = *standard, math.hypot(*standard) * np.linalg.norm(1 / peaks)
    table = pd.DataFrame(rows.values(), list(rows), ["experimental", "numerical", "fitness"])
    return ErrorBudget(table, float(np.linalg.norm(table["fitness"])))
