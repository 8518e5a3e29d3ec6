"""The case of a reinforced concrete frame under an earthquake (`kind: rc-frame`)."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Annotated, Literal

import pandas as pd
from numpy.typing import ArrayLike

from reassess.actions.action import Loading
from reassess.actions.earthquake import Earthquake
from reassess.cases.batching import in_blocks, one_sample, results_of, state_of, table_of
from reassess.cases.case import NEED_LOADS, Case, Settings
from reassess.cases.target import EarthquakeTarget
from reassess.files import units
from reassess.mechanics.frame.analysis import FrameAnalysis, analyse_frame
from reassess.mechanics.frame.model import Batch, Geometry, analyse_batch
from reassess.probability.discrete import Discrete
from reassess.schema.block import Block, Context
from reassess.schema.fields import fixed, whole
from reassess.schema.variables import Variable
from reassess.structures.modes import BENDING
from reassess.structures.rc_frame import RcFrame, member_of
from reassess.types import Array, Model, Samples, Value

Factor = Annotated[float, fixed(units.NUMBER, 0.2, 5)]


class FrameVariable(Variable):
    """A frame's variable may take a value of its own in each part of the frame."""

    per: Literal["storey", "section"] | None = None
    """The part of the frame that gets its own variable. By storey, `fc` becomes `fc_1`, `fc_2` and
    so on; by section, `fc_1_inner` and so on."""


class Variant(Block):
    """A variant is another plausible frame, with sections of the same sizes."""

    bays: Factor = 1.0
    """A factor on every span."""
    heights: Factor = 1.0
    """A factor on every storey's height."""
    beam_steel: Factor = 1.0
    """A factor on the number of bars in the beams."""
    column_steel: Factor = 1.0
    """A factor on the number of bars in the columns."""
    p_delta: bool | None = None
    """Whether the gravity loads act on the sway; by default as in the `structure`."""
    rigid_joints: bool | None = None
    """Whether members end at the joints' faces; by default as in the `structure`."""


class FrameSettings(Settings):
    """These settings control the methods."""

    samples: Annotated[int, whole(1000, 10**6)] = 10_000
    """The number of samples at each level of knowledge."""
    first_samples: Annotated[int, whole(2, 10**6)] = 200
    """The number of samples of a first, small simulation."""
    study_samples: Annotated[int, whole(1000, 10**6)] = 2000
    """The number of samples for each other frame, set of results or number of cores, and for each
    level of subset simulation."""
    exceedance: Annotated[float, fixed(units.NUMBER, 0.005, 0.5)] = 0.05
    """The probability with which Y, the ratio of demand to capacity, exceeds the Y that the
    confidence factor gives."""
    variants: dict[str, Variant] = {}
    """Other frames that the chapter tries, by name."""
    other_results: Annotated[int, whole(0, 1000)] = 10
    """The number of synthetic test campaigns."""
    cores: list[Annotated[int, whole(1, 1000)]] = [1, 2, 4, 8, 16]
    """The numbers of cores in each storey to try."""


