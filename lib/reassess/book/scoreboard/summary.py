"""Where each table and each conclusion of the papers stands."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from reassess.book.layout import ROOT, STUDIES
from reassess.book.scoreboard.rows import AGREEING, compare, read_text_table, study_values
from reassess.report.values import Values

#: The start of the id of the share of a conclusion's checks that it passed.
CONCLUSION_IDS = "conclusion."
TABLE_STATUSES = "not reproduced", "partly", "reproduced"
CONCLUSION_STATUSES = "not confirmed", "partly", "holds"
INPUT, NOT_TESTABLE = "input", "not testable"


def graded(share: float, statuses: tuple[str, str, str]) -> str:
    """Return the status for a `share` that is none, some or all."""
    return statuses[int(share > 0) + int(share >= 1)]


def conclusion_status(share: float, untestable: str) -> str:
    """Return a conclusion's status from the share of its checks passed, unless none can count."""
    return NOT_TESTABLE if untestable else graded(share, CONCLUSION_STATUSES)


def errata() -> pd.DataFrame:
    """Return the papers' distinct errors, with the `studies` that each is in."""
    return read_text_table(ROOT / "data" / "errata.csv")


def claims() -> pd.DataFrame:
    """Return the papers' conclusions in our words, with why any is `untestable`."""
    return read_text_table(ROOT / "data" / "conclusions.csv")


@dataclass(frozen=True, eq=False)
class Standing:
    """A standing holds the scoreboard of some studies: their `rows`, `tables` and `conclusions`."""

    rows: pd.DataFrame
    tables: pd.DataFrame
    conclusions: pd.DataFrame

    @classmethod
    def gathered(cls, results: Path | None = None, studies: Iterable[str] = STUDIES) -> "Standing":
        """Return the standing of some studies, from their `study_values`."""
        return cls.of({study: study_values(study, results) for study in studies})

    @classmethod
    def of(cls, by_study: Mapping[str, Values]) -> "Standing":
        """Return the standing that follows from each study's values."""
        rows = pd.concat([compare(*item) for item in by_study.items()], ignore_index=True)
        tables, conclusions = (
            listed[listed["study"].isin(by_study)]
            for listed in (read_text_table(ROOT / "data" / "tables.csv"), claims())
        )
        shares = [
            by_study[it.study].values[CONCLUSION_IDS + it.id] for it in conclusions.itertuples()
        ]
        found = [_table_status(rows, it.study, it.table, it.is_input) for it in tables.itertuples()]
        return cls(
            rows,
            tables.drop(columns="is_input").join(pd.DataFrame(found, tables.index)),
            conclusions.assign(
                passed=shares,
                status=list(map(conclusion_status, shares, conclusions["untestable"])),
            ),
        )

    @property
    def headline(self) -> str:
        """Return the scoreboard's counts, in the words that the README and the front page use."""
        tables, held = self.tables["status"].tolist(), self.conclusions["status"].tolist()
        missed, partial, whole = map(tables.count, TABLE_STATUSES)
        failing, mixed, holding = map(held.count, CONCLUSION_STATUSES)
        studies = set(self.rows["study"])
        errors = sum(not studies.isdisjoint(own.split()) for own in errata()["studies"])
        return (
            f"Tables of results: {whole} reproduced, {partial} partly, {missed} not. "
            f"Conclusions: {holding} upheld, {mixed} partly, {failing} not confirmed, "
            f"{held.count(NOT_TESTABLE)} not testable. "
            f"Errata: {errors}."
        )


def _table_status(rows: pd.DataFrame, study: str, table: str, is_input: str) -> dict[str, object]:
    """Return a table's status, and how many of its printed numbers are met and compared.

    A printed number is met if any of our readings agrees with it. Echoes count for nothing.
    """
    if is_input:
        return {"status": INPUT, "met": 0, "compared": 0}
    own = rows[(rows["study"] == study) & (rows["source"] == f"Table {table}")]
    own = own[(own["basis"] != "echo") & (own["status"] != "not comparable")]
    met = own["status"].isin(AGREEING).groupby([own["row"], own["column"]]).any()
    return {"status": graded(met.mean(), TABLE_STATUSES), "met": met.sum(), "compared": met.size}
