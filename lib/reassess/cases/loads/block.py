"""The `loads` block of a beam or a deck."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Self, TypeAlias, TypeVar

from pydantic import PrivateAttr, model_validator

from reassess.cases.fields import Block, Input, Size, Years, fixed, resolve, uncertain
from reassess.cases.loads.span_loads import DistributedLoad, PermanentLoad, SpanLoads
from reassess.cases.loads.traffic import TRAFFIC, Traffic
from reassess.cases.named.floors import floor_load
from reassess.cases.named.priors import NamedPrior
from reassess.cases.structures.assessable import ImposedLoad
from reassess.cases.variables import Variable
from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics.beam.moving import Pattern, Train
from reassess.types import Value, Values

#: The variables that a floor's `use` adds to its case.
FLOOR_LOAD, USUAL_FLOOR_LOAD = "floor_load", "usual_floor_load"
Pressure: TypeAlias = Annotated[float | str, uncertain(units.STRESS, 0, 1)]
Force: TypeAlias = Annotated[float | str, uncertain(units.FORCE, 0, 1e9)]
Beam = TypeVar("Beam", bound=SpanLoads)


class Floor(Block):
    """A floor that rests on the beam. Its imposed load stands on the worst set of spans."""

    width: Size
    """Of the strip that the beam carries."""
    imposed: Annotated[float | str, uncertain(units.STRESS, 1e-5, 1)] | None = None
    """Such as `1.2 kN/m2`, at its largest in the period."""
    use: str | None = None
    """In place of `imposed`, one of the JCSS's, such as `office`."""
    area: Annotated[float, fixed(units.AREA, 1e5, 1e11)] | None = None
    """Over which the load of that use averages out; by default the width times the least span."""
    permanent: Pressure = 0.0
    """Such as `5 kN/m2`: the slab and its finishes, less any flange that `structure` has."""
    usual: Pressure | None = None
    """The imposed load on any day, where there is a `second` load. A `use` has its own."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.imposed is None) == (self.use is None) or (self.area and not self.use):
            raise InputError("give either imposed, or a use and perhaps its area")
        if self.use:
            floor_load(self.use, 1e8)  # the check of its name
        return self

    def per_length(self, entry: Input, values: Values) -> Value:
        """A load on the floor, in N/mm."""
        return resolve(entry, values) * resolve(self.width, values)


class FloorWeight(PermanentLoad):
    """A floor's permanent load, among those of its beam."""

    floor: Floor

    def size(self, values: Values) -> Value:
        return self.floor.per_length(self.floor.permanent, values)


class SecondLoad(Block):
    """A variable load that does not peak with the first. Both parts stand in the same place."""

    largest: PermanentLoad
    """At its largest in the period."""
    usual: PermanentLoad | None = None
    """On any day. Left out, it is absent then."""


