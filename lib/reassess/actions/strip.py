"""What a floor and a roof share: a strip of them rests on a beam, with its weight and its load."""

import math
from dataclasses import replace
from typing import Annotated, Self, TypeAlias

from pydantic import PrivateAttr, ValidationInfo, model_validator

from reassess.actions.action import Action, Loading
from reassess.actions.span_loads import PermanentLoad
from reassess.errors import InputError
from reassess.files import units
from reassess.schema.block import PERMANENT, Input, context_of, resolve
from reassess.schema.fields import Size, fixed, uncertain
from reassess.types import Value, Values

Characteristic: TypeAlias = Annotated[float, fixed(units.STRESS, 1e-5, 0.2)]


class Strip(Action):
    """A strip of a floor or a roof rests on the whole length of a beam, or an area on a column."""

    width: Size | None = None
    """The width of the strip that a beam carries. A column or a flat slab takes none."""
    permanent: Annotated[float | str, uncertain(units.STRESS, 0, 1, PERMANENT)] = 0.0
    """The strip's permanent load, such as `5 kN/m2`: the slab and its finishes, less any flange
    or slab that `structure` has."""

    shown_in = "kN/m2"
    #: Whether the load is that of a test, and so has no lasting factor.
    _is_measured: bool = PrivateAttr(default=False)

    @model_validator(mode="after")
    def _has_its_width(self, info: ValidationInfo) -> Self:
        if self.width is None and context_of(info).loads.strips:
            raise InputError("width is missing; add it")
        if self.width and not context_of(info).loads.strips:
            raise InputError("this structure carries its tributary_area; delete `width`")
        return self

    @property
    def breadth(self) -> tuple[Input, ...]:
        """Return the factors that turn a load in MPa into one for each unit of the structure."""
        return (self.width or 1.0,)

    def weights(self) -> list[PermanentLoad]:
        return [StripLoad.model_construct(intensity=0.0, sizes=(self.permanent, *self.breadth))]

    def standing(self, *, leads: bool) -> list[PermanentLoad]:
        sizes = self.entry(leads=leads) or 0.0, *self.breadth, self.lasting
        return [StripLoad.model_construct(intensity=0.0, sizes=sizes)]

    def per_unit(self, values: Values, length: float) -> Value:
        factor = 1.0 if self._is_measured else resolve(self.lasting, values)
        return self.per_length(length, values) * factor

    def per_length(self, entry: Input, values: Values) -> Value:
        """Return in N/mm the line load that a load in MPa on the strip gives."""
        return math.prod(resolve(it, values) for it in (entry, *self.breadth))

    def known(self, loading: Loading) -> Loading:
        measured = self.model_copy()
        measured._is_measured = self.lasting != 1
        return replace(super().known(loading), rising=measured)


class StripLoad(PermanentLoad):
    """A load on a strip stands on its beam as a line load, which is the product of its `sizes`."""

    sizes: tuple[Input, ...]

    def size(self, values: Values) -> Value:
        return math.prod(resolve(entry, values) for entry in self.sizes)
