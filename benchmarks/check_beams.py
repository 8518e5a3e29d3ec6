"""The RC beam model against real tests, with no fitting."""

import numpy as np
import pandas as pd

import reassess as ra
from model_error import described, fitted, plot, stored
from reassess.report import style
from reassess.structures.corroding import FULL_ERROR
from reassess.structures.modes import default_errors
from reassess.studies.beams.readings import Readings
from scratch import case_of
from summary import save_figure

#: The compilation has lowered the steel's strength by this share of the lost mass. Undone, 93% of
#: the corroded beams have the strength of a sound one of their size.
COMPILERS_LOSS = 0.9
CLASSES = {2: "0 to 2", 5: "2 to 5", 10: "5 to 10", 20: "10 to 20", 100: "over 20"}
#: The beams with a curve, by their names in the file.
TITLES = {
    "Hong2011:ALII": "Hong et al., ALII",
    "Hong2011:BMIV": "Hong et al., BMIV",
    "Almusallam1997:group_1": "Almusallam, group 1",
}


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
        yield (
            TITLES.get(row.specimen, row.specimen),
            four_point_beam(*sizes, row.fc_MPa, bars),
            test,
        )


def agreement(readings, model):
    """One measured curve beside the model's. Past its peak, the model first holds its load."""
    (measured,) = readings.sensors
    peak, curve = measured.values.max(), model.curve
    held = np.interp(measured.deflections, curve["deflection"], curve["load"])
    return {
        "test (kN)": peak / 1e3,
        "model (kN)": model.peak_load / 1e3,
        "error of the model (%)": 100 * (model.peak_load / peak - 1),
        "test / model": f"{peak / model.peak_load:.3f}",
        "test / model, last deflection": measured.deflections[-1] / curve["deflection"].iloc[-1],
        "fitness, peak held (%)": 100 * ra.fitness(held, measured.values),
        "fitness, no load after failure (%)": 100 * readings.fitness()[0],
    }


@style.styled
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


def tested_beams(folder):
    """The beams, each once, with their steel as it was before it corroded."""
    beams = pd.read_csv(folder / "beam-moments.csv")
    beams["sound"] = beams["Corrosion_Method"] == "C"
    beams = beams[beams["sound"] | ~beams.duplicated()].copy()
    beams["loss"] = beams["Mass Loss (%)"] / 100
    for strength in ("fy (MPa)", "fsu (MPa)"):
        beams[strength] /= 1 - COMPILERS_LOSS * beams["loss"]
    return beams.assign(
        test=beams["M_max_exp"],
        model=beams.apply(moment_capacity, axis=1),
        fc=beams["fc (MPa)"],
        depth=beams["D (mm)"] - beams["Bottom Cover (mm)"],
        series=beams.groupby(["W (mm)", "D (mm)", "L (mm)"]).ngroup(),  # no authors are given
    )


def against_controls(sound, corroded):
    """The corroded beams, whose model is corrected by the test over model of like sound ones."""
    alike = ["series", "Tension Ratio (%)"]
    controls = sound.assign(control=sound["test"] / sound["model"]).groupby(alike)["control"]
    corroded = corroded.join(controls.median(), on=alike).dropna(subset="control")
    return corroded.assign(model=corroded["model"] * corroded["control"])


def by_loss(corroded):
    """The scatter of the weak side in each class of loss, beside that of the default."""
    rows, full = {}, fitted((corroded["test"] / corroded["model"])[corroded["loss"] >= FULL_ERROR])
    classes = pd.cut(100 * corroded["loss"], [-1, *CLASSES], labels=list(CLASSES.values()))
    for name, beams in corroded.groupby(classes, observed=True):
        own = fitted(beams["test"] / beams["model"])
        rows[name] = {
            "beams": len(beams),
            "median test / model": np.exp(own.log_mean),
            "scatter of the tests below the median": own.log_sd,
            "scatter of the default": full.log_sd * min(beams["loss"].mean() / FULL_ERROR, 1),
        }
    return pd.DataFrame(rows.values(), pd.Index(rows, name="loss of mass (%)"))


def moments(folder):
    """Bias and scatter over the sound beams and the corroded ones, and their plot."""
    beams = tested_beams(folder)
    sound, corroded = beams[beams["sound"]], beams[~beams["sound"]]
    save_figure("beam-moments", plot({"sound": sound, "corroded": corroded}, "kN m"))
    corroded, default = against_controls(sound, corroded), default_errors()["RC bending"]
    below = (sound["test"] / sound["model"] < default.marginal.quantile(0.05)).mean()
    pitted = stored("pitting", corroded[corroded["loss"] >= FULL_ERROR], "corroded beams")
    return [
        pd.DataFrame([described("sound beams", sound), pitted]),
        f"Of the sound beams, {below:.0%} lie below the 5% fractile of the verdict's default, "
        f"which is {default.mean:.2f} with a CoV of {default.cov:.2f}.",
        by_loss(corroded),
    ]


def measure(folder):
    """The tables of the curves and of the moments."""
    return [curves(folder), *moments(folder)]
