"""FORM on forks of the slab, and SORM and systems on public problems, beside other programs.

Pystra 2 needs Python 3.12 or later.
"""

import warnings

import numpy as np
import openturns as ot
import pandas as pd
from scipy.special import ndtri

import reassess as ra
from check_subset import posed, problems, title
from peers import openturns_models as openturns
from peers import pystra_models as pystra
from slab_forks import slab_fork

FORKS, COMPARED = 10_000, 500
SMOOTH = ("RP8", "RP22", "R-S", "axial-stressed-beam", "RP54")
#: The public problems that are systems, with their modes apart.
SYSTEMS = {
    "four-branch": (
        "series",
        [
            "3 + 0.1 * (x1 - x2)^2 - (x1 + x2) / sqrt(2)",
            "3 + 0.1 * (x1 - x2)^2 + (x1 + x2) / sqrt(2)",
            "x1 - x2 + 7 / sqrt(2)",
            "x2 - x1 + 7 / sqrt(2)",
        ],
    ),
    "RP89": ("series", ["8 - x1^2 - x2", "6 - x1 / 5 - x2"]),
    "RP35": ("series", ["2 - x2 + exp(-0.1 * x1^2) + (0.2 * x1)^4", "4.5 - x1 * x2"]),
    "RP25": ("parallel", ["x1^2 - 8 * x2 + 16", "-16 * x1 + x2 + 32"]),
}


def forks():
    """A sentence on failures, and one on the differences from OpenTURNS."""
    failures, several, differences, unanswered = 0, 0, [], 0
    for seed in range(FORKS):
        model, inputs, formula = slab_fork(seed)
        with warnings.catch_warnings(record=True, action="always") as caught:
            found = ra.attempt(ra.form, model, inputs)
        failures, several = failures + (not found), several + bool(found and caught)
        if found and seed < COMPARED:
            if (theirs := tried(openturns.form, openturns.failure(formula, inputs))) is None:
                unanswered += 1
            else:
                differences.append(abs(theirs) - abs(found.beta))
    further, nearer = (np.sum(sign * np.array(differences) > 0.001) for sign in (1, -1))
    return (
        f"FORM fails on {failures} of {FORKS:,} variants of the slab, and warns of a further "
        f"design point on {several}. On the first {COMPARED}, OpenTURNS agrees within 0.001 on "
        f"{len(differences) - further - nearer}, ends at a further point on {further} and at a "
        f"nearer one on {nearer}, and gives no answer on {unanswered}."
    )


def tried(method, *arguments):
    """A peer's result, or None."""
    try:
        return method(*arguments)
    except (RuntimeError, TypeError, ValueError, pystra.pystra.PystraError):
        return None


def second_order(problem):
    """A row of indices."""
    model, inputs = posed(problem)
    found = ra.sorm(model, inputs)
    function = ot.PythonFunction(
        len(inputs), 1, lambda x: [float(model(**dict(zip(inputs, x, strict=True))))]
    )
    theirs = tried(openturns.sorm, openturns.event(function, inputs)) or (None, None)
    return {
        "problem": title(problem),
        r"reference $\beta$": -ndtri(problem["pf"]),
        "FORM": found.form.beta,
        "SORM": found.beta,
        "SORM of OpenTURNS": theirs[0],
        "SORM of Pystra": tried(pystra.sorm, model, inputs),
    }


def system(problem):
    """A row of indices."""
    (kind, formulas), inputs = SYSTEMS[problem["name"]], posed(problem)[1]
    written = ({**problem, "limit_state": it.replace("^", "**")} for it in formulas)
    modes = {str(number): posed(mode)[0] for number, mode in enumerate(written)}
    found = ra.system(modes, inputs, kind, seed=1)
    return {
        "problem": f"{problem['name']}, {kind}",
        r"reference $\beta$": -ndtri(problem["pf"]),
        "our system index": found.beta,
        "our first-order index": found.first_order,
        "OpenTURNS": tried(openturns.system, formulas, inputs, kind),
        "Pystra": tried(pystra.system, modes, inputs, kind),
    }


def measure(folder):
    """The sentences on the forks, and the two tables."""
    by_name = {problem["name"]: problem for problem in problems(folder)}
    with warnings.catch_warnings(action="ignore"):
        tables = [
            pd.DataFrame([row(by_name[name]) for name in names])
            for row, names in ((second_order, SMOOTH), (system, SYSTEMS))
        ]
    return [forks(), *tables, f"Pystra's version is {pystra.VERSION}."]
