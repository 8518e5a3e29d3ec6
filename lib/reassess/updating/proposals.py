"""Where a Markov chain tries to go next, learnt from earlier points of its posterior."""

import math
from dataclasses import dataclass

import numpy as np

from reassess.types import Array

TAIL_DOF = 20
#: The shares of the draws from the fitted distribution, and of the jumps by a whole difference.
FITTED, JUMPS = 0.6, 0.1


@dataclass(frozen=True, eq=False)
class Proposals:
    """Proposals come from a Student t, or from steps along the differences of earlier points.

    The t is fitted to the `archive` of those points, and gives independent draws of a posterior
    that is roughly normal. The steps follow any other shape, and jump between modes (ter Braak and
    Vrugt 2008).
    """

    archive: Array
    centre: Array
    factor: Array

    @classmethod
    def fitted(cls, archive: Array) -> "Proposals":
        """Return the proposals that are fitted to an archive of points, one in each row."""
        covariance = np.atleast_2d(np.cov(archive.T))
        covariance += np.diag(1e-10 * covariance.diagonal() + 1e-24)
        return cls(archive, archive.mean(axis=0), np.linalg.cholesky(covariance).astype(float))

    def draw(self, now: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        """Return a trial point for each row, and the logarithm of its proposal ratio.

        That ratio is the chance of the way back over the chance of the way there.
        """
        count, size = now.shape
        kinds = np.asarray(rng.random(count))
        new = rng.standard_normal(now.shape) / np.sqrt(
            rng.chisquare(TAIL_DOF, (count, 1)) / TAIL_DOF
        )
        old = np.linalg.solve(self.factor, (now - self.centre).T).T
        there, back = (np.log1p((z**2).sum(axis=1) / TAIL_DOF) for z in (new, old))
        first, second = self.archive[rng.integers(len(self.archive), size=(2, count))]
        # Short steps too, for a posterior that is thin and curved.
        scales = 2.38 / math.sqrt(2 * size) * np.minimum(np.exp(rng.normal(0, 1, count)), 1)
        scales = np.where(kinds > 1 - JUMPS, 1.0, scales) * rng.normal(1, 1e-5, count)
        is_fitted = kinds < FITTED
        trials = np.where(
            is_fitted[:, None],
            self.centre + new @ self.factor.T,
            now + scales[:, None] * (first - second),
        )
        return trials, is_fitted * (TAIL_DOF + size) / 2 * (there - back)
