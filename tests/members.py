"""A seeded generator of reinforced concrete members, and what must hold for every one of them.

Each member is designed by a plain calculation, and most are then spoilt in some way. To try more
than the tests do, run `python tests/members.py FIRST LAST` with `benchmarks` on the path.
"""

import copy
import sys
import warnings
from collections import Counter
from itertools import pairwise

import numpy as np
from scipy.optimize import linprog

import reassess as ra
from reassess.actions.span_loads import DistributedLoad, PermanentLoad, PointLoad
from reassess.structures.rc_beam import RcBeam
from reassess.structures.rc_section import (
    BarLayer,
    ConcreteBlock,
    FlangeBlock,
    SectionBlock,
    Stirrups,
)
from reassess.structures.rc_supports import SupportBlock
from scratch import case_of

LAYOUTS = {
    "simple": ([1], ["pin", "roller"]),
    "two spans": ([1, 1], ["pin", "roller", "roller"]),
    "three spans": ([1, 1, 1], ["pin", "roller", "roller", "roller"]),
    "propped": ([1], ["fixed", "roller"]),
    "cantilever": ([0.35], ["fixed", "free"]),
    "overhang": ([1, 0.3], ["pin", "roller", "free"]),
}
UNITS = {"area": "mm2", "fy": "MPa", "fu": "MPa", "fc": "MPa", "intensity": "N/mm", "angle": "deg"}
PLAIN = ("share", "count", "legs")
LISTS = {
    "bars": BarLayer,
    "stirrups": Stirrups,
    "supports": SupportBlock,
    "point_loads": PointLoad,
    "distributed_loads": DistributedLoad,
    "permanent_loads": PermanentLoad,
}
POINTS = 60  # of each span, for the statics here


def with_units(given, key=""):
    if isinstance(given, dict):
        return {name: with_units(it, name) for name, it in given.items()}
    if isinstance(given, list):
        return [with_units(it, key) for it in given]
    if isinstance(given, str | bool) or key in PLAIN:
        return given
    return f"{given:.12g} {UNITS.get(key, 'mm')}"


def from_file(member):
    with warnings.catch_warnings(action="ignore", category=ra.ReassessWarning):
        return case_of(with_units(member)).structure


def built(member):
    """The same beam as `from_file` gives, ten times as quickly."""
    section, flange = member["section"], member["section"].get("top_flange")
    flange = flange and FlangeBlock.model_construct(**flange)
    stirrups = [it | {"angle": np.radians(it.get("angle", 90))} for it in member["stirrups"]]
    supports = [{"kind": kind} for kind in member["supports"]]
    given = member | {"stirrups": stirrups, "supports": supports}
    blocks = {key: [it.model_construct(**x) for x in given[key]] for key, it in LISTS.items()}
    blocks["section"] = SectionBlock.model_construct(**section | {"top_flange": flange})
    blocks["concrete"] = ConcreteBlock.model_construct(**member["concrete"])
    return RcBeam.model_construct(**member | blocks)


def limits(member, make=built):
    """The total loads in N, the permanent one included, that fail it in bending and in shear."""
    found = make(member).limits(ra.State({}))
    assert not found.problems[0], found.problems[0]
    return found.loads[0] + permanent(member) * sum(member["spans"])


def permanent(member):
    return member["permanent_loads"][0]["intensity"]


