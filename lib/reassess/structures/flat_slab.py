"""A flat slab at one of its columns (`kind: flat-slab`)."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from reassess.actions.action import Loading
from reassess.codes import punching as code
from reassess.codes.concrete import DesignConcrete, Layer
from reassess.codes.design import Design, Verified
from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics import punching, slab
from reassess.mechanics.materials import Faults, not_positive
from reassess.schema.block import Block, resolve
from reassess.schema.fields import BarStrength, Size, fixed, uncertain
from reassess.structures.check import KN, Check
from reassess.structures.corroding import SectionLoss, mean_loss
from reassess.structures.modes import Mode, default_errors
from reassess.structures.rc_section import DISTANCE, TRACE, USUAL_DIAMETER, ConcreteBlock
from reassess.structures.sketch import Sketch, View
from reassess.structures.state import State
from reassess.structures.supporting import Supporting
from reassess.types import Value, Values

PUNCHING, YIELDING = "punching", "yielding"
Span = Annotated[float, fixed(units.LENGTH, 200, 50_000)]
#: The share of the perimeter that acts under the usual moment on a column; assumed.
USUAL_SHARES = {"inner": 0.9, "edge": 0.7, "corner": 0.65}


class ColumnHead(Block):
    """The column has a `width` and a `height` in plan, or a `diameter`."""

    width: Size | None = None
    """The column's size along the first span, and along the slab's edge."""
    height: Size | None = None
    """The column's size along the second span."""
    diameter: Size | None = None
    """A round column's diameter. It counts as the square that has its perimeter."""
    place: Literal["inner", "edge", "corner"] = "inner"
    """Where the column stands. At an edge or a corner, its faces are flush with the slab's."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if not bool(self.width) == bool(self.height) != bool(self.diameter):
            raise InputError("give either a width and a height, or a diameter")
        return self

    def head(self, values: Values) -> punching.Head:
        """Return the column's head for these values of the variables."""
        side = np.pi / 4 * resolve(self.diameter or 0.0, values)
        sizes = (resolve(it, values) if it else side for it in (self.width, self.height))
        return punching.Head(self.place, *sizes)


