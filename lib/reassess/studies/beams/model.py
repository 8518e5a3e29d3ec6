"""The one model that every step of a beam's study takes."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from reassess.cases.members import MemberCase
from reassess.studies.beams.readings import Readings
from reassess.types import Array, Model


@dataclass(frozen=True, eq=False)
class BeamModel:
    """A beam's model is the built-in one, or an `own` function `(case, **samples)` of its peak.

    A step that needs more than the peak load, such as a curve or another pattern of loads, takes
    the built-in response with its forces and deflections scaled to that load.
    """

    case: MemberCase
    own: Callable[..., ArrayLike] | None = None

    def resistance(self, /, **samples: ArrayLike) -> Array:
        """Return the peak load in N for each sample. Variables left out stay at their means."""
        if self.own is None:
            return self.case.resistance(**samples)
        loads = np.asarray(self.own(self.case, **self.case.values_with(samples)), float)
        return np.asarray(loads + np.zeros(np.broadcast_shapes(*map(np.shape, samples.values()))))

    def margin(self, *, model_uncertainty: bool = True) -> Model:
        """Return the model of the peak less the imposed load in N."""
        own = self.resistance if self.own else None
        return self.case.margin(model_uncertainty=model_uncertainty, resistance=own)

    @property
    def tests(self) -> dict[str, Readings]:
        """Return the readings of each phase of the load test, or none without a test."""
        return {
            phase: Readings(self.case, it, self._scale) for phase, it in self.case.phases.items()
        }

    @property
    def mean_curve(self) -> Readings:
        """Return the model's own curve at the means, as if it had been measured."""
        return replace(Readings.of_mean_curve(self.case), scale=self._scale)

    @property
    def _scale(self) -> Model | None:
        return self._ratio if self.own else None

    def _ratio(self, /, **samples: ArrayLike) -> Array:
        own, built_in = self.resistance(**samples), self.case.resistance(**samples)
        return np.asarray(np.divide(own, built_in, out=np.ones(np.shape(own)), where=built_in != 0))
