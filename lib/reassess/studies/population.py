"""Weighted samples of a case, for proof loading, the value of tests and remaining life."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import log_ndtr

from reassess.cases.structures.member import MemberCase
from reassess.cases.structures.slab import SlabCase
from reassess.errors import ModelError, ReassessError
from reassess.probability.joint import Joint
from reassess.reliability.conditional import Outlook
from reassess.reliability.form import form
from reassess.studies.stages import cut_at_zero, deciding_stage, stages
from reassess.types import Array


@dataclass(frozen=True, eq=False)
class Population:
    """Possible structures. Half of them are drawn about the design point, and weighted for that."""

    case: Any
    samples: dict[str, Array]
    weights: Array

    @classmethod
    def of(cls, case: MemberCase | SlabCase) -> "Population":
        """By the case's settings, after its material tests unless those are synthetic."""
        inputs, settings = _informed_inputs(case), case.settings
        try:
            found = form(case.margin(), inputs)
            resisting = np.not_equal(inputs.names, case.imposed.entry)
            centre = max(found.beta, 0) * found.direction * resisting
        except ReassessError:
            centre = np.zeros(len(inputs))  # plain sampling is as right, and its error is reported
        rng = np.random.default_rng(settings.seed)
        u = rng.standard_normal((len(inputs), settings.decision_samples))
        u[:, ::2] += centre[:, None]
        weights = 2 / (1 + np.exp(centre @ u - centre @ centre / 2))
        return cls(case, inputs.from_standard(u), weights)

    def critical_load(self, years: float = 0.0, **changes: float) -> Array:
        """The imposed load that fails each sample, after `years` of corrosion."""
        loads = self.case.critical_load(years, **self.samples | changes)
        if lost := np.isnan(loads).sum():
            raise ModelError(f"{lost} samples have no result; truncate the variables")
        return np.broadcast_to(loads, self.weights.shape)

    def log_survival(self, critical: Array) -> Array:
        """For the load's reference period."""
        scores = self.case.inputs[self.case.imposed.entry].to_standard(critical)
        return np.where(critical > 0, log_ndtr(scores), -np.inf)

    @cached_property
    def intact(self) -> Array:
        """The critical loads before any corrosion."""
        return self.critical_load()

    @cached_property
    def outlook(self) -> Outlook:
        """Before any evidence."""
        return Outlook(-np.expm1(self.log_survival(self.intact)), self.weights)

    @cached_property
    def capacities(self) -> Array:
        """The proof load that fails each sample. A measured load has no error of its model."""
        error = self.case.model_uncertainty.load
        return self.critical_load(**{error: 1.0}) if isinstance(error, str) else self.intact

    @property
    def in_service(self) -> Outlook:
        """After the years that the case says the structure has survived."""
        years = self.case.proof_load.survived if self.case.proof_load else 0
        return self.outlook.survived(years / self.case.imposed.period) if years else self.outlook


def _informed_inputs(case: MemberCase | SlabCase) -> Joint:
    if isinstance(case, MemberCase):
        by_stage = stages(case, {})
        return cut_at_zero(by_stage[deciding_stage(case, by_stage)])
    real = {} if case.is_synthetic("tests") else case.results
    updated = {name: case.beliefs[name].update(x).moment_matched() for name, x in real.items()}
    return cut_at_zero(case.inputs.replace(**updated))
