"""Loads that the structure has stood: a proof load, a load test, and its years of service."""

from dataclasses import dataclass

import numpy as np

from reassess.assessment.evidence.base import Evidence
from reassess.assessment.model import Draw, Model
from reassess.cases.structures.assessable import Trial
from reassess.cases.structures.member_case import MemberCase
from reassess.types import Array


@dataclass(frozen=True, eq=False)
class Carried(Evidence):
    """Today's resistance exceeded a `load` that is known exactly, where the proof load stands."""

    name: str
    load: float
    is_event = True

    def log_likelihood(self, model: Model, draw: Draw) -> Array:
        return _exceeds(model.capacities(draw), self.load)


@dataclass(frozen=True, eq=False)
class Withstood(Evidence):
    """The same for the `load` in N of a load test whose pattern is not a proof load's."""

    name: str
    case: MemberCase
    load: float
    is_event = True

    def log_likelihood(self, model: Model, draw: Draw) -> Array:
        return _exceeds(model.failing_loads(draw, self.case.test_limits), self.load)


@dataclass(frozen=True, eq=False)
class Service(Evidence):
    """No load of the past years exceeded the resistance. They share all but the load's maxima."""

    name: str
    years: float
    is_event = True

    def log_likelihood(self, model: Model, draw: Draw) -> Array:
        return model.log_survival_between(draw, -self.years, 0)


@dataclass(frozen=True, eq=False)
class Served(Service):
    """They brought a known `load`. It may have come in the first of them, before any corrosion."""

    load: float
    trial: Trial | None

    def log_likelihood(self, model: Model, draw: Draw) -> Array:
        if self.trial is None:
            return _exceeds(model.critical_at(draw, -self.years), self.load)
        loads = model.failing_loads(draw, self.trial.limits, -self.years, measured=False)
        return _exceeds(loads, self.load)


def _exceeds(capacities: Array, load: float) -> Array:
    return np.where(np.isnan(capacities), np.nan, np.where(capacities > load, 0, -np.inf))
