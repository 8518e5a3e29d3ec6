"""The time and the memory of whole commands: `python benchmarks/everyday.py [WHAT ...]`.

With the names of some parts, or the folders of some cases, it only prints their figures. Needs
Linux, and a machine that is idle.
"""

import compileall
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from reassess.book.layout import PACKAGE, case_folder
from reassess.markup import Markup
from summary import as_markdown, write_summary

CASES = ("office-beam", "old-beam", "slab-bridge")
SPANS = (1, 2, 5, 10, 20)


def command(*arguments):
    """The seconds that `reassess` takes, and the megabytes of its largest process."""
    start = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen([sys.executable, "-m", "reassess", *map(str, arguments)], **quiet)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, arguments
    print(*arguments, f"{time.perf_counter() - start:.1f} s", file=sys.stderr)
    return time.perf_counter() - start, usage.ru_maxrss // 1024


def floor_beam(folder, spans):
    """The folder of an office's beam over some equal spans."""
    steel = {"area": "1100 mm2", "inset": "18 mm", "fy": "B500"}
    structure = {
        "kind": "rc-beam",
        "spans": ["6 m"] * spans,
        "supports": ["pin", *["roller"] * spans],
        "section": {"width": "300 mm", "height": "500 mm as drawn"},
        "concrete": {"fc": "C25"},
        "bars": [steel | {f"{face}_cover": "30 mm as drawn"} for face in ("bottom", "top")[:spans]],
        "stirrups": [{"legs": 2, "diameter": "8 mm", "spacing": "150 mm", "fy": "B500"}],
    }
    floor = {"use": "office", "width": "4 m", "permanent": "3.5 kN/m2 as drawn"}
    case = {"format": 1, "structure": structure, "loads": {"floor": floor, "period": "50 years"}}
    (folder := folder / f"{spans}-spans").mkdir(exist_ok=True)
    (folder / "case.yml").write_text(
        json.dumps(case | {"target": {"beta": 3.8, "period": "50 years"}})
    )
    return folder


def reports(folder):
    """The book's worked examples."""
    copies = {name: shutil.copytree(case_folder(name), folder / name) for name in CASES}
    yield "`check`, on the office beam", *min(command("check", copies[CASES[0]]) for _ in range(3))
    for name, copy in copies.items():
        yield f"`assess`, on the {name.replace('-', ' ')}", *command("assess", copy)


def spans(folder):
    """A floor's beam, whose load may stand on any spans."""
    for count in SPANS:
        what = f"`assess`, on a beam of {count} span{'s' * (count > 1)}"
        yield what, *command("assess", floor_beam(folder, count))


def rows(folder):
    """Simple beams of other spans and steel, of which some miss their target."""
    for count in (100, 1000):
        rng = np.random.default_rng(count)
        table = {"name": range(count), "structure.spans (m)": rng.uniform(5, 7, count).round(2)}
        table["structure.bars[1].area (mm2)"] = rng.integers(900, 1600, count)
        (own := folder / str(count)).mkdir()  # or the longer run would resume the shorter
        pd.DataFrame(table).to_csv(path := own / "beams.csv", index=False)
        what = f"`assess --each`, on {count:,} simple beams"
        yield what, *command("assess", floor_beam(own, 1), "--each", path)


def studies(folder):
    """The five papers. The quicker of two runs counts, since the first may compile a solver."""
    yield "`reproduce`", *min(command("reproduce", "--out", folder / "tables") for _ in range(2))


if __name__ == "__main__":
    compileall.compile_dir(PACKAGE, quiet=1)  # as an installation does
    parts = [reports, spans, rows, studies]
    parts = [it for it in parts if it.__name__ in sys.argv[1:]] if sys.argv[1:] else parts
    with tempfile.TemporaryDirectory() as scratch:
        command("assess", floor_beam(Path(scratch), 1))  # compiles the solver, if need be
        found = [row for part in parts for row in part(Path(scratch))]
        for own in filter(Path.is_dir, map(Path, sys.argv[1:])):
            copy = shutil.copytree(own, Path(scratch) / "own" / own.name)
            found.append((f"`assess`, on {own.name}", *command("assess", copy)))
    table = pd.DataFrame(found, columns=["command", "time (s)", "memory (MB)"])
    table["command"] = table["command"].map(Markup)
    if sys.argv[1:]:
        print(as_markdown(table))
    else:
        write_summary("everyday", "python benchmarks/everyday.py", table)
