"""The `solver` block: another program as the case's model."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field

from reassess.errors import InputError
from reassess.files import units
from reassess.runs.campaign import Campaign
from reassess.runs.program import Program
from reassess.schema.block import Block, Context
from reassess.schema.fields import fixed
from reassess.schema.variables import Variable
from reassess.types import Array, Value

RUNS_FOLDER = "runs"


@dataclass(frozen=True, eq=False)
class SavedModel:
    """A saved model is a campaign of runs, called in the library's units.

    The campaign's own units have these `sizes`, and the unit of its result has this `size`.
    """

    campaign: Campaign
    sizes: Mapping[str, float]
    size: float = 1.0

    def __call__(self, /, **values: Value) -> Array:
        shape = np.broadcast_shapes(*map(np.shape, values.values()))
        own = {n: np.broadcast_to(values[n], shape) / size for n, size in self.sizes.items()}
        return self.size * self.campaign(**own)

    def saved(self) -> tuple[pd.DataFrame, Array]:
        """Return the inputs of the runs so far and their results, in the library's units."""
        runs = [it for it in self.campaign.saved() if it[0].keys() == self.sizes.keys()]
        table = pd.DataFrame([inputs for inputs, _ in runs], columns=list(self.sizes), dtype=float)
        return table * pd.Series(self.sizes), self.size * np.array([result for _, result in runs])


class Solver(Block):
    """A solver is a program that is started for each run. `reassess check` never starts it."""

    command: Annotated[list[str], Field(min_length=1, max_length=200)]
    """The program and its arguments, for no shell. `"{python}"` is this Python."""
    template: str
    """The program's input file, with `{{name}}` for each variable, in that variable's unit."""
    files: Annotated[list[str], Field(max_length=200)] = []
    """Further files to copy into each run's folder."""
    result: str
    """The file that the program leaves, which holds the resistance."""
    label: str = ""
    """The text before the resistance in the result file, if the file holds more."""
    unit: str
    """The unit of the result, such as `kN`."""
    timeout: Annotated[float, fixed(units.TIME, 1e-9, 1)] = 1 / 365.25
    """The longest time that one run may take, such as `2 hours`; a day by default."""
    leave_out_missing: bool = False
    """Whether to go on without the runs that have no result. They are then listed."""

    def model(self, variables: Mapping[str, Variable], context: Context) -> SavedModel:
        """Return the solver as a model in the library's units.

        Its runs are saved in the case's folder.
        """
        template, *files = (context.folder / name for name in (self.template, *self.files))
        seconds = self.timeout / units.parse_unit("s").size
        program = Program(
            self.command,
            template=template,
            result=self.result,
            files=files,
            label=self.label,
            timeout=seconds,
        )
        program.require(list(variables))
        if not program.names:
            raise InputError(f"{self.template} holds no variable; write them as in {{{{fc}}}}")
        context.used.update(program.names)
        context.files |= dict.fromkeys(files, "copied") | {
            template: f"a template of {', '.join(program.names)}"
        }
        sizes = {name: variables[name].unit.size for name in program.names}
        campaign = Campaign(program, context.folder / RUNS_FOLDER)
        return SavedModel(campaign, sizes, units.parse_unit(self.unit).size)
