"""The result of a simulation."""

import math
from dataclasses import dataclass

from scipy.special import ndtri

from reassess.results import Result

CONFIDENCE = 0.95


@dataclass(frozen=True, repr=False)
class Estimate(Result):
    """An estimate holds a simulated failure probability, with its error.

    `cov` is its coefficient of variation, and `interval` its 95% interval. `nans` counts the
    samples that gave no result and were taken as failures, on request. `seed` is None where the
    samples were drawn elsewhere.
    """

    pf: float
    cov: float
    interval: tuple[float, float]
    calls: int
    seed: int | None
    nans: int = 0

    @property
    def beta(self) -> float:
        """Return the reliability index that has this failure probability."""
        return float(-ndtri(self.pf))

    @property
    def beta_interval(self) -> tuple[float, float]:
        """Return the 95% interval of the reliability index."""
        return float(-ndtri(self.interval[1])), float(-ndtri(self.interval[0]))

    @classmethod
    def with_cov(cls, pf: float, cov: float, calls: int, seed: int, nans: int) -> "Estimate":
        """Return an estimate whose interval follows from its `cov`, for a lognormal error."""
        factor = math.exp(ndtri((1 + CONFIDENCE) / 2) * math.sqrt(math.log1p(cov**2)))
        return cls(pf, cov, (pf / factor, min(pf * factor, 1.0)), calls, seed, nans)

    def rows(self) -> dict[str, str]:
        low, high = self.interval
        if self.pf == 0:
            rows = {"beta": f"above {self.beta_interval[0]:.2f}", "pf": f"below {high:.2e}"}
        else:
            rows = {"beta": f"{self.beta:.2f}", "pf": f"{self.pf:.2e}", "cov": f"{self.cov:.3f}"}
        rows["95% interval"] = f"{low:.2e} to {high:.2e}"
        if self.nans:
            rows["NaN taken as failed"] = str(self.nans)
        rows["calls"] = str(self.calls)
        return rows if self.seed is None else rows | {"seed": str(self.seed)}
