"""Many cases from one table: each row is the case that a hand would have written."""

import gc
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup

import reassess as ra
from problems import wait_until
from reassess.assessment import many
from reassess.assessment.population import Population
from reassess.cases.rows import case_of, cases_of
from reassess.report.ranking import folder_of_row

CASE = """\
format: 1
title: The beams of a floor
structure:
  source: drawing (sheet 1)
  kind: rc-beam
  spans: [6 m]
  supports: [pin, roller]
  section: {width: 300 mm, height: 500 mm as drawn}
  concrete: {fc: C25}
  bars: [{area: 1100 mm2, bottom_cover: 30 mm, inset: 18 mm, fy: B500}]
  stirrups: [{legs: 2, diameter: 8 mm, spacing: 200 mm, fy: B500}]
loads:
  floor: {use: office, width: 4 m, permanent: 3.5 kN/m2 as drawn}
  period: 50 years
target: {beta: 3.8, period: 50 years}
"""
HEADER = "name,structure.section.height (cm),structure.bars[1].area (mm2)\n"
TABLE = f"{HEADER}sound,55,1300\nweak,45,700\nwrong,55,lots\nas it is,,\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "case.yml").write_text(CASE, encoding="utf-8")
    return tmp_path


def written(folder, text, encoding="utf-8"):
    (path := folder / "table.csv").write_text(text, encoding=encoding)
    return path


def entries(case):
    return [(it.place, it.text, it.source) for it in case.entries]


def by_hand(folder, changes):
    (other := folder / "by hand").mkdir(exist_ok=True)
    text = CASE
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new, 1)
    (other / "case.yml").write_text(text, encoding="utf-8")
    return ra.load_case(other)


def rows_of(count):
    return HEADER + "".join(f"B{n},{45 + n / 2},{900 + 10 * n}\n" for n in range(count))


@pytest.mark.parametrize(
    ("column", "cell", "changes"),
    [
        ("structure.section.height (m)", "0,62", {"500 mm as": "0.62 m as"}),
        ("structure.section.height [mm]", "62 cm", {"500 mm as": "62 cm as"}),
        ("structure.spans (m)", "7", {"[6 m]": "[7 m]"}),
        ("structure.spans[1], mm", "6500", {"[6 m]": "[6500 mm]"}),
        ("structure.concrete.fc", "C35/45", {"C25": "C35/45"}),
        ("structure.bars[1].fy", "B400", {"B500": "B400"}),
        ("structure.supports", "[pin, pin]", {"roller": "pin"}),
        ("loads.floor.use", "classroom", {"office": "classroom"}),
        ("target.beta", "3,3", {"3.8": "3.3"}),
        ("structure.held_down", "true", {"  spans": "  held_down: true\n  spans"}),
        (
            "tests.fc.values (MPa)",
            "[31, 35.5, 33]",
            {"target": "tests: {fc: {values: [31 MPa, 35.5 MPa, 33 MPa]}}\ntarget"},
        ),
    ],
)
def test_a_row_is_the_case_as_a_hand_would_change_it(folder, column, cell, changes):
    table = written(folder, f"Floor 2\n\nName;{column};notes\nB1;{cell};east\n", "utf-16")
    ours, theirs = case_of(folder, cases_of(folder, table).rows[0]), by_hand(folder, changes)
    assert sorted(entries(ours), key=str) == sorted(entries(theirs), key=str)
    assert (ours.structure, list(ours.variables)) == (theirs.structure, list(theirs.variables))


