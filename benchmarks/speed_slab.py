"""FORM and Monte Carlo on the slab at 50 years, beside OpenTURNS and Pystra."""

import subprocess
import sys

import pandas as pd
import pystra

import reassess as ra
from peers import openturns_models as openturns
from reassess.book.layout import case_folder
from summary import fastest_peer, seconds

YEARS = 50
PEAK_MEMORY = f"""
import re, pathlib, reassess as ra
case = ra.load_case({str(case_folder("corroding-slab"))!r})
ra.monte_carlo(case.margin({YEARS}), case.inputs, 10**8, seed=1)
print(re.search(r"VmHWM:\\s+(\\d+)", pathlib.Path("/proc/self/status").read_text())[1])
"""


def formula(case):
    """The limit state written out again, in a form that both peers can evaluate."""
    permanent, imposed = case.loads.moments()
    loss = 2 * 0.0116 * 0.85 * YEARS**0.71 / 0.71 * 27 * 0.6**-1.64
    force = f"(10 * 0.7853981633974483 * max(diameter - {loss} / cover, 0)^2 * fy)"
    arm = f"(h - cover - diameter / 2 - {force} / (2000 * fc))"
    return f"(K_R * {force} * {arm} - K_E * ({permanent} * G + {imposed} * Q)) / 1e6"


def pystra_form(case):
    """Pystra's analysis, with the model as a plain function."""
    model = pystra.StochasticModel()
    for name, marginal in case.inputs.marginals.items():
        family = getattr(pystra, type(marginal).__name__)
        model.addVariable(family(name, marginal.mean, marginal.sd))
    limit_state = pystra.LimitState(case.margin(YEARS))

    def run():
        analysis = pystra.Form(stochastic_model=model, limit_state=limit_state)
        analysis.run()
        return float(analysis.getBeta())

    return run


def measure():
    """The table of times, and a sentence on memory."""
    case = ra.load_case(case_folder("corroding-slab"))
    model, event = case.margin(YEARS), openturns.failure(formula(case), case.inputs)
    tasks = {
        "FORM (β)": {
            "reassess": lambda: ra.form(model, case.inputs).beta,
            "OpenTURNS": lambda: openturns.form(event),
            "Pystra": pystra_form(case),
        },
        "Monte Carlo, a million samples (pf)": {
            "reassess": lambda: ra.monte_carlo(model, case.inputs, 10**6, seed=1).pf,
            "OpenTURNS": lambda: openturns.monte_carlo(event, 10**6),
        },
    }
    rows = [
        (task, name, run(), 1e3 * seconds(run))
        for task, programs in tasks.items()
        for name, run in programs.items()
    ]
    table = pd.DataFrame(rows, columns=["task", "program", "result", "time (ms)"])
    ratios = [
        (f"{task.rpartition(' (')[0]}, on the slab", *fastest_peer(own))
        for task, own in table.groupby("task")
    ]
    kilobytes = int(subprocess.check_output([sys.executable, "-c", PEAK_MEMORY]))
    memory = f"A process that draws $10^8$ samples peaks at {kilobytes / 1000:.0f} MB."
    return ratios, [table, memory]
