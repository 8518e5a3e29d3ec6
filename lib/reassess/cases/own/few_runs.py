"""A case whose design resistance comes from few runs: of a girder deck, or of any other model."""

from typing import Annotated, Literal, Self

import pandas as pd
from numpy.typing import ArrayLike
from pydantic import PrivateAttr, model_validator

from reassess.cases.case import Case, Settings
from reassess.cases.own.runs_table import RunsTable
from reassess.cases.own.solver import SavedModel, Solver
from reassess.errors import InputError
from reassess.files import units
from reassess.probability.hypercube import latin_hypercube
from reassess.schema.block import Block, Context, variable_named
from reassess.schema.fields import fixed, whole
from reassess.schema.variables import Variable
from reassess.types import Array
from reassess.updating.parameters import DEVIATIONS, MEANS

Factor = Annotated[float, fixed(units.NUMBER, 0.01, 10)]


class FormatBlock(Block):
    """These keys say what the design resistance must achieve."""

    alpha: Annotated[float, fixed(units.NUMBER, 0.1, 1)] = 0.8
    """The resistance's sensitivity factor."""
    beta: Annotated[float, fixed(units.NUMBER, 0.5, 6)] = 3.8
    """The target reliability index."""
    model_factor: Annotated[float, fixed(units.NUMBER, 0.5, 3)] = 1.06
    """The factor that divides the resistance, for the error of the model."""
    adverse: list[str] = []
    """The variables that weaken the structure as they rise, such as a loss."""
    partial_factors: dict[str, Factor] = {}
    """The partial factors by variable, for the partial factor method."""
    tendon_factor: Factor = 1.15
    """The factor that divides the tendons' strengths in the partial factor method."""


class SurrogateSettings(Settings):
    """These settings control the methods."""

    runs: Annotated[int, whole(4, 10**5)] = 30
    """The number of runs of the model, in one Latin hypercube."""
    max_degree: Annotated[int, whole(1, 20)] = 5
    """The highest degree of the polynomial chaos."""
    samples: Annotated[int, whole(10**4, 10**7)] = 10**6
    """The number of samples of the surrogate."""
    posterior_samples: Annotated[int, whole(100, 10**5)] = 5000
    """The number of posterior samples of each tested variable's mean and standard deviation."""
    prior_means: tuple[Factor, Factor] = MEANS
    """The ends of the uniform prior of a tested variable's mean, as multiples of its given mean."""
    prior_deviations: tuple[Factor, Factor] = DEVIATIONS
    """The ends of the uniform prior of a tested variable's standard deviation, as multiples of its
    given standard deviation."""
    reference_samples: Annotated[int, whole(0, 10**7)] = 200_000
    """The number of samples for the true quantile; 0 skips the comparison with it."""
    design_sizes: list[Annotated[int, whole(4, 1000)]] = [10, 30, 100]
    """The numbers of runs that the comparison with the true quantile tries."""
    designs: Annotated[int, whole(2, 1000)] = 20
    """The number of designs of each of the `design_sizes`."""
    most_runs: Annotated[int, whole(0, 2000)] = 200
    """The new runs of your own model that one verdict may cost, beyond a first design."""
    batch: Annotated[int, whole(1, 200)] = 4
    """The number of runs that a verdict asks for at a time. Raise it to use more workers."""
    is_slow: bool | None = None
    """Whether a Python function needs a surrogate. By default it is timed."""


class FewRuns(Case):
    """This case has a model that is costly, or is run elsewhere."""

    study: Literal["bridge"] = "bridge"
    """The chapter that `reassess run` executes. Only a case with no `structure`, `loads`, `runs` or
    `solver` needs it."""
    runs: RunsTable | None = None
    """The results of analyses that were done elsewhere."""
    solver: Solver | None = None
    """A program that does each analysis."""
    safety: FormatBlock = FormatBlock()
    """The settings of the safety formats of `reassess run`. The verdict does not use them."""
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
    def model_variables(self) -> dict[str, Variable]:
        """Return the variables that the case's model may take."""
        return self.variables

    @property
    def unloaded(self) -> Self:
        """Return the case without its loads and their variables, for a design resistance."""
        if not (self.loads and self.structure):
            return self
        own = {n: it for n, it in self.variables.items() if n not in self.loads.variables}
        copy = self.model_copy(update={"loads": None, "target": None, "variables": own})
        return copy.with_structure()

    def design(self) -> pd.DataFrame:
        """Return the Latin hypercube of runs that the case's settings give."""
        return latin_hypercube(self.inputs, self.settings.runs, seed=self.settings.seed)

    def resistance(self, /, **samples: ArrayLike) -> Array:
        """Return the solver's result for each sample."""
        if self.solver is None:
            raise InputError("the case has nothing to analyse; give a structure, a solver or runs")
        return self._solver(**self.values_with(samples))

    @property
    def table(self) -> tuple[pd.DataFrame, pd.Series, units.Unit]:
        """Return the inputs that `runs` gives, their results, and the unit that those were in."""
        return self._table

    def read_tables(self, context: Context) -> None:
        document = context.document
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
