"""Partial factors that are adjusted to this structure and target, and the check with them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from reassess.assessment.engine import Engine
from reassess.assessment.factors.characteristic import characteristic_values, loads_of
from reassess.assessment.factors.design_values import ON_LOADS, ON_RESISTANCE, Check, Design
from reassess.errors import ModelError
from reassess.results import Result

COLUMNS = ["side", "alpha", "characteristic", "design", "factor"]


class Checked(NamedTuple):
    """A checked mode holds its design values, in the combination of loads that uses it most."""

    check: Check
    design: Design


@dataclass(frozen=True, repr=False, eq=False)
class PartialFactors(Result):
    """The check with partial factors holds each mode's utilisation and design values.

    `utilisation` is the design effect over the design resistance, by mode. `values` has a row for
    each mode and variable: its `side`, its `alpha`, its `characteristic` and `design` values, and
    the `factor` that divides a resistance's or multiplies a load's. `notes` says where this check
    and beta disagree, and why. The verdict is always beta's.
    """

    utilisation: pd.Series
    values: pd.DataFrame
    notes: tuple[str, ...]
    checked: Mapping[str, Checked]

    def rows(self) -> dict[str, str]:
        rows = {f"Ed / Rd in {mode}": f"{used:.2f}" for mode, used in self.utilisation.items()}
        return rows | {f"note {i}": text for i, text in enumerate(self.notes, 1)}


def partial_factors(engine: Engine, target: float) -> PartialFactors:
    """Return the check with partial factors for a target index.

    A mode that has no answer has a utilisation of NaN, and a note that says why.
    """
    loads, checked, notes = loads_of(engine), dict[str, Checked](), []
    for index, mode in enumerate(modes := engine.structure.checked):
        checks = [Check(found, index, loads) for found in engine.whole.combinations]
        try:
            both = [Checked(check, check.design(target)) for check in checks]
            checked[mode] = max(both, key=lambda it: it.design.utilisation)
        except ModelError as error:
            notes.append(f"There is no check in {mode}, since {error}.")
    used = pd.Series({mode: it.design.utilisation for mode, it in checked.items()}, dtype=float)
    characteristic = characteristic_values(engine)
    rows = {
        (mode, name): _row(it, name, characteristic[name].value)
        for mode, it in checked.items()
        for name in it.design.alphas
    }
    index = pd.MultiIndex.from_tuples(rows, names=["mode", "variable"])
    if own := [mode for mode, it in checked.items() if it.design.has_own_alphas]:
        notes.append(
            f"In {' and '.join(own)}, one side has so much of the scatter that the usual alphas of "
            f"{ON_RESISTANCE} and {ON_LOADS} would fall short of the target. The structure's own "
            "are taken."
        )
    if len(checked) == len(modes) or (used > 1).any():
        notes += _disagreement(engine, used, target)
    return PartialFactors(
        used.reindex(list(modes)).rename_axis("mode"),
        pd.DataFrame(list(rows.values()), index, COLUMNS),
        tuple(notes),
        checked,
    )


def _row(checked: Checked, name: str, usual: float) -> tuple[str, float, float, float, float]:
    check, design = checked
    value, is_load = float(design.point.values[name]), name in check.loads
    with np.errstate(all="ignore"):
        factor = float(np.divide(value, usual) if is_load else np.divide(usual, value))
    return "load" if is_load else "resistance", design.alphas[name], usual, value, factor


def _disagreement(engine: Engine, used: pd.Series, target: float) -> Iterator[str]:
    found = engine.whole
    passes, beta = bool((used <= 1).all()), found.estimate().beta
    if passes == (beta >= target):
        return
    each = [found.estimate(mode).beta for mode in range(len(engine.structure.checked))]
    if passes and min(each) >= target:
        why = "It takes each mode on its own, while beta counts a failure in any of them."
    elif any(piece.is_event for piece in engine.gathered.pieces) and not passes:
        why = (
            "A load that was carried rules out weak values together, and design values take each "
            "variable on its own."
        )
    elif engine.structure.corrosion_knots and not passes:
        why = "It lets the period's largest load meet the steel of the last year."
    else:
        why = (
            "Design values stand for the whole distribution at one point, with alphas that fit "
            "only roughly, so near the target they can err either way."
        )
    yield (
        f"The check with partial factors {'passes' if passes else 'fails'}, though beta "
        f"{'misses' if passes else 'reaches'} the target. {why} Beta decides."
    )
