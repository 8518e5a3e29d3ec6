"""A resistance against an independent load."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtr, ndtri_exp

from reassess.errors import ConvergenceError
from reassess.probability.joint import Joint, require_continuous
from reassess.results import Result

GRID = np.linspace(-20, 20, 16_001)


@dataclass(frozen=True, repr=False)
class Index(Result):
    """An index holds the reliability index `beta` that quadrature has found."""

    beta: float

    @property
    def pf(self) -> float:
        """Return the failure probability."""
        return float(ndtr(-self.beta))

    def rows(self) -> dict[str, str]:
        return {"beta": f"{self.beta:.3f}", "pf": f"{self.pf:.2e}"}


def resistance_against_load(resistance: object, load: object) -> Index:
    """Return the reliability index of P(R <= S), for a resistance R and an independent load S.

    It is integrated in logarithms over the narrower of the two distributions.
    """
    pair = Joint({"resistance": resistance, "load": load})
    r, s = require_continuous(pair, "quadrature", "use a simulation").marginals.values()
    with np.errstate(all="ignore"):
        if np.ptp(s.quantile([0.25, 0.75])) < np.ptp(r.quantile([0.25, 0.75])):
            failing = r.to_standard(s.from_standard(GRID))
        else:
            failing = -s.to_standard(r.from_standard(GRID))
    weights = -(GRID**2) / 2 - logsumexp(-(GRID**2) / 2)
    # The smaller of the two probabilities keeps its digits.
    terms, sign = min(
        ((weights + log_ndtr(k * failing), k) for k in (1, -1)), key=lambda t: t[0].max()
    )
    total = logsumexp(terms)
    if np.isnan(total) or max(terms[0], terms[-1]) > total - 15:
        raise ConvergenceError("the index lies beyond about 20, where quadrature cannot follow")
    return Index(float(-sign * ndtri_exp(total)))
