"""A Gaussian process through a model's runs, which knows how far it may be wrong."""

import math
import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.linalg import cho_solve
from scipy.optimize import nnls
from scipy.spatial import KDTree
from scipy.stats import qmc
from sklearn.gaussian_process import GaussianProcessRegressor, kernels
from sklearn.svm import SVC

from reassess.errors import ModelError
from reassess.runs.threads import one_thread
from reassess.types import Array

#: The bounds of the kernel's lengths, in the scale of the points, which is about a standard
#: deviation; and of its noise, in the scale of the results, which is their own standard deviation.
LENGTHS, NOISE = (0.3, 300.0), (1e-9, 1e-4)
#: The kernel is tuned from one start above `MOST_RESTARTED` runs, and on a part of the runs
#: above `MOST_TUNED`.
MOST_RESTARTED, MOST_TUNED = 100, 300
MOST_CANDIDATES, BLOCK = 400, 4096
WIDE, FARTHEST = 3.5, 5.5  # of the first design: in one variable, and in all together
BOUND = 2.0  # the deviations of a prediction at which its bounds lie
BRIDGE = 0.45  # how near those runs must be
BORDER = 0.4  # the deviation of where the runs begin to fail, on the scale of `clearance`


def first_design(variables: int, seed: int) -> Array:
    """Return the origin and a Latin hypercube that reaches into the tails, a point a column."""
    cube = qmc.LatinHypercube(variables, optimization="random-cd", seed=seed)
    u = WIDE * (2 * cube.random(max(2 * variables + 3, 11)).T - 1)
    u *= np.minimum(FARTHEST / np.linalg.norm(u, axis=0), 1)
    return np.hstack([np.zeros((variables, 1)), u]).round(3)


