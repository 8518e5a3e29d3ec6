"""A beam that a nonlinear model loads until it fails, in bending or in shear."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, Self

from reassess.actions.action import Loading
from reassess.errors import InputError
from reassess.mechanics.beam.moving import Pattern
from reassess.mechanics.materials import Faults
from reassess.mechanics.states import Analysis, Limits, LoadPath
from reassess.schema.block import resolve
from reassess.structures.beam import Beam
from reassess.structures.modes import BENDING
from reassess.structures.optional import Envelope
from reassess.structures.state import State
from reassess.structures.worst import Worst, failing_loads_of, spreads_of
from reassess.types import Array, Values


class Member(Beam):
    """A member is a beam whose model follows it to failure, and so gives its load curves too."""

    is_slow = True

    elements: int
    steps: int
    shear_checked_elsewhere: bool = False
    """Whether to turn the check of shear off. The verdict is then for bending only."""

    @property
    @abstractmethod
    def usual_station(self) -> float:
        """Return where the beam's deflections are reported by default, in mm."""

    @property
    def is_simply_supported(self) -> bool:
        """Return whether the beam is one span whose ends turn freely."""
        return not (self.has_piers or any(support.rotation for support in self.elastic.supports))

    @property
    def measurable_supports(self) -> int:
        """Return the number of supports whose moment and reaction the model gives."""
        return 0

    @abstractmethod
    def limits(self, state: State) -> Limits:
        """Return the rising loads in N that fail each sample in bending and in shear."""

    @classmethod
    def limits_of_each(cls, beams: Sequence[Self], state: State) -> list[Limits]:
        """Return the `limits` of some copies of one beam, which differ only in the rising load."""
        return [beam.limits(state) for beam in beams]

    @abstractmethod
    def geometry(self, stations: tuple[float, ...] = ()) -> Any:
        """Return what all samples share, whose `layout` the compiled model reads."""

    @abstractmethod
    def properties(self, state: State) -> Any:
        """Return what differs between samples, whose `faults` say which cannot be built."""

    @property
    def pulling(self) -> Self:
        """Return the beam as `analyse` takes it, with supports that can pull."""
        return self

    def require_stations(self, stations: tuple[float, ...]) -> None:
        """Refuse supports, loads or stations that cannot be analysed."""
        self.geometry(stations).layout  # noqa: B018  building it is the check

    def require_gauge(self, at: float) -> None:
        """Refuse a place in mm at which the beam cannot deflect."""
        elastic = self.elastic
        for index, (x, support) in enumerate(
            zip(elastic.supports_at, elastic.supports, strict=True)
        ):
            is_rigid = support.vertical and not (elastic.springs and elastic.springs[index][0])
            if is_rigid and abs(at - x) < 1e-3 * self.length:
                raise InputError(
                    f"support {index + 1} is rigid, so nothing deflects there; give the gauge's "
                    "distance from the beam's left end"
                )

    def faults(self, values: Values) -> Faults:
        found: Faults = self.properties(State(values)).faults()
        return found

    @abstractmethod
    def analyse(self, state: State, stations: tuple[float, ...]) -> Analysis:
        """Return the full analysis of one sample."""

    @abstractmethod
    def analyse_batch(self, state: State, shares: Array, stations: tuple[float, ...]) -> LoadPath:
        """Return the states of a block of samples, at `shares` of the way to failure."""

    @abstractmethod
    def moments_resisted(self, state: State, at: Array) -> Array:
        """Return the resistance in N mm at some places, sagging and hogging; NaN for no bars."""

    @abstractmethod
    def shears_resisted(self, state: State, at: Array, shears: Array, moments: Array) -> Array:
        """Return the shear in N either way that fails each place, if its moment grows with it."""

    def failing_loads(self, state: State, loading: Loading) -> Limits:
        searches = [beam.worst(loading) for beam in self.placings(loading)]
        per_unit = loading.rising.per_unit(state.values, self.length)
        return failing_loads_of(searches, state).over(per_unit)

    def require_layout(self, loading: Loading) -> None:
        self.require_stations((self.usual_station,))

    def worst(self, loading: Loading) -> Worst[Self]:
        """Return the search for the worst arrangement of the beam's rising load."""
        pattern, modes = self.pattern, 2 - self.shear_checked_elsewhere
        if not pattern.moves:
            return Worst([self], None, modes)
        if (key := (repr(self), pattern)) not in loading.searches:
            placed = [self.under(Pattern(loads)) for loads in self.moving.arrangements]
            loading.searches[key] = Worst(placed, spreads_of(self, loading), modes)
        found: Worst[Self] = loading.searches[key]
        return found

    def placed(self, state: State, loading: Loading, mode: str | None = None) -> Self:
        """Return a copy with a loading where that is worst for one sample, in a mode or in any."""
        beam, index = self.placings(loading)[0], None if mode is None else int(mode != BENDING)
        return beam.worst(loading).structure(state, index) if beam.pattern.moves else beam

    def as_tested(self, loading: Loading) -> Self:
        """Return a copy under a load test's loading, whose curves no failure in shear cuts short.

        Whether the beam stood is evidence of its own, which has the model uncertainties in it.
        """
        return self.placings(loading)[0].model_copy(update={"shear_checked_elsewhere": True})

    def envelope(self, state: State, loading: Loading, mode: str) -> Envelope | None:
        """Return a mode's elastic envelope for one sample, beside the resistance."""
        beam = self.loaded(loading)
        values, factors, moving = state.values, state.factors, beam.moving
        load = float(resolve(loading.entry, values) * loading.rising.per_unit(values, self.length))
        standing = beam.elastic.effects(at := moving.sections, self.standing_loads(values, loading))
        moments, shears = standing[:, None] + load * moving.envelope
        if mode == BENDING:
            effects, resisted, unit = moments, beam.moments_resisted(state.exact, at), "kN m"
        else:
            beside = standing[0] + load * moving.moments_with_shear
            resisted = beam.shears_resisted(state.exact, at, shears, beside)
            effects, unit = shears, "kN"
        worst = self.placed(state, loading, mode).loads
        loads = [it._replace(force=load * it.force) for it in worst]
        effects, resisted = factors.load * effects, factors.of(mode) * resisted
        return Envelope(beam.elastic, loads, at, effects, resisted, unit)