class Statics:
    """The moments of a member's loads and redundants at many places, from the reactions."""

    def __init__(self, member):
        at = np.append(0, np.cumsum(member["spans"]))
        marks = [it["at"] for it in member["point_loads"]]
        marks += [it[key] for it in member["bars"] for key in ("start", "end")]
        even = np.concatenate([np.linspace(a, b, POINTS + 1) for a, b in pairwise(at)])
        self.x = x = np.unique(np.clip([*even, *marks], 0, at[-1]))
        kinds = member["supports"]
        columns = [np.maximum(x - s, 0) for s, it in zip(at, kinds, strict=True) if it != "free"]
        forces = [1.0] * len(columns)
        if kinds[0] == "fixed":
            columns, forces = [*columns, np.full(x.size, at[-1])], [*forces, 0.0]
        self.reactions = np.column_stack(columns)
        self.balance = np.array([forces, self.reactions[-1] / at[-1]])
        self.even = -(x**2) / 2 / at[-1]
        points = [-np.maximum(x - it["at"], 0) for it in member["point_loads"]]
        self.rising = np.mean(points, axis=0) if points else self.even

    def needs(self, free):
        return np.array([1.0, -free[-1] / self.x[-1]])

    def elastic(self, free):
        """The moments of a load of 1 N, by least energy."""
        weighted = self.reactions.T * np.gradient(self.x) / self.x[-1] ** 3
        system = np.block(
            [[weighted @ self.reactions, self.balance.T], [self.balance, np.zeros((2, 2))]]
        )
        sizes = np.linalg.solve(system, [*(-weighted @ free), *self.needs(free)])[:-2]
        return free + self.reactions @ sizes

    def plastic(self, standing, sagging, hogging):
        """The largest rising load for which some moments in equilibrium fit, by the lower bound."""
        scale = self.x[-1]
        moments = np.column_stack([self.rising, self.reactions]) / scale
        found = linprog(
            [-1, *np.zeros(self.reactions.shape[1])],
            np.vstack([moments, -moments]),
            np.append(sagging - standing * self.even, hogging + standing * self.even) / scale,
            np.column_stack([-self.needs(self.rising), self.balance]),
            standing * self.needs(self.even),
            bounds=[(0, None)] + [(None, None)] * self.reactions.shape[1],
        )
        return -found.fun if found.success else 0.0


def designed(rng):
    """A member that a plain calculation would pass: elastic moments, z = 0.9 d and a 45° truss."""
    shares, supports = LAYOUTS[rng.choice(list(LAYOUTS))]
    form, is_old = rng.choice(["slab", "rectangle", "T"]), rng.random() < 0.4
    span = rng.uniform(3500, 6000) if form == "slab" else rng.uniform(4000, 10_000)
    spans = [round(span * share * rng.uniform(0.85, 1.15)) for share in shares]
    height = round(span / (rng.uniform(20, 28) if form == "slab" else rng.uniform(9, 15)))
    width = 1000 if form == "slab" else round(height * rng.uniform(0.45, 0.7))
    section = {"width": width, "height": height}
    if form == "T":
        section["top_flange"] = {"width": width + 0.15 * span, "thickness": height / 4}
    fc, fy = (rng.uniform(18, 30), rng.uniform(250, 340)) if is_old else (rng.uniform(28, 50), 550)
    diameter = rng.choice([10, 12] if form == "slab" else [14, 16, 20, 25]).item()
    inset, length = rng.uniform(15, 35) + diameter / 2 + 8 * (form != "slab"), sum(spans)
    depth, places = height - inset, rng.uniform(0.08, 0.98, rng.choice([0, 0, 1, 2, 3]))
    member = {
        "kind": "rc-beam",
        "spans": spans,
        "supports": supports,
        "held_down": True,
        "self_weight": False,
        "section": section,
        "concrete": {"fc": fc},
        "point_loads": [{"at": share * length} for share in places],
        "distributed_loads": [] if places.size else [{}],
        "shear_model": "EN 1992" if rng.random() < 0.2 else "best estimate",
        "bars": [],
        "stirrups": [],
    }
    statics, lasting = Statics(member), rng.uniform(0.25, 0.5)
    unit = lasting * statics.elastic(statics.even) + (1 - lasting) * statics.elastic(statics.rising)
    ratio = rng.uniform(0.05, 0.12 if form == "slab" else 0.2)
    load = ratio * fc * width * depth**2 / np.abs(unit).max()
    member["permanent_loads"] = [{"intensity": lasting * load / 1.6 / length}]
    cases = load * np.array([unit, lasting * statics.elastic(statics.even)]) / (0.9 * depth * fy)
    steel = {"diameter": diameter, "fy": fy, "fu": fy * rng.choice([1.0, 1.08, 1.15])}
    if is_old:
        steel |= {"surface": "smooth", "hooks": True}
    least = 0.0015 * width * depth
    for own, level in ((cases.max(axis=0), depth), (-cases.min(axis=0), inset)):
        beyond = depth + (55 if level == depth else 80) * diameter  # top bars have a poor bond
        through = max(own.max() * rng.choice([0.3, 0.5, 1.0]), least)
        member["bars"].append(steel | {"area": through, "depth": level, "start": 0, "end": length})
        edges = np.flatnonzero(np.diff([0, *(own > through * 1.02), 0])).reshape(-1, 2)
        for first, last in edges:
            start, end = (
                max(statics.x[first] - beyond, 0),
                min(statics.x[last - 1] + beyond, length),
            )
            area = own[first:last].max() - through
            member["bars"].append(
                steel | {"area": area, "depth": level, "start": start, "end": end}
            )
    if form != "slab":
        shear = load * np.abs(np.diff(unit) / np.diff(statics.x)).max()
        force = max(shear / (0.9 * depth) * rng.uniform(0.4, 1), 0.08 * np.sqrt(fc) * width)
        spacing, bent = rng.uniform(0.25, 0.6) * depth, 0.5 * (is_old and rng.random() < 0.6)
        links = {
            "area": force * spacing / fy,
            "spacing": spacing,
            "fy": fy,
            "start": 0,
            "end": length,
        }
        member["stirrups"] = [links | {"area": links["area"] * (1 - bent)}]
        if bent:
            member["stirrups"].append(links | {"spacing": 2 * spacing, "angle": 45})
    return member


