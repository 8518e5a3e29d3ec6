"""How far a model's curves lie from measured ones."""

from collections.abc import Mapping
from typing import TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from reassess.checks import check_pairing, series
from reassess.errors import InputError
from reassess.types import Array

Key = TypeVar("Key")


def fitness(
    predicted: ArrayLike | Mapping[Key, ArrayLike], measured: ArrayLike | Mapping[Key, ArrayLike]
) -> Array:
    """Return the mean error over the largest measured value (Matos, Cruz et al. 2016, eq. 2).

    `predicted` has the measured points along its last axis, and may have a row for each
    sample. Two dicts of such curves, one entry for each sensor and specimen, are combined in
    quadrature.

    NaN marks the points that a model does not reach because it has failed. There it is charged
    as carrying nothing or as holding its last value, whichever is worse, so that failing early
    never pays. A row of nothing but NaN has an infinite fitness.
    """
    if isinstance(measured, Mapping):
        if not measured or not isinstance(predicted, Mapping) or set(predicted) != set(measured):
            raise InputError(f"the predicted curves must be a dict with the keys {list(measured)}")
        squares = sum(fitness(predicted[key], curve) ** 2 for key, curve in measured.items())
        return np.asarray(np.sqrt(squares))[()]
    values, observed = paired(predicted, measured)
    error = np.abs(held(values) - observed)
    error = np.where(np.isnan(values), np.fmax(error, np.abs(observed)), error)
    mean = error.mean(axis=-1) / np.abs(observed).max()
    return np.asarray(np.where(np.isnan(values).all(axis=-1), np.inf, mean))[()]


def paired(predicted: object, measured: object) -> tuple[Array, Array]:
    """Return the predicted and the measured curves as arrays, if they can be compared."""
    one = predicted if np.ndim(cast(ArrayLike, predicted)) == 1 else None
    check_pairing({"measured": measured, "predicted": one})
    observed, values = series("measured", measured), np.atleast_1d(np.asarray(predicted, float))
    if values.shape[-1] != observed.size:
        raise InputError(
            f"{observed.size} points are measured, but the prediction's shape is {values.shape}; "
            "give it one column for each point"
        )
    if not observed.any():
        raise InputError("the measured values are all zero")
    return values, observed


def held(curves: Array) -> Array:
    """Return the curves with each NaN replaced by the last number before it."""
    last = np.where(np.isnan(curves), 0, np.arange(curves.shape[-1]))
    return np.take_along_axis(curves, np.maximum.accumulate(last, axis=-1), axis=-1)
