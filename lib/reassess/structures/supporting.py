"""What a column and the slab over it share: floors that gather into one force, and corrosion."""

from abc import abstractmethod
from dataclasses import replace
from typing import Annotated, Self

import numpy as np

from reassess.actions.action import Loading
from reassess.codes.design import Design
from reassess.files import units
from reassess.schema.block import resolve
from reassess.schema.fields import UnitWeight, fixed
from reassess.structures.corroding import CorrodingInTime
from reassess.structures.state import State
from reassess.types import Value, Values


class Supporting(CorrodingInTime):
    """This member of reinforced concrete carries one force."""

    load_keys = ("imposed", "permanent", "floor", "roof", "usual")
    carries_strips = False

    tributary_area: Annotated[float, fixed(units.AREA, 1e5, 1e10)] | None = None
    """The area of each floor or roof whose load reaches the column. In a flat slab it is by default
    that between the middles of the spans."""
    self_weight: bool = True
    """Whether the structure's own weight is added to the permanent loads."""
    unit_weight: UnitWeight = 25e-6
    """The unit weight of the reinforced concrete, for the own weight."""

    @abstractmethod
    def volume(self, values: Values) -> Value:
        """Return the volume in mm³ of the concrete whose weight adds to the force."""

    @property
    def as_analysed(self) -> Self:
        """Return the structure as `analyse` takes it, with nothing assumed of its building."""
        return self

    @property
    def extent(self) -> float:
        return self.tributary_area or 0.0

    def permanent_force(self, values: Values, loading: Loading) -> Value:
        own = self.volume(values) * resolve(self.unit_weight, values) * self.self_weight
        return own + sum(load.size(values) * self.extent for load in loading.standing)

    def design_force(self, state: State, design: Design) -> tuple[float, float]:
        """Return the design force in N by the code's combination, and the permanent one."""
        weights, values = replace(design.loading, standing=design.loading.weights), design.values
        permanent = float(self.total_load(state, weights).permanent)
        variable = [
            (it.category, np.array([it.largest_size(values) * it.per_unit(values, self.extent)]))
            for it in design.actions
        ]
        return float(design.factors.combined(np.array([permanent]), variable)[0]), permanent

    def doubts(self, loading: Loading) -> list[str]:
        return ["It would fail without warning, so any proof load needs props that can catch it."]
