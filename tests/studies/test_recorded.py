"""The recorded results against values that were calculated apart from this library.

nbval ties the recorded results to the code: a chapter that drifts from them says so.
"""

import re
from pathlib import Path

import pandas as pd
import pytest

from reassess.book import scoreboard
from reassess.book.layout import ROOT, STUDIES, chapter_file

INDEPENDENT = pd.read_csv(Path(__file__).with_name("independent.csv"))


@pytest.mark.parametrize("row", list(INDEPENDENT.itertuples()), ids=lambda r: f"{r.study}:{r.id}")
def test_a_recorded_value_agrees_with_the_independent_one(row):
    value = scoreboard.study_values(row.study).values[row.id]
    assert value == pytest.approx(row.value, abs=row.tolerance)


@pytest.mark.parametrize("study", STUDIES)
def test_every_row_is_computed_and_every_disagreement_explained(study):
    board = scoreboard.gather(studies=[study])
    assert board["id"].is_unique
    assert (board["computed"].isna() == (board["status"] == "not reproducible")).all()
    assert (board[board["status"].isin(["differing", "erratum", "fitted"])]["note"] != "").all()


def test_the_readme_has_the_computed_headline():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert f"> {scoreboard.Standing.gathered().headline}\n" in readme


@pytest.mark.parametrize("study", STUDIES)
def test_every_table_has_its_heading_and_a_reason_if_it_is_not_met(study):
    tables = scoreboard.Standing.gathered(studies=[study]).tables
    page = chapter_file(study).read_text(encoding="utf-8")
    assert re.findall(r"(?m)^### Table (\d+)$", page) == tables["table"].tolist()
    assert (tables[tables["status"].isin(["partly", "not reproduced"])]["note"] != "").all()


def test_the_errata_page_works_through_each_erratum():
    page = (ROOT / "chapters" / "errata.md").read_text(encoding="utf-8")
    assert re.findall(r"(?m)^### Erratum (\d+)$", page) == scoreboard.errata()["number"].tolist()


def test_every_row_with_an_erratum_names_it():
    board = scoreboard.gather()
    assert board[board["status"] == "erratum"]["note"].str.contains(r"\(erratum \d+\)").all()


@pytest.mark.parametrize("study", STUDIES)
def test_a_study_ends_with_the_commands_that_fork_it(study):
    page = chapter_file(study).read_text(encoding="utf-8")
    assert re.search(rf"reassess new (\S+) --from {study}\nreassess run \1\n```\n$", page)
