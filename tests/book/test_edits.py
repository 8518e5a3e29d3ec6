"""What a fork's report makes of edited cells and like cautions, and an own model's scaling."""

import re
import shutil
import warnings

import numpy as np
import pytest
from nbformat.v4 import new_code_cell

import reassess as ra
from reassess.book.cautions import merged
from reassess.book.chapter import Chapter
from reassess.book.edits import Edits
from reassess.book.fork import forked_chapter
from reassess.book.layout import REPORT_VARIABLE, STUDIES, case_folder
from reassess.report.words import in_words
from reassess.studies.beams.model import BeamModel
from reassess.studies.frame.levels import factored
from reassess.studies.models import differ, wide_samples


def changed(notebook):
    edits = Edits(notebook)
    return [it.source for it in notebook.cells if edits.is_own_code(it) or edits.is_outdated(it)]


@pytest.mark.parametrize("study", STUDIES)
def test_a_fresh_fork_has_no_edits(study):
    assert changed(forked_chapter(study)) == []


def test_a_changed_cell_outdates_its_text_unless_the_user_has_rewritten_that():
    notebook = forked_chapter("corroding-slab")
    at = next(i for i, it in enumerate(notebook.cells) if it.source.startswith("def margin"))
    text, code = notebook.cells[at - 1 : at + 1]
    code.source += "\n\n"
    assert changed(notebook) == []
    code.source = code.source.replace("2.70", "3.78")
    assert changed(notebook) == [text.source, code.source]
    text.source = "## Our law"
    assert changed(notebook) == [code.source]


def test_an_added_cell_outdates_nothing_and_an_older_fork_has_no_edits():
    notebook = forked_chapter("bridge")
    notebook.cells.insert(5, new_code_cell("print(1)"))
    assert changed(notebook) == ["print(1)"]
    del notebook.metadata.reassess["cells"]
    assert changed(notebook) == []


def test_only_cautions_that_differ_in_their_figures_are_merged():
    cautions = ["beta is 1.5.", "beta is -2e-3 (and 4 more of this kind).", "fc_1 is.", "fc_2 is."]
    assert merged(cautions) == ["beta is 1.5 (and 5 more of this kind).", *cautions[2:]]


def test_models_that_differ_only_in_a_tail_are_told_apart():
    samples = wide_samples(ra.Joint({"x": ra.Lognormal(mean=100, cov=0.1)}))
    assert differ(lambda x: np.where(x < 70, 0, x), lambda x: x, samples)
    assert not differ(lambda x: np.sqrt(x) ** 2, lambda x: x, samples)


def test_a_weaker_model_scales_the_curves_and_the_margin():
    case = ra.load_case(case_folder("rc-beam"))
    weaker = BeamModel(case, lambda beam, **samples: 0.5 * beam.resistance(**samples))
    samples = {"fy": np.array([500.0, 600.0]), "Q": 0.0}
    whole, half = (it.tests["failure"] for it in (BeamModel(case), weaker))
    assert weaker.margin()(**samples) == pytest.approx(case.margin()(**samples) / 2, rel=0.002)
    for sensor, own, built_in in zip(
        whole.sensors, half.predict(**samples), whole.predict(**samples), strict=True
    ):
        if sensor.deflections is None:
            assert own == pytest.approx(built_in / 2)
        else:  # it starts as stiff, and fails at half the deflection
            assert own[:, 0] == pytest.approx(built_in[:, 0], rel=0.05)
            assert np.isnan(own).sum() > np.isnan(built_in).sum()


def test_a_frames_own_model_sees_the_confidence_factor():
    case, factors = ra.load_case(case_folder("avellino-frame")), [1, 1.2, 1.35]
    twice = factored(case, factors, model=lambda frame, **x: 2 * frame.demand_ratio(**x))
    assert twice == pytest.approx(2 * factored(case, factors))


def test_a_sentence_names_variables_in_words_and_leaves_other_quotes_alone():
    case = ra.load_case(case_folder("office-beam"))
    said = in_words(case, "'top_cover' and 6 tests of fc move beta; see 'a_b' and target.beta.")
    assert said == (
        "The top cover of bar layer 2 and 6 tests of the concrete strength ($f_c$) move "
        r"$\beta$; see 'a\_b' and target.beta."
    )


@pytest.mark.parametrize("is_report", [False, True])
def test_a_page_folds_its_cautions_and_a_report_shows_each_once(tmp_path, monkeypatch, is_report):
    shown = []
    monkeypatch.setenv(REPORT_VARIABLE, "1" * is_report)
    monkeypatch.setattr("reassess.book.cautions.display", lambda it, **_: shown.append(it))
    monkeypatch.setattr(
        "reassess.book.chapter.publish_display_data", lambda it, **_: shown.append(it)
    )
    text = (case_folder("corroding-slab") / "case.yml").read_text(encoding="utf-8")
    spare = "\n  spare: {distribution: normal, mean: 1, sd: 0.1}"
    folder = shutil.copytree(case_folder("corroding-slab"), tmp_path / "slab")
    (folder / "case.yml").write_text(re.sub(r"(?m)^variables:.*", rf"\g<0>{spare}", text), "utf-8")
    with warnings.catch_warnings(action="always"):
        Chapter(folder).conclude()
    page = "\n".join(it["text/markdown"] for it in shown)
    assert page.count("points to the variable") == 1
    assert "Corroded beams scatter far more" in page
    assert ("<details>" in page) != is_report
