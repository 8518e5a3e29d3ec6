"""The forks of a later release, whose notebooks import more than the public names."""

import zipfile
from importlib import import_module
from pathlib import Path

import pytest

import reassess as ra
from reassess import released
from reassess.book.layout import case_folder
from stored import run_again

ARCHIVE = zipfile.Path(Path(__file__).with_name("forks-1f4a8a6.zip"))


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(fork.name for fork in ARCHIVE.iterdir()))
def test_a_fork_runs_and_gives_its_stored_ids(tmp_path, name):
    ARCHIVE.root.extractall(tmp_path, [it for it in ARCHIVE.root.namelist() if it.startswith(name)])
    run_again(tmp_path / name)


@pytest.mark.parametrize(("old", "new"), [it for it in released.MODULES.items() if it[1]])
def test_an_old_module_is_the_new_one(old, new):
    assert import_module(f"reassess.{old}") is import_module(f"reassess.{new}")


def test_an_old_member_of_a_case_takes_its_old_arguments():
    case = ra.load_case(case_folder("corroding-slab"))
    assert set(case.beliefs) <= set(case.variables)
    assert case.bar_diameter(50.0) < case.bar_diameter(10.0)
    with pytest.raises(AttributeError, match="no_such_member"):
        _ = case.no_such_member
