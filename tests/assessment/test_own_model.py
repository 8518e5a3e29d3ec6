"""A user's function, solver or table of runs in the engine."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
import warnings

import numpy as np
import pytest

import reassess as ra
from check_punching import chapters_function
from made_up import TARGET, beam
from reassess.book import case_folder, write_report
from reassess.book.layout import ROOT

VARIABLES = {
    "fc": {"distribution": "lognormal", "mean": "33 MPa", "cov": 0.15},
    "fy": {"distribution": "lognormal", "mean": "420 MPa", "cov": 0.1},
    "G": {"distribution": "normal", "mean": "80 kN", "cov": 0.1},
    "Q": {"distribution": "gumbel", "mean": "100 kN", "cov": 0.25},
    "K_R": {"distribution": "lognormal", "mean": 1, "cov": 0.1},
}
EVIDENCE = {
    "tests": {"fc": {"values": [f"{x} MPa" for x in (15.1, 12.4, 17.9, 13.8, 11.6, 16.2)]}},
    "proof_load": {"carried": "190 kN", "survived": "40 years"},
}
pytestmark = pytest.mark.filterwarnings("ignore:The tests and the prior")


def bending(fc, fy):
    """The even load on `made_up.beam`, by the stress block."""
    return 1600 * fy * (550 - 0.514 * 1600 * fy / fc / 300) / 1000


@pytest.fixture
def own(tmp_path):
    def write(**blocks):
        case = {"format": 1, "variables": VARIABLES, "target": TARGET}
        case["loads"] = {"imposed": "Q", "permanent": "G", "period": "50 years"}
        case["model_uncertainty"] = {"resistance": "K_R", "load": 1}
        (tmp_path / "case.yml").write_text(json.dumps(case | blocks))
        return tmp_path

    return write


@pytest.mark.parametrize("is_slow", [False, True])
def test_a_beam_written_as_a_function_gets_the_beams_index(own, is_slow):
    found = ra.assess(own(**EVIDENCE, settings={"is_slow": is_slow}), resistance=bending)
    assert found.beta == pytest.approx(3.16, abs=0.05)  # by brute force
    assert found.beta == pytest.approx(ra.assess(beam(**EVIDENCE)).beta, abs=0.05)
    assert (found.statement, len(found.steps)) == ("misses", 4)
    assert (found.calls <= 60) == is_slow


def test_a_slow_function_is_noticed_and_its_runs_are_reused(own):
    def slow(fc, fy):
        time.sleep(0.01 * fc.size)
        return bending(fc, fy)

    said = []
    first = ra.assess(folder := own(), resistance=slow, progress=lambda step, _: said.append(step))
    assert "runs are expected" in said[0]
    saved = {path: path.stat().st_mtime_ns for path in folder.glob("runs/*.json")}
    assert len(saved) == first.calls == ra.assess(folder, resistance=slow).calls
    after = ra.assess(own(**EVIDENCE), resistance=slow)
    assert after.beta == pytest.approx(3.16, abs=0.05)
    assert after.calls < 2 * first.calls
    assert all(path.stat().st_mtime_ns == time for path, time in saved.items())


def test_modes_are_a_series_system_with_a_report(own):
    modes = {"bending": bending, "web <b>": lambda fc: 55e3 * fc**0.5}
    costs = {"failure": 1e6, "repair": 3e3, "candidates": {"cores": {"variable": "fc", "each": 50}}}
    found = ra.assess(folder := own(next_tests=costs), resistance=modes)
    assert found.modes["pf"].max() < found.pf < found.modes["pf"].sum() * 1.02
    assert "for web <b>, a mean of 1.00 and a CoV of 15%" in found.cautions[-1]
    text = write_report(folder, resistance=modes)[0].read_text("utf-8")
    assert "On cost alone" in text
    assert "could not be made" not in text
    assert "<b>" not in text


@pytest.mark.parametrize("is_slow", [False, True])
def test_where_a_model_has_no_result_the_structure_fails(own, is_slow):
    def partial(fc, fy):
        return np.where(fy < 350, np.nan, bending(fc, fy))

    with warnings.catch_warnings(action="ignore"):
        found = ra.assess(own(settings={"is_slow": is_slow, "most_runs": 40}), resistance=partial)
    assert found.pf == pytest.approx(ra.Lognormal(mean=420, cov=0.1).cdf(350), rel=0.35)
    assert found.verdict != "meets"
    assert any("count as failed" in text for text in found.cautions)


def test_a_solver_that_stumbles_now_and_then_is_bridged(own):
    def stumbling(fc, fy):
        return np.where(np.sin(60 * fc + 7 * fy) > 0.95, np.nan, bending(fc, fy))

    exact = ra.assess(own(), resistance=bending).beta
    with pytest.warns(ra.ReassessWarning, match="runs failed"):
        found = ra.assess(own(settings={"is_slow": True}), resistance=stumbling)
    assert found.beta == pytest.approx(exact, abs=0.05)
    assert any("bridges them" in text for text in found.cautions)


def test_runs_done_elsewhere_give_a_verdict(own, command):
    folder = own()
    assert command("design", ".").returncode == 0
    runs = ra.read_table(folder / "design.csv")
    runs["result (kN)"] = bending(runs["fc (MPa)"], runs["fy (MPa)"]) / 1e3
    runs.to_csv(folder / "runs.csv", index=False)
    exact = ra.assess(folder, resistance=bending).beta
    found = ra.assess(own(runs={"file": "runs.csv"}))
    assert (found.beta, found.calls) == (pytest.approx(exact, abs=0.03), 30)
    runs["result (kN)"] *= np.exp(0.1 * np.sin(runs["fc (MPa)"] / 2))
    runs[:6].to_csv(folder / "runs.csv", index=False)
    found = ra.assess(folder)
    assert np.ptp(found.modes[["beta_low", "beta_high"]].to_numpy()) > 0.2
    assert any("most of all these: fc = " in text for text in found.cautions)


@pytest.mark.parametrize(
    ("resistance", "blocks", "cause"),
    [
        (None, {}, "resistance=function"),
        (lambda fc, fy: bending(fc, fy) / 1e3, {}, "N, mm and MPa"),
        (lambda fc, fy, Q: bending(fc, fy) - Q, {}, "which is a load"),
        (lambda fc, fy, K_R: K_R * bending(fc, fy), {}, "applies as well"),
        ({"yield": bending, "web": bending}, {}, "one factor for several modes"),
        (lambda fck: fck, {}, "did you mean 'fc'"),
        ({"bending": bending}, {"model_uncertainty": {"resistance": {"bend": "K_R"}}}, "no model"),
        (
            bending,
            {"loads": {"imposed": "Q", "permanent": "3 kN/m", "period": "50 years"}},
            "a force",
        ),
    ],
)
def test_what_would_mislead_is_refused(own, resistance, blocks, cause):
    with pytest.raises(ra.InputError, match=cause):
        ra.assess(own(**blocks), resistance=resistance)


def test_the_chapters_punching_is_the_theory_and_has_the_validations_error():
    load = chapters_function()(30.0, 500.0, 200.0, 0.01, 1200.0, 1500.0)
    yielding = 2 * np.pi * 2e5 * (1 - 5 / 60) * 1500 / (1500 - 191)
    rotation = 1.5 * 7.5 * 0.0025 * (load / yielding) ** 1.5
    assert load == pytest.approx(0.75 * 1828.3 * 200 * 30**0.5 / (1 + 93.75 * rotation), rel=1e-3)
    factor = ra.load_case(case_folder("punching")).inputs["K_R"]
    summary = (ROOT / "chapters" / "summaries" / "check-punching.txt").read_text("utf-8")
    assert f"| {factor.mean:.2f} | {factor.cov:.3f} |" in summary


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="kills a group of processes")
@pytest.mark.parametrize("where", ["cores", "cluster"])
def test_the_portal_killed_halfway_repeats_no_run(tmp_path, oracle, request, where):
    oracle("openseespy.opensees")
    folder = shutil.copytree(ROOT / "data" / "own-solver", tmp_path / "portal")
    options = (
        ["--scheduler", request.getfixturevalue("cluster")[0]]
        if where == "cluster"
        else ["--jobs", "2"]
    )
    command = [sys.executable, "-m", "reassess", "assess", folder, *options]
    process = subprocess.Popen(command, start_new_session=True)
    while process.poll() is None and len(list(folder.glob("runs/*.json"))) < 9:
        time.sleep(0.02)
    os.killpg(process.pid, signal.SIGKILL)
    saved = {path: path.stat().st_mtime_ns for path in folder.glob("runs/*.json")}
    subprocess.run(command, check=True)
    assert all(path.stat().st_mtime_ns == time for path, time in saved.items())
    assert all(len(list(folder.glob(f"runs/{path.stem}-*"))) == 1 for path in saved)
    assert len(saved) < len(list(folder.glob("runs/*.json"))) <= 60

    def collapse(column, beam):
        return 2 * (column + np.minimum(column, beam)) / 4000

    found = json.loads((folder / "results" / "values.json").read_text())["values"]
    assert found["assessment.beta"] == pytest.approx(
        ra.assess(folder, resistance=collapse).beta, abs=0.05
    )


def test_the_portal_is_right_where_two_hinges_form_at_once(tmp_path, oracle):
    oracle("openseespy.opensees")
    solver = ra.load_case(shutil.copytree(ROOT / "data" / "own-solver", tmp_path / "portal"))
    beam = np.linspace(260e6, 310e6, 8)
    column = beam * np.linspace(0.988, 1.012, 8)
    expected = 2 * (column + np.minimum(column, beam)) / 4000
    assert solver.resistance(column=column, beam=beam) == pytest.approx(expected, rel=1e-3)
