"""Stored cases of the later kinds of structure, which also hold the later keys."""

import zipfile
from pathlib import Path

import pytest

import reassess as ra
from reassess.book import write_report
from reassess.report.values import Values

ARCHIVE = zipfile.Path(Path(__file__).with_name("format-1-kinds.zip"))
NAMES = sorted(it.name for it in ARCHIVE.iterdir())


@pytest.fixture
def stored(tmp_path):
    ARCHIVE.root.extractall(tmp_path)
    return tmp_path


@pytest.mark.parametrize("name", NAMES)
def test_a_stored_case_and_its_results_open(stored, name):
    assert ra.load_case(stored / name).structure.checked
    assert Values.read(stored / name / "results" / "values.json").values["assessment.beta"] > 0


@pytest.mark.slow
@pytest.mark.parametrize("name", ["broken-wires", "flat-slab", "prestressed-beam"])
def test_a_stored_case_gives_its_stored_ids(stored, name):
    before = Values.read(stored / name / "results" / "values.json")
    write_report(stored / name)
    after = Values.read(stored / name / "results" / "values.json")
    assert before.units.items() <= after.units.items()
