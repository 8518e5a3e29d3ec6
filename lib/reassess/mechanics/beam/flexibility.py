"""From moments to deformations: curvature along the elements, hinges, and springs."""

import math

from reassess.mechanics import section_path as path
from reassess.mechanics.laws import Record, Records, record_type
from reassess.runs.compiled import compiled, inlined, unsigned

#: Curvature against moment, from hogging to sagging. `slope` holds up to the next knot.
KNOT = record_type("moment curvature slope")
#: The sizes of a section's moments and curvatures in one direction, and how it ends. It is `capped`
#: if its bars carry less than its concrete did before it cracked.
CAPACITY = record_type(
    "cracking yielding peak yield_curvature peak_curvature reserve", integers="event capped"
)
#: A reaction's spring, the movement that it allows before it takes any force, and its further
#: flexibility against a pull.
SPRING = record_type("flexibility gap lift")

HINGE_LOSS = 0.05  # a hinge holds its peak moment until its section has lost this share
# A plateau or a gap is given this relative width in moment, which keeps the solution unique.
NARROW = 1e-4
CAPPED = 10 * NARROW


@compiled
def tabulate(points: Records, knots: Records, origin: int, sign: int, capacity: Record) -> int:
    """Enter one direction's rising moments into `knots`, outwards from `origin`.

    Where the moment dips after cracking, a section under rising load jumps across the dip. No
    moment exceeds that of the cracked section, since shrinkage or an earlier load may have cracked
    it already. Returns the index of the last knot.
    """
    top = _cracked_peak(points)
    _describe(points, top, capacity)
    last, moment, dipped = origin, 0.0, False
    knots[origin].moment = knots[origin].curvature = 0.0
    for index in range(1, top + 1):
        point, before = points[index], points[index - 1]
        if point.moment > capacity.peak:
            cap = (1 - CAPPED) * capacity.peak
            if cap > moment:
                share = max(cap - before.moment, 0) / (point.moment - before.moment)
                curvature = before.curvature + share * (point.curvature - before.curvature)
                last = _add(knots, last, sign, cap, curvature)
            # The crack then opens as a hinge does, whether or not any bars yield.
            opens = min(capacity.yield_curvature, abs(knots[last].curvature))
            capacity.capped, capacity.yield_curvature = 1, opens
            return _add(knots, last, sign, capacity.peak, capacity.peak_curvature)
        if dipped and point.moment > moment * (1 + 2 * NARROW):
            moment *= 1 + NARROW
            share = max(moment - before.moment, 0) / (point.moment - before.moment)
            curvature = before.curvature + share * (point.curvature - before.curvature)
            last, dipped = _add(knots, last, sign, moment, curvature), False
        if point.moment > moment * (1 + 1e-12) and (not dipped or index == top):
            last, moment = _add(knots, last, sign, point.moment, point.curvature), point.moment
        elif point.moment < moment * (1 - 1e-9):
            dipped = True
    return last


@compiled
def _cracked_peak(points: Records) -> int:
    """Return the point with the largest moment that owes nothing to the concrete's tension.

    Until the top fibre softens at position 1, or a bar breaks, only cracks can make a moment fall.
    """
    top = len(points) - 1
    for index in range(top - 1, -1, -1):
        if points[index].position >= 1 and points[index].moment >= points[top].moment:
            top = index
    return top


@compiled
def _add(knots: Records, last: int, sign: int, moment: float, curvature: float) -> int:
    inner, outer = knots[last], knots[last + sign]
    outer.moment = sign * moment
    outer.curvature = sign * max(curvature, sign * inner.curvature * (1 + 1e-12))
    outer.slope = (outer.curvature - inner.curvature) / (outer.moment - inner.moment)
    if sign > 0:
        inner.slope = outer.slope
    return last + sign