class FlatSlab(Supporting):
    """A flat slab with no shear reinforcement rests on a grid of columns."""

    kind = "flat-slab"
    scope = (
        "The slab at one column, with top bars that are anchored. Shear reinforcement, drop "
        "panels, openings, prestress, the bars in the spans and the column itself are not counted."
    )

    spans: tuple[Span, Span]
    """The grid's spacing each way. At an edge, the first runs along it."""
    height: Size
    """The slab's thickness."""
    depth: Annotated[float | str, uncertain(*DISTANCE, "effective depth")]
    """The mean effective depth of the two layers of top bars."""
    ratio: Annotated[float | str, uncertain(units.NUMBER, 0.0005, 0.1)]
    """The area of the top bars over the column, over the width times the `depth`. Where the two
    ways differ, give the lesser."""
    column: ColumnHead
    """The column under the slab."""
    concrete: ConcreteBlock
    """The slab's concrete, of which `fc` and `aggregate_size` count."""
    fy: BarStrength
    """The bars' yield strength, as a mean and not a characteristic value."""
    eccentricity: Annotated[float | str, uncertain(units.LENGTH, -5000, 5000)] | None = None
    """The moment on the column over its force, positive into the slab. If it is left out, that of
    a braced building with even spans is taken, but `analyse` loads an inner column centrally."""
    diameter: Annotated[float, fixed(units.LENGTH, 2, 60)] = USUAL_DIAMETER
    """The diameter of the top bars, for their corrosion."""
    section_loss: SectionLoss = 0.0
    """The mean share of the top bars' area that corrosion has taken by today."""

    def modes(self) -> list[Mode]:
        errors = default_errors()
        return [Mode(PUNCHING, errors[PUNCHING]), Mode(YIELDING, errors["RC bending"])]

    def check(self, state: State, loading: Loading, mode: str) -> Check:
        """Return the column's force that punches the slab, or that yields its support strip."""
        values, effect = state.values, self.total_load(state, loading)
        it, head = self.resolved(values), self.column.head(values)
        fc, d, radius = resolve(self.concrete.fc, values), it.depth, self._radius
        loss, bars = self.lost_share(state), it.ratio * d * radius / slab.bar_area(it.diameter)
        left = self.force_left(loss, it.diameter, bars, values, is_measured=self.has_section_loss)
        moment = punching.strip_moment(it.ratio * np.maximum(left, TRACE), it.fy, d, fc)
        centric = (1 - (head.width + head.height) / np.pi / radius) / (2 * np.pi)
        share = head.moment_share(centric, e := self._lever(head, values), list(self.spans))
        lines = {
            "effective depth $d$ (mm)": d,
            "concrete's strength $f_c$ (MPa)": fc,
            "eccentricity $e_u$ from the perimeter's centroid (mm)": e,
            r"strength $m_R = \rho f_y d^2 (1 - \rho f_y / 2 f_c)$ (kN m/m)": moment / KN,
            "moment in the support strip over the force, $m / V$": share,
            "force that yields the strip, $V_y$ (kN)": moment / share / KN,
        }
        if mode == YIELDING:
            return Check(moment / share, effect, lines)
        perimeter = head.perimeter(d / 2, 3 * d) / (1 + e / head.diameter(d / 2))
        turn, roughness = punching.rotation(radius, d, it.fy), 16 + self.concrete.aggregate_size
        uncracked = 0.75 * perimeter * d * np.sqrt(fc)
        load = punching.punching_load(uncracked, 15 * turn * d / roughness, moment / share)
        formula = r"0.75 b_0 d \sqrt{f_c} / (1 + 15 \psi d / (16 + d_g))"
        lines |= {
            "perimeter that acts, $b_0$ (mm)": perimeter,
            r"rotation $\psi = 1.5 (r_s / d) (f_y / E_s) (R / V_y)^{1.5}$ (mrad)": (
                1e3 * turn * (load * share / moment) ** 1.5
            ),
            f"resistance $R = {formula}$ (kN)": load / KN,
        }
        return Check(load, effect, lines)

    def by_code(self, state: State, design: Design) -> dict[str, Verified]:
        """Return the check of punching by EN 1992-1-1, and that of the support strip in bending."""
        it, head = self.resolved(state.values), self.column.head(state.values)
        concrete = DesignConcrete(float(resolve(self.concrete.fc, state.values)), design.factors)
        force, ratio = self.design_force(state, design)[0], it.ratio * (1 - self.lost_share(state))
        e, layer = self._lever(head, state.values), Layer(ratio * it.depth, it.depth, it.fy)
        beta = code.moment_factor(head, it.depth, None if it.eccentricity is None else e)
        resisted = code.punching_resistance(concrete, head, it.depth, ratio)
        moment = force * head.moment_share(1 / 8, e, list(self.spans))
        strength = concrete.moment([(0, it.height, 1)], [layer])
        why = "The code's formula does not see the span, which opens the crack in a slender slab."
        found = Verified.worst(beta * force, resisted, -1, "kN", "EN 1992-1-1, 6.4")
        return {
            PUNCHING: found._replace(optimism=why),
            YIELDING: Verified.worst(moment, strength, -1, "kN m/m", "EN 1992-1-1, 6.1"),
        }

    @property
    def _radius(self) -> float:
        return punching.CONTRAFLEXURE * max(self.spans)

    def _lever(self, head: punching.Head, values: Values) -> Value:
        """Return the force's distance in mm from the centroid of the perimeter at d/2."""
        distance = resolve(self.depth, values) / 2
        if self.eccentricity is None:
            return head.diameter(distance) * (1 / USUAL_SHARES[head.place] - 1)
        return np.abs(resolve(self.eccentricity, values) - head.offset(distance))

    @property
    def as_analysed(self) -> Self:
        is_central = self.eccentricity is None and self.column.place == "inner"
        return self.model_copy(update={"eccentricity": 0.0}) if is_central else self

    @property
    def extent(self) -> float:
        (first, second), (place, width, height) = self.spans, self.column.head(self.means.values)
        along = (first + width) / 2 if place == "corner" else first
        across = second if place == "inner" else (second + height) / 2
        return self.tributary_area or float(along * across)

    def volume(self, values: Values) -> Value:
        return self.extent * resolve(self.height, values)

    @property
    def has_section_loss(self) -> bool:
        """Return whether the top bars have a loss that was measured today."""
        return bool(self.section_loss)

    def lost_share(self, state: State) -> Value:
        it = self.resolved(state.values)
        return mean_loss(it.diameter, it.section_loss, it.corrosion_current or 0.0, state.years)

    def sizes(self, values: Values) -> dict[str, Value]:
        return {"fc": resolve(self.concrete.fc, values), "depth": resolve(self.depth, values)}

    def faults(self, values: Values) -> Faults:
        faults = not_positive(self.resolved(values), "depth", "ratio", "fy")
        return faults | not_positive(self.concrete.resolved(values), "fc")

    def doubts(self, loading: Loading) -> list[str]:
        is_inner = self.column.place == "inner"
        cautions = {
            "The moment on the column is assumed, as in a braced building whose spans differ by "
            "less than a quarter. In any other, give the eccentricity.": self.eccentricity is None,
            "The column is taken to carry the slab up to the middles of its spans. Beside an end "
            "span it carries more; give the tributary_area.": is_inner and not self.tributary_area,
            "The model has met no tests of columns at an edge or a corner.": not is_inner,
        }
        return [*(text for text, applies in cautions.items() if applies), *super().doubts(loading)]

    def outline(self, values: Values, loading: Loading) -> Sketch:
        it, (place, width, height) = self.resolved(values), self.column.head(values)
        plan, cut, reach = View(), View(), self._radius
        left, low = (
            -width / 2 if place == "corner" else -reach,
            -height / 2 if place != "inner" else -reach,
        )
        plan.add("box", (left, low), (reach, reach), role="concrete")
        plan.add("box", (-width / 2, -height / 2), (width / 2, height / 2), role="member")
        plan.add("label", ((left + reach) / 2, reach), text=f"{place} column, in plan")
        cut.add("box", (low, 0), (reach, it.height), role="concrete")
        cut.add("box", (-height / 2, -2 * it.height), (height / 2, 0), role="member")
        cut.add("line", (low, it.depth), (reach, it.depth), role="bars")
        text = f"{it.ratio:.2%} of bars at d = {it.depth:.0f} mm, in {it.height:.0f} mm"
        cut.add("label", ((low + reach) / 2, 1.2 * it.height), text=text)
        return Sketch("The slab about its column, as far as its moment is hogging.", [plan, cut])

    def require_layout(self, loading: Loading) -> None:
        it, head = self.resolved(self.means.values), self.column.head(self.means.values)
        if it.depth >= it.height:
            raise InputError("the depth must be less than the height")
        if head.width + head.height > 0.75 * np.pi * self._radius:
            raise InputError("the column is too large for these spans; it is a wall")

    def require_loading(self, loading: Loading) -> None:
        super().require_loading(loading)
        if getattr(loading.rising, "storeys", 1) != 1:
            raise InputError("a slab carries its own floor alone; delete `storeys`")
