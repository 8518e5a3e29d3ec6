"""Regenerate the performance page: `python benchmarks/performance.py`.

With names, such as `beam`, it only prints those parts, so that the page always comes from one run.
Needs Linux and the `oracles` extra. Run it on a machine that is otherwise idle.
"""

import importlib
import sys

import pandas as pd

from summary import SUMMARIES, as_markdown, names_of, write_summary

if __name__ == "__main__":
    found = {
        name: importlib.import_module(f"speed_{name}").measure()
        for name in sys.argv[1:] or names_of("speed")
    }
    for name, (_, parts) in found.items():
        print(text := as_markdown(*parts))
        if not sys.argv[1:]:
            (SUMMARIES / f"speed-{name}.txt").write_text(text + "\n", encoding="utf-8")
    if not sys.argv[1:]:
        ratios = pd.DataFrame([ratio for ratios, _ in found.values() for ratio in ratios])
        ratios.columns = ["task", "the fastest peer that we set up", "its time over ours"]
        write_summary("speed", "python benchmarks/performance.py", ratios)
