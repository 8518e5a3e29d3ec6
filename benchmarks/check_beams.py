"""The RC beam model against real tests, with no fitting."""

import numpy as np
import pandas as pd

import reassess as ra
from model_error import plot, stored
from reassess.report import style
from reassess.studies.beams.readings import Readings
from scratch import case_of
from summary import save_figure


def four_point_beam(span, shear_span, width, height, fc, bars):
    """A `structure` block, with lengths in mm."""
    places = sorted({shear_span, span - shear_span})
    return {
        "kind": "rc-beam",
        "spans": [f"{span} mm"],
        "supports": ["pin", "roller"],
        "point_loads": [{"at": f"{at} mm"} for at in places],
        "section": {"width": f"{width} mm", "height": f"{height} mm"},
        "concrete": {"fc": f"{fc} MPa"},
        "shear_checked_elsewhere": True,  # they failed in bending
        "bars": [
            {"area": f"{area} mm2", "depth": f"{depth} mm"}
            | {k: f"{v} MPa" for k, v in steel.items()}
            for area, depth, steel in bars
            if area
        ],
    }


def curve_specimens(folder):
    """The name, the `structure` block and the `load_test` block of each beam with a curve."""
    for row in pd.read_csv(folder / "beam-specimens.csv").itertuples():
        steel = {"fy": row.fy_MPa}
        bars = [(row.As_mm2, row.d_mm, steel), (row.As_top_mm2, row.d_top_mm, steel)]
        sizes = row.span_mm, row.shear_span_mm, row.b_mm, row.h_mm
        curve = {"file": str(folder / "beam-curves.csv"), "load": "total_load"}
        test = {"curves": [curve | {"where": {"specimen": row.specimen}}]}
        yield row.specimen, four_point_beam(*sizes, row.fc_MPa, bars), test


def agreement(readings, model):
    """One measured curve beside the model's. Past its peak, the model first holds its load."""
    (measured,) = readings.sensors
    peak, curve = measured.values.max(), model.curve
    held = np.interp(measured.deflections, curve["deflection"], curve["load"])
    return {
        "test (kN)": peak / 1e3,
        "model (kN)": model.peak_load / 1e3,
        "its error (%)": 100 * (model.peak_load / peak - 1),
        "test / model": f"{peak / model.peak_load:.3f}",
        "test / model in deflection": measured.deflections[-1] / curve["deflection"].iloc[-1],
        "fitness (%)": 100 * ra.fitness(held, measured.values),
        "with early failure charged (%)": 100 * readings.fitness()[0],
    }


def curves(folder):
    """Peak load and fitness of the three beams, and their plot."""
    figure, panels = style.panels(3, height=2.7)
    rows = []
    for axes, (name, structure, test) in zip(panels, curve_specimens(folder), strict=True):
        case = case_of(structure, load_test=test)
        readings, model = Readings.by_phase(case)["failure"].curves, case.analyse()
        (measured,) = readings.sensors
        rows.append({"beam": name} | agreement(readings, model))
        axes.plot(measured.deflections, measured.values / 1e3, "k.", markersize=4, label="test")
        axes.plot(model.curve["deflection"], model.curve["load"] / 1e3, label="model")
        axes.set(title=name, xlabel="deflection (mm)")
    panels[0].set_ylabel("both loads (kN)")
    panels[0].legend()
    save_figure("beam-curves", figure)
    return pd.DataFrame(rows)


def moment_capacity(row, **options):
    """In kN m. The span is not given, and in a simple beam the moment does not depend on it."""
    width, height = row["W (mm)"], row["D (mm)"]
    steel = {"fy": row["fy (MPa)"]}
    if row["fsu (MPa)"] >= row["fy (MPa)"]:
        steel["fu"] = row["fsu (MPa)"]
    bars = [
        (row["Tension Ratio (%)"] * width * height / 100, height - row["Bottom Cover (mm)"], steel),
        (row["Comp Ratio (%)"] * width * height / 100, row["Top Cover (mm)"], steel),
    ]
    arm = row["Shear Span (mm)"]
    structure = four_point_beam(3 * arm, arm, width, height, row["fc (MPa)"], bars)
    structure["bars"][0]["section_loss"] = row["Mass Loss (%)"] / 100
    return case_of(structure | {"self_weight": False} | options).resistance() * arm / 2e6


def moments(folder):
    """Bias and scatter over the sound beams and the corroded ones, and their plot."""
    beams = pd.read_csv(folder / "beam-moments.csv")
    beams = beams.assign(
        test=beams["M_max_exp"],
        model=beams.apply(moment_capacity, axis=1),
        fc=beams["fc (MPa)"],
        depth=beams["D (mm)"] - beams["Bottom Cover (mm)"],
        series=beams.groupby(["W (mm)", "D (mm)", "L (mm)"]).ngroup(),  # no authors are given
    )
    is_sound = beams["Corrosion_Method"] == "C"
    sound, corroded = beams[is_sound], beams[~is_sound]
    save_figure("beam-moments", plot({"sound": sound, "corroded": corroded}, "kN m"))
    rows = [
        stored("RC bending", sound, "beams"),
        stored("RC bending with pitting", corroded, "beams"),
    ]
    return pd.DataFrame(rows)


def measure(folder):
    """Both tables."""
    return [curves(folder), moments(folder)]
