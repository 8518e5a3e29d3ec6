"""The engine against indices that a formula and brute force give."""

import math

import numpy as np
import pytest
from scipy import stats

import reassess as ra
from made_up import beam, slab, with_file
from reassess.assessment import sampler
from scratch import case_of, regular_frame

WEAK = [15.1, 12.4, 17.9, 13.8, 11.6, 16.2]
WEIGHTS = {"prior": {"n": 3, "dof": 10}}
CORES = {"tests": {"fc": {"values": [f"{x} MPa" for x in WEAK]}}, "fc": WEIGHTS}
HEAVY = {"g": {"mean": "21 kN/m"}, "Q": {"mean": "20 kN"}, "proof_load": {"survived": "40 years"}}
BARS = {"fy": {"values": [f"{x} MPa" for x in (421, 424, 418, 422)]}}
COVERS = {"cover": {"values": [f"{x} mm" for x in (12, 15, 10, 14, 18, 11, 13, 16)]}}
STOOD = {"carried": "190 kN", "survived": "40 years"}
KNOWN = {
    "no tests": (3.03, beam),
    "bars that agree": (3.05, lambda: beam(tests=BARS, fy=WEIGHTS)),
    "weak cores": (2.65, lambda: beam(**CORES)),
    "a weak survey": (2.65, lambda: beam(site_tests=survey(WEAK), fc=WEIGHTS)),
    "a proof load": (3.28, lambda: beam(proof_load={"carried": "190 kN"})),
    "service": (3.93, lambda: beam(**HEAVY)),
    "everything": (3.16, lambda: beam(**CORES, proof_load=STOOD)),
    "a corroding slab": (1.78, lambda: slab(tests=COVERS)),
}


def survey(cores):
    return with_file("strength (MPa)\n" + "\n".join(map(str, cores)))


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, *(pytest.param(s, marks=pytest.mark.slow) for s in (2, 3))])
@pytest.mark.parametrize("name", KNOWN)
def test_a_known_index(name, seed):
    beta, case = KNOWN[name]
    result = ra.assess(case(), seed=seed)
    assert result.beta == pytest.approx(beta, abs=0.05)
    assert result.interval[0] < result.pf < result.interval[1]
    if name == "service":
        assert result.allowed_factor == pytest.approx(1.68, abs=0.02)
        assert (
            f"Without the 40 years of service, beta is {result.steps['beta'].iloc[0]:.2f}"
            in str(result)
        )
    if abs(beta - 3.3) > 0.05:
        assert result.verdict == ("meets" if beta > 3.3 else "misses")


def test_a_beam_without_stirrups_fails_in_shear():
    structure = {
        "spans": ["5 m"],
        "point_loads": [{"at": "1.5 m"}],
        "section": {"width": "1000 mm", "height": "500 mm"},
        "concrete": {"fc": "fc"},
        "bars": [{"area": "6500 mm2", "depth": "450 mm", "fy": "550 MPa"}],
    }
    fc = {"distribution": "lognormal", "mean": "33 MPa", "cov": 0.15}
    blocks = {
        "variables": {"fc": fc, "Q": {"distribution": "gumbel", "mean": "520 kN", "cov": 0.12}},
        "loads": {"imposed": "Q", "period": "50 years"},
        "target": {"beta": 3.3, "period": "50 years"},
    }
    structure |= {"kind": "rc-beam", "supports": ["pin", "roller"]}
    case = case_of(structure, **blocks)
    result, analysis = ra.assess(case), case.analyse()
    assert analysis.failure_mode == "shear"
    assert 600e3 < analysis.peak_load < 800e3
    assert (result.verdict, list(result.modes.index)) == ("misses", ["shear", "bending"])
    assert result.beta <= result.modes["beta"].min() + 1e-9
    assert any("Default model uncertainties" in text for text in result.cautions)
    blocks["target"]["beta"] = 3.0
    alone = ra.assess(case_of(structure | {"shear_checked_elsewhere": True}, **blocks))
    assert alone.statement == "meets, in bending only"
    assert alone.beta == pytest.approx(result.modes["beta"]["bending"], abs=0.05)


@pytest.mark.slow
def test_a_stiff_beam_is_not_taken_for_a_strong_one():
    def lognormal(mean, cov):
        return {"distribution": "lognormal", "mean": mean, "cov": cov}

    deflections = [0, 0.222, 0.444, 0.733, 1.259, 3.459, 4.985, 6.326, 7.585, 8.793, 9.948]
    rows = "".join(f"{x},{10 * i}\n" for i, x in enumerate(deflections))
    structure = {
        "kind": "rc-beam",
        "spans": ["6 m"],
        "supports": ["pin", "roller"],
        "distributed_loads": [{}],
        "section": {"width": "300 mm", "height": "500 mm"},
        "concrete": {"fc": "fc", "Ec": "Ec", "ft": "ft"},
        "bars": [{"area": "As", "depth": "d", "fy": "fy"}],
        "stirrups": [{"area": "157 mm2", "spacing": "150 mm", "fy": "450 MPa"}],
    }
    variables = {
        "fc": lognormal("28 MPa", 0.18),
        "Ec": lognormal("29 GPa", 0.1),
        "ft": lognormal("2.2 MPa", 0.15),
        "fy": lognormal("420 MPa", 0.08),
        "As": lognormal("850 mm2", 0.15),
        "d": {"distribution": "normal", "mean": "440 mm", "sd": "8 mm"},
        "Q": {"distribution": "gumbel", "mean": "92 kN", "cov": 0.2},
        "K_R": lognormal(1, 0.1),
    }
    case = case_of(
        structure,
        variables=variables,
        loads={"imposed": "Q", "period": "50 years"},
        model_uncertainty={"resistance": "K_R", "load": 1},
        load_test={
            "curves": [with_file(f"deflection (mm),load (kN)\n{rows}")],
            "to_failure": False,
        },
    )
    result = ra.assess(case)
    assert 2.5 < result.beta < 2.9
    assert result.steps["beta"]["no evidence"] == pytest.approx(2.2, abs=0.1)
    assert "100 kN" in result.steps.index[-1]
    assert result.verdict == "none"


