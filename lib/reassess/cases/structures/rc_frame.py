"""The case of a reinforced concrete frame under an earthquake (`kind: rc-frame`)."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pydantic import Field, PrivateAttr

from reassess.cases.batching import in_blocks, limits_of, one_sample, results_of, table_of
from reassess.cases.case import Case, Settings
from reassess.cases.evidence.inspections import ERRORS, Finding, Level, StrengthTest
from reassess.cases.fields import Block, Context, Input, fixed, resolve, whole
from reassess.cases.model_uncertainty import ModelUncertainty
from reassess.cases.structures.assessable import BENDING, SHEAR, SHEAR_FACTOR, Factors, ImposedLoad
from reassess.cases.structures.frame_layout import (
    GROUND_FACTOR,
    ROTATION_FACTOR,
    RcFrame,
    member_of,
)
from reassess.cases.target import EarthquakeTarget
from reassess.cases.variables import Variable
from reassess.checks import suggestion
from reassess.errors import InputError
from reassess.files import units
from reassess.files.document import Document
from reassess.mechanics.frame.analysis import FrameAnalysis, analyse_frame
from reassess.mechanics.frame.model import Batch, Geometry, analyse_batch, frame_limits
from reassess.mechanics.states import Limits
from reassess.probability.discrete import Discrete
from reassess.types import Array, Model, Samples, Value, Values
from reassess.updating.evidence import Evidence, Inspected, Measured

Factor = Annotated[float, fixed(units.NUMBER, 0.2, 5)]


class FrameVariable(Variable):
    """A variable that may take a value of its own in each part of the frame."""

    per: Literal["storey", "section"] | None = None
    """Makes `fc` into `fc_1`, `fc_2` and so on; or, by section, into `fc_1_inner` and so on."""


class Variant(Block):
    """Another plausible frame, with sections of the same sizes."""

    bays: Factor = 1.0
    """A factor on every span."""
    heights: Factor = 1.0
    """A factor on every storey's height."""
    beam_steel: Factor = 1.0
    """A factor on the number of bars in the beams."""
    column_steel: Factor = 1.0
    """The same in the columns."""
    p_delta: bool | None = None
    """By default as in the `structure`."""
    rigid_joints: bool | None = None
    """By default as in the `structure`."""


class FrameSettings(Settings):
    """The settings of the methods."""

    samples: Annotated[int, whole(1000, 10**6)] = 10_000
    """At each level of knowledge."""
    first_samples: Annotated[int, whole(2, 10**6)] = 200
    """Of a first, small simulation."""
    study_samples: Annotated[int, whole(1000, 10**6)] = 2000
    """For each other frame, set of results or number of cores, and each subset level."""
    exceedance: Annotated[float, fixed(units.NUMBER, 0.005, 0.5)] = 0.05
    """The probability with which Y exceeds that of the confidence factor."""
    variants: dict[str, Variant] = {}
    """Other frames that the chapter tries, by name."""
    other_results: Annotated[int, whole(0, 1000)] = 10
    """The number of synthetic test campaigns."""
    cores: list[Annotated[int, whole(1, 1000)]] = [1, 2, 4, 8, 16]
    """The numbers of cores in each storey to try."""


