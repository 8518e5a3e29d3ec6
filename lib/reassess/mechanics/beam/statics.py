"""A beam's supports, loads and mesh, and the force distributions that are in equilibrium.

Loads and deflections are positive downwards, reactions upwards, and moments in sagging.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reassess.errors import InputError
from reassess.types import Array

COINCIDENT = 1e-6  # mm


class Support(NamedTuple):
    """A support resists deflection, rotation or both, rigidly or by a spring."""

    vertical: bool
    rotation: bool


class Load(NamedTuple):
    """A load is a force in N spread evenly from `start` to `end`, or at a point if they agree."""

    force: float
    start: float
    end: float


@dataclass(frozen=True, eq=False)
class Statics:
    """The statics hold force distributions in equilibrium, a row each in `effects` and `shears`.

    The rows are the permanent loads, the variable load, the redundants, and a unit load at each
    station. The columns of `effects` are the moments at both ends of every element, then the
    reactions. `restraints` says which support each reaction belongs to, and if it is a moment.
    """

    supports_at: Array
    nodes: Array
    effects: Array
    shears: Array
    restraints: list[tuple[int, bool]]
    permanent: int
    redundants: int

    @property
    def ends(self) -> Array:
        """Return the position of both ends of every element."""
        return np.repeat(self.nodes, 2)[1:-1]

    @property
    def middles(self) -> Array:
        """Return the position of the middle of every element."""
        return (self.nodes[1:] + self.nodes[:-1]) / 2


def solve_statics(
    spans: Sequence[float],
    supports: Sequence[Support],
    loads: Sequence[Sequence[Load]],
    stations: Sequence[float],
    breaks: Iterable[float],
    elements: int,
) -> Statics:
    """Return the statics of a beam whose last load case is the variable one.

    The mesh has nodes at every support, load, station and break. Only distributed loads need
    more: then each span gets `elements` or a few more, and each such load half as many at least.
    """
    at = np.append(0, np.cumsum(spans))
    every_load = [load for case in loads for load in case]
    marks = [*at, *stations, *breaks, *(x for load in every_load for x in load[1:])]
    nodes = _mesh(at, marks, every_load, elements)
    restraints = [(i, turns) for i, s in enumerate(supports) for turns in (False, True) if s[turns]]

    # A reaction acts as an upward load, or as a clockwise couple, scaled here by the length.
    units = [_couple(nodes, at[i], at[-1]) if turns else -_load(nodes, Load(1, at[i], at[i]))
             for i, turns in restraints]  # fmt: skip
    reactions = np.array(units).reshape(len(units), 2, 2 * len(nodes))
    # Equilibrium leaves no moment and no shear beyond the beam's far end.
    scale = np.array([1 / at[-1], 1])
    holding, redundant = _reactions(tuple(map(tuple, reactions[:, :, -1] * scale)))
    cases = [*loads, *([Load(1, x, x)] for x in stations)]
    free = np.array([sum(_load(nodes, load) for load in case) for case in cases])
    held = -(free[:, :, -1] * scale) @ holding.T
    sizes = np.insert(held, [len(loads)] * len(redundant), redundant, axis=0)
    free = np.insert(free, [len(loads)] * len(redundant), 0, axis=0)
    moments, shears = (free + np.tensordot(sizes, reactions, 1))[:, :, 1:-1].transpose(1, 0, 2)
    moments[np.abs(moments) < 1e-12 * np.abs(moments).max(axis=1, keepdims=True)] = 0
    sizes *= [at[-1] if turns else 1 for _, turns in restraints]
    effects = np.ascontiguousarray(np.hstack([moments, sizes]))
    shears = np.ascontiguousarray(shears)
    return Statics(at, nodes, effects, shears, restraints, len(loads) - 1, len(redundant))


@lru_cache(maxsize=16)  # every arrangement of the loads has the same supports
def _reactions(effects: tuple[tuple[float, ...], ...]) -> tuple[Array, Array]:
    """Return reactions that give a unit moment or shear at the far end, and the redundant sets.

    `effects` has the moment and the shear that each reaction gives there.
    """
    balance = np.transpose(effects)
    if not effects or np.linalg.matrix_rank(balance) < 2:
        raise InputError("the supports leave a mechanism; hold two points, or fix one")
    return np.linalg.pinv(balance), _local_redundants(balance)


def _local_redundants(balance: Array) -> Array:
    """Return sets of reactions that are in equilibrium, each among the fewest neighbours.

    Each then bends only a span or two, so that the work does not grow with the square of the spans.
    """
    found = []
    for last in range(1, balance.shape[1]):
        for first in range(last - 1, -1, -1):
            others = np.linalg.lstsq(balance[:, first:last], -balance[:, last])[0]
            if np.abs(balance[:, first:last] @ others + balance[:, last]).max() < 1e-9:
                found.append(sizes := np.zeros(balance.shape[1]))
                sizes[first : last + 1] = np.append(others, 1) / np.hypot(np.linalg.norm(others), 1)
                break
    return np.reshape(found, (len(found), balance.shape[1]))


def distinct(positions: Iterable[float]) -> Array:
    """Return the positions in order, without those that only rounding tells apart."""
    ordered = np.sort(list(positions))
    return np.asarray(ordered[np.append(True, np.diff(ordered) > COINCIDENT)])


def distinct_rows(rows: NDArray[Any]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return where each distinct row first stands, in that order, and which one each row is."""
    if rows.ndim > 1:  # far quicker to sort as bytes
        rows = np.ascontiguousarray(rows).view(f"V{rows.itemsize * rows.shape[1]}").ravel()
    _, first, which = np.unique(rows, return_index=True, return_inverse=True)
    return np.sort(first), np.argsort(np.argsort(first))[which]


