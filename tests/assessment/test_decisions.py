import numpy as np
import pytest
from scipy import integrate, stats

import reassess as ra
from made_up import beam, slab
from reassess.assessment.candidates import candidate_values, perfect_value
from reassess.assessment.engine import posterior_of
from reassess.assessment.life import life_table
from reassess.assessment.proof import proof_test
from reassess.book.layout import case_folder
from reassess.mechanics import chloride
from reassess.updating.characteristic import DESIGN_PROBABILITY

SCORES = stats.norm.ppf((np.arange(100_000) + 0.5) / 100_000)
R, S = stats.norm(100, 15), stats.gumbel_r(50, 8)
CAPACITIES = 100 + 15 * SCORES
OUTLOOK = ra.Outlook(S.sf(CAPACITIES), np.ones(SCORES.size))


@pytest.mark.parametrize(
    ("n", "unknown", "known"),
    [(3, 3.37, 1.89), (5, 2.33, 1.80), (10, 1.92, 1.72), (30, 1.73, 1.67)],
)
def test_the_factors_of_annex_d(n, unknown, known):
    results = ra.Summary(n=n, mean=30, sd=6)
    for factor, options in ((unknown, {}), (known, {"known_cov": 0.2})):
        found = ra.quantile_from_tests(results, log=False, **options)
        assert (30 - found) / 6 == pytest.approx(factor, abs=0.01)


def test_the_design_value_of_a_lognormal_by_annex_d():
    results = 30 * np.exp([-0.1, -0.05, 0, 0.05, 0.1])
    found = ra.quantile_from_tests(results, DESIGN_PROBABILITY, known_cov=0.2)
    factor = np.log(30 / found) / np.sqrt(np.log(1 + 0.2**2))
    assert factor == pytest.approx(3.37, abs=0.02)  # Table D2


def test_few_or_agreeing_results_claim_little():
    with pytest.raises(ra.InputError, match="too few"):
        ra.quantile_from_tests([30, 31])
    assert ra.quantile_from_tests([30] * 3, log=False) == pytest.approx(30 - 3.37 * 3, abs=0.01)
    prior = ra.NormalGamma.about(ra.Lognormal(mean=30, cov=0.15), n=1e6)
    assert ra.quantile_from_tests([30, 31], prior=prior) == pytest.approx(23.213, abs=0.01)


def test_a_calibrations_band_covers_what_it_says():
    rng, covered = np.random.default_rng(1), []
    for _ in range(1500):
        readings = np.append(np.linspace(3500, 4300, 6), rng.uniform(3400, 4400))
        strengths = 30 * (readings / 3900) ** 6 * rng.lognormal(0, 0.1, 7)
        covered.append(
            strengths[-1] > ra.calibrate(readings[:-1], strengths[:-1]).quantile(readings[-1], 0.1)
        )
    assert np.mean(covered) == pytest.approx(0.9, abs=0.03)


def test_proof_loading_and_survival_against_quadrature():
    def mean(function, start=0):
        return integrate.quad(lambda r: R.pdf(r) * function(r), start, 250)[0]

    assert OUTLOOK.proven(CAPACITIES, 85).pf == pytest.approx(mean(S.sf, 85) / R.sf(85), rel=1e-3)
    assert OUTLOOK.test_risk(CAPACITIES, 85) == pytest.approx(R.cdf(85), rel=1e-3)
    assert OUTLOOK.survived(1).pf == pytest.approx(
        mean(lambda r: S.sf(r) * S.cdf(r)) / mean(S.cdf), rel=1e-3
    )
    least = OUTLOOK.least_proof_load(CAPACITIES, 3.1)
    assert stats.norm.isf(mean(S.sf, least) / R.sf(least)) == pytest.approx(3.1, abs=0.002)
    assert (OUTLOOK.least_proof_load(CAPACITIES, 1), OUTLOOK.least_proof_load(CAPACITIES, 6)) == (
        0,
        None,
    )
    with pytest.raises(ra.InputError, match="permanent load"):
        OUTLOOK.proven(CAPACITIES, -1)


def test_an_outlooks_cov_is_its_scatter():
    shifted = np.random.default_rng(1).normal(-0.5, 1, (400, 500))
    found = [ra.Outlook(S.sf(70 + 15 * u), np.exp(u / 2)) for u in shifted]
    scatter = stats.variation([outlook.pf for outlook in found])
    assert np.mean([outlook.cov for outlook in found]) == pytest.approx(scatter, rel=0.1)


@pytest.mark.parametrize("seed", range(10))
def test_the_value_of_information_of_a_normal(seed):
    mean, error = np.random.default_rng(seed).uniform([-1, 0.05], [1, 2])
    costs, sd = [mean + SCORES, 0 * SCORES], 1 / np.hypot(1, error)
    exact = sd * stats.norm.pdf(mean / sd) - abs(mean) * stats.norm.sf(abs(mean) / sd)
    found = ra.value_of_information(costs, SCORES, error)
    assert found == pytest.approx(exact, abs=5e-4)
    assert 0 <= found <= ra.value_of_perfect_information(costs)


