"""What was measured beats what was drawn or predicted."""

import warnings

import numpy as np
import pytest
from scipy import optimize, stats

import reassess as ra
from made_up import beam, slab, with_file
from reassess.probability.marginal import Shifted
from reassess.report.assessment import report_of
from reassess.samples.wear import Wear
from scratch import case_of

LIGHT = {"steps": 8, "elements": 4, "shear_checked_elsewhere": True}
PROFILE = "depth (mm),chloride (%)\n5,2.2\n15,1.5\n25,0.9\n35,0.55\n45,0.3\n55,0.12\n"
STRIP = {"kind": "slab", "span": "5 m", "width": "1 m", "height": "200 mm", "bars": 8}
STRIP |= {"diameter": "12 mm", "cover": "30 mm", "fc": "C25", "fy": "B500"}
STRIP |= {"water_cement": 0.45, "corrosion": "uniform"}
SERVED = {"survived": "20 years"}


def strip(structure=None, period="50 years", **blocks):
    moments = {"permanent": "26 kN m", "imposed": "12 kN m"}
    return case_of(
        STRIP | (structure or {}),
        variables={"Q": {"distribution": "gumbel", "mean": 0.6, "cov": 0.35}},
        loads={"characteristic": moments, "permanent": 1, "imposed": "Q", "period": period},
        **{"target": {"beta": 3.3, "period": period}} | blocks,
    )


def column(folder, cores, target=1.2, **tests):
    """A short column of C35, whose resistance is its concrete's alone."""
    values = [f"{x} MPa" for x in cores]
    (folder / "case.yml").write_text(
        "format: 1\nsource: assumed (a test)\n"
        "variables: {Q: {distribution: gumbel, mean: 250 kN, cov: 0.25}, fc: C35}\n"
        "loads: {imposed: Q, period: 50 years, permanent: 1050 kN}\n"
        f"target: {{beta: {target}, period: 50 years}}\n"
        "model_uncertainty: {resistance: 1, load: 1}\nsettings: {is_slow: false}\n"
        f"tests: {{fc: {tests | {'values': values}}}}\n"
    )
    with warnings.catch_warnings(action="ignore", category=ra.ReassessWarning):
        return ra.assess(folder, resistance=lambda fc: 8.6e4 * fc)


def test_cores_of_half_the_drawn_strength_do_not_meet(tmp_path):
    found = column(tmp_path, cores := [15.5, 17.0, 16.2])
    assert found.beta > 1.2
    assert (found.verdict, found.set_aside.verdict) == ("misses", "misses")
    assert found.allowed_factor == found.set_aside.allowed_factor < 1
    median = found.deciding.engine.whole.model.beliefs.marginals["fc"].quantile(0.5)
    assert median == pytest.approx(stats.gmean(cores))
    assert f"set aside, beta is {found.set_aside.beta:.2f}" in found.cautions[0]
    page = "".join(report_of(found.engine.case, found).html())
    assert "the verdict needs both" in page
    assert "Nothing is needed" not in page


def test_usual_cores_need_no_second_assessment_and_strong_ones_spoil_nothing(tmp_path):
    assert column(tmp_path, [40, 45, 38]).set_aside is None
    strong = column(tmp_path, [75, 80, 78])
    assert strong.set_aside.beta > strong.beta
    assert (strong.verdict, strong.deciding) == ("meets", strong)


@pytest.mark.slow
def test_a_measured_loss_is_the_bars_state_today():
    found = ra.assess(strip(proof_load=SERVED, measured_loss={"values": ["40%"] * 4}))
    given, posterior = ra.assess(strip({"section_loss": 0.4})), found.engine.whole
    assert found.beta == pytest.approx(given.beta, abs=0.4)
    losses = posterior.model.structure.lost_share(posterior.model.state_of(posterior.draw))
    assert posterior.weights @ losses == pytest.approx(0.4, abs=0.05)
    assert found.set_aside.beta < found.beta - 1  # at the measured rate, the bars are soon gone
    assert found.verdict == "misses"


def chlorides(cover, **life):
    life |= {"age": "20 years", "profile": with_file(PROFILE), "cover": cover, "critical": "c"}
    critical = {"c": {"distribution": "lognormal", "mean": "0.6%", "cov": 0.1}}
    return {"variables": critical, "remaining_life": life | {"annual_target": 3}}


def rusting(**blocks):
    bars = [{"area": "1600 mm2", "diameter": "16 mm", "depth": "532 mm", "fy": "fy"}]
    return beam(LIGHT | {"bars": bars, "corrosion_current": 3, "corrosion": "uniform"}, **blocks)


