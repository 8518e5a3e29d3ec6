"""A prestressed beam on two supports (`kind: rc-beam`, with `tendons`)."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from reassess.actions.action import Loading
from reassess.codes.design import Design, LoadedBeam, Verified
from reassess.errors import InputError
from reassess.mechanics.materials import Faults
from reassess.mechanics.prestress.beam import PrestressedSpan, Way
from reassess.mechanics.prestress.effects import Controls
from reassess.mechanics.prestress.member import Anchored, Phase, Prestressed
from reassess.mechanics.prestress.shear import controls_of
from reassess.mechanics.states import Analysis, Limits
from reassess.schema.block import resolve
from reassess.structures import prestress_lines
from reassess.structures.beam import Beam
from reassess.structures.check import Check, Effect, Lines, Spot
from reassess.structures.modes import BENDING, SHEAR, Mode, bending_and_shear
from reassess.structures.optional import Envelope
from reassess.structures.prestress_code import PrestressCheck
from reassess.structures.rc_beam import RcBeam
from reassess.structures.rc_section import BarLayer
from reassess.structures.rc_sketch import draw_tendons
from reassess.structures.sketch import View
from reassess.structures.state import State
from reassess.structures.tendons import Prestressing
from reassess.types import Array, Value, Values


class PrestressedBeam(Prestressing, RcBeam):
    """The beam is an `rc-beam` with `tendons`, and has one simple span."""

    kind = "prestressed-beam"
    variants = {}
    scope = (
        "Fibre sections with bonded tendons; shear along the whole beam, where it is cracked in "
        "bending and where it is not. Torsion, the zones behind the anchors, fatigue, stress "
        "corrosion and all limits in service are not checked."
    )

    bars: Annotated[list[BarLayer], Field(max_length=50)] = []
    """The layers of untensioned bars, if there are any."""

    @model_validator(mode="after")
    def _is_simple(self) -> Self:
        if self.spans[1:] or any(it.support != (True, False) for it in self.supports):
            raise InputError(
                "a prestressed beam must have one span, on a pin and a roller: the moments that "
                "prestress causes in a continuous or a fixed beam are not modelled"
            )
        return self

    @model_validator(mode="after")
    def _can_corrode(self) -> Self:
        if self.corrosion_current and not all(it.diameter for it in self.tendons):
            raise InputError("the tendons corrode too, so give each its diameter")
        return self

    def phases(self, state: State) -> list[Phase]:
        rectangles, concrete = self.shape(state.values).rectangles(), self.concrete
        weight = self.own_weight(state.values) * self.self_weight
        return [Phase(rectangles, concrete.material(state.values), weight)]

    @property
    def web_count(self) -> int:
        return self.section.webs

    def member(self, state: State) -> Prestressed:
        """Return the beam's samples in a state, with all their steel."""
        found, steel = self.properties(state), self.reinforcement
        layers = zip(found.section.bars, steel.reaches, found.grips, strict=True)
        return replace(
            self.stressed(state),
            bars=[
                Anchored(bar, (it.start, it.end), it.tips, (first.length, last.length), it.spliced)
                for bar, it, (first, last) in layers
            ],
            stirrups=list(zip(found.stirrups, steel.stirrup_reaches, strict=True)),
            aggregate=found.aggregate,
            by_code=found.shear_by_code,
        )

    def span(self, state: State) -> PrestressedSpan:
        """Return the beam's samples under their permanent loads, which a state's factor raises."""
        sizes = self.permanent_sizes(state.values, state.factors.load)
        permanent = list(zip(sizes, self.unit_permanent_loads, strict=True))
        member, given = self.member(state), resolve(self.softening_length, state.values)
        length = member.height / 2 if given is None else given
        return PrestressedSpan(member, state.size, permanent, length, self._controls, self._edges)

    @property
    def _controls(self) -> Controls:
        return controls_of(self.member(self.means))

    @property
    def _edges(self) -> list[float]:
        steel = self.reinforcement
        reaches = *(it.changes for it in steel.reaches), *steel.stirrup_reaches
        return [x for reach in reaches for x in reach if 0 < x < self.length]

    def modes(self) -> list[Mode]:
        elsewhere = self.shear_checked_elsewhere
        return bending_and_shear("prestressed bending", "prestressed shear", elsewhere=elsewhere)

    @classmethod
    def limits_of_each(cls, beams: Sequence[Self], state: State) -> list[Limits]:
        span = beams[0].span(state)
        return [span.limits(beam.loads, state.factors.of(SHEAR)) for beam in beams]

    def analyse(self, state: State, stations: tuple[float, ...]) -> Analysis:  # type: ignore[override]
        in_shear = not self.shear_checked_elsewhere
        return self.span(state).analysis(self.loads, 2 * self.steps, stations, in_shear=in_shear)

    def analyse_batch(self, state: State, shares: Array, stations: tuple[float, ...]) -> Way:  # type: ignore[override]
        in_shear, stations = not self.shear_checked_elsewhere, stations or (self.usual_station,)
        return self.span(state).way(self.loads, shares, stations, in_shear=in_shear)

    def explain(self, state: State, loading: Loading, mode: str, spot: Spot) -> Lines:
        beam, factors = self.placed(spot.state, loading, mode), state.factors
        span, per_unit = beam.span(state.exact), loading.rising.per_unit(state.values, self.length)
        if mode == BENDING:
            at, standing, rising = span.moments(beam.loads)
            index = int(np.abs(at - spot.place).argmin())
            resistance, lines = prestress_lines.in_bending(span.member, at[index])
            effect = Effect(standing[index], rising[index] * per_unit, "kN m")
        else:
            controls, sections, standing, rising = span.shears(beam.loads)
            found = span.limits(beam.loads, divisor := factors.reduced(1.0, mode))
            load, place = found.loads[0, 1], found.places[0, 1]
            index = int((np.abs(controls.at - place) - 1e-9 * rising[1]).argmin())
            failing = (standing[0, :, index] + load * rising[:, index]) / divisor
            force = span.member.prestress(controls.at[[index]])[0]
            resistance, steps = prestress_lines.in_shear(sections[0, index], failing, force)
            lines = {"control section (mm)": place, **steps}
            effect = Effect(standing[0, 1, index], rising[1, index] * per_unit, "kN")
        return Check(resistance, effect, lines).explained(state, loading, mode)

    def by_code(self, state: State, design: Design) -> dict[str, Verified]:
        """Return the check of each mode by EN 1992-1-1, with the steel's mean loss taken off."""
        member = self.without_pits.member(state.exact)
        loaded = LoadedBeam(self, design, [*self._edges, *self.marks])
        moments = loaded.envelope(loaded.line("moment"))[0]
        found = {BENDING: PrestressCheck(member, design.factors, loaded.at).bending(moments)}
        # Sections keep half the height from a support, and an inclined crack keeps the depth.
        at = np.tile(loaded.at, 2)
        way, depth = np.repeat([1.0, -1.0], loaded.at.size), self._controls.depth
        at, moved = (
            at.clip(x := min(it, self.length / 2), self.length - x)
            for it in (member.height / 2, depth)
        )
        loaded, half = replace(loaded, cuts=[*at, *moved]), loaded.at.size
        whole, eased = (
            loaded.envelope(loaded.line("shear", it[:half])).ravel() for it in (at, moved)
        )
        moments = np.tile(loaded.envelope(loaded.line("moment", at[:half]))[0], 2)
        found[SHEAR] = PrestressCheck(member, design.factors, at).shear(moments, whole, eased, way)
        return {mode: found[mode] for mode in self.checked}

    @property
    def marks(self) -> list[float]:
        """Return the places in mm at which an axle is tried, beside evenly spaced ones."""
        _, _, _, offset, depth, height, slipping = self._controls
        near = [height / 2, 2 * offset, 2 * depth, *slipping[2::3]]
        beside = [x + way * offset for x in self._edges for way in (-1, 1)]
        return [*self._edges, *near, *(self.length - x for x in near), *beside]

    def envelope(self, state: State, loading: Loading, mode: str) -> Envelope | None:
        return super().envelope(state, loading, mode) if mode == BENDING else None

    def moments_resisted(self, state: State, at: Array) -> Array:
        sagging = self.span(state).moments_resisted(at.clip(1, self.length - 1))[:, 0]
        return np.array([sagging, np.full(at.size, np.nan)])

    @property
    def measurable_supports(self) -> int:
        return 0

    def require_stations(self, stations: tuple[float, ...]) -> None:
        if not all(0 <= x <= self.length for x in stations):
            raise InputError(f"every position must lie on the beam, from 0 to {self.length:g} mm")

    def require_layout(self, loading: Loading) -> None:
        Beam.require_layout(self, loading)
        self.require_tendons()
        self.require_stations(tuple(x for it in self.steels for x in it.reach(self.length)))

    def faults(self, values: Values) -> Faults:
        return self.member(State(values)).faults()

    def sizes(self, values: Values) -> dict[str, Value]:
        return {}

    def steel_left(self, state: State) -> list[Value]:
        member = self.member(state)
        return [sum(it.area for it in member.tendons), *super().steel_left(state)]

    def measured_steel(self, name: str | None) -> tuple[str, Callable[[State], Value]]:
        tendons = {f"tendons {number}": it for number, it in enumerate(self.tendons, 1)}
        name = name or max(
            tendons, key=lambda it: float(resolve(tendons[it].area, self.means.values))
        )
        if name not in tendons:
            return super().measured_steel(name)
        return f"'{name}'", lambda it: tendons[name].loss_in_time(it, self.current(it.values))

    def draw_body(self, side: View, cut: View, values: Values) -> float:
        height, member = super().draw_body(side, cut, values), self.stressed(State(values))
        draw_tendons(side, member, height)
        for it in member.tendons:
            cut.add("dot", (0, height - it.depth), role="bars")
        text = f" {sum(it.area for it in member.tendons):.0f} mm² of tendons"
        cut.add("note", (self.shape(values).width / 2, 0.45 * height), text=text)
        return height

    def doubts(self, loading: Loading) -> list[str]:
        span = self.span(self.means)
        middle = np.array([self.length / 2])
        cracking = span.member.opening_moment(middle, span.member.concrete.tensile_strength)
        sudden = (
            "The beam has so little steel that it breaks as it cracks, and gives no warning. Any "
            "proof load needs props that can catch it."
        )
        is_sudden = span.moments_resisted(middle)[0, 0] < cracking[0]
        return [
            *[sudden] * bool(is_sudden),
            *self.tendon_doubts(),
            *self.steel_doubts(span.controls.depth),
        ]
