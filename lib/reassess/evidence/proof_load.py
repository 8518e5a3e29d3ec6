"""The `proof_load` block: loads that the structure has stood, and its years of service."""

from dataclasses import dataclass, replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from reassess.actions.action import Loading
from reassess.actions.span_loads import TestedPosition
from reassess.errors import InputError
from reassess.evidence.base import Evidence, EvidenceBlock, Gathered, Holder
from reassess.files import units
from reassess.files.document import Place
from reassess.samples.model import Draw, Model
from reassess.schema.block import Context
from reassess.schema.fields import AnyQuantity, Years
from reassess.types import Array


class ProofLoad(EvidenceBlock):
    """A proof load has the imposed load's pattern and unit, and adds to the permanent loads.

    Under `traffic` it is a force: the weight of the structure's own rising load, which is by
    default the model's vehicle.
    """

    load: AnyQuantity | None = None
    """The load of a planned test. The least load that reaches the target is sought in any case."""
    carried: AnyQuantity | None = None
    """A load that the structure, as it is today, was seen to carry."""
    positions: Annotated[list[TestedPosition], Field(max_length=200)] = []
    """The positions in which a load that can move stood. Nothing else is proved."""
    everywhere: bool = False
    """Whether the load crossed the beam both ways, or stood on each set of spans; in place of
    `positions`."""
    survived: Years = 0.0
    """The years of service so far. They count only if the imposed load really came."""
    survived_load: AnyQuantity | None = None
    """The load really carried in the `survived` years: on all spans at once, or crossing them.

    Without it, the years do not count under a named load, or with a second load.
    """

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.positions and self.everywhere:
            raise InputError("give either positions or everywhere")
        if self.survived_load and not self.survived:
            raise InputError("give the years that it `survived`, or the load as `carried`")
        return self

    def trial(self, case: Holder) -> Loading:
        """Return the loading by the proof load, in its positions if it has any."""
        return case.subject.trial(replace(case.loading, positions=tuple(self.positions)))

    def read(self, case: Holder, place: Place, context: Context) -> None:
        structure, loading = case.subject, case.loading
        loads = [it for it in (self.load, self.carried, self.survived_load) if it is not None]
        if loads or self.positions:
            structure.require_loading(replace(loading.known, positions=tuple(self.positions)))
        can_move = structure.trial(loading).where
        if self.everywhere and not can_move:
            raise InputError("the load stands in one place, and so takes no positions")
        if can_move and self.carried and not (self.positions or self.everywhere):
            raise InputError(
                "the load can move, and a test proves only where it stood. Give its `positions`, "
                "as in [3.4 m, 1 m] or [{spans: [1]}], or write 'everywhere: true'"
            )
        for load in loads:
            require_proof_load(load, structure.trial(loading))

    def gather(self, found: Gathered, place: Place) -> None:
        case, loading, years = found.case, found.case.loading, self.survived
        if (load := self.carried) and found.counts("the proof load", *place, "carried"):
            found.pieces.append(Carried(f"a proof load of {load}", load.value, self.trial(case)))
        if not years or not found.counts("the years of service", *place, "survived"):
            return
        found.service, name = years, f"{years:g} years of service"
        if load := self.survived_load:
            if found.counts("the years of service", *place, "survived_load"):
                trial = case.subject.trial(replace(loading, at_once=True))
                found.pieces.append(Served(f"{name} under {load}", years, load.value, trial))
        elif loading.has_come:
            found.pieces.append(Service(name, years))
        else:
            found.cautions.append(
                f"The {name} prove nothing, since the loads of the case may never have come. Give "
                "what the structure really carried as proof_load.survived_load."
            )


def require_proof_load(load: units.Quantity, trial: Loading) -> None:
    """Refuse a proof load that is in another kind of unit than its loading, or is not positive."""
    units.require_dimension("the proof load", load.unit, trial.unit.dimension)
    if load.value <= 0:
        raise InputError("the proof load does not exceed the permanent load, so it proves nothing")


@dataclass(frozen=True, eq=False)
class Carried(Evidence):
    """Today's resistance exceeded a `load` that is known exactly, and stood as in `loading`."""

    name: str
    load: float
    loading: Loading
    is_event = True

    def log_likelihood(self, model: Model, draw: Draw) -> Array:
        if self.loading == model.trial:
            return _exceeds(model.capacities(draw), self.load)
        return _exceeds(model.failing_loads(draw, self.loading), self.load)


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
    """The years of service brought a known `load`.

    It may have come in the first of them, before any corrosion.
    """

    load: float
    trial: Loading

    def log_likelihood(self, model: Model, draw: Draw) -> Array:
        if [self.trial] == model.loadings:
            return _exceeds(model.critical_at(draw, -self.years), self.load)
        loads = model.failing_loads(draw, self.trial, -self.years, measured=False)
        return _exceeds(loads, self.load)


def _exceeds(capacities: Array, load: float) -> Array:
    return np.where(np.isnan(capacities), np.nan, np.where(capacities > load, 0, -np.inf))
