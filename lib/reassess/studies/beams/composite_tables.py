"""Numbers and phrases on a composite beam."""

import numpy as np
import pandas as pd

from reassess.cases.members import CompositeCase
from reassess.markup import symbol
from reassess.mechanics.composite.analysis import CompositeAnalysis
from reassess.updating.summary import Summary, summarise


def interface_law(case: CompositeCase) -> dict[str, float]:
    """Return the `cohesion` in MPa and the `stiffness` in MPa/mm of the interface.

    The studs are smeared over the top flange.
    """
    beam, found = case.structure, case.structure.properties(case.structure.means)
    assert found.profile.top_flange is not None
    density = beam.studs.total / (beam.span * float(found.profile.top_flange.width))
    resistance = float(found.stud.resistance) if density else 0.0
    return {"cohesion": density * resistance, "stiffness": density * float(found.stud.stiffness)}


def material_tests(case: CompositeCase) -> pd.DataFrame:
    """Return a table of the number, mean and standard deviation of each variable's results."""
    rows = []
    for name, results in case.results.items():
        unit, found = case.variables[name].unit, summarise(results)
        rows.append(
            (symbol(name), unit.label, found.n, found.mean / unit.size, found.sd / unit.size)
        )
    return pd.DataFrame(rows, columns=["variable", "unit", "results", "mean", "sd"])


def sampled_deviation(results: Summary, size: int, seed: int) -> float:
    """Return the median deviation of samples of this `size` from Jeffreys' predictive distribution.

    The sum of squares is n s², as in the papers' other columns for that prior.
    """
    n = results.n
    scale = results.sd * np.sqrt(n / (n - 1) * (1 + 1 / n))
    draws = scale * np.random.default_rng(seed).standard_t(n - 1, (200, size))
    return float(np.median(draws.std(axis=1, ddof=1)))


def slip_caution(case: CompositeCase, analysis: CompositeAnalysis) -> str:
    """Return a sentence if the analysis needs more slip than studs can be trusted with."""
    return case.structure.slip_doubt(analysis)
