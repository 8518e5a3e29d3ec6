"""Forks with less data than the study, with other structures, and with models of their own."""

import json

import nbformat
import pytest

import reassess as ra
from reassess.book.layout import case_folder
from reassess.studies.slab.route import beliefs_of, history_of

OWN_MODEL = "There is no verdict on this notebook"
OUTDATED = "description of it is left out"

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
    def run(study, case, tables=None, edits=None):
        assert command("new", "fork", "--from", study).returncode == 0
        for name, text in ({"case.yml": case} | (tables or {})).items():
            (tmp_path / "fork" / name).write_text(text, encoding="utf-8")
        notebook = nbformat.read(path := tmp_path / "fork" / "chapter.ipynb", as_version=4)
        for old, new in (edits or {}).items():
            (cell,) = (it for it in notebook.cells if it.cell_type == "code" and old in it.source)
            cell.source = cell.source.replace(old, new)
        nbformat.write(notebook, path)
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
    assert "Matos" in report  # the method's source stays
    assert "Table 13" not in report


@pytest.mark.slow
def test_an_overloaded_beam_misses_its_target(run_fork):
    values, report = run_fork("rc-beam", BARE + OVERLOADED)
    assert values["beta.subset"] == pytest.approx(values["beta.form.failure_bayes"], abs=0.2)
    assert "misses the target of 3.8" in report
    assert "by FORM, with model uncertainty" not in report  # the case gives none
    assert OWN_MODEL not in report
    assert OUTDATED not in report


PLASTIC = """force = 599 * 400
    return force * (352 - force / (2 * samples["fc"] * 250)) / 750"""


@pytest.mark.slow
def test_a_beams_own_model_and_samplers_serve_every_step(run_fork):
    edits = {
        "return beam.resistance(**samples)": PLASTIC,
        "ra.subset,": "ra.importance_sampling,",
        "steps=steps, seed=seed": 'steps=steps, seed=seed, sampler="emcee"',
    }
    case = BARE + OVERLOADED.replace("100 kN", "60 kN").replace("140 kN", "106 kN")
    values, report = run_fork("rc-beam", case.replace("steps: 0", "steps: 60"), edits=edits)

    def peak(fc):
        return 599 * 400 * (352 - 599 * 400 / (2 * fc * 250)) / 750e3

    inputs = ra.Joint({"fc": ra.Lognormal(mean=27, cov=0.15), "Q": ra.Gumbel(mean=60, cov=0.2)})
    beta = ra.form(lambda fc, Q: peak(fc) - Q, inputs).beta
    assert values["peak_load"] == pytest.approx(peak(27))
    assert values["beta.form.initial"] == pytest.approx(beta, abs=1e-3)
    assert values["beta.subset"] == pytest.approx(beta, abs=0.1)
    for key in ("resistance.initial.mean", "identified.failure.peak_load", "posterior.peak_load"):
        assert values[key] == pytest.approx(peak(27), rel=0.02)
    assert OWN_MODEL in report.partition("</section>")[0]
    assert "ra.importance_sampling" in report
    assert "Subset simulation" not in report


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


@pytest.mark.slow
def test_a_composite_beams_own_model_serves_every_step(run_fork):
    edits = {
        "return beam.resistance(**samples)": 'return 1000 * samples["fy"]',
        "ra.subset,": "ra.importance_sampling,",
    }
    values, report = run_fork("composite-beam", GIRDER, edits=edits)
    assert values["resistance.initial.mean"] == pytest.approx(390, rel=0.01)
    assert values["beta.studs11"] == pytest.approx(values["beta.studs44"], abs=0.01)
    assert values["beta.subset"] == pytest.approx(values["beta.fitted_normal.initial"], abs=0.15)
    assert OWN_MODEL in report
    assert "the studs never break" not in report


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
    assert "with the knowledge at level 2" in report
    assert "Avellino" not in report


DEAF = """def likelihood(batch):
    return lambda **samples: 0.0 * sum(samples.values())


sampler = ra.adaptive_metropolis"""