def trodden(member, rng):
    level = rng.uniform(0.25, 0.6) * member["section"]["height"]
    for layer in member["bars"]:
        if layer["depth"] < member["section"]["height"] / 2:
            layer["depth"] = level


def few_top_bars(member, rng):
    for layer in member["bars"]:
        if layer["depth"] < member["section"]["height"] / 2:
            layer["area"] = max(layer["area"] * rng.uniform(0.02, 0.4), 10)


def cut_short(member, rng):
    length = sum(member["spans"])
    for layer in member["bars"]:
        cut = rng.uniform(0, 0.35) * (layer["end"] - layer["start"])
        layer["start"] += cut * (layer["start"] > 0)
        layer["end"] -= cut * (layer["end"] < length)


def lapped(member, rng):
    length, layer = sum(member["spans"]), member["bars"][0]
    at, half = rng.uniform(0.35, 0.65) * length, rng.uniform(5, 25) * layer["diameter"]
    half = min(half, length / 4)
    member["bars"].append(layer | {"start": at - half})
    layer["end"] = at + half


def short_bearing(member, rng):
    for layer in member["bars"]:
        layer["end_anchorage"] = rng.uniform(4, 30) * layer["diameter"]


def wide_stirrups(member, rng):
    for given in member["stirrups"]:
        given["spacing"] *= rng.uniform(1.5, 5)


def gap_in_stirrups(member, rng):
    if member["stirrups"]:
        given = member["stirrups"][0]
        at = rng.uniform(0.05, 0.6) * given["end"]
        gap = min(rng.uniform(0, 2) * member["section"]["height"], 0.3 * given["end"])
        member["stirrups"].append(given | {"start": at + gap})
        given["end"] = at


def loose_supports(member, rng):
    member["held_down"] = False


SPOILERS = [
    trodden,
    few_top_bars,
    cut_short,
    lapped,
    short_bearing,
    wide_stirrups,
    gap_in_stirrups,
    loose_supports,
]


def generated(seed):
    """A member, and the name of what spoilt it."""
    rng = np.random.default_rng(seed)
    member = designed(rng)
    if rng.random() < 0.2:
        return member, "sound"
    spoil = SPOILERS[rng.integers(len(SPOILERS))]
    spoil(member, rng)
    return member, spoil.__name__


