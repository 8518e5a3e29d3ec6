"""The loads along a beam of any kind."""

from abc import abstractmethod
from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, PrivateAttr, model_validator

from reassess.cases.fields import Block, Extent, Position, fixed, resolve, uncertain, whole
from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics.beam.elastic import ElasticBeam
from reassess.mechanics.beam.moving import Arrangement, MovingLoad, Pattern, Train
from reassess.mechanics.beam.statics import Load
from reassess.mechanics.states import reused
from reassess.types import Value, Values

Share: TypeAlias = Annotated[float, fixed(units.NUMBER, 1e-6, 1e6)]
#: Among the variables' values, a factor on all permanent loads. No variable can have this name.
PERMANENT_FACTOR = "permanent factor"


class PointLoad(Block):
    """A part of the load that rises until the beam fails."""

    at: Position
    """Its distance from the beam's left end."""
    share: Share | None = None
    """Relative to the other loads' shares. Give it for all loads, or none for equal shares."""


class DistributedLoad(Extent):
    """A part of the rising load, spread evenly."""

    share: Share | None = None
    """Relative to the other loads' shares."""
    spans: Literal["any"] | None = None
    """Puts it on the worst set of spans. Its size is still its intensity times its whole length."""


class Axle(Block):
    """One axle of a vehicle."""

    at: Position
    """Its distance behind the first axle."""
    share: Share = 1.0
    """Relative to the other axles' shares."""


class Vehicle(Block):
    """Axles that stand anywhere, either way round. Those off the beam count in its weight too."""

    axles: Annotated[list[Axle], Field(min_length=1, max_length=30)]
    """From the first to the last."""
    share: Share | None = None
    """Of the whole vehicle, relative to the other loads' shares."""

    def train(self, weight: float) -> Train:
        """With this whole weight."""
        axles, total = sorted(self.axles, key=lambda it: it.at), sum(it.share for it in self.axles)
        forces = (weight * axle.share / total for axle in axles)
        return Train(tuple(axle.at - axles[0].at for axle in axles), tuple(forces))


class TestedPosition(Block):
    """Where a load that can move stood in a test. A length alone means `at`."""

    at: Annotated[float, fixed(units.LENGTH, -4e6, 4e6)] | None = None
    """That of the vehicle's first axle. The others are to its right."""
    reversed: bool = False
    """Puts the other axles to its left."""
    spans: list[Annotated[int, whole(1, 20)]] | None = None
    """Those that were loaded, counted from 1 at the left."""

    @model_validator(mode="before")
    @classmethod
    def _from_length(cls, given: object) -> object:
        return {"at": given} if isinstance(given, str) else given

    def axles(self, train: Train, length: float) -> list[Load]:
        """Those of a vehicle that stand on a beam of this length."""
        first = (self.at or 0.0) - train.offsets[-1] * self.reversed
        return (train.turned() if self.reversed else train).standing(first, length)


class PermanentLoad(Extent):
    """A load that stays as it is: an `intensity`, or a `force` and where it is `at`."""

    intensity: Annotated[float | str, uncertain(units.LINE_FORCE, 0, 1e4)] | None = None
    """A load that is spread from `start` to `end`."""
    force: Annotated[float | str, uncertain(units.FORCE, 0, 1e8)] | None = None
    """In place of that, a point load."""
    at: Position | None = None
    """The point load's distance from the beam's left end."""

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

    def size(self, values: Values) -> Value:
        """Its intensity or its force."""
        return resolve(self.intensity or self.force or 0.0, values)

    def unit_load(self, length: float) -> Load:
        """The load at an intensity of 1 N/mm, or a force of 1 N."""
        start, end = self.reach(length)
        return Load(end - start, start, end) if self.at is None else Load(1, self.at, self.at)


