"""What a structure is given for the code's check, and what it gives back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from reassess.actions.action import Action, Loading
from reassess.actions.span_loads import SpanLoads
from reassess.codes.factors import CodeFactors
from reassess.mechanics.beam.moving import Pattern
from reassess.mechanics.beam.statics import Load
from reassess.types import Array, Value, Values

#: An influence line gives the effect at each section, by row, of a unit load at each position.
Line: TypeAlias = Callable[[Array], Array]
DIVISIONS = 48  # of each span
SIDE = 0.1  # mm; sections lie this far to either side of each place


class Design(NamedTuple):
    """A design situation holds the characteristic `values`, the variable loads and the factors."""

    values: Values
    loading: Loading
    actions: Sequence[Action]
    factors: CodeFactors


class Verified(NamedTuple):
    """A mode has a design `effect` and `resistance`, in N and mm, at its worst `place`.

    They are shown in `unit`. `reserve` says what the full model counts on and this check does not,
    and `optimism` the reverse.
    """

    effect: float
    resistance: float
    unit: str
    place: float
    rule: str
    reserve: str = ""
    optimism: str = ""

    @property
    def utilisation(self) -> float:
        """Return the design effect over the design resistance."""
        return float(utilisations(self.effect, self.resistance))

    @classmethod
    def worst(
        cls, effects: Value, resistances: Value, at: Value, unit: str, rule: str
    ) -> "Verified":
        """Return the section with the largest utilisation."""
        effects, resistances, at = np.broadcast_arrays(effects, resistances, at)
        index = utilisations(effects, resistances).round(9).argmax()
        effect, resistance, place = (float(it.flat[index]) for it in (effects, resistances, at))
        return cls(max(effect, 0.0), resistance, unit, place, rule)


def utilisations(effects: Value, resistances: Value) -> Array:
    """Return each effect over its resistance. An effect below 1 N or 1 N mm is mere rounding."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.less(effects, 1), 0.0, np.divide(effects, resistances))


@dataclass(frozen=True, eq=False)
class LoadedBeam:
    """An elastic beam stands under the loads of a `design`. It is also checked at the `marks`.

    An influence line may jump at each section, and at the `cuts`.
    """

    beam: SpanLoads
    design: Design
    marks: Sequence[float] = ()
    cuts: Sequence[float] = ()

    @cached_property
    def permanent(self) -> list[Load]:
        """Return the characteristic permanent loads, each with its whole force in N."""
        beam = self.beam.bearing(self.design.loading.weights)
        sized = zip(
            beam.permanent_sizes(self.design.values), beam.unit_permanent_loads, strict=True
        )
        return [load._replace(force=float(size) * load.force) for size, load in sized]

    @cached_property
    def at(self) -> Array:
        """Return the sections that are checked, in mm from the left end."""
        supports, loads = self.beam.elastic.supports_at, [*self.permanent]
        for _, _, pattern in self._variable:
            loads += [*pattern.fixed, *pattern.optional]
        places = [*supports, *self.marks, *(x for load in loads for x in load[1:])]
        even = [np.linspace(start, end, DIVISIONS + 1)[1:-1] for start, end in pairwise(supports)]
        at = np.unique(np.concatenate([*even, np.add.outer(places, [-SIDE, SIDE]).ravel()]))
        return np.asarray(at[(at > 0) & (at < self.beam.length)])

    def line(self, of: str, at: Array | None = None) -> Line:
        """Return the influence line of the `moment` or the `shear`, by default at all sections."""
        sections = self.at if at is None else at
        return lambda positions: self.beam.elastic.influence(sections, positions)[
            int(of == "shear")
        ]

    def envelope(self, line: Line, of_points: Line | None = None) -> Array:
        """Return the design effect at each section in its positive sense, and in its negative one.

        Point loads may have an influence line of their own.
        """
        points, sides = of_points or line, []
        for way in (1, -1):
            lines = [lambda x, it=it, way=way: way * it(x) for it in (line, points)]
            permanent = self.largest(Pattern(tuple(self.permanent)), *lines)
            sides.append(self.design.factors.combined(permanent, self.variable(*lines)))
        return np.array(sides)

    def variable(self, line: Line, of_points: Line) -> list[tuple[str, Array]]:
        """Return each variable load's category, and its largest characteristic effect."""
        return [
            (category, size * self.largest(pattern, line, of_points))
            for category, size, pattern in self._variable
        ]

    def largest(self, pattern: Pattern, line: Line, of_points: Line) -> Array:
        """Return the largest effect that a pattern of loads can have at each section."""
        edges = np.unique([0, *self.at, *self.cuts, self.beam.length])
        ordinates = line((edges[1:] + edges[:-1]) / 2)

        def effect(load: Load) -> Array:
            if load.start == load.end:
                return load.force * of_points(np.array([load.start]))[:, 0]
            lengths = np.diff(np.clip(edges, load.start, load.end))
            return np.asarray(load.force * ordinates @ lengths / (load.end - load.start))

        total = sum(map(effect, pattern.fixed), np.zeros(len(ordinates)))
        total = sum((np.maximum(effect(load), 0) for load in pattern.optional), total)
        moving = np.zeros(total.size)
        for train in dict.fromkeys(it for own in pattern.trains for it in (own, own.turned())):
            # Each axle is tried just to either side of each section.
            firsts = np.subtract.outer([self.at - SIDE / 2, self.at + SIDE / 2], train.offsets)
            pairs = zip(train.forces, train.offsets, strict=True)
            axles = np.sum([force * of_points(firsts.ravel() + x) for force, x in pairs], axis=0)
            lane = train.lane * np.maximum(ordinates, 0) @ np.diff(edges)
            moving = np.maximum(moving, axles.max(axis=1, initial=0) + lane)
        return np.asarray(total + moving)

    @cached_property
    def _variable(self) -> list[tuple[str, float, Pattern]]:
        actions, values = self.design.actions, self.design.values
        return [(it.category, *it.at_largest(self.beam, values)) for it in actions]