def test_a_profile_gives_back_its_coefficient_and_its_date():
    depths = np.array([2.0, 8, 16, 25, 35, 50])
    contents = chloride.content(depths, 20, 2.5, 20, 0.05)
    contents[0] /= 2  # washed out in front
    fit = ra.fit_profile(depths, contents, 20, initial=0.05)
    assert (fit.diffusion, fit.surface, fit.points) == pytest.approx((20, 2.5, 5), rel=1e-4)
    start = chloride.initiation(45, 0.6, 2.5, 20, age=20, ageing=0.3)
    assert chloride.content(45, start, 2.5, 20 * (20 / start) ** 0.3) == pytest.approx(0.6)
    assert chloride.initiation(45, 3.0, 2.5, 20, age=20) == np.inf
    with pytest.raises(ra.InputError, match="cannot be fitted"):
        ra.fit_profile(depths, np.ones(6), 20)


def test_a_perfect_fit_is_as_uncertain_as_contents_measured_to_three_percent():
    rng, depths = np.random.default_rng(1), np.array([2.0, 6, 10, 15, 20, 26])
    exact = chloride.content(depths, 20, 2.5, 20)
    fits = [ra.fit_profile(depths, rng.normal(exact, 0.03 * exact[0]), 20) for _ in range(150)]
    scatter = np.log([(fit.diffusion, fit.surface) for fit in fits]).std(axis=0)
    claimed = np.sqrt(ra.fit_profile(depths, exact, 20).covariance.diagonal())
    assert claimed == pytest.approx(scatter, rel=0.2)


def test_the_years_of_a_life_add_up_to_the_verdict():
    result = ra.assess(slab(proof_load={"survived": "10 years"}))
    life = life_table(result.engine.whole, 60)
    assert life["cumulative"][50] == pytest.approx(result.beta)
    assert life["cumulative"].is_monotonic_decreasing


def test_the_first_year_is_that_of_a_structure_that_stands_today():
    case, n = slab({"water_cement": 0.2}, G={"mean": 3.0}, cover={"prior": None}), 200_000
    x, rng = case.inputs.sample(n, seed=1).drop(columns="Q"), np.random.default_rng(1)
    stands = case.margin(0)(**x, Q=0.0) > 0
    fails = case.margin(1)(**x, Q=case.inputs["Q"].quantile(rng.random(n) ** 50)) <= 0
    fails |= ~stands  # a year's largest load may be negative in the Gumbel tail
    first = life_table(ra.assess(case).engine.whole, 1).loc[1]
    assert stands.mean() < 0.95
    expected = -stats.norm.ppf([fails[stands].mean(), fails.mean()])
    assert first[["annual", "cumulative"]].tolist() == pytest.approx(expected, abs=0.05)


def test_a_corroding_beam_agrees_with_an_analysis_of_every_year(edited):
    case = ra.load_case(edited("remaining-life"))
    left = 1 - 2 * 0.0116 * 8 * 0.85 * 30**0.71 / 0.71 / 16
    bars = [case.structure.bars[0].model_copy(update={"area": 1005 * left**2})]
    assert case.margin(30)() == pytest.approx(case.with_structure(bars=bars).margin()())
    bars = [{"area": "1600 mm2", "diameter": "16 mm", "depth": "550 mm", "fy": "fy"}]
    own = {"bars": bars, "corrosion_current": 8, "corrosion": "uniform", "steps": 8}
    case = beam(own | {"shear_checked_elsewhere": True, "elements": 4})
    samples = ra.latin_hypercube(case.inputs, 1500, seed=1)
    logs = [case.inputs["Q"].logcdf(case.critical_load(year, **samples)) for year in range(1, 51)]
    assert ra.assess(case).pf == pytest.approx(1 - np.exp(np.mean(logs, axis=0)).mean(), rel=0.06)


@pytest.mark.parametrize(
    ("name", "years"), [("corroding-slab", 30), ("proof-load", 0), ("remaining-life", 30)]
)
def test_the_margin_is_zero_at_the_critical_load(name, years):
    case = ra.load_case(case_folder(name))
    samples, imposed = dict(case.inputs.sample(20, seed=1)), case.imposed.entry
    critical, margin = case.critical_load(years, **samples), case.margin(years)
    scale = np.abs(margin(**samples)).max()
    assert margin(**samples | {imposed: critical})[critical > 0] == pytest.approx(
        0, abs=1e-9 * scale
    )
    assert (critical > 0).sum() > 10


