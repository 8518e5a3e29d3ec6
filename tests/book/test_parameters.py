"""A fork's parameters, its kernel, and its files for a paper."""

import json
import subprocess
import sys

import matplotlib
import nbformat
import pandas as pd
import pytest

import reassess as ra
from reassess.book import execute, fork
from reassess.book.exports import latex_table
from reassess.book.layout import case_folder
from reassess.book.run import run_case
from reassess.markup import Markup, symbol
from reassess.report import style
from reassess.studies.slab import figures

CELLS = [
    "# Parameters\nseed = None\nrate = 1.0",
    """
import pandas as pd
from reassess.book import Chapter
from reassess.studies.slab import figures

chapter = Chapter(".", seed=seed)
chapter.record("cover", chapter.case.variables["cover"].marginal.mean * rate)
chapter.record("seed", chapter.case.settings.seed)
chapter.figure(figures.drawing(chapter.case), "The strip.")
chapter.table("thirds", pd.DataFrame({"x": [1 / 3]}), "A third.")
chapter.assessment = None
chapter.conclude()
print(chapter.values.values)
""",
]


@pytest.fixture
def folder(tmp_path):
    """A fork of the slab whose notebook is short, and has a parameter of the user's."""
    fork.fork_study("corroding-slab", folder := tmp_path / "fork")
    notebook = nbformat.read(folder / fork.CHAPTER_FILE, as_version=4)
    notebook.cells = [nbformat.v4.new_code_cell(source) for source in CELLS]
    notebook.cells[0].metadata.tags = ["parameters"]
    nbformat.write(notebook, folder / fork.CHAPTER_FILE)
    return folder


@pytest.mark.slow
def test_a_run_takes_keys_and_parameters_in_its_own_python(command, folder, tmp_path, monkeypatch):
    (kernel := tmp_path / "jupyter" / "kernels" / "python3").mkdir(parents=True)
    other = {"argv": ["no-such-python"], "display_name": "Another", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(other))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    before = (folder / "case.yml").read_bytes()
    done = command("run", folder, "-p", "variables.cover.mean=4 cm", "-p", "rate=2", "-p", "seed=7")
    assert done.returncode == 0, done.stderr
    results = folder / "results"
    assert json.loads((results / "values.json").read_text())["values"] == {"cover": 80, "seed": 7}
    assert "variables.cover.mean = 4 cm; rate = 2" in (results / "report.html").read_text("utf-8")
    assert (folder / "case.yml").read_bytes() == before
    assert (results / "paper" / "figure-1.pdf").read_bytes().startswith(b"%PDF")
    assert "<svg" in (results / "paper" / "figure-1.svg").read_text("utf-8")
    assert "\n0.333 \\\\\n" in (results / "paper" / "table-1.tex").read_text("utf-8")


def test_plain_papermill_runs_a_fork(folder):
    options = ["--cwd", folder, "-p", "rate", "3", "-y", "changes: {variables.cover.mean: 20 mm}"]
    files = folder / fork.CHAPTER_FILE, folder / "out.ipynb"
    subprocess.run([sys.executable, "-m", "papermill", *files, *options], check=True)
    assert "'cover': 60.0" in nbformat.read(files[1], as_version=4).cells[-1].outputs[-1].text


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("rat", "2", "no parameter 'rat'; did you mean 'rate'"),
        ("seed", "many", "^the parameter: settings.seed: "),
        ("structure.covr", "40 mm", "^the parameter: structure.covr: .*did you mean 'cover'"),
        ("structure.width", "3 kN", "^the parameter: structure.width: .*is a force"),
        ("variables.cover.mean", "35", "^the parameter: variables.cover: .*has no unit"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*has no scatter")
def test_a_bad_parameter_is_refused_before_any_kernel(folder, monkeypatch, name, value, cause):
    monkeypatch.delattr(execute, "papermill")
    with pytest.raises(ra.InputError, match=cause):
        run_case(folder, {name: value})


def test_a_kernel_that_does_not_answer_gives_a_clear_error(folder, monkeypatch):
    silent = [sys.executable, "-c", "import time; time.sleep(60)"]
    monkeypatch.setattr(execute.OwnKernel, "format_kernel_cmd", lambda *_, **__: silent)
    monkeypatch.setattr(execute, "PATIENCE", 1)
    with pytest.raises(ra.ReassessError, match="kernel did not answer"):
        run_case(folder)
    assert not (folder / "results").exists()


def test_a_kernel_collects_rarely_and_still_saves_a_file_that_was_left_open(tmp_path):
    code = "import gc; log = open('log.txt', 'w'); log.write(str(gc.get_threshold()[0]))"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    execute.execute(notebook, "fork", tmp_path, {})
    assert (tmp_path / "log.txt").read_text() == "100000"


def test_the_inputs_show_a_setting_as_it_was_overridden():
    entries = ra.load_case(case_folder("corroding-slab"), {"samples": 5000}).entries
    assert [it.text for it in entries if it.place == ("settings", "samples")] == ["5000"]


def test_a_table_in_latex_keeps_its_symbols_and_escapes_the_rest():
    frame = pd.DataFrame({"name": [symbol("fy"), "50% & $x_1$ \\input", Markup("**β**")]})
    lines = latex_table(frame.assign(x=[-1.234, 2e-9, 3]), "In mm.").splitlines()
    assert lines[3] == r"\begin{tabular}{lr}"
    assert lines[7:10] == [
        r"$f_y$ & $-$1.23 \\",
        r"50\% \& \$x\_1\$ \textbackslash{}input & $2.00 \times 10^{-9}$ \\",
        r"\textbf{$\beta$} & 3.00 \\",
    ]


def test_drawing_changes_no_setting_and_a_figure_keeps_its_symbols():
    before = matplotlib.rcParams.copy()
    style.as_png(figures.drawing(ra.load_case(case_folder("corroding-slab"))))
    assert dict.__eq__(matplotlib.rcParams, before)

    @style.styled
    def bars():
        figure, (axes,) = style.panels()
        axes.barh([symbol("K_E"), "$5 or $6"], [1, 2])
        return figure

    assert [it.get_parse_math() for it in bars().axes[0].get_yticklabels()] == [True, False]
