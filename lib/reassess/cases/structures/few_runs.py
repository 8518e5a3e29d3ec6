"""A case whose design resistance comes from few runs: of a girder deck, or of any other model."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Literal, NamedTuple, Self

import pandas as pd
from numpy.typing import ArrayLike
from pydantic import PrivateAttr, model_validator

from reassess.cases.batching import in_blocks, one_sample, results_of, table_of
from reassess.cases.case import Case, Settings
from reassess.cases.decisions import Decisions
from reassess.cases.fields import Block, Context, fixed, variable_named, whole
from reassess.cases.own.runs_table import RunsTable
from reassess.cases.own.solver import RUNS_FOLDER, SavedModel, Solver
from reassess.cases.structures.deck_case import DeckCase
from reassess.cases.structures.girder_deck import STEEL_FACTOR, GirderDeck
from reassess.cases.variables import Variable
from reassess.errors import InputError, ModelError, warn
from reassess.files import units
from reassess.files.document import Document
from reassess.mechanics.deck.analysis import DeckAnalysis, analyse_deck
from reassess.mechanics.deck.model import LIMIT_STATES, Batch, Geometry, analyse_batch
from reassess.probability.hypercube import latin_hypercube
from reassess.reliability.formats import SafetyFormat
from reassess.types import Array, Model, Samples, Values
from reassess.updating.parameters import DEVIATIONS, MEANS

Factor = Annotated[float, fixed(units.NUMBER, 0.01, 10)]


class FormatBlock(Block):
    """What the design resistance must achieve."""

    alpha: Annotated[float, fixed(units.NUMBER, 0.1, 1)] = 0.8
    """The resistance's sensitivity factor."""
    beta: Annotated[float, fixed(units.NUMBER, 0.5, 6)] = 3.8
    """The target index."""
    model_factor: Annotated[float, fixed(units.NUMBER, 0.5, 3)] = 1.06
    """Divides the resistance, for the error of the model."""
    adverse: list[str] = []
    """The variables that weaken the structure as they rise, such as a loss."""
    partial_factors: dict[str, Factor] = {}
    """For the partial factor method, by variable."""
    tendon_factor: Factor = 1.15
    """Divides the tendons' strengths in the partial factor method."""


class SurrogateSettings(Settings):
    """The settings of the methods."""

    runs: Annotated[int, whole(4, 10**5)] = 30
    """Of the model, in one Latin hypercube."""
    max_degree: Annotated[int, whole(1, 20)] = 5
    """Of the polynomial chaos."""
    samples: Annotated[int, whole(10**4, 10**7)] = 10**6
    """Of the surrogate."""
    posterior_samples: Annotated[int, whole(100, 10**5)] = 5000
    """Of each tested variable's mean and deviation."""
    prior_means: tuple[Factor, Factor] = MEANS
    """The ends of a tested variable's uniform prior, as multiples of its mean."""
    prior_deviations: tuple[Factor, Factor] = DEVIATIONS
    """The same for its deviation."""
    reference_samples: Annotated[int, whole(0, 10**7)] = 200_000
    """For the true quantile; 0 skips that comparison."""
    design_sizes: list[Annotated[int, whole(4, 1000)]] = [10, 30, 100]
    """The numbers of runs that this comparison tries."""
    designs: Annotated[int, whole(2, 1000)] = 20
    """Of each size."""
    most_runs: Annotated[int, whole(0, 2000)] = 200
    """The new runs of your own model that one verdict may cost, beyond a first design."""
    batch: Annotated[int, whole(1, 200)] = 4
    """The runs that it asks for at a time. Raise it to use more workers."""
    is_slow: bool | None = None
    """Whether a Python function needs a surrogate. By default it is timed."""


class Runs(NamedTuple):
    """A design, its results in the library's units, and the unit in which to show them."""

    design: pd.DataFrame
    results: Array
    unit: units.Unit


