"""A seeded generator of columns and flat slabs, each sized until the code's check has a value.

`python tests/supports.py SEEDS`, with `benchmarks` on the path, assesses that many of each and
writes the book's summary of them.
"""

import sys
import warnings

import numpy as np
import pandas as pd
from scipy.optimize import brentq

import reassess as ra
from designed import TARGET, USES, verified
from scratch import case_of
from summary import write_summary


def column(seed, size):
    """A column of this height in mm, under some storeys, from stocky to slender."""
    rng = np.random.default_rng([seed, 3])
    fck, fyk = rng.choice([20, 25, 30, 35, 45]), rng.choice([400, 500])
    width, steel = size * rng.choice([1, 1, 0.8, 1.5, 3]), rng.uniform(0.006, 0.03)
    top = size * rng.choice([0, 0.05, 0.15, 0.4])
    layer = {"area": f"{steel * width * size / 2} mm2", "fy": f"B{fyk}"}
    structure = {
        "kind": "rc-column",
        "length": f"{rng.uniform(2.6, 6):.2f} m",
        "section": {"width": f"{width} mm", "height": f"{size} mm"},
        "concrete": {"fc": f"C{fck}"},
        "bars": [layer | {"depth": f"{depth} mm"} for depth in (45, size - 45)],
        "eccentricity": {"top": f"{top} mm", "bottom": f"{top * rng.choice([1, 0, -0.5])} mm"},
        "tributary_area": f"{rng.uniform(20, 50):.0f} m2",
    }
    floor = {"storeys": int(rng.integers(3, 9)), "permanent": "7 kN/m2 as drawn"}
    return structure, floor | {"use": str(rng.choice(list(USES)))}


def flat_slab(seed, size):
    """A slab of this effective depth in mm, at an inner, an edge or a corner column."""
    rng = np.random.default_rng([seed, 4])
    span, side = rng.uniform(5, 8), f"{rng.uniform(300, 550):.0f} mm"
    structure = {
        "kind": "flat-slab",
        "spans": [f"{span:.2f} m", f"{span * rng.uniform(0.8, 1):.2f} m"],
        "height": f"{size + 40} mm",
        "depth": f"{size} mm as drawn",
        "ratio": f"{rng.uniform(0.5, 1.6):.2f}%",
        "column": {"width": side, "height": side, "place": ("inner", "edge", "corner")[seed % 3]},
        "concrete": {"fc": f"C{rng.choice([20, 25, 30, 35, 45])}"},
        "fy": f"B{rng.choice([400, 500])}",
    }
    finishes = f"{rng.uniform(1, 2.5):.1f} kN/m2 as drawn"
    return structure, {"use": str(rng.choice(list(USES))), "permanent": finishes}


def case(kind, seed, size):
    structure, floor = kind(seed, size)
    with warnings.catch_warnings(action="ignore", category=ra.ReassessWarning):
        return case_of(structure, loads={"floor": floor, "period": "50 years"}, target=TARGET)


def designed(kind, seed, utilisation):
    def excess(size):
        return max(it.utilisation for it in verified(case(kind, seed, size)).values()) - utilisation

    least = {column: 130, flat_slab: 70}[kind]
    return case(kind, seed, brentq(excess, least, 1200, xtol=0.2))


def summary_of(cases, utilisation):
    results = [ra.assess(case) for case in cases]
    betas = np.array([it.beta for it in results])
    print(betas.round(2), flush=True)
    return {
        "designed to $E_d / R_d$": f"{utilisation:.1f}",
        "number": betas.size,
        r"mean $\beta$": f"{betas.mean():.2f}",
        "range": f"{betas.min():.2f} to {betas.max():.2f}",
        "meet 3.8": sum(it.verdict == "meets" for it in results),
    }


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]))
    rows = [
        {"members": name} | summary_of((designed(kind, seed, used) for seed in seeds), used)
        for name, kind in (("columns", column), ("flat slabs", flat_slab))
        for used in (1.0, 1.5)
    ]
    write_summary("check-supports", f"python tests/supports.py {len(seeds)}", pd.DataFrame(rows))