@compiled
def _describe(points: Records, top: int, capacity: Record) -> None:
    capacity.peak, capacity.peak_curvature = points[top].moment, points[top].curvature
    capacity.cracking = capacity.yielding = capacity.yield_curvature = math.inf
    for point in points[top::-1]:
        if point.event == path.CRACKING:
            capacity.cracking = point.moment
        if point.event == path.YIELD:
            capacity.yielding, capacity.yield_curvature = point.moment, point.curvature
    spent, curvature = (1 - HINGE_LOSS) * capacity.peak, capacity.peak_curvature
    capacity.event, capacity.capped = points[-1].event, 0
    for index in range(top + 1, len(points)):
        point, before = points[index], points[index - 1]
        share = min((before.moment - spent) / max(before.moment - point.moment, 1e-300), 1.0)
        curvature = max(curvature, before.curvature + share * (point.curvature - before.curvature))
        if point.moment <= spent:
            capacity.event = path.CRUSHING
            break
    capacity.reserve = curvature - capacity.peak_curvature


@compiled
def find(knots: Records, first: int, last: int, moment: float, guess: int) -> int:
    """Return the knot whose straight piece holds `moment`. The outer pieces go on for ever."""
    index = min(max(guess, first), last - 1)
    while index > first and moment < knots[unsigned(index)].moment:
        index -= 1
    while index < last - 1 and moment >= knots[unsigned(index + 1)].moment:
        index += 1
    return index


@compiled
def curvature_at(knot: Record, moment: float) -> float:
    """Return the curvature under a moment, on a knot's straight piece."""
    return knot.curvature + knot.slope * (moment - knot.moment)  # type: ignore[no-any-return]


@inlined
def integrate(
    knots: Records, first: int, last: int, left: float, right: float, index: int
) -> tuple[int, float, float, float, float, float]:
    """Integrate exactly over an element whose moment runs from `left` to `right`.

    It starts on the piece of this `index`, and returns the one that it ends on. Then come, with x
    from 0 to 1, the integrals of the curvature times 1 and x, and of its slope times 1, x and x².
    """
    slope = slope_x = slope_xx = start = 0.0
    rise, passed = right - left, left
    step, outermost, per_moment = (1, last - 1, 1 / rise) if rise >= 0 else (-1, first, 1 / rise)
    while index != outermost:
        moment = knots[unsigned(index + (step > 0))].moment
        if not step * (right - moment) > 0:
            break
        end = (moment - left) * per_moment
        part = knots[unsigned(index)].slope * (moment - passed) * per_moment
        slope += part
        slope_x += part * (start + end)
        slope_xx += part * (start * (start + end) + end**2)
        index, start, passed = index + step, end, moment
    knot = knots[unsigned(index)]
    part = knot.slope * ((right - passed) * per_moment if rise else 1.0)
    slope_x = (slope_x + part * (start + 1)) / 2
    slope_xx = (slope_xx + part * (start * (start + 1) + 1)) * (1 / 3)
    # By parts, the integrals of the curvature follow from those of its slope.
    at_end = curvature_at(knot, right)
    total, weighted = at_end - rise * slope_x, (at_end - rise * slope_xx) / 2
    return index, total, weighted, slope + part, slope_x, slope_xx


@compiled
def hinge(capacity: Record, knot: Record, moment: float) -> tuple[float, float]:
    """Return the size of the plastic curvature that acts over a hinge's length, and its slope.

    It is the curvature past yield, and then the reserve past the peak at a constant moment.
    """
    plastic = max(abs(curvature_at(knot, moment)) - capacity.yield_curvature, 0.0)
    held = max(abs(moment) - (1 - NARROW) * capacity.peak, 0.0)
    plateau = capacity.reserve / (NARROW * capacity.peak) if held else 0.0
    return plastic + plateau * held, (knot.slope if plastic else 0.0) + plateau


@compiled
def spring(given: Record, force: float, typical: float) -> tuple[float, float]:
    """Return a support's movement against its reaction, and the slope of that movement."""
    narrow, flexibility = NARROW * typical, given.flexibility + given.lift * (force < 0)
    slope = flexibility + (given.gap / narrow if abs(force) < narrow else 0.0)
    return flexibility * force + given.gap * min(max(force / narrow, -1.0), 1.0), slope
