"""The frame model against a real frame and real columns, with no fitting."""

import json
import warnings

import numpy as np
import pandas as pd

import reassess as ra
from model_error import plot, stored
from reassess.mechanics.frame.eurocode8 import after_cycles
from reassess.report import style
from scratch import case_of, regular_frame
from summary import save_figure

MEAN_COLLAPSE = {"rotation_share": 1, "rotation_factor": 1}
UNKNOWN_DUCTILITY = 2.5  # assumed where no drift is given: the middle of what eq. A.12 covers
VARIANTS = {
    "by default": {},
    "with P-delta": {"p_delta": True},
    "with P-delta, on the centre lines": {"p_delta": True, "rigid_joints": False},
}


@style.styled
def frame(folder):
    """Only the roof has a mass, so it takes the whole lateral load, as in the test."""
    test = json.loads((folder / "frame-test.json").read_text(encoding="utf-8"))
    diameter, hoop = np.sqrt(4 * 300 / np.pi), 11.3  # No. 20 and No. 10 bars
    sections = {
        name: {
            "width": f"{test['b_mm']} mm",
            "height": f"{test['h_mm']} mm",
            "cover": f"{inset - hoop - diameter / 2} mm",
            "diameter": f"{diameter} mm",
            "top": 4,
            "stirrups": {"diameter": f"{hoop} mm", "spacing": "125 mm", "fy": "454 MPa"},
        }
        for name, inset in test["bar_centre_from_face_mm"].items()
    }
    storey = {"height": f"{test['storey_height_mm']} mm", "beam_load": "0 kN/m"}
    materials = {name: f"{test[f'{name}_MPa']} MPa" for name in ("fc", "fy", "fu", "Es")}
    structure = regular_frame(2, 1, **sections, storey=storey, **materials, **MEAN_COLLAPSE)
    structure |= {"bays": [f"{test['span_mm']} mm"]}
    roof = {"column_load": f"{test['axial_load_per_column_kN']} kN"}
    structure["storeys"][1] = structure["storeys"][1] | roof
    along, load = np.array(test["curve"]).T
    figure, (axes,) = style.panels(height=2.8)
    axes.plot(along, load, "k.", label="test")
    rows = []
    for name, keys in VARIANTS.items():
        model = case_of(structure | {"rigid_joints": True} | keys).analyse()
        axes.plot(model.curve["deflection"], model.curve["load"] / 1e3, label=name)
        peak = model.peak_load / 1e3
        rows.append((name, load.max(), peak, 100 * (peak / load.max() - 1)))
    axes.set(xlabel="roof displacement (mm)", ylabel="lateral load (kN)")
    axes.legend()
    save_figure("frame", figure)
    return pd.DataFrame(
        rows, columns=["frame", "test (kN)", "model (kN)", "error of the model (%)"]
    )


def column_of(section, height, load, materials):
    """A column's row among a frame's members. Its height is twice its shear span."""
    storey = {"height": height, "beam_load": "0 kN/m", "column_load": load, "weight": "1 kN"}
    with warnings.catch_warnings(action="ignore", category=ra.ReassessWarning):  # of close hoops
        case = case_of(regular_frame(1, 1, section, storey=storey, **materials, **MEAN_COLLAPSE))
    return case.analyse().members.iloc[0]


