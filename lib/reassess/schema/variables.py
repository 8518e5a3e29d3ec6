"""The `variables` block."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import PrivateAttr, model_validator

from reassess.errors import InputError
from reassess.files import units
from reassess.files.units import Quantity, Unit
from reassess.probability.discrete import Discrete
from reassess.probability.families import Gumbel, Lognormal, Normal, Uniform, Weibull
from reassess.probability.marginal import Marginal, Positive, Truncated
from reassess.schema.block import Block
from reassess.schema.fields import AnyQuantity, Fraction, Number, fixed
from reassess.schema.priors import NamedPrior, named_prior
from reassess.updating.normal_gamma import NormalGamma

#: The weights of a tested variable that has no prior: the JCSS's for concrete.
DEFAULT_N, DEFAULT_DOF = 3, 10
FAMILIES: dict[str, Callable[..., Marginal]] = {
    "normal": Normal,
    "lognormal": Lognormal,
    "gumbel": Gumbel,
    "weibull": Weibull,
    "uniform": Uniform,
}


class Fractile(Block):
    """A fractile is a value, with the probability of staying below it."""

    probability: Fraction
    """The probability of staying below the value, such as `5%`."""
    value: AnyQuantity
    """The value that is not exceeded with the given `probability`."""


class Prior(Block):
    """A prior says how well a normal or lognormal variable's mean and deviation are known."""

    n: Number
    """The number of results that the mean is worth."""
    dof: Number | None = None
    """The degrees of freedom of the standard deviation; n - 1 by default."""


class Variable(Block):
    """A variable has a `name`, or a `distribution` by `mean` or `fractile`, and `sd` or `cov`.

    It is an uncertain input of the case.
    """

    name: str | None = None
    """A name that gives the whole distribution, such as `C25`, `B500`, `18 MPa characteristic` or
    `30 mm as drawn`."""
    of: str | None = None
    """What a characteristic strength or a drawn size is of, such as `concrete` or `top cover`."""
    distribution: (
        Literal["normal", "lognormal", "gumbel", "weibull", "uniform", "discrete"] | None
    ) = None
    """The type of distribution. A `gumbel` is for a largest value, and a `weibull` for a least."""
    mean: AnyQuantity | None = None
    """The variable's mean, with the unit in which reports show it."""
    fractile: Fractile | None = None
    """A fractile, such as the characteristic value, in place of the mean."""
    sd: AnyQuantity | None = None
    """The variable's standard deviation."""
    cov: Annotated[float, fixed(units.NUMBER, 0, 3)] | None = None
    """The coefficient of variation, as 0.15 or 15%."""
    lower: AnyQuantity | None = None
    """The bound that cuts the distribution off from below; for a uniform variable, its lower
    end."""
    upper: AnyQuantity | None = None
    """The bound that cuts the distribution off from above; for a uniform variable, its upper
    end."""
    values: list[AnyQuantity] = []
    """The values of a discrete variable."""
    probabilities: list[Fraction] = []
    """The probability of each of a discrete variable's `values`."""
    prior: Prior | None = None
    """The number of results that the variable's distribution is worth, where tests update it."""

    _named: NamedPrior | None = PrivateAttr(default=None)

    @classmethod
    def standing_for(cls, named: NamedPrior) -> Self:
        """Return the variable of a named load, which no file declares."""
        variable = cls.model_construct(name=named.name, of=named.of)
        variable._named = named
        return variable

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: object) -> object:
        return {"name": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _is_a_distribution(self) -> Self:
        if self.name is not None:
            if others := self.model_fields_set - {"name", "of", "prior", "per"}:
                raise InputError(f"a name gives the whole distribution; delete {min(others)}")
            self._named = self._named or named_prior(self.name, self.of)
        elif self.distribution is None or self.of:
            raise InputError("give a distribution with no `of`, or a name such as C25")
        for quantity in self._quantities():
            written = f"{quantity.value / quantity.unit.size:g} {quantity.unit.text}".strip()
            units.require_dimension(written, quantity.unit, self.unit.dimension)
        self.marginal, self.belief  # noqa: B018  building them is the check
        return self

    @property
    def named(self) -> NamedPrior | None:
        """Return the prior that the variable's `name` became, or None if it has no `name`."""
        return self._named

    @property
    def law(self) -> str:
        """Return the name of the variable's distribution."""
        return self.named.law if self.named else str(self.distribution)

    @property
    def unit(self) -> Unit:
        """Return the unit in which the file gives this variable, and in which reports show it."""
        if self.named:
            return self.named.unit
        return next((q.unit for q in self._quantities() if q.unit.text), units.parse_unit(""))

    @cached_property
    def marginal(self) -> Marginal:
        """Return the variable's distribution, in the library's units."""
        if self.named:
            return self.named.marginal
        fractile = self.fractile and (self.fractile.probability, self.fractile.value.value)
        given = {
            "mean": _value(self.mean),
            "sd": _value(self.sd),
            "cov": self.cov,
            "fractile": fractile,
        }
        bounds = {"lower": _value(self.lower), "upper": _value(self.upper)}
        by_moments = any(value is not None for value in given.values())
        if self.distribution == "discrete":
            if by_moments:
                raise InputError("a discrete variable takes only values and probabilities")
            values = [quantity.value for quantity in self.values]
            return Discrete(values=values, probabilities=self.probabilities).truncated(**bounds)
        if self.values or self.probabilities:
            raise InputError("only a discrete variable takes values and probabilities")
        if self.distribution == "uniform" and not by_moments:
            return Uniform(lower=bounds["lower"], upper=bounds["upper"])
        return FAMILIES[str(self.distribution)](**given).truncated(**bounds)

    @cached_property
    def belief(self) -> NormalGamma | None:
        """Return the distribution of the parameters, if the variable has a prior."""
        if self.prior is None:
            return self.named.belief if self.named else None
        whole = self.marginal.parent if isinstance(self.marginal, Positive) else self.marginal
        return NormalGamma.about(whole, n=self.prior.n, dof=self.prior.dof)

    @property
    def tested_belief(self) -> NormalGamma:
        """Return the belief that tests update: the variable's prior, if it has one.

        Without one, it is the variable's distribution with the default weights. A size scatters
        between structures and within one, each with half of its variance, which is assumed.
        """
        if self.belief:
            return self.belief
        given = self.marginal
        uncut = given.parent if isinstance(given, Truncated | Positive) else given
        belief = NormalGamma.about(uncut, n=DEFAULT_N, dof=DEFAULT_DOF)
        return replace(belief, n=1, sd=belief.sd / 2**0.5) if self.is_size else belief

    @property
    def is_size(self) -> bool:
        """Return whether the variable is a length, such as a cover or a height."""
        return self.unit.dimension == units.LENGTH

    @property
    def weights(self) -> tuple[float | None, float | None]:
        """Return the prior's `n` and `dof`, as far as they are given."""
        given = self.prior or self.belief
        return (given.n, given.dof) if given else (None, None)

    def _quantities(self) -> list[Quantity]:
        fractile = self.fractile.value if self.fractile else None
        given = [self.mean, fractile, self.lower, self.upper, self.sd, *self.values]
        return [quantity for quantity in given if quantity is not None]


def _value(quantity: Quantity | None) -> float | None:
    return None if quantity is None else quantity.value
