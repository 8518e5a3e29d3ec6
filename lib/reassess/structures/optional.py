"""What a kind of structure may offer beyond its checks: load curves, envelopes, a code."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol, Self, runtime_checkable

from reassess.actions.action import Loading
from reassess.codes.design import Design, Verified
from reassess.mechanics.beam.elastic import ElasticBeam
from reassess.mechanics.beam.statics import Load
from reassess.mechanics.states import Limits, LoadPath
from reassess.structures.state import State
from reassess.types import Array


@runtime_checkable
class Curved(Protocol):
    """A structure whose model gives the curves of a load test has the members of `Member` here."""

    steps: int

    @property
    def usual_station(self) -> float: ...
    @property
    def measurable_supports(self) -> int: ...
    def as_tested(self, loading: Loading) -> Self: ...
    def require_stations(self, stations: tuple[float, ...]) -> None: ...
    def require_gauge(self, at: float) -> None: ...
    def limits(self, state: State) -> Limits: ...
    def analyse_batch(
        self, state: State, shares: Array, stations: tuple[float, ...]
    ) -> LoadPath: ...


@runtime_checkable
class Coded(Protocol):
    """A structure that has a plain check by a design code has this member."""

    def by_code(self, state: State, design: Design) -> Mapping[str, Verified]:
        """Return the check of each mode, for the one sample that has the characteristic values."""


class Envelope(NamedTuple):
    """An envelope has the worst `loads` on a `beam`, and the extremes either way `at` its sections.

    The `effects` and the `resistance` have their model uncertainties, and are shown in `unit`.
    """

    beam: ElasticBeam
    loads: Sequence[Load]
    at: Array
    effects: Array
    resistance: Array
    unit: str


@runtime_checkable
class Enveloped(Protocol):
    """A structure whose report shows where a moving load is worst has these members."""

    def moves(self, loading: Loading) -> bool:
        """Return whether a loading can stand in more than one way."""

    def envelope(self, state: State, loading: Loading, mode: str) -> Envelope | None:
        """Return a mode's envelope for one sample, if it has one."""
