"""Over all the evidence that a prior could give, the posterior pf averages to the prior's.

Each test draws its true structures and its evidence apart from the engine.
"""

import numpy as np
import pytest
from scipy import stats

import reassess as ra
from made_up import beam, slab, with_file
from reassess.assessment.engine import Engine
from reassess.assessment.gathering import gather
from reassess.assessment.sampler import Aim
from scratch import case_of, regular_frame

pytestmark = pytest.mark.slow
LIGHT = {"steps": 8, "elements": 4, "shear_checked_elsewhere": True}
WEIGHTS = {"prior": {"n": 3, "dof": 10}}
#: Heavily reinforced and loaded, so that the concrete matters and failures are common.
SQUAT = LIGHT | {"bars": [{"area": "6000 mm2", "depth": "550 mm", "fy": "fy"}]}
DOUBTFUL = {
    "fc": {"cov": 0.3} | WEIGHTS,
    "Q": {"mean": "650 kN", "cov": 0.05},
    "K_R": {"cov": 0.03},
}


def pf_of(case, seed=0, samples=1000):
    engine = Engine(case, gather(case), seed)
    return engine.posterior(engine.gathered.pieces, Aim(samples, 0.3), "").outlook.pf


def assert_averages(cases, prior):
    """And that the evidence tells enough for a wrong update to show."""
    found, before = np.array([pf_of(c, i) for i, c in enumerate(cases)]), pf_of(prior, 0, 20_000)
    assert abs(found.mean() - before) < 3 * stats.sem(found) < 0.5 * before
    assert found.std() > 0.3 * before


def strata(n, rng):
    """Probabilities that cover their range evenly, in a random order."""
    return (rng.permutation(n) + rng.random(n)) / n


def concretes(n, rng):
    """The mean and the deviation of ln fc for some structures."""
    prior = ra.Lognormal(mean=33, cov=0.3)
    sds = prior.log_sd * np.sqrt(10 / stats.chi2.ppf(strata(n, rng), 10))
    return zip(prior.log_mean + sds / np.sqrt(3) * stats.norm.ppf(strata(n, rng)), sds, strict=True)


@pytest.mark.parametrize("through", ["fc", "a correlation"])
def test_tests(through):
    rng, more = np.random.default_rng(1), dict(DOUBTFUL)
    if through != "fc":
        more |= {"K_R": {"cov": 0.15}, "correlation": {"fc": {"K_R": 0.8}}}

    def tested(mean, sd):
        return beam(
            SQUAT,
            **more,
            tests={"fc": {"values": [f"{x} MPa" for x in rng.lognormal(mean, sd, 6)]}},
        )

    assert_averages([tested(*truth) for truth in concretes(60, rng)], beam(SQUAT, **more))


def test_a_survey_with_readings():
    rng = np.random.default_rng(2)

    def surveyed(mean, sd):
        strengths = rng.lognormal(mean, sd, 30)
        readings = 4000 * (strengths / 30) ** 0.2 * rng.lognormal(0, 0.02, 30)
        rows = [
            f"{v:.1f},{x if i < 8 else ''}"
            for i, (v, x) in enumerate(zip(readings, strengths, strict=True))
        ]
        table = with_file("\n".join(["velocity,strength (MPa)", *rows]), reading="velocity")
        return beam(SQUAT, **DOUBTFUL, site_tests=table)

    assert_averages([surveyed(*truth) for truth in concretes(50, rng)], beam(SQUAT, **DOUBTFUL))


def test_sisters_that_failed():
    rng, more = np.random.default_rng(3), {"Q": {"mean": "220 kN", "cov": 0.1}, "K_R": {"cov": 0.2}}
    prior, cases = beam(LIGHT, **more), []
    for index, error in enumerate(prior.inputs["K_R"].quantile(strata(50, rng))):
        loads = prior.critical_load(**prior.inputs.sample(2, seed=index).assign(K_R=error))
        failures = [{"load": f"{x} N"} for x in loads * rng.lognormal(0, 0.08, 2)]
        cases.append(beam(LIGHT, **more, load_test={"failures": failures}))
    assert_averages(cases, prior)


def test_curves():
    rng, more = (
        np.random.default_rng(4),
        {"Q": {"mean": "250 kN", "cov": 0.15}, "K_R": {"cov": 0.03}},
    )
    more["variables"] = {"As": {"distribution": "lognormal", "mean": "1600 mm2", "cov": 0.25}}
    own = LIGHT | {"bars": [{"area": "As", "depth": "550 mm", "fy": "420 MPa"}]}
    prior, cases, loads = beam(own, **more), [], np.linspace(0, 30e3, 7)
    errors = {"stiffness": 0.1, "noise": 0.01, "model": 1e-4}
    for index, area in enumerate(prior.inputs["As"].quantile(strata(50, rng))):
        curve = prior.analyse(**prior.inputs.sample(1, seed=index).assign(As=area).iloc[0]).curve
        stiffness = ra.Lognormal(mean=1, cov=0.1).quantile(rng.random())
        deflections = np.interp(loads, curve["load"], curve["deflection"]) / stiffness
        read = loads + np.append(0, rng.normal(0, 300, 6))
        rows = "".join(f"{x:.5f},{y:.1f}\n" for x, y in zip(deflections, read, strict=True))
        test = {"curves": [with_file(f"deflection (mm),load (N)\n{rows}")], "to_failure": False}
        cases.append(beam(own, **more, load_test=test | {"errors": errors}))
    assert_averages(cases, prior)


