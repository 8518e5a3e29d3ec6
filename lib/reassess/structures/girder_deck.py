"""A deck of post-tensioned hollow girders (`kind: girder-deck`)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Self, TypeAlias

import numpy as np
from pydantic import Field, model_validator

from reassess.actions.action import Loading
from reassess.actions.span_loads import TestedPosition
from reassess.actions.traffic import Traffic
from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics.beam.moving import Train
from reassess.mechanics.beam.statics import Load
from reassess.mechanics.deck import lanes, model
from reassess.mechanics.deck.analysis import analyse_deck
from reassess.mechanics.materials import Faults
from reassess.mechanics.slab import lever_arm
from reassess.mechanics.states import Limits
from reassess.schema.block import PERMANENT, resolve
from reassess.schema.fields import UnitWeight, fixed, uncertain, whole
from reassess.structures.base import Structure
from reassess.structures.check import KN, KNM, Check, Effect, Lines, Spot
from reassess.structures.deck_parts import Casting, HollowGirder, Length, TendonBlock, Truck
from reassess.structures.modes import BENDING, SHEAR, Mode, default_errors
from reassess.structures.sketch import Sketch, View
from reassess.structures.state import State
from reassess.structures.worst import Worst, failing_loads_of, spreads_of
from reassess.types import Values

LineLoad: TypeAlias = Annotated[float | str, uncertain(units.LINE_FORCE, 0, 1000, PERMANENT)]
TOLERANCE = 0.01  # of the search for the worst arrangement; each one kept costs a slow analysis


class GirderDeck(Structure):
    """A deck has equal girders side by side on one simple span."""

    kind = "girder-deck"
    scope = (
        "Equal girders on one straight span, joined by keys that carry shear and no moment. The "
        "loaded lanes have their vehicles side by side. Shear, torsion, the keys, local wheel "
        "loads, footways, fatigue and the tendons' corrosion are not checked."
    )
    load_keys, load_range = ("imposed", "traffic"), (1, 1e9)
    is_slow = True

    span: Annotated[float, fixed(units.LENGTH, 2000, 1e5)]
    """The span between the bearings."""
    width: Length
    """The width of the whole deck."""
    girders: Annotated[int, whole(1, 60)]
    """The number of girders."""
    girder: HollowGirder
    """The cross-section of each girder."""
    tendons: Annotated[list[TendonBlock], Field(min_length=1, max_length=20)]
    """The tendons of each girder."""
    castings: Annotated[list[Casting], Field(max_length=5)] = []
    """The phases of casting after the precast girder, in their order."""
    surfacing: LineLoad = 0.0
    """The line load of the surfacing on each girder, once all concrete has hardened."""
    unit_weight: UnitWeight = 25e-6
    """The unit weight of the concrete, for the deck's own weight."""
    truck: Truck | None = None
    """The truck whose weight is the rising load. It is needed for all but a verdict under
    `loads.traffic`, where it is the proof load."""
    cracked_torsion: Annotated[float | str, uncertain(units.NUMBER, 0.001, 1)] = 0.002
    """The share of its torsional stiffness that a box keeps once torsion has cracked it."""
    deflection_limit: Annotated[float, fixed(units.NUMBER, 0.002, 1)] = 0.02
    """The share of the span at which a girder's deflection ends the analysis. It is assumed."""
    elements: Annotated[int, whole(6, 400)] = model.ELEMENTS
    """The number of elements along the span."""
    harmonics: Annotated[int, whole(1, 40)] = model.HARMONICS
    """The number of harmonics of the keys' shear along the span; at most half the elements."""
    shear_checked_elsewhere: bool = False
    """Whether shear and torsion are checked elsewhere. The model has neither, so without this the
    verdict is never `meets`."""

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if self.girders * self.girder.width > self.width * (1 + 1e-9):
            raise InputError(f"{self.girders} girders do not fit into the width")
        if any(max(t.depth, t.end_depth or 0) >= self.girder.height for t in self.tendons):
            raise InputError("a tendon lies below the girder")
        if any(casting.bottom > self.girder.height for casting in self.castings):
            raise InputError("a casting reaches below the girder")
        if 2 * self.harmonics > self.elements:
            raise InputError("give at least twice as many elements as harmonics")
        return self

    def geometry(self, patches: Sequence[model.Patch] = ()) -> model.Geometry:
        """Return the deck's geometry under the truck, or under some `patches` of load."""
        if (truck := self.truck) is None and not patches:
            raise InputError("the deck needs a truck")
        train = truck.train if truck else Train((), ())
        return model.Geometry(
            span=self.span,
            width=self.width,
            girders=self.girders,
            axles=train.offsets,
            shares=train.forces,
            wheels=truck.wheels if truck else (),
            profiles=[(t.end_depth or t.depth, t.depth) for t in self.tendons],
            first_axle=truck.first_axle if truck else None,
            patches=patches,
            elements=self.elements,
            harmonics=self.harmonics,
        )

    def properties(self, state: State, tendon_factor: float = 1.0) -> model.Properties:
        """Return one girder's properties in a state, with its tendons' strengths over a factor."""
        values, own = state.values, self.girder.concrete.material(state.values)
        shapes = [self.girder.rectangles, *([(c.top, c.bottom, c.width)] for c in self.castings)]
        later = [c.concrete.material(values) if c.concrete else own for c in self.castings]
        unit = resolve(self.unit_weight, values)
        first, *wet = (unit * sum((b - t) * w for t, b, w in shape) for shape in shapes)
        loads = [*wet, resolve(self.surfacing, values)]
        loads[0] = loads[0] + first
        # A factor for the models' errors must not change how the deck was built, so it acts last.
        loads[-1] = loads[-1] + (state.factors.load - 1) * sum(loads)
        tendons = [given.tendon(values, tendon_factor) for given in self.tendons]
        prestress = sum(tendon.area * tendon.stress for tendon in tendons)
        return model.Properties(
            phases=list(map(model.Phase, shapes, [own, *later], loads)),
            tendons=tendons,
            torsion=self.girder.torsion(own, prestress, resolve(self.cracked_torsion, values)),
            softening_length=self.girder.height / 2,
            deflection_limit=self.deflection_limit * self.span,
        )

    @property
    def span_lengths(self) -> list[float]:
        return [self.span]

    def modes(self) -> list[Mode]:
        cure = "check the girders' shear and torsion, and write 'shear_checked_elsewhere: true'"
        elsewhere, bending = self.shear_checked_elsewhere, default_errors()["deck bending"]
        return [Mode(BENDING, bending), Mode(SHEAR, None, cure * (not elsewhere), elsewhere)]

    def failing_loads(self, state: State, loading: Loading) -> Limits:
        per_unit = loading.rising.per_unit(state.values, self.span)
        return failing_loads_of(self.searches(loading), state).over(per_unit)

    def searches(self, loading: Loading) -> list[Worst["PlacedDeck"]]:
        """Return the search for a loading's worst arrangement, or one for each test position."""
        traffic, found = loading.rising if isinstance(loading.rising, Traffic) else None, []
        for position in loading.positions or [None]:
            if (key := (repr(self), repr(traffic or position))) not in loading.searches:
                if traffic:
                    roads, trains = traffic.roads(self.width), traffic.trains()
                    ways = [
                        w for road in roads for w in lanes.arrangements(self.span, road, trains)
                    ]
                else:
                    ways = [model.on_wheels(it, self._truck.wheels) for it in self._axles(position)]
                placed = [PlacedDeck(self, self.geometry(patches)) for patches in ways]
                loading.searches[key] = Worst(placed, spreads_of(self, loading), 1, TOLERANCE)
            found.append(loading.searches[key])
        return found

    def trial(self, loading: Loading) -> Loading:
        """Return the loading by the deck's truck. Without one, only the traffic itself is known."""
        if self.truck is None:
            return loading
        where = "in every position along its wheel lines" * (self.truck.first_axle is None)
        return replace(loading.own, where="in the given positions" if loading.positions else where)

    def require_layout(self, loading: Loading) -> None:
        if self.truck or not isinstance(loading.rising, Traffic):
            self.geometry().layout  # noqa: B018  building it is the check

    def require_loading(self, loading: Loading) -> None:
        self.searches(loading)

    def faults(self, values: Values) -> Faults:
        return self.properties(State(values)).faults()

    def explain(self, state: State, loading: Loading, mode: str, spot: Spot) -> Lines:
        geometry = self.searches(loading)[0].structure(state).geometry
        girder = self.properties(state.exact)
        raised = self.properties(state._replace(factors=state.factors.on_loads()))
        moments, along = analyse_deck(geometry, raised).moments.iloc[-1], spot.place / self.span
        share = moments.max() / (moments.sum() or np.inf)
        whole = np.interp(spot.place, geometry.layout.at, geometry.layout.moments.sum(axis=0))
        forces = [float(it.area * it.steel.fy) for it in girder.tendons]
        depths = [end + (low - end) * 4 * along * (1 - along) for end, low in geometry.profiles]
        topmost = min(girder.phases, key=lambda phase: float(phase.rectangles[0][0]))
        depth = np.average(depths, weights=forces) - topmost.rectangles[0][0]
        fc = topmost.concrete.fc
        force, width = sum(forces), self.width / self.girders
        resistance = force * lever_arm(force, depth, fc, width)
        lines = {
            "one girder's tendons at their proof stress, $A_p f_y$ (kN)": force / KN,
            "their depth $d$ (mm)": depth,
            "concrete strength at the top, $f_c$ (MPa)": fc,
            "width in compression, $b$ (mm)": width,
            "resistance $R = A_p f_y (d - A_p f_y / 2 f_c b)$ (kN m)": resistance / KNM,
            "the worst girder's share of the imposed moment, by the model": share,
        }
        standing = sum(it.load for it in girder.phases) * spot.place * (self.span - spot.place) / 2
        per_unit = loading.rising.per_unit(state.values, self.span)
        effect = Effect(standing, share * whole * per_unit, "kN m")
        return Check(resistance, effect, lines).explained(state, loading, mode)

    def outline(self, values: Values, loading: Loading) -> Sketch:
        return self.sketch_under(self.searches(loading)[0].structure(State(values)).geometry.rising)

    def sketch_under(self, patches: Sequence[model.Patch]) -> Sketch:
        """Return the deck's cross-section by phase and a girder's elevation, under any load."""
        cut, side, girder, each = View(), View(), self.girder, self.width / self.girders
        height, outer, inner = girder.height, girder.width / 2, girder.width / 2 - girder.web
        for middle in (np.arange(self.girders) + 0.5) * each:
            for phase, it in enumerate(self.castings, 2):  # a joint is drawn behind its girders
                half = min(it.width + girder.width * (it.top >= 0), each) / 2
                corners = (middle - half, -it.bottom), (middle + half, -it.top)
                cut.add("box", *corners, role=f"phase {phase}")
            cut.add("box", (middle - outer, -height), (middle + outer, 0), role="phase 1")
            void = girder.bottom_flange - height, -girder.top_flange
            cut.add("box", (middle - inner, void[0]), (middle + inner, void[1]), role="void")
        side.add("box", (0, -height), (self.span, 0), role="concrete")
        for tendon in self.tendons:
            end, along = tendon.end_depth or tendon.depth, np.linspace(0, 1, 50)
            depths = end + (tendon.depth - end) * 4 * along * (1 - along)
            side.add("line", *zip(along * self.span, -depths, strict=True), role="bars")
        # A wheel's arrow, and a lane's band, grow with its load.
        heaviest = max(load.force for load, left, right in patches if left == right)
        strips = [(a, b, load.force / (b - a)) for load, a, b in patches if a < b]
        for left, right, density in strips:
            band = 0.4 * density / max(it for _, _, it in strips)
            cut.add("box", (left, 0.15 * height), (right, (0.15 + band) * height), role="lane")
        for (force, at, end), wheel, _ in patches:
            top = height * (0.5 + 0.5 * force / heaviest)
            for view, x in ((cut, wheel), (side, at)) if at == end else ():
                view.add("arrow", (x, top), (x, 0.15 * height), role="load")
        for view, length in ((cut, self.width), (side, self.span)):
            under = -1.3 * height
            view.add("dimension", (0, under), (length, under), text=f"{length / 1000:g} m")
            view.add("space", (0, -1.9 * height), (0, 1.1 * height))
        caption = "The deck, with its load where that is worst at the means of its variables."
        return Sketch(caption, [cut, side], height=3.2, stacked=True)

    def _axles(self, position: TestedPosition | None) -> list[tuple[Load, ...]]:
        truck, span = self._truck, self.span
        if position is None and truck.first_axle is None:
            return lanes.along(span, [truck.train])
        position = position or TestedPosition.model_construct(at=truck.first_axle)
        if position.at is None or position.spans:
            raise InputError("a position of the truck takes `at`, and perhaps `reversed`")
        if not (axles := [it for it in position.axles(truck.train, span) if 0 < it.start < span]):
            raise InputError("no axle stands on the span")
        return [tuple(axles)]

    @property
    def _truck(self) -> Truck:
        if self.truck is None:
            raise InputError("this load is the weight of `structure.truck`; give that")
        return self.truck


@dataclass(frozen=True, eq=False)
class PlacedDeck:
    """A placed deck is one whose load stands still."""

    deck: GirderDeck
    geometry: model.Geometry

    @classmethod
    def limits_of_each(cls, decks: Sequence[Self], state: State) -> list[Limits]:
        """Return the `limits` of one deck under each of some arrangements."""
        return [deck.limits(state) for deck in decks]

    def limits(self, state: State) -> Limits:
        """Return the peak load in N, with the place of the largest moment."""
        batch = model.analyse_batch(self.geometry, self.deck.properties(state), state.size)
        layout = self.geometry.layout
        places = np.full((state.size, 1), layout.at[layout.moments.sum(axis=0).argmax()])
        return Limits(batch.states[:, -1:], places, batch.problems)
