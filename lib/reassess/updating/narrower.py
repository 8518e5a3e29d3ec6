"""The rule of Matos, Cruz et al. (2016): update with two priors, and keep the narrower result."""

import warnings
from dataclasses import dataclass

from reassess.errors import InputError, OutlierWarning
from reassess.probability.marginal import Marginal
from reassess.results import Result
from reassess.updating.normal_gamma import NormalGamma
from reassess.updating.summary import Results, Summary, split, summarise

LEAST_FOR_JEFFREYS = 4  # fewer results leave the next one with no finite variance


@dataclass(frozen=True, repr=False)
class NarrowerUpdate(Result):
    """A narrower update holds the `posteriors` by prior.

    The priors are `conjugate` and, given enough results, `jeffreys`.
    """

    posteriors: dict[str, NormalGamma]

    @property
    def chosen(self) -> str:
        """Return the name of the prior that leaves the next result less standard deviation."""
        return min(self.posteriors, key=lambda name: self.posteriors[name].predictive_sd)

    @property
    def marginal(self) -> Marginal:
        """Return the variable's updated distribution, in the family that it had."""
        return self.posteriors[self.chosen].moment_matched()

    def rows(self) -> dict[str, str]:
        rows = {n: f"{p.mean:.4g} ± {p.predictive_sd:.3g}" for n, p in self.posteriors.items()}
        return rows | {"chosen": self.chosen}


def narrower_update(
    prior: Marginal,
    results: Results,
    *,
    n: float | None = None,
    dof: float | None = None,
) -> NarrowerUpdate:
    """Update a normal or lognormal variable (Matos, Cruz et al. 2016, eqs. 13 to 22).

    The conjugate prior is worth `n` results: by default, as in the paper, as many as the tests.
    Choosing the narrower favours a sample that happens to scatter little.
    """
    tested = results.n if isinstance(results, Summary) else summarise(results).n
    if n is None and tested < 2:
        raise InputError(
            "one result cannot stand beside a prior of equal weight; give the prior's n"
        )
    belief = NormalGamma.about(prior, n=tested if n is None else n, dof=dof)
    posteriors = {"conjugate": belief.update(results)}
    with warnings.catch_warnings(action="ignore", category=OutlierWarning):  # said once is enough
        exact = split(results, log=belief.log)[0]
        if exact and exact.n >= LEAST_FOR_JEFFREYS and exact.sd > 0:
            posteriors["jeffreys"] = NormalGamma.jeffreys(results, log=belief.log)
    return NarrowerUpdate(posteriors)