def resisted(member, x, *, hogging, strength):
    """The rigid-plastic moment at each place, with no tension in the concrete."""
    section, height = member["section"], member["section"]["height"]
    levels = np.linspace(0, height, 401)
    middles = (levels[1:] + levels[:-1]) / 2
    flange = section.get("top_flange", {"width": 0, "thickness": 0})
    widths = np.where(middles < flange["thickness"], flange["width"], section["width"])
    strips = widths[:: -1 if hogging else 1] * member["concrete"]["fc"] * height / 400
    # By the upper bound, the moment is the least work over all neutral axes.
    work = np.maximum(levels[:, None] - middles, 0) @ strips + np.zeros((x.size, 1))
    for layer in member["bars"]:
        depth = height - layer["depth"] if hogging else layer["depth"]
        there = (x >= layer["start"]) & (x <= layer["end"])
        work += np.outer(there, layer["area"] * layer[strength] * np.abs(depth - levels))
    return work.min(axis=1)


def plastic_limit(member):
    statics, standing = Statics(member), permanent(member) * sum(member["spans"])
    both = (resisted(member, statics.x, hogging=it, strength="fu") for it in (False, True))
    return standing + statics.plastic(standing, *both)


def elastic_limit(member):
    """The total load at which an elastic moment first reaches that of its section at yield."""
    statics, standing = Statics(member), permanent(member) * sum(member["spans"])
    before, rate = standing * statics.elastic(statics.even), statics.elastic(statics.rising)
    up, down = (resisted(member, statics.x, hogging=it, strength="fy") for it in (False, True))
    with np.errstate(divide="ignore"):
        return standing + (np.where(rate > 0, up - before, down + before) / np.abs(rate)).min()


def mirrored(member, rng):
    other, length = copy.deepcopy(member), sum(member["spans"])
    other["spans"], other["supports"] = member["spans"][::-1], member["supports"][::-1]
    for load in other["point_loads"]:
        load["at"] = length - load["at"]
    for it in (*other["bars"], *other["stirrups"]):
        it["start"], it["end"] = length - it["end"], length - it["start"]
    return other


def reordered(member, rng):
    return member | {key: member[key][::-1] for key in ("bars", "stirrups", "point_loads")}


def split(member, rng):
    """The same member with one layer in two halves or in two lengths, and so its other parts."""
    other = copy.deepcopy(member)
    for key in ("bars", "stirrups"):
        if other[key]:
            it = other[key][rng.integers(len(other[key]))]
            if rng.random() < 0.5:
                it["area"] /= 2
                other[key].append(dict(it))
            else:
                at = it["start"] + rng.uniform(0.05, 0.95) * (it["end"] - it["start"])
                other[key].append(it | {"start": at})
                it["end"] = at
    other["point_loads"] = [
        {"at": it["at"] + way} for it in other["point_loads"] for way in (-0.1, 0.1)
    ]
    return other


def improved(member, rng):
    """The member with more bars, longer bars, side bars or more stirrups; and which of these."""
    other, length = copy.deepcopy(member), sum(member["spans"])
    layer = other["bars"][rng.integers(len(other["bars"]))]
    how = rng.choice(["more bars", "longer bars", "side bars", "more stirrups"])
    if how == "more bars":
        layer["area"] *= rng.uniform(1.02, 1.3)
    elif how == "longer bars":
        more = rng.uniform(10, 500)
        layer["start"], layer["end"] = (
            max(layer["start"] - more, 0),
            min(layer["end"] + more, length),
        )
    elif how == "side bars":
        depth = rng.uniform(0.35, 0.65) * member["section"]["height"]
        other["bars"].append(
            {"area": 150, "depth": depth, "fy": 500, "fu": 540, "start": 0, "end": length}
        )
    else:
        start, spacing = rng.uniform(0, 0.7) * length, member["section"]["height"] / 2
        other["stirrups"].append(
            {"area": 57, "spacing": spacing, "fy": 500, "start": start, "end": length}
        )
    return other, str(how)


