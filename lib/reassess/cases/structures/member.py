"""What the blocks of beams of all materials share: a member that is loaded until it fails."""

from abc import abstractmethod
from typing import Annotated

from reassess.cases.batching import LoadPath
from reassess.cases.case import Settings
from reassess.cases.fields import Input, fixed, whole
from reassess.cases.loads.span_loads import (
    SpanLoads,
)
from reassess.files import units
from reassess.identification import evolution
from reassess.mechanics.materials import Faults
from reassess.mechanics.states import Analysis, Limits
from reassess.types import Array, Value, Values


class Member(SpanLoads):
    """The `structure` block of a beam of any material: what its case needs of it."""

    elements: int
    steps: int
    shear_checked_elsewhere: bool = False
    """Turns the check of shear off. The verdict is then for bending only."""

    @property
    @abstractmethod
    def usual_station(self) -> float:
        """Where deflections are reported, unless others are asked for."""

    @property
    @abstractmethod
    def is_simply_supported(self) -> bool:
        """Whether it is one span whose ends turn freely."""

    @property
    def measurable_supports(self) -> int:
        """The number of supports whose moment and reaction the model gives."""
        return 0

    @property
    def corrodes(self) -> bool:
        """Whether its bars corrode."""
        return False

    @property
    @abstractmethod
    def strength(self) -> Input:
        """That of its concrete."""

    @abstractmethod
    def models(self, means: Values) -> dict[str, str]:
        """The names of its models of bending and of shear."""

    def sizes(self, values: Values) -> dict[str, Value]:
        """Those in which its models' tests have a range."""
        return {}

    @abstractmethod
    def limits(self, values: Values, size: int) -> Limits:
        """The rising loads in N that fail each sample in bending and in shear."""

    @abstractmethod
    def check_layout(self, stations: tuple[float, ...]) -> None:
        """Refuse supports, loads or stations that cannot be analysed."""

    @abstractmethod
    def faults(self, values: Values) -> Faults:
        """The samples that cannot be built, by cause."""

    @abstractmethod
    def analyse(self, values: Values, stations: tuple[float, ...]) -> Analysis:
        """The full analysis of one sample."""

    @abstractmethod
    def analyse_batch(
        self, values: Values, size: int, shares: Array, stations: tuple[float, ...]
    ) -> LoadPath:
        """The states of a block of samples, at `shares` of the way to failure."""


class FrameworkSettings(Settings):
    """The settings of the methods."""

    samples: Annotated[int, whole(20, 10**7)] = 1000
    """Of each Latin hypercube."""
    subset_samples: Annotated[int, whole(100, 10**7)] = 2000
    """In each level of subset simulation."""
    bounds: Annotated[float, fixed(units.NUMBER, 0.5, 8)] = evolution.BOUNDS
    """Identification searches this many deviations either way."""
    starts: Annotated[int, whole(1, 100)] = evolution.STARTS
    """The number of independent searches."""
    ranks: dict[str, Annotated[int, whole(0, 10**7)]] = {}
    """Takes another model of a pool than the most probable, as in `{failure: 3}`."""
    mcmc_steps: Annotated[int, whole(0, 10**5)] = 400
    """0 skips the Bayesian identification."""
