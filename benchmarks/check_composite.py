"""The composite model against a real beam with partial connection, with no fitting."""

import json
import tempfile
from pathlib import Path

import pandas as pd

from check_beams import agreement
from reassess.report import style
from reassess.studies.beams.readings import Readings
from scratch import case_of
from summary import save_figure


def structure_of(test):
    """The slab's bars are not known and left out, and the steel has no hardening."""
    span, arm, steel, slab, studs = (
        test[key] for key in ("span_in", "shear_span_in", "steel", "slab", "studs")
    )
    half = studs["positions_from_support_in"]
    return {
        "kind": "composite-beam",
        "span": f"{span} in",
        "point_loads": [{"at": f"{at} in"} for at in (arm, span - arm)],
        "slab": {
            "width": f"{slab['b_in']} in",
            "thickness": f"{slab['t_in']} in",
            "density": "112 lb/ft3",
            "concrete": {"fc": f"{slab['fc_ksi']} ksi", "Ec": f"{slab['Ec_measured_ksi']} ksi"},
        },
        "profile": {
            "web": {
                "height": f"{steel['d_in'] - 2 * steel['tf_in']} in",
                "thickness": f"{steel['tw_in']} in",
            },
            "top_flange": {"width": f"{steel['bf_in']} in", "thickness": f"{steel['tf_in']} in"},
            "fy": f"{steel['fy_ksi']} ksi",
        },
        "studs": {
            "positions": [f"{at} in" for at in (*half, *(span - x for x in half))],
            "per_position": studs["per_group"],
            "resistance": f"{studs['pushout_ultimate_kip']} kip",
            "stiffness": f"{studs['secant_stiffness_at_10kip_kip_per_in']} kip/in",
        },
    }


@style.styled
def measure(folder):
    """The agreement, and its plot."""
    test = json.loads((folder / "composite-test.json").read_text(encoding="utf-8"))
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "curve.csv"
        curve = pd.DataFrame(test["curve"], columns=["deflection (in)", "load (kip)"]) * [1, 2]
        curve.to_csv(path, index=False)
        case = case_of(structure_of(test), load_test={"curves": [{"file": str(path)}]})
    readings, model = Readings.by_phase(case)["failure"].curves, case.analyse()
    (measured,) = readings.sensors
    figure, (axes,) = style.panels(height=2.8)
    axes.plot(measured.deflections, measured.values / 1e3, "k.", label="test")
    axes.plot(model.curve["deflection"], model.curve["load"] / 1e3, label="model")
    axes.set(xlabel="deflection (mm)", ylabel="both loads (kN)")
    axes.legend()
    save_figure("composite", figure)
    return [pd.DataFrame([agreement(readings, model) | {"failure mode": model.failure_mode}])]
