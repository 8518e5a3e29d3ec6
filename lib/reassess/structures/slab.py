"""A corroding slab (`kind: slab`)."""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np

from reassess.actions.action import Loading
from reassess.actions.moments import BarCount, Multiple
from reassess.codes.concrete import DesignConcrete, Layer
from reassess.codes.design import Design, Verified
from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics import corrosion, slab, web
from reassess.mechanics.materials import Concrete, Steel
from reassess.mechanics.model_code import from_strength
from reassess.mechanics.section import Bar, Section, Shape, records
from reassess.mechanics.shear import concrete_resistance
from reassess.mechanics.web import AGGREGATE, crack_theory
from reassess.schema.block import Oddities, resolve
from reassess.schema.fields import BarStrength, ConcreteStrength, Size, fixed, uncertain
from reassess.structures.check import Check, Effect, Lines, Spot
from reassess.structures.corroding import Corroding, SectionLoss
from reassess.structures.detailing import WITHOUT_WARNING, crowded
from reassess.structures.modes import BENDING, SHEAR, Mode, bending_and_shear, shear_error
from reassess.structures.rc_lines import bending_lines, shear_lines, shear_resistance_line
from reassess.structures.sketch import Sketch, View
from reassess.structures.state import State
from reassess.types import Array, Value, Values


