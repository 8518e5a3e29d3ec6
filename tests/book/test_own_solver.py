"""A user's solver, through the commands."""

import shutil

import pandas as pd
import pytest

from reassess.book.layout import ROOT


def test_check_starts_nothing_and_run_drives_opensees(command, oracle, tmp_path):
    oracle("openseespy.opensees")
    folder = shutil.copytree(ROOT / "data" / "own-solver", tmp_path / "portal")
    assert "a template of column, beam" in command("check", folder).stdout
    assert not (folder / "runs").exists()
    done = command("run", folder, "--jobs", 2, "-p", "runs=20")
    assert done.returncode == 0, done.stderr
    runs = pd.read_csv(folder / "results" / "runs.csv", index_col="run").to_numpy()
    assert runs[:, -1] == pytest.approx((runs[:, 0] + runs[:, :2].min(axis=1)) / 2, rel=1e-3)
    assert len(runs) == 20
    failed = command("run", folder, "-p", "rnus=20")
    assert (failed.returncode, "did you mean 'runs'" in failed.stderr) == (2, True)


@pytest.mark.slow
def test_a_design_goes_out_and_its_results_come_back_in_any_order(command, tmp_path):
    case = """format: 1
study: bridge
variables:
  fc: {distribution: normal, mean: 300 kg/cm2, sd: 30 kg/cm2}
  h: {distribution: normal, mean: 0.5 m, sd: 10 mm}
"""
    (tmp_path / "case.yml").write_text(case)
    assert command("design", ".").returncode == 0
    assert "nothing is overwritten" in command("design", ".").stderr
    design = pd.read_csv(tmp_path / "design.csv")
    design["Result [kN]"] = 2 * design["fc (kg/cm2)"]
    design[["run", "Result [kN]"]].drop([4, 6])[::-1].to_csv(
        tmp_path / "out.csv", sep=";", decimal=",", index=False
    )
    (tmp_path / "case.yml").write_text(case + "runs: {design: design.csv, file: out.csv}")
    assert "runs 5, 7" in command("run", ".").stderr
    (tmp_path / "case.yml").write_text(
        case + "runs: {design: design.csv, file: out.csv, leave_out_missing: true}"
    )
    assert command("run", ".").returncode == 0
    values = pd.read_json(tmp_path / "results" / "values.json")["values"]
    assert values["design_resistance.gram_charlier"] == pytest.approx((600 - 3.04 * 60) / 1.06)
    assert "runs 5, 7" in (tmp_path / "results" / "report.html").read_text(encoding="utf-8")

    design.to_csv(tmp_path / "both.csv", index=False)
    (tmp_path / "case.yml").write_text(case + "runs: {file: both.csv}")
    assert command("run", ".").returncode == 0
    values = pd.read_json(tmp_path / "results" / "values.json")["values"]
    assert (values["pce.mean"], values["pce.sd"]) == pytest.approx((600, 60))
