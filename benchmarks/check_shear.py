"""The beam model against beams that failed in shear, with no fitting."""

import warnings

import pandas as pd

import reassess as ra
from check_beams import four_point_beam
from model_error import plot, stored
from reassess.mechanics.web import least_stirrups
from reassess.structures.modes import AMPLE
from scratch import case_of
from summary import save_figure

DEEP = 600  # mm
#: Their reported loads are not believable: 0.36 of any model, and twice the bending resistance.
DOUBTFUL = ("S1", "D4.A2.G40#4S")


def shear_at_failure(row, **options):
    """In kN, were bending not to fail first. Heights that are not given are taken as 1.1 d."""
    bars = [(row.As_mm2, row.d_mm, {"fy": 500})]
    height = getattr(row, "h_mm", 1.1 * row.d_mm)
    structure = four_point_beam(3 * row.a_mm, row.a_mm, row.b_mm, height, row.fc_MPa, bars)
    structure["bars"][0]["section_loss"] = getattr(row, "bar_loss_percent", 0) / 100
    if ratio := getattr(row, "rho_w_percent", 0):
        # Where no spacing is given, it is taken as close enough.
        spacing = getattr(row, "spacing_mm", row.d_mm / 2)
        links = {
            "area": f"{ratio / 100 * row.b_mm * spacing} mm2",
            "spacing": f"{spacing} mm",
            "fy": f"{row.fyw_MPa} MPa",
            "section_loss": min(getattr(row, "stirrup_loss_percent", 0) / 100, 0.95),
        }
        structure["stirrups"] = [links]
    with warnings.catch_warnings(action="ignore", category=ra.ReassessWarning):  # of rows of bars
        case = case_of(structure | {"self_weight": False} | options)
    return case.structure.limits(ra.State({})).loads[0, 1] / 2e3


def tests_of(beams, **options):
    """Each beam's test beside the model."""
    model = [shear_at_failure(row, **options) for row in beams.itertuples()]
    return beams.assign(test=beams.V_kN, model=model, fc=beams.fc_MPa, depth=beams.d_mm)


def subset_row(name, tests):
    """A set that gives no default."""
    ratios = tests["test"] / tests["model"]
    return {
        "model": name,
        "tests": len(tests),
        "mean test / model": ratios.mean(),
        "CoV": ratios.std() / ratios.mean(),
    }


def measure(folder):
    """Both models with and without stirrups, and then some parts of them."""
    plain, short, slender, corroded = (
        pd.read_csv(folder / f"shear-{name}.csv")
        for name in ("without-stirrups", "with-stirrups", "slender", "corroded")
    )
    short = short.assign(spacing_mm=short.d_mm / 2)
    slender = slender.assign(rho_w_percent=slender.rho_w_fyw_MPa / 5, fyw_MPa=500)
    linked = pd.concat({"short": short, "slender": slender}, names=["set", "row"]).reset_index()
    sets = {"without stirrups": plain, "with stirrups": linked[~linked.specimen.isin(DOUBTFUL)]}
    force = linked.rho_w_percent / 100 * linked.fyw_MPa
    sets["with ample stirrups"] = sets["with stirrups"].loc[
        force >= AMPLE * least_stirrups(linked.fc_MPa, 1)
    ]
    best, by_code = (
        {name: tests_of(beams, shear_model=it) for name, beams in sets.items()}
        for it in ("best estimate", "EN 1992")
    )
    defaults = [stored(f"shear {name}", tests, "beams") for name, tests in best.items()]
    defaults += [
        stored(f"shear {name} by EN 1992", tests, "beams") for name, tests in by_code.items()
    ]
    # Two series carry 1.6 times their bending resistance, so their loads may be totals.
    corroded = corroded[
        (corroded.a_mm >= 2 * corroded.d_mm) & ~corroded.series.isin(["fy 210", "fy 369"])
    ]
    corroded = tests_of(
        corroded.assign(As_mm2=corroded.rho_l_percent / 100 * corroded.b_mm * corroded.d_mm)
    )
    parts = {
        f"without stirrups, at least {DEEP} mm deep": best["without stirrups"].query(
            "depth >= @DEEP"
        ),
        "those deep beams by EN 1992": by_code["without stirrups"].query("depth >= @DEEP"),
        "with stirrups, the short beams": best["with stirrups"].query("set == 'short'"),
        "with stirrups, the slender beams": best["with stirrups"].query("set == 'slender'"),
        "with stirrups, the two doubtful beams too": tests_of(linked),
        "from studies of corrosion, with stirrups": corroded,
    }
    del best["with ample stirrups"]
    save_figure("shear", plot(best | {"corroded": corroded}, "kN"))
    return [pd.DataFrame(defaults), pd.DataFrame([subset_row(*part) for part in parts.items()])]
