"""A variable's mean and deviation, from uniform priors and its tests (Novák et al., 2.3)."""

from dataclasses import dataclass

import numpy as np

from reassess.errors import InputError, warn
from reassess.probability.families import Lognormal, Normal, Uniform
from reassess.probability.joint import Joint
from reassess.probability.marginal import Marginal
from reassess.results import Result
from reassess.types import Array
from reassess.updating.chains import Posterior
from reassess.updating.mcmc import sample_posterior
from reassess.updating.summary import Results, split

MEANS, DEVIATIONS = (0.5, 1.5), (0.05, 2.0)  # the priors' ends, over the variable's own values


@dataclass(frozen=True, repr=False, eq=False)
class ParameterPosterior(Result):
    """A parameter posterior holds samples of a variable's mean and standard deviation.

    `posterior` has them as the variables `mean` and `sd`.
    """

    family: type[Normal | Lognormal]
    posterior: Posterior

    @property
    def plug_in(self) -> Marginal:
        """Return the distribution at the parameters' posterior means, as if those were certain."""
        return self.family(**self.posterior.samples.mean())

    def predictive(self, standard: Array, rng: np.random.Generator, draws: int = 5000) -> Array:
        """Return the variable's predictive values at these standard normal scores.

        Each takes its parameters from one of `draws` samples of the posterior.
        """
        mean, sd = rng.choice(self.posterior.thinned(draws).to_numpy(), standard.size).T
        location, scale = _location_and_scale(self.family, mean, sd)
        values = location + scale * standard
        return np.exp(values) if self.family is Lognormal else values

    def rows(self) -> dict[str, str]:
        return self.posterior.rows()


def sample_parameters(
    prior: Marginal,
    results: Results,
    *,
    means: tuple[float, float] = MEANS,
    deviations: tuple[float, float] = DEVIATIONS,
    steps: int = 600,
    seed: int | None = None,
) -> ParameterPosterior:
    """Sample the posterior of a variable's mean and standard deviation, given test results.

    `means` and `deviations` bound the uniform priors, as multiples of the prior's own.
    """
    if not isinstance(prior, Normal | Lognormal):
        raise InputError("only a normal or a lognormal variable with no bounds can be updated")
    family = type(prior)
    tests, limits = split(results, log=family is Lognormal)
    if tests is None or tests.n < 3:
        found = tests.n if tests else 0
        raise InputError(f"a mean and a deviation need at least 3 results, not {found}")

    def log_likelihood(mean: Array, sd: Array) -> Array:
        location, scale = _location_and_scale(family, mean, sd)
        squares = (tests.n - 1) * tests.sd**2 + tests.n * (tests.mean - location) ** 2
        beyond = limits.log_likelihood(location, scale, log=family is Lognormal)
        return np.asarray(beyond - tests.n * np.log(scale) - squares / (2 * scale**2))

    ends = {"mean": sorted(np.multiply(means, prior.mean)), "sd": np.multiply(deviations, prior.sd)}
    inputs = Joint({name: Uniform(lower=low, upper=high) for name, (low, high) in ends.items()})
    posterior = sample_posterior(log_likelihood, inputs, steps=steps, seed=seed)
    for name, draws in posterior.samples.items():
        low, high = ends[name]
        if (np.minimum(draws - low, high - draws) < 0.02 * (high - low)).mean() > 0.05:
            warn(f"the posterior of the {name} presses on an end of its prior; widen that prior")
    return ParameterPosterior(family, posterior)


def _location_and_scale(family: type, mean: Array, sd: Array) -> tuple[Array, Array]:
    if family is not Lognormal:
        return mean, sd
    variance = np.log1p((sd / mean) ** 2)
    return np.log(mean) - variance / 2, np.sqrt(variance)
