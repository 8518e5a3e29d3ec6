"""Forks with less data than the study, and with other structures."""

import json

import pytest

BARE = """
format: 1
study: rc-beam
structure:
  kind: rc-beam
  spans: [3.6 m]
  supports: [pin, roller]
  point_loads: [{at: 1.5 m}, {at: 2.1 m}]
  self_weight: false
  section: {width: 250 mm, height: 400 mm}
  concrete: {fc: fc}
  bars:
    - {area: 599 mm2, depth: 352 mm, fy: 525 MPa}
variables:
  fc: {distribution: lognormal, mean: 27 MPa, cov: 0.15}
"""
OVERLOADED = """\
  Q: {distribution: gumbel, mean: 100 kN, cov: 0.2}
loads: {imposed: Q, period: 50 years}
target: {beta: 3.8, period: 50 years}
tests: {fc: {values: [25 MPa, 29 MPa, 31 MPa]}}
load_test: {failures: [{load: 140 kN}]}
settings: {samples: 200, subset_samples: 500, mcmc_steps: 0}
"""


@pytest.fixture
def run_fork(command, tmp_path):
    def run(study, case, tables=None):
        assert command("new", "fork", "--from", study).returncode == 0
        for name, text in ({"case.yml": case} | (tables or {})).items():
            (tmp_path / "fork" / name).write_text(text, encoding="utf-8")
        done = command("run", "fork")
        assert done.returncode == 0, done.stderr
        results = tmp_path / "fork" / "results"
        values = json.loads((results / "values.json").read_text())["values"]
        return values, (results / "report.html").read_text(encoding="utf-8")

    return run


@pytest.mark.slow
def test_a_beam_with_no_tests_and_no_load_says_what_it_skips(run_fork):
    in_bending = BARE.replace("  bars:", "  shear_checked_elsewhere: true\n  bars:")
    values, report = run_fork("rc-beam", in_bending)  # with no stirrups, shear would come first
    plastic = 599 * 525 * (352 - 599 * 525 / (2 * 27 * 250)) / 750e3
    assert plastic < values["peak_load"] < 1.08 * plastic
    for words in ("no load test", "no material tests", "no verdict"):
        assert words in report
    assert "Matos" not in report


@pytest.mark.slow
def test_an_overloaded_beam_misses_its_target(run_fork):
    values, report = run_fork("rc-beam", BARE + OVERLOADED)
    assert values["beta.subset"] == pytest.approx(values["beta.form.failure_bayes"], abs=0.2)
    assert "misses the target of 3.8" in report


GIRDER = """
format: 1
structure:
  kind: composite-beam
  span: 9 m
  distributed_loads: [{}]
  slab: {width: 2 m, thickness: 120 mm, concrete: {fc: fc}}
  profile:
    web: {height: 373 mm, thickness: 8.6 mm}
    top_flange: {width: 180 mm, thickness: 13.5 mm}
    fy: fy
  studs:
    positions: [0.2 m, 0.8 m, 1.4 m, 2 m, 3 m, 4 m, 5.5 m, 6.5 m, 7.4 m, 8.2 m, 8.8 m]
    per_position: 2
    diameter: 19 mm
    height: 100 mm
    fu: 450 MPa
variables:
  fc: {distribution: lognormal, mean: 33 MPa, cov: 0.15}
  fy: {distribution: lognormal, mean: 390 MPa, cov: 0.07}
  q: {distribution: gumbel, mean: 6 kN/m2, cov: 0.35}
loads: {floor: {width: 3 m, imposed: q, permanent: 2 kN/m2}, period: 50 years}
target: {beta: 3.3, period: 50 years}
settings: {samples: 200, subset_samples: 500}
"""


@pytest.mark.slow
def test_another_composite_beam(run_fork):
    values, report = run_fork("composite-beam", GIRDER)
    assert values["beta.studs11"] < values["beta.studs44"]
    assert values["beta.fitted_normal.initial"] == pytest.approx(
        values["beta.form.initial"], abs=0.1
    )
    assert "slip_capacity" in report
    assert "eam 2" not in report


FRAME = """
format: 1
structure:
  kind: rc-frame
  bays: [6 m, 4 m]
  storeys:
    - {height: 4 m, columns: column, beams: beam, beam_load: 30 kN/m}
    - {height: 3 m, columns: column, beams: beam, beam_load: 30 kN/m}
    - {height: 3 m, columns: column, beams: beam, beam_load: 20 kN/m}
  sections:
    column: {width: 40 cm, height: 40 cm, top: 3, diameter: 18 mm, cover: 3 cm, effective: lap,
             stirrups: {diameter: 8 mm, spacing: 15 cm}}
    beam: {width: 30 cm, height: 55 cm, top: 5, bottom: 3, diameter: 18 mm, cover: 3 cm,
           stirrups: {diameter: 8 mm, spacing: 15 cm}}
  fc: fc
  fy: 420 MPa
  detailing: not seismic
  site: {ag: 0.18, soil: C}
variables:
  fc: {distribution: lognormal, mean: 22 MPa, cov: 0.25, per: storey}
  lap: {distribution: discrete, values: [1, 0.6], probabilities: [0.8, 0.2], per: storey}
levels:
  - tests: [{of: fc_1, method: core, file: cores.csv}]
    findings: [{of: lap_1, found: 1}]
settings: {samples: 2000, study_samples: 1000, other_results: 1, cores: [4]}
"""


@pytest.mark.slow
def test_another_frame_with_its_own_cores(run_fork):
    values, report = run_fork(
        "avellino-frame", FRAME, {"cores.csv": "fc (MPa)\n27,5\n29,1\n25,8\n"}
    )
    assert values["pf.level2"] < values["pf.prior"]
    assert "on the knowledge of" in report
    assert "Avellino" not in report


@pytest.mark.slow
def test_a_fork_on_practice_reports_its_decision(run_fork):
    case = "format: 1\nstudy: site-tests\nsite_tests: {file: cores.csv, distribution: normal}"
    values, report = run_fork("site-tests", case, {"cores.csv": "Strength [MPa]\n26\n30\n34\n"})
    assert values["site.characteristic"] == pytest.approx(30 - 3.37 * 4, abs=0.02)
    assert "as the characteristic strength" in report