@dataclass(frozen=True, eq=False)
class Kriging:
    """A Kriging surrogate is a plane plus a Matérn 5/2 process with a length for each variable.

    A column is a point. `inflation` widens its error to that of predicting each run from the
    others. Runs that failed stay out of it, and `clearance` tells where they lie. But one that lies
    between near runs with a result is only a solver's stumble, and is counted as `bridged`.
    """

    process: Any
    centre: float
    scale: float
    inflation: float
    failed: Array
    bridged: int

    @classmethod
    def through(cls, points: Array, results: Array, like: "Kriging | None" = None) -> "Kriging":
        """Fit the process to the runs by maximum likelihood.

        The fit of a process `like` it is a second start.
        """
        if (good := np.isfinite(results)).sum() < 3:
            raise ModelError(f"only {good.sum()} of the model's {good.size} runs have a result")
        x, centre = points[:, good].T, float(results[good].mean())
        y = (results[good] - centre) / (
            scale := float(results[good].std()) or abs(centre) * 1e-9 or 1.0
        )
        starts = [_kernel(len(points)), *([like.process.kernel_] if like else [])]
        starts = starts[-1:] if y.size > MOST_RESTARTED else starts
        tuned = slice(None, None, math.ceil(y.size / MOST_TUNED))
        with one_thread(), warnings.catch_warnings(action="ignore"):  # a length may hit its bound
            fits = [
                GaussianProcessRegressor(it, alpha=1e-8).fit(x[tuned], y[tuned]) for it in starts
            ]
            best = max(fits, key=lambda it: it.log_marginal_likelihood_value_)
            if y.size > MOST_TUNED:
                best = GaussianProcessRegressor(best.kernel_, alpha=1e-8, optimizer=None).fit(x, y)
            precisions = cho_solve((best.L_, True), np.eye(y.size)).diagonal()
        inflation = math.sqrt(np.mean(best.alpha_**2 / precisions))
        failed = [it for it in points.T[~good] if not _lies_among(it, x, BRIDGE)]
        bridged = int((~good).sum()) - len(failed)
        return cls(
            best,
            centre,
            scale,
            max(inflation, 1.0),
            np.reshape(failed, (-1, len(points))).T,
            bridged,
        )

    @property
    def log_likelihood(self) -> float:
        """Return the log-likelihood of the runs' results, in their own unit."""
        size = len(self.process.X_train_)
        return float(self.process.log_marginal_likelihood_value_ - size * math.log(self.scale))

    def __call__(self, points: Array, deviations: float = 0.0) -> Array:
        """Return the prediction, with this many of its standard deviations added."""
        if not deviations:
            blocks = np.array_split(points.T, math.ceil(points.shape[1] / BLOCK))
            with one_thread():
                means = np.concatenate([self.process.predict(block) for block in blocks])
            return np.asarray(self.centre + self.scale * means)
        mean, sd = self.with_error(points)
        return mean + deviations * sd

    def with_error(self, points: Array) -> tuple[Array, Array]:
        """Return the prediction and its standard deviation, without a single run's noise."""
        blocks = np.array_split(points.T, math.ceil(points.shape[1] / BLOCK))
        with one_thread(), warnings.catch_warnings(action="ignore"):  # rounding, below zero
            mean, sd = np.hstack([self.process.predict(it, return_std=True) for it in blocks])
        sd = np.sqrt(np.maximum(sd**2 - self.process.kernel_.k2.noise_level, 1e-14))
        return self.centre + self.scale * mean, self.scale * self.inflation * sd

    def clearance(self, points: Array, deviations: float = 0.0) -> Array:
        """Return how far each point lies clear of the runs that failed.

        It is at least 1 at a run with a result, and at most -1 at one that failed.
        """
        if not self.failed.size:
            return np.full(points.shape[1], np.inf)
        return np.asarray(self._border.decision_function(points.T) + deviations * BORDER)

    @cached_property
    def _border(self) -> Any:
        """Return a support vector machine that parts the failed runs from the others.

        It does so by the widest margin.
        """
        good = self.process.X_train_
        runs = np.vstack([good, self.failed.T])
        machine = SVC(C=1e5, gamma=0.2 / runs.shape[1], max_iter=10**6)
        with warnings.catch_warnings(action="ignore"):  # runs of both kinds may nearly coincide
            return machine.fit(runs, np.arange(len(runs)) < len(good))

    def across_failures(self) -> Array:
        """Return a point to either side of each lone run that failed, which would bridge it."""
        good, found = self.process.X_train_, []
        for point in self.failed.T:
            others = np.linalg.norm(self.failed.T - point, axis=1)
            way = np.random.default_rng(int(1e3 * np.abs(point).sum())).standard_normal(point.size)
            step = 0.75 * BRIDGE * way / np.linalg.norm(way)
            if (others < BRIDGE).sum() == 1:
                found += [
                    it for it in (point - step, point + step) if KDTree(good).query(it)[0] > 0.01
                ]
        return np.reshape(found, (-1, len(self.failed))).T

    def most_telling(
        self, points: Array, doubts: Array, count: int, rng: np.random.Generator
    ) -> list[int]:
        """Return the indices of the points whose runs would together remove most `doubts`."""
        chances = doubts / doubts.sum()
        rows, shares = np.unique(
            rng.choice(chances.size, MOST_CANDIDATES, p=chances), return_counts=True
        )
        own = points[:, rows].T
        with one_thread():
            covariance = self.process.predict(own, return_cov=True)[1]
        # Where runs begin to fail, only nearness tells anything.
        near = np.abs(self.clearance(own.T)) < 3 * BORDER
        apart = np.linalg.norm(own[:, None] - own, axis=2)
        covariance += covariance.max() * np.outer(near, near) * np.exp(-(apart**2))
        weights, chosen = shares / np.maximum(covariance.diagonal(), 1e-300), list[int]()
        for _ in range(min(count, rows.size)):
            variances = np.maximum(covariance.diagonal(), 1e-14)
            gains = covariance**2 @ weights / variances
            gains[chosen] = -1
            chosen.append(best := int(gains.argmax()))
            covariance = covariance - np.outer(covariance[best], covariance[best]) / variances[best]
        return [int(rows[it]) for it in chosen]


def _lies_among(point: Array, others: Array, reach: float) -> bool:
    """Return whether a point is a weighted mean of the `others`, in rows, that are within reach."""
    offsets = others - point
    near = offsets[np.linalg.norm(offsets, axis=1) <= reach]
    if len(near) < 2:
        return False
    return bool(nnls(np.vstack([near.T, np.ones(len(near))]), np.append(0 * point, 1))[1] < 0.01)


def _kernel(variables: int) -> Any:
    bent = kernels.ConstantKernel(1, (1e-5, 1e4)) * kernels.Matern([4.0] * variables, LENGTHS, 2.5)
    plane = kernels.ConstantKernel(0.1, (1e-5, 10)) * kernels.DotProduct(3, "fixed")
    return bent + plane + kernels.WhiteKernel(1e-7, NOISE)
