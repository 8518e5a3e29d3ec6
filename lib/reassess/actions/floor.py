"""The `loads.floor` block."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from reassess.actions.action import Priors
from reassess.actions.background import IMPOSED
from reassess.actions.floor_model import characteristic_load, floor_load
from reassess.actions.span_loads import SpanLoads
from reassess.actions.strip import Characteristic, Strip
from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics.beam.moving import Pattern
from reassess.schema.block import Input, Oddities
from reassess.schema.fields import fixed, uncertain, whole
from reassess.types import Values

#: The variables that a floor's model adds to its case.
FLOOR_LOAD, USUAL_FLOOR_LOAD, FLOOR_FACTOR = "floor_load", "usual_floor_load", "floor_factor"
#: Assumed: a span counts as a stub up to the first share of the longest, and in full from the next.
STUB = 0.1, 0.2


class Floor(Strip):
    """A floor rests on the beam. Its imposed load stands on the worst set of spans."""

    use: str | None = None
    """The floor's use, such as `office`, which sets its characteristic load."""
    characteristic: Characteristic | None = None
    """The characteristic imposed load, such as `4 kN/m2`, in place of that of a `use`. Beside
    `imposed` or the JCSS's model, it serves only the code's check."""
    imposed: Annotated[float | str, uncertain(units.STRESS, 1e-5, 1)] | None = None
    """Your own imposed load at its largest in the period, in place of a `use`."""
    model: Literal["Eurocodes", "JCSS"] | None = None
    """The model of the load. By default it is that on which the Eurocodes were calibrated, and the
    JCSS's for a use that has no characteristic load."""
    area: Annotated[float, fixed(units.AREA, 1e5, 1e11)] | None = None
    """The influence area, over which the JCSS's load averages out; by default twice the width times
    the least span that is no stub, or four times a column's tributary area in all storeys."""
    storeys: Annotated[int, whole(1, 200)] = 1
    """The number of such floors that a column carries. All have the same load at once."""
    usual: Annotated[float | str, uncertain(units.STRESS, 0, 1)] | None = None
    """The imposed load on any day, where there is another variable load. A model has its own."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if self.imposed is None and not (self.use or self.characteristic):
            raise InputError("give the floor's use, its characteristic load, or your own `imposed`")
        if self.imposed is not None and (self.use or self.area or self.model):
            raise InputError("give either imposed, or a use and perhaps its model and its area")
        if self.width and self.storeys > 1:
            raise InputError("only a column carries several storeys; widen the strip instead")
        if self.use:
            characteristic_load(self.use)  # the check of its name
        if self.model == "JCSS" and not self.use:
            raise InputError("the JCSS's model needs the floor's use")
        if self.model == "Eurocodes" and not self.stated:
            raise InputError(f"we know no characteristic load of '{self.use}'; give it")
        return self

    def fallback(self, key: str) -> str:
        if key == "model" and self.is_named:
            return "the JCSS's" if self.is_by_jcss else "the Eurocodes' background"
        area = "twice the width times the least span that is no stub"
        area = area if self.width else "four times the tributary area of all storeys"
        return area * (self.is_by_jcss and key == "area")

    def oddities(self, means: Values) -> Oddities:
        if self.area and not self.is_by_jcss:
            yield ("area",), "counts only in the JCSS's model; write 'model: JCSS', or delete it"

    @property
    def breadth(self) -> tuple[Input, ...]:
        return (self.width or float(self.storeys),)

    @property
    def is_named(self) -> bool:
        return self.imposed is None

    @property
    def is_by_jcss(self) -> bool:
        """Return whether the load follows the JCSS's process, and not the Eurocodes' background."""
        return self.is_named and (self.model == "JCSS" or not self.stated)

    @property
    def category(self) -> str:
        return "storage" if self.use in ("storage", "library") else "imposed"

    @property
    def stated(self) -> float | None:
        return self.characteristic or (characteristic_load(self.use) if self.use else None)

    @property
    def lasting(self) -> Input:
        return FLOOR_FACTOR if self.is_named and not self.is_by_jcss else 1.0

    def entry(self, *, leads: bool) -> Input | None:
        if leads:
            return self.imposed or FLOOR_LOAD
        return USUAL_FLOOR_LOAD if self.is_named and self.usual is None else self.usual

    def priors(
        self, period: float, means: Values, spans: Sequence[float], *, alone: bool
    ) -> Priors:
        if not self.is_named:
            return {}
        if self.use and self.is_by_jcss:
            carried = float(self.per_length(_least_span(spans), means))
            area = self.area or (2 if self.width else 4) * carried
            named = {FLOOR_LOAD: floor_load(self.use, area, period)}
            usual = floor_load(self.use, area)
        else:
            name, stated = self.use or "floor", self.stated or 0.0
            named = {FLOOR_LOAD: IMPOSED.largest(name, stated, period)}
            named[FLOOR_FACTOR] = IMPOSED.factor(name)
            usual = IMPOSED.largest(name, stated, IMPOSED.renewal)
        return named | ({} if alone or self.usual is not None else {USUAL_FLOOR_LOAD: usual})

    def cautions(self) -> list[str]:
        if self.is_by_jcss:
            return [
                "The floor's load follows the JCSS's model. The targets of EN 1990 were set with "
                "another one, so a member that satisfies the Eurocodes may miss them here."
            ]
        is_assumed = self.use == "car park" and not self.characteristic
        return [
            "The floor's load follows the model on which the Eurocodes were calibrated, for a "
            f"characteristic load of {1e3 * (self.stated or 0):.3g} kN/m²"
            f"{', which is assumed' * is_assumed}."
        ] * self.is_named

    def pattern(self, beam: SpanLoads) -> Pattern:
        return beam.on_any_spans


def _least_span(spans: Sequence[float]) -> float:
    """Return the least span in mm. A stub, whose load hardly bends the beam, fades out of that."""
    longest = max(spans)
    counted = np.interp(np.divide(spans, longest), STUB, (0, 1))
    return float(np.min(longest + counted * np.subtract(spans, longest)))
