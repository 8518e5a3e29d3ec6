"""The loads along a beam of any kind."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, PrivateAttr, model_validator

from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics.beam.elastic import ElasticBeam
from reassess.mechanics.beam.moving import Arrangement, MovingLoad, Pattern, Train
from reassess.mechanics.beam.statics import Load, Support
from reassess.mechanics.states import reused
from reassess.schema.block import PERMANENT, Block, Oddities, resolve
from reassess.schema.fields import Extent, Position, fixed, uncertain, whole
from reassess.types import Value, Values

Share: TypeAlias = Annotated[float, fixed(units.NUMBER, 1e-6, 1e6)]


class PointLoad(Block):
    """A point load is a part of the load that rises until the beam fails."""

    at: Position
    """The point load's distance from the beam's left end."""
    share: Share | None = None
    """The point load's share of the rising load, relative to the other loads' shares. Give it for
    all loads, or for none to have equal shares."""


class DistributedLoad(Extent):
    """A distributed load is a part of the rising load that is spread evenly."""

    share: Share | None = None
    """The distributed load's share of the rising load, relative to the other loads' shares."""
    spans: Literal["any"] | None = None
    """The spans that are loaded: `any` puts the load on the worst set of them. The load's size is
    still its intensity times its whole length."""


class Axle(Block):
    """An axle carries a share of its vehicle's weight."""

    at: Position
    """The axle's distance behind the first axle."""
    share: Share = 1.0
    """The axle's share of the vehicle's weight, relative to the other axles' shares."""


class Vehicle(Block):
    """A vehicle stands anywhere, either way round. Axles off the beam count in its weight too."""

    axles: Annotated[list[Axle], Field(min_length=1, max_length=30)]
    """The vehicle's axles, from the first to the last."""
    share: Share | None = None
    """The whole vehicle's share of the rising load, relative to the other loads' shares."""

    def train(self, weight: float) -> Train:
        """Return the vehicle as a train of axle loads that add up to `weight`."""
        axles, total = sorted(self.axles, key=lambda it: it.at), sum(it.share for it in self.axles)
        forces = (weight * axle.share / total for axle in axles)
        return Train(tuple(axle.at - axles[0].at for axle in axles), tuple(forces))

    def oddities(self, means: Values) -> Oddities:
        return misplaced_axles([axle.at for axle in self.axles])


def misplaced_axles(places: Sequence[float]) -> Oddities:
    """Yield a doubt if axles' places do not rise from 0, as when the gaps are given instead."""
    if any(places[:1]) or any(behind <= ahead for ahead, behind in pairwise(places)):
        why = "each `at` is the distance behind the first axle, and not the gap to the last"
        yield ("axles",), f"their places should rise from 0; {why}"


class TestedPosition(Block):
    """A position says where a load that can move stood in a test. A length alone means `at`."""

    at: Annotated[float, fixed(units.LENGTH, -4e6, 4e6)] | None = None
    """The position of the vehicle's first axle. The other axles are to its right."""
    reversed: bool = False
    """Whether the vehicle was turned round, with the other axles to the left of the first."""
    spans: list[Annotated[int, whole(1, 20)]] | None = None
    """The spans that were loaded, counted from 1 at the left."""

    @model_validator(mode="before")
    @classmethod
    def _from_length(cls, given: object) -> object:
        return {"at": given} if isinstance(given, str) else given

    def axles(self, train: Train, length: float) -> list[Load]:
        """Return the loads of those axles of a vehicle that stand on a beam of this length."""
        first = (self.at or 0.0) - train.offsets[-1] * self.reversed
        return (train.turned() if self.reversed else train).standing(first, length)


class PermanentLoad(Extent):
    """This load stays as it is. Give an `intensity`, or a `force` and where it is `at`."""

    intensity: Annotated[float | str, uncertain(units.LINE_FORCE, 0, 1e4, PERMANENT)] | None = None
    """The line load that is spread from `start` to `end`."""
    force: Annotated[float | str, uncertain(units.FORCE, 0, 1e8, PERMANENT)] | None = None
    """The force of a point load, in place of an `intensity`."""
    at: Position | None = None
    """The point load's distance from the beam's left end."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        given = [it is not None for it in (self.intensity, self.force, self.at)]
        is_point = given == [False, True, True] and not (self.start or self.end)
        if not is_point and given != [True, False, False]:
            raise InputError("give either an intensity, with start and end, or a force, with at")
        return self

    def fallback(self, key: str) -> str:
        return super().fallback(key) * (self.at is None)

    def size(self, values: Values) -> Value:
        """Return the load's intensity in N/mm, or its force in N."""
        return resolve(self.intensity or self.force or 0.0, values)

    def unit_load(self, length: float) -> Load:
        """Return the load at an intensity of 1 N/mm, or a force of 1 N."""
        start, end = self.reach(length)
        return Load(end - start, start, end) if self.at is None else Load(1, self.at, self.at)


