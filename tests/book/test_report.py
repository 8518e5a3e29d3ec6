"""The report of `reassess assess`."""

import hashlib
import json
import re
import shutil

import numpy as np
import pytest

import reassess as ra
from made_up import beam, slab
from reassess.assessment.design_point import design_point, importance, mean_point
from reassess.book.layout import case_folder
from reassess.report import assessment, checks
from reassess.report.hand_check import hand_check
from reassess.report.page import page
from scratch import case_of, regular_frame

HEADINGS = [
    "Cautions",
    "What to do next",
    "The structure and its inputs",
    "What the evidence does",
    "The code's check",
    "Partial factors",
    "A hand check",
    "Method and limits",
]
TWO_SPANS = {"spans": ["6 m", "7 m"], "supports": ["pin", "roller", "roller"]}
TWO_SPANS["bars"] = [
    {"area": "1200 mm2", "depth": f"{d} mm", "fy": "fy", "fu": "fy"} for d in (50, 550)
]


def words_of(html):
    return re.sub(r'src="data:[^"]*"', "", html)


@pytest.mark.slow
def test_from_a_fork_to_a_report_and_its_pdf(command, tmp_path, rewrite):
    assert "reassess assess" in command("new", "my beam", "--from", "assessment").stdout
    folder = tmp_path / "my beam"
    (folder / "chapter.ipynb").unlink()
    rewrite(folder / "case.yml", {"A floor beam of 1974": "Beam <b>7</b>"})
    if not shutil.which("chromium"):
        pytest.skip("no Chromium on PATH")
    done = command("assess", folder, "--pdf")
    assert done.returncode == 0, done.stderr
    assert "sampling" in done.stderr
    values = json.loads((folder / "results" / "values.json").read_text())["values"]
    assert values["assessment.beta"] == pytest.approx(ra.assess(folder).beta)
    assert 0 < values["assessment.pf"] < 1
    text = words_of((folder / "results" / "report.html").read_text(encoding="utf-8"))
    assert [h for h in re.findall("<h2>(.*?)</h2>", text) if h != "Decisions"] == HEADINGS
    for kind in ("Figure", "Table"):
        numbers = re.findall(rf"<strong>{kind} (\d+)\.", text)
        assert numbers == [str(n + 1) for n in range(len(numbers))] != []
    assert hashlib.sha256((folder / "case.yml").read_bytes()).hexdigest() in text
    for wanted in (
        "An example, on synthetic data",
        "bar layer 1",
        f"{values['assessment.beta']:.2f}",
    ):
        assert wanted in text
    assert not re.search(rf"\de[+-]\d\d\b|\[\d\]\.|<b>7|{re.escape(str(tmp_path))}", text)
    assert (folder / "results" / "report.pdf").read_bytes().startswith(b"%PDF")


def test_without_a_browser_the_pdf_is_refused_at_once(command, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    done = command("assess", case_folder("assessment"), "--pdf")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "needs Chromium" in done.stderr


def composite():
    structure = {
        "kind": "composite-beam",
        "span": "9 m",
        "distributed_loads": [{}],
        "slab": {"width": "2 m", "thickness": "120 mm", "concrete": {"fc": "33 MPa"}},
        "profile": {
            "web": {"height": "373 mm", "thickness": "8.6 mm"},
            "top_flange": {"width": "180 mm", "thickness": "13.5 mm"},
            "fy": "fy",
        },
        "studs": {"count": 90, "resistance": "80 kN"},
    }
    fy, q = ({"distribution": "lognormal", "mean": m, "cov": 0.1} for m in ("390 MPa", "14 kN/m2"))
    loads = {
        "floor": {"width": "3 m", "imposed": "q", "permanent": "2 kN/m2"},
        "period": "50 years",
    }
    return case_of(structure, variables={"fy": fy, "q": q}, loads=loads)


@pytest.mark.parametrize(
    ("case", "mode"),
    [
        (beam, "bending"),
        (lambda: beam({"stirrups": []}), "shear"),
        (lambda: beam(TWO_SPANS, Q={"mean": "300 kN"}), "bending"),
        (lambda: beam(TWO_SPANS | {"stirrups": []}), "shear"),
        (lambda: slab({"span": "1 m"}), "bending"),
        (lambda: slab({"span": "1 m"}), "shear"),
        (composite, "bending"),
        (composite, "shear"),
    ],
)
def test_the_hand_check_comes_near_the_model_and_the_design_point_just_fails(case, mode):
    found = ra.assess(case()).engine.whole
    points = {"means": mean_point(found), "design": design_point(found, int(mode == "shear"))}
    table = hand_check(found.model, mode, points).set_index("quantity").astype(float)
    by_hand, by_model = table.iloc[-2:].to_numpy()
    assert by_hand[0] == pytest.approx(by_model[0], rel=0.08)
    assert table["design"].iloc[-3] == pytest.approx(1, abs=0.08)


def test_the_shares_and_the_design_point_are_those_of_form():
    case = beam({"shear_checked_elsewhere": True})
    found, form = ra.assess(case).engine.whole, ra.form(case.margin(), case.inputs)
    assert dict(importance(found)) == pytest.approx(
        {n: a**2 for n, a in form.alpha.items()}, abs=0.04
    )
    point = design_point(found, 0).values
    assert {n: point[n] for n in case.inputs} == pytest.approx(form.design_point, rel=0.03)


def test_a_frames_report_and_a_part_that_gives_no_answer(monkeypatch):
    fc = {"fc": {"distribution": "lognormal", "mean": "30 MPa", "cov": 0.2, "per": "storey"}}
    case = case_of(regular_frame(2, 1, fc="fc"), variables=fc, target={"beta": 1.3})
    result = ra.assess(case)
    text = page(assessment.report_of(case, result).html(), case.title, example=case.example)
    assert "given that the earthquake comes" in text
    assert "demand over capacity" in text

    def fail(*arguments):
        raise ra.ModelError("it broke")

    monkeypatch.setattr(checks, "hand_check", fail)
    text = page(assessment.report_of(case, result).html(), case.title, example=case.example)
    assert "The hand check could not be made:</strong> it broke" in text
    assert "Method and limits" in text


@pytest.mark.slow
@pytest.mark.parametrize(("imposed", "is_advised"), [("93 kN", True), ("120 kN", False)])
def test_a_proof_load_comes_with_its_risk_and_is_not_advised_where_that_is_high(
    imposed, is_advised
):
    case = beam({"steps": 8}, Q={"mean": imposed})
    sheets = assessment.report_of(case, ra.assess(case))
    text, least = (
        page(sheets.html(), case.title, example=case.example),
        sheets.values.values["proof.least_load"],
    )
    assert "of breaking the structure" in text
    assert ("it is not advised" not in text) == is_advised
    risk = np.mean(case.critical_load(**case.inputs.sample(20_000, seed=1)) <= 1e3 * least)
    assert float(re.search(r"a chance of ([\d.]+)%", text)[1]) / 100 == pytest.approx(
        risk, abs=0.02
    )
    proven = beam(
        {"steps": 8}, Q={"mean": imposed}, proof_load={"carried": f"{least} kN"}, target=None
    )
    assert ra.assess(proven).beta == pytest.approx(3.3, abs=0.05)
