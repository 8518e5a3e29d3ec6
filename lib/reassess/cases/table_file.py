"""The keys that point to a table."""

import pandas as pd

from reassess.cases.fields import Block, Context
from reassess.checks import suggestion
from reassess.errors import InputError
from reassess.files.columns import column_named
from reassess.files.tables import parse_table


class TableFile(Block):
    """The keys that point to a table."""

    file: str | None = None
    """A CSV, TSV or spreadsheet file, relative to the case file."""
    sheet: str | None = None
    """The sheet, if a spreadsheet has several."""
    decimal: str | None = None
    """The decimal mark, if the numbers leave doubt."""
    where: dict[str, str] = {}
    """Keeps only the rows with these cells, as in `{specimen: B1}`."""

    def table(self, context: Context) -> pd.DataFrame:
        """The chosen rows. The index is each row's line in the file."""
        assert self.file is not None
        path = context.folder / self.file.replace("\\", "/")
        frame = parse_table(path, self.sheet, self.decimal)
        context.files[path] = frame.attrs["how"]
        frame.index = frame.attrs["lines"].numbers
        for name, wanted in self.where.items():
            cells = frame[column_named(frame, name)[0]].map(
                lambda c: c if isinstance(c, str) else f"{c:g}"
            )
            chosen = cells.str.casefold() == wanted.casefold()
            if not chosen.any():
                hint = suggestion(wanted, cells.unique()[:20])
                raise InputError(f"{path}: no row has '{wanted}' under '{name}'; {hint}")
            frame = frame[chosen]
        return frame
