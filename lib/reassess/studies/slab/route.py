"""The slab's index over the years, from what is known of its variables' parameters."""

from collections.abc import Mapping

from numpy.typing import ArrayLike

from reassess.cases.slab import SlabCase
from reassess.reliability.history import IndexHistory, index_history
from reassess.structures.state import State
from reassess.types import Array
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
