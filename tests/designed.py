"""The generator's members, named as on a drawing and designed to the Eurocodes by a plain sum.

`python tests/designed.py SEEDS`, with `benchmarks` on the path, assesses that many and writes the
book's summary of them.
"""

import sys
import warnings
from itertools import pairwise

import numpy as np
import pandas as pd

import members
import reassess as ra
from reassess.codes.design import Design
from scratch import case_of
from summary import write_summary

USES = {"residence": 2, "office": 3, "classroom": 3, "retail": 4, "car park": 2.5, "crowd": 5}
TARGET = {"standard": "EN 1990", "category": "RC2", "period": "50 years"}


def envelopes(member, permanent, imposed):
    """The places, and the design moments and shears either way by (6.10), from loads in N/mm."""
    statics = members.Statics(member | {"point_loads": [], "bars": []})
    x, moments = statics.x, []
    for start, end in pairwise(np.append(0, np.cumsum(member["spans"]))):
        free = (np.maximum(x - end, 0) ** 2 - np.maximum(x - start, 0) ** 2) / 2 / (end - start)
        moments.append((end - start) * statics.elastic(free))
    moments = np.array(moments)

    def design(effects):
        whole = permanent * effects.sum(axis=0)
        return np.maximum(1.35 * whole, whole) + 1.5 * imposed * np.maximum(effects, 0).sum(axis=0)

    shears = np.diff(moments) / np.diff(x)
    return x, (design(moments), design(-moments)), np.maximum(design(shears), design(-shears))


def designed(seed, utilisation=1.0):
    """The case of a member whose bars, and any stirrups above the least, are used this much."""
    rng = np.random.default_rng([seed, 2])
    member, use = members.designed(np.random.default_rng(seed)), str(rng.choice(list(USES)))
    fck, fyk = rng.choice([20, 25, 30, 35, 45]).item(), rng.choice([400, 500]).item()
    section, depth = member["section"], member["bars"][0]["depth"]
    width, height, flange = section["width"], section["height"], section.get("top_flange")
    strip, finishes = (
        (1000, rng.uniform(1, 2.5)) if width == 1000 else rng.uniform([2e3, 3], [5e3, 6])
    )
    area = width * height + ((flange["width"] - width) * flange["thickness"] if flange else 0)
    loads = 25e-6 * area + strip * finishes / 1e3, strip * USES[use] / 1e3
    x, moments, shears = envelopes(member, *np.divide(loads, utilisation))
    fcd, fyd, bars, stirrups = fck / 1.5, fyk / 1.15, [], []
    faces = (flange["width"] if flange else width, depth), (width, height - depth)
    for moment, (pressed, level) in zip(moments, faces, strict=True):
        if (used := moment.max() / (fcd * pressed * depth**2)) > 0.3:
            return None  # it would need bars in compression
        if used > 1e-3:
            steel = fcd * pressed * depth * (1 - np.sqrt(1 - 2 * used)) / fyd
            bars.append({"area": f"{steel} mm2", "depth": f"{level} mm as drawn", "fy": f"B{fyk}"})
    if width != 1000:
        at = np.append(0, np.cumsum(member["spans"]))[np.not_equal(member["supports"], "free")]
        sides = np.clip(np.add.outer(at, [-depth, depth]), 0, x[-1])
        shear = np.interp(sides[(sides > 0) & (sides < x[-1])], (x[1:] + x[:-1]) / 2, shears).max()
        struts = 0.9 * depth * width * 0.6 * (1 - fck / 250) * fcd / shears.max()
        cotangent = min((struts + np.sqrt(struts**2 - 4)) / 2, 2.5)
        least = 0.08 * np.sqrt(fck) / fyk * width / utilisation
        steel = max(shear / (0.9 * depth * fyd * cotangent), least) * depth / 2
        stirrups = [{"area": f"{steel} mm2", "spacing": f"{depth / 2} mm", "fy": f"B{fyk}"}]
    kept = members.with_units(
        {key: member[key] for key in ("kind", "spans", "supports", "section")}
    )
    structure = kept | {"concrete": {"fc": f"C{fck}"}, "bars": bars, "stirrups": stirrups}
    floor = {"use": use, "width": f"{strip} mm", "permanent": f"{finishes} kN/m2 as drawn"}
    with warnings.catch_warnings(action="ignore", category=ra.ReassessWarning):
        return case_of(
            structure | {"held_down": True},
            loads={"floor": floor, "period": "50 years"},
            target=TARGET,
        )


def verified(case):
    """The code's check of a case that has only names, with no sampling."""
    values = {name: it.named.nominal for name, it in case.variables.items()}
    design = Design(values, case.imposed, case.loads.actions, case.code_check)
    return case.structure.by_code(ra.State(values), design)


def trimmed(case, utilisation):
    """The member with the bars that the plain design wastes taken off.

    That design leaves out the bars of the other face, which help most in a thin slab.
    """
    for _ in range(4):
        share = verified(case)["bending"].utilisation / utilisation
        bars = [it.model_copy(update={"area": share * it.area}) for it in case.structure.bars]
        case = case.with_structure(bars=bars)
    return case


def assessed(seeds, utilisation):
    """A row for each member that can be designed, with its index and its verdict."""
    rows = {}
    for seed in seeds:
        if case := designed(seed, utilisation):
            result, supports = (
                ra.assess(trimmed(case, utilisation)),
                case.structure.elastic.supports,
            )
            is_redundant = sum(it.vertical + it.rotation for it in supports) > 2
            rows[seed] = {
                "members": "continuous" if is_redundant else "statically determinate",
                "beta": result.beta,
                "verdict": result.verdict,
                "mode": result.modes.index[0],
                "code": result.code_check["utilisation"].max(),
            }
            print(seed, rows[seed], flush=True)
    return pd.DataFrame.from_dict(rows, orient="index")


def summary_of(found, utilisation):
    groups = {**dict(list(found.groupby("members"))), "all": found}
    return [
        {
            "members": name,
            "designed to $E_d / R_d$": f"{utilisation:.1f}",
            "number": len(it),
            r"mean $\beta$": f"{it.beta.mean():.2f}",
            "range": f"{it.beta.min():.2f} to {it.beta.max():.2f}",
            "meet 3.8": int((it.verdict == "meets").sum()),
        }
        for name, it in groups.items()
    ]


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]))
    rows = [row for used in (1.0, 1.3) for row in summary_of(assessed(seeds, used), used)]
    write_summary("check-designed", f"python tests/designed.py {len(seeds)}", pd.DataFrame(rows))
