"""A girder deck under the load to come."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial, reduce

import numpy as np
from pydantic import PrivateAttr

from reassess.cases.fields import Context, Input
from reassess.cases.loads.span_loads import PERMANENT_FACTOR, TestedPosition
from reassess.cases.loads.worst import Worst
from reassess.cases.structures.assessable import BENDING, SHEAR, Factors, Trial
from reassess.cases.structures.girder_deck import GirderDeck, Truck
from reassess.cases.structures.loaded import KN, LoadedCase, derived_from
from reassess.errors import InputError
from reassess.files.document import Document
from reassess.mechanics.beam.statics import Load
from reassess.mechanics.deck import lanes
from reassess.mechanics.deck.model import Geometry, Patch, analyse_batch, on_wheels
from reassess.mechanics.states import Limits
from reassess.types import Value, Values

TOLERANCE = 0.01  # of the search for the worst arrangement; each one kept costs a slow analysis


@dataclass(frozen=True, eq=False)
class PlacedDeck:
    """A deck whose load stands still."""

    deck: GirderDeck
    geometry: Geometry

    def limits(self, values: Values, size: int) -> Limits:
        """The peak load in N. Its place is that of the largest moment."""
        batch = analyse_batch(self.geometry, self.deck.properties(values), size)
        layout = self.geometry.layout
        places = np.full((size, 1), layout.at[layout.moments.sum(axis=0).argmax()])
        return Limits(batch.states[:, -1:], places, batch.problems)


class DeckCase(LoadedCase):
    """`loads.imposed` is the truck's weight. A proof load is always the truck."""

    structure: GirderDeck | None = None
    """Its sizes, materials and permanent loads."""

    _searches: dict[object, Worst[PlacedDeck]] = PrivateAttr(default_factory=dict)

    @property
    def modes(self) -> dict[str, str]:
        """Its one mode, with its model."""
        return {BENDING: "deck bending"}

    @property
    def unchecked(self) -> dict[str, str]:
        """Shear, unless the case says that it is seen to."""
        cure = "check the girders' shear and torsion, and write 'shear_checked_elsewhere: true'"
        return {} if self._deck.shear_checked_elsewhere else {SHEAR: cure}

    @property
    def concretes(self) -> list[Input]:
        """The girders', and any that the castings have."""
        blocks = [self._deck.girder.concrete, *(it.concrete for it in self._deck.castings)]
        return list(dict.fromkeys(block.fc for block in blocks if block))

    @property
    def in_service(self) -> Worst[PlacedDeck]:
        """The search for the worst arrangement of the load to come."""
        deck = self._deck
        if (traffic := self._loads.traffic) is None:
            return self._under_truck(None)
        road, trains = traffic.road(deck.width), traffic.trains()
        return self._search("traffic", lambda: lanes.arrangements(deck.span, road, trains))

    @property
    def proof_trial(self) -> Trial | None:
        if self.loads is None or self._deck.truck is None:
            return None
        if self.proof_load and (given := self.proof_load.positions):
            return self._trial(given, "in the given positions")
        return self.service_trial if self.loads.traffic or self._truck.first_axle is None else None

    @property
    def service_trial(self) -> Trial | None:
        crosses = self._truck.first_axle is None
        return self._trial([None], "in every position along its wheel lines" * crosses)

    def sizes(self, values: Values) -> dict[str, Value]:
        """None, since its model has no tests."""
        return {}

    def limits(self, values: Values, size: int, factors: Factors, years: Value) -> Limits:
        """The imposed load that fails each sample."""
        found = _limits([self.in_service], values, size, factors, years)
        return found.over(self._loads.per_unit(values, self._deck.span))

    def _trial(self, positions: Sequence[TestedPosition | None], where: str) -> Trial:
        return Trial(partial(_limits, list(map(self._under_truck, positions))), KN, where)

    def _under_truck(self, position: TestedPosition | None) -> Worst[PlacedDeck]:
        """With no position, it stands as `structure` says."""
        wheels = self._truck.wheels
        return self._search(
            repr(position), lambda: [on_wheels(axles, wheels) for axles in self._axles(position)]
        )

    def _search(self, load: str, ways: Callable[[], list[tuple[Patch, ...]]]) -> Worst[PlacedDeck]:
        deck = self._deck
        if (key := (repr(deck), load)) not in self._searches:
            placed = [PlacedDeck(deck, deck.geometry(patches)) for patches in ways()]
            self._searches[key] = Worst(placed, self._spreads, 1, TOLERANCE)
        return self._searches[key]

    def _axles(self, position: TestedPosition | None) -> list[tuple[Load, ...]]:
        truck, span = self._truck, self._deck.span
        if position is None and truck.first_axle is None:
            return lanes.along(span, [truck.train])
        position = position or TestedPosition.model_construct(at=truck.first_axle)
        if position.at is None or position.spans:
            raise InputError("a position of the truck takes `at`, and perhaps `reversed`")
        if not (axles := [it for it in position.axles(truck.train, span) if 0 < it.start < span]):
            raise InputError("no axle stands on the span")
        return [tuple(axles)]

    @property
    def _deck(self) -> GirderDeck:
        if self.structure is None:
            raise InputError("the case has no structure to analyse; give one, or a solver or runs")
        return self.structure

    @property
    def _truck(self) -> Truck:
        if self._deck.truck is None:
            raise InputError("this load is the weight of `structure.truck`; give that")
        return self._deck.truck

    def _check_deck(self, deck: GirderDeck, document: Document, context: Context) -> None:
        self._declare_loads(document, deck.span)
        with document.checking("structure"):
            if deck.truck or not (self.loads and self.loads.traffic):
                deck.geometry().layout  # noqa: B018  building it is the check
        document.note_faults(deck.properties(self.values_with({})).faults())
        if self.loads is None or document.problems:
            return
        with document.checking("loads"):
            if self.loads.floor or self.loads.second:
                raise InputError("a deck takes `imposed` or `traffic`, and no second load")
            self.in_service  # noqa: B018
        with document.checking("proof_load"):
            if given := self.proof_load:
                if given.load or given.carried or given.survived_load:
                    self._truck  # noqa: B018
                if self.proof_trial and self._truck.first_axle is None:
                    given.require_positions()
        if not document.problems:
            self.check_decisions(self, document, context)


def _limits(
    searches: list[Worst[PlacedDeck]], values: Values, size: int, factors: Factors, years: Value
) -> Limits:
    derived = {**values, **derived_from(factors, years)}
    found = reduce(Limits.least, (search.limits(derived, size) for search in searches))
    return found.over(derived[PERMANENT_FACTOR])
