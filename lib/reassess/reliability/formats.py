"""Safety formats: a design resistance from few analyses, with no model of the load."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from reassess.checks import positive, series
from reassess.errors import InputError, ModelError, warn
from reassess.probability.joint import Joint, require_joint
from reassess.probability.moments import Moments, gram_charlier_quantile, pearson_quantile
from reassess.runs.evaluator import Evaluator
from reassess.types import Array, Model

CHARACTERISTIC = 1.645  # the 5% fractile, in standard deviations
AGREEMENT = 0.1  # two values from the same four moments may differ by this share in silence


@dataclass(frozen=True, kw_only=True)
class SafetyFormat:
    """A safety format gives a design resistance by any of several methods.

    Each method gives the quantile of probability Φ(-alpha beta), over `model_factor`. A variable is
    taken to weaken the structure as it falls, unless it is named in `adverse`.
    """

    alpha: float = 0.8
    beta: float = 3.8
    model_factor: float = 1.06

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            positive(name, value)

    @property
    def probability(self) -> float:
        """Return Φ(-alpha beta), the probability of a resistance below the quantile."""
        return float(ndtr(-self.alpha * self.beta))

    def lognormal(self, mean: float, cov: float) -> float:
        """Return the design value of a lognormal resistance (Novák et al., eq. 1)."""
        if cov < 0:
            raise ModelError("weaker inputs gave a stronger structure; check which are adverse")
        return (
            positive("the mean", mean) * math.exp(-self.alpha * self.beta * cov) / self.model_factor
        )

    def gram_charlier(self, moments: Moments) -> float:
        """Return the design resistance by the Gram-Charlier series (Novák et al., eq. 2).

        Where that series is no distribution, it warns and uses `pearson`. It also warns where the
        two differ by over a tenth.
        """
        by_pearson = self.pearson(moments)
        try:
            by_series = gram_charlier_quantile(moments, self.probability) / self.model_factor
        except ModelError as error:
            warn(f"{error}, and is used instead")
            return by_pearson
        if abs(by_series - by_pearson) > AGREEMENT * abs(by_pearson):
            warn(
                f"the Gram-Charlier series gives {by_series:.4g}, and Pearson's system gives "
                f"{by_pearson:.4g} from the same moments; take the quantile from samples instead"
            )
        return by_series

    def pearson(self, moments: Moments) -> float:
        """Return the design resistance by the Pearson distribution with these moments."""
        return pearson_quantile(moments, self.probability) / self.model_factor

    def quantile(self, resistances: ArrayLike) -> float:
        """Return the design resistance straight from a sample of resistances.

        The sample must have ten values below the quantile.
        """
        sample, least = series("the resistances", resistances), math.ceil(10 / self.probability)
        if sample.size < least:
            raise InputError(f"this quantile needs at least {least} samples, not {sample.size}")
        return float(np.quantile(sample, self.probability)) / self.model_factor

    def ecov(self, model: Model, inputs: Joint, adverse: Collection[str] = ()) -> float:
        """Return the design resistance by Červenka's method.

        It takes two runs, at the means and at the characteristic values.
        """
        steps = _steps(inputs, adverse, CHARACTERISTIC)
        mean, weak = _runs(model, inputs, np.outer(steps, [0, 1]))
        return self.lognormal(mean, math.log(mean / weak) / CHARACTERISTIC)

    def eigen_ecov(self, model: Model, inputs: Joint, adverse: Collection[str] = ()) -> float:
        """Return the design resistance by Eigen ECoV (Novák and Novák 2021).

        It takes three runs along the line from the means to the characteristic values, as if all
        variables were fully correlated. Each variable is scaled by its mean, so that the result has
        no unit in it.
        """
        steps = _steps(inputs, adverse, CHARACTERISTIC)
        mean, half, weak = _runs(model, inputs, np.outer(steps, [0, 0.5, 1]))
        cov = math.sqrt(np.mean([m.cov**2 for m in inputs.marginals.values() if m.sd]))
        slope = (3 * mean - 4 * half + weak) / -math.expm1(-CHARACTERISTIC * cov)
        return self.lognormal(mean, slope * cov / mean)

    def taylor(self, model: Model, inputs: Joint, adverse: Collection[str] = ()) -> float:
        """Return the design resistance by a first-order Taylor series (Schlune et al. 2011).

        It takes one run more than there are variables.
        """
        steps = _steps(inputs, adverse, self.alpha * self.beta / math.sqrt(2))
        mean, *weak = _runs(model, inputs, np.column_stack([0 * steps, np.diag(steps)]))
        slopes = (np.array(weak) - mean) / np.where(steps, steps, 1)  # a number takes no step
        effects = slopes * [marginal.sd for marginal in inputs.marginals.values()]
        return self.lognormal(mean, float(np.linalg.norm(effects @ inputs.factor)) / mean)

    @staticmethod
    def partial_factors(
        model: Model, inputs: Joint, factors: Mapping[str, float], adverse: Collection[str] = ()
    ) -> float:
        """Return the design resistance by partial factors.

        It takes one run, at the design values of the variables that have a factor.
        """
        shifts = dict.fromkeys(inputs, 0.0)
        steps = dict(zip(inputs, _steps(inputs, adverse, CHARACTERISTIC), strict=True))
        for name, factor in factors.items():
            mean, power = inputs[name].mean, 1 if name in adverse else -1
            shifts[name] = (mean + steps[name]) * positive(name, factor) ** power - mean
        return float(_runs(model, inputs, np.array([list(shifts.values())]).T)[0])


def _steps(inputs: Joint, adverse: Collection[str], deviations: float) -> Array:
    """Return the step from each variable's mean to the fractile on its unfavourable side."""
    for name in adverse:
        inputs[name]
    marginals = require_joint(inputs).marginals.items()
    signed = [(m, deviations if name in adverse else -deviations) for name, m in marginals]
    return np.array([m.quantile(ndtr(u)) - m.mean for m, u in signed])


def _runs(model: Model, inputs: Joint, shifts: Array) -> Array:
    samples = {name: inputs[name].mean + row for name, row in zip(inputs, shifts, strict=True)}
    results = Evaluator(model, inputs.names).one_by_one(samples)
    if results.min() <= 0:
        raise ModelError("a run gave no resistance at all, so this format does not apply")
    return results
