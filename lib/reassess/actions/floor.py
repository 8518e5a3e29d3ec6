"""The `loads.floor` block."""

from typing import Annotated, Self

from pydantic import model_validator

from reassess.actions.action import Action, Priors
from reassess.actions.floor_model import floor_load
from reassess.actions.span_loads import PermanentLoad, SpanLoads
from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics.beam.moving import Pattern
from reassess.schema.block import PERMANENT, Input, resolve
from reassess.schema.fields import Size, fixed, uncertain
from reassess.types import Value, Values

#: The variables that a floor's `use` adds to its case.
FLOOR_LOAD, USUAL_FLOOR_LOAD = "floor_load", "usual_floor_load"


class Floor(Action):
    """A floor rests on the beam. Its imposed load stands on the worst set of spans."""

    width: Size
    """The width of the strip of floor that the beam carries."""
    imposed: Annotated[float | str, uncertain(units.STRESS, 1e-5, 1)] | None = None
    """The imposed load on the floor at its largest in the period, such as `1.2 kN/m2`."""
    use: str | None = None
    """The floor's use, in place of `imposed`: one of the JCSS's, such as `office`."""
    area: Annotated[float, fixed(units.AREA, 1e5, 1e11)] | None = None
    """The area over which the load of a `use` averages out; by default the width times the least
    span."""
    permanent: Annotated[float | str, uncertain(units.STRESS, 0, 1, PERMANENT)] = 0.0
    """The floor's permanent load, such as `5 kN/m2`: the slab and its finishes, less any flange
    that `structure` has."""
    usual: Annotated[float | str, uncertain(units.STRESS, 0, 1)] | None = None
    """The imposed load on any day, where there is a `second` load. A `use` has its own."""

    shown_in = "kN/m2"

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.imposed is None) == (self.use is None) or (self.area and not self.use):
            raise InputError("give either imposed, or a use and perhaps its area")
        if self.use:
            floor_load(self.use, 1e8)  # the check of its name
        return self

    def fallback(self, key: str) -> str:
        area = "the width times the least span, which is on the safe side for the others"
        return area * bool(self.use and key == "area")

    @property
    def is_named(self) -> bool:
        return bool(self.use)

    def entry(self, *, leads: bool) -> Input | None:
        if leads:
            return self.imposed or FLOOR_LOAD
        return USUAL_FLOOR_LOAD if self.use and self.usual is None else self.usual

    def standing(self, *, leads: bool) -> list[PermanentLoad]:
        return [FloorWeight.model_construct(intensity=0.0, floor=self)]

    def priors(self, period: float, means: Values, span: float, *, alone: bool) -> Priors:
        if not self.use:
            return {}
        area = self.area or float(resolve(self.width, means)) * span
        named = {FLOOR_LOAD: floor_load(self.use, area, period)}
        is_needed = not alone and self.usual is None
        return named | ({USUAL_FLOOR_LOAD: floor_load(self.use, area)} if is_needed else {})

    def pattern(self, beam: SpanLoads) -> Pattern:
        return beam.on_any_spans

    def per_unit(self, values: Values, length: float) -> Value:
        return self.per_length(length, values)

    def per_length(self, entry: Input, values: Values) -> Value:
        """Return in N/mm the line load that a load in MPa on the floor gives."""
        return resolve(entry, values) * resolve(self.width, values)


class FloorWeight(PermanentLoad):
    """A floor's weight is its permanent load, as one of the permanent loads of its beam."""

    floor: Floor

    def size(self, values: Values) -> Value:
        return self.floor.per_length(self.floor.permanent, values)
