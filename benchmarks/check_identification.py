"""Forks of the RC beam study on three real curves, each with nothing edited but its case file."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

from check_beams import curve_specimens
from reassess.markup import Markup
from reassess.mechanics.model_code import from_strength


def uncertain(structure):
    """Variables about the reported values, which replace those values in `structure`."""
    concrete, lower = structure["concrete"], structure["bars"][0]
    fc = float(concrete["fc"].split()[0])
    given = [
        (concrete, "fc", concrete["fc"], 0.10),
        (concrete, "Ec", f"{from_strength('modulus', fc):.0f} MPa", 0.15),
        (concrete, "ft", f"{from_strength('tensile_strength', fc):.2f} MPa", 0.30),
        (concrete, "critical_displacement", "0.5 mm", 0.80),  # confinement can multiply it
        (lower, "fy", lower["fy"], 0.05),
        (lower, "Es", "200 GPa", 0.05),
        (lower, "area", lower["area"], 0.02),
        (lower, "depth", lower["depth"], 0.03),
    ]
    variables = {}
    for block, name, mean, cov in given:
        block[name] = name
        variables[name] = {"distribution": "lognormal", "mean": mean, "cov": cov}
    return variables


def shown(variable):
    """A variable of a fork's table as a symbol, such as that of `f_c`, or else in words."""
    return f"${variable}$" if variable[1:2] == "_" else variable.replace("_", " ")


def run_fork(folder, case):
    """The fork's folder of results."""
    command = [sys.executable, "-m", "reassess"]
    subprocess.run([*command, "new", folder, "--from", "rc-beam"], check=True, capture_output=True)
    (folder / "case.yml").write_text(json.dumps(case, indent=1), encoding="utf-8")
    subprocess.run([*command, "run", folder], check=True, capture_output=True)
    return folder / "results"


def measure(folder):
    """The fitness before and after, and each identified value over its reported one."""
    rows = []
    for name, structure, test in curve_specimens(folder):
        case = {"format": 1, "variables": uncertain(structure), "structure": structure}
        with tempfile.TemporaryDirectory() as scratch:
            blocks = {"load_test": test, "settings": {"mcmc_steps": 0}}
            results = run_fork(Path(scratch) / "fork", case | blocks)
            before, after, _ = pd.read_csv(results / "fitness.csv")["fitness up to failure (%)"]
            values = pd.read_csv(results / "identified.csv", index_col="variable")
        ratios = (values["identified up to failure"] / values["initial"]).items()
        moved = Markup(", ".join(f"{shown(variable)} {ratio:.2f}" for variable, ratio in ratios))
        rows.append((name, before, after, moved))
    columns = [
        "beam",
        "fitness before (%)",
        "fitness after (%)",
        "identified value / initial value",
    ]
    return [pd.DataFrame(rows, columns=columns)]
