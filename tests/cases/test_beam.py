import tracemalloc

import numpy as np
import pandas as pd
import pytest

import reassess as ra
from reassess.book.layout import case_folder


@pytest.fixture(scope="module")
def case():
    return ra.load_case(case_folder("rc-beam"))


def test_a_batch_is_the_same_on_any_number_of_cores_and_in_any_company(case):
    samples = case.structure_inputs.sample(300, seed=1)
    with ra.parallel(jobs=1):
        table = case.analyse_many(samples)
    with ra.parallel(jobs=3):
        pd.testing.assert_frame_equal(table, case.analyse_many(samples), check_exact=True)
    assert case.resistance(**samples[7:9]).tolist() == table["peak_load"][7:9].tolist()
    assert case.analyse(**samples.loc[7]).peak_load == pytest.approx(table["peak_load"][7])


def test_variables_left_out_stay_at_their_means(case):
    assert case.resistance(fc=[33, 33]) == pytest.approx([case.analyse().peak_load] * 2)
    with pytest.raises(ra.InputError, match="did you mean 'fc'"):
        case.resistance(fck=[30])


def test_a_sample_without_a_result_is_named_and_counted(case):
    with pytest.warns(ra.ReassessWarning, match="2 of 3 samples.*fc is not positive"):
        table = case.analyse_many({"fc": [30, -1, 30], "cover": [20, 20, 200]})
    assert table["peak_load"].isna().tolist() == [False, True, True]
    assert "outside the section" in table["failure_mode"][2]
    with pytest.raises(ra.ModelError, match="fc is not positive"):
        case.analyse(fc=-1)


def test_the_peak_load_is_smooth_enough_for_differences(case):
    for name, marginal in case.structure_inputs.marginals.items():
        shifts = marginal.sd * np.array([[1e-4, -1e-4], [1e-3, -1e-3]])
        fine, coarse = -np.diff(case.resistance(**{name: marginal.mean + shifts})).ravel()
        assert 10 * fine == pytest.approx(coarse, rel=0.01, abs=0.01), name


@pytest.mark.slow
def test_samples_with_doubled_deviations_all_finish(case):
    wide = {
        name: ra.Normal(mean=given.mean, sd=2 * given.sd).truncated(lower=0.05 * given.mean)
        for name, given in case.structure_inputs.marginals.items()
    }
    wide["h"] = wide["h"].truncated(lower=70)  # room for both layers of bars
    loads = case.resistance(**case.structure_inputs.replace(**wide).sample(100_000, seed=1))
    assert (loads > 0).all()


def test_memory_does_not_grow_beyond_the_results(case):
    peaks = []
    for n in (5000, 25_000):
        fc = np.full(n, 30.0)
        tracemalloc.start()
        case.resistance(fc=fc)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert (peaks[1] - peaks[0]) / 20_000 < 100  # bytes for each sample
