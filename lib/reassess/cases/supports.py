"""The case of a column or of a flat slab, with the analyses that Python can ask of it."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from reassess.cases.batching import in_blocks, one_sample, results_of, state_of
from reassess.cases.case import Case
from reassess.errors import ModelError
from reassess.mechanics.states import Limits
from reassess.results import Result
from reassess.structures.flat_slab import FlatSlab
from reassess.structures.rc_column import RcColumn
from reassess.structures.state import State
from reassess.structures.supporting import Supporting
from reassess.types import Array


@dataclass(frozen=True, repr=False)
class Peak(Result):
    """A peak is the force in N, on top of the permanent loads, that fails a structure in a mode."""

    peak_load: float
    failure_mode: str

    def rows(self) -> dict[str, str]:
        return {"peak load": f"{self.peak_load / 1e3:.4g} kN", "failure mode": self.failure_mode}


class SupportCase(Case):
    """This case holds a structure that carries one force."""

    structure: Supporting

    def analyse(self, /, **values: float) -> Peak:
        """Return the force that fails the structure. Variables left out stay at their means."""
        found = self._limits(one_sample(self, values))
        if problem := found.problems[0]:
            raise ModelError(problem)
        return Peak(float(found.loads.min()), list(self.structure.checked)[found.loads.argmin()])

    def resistance(self, /, **samples: ArrayLike) -> Array:
        """Return the peak load in N for each sample, or NaN for one that is not physical."""
        blocks = in_blocks(self._limits, state_of(self, samples))
        return results_of(samples, (np.asarray(it.loads.min(axis=1)) for it in blocks))

    def _limits(self, state: State) -> Limits:
        loading = replace(self.loading.own, standing=self.loading.weights)
        return self.structure.as_analysed.failing_loads(state, loading)


class ColumnCase(SupportCase):
    """This case holds a column or a wall."""

    structure: RcColumn
    """The column's sizes, materials and eccentricities."""


class FlatSlabCase(SupportCase):
    """This case holds a flat slab at one column."""

    structure: FlatSlab
    """The slab's sizes and materials, and its column."""
