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
    own = [np.ravel(values[span_name(mode, span)]) for span in range(len(spans))]
    ends, places = np.cumsum(spans), np.ravel(at)
    if mode == BENDING:
        middles = ends - np.divide(spans, 2)
        weights = np.column_stack([np.interp(places, middles, it) for it in np.eye(len(spans))])
        weights /= np.linalg.norm(weights, axis=1, keepdims=True)
    else:
        weights = np.eye(len(spans))[np.searchsorted(ends[:-1], places)]
    return np.asarray(np.exp(np.einsum("ps,sn->pn", weights, np.log(np.broadcast_arrays(*own)))))
