"""Characteristic and design values from few results (EN 1990, annex D)."""

import math

from numpy.typing import ArrayLike
from scipy import stats

from reassess.checks import positive, probability
from reassess.errors import InputError, warn
from reassess.updating.normal_gamma import NormalGamma
from reassess.updating.summary import Summary, summarise

DESIGN_PROBABILITY = float(stats.norm.cdf(-0.8 * 3.8))  # D7.3
LEAST_RESULTS = 3


def quantile_from_tests(
    results: ArrayLike | Summary,
    p: float = 0.05,
    *,
    log: bool = True,
    known_cov: float | None = None,
    least_cov: float = 0.1,
    prior: NormalGamma | None = None,
) -> float:
    """What the next result falls below with the probability `p` (EN 1990, D7.2 and D7.3).

    With `log` the results are taken as lognormal, and otherwise as normal.
    With neither a `known_cov` nor a `prior`, the results' CoV counts as at least `least_cov`.
    """
    tests, p = summarise(results, log=log), probability("p", p)
    if prior is not None and (known_cov is not None or prior.log != log):
        raise InputError("a prior must be of the same family, and leaves no room for a known_cov")

    def deviation(cov: float) -> float:
        return math.sqrt(math.log1p(cov**2)) if log else cov * abs(tests.mean)

    if prior is not None:
        after = prior.update(tests)
        mean, sd, n, dof = after.mean, after.sd, after.n, after.dof
    elif known_cov is not None:
        mean, sd, n, dof = (
            tests.mean,
            deviation(positive("known_cov", known_cov)),
            tests.n,
            math.inf,
        )
    elif tests.n >= LEAST_RESULTS:
        mean, sd, n, dof = tests.mean, max(tests.sd, deviation(least_cov)), tests.n, tests.n - 1
    else:
        raise InputError(
            f"{tests.n} results are too few for an unknown deviation; give {LEAST_RESULTS} or "
            "more, a known_cov or a prior"
        )
    value = mean + float(stats.t.ppf(p, dof)) * sd * math.sqrt(1 + 1 / n)
    value = math.exp(value) if log else value
    if value <= 0:
        warn(
            f"the quantile of {p:.2g} is not positive; test more, or take the results as lognormal"
        )
    return value
