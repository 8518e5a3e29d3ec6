"""A case's inputs as its file gives them, by source."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

import pandas as pd

from reassess.cases.case import Case
from reassess.files.document import Entry, Place, dotted


def inputs_by_source(case: Case) -> pd.DataFrame:
    """Return a table of a case's inputs, with a row for each block of each source.

    A paper's printed tables are only named.
    """
    by_source: dict[str, list[Entry]] = {}
    for entry in case.entries:
        if len(entry.place) > 1:
            by_source.setdefault(entry.source, []).append(entry)
    rows = [(source, *row) for source, entries in by_source.items() for row in _blocks(entries)]
    return pd.DataFrame(rows, columns=["source", "input", "values"])


def _block_of(entry: Entry) -> Place:
    """Return the place of the block in whose row an entry stands.

    Each item of a list has a row of its own, and so has each block within a block.
    """
    place = entry.key[:-1]
    items = [depth for depth, step in enumerate(place, 1) if isinstance(step, int)]
    return place[: max([2 if place[:1] in (("variables",), ("paper",)) else 3, *items])]


def _blocks(entries: list[Entry]) -> Iterator[tuple[str, str]]:
    for place, same in groupby(entries, _block_of):
        given, name = list(same), dotted(place).removeprefix("variables.")
        if place[0] == "paper" and given[0].source.startswith("paper"):
            yield name, "as printed"
            continue
        keys = [(dotted(entry.key[len(place) :]), entry.text) for entry in given]
        values = (
            f"{key} {', '.join(text for _, text in run)}"
            for key, run in groupby(keys, itemgetter(0))
        )
        yield name, "; ".join(values).replace("distribution ", "")
