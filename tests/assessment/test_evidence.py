"""Each piece of evidence counts once, or the case is told why not."""

import math

import numpy as np
import pytest

import reassess as ra
from made_up import beam, slab, with_file
from reassess.assessment.engine import Engine
from reassess.assessment.gathering import gather
from reassess.assessment.sampler import Aim
from reassess.updating.survey import predictive_with_readings
from scratch import case_of, regular_frame

LIGHT = {"steps": 8, "elements": 4}
CORES = [24.0, 27.5, 22.1, 30.2, 25.9, 28.4]
TESTS = {"fc": {"values": [f"{x} MPa" for x in CORES]}}
SURVEY = with_file("strength (MPa)\n" + "\n".join(map(str, CORES)))
CURVE = with_file("deflection (mm),load (kN)\n0,0\n10,150\n20,260\n60,300\n")


def engine_of(case):
    return Engine(case, gather(case), 1)


def draws_after(case, n=100_000):
    engine = engine_of(case)
    beliefs = engine.model(engine.gathered.pieces).beliefs
    return beliefs.from_standard(np.random.default_rng(1).standard_normal((len(beliefs.prior), n)))


def test_the_order_of_the_evidence_does_not_matter():
    rows = [f"{3900 + 40 * i},{20 + i + i % 2 if i < 6 else ''}" for i in range(10)]
    survey = with_file("\n".join(["velocity,strength (MPa)", *rows]), reading="velocity")
    tests = TESTS | {"fy": {"values": ["430 MPa", "455 MPa"]}}
    more = {
        "proof_load": {"carried": "180 kN", "survived": "30 years"},
        "correlation": {"fc": {"fy": 0.4}},
    }
    engine = engine_of(beam(LIGHT, tests=tests, site_tests=survey, **more))
    pieces = engine.gathered.pieces
    first, second = (
        engine.posterior(it, Aim(1000, 0.1), "").outlook.pf for it in (pieces, pieces[::-1])
    )
    assert len(pieces) == 6
    assert first == pytest.approx(second, rel=1e-6)


def test_a_tested_variable_keeps_its_tails_and_moves_what_is_correlated_with_it():
    weak = {"fc": {"values": ["20 MPa", "22 MPa", "19 MPa", "21 MPa"]}}
    values = draws_after(beam(tests=weak, correlation={"fc": {"fy": 0.6}}))
    prior = ra.NormalGamma.about(ra.Lognormal(mean=33, cov=0.15), n=3, dof=10)
    after, levels = prior.update([20, 22, 19, 21]).predictive(), [0.002, 0.5, 0.95]
    assert np.quantile(values["fc"], levels) == pytest.approx(after.quantile(levels), rel=0.03)
    shift = prior.predictive().to_standard(values["fc"]).mean()
    assert ra.Lognormal(mean=420, cov=0.1).to_standard(values["fy"]).mean() == pytest.approx(
        0.6 * shift, abs=0.02
    )


def test_readings_add_to_cores_but_their_calibration_error_stays():
    rng, cores = np.random.default_rng(1), np.array(CORES)
    belief = ra.NormalGamma.about(ra.Lognormal(mean=26, cov=0.12), n=3, dof=10).update(cores)
    paired = 4000 * (cores / 26) ** 0.2 * rng.lognormal(0, 0.012, 6)
    low = 4000 * (rng.lognormal(np.log(20), 0.12, 400) / 26) ** 0.2
    few, many, more = (
        predictive_with_readings(belief, cores, paired, np.resize(low, n)) for n in (3, 400, 4000)
    )
    medians = [it.quantile(0.5) for it in (belief.predictive(), few, many)]
    assert medians[0] > medians[1] > medians[2] > 20
    assert more.quantile([0.01, 0.5]) == pytest.approx(many.quantile([0.01, 0.5]), rel=0.03)
    flat = predictive_with_readings(
        belief, cores, 4000 + np.array([9.0, -9, -9, 9, 0, 0]), np.array([4000.0])
    )
    assert flat.quantile([1e-4, 0.5]) == pytest.approx(
        belief.predictive().quantile([1e-4, 0.5]), rel=0.05
    )


