import warnings

import emcee
import numpy as np
import pytest
from scipy import stats

import reassess as ra
from reassess.updating.chains import diagnosed

PRIOR = ra.Joint({"mu": ra.Normal(mean=30, sd=5)})


def four_cores(mu):
    return stats.norm.logpdf(36, mu, 4 / 2)


def test_a_mean_with_known_deviation_by_formula_and_by_mcmc():
    belief = ra.NormalGamma(mean=30, sd=4, n=(4 / 5) ** 2, dof=1e9).update([32, 35, 37, 40])
    assert (belief.mean, belief.sd_of_mean) == pytest.approx((35.172, 1.857), abs=1e-3)
    posterior = ra.sample_posterior(four_cores, PRIOR, steps=600, seed=1)
    assert posterior.chains.shape[1] == 480  # a fifth is burn-in
    mu = posterior.samples["mu"]
    assert (mu.mean(), mu.std()) == pytest.approx((35.172, 1.857), abs=0.08)


def test_mcmc_finds_the_one_combination_that_the_data_fix():
    inputs = ra.Joint({n: ra.Normal(mean=0, sd=1) for n in "abc"}, {("a", "b"): 0.5})
    posterior = ra.sample_posterior(
        lambda a, b: stats.norm.logpdf(a + 0.5 * b, 1, 0.1), inputs, seed=1
    )
    ratios, weights = posterior.combinations()
    assert ratios == pytest.approx([0.1 / (1.75 + 0.01) ** 0.5, 1, 1], rel=0.05)
    assert weights.iloc[0].tolist() == pytest.approx([1, 0.5, 0], abs=0.02)


def test_short_chains_run_on_until_they_agree():
    posterior = ra.sample_posterior(four_cores, PRIOR, steps=20, walkers=8, seed=1)
    rhat, effective = posterior.worst
    assert (posterior.chains.shape[1] > 16, rhat <= 1.01, effective >= 400) == (True, True, True)


@pytest.mark.parametrize("seed", range(10))
def test_two_narrow_modes_get_their_shares(seed):
    inputs = ra.Joint({"x": ra.Normal(mean=0.5, sd=1)})
    found = ra.sample_posterior(lambda x: -(((x**2 - 4) / 0.008) ** 2) / 2, inputs, seed=seed)
    assert (found.samples["x"] < 0).mean() == pytest.approx(0.119, abs=0.03)


@pytest.mark.parametrize("sampler", ["metropolis", "emcee"])
def test_chains_that_cannot_agree_say_so(sampler):
    inputs = ra.Joint({name: ra.Normal(mean=0, sd=1) for name in "ab"})

    def thin_ring(a, b):
        return -(((np.hypot(a, b) - 2) / 1e-5) ** 2) / 2

    with (
        warnings.catch_warnings(action="error"),
        pytest.raises(
            (ra.ReassessWarning, ra.ConvergenceError), match=r"R-hat is \d.* take more steps"
        ),
    ):
        ra.sample_posterior(thin_ring, inputs, steps=50, seed=1, sampler=sampler)


def test_emcee_as_the_sampler_gives_the_closed_form_and_the_same_again():
    first, again = (
        ra.sample_posterior(four_cores, PRIOR, steps=300, seed=1, sampler="emcee") for _ in range(2)
    )
    mu, (rhat, effective) = first.samples["mu"], first.worst
    assert (mu.mean(), mu.std()) == pytest.approx((35.172, 1.857), abs=0.15)
    assert (rhat <= 1.01, effective >= 400) == (True, True)
    assert np.array_equal(first.chains, again.chains)
    with pytest.raises(ra.InputError, match="did you mean 'emcee'"):
        ra.sample_posterior(four_cores, PRIOR, sampler="emce")


def test_emcee_keeps_out_of_what_the_likelihood_rules_out():
    inputs = ra.Joint({name: ra.Normal(mean=0, sd=1) for name in "ab"})
    found = ra.sample_posterior(
        lambda a: np.where(a > 0, 0, -np.inf), inputs, steps=300, seed=1, sampler="emcee"
    )
    assert found.samples["a"].min() > 0
    assert found.samples.mean().tolist() == pytest.approx([(2 / np.pi) ** 0.5, 0], abs=0.1)


def test_another_samplers_chains_become_a_posterior():
    inputs = ra.Joint({"a": ra.Lognormal(mean=1, sd=0.3), "b": ra.Normal(mean=0, sd=1)})
    chains = inputs.sample(4000, seed=1).to_numpy().reshape(500, 8, 2)
    found = ra.posterior_of_chains(chains, inputs)
    assert found.samples.to_numpy()[:500] == pytest.approx(chains[:, 0])
    with pytest.raises(ra.InputError, match="rules out"):
        ra.posterior_of_chains(chains[..., ::-1], inputs)
    with pytest.raises(ra.InputError, match="by step, walker and variable"):
        ra.posterior_of_chains(chains.reshape(-1, 2), inputs)
    with pytest.raises(ra.ConvergenceError, match="too short"):
        ra.posterior_of_chains(np.sort(chains, axis=0), inputs)


def test_emcee_agrees_on_a_curved_posterior():
    inputs = ra.Joint({name: ra.Normal(mean=1, sd=0.3) for name in "abc"})

    def product(a, b, c):
        return stats.norm.logpdf(a * b * c, 1.4, 0.05)

    peer = emcee.EnsembleSampler(
        64, 3, lambda x: product(*x.T) + stats.norm.logpdf(x, 1, 0.3).sum(axis=1), vectorize=True
    )
    peer.random_state = np.random.RandomState(1).get_state()
    peer.run_mcmc(np.random.default_rng(1).normal(1.12, 0.01, (64, 3)), 2500)
    theirs, ours = (
        peer.get_chain(discard=500, flat=True),
        ra.sample_posterior(product, inputs, seed=1),
    )
    for summary in (np.mean, np.std):
        assert summary(ours.samples.to_numpy(), 0) == pytest.approx(summary(theirs, 0), abs=0.02)


def test_stuck_and_short_chains_are_named():
    with pytest.raises(ra.ConvergenceError, match=r"too short.*more steps"):
        diagnosed(PRIOR, np.random.default_rng(1).standard_normal((8, 50, 1)).cumsum(axis=1), 0, 0)
    chains = np.random.default_rng(1).standard_normal((8, 500, 1))
    chains[3] = 0.1
    with pytest.raises(ra.ConvergenceError, match="1 of 8 chains never moved"):
        diagnosed(PRIOR, chains, 0, 0)


@pytest.mark.parametrize("results", [[31.0], [31.0] * 5])
def test_jeffreys_prior_needs_results_that_differ(results):
    with pytest.raises(ra.InputError, match="no posterior"):
        ra.NormalGamma.jeffreys(results)


def test_three_results_give_a_student_t_with_no_variance():
    with pytest.warns(ra.ReassessWarning, match="no finite variance"):
        belief = ra.NormalGamma.jeffreys([28, 30, 32])
    assert belief.predictive().quantile(0.05) == pytest.approx(30 - 3.37 * 2, abs=0.01)


def test_the_narrower_of_the_two_updates_is_taken():
    prior = ra.Normal(mean=33, sd=3.3)
    tight, loose = (ra.narrower_update(prior, ra.Summary(n=5, mean=31, sd=sd)) for sd in (1, 6))
    assert (tight.chosen, loose.chosen) == ("jeffreys", "conjugate")
    assert tight.marginal.sd == pytest.approx(stats.t(4, scale=1.2**0.5).std())
    assert list(ra.narrower_update(prior, [30, 31, 33]).posteriors) == ["conjugate"]
