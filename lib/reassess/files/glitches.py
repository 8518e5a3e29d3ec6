"""Readings that a logger wrote, but no sensor measured."""

import re
from itertools import pairwise

import numpy as np
import scipy  # loads its slow parts only when they are used
from numpy.typing import NDArray

from reassess.types import Array

#: What loggers write for a channel that is out of range: nines, or the end of an integer.
CODE = re.compile(r"9{3,}(\.9+)?|[67]999|3276[78]|6553[56]|214748364[78]")
HUGE = 1e12
JUMP, LEAP = 0.25, 0.05  # of the record's range
STEPS = 8  # a spike is this many times the record's usual step
ALONE = 10  # times the range of all other values
STUCK = 1000  # times that range; a channel that stays this far off has lost its sensor
FEW, MANY = 3, 10  # different values: of such a channel, and of a record that can tell


def error_codes(values: Array) -> NDArray[np.bool_]:
    """Mark the readings, in the file's unit, that are error codes or stuck, far from the rest."""
    sizes = np.abs(values)
    large = np.unique(sizes[sizes >= 999])
    codes = [x for x in large.tolist() if CODE.fullmatch(f"{x:.10g}")]
    coded = np.isin(sizes, codes) | (sizes >= HUGE)
    if coded.all():
        return coded
    stuck = _far_off(values[~coded], STUCK, MANY)
    coded[~coded] = stuck & (stuck.sum() > FEW)  # a lone one is a spike, which is asked about
    low, high = values[~coded].min(), values[~coded].max()
    return np.asarray(coded & (np.maximum(values - high, low - values) > JUMP * (high - low)))


def spikes(values: Array) -> NDArray[np.bool_]:
    """Mark the readings that leap from the start and straight back, or lie far beyond the rest.

    A brittle peak is none, since the record climbs to it, and neither is an unloading.
    """
    smooth, steps = scipy.ndimage.median_filter(values, 5, mode="nearest"), np.abs(np.diff(values))
    if not steps.any():
        return np.zeros(values.size, dtype=bool)
    least = max(JUMP * np.ptp(smooth), STEPS * float(np.median(steps[steps > 0])))
    found = np.abs(values - smooth[0]) - np.abs(smooth - smooth[0]) > least
    found |= np.maximum(values - smooth.max(), smooth.min() - values) > 2 * least
    return np.asarray(found | _far_off(values, ALONE, FEW + 1))


def _far_off(values: Array, times: float, least: int) -> NDArray[np.bool_]:
    """Mark a few different values that lie `times` the others' range from them.

    The others must have at `least` so many different values.
    """
    levels = np.unique(values)
    levels = levels[np.argsort(np.abs(levels - np.median(levels)))]
    for count in range(min(FEW, levels.size - least), 0, -1):
        near, far = levels[:-count], levels[-count:]
        if np.abs(far - np.median(near)).min() > times * np.ptp(near):
            return np.isin(values, far)
    return np.zeros(values.size, dtype=bool)


def bursts(values: Array, other: Array) -> NDArray[np.bool_]:
    """Mark the readings that a channel leaps up to and soon back from, while `other` goes on."""
    found, steps = np.zeros(values.size, dtype=bool), np.diff(values)
    leaps = np.flatnonzero(_leaps(values) & ~_leaps(other))
    for up, down in pairwise(leaps):
        is_away = abs(values[up + 1] - values[0]) > abs(values[up] - values[0])
        is_back = abs(steps[up] + steps[down]) < JUMP * abs(steps[up])
        if is_away and is_back and down - up <= max(3, values.size // 20):
            found[up + 1 : down + 1] = True
    return found


def _leaps(values: Array) -> NDArray[np.bool_]:
    steps = np.abs(np.diff(values))
    usual = float(np.median(steps[steps > 0])) if steps.any() else np.inf
    return np.asarray(steps > max(LEAP * np.ptp(values) if values.size else 0, STEPS * usual))
