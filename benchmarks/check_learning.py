"""Active learning on the public problems, beside Pystra 2's and OpenTURNS's subset simulation.

Pystra 2 needs Python 3.12 or later.
"""

import warnings

import numpy as np
import openturns as ot
import pandas as pd
from scipy.special import ndtri

import reassess as ra
from check_form import tried
from check_subset import posed, problems, title
from peers import pystra_models as pystra

SEED, MOST_VARIABLES, NEAR = 2, 10, 0.05
PROGRAMS = {"reassess": "", "Pystra": "Pystra: ", "OpenTURNS": "OpenTURNS: "}


def subset_by_openturns(margin, variables):
    """Its index and its runs, with 10,000 samples a level."""
    ot.RandomGenerator.SetSeed(SEED)
    function = ot.PythonFunction(variables, 1, func_sample=lambda u: margin(np.array(u).T)[:, None])
    output = ot.CompositeRandomVector(function, ot.RandomVector(ot.Normal(variables)))
    algorithm = ot.SubsetSampling(ot.ThresholdEvent(output, ot.LessOrEqual(), 0.0))
    algorithm.setBlockSize(1000)
    algorithm.setMaximumOuterSampling(10)
    algorithm.run()
    return -ndtri(
        algorithm.getResult().getProbabilityEstimate()
    ), function.getEvaluationCallsNumber()


def row(problem):
    """Each program's runs and its miss of the reference index. The peers work in standard space."""
    (model, inputs), beta = posed(problem), -ndtri(problem["pf"])

    def margin(u):
        return model(**inputs.from_standard(u))

    with warnings.catch_warnings(record=True, action="always") as caught:
        ours = ra.active_learning(model, inputs, seed=SEED)
    low, high = ours.beta_interval
    found = {"problem": title(problem), "beta": beta}
    found |= {"runs": ours.calls, "miss": ours.beta - beta}
    found |= {
        "in the interval": "yes" if low <= beta <= high else "no",
        "warned": ", with a warning" * bool(caught),
    }
    peers = {
        "Pystra": lambda *given: pystra.learning(*given, SEED),
        "OpenTURNS": subset_by_openturns,
    }
    for name, method in peers.items():
        with warnings.catch_warnings(action="ignore"):
            theirs, runs = tried(method, margin, len(inputs)) or (np.nan, np.nan)
        found |= {f"{name}: runs": runs, f"{name}: miss": theirs - beta}
    print(found, flush=True)
    return found


def measure(folder):
    """A sentence, and a row for each problem."""
    table = pd.DataFrame(row(it) for it in problems(folder) if it["dimension"] <= MOST_VARIABLES)
    said = [
        f"{who} takes a median of {table[f'{key}runs'].median():,.0f} runs, and is within {NEAR} "
        f"on {(table[f'{key}miss'].abs() <= NEAR).sum()} of {len(table)}."
        for who, key in PROGRAMS.items()
    ]
    shown = table[["problem", "beta"]].rename(columns={"beta": r"reference $\beta$"})
    for who, key in PROGRAMS.items():
        pairs = zip(table[f"{key}runs"], table[f"{key}miss"], strict=True)
        shown[who] = [f"{runs:,.0f} ({miss:+.2f})" for runs, miss in pairs]
    shown["reference in our interval"] = table["in the interval"] + table["warned"]
    return [" ".join(said), shown]
