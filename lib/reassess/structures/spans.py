"""The part of a model's error that is each span's own, or each specimen's."""

from collections.abc import Sequence

import numpy as np

from reassess.structures.modes import BENDING
from reassess.types import Array, Value, Values

#: The names of these variables begin so, and no variable of a case can.
OWN_PART = "own part of the model error"


def own_name(mode: str) -> str:
    """Return the name of the part of a mode's error that sisters do not share."""
    return f"{OWN_PART} in {mode}"


def span_name(mode: str, span: int) -> str:
    """Return the name of the part of a mode's error in one span, which counts from 0."""
    return f"{own_name(mode)}, span {span + 1}"


def span_factors(values: Values, mode: str, spans: Sequence[float], at: Value) -> Array | None:
    """Return the spans' own part of a mode's error by place in mm and by sample, if they have any.

    Two spans share the section over their support. So the factor on bending passes from the middle
    of one to that of the next, and has the same scatter all the way.
    """
    if span_name(mode, 0) not in values:
        return None
    names = (span_name(mode, span) for span in range(len(spans)))
    own = np.array(np.broadcast_arrays(*(np.ravel(values[name]) for name in names)))
    ends, places = np.cumsum(spans), np.ravel(at)
    if mode != BENDING:
        return own[np.searchsorted(ends[:-1], places)]
    passed = np.interp(places, ends - np.divide(spans, 2), np.arange(len(spans)))
    first, share, logs = passed.astype(int), passed[:, None] % 1, np.log(own)
    mixed = (1 - share) * logs[first] + share * logs[np.minimum(first + 1, len(spans) - 1)]
    return np.asarray(np.exp(mixed / np.hypot(share, 1 - share)))