class SpanLoads(Block):
    """The part of a `structure` block that says how it is loaded."""

    point_loads: Annotated[list[PointLoad], Field(max_length=200)] = []
    """Where the rising load stands as forces. `loads.imposed` gives its total."""
    distributed_loads: Annotated[list[DistributedLoad], Field(max_length=200)] = []
    """Where it is spread. `[{}]` spreads it over the whole beam."""
    vehicle: Vehicle | None = None
    """The axles on which it moves."""
    permanent_loads: Annotated[list[PermanentLoad], Field(max_length=200)] = []
    """The loads that stay, beyond the beam's own weight."""
    self_weight: bool = True
    """Whether the beam's own weight is added to those."""

    _pattern: Pattern | None = PrivateAttr(default=None)

    @property
    @abstractmethod
    def span_lengths(self) -> list[float]:
        """In mm, overhangs among them."""

    @property
    def length(self) -> float:
        """The beam's length in mm."""
        return sum(self.span_lengths)

    @property
    def has_piers(self) -> bool:
        """Whether it hogs over a support between its ends."""
        return len(self.span_lengths) > 1

    @property
    def elastic(self) -> ElasticBeam:
        """The beam on which the worst places for its loads are sought."""
        return ElasticBeam(tuple(self.span_lengths))

    @property
    def marks(self) -> list[float]:
        """The places, beside evenly spaced ones, at which an axle is tried."""
        return [x for load in self.unit_permanent_loads for x in load[1:]]

    @property
    def pattern(self) -> Pattern:
        """The rising load, scaled to 1 N in all."""
        if self._pattern:
            return self._pattern
        shares = [it.share for it in self.point_loads] + [it.share for it in self.distributed_loads]
        shares += [self.vehicle.share] if self.vehicle else []
        if len({share is None for share in shares}) != 1:
            raise InputError(
                "give a share for every load or for none"
                if shares
                else "the beam needs point_loads, distributed_loads or a vehicle"
            )
        total = sum(share or 1 for share in shares)
        standing = [Load((it.share or 1) / total, it.at, it.at) for it in self.point_loads]
        optional: list[Load] = []
        for given in self.distributed_loads:
            load = Load((given.share or 1) / total, *given.reach(self.length))
            if given.spans and self.has_piers:
                optional += self._by_span(load)
            else:
                standing.append(load)
        trains = (self.vehicle.train((self.vehicle.share or 1) / total),) if self.vehicle else ()
        return Pattern(tuple(standing), tuple(optional), trains)

    @property
    def moving(self) -> MovingLoad:
        """Its arrangements and its envelope."""
        return reused(MovingLoad(reused(self.elastic), self.pattern, tuple(self.marks)))

    @property
    def loads(self) -> Arrangement:
        """The rising load. One that moves stands where it gives the largest elastic moment."""
        pattern = self.pattern
        return self.moving.arrangements[0] if pattern.moves else pattern.fixed

    def under(self, pattern: Pattern | None) -> Self:
        """A copy under another rising load or, with none, under that of its own keys."""
        copy = self.model_copy()
        copy._pattern = pattern
        return copy

    def bearing(self, load: PermanentLoad) -> Self:
        """A copy with a further permanent load."""
        return self.model_copy(update={"permanent_loads": [*self.permanent_loads, load]})

    def standing(self, position: TestedPosition) -> Self:
        """A copy whose rising load stands as it did in a test."""
        (standing, optional, trains), supports = self.pattern, self.elastic.supports_at
        needed = {"at": bool(trains), "spans": bool(optional)}
        if needed != {"at": position.at is not None, "spans": position.spans is not None}:
            keys = " and ".join(f"`{key}`" for key in needed if needed[key])
            raise InputError(
                f"a position of this load takes {keys}, and no other key"
                if keys
                else "this load stands in one place, and takes no position"
            )
        if max(position.spans or [0]) >= len(supports):
            raise InputError(f"the beam has only {len(supports) - 1} spans")
        loads = [*standing]
        loads += [
            it
            for it in optional
            if supports.searchsorted((it.start + it.end) / 2) in (position.spans or ())
        ]
        if position.at is not None:
            loads += position.axles(trains[0], self.length)
        if not loads:
            raise InputError("in this position, nothing stands on the beam")
        return self.under(Pattern(tuple(loads)))

    def _by_span(self, load: Load) -> Iterator[Load]:
        for left, right in pairwise(self.elastic.supports_at.tolist()):
            if (start := max(left, load.start)) < (end := min(right, load.end)):
                yield Load(load.force * (end - start) / (load.end - load.start), start, end)

    @property
    def unit_permanent_loads(self) -> tuple[Load, ...]:
        """The own weight, if it acts, and then each permanent load, all at a size of 1."""
        own = [Load(self.length, 0, self.length)] if self.self_weight else []
        return *own, *(load.unit_load(self.length) for load in self.permanent_loads)

    def permanent_sizes(self, own_weight: Value, values: Values) -> list[Value]:
        """The sizes of `unit_permanent_loads`, given the own weight in N/mm."""
        sizes = [own_weight] * self.self_weight + [it.size(values) for it in self.permanent_loads]
        return [size * values.get(PERMANENT_FACTOR, 1.0) for size in sizes]
