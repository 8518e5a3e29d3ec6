"""A reinforced concrete column or wall (`kind: rc-column`)."""

from itertools import product
from typing import Annotated

import numpy as np
from pydantic import Field

from reassess.actions.action import Action, Loading
from reassess.codes.column import column_resistance
from reassess.codes.concrete import DesignConcrete, Layer
from reassess.codes.design import Design, Verified
from reassess.errors import InputError
from reassess.files import units
from reassess.mechanics.column import Column, failures
from reassess.mechanics.materials import Faults, not_positive
from reassess.mechanics.model_code import creep_coefficient, from_strength
from reassess.mechanics.section import Shape
from reassess.probability.families import Lognormal, Normal
from reassess.probability.marginal import Marginal
from reassess.schema.block import Block, resolve
from reassess.schema.fields import Size, fixed, uncertain
from reassess.structures.check import KN, KNM, Check
from reassess.structures.modes import Mode, default_errors
from reassess.structures.rc_section import BarLayer, ConcreteBlock
from reassess.structures.sketch import Sketch, View
from reassess.structures.state import State
from reassess.structures.supporting import Supporting
from reassess.types import Array, Value, Values

COMPRESSION = "compression"
#: The JCSS's imperfections as shares of the length, and an assumed error of the creep coefficient.
OFFSET, BOW, TILT, CREEP = "eccentricity as built", "bow", "tilt as built", "error of the creep"
VARIABLES = {n: Normal(mean=0, sd=sd) for n, sd in ((OFFSET, 1e-3), (BOW, 1e-3), (TILT, 1.5e-3))}
#: The share of an imposed load's characteristic size that lasts; assumed.
LASTING = {"imposed": 0.3, "storage": 0.8, "snow": 0.0}
SLENDER = 10  # times its thickness
BUCKLES = "A slender column buckles before its bars yield, and the code allows little for creep."
Length = Annotated[float, fixed(units.LENGTH, 100, 100_000)]
Eccentricity = Annotated[float | str, uncertain(units.LENGTH, -50_000, 50_000)]


class Rectangle(Block):
    """The section is a rectangle. A wall is a wide one."""

    width: Size
    """The size at right angles to the plane of bending."""
    height: Size
    """The size in the plane of bending, in which the bars' depths are measured."""


class Ends(Block):
    """The force stands off the axis at each end, and is positive towards the face at depth 0."""

    top: Eccentricity = 0.0
    """The moment at the top over the force. Like signs bend the column into one bow."""
    bottom: Eccentricity = 0.0
    """The moment at the bottom over the force."""


