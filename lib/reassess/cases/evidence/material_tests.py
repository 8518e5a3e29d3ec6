"""The `tests` block: results measured on one variable."""

from typing import Annotated, Self

import numpy as np
from pydantic import model_validator

from reassess.cases.fields import MAX_SAMPLES, AnyQuantity, AnyResult, Context, whole
from reassess.cases.table_file import TableFile
from reassess.cases.variables import Variable
from reassess.errors import InputError
from reassess.files import units
from reassess.files.columns import results_in
from reassess.types import Array
from reassess.updating.results import Censored
from reassess.updating.summary import Summary, summarise

# Results this many times the variable's mean, or this fraction of it, betray a wrong unit.
# The second is for a variable with little scatter, where ksi or kg/cm² would pass for MPa.
UNIT_SLIP, NARROW_SLIP = 8, 5


class MaterialTest(TableFile):
    """Results as a list of `values`, as a column of a `file`, or as `n`, `mean` and `sd`."""

    values: list[AnyResult] = []
    """A specimen that outlasted the press goes in as a limit in quotes, such as `"> 40 MPa"`."""
    column: str | None = None
    """The table's column; by default the one named as the variable. Convert a concrete's results
    to standard cylinders first."""
    unit: str | None = None
    """The column's unit, if the table does not give it."""
    n: Annotated[int, whole(1, MAX_SAMPLES)] | None = None
    """The number of results."""
    mean: AnyQuantity | None = None
    """The mean of the `n` results."""
    sd: AnyQuantity | None = None
    """Their deviation, with n - 1 in the denominator."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        summary = [part is not None for part in (self.n, self.mean, self.sd)]
        if bool(self.values) + bool(self.file) + any(summary) != 1 or any(summary) != all(summary):
            raise InputError("give either values, or a file, or all of n, mean and sd")
        if self.file is None and (self.column or self.unit or self.where):
            raise InputError("column, unit and where belong to a file")
        return self

    def results(
        self, name: str, variable: Variable, context: Context
    ) -> Array | Censored | Summary:
        """The results in the library's units, checked against their variable."""
        dimension = variable.unit.dimension
        moments = filter(None, (self.mean, self.sd))
        for unit in [*(it.unit for it in self.values), *(it.unit for it in moments)]:
            units.require_dimension("a result", unit, dimension)
        values, sides = np.array([it.value for it in self.values]), [it.side for it in self.values]
        if self.file is not None:
            values, sides = results_in(
                self.table(context), self.column or name, dimension, self.unit
            )
        results: Array | Censored | Summary = Censored.of(values, sides) if any(sides) else values
        if self.n is not None and self.mean is not None and self.sd is not None:
            results = Summary(n=self.n, mean=self.mean.value, sd=self.sd.value)
        mean, expected = summarise(results).mean, variable.marginal
        slip = NARROW_SLIP if expected.cov < 0.25 else UNIT_SLIP
        if expected.cov < 1 and not 1 / slip < mean / expected.mean < slip:
            raise InputError(
                f"the results average {mean:g} {dimension.unit}, but the mean of '{name}' is "
                f"{expected.mean:g} {dimension.unit}; check the unit"
            )
        return results
