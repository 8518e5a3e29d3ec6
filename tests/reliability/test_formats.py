import numpy as np
import pytest
from scipy import stats

import reassess as ra
from reassess.probability.moments import gram_charlier_quantile, pearson_quantile

PLAIN = ra.SafetyFormat(model_factor=1)


def moments_of(distribution):
    mean, variance, skewness, excess = map(float, distribution.stats("mvsk"))
    return ra.Moments(mean, variance**0.5, skewness, excess + 3)


@pytest.mark.parametrize(
    ("cov", "by_formula", "by_series"),
    [
        (0.05, 0.8590, 0.8581),
        (0.1, 0.7379, 0.7334),
        (0.15, 0.6338, 0.6199),
        (0.2, 0.5444, 0.5116),
    ],
)
def test_the_design_values_of_a_lognormal(cov, by_formula, by_series):
    exact = stats.lognorm(np.log1p(cov**2) ** 0.5, scale=(1 + cov**2) ** -0.5)
    assert PLAIN.lognormal(1, cov) == pytest.approx(by_formula, abs=1e-4)
    assert PLAIN.gram_charlier(moments_of(exact)) == pytest.approx(by_series, abs=1e-4)
    assert PLAIN.pearson(moments_of(exact)) == pytest.approx(exact.ppf(PLAIN.probability), rel=0.01)


@pytest.mark.parametrize(
    "member",
    [
        stats.norm(),
        stats.beta(2, 5),
        stats.beta(0.7, 0.4),
        stats.gamma(4),
        stats.t(9),
        stats.betaprime(6, 20),
        stats.invgamma(15),
    ],
)
@pytest.mark.parametrize("p", [0.001, 0.9])
def test_pearsons_system_holds_its_members(member, p):
    assert pearson_quantile(moments_of(member), p) == pytest.approx(
        member.ppf(p), rel=1e-4, abs=1e-7
    )


def test_a_series_that_is_no_distribution_is_replaced_aloud():
    moments = ra.Moments(10, 1, 1.0, 3.5)
    with pytest.raises(ra.ModelError, match="negative"):
        gram_charlier_quantile(moments, 0.001)
    with pytest.warns(ra.ReassessWarning, match="Pearson"):
        assert PLAIN.gram_charlier(moments) == PLAIN.pearson(moments)


def test_a_series_that_is_far_from_pearsons_value_says_so():
    exact = stats.lognorm(np.log1p(0.25**2) ** 0.5, scale=(1 + 0.25**2) ** -0.5)
    with pytest.warns(ra.ReassessWarning, match=r"gives 0\.4017, and Pearson's system gives 0\.46"):
        assert PLAIN.gram_charlier(moments_of(exact)) == pytest.approx(0.4017, abs=1e-4)
    assert PLAIN.lognormal(1, 0.25) == pytest.approx(0.4677, abs=1e-4)
    assert PLAIN.pearson(moments_of(exact)) == pytest.approx(exact.ppf(PLAIN.probability), rel=0.01)


def test_the_ecov_methods_on_a_linear_model():
    inputs = ra.Joint({"a": ra.Normal(mean=100, sd=4), "b": ra.Normal(mean=20, sd=3)})

    def model(a, b):
        return a - b

    assert PLAIN.taylor(model, inputs, ["b"]) == pytest.approx(PLAIN.lognormal(80, 5 / 80))
    cov = np.log(80 / (80 - 1.645 * 7)) / 1.645
    assert PLAIN.ecov(model, inputs, ["b"]) == pytest.approx(PLAIN.lognormal(80, cov))
    assert PLAIN.eigen_ecov(model, inputs, ["b"]) == pytest.approx(
        PLAIN.lognormal(80, 7 / 80), rel=0.03
    )
    by_hand = (100 - 1.645 * 4) / 1.5 - (20 + 1.645 * 3) * 1.2
    assert PLAIN.partial_factors(model, inputs, {"a": 1.5, "b": 1.2}, ["b"]) == pytest.approx(
        by_hand
    )
    assert ra.SafetyFormat().lognormal(106, 0) == pytest.approx(100)


def test_the_taylor_step_reaches_the_design_point_of_two_equal_variables():
    inputs = ra.Joint({"a": ra.Normal(mean=10, sd=1)})
    secant = 10 + (10 - 2.15)  # Schlune et al. (2011) step 2.15 deviations
    found = PLAIN.taylor(lambda a: a**2, inputs)
    assert found == pytest.approx(PLAIN.lognormal(100, secant / 100), rel=1e-4)


def test_uniform_priors_give_a_student_t():
    results = stats.norm(30, 3).ppf((np.arange(20) + 0.5) / 20)
    found = ra.sample_parameters(ra.Normal(mean=28, sd=5), results, steps=2000, seed=1)
    # With a flat prior on sigma, the variance has n - 2 degrees of freedom.
    variance = 19 * results.var(ddof=1) / 16
    assert found.posterior.samples["mean"].var() == pytest.approx(variance / 20, rel=0.06)
    rng = np.random.default_rng(1)
    following = found.predictive(rng.standard_normal(200_000), rng)
    assert following.var() == pytest.approx(variance * 21 / 20, rel=0.03)
    assert found.plug_in.sd < following.std()
