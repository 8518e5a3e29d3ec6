"""What the engine needs of a case, whatever its kind of structure."""

from collections.abc import Callable, Mapping
from typing import NamedTuple, Protocol, TypeAlias

from reassess.cases.fields import Input
from reassess.cases.model_uncertainty import ModelUncertainty
from reassess.files.units import Unit
from reassess.mechanics.states import Limits
from reassess.probability.marginal import Marginal
from reassess.types import Value, Values

BENDING, SHEAR = "bending", "shear"
#: Among the variables' values, a factor on the shear resistance. No variable can have this name.
SHEAR_FACTOR = "shear factor"
OWN_MODEL = "own model"


class ImposedLoad(NamedTuple):
    """The variable or the constant that stands for the load to come, with its period in years.

    An earthquake has no period: it is taken to come.
    """

    entry: Input
    period: float | None
    unit: Unit


class Factors(NamedTuple):
    """The models' errors: on the effects of all loads, and on the resistance in each mode."""

    load: Value
    resistance: Mapping[str, Value]


#: From the samples' values, their number, the models' errors and the years of corrosion.
LimitsOf: TypeAlias = Callable[[Values, int, Factors, Value], Limits]


class Trial(NamedTuple):
    """How a known load stands where that is not as the imposed load does, and `where` in words."""

    limits: LimitsOf
    unit: Unit
    where: str = ""


class Assessable(Protocol):
    """A case that `is_loaded`."""

    @property
    def model_uncertainty(self) -> ModelUncertainty:
        """The factors that the case gives."""

    @property
    def imposed(self) -> ImposedLoad:
        """The load to come."""

    @property
    def modes(self) -> Mapping[str, str]:
        """Each mode that is checked, with its model's name in the table of model uncertainties."""

    @property
    def unchecked(self) -> Mapping[str, str]:
        """Each mode that may govern and cannot be checked, with what it would take."""

    @property
    def concretes(self) -> list[Input]:
        """The strength of each concrete."""

    @property
    def corrosion_knots(self) -> int:
        """The number of ages at which a sample is analysed; 0 if nothing corrodes."""

    @property
    def own_variables(self) -> Mapping[str, Marginal]:
        """Unknowns that its models need beside the case's variables, such as the deepest pit."""

    def sizes(self, values: Values) -> Mapping[str, Value]:
        """Its `fc` and its `depth`, to be held against the range of its models' tests."""

    def doubts(self) -> list[str]:
        """Sentences on where the model of this very structure may mislead."""

    def limits(self, values: Values, size: int, factors: Factors, years: Value) -> Limits:
        """The imposed load that fails each sample in each mode, after `years` of corrosion."""

    def place(self, where: float) -> str:
        """One of the places of `limits`, in words."""


class Corrodible(Assessable, Protocol):
    """One whose `corrosion_knots` is not 0."""

    def head_start(self, values: Values) -> Value:
        """How much nearer to the surface than its bars its outermost steel lies, in mm."""

    def section_loss(self, values: Values, years: Value) -> Value:
        """The mean share of its bars' area that is gone after `years` of corrosion."""


def is_bending_only(case: Assessable) -> bool:
    """Whether it is a structure of ours whose shear is left out."""
    return SHEAR not in case.modes and OWN_MODEL not in case.modes.values()


def shear_model(choice: str, has_stirrups: bool) -> str:
    """The name of a reinforced concrete web's model."""
    return f"shear {'with' if has_stirrups else 'without'} stirrups" + " by EN 1992" * (
        choice == "EN 1992"
    )
