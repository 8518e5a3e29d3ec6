import hashlib
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import reassess as ra
from reassess.report.folder import new_results

SLOW = """
import os, subprocess, sys, time
command = [sys.executable, "-c", "import time; time.sleep(90)"]
child = subprocess.Popen(command, start_new_session=True)
open("started.txt", "w").write(f"{os.getpid()} {child.pid}")
time.sleep(90)
"""
SOLVER = "from material import FACTOR\nopen('out.txt', 'w').write(str(FACTOR * 1.0))"
SECTION = """
import reassess as ra
bars = [ra.Bar(600, 450, ra.Steel(500))]
try:
    print(ra.Section(ra.Shape(300, 500), ra.Concrete(30), bars).moment_curvature().capacity)
except ra.ReassessError as error:
    print(error)
"""
CASE = """
format: 1
solver: {command: ["{python}", slow.py], files: [slow.py], template: in.txt,
         result: out.txt, unit: kN}
variables: {x: {distribution: lognormal, mean: 30 MPa, cov: 0.1}}
settings: {runs: 6}
"""
posix = pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")


def program(folder, script, files=(), **options):
    (folder / "in.txt").write_text("{{x}}")
    given = {"template": folder / "in.txt", "result": "out.txt", "files": files}
    return ra.Program(["{python}", *script], **given, **options)


def within(seconds, condition):
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.1)
    return condition()


def started(folder):
    return [int(pid) for it in folder.rglob("started.txt") for pid in it.read_text().split()]


def are_gone(pids):
    try:
        return all(psutil.Process(it).status() == "zombie" for it in pids if psutil.pid_exists(it))
    except psutil.NoSuchProcess:
        return False


def test_a_timeout_ends_the_solvers_children_too(tmp_path):
    with pytest.raises(ra.ModelError, match="took over"):
        program(tmp_path, ["-c", SLOW], timeout=3).run({"x": 1}, tmp_path)
    assert len(pids := started(tmp_path)) == 2
    assert within(10, lambda: are_gone(pids))


@posix
@pytest.mark.slow
@pytest.mark.parametrize("how", ["Ctrl-C", "SIGTERM", "Ctrl-C in Python"])
def test_a_signal_leaves_nothing_running(tmp_path, how):
    for name, text in {"case.yml": CASE, "slow.py": SLOW, "in.txt": "{{x}}"}.items():
        (tmp_path / name).write_text(text)
    script = "import reassess as ra\nwith ra.parallel(jobs=2): ra.load_case('.').run_design()"
    command = ["-c", script] if "Python" in how else ["-m", "reassess", "run", ".", "--jobs", "2"]
    process = subprocess.Popen(
        [sys.executable, *command],
        cwd=tmp_path,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert within(200, lambda: len(started(tmp_path)) == 4)
    family = [it.pid for it in psutil.Process(process.pid).children(recursive=True)]
    process.terminate() if how == "SIGTERM" else os.killpg(process.pid, signal.SIGINT)
    assert process.wait(15)
    assert within(10, lambda: are_gone(family + started(tmp_path)))
    assert not list(tmp_path.glob(".running-*"))


@pytest.mark.parametrize("changed", ["solver.py", "material.py", "laws/steel.py"])
def test_runs_are_done_again_when_a_script_or_its_imports_change(tmp_path, changed):
    (tmp_path / "laws").mkdir()
    material = "from laws.steel import OWN\nFACTOR = OWN * 1.0"
    for name, text in {
        "solver.py": SOLVER,
        "material.py": material,
        "laws/steel.py": "OWN = 1.0",
    }.items():
        (tmp_path / name).write_text(text)
    campaign = ra.Campaign(program(tmp_path, ["-B", tmp_path / "solver.py"]), tmp_path / "runs")
    assert (campaign(x=1), campaign(x=1), campaign.executed) == (1, 1, 0)
    (tmp_path / changed).write_text((tmp_path / changed).read_text().replace("1.0", "20.0"))
    with pytest.warns(ra.ReassessWarning, match="the model has changed"):
        assert campaign(x=1) == 20


@pytest.mark.parametrize("text", ["1 234.5 kN", "12\u00a0345", "1.2 E+03", "1.2 x 10^3", "1,234.5"])
def test_a_part_of_a_number_is_no_result(tmp_path, text):
    script = ["-c", f"open('out.txt', 'w', encoding='utf-8').write({'Peak: ' + text!a})"]
    with pytest.raises(ra.ModelError, match="where one number belongs"):
        program(tmp_path, script, label="Peak").run({"x": 1}, tmp_path)


@pytest.mark.parametrize("argument", ["a&calc", "%PATH%", 'a"b', "x|y"])
def test_a_batch_files_arguments_cannot_reach_the_shell(tmp_path, argument):
    (tmp_path / "in.txt").write_text("{{x}}")
    with pytest.raises(ra.InputError, match="through its shell"):
        ra.Program(["SOLVE.BAT", argument], template=tmp_path / "in.txt", result="out.txt")


def test_results_that_are_held_open_lose_nothing(tmp_path, monkeypatch):
    for name in ("results", "results.previous"):
        (tmp_path / name).mkdir()
    rename = Path.rename

    def as_on_windows(path, target):
        if path.name == "results":
            raise PermissionError(13, "in use")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", as_on_windows)
    with pytest.warns(ra.ReassessWarning, match=r"results\.2"), new_results(tmp_path) as results:
        results.fresh.mkdir(parents=True)
        (results.fresh / "report.html").touch()
    assert (results.final / "report.html").exists()
    assert {it.name for it in tmp_path.iterdir()} == {"results", "results.previous", "results.2"}


def python(*arguments, folder=None, **variables):
    environment = os.environ | {name: str(value) for name, value in variables.items()}
    return subprocess.run(
        [sys.executable, *arguments], env=environment, cwd=folder, capture_output=True, check=True
    ).stdout.decode("cp1252")


@pytest.mark.slow
def test_a_cache_that_is_damaged_or_cannot_be_written_only_costs_time(tmp_path):
    first = float(python("-c", SECTION, NUMBA_CACHE_DIR=tmp_path))
    indices = list(tmp_path.rglob("*.nbi"))
    for path in indices:
        path.write_bytes(b"")
    assert float(python("-c", SECTION, NUMBA_CACHE_DIR=tmp_path)) == first
    assert float(python("-c", SECTION, NUMBA_CACHE_DIR=indices[0] / "no folder")) == first


def test_the_solvers_say_that_they_must_be_compiled():
    assert "unset NUMBA_DISABLE_JIT" in python("-c", SECTION, NUMBA_DISABLE_JIT=1)


@pytest.mark.slow
def test_a_fork_on_a_narrow_console_with_stray_modules(tmp_path):
    def reassess(*arguments):
        return python("-m", "reassess", *arguments, folder=tmp_path, PYTHONIOENCODING="cp1252")

    folder = tmp_path / "Łódź"
    reassess("new", folder.name, "--from", "site-tests")
    for name in ("ipykernel_launcher", "reassess", "pandas", "psutil", "sitecustomize", "mistune"):
        (folder / f"{name}.py").write_text(f"open({str(tmp_path / 'executed')!a}, 'w').close()")
    assert "valid" in reassess("check", folder.name)
    reassess("run", folder.name)
    assert not (tmp_path / "executed").exists()
    digest = hashlib.sha256((folder / "chapter.ipynb").read_bytes()).hexdigest()
    assert digest in (folder / "results" / "report.html").read_text("utf-8")