def _mesh(supports_at: Array, marks: list[float], loads: Sequence[Load], elements: int) -> Array:
    if not -COINCIDENT <= min(marks) <= max(marks) <= supports_at[-1] + COINCIDENT:
        raise InputError(f"every position must lie on the beam, from 0 to {supports_at[-1]:g} mm")
    nodes, spread = [0.0], [load for load in loads if load.end > load.start]
    edges = distinct(marks)
    spans = np.diff(supports_at)[np.searchsorted(supports_at, (edges[1:] + edges[:-1]) / 2) - 1]
    for (start, end), span in zip(pairwise(edges.tolist()), spans.tolist(), strict=True):
        longest = min([span, *patch_lengths(spread, start, end)]) / elements if spread else span
        pieces = max(math.ceil((end - start) / longest - 1e-9), 1)
        nodes += [*(start + (end - start) / pieces * it for it in range(1, pieces)), end]
    return np.array(nodes)


def patch_lengths(loads: Iterable[Load], start: float, end: float) -> list[float]:
    """Return twice the length of each load over a stretch: the span that it is meshed as.

    The largest moment under a short load would otherwise fall between two nodes.
    """
    return [2 * (it.end - it.start) for it in loads if it.start < (start + end) / 2 < it.end]


def _passed(nodes: Array, position: float) -> Array:
    """Return whether each side of each node, left then right, lies beyond a position."""
    return np.asarray(np.add.outer(nodes, [-2 * COINCIDENT, 2 * COINCIDENT]).ravel() > position)


def _load(nodes: Array, load: Load) -> Array:
    """Return the moment and the shear of a load on both sides of every node to its right."""
    x, length = np.repeat(nodes, 2), load.end - load.start
    share = np.clip((x - load.start) / length, 0, 1) if length else _passed(nodes, load.start)
    return np.asarray(
        -load.force * share * np.array([x - load.start - share * length / 2, x * 0 + 1])
    )


def _couple(nodes: Array, position: float, size: float) -> Array:
    return np.asarray(np.outer([size, 0], _passed(nodes, position)))


def simple_effects(span: float, loads: Sequence[Load], at: Array) -> tuple[Array, Array]:
    """Return a simple span's moment and shear at each place.

    The shear is that on the side towards the nearer support.
    """
    beside = at + np.where(at <= span / 2, -1e-3, 1e-3)
    beside = np.clip(beside, 1e-3, span - 1e-3)
    moments, shears = np.zeros((2, len(at)))
    for force, start, end in loads:
        reaction, width = force * (1 - (start + end) / 2 / span), max(end - start, 1e-9)
        passed = np.clip((at - start) / width, 0, 1)
        moments += reaction * at - force * passed * (at - start - passed * width / 2)
        shears += reaction - force * np.clip((beside - start) / width, 0, 1)
    return moments, shears