def test_each_row_has_the_numbers_of_its_own_assessment_and_a_bad_one_costs_no_other(folder):
    found = ra.assess_many(folder, written(folder, TABLE), seed=3).set_index("name")
    assert found["verdict"].to_dict() == {
        "sound": "meets",
        "weak": "misses",
        "wrong": "none",
        "as it is": "meets",
    }
    alone = ra.assess(by_hand(folder, {"500 mm as": "45 cm as", "1100": "700"}), seed=3)
    expected = alone.beta, alone.allowed_factor, alone.code_check["utilisation"].max()
    assert found.loc["weak", ["beta", "allowed_factor", "code_check"]].tolist() == pytest.approx(
        expected, rel=1e-6
    )
    assert found.loc["wrong", "problem"].startswith("table.csv, row 4: structure.bars[1].area: ")
    assert np.isnan(found.loc["wrong", "beta"])
    assert not found["problem"].drop("wrong").any()
    assert sorted(it.name for it in folder.iterdir()) == ["by hand", "case.yml", "table.csv"]


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("name,structure.section.hieght (mm)", "did you mean 'height'"),
        ("name,structure.bars[2].area (mm2)", "has 1 in structure.bars"),
        ("name,structure.bars[0].area (mm2)", "counted from 1"),
        ("name,structure.bars.area (mm2)", "is a list"),
        ("name,structure.section.height (furlongs per day)", "no key with a known unit"),
        ("name,storey", "unknown key 'storey'"),
        ("name,structure.section,structure.section.height", "two columns change"),
        ("beam,structure.section.height (mm)", "no column 'name'"),
    ],
)
def test_a_wrong_column_is_refused_before_any_work(folder, header, message):
    with pytest.raises(ra.InputError, match=message):
        ra.assess_many(folder, written(folder, f"{header}\nB1,500\n"))


def test_no_row_is_lost_and_no_name_is_changed(folder):
    text = (
        "name,structure.section.height\n,mm\n007,500\nmean,500\n1.10,n/a\n007,520\n,480\nlast,\nend"
    )
    rows = cases_of(folder, written(folder, text)).rows
    assert [it.name for it in rows] == ["007", "mean", "1.10", "007", "", "last", "end"]
    assert [bool(it.problem) for it in rows] == [False, False, False, True, True, False, True]
    with pytest.raises(ra.InputError, match=r"row 5: structure\.section\.height"):
        case_of(folder, rows[2])


def test_a_dataframe_and_a_spreadsheet_are_tables_too(folder):
    frame = pd.DataFrame(
        {"name": [1, 2], "structure.stirrups[1].legs": [4, np.nan], "target.beta": [3.125, 3.3]}
    )
    frame.to_excel(folder / "table.xlsx", index=False)
    for table in (frame, frame.set_index("name"), folder / "table.xlsx"):
        rows = cases_of(folder, table).rows
        cases = [case_of(folder, row) for row in rows]
        assert [it.name for it in rows] == ["1", "2"]
        assert [(it.structure.stirrups[0].legs, it.target.beta) for it in cases] == [
            (4, 3.125),
            (2, 3.3),
        ]


def test_a_number_in_place_of_a_class_is_said_to_have_no_scatter(folder):
    table = pd.DataFrame({"name": ["B1"], "structure.concrete.fc (MPa)": [30]})
    cautions = ra.assess_many(folder, table)["cautions"][0]
    assert "30 MPa takes the place of 'C25', and has no scatter" in cautions


@pytest.mark.slow
def test_the_command_ranks_the_rows_and_keeps_their_names_as_text(folder, command):
    odd = ["=1+1", "<b>*B*</b> $x$ | y", "../../up"]
    written(folder, TABLE + "".join(f"{name},52,{1000 + n}\n" for n, name in enumerate(odd)))
    checked = command("check", ".", "--each", "table.csv")
    assert checked.returncode == 2
    assert "1 of 7 rows are wrong\n'wrong': table.csv, row 4" in checked.stderr
    done = command("assess", ".", "--each", "table.csv")
    assert done.returncode == 0, done.stderr
    assert "1 misses its target, 5 meet their target and 1 could not be assessed" in done.stdout
    summary = pd.read_csv(folder / "results" / "summary.csv")
    assert summary["name"].tolist() == ["sound", "weak", "wrong", "as it is", "'=1+1", *odd[1:]]
    page = BeautifulSoup((folder / "results" / "report.html").read_text("utf-8"), "html.parser")
    ranks = [row.find_all("td")[1].text for row in page.find_all("table")[1].tbody.find_all("tr")]
    assert (ranks[0], ranks[-1], set(ranks[1:-1])) == ("weak", "sound", {"as it is", *odd})
    assert page.img
    assert command("assess", ".", "--each", "table.csv", "--row", odd[2]).returncode == 0
    own = folder_of_row(folder, odd[2]) / "results"
    assert own.parents[1] == folder / "rows"
    values = json.loads((own / "values.json").read_text())["values"]
    assert values["assessment.beta"] == pytest.approx(summary["beta"].iloc[-1], rel=1e-6)
    assert f"The beams of a floor: {odd[2]}" in (own / "report.html").read_text("utf-8")
    assert (folder / "results" / "summary.csv").exists()
    assert (
        "did you mean 'weak'"
        in command("assess", ".", "--each", "table.csv", "--row", "week").stderr
    )


