"""How a structure's way to failure is reported."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol, TypeVar, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reassess.results import Result
from reassess.types import Array, Value

AT_FAILURE = np.ones(1)
Shared = TypeVar("Shared", bound=Hashable)


@dataclass(frozen=True, repr=False, eq=False)
class Analysis(Result):
    """An analysis holds a structure's response up to its peak load, in N and mm.

    `curve` has the columns `deflection` and `load`. Row for row, `deflections` has a column for
    each station. `events` lists each event with its place, load and deflection.
    """

    peak_load: float
    failure_mode: str
    shear_checked: bool
    curve: pd.DataFrame
    events: pd.DataFrame
    deflections: pd.DataFrame

    def rows(self) -> dict[str, str]:
        return {
            "peak load": f"{self.peak_load / 1e3:.4g} kN",
            "deflection": f"{self.curve['deflection'].iloc[-1]:.3g} mm",
            "failure mode": self.failure_mode,
            "shear": "checked" if self.shear_checked else "NOT checked here",
        }


class Batch(Protocol):
    """A batch is a block of samples after its analysis. `problems` says why one has no result."""

    @property
    def states(self) -> Array: ...
    @property
    def problems(self) -> NDArray[np.object_]: ...
    def at_failure(self) -> pd.DataFrame: ...


class LoadPath(Batch, Protocol):
    """A load path is a batch on the way to failure. Its arrays run over samples, then states."""

    @property
    def load(self) -> Array: ...
    @property
    def deflections(self) -> Array: ...


@dataclass(frozen=True, eq=False)
class Limits:
    """Limits hold the `loads` that fail each sample (a row) in each mode (a column), and `places`.

    A sample without a result has NaN `loads`, and its cause in `problems`.
    """

    loads: Array
    places: Array
    problems: NDArray[np.object_]

    @classmethod
    def joined(cls, parts: Iterable["Limits"]) -> "Limits":
        """Return the limits of some blocks of samples, one after another."""
        columns = zip(*((it.loads, it.places, it.problems) for it in parts), strict=True)
        return cls(*map(np.concatenate, columns))

    def over(self, size: Value) -> "Limits":
        """Return the limits with their loads in units of a load of this `size`."""
        return Limits(self.loads / np.reshape(size, (-1, 1)), self.places, self.problems)

    def least(self, other: "Limits") -> "Limits":
        """Return whichever of two limits comes first, for each sample and mode.

        A sample has no result if it has none in either.
        """
        return Limits(
            np.minimum(self.loads, other.loads),
            np.where(other.loads < self.loads, other.places, self.places),
            np.where(self.problems == "", other.problems, self.problems),
        )


def graded_shares(steps: int) -> Array:
    """Return shares of the displacement at failure, closer together where concrete cracks."""
    return np.linspace(0, 1, steps + 1) ** 2


def reused(geometry: Shared) -> Shared:
    """Return an equal geometry that was used before, and so has its mesh; or else this one."""
    return cast(Shared, _first_equal(geometry))


@lru_cache(maxsize=256)
def _first_equal(geometry: Hashable) -> Hashable:
    return geometry
