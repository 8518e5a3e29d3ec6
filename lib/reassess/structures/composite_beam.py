"""A steel beam under a concrete slab (`kind: composite-beam`)."""

from typing import Annotated

import numpy as np

from reassess.actions.action import Loading
from reassess.codes.design import Design, Verified
from reassess.files import units
from reassess.markup import listing
from reassess.mechanics.beam.statics import simple_effects
from reassess.mechanics.composite.analysis import CompositeAnalysis, analyse_composite
from reassess.mechanics.composite.mesh import ELEMENTS, STEPS, Geometry
from reassess.mechanics.composite.model import Batch, Properties, analyse_batch, composite_limits
from reassess.mechanics.composite.plates import buckling_plates
from reassess.mechanics.composite.studs import DUCTILE_SLIP
from reassess.mechanics.model_code import from_strength
from reassess.mechanics.section import Section, Shape
from reassess.mechanics.slab import block_centre
from reassess.mechanics.states import Limits, reused
from reassess.schema.block import Oddities, resolve
from reassess.schema.fields import fixed, uncertain, whole
from reassess.structures.check import KN, KNM, Check, Effect, Lines, Spot
from reassess.structures.composite_code import composite_check
from reassess.structures.composite_parts import Profile, Slab, Studs
from reassess.structures.detailing import too_wide
from reassess.structures.member import Member
from reassess.structures.modes import BENDING, SHEAR, Mode, bending_and_shear
from reassess.structures.sketch import View
from reassess.structures.state import State
from reassess.types import Array, Value, Values

STEEL_WEIGHT, CONCRETE_WEIGHT = 77e-6, 25e-6  # N/mm³
STUD_ROOM = 1000.0  # mm²; assumed, as even a stud of 10 mm needs about 50 by 25 mm