@pytest.mark.parametrize(
    ("structure", "changes", "cause"),
    [
        ({}, {"tests": TESTS, "site_tests": SURVEY}, "keep them in one place"),
        ({}, {"fc": {"prior": {"n": 3}}, "site_tests": SURVEY | {"known_cov": 0.1}}, "keep one"),
        ({"concrete": {"fc": "33 MPa"}}, {"site_tests": SURVEY}, "let fc point to a variable"),
        ({}, {"site_tests": SURVEY | {"variable": "fy"}}, "not the strength of a concrete"),
        ({}, {"fc": {"lower": "25 MPa"}, "tests": TESTS}, "outside its bounds"),
        ({"permanent_loads": [{"force": "Q", "at": "1 m"}]}, {}, "can stand for nothing else"),
        ({}, {"proof_load": {"carried": "9000 kN"}}, "hardly any possible structure fits"),
        ({}, {"proof_load": {"carried": "3 kN/m2"}}, "a force belongs"),
        (
            {},
            {
                "loads": {"imposed": "99 kN", "period": "50 years"},
                "proof_load": {"survived": "9 years"},
            },
            "needs an imposed load that is a variable",
        ),
        ({}, {"model_uncertainty": {"resistance": {"sheer": 1}}}, "did you mean 'shear'"),
        (
            {},
            {
                "model_uncertainty": {"resistance": 1},
                "load_test": {"failures": [{"load": "90 kN"}]},
            },
            "failed far below the model",
        ),
    ],
)
def test_evidence_that_cannot_be_used_is_refused(structure, changes, cause):
    with pytest.raises(ra.ReassessError, match=cause):
        ra.assess(beam(LIGHT | structure, **changes))


def test_a_frame_says_which_concrete_was_surveyed_and_takes_no_target_for_a_period():
    fc = {"fc": {"distribution": "lognormal", "mean": "30 MPa", "cov": 0.2, "per": "storey"}}
    frame = regular_frame(2, 1, fc="fc")
    with pytest.raises(ra.InputError, match="several concretes"):
        ra.assess(case_of(frame, variables=fc, site_tests=SURVEY))
    values = draws_after(case_of(frame, variables=fc, site_tests=SURVEY | {"variable": "fc_2"}))
    assert np.median(values["fc_2"]) < 28 < np.median(values["fc_1"])
    levels = [{"tests": [TESTS["fc"] | {"of": "fc_2", "method": "core"}]}]
    with pytest.raises(ra.InputError, match="keep them in one place"):
        gather(
            case_of(frame, variables=fc, levels=levels, site_tests=SURVEY | {"variable": "fc_2"})
        )
    with pytest.raises(ra.InputError, match="conditional on its earthquake"):
        case_of(frame, variables=fc, target={"beta": 3.3, "period": "50 years"})


def test_synthetic_evidence_counts_only_in_an_example():
    tests = {"fc": TESTS["fc"] | {"source": "synthetic (made up)"}, "fy": {"values": ["400 MPa"]}}
    real, example = (gather(beam(tests=tests, example=it)) for it in (False, True))
    assert [piece.name for piece in real.pieces] == ["1 test of fy"]
    assert real.cautions == ["Synthetic evidence plays no part: the tests of fc."]
    assert len(example.pieces) == 2


@pytest.mark.parametrize("failures", [[], [{"load": "300 kN"}]])
def test_a_peak_counts_once(failures):
    (sisters,) = gather(beam(load_test={"curves": [CURVE, CURVE], "failures": failures})).pieces
    assert list(sisters.loads) == [300e3]


def test_a_peak_that_no_failure_lists_is_a_specimen_of_its_own():
    (sisters,) = gather(
        beam(load_test={"curves": [CURVE], "failures": [{"load": "400 kN"}]})
    ).pieces
    assert sorted(sisters.loads) == [300e3, 400e3]


def test_a_survived_curve_counts_in_its_service_range_and_its_load_in_full():
    rows = "".join(f"{x / 10},{x}\n" for x in range(0, 280, 30))
    test = {"curves": [with_file(f"deflection (mm),load (kN)\n{rows}")], "to_failure": False}
    case = beam(load_test=test)
    curves, carried = gather(case).pieces
    assert 0.5 < curves.sensors[0].values.max() / case.resistance() <= 2 / 3
    assert carried.load == 270e3
    assert (
        gather(beam(load_test=test | {"service_load": "100 kN"})).pieces[0].sensors[0].values.max()
        == 90e3
    )


def test_a_load_test_under_the_floor_proves_what_the_same_proof_load_does():
    floor = {
        "floor": {"width": "4 m", "imposed": "q", "permanent": "2.5 kN/m2"},
        "period": "50 years",
    }
    more = {
        "loads": floor,
        "variables": {"q": {"distribution": "gumbel", "mean": "2 kN/m2", "cov": 0.2}},
    }
    test = {"to_failure": False, "service_load": "1 kN"}
    test["curves"] = [with_file("deflection (mm),load (kN)\n0,0\n3,40\n6,80\n9,128\n")]
    cases = [
        beam(LIGHT, **more, load_test=test | {"under_floor": True}),
        beam(LIGHT, **more, proof_load={"carried": "4 kN/m2"}),
    ]
    tested, proven = (
        engine_of(it).posterior(gather(it).pieces, Aim(2000, 0.1), "").outlook.pf for it in cases
    )
    assert tested == pytest.approx(proven, rel=1e-3)
    assert (
        "without the floor's permanent load"
        in gather(beam(LIGHT, **more, load_test=test)).cautions[0]
    )


