"""The modes of failure, and the model uncertainty that each has unless the case gives one."""

import math
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from reassess.errors import InputError
from reassess.probability.families import Lognormal
from reassess.probability.marginal import Marginal
from reassess.updating.normal_gamma import NormalGamma

TABLE_FILE = Path(__file__).with_name("model_errors.csv")
BENDING, SHEAR, LOAD = "bending", "shear", "load"
#: The name of the one mode of a solver or a function.
ONE_MODE = "your model"
#: The sizes in which the tests' range is known, with their units.
SIZES = {"fc": "MPa", "depth": "mm"}
#: The share of a default error's variance that all spans and all sisters have in common; assumed.
SHARED = 0.5
AMPLE = 2  # times the least stirrups


class DefaultError(NamedTuple):
    """A mode's model uncertainty, test over model, is a lognormal with this `mean` and `cov`.

    `source` says where these come from. `tests` is the number of tests behind them, and `ranges`
    has those tests' least and largest value of some keys, in N, mm and MPa. A model whose error
    comes from elsewhere may still be `validated` against tests.
    """

    mean: float
    cov: float
    source: str
    tests: int = 0
    ranges: Mapping[str, tuple[float, float]] = {}
    validated: bool = False

    @property
    def marginal(self) -> Marginal:
        """Return the model uncertainty's distribution.

        With `tests`, it is the Student predictive, which holds the doubt that their number leaves.
        """
        return self._with_tests(Lognormal(mean=self.mean, cov=self.cov))

    @property
    def shared(self) -> Marginal:
        """Return the part of the error that all spans share, which holds its bias."""
        whole = Lognormal(mean=self.mean, cov=self.cov)
        log_sd = whole.log_sd * math.sqrt(SHARED)
        return self._with_tests(Lognormal.from_log(log_mean=whole.log_mean, log_sd=log_sd))

    @property
    def own(self) -> Marginal:
        """Return the part of the error that each span has for itself, whose median is 1."""
        log_sd = Lognormal(mean=self.mean, cov=self.cov).log_sd * math.sqrt(1 - SHARED)
        return Lognormal.from_log(log_mean=0.0, log_sd=log_sd)

    def _with_tests(self, fitted: Lognormal) -> Marginal:
        if self.tests == 1:
            raise InputError("one test shows no scatter; give tests=0 for an assumed cov")
        return NormalGamma.about(fitted, n=self.tests).predictive() if self.tests else fitted

    def towards(self, other: "DefaultError", share: float) -> "DefaultError":
        """Return the default that lies a share of the way to another, so that neither jumps in."""
        if not 0 < share < 1:
            return other if share >= 1 else self
        mean, cov, tests = (
            a + share * (b - a)
            for a, b in zip(*((it.mean, it.cov, it.tests) for it in (self, other)), strict=True)
        )
        ranges = {
            name: (min(low, other.ranges[name][0]), max(high, other.ranges[name][1]))
            for name, (low, high) in self.ranges.items()
        }
        source = f"between that of {self.source} and that of {other.source}"
        return DefaultError(mean, cov, source, round(tests), ranges)


UNKNOWN = DefaultError(
    1.0, 0.15, "assumed: nothing is known of your model; give its own under model_uncertainty"
)


class Mode(NamedTuple):
    """A mode is one way to fail. It has any `name`, and a model uncertainty as its `error`.

    Without an `error`, a mean of 1 and a CoV of 15% are assumed.
    One that may govern and cannot be checked says in `unchecked` what that would take, and the
    verdict is then never `meets`. One that the case says is checked `elsewhere` is left out.
    """

    name: str
    error: DefaultError | None = None
    unchecked: str = ""
    elsewhere: bool = False


@cache
def default_errors() -> dict[str, DefaultError]:
    """Return the default model uncertainties by model; `load` is that of the loads' effects."""
    found = {}
    for model, row in pd.read_csv(TABLE_FILE, index_col="model").iterrows():
        ranges = {n: (row[f"{n}_from"], row[f"{n}_to"]) for n in SIZES if row[f"{n}_to"] > 0}
        mean, cov, source, tests = row[["mean", "cov", "source", "tests"]]
        found[model] = DefaultError(mean, cov, source, tests, ranges, bool(ranges))
    return found


def factor_name(mode: str) -> str:
    """Return the name that a mode's default model uncertainty has among the variables.

    No variable of a case can have that name.
    """
    return "model error of the loads" if mode == LOAD else f"model error in {mode}"


def bending_and_shear(
    bending: str | DefaultError, shear: str | DefaultError, *, elsewhere: bool, cure: str = ""
) -> list[Mode]:
    """Return the modes of bending and of shear, from their errors or their models' names.

    With a `cure`, shear cannot be checked.
    """
    first, second = (default_errors()[it] if isinstance(it, str) else it for it in (bending, shear))
    return [Mode(BENDING, first), Mode(SHEAR, second, cure * (not elsewhere), elsewhere)]


def shear_error(choice: str, most: float = 0.0, mean: float = 0.0) -> DefaultError:
    """Return the error of a concrete web's model, by its stirrups as multiples of the least.

    They are the `most` at any place, and the `mean` along the beam. Tested webs with ample stirrups
    have less in hand than those with few, and scatter less.
    """
    by_code, errors = " by EN 1992" * (choice == "EN 1992"), default_errors()
    plain, linked, ample = (
        errors[f"shear {it} stirrups{by_code}"] for it in ("without", "with", "with ample")
    )
    return plain.towards(linked, most).towards(ample, (mean - 1) / (AMPLE - 1))
