"""The RC beam model against real tests, with no fitting."""

import numpy as np
import pandas as pd

import reassess as ra
from reassess.book.figures import style
from reassess.studies.readings import Readings
from scratch import case_of
from summary import save_figure, store_model_error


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


def moment_capacity(row):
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
    return case_of(structure | {"self_weight": False}).analyse().peak_load * arm / 2e6


def moments(folder):
    """Bias and scatter over the uncorroded beams, and their plot."""
    beams = pd.read_csv(folder / "beam-moments.csv").query("Corrosion_Method == 'C'")
    model = beams.apply(moment_capacity, axis=1)
    ratio = beams["M_max_exp"] / model
    store_model_error("RC bending", ratio, "beams")
    figure, (points, bars) = style.panels(2, height=2.9)
    points.plot(model, beams["M_max_exp"], ".")
    style.logarithmic(points, "xy")
    points.axline((1, 1), (10, 10), color=style.GREY, linewidth=1)
    points.set(xlabel="model (kN m)", ylabel="test (kN m)")
    bars.hist(ratio, 30)
    bars.set(xlabel="test / model", ylabel="beams")
    save_figure("beam-moments", figure)
    quantiles = {f"{p:.0%} quantile": ratio.quantile(p) for p in (0.05, 0.25, 0.75, 0.95)}
    summary = {"beams": len(ratio), "median test / model": ratio.median(), "mean": ratio.mean()}
    scatter = {"CoV": ratio.std() / ratio.mean(), "sd of the logarithm": np.log(ratio).std()}
    return pd.DataFrame([summary | scatter | quantiles])


def measure(folder):
    """Both tables."""
    return [curves(folder), moments(folder)]
