"""What beams of all materials share: their loads, their elastic effects and their elevation."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Self, cast

import numpy as np

from reassess.actions.action import Loading
from reassess.actions.span_loads import SpanLoads
from reassess.actions.traffic import Traffic
from reassess.errors import InputError
from reassess.mechanics.beam.moving import Pattern
from reassess.mechanics.beam.statics import Load, solve_statics
from reassess.mechanics.section import Shape
from reassess.mechanics.states import Limits
from reassess.structures.base import Structure
from reassess.structures.check import Effect
from reassess.structures.sketch import Sketch, View
from reassess.structures.state import State, limits_of
from reassess.types import Array, Value, Values

DIVISIONS = 128  # of each span, at which elastic effects are found
SIDE = 1e-3  # mm; they are also found this far to either side of each support and load
#: The signs with which an effect counts, unless that is both.
SIGNS = {"sagging": (1,), "hogging": (-1,)}


class Beam(SpanLoads, Structure):
    """Derive from this for a beam on pins, which takes every load that our beams take.

    Beside `modes` and `check`, write `span_lengths`, `own_weight` and, for its drawing, `shape`.
    """

    load_keys = ("imposed", "usual", "floor", "traffic", "roof", "second", "further")
    load_range = (1, 1e9)

    def shape(self, values: Values) -> Shape | None:
        """Return the beam's cross-section for these values of the variables."""
        return None

    def effect(self, state: State, loading: Loading, of: str) -> Effect:
        """Return the beam's elastic `moment`, `sagging`, `hogging` or `shear`, for a check.

        The effect is found all along the beam. A load that moves stands where it is worst for each
        section.
        """
        if of not in ("moment", "shear", *SIGNS):
            raise InputError(f"an effect is a moment, sagging, hogging or shear, and not '{of}'")
        row, signs, beams = int(of == "shear"), SIGNS.get(of, (1, -1)), self.placings(loading)
        if (key := (repr(beams), tuple(beam.pattern for beam in beams))) not in loading.searches:
            loading.searches[key] = _unit_effects(beams)
        at, standing, rising = loading.searches[key]
        sizes = zip(beams[0].permanent_sizes(state.values), standing[:, row, :, None], strict=True)
        permanent = sum((size * unit for size, unit in sizes), np.zeros((at.size, 1)))
        per_unit = loading.rising.per_unit(state.values, self.length)
        return Effect(
            np.vstack([sign * permanent for sign in signs]),
            np.hstack([(sign * rising[:, row]).max(axis=0) for sign in signs])[:, None] * per_unit,
            ("kN m", "kN")[row],
            np.tile(at, len(signs)),
        )

    def failing_loads(self, state: State, loading: Loading) -> Limits:
        return limits_of(partial(super().failing_loads, loading=loading), state)

    @property
    def modes_by_span(self) -> Collection[str]:
        # A model that replaces the checks would leave out the spans' part of its error.
        return self.checked if type(self).failing_loads is Beam.failing_loads else ()

    def loaded(self, loading: Loading) -> Self:
        """Return a copy that has a loading's rising and standing loads among its own."""
        beam = self.under(loading.rising.pattern(self) or self.pattern).bearing(loading.standing)
        fixed, optional, trains = beam.pattern
        return beam.under(Pattern((*fixed, *optional), (), trains)) if loading.at_once else beam

    def moves(self, loading: Loading) -> bool:
        """Return whether a loading can stand on the beam in more than one way."""
        return self.loaded(loading).pattern.moves

    def placings(self, loading: Loading) -> list[Self]:
        """Return a loaded copy for each of a test's positions, or else one whose load is free."""
        beam = self.loaded(loading)
        return [beam.standing(position) for position in loading.positions] or [beam]

    def permanent_force(self, values: Values, loading: Loading) -> Value:
        return sum(load.force for load in self.standing_loads(values, loading))

    def standing_loads(self, values: Values, loading: Loading) -> list[Load]:
        """Return all the beam's permanent loads, each with its whole force in N."""
        beam = self.bearing(loading.standing)
        sized = zip(beam.permanent_sizes(values), beam.unit_permanent_loads, strict=True)
        return [load._replace(force=cast(float, size) * load.force) for size, load in sized]

    def trial(self, loading: Loading) -> Loading:
        where = "in the given positions" if loading.positions else "in every position"
        return replace(loading.known, where=where * self.moves(loading.known))

    def settle(
        self, means: Values, deviations: Mapping[str, float], loading: Loading | None
    ) -> None:
        super().settle(means, deviations, loading)
        has_own = self.point_loads or self.distributed_loads or self.vehicle
        self._pattern = loading.rising.test_pattern(self) if loading and not has_own else None

    def require_layout(self, loading: Loading) -> None:
        cases = [*([load] for load in self.unit_permanent_loads), self.loads]
        solve_statics(self.span_lengths, self.elastic.supports, cases, (), (), 1)

    def unused_loads(self, loading: Loading) -> list[str]:
        is_partial = any(it.start or it.end for it in self.distributed_loads)
        given = {"point_loads": self.point_loads, "vehicle": self.vehicle}
        keys = [key for key, it in (given | {"distributed_loads": is_partial}).items() if it]
        return keys if loading.rising.pattern(self) else []

    def require_loading(self, loading: Loading) -> None:
        for beam in self.placings(loading):
            beam.require_layout(loading)

    def outline(self, values: Values, loading: Loading) -> Sketch | None:
        beam, side, cut = self.loaded(loading), View(to_scale=False), View()
        if not (height := self.draw_body(side, cut, values)):
            return None
        side.add("space", (0, -1.6 * height), (self.length, 2.8 * height))
        for force, start, end in (loads := beam.loads):
            top = (1.6 if end > start else 2.2) * height
            for x in np.linspace(start, end, 15 if end > start else 1):
                side.add("arrow", (x, top), (x, height), role="load")
            if len(loads) <= 6:
                text = f"{force:.2g} F".removeprefix("1 ")
                side.add("label", ((start + end) / 2, top), text=text)
        for x, kind in zip(at := self.elastic.supports_at, self.support_kinds, strict=True):
            side.add(kind if kind in ("pin", "roller") else "space", (x, -0.2 * height))
        for start, end in pairwise(at):
            text = f"{(end - start) / 1000:g} m"
            side.add("dimension", (start, -0.8 * height), (end, -0.8 * height), text=text)
        is_traffic = isinstance(loading.rising, Traffic)
        whole = "the weight of one vehicle" if is_traffic else "the whole imposed load"
        moves = " It is drawn in one of its arrangements." * beam.pattern.moves
        return Sketch(f"The beam at the means of its variables. F is {whole}.{moves}", [side, cut])

    @property
    def support_kinds(self) -> Sequence[str]:
        """Return what each support is, from left to right."""
        return ["pin", *["roller"] * len(self.span_lengths)]

    def draw_body(self, side: View, cut: View, values: Values) -> float:
        """Add the beam's body to its elevation and cross-section, and return its height in mm."""
        if (shape := self.shape(values)) is None:
            return 0.0
        side.add("box", (0, 0), (self.length, shape.height), role="concrete")
        cut.add_shape(shape, float(shape.height), "concrete")
        return float(shape.height)


def _unit_effects(beams: Sequence[Beam]) -> tuple[Array, Array, Array]:
    """Return sections, and the effects there of each unit permanent load and each arrangement."""
    cases: list[Sequence[Load]] = [[load] for load in beams[0].unit_permanent_loads]
    elastic, standing = beams[0].elastic, len(cases)
    for beam in beams:
        cases += beam.arrangements
    points = [*elastic.supports_at, *(x for loads in cases for load in loads for x in load[1:])]
    even = [np.linspace(start, end, DIVISIONS + 1) for start, end in pairwise(elastic.supports_at)]
    at = np.unique(np.concatenate([*even, np.add.outer(points, [-SIDE, SIDE]).ravel()]))
    at = at[(at > 0) & (at < elastic.length)]
    found = np.array([elastic.effects(at, loads) for loads in cases])
    return at, found[:standing], found[standing:]
