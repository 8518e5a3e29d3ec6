"""The reliability index when the distributions' own parameters are uncertain."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from reassess.checks import count, finite, seed_or_new
from reassess.errors import ConvergenceError, InputError, ModelError, warn
from reassess.probability.families import Lognormal
from reassess.probability.joint import Joint, require_continuous
from reassess.probability.marginal import Marginal
from reassess.reliability.form import FormResult, quiet_form
from reassess.reliability.search.together import indices_together
from reassess.results import Result
from reassess.runs.evaluator import Evaluator
from reassess.types import Array, Model
from reassess.updating.normal_gamma import NormalGamma

#: For each variable, the standard deviation of each of its uncertain parameters.
ParameterSd: TypeAlias = Mapping[str, Mapping[str, float]]
MOST_MISSING = 0.05


@dataclass(frozen=True, repr=False)
class UncertainIndex(Result):
    """An uncertain index is a normal variable with mean `beta` and standard deviation `sd`.

    `effects` holds the change of beta for one standard deviation of each parameter.
    """

    beta: float
    effects: dict[tuple[str, str], float]

    @property
    def sd(self) -> float:
        """Return the first-order standard deviation of beta (Botte et al., eq. 8)."""
        return math.hypot(*self.effects.values())

    @property
    def predictive(self) -> float:
        """Return the reliability index of the mean failure probability (Botte et al., eq. 6)."""
        return self.beta / math.sqrt(1 + self.sd**2)

    def rows(self) -> dict[str, str]:
        values = {"beta": self.beta, "sd": self.sd, "predictive": self.predictive}
        return {label: f"{value:.3f}" for label, value in values.items()}


def uncertain_index(result: FormResult, parameter_sd: ParameterSd) -> UncertainIndex:
    """Carry uncorrelated parameter uncertainties to beta (Botte et al., eqs. 7 to 10).

    `parameter_sd` is such as `{"R": {"mean": 12.0, "sd": 6.0}}`. For independent normal
    variables the result is the paper's eq. 13.
    """
    effects = {}
    for name, deviations in parameter_sd.items():
        for parameter, sd in deviations.items():
            if finite(f"the sd of the {parameter} of {name}", sd) < 0:
                raise InputError(f"the sd of the {parameter} of {name} must not be negative")
            effects[name, parameter] = sd * result.sensitivity(name, parameter)
    return UncertainIndex(result.beta, effects)


def sample_index(
    model: Model,
    inputs: Joint,
    beliefs: Mapping[str, NormalGamma],
    n: int,
    *,
    seed: int | None = None,
) -> Array:
    """Return FORM's beta for `n` draws of the parameters, with no linearisation in them.

    A few draws without a design point are left out, with a warning. More than 5% are an error.
    """
    rng, n = np.random.default_rng(seed_or_new(seed)), count("n", n)
    draws = [{name: belief.draw(rng) for name, belief in beliefs.items()} for _ in range(n)]
    betas, causes = _all_at_once(model, inputs.replace(**draws[0]), draws), []
    for index in np.flatnonzero(np.isnan(betas)):
        try:
            betas[index] = quiet_form(model, inputs.replace(**draws[index])).beta
        except (ConvergenceError, ModelError) as error:
            causes.append(f"the first with {draws[index]}: {error}")
            if len(causes) > MOST_MISSING * n:
                raise type(error)(f"over 5% of the draws have no index, {causes[0]}") from None
    if causes:
        warn(f"{len(causes)} of {n} draws have no index and are left out, {causes[0]}")
    return betas[~np.isnan(betas)]


def _all_at_once(model: Model, inputs: Joint, draws: list[dict[str, Marginal]]) -> Array:
    """Return the indices that plain steps find for all draws together, and NaN for the others."""
    require_continuous(inputs, "FORM", "use a simulation")
    evaluate = Evaluator(model, inputs.names)
    if {name for pair in inputs.correlation for name in pair} & draws[0].keys():
        return np.full(len(draws), np.nan)  # each draw has a correlation of its own in normal space
    evaluate.tried_out(inputs.from_standard, np.zeros((len(inputs), 1)))
    # Every draw of a variable is a line in its score, or the exponential of one.
    lines = {
        name: np.array([draw[name].from_standard(np.array([0.0, 1.0])) for draw in draws]).T
        for name in draws[0]
    }

    def limit_state(u: Array, owners: NDArray[np.int64]) -> Array:
        samples = inputs.from_standard(u)
        for name, ends in lines.items():
            (start, end), score = ends[:, owners], u[inputs.names.index(name)]
            is_log = isinstance(inputs[name], Lognormal)
            samples[name] = (
                start * (end / start) ** score if is_log else start + (end - start) * score
            )
        return evaluate.unchecked(samples)

    return indices_together(limit_state, len(inputs), len(draws))
