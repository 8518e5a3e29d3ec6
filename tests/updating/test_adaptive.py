import numpy as np
import pytest
from scipy import stats

import reassess as ra

PRIOR = ra.Lognormal(mean=16, cov=0.15)


def exact(*tests):
    """The mean and the deviation of the posterior's logarithm."""
    weights = [PRIOR.log_sd**-2, *(len(t.results) / t.error**2 for t in tests)]
    means = [PRIOR.log_mean, *(np.log(t.results).mean() for t in tests)]
    return np.average(means, weights=weights), sum(weights) ** -0.5


@pytest.mark.parametrize("results", [[14, 17], [25] * 4, [9] * 300])
def test_each_level_is_the_exact_posterior(results):
    tests = [ra.Measured("fc", results, 0.15), ra.Measured("fc", [12, 20, 15], 0.335)]
    models = [ra.log_likelihood_of([test]) for test in tests]
    for level, found in enumerate(
        ra.adaptive_metropolis(models, ra.Joint({"fc": PRIOR}), 4000, seed=1)
    ):
        (mean, sd), logs = exact(*tests[: level + 1]), np.log(found.samples["fc"])
        error = 4 * sd / np.sqrt(found.diagnostics["effective"].min())
        assert (logs.mean(), logs.std()) == pytest.approx((mean, sd), abs=error)
        assert 0.3 < found.acceptance < 1


@pytest.mark.parametrize(("found", "reliability"), [(0.75, 0.9), (1, 0.9), (0.75, 1), (1, 1)])
def test_an_inspection_follows_bayes_rule(found, reliability):
    lap = ra.Discrete(values=[0.75, 1], probabilities=[0.05, 0.95])
    model = ra.log_likelihood_of([ra.Inspected("lap", found, lap.values, reliability)])
    (posterior,) = ra.adaptive_metropolis([model], ra.Joint({"lap": lap}), 8000, seed=1)
    weights = lap.probabilities * np.where(lap.values == found, reliability, 1 - reliability)
    p = weights[0] / weights.sum()
    error = 4 * np.sqrt(p * (1 - p) / posterior.diagnostics["effective"].min())
    assert (posterior.samples["lap"] == 0.75).mean() == pytest.approx(p, abs=error)


def test_the_other_sampler_agrees_where_there_is_no_closed_form():
    inputs = ra.Joint({"a": PRIOR, "b": ra.Gumbel(mean=3, sd=1)}, {("a", "b"): 0.4})

    def model(a, b):
        return stats.t(4, 60, 4).logpdf(a * b)

    (ours,) = ra.adaptive_metropolis([model], inputs, 8000, seed=1)
    theirs = ra.sample_posterior(model, inputs, steps=1500, seed=1)
    error = 4 * np.sqrt(sum(1 / p.diagnostics["effective"] for p in (ours, theirs)))
    assert (abs(ours.samples.mean() - theirs.samples.mean()) < error * theirs.samples.std()).all()
    assert (abs(ours.samples.std() / theirs.samples.std() - 1) < error).all()


def test_a_contradiction_is_named():
    lap = ra.Discrete(values=[0.75, 1], probabilities=[0.05, 0.95])
    models = [ra.log_likelihood_of([ra.Inspected("lap", x, lap.values)]) for x in lap.values]
    with pytest.raises(ra.ModelError, match="contradiction"):
        ra.adaptive_metropolis(models, ra.Joint({"lap": lap}), 2000, seed=1)


def test_evidence_that_fits_no_variable_is_named():
    model = ra.log_likelihood_of([ra.Measured("fc", [30, 31], 0.1)])
    with pytest.raises(ra.InputError, match="evidence is on fc, but the variables are fy"):
        ra.sample_posterior(model, ra.Joint({"fy": ra.Normal(mean=500, sd=30)}), seed=1)
    with pytest.raises(ra.InputError, match="not of plain results"):
        ra.log_likelihood_of([30, 31])
