"""The curves of a load test that this structure survived."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from reassess.assessment.evidence.base import Evidence
from reassess.assessment.model import Draw, Model
from reassess.cases.batching import BLOCK
from reassess.cases.evidence.load_test import Errors, Sensor
from reassess.cases.structures.corroding import CORRODED
from reassess.cases.structures.member_case import MemberCase
from reassess.mechanics.states import graded_shares
from reassess.probability.families import Lognormal
from reassess.probability.marginal import Marginal
from reassess.runs.workers import over_blocks
from reassess.types import Array, Values

STIFFNESS = "stiffness in the load test"


@dataclass(frozen=True, eq=False)
class Curves(Evidence):
    """One factor divides all the model's deflections, so that stiff does not pass for strong."""

    case: MemberCase
    sensors: Sequence[Sensor]
    errors: Errors
    name = "the load test's curves"

    def variables(self) -> Mapping[str, Marginal]:
        return {STIFFNESS: Lognormal(mean=1, cov=self.errors.stiffness)}

    def log_likelihood(self, model: Model, draw: Draw) -> Array:
        values = {**draw.values, CORRODED: np.maximum(draw.corroded, 0)}
        blocks = [found for _, _, found in over_blocks(self._fits, values, draw.size, BLOCK)]
        logs, problems = (np.concatenate(column) for column in zip(*blocks, strict=True))
        model.calls += draw.size
        draw.note(problems)
        return np.where(problems == "", logs - self._good_fit, np.nan)

    @cached_property
    def _good_fit(self) -> float:
        """That of the mean structure with the stiffness that suits it best."""
        factors = np.geomspace(0.2, 5, 161)
        return float(self._fits({**self.case.values_with({}), STIFFNESS: factors}, 161)[0].max())

    def _fits(self, values: Values, size: int) -> tuple[Array, NDArray[np.object_]]:
        stations = tuple(sorted({sensor.station for sensor in self.sensors}))
        # Whether it stood is evidence of its own, which has the models' errors in it.
        beam = self.case.as_tested.model_copy(update={"shear_checked_elsewhere": True})
        batch, total = (
            beam.analyse_batch(values, size, graded_shares(beam.steps), stations),
            np.zeros(size),
        )
        for sensor in self.sensors:
            readings = sensor.read(batch, stations.index(sensor.station), values[STIFFNESS])
            total += sensor.log_likelihood(readings, self.errors)
        return total, batch.problems