class FrameCase(Case):
    """This case holds a frame. Variables left out stay at their means or, if discrete, as drawn."""

    study: Literal["avellino-frame"] = "avellino-frame"
    structure: RcFrame
    """The frame's sizes, materials and permanent loads."""
    variables: dict[str, FrameVariable] = {}  # type: ignore[assignment]
    """The uncertain inputs. In a frame, each may differ from part to part."""
    target: EarthquakeTarget | None = None  # type: ignore[assignment]
    """The reliability index to reach. Without it there is no verdict."""
    settings: FrameSettings = FrameSettings()
    """Sample sizes and seeds."""

    @cached_property
    def families(self) -> dict[str, dict[str, int | None]]:
        """Return the variables that each entry of `variables` stands for, with their storeys."""
        frame, found = self.structure, dict[str, dict[str, int | None]]()
        for name, given in self.variables.items():
            using = [
                (storey, section)
                for storey, section in frame.used_sections
                if name in frame.sections[section].uncertain_entries()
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

    @cached_property
    def geometry(self) -> Geometry:
        """Return the frame's geometry: its bays, its storeys and each member's section."""
        return self.structure.geometry()

    def values_with(self, given: Samples) -> dict[str, Value]:
        """Return the given values of variables, and the means of the others.

        A discrete variable that is left out takes its most probable value. A family's name, such as
        `fc`, sets all its variables.
        """
        drawn = {
            name: marginal.values[marginal.probabilities.argmax()]
            for name, variable in self.random_variables.items()
            if isinstance(marginal := variable.marginal, Discrete)
        }
        shared = {each: value for n, value in given.items() for each in self.families.get(n, ())}
        own = {name: value for name, value in given.items() if name not in self.families}
        return super().values_with(drawn | shared | own)

    def analyse(self, /, **values: float) -> FrameAnalysis:
        """Return the frame's analysis for one sample.

        It applies gravity, then a pushover in both directions under both patterns, and finds the N2
        demand.
        """
        return analyse_frame(self.geometry, self.structure.properties(one_sample(self, values)))

    def analyse_many(self, samples: Samples) -> pd.DataFrame:
        """Return a row of results for each row of `samples`.

        Where a row has no result, `failure_mode` says why.
        """
        return table_of(self._batches(samples), samples)

    def demand_ratio(self, /, **samples: ArrayLike) -> Array:
        """Return Y, the ratio of demand to capacity, for each sample.

        Y is infinite if the sample fails under gravity, and NaN if it is not physical.
        """
        return results_of(samples, (b.states[:, 0] for b in self._batches(samples)))

    def resistance(self, /, **samples: ArrayLike) -> Array:
        """Return the peak base shear in N of each sample's governing push."""
        return results_of(samples, (b.states[:, 1] for b in self._batches(samples)))

    def margin(self) -> Model:
        """Return the model of the margin 1 - Y, where Y is the ratio of demand to capacity."""
        return lambda **samples: 1 - self.demand_ratio(**samples)

    @property
    def loadings(self) -> list[Loading]:
        """Return the earthquake, as a multiple of the site's."""
        return [Loading(Earthquake(ag=self.structure.site.ag), 1.0, units.parse_unit(""))]

    @property
    def refused(self) -> dict[str, str]:
        why = "a frame does not use this block, since its load is the earthquake of its site"
        tests = "a frame does not use this block; put tests under 'levels'"
        return dict.fromkeys(("loads", "load_test", *NEED_LOADS), why) | {"tests": tests}

    def doubts(self) -> list[str]:
        """Return the frame's cautions, and any on a safety factor beside the model's own error."""
        factor = self.structure.rotation_factor
        if 1 in (factor, self.factors.get(BENDING)):
            return super().doubts()
        return [
            *super().doubts(),
            f"The rotations are divided by the rotation_factor of {factor}, and have a model "
            "uncertainty too. That is on the safe side; a factor of 1 counts the doubt once.",
        ]

    def read_tables(self, context: Context) -> None:
        """Note each variable that cannot differ from part to part as it says."""
        frame, problems = self.structure, context.document.problems
        whole = [frame.site.ag, frame.rotation_factor, *self.model_uncertainty.variables]
        by_storey = [frame.fc, frame.fy, frame.fu, frame.Es]
        by_storey += [entry for storey in frame.storeys for entry in storey.uncertain_entries()]
        for name, given in self.variables.items():
            if given.per and (name in whole or (name in by_storey and given.per == "section")):
                problem = f"'{name}' is used where it cannot differ by {given.per}"
                problems.append((("variables", name, "per"), problem))
            elif given.per and (taken := self.families[name].keys() & self.variables.keys()):
                problems.append((("variables", name), f"makes {min(taken)}; rename one"))

    def _batches(self, samples: Samples) -> Iterator[Batch]:
        frame, state = self.structure, state_of(self, samples)
        return in_blocks(
            lambda it: analyse_batch(self.geometry, frame.properties(it), it.size), state
        )