class Loads(Block):
    """The load that the structure must carry, beyond the permanent loads of `structure`."""

    imposed: Annotated[float | str, uncertain(units.FORCE, 1, 1e9)] | None = None
    """All the rising loads together, at their largest in the period."""
    usual: Force | None = None
    """The same on any day, where there is a `second` load."""
    floor: Floor | None = None
    """In place of `imposed`, a floor that the beam carries."""
    traffic: Traffic | None = None
    """In place of `imposed`, road traffic."""
    second: SecondLoad | None = None
    """Another variable load. By Turkstra's rule, each one's largest value meets the other's usual
    one."""
    period: Years
    """The reference period, of which the imposed load is the largest."""

    elsewhere: ClassVar[str] = ". A wall or other lasting load goes into structure.permanent_loads"
    _second_leads: bool = PrivateAttr(default=False)

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if sum(it is not None for it in (self.imposed, self.floor, self.traffic)) != 1:
            raise InputError("give either imposed or floor or traffic")
        if self.usual is not None and self.imposed is None:
            raise InputError("put `usual` into the block of the load that it belongs to")
        if self.second and self._usual is None:
            raise InputError("with a second load, give the first one's `usual` value too")
        if not self.second and self._usual not in (None, USUAL_FLOOR_LOAD):
            raise InputError("`usual` counts only with a second load; delete it")
        return self

    @property
    def is_named(self) -> bool:
        """Whether the load is a code's, which may never have come."""
        return bool((self.floor and self.floor.use) or (self.traffic and self.traffic.model))

    @property
    def entry(self) -> Input:
        """The variable or the constant that stands for the imposed load."""
        if self._second_leads:
            return self._usual or 0.0
        if self.traffic:
            return self.traffic.maximum or TRAFFIC
        return (self.floor.imposed if self.floor else self.imposed) or FLOOR_LOAD

    @property
    def variables(self) -> list[str]:
        """The names that it points to."""
        entries = [self.entry, self._usual]
        entries += [self.floor.width, self.floor.permanent] if self.floor else []
        entries += [self.traffic.lasting] if self.traffic else []
        if second := self.second:
            entries += [it.intensity or it.force for it in (second.largest, second.usual) if it]
        return [entry for entry in entries if isinstance(entry, str)]

    def imposed_load(self, variables: Mapping[str, Variable]) -> ImposedLoad:
        """As the engine takes it."""
        unit = units.parse_unit("kN/m2" if self.floor else "" if self.traffic else "kN")
        entry = self.entry
        return ImposedLoad(
            entry, self.period, variables[entry].unit if isinstance(entry, str) else unit
        )

    def declare(self, variables: dict[str, Variable], least_span: float) -> None:
        """Add the variables of a named load to those of its case."""
        named: dict[str, NamedPrior] = self.traffic.named(self.period) if self.traffic else {}
        if (floor := self.floor) and floor.use:
            width = (
                variables[floor.width].marginal.mean
                if isinstance(floor.width, str)
                else floor.width
            )
            area = floor.area or width * least_span
            named[FLOOR_LOAD] = floor_load(floor.use, area, self.period)
            if self.second and floor.usual is None:
                named[USUAL_FLOOR_LOAD] = floor_load(floor.use, area)
        for name in variables.keys() & named.keys():
            raise InputError(f"the named load needs the name '{name}'; rename that variable")
        variables |= {name: Variable.standing_for(it) for name, it in named.items()}

    def with_second_leading(self) -> Self:
        """A copy in which the second load is at its largest, and the first as on any day."""
        copy = self.model_copy()
        copy._second_leads = True
        return copy

    def with_floor_weight(self, beam: Beam) -> Beam:
        """A beam with the floor's permanent load on it."""
        if self.floor is None:
            return beam
        return beam.bearing(FloorWeight.model_construct(intensity=0.0, floor=self.floor))

    def alone_on(self, beam: Beam) -> Beam:
        """A beam under the imposed load, with no second load."""
        if self.traffic:
            return beam.under(self.traffic.pattern(beam.has_piers))
        if self.floor:
            spread = DistributedLoad.model_construct(spans="any")
            rising = {"point_loads": [], "vehicle": None, "distributed_loads": [spread]}
            return self.with_floor_weight(beam.model_copy(update=rising).under(None))
        return beam

    def on(self, beam: Beam) -> Beam:
        """A beam in service."""
        second = self.second and (self.second.largest if self._second_leads else self.second.usual)
        return self.alone_on(beam).bearing(second) if second else self.alone_on(beam)

    def usual_test(self, beam: SpanLoads) -> Pattern | None:
        """The rising load of a beam that has none of its own: the floor's, or one vehicle."""
        if self.traffic:
            offsets, forces, _ = self.traffic.named_model.vehicles[0]
            return Pattern(trains=(Train(offsets, tuple(f / sum(forces) for f in forces)),))
        return self.alone_on(beam).pattern if self.floor else None

    def per_unit(self, values: Values, length: float) -> Value:
        """The rising load in N that one unit of the imposed load's variable is."""
        if self.traffic:
            return self.traffic.weight * resolve(self.traffic.lasting, values)
        return self.floor.per_length(length, values) if self.floor else 1.0

    @property
    def _usual(self) -> Input | None:
        if self.floor and self.floor.use and self.floor.usual is None:
            return USUAL_FLOOR_LOAD
        return (self.floor or self.traffic or self).usual
