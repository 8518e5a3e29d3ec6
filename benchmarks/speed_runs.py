"""The overhead of an external run, and how time and memory grow with rows and samples."""

import shutil
import subprocess
import tempfile
import tracemalloc
from pathlib import Path
from timeit import timeit

import numpy as np
import pandas as pd

import reassess as ra
from reassess.book.layout import case_folder
from summary import seconds

RUNS = 200


def overhead(folder):
    """A program that only copies its input, beside starting it bare."""
    (folder / "in.txt").write_text("{{x}}")
    command = [shutil.which("cp"), "in.txt", "out.txt"]
    program = ra.Program(command, template=folder / "in.txt", result="out.txt")
    ours = (
        seconds(lambda: ra.Campaign(program, tempfile.mkdtemp(dir=folder))(x=np.arange(RUNS)))
        / RUNS
    )
    bare = seconds(lambda: subprocess.run(command, cwd=folder, check=True), 0.5)
    return pd.DataFrame(
        [
            {
                "a saved run (ms)": 1e3 * ours,
                "the bare command (ms)": 1e3 * bare,
                "overhead (ms)": 1e3 * (ours - bare),
            }
        ]
    )


def peak_memory(task):
    tracemalloc.start()
    task()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def times(usual, tenfold):
    """Of each task. The small one is timed ten times in a row, in turn with the large one.

    A processor slows under a long load, so a short run alone would flatter the small task.
    """
    rounds = [(timeit(usual, number=10) / 10, timeit(tenfold, number=1)) for _ in range(3)]
    return np.min(rounds, axis=0)


def growth(folder):
    """Each task at its usual size, and at ten times that."""

    def logger(rows):
        case = shutil.copytree(case_folder("rc-beam"), folder / str(rows))
        x = np.linspace(0, 10, rows)
        table = {"deflection (mm)": x, "load (kN)": 30 * np.tanh(x / 4), "moment (kN m)": x / 2}
        pd.DataFrame(table).to_csv(case / "synthetic-test.csv", index=False, float_format="%.6f")
        return lambda: ra.load_case(case)

    def samples(study):
        case = ra.load_case(case_folder(study))
        return lambda n: lambda: case.analyse_many(case.inputs.sample(n, seed=1))

    def table(rows):
        path = folder / f"{rows}.csv"
        values = np.random.default_rng(1).normal(30, 3, rows).round(1)
        pd.DataFrame({"core": [f"C{i}" for i in range(rows)], "fc (MPa)": values}).to_csv(
            path, index=False
        )
        return lambda: ra.read_table(path)

    tasks = {
        "rows of a table": (table, 10**4),
        "rows of a logger": (logger, 10**5),
        "RC beams": (samples("rc-beam"), 4000),
        "composite beams": (samples("composite-beam"), 4000),
        "frames": (samples("avellino-frame"), 4000),
    }
    rows = []
    for name, (task, size) in tasks.items():
        both = task(size), task(10 * size)
        (usual, tenfold), (less, more) = times(*both), map(peak_memory, both)
        rows.append((f"{10 * size:,} {name}", tenfold, tenfold / usual, more / less))
    return pd.DataFrame(
        rows, columns=["task", "time (s)", "over that of a tenth", "the same of memory"]
    )


def measure():
    """Both tables. They have no peer."""
    with tempfile.TemporaryDirectory() as folder:
        return [], [overhead(Path(folder)), growth(Path(folder))]
