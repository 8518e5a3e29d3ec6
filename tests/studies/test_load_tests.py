import runpy

import numpy as np
import pandas as pd
import pytest

import reassess as ra
from reassess.book.layout import ROOT, case_folder
from reassess.studies.beams import stages
from reassess.studies.beams.readings import Readings
from scratch import case_of

SIMPLE = {
    "kind": "rc-beam",
    "spans": ["6 m"],
    "supports": ["pin", "roller"],
    "point_loads": [{"at": "3 m"}],
    "section": {"width": "300 mm", "height": "500 mm"},
    "concrete": {"fc": "30 MPa", "law": "parabola-rectangle"},
    "bars": [{"area": "942.48 mm2", "depth": "450 mm", "fy": "500 MPa", "fu": "500 MPa"}],
}


@pytest.fixture(scope="module")
def case():
    return ra.load_case(case_folder("rc-beam"))


def test_the_synthetic_tests_are_what_their_script_makes():
    for path, frame in runpy.run_path(str(ROOT / "data" / "synthetic.py"))["tables"]().items():
        pd.testing.assert_frame_equal(pd.read_csv(path), frame, atol=0.002, rtol=1e-4)


def test_the_truth_misses_the_synthetic_curves_by_their_noise_alone(case):
    truth = case.paper.values("measured_materials") | case.paper.values("synthetic")
    load = Readings(case, Readings.by_phase(case)["service"].sensors[:1])
    noise = 0.005 * 29.64e3 * np.sqrt(2 / np.pi) / load.sensors[0].values.max()
    assert load.fitness(**truth) == pytest.approx(noise, rel=0.4)


@pytest.mark.slow
@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(s, marks=pytest.mark.slow) for s in range(1, 10))]
)
def test_the_curves_alone_give_back_their_failure_load(case, seed):
    truth = case.paper.values("measured_materials") | case.paper.values("synthetic")
    curves = Readings.by_phase(ra.load_case(case_folder("rc-beam"), {"seed": seed}))[
        "failure"
    ].curves
    threshold = ra.error_budget(curves.error_sources()).threshold
    found = curves.identify(curves.importance().critical, threshold)
    assert case.resistance(**found.values()) == pytest.approx(case.resistance(**truth), rel=0.02)


def test_model_uncertainty_acts_on_the_permanent_loads_too():
    factors = {k: {"distribution": "lognormal", "mean": 1, "cov": 0.1} for k in ("K_R", "K_E")}
    beam = case_of(
        SIMPLE,
        variables=factors,
        loads={"imposed": "50 kN", "period": "50 years"},
        model_uncertainty={"resistance": "K_R", "load": "K_E"},
    )
    capacity, own_weight = 199.38e6, 3.75 * 6000**2 / 8
    by_hand = (0.9 * capacity - 1.2 * (own_weight + 50e3 * 1500)) / 0.9 / 1500
    assert beam.margin()(K_R=0.9, K_E=1.2) == pytest.approx(by_hand, rel=1e-3)
    assert beam.margin()(K_R=0.1, K_E=1.2) < 0  # it fails under its own weight
    assert beam.index_of(ra.Normal(mean=80e3, sd=10e3)).beta == pytest.approx(3)


def test_stages_move_the_means_and_keep_synthetic_data_out_of_the_verdict(case):
    found = stages.stages(case, {"failure": {"fy": 616, "k": 1e9}})
    assert (found["failure"]["fy"].sd, found["failure"]["k"].cov) == pytest.approx((30.8, 0.5))
    assert found["failure_bayes"]["fc"].mean == pytest.approx(30.79)
    assert stages.deciding_stage(case, found) == "initial_bayes"


def test_a_measured_test_decides(edited):
    case = ra.load_case(edited("rc-beam", {"source: synthetic (a ref": "source: measured (a ref"}))
    assert stages.deciding_stage(case, stages.stages(case, {"failure": {}})) == "failure_bayes"


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"      support: 1\n": "      support: 3\n"}, "no moment at support 3"),
        ({"value: 15 kN": "value: 40 kN"}, "below the peak"),
        ({"moment: moment ": "at: 2 m\n      moment: moment "}, "must lie on the beam"),
        ({"  period: 50 years": "  period: 1 year"}, "different periods"),
        ({"  starts: 3": "  ranks: {failur: 1}"}, "no test has the phase failur"),
    ],
)
def test_a_test_that_does_not_fit_the_case_is_refused(edited, changes, cause):
    with pytest.raises(ra.InputError, match=cause):
        ra.load_case(edited("rc-beam", changes))
