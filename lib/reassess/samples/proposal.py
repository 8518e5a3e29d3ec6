"""The mixture in standard space from which the engine draws its samples."""

import math
from dataclasses import dataclass

import numpy as np

from reassess.types import Array

#: The shares that are drawn from the prior, and with one variable spread `WIDE` times as far.
PRIOR, SCOUTS, WIDE = 0.05, 0.1, 3.5
MOST_CENTRES, PER_CENTRE = 4, 60
LIGHT = 0.01  # of the mean weight; all the points that are lighter weigh less than this share
SETTLED = 0.02  # deviations
BLOCK = 20_000  # points at a time, which bounds the memory


@dataclass(frozen=True, eq=False)
class Shape:
    """A shape is a normal fit to the posterior: u = mean + root v, for standard normal points v."""

    mean: Array
    root: Array

    @classmethod
    def fitted(cls, u: Array, weights: Array) -> "Shape":
        """Return the shape that weighted points show beyond their noise.

        All else stays as in the prior.
        """
        size, shares = effective(weights), weights / weights.sum()
        centre = u @ shares
        covariance = ((u - centre[:, None]) * shares) @ (u - centre[:, None]).T
        sds = np.sqrt(np.maximum(covariance.diagonal(), 1e-12))
        values, vectors = np.linalg.eigh(covariance / np.outer(sds, sds))
        noise = math.sqrt(len(u) / size)  # the spread of eigenvalues by Marchenko and Pastur
        real = (values < 0.8 * max(1 - noise, 0) ** 2) | (values > 1.2 * (1 + noise) ** 2)
        spreads = np.sqrt(np.where(real, 1.3 * np.maximum(values, 1e-6), 1))
        # A proposal must be wider than its target, or a few weights outweigh all others.
        differs = np.abs(np.log(sds)) > 0.15 + 2 / math.sqrt(size)
        scales = np.where(differs, 1.2 * np.maximum(sds, 1 / size if size > 30 else 0.5), 1)
        root = scales[:, None] * ((vectors * spreads) @ vectors.T)
        return cls(_shrunk(centre, sds**2 / size), root)

    def whitened(self, u: Array) -> Array:
        """Return the points v that give the points `u`, by u = mean + root v."""
        return np.asarray(np.linalg.inv(self.root) @ (u - self.mean[:, None]))


@dataclass(frozen=True, eq=False)
class Proposal:
    """A proposal mixes copies of a `shape` about some `centres`, each with its share.

    The centres are in the shape's own coordinates. Some samples come from the prior, which bounds
    the weights. Others are scouts, for a way to fail that hangs on one variable's far tail.
    """

    shape: Shape
    centres: Array
    shares: Array

    @classmethod
    def exploring(cls, variables: int) -> "Proposal":
        """Return the proposal to draw from before anything is known."""
        return cls(
            Shape(np.zeros(variables), np.eye(variables)), np.zeros((1, variables)), np.ones(1)
        )

    def sample(self, n: int, rng: np.random.Generator) -> Array:
        """Return `n` independent points of the proposal, one in each column."""
        plain = rng.standard_normal((self.shape.mean.size, n))
        kinds = rng.choice(self._shares.size, n, p=self._shares)
        axes = rng.integers(len(plain), size=n)
        v, scouts = plain + self.centres[np.maximum(kinds - 2, 0)].T, np.flatnonzero(kinds == 1)
        v[:, scouts] = plain[:, scouts]
        v[axes[scouts], scouts] *= WIDE
        return np.where(kinds == 0, plain, self.shape.mean[:, None] + self.shape.root @ v)

    def log_ratio(self, u: Array) -> Array:
        """Return the logarithm of the proposal's density over the prior's, at the points `u`."""
        blocks = np.array_split(u, u.shape[1] // BLOCK + 1, axis=1)
        return np.concatenate([self._log_ratio(it) for it in blocks])

    def _log_ratio(self, u: Array) -> Array:
        v, widening = self.shape.whitened(u), np.linalg.slogdet(self.shape.root).logabsdet
        shaped = ((u**2).sum(axis=0) - (v**2).sum(axis=0)) / 2 - widening
        scouts = log_sum(v**2 * (1 - WIDE**-2) / 2) - math.log(WIDE * len(v))
        parts = np.vstack([0 * shaped, shaped + scouts, shaped + _about(self.centres, v)])
        return log_sum(parts + np.log(self._shares)[:, None])

    @property
    def _shares(self) -> Array:
        return np.array([PRIOR, SCOUTS, *(1 - PRIOR - SCOUTS) * self.shares / self.shares.sum()])


def centres_of(v: Array, weights: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """Return the centres and shares of unit normals that fit weighted points.

    The fit is by the EM algorithm.
    """
    kept = weights > LIGHT * weights.sum() / weights.size
    v, weights = np.compress(kept, v, axis=1), weights[kept] / weights[kept].sum()
    centres = v[:, rng.choice(weights.size, 1, p=weights)].T
    for _ in range(1, min(int(effective(weights) / PER_CENTRE), MOST_CENTRES)):
        distances = np.min([((v - centre[:, None]) ** 2).sum(axis=0) for centre in centres], axis=0)
        chances = weights * distances**2
        centres = np.vstack([centres, v[:, rng.choice(weights.size, p=chances / chances.sum())]])
    shares = np.ones(len(centres))
    for _ in range(15):
        logs = np.log(shares)[:, None] + _about(centres, v)
        parts = np.exp(np.maximum(logs - logs.max(axis=0), -300))  # an underflow is slow
        parts = parts * (weights / parts.sum(axis=0)) + 1e-100
        shares, before = parts.sum(axis=1), centres
        parts /= shares[:, None]
        centres = _shrunk(parts @ v.T, (parts**2).sum(axis=1, keepdims=True))
        if np.abs(centres - before).max() < SETTLED:
            break
    return centres, shares


def effective(weights: Array) -> float:
    """Return the effective sample size: the number of equal weights that would be as telling."""
    if not weights.any():
        return 0.0
    scaled = weights / weights.max()
    return float(scaled.sum() ** 2 / (scaled**2).sum())


def log_sum(logs: Array) -> Array:
    """Return the logarithm of each column's sum of exponentials.

    SciPy's function takes five times as long.
    """
    largest = logs.max(axis=0)
    return np.asarray(largest + np.log(np.exp(logs - largest).sum(axis=0)))


def _about(centres: Array, v: Array) -> Array:
    """Return the log density of a unit normal about each centre, less that about the origin."""
    return np.asarray(centres @ v - (centres**2).sum(axis=1, keepdims=True) / 2)


def _shrunk(means: Array, variances: Array) -> Array:
    """Return the means without what their sampling error explains.

    In many variables, that error would add up.
    """
    return np.asarray(means * np.maximum(1 - 2 * variances / np.maximum(means**2, 1e-300), 0))
