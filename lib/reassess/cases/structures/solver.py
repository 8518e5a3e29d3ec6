"""The `solver` block: another program as the case's model."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import Field

from reassess.cases.fields import Block, Context, fixed
from reassess.cases.variables import Variable
from reassess.errors import InputError
from reassess.files import units
from reassess.runs.campaign import Campaign
from reassess.runs.program import Program
from reassess.types import Array, Model, Value

RUNS_FOLDER = "runs"


class Solver(Block):
    """A program that `reassess run` starts for each run, and `reassess check` never does."""

    command: Annotated[list[str], Field(min_length=1, max_length=200)]
    """The program and its arguments, for no shell. `"{python}"` is this Python."""
    template: str
    """Its input file, with `{{name}}` for each variable, in that variable's unit."""
    files: Annotated[list[str], Field(max_length=200)] = []
    """Further files to copy into each run's folder."""
    result: str
    """The file that it leaves, which holds the resistance."""
    label: str = ""
    """The text before that number, if the file holds more."""
    unit: str
    """That of the result, such as `kN`."""
    timeout: Annotated[float, fixed(units.TIME, 1e-9, 1)] = 1 / 365.25
    """Such as `2 hours`; a day by default."""
    leave_out_missing: bool = False
    """Whether to go on without the runs that have no result. They are then listed."""

    def model(self, variables: Mapping[str, Variable], context: Context) -> Model:
        """In the library's units. Its runs are saved in the case's folder."""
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
        campaign, size = (
            Campaign(program, context.folder / RUNS_FOLDER),
            units.parse_unit(self.unit).size,
        )

        def resistance(**values: Value) -> Array:
            return size * campaign(**{n: x / variables[n].unit.size for n, x in values.items()})

        return resistance
