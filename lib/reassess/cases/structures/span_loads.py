"""The loads along a beam of any kind."""

from abc import abstractmethod
from typing import Annotated, Self, TypeAlias

from pydantic import Field, model_validator

from reassess.cases.fields import Block, Position, fixed, resolve, uncertain
from reassess.cases.structures.rc_section import Extent
from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics.beam.statics import Load
from reassess.types import Value, Values

Share: TypeAlias = Annotated[float, fixed(units.NUMBER, 1e-6, 1e6)]
#: Among the variables' values, a factor on all permanent loads. No variable can have this name.
PERMANENT_FACTOR = "permanent factor"


class PointLoad(Block):
    """A part of the load that rises until the beam fails."""

    at: Position
    share: Share | None = None
    """Relative to the other loads' shares. Give it for all loads, or none for equal shares."""


class DistributedLoad(Extent):
    """A part of the rising load, spread evenly."""

    share: Share | None = None


class PermanentLoad(Extent):
    """A load that stays as it is: an `intensity`, or a `force` and where it is `at`."""

    intensity: Annotated[float | str, uncertain(units.LINE_FORCE, 0, 1e4)] | None = None
    force: Annotated[float | str, uncertain(units.FORCE, 0, 1e8)] | None = None
    at: Position | None = None

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        point = self.force is not None
        spread = self.intensity is not None
        if (
            point == spread
            or point != (self.at is not None)
            or (point and (self.start or self.end))
        ):
            raise InputError("give either an intensity, with start and end, or a force, with at")
        return self

    def unit_load(self, length: float) -> Load:
        """The load at an intensity of 1 N/mm, or a force of 1 N."""
        start, end = self.reach(length)
        return Load(end - start, start, end) if self.at is None else Load(1, self.at, self.at)


class SpanLoads(Block):
    """The part of a `structure` block that says how it is loaded."""

    point_loads: Annotated[list[PointLoad], Field(max_length=200)] = []
    distributed_loads: Annotated[list[DistributedLoad], Field(max_length=200)] = []
    permanent_loads: Annotated[list[PermanentLoad], Field(max_length=200)] = []
    self_weight: bool = True

    @property
    @abstractmethod
    def length(self) -> float:
        """The beam's length in mm."""

    @property
    def loads(self) -> tuple[Load, ...]:
        """The rising load, scaled to 1 N in all."""
        placed = [(load.share, load.at, load.at) for load in self.point_loads]
        placed += [(load.share, *load.reach(self.length)) for load in self.distributed_loads]
        given = {share is not None for share, _, _ in placed}
        if len(given) != 1:
            raise InputError(
                "give a share for every load or for none"
                if placed
                else "the beam needs point_loads or distributed_loads"
            )
        total = sum(share or 1 for share, _, _ in placed)
        return tuple(Load((share or 1) / total, start, end) for share, start, end in placed)

    @property
    def unit_permanent_loads(self) -> tuple[Load, ...]:
        """The own weight, if it acts, and then each permanent load, all at a size of 1."""
        own = [Load(self.length, 0, self.length)] if self.self_weight else []
        return *own, *(load.unit_load(self.length) for load in self.permanent_loads)

    def permanent_sizes(self, own_weight: Value, values: Values) -> list[Value]:
        """The sizes of `unit_permanent_loads`, given the own weight in N/mm."""
        given = [p.intensity or p.force or 0.0 for p in self.permanent_loads]
        sizes = [own_weight] * self.self_weight + [resolve(entry, values) for entry in given]
        return [size * values.get(PERMANENT_FACTOR, 1.0) for size in sizes]