def test_a_candidate_is_worth_less_than_perfect_knowledge_and_more_with_each_result(edited):
    case = ra.load_case(edited("what-to-test"), {"decision_samples": 2000})
    population, given = posterior_of(case), case.next_tests
    table = candidate_values(population, given).set_index(["candidate", "count"])
    assert table["value"].between(0, perfect_value(population, given)).all()
    assert table["value"]["web thickness"].is_monotonic_increasing
    name = "steel coupons"  # cores are worth nothing here, since the steel governs
    coupons = given.candidates[name]
    given.candidates[name] = coupons.model_copy(update={"error": coupons.error / 2})
    finer = candidate_values(population, given).set_index(["candidate", "count"])
    assert finer["value"][name, 1] == pytest.approx(table["value"][name, 4])
    assert table["value"][name, 4] > 1.01 * table["value"][name, 1]
    assert table["cost"]["cores", 3] == 300 + 3 * 120
    risk = proof_test(population, given.candidates["proof load"].proof_load.value).risk
    assert 10_000 <= round((table["cost"]["proof load", 1] - 4000) / risk) <= 25_000


def test_a_dash_is_no_core_and_units_may_have_their_own_row(tmp_path):
    rows = ["place,velocity,strength", ",m/s,MPa", "x,4050,-"]
    rows += [f"p{i},{3900 + 50 * i},{25 + 2 * i}" for i in range(6)]
    (tmp_path / "a.csv").write_text("\n".join(rows))
    block = "site_tests: {file: a.csv, reading: velocity}"
    (tmp_path / "case.yml").write_text(f"format: 1\nstudy: site-tests\n{block}")
    found = ra.load_case(tmp_path).site_tests.survey
    assert (found.cores.tolist(), found.uncored.tolist()) == (list(range(25, 37, 2)), [4050])
    (tmp_path / "a.csv").write_text("\n".join(rows).replace(",-", ",<5"))
    with pytest.raises(ra.InputError, match="row 3"):
        ra.load_case(tmp_path)
    (tmp_path / "a.csv").write_text("velocity,strength (MPa)\n3900,\n4000,\n")
    with pytest.raises(ra.InputError, match="holds no strength"):
        ra.load_case(tmp_path)


def test_the_targets_fit_one_another():
    for category in ("RC1", "RC2", "RC3"):
        annual, lifelong = (ra.target_index("EN 1990", category, years) for years in (1, 50))
        assert ra.convert_index(annual, 1, 50) == pytest.approx(lifelong, abs=0.125)
    # The JCSS prints a rate beside each index, here by cost and then by consequences.
    rates = [1e-3, 5e-4, 1e-4, 1e-4, 1e-5, 5e-6, 1e-5, 5e-6, 1e-6]
    indices = ra.targets().query("standard == 'JCSS'")["beta"]
    assert indices.tolist() == pytest.approx(stats.norm.isf(rates), abs=0.07)


@pytest.mark.parametrize(("consequences", "death"), [("CC1", 0.01), ("CC2", 0.05), ("CC3", 0.2)])
def test_the_individual_risk_targets_allow_one_death_in_100000_years(consequences, death):
    # `death` is its probability given a failure, from table 2 of Pandey et al. (2025).
    beta = ra.target_index("fib Bulletin 80", f"individual risk in {consequences} buildings", 1)
    assert beta == pytest.approx(stats.norm.isf(1e-5 / death), abs=0.005)


def test_a_target_is_looked_up_for_its_own_period(edited):
    old = "  beta: 3.3\n"
    case = ra.load_case(edited("corroding-slab", {old: "  standard: EN 1990\n  category: RC2\n"}))
    assert case.target.beta == 3.8
    with pytest.raises(ra.InputError, match="for 1 years, not 50"):
        ra.target_index("JCSS", "normal cost and moderate consequences", 50)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"repair: 15000": "repair: -1"}, "next_tests.repair"),
        ({"load: 4.6 kN/m2": "load: -1 kN/m2"}, "does not exceed the permanent load"),
        ({"load: 4.6 kN/m2": "load: 3 kN"}, "a stress belongs"),
        ({"variable: fc": "variable: fcc"}, "did you mean 'fc'"),
    ],
)
def test_a_faulty_block_is_refused_by_name(edited, changes, cause):
    with pytest.raises(ra.InputError, match=cause):
        ra.load_case(edited("proof-load", changes))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ra.Outlook(np.zeros(3), np.ones(2)), "3 samples of failures, but 2 weights"),
        (lambda: ra.Outlook(np.array([0.5, 2]), np.ones(2)), "must be probabilities, not 2"),
        (lambda: ra.DefaultError(1, 0.1, "a test", tests=1).marginal, "one test shows no scatter"),
    ],
)
def test_samples_and_model_errors_that_mean_nothing_are_refused(make, cause):
    with pytest.raises(ra.InputError, match=cause):
        make()
