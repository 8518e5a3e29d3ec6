"""The flat slab, and the function of the chapter on one's own model, against tested slabs."""

import jupytext
import numpy as np
import pandas as pd

from model_error import described, plot, stored
from reassess.book.layout import chapter_file
from reassess.mechanics.punching import CONTRAFLEXURE
from scratch import case_of
from summary import save_figure


def chapters_function():
    """The very one that a reader sees."""
    cells, names = jupytext.read(chapter_file("punching")).cells, {}
    exec(next(it.source for it in cells if "the-model" in it.metadata.get("tags", [])), names)
    return names["punching"]


def analysed(slab):
    """A specimen as the slab whose moment is zero at its line of loads."""
    sizes = {"diameter": slab.c1_mm}
    if slab.column_shape != "circle":
        sizes = {"width": slab.c1_mm, "height": slab.c2_mm}
    structure = {
        "kind": "flat-slab",
        "spans": [f"{slab.load_line_size_mm / 2 / CONTRAFLEXURE} mm"] * 2,
        "height": f"{1.2 * slab.d_mm} mm",
        "depth": f"{slab.d_mm} mm",
        "ratio": f"{slab.rho_percent}%",
        "column": {key: f"{size} mm" for key, size in sizes.items()},
        "concrete": {"fc": f"{slab.fc_MPa} MPa", "aggregate_size": f"{slab.aggregate_mm} mm"},
        "fy": f"{slab.fy_MPa} MPa",
        "self_weight": False,
    }
    return case_of(structure).analyse()


def measure(folder):
    """Nothing is fitted. An aggregate that is not given is taken as 16 mm."""
    slabs = pd.read_csv(folder / "punching.csv")
    slabs = slabs.fillna({"c2_mm": slabs.c1_mm, "aggregate_mm": 16})
    slabs = slabs.assign(test=slabs.V_kN, fc=slabs.fc_MPa, depth=slabs.d_mm)
    found = [analysed(it) for it in slabs.itertuples()]
    tests = slabs.assign(model=[it.peak_load / 1e3 for it in found])
    punched = np.array([it.failure_mode == "punching" for it in found])
    save_figure("punching", plot({"punching": tests}, "kN"))
    perimeter = (2 * (slabs.c1_mm + slabs.c2_mm)).where(
        slabs.column_shape != "circle", np.pi * slabs.c1_mm
    )
    given = slabs.fc, slabs.fy_MPa, slabs.depth, slabs.rho_percent / 100, perimeter
    own = chapters_function()(*given, slabs.load_line_size_mm / 2, slabs.aggregate_mm)
    parts = {
        "all slabs, punching or yielding": tests,
        "slabs that yield first in the model": tests[~punched],
        "all slabs at least 100 mm deep": tests.query("depth >= 100"),
        "all slabs at least 200 mm deep": tests.query("depth >= 200"),
        "all slabs, by the function of the chapter": slabs.assign(model=own / 1e3),
    }
    rows = [described(name, it) for name, it in parts.items()]
    # Thinner slabs have more in hand, which would flatter those of a building.
    default = stored("punching", tests[punched].query("depth >= 100"), "slabs")
    return [pd.DataFrame([default, *rows])]
