"""A reinforced concrete beam (`kind: rc-beam`)."""

from collections import defaultdict
from collections.abc import Iterator
from functools import reduce
from itertools import product
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, PrivateAttr, ValidationInfo, model_validator

from reassess.cases.fields import (
    Block,
    Context,
    Input,
    context_of,
    fixed,
    resolve,
    uncertain,
    whole,
)
from reassess.cases.structures.assessable import BENDING, SHEAR, SHEAR_FACTOR, shear_model
from reassess.cases.structures.corroding import CORRODED, Corroding
from reassess.cases.structures.member import Member
from reassess.cases.structures.member_case import MemberCase
from reassess.cases.structures.rc_section import BarLayer, ConcreteBlock, SectionBlock, Stirrups
from reassess.errors import InputError
from reassess.files import units
from reassess.files.document import Document
from reassess.mechanics.beam.analysis import BeamAnalysis, analyse_beam
from reassess.mechanics.beam.batch import Batch, analyse_batch
from reassess.mechanics.beam.elastic import ElasticBeam
from reassess.mechanics.beam.limits import beam_limits
from reassess.mechanics.beam.model import ELEMENTS, STEPPED, Geometry, Properties, Reach, Restraint
from reassess.mechanics.beam.statics import Support
from reassess.mechanics.materials import Faults
from reassess.mechanics.model_code import anchorage_length, from_strength
from reassess.mechanics.section import STEPS, Section
from reassess.mechanics.shear import bars_in_tension
from reassess.mechanics.states import Limits, reused
from reassess.probability.marginal import Marginal
from reassess.types import Array, Value, Values

LONGEST_LAP = 100  # diameters
DEPTHS = (0.97, 1.0, 1.03, 1.08)  # of the mean effective depth, which samples may have
MARKED = 10.0  # mm


