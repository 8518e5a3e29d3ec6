"""Timing, and the committed summaries that the performance and validation pages show."""

import platform
import subprocess
import time
from pathlib import Path

from reassess.markup import markdown_table

SUMMARIES = Path(__file__).resolve().parents[1] / "chapters" / "summaries"


def seconds(task, budget=2.0):
    """The least time that `task` takes, after one run to warm up, over at least three runs."""
    task()
    times = []
    while len(times) < 3 or sum(times) < budget:
        start = time.perf_counter()
        task()
        times.append(time.perf_counter() - start)
    return min(times)


def fastest_peer(table):
    """Its name, and its time over ours, from a table of programs whose first row is ours."""
    ours, peer = table.iloc[0], table.iloc[1:].sort_values("time (ms)").iloc[0]
    return peer["program"], peer["time (ms)"] / ours["time (ms)"]


def names_of(kind):
    """The benchmarks of a kind, `speed` or `check`."""
    return sorted(path.stem.partition("_")[2] for path in Path(__file__).parent.glob(f"{kind}_*"))


def save_figure(name, figure):
    """Store a figure beside the summaries."""
    figure.savefig(SUMMARIES / f"{name}.png", dpi=110, metadata={"Software": None})


def as_markdown(*parts):
    """Texts and tables, one below another."""
    return "\n\n".join(part if isinstance(part, str) else markdown_table(part) for part in parts)


def write_summary(name, command, *parts):
    """Store text and tables as Markdown, with the command and the commit that made them."""
    commit = subprocess.check_output(["git", "rev-parse", "--short", "HEAD"], text=True).strip()
    machine = f"Python {platform.python_version()} on {platform.system()} {platform.machine()}"
    text = as_markdown(*parts, f"*Made by `{command}` at commit {commit}, with {machine}.*\n")
    (SUMMARIES / f"{name}.txt").write_text(text, encoding="utf-8")
    print(text)
