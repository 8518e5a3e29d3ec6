"""The governing mode at some points, in arithmetic that a checker can follow on paper."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from reassess.markup import Markup, number
from reassess.samples.model import Model
from reassess.schema.block import resolve
from reassess.structures.check import Spot
from reassess.structures.state import State


def hand_check(model: Model, mode: str, points: Mapping[str, State]) -> pd.DataFrame:
    """Return the hand check with a column for each point, at the place where the last one fails."""
    index, imposed, columns = model.modes.index(mode), model.imposed, {}
    limits = {
        title: model.limits(it._replace(values={n: np.array([x]) for n, x in it.values.items()}))
        for title, it in points.items()
    }
    last, place = list(points.values())[-1], float(list(limits.values())[-1].places[0, index])
    what = "factor on the earthquake" if imposed.period is None else "imposed load"
    unit = f" ({imposed.unit.label})" * bool(imposed.unit.label)
    by_model = f"{what} that fails it, by the full model{unit}"
    for title, state in points.items():
        failing = float(limits[title].loads[0, index])
        at = failing if 0 < failing < np.inf else float(resolve(imposed.entry, state.values))
        with np.errstate(divide="ignore", invalid="ignore"):
            lines = model.structure.explain(state, imposed, mode, Spot(last, place, at))
        years = {"years of corrosion": state.years} if model.structure.corrosion_knots else {}
        found = {**years, **lines, by_model: failing / imposed.unit.size}
        columns[title] = {Markup(text): Markup(number(float(x), 4)) for text, x in found.items()}
    table = pd.DataFrame(columns).rename_axis("quantity").reset_index()
    return table.assign(quantity=pd.Series(map(Markup, table["quantity"]), dtype=object))