class Slab(Corroding):
    """The slab is a strip with one layer of bars."""

    kind = "slab"
    scope = (
        "One layer of bars in a strip, by a stress block; shear along a simple span. Punching, "
        "anchorage, spalling and the loss of bond are not checked."
    )
    load_keys = ("imposed", "permanent", "characteristic", "design")
    load_unit, load_range = "", (0.05, 5)

    width: Size
    """The width of the strip, such as `1 m`."""
    height: Size
    """The slab's thickness."""
    bars: BarCount
    """The number of bars in the strip."""
    diameter: Annotated[float | str, uncertain(units.LENGTH, 3, 60)]
    """The bars' diameter before corrosion."""
    cover: Annotated[float | str, uncertain(units.LENGTH, 2, 200, "corroding slab cover")]
    """The concrete cover, from the slab's face to the surface of the bars."""
    fc: ConcreteStrength
    """The concrete's cylinder strength, as a mean and not a characteristic value."""
    fy: BarStrength
    """The bars' yield strength, as a mean and not a characteristic value."""
    water_cement: Annotated[float | str, uncertain(units.NUMBER, 0.2, 0.9)]
    """The concrete's ratio of water to cement, which sets the rate of corrosion."""
    section_loss: SectionLoss = 0.0
    """The mean share of the bars' area that is gone by today. More is lost from now on."""
    aggregate_size: Annotated[float, fixed(units.LENGTH, 0, 63)] = AGGREGATE
    """The largest size of the aggregate, for shear."""
    shear_model: Literal["best estimate", "EN 1992"] = "best estimate"
    """The model of shear. `best estimate` is the critical shear crack theory, and `EN 1992` is
    EN 1992-1-1, 6.2."""
    span: Annotated[float, fixed(units.LENGTH, 500, 50_000)] | None = None
    """The span, which lets shear be checked: as in a simple span in which an even load gives the
    case's moments."""
    shear_checked_elsewhere: bool = False
    """Whether to turn the check of shear off. The verdict is then for bending only."""

    def modes(self) -> list[Mode]:
        shear, cure = shear_error(self.shear_model), "give the slab's span" * (not self.span)
        elsewhere = self.shear_checked_elsewhere
        return bending_and_shear("RC bending", shear, elsewhere=elsewhere, cure=cure)

    def check(self, state: State, loading: Loading, mode: str) -> Check:
        """Return a mode's check by the span's moment. The bars need not yield."""
        if mode != BENDING:
            resisted = self.shear_along(state)[1].min(axis=0)
            return Check(resisted, self.moments(state, loading)._replace(places=1))
        area, fy, depth, fc, width = self.section(state)
        stress = slab.bar_stress(area, fy, depth, fc, width)
        arm = slab.lever_arm(area * stress, depth, fc, width)
        lines = bending_lines(area, stress, depth, fc, width, arm)
        return Check(area * stress * arm, self.moments(state, loading), lines)

    def explain(self, state: State, loading: Loading, mode: str, spot: Spot) -> Lines:
        if mode == BENDING:
            return super().explain(state, loading, mode, spot)
        area, fy, depth, fc, width = self.section(state)
        places, resisted = self.shear_along(state)
        at, span = places[resisted.argmin()], self.span or np.nan
        (permanent, imposed, *_), to_shear = self.moments(state, loading), 4 * (1 - 2 * at) / span
        total = state.factors.load / state.factors.of(mode) * (permanent + imposed * spot.failing)
        section = Section(Shape(width, 1.1 * depth), Concrete(fc), [Bar(area, depth, Steel(fy))])
        acting = float(total * to_shear), float(total * 4 * at * (1 - at))
        by_code, bare = self.shear_model == "EN 1992", web.Crossing()
        webs = web.webs_of(section, self.aggregate_size, hogging=False, by_code=by_code)
        own = records(webs, web.WEB, 1)[0, 0]
        resistance = web.resistance(own, bare, *acting)
        lines = {**shear_lines(own, bare, *acting), **shear_resistance_line(own, bare, resistance)}
        effect = Effect(permanent * to_shear, imposed * to_shear, "kN")
        check = Check(resistance, effect, {"control section (mm)": at * span, **lines})
        return check.explained(state, loading, mode)

    def by_code(self, state: State, design: Design) -> dict[str, Verified]:
        """Return the check of each mode by EN 1992-1-1, with the bars' mean loss taken off."""
        own, depth = self.resolved(state.values), float(self.depth(state.values))
        area = own.bars * slab.bar_area(own.diameter) * (1 - self.lost_share(state))
        concrete = DesignConcrete(own.fc, design.factors)
        permanent, imposed, *_ = self.moments(state, replace(design.loading, permanent=1.0))
        moment = design.factors.combined(np.array([permanent]), [("imposed", np.array([imposed]))])
        resisted = concrete.moment([(0, own.height, own.width)], [Layer(area, depth, own.fy)])
        found = {BENDING: Verified.worst(moment, resisted, -1, "kN m", "EN 1992-1-1, 6.1")}
        if self.span and SHEAR in self.checked:
            shear = 4 * moment / self.span * (1 - 2 * min(depth / self.span, 0.25))
            resisted = concrete.plain_shear(own.width, depth, area)
            found[SHEAR] = Verified.worst(shear, resisted, 1, "kN", "EN 1992-1-1, eq. 6.2")
        return found

    def moments(self, state: State, loading: Loading) -> Effect:
        """Return the permanent moment in N mm, and the characteristic imposed one."""
        if not (isinstance(loading.rising, Multiple) and loading.permanent):
            raise InputError("give `permanent`, and either 'characteristic' moments or a 'design'")
        permanent, imposed = loading.rising.origin.moments()
        multiple = resolve(loading.permanent, state.values)
        return Effect(permanent * multiple, max(imposed, 1e-9), "kN m")

    def shear_along(self, state: State) -> tuple[Array, Array]:
        """Return control sections as shares of the span, and the span's moment that fails each."""
        area, _, depth, fc, width = np.broadcast_arrays(*self.section(state))
        span, by_code = self.span or np.nan, self.shear_model == "EN 1992"
        first = np.minimum(depth / span / (1 if by_code else 2), 0.25)
        shares = np.linspace(0, 1, 1 if by_code else 12)
        at = first + np.multiply.outer(shares, np.maximum(0.35 - first, 0))
        shear, moment = 4 * (1 - 2 * at) / span, 4 * at * (1 - at)
        if by_code:
            return at, concrete_resistance(fc, width, depth, area) / shear
        plain, opening, least = crack_theory(fc, width, width, depth, area, self.aggregate_size)
        root = 2 * plain / (shear + np.sqrt(shear**2 + 4 * shear * opening * moment * plain))
        return at, np.maximum(root, least / shear)

    def section(self, state: State) -> tuple[Value, Value, Value, Value, Value]:
        """Return the bars' area that still acts, their strength and depth, fc and the width."""
        values, diameter = state.values, resolve(self.diameter, state.values)
        loss, is_measured = self.lost_share(state), self.has_section_loss
        left = self.force_left(loss, diameter, self.bars, values, is_measured=is_measured)
        fy, fc, width = (resolve(entry, values) for entry in (self.fy, self.fc, self.width))
        area = self.bars * slab.bar_area(diameter) * left
        return area, fy, np.maximum(self.depth(values), 1e-9), fc, width

    def depth(self, values: Values) -> Array:
        """Return the effective depth in mm."""
        to_centre = resolve(self.cover, values) + resolve(self.diameter, values) / 2
        return np.asarray(resolve(self.height, values) - to_centre)

    def diameter_left(self, state: State) -> Array:
        """Return the bars' diameter in mm after uniform corrosion (Botte et al., eqs. 1 and 3)."""
        # No cover at all is the limit of a thin one: the bars corrode through at once.
        values, cover = state.values, np.maximum(resolve(self.cover, state.values), 1e-9)
        current = corrosion.initial_current(resolve(self.water_cement, values), cover)
        start = resolve(self.diameter, values)
        if self.section_loss:
            start = start * np.sqrt(1 - np.minimum(resolve(self.section_loss, values), 1))
        return corrosion.bar_diameter(start, current, state.years)

    def lost_share(self, state: State) -> Value:
        """Return the mean share of the bars' area that is gone."""
        return 1 - (self.diameter_left(state) / resolve(self.diameter, state.values)) ** 2

    @property
    def has_section_loss(self) -> bool:
        """Return whether the slab's bars have a loss that was measured today."""
        return bool(self.section_loss)

    @property
    def corrosion_knots(self) -> int:
        """Return the number of ages at which a sample is analysed: many, as they cost little."""
        return 17

    def sizes(self, values: Values) -> dict[str, Value]:
        return {"fc": resolve(self.fc, values), "depth": self.depth(values)}

    def covers(self, values: Values) -> list[float]:
        return [float(resolve(self.cover, values))]

    def oddities(self, means: Values) -> Oddities:
        own = self.resolved(means)
        area = own.bars * slab.bar_area(own.diameter)
        yield from ((("bars",), why) for why in crowded(area, own.diameter, own.width))

    def doubts(self, loading: Loading) -> list[str]:
        """Return any cautions on less than the least reinforcement, and on pitting."""
        own = self.resolved(self.means.values)
        cracking = from_strength("tensile_strength", own.fc) * own.width * own.height**2 / 6
        if self.check(self.means, loading, BENDING).resistance >= cracking:
            return self.pitting_doubts()
        return [f"The slab {WITHOUT_WARNING}", *self.pitting_doubts()]

    def place(self, where: float) -> str:
        in_shear = "the control sections near the supports"
        return in_shear if where > 0 else "the section of the given moments"

    def outline(self, values: Values, loading: Loading) -> Sketch:
        own, view, bars = self.resolved(values), View(), round(self.bars)
        width, height, beside = own.width, own.height, -0.025 * own.width
        view.add("box", (0, 0), (width, height), role="concrete")
        for x in (np.arange(bars) + 0.5) * width / bars:
            view.add("dot", (x, own.cover + own.diameter / 2), role="bars")
        text = f"{self.bars:g} bars of {own.diameter:.3g} mm under {own.cover:.3g} mm of cover"
        view.add("label", (width / 2, height / 2), text=text)
        view.add("dimension", (0, beside), (width, beside), text=f"{width:.0f} mm")
        view.add("dimension", (beside, 0), (beside, height), text=f"{height:.0f} mm")
        return Sketch("The strip at the means of its variables.", [view], height=2.0)

    def require_layout(self, loading: Loading) -> None:
        if self.depth(self.means.values) <= 0:
            raise InputError("the cover and the bars do not fit into the height")
        if not slab.bars_yield(*self.section(self.means)):
            raise InputError(
                "the concrete would crush before the bars yield, and the slab's formula does "
                "not hold there; check the height, the width and the bars"
            )

    def require_loading(self, loading: Loading) -> None:
        super().require_loading(loading)
        self.moments(self.means, loading)