def test_levels():
    rng = np.random.default_rng(5)
    variables = {
        "fc": {"distribution": "lognormal", "mean": "20 MPa", "cov": 0.5},
        "lap": {"distribution": "discrete", "values": [1, 0.4], "probabilities": [0.6, 0.4]},
    }
    structure = regular_frame(1, 1, {"effective": "lap"}, storey={"weight": "900 kN"}, fc="fc")
    structure |= {"site": {"ag": 0.2, "soil": "B"}, "shear_checked_elsewhere": True}
    blocks = {"variables": variables, "model_uncertainty": {"resistance": 1, "load": 1}}
    prior, cases = case_of(structure, **blocks), []
    for fc, lap in zip(
        *(prior.inputs[n].quantile(strata(80, rng)) for n in variables), strict=True
    ):
        cores = [f"{x} MPa" for x in fc * rng.lognormal(0, 0.15, 2)]
        seen = lap if rng.random() < 0.95 else 1.4 - lap
        level = {"tests": [{"of": "fc", "method": "core", "values": cores}]}
        level["findings"] = [{"of": "lap", "found": round(seen, 1)}]
        cases.append(case_of(structure, **blocks, levels=[level]))
    assert_averages(cases, prior)


@pytest.mark.parametrize(
    "stood", [{"survived": "20 years"}, {"carried": 3.5, "survived": "20 years"}]
)
def test_having_stood(stood):
    """P(stood) times the posterior pf is P(stood, and fails later). Each year's load is drawn."""
    n, rng = 300_000, np.random.default_rng(6)
    case = slab(
        {"water_cement": 0.5},
        Q={"mean": 3.0, "sd": 0.3},
        cover={"prior": None},
        variables={"K_E": {"distribution": "lognormal", "mean": 1, "cov": 0.15}},
        model_uncertainty={"resistance": "K_R", "load": "K_E"},
        proof_load=stood,
    )
    x, load = case.inputs.sample(n, seed=6).drop(columns="Q"), case.inputs["Q"]
    fails = [case.margin(t)(**x, Q=load.quantile(rng.random(n) ** 50)) <= 0 for t in range(1, 71)]
    standing = ~np.any(fails[:20], axis=0)
    if "carried" in stood:
        standing &= case.margin(20)(**x.assign(K_E=1.0), Q=3.5) > 0
    both = np.mean(standing & np.any(fails[20:], axis=0))
    assert 0.3 < standing.mean() < 0.98
    assert standing.mean() * ra.assess(case).pf == pytest.approx(both, rel=0.04)


def test_chlorides_and_an_inspection():
    """The two findings' posteriors, weighted by their chances, give the pf before either."""
    rows = "depth (mm),chloride (%)\n5,2.2\n15,1.5\n25,0.9\n35,0.55\n45,0.3\n55,0.12\n"
    life = {"age": "20 years", "profile": with_file(rows), "cover": "36 mm", "critical": "c"}
    life["annual_target"] = 3
    more = {"c": {"distribution": "lognormal", "mean": "0.6%", "cov": 0.6}}
    bars = [{"area": "1600 mm2", "diameter": "12 mm", "depth": "550 mm", "fy": "fy"}]
    own = LIGHT | {"bars": bars, "corrosion_current": 8, "corrosion": "uniform"}
    prior = beam(own, variables=more, remaining_life=life)
    fit, rng, n = prior.remaining_life.fitted.fit, np.random.default_rng(7), 200_000
    diffusion, surface = np.exp(
        rng.multivariate_normal(np.log([fit.diffusion, fit.surface]), fit.covariance, n)
    ).T
    at_bars = surface * 2 * stats.norm.sf(36 / np.sqrt(2 * diffusion * 20))
    started = np.mean(at_bars > prior.inputs["c"].quantile(rng.random(n)))
    seen = 0.9 * started + 0.1 * (1 - started)
    yes, no = (
        pf_of(
            beam(own, variables=more, remaining_life=life | {"inspection": {"corroding": it}}),
            1,
            15_000,
        )
        for it in (True, False)
    )
    assert yes > 1.3 * no
    assert seen * yes + (1 - seen) * no == pytest.approx(pf_of(prior, 2, 15_000), rel=0.06)