@pytest.mark.slow
def test_a_measured_loss_overrules_a_profile_that_foresees_none():
    case = rusting(**chlorides("60 mm"), measured_loss={"values": ["15%"] * 6})
    found = ra.assess(case).engine.whole
    losses = case.structure.lost_share(found.model.state_of(found.draw))
    assert found.weights @ losses == pytest.approx(0.15, abs=0.025)


def test_bars_seen_to_rust_overrule_it_too():
    found = ra.assess(rusting(**chlorides("60 mm", inspection={"corroding": True})))
    assert found.set_aside.engine.whole.draw.bars_corroded.min() >= 0
    assert found.set_aside.beta < found.beta - 0.1


def test_a_measured_loss_names_its_steel():
    def piece(**keys):
        case = rusting(proof_load=SERVED, measured_loss={"values": ["5%"]} | keys)
        name, loss_of = case.structure.measured_steel(case.measured_loss.of)
        return name, float(loss_of(case.structure.means._replace(years=20, lag=0.0)))

    lost = 2 * 0.0116 * 3 * 0.85 * 20**0.71 / 0.71
    assert piece() == ("'bars 1'", pytest.approx(1 - (1 - lost / 16) ** 2))
    assert piece(of="stirrups 1") == ("'stirrups 1'", pytest.approx(1 - (1 - lost / 12) ** 2, 0.01))
    with pytest.raises(ra.InputError, match="no steel that corrodes is called 'bars 2'"):
        piece(of="bars 2")
    with pytest.raises(ra.InputError, match="one steel only"):
        slab(proof_load=SERVED, measured_loss={"values": ["5%"], "of": "bars 1"})


def test_two_covers_that_differ_are_doubted():
    assert "have 60 mm of cover" in " ".join(rusting(**chlorides("30 mm")).cautions)
    assert "of cover" not in " ".join(rusting(**chlorides("58 mm")).cautions)


def test_wear_is_the_laws_times_its_error_until_today_and_goes_on_from_there():
    rng = np.random.default_rng(1)
    corroded, lag, so_far, rate = rng.uniform([-10, 0, 0.2, 1], [30, 8, 5, 3], (200, 4)).T
    wear = Wear(corroded, lag, so_far, rate)
    for year in (-5, 0, 12):
        years, behind = wear.ages(wear.in_year(year))
        for found, age in ((years, corroded), (years - behind, corroded - lag)):
            then, today = np.maximum([age + year, age], 0) ** 0.71
            expected = so_far * then if year <= 0 else so_far * today + rate * (then - today)
            assert found**0.71 == pytest.approx(expected, abs=1e-6)


def test_a_shifted_lognormal_is_a_lognormal():
    found = Shifted(ra.Lognormal.from_log(log_mean=1, log_sd=0.2), -3)
    expected, x = stats.lognorm(0.2, scale=np.exp(0.4)), np.array([0.9, 1.5, 2.4])
    assert found.pdf(x) == pytest.approx(expected.pdf(x))
    assert found.quantile(found.cdf(x)) == pytest.approx(expected.ppf(expected.cdf(x)))


def test_no_evidence_is_the_case_without_its_evidence():
    cover = {"cover": {"prior": None}}
    readings = {"cover": {"values": [f"{x} mm" for x in (24, 27, 26, 23, 28, 25, 29, 24)]}}
    bare, tested = ra.assess(slab(**cover)), ra.assess(slab(**cover, tests=readings))
    assert tested.steps["beta"]["no evidence"] == pytest.approx(bare.beta, abs=0.06)
    assert tested.beta > bare.beta
    assert "n = 1 result with 10 degrees of freedom, which is assumed" in " ".join(tested.cautions)


DRAWS = 20


def false_meets(case, true_beta, period="50 years"):
    """The share that meets a target one unit above the index of the true structure."""
    target = {"beta": true_beta + 1, "period": period}
    with warnings.catch_warnings(action="ignore", category=ra.ReassessWarning):
        return np.mean([ra.assess(case(target)).verdict == "meets" for _ in range(DRAWS)])


def in_mpa(results):
    return [f"{x:.2f} MPa" for x in results]


@pytest.mark.slow
@pytest.mark.parametrize("share", [0.5, 0.7])
def test_weak_concrete_seldom_meets_on_three_cores(tmp_path, share):
    rng, median = np.random.default_rng(2), share * 42
    loads = 1050e3 + ra.Gumbel(mean=250e3, cov=0.25).quantile((np.arange(20_000) + 0.5) / 20_000)
    true = -stats.norm.ppf(stats.norm.cdf(np.log(loads / 8.6e4 / median) / 0.14).mean())
    draws = median * rng.lognormal(0, 0.14, (2 * DRAWS, 3))
    found = [column(tmp_path, cores, target=true + 1).verdict for cores in draws]
    assert found.count("meets") <= 0.05 * len(found)