def nudged(member, rng):
    """The member with one of its numbers 1% larger or smaller, and that number's name."""
    other, length, factor = copy.deepcopy(member), sum(member["spans"]), rng.choice([0.99, 1.01])
    if rng.random() < 0.1:
        other["spans"] = [span * factor for span in member["spans"]]
        for it in (*other["point_loads"], *other["bars"], *other["stirrups"]):
            for key in it.keys() & {"at", "start", "end"}:
                it[key] = sum(other["spans"]) if it[key] == length else it[key] * factor
        return other, "spans"
    blocks = [other["section"], other["concrete"], *other["permanent_loads"], *other["point_loads"]]
    blocks += [*other["bars"], *other["stirrups"]]
    numbers = [
        (block, key)
        for block in blocks
        for key, it in block.items()
        if not isinstance(it, str | bool | dict) and key != "fu" and it not in (0, length)
    ]
    block, key = numbers[rng.integers(len(numbers))]
    # A position moves by 1% of the height: 1% of itself could be most of a lap or a shear span.
    if key in ("at", "start", "end"):
        block[key] = min(max(block[key] + (factor - 1) * member["section"]["height"], 0), length)
    else:
        block[key] *= factor
    if key == "fy" and "fu" in block:
        block["fu"] *= factor
    return other, key


def is_explained(member, better):
    """Whether redistribution explains why more steel carries less.

    A stronger section may be less ductile, which hinges of any length would make up for. Or it
    draws more moment, and so more shear, to a web that has not changed.
    """
    if Statics(member).reactions.shape[1] == 2:
        return False
    before, after = limits(member), limits(better)
    if after[1] < after[0] > before[0]:
        return True
    before, after = (limits(it | {"hinge_length": 1e4})[0] for it in (member, better))
    return after > 0.99 * before


def faults(seed):
    """Each rule that the member of this seed breaks, in words."""
    (member, spoilt), rng, found = generated(seed), np.random.default_rng([seed, 1]), []
    loads = limits(member)
    bending, first = loads[0], loads.min()
    if (ratio := bending / plastic_limit(member)) > 1.01:
        found.append(f"above the plastic limit: {ratio:.3f}")
    is_ductile = spoilt == "sound" and bending < 1.5 * loads[1]  # else its web fails long before
    if is_ductile and (ratio := bending / elastic_limit(member)) < 0.93:
        found.append(f"below the elastic limit: {ratio:.3f}")
    for same, tolerance in ((mirrored, 1e-3), (reordered, 1e-6), (split, 0.01)):
        if abs((ratio := limits(same(member, rng)).min() / first) - 1) > tolerance:
            found.append(f"{same.__name__}: {ratio:.3f}")
    better, how = improved(member, rng)
    if (ratio := limits(better).min() / first) < 0.99 and not is_explained(member, better):
        found.append(f"{how}: {ratio:.3f}")
    moved, key = nudged(member, rng)
    if abs((ratio := limits(moved).min() / first) - 1) > 0.05:
        plastic = plastic_limit(moved) / plastic_limit(member)
        # Statics alone may move as much, as where 1% of the height is 6% of a lever arm.
        if abs(ratio / plastic - 1) > 0.02:
            found.append(f"1% of {key}: {ratio:.3f}, and the plastic limit {plastic:.3f}")
    return [f"{text} (seed {seed}, {spoilt})" for text in found]


if __name__ == "__main__":
    kinds = Counter()
    for seed in range(*map(int, sys.argv[1:3])):
        try:
            texts = faults(seed)
        except (AssertionError, ra.ReassessError) as error:
            texts = [f"no result: {error} (seed {seed})"]
        for text in texts:
            print(text, flush=True)
            kinds[text.split(":")[0]] += 1
    print(dict(kinds))
