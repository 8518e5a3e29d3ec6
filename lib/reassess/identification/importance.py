"""Which parameters are worth identifying."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reassess.checks import probability
from reassess.errors import ModelError
from reassess.probability.joint import Joint, require_joint
from reassess.results import Result
from reassess.runs.evaluator import Evaluator
from reassess.types import Model

CUT = 0.10
SUPPORT = (0.001, 0.999)  # one deviation from the mean of a skewed variable may be impossible


@dataclass(frozen=True, repr=False, eq=False)
class Importance(Result):
    """The importance `measures` give each variable's importance as a share of the largest.

    `cut` is the share from which a variable is critical.
    """

    measures: pd.Series
    cut: float
    calls: int

    @property
    def critical(self) -> list[str]:
        """Return the variables whose importance is at or above the cut."""
        return list(self.measures.index[self.measures >= self.cut])

    def rows(self) -> dict[str, str]:
        return {
            str(name): f"{measure:.0%}{' (critical)' if measure >= self.cut else ''}"
            for name, measure in self.measures.items()
        } | {"calls": str(self.calls)}


def importance(model: Model, inputs: Joint, *, cut: float = CUT) -> Importance:
    """Return each variable's importance for the model's result.

    It is the result's change as the variable moves one standard deviation either way from its mean.
    This is eq. 1 of Matos, Cruz et al. (2016): with such steps its CoV cancels, and scaling to the
    largest cancels the mean response. For a curve, let the model return its fitness against the
    curve at the means.
    """
    evaluate, cut = Evaluator(model, require_joint(inputs).names), probability("cut", cut)
    evaluate.tried_out(inputs.from_standard, np.zeros((len(inputs), 1)))
    steps = np.hstack([np.zeros((len(inputs), 1)), np.eye(len(inputs)), -np.eye(len(inputs))])
    samples = {
        name: np.clip(given.mean + given.sd * step, *given.quantile(SUPPORT))
        for (name, given), step in zip(inputs.marginals.items(), steps, strict=True)
    }
    results = evaluate(samples)
    if not np.isfinite(results).all():
        name = ["the means", *inputs.names, *inputs.names][int(np.isfinite(results).argmin())]
        raise ModelError(f"the model has no result one deviation from {name}; check its scatter")
    change = np.abs(results[1:] - results[0]).reshape(2, -1).sum(axis=0)
    if not change.any():
        raise ModelError("no variable changes the model's result")
    return Importance(pd.Series(change / change.max(), inputs.names), cut, evaluate.calls)