class CompositeBeam(Member):
    """The beam is simply supported, and was propped while its slab hardened."""

    kind = "composite-beam"
    scope = (
        "Fibre sections with slip, built propped; shear in the web alone, which yields or "
        "buckles. The web under point loads, lateral-torsional buckling, fatigue and the slab's "
        "longitudinal shear are not checked."
    )

    span: Annotated[float, fixed(units.LENGTH, 500, 1e5)]
    """The span between the two supports."""
    slab: Slab
    """The concrete slab on top of the steel beam."""
    profile: Profile
    """The steel beam."""
    studs: Studs
    """The studs that join the slab to the steel beam."""
    softening_length: Annotated[float | str, uncertain(units.LENGTH, 5, 1e4)] | None = None
    """The length over which concrete cracks and crushes; by default half the beam's height."""
    hinge_length: Annotated[float | str, uncertain(units.LENGTH, 5, 1e4)] | None = None
    """The length over which the slab's mean strain decides its crushing; by default twice the
    beam's height."""
    elements: Annotated[int, whole(4, 1000)] = ELEMENTS
    """The number of elements over the span. More are added at point loads and at placed studs."""
    steps: Annotated[int, whole(8, 2000)] = STEPS
    """The approximate number of steps that lead to failure."""

    fallbacks = {"softening_length": "half the height", "hinge_length": "twice the height"}

    @property
    def span_lengths(self) -> list[float]:
        return [self.span]

    @property
    def marks(self) -> list[float]:
        """Return the places in mm at which an axle is tried: those of any beam, and the studs."""
        return [*super().marks, *self.studs.positions]

    @property
    def usual_station(self) -> float:
        """Return the middle of the span, in mm."""
        return self.span / 2

    def geometry(self, stations: tuple[float, ...] = ()) -> Geometry:
        """Return the beam's geometry: its span, and where its loads, studs and stations are."""
        geometry = Geometry(
            span=self.span,
            loads=self.loads,
            permanent=self.unit_permanent_loads,
            smeared=self.studs.count or 0,
            placed=tuple(self.studs.positions * self.studs.per_position),
            stations=stations or (self.usual_station,),
            elements=self.elements,
            steps=self.steps,
        )
        return reused(geometry)

    def own_weight(self, values: Values) -> Value:
        area = resolve(self.slab.thickness, values) * resolve(self.slab.width, values)
        concrete = area * resolve(self.slab.density or CONCRETE_WEIGHT, values)
        return concrete + self.profile.shape(values).area * STEEL_WEIGHT

    def properties(self, state: State) -> Properties:
        """Return the beam's properties in a state, whose factor on the loads raises them all."""
        values = state.values
        slab = Shape(resolve(self.slab.width, values), resolve(self.slab.thickness, values))
        profile, concrete = self.profile.shape(values), self.slab.material(values)
        bars = [layer.bar(slab.height, values) for layer in self.slab.bars]
        length = resolve(self.softening_length, values)
        length = (slab.height + profile.height) / 2 if length is None else length
        is_usual = self.slab.density is None and self.slab.concrete.critical_displacement is None
        return Properties(
            slab=Section(slab, concrete, bars, length),
            profile=profile,
            steel=self.profile.material(values),
            stud=self.studs.stud(concrete, values),
            permanent=self.permanent_sizes(values, state.factors.load),
            least_crushing=from_strength("parabola_limit", concrete.fc) * is_usual,
            hinge_length=resolve(self.hinge_length, values),
            shear_checked=not self.shear_checked_elsewhere,
            stiffener_spacing=self.profile.web.stiffener_spacing or np.inf,
        )

    def modes(self) -> list[Mode]:
        """Return bending and shear, and local buckling if a plate cannot become plastic."""
        elsewhere, found = self.shear_checked_elsewhere, self.properties(self.means)
        modes = bending_and_shear("composite bending", "web shear", elsewhere=elsewhere)
        at = np.linspace(0, self.span, 101)
        where = at[simple_effects(self.span, self.loads, at)[0].argmax()]
        force = min(self._slab_forces(found, where))
        if plates := buckling_plates(found.profile, float(found.steel.fy), force):
            cure = f"assess its slender {listing(plates)} with a model of your own"
            modes.append(Mode("local buckling", unchecked=cure))
        return modes

    def limits(self, state: State) -> Limits:
        on_shear = state.factors.of(SHEAR)
        return composite_limits(self.geometry(), self.properties(state), state.size, on_shear)

    def oddities(self, means: Values) -> Oddities:
        yield from super().oddities(means)
        slab, studs = self.slab.resolved(means), self.studs.resolved(means)
        flange = resolve(self.profile.top_flange.width, means)
        yield from ((("slab", "width"), why) for why in too_wide(slab.width, flange, self.span))
        if (studs.height or 0) > slab.thickness:
            yield ("studs", "height"), "the studs are taller than the slab is thick"
        if studs.total * STUD_ROOM > flange * self.span:
            yield ("studs",), f"{studs.total} studs find no room on the flange"

    def analyse(self, state: State, stations: tuple[float, ...]) -> CompositeAnalysis:
        return analyse_composite(self.geometry(stations), self.properties(state))

    def analyse_batch(self, state: State, shares: Array, stations: tuple[float, ...]) -> Batch:
        return analyse_batch(self.geometry(stations), self.properties(state), state.size, shares)

    def doubts(self, loading: Loading) -> list[str]:
        """Return any cautions on the studs' slip and on a slender web, at the means."""
        analysis = self.placed(self.means, loading, BENDING).analyse(self.means, ())
        return list(filter(None, [self.slip_doubt(analysis), self._web_doubt()]))

    def explain(self, state: State, loading: Loading, mode: str, spot: Spot) -> Lines:
        found, row = self.properties(state.exact), int(mode != BENDING)
        cases = (
            self.standing_loads(state.values, loading),
            self.placed(spot.state, loading, mode).loads,
        )
        standing, rising = (
            simple_effects(self.span, it, np.array([spot.place]))[row][0] for it in cases
        )
        per_unit = loading.rising.per_unit(state.values, self.span)
        effect = Effect(np.sign(rising) * standing, abs(rising) * per_unit, ("kN m", "kN")[row])
        resistance, lines = self._plastic_moment(found, spot.place)
        if mode != BENDING:
            resistance = found.shear_resistance
            lines = {
                "profile's height $h$ (mm)": found.profile.height,
                "web $t_w$ (mm)": found.profile.width,
                r"the web yields at $0.577\, h\, t_w f_y$ (kN)": found.shear_yielding / KN,
                "resistance $R$: that, or less if it buckles first (kN)": resistance / KN,
            }
        check = Check(resistance, effect, {"yield strength $f_y$ (MPa)": found.steel.fy, **lines})
        return check.explained(state, loading, mode)

    def by_code(self, state: State, design: Design) -> dict[str, Verified]:
        """Return the check by EN 1994-1-1. Where a plate buckles first, bending has none."""
        found = composite_check(self, design, self.slab, self.profile, self.studs)
        return {it: found[it] for it in self.checked if not (it == BENDING and self.unchecked)}

    def moments_resisted(self, state: State, at: Array) -> Array:
        found = self.properties(state)
        return np.array([[self._plastic_moment(found, x)[0] for x in at], np.nan * at])

    def shears_resisted(self, state: State, at: Array, shears: Array, moments: Array) -> Array:
        return np.outer([1, -1], np.full(at.size, self.properties(state).shear_resistance))

    def draw_body(self, side: View, cut: View, values: Values) -> float:
        slab = self.slab.resolved(values)
        profile = self.profile.shape(values)
        count = self.studs.count or 0
        steel, top = float(profile.height), float(profile.height + slab.thickness)
        side.add("box", (0, steel), (self.span, top), role="concrete")
        side.add("box", (0, 0), (self.span, steel), role="steel")
        for x in self.studs.positions or (np.arange(count) + 0.5) * self.span / max(count, 1):
            side.add("line", (x, steel), (x, steel + 0.8 * slab.thickness), role="bars")
        cut.add("box", (-slab.width / 2, steel), (slab.width / 2, top), role="concrete")
        cut.add("label", (0, top), text=f"{slab.width:.0f} × {slab.thickness:.0f} mm")
        cut.add_shape(profile, steel, "steel")
        return top

    def _slab_forces(self, found: Properties, where: float) -> tuple[float, float, float]:
        """Return in N what the steel, the slab and the studs up to the nearer support can carry."""
        studs, slab = self.studs, found.slab
        left = np.sum(np.less(studs.positions, where)) * studs.per_position
        left = left + (studs.count or 0) * where / self.span
        connected = min(left, studs.total - left)
        connection = connected * found.stud.resistance if connected else 0.0
        steel, concrete = found.profile.area * found.steel.fy, slab.shape.area * slab.concrete.fc
        return float(steel), float(concrete), float(connection)

    def _web_doubt(self) -> str:
        found = self.properties(self.means)
        share = float(found.shear_resistance / found.shear_yielding)
        if share == 1 or self.shear_checked_elsewhere:
            return ""
        return (
            f"The slender web buckles in shear at {share:.0%} of the load that yields it. That "
            "presumes stiffeners at the supports, and any others at its stiffener_spacing."
        )

    def _plastic_moment(self, found: Properties, where: float) -> tuple[Value, Lines]:
        """Return the plastic moment in N mm at a place, with the studs up to the nearer support."""
        slab, profile = found.slab.shape, found.profile
        fy, fc = found.steel.fy, found.slab.concrete.fc
        steel, concrete, connection = self._slab_forces(found, where)
        force = min(steel, concrete, connection)
        pressed = block_centre(profile, (steel - force) / (2 * fy))
        arm = slab.height - force / (2 * fc * slab.width)
        resistance = force * arm + steel * profile.centroid - (steel - force) * pressed
        return resistance, {
            "steel $N_a = A_a f_y$ (kN)": steel / KN,
            "slab $N_c = b\\, h\\, f_c$ (kN)": concrete / KN,
            "studs up to the nearer support, $n P$ (kN)": connection / KN,
            "slab's force $N$, the least of the three (kN)": force / KN,
            "its height above the steel, $z = h - N / 2 f_c b$ (mm)": arm,
            "steel's centroid below its top, $z_a$ (mm)": profile.centroid,
            "that of its part in compression, $z_c$ (mm)": pressed,
            "resistance $R = N z + N_a z_a - (N_a - N) z_c$ (kN m)": resistance / KNM,
        }

    def slip_doubt(self, analysis: CompositeAnalysis) -> str:
        """Return a caution if an analysis needs more slip than studs can be trusted with."""
        if (
            self.studs.slip_capacity
            or not self.studs.total
            or analysis.largest_slip <= DUCTILE_SLIP
        ):
            return ""
        return (
            f"The studs slip {analysis.largest_slip:.1f} mm, and even ductile ones are good for "
            f"only {DUCTILE_SLIP:g} mm. Give a slip_capacity, or the result may be too high."
        )
