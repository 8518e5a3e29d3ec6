"""Over all the evidence that a prior could give, the posterior pf averages to the prior's.

Each test draws its true structures and its evidence apart from the engine.
"""

import numpy as np
import pytest
from scipy import stats

import reassess as ra
from made_up import TWO_SPANS, beam, drawn, slab, with_file
from reassess.assessment.engine import Engine
from reassess.assessment.gathering import gather
from reassess.assessment.sampler import Aim, Sampler
from reassess.structures.spans import span_name
from reassess.structures.state import Factors, State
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


def test_cubes_whose_conversion_errs():
    rng = np.random.default_rng(8)

    def tested(mean, sd):
        cubes = rng.lognormal(mean, sd, 6) / 0.82 * rng.lognormal(0, 0.05)
        block = {"values": [f"{x} MPa" for x in cubes], "specimen": "cube"}
        return beam(SQUAT, **DOUBTFUL, tests={"fc": block})

    assert_averages([tested(*truth) for truth in concretes(50, rng)], beam(SQUAT, **DOUBTFUL))


def test_sisters_that_share_half_of_the_default_error():
    rng, sd = np.random.default_rng(9), 0.07 / 2**0.5
    more = {"Q": {"mean": "250 kN", "cov": 0.03}, "fy": {"cov": 0.02}}
    own, cases = beam(LIGHT, **more), []
    more["model_uncertainty"] = {"load": 1}
    for index, score in enumerate(stats.norm.ppf(strata(40, rng))):
        errors = 1.03 * np.exp(sd * (score + rng.normal(size=4)) - sd**2)
        loads = own.critical_load(**own.inputs.sample(4, seed=index).assign(K_R=errors))
        failures = [{"load": f"{x} N"} for x in loads * rng.lognormal(0, 0.08, 4)]
        cases.append(beam(LIGHT, **more, load_test={"failures": failures}))
    assert_averages(cases, beam(LIGHT, **more))


def test_a_proof_load_on_one_of_two_spans():
    """P(stood) times the posterior pf is P(stood, and fails later). Each span's error is drawn."""
    n, rng, sd = 8000, np.random.default_rng(10), 0.07 / 2**0.5
    case = drawn(
        TWO_SPANS | LIGHT,
        variables={"q": {"distribution": "gumbel", "mean": "5 kN/m2", "cov": 0.05}},
        loads={"floor": {"imposed": "q", "width": "4 m"}, "period": "50 years"},
        model_uncertainty={"load": 1},
        proof_load={"carried": "5 kN/m2", "positions": [{"spans": [1]}]},
    )
    values = {name: it.to_numpy() for name, it in case.inputs.sample(n, seed=10).items()}
    shared, *own = np.exp(rng.normal(0, sd, (3, n)))
    values |= {span_name("bending", span): it for span, it in enumerate(own)}
    state = State(values, Factors(1.0, {"bending": 1.03 * np.exp(-(sd**2)) * shared}))
    proof, later = (
        case.structure.failing_loads(state, it).loads[:, 0] for it in (case.trial, case.imposed)
    )
    stood = proof > 5e-3
    assert 0.3 < stood.mean() < 0.9
    both = np.mean(stood * (1 - case.inputs["q"].cdf(later)))
    assert stood.mean() * pf_of(case, 1, 8000) == pytest.approx(both, rel=0.08)


def test_a_measured_loss():
    rng, own = np.random.default_rng(11), {"cover": "25 mm", "shear_checked_elsewhere": True}
    loads = {"characteristic": {"permanent": "20.3 kN m", "imposed": "16.9 kN m"}}
    loads |= {"permanent": "G", "imposed": "Q", "period": "5 years"}

    def measured(values):
        # The past is too lightly loaded to prove anything, and only dates the corrosion.
        past = {"survived": "10 years", "survived_load": 1e-3}
        more = {"Q": {"mean": 3.25, "sd": 0.1}, "G": {"mean": 0.06, "sd": 0.001}, "target": None}
        return slab(own, **more, loads=loads, proof_load=past, measured_loss={"values": values})

    depth = 2 * 0.0116 * 2.7 * 0.45**-1.64 / 2.5 * 0.85 * 10**0.71 / 0.71
    shares = stats.cauchy.cdf(np.log([0.01, 100]), scale=0.3)
    errors = np.exp(stats.cauchy.ppf(shares[0] + np.diff(shares) * strata(60, rng), scale=0.3))
    losses = 1 - np.maximum(1 - errors * depth / 12, 0) ** 2
    read = np.clip((losses[:, None] + 0.01) * rng.lognormal(0, 0.4, (60, 4)) - 0.01, 1e-4, 0.99)
    cases = [measured(it.tolist()) for it in read[losses < 0.9]]
    engine = Engine(cases[0], gather(cases[0]), 0)
    pieces = engine.gathered.pieces
    before = Sampler(engine.model(pieces), pieces[1:], Aim(20_000, 0.3), 0).run().outlook.pf
    found = np.array([pf_of(case, seed) for seed, case in enumerate(cases)])
    assert abs(found.mean() - before) < 3 * stats.sem(found) < 0.5 * before
    assert found.std() > 0.3 * before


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
