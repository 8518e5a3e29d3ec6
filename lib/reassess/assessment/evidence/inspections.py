"""A frame's `levels`, and what chlorides and inspections say of corrosion."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from reassess.assessment.beliefs import Beliefs
from reassess.assessment.evidence.base import Evidence
from reassess.assessment.model import FIT_ERRORS, Draw, Model
from reassess.cases.evidence.chlorides import Inspection, MeasuredLoss
from reassess.cases.structures.assessable import Corrodible
from reassess.errors import InputError
from reassess.mechanics.chloride import ProfileFit
from reassess.probability.discrete import Discrete
from reassess.probability.families import Normal
from reassess.probability.marginal import Marginal
from reassess.types import Array
from reassess.updating.evidence import Inspected, Measured

UNSEEN = 0.01  # a loss that no measurement tells from none


@dataclass(frozen=True, eq=False)
class Level(Evidence):
    """Findings update their discrete variables exactly, and tests give a likelihood."""

    name: str
    pieces: Sequence[Measured | Inspected]

    def update(self, beliefs: Beliefs) -> Beliefs:
        for finding in (piece for piece in self.pieces if isinstance(piece, Inspected)):
            before = beliefs.marginals[finding.name]
            assert isinstance(before, Discrete)
            chances = before.probabilities * np.exp(finding.log_likelihood(before.values))
            if not chances.any():
                raise InputError(f"the findings on '{finding.name}' rule out all its values")
            after = Discrete(values=before.values, probabilities=chances / chances.sum())
            beliefs = beliefs.with_update(finding.name, _always(after))
        return beliefs

    def log_likelihood(self, model: Model, draw: Draw) -> Array | float:
        tests = (piece for piece in self.pieces if isinstance(piece, Measured))
        return sum(test.log_likelihood(draw.values[test.name]) for test in tests)


@dataclass(frozen=True, eq=False)
class Chlorides(Evidence):
    """A profile's fit, with its errors, sets the day on which the bars start to corrode."""

    fit: ProfileFit
    name = "the chloride profile"

    def variables(self) -> Mapping[str, Marginal]:
        return dict.fromkeys(FIT_ERRORS, Normal(mean=0, sd=1))

    def update(self, beliefs: Beliefs) -> Beliefs:
        return replace(beliefs, profile=self.fit)


@dataclass(frozen=True, eq=False)
class BarsSeen(Evidence):
    """Whether the bars corrode today."""

    seen: Inspection
    name = "the inspection of the bars"
    is_event = True

    def log_likelihood(self, model: Model, draw: Draw) -> Array:
        right = (draw.bars_corroded >= 0) == self.seen.corroding
        with np.errstate(divide="ignore"):
            return np.log(np.where(right, self.seen.reliability, 1 - self.seen.reliability))


@dataclass(frozen=True, eq=False)
class BarsWeighed(Evidence):
    """The losses of area that were measured today."""

    measured: MeasuredLoss
    name = "the measured loss of steel"

    def log_likelihood(self, model: Model, draw: Draw) -> Array:
        loss = cast(Corrodible, model.case).section_loss(draw.values, np.maximum(draw.corroded, 0))
        results = Measured("loss", np.add(self.measured.values, UNSEEN), self.measured.error)
        return results.log_likelihood(np.asarray(loss + UNSEEN))


def _always(marginal: Marginal) -> Callable[[Beliefs, str], Marginal]:
    return lambda beliefs, name: marginal
