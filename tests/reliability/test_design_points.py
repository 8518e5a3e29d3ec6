"""Kinks, poles, rounding and several ways to fail."""

import warnings

import numpy as np
import pytest
from scipy import optimize, stats

import reassess as ra
from problems import U, normals, says
from reassess.book.layout import case_folder
from reassess.reliability.form import quiet_form
from slab_forks import slab_fork

UNITS = normals(MR=(300e6, 30e6), MS=(100e6, 40e6), VR=(400, 40), VS=(120, 30))
CORNER = normals(A=(170, 20), B=(180, 30), S=(100, 15))


def in_two_units(MR, MS, VR, VS):
    return np.minimum(MR - MS, VR - VS)


def test_ten_members_are_not_taken_for_one():
    members = normals(**{f"r{i}": (200, 25) for i in range(10)})
    with says(r"nearest of 10 design points.*about 2\.76"):
        assert ra.form(
            lambda **r: np.min(list(r.values()), axis=0) - 114, members
        ).beta == pytest.approx(3.44)


def test_members_under_one_load_are_found_too():
    inputs = normals(S=(100, 40), **{f"r{i}": (250, 20) for i in range(4)})
    with says("nearest of 4 design points"):
        ra.form(lambda S, **r: np.min(list(r.values()), axis=0) - S, inputs)


@pytest.mark.parametrize("seed", range(5))
def test_importance_sampling_covers_both_modes(seed):
    inputs = normals(a=(200, 25), b=(202, 25))
    found = ra.importance_sampling(lambda a, b: np.minimum(a, b) - 100, inputs, 4000, seed=seed)
    assert found.beta == pytest.approx(3.871, abs=0.03)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_subset_simulation_tells_of_a_mode_in_another_unit(seed):
    with says(r"missed another mode, whose index is about 4\.00"):
        ra.subset(in_two_units, UNITS, 2000, seed=seed)


def test_subset_simulation_tells_of_a_missed_mode_that_shares_its_load_and_of_no_other():
    inputs = normals(R=(300, 30), J=(380, 70), S=(100, 30))
    least = stats.norm.sf(280 / np.hypot(70, 30))  # the joint alone

    def runs(unit):
        for seed in range(30):
            with warnings.catch_warnings(record=True, action="always") as caught:
                found = ra.subset(
                    lambda R, J, S: np.minimum((R - S) / unit, J - S), inputs, 1000, seed=seed
                )
            yield found, bool(caught)

    # A run that is far too low, and yet reports a modest scatter, is the one that deceives.
    warned = [said for it, said in runs(1000) if it.pf < least / 5 and it.cov < 0.7]
    assert len(warned) >= 3
    assert all(warned)
    assert not any(said for _, said in runs(1))


def test_a_rounded_result_is_named_and_its_cure_works():
    inputs = normals(R=(300, 25), Q=(60, 15), **{f"G{i}": (15, 3) for i in range(8)})

    def rounded(R, Q, **G):
        return R - Q - np.round(sum(G.values()), 1)

    with says("flat in G0, G1"):
        ra.form(rounded, inputs)
    assert ra.form(rounded, inputs, step=0.1, tolerance=0.01).beta == pytest.approx(3.952, abs=0.04)


@pytest.mark.parametrize(
    ("model", "inputs", "beta"),
    [
        (lambda x, y: 3 - x + np.abs(y - 1) / 2, ra.Joint({"x": U, "y": U}), 10**0.5),
        (lambda x, y: x - 3 - np.abs(y - 1) / 2, ra.Joint({"x": U, "y": U}), -(10**0.5)),
        (lambda R, S: 1 - (S / R) ** 2, normals(R=(300, 75), S=(100, 20)), 200 / 6025**0.5),
        (lambda A, B, S: np.maximum(A - S, B - S), CORNER, 3.2736),
        (lambda A, B, S: np.maximum(A - S, 1e6 * (B - S)), CORNER, 3.2736),
        (in_two_units, UNITS, 4),
    ],
)
def test_kinks_and_poles(model, inputs, beta):
    assert ra.form(model, inputs).beta == pytest.approx(beta, abs=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_a_corner_of_curved_faces_is_that_of_a_general_optimiser(seed):
    rng = np.random.default_rng(seed)
    size, faces = rng.integers(3, 8), rng.integers(2, 4)
    slopes = np.abs(rng.normal(size=(faces, size))) ** 2
    slopes /= np.linalg.norm(slopes, axis=1, keepdims=True)
    distances, scales = rng.uniform(2, 2.5, faces), 10 ** rng.uniform(-3, 3, faces)

    def each(u):
        return distances - u.T @ slopes.T + 0.02 * (u**2).T[..., :faces]

    inputs = ra.Joint({f"x{i}": U for i in range(size)})
    found = ra.form(lambda **x: (scales * each(np.array(list(x.values())))).max(axis=1), inputs)
    failed = {"type": "ineq", "fun": lambda u: -each(u)}
    nearest = optimize.minimize(lambda u: u @ u, np.ones(size), constraints=failed, tol=1e-12)
    assert found.beta == pytest.approx(nearest.fun**0.5, abs=1e-3)


def test_a_model_may_refuse_the_probes_far_from_its_design_point():
    def guarded(R, S):
        assert (R > 100).all()
        return R - S

    assert ra.form(guarded, normals(R=(200, 20), S=(140, 15))).beta == pytest.approx(2.4)


def test_the_slabs_sampled_indices_are_those_of_single_searches():
    case, rng = ra.load_case(case_folder("corroding-slab")), np.random.default_rng(18)
    betas = ra.sample_index(case.margin(0), case.inputs, case.beliefs, 1000, seed=18)
    draws = [{n: belief.draw(rng) for n, belief in case.beliefs.items()} for _ in range(1000)]
    assert betas.shape == (1000,)
    for index in [*np.argsort(betas)[:30], *range(30)]:
        alone = quiet_form(case.margin(0), case.inputs.replace(**draws[index]))
        assert betas[index] == pytest.approx(alone.beta, abs=1e-3)


def test_a_draw_with_no_design_point_neither_ends_a_run_nor_vanishes():
    beliefs = {"R": ra.NormalGamma(mean=200, sd=20, n=4, dof=100)}

    def model(R, limit=225):
        return np.where(limit < R, np.nan, R - 100)

    with says(r"\d+ of 1000 draws have no index and are left out"):
        betas = ra.sample_index(model, normals(R=(200, 20)), beliefs, 1000, seed=1)
    assert 1000 - betas.size == pytest.approx(1000 * stats.norm.sf(2.5), abs=6)
    with pytest.raises(ra.ModelError, match="over 5%"):
        ra.sample_index(lambda R: model(R, 205), normals(R=(200, 20)), beliefs, 100, seed=1)


@pytest.mark.filterwarnings("ignore:beta is that of the nearest")
@pytest.mark.parametrize("seed", range(5))
def test_forks_of_the_slab_all_have_a_design_point(seed):
    for number in range(40):
        model, inputs, _ = slab_fork(40 * seed + number)
        found = ra.form(model, inputs)
        nudged = inputs.from_standard(
            np.outer(found.direction, found.beta + np.array([-1e-3, 1e-3]))
        )
        assert np.sign(model(**nudged)).tolist() == [1, -1]