def weak_strip(**changes):
    """Bars that hardly rust, under loads that give a useful index even if the steel is weak."""
    structure = {"water_cement": 0.3, "shear_checked_elsewhere": True}
    return slab(structure, **{"cover": {"prior": None, "sd": "2 mm"}} | changes)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["tests", "levels"])
def test_mild_steel_drawn_as_high_yield_seldom_meets(kind):
    rng, is_level = np.random.default_rng(3), kind == "levels"
    # A level's tests scatter about one value, and other tests are of the steel's own scatter.
    true = ra.assess(weak_strip(fy={"mean": "300 MPa", "sd": f"{0.1 if is_level else 20} MPa"}))

    def case(target):
        values = in_mpa(300 * rng.lognormal(0, 0.08 if is_level else 20 / 300, 3))
        level = [{"tests": [{"of": "fy", "method": "tension", "values": values}]}]
        return weak_strip(
            target=target, **{kind: level if is_level else {"fy": {"values": values}}}
        )

    assert false_meets(case, true.beta) <= 0.05


@pytest.mark.slow
def test_a_cover_twice_as_deep_as_drawn_seldom_meets():
    rng, drawn = np.random.default_rng(4), {"prior": None, "sd": "5 mm"}
    true = ra.assess(weak_strip(cover=drawn | {"mean": "70 mm"})).beta

    def case(target):
        readings = [f"{x:.1f} mm" for x in rng.normal(70, 5, 6)]
        return weak_strip(target=target, cover=drawn, tests={"cover": {"values": readings}})

    assert false_meets(case, true) <= 0.05


@pytest.mark.slow
def test_bars_that_rust_three_times_as_fast_seldom_meet():
    rng = np.random.default_rng(5)
    ratio = optimize.brentq(lambda w: (0.55 / (1 - w)) ** 1.64 - 3, 0.45, 0.9)
    light, period = {"shear_checked_elsewhere": True}, "10 years"
    true = ra.assess(strip(light | {"water_cement": ratio}, period, proof_load=SERVED))
    loss = float(true.engine.structure.lost_share(true.engine.structure.means._replace(years=20)))

    def case(target):
        values = np.clip((loss + 0.01) * rng.lognormal(0, 0.4, 4) - 0.01, 0.001, 0.95)
        measured = {"values": values.tolist()}
        return strip(light, period, target=target, proof_load=SERVED, measured_loss=measured)

    assert false_meets(case, true.beta, period) <= 0.05


@pytest.mark.slow
def test_a_model_that_sisters_prove_wrong_seldom_meets():
    rng, load = np.random.default_rng(6), {"Q": {"mean": "60 kN"}}
    truth = beam(LIGHT, **load, K_R={"mean": 0.6, "cov": 0.005})

    def case(target):
        loads = truth.critical_load(**truth.inputs.sample(3, seed=int(rng.integers(1e6))))
        failures = [{"load": f"{x} N"} for x in loads * rng.lognormal(0, 0.08, 3)]
        return beam(LIGHT, **load, target=target, load_test={"failures": failures})

    assert false_meets(case, ra.assess(truth).beta) <= 0.05


@pytest.mark.slow
def test_a_survey_of_weak_concrete_seldom_meets():
    rng, load = np.random.default_rng(7), {"Q": {"mean": "150 kN"}}
    squat = LIGHT | {"bars": [{"area": "6000 mm2", "depth": "550 mm", "fy": "fy"}]}
    true = ra.assess(beam(squat, **load, fc={"mean": "15 MPa"})).beta

    def case(target):
        strengths = ra.Lognormal(mean=15, cov=0.15).quantile(rng.random(15))
        readings = 4000 * (strengths / 30) ** 0.2 * rng.lognormal(0, 0.01, 15)
        cores = [f"{x:.1f}" for x in strengths[:5]] + [""] * 10
        rows = "\n".join(f"{v:.0f},{x}" for v, x in zip(readings, cores, strict=True))
        table = with_file(f"velocity,strength (MPa)\n{rows}", reading="velocity")
        return beam(squat, **load, target=target, site_tests=table)

    assert false_meets(case, true) <= 0.05


def test_a_detail_that_the_prior_thought_rare_is_believed_when_it_is_seen():
    bars = {
        "distribution": "discrete",
        "values": ["12 mm", "8 mm"],
        "probabilities": [0.9999, 0.0001],
    }
    found = ra.assess(
        slab(
            {"diameter": "size"},
            variables={"size": bars},
            levels=[{"findings": [{"of": "size", "found": "8 mm"}]}],
        )
    )
    seen = found.set_aside.engine.whole
    assert seen.weights @ (seen.draw.values["size"] == 8) == pytest.approx(0.95, abs=0.02)
    assert found.set_aside.beta < found.beta - 1
