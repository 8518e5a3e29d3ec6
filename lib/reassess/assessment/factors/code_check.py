"""The second opinion: the plain check by the Eurocodes, with their own formulas and factors."""

import pandas as pd

from reassess.assessment.engine import Engine
from reassess.assessment.factors.characteristic import characteristic_values
from reassess.codes.design import Design
from reassess.files.units import parse_unit
from reassess.structures.optional import Coded

COLUMNS = ["utilisation", "effect", "resistance", "unit", "place", "rule", "reserve", "optimism"]


def code_check(engine: Engine) -> pd.DataFrame | None:
    """Return the code's check of each mode, or None if this kind of structure has none.

    Steel that corrodes has the mean loss of the end of the reference period.
    """
    case, structure = engine.case, engine.structure
    if not (isinstance(structure, Coded) and case.loads):
        return None
    values = {name: it.value for name, it in characteristic_values(engine).items()}
    design = Design(values, case.imposed, case.loads.actions, case.code_check)
    rows = {}
    for mode, it in structure.by_code(engine.whole.model.state_at(values), design).items():
        size, place = parse_unit(it.unit).size, engine.structure.place(it.place)
        shown = it.effect / size, it.resistance / size, it.unit, place, it.rule
        rows[mode] = it.utilisation, *shown, it.reserve, it.optimism
    return pd.DataFrame(list(rows.values()), pd.Index(rows, name="mode"), COLUMNS)