class RcColumn(Supporting):
    """A rectangular column carries an eccentric force, and deflects under it."""

    kind = "rc-column"
    scope = (
        "Axial force with bending about one axis at a time, and no concrete in tension. Bending "
        "about both axes at once, the sway of the storey, shear, ties, laps and spalling are not "
        "seen."
    )
    is_slow = True

    length: Length
    """The column's clear length."""
    buckling_length: Length | None = None
    """The length of the pinned column that buckles alike, about either axis; by default the
    `length`. If it is longer, the larger eccentricity acts at both ends."""
    section: Rectangle
    """The column's cross-section."""
    concrete: ConcreteBlock
    """The column's concrete. Its tensile strength and its softening keys do not count."""
    bars: Annotated[list[BarLayer], Field(min_length=1, max_length=50)]
    """The layers of bars, which run the whole length and do not harden."""
    eccentricity: Ends = Ends()
    """The eccentricities of the force, without any imperfection."""
    creep: Annotated[float | str, uncertain(units.NUMBER, 0, 6)] | None = None
    """The effective creep coefficient. By default it is that of a dry room, times the share of the
    failing load that lasts."""

    def modes(self) -> list[Mode]:
        return [Mode(COMPRESSION, default_errors()["RC compression"])]

    def check(self, state: State, loading: Loading, mode: str) -> Check:
        """Return the force that fails the column, about the weaker of its axes."""
        found = np.array([self._analysed(state, loading, sideways=it) for it in self._axes])
        axis = found[..., 0].argmin(axis=0)
        load, strain, bend, arm, in_bars, height = found[axis, np.arange(axis.size)].T
        lines = {
            "concrete's strength $f_c$ (MPa)": resolve(self.concrete.fc, state.values),
            "height in the plane in which it fails (mm)": height,
            "strain at its more pressed face, with any creep (‰)": 1e3
            * (strain + np.abs(bend) * height / 2),
            "strain at the other face (‰)": 1e3 * (strain - np.abs(bend) * height / 2),
            "force in the concrete (kN)": (load - in_bars) / KN,
            "force in the bars (kN)": in_bars / KN,
            "resistance $R$, their sum (kN)": load / KN,
            "lever arm, with imperfections and deflection (mm)": np.abs(arm),
            "moment in that section (kN m)": load * np.abs(arm) / KNM,
        }
        return Check(load, self.total_load(state, loading), lines)

    def _analysed(self, state: State, loading: Loading, *, sideways: bool) -> Array:
        """Return the rows of `failures`, each with the section's height in that plane."""
        values, concrete = state.values, self.concrete.material(state.values)
        width, height, ends, layers = self._in_plane(state, sideways=sideways)
        length, fc, peak = self._buckling, concrete.fc, concrete.peak
        offset, bow, tilt = (self.length * values.get(name, 0.0) for name in VARIABLES)
        ends = [end + offset + tilt * min(max(length / self.length - 1, 0), 1) for end in ends]
        is_plain = self.concrete.law != "softening"
        crushing = from_strength("parabola_limit" if is_plain else "crushing_strain", fc)
        shape = concrete.modulus * peak / fc, is_plain * from_strength("parabola_power", fc)
        permanent = self.total_load(state, loading).permanent
        lasting = permanent + self._lasting(loading.rising, self.means.values, values)
        creep = self._creep(values), lasting if self.creep is None else np.inf
        law = fc, peak, np.maximum(crushing, peak), *shape
        sizes = width, height, length, *ends, bow, *law, *creep
        bars = [[np.full(state.size, it, float) for it in layer] for layer in layers]
        fields = [np.full(state.size, it, float) for it in sizes]
        column = Column._make([*fields, np.moveaxis(np.array(bars), 2, 0).copy()])
        return np.column_stack([failures(column), column.height])

    def _in_plane(
        self, state: State, *, sideways: bool
    ) -> tuple[Value, Value, list[Value], list[tuple[Value, Value, Value, Value]]]:
        """Return the width, the height, the ends' eccentricities and the layers in a plane.

        Sideways, each layer's bars are spread evenly, and three layers have their moment of area.
        """
        size, ends = self.section.resolved(state.values), self.eccentricity.resolved(state.values)
        current, layers = self.current(state.values), []
        bars = [
            it.corroded(it.bar(size.height, state.values), state, current, self) for it in self.bars
        ]
        inset = np.min(
            np.broadcast_arrays(*(np.minimum(it.depth, size.height - it.depth) for it in bars)),
            axis=0,
        )
        for given, it in zip(self.bars, bars, strict=True):
            count, edge = given.count or np.inf, np.maximum(size.width / 2 - inset, 0)
            outer = (1 + 2 / (count - 1)) / 6 if count > 1 else 0.0
            parts = (
                [(outer, edge), (1 - 2 * outer, 0.0), (outer, -edge)]
                if sideways
                else [(1, size.height / 2 - it.depth)]
            )
            layers += [(share * it.area, y, it.steel.fy, it.steel.Es) for share, y in parts]
        if sideways:
            return size.height, size.width, [0.0, 0.0], layers
        larger = np.where(np.abs(ends.top) > np.abs(ends.bottom), ends.top, ends.bottom)
        beyond = min(max(10 * (self._buckling / self.length - 1), 0), 1)
        return (
            size.width,
            size.height,
            [end + beyond * (larger - end) for end in (ends.bottom, ends.top)],
            layers,
        )

    @property
    def _axes(self) -> list[bool]:
        size = self.section.resolved(self.means.values)
        # The bars lie less far out sideways, which tells in a slender column that is nearly square.
        is_slender = self._buckling > SLENDER * size.width
        return [False, True] if size.width < (1.25 if is_slender else 1) * size.height else [False]

    @property
    def _buckling(self) -> float:
        return self.buckling_length or self.length

    def _lasting(self, action: Action, sizes: Values, values: Values) -> Value:
        """Return the force in N of the part of a load that lasts, with its size from `sizes`."""
        size = LASTING[action.category] * action.largest_size(sizes)
        return size * action.per_unit(values, self.extent)

    def _creep(self, values: Values) -> Value:
        if self.creep is not None:
            return np.maximum(resolve(self.creep, values), 0)
        size, fc = self.section.resolved(values), resolve(self.concrete.fc, values)
        thickness = size.width * size.height / (size.width + size.height)
        return creep_coefficient(fc, thickness) * values.get(CREEP, 1.0)

    def by_code(self, state: State, design: Design) -> dict[str, Verified]:
        """Return the design force against the largest that EN 1992-1-1 allows, bent either way."""
        (force, permanent), values, found = self.design_force(state, design), state.values, []
        fck = float(resolve(self.concrete.fc, values))
        lasting = permanent + self._lasting(design.actions[0], values, values)
        share = 1 if self.creep is not None else lasting / max(force, 1)
        creep = float(share * self._creep({**values, CREEP: 1.0, str(self.concrete.fc): fck + 8}))
        concrete, uniform = DesignConcrete(fck, design.factors), self.without_pits
        for sideways, way in product(self._axes, (1, -1)):
            width, height, ends, bars = uniform._in_plane(state, sideways=sideways)
            sizes = float(width), float(height), self.length, self._buckling
            layers = [Layer(area, height / 2 - way * y, float(fy)) for area, y, fy, _ in bars]
            bent = [float(way * it) for it in ends]
            found.append(column_resistance(concrete, sizes, layers, bent, creep))
        verified = Verified.worst(force, min(found), -1, "kN", "EN 1992-1-1, 5.8.8")
        is_slender = self._buckling > SLENDER * min(sizes[:2])
        return {COMPRESSION: verified._replace(optimism=BUCKLES * is_slender)}

    def volume(self, values: Values) -> Value:
        size = self.section.resolved(values)
        return np.asarray(size.width * size.height * self.length)

    @property
    def own_variables(self) -> dict[str, Marginal]:
        creep = {CREEP: Lognormal(mean=1, cov=0.25)} if self.creep is None else {}
        return {**self.pit_variables, **VARIABLES, **creep}

    @property
    def corrosion_knots(self) -> int:
        """Return at most three ages, since the force falls almost in step with the lost steel."""
        return min(super().corrosion_knots, 3)

    @property
    def has_section_loss(self) -> bool:
        """Return whether any layer has a loss that was measured today."""
        return any(layer.section_loss for layer in self.bars)

    def lost_share(self, state: State) -> Value:
        current = self.current(state.values)
        areas = [float(resolve(layer.area, self.means.values)) for layer in self.bars]
        return sum(
            a * it.loss(state, current) for a, it in zip(areas, self.bars, strict=True)
        ) / sum(areas)

    def faults(self, values: Values) -> Faults:
        faults = not_positive(self.section.resolved(values), "width", "height")
        return faults | not_positive(self.concrete.resolved(values), "fc", "Ec")

    def outline(self, values: Values, loading: Loading) -> Sketch:
        width, height, ends, layers = self._in_plane(State(values), sideways=False)
        side, cut, reach = View(), View(), 0.15 * self.length
        side.add("box", (-height / 2, 0), (height / 2, self.length), role="concrete")
        side.add("arrow", (ends[0], -reach), (ends[0], 0), role="load")
        side.add("arrow", (ends[1], self.length + reach), (ends[1], self.length), role="load")
        side.add("dimension", (-height, 0), (-height, self.length), text=f"{self.length / 1e3:g} m")
        cut.add_shape(Shape(width, height), float(height) / 2, "concrete")
        for given, (area, y, *_) in zip(self.bars, layers, strict=True):
            for x in np.linspace(-0.36, 0.36, given.count or 4) * width * (given.count != 1):
                cut.add("dot", (x, y), role="bars")
            cut.add("note", (0.55 * width, y), text=f"{area:.0f} mm²")
        return Sketch(
            "The column, with the force where it stands, and its section.", [side, cut], 2.8
        )

    def require_layout(self, loading: Loading) -> None:
        height = resolve(self.section.height, self.means.values)
        for layer in self.bars:
            if unused := layer.model_fields_set & {"start", "end", "bent_up", "end_anchorage"}:
                raise InputError(f"a column's bars run its whole length; delete {min(unused)}")
            if not 0 < layer.bar(height, self.means.values).depth < height:
                raise InputError("a layer of bars lies outside the section")
        if self.corrosion_current and not any(layer.diameter for layer in self.bars):
            raise InputError("only bars that have a diameter corrode; give it")
