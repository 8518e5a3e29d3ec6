"""The `loads` block of any case, and its combinations by Turkstra's rule."""

from collections.abc import Mapping, Sequence
from typing import Annotated, ClassVar, Self, TypeAlias

from pydantic import Field, PrivateAttr, ValidationInfo, model_validator

from reassess.actions.action import Action, Imposed, Loading
from reassess.actions.floor import Floor
from reassess.actions.moments import CharacteristicMoments, Design, Multiple
from reassess.actions.roof import Roof
from reassess.actions.span_loads import PermanentLoad, SpanLoads
from reassess.actions.traffic import Traffic
from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics.beam.moving import Pattern
from reassess.schema.block import PERMANENT, Block, Input, Reader, context_of
from reassess.schema.fields import Years, read_uncertain
from reassess.schema.variables import Variable
from reassess.types import Values


def _read_load(given: object, info: ValidationInfo) -> Input:
    _, unit, (low, high), _ = (context := context_of(info)).loads
    if info.field_name != "imposed" and unit.dimension != units.NUMBER:
        low = min(low, 0)
    return read_uncertain(given, context, unit.dimension, low, high)


Load: TypeAlias = Annotated[float | str, Reader(_read_load, str | float, "a load †")]
Lasting: TypeAlias = Annotated[
    float | str, Reader(_read_load, str | float, "a load †", of=PERMANENT)
]


class SecondLoad(Action):
    """A further variable load does not peak with the others. Its parts stand in one place."""

    largest: PermanentLoad
    """The load at its largest in the period."""
    usual: PermanentLoad | None = None
    """The load on any day. If this is left out, the load is absent then."""

    def standing(self, *, leads: bool) -> list[PermanentLoad]:
        return [load] if (load := self.largest if leads else self.usual) else []

    def is_sized_by(self, name: str) -> bool:
        return name in (self.largest.intensity, self.largest.force)

    def at_largest(self, beam: SpanLoads, values: Values) -> tuple[float, Pattern]:
        return float(self.largest.size(values)), Pattern((self.largest.unit_load(beam.length),))


class Loads(Block):
    """The structure must carry these loads, beyond the permanent loads of `structure`."""

    imposed: Load | None = None
    """The largest imposed load in the period. On a beam or a deck it is a force: all the rising
    loads together. On a column or a flat slab it is the column's force. On a slab it is a multiple
    of the characteristic moment, and on your own model it has the resistance's kind of unit."""
    usual: Load | None = None
    """The imposed load on any day, where there is another variable load."""
    permanent: Lasting | None = None
    """The permanent load on a slab, a column or your own model, measured as `imposed` is. Leave it
    out of your own model's case only if that has taken it off its result."""
    floor: Floor | None = None
    """A floor that the structure carries, in place of `imposed`."""
    traffic: Traffic | None = None
    """Road traffic on a beam or a deck, in place of `imposed`."""
    roof: Roof | None = None
    """A roof under snow that the structure carries, alone or beside any of those."""
    second: SecondLoad | None = None
    """Another variable load on a beam. By Turkstra's rule, each load's largest value meets the
    others' usual ones."""
    further: Annotated[list[SecondLoad], Field(max_length=10)] = []
    """Any more variable loads on a beam, each given as the `second` is."""
    characteristic: CharacteristicMoments | None = None
    """The characteristic moments on a slab, where they are known."""
    design: Design | None = None
    """The slab's original design, from which the moments follow; in place of `characteristic`."""
    period: Years
    """The reference period, of which the imposed load is the largest."""

    elsewhere: ClassVar[str] = (
        ". On a beam, a wall or other lasting load goes into structure.permanent_loads"
    )
    _unit: units.Unit = PrivateAttr()

    @model_validator(mode="after")
    def _has_one_form(self, info: ValidationInfo) -> Self:
        keys, self._unit, *_ = context_of(info).loads
        for key in sorted(self.model_fields_set - {"period", *keys}):
            takes = ", ".join(f"`{it}`" for it in keys)
            raise InputError(f"this structure takes {takes}, and no `{key}`{self.elsewhere}")
        forms = [key for key in ("imposed", "floor", "traffic") if key in keys]
        if (given := sum(key in self.model_fields_set for key in forms)) > 1 or not (
            given or self.roof
        ):
            either = f"give {'either ' * (len(forms) > 1)}{' or '.join(forms)}"
            raise InputError(either + ", or a roof, or both" * ("roof" in keys))
        if self.characteristic and self.design:
            raise InputError("give either 'characteristic' moments or a 'design', not both")
        if self.usual is not None and self.imposed is None:
            raise InputError("put `usual` into the block of the load that it belongs to")
        first, *others = self.actions
        if others and first.entry(leads=False) is None:
            raise InputError("with another variable load, give the first one's `usual` value too")
        if not others and "usual" in (self.floor or self.traffic or self).model_fields_set:
            raise InputError("`usual` counts only with a second load; delete it")
        return self

    @property
    def actions(self) -> list[Action]:
        """Return the variable loads. The first rises until the structure fails."""
        origin = self.characteristic or self.design
        sizes = {"largest": self.imposed, "usual": self.usual}
        plain = (Multiple if origin else Imposed).model_construct(None, **sizes, origin=origin)
        first = self.floor or self.traffic or (None if self.imposed is None else plain)
        return list(filter(None, [first, self.roof, self.second, *self.further]))

    @property
    def variables(self) -> list[str]:
        """Return the names of the variables that the loads point to, or that named loads bring."""
        actions = self.actions
        entries = [it.entry(leads=leads) for it in actions for leads in (True, not actions[1:])]
        entries += [*self.uncertain_entries(), *(it.lasting for it in actions)]
        return list(dict.fromkeys(entry for entry in entries if isinstance(entry, str)))

    def loadings(
        self, variables: Mapping[str, Variable], searches: dict[object, object]
    ) -> list[Loading]:
        """Return Turkstra's combinations: each action at its largest, and the others as usual."""
        found, first = [], (actions := self.actions)[0]
        shown = self._unit if first.shown_in is None else units.parse_unit(first.shown_in)
        has_come = len(actions) == 1 and not first.is_named
        weights = tuple(load for it in actions for load in it.weights())
        for leading in actions:
            entry = first.entry(leads=leading is first) or 0.0
            unit = variables[entry].unit if isinstance(entry, str) else shown
            others = (load for it in actions[1:] for load in it.standing(leads=it is leading))
            sizes = entry, unit, self.period, self.permanent or 0.0, (*weights, *others), weights
            found.append(Loading(first, *sizes, has_come=has_come, searches=searches))
        return found

    def named_variables(self, means: Values, spans: Sequence[float]) -> dict[str, Variable]:
        """Return the variables that the named loads add to their case."""
        alone = len(self.actions) == 1
        named = (it.priors(self.period, means, spans, alone=alone) for it in self.actions)
        return {name: Variable.standing_for(it) for own in named for name, it in own.items()}

    def moments(self, load_ratio: float | None = None) -> tuple[float, float]:
        """Return a slab's characteristic permanent and imposed moments in N mm, at any ratio."""
        if load_ratio is not None and not 0 <= load_ratio <= 1:
            raise InputError(f"a load ratio lies between 0 and 1, not {load_ratio:g}")
        if (origin := self.characteristic or self.design) is None:
            raise InputError("only the loads of a slab have moments")
        return origin.moments(load_ratio)
