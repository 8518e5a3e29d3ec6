import json
import shutil
import subprocess
import sys

import jsonschema
import pandas as pd
import pytest
from ruamel.yaml import YAML

import reassess as ra
from reassess.book import fork, layout, reproduce
from reassess.book.site import sphinx_extension

QUICK = {"samples: 1e6": "samples: 2e4", "parameter_samples: 1000": "parameter_samples: 50"}


@pytest.mark.slow
def test_a_fork_reports_its_own_numbers_and_none_of_the_papers(command, tmp_path, rewrite):
    folder = tmp_path / "my dalle é"
    assert command("new", folder, "--from", "corroding-slab").returncode == 0
    changes = {"mean: 15 mm": "mean: 25 mm", "A corroding slab": "Deck <b>7</b>"}
    rewrite(folder / "case.yml", QUICK | changes)
    assert "valid" in command("check", folder).stdout
    done = command("run", folder)
    assert done.returncode == 0, done.stderr
    stored = json.loads((folder / "results" / "values.json").read_text())
    assert list(stored) == ["format", "values", "units"]
    report = (folder / "results" / "report.html").read_text(encoding="utf-8")
    assert stored["values"]["beta.t50"] > 2
    verdict, _, rest = report.partition("</section>")
    assert f"is {ra.assess(folder).beta:.2f} over 50 years" in verdict
    assert "FORM" not in verdict
    assert "which is there to be studied and decides nothing" in rest
    assert f"{stored['values']['beta.t50']:.2f}" in report
    assert "Botte" in rest  # the method's source stays
    for papers in ("ublished", "3.55", "<b>7", str(tmp_path)):
        assert papers not in "".join(part.partition('"')[2] for part in report.split("base64,"))

    rewrite(folder / "case.yml", {"mean: 25 mm": "mean: 25 kN"})
    failed = command("run", folder)
    assert (failed.returncode, "Traceback" in failed.stderr) == (2, False)
    assert (folder / "results" / "report.html").read_text(encoding="utf-8") == report


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["new", "x", "--from", "corroding"], "did you mean 'corroding-slab'"),
        (["new", "taken", "--from", "corroding-slab"], "nothing is overwritten"),
        (["check", "taken"], "case.yml does not exist"),
        (["run", "nowhere"], "case.yml does not exist"),
        (["reproduce", "nothing"], "no study 'nothing'"),
    ],
)
def test_bad_input_exits_2_with_one_message(command, tmp_path, arguments, cause):
    (tmp_path / "taken").mkdir()
    (tmp_path / "taken" / "notes.txt").touch()
    done = command(*arguments)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert cause in done.stderr


@pytest.mark.slow
def test_reproduce_writes_the_scoreboard_and_notices_drift(tmp_path, monkeypatch):
    changed = shutil.copytree(layout.case_folder("corroding-slab"), tmp_path / "case")
    recorded = json.loads((changed / "recorded.json").read_text())
    recorded["values"]["beta.t10"] += 0.001
    (changed / "recorded.json").write_text(json.dumps(recorded))
    monkeypatch.setattr(layout, "case_folder", lambda study: changed)
    drifted = reproduce.reproduce_studies(["corroding-slab"], tmp_path / "out")
    assert [line.split(":")[0] for line in drifted] == ["corroding-slab beta.t10"]
    board = pd.read_csv(tmp_path / "out" / "scoreboard.csv")
    assert ",".join(board.columns) == "study,id,source,unit,published,computed,status,note"
    assert len(list((tmp_path / "out" / "corroding-slab").glob("table-?.csv"))) == 4


def test_help_imports_nothing_heavy():
    code = "import sys, reassess.cli; print({'numpy', 'pandas', 'pint'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_fingerprint_follows_the_library_and_the_data(tmp_path, monkeypatch):
    monkeypatch.setattr(sphinx_extension, "PACKAGE", tmp_path / "lib")
    seen = set()
    for name, text in [("lib/a.py", "1"), ("lib/a.py", "2"), ("data/case.yml", "1")]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
        seen.add(sphinx_extension.fingerprint(tmp_path))
    assert len(seen) == 3


@pytest.mark.parametrize("study", layout.STUDIES)
def test_a_fork_is_valid_and_fits_its_schema(study, tmp_path):
    fork.fork_study(study, tmp_path)
    ra.load_case(tmp_path)
    case = YAML(typ="safe").load((tmp_path / "case.yml").read_text(encoding="utf-8"))
    schema = json.loads((tmp_path / fork.SCHEMA_FILE).read_text(encoding="utf-8"))
    jsonschema.validate(case, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(case | {"structure": case["structure"] | {"spam": 1}}, schema)


def test_a_printed_book_needs_a_browser_before_anything_is_built(command, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    done = command("book", "--pdf")
    assert (done.returncode, "needs Chromium" in done.stderr) == (2, True)
    assert not (tmp_path / "_build").exists()
