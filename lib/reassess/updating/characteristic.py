"""Characteristic and design values from few results (EN 1990, annex D, and EN 13791)."""

import math
from dataclasses import replace

import scipy  # loads its slow parts only when they are used
from numpy.typing import ArrayLike

from reassess.checks import positive, probability
from reassess.errors import InputError, warn
from reassess.updating.normal_gamma import KNOWN, NormalGamma
from reassess.updating.results import read_results, warn_of_outliers
from reassess.updating.summary import Results, split, summarise

#: D7.3 names 0.8 times 3.8, or 0.00118. Its Table D2 follows from this, which is more cautious.
DESIGN_PROBABILITY = 0.001
LEAST_RESULTS, LEAST_CORES = 3, 8


def quantile_from_tests(
    results: Results,
    p: float = 0.05,
    *,
    log: bool = True,
    known_cov: float | None = None,
    least_cov: float = 0.1,
    prior: NormalGamma | None = None,
) -> float:
    """Return the quantile `p` of the next test result (EN 1990, D7.2 and D7.3).

    With `log` the results are taken as lognormal, and otherwise as normal.
    With neither a `known_cov` nor a `prior`, the results' CoV counts as at least `least_cov`.
    A result may be a limit, such as "> 40". An outlier is named in a warning, and kept.
    """
    p, level = probability("p", p), abs(summarise(results, log=log).mean)
    if prior is not None and (known_cov is not None or prior.log != log):
        raise InputError("a prior must be of the same family, and leaves no room for a known_cov")

    def deviation(cov: float) -> float:
        return math.sqrt(math.log1p(cov**2)) if log else cov * level

    if prior is not None:
        after = prior.update(results)
    elif known_cov is not None:
        after = _without_prior(results, log, deviation(positive("known_cov", known_cov)), KNOWN)
    else:
        after = _without_prior(results, log, deviation(least_cov), None)
    t = scipy.stats.t.ppf(p, after.dof if known_cov is None else math.inf)
    value = after.mean + float(t) * after.sd * math.sqrt(1 + 1 / after.n)
    value = math.exp(value) if log else value
    if value <= 0:
        warn(
            f"the quantile of {p:.2g} is not positive; test more, or take the results as lognormal"
        )
    return value


def _without_prior(results: Results, log: bool, sd: float, dof: float | None) -> NormalGamma:
    """Return the posterior from test results with no prior.

    The standard deviation `sd` is known if it comes with a `dof`, and is otherwise the least that
    counts.
    """
    tests, limits = split(results, log=log, known_sd=sd if dof else None)
    if tests is None or (dof is None and tests.n < LEAST_RESULTS):
        raise InputError(
            f"{tests.n if tests else 0} exact results are too few for an unknown deviation; give "
            f"{LEAST_RESULTS} or more, a known_cov or a prior"
        )
    scatter = sd if dof else max(tests.sd, sd, 1e-12)
    start = NormalGamma(mean=tests.mean, sd=scatter, n=tests.n, dof=dof or tests.n - 1, log=log)
    after = start.update(replace(limits, exact=limits.exact[:0])) if limits.limits else start
    return replace(after, sd=max(after.sd, sd))


def in_situ_strength(cores: ArrayLike) -> float:
    """Return the characteristic in-situ strength in MPa of 8 or more cores (EN 13791:2019, 8.1).

    It is the lesser of mean - kn s, with s at least 8% of the mean, and the lowest core plus a
    margin of 1 to 4 MPa. The cores are of 75 mm or more, and converted to twice as long as wide.
    We have the rule from guides to the standard, and not from its text.
    """
    read = read_results(cores)
    if read.limits or read.exact.size < LEAST_CORES:
        raise InputError(f"EN 13791 needs {LEAST_CORES} or more cores, each with its strength")
    lowest = float(read.exact.min())
    warn_of_outliers(read.exact, log=False)
    by_scatter = quantile_from_tests(summarise(read), log=False, least_cov=0.08)
    return min(by_scatter, lowest + 1 + sum(lowest >= step for step in (12, 16, 20)))
