"""From tests over a model to the engine's default model uncertainty, and a check of it."""

import numpy as np
import pandas as pd

import reassess as ra
from reassess.report import style
from reassess.structures.modes import SIZES, TABLE_FILE, DefaultError


def fitted(ratios):
    """The lognormal through the median whose lower half has the tests' scatter.

    Compilations hold some results far above any model, which say nothing of the weak side.
    """
    logs = np.log(np.asarray(ratios))
    below = np.minimum(logs - np.median(logs), 0)
    return ra.Lognormal.from_log(log_mean=np.median(logs), log_sd=np.sqrt(2 * np.mean(below**2)))


def left_out_below(tests):
    """The share of tests below the 5% fractile that all other series predict."""
    ratios, count = tests["test"] / tests["model"], 0
    for series in tests["series"].unique():
        own = tests["series"] == series
        others = fitted(ratios[~own])
        default = DefaultError(others.mean, others.cov, "", int((~own).sum()))
        count += (ratios[own] < default.marginal.quantile(0.05)).sum()
    return count / len(tests)


def stored(model, tests, specimens):
    """Make these tests the model's default, and return their row for the validation page.

    `tests` has the columns `test`, `model`, `series`, `fc` and `depth`.
    """
    ratios, table = tests["test"] / tests["model"], pd.read_csv(TABLE_FILE, index_col="model")
    found = fitted(ratios)
    ends = [round(x, 1) for name in SIZES for x in (tests[name].min(), tests[name].max())]
    source = f"{len(tests)} tested {specimens} of the validation"
    table.loc[model] = round(found.mean, 3), round(found.cov, 3), len(tests), *ends, source
    table.astype({"tests": int}).to_csv(TABLE_FILE, lineterminator="\n")
    return described(model, tests)


def described(model, tests):
    """The tests' scatter, the distribution that they give, and its check."""
    found = fitted(ratios := tests["test"] / tests["model"])
    return {
        "model": model,
        "tests": len(tests),
        "mean test / model": ratios.mean(),
        "CoV": ratios.std() / ratios.mean(),
        "fitted mean": found.mean,
        "fitted CoV": found.cov,
        "below the 5% fractile when left out (%)": 100 * left_out_below(tests),
    }


@style.styled
def plot(by_title, unit):
    """Test against model, with a panel for each set."""
    figure, panels = style.panels(len(by_title), height=2.9)
    for axes, (title, tests) in zip(panels, by_title.items(), strict=True):
        axes.plot(tests["model"], tests["test"], ".", markersize=3)
        style.logarithmic(axes, "xy")
        ends = [tests[["model", "test"]].min().min(), tests[["model", "test"]].max().max()]
        axes.plot(ends, ends, "-", color=style.GREY, linewidth=1)
        axes.set(title=title, xlabel=f"model ({unit})", ylabel=f"test ({unit})")
    return figure
