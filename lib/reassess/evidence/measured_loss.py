"""The `measured_loss` block: what corrosion has taken of the steel by today."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import Field, PrivateAttr

from reassess.evidence.base import Evidence, EvidenceBlock, Gathered, Holder, Surprise
from reassess.files import units
from reassess.files.document import Place
from reassess.probability.marginal import Marginal
from reassess.probability.student import StudentT
from reassess.samples.beliefs import Beliefs
from reassess.samples.model import Draw, Model
from reassess.samples.wear import LAW_ERROR
from reassess.schema.block import Context
from reassess.schema.fields import Fraction, fixed
from reassess.structures.state import State
from reassess.types import Array, Value
from reassess.updating.evidence import Measured

UNSEEN = 0.01  # a loss that no measurement tells from none
#: The law's error is assumed. Its tails are so long that it gives way to any measurement.
ERROR_OF_THE_LAW = StudentT(location=0, scale=0.3, dof=1, log=True).truncated(lower=0.01, upper=100)
#: Steel that has lost more than this share has corroded for at least these years; both assumed.
PLAIN_LOSS, LEAST_YEARS = 0.02, 5.0
TOO_FAST = 1.5  # times the law's penetration


class MeasuredLoss(EvidenceBlock):
    """These keys give the shares of their area that some of the bars have lost by today."""

    values: Annotated[list[Fraction], Field(min_length=1, max_length=1000)]
    """The share of its area that each measured bar has lost, such as `8%`."""
    of: str | None = None
    """The steel of an RC beam that was measured, such as `bars 2` or `stirrups 1`; by default its
    heaviest layer of bars."""
    error: Annotated[float, fixed(units.NUMBER, 0.02, 2)] = 0.4
    """The standard deviation of the logarithm of one result, each with 1% added, about the mean
    loss."""

    _results: Measured = PrivateAttr()

    def read(self, case: Holder, place: Place, context: Context) -> None:
        self._results = Measured("loss", np.add(self.values, UNSEEN), self.error)
        if case.subject.corrosion_knots:
            case.subject.measured_steel(self.of)

    def gather(self, found: Gathered, place: Place) -> None:
        if found.counts(BarsWeighed.name, *place):
            steel, loss_of = found.case.subject.measured_steel(self.of)
            has_begun = float(np.mean(self.values)) > PLAIN_LOSS
            found.pieces.append(BarsWeighed(self._results, has_begun, steel, loss_of))


@dataclass(frozen=True, eq=False)
class BarsWeighed(Evidence):
    """This evidence is the losses of area that were measured today on some `steel`."""

    results: Measured
    has_begun: bool
    steel: str
    loss_of: Callable[[State], Value]
    name = "the measured loss of steel"

    def variables(self) -> Mapping[str, Marginal]:
        return {LAW_ERROR: ERROR_OF_THE_LAW}

    def update(self, beliefs: Beliefs) -> Beliefs:
        return beliefs.corroding_for(LEAST_YEARS) if self.has_begun else beliefs

    def log_likelihood(self, model: Model, draw: Draw) -> Array:
        return self.results.log_likelihood(np.asarray(self.loss_of(model.state_of(draw)) + UNSEEN))

    def surprises(self, model: Model, draw: Draw, weights: Array) -> Iterator[Surprise]:
        if weights @ np.log(draw.values[LAW_ERROR]) > np.log(TOO_FAST):
            yield Surprise(
                "the steel has corroded far faster than its law allows, and may go on so",
                partial(replace, keeps_measured_rate=True),
            )

    def cautions(self, model: Model) -> list[str]:
        return [
            f"The measured loss is taken as that of {self.steel}. It corrects the corrosion law "
            "for all the steel, and corrosion goes on from there."
        ]