@pytest.mark.slow
@pytest.mark.parametrize("imposed", ["Q", "250 kN"])
def test_a_lognormal_resistance_against_a_lognormal_or_a_fixed_load(imposed, monkeypatch):
    fixed = {
        "steps": 8,
        "elements": 4,
        "permanent_loads": [],
        "concrete": {"fc": "33 MPa"},
        "shear_checked_elsewhere": True,
    }
    fixed["bars"] = [{"area": "1600 mm2", "depth": "550 mm", "fy": "420 MPa"}]
    load = {"distribution": "lognormal", "mean": "100 kN", "cov": 0.25}
    loads = {"imposed": imposed, "period": "50 years"}
    case = beam(fixed, Q=load, loads=loads)
    logs = [ra.Lognormal(mean=case.resistance(), cov=0.1), ra.Lognormal(mean=1e5, cov=0.25)]
    mean, sd = (logs[1].log_mean, logs[1].log_sd) if imposed == "Q" else (math.log(250e3), 0)
    spread = math.hypot(logs[0].log_sd, sd)
    result = ra.assess(case)
    assert result.beta == pytest.approx((logs[0].log_mean - mean) / spread, abs=0.025)
    allowed = math.exp(logs[0].log_mean - mean - 3.3 * spread)
    assert result.allowed_factor == pytest.approx(allowed, rel=0.01)
    monkeypatch.setattr(sampler, "MOST_SAMPLES", 20_000)
    exact = {"beta": (logs[0].log_mean - mean) / spread, "period": "50 years"}
    undecided = ra.assess(beam(fixed, Q=load, loads=loads, target=exact))
    assert (undecided.verdict, undecided.engine.whole.draw.size) == ("too close", 20_000)


@pytest.mark.slow
def test_a_correlated_load_is_sampled_and_agrees_with_monte_carlo():
    light = {"shear_checked_elsewhere": True, "steps": 8, "elements": 4}
    case = beam(light, Q={"mean": "170 kN"}, correlation={"Q": {"g": 0.7}})
    direct, result = ra.monte_carlo(case.margin(), case.inputs, 30_000, seed=1), ra.assess(case)
    assert result.pf == pytest.approx(direct.pf, rel=3.5 * direct.cov)


def frame(ag, **changes):
    fc = {"distribution": "lognormal", "mean": "30 MPa", "cov": 0.2, "per": "storey"}
    blocks = {"variables": {"fc": fc}, "target": {"beta": 1.5}}
    blocks["model_uncertainty"] = {"resistance": "K", "load": 1}
    blocks["variables"]["K"] = {"distribution": "lognormal", "mean": 1, "cov": 0.3}
    return case_of(regular_frame(2, 1, fc="fc", site={"ag": ag, "soil": "D"}, **changes), **blocks)


@pytest.mark.slow
def test_a_frame_agrees_with_monte_carlo_and_its_allowed_earthquake_meets_the_target():
    case = frame(0.4, shear_checked_elsewhere=True)
    result, samples = ra.assess(case), case.inputs.sample(20_000, seed=1)
    scaled = case.with_structure(rotation_factor="K")  # the released route, with 1.5 / K in it
    direct = np.mean(scaled.demand_ratio(**samples.assign(K=1.5 / samples["K"])) >= 1)
    assert 0.02 < direct < 0.6
    assert result.pf == pytest.approx(direct, abs=0.012)
    again = ra.assess(frame(0.4 * result.allowed_factor, shear_checked_elsewhere=True))
    assert again.beta == pytest.approx(1.5, abs=0.04)


@pytest.mark.slow
def test_a_frames_weak_hoops_decide_its_verdict():
    hoops = {"stirrups": {"diameter": "6 mm", "spacing": "300 mm"}}
    sound, brittle = (ra.assess(frame(0.25, column=own, beam=own)) for own in ({}, hoops))
    assert (sound.verdict, brittle.verdict, brittle.modes.index[0]) == ("meets", "misses", "shear")


@pytest.mark.slow
def test_the_interval_covers_what_it_says():
    case = slab(settings={"decision_samples": 1000}, target=None, cover={"prior": None})
    results = [ra.assess(case, seed=seed) for seed in range(100)]
    truth = np.mean([result.pf for result in results])
    covered = sum(low <= truth <= high for low, high in (result.interval for result in results))
    assert stats.binomtest(covered, 100, 0.95).pvalue > 0.01
