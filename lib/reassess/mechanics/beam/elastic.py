"""The influence lines of an elastic beam of one stiffness."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from reassess.mechanics.beam.statics import Load, Support, solve_statics
from reassess.types import Array

#: The reactions are exact at this many places in each span, and straight between them.
EXACT = 96


@dataclass(frozen=True)
class ElasticBeam:
    """An elastic beam has one stiffness EI along all its spans.

    `springs` has each support's flexibility times EI: against a force, and against a moment.
    """

    spans: tuple[float, ...]
    supports: tuple[Support, ...] = (Support(True, False),) * 2
    springs: tuple[tuple[float, float], ...] = ()

    @cached_property
    def supports_at(self) -> Array:
        """Return the position of each support, in mm from the left end."""
        return np.append(0, np.cumsum(self.spans))

    @property
    def length(self) -> float:
        """Return the beam's whole length in mm."""
        return float(self.supports_at[-1])

    def influence(self, at: Array, positions: Array) -> Array:
        """Return the moment and the shear at each section, by a unit load at each position.

        A load that is off the beam does nothing.
        """
        nodes, reactions, restraints = self._reactions
        sizes = np.array([np.interp(positions, nodes, column) for column in reactions.T])
        arms = at[:, None] - self.supports_at[[support for support, _ in restraints]]
        turns, beyond = np.array([turns for _, turns in restraints]), at[:, None] - positions
        held = np.array([np.where(turns, 1, arms), np.where(turns, 0, 1 + 0 * arms)]) * (arms > 0)
        free = np.array([np.maximum(beyond, 0), beyond > 0])
        return np.asarray((held @ sizes - free) * ((positions >= 0) & (positions <= self.length)))

    def effects(self, at: Array, loads: Sequence[Load]) -> Array:
        """Return the moment and the shear at each section, under some loads."""
        total = np.zeros((2, len(at)))
        for force, start, end in loads:
            # Between these edges every influence line is straight.
            edges = np.unique(np.clip([start, end, *at, *self._reactions[0]], start, end))
            middles, shares = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / max(end - start, 1e-9)
            points, shares = (middles, shares) if middles.size else (edges, np.ones(1))
            total += force * self.influence(at, points) @ shares
        return total

    @cached_property
    def _reactions(self) -> tuple[Array, Array, list[tuple[int, bool]]]:
        """Return some places, the reactions to a unit load at each, and their restraints.

        The reactions are found by least energy.
        """
        pieces = [np.linspace(a, b, EXACT + 1)[1:] for a, b in pairwise(self.supports_at)]
        nodes = np.concatenate([[0], *pieces])
        statics = solve_statics(self.spans, self.supports, [[Load(1, 0, 0)]], nodes.tolist(), (), 1)
        rows, ends = statics.effects[1:], len(statics.ends)
        left, right, reactions = rows[:, 0:ends:2], rows[:, 1:ends:2], rows[:, ends:]
        springs = [self.springs[i][turns] if self.springs else 0 for i, turns in statics.restraints]
        sixths, count = np.diff(statics.nodes) / 6, statics.redundants
        energy = (
            (left[:count] * sixths) @ (2 * left + right).T
            + (right[:count] * sixths) @ (left + 2 * right).T
            + (reactions[:count] * springs) @ reactions.T
        )
        sizes = np.linalg.solve(energy[:, :count], -energy[:, count:])
        return nodes, reactions[count:] + sizes.T @ reactions[:count], statics.restraints