class SupportBlock(Block):
    """A support: `pin`, `roller`, `fixed` or `free`, or a mapping with springs."""

    kind: Literal["pin", "roller", "fixed", "free"] = "pin"
    """At least one must be a `pin` or `fixed`. The tip of a cantilever is `free`."""
    vertical_stiffness: Annotated[float | str, uncertain(units.LINE_FORCE, 1, 1e12)] | None = None
    """Rigid if left out."""
    rotational_stiffness: Annotated[float | str, uncertain(units.MOMENT, 1e3, 1e18)] | None = None
    """Such as `500 kN m/rad`. If left out, a fixed support is rigid and any other turns freely."""
    free_rotation: Annotated[float | str, uncertain(units.NUMBER, 0, 0.1)] = 0.0
    """The rotation, either way, before the support takes any moment."""

    @model_validator(mode="before")
    @classmethod
    def _from_word(cls, given: object) -> object:
        return {"kind": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _gap_has_a_restraint(self) -> Self:
        if self.free_rotation and not self.support.rotation:
            raise InputError("free_rotation needs 'kind: fixed' or a rotational_stiffness")
        return self

    @property
    def support(self) -> Support:
        """What it resists."""
        return Support(
            vertical=self.kind != "free" or self.vertical_stiffness is not None,
            rotation=self.kind == "fixed" or self.rotational_stiffness is not None,
        )

    def restraint(self, values: Values) -> Restraint:
        """Its springs."""
        entries = self.vertical_stiffness or np.inf, self.rotational_stiffness or np.inf
        return Restraint(*(resolve(entry, values) for entry in (*entries, self.free_rotation)))


class RcBeam(Corroding, Member):
    """A prismatic beam. Positions count from its left end."""

    kind: Literal["rc-beam"]
    """Chooses this kind of structure."""
    spans: Annotated[
        list[Annotated[float, fixed(units.LENGTH, 100, 2e5)]], Field(min_length=1, max_length=20)
    ]
    """Their lengths, from left to right."""
    supports: list[SupportBlock]
    """One more than there are spans."""
    unit_weight: Annotated[float | str, uncertain(units.UNIT_WEIGHT, 5e-6, 6e-5)] = 25e-6
    """That of the reinforced concrete, for its own weight."""
    section: SectionBlock
    """The same along the whole beam."""
    concrete: ConcreteBlock
    """Its material."""
    bars: Annotated[list[BarLayer], Field(min_length=1, max_length=50)]
    """The layers of bars along the beam, at the bottom and at the top."""
    stirrups: Annotated[list[Stirrups], Field(max_length=50)] = []
    """Where there are none, the concrete alone carries the shear."""
    corrosion_current: Annotated[float | str, uncertain(units.NUMBER, 0.01, 100)] | None = None
    """In µA/cm², when corrosion starts. With it, the verdict lets the bars corrode."""
    shear_model: Literal["best estimate", "EN 1992"] = "best estimate"
    """The critical shear crack theory and the Model Code's level III; or EN 1992-1-1, 6.2."""
    softening_length: Annotated[float | str, uncertain(units.LENGTH, 5, 1e4)] | None = None
    """The length over which concrete cracks and crushes; by default half the height."""
    hinge_length: Annotated[float | str, uncertain(units.LENGTH, 0, 1e4)] | None = None
    """The length of a plastic hinge; by default the softening length."""
    elements: Annotated[int, whole(4, 1000)] = ELEMENTS
    """In each span. They matter only under distributed loads."""
    steps: Annotated[int, whole(8, 2000)] = STEPS
    """Of each moment-curvature diagram. A load-deflection curve has twice as many."""

    _means: dict[str, float] = PrivateAttr(default_factory=dict)

    @model_validator(mode="after")
    def _is_a_beam(self, info: ValidationInfo) -> Self:
        self._means = {name: it.mean for name, it in context_of(info).variables.items() if it}
        if len(self.supports) != len(self.spans) + 1:
            raise InputError(
                f"{len(self.spans)} span(s) need {len(self.spans) + 1} supports; "
                "the tip of a cantilever is 'free'"
            )
        if self.corrosion_current and not any(layer.diameter for layer in self.bars):
            raise InputError("give a diameter to each layer of bars that corrodes")
        if not any(support.kind in ("pin", "fixed") for support in self.supports):
            raise InputError("the supports leave a mechanism along the beam; make one a pin")
        return self

    @property
    def span_lengths(self) -> list[float]:
        return self.spans

    @property
    def elastic(self) -> ElasticBeam:
        """With its springs at their means, against the whole concrete section."""
        means = self._at_means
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
        return ElasticBeam(tuple(self.spans), supports, tuple(springs))

    @property
    def marks(self) -> list[float]:
        """Where the steel changes, and where an axle is just far enough from that for shear."""
        section, supports = self._at_means.section, np.cumsum([0, *self.spans])
        depths = {float(bars_in_tension(section, hogging=it)[1]) for it in (False, self.has_piers)}
        changes = [x for reach in self._reaches() for x in reach.breaks]
        changes += [x for it in self.stirrups for x in it.reach(self.length)]
        changes = [x for x in changes if np.abs(supports - x).min() > 1]
        steps = [*product(supports, np.multiply(DEPTHS, 2)), *product(changes, (0.5, 1))]
        beside = [x + way * max(depths) * times for x, times in steps for way in (-1, 1)]
        beside += [x + way * min(depths) * 2 * DEPTHS[2] for x in supports for way in (-1, 1)]
        # Places that nearly coincide would only make the search slower.
        return [*super().marks, *changes, *(MARKED * np.round(np.divide(beside, MARKED)))]

    @property
    def _at_means(self) -> Properties:
        return self.properties(defaultdict(float, self._means))

    @property
    def is_simply_supported(self) -> bool:
        """Whether it is one span whose ends turn freely."""
        return len(self.spans) == 1 and not any(given.support.rotation for given in self.supports)

    @property
    def measurable_supports(self) -> int:
        """The number of supports whose moment and reaction the model gives."""
        return len(self.supports)

    @property
    def corrodes(self) -> bool:
        """Whether it has a corrosion current."""
        return self.corrosion_current is not None

    @property
    def usual_station(self) -> float:
        """The middle of the span with the most load, or its tip if it is a cantilever."""
        at = np.append(0, np.cumsum(self.spans))
        loaded = np.zeros(len(self.spans))
        for load in self.loads:
            points = np.linspace(load.start, load.end, 100)
            loaded += load.force * np.histogram(points, at)[0]
        span = int(loaded.round(9).argmax())
        for end in (0, len(self.spans)):
            if end in (span, span + 1) and not self.supports[end].support.vertical:
                return float(at[end])
        return float(at[span] + at[span + 1]) / 2

    def geometry(self, stations: tuple[float, ...]) -> Geometry:
        """Where everything is."""
        geometry = Geometry(
            spans=tuple(self.spans),
            supports=tuple(given.support for given in self.supports),
            loads=self.loads,
            permanent=self.unit_permanent_loads,
            bars=tuple(self._reaches()),
            stirrups=tuple(Reach(*given.reach(self.length)) for given in self.stirrups),
            stations=stations,
            elements=self.elements,
            steps=self.steps,
        )
        return reused(geometry)

    def properties(self, values: Values) -> Properties:
        """The beam's properties for these values of the variables."""
        shape = self.section.shape(values)
        concrete, current = (
            self.concrete.material(values),
            resolve(self.corrosion_current or 0.0, values),
        )
        built = [layer.bar(shape.height, values) for layer in self.bars]
        pairs = list(zip(self.bars, built, strict=True))
        bars = [layer.corroded(bar, values, current, self) for layer, bar in pairs]
        bond = from_strength("tensile_strength", concrete.fc)
        softening, hinge = (resolve(e, values) for e in (self.softening_length, self.hinge_length))
        return Properties(
            section=Section(shape, concrete, bars, softening),
            restraints=[given.restraint(values) for given in self.supports],
            permanent=self.permanent_sizes(shape.area * resolve(self.unit_weight, values), values),
            stirrups=[given.force(values, current, self) for given in self.stirrups],
            hinge_length=hinge,
            shear_checked=not self.shear_checked_elsewhere,
            shear_by_code=self.shear_model == "EN 1992",
            aggregate=self.concrete.aggregate_size,
            anchorages=[
                anchorage_length(it.diameter or 1.0, bar.steel.fy, bond) for it, bar in pairs
            ],
        )

    @property
    def strength(self) -> Input:
        return self.concrete.fc

    @property
    def has_losses(self) -> bool:
        """Whether any of its steel corrodes, or has done so."""
        return self.corrodes or any(it.section_loss for it in self.steels)

    @property
    def steels(self) -> list[BarLayer | Stirrups]:
        """Its layers of bars and its sets of stirrups."""
        return [*self.bars, *self.stirrups]

    def models(self, means: Values) -> dict[str, str]:
        everywhere = all(any(sets) for _, sets in self.geometry((self.usual_station,)).zones)
        is_pitted = self.has_losses and self.corrosion != "uniform"
        return {
            BENDING: "RC bending" + " with pitting" * is_pitted,
            SHEAR: shear_model(self.shear_model, everywhere),
        }

    def sizes(self, values: Values) -> dict[str, Value]:
        section = self.properties(values).section
        depth = max(
            float(np.maximum(b.depth, section.shape.height - b.depth)) for b in section.bars
        )
        return {"fc": section.concrete.fc, "depth": depth}

    def _reaches(self) -> Iterator[Reach]:
        """A bar's end that is not lapped loses a further depth, as shear shifts the tension."""
        means = self._at_means
        height, spans = (
            means.section.shape.height,
            [layer.reach(self.length) for layer in self.bars],
        )
        is_low = [bar.depth > height / 2 for bar in means.section.bars]
        for index, (layer, bar) in enumerate(zip(self.bars, means.section.bars, strict=True)):
            (start, end), near = spans[index], LONGEST_LAP * (layer.diameter or 0)
            others = [s for i, s in enumerate(spans) if i != index and is_low[i] == is_low[index]]
            depth = float(np.maximum(bar.depth, height - bar.depth))
            laps = (
                [b - start for a, b in others if a < start <= b < min(start + near, end)],
                [end - a for a, b in others if max(end - near, start) < a <= end < b],
            )
            stops = start > 0, end < self.length - 1e-6
            # A layer that ends just where another starts is one bar, described in two parts.
            first, last = (
                depth * (not lap) if layer.diameter and does and all(lap) else None
                for does, lap in zip(stops, laps, strict=True)
            )
            yield Reach(start, end, (first, last), float(means.anchorage_of(index)))

    def limits(self, values: Values, size: int) -> Limits:
        geometry, factor = self.geometry((self.usual_station,)), values.get(SHEAR_FACTOR, 1.0)
        return beam_limits(geometry, self.properties(values), size, factor)

    def check_layout(self, stations: tuple[float, ...]) -> None:
        self.geometry(stations).layout  # noqa: B018  building it is the check

    def faults(self, values: Values) -> Faults:
        return self.properties(values).faults()

    def analyse(self, values: Values, stations: tuple[float, ...]) -> BeamAnalysis:
        return analyse_beam(self.geometry(stations), self.properties(values), 2 * self.steps)

    def analyse_batch(
        self, values: Values, size: int, shares: Array, stations: tuple[float, ...]
    ) -> Batch:
        return analyse_batch(self.geometry(stations), self.properties(values), size, shares)


class BeamCase(MemberCase):
    """A reinforced concrete beam."""

    study: Literal["rc-beam"] = "rc-beam"
    """The chapter that `reassess run` executes. Leave it out."""
    structure: RcBeam
    """Its sizes, materials and permanent loads."""

    @property
    def own_variables(self) -> dict[str, Marginal]:
        """The deepest pit, if steel is lost."""
        return self.structure.pit_variables if self.structure.has_losses else {}

    def head_start(self, values: Values) -> Value:
        """The stirrups lie their own diameter nearer to the surface than the bars."""
        return reduce(
            np.maximum, (it.diameter_of(values) for it in self.structure.stirrups), np.zeros(())
        )

    def section_loss(self, values: Values, years: Value) -> Value:
        """That of the first layer that corrodes."""
        layer = next(layer for layer in self.structure.bars if layer.diameter)
        return layer.loss(
            {**values, CORRODED: years}, resolve(self.structure.corrosion_current or 0.0, values)
        )

    def doubts(self) -> list[str]:
        """On bars that stop, and on those that cannot corrode."""
        beam, found = self.structure, []
        bare = [
            (str(n), it.reach(beam.length)) for n, it in enumerate(beam.bars, 1) if not it.diameter
        ]
        if short := [n for n, (start, end) in bare if start > 0 or end < beam.length - 1e-6]:
            found.append(
                f"A layer of bars stops short and has no diameter (layer {', '.join(short)}), so "
                "it counts in full up to its ends, and beta may be far too high. Give its "
                "diameter, or its reach without the anchorage."
            )
        stopping = defaultdict[tuple[int, int], list[str]](list)
        for number, reach in enumerate(beam.geometry((beam.usual_station,)).bars, 1):
            if shift := max(it or 0 for it in reach.shifts):
                first, full = (round(shift + share * reach.anchorage) for share in (STEPPED[0], 1))
                stopping[first, full].append(str(number))
        found += [
            f"Bars that stop (layer {', '.join(numbers)}) carry nothing within {first} mm of their "
            f"end, and their full force from {full} mm on. That is for straight ribbed bars, in "
            "steps on the safe side. A failure near there is one of anchorage, even in shear."
            for (first, full), numbers in stopping.items()
        ]
        ends = {it.reach(beam.length)[1] for it in beam.bars}
        if met := sorted({it.reach(beam.length)[0] for it in beam.bars if it.diameter} & ends):
            found.append(
                f"Layers of bars meet end to end at {met[0]:.0f} mm, and are taken as fully "
                "spliced. To have a lap checked, give each layer's real reach."
            )
        if bare and beam.corrodes:
            found.append(
                f"Bar layer {', '.join(n for n, _ in bare)} has no diameter, and does not corrode."
            )
        return found

    def cross_check(self, document: Document, context: Context) -> None:
        super().cross_check(document, context)
        if any(it.section_loss for it in self.structure.steels):
            self.refuse_a_past(document)
