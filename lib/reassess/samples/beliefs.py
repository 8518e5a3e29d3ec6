"""What is believed of the variables, before any likelihood."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from reassess.probability.joint import Joint
from reassess.probability.marginal import Marginal, Positive, Shifted, Truncated
from reassess.types import Array, Value, Values
from reassess.updating.normal_gamma import NormalGamma

#: A normal tail that would turn negative is analysed at this share of the median instead.
NEXT_TO_NOTHING = 1e-3
FAR = 8.0  # a score beyond which nothing matters


@dataclass(frozen=True, eq=False)
class Beliefs:
    """Beliefs hold the variables' `prior` distributions, and what conjugate updates made of them.

    `correlation` is that of the priors' normal images. `parameters` holds the normal-gamma
    distribution behind each Student predictive. `updated` gives the variables that evidence has
    changed, each as a function of these beliefs, so that the order of the updates cannot matter.
    """

    prior: Mapping[str, Marginal]
    correlation: Array
    parameters: Mapping[str, NormalGamma]
    #: The variables that keep their sign. Any other with a positive median is never negative.
    signed: Collection[str] = ()
    updated: Mapping[str, Callable[["Beliefs", str], Marginal]] = field(default_factory=dict)
    #: The years of corrosion, by a chloride profile, of steel that lies some mm before the bars.
    dated: Callable[[Values, Value], Value] | None = None
    #: The years for which the bars are known to have corroded, whatever a profile says.
    begun: float = -np.inf
    #: Whether corrosion goes on at the rate that a measured loss shows, and not at the law's.
    keeps_measured_rate: bool = False
    #: The deviations by which the priors that were set aside are moved.
    shifts: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        inputs: Joint | None,
        parameters: Mapping[str, NormalGamma],
        further: Mapping[str, Marginal],
        signed: Collection[str],
    ) -> "Beliefs":
        """Return the beliefs about a case's variables and some `further` ones.

        A variable that has `parameters` gets their predictive distribution.
        """
        given = dict(inputs.marginals) if inputs else {}
        prior = given | {
            n: bounded_like(belief.predictive(), given[n]) for n, belief in parameters.items()
        }
        correlation = np.eye(len(prior) + len(further))
        if inputs:
            correlation[: len(prior), : len(prior)] = inputs.factor @ inputs.factor.T
        return cls(prior | dict(further), correlation, parameters, signed)

    @cached_property
    def marginals(self) -> dict[str, Marginal]:
        """Return each variable's own distribution.

        A variable's correlation with an updated one is not in it.
        """
        found = {**self.prior, **{name: made(self, name) for name, made in self.updated.items()}}
        return found | {name: Shifted(found[name], by) for name, by in self.shifts.items()}

    def predictive(self, name: str) -> Marginal:
        """Return the predictive distribution of a variable, from its present parameters."""
        return bounded_like(self.parameters[name].predictive(), self.prior[name])

    def with_update(self, name: str, made: Callable[["Beliefs", str], Marginal]) -> "Beliefs":
        """Return a copy in which a variable has the distribution that `made` gives."""
        return replace(self, updated={**self.updated, name: made})

    def with_parameters(self, name: str, parameters: NormalGamma) -> "Beliefs":
        """Return a copy in which a variable has another distribution of its mean and deviation."""
        return replace(self, parameters={**self.parameters, name: parameters})

    def with_shift(self, name: str, shift: float) -> "Beliefs":
        """Return a copy in which a variable's distribution is moved by some deviations."""
        return replace(self, shifts={**self.shifts, name: shift})

    def corroding_for(self, years: float) -> "Beliefs":
        """Return a copy in which the bars have corroded for at least some years."""
        return replace(self, begun=max(self.begun, years))

    def is_independent(self, name: str) -> bool:
        """Return whether a variable is correlated with no other."""
        return bool(np.count_nonzero(self.correlation[list(self.prior).index(name)]) == 1)

    def from_standard(self, u: Array) -> dict[str, Array]:
        """Return the variables' values at independent standard normal points.

        An updated variable has its own distribution. Given the updated ones, the others are as they
        were in the prior, so that they move with those that they are correlated with.
        """
        names = list(self.prior)
        images = np.einsum("ij,jn->in", np.linalg.cholesky(self.correlation), u)
        values = {n: self.values_of(n, images[names.index(n)]) for n in self.updated}
        if rows := [names.index(n) for n in self.updated if not self.is_independent(n)]:
            scores = np.array([self.prior[names[i]].to_standard(values[names[i]]) for i in rows])
            among = self.correlation[np.ix_(rows, rows)]
            slopes = np.linalg.solve(among, self.correlation[rows])
            images += np.einsum("ji,jn->in", slopes, np.clip(scores, -FAR, FAR) - images[rows])
        return {
            name: values[name] if name in values else self.values_of(name, row)
            for name, row in zip(names, images, strict=True)
        }

    def values_of(self, name: str, images: Array) -> Array:
        """Return one variable's values at some normal scores of its own distribution."""
        marginal = self.marginals[name]
        values, median = marginal.from_standard(np.clip(images, -FAR, FAR)), marginal.quantile(0.5)
        if median <= 0 or name in self.signed:
            return values
        return np.where(values < 0, NEXT_TO_NOTHING * median, values)


def bounded_like(marginal: Marginal, like: Marginal) -> Marginal:
    """Return a distribution kept within the bounds that another has."""
    if isinstance(like, Positive):
        return Positive(marginal)
    if not isinstance(like, Truncated):
        return marginal
    lower, upper = (bound if np.isfinite(bound) else None for bound in (like.lower, like.upper))
    return marginal.truncated(lower=lower, upper=upper)
