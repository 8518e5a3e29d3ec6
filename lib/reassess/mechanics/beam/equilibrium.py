"""One state of a beam: the redundants with the least complementary energy, by Newton's method."""

import math

from reassess.mechanics.beam import anchorage
from reassess.mechanics.beam import flexibility as flex
from reassess.mechanics.beam.arrays import Layout, Work
from reassess.runs.compiled import compiled, inlined

TOLERANCE = 1e-10


@compiled
def solve(layout: Layout, work: Work, displacement: float, scale: float, first: int) -> bool:
    """Solve for the unknowns by Newton's method, and return whether it converged.

    Only those from `first` on change, so that 1 keeps the load as it is. The energy is convex, so a
    search along each step for its lowest point always gets there.
    """
    n = layout.unknowns
    _deform(layout, work, displacement)
    error = math.inf
    for _ in range(200):
        before, error = error, 0.0
        for i in range(first, n):
            error += abs(work.gradient[i])
        # On a nearly flat plateau, rounding in the moments can keep the error just above the aim.
        if error <= TOLERANCE * scale or before / 2 < error <= 1e3 * TOLERANCE * scale:
            return True
        _newton_step(work, first)
        initial, length, low, high = _along(work)[0], 0.0, 0.0, 1.0
        trial = 1.0
        for _ in range(60):
            for i in range(first, n):
                work.sizes[layout.load + i] += (trial - length) * work.direction[i]
            length = trial
            _deform(layout, work, displacement)
            slope, curve = _along(work)
            if slope <= -0.1 * initial and (length == 1 or slope >= 0.1 * initial):
                break
            low, high = (length, high) if slope < 0 else (low, length)
            trial = length - slope / curve
            if not low < trial < high:
                trial = (low + high) / 2
    return False


@compiled
def _along(work: Work) -> tuple[float, float]:
    """Return the energy's first and second derivative along the current step."""
    slope = curve = 0.0
    for i in range(len(work.direction)):
        slope += work.gradient[i] * work.direction[i]
        for j in range(len(work.direction)):
            curve += work.direction[i] * work.hessian[i, j] * work.direction[j]
    return slope, curve


@compiled
def _newton_step(work: Work, first: int) -> None:
    """Find Newton's step by Gauss elimination, far quicker for so few unknowns than LAPACK."""
    matrix, step, n = work.hessian, work.direction, len(work.direction)
    for i in range(n):
        step[i] = -work.gradient[i] if i >= first else 0.0
    for i in range(first, n):
        for j in range(i + 1, n):
            factor = matrix[j, i] / matrix[i, i]
            step[j] -= factor * step[i]
            for k in range(i, n):
                matrix[j, k] -= factor * matrix[i, k]
    for i in range(n - 1, first - 1, -1):
        for j in range(i + 1, n):
            step[i] -= matrix[i, j] * step[j]
        step[i] /= matrix[i, i]


@compiled
def _deform(layout: Layout, work: Work, displacement: float) -> None:
    """Fill in the forces and deformations for the current sizes, and the energy's derivatives."""
    effects, forces, ends = layout.effects, work.forces, len(layout.ends)
    for column in range(len(forces)):
        force = 0.0
        for row in range(layout.load + 1):
            force += work.sizes[row] * effects[row, column]
        for i in range(layout.acting[column, 0], layout.acting[column, 1]):
            force += work.sizes[layout.load + i] * effects[layout.load + i, column]
        forces[column] = force
    work.hessian.fill(0.0)
    for left in range(0, ends, 2):
        right, section, length = left + 1, layout.ends[left].section, layout.ends[left].length
        knots, first, last = work.knots[section], work.extent[section, 0], work.extent[section, 1]
        for end in (left, right):
            work.pieces[end] = flex.find(knots, first, last, forces[end], work.pieces[end])
        total, weighted, slope, slope_x, slope_xx = flex.integrate(
            knots, forces[left], forces[right], work.pieces[left], work.pieces[right]
        )
        work.deformations[left] = length * (total - weighted)
        work.deformations[right] = length * weighted
        before, after = layout.acting[left, 0] - 1, layout.acting[left, 1]
        for one in range(before, after):
            i = one * (one > before)  # the load itself acts everywhere
            a = effects[layout.load + i, left]
            da = effects[layout.load + i, right] - a
            for other in range(before, after):
                j = other * (other > before)
                b = effects[layout.load + j, left]
                db = effects[layout.load + j, right] - b
                work.hessian[i, j] += length * (
                    a * b * slope + (a * db + da * b) * slope_x + da * db * slope_xx
                )
    for column in range(len(forces)):
        force = forces[column]
        if column >= ends:
            typical = work.capacities[0, 0].peak + work.capacities[0, 1].peak
            work.deformations[column], slope = flex.spring(
                work.springs[column - ends], force, typical
            )
        elif work.hinges[column] or len(work.held):
            turn, slope = _hinges(layout, work, column)
            if not slope:
                continue
            work.deformations[column] += math.copysign(turn, force)
        else:
            continue
        before, after = layout.acting[column, 0] - 1, layout.acting[column, 1]
        for one in range(before, after):
            for other in range(before, after):
                i, j = one * (one > before), other * (other > before)
                work.hessian[i, j] += (
                    slope * effects[layout.load + i, column] * effects[layout.load + j, column]
                )
    work.gradient.fill(0.0)
    along_load = -displacement
    for column in range(len(forces)):
        along_load += effects[layout.load, column] * work.deformations[column]
        for i in range(layout.acting[column, 0], layout.acting[column, 1]):
            work.gradient[i] += effects[layout.load + i, column] * work.deformations[column]
    work.gradient[0] = along_load


@inlined
def _hinges(layout: Layout, work: Work, end: int) -> tuple[float, float]:
    """Return the size of the rotation at an end, of its section's hinge and its anchorage's."""
    section, moment = layout.ends[end].section, work.forces[end]
    capacity, turn, slope = work.capacities[section, int(moment < 0)], 0.0, 0.0
    if len(work.held):
        turn, slope = anchorage.opening(work.held[end, int(moment < 0)], capacity.peak, moment)
    length = work.hinges[end]
    if length:
        plastic, rate = flex.hinge(capacity, work.knots[section, work.pieces[end]], moment)
        turn, slope = turn + length * plastic, slope + length * rate
    return turn, slope
