"""One state of a beam: the redundants with the least complementary energy, by Newton's method."""

import math

from reassess.mechanics.beam import anchorage
from reassess.mechanics.beam import flexibility as flex
from reassess.mechanics.beam.arrays import Layout, Work
from reassess.runs.compiled import compiled, inlined, summing, unsigned
from reassess.types import Array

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
    # The load couples all redundants, so there is no band, and it is eliminated last.
    for i in range(n - 1, first, -1):
        for j in range(first, i):
            if matrix[j, i]:
                factor = matrix[j, i] / matrix[i, i]
                step[j] -= factor * step[i]
                for k in range(first, i):
                    matrix[j, k] -= factor * matrix[i, k]
    for i in range(first, n):
        for j in range(first, i):
            step[i] -= matrix[i, j] * step[j]
        step[i] /= matrix[i, i]


@compiled
def _deform(layout: Layout, work: Work, displacement: float) -> None:
    """Fill in the forces and deformations for the current sizes, and the energy's derivatives."""
    forces, ends = work.forces, len(layout.ends)
    own, shared = work.flexibility[0], work.flexibility[1]
    forces.fill(0.0)
    for row in range(len(work.sizes)):
        size, unit = work.sizes[row], layout.effects[row]
        for start, stop in ((layout.bent[row, 0], layout.bent[row, 1]), (ends, len(forces))):
            for column in range(unsigned(start), unsigned(stop)):
                forces[column] += size * unit[column]
    piece = work.pieces[0]
    for element in range(ends // 2):
        left, right = unsigned(2 * element), unsigned(2 * element + 1)
        section, length = unsigned(layout.ends[left].section), layout.ends[left].length
        knots, first, last = work.knots[section], work.extent[section, 0], work.extent[section, 1]
        # The moment is continuous, so an element starts on the piece that the last one ended on.
        work.pieces[left] = piece = flex.find(knots, first, last, forces[left], piece)
        piece, total, weighted, slope, slope_x, slope_xx = flex.integrate(
            knots, first, last, forces[left], forces[right], piece
        )
        work.pieces[right] = piece
        turn, opens = _hinges(layout, work, left)
        work.deformations[left] = length * (total - weighted) + math.copysign(turn, forces[left])
        own[left] = length * (slope - 2 * slope_x + slope_xx) + opens
        turn, opens = _hinges(layout, work, right)
        work.deformations[right] = length * weighted + math.copysign(turn, forces[right])
        own[right], shared[left] = length * slope_xx + opens, length * (slope_x - slope_xx)
    typical = work.capacities[0, 0].peak + work.capacities[0, 1].peak
    for column in range(ends, len(forces)):
        spring = work.springs[column - ends]
        work.deformations[column], own[column] = flex.spring(spring, forces[column], typical)
    _derive(layout, work)
    work.gradient[0] -= displacement


@inlined
def _derive(layout: Layout, work: Work) -> None:
    """Fill in the complementary energy's gradient and Hessian, by virtual work."""
    own, shared, moved = work.flexibility[0], work.flexibility[1], work.flexibility[2]
    effects, bent, ends = (
        layout.effects[layout.load :],
        layout.bent[layout.load :],
        len(layout.ends),
    )
    for i in range(layout.unknowns):
        unit, start, stop = effects[i], bent[i, 0], bent[i, 1]
        for element in range(unsigned(start // 2), unsigned(stop // 2)):
            left, right = element + element, element + element + unsigned(1)
            a, b, across = unit[left], unit[right], shared[left]
            moved[left], moved[right] = own[left] * a + across * b, across * a + own[right] * b
        for column in range(unsigned(ends), unsigned(len(unit))):
            moved[column] = own[column] * unit[column]
        work.gradient[i] = _work_of(unit, work.deformations, start, stop, ends)
        for j in range(i + 1):
            low, high = max(start, bent[j, 0]), min(stop, bent[j, 1])
            are_apart = j > 0 and low > high  # two such redundants share no support either
            coupling = 0.0 if are_apart else _work_of(effects[j], moved, low, high, ends)
            work.hessian[i, j] = work.hessian[j, i] = coupling


@summing
def _work_of(forces: Array, deformations: Array, start: int, stop: int, ends: int) -> float:
    """Return the work of the moments from `start` to `stop`, and of the reactions after `ends`."""
    total = 0.0
    for column in range(unsigned(start), unsigned(stop)):
        total += forces[column] * deformations[column]
    for column in range(unsigned(ends), unsigned(len(forces))):
        total += forces[column] * deformations[column]
    return total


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
