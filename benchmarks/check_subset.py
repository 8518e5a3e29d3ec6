"""Subset simulation on the TNO black-box reliability problems, as otbenchmark collects them."""

import json
import warnings

import numpy as np
import pandas as pd
from scipy import stats

import reassess as ra

SEEDS, SAMPLES = 100, 2000
FILE = "reliability-benchmarks.json"
FUNCTIONS = {
    n: getattr(np, n) for n in ("sqrt", "maximum", "minimum", "exp", "sum", "where", "abs", "pi")
}
FAMILIES = {
    "normal": lambda mean, std: ra.Normal(mean=mean, sd=std),
    "lognormal": lambda mean, std: ra.Lognormal(mean=mean, sd=std),
    "uniform": ra.Uniform,
    "exponential": lambda rate: ra.Weibull(mean=1 / rate, cov=1),
}
#: The problems whose names in the file are not words.
TITLES = {"R-S": "resistance minus load", "axial-stressed-beam": "axially stressed beam"}


def title(problem):
    """Its name on the page."""
    return TITLES.get(problem["name"], problem["name"])


def problems(folder):
    """All of the file, which may also lie just above the folder."""
    path = folder / FILE if (folder / FILE).exists() else folder.parent / FILE
    return json.loads(path.read_text(encoding="utf-8"))["problems"]


def posed(problem):
    """Its model and its inputs."""
    marginals = [FAMILIES[given.pop("dist")](**given) for given in map(dict, problem["marginals"])]
    inputs = ra.Joint({f"x{i}": marginal for i, marginal in enumerate(marginals, 1)})

    def model(**x):
        # The file holds its limit states as Python, so use only a copy that you trust.
        return eval(problem["limit_state"], FUNCTIONS | x | {"x": np.array(list(x.values()))})

    return model, inputs


def row(problem):
    """One problem's mean over the seeds, and its reported scatter beside the true one."""
    model, inputs = posed(problem)
    with warnings.catch_warnings(action="ignore"):
        runs = [ra.subset(model, inputs, SAMPLES, seed=seed) for seed in range(SEEDS)]
    pf, reference = np.array([run.pf for run in runs]), problem["pf"]
    reported, seen = np.mean([run.cov for run in runs]), stats.variation(pf, ddof=1)
    faults = {
        "biased": abs(pf.mean() - reference) > 4 * stats.sem(pf) + 0.02 * reference,
        "CoV misjudged": not 1 / 1.5 <= reported / seen <= 1.5,
    }
    return {
        "problem": title(problem),
        "variables": len(inputs),
        "reference $p_f$": reference,
        "mean / reference": pf.mean() / reference,
        "CoV reported": reported,
        "CoV over the seeds": seen,
        "check": ", ".join(fault for fault, found in faults.items() if found) or "holds",
    }


def measure(folder):
    """A row for each problem."""
    return [pd.DataFrame(map(row, problems(folder)))]