@pytest.mark.slow
def test_a_run_that_is_killed_halfway_goes_on(folder):
    table, journal = written(folder, rows_of(12)), folder / many.JOURNAL
    arguments = [sys.executable, "-m", "reassess", "assess", folder, "--each", table, "--jobs", "1"]
    with subprocess.Popen(arguments, stderr=subprocess.DEVNULL) as process:
        wait_until(lambda: journal.exists() and journal.read_text().count("\n") > 5)
        process.kill()
    with journal.open("a") as file:
        file.write('\n{"key": "cut sho')
    said = []
    resumed = ra.assess_many(folder, table, progress=lambda done, total: said.append(done))
    assert 5 <= said[0] < said[-1] == 12
    assert not journal.exists()
    pd.testing.assert_frame_equal(resumed, ra.assess_many(folder, table))


@pytest.mark.parametrize(("what", "kept"), [("", 2), ("row", 1), ("case", 0), ("seed", 0)])
def test_a_stopped_run_keeps_only_the_rows_that_still_hold(folder, rewrite, what, kept):
    def stop(done, total):
        said.append(done)
        if done == 2 or len(said) > 3:
            raise KeyboardInterrupt

    table, said = written(folder, rows_of(3)), []
    with ra.parallel(jobs=1), pytest.raises(KeyboardInterrupt):
        ra.assess_many(folder, table, progress=stop)
    rewrite(table, {"900": "901"} if what == "row" else {})
    rewrite(folder / "case.yml", {"4 m": "5 m"} if what == "case" else {})
    with pytest.raises(KeyboardInterrupt):
        ra.assess_many(folder, table, 2 if what == "seed" else None, progress=stop)
    assert said[-1] == kept


def test_one_core_all_cores_and_a_cluster_give_the_same_numbers(folder, cluster):
    table, found = written(folder, TABLE), []
    for workers in ({"jobs": 1}, {"jobs": 2}, {"scheduler": cluster[0]}):
        with ra.parallel(**workers):
            found.append(ra.assess_many(folder, table))
    assert found[0]["beta"].notna().sum() == 3
    for other in found[1:]:
        pd.testing.assert_frame_equal(found[0], other, check_exact=True)


def test_the_verdict_is_printed_and_saved_before_the_rest_of_the_report(folder):
    script = (
        "import os, sys; from reassess import cli; from reassess.report import assessment\n"
        "assessment.report_of = lambda *given: os._exit(9)\n"
        "sys.argv[1:] = ['assess', '.']; cli.main()"
    )
    cut = subprocess.run([sys.executable, "-c", script], cwd=folder, capture_output=True, text=True)
    beta = json.loads((folder / "results" / "values.json").read_text())["values"]["assessment.beta"]
    assert cut.returncode == 9
    assert cut.stdout == f"The structure meets the target of 3.8. Beta is {beta:.2f}.\n"
    assert "This is the verdict alone" in (folder / "results" / "report.html").read_text("utf-8")


def test_the_samples_of_past_rows_do_not_pile_up(folder, monkeypatch):
    monkeypatch.setattr(many, "TIDY", 2)
    table, alive = written(folder, rows_of(6)), []

    def count(done, total):
        alive.append(sum(type(it) is Population for it in gc.get_objects()))

    gc.collect()
    gc.disable()  # as good as what Python does for objects that have lived a while
    try:
        with ra.parallel(jobs=1):
            ra.assess_many(folder, table, progress=count)
    finally:
        gc.enable()
    one_row = alive[1] - alive[0]
    assert max(alive) - alive[0] <= 3 * one_row
