"""Checks of arguments, worded alike everywhere."""

import difflib
import math
import re
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any, cast

import numpy as np

from reassess.errors import InputError, warn
from reassess.types import Array


def finite(name: str, value: Any) -> float:
    """Return `value` as a float, or refuse it unless it is a finite number."""
    try:
        number = math.nan if isinstance(value, str | bool) else float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    return number


def positive(name: str, value: object) -> float:
    """Return `value` as a float, or refuse it unless it is above zero."""
    number = finite(name, value)
    if number <= 0:
        raise InputError(f"{name} must be positive, not {number:g}")
    return number


def probability(name: str, value: object) -> float:
    """Return `value` as a float, or refuse it unless it lies strictly between 0 and 1."""
    number = finite(name, value)
    if not 0 < number < 1:
        raise InputError(f"{name} must lie between 0 and 1, not {number:g}")
    return number


def count(name: str, value: Any, least: int = 1) -> int:
    """Return `value` as an int, or refuse it unless it is a whole number of at least `least`.

    A float such as 1e6 will do.
    """
    number = finite(name, value)
    if number != int(number) or number < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def series(name: str, values: object) -> Array:
    """Return `values` as a one-dimensional array, or refuse them unless all are finite numbers."""
    require_unmasked(name, values)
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


def require_unmasked(name: str, values: object) -> None:
    """Refuse an array with a mask, under which NumPy would read on."""
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise InputError(
            f"{name} has masked entries; remove them, and whatever is paired with them"
        )


def side_of(text: str) -> tuple[int, str]:
    """Return the side of a result such as `> 40`, and the rest of its text.

    The side is 1 above a limit, -1 below one, and else 0.
    """
    found = re.fullmatch(r"\s*([<≤>≥])=?\s*(.*)", text, re.DOTALL)
    return (1 if found[1] in ">≥" else -1, found[2]) if found else (0, text)


def unmasked(values: object) -> object:
    """Return a sample without its masked entries."""
    return values.compressed() if isinstance(values, np.ma.MaskedArray) else values


def check_pairing(paired: Mapping[str, object]) -> None:
    """Warn if pandas objects that are paired by position have their labels in different orders."""
    labelled = [(name, cast(Any, it).index) for name, it in paired.items() if hasattr(it, "iloc")]
    for (first, one), (second, other) in pairwise(labelled):
        if not one.equals(other) and set(one) == set(other):
            warn(
                f"{first} and {second} have the same labels in another order, and are paired by "
                "position. To pair them by label, use reindex; otherwise pass plain arrays"
            )
            return


def seed_or_new(seed: int | None) -> int:
    """Return the seed to use: the one given, or a new one that the result will carry."""
    if seed is None:
        return int(np.random.default_rng().integers(2**32))
    return count("seed", seed, least=0)


def suggestion(word: object, known: Iterable[str]) -> str:
    """Return the end of a message about an unknown name: the nearest known one, or else all."""
    names = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(str(word).casefold(), names, n=1)
    if close:
        return f"did you mean '{names[close[0]]}'?"
    return f"choose from {', '.join(names.values())}" if names else "none is defined"
