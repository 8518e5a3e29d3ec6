"""Generated members, assessed with the guiding fit and without: `python tests/guided.py 40`."""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.append(str(Path(__file__).parents[1] / "benchmarks"))

import members
import reassess as ra
from scratch import case_of
from summary import write_summary

SEEDS = range(4)  # of the guided runs of each member


def uncertain(seed, **blocks):
    """The case of a generated member with scatter everywhere, or None if it cannot stand."""
    member, rng = members.generated(seed)[0], np.random.default_rng([seed, 3])
    rising = members.limits(member).min() - members.permanent(member) * sum(member["spans"])
    if not rising > 0:
        return None
    structure, height = members.with_units(member), member["section"]["height"]
    structure["section"]["height"] += " as drawn"
    structure["concrete"] = {"fc": f"{member['concrete']['fc'] - 8:.1f} MPa characteristic"}
    structure["permanent_loads"][0]["intensity"] += " as drawn"
    for steel in (*structure["bars"], *structure["stirrups"]):
        steel["fy"] = f"{member['bars'][0]['fy'] - 60:.0f} MPa characteristic"
        steel.pop("fu", None)
    for layer, given in zip(structure["bars"], member["bars"], strict=True):
        face = "top" if given["depth"] < height / 2 else "bottom"
        cover = min(given["depth"], height - given["depth"]) - 10
        del layer["depth"]
        layer |= {f"{face}_cover": f"{cover:.0f} mm as drawn", "inset": "10 mm"}
    load = {"distribution": "gumbel", "mean": f"{rising * rng.uniform(0.2, 0.45):.0f} N"}
    with warnings.catch_warnings(action="ignore", category=ra.ReassessWarning):
        return case_of(
            structure,
            variables={"Q": load | {"cov": rng.choice([0.1, 0.25]).item()}},
            loads={"imposed": "Q", "period": "50 years"},
            target={"beta": 3.8, "period": "50 years"},
            **blocks,
        )


def compared(seed):
    """A row for each guided run of a member, beside one run with every sample analysed."""
    if not (case := uncertain(seed)):
        return []
    full, rows = ra.assess(uncertain(seed, settings={"guided": False}), seed=100), []
    low, high = full.engine.whole.estimate().beta_interval
    for guided in (ra.assess(case, seed=it) for it in SEEDS):
        own = guided.engine.whole.estimate().beta_interval
        miss, margin = guided.beta - full.beta, np.hypot(np.ptp(own), high - low) / 2
        rows.append(
            {"seed": seed, "beta": full.beta, "miss": miss, "covers": abs(miss) <= margin}
            | {"allowed": guided.allowed_factor - full.allowed_factor, "margin": margin}
            | {"calls": guided.calls, "full calls": full.calls}
            | {"guided": guided.engine.whole.audit is not None}
            | {"agrees": {guided.verdict, full.verdict} != {"meets", "misses"}}
        )
    print(pd.DataFrame(rows).round(3).to_string(header=False, index=False), flush=True)
    return rows


def summary_of(found):
    runs = found[found["guided"] & np.isfinite(found["margin"])]
    figures = {
        "members": f"{found['seed'].nunique()}",
        "their indices": f"{found['beta'].min():.1f} to {found['beta'].max():.1f}",
        "runs": f"{len(found)}",
        "runs that fell back on the full model": f"{(~found['guided']).sum()}",
        "guided runs that give an index, and not only a bound": f"{len(runs)}",
        "their mean difference from the full model": f"{runs['miss'].mean():+.3f}",
        "their least and largest difference": "{:+.3f}, {:+.3f}".format(
            *runs["miss"].agg(["min", "max"])
        ),
        "differences within the two runs' joint 95% interval": f"{runs['covers'].mean():.0%}",
        "opposite verdicts": f"{(~found['agrees']).sum()}",
        "median analyses, guided and in full": "{:,.0f} and {:,.0f}".format(
            *runs[["calls", "full calls"]].median()
        ),
    }
    return pd.DataFrame(figures.items(), columns=["figure", "value"])


if __name__ == "__main__":
    count = int(sys.argv[1])
    found = pd.DataFrame([row for seed in range(count) for row in compared(seed)])
    write_summary("check-guided", f"python tests/guided.py {count}", summary_of(found))