class FewRuns(Case):
    """What a case needs whose model is costly, or is run elsewhere."""

    study: Literal["bridge"] = "bridge"
    """The chapter that `reassess run` executes. Only a case with no `structure`, `loads`, `runs` or
    `solver` needs it."""
    runs: RunsTable | None = None
    """The results of analyses that were done elsewhere."""
    solver: Solver | None = None
    """A program that does each analysis."""
    safety: FormatBlock = FormatBlock()
    """For the safety formats of `reassess run`. The verdict does not use them."""
    settings: SurrogateSettings = SurrogateSettings()
    """Sample sizes and seeds."""

    _table: tuple[pd.DataFrame, pd.Series, units.Unit] = PrivateAttr()
    _solver: SavedModel = PrivateAttr()

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if sum(source is not None for source in (self.structure, self.solver, self.runs)) > 1:
            raise InputError("give only one of structure, solver and runs")
        return self

    @property
    def safety_format(self) -> SafetyFormat:
        """With the case's factors."""
        given = self.safety
        return SafetyFormat(alpha=given.alpha, beta=given.beta, model_factor=given.model_factor)

    @property
    def model_variables(self) -> dict[str, Variable]:
        """Those that its model may take."""
        return self.variables

    def design(self) -> pd.DataFrame:
        """The Latin hypercube of the case's settings."""
        return latin_hypercube(self.inputs, self.settings.runs, seed=self.settings.seed)

    def run_design(self) -> Runs:
        """The design and its results, computed or read. A warning lists runs that are left out."""
        if self.runs:
            design, results, unit = self._table
            if idle := [name for name in self.inputs if name not in design]:  # loads, say
                drawn = latin_hypercube(self.inputs, len(design), seed=self.settings.seed)
                design = design.assign(**{name: drawn[name].to_numpy() for name in idle})
        else:
            design = self.design()
            design.index = pd.RangeIndex(1, len(design) + 1, name="run")
            results = pd.Series(self.resistance(**design), design.index)
            unit = units.parse_unit(self.solver.unit if self.solver else "kN")
        if results.isna().any():
            self._report_missing(results)
        return Runs(design[results.notna()], results.dropna().to_numpy(), unit)

    def resistance(self, /, **samples: ArrayLike) -> Array:
        """The solver's result for each sample."""
        if self.solver is None:
            raise InputError("the case has nothing to analyse; give a structure, a solver or runs")
        return self._solver(**self.values_with(samples))

    def cross_check(self, document: Document, context: Context) -> None:
        super().cross_check(document, context)
        with document.checking("safety"):
            for name in (*self.safety.adverse, *self.safety.partial_factors):
                variable_named(name, context)
        if self.runs:
            with document.checking("runs"):
                self._table = self.runs.read(self.model_variables, context)
        elif self.solver:
            with document.checking("solver"):
                self._solver = self.solver.model(self.variables, context)
        elif not self.structure:
            context.used.update(self.variables)  # its design is yet to be handed out

    def _report_missing(self, results: pd.Series) -> None:
        missing, source = results.index[results.isna()], self.runs or self.solver
        which = f"{missing.size} of {results.size} have no result: {missing.name}s "
        which += ", ".join(map(str, missing))
        if source is None:
            raise ModelError(f"{which}. Truncate the variables")
        if not source.leave_out_missing:
            cure = "Add them" if self.runs else f"See their logs in {RUNS_FOLDER}/"
            raise ModelError(f"{which}. {cure}, or set leave_out_missing")
        warn(f"{which}. They are left out; if weak inputs made them fail, the answer is too high")


class BridgeCase(FewRuns, DeckCase):
    """The results come from a `structure`, a `solver` or a table of `runs`."""

    structure: GirderDeck | None = None
    """The deck. Leave it out where a `solver` or `runs` give the results."""

    @cached_property
    def geometry(self) -> Geometry:
        """Where everything is."""
        return self._deck.geometry()

    def analyse(self, /, **values: float) -> DeckAnalysis:
        """The deck up to its peak load. Variables left out stay at their means."""
        return analyse_deck(self.geometry, self._deck.properties(one_sample(self, values)))

    def analyse_many(self, samples: Samples) -> pd.DataFrame:
        """The truck's weight at each limit state, for each row of `samples`."""
        return table_of(self._batches(samples), samples)

    def resistance(self, /, **samples: ArrayLike) -> Array:
        """The truck's weight in N at the peak, or the solver's result, for each sample."""
        if self.solver:
            return super().resistance(**samples)
        return self.model("peak")(**samples)  # type: ignore[no-any-return]

    def model(self, state: str, *, tendon_factor: float = 1.0) -> Model:
        """The model of the truck's weight at `decompression`, `cracking` or the `peak`."""
        if state not in LIMIT_STATES:
            raise InputError(f"the limit states are {', '.join(LIMIT_STATES)}, not '{state}'")

        def weight(**samples: ArrayLike) -> Array:
            batches = self._batches(samples, {STEEL_FACTOR: tendon_factor}, state)
            column = LIMIT_STATES.index(state)
            return results_of(self, samples, (batch.states[:, column] for batch in batches))

        return weight

    def cross_check(self, document: Document, context: Context) -> None:
        super().cross_check(document, context)
        for key in ("target", *Decisions.model_fields):
            if key in self.model_fields_set and not self.loads:
                problem = "needs `loads`; without them, this study takes its beta from 'safety'"
                document.problems.append(((key,), problem))
        if self.structure:
            self._check_deck(self.structure, document, context)

    def _batches(
        self, samples: Samples, derived: Values | None = None, until: str = "peak"
    ) -> Iterator[Batch]:
        def analyse(values: Values, size: int) -> Batch:
            return analyse_batch(self.geometry, self._deck.properties(values), size, until)

        return in_blocks(self, samples, analyse, derived)
