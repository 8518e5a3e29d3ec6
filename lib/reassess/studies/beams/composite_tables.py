"""Numbers and phrases on a composite beam."""

import pandas as pd

from reassess.cases.members import CompositeCase
from reassess.markup import symbol
from reassess.mechanics.composite.analysis import CompositeAnalysis
from reassess.updating.summary import summarise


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


def slip_caution(case: CompositeCase, analysis: CompositeAnalysis) -> str:
    """Return a sentence if the analysis needs more slip than studs can be trusted with."""
    return case.structure.slip_doubt(analysis)
