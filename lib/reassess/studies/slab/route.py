"""The slab's index over the years, from what is known of its variables' parameters."""

from collections.abc import Mapping

from numpy.typing import ArrayLike

from reassess.cases.slab import SlabCase
from reassess.mechanics.slab import bar_area
from reassess.reliability.history import IndexHistory, index_history
from reassess.schema.block import resolve
from reassess.structures.state import State
from reassess.types import Array, Value
from reassess.updating.normal_gamma import NormalGamma


def beliefs_of(case: SlabCase) -> dict[str, NormalGamma]:
    """Return what is known of the parameters of each variable that has a prior or tests."""
    return {n: v.tested_belief for n, v in case.variables.items() if v.belief or n in case.tests}


def history_of(case: SlabCase, beliefs: Mapping[str, NormalGamma]) -> IndexHistory:
    """Return beta and its standard deviation over the years, given these `beliefs`.

    They hold what is known of the variables' parameters.
    """
    inputs = case.inputs.replace(**{name: b.marginal() for name, b in beliefs.items()})
    deviations = {name: belief.parameter_sd() for name, belief in beliefs.items()}
    return index_history(case.margin, inputs, case.settings.timeline, deviations)


def bar_diameter(case: SlabCase, /, years: float, **samples: ArrayLike) -> Array:
    """Return the bars' diameter in mm that is left after some years of corrosion."""
    return case.structure.diameter_left(State(case.values_with(samples), years=years))


def has_pits(case: SlabCase) -> bool:
    """Return whether the chapter's bars pit: if the case says so, or gives a measured loss."""
    return case.structure.pits({}, is_measured=case.structure.has_section_loss)


def acting_area(case: SlabCase, left: Value, values: Mapping[str, Value]) -> Value:
    """Return the area in mm² that still acts, if the bars have a mean diameter in mm `left`.

    It is less than their mean area if the case has pits.
    """
    slab = case.structure
    if not has_pits(case):
        return slab.bars * bar_area(left)
    start = resolve(slab.diameter, values)
    loss, is_measured = 1 - (left / start) ** 2, slab.has_section_loss
    share = slab.force_left(loss, start, slab.bars, values, is_measured=is_measured)
    return slab.bars * bar_area(start) * share
