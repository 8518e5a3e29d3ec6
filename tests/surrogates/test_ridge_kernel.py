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
