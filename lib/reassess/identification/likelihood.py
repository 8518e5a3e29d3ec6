"""The likelihood of a measured curve whose errors hang together."""

import math
from functools import lru_cache

import numpy as np
import scipy  # loads its slow parts only when they are used
from numpy.typing import ArrayLike

from reassess.checks import check_pairing, positive, series
from reassess.errors import InputError
from reassess.identification.fitness import held, paired
from reassess.types import Array


def curve_log_likelihood(
    predicted: ArrayLike,
    measured: ArrayLike,
    *,
    at: ArrayLike,
    noise: float,
    model_error: float,
    correlation_length: float,
) -> Array:
    """Return the normal log-likelihood of a measured curve, for each row of `predicted`.

    It is the log-density of the residuals. Each point has its own error of deviation `noise`. The
    model's has the deviation `model_error`, and the correlation exp(-distance /
    `correlation_length`) between the points' positions `at`. So logging a curve more densely does
    not make it more telling.

    Past its failure, marked by NaN, a model holds its last value. With no result at all, its
    likelihood is zero.
    """
    check_pairing({"measured": measured, "at": at})
    (values, observed), at = paired(predicted, measured), series("at", at)
    if at.size != observed.size:
        raise InputError(f"at holds {at.size} positions for {observed.size} measured points")
    errors = positive("noise", noise), positive("model_error", model_error)
    whitening = _whitening(tuple(at), *errors, positive("correlation_length", correlation_length))
    # Not by BLAS, whose idle threads would keep the cores from the model.
    white = np.einsum("ij,...j->...i", whitening, held(values) - observed)
    constant = np.log(whitening.diagonal()).sum() - at.size * math.log(2 * math.pi) / 2
    log = constant - (white**2).sum(axis=-1) / 2
    return np.asarray(np.where(np.isnan(log), -np.inf, log))[()]


@lru_cache(maxsize=128)
def _whitening(at: tuple[float, ...], noise: float, model: float, length: float) -> Array:
    """Return the matrix that makes the errors independent and standard."""
    correlation, identity = np.exp(-np.abs(np.subtract.outer(at, at)) / length), np.eye(len(at))
    factor = np.linalg.cholesky(noise**2 * identity + model**2 * correlation)
    return np.asarray(scipy.linalg.solve_triangular(factor, identity, lower=True))
