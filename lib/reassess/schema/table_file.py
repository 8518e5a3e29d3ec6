"""The keys that point to a table."""

import re
from pathlib import Path
from typing import Annotated, TypeAlias

import pandas as pd

from reassess.checks import suggestion
from reassess.errors import InputError, warn
from reassess.files.columns import column_named
from reassess.files.numerals import quantity_in
from reassess.files.tables import listed, parse_table
from reassess.schema.block import Block, Context
from reassess.schema.fields import whole

Row: TypeAlias = Annotated[int, whole(1, 10**8)]


class TableFile(Block):
    """These keys point to a table in a file, and choose its rows."""

    file: str | None = None
    """The table's text or spreadsheet file, relative to the case file."""
    sheet: str | None = None
    """The sheet to read, if a spreadsheet has several."""
    decimal: str | None = None
    """The table's decimal mark, if the numbers leave doubt."""
    where: dict[str, str] = {}
    """A filter that keeps only the rows with these cells, as in `{specimen: B1}`."""
    skip_rows: list[Row] = []
    """The rows to leave out, counted from the file's first row."""
    keep_rows: list[Row] = []
    """The rows that are results, though they look like statistics or faults."""

    def table(self, context: Context) -> pd.DataFrame:
        """Return the chosen rows of the table. The index is each row's line in the file."""
        assert self.file is not None
        path = context.folder / self.file.replace("\\", "/")
        frame = parse_table(
            path,
            self.sheet,
            self.decimal,
            self.skip_rows,
            self.keep_rows,
            with_texts=bool(self.where),
        )
        texts = frame.attrs.pop("texts")
        context.files.setdefault(path, frame.attrs["how"])
        self.note(frame, context, frame.attrs["how"])
        frame.index = frame.attrs["lines"].numbers
        for name, wanted in self.where.items():
            cells = frame[column_named(frame, name)[0]].map(
                lambda c: f"{c:g}" if isinstance(c, float) else c or ""
            )
            chosen = cells.str.casefold() == (quantity_in(wanted) or [wanted])[0].casefold()
            written = pd.Series(texts[column_named(frame, name)[0]])[frame.index]
            written = written.str.replace(",", ".")
            chosen |= (cells.str.casefold() == wanted.casefold()) | (written == wanted)
            if not chosen.any():
                hint = suggestion(wanted, cells.unique()[:20])
                raise InputError(f"{path}: no row has '{wanted}' under '{name}'; {hint}")
            if (alike := chosen & (written != wanted)).any() and _is_decimal_label(wanted, written):
                warn(
                    f"{path.name}: '{written[alike].iloc[0]}' under '{name}' is taken for another "
                    f"label than '{wanted}', and is left out; if they are one, write them alike"
                )
                chosen &= ~alike
            blank = frame[column_named(frame, name)[0]].isna()
            if (below := blank & cells.mask(blank).ffill().isin(cells[chosen])).any():
                warn(
                    f"{path.name}: row {listed(frame.index[below].tolist())} has nothing under "
                    f"'{name}', and is left out; if it belongs to '{wanted}', fill that in"
                )
            frame = frame[chosen]
            self.note(frame, context, f"{len(frame)} rows where {name} is {wanted}")
        return frame

    @staticmethod
    def note(frame: pd.DataFrame, context: Context, done: str) -> None:
        """Add something that was left out or converted to how its file was read."""
        if done not in context.files[path := Path(frame.attrs["path"])]:
            context.files[path] += f"; {done}"


def _is_decimal_label(wanted: str, written: pd.Series) -> bool:
    """Return whether a cell holds `wanted` to the letter, as a label like 1.1 that is not 1.10."""
    return bool(re.fullmatch(r"\d+\.\d*[1-9]0*", wanted) and (written == wanted).any())
