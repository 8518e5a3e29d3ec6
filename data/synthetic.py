"""Write the studies' synthetic tests again: `python data/synthetic.py`."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import reassess as ra
from reassess.evidence.levels import ERRORS
from reassess.mechanics.chloride import content
from reassess.studies.beams.readings import REFINEMENT

DATA = Path(__file__).parent
SEED, READINGS = 1, 60
NOISE = 0.005  # the deviation of a reading, as a share of its curve's peak


def load_test(case: Any, stations: dict[str, float]) -> pd.DataFrame:
    """A refined model of the measured materials, read with noise at rising deflections."""
    truth = case.paper.values("measured_materials") | case.paper.values("synthetic")
    finer = {key: REFINEMENT * getattr(case.structure, key) for key in ("elements", "steps")}
    result = case.with_structure(**finer).analyse(list(stations.values()), **truth)
    deflection = result.curve["deflection"]
    along = deflection.iloc[-1] * np.linspace(0, 1, READINGS + 1) ** 1.5
    table = {
        f"{name} (mm)": np.interp(along, deflection, result.deflections[at])
        for name, at in stations.items()
    }
    forces = {"load (kN)": result.curve["load"] / 1e3}
    if case.structure.measurable_supports:
        forces["moment (kN m)"] = (result.support_moments[1][0] - result.support_moments[1]) / 1e6
    rng = np.random.default_rng(SEED)
    for name, values in forces.items():
        noise = rng.normal(0, NOISE * values.max(), along.size) * (along > 0)
        table[name] = np.interp(along, deflection, values) + noise
    return pd.DataFrame(table).round(3) + 0.0


def site_tests() -> pd.DataFrame:
    """The tests of Jalayer et al., Table 3, on the specified concrete and a mean steel."""
    rng, rows = np.random.default_rng(SEED), []
    concrete = [(2, "core", 2), (3, "core", 2), (3, "pulse velocity", 6)]
    plan = dict.fromkeys(["fc_1", "fc_2", "fc_3"], concrete) | {"fy": [(2, "tension", 2)]}
    for name, tests in plan.items():
        truth = 3200 if name == "fy" else 180
        for level, method, count in tests:
            results = truth * rng.lognormal(0, ERRORS[method], count)
            rows += [(level, name, method, round(result, 1)) for result in results]
    return pd.DataFrame(rows, columns=["level", "of", "method", "strength (kg/cm2)"])


def specimens() -> pd.DataFrame:
    """Twenty of a concrete with the means of Novák et al., Table 1, and a laboratory's scatter."""
    rng = np.random.default_rng(SEED)
    truth = {
        "fc (MPa)": (56, 0.08),
        "ft (MPa)": (3.64, 0.12),
        "Ec (GPa)": (36, 0.08),
        "Gf (J/m2)": (195, 0.15),
    }
    draws = {n: ra.Lognormal(mean=m, cov=v).quantile(rng.random(20)) for n, (m, v) in truth.items()}
    return pd.DataFrame(draws).round(2)


def survey() -> pd.DataFrame:
    """Fifteen pulse velocities, nine of them with a core."""
    rng = np.random.default_rng(SEED)
    velocity = rng.normal(3900, 200, 15)
    strength = 30 * (velocity / 3900) ** 3.5 * rng.lognormal(0, 0.12, 15)
    strength[9:] = np.nan
    return pd.DataFrame({"velocity (m/s)": velocity.round(-1), "strength (MPa)": strength.round(1)})


def cores(mean: float = 33, cov: float = 0.12) -> pd.DataFrame:
    """Six cores of a concrete with this mean strength in MPa."""
    strength = ra.Lognormal(mean=mean, cov=cov).quantile(np.random.default_rng(SEED).random(6))
    return pd.DataFrame(
        {"core": [f"C{i}" for i in range(1, 7)], "strength (MPa)": strength.round(1)}
    )


def coupons() -> pd.DataFrame:
    """Return four tensile tests of a steel that yields at 275 MPa."""
    strength = ra.Lognormal(mean=275, cov=0.05).quantile(np.random.default_rng(SEED).random(4))
    return pd.DataFrame({"yield (MPa)": strength.round()})


def chloride_profile() -> pd.DataFrame:
    """After 20 years, with 2.5% at the surface and a coefficient of 20 mm²/year."""
    depth = np.arange(5.0, 60, 10)
    found = content(depth, 20, 2.5, 20) * np.random.default_rng(SEED).lognormal(0, 0.1, depth.size)
    return pd.DataFrame({"depth (mm)": depth, "chloride (%)": found.round(2)})


def tables() -> dict[Path, pd.DataFrame]:
    """Each file, and what it holds."""
    beam = ra.load_case(DATA / "rc-beam")
    found = {"rc-beam": load_test(beam, {"deflection": beam.structure.usual_station})}
    for folder in ("composite-beam", "composite-beam/beam2"):
        case = ra.load_case(DATA / folder)
        span = case.structure.span
        found[folder] = load_test(case, {"middle": span / 2, "quarter": span / 4})
    curves = {DATA / folder / "synthetic-test.csv": frame for folder, frame in found.items()}
    return curves | {
        DATA / "avellino-frame/synthetic-tests.csv": site_tests(),
        DATA / "bridge/synthetic-specimens.csv": specimens(),
        DATA / "assessment/synthetic-cores.csv": cores(),
        DATA / "office-beam/synthetic-cores.csv": cores(35, 0.08),
        DATA / "column/synthetic-cores.csv": cores(17),
        DATA / "punching/synthetic-cores.csv": cores(),
        DATA / "extending/steel-beam/synthetic-coupons.csv": coupons(),
        DATA / "site-tests/synthetic-survey.csv": survey(),
        DATA / "remaining-life/synthetic-profile.csv": chloride_profile(),
    }


if __name__ == "__main__":
    for path, frame in tables().items():
        frame.to_csv(path, index=False, lineterminator="\n")