@pytest.mark.slow
def test_a_model_outside_its_tests_and_tests_of_the_load_get_cautions():
    load = {"distribution": "lognormal"}
    deep = {"height": "1100 mm", "span": "6 m", "fc": "80 MPa"}
    case = slab(deep, Q=load, tests={"Q": {"values": [0.5, 0.6]}}, target=None)
    said = " ".join(ra.assess(case).cautions)
    assert "shear is outside the range of its tests: depth" in said
    assert "bending is outside the range of its tests: fc" in said
    assert "counts as the largest load of 50 years" in said
    assert "outside the range" not in " ".join(ra.assess(slab()).cautions)


def test_a_slab_with_no_imposed_moment():
    moments = {"permanent": "20.3 kN m", "imposed": "0 kN m"}
    case = slab(
        loads={"permanent": "G", "imposed": "Q", "period": "50 years", "characteristic": moments}
    )
    inputs = case.inputs.replace(cover=case.beliefs["cover"].predictive())
    direct = ra.monte_carlo(case.margin(50), inputs, 200_000, seed=1)
    assert ra.assess(case).pf == pytest.approx(direct.pf, rel=0.12)


def test_tests_that_fight_the_prior_are_named_and_others_are_not():
    def cautions(*values):
        return " ".join(
            ra.assess(slab(tests={"fy": {"values": [f"{x} MPa" for x in values]}})).cautions
        )

    assert "prior of 'fy' disagree strongly" in cautions(330, 345, 338)
    assert "disagree" not in cautions(450, 485, 431)
    assert "n = 3 results with 10 degrees of freedom" in cautions(450)


def test_unchecked_shear_turns_meets_into_none_and_misses_stays():
    sound, low = {"water_cement": 0.25}, {"beta": 2, "period": "50 years"}
    changes = [{}, {"span": "4 m"}, {"shear_checked_elsewhere": True}]
    statements = [ra.assess(slab(sound | it, target=low)).statement for it in changes]
    assert statements == ["none", "meets", "meets, in bending only"]
    assert ra.assess(slab()).verdict == "misses"
    stout = sound | {"span": "0.8 m", "bars": 16}
    assert ra.assess(slab(stout, target=low)).modes.index[0] == "shear"


def test_samples_without_a_result_count_as_failed_even_after_a_proof_load():
    bars = [{"area": "1600 mm2", "depth": "550 mm", "fy": "fy", "fu": "520 MPa"}]
    case = beam(LIGHT | {"bars": bars}, Q={"mean": "60 kN"}, proof_load={"carried": "100 kN"})
    result, lost = ra.assess(case), 1 - case.inputs["fy"].cdf(520)
    assert result.pf == pytest.approx(lost, rel=0.1)
    assert result.interval[0] < 1e-4
    assert result.verdict == "too close"
    assert any("fu is below fy" in text for text in result.cautions)


def test_the_ends_of_the_range_give_bounds_and_no_false_precision():
    fixed = {"imposed": "1 kN", "period": "50 years"}
    safe = ra.assess(beam(LIGHT | {"permanent_loads": []}, loads=fixed))
    assert (safe.verdict, safe.interval[0]) == ("meets", 0)
    assert any("only a lower bound" in text for text in safe.cautions)
    doomed = ra.assess(beam(LIGHT, g={"mean": "300 kN/m"}))
    assert (doomed.verdict, doomed.allowed_factor) == ("misses", 0)
    assert doomed.pf > 0.999


def test_a_case_without_a_load_has_no_verdict():
    result = ra.assess(beam(loads=None, target=None))
    assert (result.verdict, math.isnan(result.beta), result.steps.empty) == ("none", True, True)


def test_a_step_without_an_answer_does_not_cost_the_others(monkeypatch):
    result = ra.assess(slab(tests={"fy": {"values": ["450 MPa"]}}))

    def fail(*arguments):
        raise ra.ConvergenceError("it did not settle")

    monkeypatch.setattr(Engine, "posterior", fail)
    assert list(result.steps["note"]) == ["it did not settle", ""]
    assert result.steps["beta"].iloc[-1] == result.beta


def test_cores_that_outlasted_the_press_count_as_limits_in_a_list_and_in_a_table():
    cells = ["> 30", "24", "27.5", ">30", "25.9"]
    listed = beam(LIGHT, tests={"fc": {"values": [f"{x} MPa" for x in cells]}})
    tabled = beam(LIGHT, site_tests=with_file("strength (MPa)\n" + "\n".join(cells)))
    at_face = beam(LIGHT, tests={"fc": {"values": [f"{x.strip('> ')} MPa" for x in cells]}})
    first, second, lower = (np.median(draws_after(it)["fc"]) for it in (listed, tabled, at_face))
    assert first == pytest.approx(second)
    assert first > 1.02 * lower


def test_an_outlier_among_the_tests_reaches_the_cautions():
    case = beam(LIGHT, tests={"fc": {"values": [f"{x} MPa" for x in [*CORES, 62]]}})
    assert any("62 (number 7)" in text for text in ra.assess(case).cautions)
