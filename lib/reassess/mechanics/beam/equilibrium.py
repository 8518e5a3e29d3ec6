"""One state of a beam: the redundants with the least complementary energy, by Newton's method."""

import math

from reassess.mechanics.beam import anchorage
from reassess.mechanics.beam import flexibility as flex
from reassess.mechanics.beam.arrays import Layout, Work
from reassess.runs.compiled import compiled, inlined, unsigned

TOLERANCE = 1e-10


@compiled
def solve(layout: Layout, work: Work, displacement: float, scale: float, first: int) -> bool:
    """Solve for the unknowns by Newton's method, and return whether it converged.

    Only those from `first` on change, so that 1 keeps the load as it is.
    """
    _deform(layout, work, displacement)
    return go_on(layout, work, displacement, scale, first)


@compiled
def go_on(layout: Layout, work: Work, displacement: float, scale: float, first: int) -> bool:
    """Do as `solve` does, from a state whose gradient is known for this displacement.

    The energy is convex, so a search along each step for its lowest point always gets there.
    """
    n, error = layout.unknowns, math.inf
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
    forces, ends = work.forces, len(layout.ends)
    work.hessian.fill(0.0)
    work.gradient.fill(0.0)
    forces.fill(0.0)
    for row in range(len(work.sizes)):
        size, unit = work.sizes[row], layout.effects[row]
        for column in range(len(forces)):
            forces[column] += size * unit[column]
    for element in range(ends // 2):
        left, right = unsigned(2 * element), unsigned(2 * element + 1)
        section, length = unsigned(layout.ends[left].section), layout.ends[left].length
        knots, first, last = work.knots[section], work.extent[section, 0], work.extent[section, 1]
        work.pieces[left] = flex.find(knots, first, last, forces[left], work.pieces[left])
        work.pieces[right] = flex.find(knots, first, last, forces[right], work.pieces[right])
        total, weighted, slope, slope_x, slope_xx = flex.integrate(
            knots, forces[left], forces[right], work.pieces[left], work.pieces[right]
        )
        turn, opens = _hinges(layout, work, left)
        work.deformations[left] = length * (total - weighted) + math.copysign(turn, forces[left])
        near = length * (slope - 2 * slope_x + slope_xx) + opens
        turn, opens = _hinges(layout, work, right)
        work.deformations[right] = length * weighted + math.copysign(turn, forces[right])
        across, far = length * (slope_x - slope_xx), length * slope_xx + opens
        _add_pair(layout, work, left, right, (near, across, far), work.deformations[right])
    typical = work.capacities[0, 0].peak + work.capacities[0, 1].peak
    for column in range(ends, len(forces)):
        work.deformations[column], slope = flex.spring(
            work.springs[column - ends], forces[column], typical
        )
        _add_pair(layout, work, column, column, (slope, 0.0, 0.0), 0.0)
    for i in range(layout.unknowns):
        for j in range(i):
            work.hessian[j, i] = work.hessian[i, j]
    work.gradient[0] -= displacement


@inlined
def _add_pair(
    layout: Layout,
    work: Work,
    left: int,
    right: int,
    flexibility: tuple[float, float, float],
    turn: float,
) -> None:
    """Add two columns to the energy's gradient and to the lower half of its Hessian.

    `flexibility` has the left column's, the shared one and the right's, which deforms by `turn`.
    """
    near, across, far = flexibility
    effects, first = layout.effects[layout.load :], unsigned(layout.acting[left, 0])
    a, b = effects[0, left], effects[0, right]  # the load itself acts everywhere
    work.gradient[0] += a * work.deformations[left] + b * turn
    work.hessian[0, 0] += a * (near * a + across * b) + b * (across * a + far * b)
    for i in range(first, unsigned(layout.acting[left, 1])):
        c, d = effects[i, left], effects[i, right]
        work.gradient[i] += c * work.deformations[left] + d * turn
        c, d = near * c + across * d, across * c + far * d
        work.hessian[i, 0] += a * c + b * d
        for j in range(first, i + unsigned(1)):
            work.hessian[i, j] += effects[j, left] * c + effects[j, right] * d


@inlined
def _hinges(layout: Layout, work: Work, end: int) -> tuple[float, float]:
    """Return the size of the rotation at an end, of its section's hinge and its anchorage's."""
    section, moment = unsigned(layout.ends[end].section), work.forces[end]
    capacity, turn, slope = work.capacities[section, int(moment < 0)], 0.0, 0.0
    if len(work.held):
        turn, slope = anchorage.opening(work.held[end, int(moment < 0)], capacity.peak, moment)
    length = work.hinges[end]
    if length:
        plastic, rate = flex.hinge(capacity, work.knots[section, work.pieces[end]], moment)
        turn, slope = turn + length * plastic, slope + length * rate
    return turn, slope
