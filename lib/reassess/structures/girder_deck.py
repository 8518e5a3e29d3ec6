"""A deck of prestressed girders (`kind: girder-deck`)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Self, TypeAlias

import numpy as np
from pydantic import Field, model_validator

from reassess.actions.action import Loading
from reassess.actions.span_loads import TestedPosition
from reassess.actions.traffic import Traffic
from reassess.codes.design import Design, Verified
from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics.beam.moving import Train
from reassess.mechanics.beam.statics import Load
from reassess.mechanics.deck import lanes, model, shear
from reassess.mechanics.materials import Faults
from reassess.mechanics.prestress.effects import Controls
from reassess.mechanics.prestress.member import Phase
from reassess.mechanics.prestress.shear import controls_of
from reassess.mechanics.section import Shape
from reassess.mechanics.states import Limits
from reassess.schema.block import PERMANENT, resolve
from reassess.schema.fields import UnitWeight, fixed, uncertain, whole
from reassess.structures import deck_checks
from reassess.structures.check import Lines, Spot
from reassess.structures.deck_parts import Casting, Girder, Length, Truck
from reassess.structures.deck_sketch import deck_sketch
from reassess.structures.modes import SHEAR, Mode, bending_and_shear
from reassess.structures.rc_bond import Reinforcement
from reassess.structures.rc_section import Stirrups
from reassess.structures.sketch import Sketch
from reassess.structures.state import State
from reassess.structures.tendons import Prestressing
from reassess.structures.worst import Worst, failing_loads_of, spreads_of
from reassess.types import Value, Values

LineLoad: TypeAlias = Annotated[float | str, uncertain(units.LINE_FORCE, 0, 1000, PERMANENT)]
TOLERANCE = 0.01  # of the search for the worst arrangement; each one kept costs a slow analysis


class GirderDeck(Prestressing):
    """A deck has equal girders side by side on one simple span."""

    kind = "girder-deck"
    scope = (
        "Equal girders on one straight span, joined by keys or by a slab. The loaded lanes have "
        "their vehicles side by side. The webs are checked for shear and torsion together. The "
        "joints, the slab, local wheel loads, footways, fatigue and corrosion to come are not."
    )
    load_keys, load_range = ("imposed", "traffic"), (1, 1e9)
    is_slow = True

    span: Annotated[float, fixed(units.LENGTH, 2000, 1e5)]
    """The span between the bearings."""
    width: Length
    """The width of the whole deck."""
    girders: Annotated[int, whole(1, 60)]
    """The number of girders."""
    girder: Girder
    """The cross-section of each girder."""
    stirrups: Annotated[list[Stirrups], Field(max_length=50)] = []
    """The sets of stirrups in each girder, with the legs of all its webs. Where there are none, the
    concrete alone carries the shear."""
    castings: Annotated[list[Casting], Field(max_length=5)] = []
    """The phases of casting after the precast girder, in their order."""
    continuous_slab: Length | None = None
    """The thickness of a slab that is reinforced across the joints, so that it carries moments from
    girder to girder. Give its concrete under `castings`. Without it the joints carry only shear."""
    surfacing: LineLoad = 0.0
    """The line load of the surfacing on each girder, once all concrete has hardened."""
    unit_weight: UnitWeight = 25e-6
    """The unit weight of the concrete, for the deck's own weight."""
    truck: Truck | None = None
    """The truck whose weight is the rising load. It is needed for all but a verdict under
    `loads.traffic`, where it is the proof load."""
    cracked_torsion: Annotated[float | str, uncertain(units.NUMBER, 0.001, 1)] = 0.002
    """The share of its torsional stiffness that a girder keeps once torsion has cracked it."""
    deflection_limit: Annotated[float, fixed(units.NUMBER, 0.002, 1)] = 0.02
    """The share of the span at which a girder's deflection ends the analysis. It is assumed."""
    elements: Annotated[int, whole(6, 400)] = model.ELEMENTS
    """The number of elements along the span."""
    harmonics: Annotated[int, whole(1, 40)] = model.HARMONICS
    """The number of harmonics of the keys' shear along the span; at most half the elements."""
    shear_checked_elsewhere: bool = False
    """Whether to turn the check of shear and torsion off. The verdict is then for bending only."""

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if self.girders * max(w for *_, w in self.girder.rectangles) > self.width * (1 + 1e-9):
            raise InputError(f"{self.girders} girders do not fit into the width")
        if any(max(it.reach(self.span)) > self.span for it in self.stirrups):
            raise InputError("some stirrups lie beyond the span")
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
            first_axle=truck.first_axle if truck else None,
            patches=patches,
            elements=self.elements,
            harmonics=self.harmonics,
            has_slab=bool(self.continuous_slab),
        )

    def phases(self, state: State) -> list[Phase]:
        values, own = state.values, self.girder.concrete.material(state.values)
        shapes = [self.girder.rectangles, *([(c.top, c.bottom, c.width)] for c in self.castings)]
        later = [c.concrete.material(values) if c.concrete else own for c in self.castings]
        unit = resolve(self.unit_weight, values)
        first, *wet = (unit * sum((b - t) * w for t, b, w in shape) for shape in shapes)
        loads = [*wet, resolve(self.surfacing, values)]
        loads[0] = loads[0] + first
        # A factor for the models' errors must not change how the deck was built, so it acts last.
        loads[-1] = loads[-1] + (state.factors.load - 1) * sum(loads)
        return list(map(Phase, shapes, [own, *later], loads))

    def properties(self, state: State, tendon_factor: float = 1.0) -> model.Properties:
        """Return one girder's properties in a state, with its tendons' strengths over a factor."""
        links = [it.stirrup(state, 0.0, self) for it in self.stirrups]
        member = replace(
            self.stressed(state, tendon_factor),
            stirrups=list(zip(links, self._stirrup_reaches, strict=True)),
            aggregate=self.girder.concrete.aggregate_size,
        )
        prestress = sum(tendon.area * tendon.stress for tendon in member.tendons)
        cracked = resolve(self.cracked_torsion, state.values)
        torsion = self.girder.torsion(member.concrete, prestress, cracked)
        if (slab := self.continuous_slab or 0.0) and self.girder.shape != "box":
            torsion = torsion._replace(lever=np.inf)  # equilibrium needs none of this torsion
        last = member.phases[-1].concrete
        return model.Properties(
            member=member,
            torsion=torsion,
            softening_length=self.girder.height / 2,
            deflection_limit=self.deflection_limit * self.span,
            slab=(last.modulus * slab**3 / 12, last.tensile_strength * slab**2 / 6),
        )

    @property
    def web_count(self) -> int:
        return self.girder.webs

    @property
    def controls(self) -> Controls | None:
        """Return the offsets of the check of shear and of slip, or None if neither is made."""
        if self.shear_checked_elsewhere and not self.slips_in_bending:
            return None
        return controls_of(self.properties(self.means).member)

    @property
    def edges(self) -> list[float]:
        """Return the places in mm at which the stirrups change."""
        return [x for reach in self._stirrup_reaches for x in reach if 0 < x < self.span]

    @property
    def _stirrup_reaches(self) -> Sequence[tuple[float, float]]:
        shape = Shape(self.girder.web, self.girder.height)
        return Reinforcement([], self.stirrups, self.span, shape, self.means.values).stirrup_reaches

    @property
    def span_lengths(self) -> list[float]:
        return [self.span]

    @property
    def has_section_loss(self) -> bool:
        """Return whether any stirrups have a loss that was measured today."""
        return any(it.section_loss for it in self.stirrups)

    def modes(self) -> list[Mode]:
        elsewhere = self.shear_checked_elsewhere
        return bending_and_shear("deck bending", "prestressed shear", elsewhere=elsewhere)

    def doubts(self, loading: Loading) -> list[str]:
        cautions = {
            "The girders have no stirrups, so their concrete alone carries the shear. If the "
            "drawing shows some, give them.": not (self.stirrups or self.shear_checked_elsewhere),
            "The joints carry no moment, so these open girders share little. If a reinforced slab "
            "runs across them, give it as the continuous_slab.": (
                self.girder.shape != "box" and not self.continuous_slab
            ),
            "The slab is taken to carry its cracking moment from girder to girder, beside that of "
            "the wheels. Check its bars across the span for both.": bool(self.continuous_slab),
        }
        return [*(text for text, applies in cautions.items() if applies), *self.tendon_doubts()]

    def failing_loads(self, state: State, loading: Loading) -> Limits:
        per_unit = loading.rising.per_unit(state.values, self.span)
        return failing_loads_of(self.searches(loading), state).over(per_unit)

    def searches(self, loading: Loading) -> list[Worst["PlacedDeck"]]:
        """Return the search for a loading's worst arrangement, or one for each test position."""
        traffic, found = loading.rising if isinstance(loading.rising, Traffic) else None, []
        for position in loading.positions or [None]:
            if (key := (repr(self), repr(traffic or position))) not in loading.searches:
                controls, spreads = self.controls, spreads_of(self, loading)
                ways = self._arrangements(traffic, position, controls)
                placed = [PlacedDeck(self, self.geometry(it), controls) for it in ways]
                loading.searches[key] = Worst(placed, spreads, len(self.checked), TOLERANCE)
            found.append(loading.searches[key])
        return found

    def _arrangements(
        self, traffic: Traffic | None, position: TestedPosition | None, controls: Controls | None
    ) -> list[tuple[model.Patch, ...]]:
        """Return the load's arrangements. Both halves are tried only if their stirrups differ."""
        span = self.span
        if traffic:
            roads, trains = traffic.roads(self.width), traffic.trains()
            ways = [it for road in roads for it in lanes.arrangements(span, road, trains, controls)]
        elif position is None and self._truck.first_axle is None:
            axles = lanes.along(span, [self._truck.train], controls)
            ways = [model.on_wheels(it, self._truck.wheels) for it in axles]
        else:
            return [model.on_wheels(self._axles(position), self._truck.wheels)]
        at, member = np.linspace(0, span, 201)[:, None], self.properties(self.means).member
        links = member.crossing(at, np.asarray(self.girder.height))[0]
        is_even = controls is None or np.allclose(links, links[::-1], rtol=1e-3)
        return ways if is_even else [*ways, *(lanes.mirrored(span, it) for it in ways)]

    def trial(self, loading: Loading) -> Loading:
        """Return the loading by the deck's truck. Without one, only the traffic itself is known."""
        if self.truck is None:
            return loading
        where = "in every position along its wheel lines" * (self.truck.first_axle is None)
        return replace(loading.own, where="in the given positions" if loading.positions else where)

    def require_layout(self, loading: Loading) -> None:
        self.require_tendons()
        if self.truck or not isinstance(loading.rising, Traffic):
            self.geometry().layout  # noqa: B018  building it is the check

    def require_loading(self, loading: Loading) -> None:
        self.searches(loading)

    def faults(self, values: Values) -> Faults:
        return self.properties(State(values)).faults()

    def explain(self, state: State, loading: Loading, mode: str, spot: Spot) -> Lines:
        placed = self.searches(loading)[0].structure(state, list(self.checked).index(mode))
        raised = self.properties(state._replace(factors=state.factors.on_loads()))
        exact, per_unit = (
            self.properties(state.exact),
            loading.rising.per_unit(state.values, self.span),
        )
        if mode == SHEAR and placed.sections:
            check = deck_checks.in_shear(placed.geometry, raised, placed.sections, state.factors)
        else:
            check = deck_checks.in_bending(placed.geometry, raised, exact.member, spot.place)
        effect = check.effect._replace(imposed=check.effect.imposed * per_unit)
        return check._replace(effect=effect).explained(state, loading, mode)

    def by_code(self, state: State, design: Design) -> dict[str, Verified]:
        """Return the check of the worst girder by EN 1992-1-1, with the load shared elastically."""
        geometries = [it.geometry for it in self.searches(design.loading)[0].placed]
        properties = self.without_pits.properties(state.exact)
        found = deck_checks.by_code(geometries, properties, design, self.edges)
        return {mode: found[mode] for mode in self.checked}

    def outline(self, values: Values, loading: Loading) -> Sketch:
        return self.sketch_under(self.searches(loading)[0].structure(State(values)).geometry.rising)

    def sketch_under(self, patches: Sequence[model.Patch]) -> Sketch:
        """Return the deck's cross-section by phase and a girder's elevation, under any load."""
        member = self.properties(self.means).member
        return deck_sketch(self.girder, self.castings, member, self.geometry(patches))

    def _axles(self, position: TestedPosition | None) -> list[Load]:
        truck, span = self._truck, self.span
        position = position or TestedPosition.model_construct(at=truck.first_axle)
        if position.at is None or position.spans:
            raise InputError("a position of the truck takes `at`, and perhaps `reversed`")
        if not (axles := [it for it in position.axles(truck.train, span) if 0 < it.start < span]):
            raise InputError("no axle stands on the span")
        return axles

    @property
    def _truck(self) -> Truck:
        if self.truck is None:
            raise InputError("this load is the weight of `structure.truck`; give that")
        return self.truck


