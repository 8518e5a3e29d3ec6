"""A seeded generator of prestressed beams, each sized until the code's check has a value.

`python tests/prestressed.py SEEDS`, with `benchmarks` on the path, assesses that many and writes
the book's summary of them.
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
from supports import summary_of


def beam(seed, width=4000.0, links=None):
    """A plank, a rectangle, a T or an I, under a floor of this width, with stirrups in mm²/mm."""
    rng = np.random.default_rng([seed, 5])
    form, is_pretensioned = ("plank", "rectangle", "T", "I")[seed % 4], rng.random() < 0.6
    span = rng.uniform(6e3, 10e3) if form == "plank" else rng.uniform(10e3, 24e3)
    height = round(span / (rng.uniform(25, 32) if form == "plank" else rng.uniform(14, 20)))
    web = {"plank": 600, "rectangle": 0.4 * height}.get(form, rng.uniform(140, 220))
    section, area = {"width": f"{web:.0f} mm", "height": f"{height} mm"}, web * height
    for key, times in (
        ("top_flange", 0.8 * (form in "TI")),
        ("bottom_flange", 0.5 * (form == "I")),
    ):
        if times:
            section[key] = {"width": f"{times * height:.0f} mm", "thickness": f"{height // 6} mm"}
            area += (times * height - web) * height / 6
    tendon = {
        "area": f"{area * rng.uniform(3, 6.5) / 1050:.0f} mm2",
        "depth": f"{height * rng.uniform(0.8, 0.88):.0f} mm as drawn",
        "stress": "1300 MPa",
        "fu": str(rng.choice(["Y1770", "Y1860"])),
        "loss": "22% as drawn",
    }
    if is_pretensioned:
        tendon |= {"pretensioned": True, "diameter": "12.5 mm"}
    else:
        tendon["end_depth"] = f"{height * rng.uniform(0.5, 0.7):.0f} mm"
    structure = {
        "kind": "rc-beam",
        "spans": [f"{span:.0f} mm"],
        "supports": ["pin", "roller"],
        "section": section,
        "concrete": {"fc": f"C{rng.choice([35, 45, 55])} precast"},
        "tendons": [tendon],
    }
    if form != "plank":
        least = 0.08 * np.sqrt(45) * web / 500
        structure["stirrups"] = [
            {"area": f"{max(links or 0, least) * 250:.1f} mm2", "spacing": "250 mm", "fy": "B500"}
        ]
        structure["bars"] = [{"area": "226 mm2", "depth": f"{height - 45} mm", "fy": "B500"}]
    finishes = f"{rng.uniform(2, 6):.1f} kN/m2 as drawn"
    floor = {"use": str(rng.choice(list(USES))), "permanent": finishes, "width": f"{width:.1f} mm"}
    with warnings.catch_warnings(action="ignore", category=ra.ReassessWarning):
        return case_of(structure, loads={"floor": floor, "period": "50 years"}, target=TARGET)


def designed(seed, utilisation):
    """The beam under the floor that uses it so far, with no more stirrups than that needs."""

    def excess(width, links):
        found = verified(beam(seed, width, links))
        return max(it.utilisation for it in found.values()) - utilisation

    width = brentq(excess, 200, 30_000, args=(4.0,), rtol=1e-3)
    allowed = max(excess(width, 4.0), 0) + 2e-3
    if excess(width, 0.0) <= allowed:
        return beam(seed, width)
    return beam(seed, width, brentq(lambda it: excess(width, it) - allowed, 0, 4, rtol=1e-3))


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]))
    rows = [summary_of((designed(seed, used) for seed in seeds), used) for used in (1.0, 1.5)]
    write_summary(
        "check-prestress", f"python tests/prestressed.py {len(seeds)}", pd.DataFrame(rows)
    )