@pytest.mark.slow
def test_a_frames_own_model_and_likelihood_serve_every_step(run_fork):
    edits = {
        "return frame.demand_ratio(**samples)": 'return 15 / samples["fc_1"]',
        "likelihood, sampler = log_likelihood_of, ra.adaptive_metropolis": DEAF,
    }
    cores = {"cores.csv": "fc (MPa)\n27,5\n29,1\n25,8\n"}
    values, report = run_fork("avellino-frame", FRAME, cores, edits)
    fc = ra.Lognormal(mean=22, cov=0.25)
    for level in ("prior", "level2"):  # this likelihood learns nothing
        assert values[f"pf.{level}"] == pytest.approx(fc.cdf(15), abs=0.025)
        assert values[f"confidence_factor.{level}"] == pytest.approx(
            22 / fc.quantile(0.05), rel=0.05
        )
    assert OWN_MODEL in report
    assert "Each result scatters" not in report


def slab(**changes):
    case = (case_folder("corroding-slab") / "case.yml").read_text(encoding="utf-8")
    case = (
        case.partition("\npaper:")[0].replace("1e6", "2e4").replace("samples: 1000", "samples: 20")
    )
    for old, new in changes.items():
        case = case.replace(f"  {old}:", f"  {new}\n  {old}:", 1)
    return case


@pytest.mark.slow
def test_a_slabs_changed_law_serves_every_step(run_fork):
    values, report = run_fork("corroding-slab", slab(), edits={"current = 2.70": "current = 5.40"})
    # The built-in law gives twice the current too, in a wetter concrete.
    wetter = ra.load_case(case_folder("corroding-slab"))
    wetter = wetter.with_structure(water_cement=1 - 0.6 / 2 ** (1 / 1.64))
    beliefs = beliefs_of(wetter)
    tested = {name: beliefs[name].update(results) for name, results in wetter.results.items()}
    for key, known in {"beta": beliefs, "all_tests.beta": beliefs | tested}.items():
        expected = history_of(wetter, known).table["beta"][50]
        assert values[f"{key}.t50"] == pytest.approx(expected, abs=1e-4)
    assert values["monte_carlo.pf.t50"] > 0.5  # it is 0.1 by the paper's law
    assert OWN_MODEL in report.partition("</section>")[0]
    assert "current = 5.40" in report
    assert "takes 0.0116 mm a year" not in report


@pytest.mark.slow
def test_a_slab_with_pits_says_so_and_counts_its_like_cautions(run_fork):
    _, report = run_fork("corroding-slab", slab(water_cement="corrosion: pitting"))
    assert "These bars pit" in report
    assert "corrosion is uniform" not in report
    assert OWN_MODEL not in report
    assert report.partition("</section>")[0].count("nearest of") == 1


COLUMN = """
format: 1
study: bridge
title: A steel column
variables:
  fy: {distribution: lognormal, mean: 300 MPa, cov: 0.08}
  area: {distribution: lognormal, mean: 5000 mm2, cov: 0.03}
tests: {fy: {values: [310 MPa, 295 MPa, 322 MPa, 301 MPa, 315 MPa]}}
settings: {samples: 1e5, reference_samples: 1e5, design_sizes: [10], designs: 2}
"""


@pytest.mark.slow
def test_a_columns_own_model_speaks_of_no_bridge(run_fork):
    edits = {
        "return structure.resistance(**samples)": 'return 0.7 * samples["fy"] * samples["area"]',
        "parameters(case.inputs[name],": "parameters(ra.Normal(mean=300, sd=24),",
    }
    values, report = run_fork("bridge", COLUMN, edits=edits)
    product = ra.Lognormal(mean=1050, cov=((1 + 0.08**2) * (1 + 0.03**2) - 1) ** 0.5)
    exact = product.from_standard(-0.8 * 3.8) / 1.06
    for key in (
        "design_resistance.gram_charlier",
        "true_design_value.peak",
    ):
        assert values[key] == pytest.approx(exact, rel=0.015)
    text = report.partition("</style>")[2]
    assert [word for word in ("girder", "truck", "deck") if word in text] == []


@pytest.mark.slow
def test_a_fork_on_practice_reports_its_decision(run_fork):
    case = "format: 1\nstudy: site-tests\nsite_tests: {file: cores.csv, distribution: normal}"
    values, report = run_fork("site-tests", case, {"cores.csv": "Strength [MPa]\n26\n30\n34\n"})
    assert values["site.characteristic"] == pytest.approx(30 - 3.37 * 4, abs=0.02)
    assert "as the characteristic strength" in report
