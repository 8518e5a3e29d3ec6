"""The column's section against tested columns, with no fitting."""

import warnings

import numpy as np
import pandas as pd

import reassess as ra
from model_error import described
from scratch import case_of

KIP = 4448.2


def strength_ratio(row):
    """The test's axial force over the model's, at the eccentricity of the test's peak moment."""
    height, depth = row["Section depth (h) [in.]"], row["d1 [in.]"]
    steel = row["pL (longi. reinf.)"] * height * row["Section width (b) [in.]"]
    face = min(
        row["Longi. bars along first face (perp.)"] * np.pi * row["Bar dia. [in.]"] ** 2 / 4,
        steel / 2,
    )
    areas = {height - depth: face, height / 2: steel - 2 * face, depth: face}
    force = row["Axial load(P) [kips]"]
    arm = f"{row['Maximum lateral load (primary) (Vmax1) [kips]'] * row['a [in.]'] / force} in"
    fy = f"{row['fy (longi. reinf.) [psi]']} psi"
    structure = {
        "kind": "rc-column",
        "length": "100 mm",
        "section": {"width": f"{row['Section width (b) [in.]']} in", "height": f"{height} in"},
        "concrete": {"fc": f"{row['''f'c [psi]''']} psi"},
        "bars": [
            {"area": f"{a} in2", "depth": f"{d} in", "fy": fy} for d, a in areas.items() if a > 0.01
        ],
        "eccentricity": {"top": arm, "bottom": arm},
        "creep": 0,
        "self_weight": False,
    }
    with warnings.catch_warnings(action="ignore", category=ra.ReassessWarning):
        return force * KIP / case_of(structure).analyse().peak_load


def measure(folder):
    """The unspliced columns under an axial force, bent about one axis, that failed in bending."""
    table = pd.read_csv(folder / "columns.csv", skiprows=[1, 2])
    table["series"] = table["References"].ffill()
    chosen = (table["Spliced longi. bars"] == 0) & (table["Number of loading directions"] == 1)
    table = table[chosen & (table["Vp1/Vo1"] <= 0.7) & (table["Axial load ratio"] > 0.01)]
    tests = table.assign(test=[strength_ratio(row) for _, row in table.iterrows()], model=1.0)
    pressed = tests["Axial load ratio"] >= 0.3
    parts = {
        "all columns": tests,
        "axial stress of at least 0.3 times the concrete strength": tests[pressed],
    }
    return [pd.DataFrame(described(name, it) for name, it in parts.items())]
