"""The tables and the verdict of a design resistance from few runs."""

from collections.abc import Mapping

import pandas as pd

from reassess.cases.deck import BridgeCase
from reassess.files.units import Unit
from reassess.markup import Markup, symbol
from reassess.mechanics.deck.analysis import DeckAnalysis
from reassess.studies.bridge.design_values import TITLES, Runs
from reassess.updating.parameters import ParameterPosterior


def runs(case: BridgeCase, found: Runs) -> pd.DataFrame:
    """Return a table of the design and its results, in the case's units."""
    columns = {
        f"{symbol(name)} ({given.unit.label or '-'})": found.design[name] / given.unit.size
        for name, given in case.variables.items()
    }
    return pd.DataFrame(
        columns | {f"result ({found.unit.label or '-'})": found.results / found.unit.size}
    )


def parameters(case: BridgeCase, updated: Mapping[str, ParameterPosterior]) -> pd.DataFrame:
    """Return a table of each tested variable before and after the tests, with chain diagnostics."""
    rows = []
    for name, found in updated.items():
        unit, before, after = case.variables[name].unit, case.inputs[name], found.plug_in
        chains = found.posterior.diagnostics
        moments = [x / unit.size for x in (before.mean, before.sd, after.mean, after.sd)]
        label = Markup(f"{symbol(name)} ({unit.label or '-'})")
        rows.append((label, *moments, chains["rhat"].max(), round(chains["effective"].min(), -2)))
    titles = ["mean before", "sd before", "mean after", "sd after"]
    columns = ["variable", *titles, r"$\hat R$", "effective sample size"]
    return pd.DataFrame(rows, columns=columns)


def design_values(case: BridgeCase, values: Mapping[str, float | None], unit: Unit) -> pd.DataFrame:
    """Return a table of the design resistance by each format that has a value."""
    made_up = " (synthetic)" * case.is_synthetic("tests")
    rows = [
        (TITLES[key] + made_up * key.startswith("bayes"), value / unit.size)
        for key, value in values.items()
        if value is not None
    ]
    return pd.DataFrame(rows, columns=["format", f"design resistance ({unit.label or '-'})"])


def errors(table: pd.DataFrame) -> pd.DataFrame:
    """Return the errors' mean and standard deviation in per cent, by format and number of runs."""

    def summary(error: pd.Series) -> str:
        spread = f" ± {100 * error.std():.1f}" if error.count() > 1 else ""
        return (
            f"{100 * error.mean():+.1f}{spread}".replace("-", "−")
            if error.count()
            else f"no value in {error.size} trial{'s' * (error.size > 1)}"
        )

    cells = table.groupby(["format", "runs", "state"], sort=False)["error"].agg(summary)
    wide = cells.unstack(sort=False).reset_index()
    wide["runs"] = wide["runs"].map(lambda n: str(n or ""))
    return wide.assign(format=wide["format"].map(lambda key: TITLES.get(key, key)))


def mean_errors(by_deck: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Return a table of each format's mean error in per cent, on each deck."""
    rows = {name: it.groupby("format", sort=False)["error"].mean() for name, it in by_deck.items()}
    return 100 * pd.DataFrame(rows).rename(index=TITLES).T.rename_axis("deck")


def most_trusted(table: pd.DataFrame) -> str:
    """Return a list of the format whose largest error is smallest, for each number of runs."""
    worst = table.dropna().groupby(["runs", "format"])["error"].agg(lambda e: e.abs().max())
    parts = []
    for size, own in worst.groupby(level="runs"):
        source = f"With {size} runs" if size else "Among the ECoV methods"
        best = TITLES[own.idxmin()[1]]
        parts.append(f"- {source}: {best}, which errs by {own.min():.1%} at most.")
    opening = (
        "One way to choose a format is by its largest error in these trials, over all limit states "
        "and sets of runs. These formats have the smallest:"
    )
    return "\n".join([opening, "", *parts])


def verdict(
    case: BridgeCase, values: Mapping[str, float | None], found: Runs, analysis: DeckAnalysis | None
) -> list[str]:
    """Return the answer in sentences. It takes the tests only if they are real."""

    def shown(key: str) -> str:
        return f"{(values[key] or 0) / found.unit.size:.4g} {found.unit.label}".strip()

    sentences = [
        f"From {found.results.size} runs, the design resistance is **{shown('gram_charlier')}** by "
        f"Gram-Charlier, {shown('monte_carlo')} by the surrogate's quantile and "
        f"{shown('lognormal')} by the lognormal formula."
    ]
    if case.results:
        tests = (
            "The synthetic tests, which prove nothing, would make"
            if case.is_synthetic("tests")
            else "The tests make"
        )
        sentences.append(
            f"{tests} it {shown('bayes_gram_charlier')} by Gram-Charlier, with their estimates "
            f"taken as certain, and {shown('bayes_predictive')} by the predictive quantile."
        )
    if analysis:
        sentences.append(
            "**The deck model has not been validated against tests, and its peak load ignores "
            "failure in shear and torsion.** At the mean values, that load puts a shear of "
            f"{analysis.shear / 1e3:.0f} kN and a torque of {analysis.torque / 1e6:.0f} kN m on "
            "a girder."
        )
    return sentences
