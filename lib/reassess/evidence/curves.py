"""The curves of a load test that this structure survived."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from reassess.evidence.base import Evidence
from reassess.evidence.sensors import Errors, Sensor
from reassess.mechanics.states import graded_shares
from reassess.probability.families import Lognormal
from reassess.probability.marginal import Marginal
from reassess.runs.workers import over_blocks
from reassess.samples.model import Draw, Model
from reassess.structures.optional import Curved
from reassess.structures.state import BLOCK, State
from reassess.types import Array, Values

STIFFNESS = "stiffness in the load test"


@dataclass(frozen=True, eq=False)
class Curves(Evidence):
    """This evidence is the curves of a load test that the structure survived.

    One factor divides all the model's deflections, so that stiff does not pass for strong.
    """

    beam: Curved
    means: Values
    sensors: Sequence[Sensor]
    errors: Errors
    name = "the load test's curves"
    is_slow = True

    def variables(self) -> Mapping[str, Marginal]:
        return {STIFFNESS: Lognormal(mean=1, cov=self.errors.stiffness)}

    def log_likelihood(self, model: Model, draw: Draw) -> Array:
        state = model.state_of(draw).exact
        blocks = [found for _, found in over_blocks(self._fits, state.rows, draw.size, BLOCK)]
        logs, problems = (np.concatenate(column) for column in zip(*blocks, strict=True))
        model.calls += draw.size
        draw.note(problems)
        return np.where(problems == "", logs - self._good_fit, np.nan)

    @cached_property
    def _good_fit(self) -> float:
        """Return the log likelihood of the mean structure, at the stiffness that suits it best."""
        factors = np.geomspace(0.2, 5, 161)
        return float(self._fits(State({**self.means, STIFFNESS: factors}))[0].max())

    def _fits(self, state: State) -> tuple[Array, NDArray[np.object_]]:
        stations = tuple(sorted({sensor.station for sensor in self.sensors}))
        batch = self.beam.analyse_batch(state, graded_shares(self.beam.steps), stations)
        total = np.zeros(state.size)
        for sensor in self.sensors:
            readings = sensor.read(batch, stations.index(sensor.station), state.values[STIFFNESS])
            total += sensor.log_likelihood(readings, self.errors)
        return total, batch.problems
