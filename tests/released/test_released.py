"""What users wrote and stored with a release must keep working."""

import json
import re
import runpy
import warnings
import zipfile
from pathlib import Path

import pytest

import reassess as ra
from reassess.book import api, layout, write_report
from reassess.report.values import Values
from reassess.runs.versions import PYTHON
from reassess.studies.beams.readings import Readings
from stored import run_again

HERE = Path(__file__).parent
PACKAGES = {getattr(ra, name).__module__.split(".")[1] for name in ra.__all__}


def interface():
    """A line for each public name and member, with its arguments or fields."""
    items = [item for package in sorted(PACKAGES) for item in api.public_items(package)]
    for item in [*items, *api.case_items(), api.report_item()]:
        yield item.signature
        owner = re.match(r"kind: \S+|[\w.]+", item.signature)[0]
        yield from (owner + member.signature for member in item.members)


def test_every_released_name_keeps_its_arguments():
    """Further arguments and fields may follow the released ones."""
    now = [line.rstrip(")") for line in interface()]
    released = (HERE / "interface.txt").read_text(encoding="utf-8").splitlines()
    starts = [line.rstrip(")") for line in released]
    assert len(starts) > 200
    assert [s for s in starts if not any(re.match(rf"{re.escape(s)}(,|$)", n) for n in now)] == []
    assert [line for line in now if line not in starts] == [], "append these to interface.txt"


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("format-1")
    for name in ("format-1.zip", "format-1-assessments.zip"):
        with zipfile.ZipFile(HERE / name) as archive:
            archive.extractall(folder)
    return folder


# The old beam and the column are newer than the archives.
@pytest.mark.slow
@pytest.mark.parametrize(
    "name", sorted({*layout.STUDIES, *layout.FORKABLE} - {"old-beam", "column"})
)
def test_a_stored_fork_runs_and_gives_its_stored_ids(stored, name):
    run_again(stored / name)


@pytest.mark.slow
def test_a_stored_beam_keeps_its_posterior_with_its_own_settings(stored):
    case = ra.load_case(stored / "rc-beam")
    assert case.settings.mcmc_steps
    found = Readings.by_phase(case)["failure"].posterior()
    assert found.diagnostics["rhat"].max() <= 1.01
    assert found.samples["gap"].mean() == pytest.approx(0.003, rel=0.05)  # the synthetic truth


def test_saved_runs_are_not_done_again(stored):
    (record,) = (json.loads(path.read_text()) for path in (stored / "runs").glob("*.json"))
    (stored / "input.txt").chmod(0o600)  # a copy need not keep its permissions
    program = ra.Program(["no-such-solver"], template=stored / "input.txt", result="out.txt")
    assert ra.Campaign(program, stored / "runs")(**record["inputs"]) == record["result"]


def test_a_stored_assessment_gives_its_stored_ids_and_tables(stored):
    write_report(stored / "assessed")
    old, new = (stored / "assessed" / name for name in ("results.previous", "results"))
    before, after = (Values.read(folder / "values.json") for folder in (old, new))
    assert "assessment.beta" in before.units
    assert after.values["proof.least_load"] == 0  # the beam satisfies the code, and meets
    assert before.units.items() <= after.units.items()
    assert {path.name for path in old.iterdir()} <= {path.name for path in new.iterdir()}


def test_stored_versions_tell_two_models_runs_apart(stored):
    model = runpy.run_path(str(stored / "two-versions" / "model.py"))["model"]
    for factor in (3, 2):
        model.__globals__["SIZES"]["factor"] = factor
        campaign = ra.Campaign(model, stored / "two-versions" / "runs")
        with warnings.catch_warnings(action="ignore"):
            assert campaign(x=[1, 2]).tolist() == [factor, 2 * factor]
        assert campaign.executed == (0 if PYTHON == "3.11" else 2)  # each Python has its own list


def test_what_a_fork_imported_from_cases_is_still_there():
    from reassess.cases.levels import levels_of_knowledge

    from reassess.cases import Population, Readings, design_values, stages

    names = Population.of, Readings.by_phase, design_values.posteriors, stages.stages
    assert all(map(callable, (*names, levels_of_knowledge)))
