"""Timing, and the committed summaries that the performance and validation pages show."""

import platform
import subprocess
import time
from pathlib import Path

import numpy as np
import pandas as pd

import reassess as ra
from reassess.assessment.model_errors import TABLE_FILE
from reassess.book.markup import markdown_table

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


def names_of(kind):
    """The benchmarks of a kind, `speed` or `check`."""
    return sorted(path.stem.partition("_")[2] for path in Path(__file__).parent.glob(f"{kind}_*"))


def save_figure(name, figure):
    """Store a figure beside the summaries."""
    figure.savefig(SUMMARIES / f"{name}.png", dpi=110, metadata={"Software": None})


def scatter_of(ratio):
    """The statistics of test over model."""
    return {
        "median test / model": ratio.median(),
        "mean": ratio.mean(),
        "CoV": ratio.std() / ratio.mean(),
    }


def store_model_error(model, ratio, specimens):
    """Make the lognormal that fits these ratios of test over model a default of the engine."""
    logs, table = np.log(ratio), pd.read_csv(TABLE_FILE, index_col="model")
    fitted = ra.Lognormal.from_log(log_mean=logs.mean(), log_sd=logs.std())
    source = f"fitted to {len(ratio)} tested {specimens} of the validation"
    table.loc[model] = round(fitted.mean, 3), round(fitted.cov, 3), source
    table.to_csv(TABLE_FILE, lineterminator="\n")


def write_summary(name, command, *parts):
    """Store text and tables as Markdown, with the command and the commit that made them."""
    commit = subprocess.check_output(["git", "rev-parse", "--short", "HEAD"], text=True).strip()
    machine = f"Python {platform.python_version()} on {platform.system()} {platform.machine()}"
    texts = [part if isinstance(part, str) else markdown_table(part) for part in parts]
    text = "\n\n".join([*texts, f"*Made by `{command}` at commit {commit}, with {machine}.*\n"])
    (SUMMARIES / f"{name}.txt").write_text(text, encoding="utf-8")
    print(text)