class SpanLoads(Block):
    """These keys of a `structure` block say how a beam is loaded."""

    point_loads: Annotated[list[PointLoad], Field(max_length=200)] = []
    """The point loads that make up the rising load, whose total `loads.imposed` gives."""
    distributed_loads: Annotated[list[DistributedLoad], Field(max_length=200)] = []
    """The evenly spread parts of the rising load. `[{}]` spreads it over the whole beam."""
    vehicle: Vehicle | None = None
    """The vehicle on whose axles the rising load moves."""
    permanent_loads: Annotated[list[PermanentLoad], Field(max_length=200)] = []
    """The loads that stay, beyond the beam's own weight."""
    self_weight: bool = True
    """Whether the beam's own weight is added to the permanent loads."""

    _pattern: Pattern | None = PrivateAttr(default=None)

    @property
    @abstractmethod
    def span_lengths(self) -> list[float]:
        """Return the length of each span in mm, overhangs among them."""

    @property
    def length(self) -> float:
        """Return the beam's length in mm."""
        return sum(self.span_lengths)

    @property
    def has_piers(self) -> bool:
        """Return whether the beam hogs over a support between its ends."""
        return len(self.span_lengths) > 1

    @property
    def elastic(self) -> ElasticBeam:
        """Return the elastic beam on which the worst places for the loads are sought."""
        pins = (Support(True, False),) * (len(self.span_lengths) + 1)
        return reused(ElasticBeam(tuple(self.span_lengths), pins))

    @property
    def marks(self) -> list[float]:
        """Return the places in mm, beside evenly spaced ones, at which an axle is tried."""
        return [x for load in self.unit_permanent_loads for x in load[1:]]

    @property
    def pattern(self) -> Pattern:
        """Return the pattern of the rising load, scaled to 1 N in all."""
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
    def on_any_spans(self) -> Pattern:
        """Return an even load of 1 N in all, which may stand on any set of spans."""
        load = Load(1.0, 0.0, self.length)
        return Pattern(optional=tuple(self._by_span(load))) if self.has_piers else Pattern((load,))

    @property
    def moving(self) -> MovingLoad:
        """Return the rising load as a moving load, with its arrangements and its envelope."""
        return reused(MovingLoad(reused(self.elastic), self.pattern, tuple(self.marks)))

    @property
    def arrangements(self) -> list[Arrangement]:
        """Return each way in which the rising load may be at its worst."""
        pattern = self.pattern
        return self.moving.arrangements if pattern.moves else [pattern.fixed]

    @property
    def loads(self) -> Arrangement:
        """Return the rising load. One that moves stands where its elastic moment is largest."""
        return self.arrangements[0]

    def under(self, pattern: Pattern | None) -> Self:
        """Return a copy of the beam under another rising load or, with None, under its own."""
        copy = self.model_copy()
        copy._pattern = pattern
        return copy

    def bearing(self, loads: Sequence[PermanentLoad]) -> Self:
        """Return a copy with further permanent loads."""
        return self.model_copy(update={"permanent_loads": [*self.permanent_loads, *loads]})

    def standing(self, position: TestedPosition) -> Self:
        """Return a copy of the beam whose rising load stands as it did in a test."""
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
        """Return the own weight, if it acts, and then each permanent load, all at a size of 1."""
        own = [Load(self.length, 0, self.length)] if self.self_weight else []
        return *own, *(load.unit_load(self.length) for load in self.permanent_loads)

    @abstractmethod
    def own_weight(self, values: Values) -> Value:
        """Return the beam's own weight in N/mm, for these values of the variables."""

    def permanent_sizes(self, values: Values, factor: Value = 1.0) -> list[Value]:
        """Return the size of each of `unit_permanent_loads` in N/mm or N, times a factor."""
        own = [self.own_weight(values)] if self.self_weight else []
        return [size * factor for size in (*own, *(it.size(values) for it in self.permanent_loads))]