class FrameCase(Case):
    """A frame. Variables that are left out stay at their means or, if discrete, as drawn."""

    study: Literal["avellino-frame"] = "avellino-frame"
    """The chapter that `reassess run` executes. Leave it out."""
    structure: RcFrame
    """Its sizes, materials and permanent loads."""
    variables: dict[str, FrameVariable] = {}  # type: ignore[assignment]
    """The uncertain inputs. In a frame, each may differ from part to part."""
    levels: Annotated[list[Level], Field(max_length=10)] = []
    """The levels of knowledge after the first, which has no tests."""
    model_uncertainty: ModelUncertainty = ModelUncertainty()
    """Your own factors for the models' errors."""
    target: EarthquakeTarget | None = None  # type: ignore[assignment]
    """The index to reach. Without it there is no verdict."""
    settings: FrameSettings = FrameSettings()
    """Sample sizes and seeds."""

    _evidence: list[list[Evidence]] = PrivateAttr(default_factory=list)

    @cached_property
    def families(self) -> dict[str, dict[str, int | None]]:
        """For each entry of `variables`, the variables that it stands for, with their storeys."""
        frame, found = self.structure, dict[str, dict[str, int | None]]()
        for name, given in self.variables.items():
            using = [
                (storey, section)
                for storey, section in frame.used_sections
                if _mentions(frame.sections[section], name)
            ]
            if given.per == "section":
                found[name] = {member_of(name, *pair): pair[0] for pair in using}
            elif given.per == "storey":
                found[name] = {member_of(name, i): i for i in range(len(frame.storeys))}
            else:
                found[name] = {name: None}
        return found

    @property
    def random_variables(self) -> Mapping[str, Variable]:
        return {each: self.variables[name] for name, own in self.families.items() for each in own}

    @property
    def evidence(self) -> list[list[Evidence]]:
        """What each of `levels` adds."""
        return self._evidence

    @cached_property
    def geometry(self) -> Geometry:
        """Where everything is."""
        return self.structure.geometry()

    def values_with(self, given: Samples) -> dict[str, Value]:
        """A family's name, such as `fc`, sets all its variables."""
        drawn = {
            name: marginal.values[marginal.probabilities.argmax()]
            for name, variable in self.random_variables.items()
            if isinstance(marginal := variable.marginal, Discrete)
        }
        shared = {each: value for n, value in given.items() for each in self.families.get(n, ())}
        own = {name: value for name, value in given.items() if name not in self.families}
        return super().values_with(drawn | shared | own)

    def analyse(self, /, **values: float) -> FrameAnalysis:
        """Gravity, then a pushover in both directions under both patterns, and the N2 demand."""
        return analyse_frame(self.geometry, self.structure.properties(one_sample(self, values)))

    def analyse_many(self, samples: Samples) -> pd.DataFrame:
        """A row for each row of `samples`. Where one has no result, `failure_mode` says why."""
        return table_of(self._batches(samples), samples)

    def demand_ratio(self, /, **samples: ArrayLike) -> Array:
        """Y for each sample: infinite if it fails under gravity, and NaN if it is not physical."""
        return results_of(self, samples, (b.states[:, 0] for b in self._batches(samples)))

    def resistance(self, /, **samples: ArrayLike) -> Array:
        """The peak base shear in N of each sample's governing push."""
        return results_of(self, samples, (b.states[:, 1] for b in self._batches(samples)))

    def margin(self) -> Model:
        """The model of 1 - Y."""
        return lambda **samples: 1 - self.demand_ratio(**samples)

    @property
    def is_loaded(self) -> bool:
        return True

    @property
    def imposed(self) -> ImposedLoad:
        """The earthquake, as a multiple of the site's."""
        return ImposedLoad(1.0, None, units.parse_unit(""))

    @property
    def modes(self) -> dict[str, str]:
        """Each mode that is checked, with its model."""
        shear = {} if self.structure.shear_checked_elsewhere else {SHEAR: "cyclic shear"}
        return {BENDING: "chord rotation"} | shear

    @property
    def concretes(self) -> list[Input]:
        """The strength of each storey's concrete, each once."""
        found: list[Input] = []
        for index, storey in enumerate(self.structure.storeys):
            entry = storey.fc or self.structure.fc
            own = member_of(str(entry), index)
            found.append(own if own in self.random_variables else entry)
        return list(dict.fromkeys(found))

    def sizes(self, values: Values) -> dict[str, Value]:
        """Its concrete's strength and its depth."""
        sections = self.structure.properties(values).sections
        fc = min(float(resolve(entry, values)) for entry in self.concretes)
        return {"fc": fc, "depth": max(float(fields["height"]) for _, fields in sections)}

    def doubts(self) -> list[str]:
        """On a safety factor that stands beside the model's own error."""
        factor = self.structure.rotation_factor
        if 1 in (factor, self.model_uncertainty.given.get(BENDING)):
            return []
        return [
            f"The rotations are divided by the rotation_factor of {factor}, and have a model "
            "uncertainty too. That is on the safe side; a factor of 1 counts the doubt once."
        ]

    def limits(self, values: Values, size: int, factors: Factors, years: Value) -> Limits:
        """The factor on `ag` that fails each sample in each mode."""

        def analyse(block: Values, count: int) -> Limits:
            return frame_limits(self.geometry, self.structure.properties(block), count)

        found, modes = (
            limits_of(analyse, {**values, **site_factors(factors)}, size),
            len(self.modes),
        )
        return Limits(found.states[:, :modes], found.places[:, :modes], found.problems)

    def place(self, where: float) -> str:
        """A member's number, in words."""
        return self.geometry.names[int(where)]

    def factored(self, factors: ArrayLike, means: Mapping[str, float] | None = None) -> Array:
        """Y of the frame as drawn, with the strengths of its concrete and steel over `factors`."""
        values = self.values_with(means or {})
        factors = np.atleast_1d(np.asarray(factors, dtype=float))
        properties = self.structure.properties(values).weakened(factors)
        return analyse_batch(self.geometry, properties, factors.size).states[:, 0]

    def variant(self, given: Variant) -> Self:
        """A copy with other spans, heights, bars or analysis."""
        frame = self.structure
        beams = {name for storey in frame.storeys for name in storey.beams}
        sections = {
            name: section.with_bars(given.beam_steel if name in beams else given.column_steel)
            for name, section in frame.sections.items()
        }
        return self.with_structure(
            bays=[span * given.bays for span in frame.bays],
            storeys=[
                s.model_copy(update={"height": s.height * given.heights}) for s in frame.storeys
            ],
            sections=sections,
            **given.model_dump(include={"p_delta", "rigid_joints"}, exclude_none=True),
        )

    def cross_check(self, document: Document, context: Context) -> None:
        if self.tests:
            problem = "a frame does not use this block; put tests under 'levels'"
            document.problems.append((("tests",), problem))
        self._check_families(document)
        if document.problems:
            return
        super().cross_check(document, context)
        document.note_faults(self.structure.properties(self.values_with({})).faults())
        for number, level in enumerate(self.levels):
            self._evidence.append([])
            blocks: dict[str, Sequence[StrengthTest | Finding]]
            blocks = {"tests": level.tests, "findings": level.findings}
            for key, entries in blocks.items():
                for index, entry in enumerate(entries):
                    with document.checking("levels", number, key, index):
                        self._evidence[-1].append(self._read(entry, context))

    def _check_families(self, document: Document) -> None:
        frame = self.structure
        whole = [frame.site.ag, frame.rotation_factor, *self.model_uncertainty.variables]
        by_storey = [frame.fc, frame.fy, frame.fu, frame.Es]
        for name, given in self.variables.items():
            outside = name in by_storey or any(_mentions(storey, name) for storey in frame.storeys)
            if given.per and (name in whole or (outside and given.per == "section")):
                problem = f"'{name}' is used where it cannot differ by {given.per}"
                document.problems.append((("variables", name, "per"), problem))
            elif given.per and (taken := self.families[name].keys() & self.variables.keys()):
                document.problems.append((("variables", name), f"makes {min(taken)}; rename one"))

    def _read(self, entry: StrengthTest | Finding, context: Context) -> Evidence:
        if (variable := self.random_variables.get(entry.of)) is None:
            hint = suggestion(entry.of, self.families.get(entry.of, self.random_variables))
            raise InputError(f"there is no single variable '{entry.of}'; {hint}")
        marginal = variable.marginal
        if isinstance(entry, Finding):
            if not isinstance(marginal, Discrete):
                raise InputError(f"'{entry.of}' is not discrete; give its results under tests")
            units.require_dimension("found", entry.found.unit, variable.unit.dimension)
            return Inspected(entry.of, entry.found.value, marginal.values, entry.reliability)
        family = next(name for name, own in self.families.items() if entry.of in own)
        results = entry.results(family, variable, context)
        return Measured(entry.of, results, entry.error or ERRORS[entry.method], entry.method)

    def _batches(self, samples: Samples) -> Iterator[Batch]:
        def analyse(values: Values, size: int) -> Batch:
            return analyse_batch(self.geometry, self.structure.properties(values), size)

        return in_blocks(self, samples, analyse)


def _mentions(block: Block, name: str) -> bool:
    entries = (entry for _, entry in block)
    return any(_mentions(e, name) if isinstance(e, Block) else e == name for e in entries)


def site_factors(factors: Factors) -> dict[str, Value]:
    """The models' errors, under the names by which a frame finds them among its values."""
    on_shear = factors.resistance.get(SHEAR, 1.0)
    return {
        GROUND_FACTOR: factors.load,
        ROTATION_FACTOR: factors.resistance[BENDING],
        SHEAR_FACTOR: on_shear,
    }
