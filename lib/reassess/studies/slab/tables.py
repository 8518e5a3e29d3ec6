"""The tables and the verdicts of the corroding slab."""

from collections.abc import Mapping

import pandas as pd

from reassess.cases.paper import PrintedUpdate
from reassess.cases.slab import SlabCase
from reassess.markup import BETA, Markup, symbol
from reassess.reliability.estimate import Estimate
from reassess.reliability.history import IndexHistory
from reassess.reliability.predictive import ParameterSd
from reassess.reliability.redundancy import RedundancyDistribution
from reassess.studies.slab.route import beliefs_of
from reassess.types import Array
from reassess.updating.normal_gamma import NormalGamma
from reassess.updating.summary import summarise

SD, PREDICTIVE = r"$\sigma_B$", r"$\tilde\beta$"


def priors(beliefs: Mapping[str, NormalGamma], deviations: ParameterSd) -> pd.DataFrame:
    """Return a table of the uncertainty of each variable's two parameters, in mm and MPa."""
    rows = []
    for name, belief in beliefs.items():
        of_logarithm = "log_mean" in deviations[name]
        centre = belief if of_logarithm else belief.marginal()
        sd_of_mean, sd_of_sd = deviations[name].values()
        label = Markup(f"ln {symbol(name)}") if of_logarithm else symbol(name)
        rows.append((label, centre.mean, sd_of_mean, belief.n, centre.sd, sd_of_sd, belief.dof))
    columns = ["variable", "$m$", r"$\sigma_M$", "$n$", "$s$", r"$\sigma_\Sigma$", r"$\nu$"]
    return pd.DataFrame(rows, columns=columns)


def indices(history: IndexHistory, years: list[float]) -> pd.DataFrame:
    """Return beta, its standard deviation and the predictive index in the chosen years."""
    return history.table.loc[years].set_axis([BETA, SD, PREDICTIVE], axis=1)


def updates(case: SlabCase, posteriors: Mapping[str, NormalGamma]) -> pd.DataFrame:
    """Return a table of the prior, the tests and the posterior of each tested variable."""
    rows = []
    for name, posterior in posteriors.items():
        prior, tests = beliefs_of(case)[name], summarise(case.results[name], log=posterior.log)
        label = Markup(f"ln {symbol(name)}") if posterior.log else symbol(name)
        rows += [
            (label, "prior", prior.mean, prior.sd, prior.n, prior.dof),
            ("", "tests", tests.mean, tests.sd, tests.n, tests.n - 1),
            ("", "posterior", posterior.mean, posterior.sd, posterior.n, posterior.dof),
        ]
    return pd.DataFrame(rows, columns=["variable", "statistics of", "$m$", "$s$", "$n$", r"$\nu$"])


def redundancy(factors: Mapping[str, RedundancyDistribution]) -> pd.DataFrame:
    """Return a table of the median and the 5% and 95% quantiles of the redundancy factor."""
    rows = [(Markup(name), *factor.quantile([0.05, 0.5, 0.95])) for name, factor in factors.items()]
    return pd.DataFrame(rows, columns=["tests used", "5% quantile", "median", "95% quantile"])


def simulation(
    history: IndexHistory, estimates: Mapping[float, Estimate], method: str = "Monte Carlo"
) -> pd.DataFrame:
    """Return a table of the index by a `method` of simulation beside that by FORM.

    Where no sample fails, the interval alone is given.
    """
    rows = [
        (year, history.table.loc[year, "beta"], e.beta if e.pf else None, *e.beta_interval)
        for year, e in estimates.items()
    ]
    return pd.DataFrame(rows, columns=["year", "FORM", method, "95% interval from", "to"])


def sampling(
    history: IndexHistory, betas: Mapping[float, Array], exact: Mapping[float, Estimate]
) -> pd.DataFrame:
    """Return a table of the first-order moments of beta beside sampled ones."""
    rows = []
    for year, sample in betas.items():
        beta, sd, predictive = history.table.loc[year]
        simulated = exact[year].beta if exact[year].pf else None
        rows.append((year, beta, sample.mean(), sd, sample.std(ddof=1), predictive, simulated))
    columns = [
        "year",
        BETA,
        "sampled mean",
        SD,
        f"sampled {SD}",
        PREDICTIVE,
        f"simulated {PREDICTIVE}",
    ]
    return pd.DataFrame(rows, columns=columns)


def load_ratios(histories: Mapping[float, IndexHistory]) -> pd.DataFrame:
    """Return a table of beta in each year, for each load ratio."""
    rows = {ratio: history.table["beta"] for ratio, history in histories.items()}
    frame = pd.DataFrame(rows).T.rename(columns=lambda year: f"year {year:g}")
    return frame.rename_axis(r"load ratio $\chi$")


def crossings(histories: Mapping[str, IndexHistory], target: float | None) -> pd.DataFrame:
    """Return a table of the year in which each index falls below the target.

    A cell is empty if its index does not.
    """
    rows = [
        (Markup(name), history.year_below(target), history.year_below(target, "predictive"))
        for name, history in histories.items()
        if target is not None
    ]
    return pd.DataFrame(rows, columns=["tests used", f"year for {BETA}", f"year for {PREDICTIVE}"])


def against_target(history: IndexHistory, target: float | None) -> str:
    """Return a sentence on when beta falls below the target."""
    if target is None:
        return "The case sets no target."
    year, last = history.year_below(target), history.table.index[-1]
    if year is None:
        return rf"$\beta$ stays above the target of {target:g} for all {last:g} years."
    if year == 0:
        return rf"$\beta$ is below the target of {target:g} from the start."
    return rf"$\beta$ falls below the target of {target:g} after {year:.1f} years."


def update_values(case: SlabCase, name: str, update: PrintedUpdate) -> dict[str, float]:
    """Return our value for each number in the paper's Table 3 or 4, by its id."""
    prior, tests = beliefs_of(case)[name], summarise(case.results[name], log=True)
    posterior = update.posterior(shift=True)
    return {
        "prior.log_mean": prior.mean,
        "prior.log_sd": prior.sd,
        "tests.log_mean": tests.mean,
        "tests.log_sd": tests.sd,
        "posterior.log_mean": posterior.mean,
        "posterior.log_sd": posterior.sd,
        "posterior.log_sd_as_printed": update.posterior(shift=False).sd,
        "posterior.n": posterior.n,
        "posterior.dof": posterior.dof,
    }