def column_ratios(row):
    """Test over model in the moment; and the drift at a fifth's loss of strength, by both."""
    hoop, diameter, span = row["Trans. bar dia. [in.]"], row["Bar dia. [in.]"], row["a [in.]"]
    height, faces = row["Section depth (h) [in.]"], row["Longi. bars along first face (perp.)"]
    steel = row["pL (longi. reinf.)"] * height * row["Section width (b) [in.]"]
    section = {
        "width": f"{row['Section width (b) [in.]']} in",
        "height": f"{height} in",
        "cover": f"{max(height - row['d1 [in.]'] - hoop - diameter / 2, 0.05)} in",
        "diameter": f"{diameter} in",
        "top": faces,
        "middle": max(steel / (np.pi * diameter**2 / 4) - 2 * faces, 0),
        "stirrups": {
            "diameter": f"{hoop} in",
            "spacing": f"{row['Spacing of trans. reinf. (s) [in.]']} in",
            "legs": round(row["Trans. reinf. legs parl. to load"]),
            "fy": f"{row['fy (trans. reinf.) [psi]']} psi",
        },
    }
    load = f"{max(row['Axial load(P) [kips]'], 0)} kip"
    materials = {
        "fc": f"{row['''f'c [psi]''']} psi",
        "fy": f"{row['fy (longi. reinf.) [psi]']} psi",
    }
    column = column_of(section, f"{2 * span} in", load, materials)
    moment = row["Maximum lateral load (primary) (Vmax1) [kips]"] * 4448.2 * span * 25.4
    drift = row["Drift ratio at 0.8Vmax1 [%]"] / 100 or np.nan  # 0 where it was not reached
    return moment / column["hogging_moment"], drift, column["hogging_ultimate_rotation"]


def columns(folder):
    """The unspliced columns, bent about one axis, that failed in bending."""
    table = pd.read_csv(folder / "columns.csv", skiprows=[1, 2])
    chosen = (table["Spliced longi. bars"] == 0) & (table["Number of loading directions"] == 1)
    table = table[chosen & (table["Vp1/Vo1"] <= 0.7)]
    found = pd.DataFrame(
        [column_ratios(row) for _, row in table.iterrows()],
        table.index,
        ["strength", "test", "model"],
    )
    found = found.assign(
        series=table["References"].ffill(),
        fc=table["f'c [psi]"] / 145.04,
        depth=25.4 * table["Section depth (h) [in.]"],
    )
    drifts = found.dropna().assign(test=100 * found["test"], model=100 * found["model"]).dropna()
    save_figure("columns", plot({"drift capacity": drifts}, "%"))
    strength = found["strength"]
    return [
        f"In strength, test / model has a mean of {strength.mean():.2f} and a CoV of "
        f"{strength.std() / strength.mean():.2f} over {strength.count()} columns.",
        pd.DataFrame(
            [
                stored("chord rotation", drifts.query("fc <= 50"), "columns"),
                stored("chord rotation above 50 MPa", drifts.query("fc > 50"), "columns"),
                stored("cyclic shear", in_shear(folder), "columns"),
            ]
        ),
    ]


def shear_at_drift(row):
    """The resistance in kN by eq. A.12, at the drift at which the column failed."""
    section = {
        "width": f"{row.b_mm} mm",
        "height": f"{row.h_mm} mm",
        "cover": f"{row.cover_mm} mm",
        "diameter": f"{row.diameter_mm} mm",
        "top": row.face_bars,
        "middle": row.bars - 2 * row.face_bars,
        # Legs that cross at an angle count in part, so their area goes into the diameter.
        "stirrups": {
            "diameter": f"{row.hoop_mm * np.sqrt(row.legs / round(row.legs))} mm",
            "legs": round(row.legs),
            "spacing": f"{row.spacing_mm} mm",
            "fy": f"{row.fyw_MPa} MPa",
        },
    }
    materials = {"fc": f"{row.fc_MPa} MPa", "fy": f"{row.fy_MPa} MPa"}
    column = column_of(section, f"{2 * row.a_mm} mm", f"{row.N_kN} kN", materials)
    ductility = row.drift_percent / 100 / column["hogging_yield_rotation"] - 1
    ductility = UNKNOWN_DUCTILITY if np.isnan(ductility) else ductility
    return after_cycles(column["strut"], column["truss"], column["crushing"], ductility) / 1e3


def in_shear(folder):
    """The columns that failed in shear under cycles."""
    table = pd.read_csv(folder / "columns-in-shear.csv")
    model = [shear_at_drift(row) for row in table.itertuples()]
    return table.assign(test=table.V_kN, model=model, fc=table.fc_MPa, depth=table.h_mm)


def measure(folder):
    """Both tables."""
    return [frame(folder), *columns(folder)]
