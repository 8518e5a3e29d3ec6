"""Kernel ridge regression, in a metric that it learns from its own gradients.

A structure's failing load changes along a few directions only. Measuring distances by the mean
outer product of the gradients finds those (Radhakrishnan and others 2024, the recursive feature
machine), and takes milliseconds where a search for the likeliest lengths takes seconds.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_solve, cholesky
from scipy.linalg.lapack import dtrtri

from reassess.runs.compiled import compiled
from reassess.runs.threads import on_cores
from reassess.types import Array

ROUNDS = 3
FOR_METRIC = 750  # points at most; so few directions need no more
LENGTH = 4.0  # of the kernel, in deviations along the steepest direction
FLATTEST = 0.03  # of the steepest direction's weight, so that no direction is forgotten
PLANE, NOISE = 1.0, 1e-5  # the variances of a plane and of noise, over the kernel's
BLOCK = 256  # points at a time, which stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Surface:
    """A surface is a `plane` plus a Matérn 3/2 kernel about each of some `points`, in a `metric`.

    Points are rows, with about unit deviations. Each column of `weights` is for one result.
    """

    points: Array
    metric: Array
    weights: Array
    plane: Array

    @staticmethod
    def in_metric(points: Array, results: Array, metric: Array, upper: Array) -> "Surface":
        """Return the surface through results. `upper` is the covariance's Cholesky factor."""
        mean = results.mean(axis=0)
        weights = cho_solve((upper, False), results - mean)
        plane = PLANE * _with_ones(points).T @ weights
        plane[0] += mean
        return Surface(points, metric, weights, plane)

    def __call__(self, points: Array) -> Array:
        """Return the results that the fit gives at some points."""
        found, known = _with_ones(points) @ self.plane, self.points @ self.metric

        def add(at: int) -> None:
            block = points[at : at + BLOCK] @ self.metric
            found[at : at + BLOCK] += _kernel(block, known) @ self.weights

        on_cores(add, range(0, len(points), BLOCK), least=2)
        return np.asarray(found)

    def learnt_metric(self) -> Array:
        """Return the metric in which the surface is about as steep in every direction."""
        scaled = self.points @ self.metric
        slopes = np.exp(-np.sqrt(np.abs(_squares(scaled, scaled)))) / LENGTH**2
        products = np.zeros(self.metric.shape)
        for weights, plane in zip(self.weights.T, self.plane.T, strict=True):
            towards = slopes @ (weights[:, None] * scaled) - (slopes @ weights)[:, None] * scaled
            gradients = towards @ self.metric.T + plane[1:]
            products += gradients.T @ gradients
        sizes, directions = np.linalg.eigh(products)
        shares = np.maximum(sizes, 0) / max(sizes[-1], 1e-300)
        return np.asarray(directions * (shares**0.25 + FLATTEST))


@dataclass(frozen=True, eq=False)
class Ridge(Surface):
    """A fit is a surface that knows how well it foretells its own points.

    Its `misses` are how far each point's results lie above what all the other points foretell.
    `errors` is a surface through their sizes.
    """

    misses: Array
    errors: Surface

    @classmethod
    def through(cls, points: Array, results: Array, metric: Array | None = None) -> "Ridge":
        """Return the fit to some results, a column each. A `metric` from a like fit saves time."""
        rounds = ROUNDS if metric is None else 1
        metric = np.eye(points.shape[1]) / np.sqrt(points.shape[1]) if metric is None else metric
        some = np.s_[:: math.ceil(len(points) / FOR_METRIC)]
        for _ in range(rounds):
            found = cls.in_metric(
                points[some], results[some], metric, _factored(points[some], metric)
            )
            metric = found.learnt_metric()
        found = cls.in_metric(points, results, metric, upper := _factored(points, metric))
        misses = found.weights / (dtrtri(upper)[0] ** 2).sum(axis=1, keepdims=True)
        errors = cls.in_metric(points, np.abs(misses), metric, upper)
        return cls(points, metric, found.weights, found.plane, misses, errors)

    def with_errors(self, points: Array) -> list[Array]:
        """Return the results at some points, and how large the `misses` are near each."""
        weights = np.c_[self.weights, self.errors.weights]
        plane = np.c_[self.plane, self.errors.plane]
        return np.hsplit(Surface(self.points, self.metric, weights, plane)(points), 2)


def _factored(points: Array, metric: Array) -> Array:
    """Return the upper Cholesky factor of the covariance between some points."""
    scaled, terms = points @ metric, _with_ones(points)
    covariance = _kernel(scaled, scaled)
    covariance += PLANE * terms @ terms.T
    covariance[np.diag_indices(len(points))] += NOISE
    # It is symmetric, and LAPACK need not copy its transpose.
    return np.asarray(cholesky(covariance.T, overwrite_a=True, check_finite=False))


def _with_ones(points: Array) -> Array:
    return np.column_stack([np.ones(len(points)), points])


def _squares(first: Array, second: Array) -> Array:
    """Return the squared distance between each pair of points, in units of the kernel's length."""
    first, second = first / LENGTH, second / LENGTH
    # One product gives |a|² - 2 a·b + |b|², which saves two passes through the memory.
    left = np.column_stack([(first**2).sum(axis=1), _with_ones(first)])
    right = np.vstack([np.ones(len(second)), (second**2).sum(axis=1), -2 * second.T])
    return np.asarray(left @ right)


def _kernel(first: Array, second: Array) -> Array:
    """Return (1 + d) exp(-d) for the distance d between each pair of points."""
    _turn_into_kernel((found := _squares(first, second)).reshape(-1))
    return found


@compiled
def _turn_into_kernel(squares: Array) -> None:
    """Replace squared distances by the kernel's values, to about twelve decimals.

    NumPy's exponential would take a third of a whole assessment. This one is a short series for
    exp(d / 128), squared seven times, which the processor works out for several values at once.
    """
    for i in range(len(squares)):
        distance, grown = math.sqrt(abs(squares[i])), 1.0
        for order in (7.0, 6.0, 5.0, 4.0, 3.0, 2.0, 1.0):
            grown = 1 + grown * distance * (1 / 128 / order)
        squares[i] = (1 + distance) / grown**128
