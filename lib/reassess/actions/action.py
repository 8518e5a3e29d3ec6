"""What every variable load must say of itself, and a loading: loads that act together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, NamedTuple, TypeAlias

from reassess.actions.span_loads import PermanentLoad, SpanLoads, TestedPosition
from reassess.files.units import Unit, parse_unit
from reassess.mechanics.beam.moving import Pattern
from reassess.schema.block import Block, Input, resolve
from reassess.schema.priors import NamedPrior
from reassess.schema.variables import Variable
from reassess.types import Value, Values

KN = parse_unit("kN")
Priors: TypeAlias = dict[str, NamedPrior]


class Size(NamedTuple):
    """A report names a load by `words`, and gives its `measure` as this `value` in `unit`."""

    words: str
    measure: str = ""
    value: float | None = None
    unit: str = ""


class Action(Block):
    """An action is a variable load. By default it rises as the structure's own keys place it."""

    #: The unit in which a constant size is shown; by default that of the structure's loads.
    shown_in: ClassVar[str | None] = None

    @property
    def is_named(self) -> bool:
        """Return whether the load is a code's, which may never have come."""
        return False

    @property
    def category(self) -> str:
        """Return the kind of load, by which the code's check chooses its factors."""
        return "imposed"

    @property
    def lasting(self) -> Input:
        """Return the factor on the load that all years share."""
        return 1.0

    @property
    def stated(self) -> float | None:
        """Return the load's characteristic size, if the case states it."""
        return None

    def entry(self, *, leads: bool) -> Input | None:
        """Return the load's size at its largest in the period or, unless it `leads`, on any day."""
        return None

    def is_sized_by(self, name: str) -> bool:
        """Return whether a variable is this load's size at its largest in the period."""
        return name == self.entry(leads=True)

    def weights(self) -> list[PermanentLoad]:
        """Return the permanent loads that come with the action, such as a floor's own weight."""
        return []

    def standing(self, *, leads: bool) -> list[PermanentLoad]:
        """Return the variable load as it stands on the structure while another one rises."""
        return []

    def priors(
        self, period: float, means: Values, spans: Sequence[float], *, alone: bool
    ) -> Priors:
        """Return the variables that a named load brings, on a structure with these spans in mm."""
        return {}

    def pattern(self, beam: SpanLoads) -> Pattern | None:
        """Return how 1 N of the load stands on a beam, or None if the beam's own keys say that."""
        return None

    def test_pattern(self, beam: SpanLoads) -> Pattern | None:
        """Return the rising load of a beam whose own keys give none."""
        return self.pattern(beam)

    def per_unit(self, values: Values, length: float) -> Value:
        """Return the rising load in N for one unit of the action's size, on a length in mm."""
        return 1.0

    def known(self, loading: "Loading") -> "Loading":
        """Return the loading of a test in which this load alone acts, at a known size."""
        return replace(loading, standing=loading.weights)

    def largest_size(self, values: Values) -> Value:
        """Return the load's stated size, or else its size at its largest among these values."""
        return self.stated or resolve(self.entry(leads=True) or 0.0, values)

    def at_largest(self, beam: SpanLoads, values: Values) -> tuple[float, Pattern]:
        """Return the size and the pattern of the load on a beam, at these characteristic values."""
        size = self.largest_size(values)
        return float(size * self.per_unit(values, beam.length)), self.pattern(beam) or beam.pattern

    def size(self, loading: "Loading", variables: Mapping[str, Variable]) -> Size:
        """Return the size by which a report says how much of the load the target allows."""
        measure, value, unit = "", loading.entry, loading.unit
        if isinstance(value, str):
            named, mean = variables[value].named, variables[value].marginal.mean
            nominal = self.stated or (named.nominal if named else None)
            measure, value = "characteristic value" if nominal else "mean maximum", nominal or mean
        return Size("the imposed load", measure, value / unit.size, unit.label)

    def cautions(self) -> list[str]:
        """Return what a checker should know of the model behind a named load."""
        return []

    def meanings(self) -> list[tuple[str, str, str]]:
        """Return each name in the action that is no variable, with its meaning and its source."""
        return []


class Imposed(Action):
    """The case gives this load by its size alone. `share` of it reaches the structure."""

    largest: Input | None = None
    usual: Input | None = None
    share: float = 1.0

    def entry(self, *, leads: bool) -> Input | None:
        return self.largest if leads else self.usual

    def per_unit(self, values: Values, length: float) -> Value:
        return self.share


@dataclass(frozen=True)
class Loading:
    """A loading is one load that rises until the structure fails, and those that stand meanwhile.

    `entry` is the variable or the constant that stands for the rising load, in `unit`, at its
    largest in `period` years. An earthquake has no period: it is taken to come. `permanent` is the
    case's `loads.permanent`. A kind of structure only hands a loading on to its own helpers.
    """

    rising: Action = field(default_factory=Imposed)
    entry: Input = 0.0
    unit: Unit = KN
    period: float | None = None
    permanent: Input = 0.0
    standing: tuple[PermanentLoad, ...] = ()
    #: Those of the standing loads that are permanent.
    weights: tuple[PermanentLoad, ...] = ()
    #: Where a test's load stood, and that in words. With none, it stands wherever it is worst.
    positions: tuple[TestedPosition, ...] = ()
    where: str = ""
    #: Whether a load that may stand on any spans stands on all of them.
    at_once: bool = False
    #: Whether years of service may be taken to have brought the load.
    has_come: bool = field(default=True, compare=False)
    #: The searches for the worst arrangement, which all loadings of a case share.
    searches: dict[object, Any] = field(default_factory=dict, compare=False, repr=False)

    @property
    def known(self) -> "Loading":
        """Return the loading of a proof load: the rising load alone, at a known size."""
        return self.rising.known(self)

    @property
    def own(self) -> "Loading":
        """Return the loading by the structure's own rising load in N, with no other load."""
        rising = self.rising if isinstance(self.rising, Imposed) else Imposed()
        return replace(self, rising=rising, unit=KN, standing=(), weights=())