@dataclass(frozen=True, eq=False)
class PlacedDeck:
    """A placed deck is one whose load stands still. With `controls`, its shear is checked."""

    deck: GirderDeck
    geometry: model.Geometry
    controls: Controls | None

    @property
    def sections(self) -> Controls | None:
        """Return the control sections for shear under this load."""
        loads = [patch.load for patch in self.geometry.rising]
        return self.controls and self.controls.beside(loads, self.deck.edges)

    @classmethod
    def limits_of_each(cls, decks: Sequence[Self], state: State) -> list[Limits]:
        """Return the `limits` of one deck under each of some arrangements."""
        properties = decks[0].deck.properties(state)
        samples = model.Prepared(properties, state.size, [it.geometry for it in decks])
        return [it.limits(samples, state.factors.of(SHEAR)) for it in decks]

    def limits(self, samples: model.Prepared, shear_factor: Value) -> Limits:
        """Return the loads in N that fail each sample in bending and in shear, with places."""
        batch, layout = samples.analysed(self.geometry), self.geometry.layout
        loads = batch.states[:, -1:]
        places = np.full(loads.shape, layout.at[layout.moments.sum(axis=0).argmax()])
        if sections := self.sections:
            webs = shear.webs_of(self.geometry, samples.properties, sections, batch.way)
            slips = self.deck.slips_in_bending
            found = (webs.unbreakable() if slips else webs).limits(batch.problems, shear_factor)
            load, place = found[:, :1], sections.at[found[:, 2:].astype(int)]
            if slips:
                loads, places = np.minimum(load, loads), np.where(load < loads, place, places)
            else:
                loads, places = np.hstack([loads, load]), np.hstack([places, place])
        return Limits(loads, places, batch.problems)
