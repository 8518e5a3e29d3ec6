"""The guiding fit's kernel, beside its formula."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from reassess.surrogates import ridge


def test_the_quick_kernel_is_materns_from_near_points_to_the_farthest():
    rng = np.random.default_rng(1)
    near = rng.standard_normal((50, 6))
    far = rng.standard_normal((200, 6)) * np.geomspace(0.01, 1e4, 200)[:, None]
    distances = cdist(far, near) / ridge.LENGTH
    exact = (1 + distances) * np.exp(-distances)
    assert ridge._kernel(far, near) == pytest.approx(exact, abs=1e-12, rel=0)


def test_a_points_miss_is_that_of_a_fit_without_it():
    points = np.random.default_rng(2).standard_normal((40, 3))
    results = np.sin(points[:, :2]) + points[:, 2:] ** 2
    fit, centred = ridge.Ridge.through(points, results), results - results.mean(axis=0)
    distances = cdist(points @ fit.metric, points @ fit.metric) / ridge.LENGTH
    covariance = (1 + distances) * np.exp(-distances) + ridge.PLANE * (1 + points @ points.T)
    for own, others in enumerate(~np.eye(40, dtype=bool)):
        among = covariance[others][:, others] + ridge.NOISE * np.eye(39)
        foretold = covariance[own, others] @ np.linalg.solve(among, centred[others])
        assert fit.misses[own] == pytest.approx(centred[own] - foretold, abs=1e-5)
