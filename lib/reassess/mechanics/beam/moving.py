"""Loads that may stand in many ways, and the arrangements of them that can be the worst."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from reassess.mechanics.beam.elastic import ElasticBeam
from reassess.mechanics.beam.statics import Load
from reassess.types import Array

Arrangement: TypeAlias = tuple[Load, ...]
DIVISIONS = 32  # of each span
BESIDE = 0.002  # of the longest span; an axle any nearer to a support hardly bends the beam
#: Less than this share of the largest effect is none. It is this small so that a load many spans
#: away still counts, or the sections of one span would each get an arrangement of their own.
ROUNDING = 1e-11
SIDE = 0.1  # mm; a section lies this far to either side of each place


class Train(NamedTuple):
    """A train is a row of axles, each at its distance in mm behind the first, with a force in N.

    `lane` is a load in N/mm that stands wherever it does harm.
    """

    offsets: tuple[float, ...]
    forces: tuple[float, ...]
    lane: float = 0.0

    def turned(self) -> "Train":
        """Return the train facing the other way."""
        offsets = tuple(self.offsets[-1] - x for x in reversed(self.offsets))
        return Train(offsets, self.forces[::-1], self.lane)

    def standing(self, first: float, length: float) -> list[Load]:
        """Return the train's axles that are on the beam, with its first axle at `first`."""
        places = np.round(first + np.array(self.offsets), 6).tolist()
        pairs = zip(self.forces, places, strict=True)
        return [Load(force, x, x) for force, x in pairs if 0 <= x <= length]


class Pattern(NamedTuple):
    """A pattern says which loads may stand together.

    The `fixed` loads always stand, with any of the `optional` ones, and one of the `trains`.
    """

    fixed: Arrangement = ()
    optional: Arrangement = ()
    trains: tuple[Train, ...] = ()

    @property
    def moves(self) -> bool:
        """Return whether the pattern's loads can stand in more than one way."""
        return bool(self.optional or self.trains)


class Extremes(NamedTuple):
    """The extremes are the largest effects at each section, by kind, with their arrangements."""

    sizes: Array
    arrangements: list[Arrangement]


