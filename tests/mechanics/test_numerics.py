"""The solvers' own arithmetic, beside plain sums and NumPy's."""

import numpy as np
import pytest

from reassess.mechanics import banded
from reassess.mechanics.beam import flexibility
from reassess.mechanics.fibres import PART, forces
from reassess.mechanics.laws import law_through, stress_of


@pytest.mark.parametrize("seed", range(10))
def test_a_strip_has_the_forces_of_many_fibres_and_their_slopes(seed):
    rng = np.random.default_rng(seed)
    knots = list(zip(np.sort(rng.uniform(-3e-3, 3e-3, 5)), rng.uniform(-30, 30, 5), strict=True))
    law = law_through(knots, 1, {1: rng.uniform(-30, 30), 3: rng.uniform(-30, 30)})[0]
    parts = np.array([(40, 340, 6e4, 0, len(law)), (300, 300, 900, 0, len(law))], PART)
    top, curvature = rng.uniform(-2e-3, 2e-3), rng.choice([-1, 1]) * 10 ** rng.uniform(-7, -4.5)
    depths = np.append(40 + 300 * (np.arange(20_000) + 0.5) / 20_000, 300)
    fibres = stress_of(law, top + curvature * depths) * np.append(np.full(20_000, 3.0), 900)
    found = forces(law, parts, top, curvature)
    assert found[:2] == pytest.approx((fibres.sum(), fibres @ depths), rel=1e-5)

    def slopes(by_top, by_curvature):
        ends = (forces(law, parts, top + s * by_top, curvature + s * by_curvature) for s in (1, -1))
        return np.subtract(*ends)[:2] / (2 * (by_top + by_curvature))

    assert slopes(1e-9, 0) == pytest.approx((found.stiffness, found.coupling), rel=1e-5)
    assert slopes(0, 1e-12) == pytest.approx((found.coupling, found.bending), rel=1e-5)


@pytest.mark.parametrize(("size", "band", "shift"), [(1, 2, 9), (7, 3, 9), (20, 10, 20), (9, 4, 0)])
def test_banded_equations_have_numpys_solution(size, band, shift):
    rng = np.random.default_rng(size)
    upper = np.triu(np.tril(rng.standard_normal((size, size)), band - 1)) + shift * np.eye(size)
    whole, vector = upper + np.triu(upper, 1).T, rng.standard_normal(size)
    exact = np.linalg.solve(whole, vector)
    assert banded.eliminate(upper, size, band) == (np.linalg.eigvalsh(whole).min() > 0)
    banded.solve(upper, size, band, vector)
    assert vector == pytest.approx(exact)


@pytest.mark.parametrize("seed", range(5))
def test_an_elements_integrals_are_those_of_many_slices(seed):
    rng = np.random.default_rng(seed)
    knots = np.zeros(12, flexibility.KNOT)
    moments, curvatures = np.cumsum(rng.uniform(0.1, 1, (2, 12)), axis=1) - 3
    slopes = np.diff(curvatures) / np.diff(moments)
    knots["moment"], knots["curvature"], knots["slope"][:-1] = moments, curvatures, slopes
    x = (np.arange(100_000) + 0.5) / 100_000
    on_knots = [moments[[2, 7]], moments[[7, 2]], (0.3, 0.3), (0.3, 0.3 - 1e-15)]
    for left, right in [*rng.uniform(-5, 6, (10, 2)), *on_knots]:
        along = left + x * (right - left)
        piece = np.clip(np.searchsorted(moments, along) - 1, 0, 10)
        slope = slopes[piece]
        curvature = curvatures[piece] + slope * (along - moments[piece])
        start = flexibility.find(knots, 0, 11, left, 5)
        end, *found = flexibility.integrate(knots, 0, 11, left, right, start)
        sums = np.mean([curvature, curvature * x, slope, slope * x, slope * x**2], axis=1)
        assert found == pytest.approx(sums, abs=1e-4)
        assert end == piece[-1]
