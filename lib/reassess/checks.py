"""Checks of arguments, worded alike everywhere."""

import difflib
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from reassess.errors import InputError
from reassess.types import Array


def finite(name: str, value: Any) -> float:
    """`value` as a float, if it is a finite number."""
    try:
        number = math.nan if isinstance(value, str | bool) else float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    return number


def positive(name: str, value: object) -> float:
    """`value` as a float, if it is above zero."""
    number = finite(name, value)
    if number <= 0:
        raise InputError(f"{name} must be positive, not {number:g}")
    return number


def probability(name: str, value: object) -> float:
    """`value` as a float, if it lies strictly between 0 and 1."""
    number = finite(name, value)
    if not 0 < number < 1:
        raise InputError(f"{name} must lie between 0 and 1, not {number:g}")
    return number


def count(name: str, value: Any, least: int = 1) -> int:
    """`value` as an int, if it is a whole number of at least `least`. 1e6 will do."""
    number = finite(name, value)
    if number != int(number) or number < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def series(name: str, values: object) -> Array:
    """`values` as a one-dimensional array, if it holds finite numbers only."""
    try:
        array = np.atleast_1d(np.asarray(values, dtype=float))
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a list of numbers: {error}") from None
    if array.ndim != 1 or array.size == 0:
        raise InputError(f"{name} must be a flat list of one or more numbers")
    bad = np.flatnonzero(~np.isfinite(array))
    if bad.size:
        raise InputError(f"{name} holds {array[bad[0]]} at position {bad[0]}; mend or remove it")
    return array


def seed_or_new(seed: int | None) -> int:
    """The seed to use: the one given, or a new one that the result will carry."""
    if seed is None:
        return int(np.random.default_rng().integers(2**32))
    return count("seed", seed, least=0)


def suggestion(word: object, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, or else all."""
    names = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(str(word).casefold(), names, n=1)
    if close:
        return f"did you mean '{names[close[0]]}'?"
    return f"choose from {', '.join(names.values())}" if names else "none is defined"
