"""A slender rectangular column between two pins, loaded until it crushes or loses its stability."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reassess.runs.compiled import compiled, compiled_with_arrays, inlined
from reassess.runs.threads import over_cores
from reassess.types import Array

SEGMENTS, ITERATIONS, PRECISION = 12, 10, 3e-4
POINTS, WEIGHTS = np.polynomial.legendre.leggauss(4)
#: The curvature of a bow of 1 mm at each section, times a segment's length squared.
BOWED = (np.pi / SEGMENTS) ** 2 * np.sin(np.linspace(0, np.pi, SEGMENTS + 1))


class Column(NamedTuple):
    """A column's samples have `bars`: by layer, the area, the height above the axis, fy and Es.

    With a `power`, the concrete follows the parabola-rectangle, and otherwise Sargin's curve with
    the number `k`. Its strains grow by `creep` times the share of the load that is `lasting`.
    """

    width: Array
    height: Array
    length: Array
    bottom: Array
    top: Array
    bow: Array
    fc: Array
    peak: Array
    crushing: Array
    k: Array
    power: Array
    creep: Array
    lasting: Array
    bars: Array


@inlined
def _concrete(it: Column, i: int, strain: float, peak: float) -> tuple[float, float]:
    """Return the stress in compression and its slope (EN 1992-1-1, eqs. 3.14 and 3.17)."""
    per_peak = 1 / peak  # divisions take most of the time
    x, k, fc, power = strain * per_peak, it.k[i], it.fc[i], it.power[i]
    if power > 0:
        left = max(1 - x, 0.0) ** (power - 1)
        return fc * (1 - left * (1 - x)), fc * power * left * per_peak
    if not 0 <= x < k:
        return 0.0, 0.0
    over = 1 / (1 + (k - 2) * x)
    return fc * x * (k - x) * over, fc * (k - 2 * x - (k - 2) * x * x) * over**2 * per_peak


@inlined
def _section(it: Column, i: int, strain: float, bend: float, peak: float) -> tuple[float, ...]:
    """Return N, M, their three stiffnesses, and the bars' part of N. No concrete is in tension."""
    force = moment = axial = coupled = bending = in_bars = 0.0
    half, axis = it.height[i] / 2, -strain / bend if bend else -np.inf
    low, high = (max(axis, -half), half) if bend >= 0 else (-half, min(axis, half))
    for point in range(4 + it.bars.shape[1]):
        if point < 4:
            y = (high + low) / 2 + POINTS[point] * (high - low) / 2
            area = it.width[i] * WEIGHTS[point] * max(high - low, 0.0) / 2
            stress, slope = _concrete(it, i, max(strain + bend * y, 0.0), peak)
        else:
            area, y, fy, modulus = it.bars[i, point - 4]
            own = strain + bend * y
            stress, slope = min(max(modulus * own, -fy), fy), modulus * (modulus * abs(own) < fy)
            displaced = _concrete(it, i, own, peak) if own > 0 else (0.0, 0.0)
            stress, slope = stress - displaced[0], slope - displaced[1]
            in_bars += area * stress
        force, moment = force + area * stress, moment + area * stress * y
        axial, coupled = axial + area * slope, coupled + area * slope * y
        bending += area * slope * y * y
    return force, moment, axial, coupled, bending, in_bars


@compiled
def _stands(it: Column, i: int, load: float, creep: float, shape: Array, work: Array) -> bool:
    """Move the `shape` to a load by Newton's method, and return whether it is stable and whole.

    Its rows are each section's strain, curvature and lever arm. The deflection follows from
    w'' = -curvature by finite differences, whose pivots are all positive while it is stable.
    """
    stretch, step = 1 + creep * min(it.lasting[i] / load, 1.0), it.length[i] / SEGMENTS
    peak = stretch * it.peak[i]
    for _ in range(ITERATIONS):
        error, carried, pivot = 0.0, 0.0, np.inf
        for j in range(SEGMENTS + 1):
            strain, bend, arm = shape[j]
            force, moment, axial, coupled, bending, in_bars = _section(it, i, strain, bend, peak)
            stiffness = bending - coupled**2 / axial
            if not (axial > 0 and stiffness > 0):
                return False
            spare = load * arm - moment - coupled / axial * (load - force)
            error = max(error, abs(load - force), abs(load * arm - moment) / it.height[i])
            if 0 < j < SEGMENTS:
                gap = step**2 * (bend + spare / stiffness) + it.bow[i] * BOWED[j] - 2 * arm
                carried = gap + shape[j - 1, 2] + shape[j + 1, 2] + carried / pivot
                pivot = 2 - step**2 * load / stiffness - 1 / pivot
                if pivot <= 0:
                    return False
                error = max(error, load * abs(carried) / it.height[i])
            work[j] = load - force, axial, coupled, spare, stiffness, pivot, carried, in_bars
        if error < 1e-5 * load:
            pressed = 0.0
            for j in range(SEGMENTS + 1):
                pressed = max(pressed, shape[j, 0] + abs(shape[j, 1]) * it.height[i] / 2)
            return bool(pressed <= stretch * it.crushing[i])
        move = 0.0
        for j in range(SEGMENTS, -1, -1):
            short, axial, coupled, spare, stiffness, pivot, carried, _ = work[j]
            move = (carried + move) / pivot if 0 < j < SEGMENTS else 0.0
            bent = (spare + load * move) / stiffness
            shape[j, 0] += (short - coupled * bent) / axial
            shape[j, 1] += bent
            shape[j, 2] += move
    return False


def failures(it: Column) -> Array:
    """Return each sample's failing load in N, and the state of its most strained section then.

    The columns are that load, the strain on the axis, the curvature, the lever arm of the load in
    mm, and the bars' part of the load. Creep may lower the load, and is not counted on to raise it.
    """
    found = np.zeros((it.fc.size, 5))
    over_cores(partial(_load, it, found), np.arange(it.fc.size))
    return found


@compiled_with_arrays
def _load(it: Column, found: Array, rows: NDArray[np.int64]) -> None:
    shape, work = np.zeros((SEGMENTS + 1, 3)), np.zeros((SEGMENTS + 1, 8))
    along, last = np.linspace(0, 1, SEGMENTS + 1), np.zeros(5)
    for i in rows:
        most = np.inf
        # Creep mostly governs, and then the column without it need only reach the same load.
        for creep in np.unique(np.array([0.0, it.creep[i]]))[::-1]:
            shape[:, :2] = 0.0
            shape[:, 2] = it.bottom[i] + (it.top[i] - it.bottom[i]) * along
            load, rise = 0.0, min(it.fc[i] * it.width[i] * it.height[i] / 4, most / 2)
            while load < most and rise > max(PRECISION * load, 1e-3):
                trial = shape.copy()
                if not _stands(it, i, load + rise, creep, trial, work):
                    rise /= 3
                    continue
                load, shape = load + rise, trial
                j = np.argmax(shape[:, 0] + np.abs(shape[:, 1]) * it.height[i] / 2)
                last[:] = load, shape[j, 0], shape[j, 1], shape[j, 2], work[j, -1]
                rise = min(rise, max(most - load, 0) + 2 * PRECISION * load)
            if load < most:
                found[i], most = last * (load > 0), load
