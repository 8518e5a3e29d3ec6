from functools import partial

import numpy as np
import pytest

import reassess as ra

RATIOS = np.linspace(0.5, 1.5, 10_001)  # 5% exceed 1.45


def test_the_factor_gives_the_quantile():
    found = ra.confidence_factor(lambda f: f**2, RATIOS)
    assert (found.factor, found.crossings) == (pytest.approx(1.45**0.5, rel=1e-4), 1)
    assert ra.confidence_factor(lambda f: f, RATIOS, exceedance=0.5).factor == pytest.approx(1)


def test_of_several_crossings_the_last_counts():
    found = ra.confidence_factor(lambda f: np.interp(f, [0.5, 1, 2, 3], [1, 2, 1, 2]), RATIOS)
    assert (found.factor, found.crossings) == (pytest.approx(2.45), 3)


def test_there_may_be_no_factor():
    assert ra.confidence_factor(lambda f: f / 10, RATIOS).factor is None
    assert ra.confidence_factor(lambda f: f, [1, np.inf]).factor is None
    with pytest.raises(ra.ModelError, match="1 of 2"):
        ra.confidence_factor(lambda f: f, [1, np.nan])


def test_one_failure_in_200_says_little():
    ratios = np.append(np.full(199, 0.5), np.inf)
    assert ra.robust_failure(ratios).interval == pytest.approx((1.27e-4, 2.75e-2), rel=0.01)
    assert ra.robust_failure(ratios, effective=50).interval[1] > 0.07


@pytest.mark.parametrize("method", [ra.monte_carlo, ra.subset])
def test_grouped_defects_come_together(method):
    defects = dict.fromkeys("abc", ra.Discrete(values=[0, 1], probabilities=[0.98, 0.02]))

    def margin(a, b, c):
        return 2.5 - a - b - c

    found = method(margin, ra.Joint(defects, groups=[("a", "b")]), 200_000, seed=1)
    assert found.pf == pytest.approx(0.02**2, rel=4 * found.cov)
    with pytest.raises(ra.InputError, match="grouped"):
        ra.form(margin, ra.Joint(dict.fromkeys("abc", ra.Normal(mean=0, sd=1)), groups=["ab"]))


def test_bad_weights_and_sample_sizes_are_named_and_a_partial_may_fail():
    for weights in ([1, -1], [1], [0, 0]):
        with pytest.raises(ra.InputError, match="one weight for each sample"):
            ra.value_of_perfect_information([[1, 2], [2, 1]], weights=weights)
    with pytest.warns(ra.ReassessWarning, match="robust_failure gave no result: effective is"):
        assert ra.attempt(partial(ra.robust_failure, [0.5, 2.0], effective=-3)) is None
