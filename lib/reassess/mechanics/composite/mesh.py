"""Where a composite beam's sections and studs are, and the moments of its loads."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reassess.errors import InputError
from reassess.mechanics.beam.statics import COINCIDENT, Load, patch_lengths, simple_effects
from reassess.types import Array

ELEMENTS, STEPS = 24, 32
FINEST, GRADING = 0.15, 0.25  # at a point load, elements are this much shorter, and grow this fast


class Layout(NamedTuple):
    """A composite beam's layout holds arrays over its sections.

    `studs[i]` is the number of studs between section i and the next. `lengths` is the stretch of
    beam that a section stands for. The moments and shears are those of a unit rising load, and of
    each permanent load. `deflections` turns curvatures into the deflection of each station. A
    `symmetric` beam is analysed up to its middle.
    """

    at: Array
    lengths: Array
    studs: Array
    moments: Array
    shears: Array
    permanent_moments: Array
    permanent_shears: Array
    deflections: Array
    symmetric: bool
    steps: int


@dataclass(frozen=True)
class Geometry:
    """A composite beam's geometry says where its loads, studs and stations are.

    `smeared` studs are spread over the span; `placed` has the position of every other one.
    """

    span: float
    loads: tuple[Load, ...]
    permanent: tuple[Load, ...]
    smeared: float
    placed: tuple[float, ...]
    stations: tuple[float, ...]
    elements: int = ELEMENTS
    steps: int = STEPS

    @cached_property
    def layout(self) -> Layout:
        """Return the beam's mesh, in which a placed stud has a section on either side of it."""
        ends = [x for load in (*self.loads, *self.permanent) for x in load[1:]]
        if not all(0 <= x <= self.span for x in (*ends, *self.placed, *self.stations)):
            raise InputError(f"every position must lie on the beam, from 0 to {self.span:g} mm")
        symmetric = self._is_symmetric()
        reach = self.span / 2 if symmetric else self.span
        # A stud in the middle of a symmetric beam never slips.
        inside = [x for x in self.placed if not symmetric or x < reach - COINCIDENT]
        placed, counts = np.unique(np.round(inside, 6), return_counts=True)
        at = np.sort(np.append(self._nodes([*ends, *placed, self.span / 2], reach), placed))
        gaps = np.diff(at)
        studs = gaps * self.smeared / self.span
        studs[gaps == 0] = counts
        moments, shears = simple_effects(self.span, self.loads, at)
        if moments.max() < COINCIDENT:
            raise InputError("the loads stand on the supports, and bend nothing")
        permanent = np.array([simple_effects(self.span, [load], at) for load in self.permanent])
        permanent = permanent.reshape(len(self.permanent), 2, len(at))
        return Layout(
            at=at,
            lengths=(np.append(gaps, 0) + np.append(0, gaps)) / 2,
            studs=np.append(studs, 0),
            moments=moments,
            shears=shears,
            permanent_moments=permanent[:, 0].copy(),
            permanent_shears=permanent[:, 1].copy(),
            deflections=np.array([self._influence(x, at, symmetric) for x in self.stations]),
            symmetric=symmetric,
            steps=self.steps,
        )

    def _is_symmetric(self) -> bool:
        studs = [Load(1, x, x) for x in self.placed]
        return all(
            np.allclose(
                sorted((round(a, 6), round(b, 6), force) for force, a, b in group),
                sorted((round(self.span - b, 6), round(self.span - a, 6), f) for f, a, b in group),
            )
            for group in (self.loads, studs, *([load] for load in self.permanent))
        )

    def _nodes(self, fixed: Sequence[float], reach: float) -> Array:
        """Return nodes at the fixed places and between them, closer together near point loads."""
        size, nodes = self.span / self.elements, [np.zeros(1)]
        points = [load.start for load in (*self.loads, *self.permanent) if load.start == load.end]
        for start, end in pairwise(np.unique(np.round(np.clip([0, *fixed, reach], 0, reach), 6))):
            x = np.linspace(start, end, 400)
            distance = np.abs(x[:, None] - [*points, np.inf]).min(axis=1)
            local = np.minimum(size, FINEST * size + GRADING * distance * ELEMENTS / self.elements)
            patches = patch_lengths((*self.loads, *self.permanent), start, end)
            local = np.minimum(local, min(patches, default=np.inf) / self.elements)
            along = np.append(0, np.cumsum(np.diff(x) * 2 / (local[1:] + local[:-1])))
            even = np.linspace(0, along[-1], math.ceil(along[-1] - 1e-9) + 1)
            nodes.append(np.interp(even[1:], along, x))
        return np.concatenate(nodes)

    def _influence(self, station: float, at: Array, symmetric: bool) -> Array:
        """Return the weights that turn the sections' curvatures into a station's deflection.

        They come from virtual work with a unit load at the station, and curvatures linear between
        sections.
        """
        places = [station, self.span - station][: 1 + symmetric]
        share = (np.arange(20) + 0.5) / 20
        x = at[:-1, None] + np.diff(at)[:, None] * share
        unit = simple_effects(self.span, [Load(1, p, p) for p in places], x.ravel())[0].reshape(
            x.shape
        )
        work = unit * np.diff(at)[:, None] / share.size
        left, right = (work * (1 - share)).sum(axis=1), (work * share).sum(axis=1)
        return np.asarray(np.append(left, 0) + np.append(0, right))
