"""The `runs` block: inputs and results that were computed elsewhere."""

from collections.abc import Mapping

import pandas as pd

from reassess.errors import InputError
from reassess.files import units
from reassess.files.columns import column_named, numbers_in
from reassess.files.units import Unit, parse_unit
from reassess.schema.block import Context
from reassess.schema.table_file import TableFile
from reassess.schema.variables import Variable

RUN = "run"


class RunsTable(TableFile):
    """The table has a row per run, in any order, and a column for each variable and the result."""

    file: str
    """The table's text or spreadsheet file, relative to the case file."""
    result: str = "result"
    """The name of the resistance's column."""
    design: str | None = None
    """A table of the inputs, if `file` has only results. Both then need the column `run`."""
    leave_out_missing: bool = False
    """Whether to go on without the runs that have no result. They are then listed."""

    def read(
        self, variables: Mapping[str, Variable], context: Context
    ) -> tuple[pd.DataFrame, pd.Series, Unit]:
        """Return the runs' inputs in the library's units, their results, and the results' unit.

        A missing result is NaN.
        """
        table = inputs = self.table(context)
        header, unit = column_named(table, self.result)
        unit, done = unit or parse_unit(""), table[table[header].notna()]
        results = pd.Series(numbers_in(done, header, unit.dimension, None), done.index)
        index = table.index.rename("row")
        if self.design is not None:
            inputs = TableFile.model_construct(file=self.design).table(context)
            index, results.index = _run_numbers(inputs), _run_numbers(done)
            if (unknown := results.index.difference(index)).size:
                raise InputError(f"{self.file} has a run {unknown[0]}, which {self.design} has not")
        context.used.update(variables)
        columns = {n: numbers_in(inputs, n, v.unit.dimension, None) for n, v in variables.items()}
        return pd.DataFrame(columns, index), results.reindex(index), unit


def design_table(design: pd.DataFrame, variables: Mapping[str, Variable]) -> pd.DataFrame:
    """Return a design to hand out, with its runs numbered and each variable in its own unit."""
    columns = {
        f"{name} ({given.unit.text})".removesuffix(" ()"): design[name] / given.unit.size
        for name, given in variables.items()
    }
    return pd.DataFrame(columns).set_axis(pd.RangeIndex(1, len(design) + 1, name=RUN))


def _run_numbers(table: pd.DataFrame) -> pd.Index:
    numbers = pd.Index([f"{x:g}" for x in numbers_in(table, RUN, units.NUMBER, None)], name=RUN)
    if numbers.has_duplicates:
        twice = numbers[numbers.duplicated()][0]
        raise InputError(f"{table.attrs['path']} has run {twice} twice; keep one")
    return numbers
