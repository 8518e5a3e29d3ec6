"""Test results reduced to their count, mean and deviation."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from reassess.checks import count, finite
from reassess.errors import InputError
from reassess.probability.families import Lognormal
from reassess.updating.results import Censored, read_results, warn_of_outliers


@dataclass(frozen=True, kw_only=True)
class Summary:
    """A summary stands for `n` test results by their mean and their standard deviation.

    The standard deviation is taken with n - 1 in its denominator. With `log`, the mean and the
    deviation are those of the results' natural logarithms.
    """

    n: int
    mean: float
    sd: float
    log: bool = False

    def __post_init__(self) -> None:
        count("the number of results", self.n)
        finite("the mean of the results", self.mean)
        if finite("the sd of the results", self.sd) < 0:
            raise InputError(f"the sd of the results must not be negative, not {self.sd:g}")


#: Raw results, of which some may be texts such as `> 40`, or their summary.
Results: TypeAlias = ArrayLike | Censored | Summary


def split(
    results: Results, *, log: bool, known_sd: float | None = None
) -> tuple[Summary | None, Censored]:
    """Return the summary of the exact results, if any, and the limits, and warn of outliers."""
    if isinstance(results, Summary):
        return summarise(results, log=log), Censored(np.empty(0))
    read = read_results(results)
    summarise(read, log=log)  # the limits must be possible values too
    warn_of_outliers(read.exact, log=log, known_sd=known_sd)
    return summarise(read.exact, log=log) if read.exact.size else None, read


def summarise(results: Results, *, log: bool = False) -> Summary:
    """Return the summary of the results or, with `log`, of their logarithms.

    A summary of the results themselves gives that of their logarithms only approximately, by
    the moments of a lognormal. Give the raw results where you have them. A limit counts at face
    value here, so a likelihood takes its results from `split`.
    """
    if isinstance(results, Summary):
        return results if results.log == log else _converted(results)
    values = read_results(results).at_face_value
    if log and values.min() <= 0:
        raise InputError(f"a lognormal variable cannot have the result {values.min():g}")
    values = np.log(values) if log else values
    sd = float(values.std(ddof=1)) if np.ptp(values) else 0.0
    return Summary(n=values.size, mean=float(values.mean()), sd=sd, log=log)


def _converted(summary: Summary) -> Summary:
    if summary.log:
        raise InputError("a summary of logarithms can update only a lognormal variable")
    if summary.sd == 0:
        return summarise([summary.mean] * int(summary.n), log=True)
    fitted = Lognormal(mean=summary.mean, sd=summary.sd)
    return Summary(n=summary.n, mean=fitted.log_mean, sd=fitted.log_sd, log=True)
