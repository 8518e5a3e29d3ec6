"""The likelihoods of tests and inspections on single variables."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from reassess.checks import positive
from reassess.errors import InputError
from reassess.types import Array, Model
from reassess.updating.results import Censored
from reassess.updating.summary import Results, Summary, split


@dataclass(frozen=True, eq=False)
class Measured:
    """A measurement holds test results of the variable `name`.

    Their logarithms scatter about that of the variable, with the standard deviation `error`.
    """

    name: str
    results: Results
    error: float
    method: str = ""

    def __post_init__(self) -> None:
        positive("error", self.error)
        self._parts  # noqa: B018  reading them is the check

    @cached_property
    def _parts(self) -> tuple[Summary | None, Censored]:
        return split(self.results, log=True, known_sd=self.error)

    def log_likelihood(self, values: Array) -> Array:
        """Return the results' log-likelihood at each value of the variable, up to a constant."""
        (exact, limits), logs = self._parts, np.log(np.maximum(values, 1e-300))
        total = limits.log_likelihood(logs, self.error, log=True)
        return total - exact.n * ((logs - exact.mean) / self.error) ** 2 / 2 if exact else total


@dataclass(frozen=True, eq=False)
class Inspected:
    """An inspection has `found` one of the `possible` values of the variable `name`.

    It is right with the probability `reliability`. A wrong report names any of the other values
    alike.
    """

    name: str
    found: float
    possible: Sequence[float] | Array
    reliability: float = 1.0

    def __post_init__(self) -> None:
        if not 0 < self.reliability <= 1:
            raise InputError(f"reliability must lie above 0 and up to 1, not {self.reliability}")
        if not np.isclose(self.possible, self.found).any():
            values = ", ".join(f"{value:g}" for value in self.possible)
            raise InputError(f"{self.name} can be {values}, but not {self.found:g}; add that value")

    def log_likelihood(self, values: Array) -> Array:
        """Return the log-likelihood of the inspection's report at each value of the variable."""
        wrong = (1 - self.reliability) / max(len(self.possible) - 1, 1)
        with np.errstate(divide="ignore"):
            return np.log(np.where(np.isclose(values, self.found), self.reliability, wrong))


Evidence: TypeAlias = Measured | Inspected


def log_likelihood_of(evidence: Iterable[Evidence]) -> Model:
    """Return a model of the evidence's joint log-likelihood, taking its errors as independent."""
    pieces = list(evidence)
    if not all(hasattr(piece, "log_likelihood") for piece in pieces):
        raise InputError("evidence must be a list of Measured or Inspected, not of plain results")

    def log_likelihood(**samples: Array) -> Array:
        if unknown := sorted({piece.name for piece in pieces} - set(samples)):
            raise InputError(
                f"the evidence is on {', '.join(unknown)}, but the variables are "
                + ", ".join(samples)
            )
        none = np.zeros(np.shape(next(iter(samples.values()))))
        return sum((piece.log_likelihood(samples[piece.name]) for piece in pieces), none)

    return log_likelihood