@dataclass(frozen=True)
class MovingLoad:
    """A moving load is a pattern of loads on a beam.

    `marks` are places at which an axle may be worse than on either side.
    """

    beam: ElasticBeam
    pattern: Pattern
    marks: tuple[float, ...] = ()

    @cached_property
    def places(self) -> Array:
        """Return the places at which each axle is tried."""
        beam = self.beam
        even = [np.linspace(a, b, DIVISIONS + 1) for a, b in pairwise(beam.supports_at)]
        held = beam.supports_at[[support.vertical for support in beam.supports]]
        places, gap = np.concatenate([*even, self.marks]), BESIDE * max(beam.spans)
        places = places[np.abs(places[:, None] - held).min(axis=1) > 2 * gap]
        places = np.unique(np.round([*places, *(held - gap), *(held + gap)], 6))
        return np.asarray(places[(places >= 0) & (places <= beam.length + 1e-6)])

    @cached_property
    def sections(self) -> Array:
        """Return the positions of the sections at which the effects are found."""
        sides = np.add.outer(self.places, [-SIDE, SIDE]).ravel()
        return np.sort(sides[(sides > 0) & (sides < self.beam.length)])

    @property
    def envelope(self) -> Array:
        """Return the largest and the least moment and shear at each of `sections`."""
        sizes = self._extremes.sizes[:4].copy()
        # An axle at a place stands for one just to either side of it.
        for index in np.flatnonzero(
            (np.diff(self.sections) < 3 * SIDE) & bool(self.pattern.trains)
        ):
            sizes[2:, index : index + 2] = sizes[2:, index : index + 2].max(axis=1, keepdims=True)
        return np.asarray(sizes.reshape(2, 2, -1) * [[1], [-1]])

    @cached_property
    def moments_with_shear(self) -> Array:
        """Return the moment at each section while its shear is at its largest, and at its least."""
        at, acting = np.tile(self.sections, 2), defaultdict(list)
        for index, arrangement in enumerate(self._extremes.arrangements[at.size : 2 * at.size]):
            for load in arrangement:
                acting[load].append(index)
        moments = np.zeros(at.size)
        for load, indices in acting.items():
            np.add.at(moments, indices, self.beam.effects(at[indices], [load])[0])
        return moments.reshape(2, -1)

    @cached_property
    def arrangements(self) -> list[Arrangement]:
        """Return each arrangement of the loads that is the worst for some section.

        It may be the worst while the beam is elastic, or once the section's span hinges. The
        arrangement with the largest moment comes first.
        """
        sizes, found = self._extremes
        scaled = sizes / np.array([1, 1, 1 / self.beam.length, 1 / self.beam.length, 1])[:, None]
        useful = scaled.ravel() > 1e-9 * scaled.max()
        first = found[int(sizes[:2].round(9).argmax())]
        return list(dict.fromkeys([first, *compress(found, useful)]))

    @cached_property
    def _extremes(self) -> Extremes:
        fixed, optional, trains = self.pattern
        sizes = sum((self._of_load(load) for load in fixed), np.zeros((5, len(self.sections))))
        stands = np.zeros((sizes.size, len(optional)), dtype=bool)
        for column, load in enumerate(optional):
            effects = self._of_load(load)
            stands[:, column] = _does_harm(effects).ravel()
            sizes = sizes + np.maximum(effects, 0)
        moving, axles = self._of_trains() if trains else Extremes(0 * sizes, [()] * sizes.size)
        found = [
            (*fixed, *compress(optional, chosen), *own)
            for chosen, own in zip(stands, axles, strict=True)
        ]
        return Extremes(sizes + moving, found)

    def _of_trains(self) -> Extremes:
        edges = np.array([0, *self.places[1:-1], self.beam.length])
        cells = self._lines((edges[1:] + edges[:-1]) / 2) * np.diff(edges)
        per_lane, harmful = np.maximum(cells, 0).sum(axis=2), _does_harm(cells)
        trains = list(dict.fromkeys(t for it in self.pattern.trains for t in (it, it.turned())))
        best, which, firsts = np.full(per_lane.shape, -np.inf), 0 * per_lane, 0 * per_lane
        for index, train in enumerate(trains):
            for lead in train.offsets:
                starts = np.append(self.places - lead, 2 * self.beam.length)  # or it is absent
                axles = zip(train.forces, train.offsets, strict=True)
                effects = np.asarray(sum(force * self._lines(starts + x) for force, x in axles))
                largest = effects.max(axis=2) + train.lane * per_lane
                better = largest > best + 1e-9 * np.abs(largest)
                best[better], which[better] = largest[better], index
                firsts[better] = starts[effects.round(9).argmax(axis=2)][better]
        found = [
            (*train.standing(first, self.beam.length), *_stretches(train.lane, edges, loaded))
            for index, first, loaded in zip(
                which.flat, firsts.flat, harmful.reshape(best.size, -1), strict=True
            )
            for train in [trains[int(index)]]
        ]
        return Extremes(best, found)

    def _lines(self, positions: Array) -> Array:
        """Return the influence lines for sagging, hogging, shear either way, and a hinged span."""
        at, supports = self.sections[:, None], self.beam.supports_at
        moments, shears = self.beam.influence(self.sections, positions)
        span = np.searchsorted(supports, at) - 1
        start, end = supports[span], supports[span + 1]
        hinged = np.minimum((positions - start) * (end - at), (at - start) * (end - positions))
        return np.array([moments, -moments, shears, -shears, np.maximum(hinged, 0) / (end - start)])

    def _of_load(self, load: Load) -> Array:
        moments, shears = self.beam.effects(self.sections, [load])
        return np.array([moments, -moments, shears, -shears, moments])


def _does_harm(effects: Array) -> Array:
    """Return whether each effect is above what rounding leaves of none, among those of its kind."""
    largest = np.abs(effects).reshape(len(effects), -1).max(axis=1)
    return np.asarray((ROUNDING * largest < effects.T).T)


def _stretches(intensity: float, edges: Array, loaded: Array) -> Iterator[Load]:
    changes = np.flatnonzero(np.diff([0, *loaded, 0])) if intensity else np.zeros(0, dtype=int)
    for start, end in edges[changes].reshape(-1, 2).tolist():
        yield Load(intensity * (end - start), start, end)
