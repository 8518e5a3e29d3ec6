"""A reinforced concrete beam (`kind: rc-beam`)."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial, reduce
from itertools import product
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, PrivateAttr, model_validator

from reassess.actions.action import Loading
from reassess.checks import suggestion
from reassess.codes.concrete import DesignConcrete
from reassess.codes.design import Design, Verified
from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics.beam.analysis import BeamAnalysis, analyse_beam
from reassess.mechanics.beam.batch import Batch, analyse_batch, in_bending
from reassess.mechanics.beam.elastic import ElasticBeam
from reassess.mechanics.beam.limits import beam_limits
from reassess.mechanics.beam.model import ELEMENTS, Geometry, Properties, changes_of
from reassess.mechanics.section import STEPS, Section, Shape
from reassess.mechanics.shear import main_bars, spacing_share
from reassess.mechanics.states import AT_FAILURE, Limits, reused
from reassess.mechanics.web import least_stirrups
from reassess.probability.marginal import Marginal
from reassess.runs.threads import on_cores
from reassess.schema.block import Oddities, resolve
from reassess.schema.fields import Multiplier, UnitWeight, fixed, uncertain, whole
from reassess.structures import rc_beam_checks as checks
from reassess.structures.check import Check, Lines, Spot
from reassess.structures.corroding import CorrodingInTime
from reassess.structures.detailing import WITHOUT_WARNING, crowded, too_close, too_wide
from reassess.structures.member import Member
from reassess.structures.modes import (
    BENDING,
    SHEAR,
    Mode,
    bending_and_shear,
    default_errors,
    shear_error,
)
from reassess.structures.optional import Envelope
from reassess.structures.rc_bond import BOND, BOND_ERROR, Reinforcement
from reassess.structures.rc_code import Bars, Links, RcCheck
from reassess.structures.rc_section import BarLayer, ConcreteBlock, SectionBlock, Stirrups
from reassess.structures.rc_sketch import draw_bars, draw_stirrups, draw_supports
from reassess.structures.rc_supports import (
    OVERTURNING,
    SupportBlock,
    about_pulls,
    overturning,
    pivots,
)
from reassess.structures.sketch import View
from reassess.structures.spans import span_factors
from reassess.structures.state import State
from reassess.types import Array, Value, Values

DEPTHS = (0.97, 1.0, 1.03, 1.08)  # of the mean effective depth, which samples may have
MARKED = 10.0  # mm
MILD = 390.0  # MPa; a mean yield strength below this is that of mild steel


class RcBeam(CorrodingInTime, Member):
    """The beam is prismatic. Positions count from its left end."""

    kind = "rc-beam"
    variants = {"tendons": "prestressed-beam"}
    scope = (
        "Fibre sections, with redistribution; shear along the whole beam. Each arrangement of the "
        "load rises on its own, so hinges that grow with every crossing are not seen. Torsion, "
        "punching, fatigue, spalling and the loss of bond by corrosion are not checked."
    )

    spans: Annotated[
        list[Annotated[float, fixed(units.LENGTH, 100, 2e5)]], Field(min_length=1, max_length=20)
    ]
    """The lengths of the spans, from left to right."""
    supports: list[SupportBlock]
    """The supports, from left to right: one more than there are spans."""
    held_down: bool = False
    """Whether the supports can pull. Otherwise the verdict lets them lift, and checks that no
    overhang tips the beam. A support that resists rotation is built in, and can always pull."""
    unit_weight: UnitWeight = 25e-6
    """The unit weight of the reinforced concrete, for the beam's own weight."""
    section: SectionBlock
    """The cross-section, which is the same along the whole beam."""
    concrete: ConcreteBlock
    """The beam's concrete."""
    bars: Annotated[list[BarLayer], Field(min_length=1, max_length=50)]
    """The layers of bars along the beam, at the bottom and at the top."""
    stirrups: Annotated[list[Stirrups], Field(max_length=50)] = []
    """The sets of stirrups. Where there are none, the concrete alone carries the shear."""
    bond_factor: Multiplier | None = None
    """The model uncertainty of the stress that an anchorage or a lap holds. If it is left out, the
    verdict assumes a mean of 1 and a CoV of 15%."""
    shear_model: Literal["best estimate", "EN 1992"] = "best estimate"
    """The model of shear. `best estimate` is the critical shear crack theory and the Model Code's
    level III, and `EN 1992` is EN 1992-1-1, 6.2."""
    softening_length: Annotated[float | str, uncertain(units.LENGTH, 5, 1e4)] | None = None
    """The length over which concrete cracks and crushes; by default half the height."""
    hinge_length: Annotated[float | str, uncertain(units.LENGTH, 0, 1e4)] | None = None
    """The length of a plastic hinge; by default the softening length."""
    elements: Annotated[int, whole(4, 1000)] = ELEMENTS
    """The number of elements in each span. It matters only under distributed loads."""
    steps: Annotated[int, whole(8, 2000)] = STEPS
    """The number of steps of each moment-curvature diagram. A load-deflection curve has twice as
    many."""

    _steel: list[Reinforcement] = PrivateAttr(default_factory=list)

    @model_validator(mode="after")
    def _is_a_beam(self) -> Self:
        if len(self.supports) != len(self.spans) + 1:
            raise InputError(
                f"{len(self.spans)} span(s) need {len(self.spans) + 1} supports; "
                "the tip of a cantilever is 'free'"
            )
        if not any(support.kind in ("pin", "fixed") for support in self.supports):
            raise InputError("the supports leave a mechanism along the beam; make one a pin")
        return self

    @model_validator(mode="after")
    def _can_corrode(self) -> Self:
        if self.corrosion_current and not any(layer.diameter for layer in self.bars):
            raise InputError("give a diameter to each layer of bars that corrodes")
        return self

    fallbacks = CorrodingInTime.fallbacks | {
        "softening_length": "half the height",
        "hinge_length": "the softening length",
    }

    def fallback(self, key: str) -> str:
        if key == "bond_factor" and self.reinforcement.needs_bond:
            return f"lognormal with a mean of 1 and a CoV of {BOND_ERROR.cov:.0%}, which is assumed"
        return super().fallback(key)

    @property
    def span_lengths(self) -> list[float]:
        return self.spans

    @property
    def elastic(self) -> ElasticBeam:
        """Return the elastic beam, with its mean springs against the whole concrete section."""
        means = self.properties(self.means)
        shape, modulus = means.section.shape, means.section.concrete.modulus
        inertia = sum(
            width * ((bottom - shape.centroid) ** 3 - (top - shape.centroid) ** 3) / 3
            for top, bottom, width in shape.rectangles()
        )
        springs = (
            (float(modulus * inertia / it.vertical), float(modulus * inertia / it.rotational))
            for it in means.restraints
        )
        supports = tuple(given.support for given in self.supports)
        return reused(ElasticBeam(tuple(self.spans), supports, tuple(springs)))

    @property
    def marks(self) -> list[float]:
        """Return the places in mm at which an axle is tried, beside evenly spaced ones.

        They add to those of any beam where the steel changes, and where an axle is just far enough
        from such a change or from a support for shear.
        """
        section, supports = self.properties(self.means).section, np.cumsum([0, *self.spans])
        depths = {float(main_bars(section, hogging=it)[1]) for it in (False, self.has_piers)}
        steel = self.reinforcement
        changes = changes_of(steel.reaches, steel.stirrup_reaches, self.length, steel.shift)
        changes = [x for x in changes if np.abs(supports - x).min() > 1]
        steps = [*product(supports, np.multiply(DEPTHS, 2)), *product(changes, (0.5, 1))]
        beside = [x + way * max(depths) * times for x, times in steps for way in (-1, 1)]
        beside += [x + way * min(depths) * 2 * DEPTHS[2] for x in supports for way in (-1, 1)]
        # Places that nearly coincide would only make the search slower.
        return [*super().marks, *changes, *(MARKED * np.round(np.divide(beside, MARKED)))]

    @property
    def measurable_supports(self) -> int:
        """Return the number of supports whose moment and reaction the model gives."""
        return len(self.supports)

    @property
    def usual_station(self) -> float:
        """Return in mm the middle of the most loaded span, or its tip if it is a cantilever."""
        at = np.append(0, np.cumsum(self.spans))
        loaded = np.zeros(len(self.spans))
        for load in self.loads:
            if load.start == load.end:
                loaded[at[1:-1].searchsorted(load.start, side="right")] += load.force
            else:
                loaded += load.force * np.diff(np.clip(at, *load[1:])) / (load.end - load.start)
        span = int(loaded.round(9).argmax())
        for end in (0, len(self.spans)):
            if end in (span, span + 1) and not self.supports[end].support.vertical:
                return float(at[end])
        return float(at[span] + at[span + 1]) / 2

    def geometry(self, stations: tuple[float, ...] = ()) -> Geometry:
        """Return the beam's geometry: where its supports, loads, steel and stations are."""
        steel = self.reinforcement
        geometry = Geometry(
            spans=tuple(self.spans),
            supports=tuple(given.support for given in self.supports),
            loads=self.loads,
            permanent=self.unit_permanent_loads,
            bars=steel.reaches,
            stirrups=steel.stirrup_reaches,
            stations=stations or (self.usual_station,),
            elements=self.elements,
            steps=self.steps,
            shift=steel.shift,
        )
        return reused(geometry)

    @property
    def reinforcement(self) -> Reinforcement:
        """Return the beam's steel, with where it really ends."""
        means, direct = self.means.values, [self.supports[end].direct for end in (0, -1)]
        found = Reinforcement(
            self.bars, self.stirrups, self.length, self.shape(means), means, direct
        )
        # The beam's copies under other loads share the last one, with all that it has worked out.
        if (last := self._steel[:1]) == [found]:
            return last[0]
        self._steel[:] = [found]
        return found

    @property
    def pulling(self) -> Self:
        return self.model_copy(update={"held_down": True})

    def shape(self, values: Values) -> Shape:
        return self.section.shape(values)

    def own_weight(self, values: Values) -> Value:
        return self.shape(values).area * resolve(self.unit_weight, values)

    def properties(self, state: State) -> Properties:
        """Return the beam's properties in a state, whose factor on the loads raises them all."""
        values, current = state.values, self.current(state.values)
        shape, concrete = self.shape(values), self.concrete.material(values)
        bars = [it.corroded(it.bar(shape.height, values), state, current, self) for it in self.bars]
        section = Section(shape, concrete, bars, resolve(self.softening_length, values))
        on_bond = resolve(self.bond_factor, values) if self.bond_factor else values.get(BOND, 1.0)
        return Properties(
            section=section,
            restraints=[given.restraint(values) for given in self.supports],
            permanent=self.permanent_sizes(values, state.factors.load),
            stirrups=[it.stirrup(state, current, self) for it in self.stirrups],
            hinge_length=resolve(self.hinge_length, values),
            shear_checked=not self.shear_checked_elsewhere,
            shear_by_code=self.shear_model == "EN 1992",
            aggregate=self.concrete.aggregate_size,
            grips=self.reinforcement.grips(section, on_bond),
            held_down=self.held_down,
            strengths=partial(span_factors, values, BENDING, self.spans),
        )

    @property
    def has_section_loss(self) -> bool:
        """Return whether any of the beam's steel has a loss that was measured today."""
        return any(it.section_loss for it in self.steels)

    @property
    def own_variables(self) -> dict[str, Marginal]:
        has_default = self.reinforcement.needs_bond and not self.bond_factor
        return self.pit_variables | ({BOND: BOND_ERROR} if has_default else {})

    def head_start(self, values: Values) -> Value:
        """Return the stirrups' diameter in mm, by which they lie in front of the bars."""
        diameters = (it.diameter_of(values) for it in self.stirrups if it.is_upright)
        return reduce(np.maximum, diameters, np.zeros(()))

    def lost_share(self, state: State) -> Value:
        """Return the mean share of its area that the heaviest layer that corrodes has lost."""
        return self.measured_steel(None)[1](state)

    def steel_left(self, state: State) -> list[Value]:
        found = self.properties(state)
        bars = [it.area * it.steel.fy for it in found.section.bars]
        return [sum(forces) for forces in (bars, [it.force for it in found.stirrups]) if forces]

    def measured_steel(self, name: str | None) -> tuple[str, Callable[[State], Value]]:
        means, height = self.means.values, self.shape(self.means.values).height

        def heaviness(layer: BarLayer) -> tuple[float, ...]:
            (start, end), bar = layer.reach(self.length), layer.bar(height, means)
            return float(bar.area * (end - start)), float(bar.depth), layer.diameter or 0.0

        bars = {f"bars {n}": it for n, it in enumerate(self.bars, 1) if it.diameter}
        steels = bars | {f"stirrups {n}": it for n, it in enumerate(self.stirrups, 1)}
        name = name or max(bars, key=lambda it: heaviness(bars[it]))
        if (steel := steels.get(name)) is None:
            raise InputError(
                f"no steel that corrodes is called '{name}'; {suggestion(name, steels)}"
            )
        return f"'{name}'", lambda state: steel.loss(state, self.current(state.values))

    @property
    def steels(self) -> list[BarLayer | Stirrups]:
        """Return the beam's layers of bars and its sets of stirrups."""
        return [*self.bars, *self.stirrups]

    def modes(self) -> list[Mode]:
        depth = _deepest((means := self.properties(self.means)).section)
        least = least_stirrups(means.section.concrete.fc, means.section.shape.width)
        shares = np.array(
            [it.force * spacing_share(it.gap, depth) / least for it in means.stirrups]
        )
        starts, ends = np.reshape([it.reach(self.length) for it in self.stirrups], (-1, 2)).T
        most = max((shares @ ((starts <= x) & (x < ends)) for x in starts), default=0.0)
        shear = shear_error(self.shear_model, most, shares @ (ends - starts) / self.length)
        found = bending_and_shear("RC bending", shear, elsewhere=self.shear_checked_elsewhere)
        return found + [Mode(OVERTURNING, default_errors()[OVERTURNING])] * self.can_tip

    @property
    def can_tip(self) -> bool:
        """Return whether the beam has an overhang, and nothing but its weight to hold it down."""
        return not self.held_down and bool(pivots(self))

    def check(self, state: State, loading: Loading, mode: str) -> Check:
        """Return the check of overturning. The nonlinear model gives the other modes."""
        return overturning(self, state, loading)

    def failing_loads(self, state: State, loading: Loading) -> Limits:
        found = super().failing_loads(state, loading)
        if not self.can_tip:
            return found
        loads, places = self.check(state, loading, OVERTURNING).least(state.factors, OVERTURNING)
        loads = np.column_stack([found.loads, np.where(found.problems == "", loads, np.nan)])
        return Limits(loads, np.column_stack([found.places, places]), found.problems)

    def envelope(self, state: State, loading: Loading, mode: str) -> Envelope | None:
        return None if mode == OVERTURNING else super().envelope(state, loading, mode)

    def sizes(self, values: Values) -> dict[str, Value]:
        section = self.properties(State(values)).section
        return {"fc": section.concrete.fc, "depth": _deepest(section)}

    def limits(self, state: State) -> Limits:
        return self.limits_of_each([self], state)[0]

    @classmethod
    def limits_of_each(cls, beams: Sequence[Self], state: State) -> list[Limits]:
        first = beams[0].geometry()
        samples = in_bending(beams[0].properties(state), state.size, reused=len(beams) > 1)
        samples.work_out(first)

        def limits(beam: Self) -> Limits:
            geometry = reused(replace(first, loads=beam.loads, stations=(beam.usual_station,)))
            on_ends = beam.at_places(state, SHEAR, geometry.statics.middles.repeat(2))
            return beam_limits(geometry, samples, on_ends.factors.of(SHEAR))

        return on_cores(limits, beams, least=4)

    @property
    def modes_by_span(self) -> Collection[str]:
        return BENDING, SHEAR

    def covers(self, values: Values) -> list[float]:
        height = self.shape(values).height
        depths = ((it.bar(height, values).depth, it.diameter) for it in self.bars if it.diameter)
        return [float(min(depth, height - depth) - diameter / 2) for depth, diameter in depths]

    def oddities(self, means: Values) -> Oddities:
        yield from super().oddities(means)
        shape = self.shape(means)
        for index, layer in enumerate(self.bars):
            bar = layer.bar(shape.height, means)
            width = shape.width_at(bar.depth)
            yield from ((("bars", index), why) for why in crowded(bar.area, layer.diameter, width))
        for index, given in enumerate(self.stirrups):
            doubts = too_close(resolve(given.spacing, means), shape.height)
            yield from ((("stirrups", index), why) for why in doubts)
        free = sum(not it.support.vertical for it in self.supports)
        span = max(self.spans) * (2 if free else 1)  # a cantilever is half a span
        for key in ("top_flange", "bottom_flange"):
            if flange := getattr(shape, key):
                doubts = too_wide(flange.width, shape.width, span)
                yield from ((("section", key), why) for why in doubts)

    def analyse(self, state: State, stations: tuple[float, ...]) -> BeamAnalysis:
        return analyse_beam(self.geometry(stations), self.properties(state), 2 * self.steps)

    def analyse_batch(self, state: State, shares: Array, stations: tuple[float, ...]) -> Batch:
        return analyse_batch(self.geometry(stations), self.properties(state), state.size, shares)

    def explain(self, state: State, loading: Loading, mode: str, spot: Spot) -> Lines:
        if mode == OVERTURNING:
            return super().explain(state, loading, mode, spot)
        beam, factors = self.placed(spot.state, loading, mode), state.factors
        raised = state._replace(factors=factors.on_loads())
        per_unit = float(loading.rising.per_unit(state.values, self.length))
        way = checks.Way(
            beam.geometry(), beam.properties(raised), float(raised.factors.load), per_unit
        )
        if mode == BENDING:
            local = self.at_places(state, mode, spot.place)
            return way.in_bending(spot.place).explained(local, loading, mode)
        on_ends = self.at_places(state, mode, way.geometry.statics.middles.repeat(2)).factors
        check = way.in_shear(spot.failing, np.ravel(factors.load / on_ends.of(mode)))
        local = self.at_places(state, mode, check.lines["control section (mm)"])
        return check.explained(local, loading, mode)

    def by_code(self, state: State, design: Design) -> dict[str, Verified]:
        """Return the check of each mode by EN 1992-1-1, with the steel's mean loss taken off."""
        values, bars = state.values, []
        shape, current = self.shape(values), self.current(values)
        for layer in self.bars:
            bar = layer.bar(shape.height, values)
            sizes = bar.area * (1 - layer.loss(state, current)), bar.depth, bar.steel.fy
            bars.append(Bars(layer, *map(float, (*sizes, *layer.reach(self.length)))))
        links = [
            Links(it, float(1 - it.loss(state, current)), *reach)
            for it, reach in zip(self.stirrups, self.reinforcement.stirrup_reaches, strict=True)
        ]
        concrete = DesignConcrete(float(resolve(self.concrete.fc, values)), design.factors)
        check = RcCheck(self, design, shape, concrete, bars, links)
        found = {BENDING: check.bending, SHEAR: check.shear, OVERTURNING: check.overturning}
        return {mode: found[mode]() for mode in self.checked}

    def moments_resisted(self, state: State, at: Array) -> Array:
        return checks.moments_resisted(self.geometry(), self.properties(state), at)

    def shears_resisted(self, state: State, at: Array, shears: Array, moments: Array) -> Array:
        return checks.shears_resisted(self.geometry(), self.properties(state), at, shears, moments)

    @property
    def support_kinds(self) -> list[str]:
        return [given.kind for given in self.supports]

    def draw_body(self, side: View, cut: View, values: Values) -> float:
        height, at = super().draw_body(side, cut, values), self.elastic.supports_at
        draw_bars(side, cut, self.reinforcement, self.properties(State(values)).section)
        draw_stirrups(side, self.reinforcement, at[[it.support.vertical for it in self.supports]])
        draw_supports(side, at, self.supports, height)
        return height

    def doubts(self, loading: Loading) -> list[str]:
        """Return the cautions on steel that is sparse, stops or cannot corrode, and on uplift."""
        pulls = about_pulls(self, loading, held_down=self.held_down)
        depth = _deepest(self.properties(self.means).section)
        return [*self._without_warning(loading), *pulls, *self.steel_doubts(depth)]

    def steel_doubts(self, depth: float) -> list[str]:
        """Return the cautions on the bars and the stirrups, for this effective depth in mm."""
        means, found = self.properties(self.means), self.pitting_doubts()
        for number, given in enumerate(means.stirrups, 1):
            if (share := spacing_share(given.gap, depth)) < 0.99:
                found.append(
                    f"A crack may pass between the stirrups of set {number}, so only {share:.0%} "
                    "of their force counts. That rule is assumed."
                )
        if not all(it.is_upright for it in self.stirrups):
            found.append(
                "Bent-up bars count in full, though none of the validation's beams had any. Check "
                "that they rise towards the support, and are anchored at both ends."
            )
        # Bars that end just past a support, in a stub, are anchored there too.
        held, near = (
            self.elastic.supports_at[[it.support.vertical for it in self.supports]],
            2 * depth,
        )
        supported = [held[0] < near, held[-1] > self.length - near]
        found += self.reinforcement.doubts(means.section, supported)
        if self.reinforcement.needs_bond and any(
            "surface" not in layer.model_fields_set and bar.steel.fy < MILD
            for layer, bar in zip(self.bars, means.section.bars, strict=True)
        ):
            found.append(
                "Bars of mild steel are nearly always smooth, and these are taken as ribbed. Give "
                "their `surface`, or their anchorage may be far too strong."
            )
        bare = [str(number) for number, it in enumerate(self.bars, 1) if not it.diameter]
        if bare and self.corrosion_knots:
            found.append(f"Bar layer {', '.join(bare)} has no diameter, and does not corrode.")
        return found

    def _without_warning(self, loading: Loading) -> list[str]:
        """Return a caution if a section at its limit has less than the least reinforcement."""
        batch = self.placed(self.means, loading, BENDING).analyse_batch(self.means, AT_FAILURE, ())
        moments, ends = batch.moments[0, -1], batch.geometry.layout.ends
        own = batch.capacities[0, ends["section"], (moments < 0).astype(int)]
        usage = own["capped"] * (own["cracking"] > own["peak"]) * np.abs(moments) / own["peak"]
        if not usage.max() > 0.95:
            return []
        worst = usage.argmax()
        at, face = ends["at"][worst], "top" if moments[worst] < 0 else "bottom"
        return [f"At {at / 1e3:.2f} m the {face} {WITHOUT_WARNING}"]


def _deepest(section: Section) -> float:
    """Return the larger of the effective depths in sagging and in hogging, in mm."""
    return max(float(main_bars(section, hogging=it)[1]) for it in (False, True))
