"""Stress-strain laws as chains of parabolas, which a section can integrate exactly.

Strain and stress are positive in tension. A law has one row of segments for each sample.
"""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from reassess.types import Array, Value

Records: TypeAlias = NDArray[Any]
#: One record. Compiled code reads its fields as attributes, which NumPy's types do not know.
Record: TypeAlias = Any

FAR = 1e3  # a strain beyond all others


def record_type(floats: str = "", integers: str = "") -> np.dtype:
    """Return the dtype of a record that compiled code reads, from names with spaces between."""
    return np.dtype([(n, float) for n in floats.split()] + [(n, "i8") for n in integers.split()])


#: From `start` to `end`, the stress is `stress + slope t + bend t²` at the strain `start + t`.
SEGMENT = record_type("start end stress slope bend")


def law_through(
    knots: Sequence[tuple[Value, Value]], samples: int, halfway: Mapping[int, Value] | None = None
) -> Records:
    """Return the law through the (strain, stress) `knots`, constant beyond the first and last.

    It is straight between knots, unless `halfway[i]` gives the stress midway after knot `i`.
    """
    strain, stress = np.empty((2, samples, len(knots) + 2))
    for column, knot in enumerate([(-FAR, knots[0][1]), *knots, (FAR, knots[-1][1])]):
        strain[:, column], stress[:, column] = knot
    length = np.maximum(np.diff(strain), 1e-15)
    law = np.zeros(length.shape, SEGMENT)
    law["start"], law["end"], law["stress"] = strain[:, :-1], strain[:, 1:], stress[:, :-1]
    for knot_index, middle in (halfway or {}).items():
        i = knot_index + 1
        law["bend"][:, i] = 2 * (stress[:, i] + stress[:, i + 1] - 2 * middle) / length[:, i] ** 2
    law["slope"] = np.diff(stress) / length - law["bend"] * length
    return law


def stress_of(law: Records, strain: Array) -> Array:
    """Return the stresses of one sample's law at these strains."""
    segment = law[np.searchsorted(law["start"], strain, side="right") - 1]
    along = strain - segment["start"]
    return np.asarray(segment["stress"] + along * (segment["slope"] + along * segment["bend"]))
