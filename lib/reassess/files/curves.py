"""From a data logger's record to the rising curve that a model can be compared with."""

import numpy as np

from reassess.errors import InputError, warn
from reassess.types import Array

MOST_POINTS, LEAST_POINTS = 100, 3
UNLOADED = 0.01  # a first load below this share of the peak counts as none
STALLED = 0.1  # of the peak; a load that rises this far on its own shows a faulty gauge
RELOADED = 0.9  # below this share of the highest load so far, the specimen is being unloaded


def envelope(record: Array, zero: bool | None = None) -> Array:
    """Return the first loading up to the peak, positive, in at most `MOST_POINTS` points.

    The rows of `record` are the deflection, the load and any further sensors. `zero` says
    whether the first reading is an offset to be taken off. By default only the deflection's is,
    and only if the first load is none.
    """
    if record.shape[1] < LEAST_POINTS or not np.ptp(record[:2], axis=1).all():
        raise InputError(f"a curve needs {LEAST_POINTS} or more rows, and values that change")
    change = record - record[:, :1]
    peak = int(np.abs(change[1]).argmax())
    signs = np.where(change[:, peak : peak + 1] < 0, -1.0, 1.0)
    record = ((change if zero else record) * signs)[:, : peak + 1]
    if zero is None and abs(record[1, 0]) <= UNLOADED * record[1, -1]:
        record[0] -= record[0, 0]
    elif zero is None and not _points_to_the_origin(record[0], record[1]):
        raise InputError(
            "the curve starts neither at no load nor in line with the origin; write 'zero: true' "
            "to take its first row off all others, or 'zero: false' to use it as it is"
        )
    deflection, load = record[:2]
    further = deflection > np.maximum.accumulate(np.append(0, deflection))[:-1]
    highest = np.maximum.accumulate(load)
    passed = highest - np.maximum.accumulate(np.where(further, highest, highest[0]))
    if passed.max() > STALLED * load[-1]:
        warn(
            f"the load rises to {highest[passed.argmax()] / load[-1]:.0%} of its peak with no new "
            "deflection, and those rows are left out; look for a gauge that was reset or mistyped"
        )
    record = record[:, further & (load >= RELOADED * highest)]
    if record.shape[1] < LEAST_POINTS:
        raise InputError(f"fewer than {LEAST_POINTS} points rise to the peak; check the columns")
    if record.shape[1] <= MOST_POINTS:
        return record
    even = np.linspace(record[0, 0], record[0, -1], MOST_POINTS + 1)[1:]
    return np.array([np.interp(even, record[0], row) for row in record])


def _points_to_the_origin(deflection: Array, load: Array) -> bool:
    """Return whether the first reading is about as flexible as the stretch that follows it."""
    later = int(np.argmax(load >= load[0] + 0.2 * (load[-1] - load[0])))
    expected = load[0] * (deflection[later] - deflection[0]) / (load[later] - load[0])
    return bool(expected / 5 <= deflection[0] <= 2 * expected)
