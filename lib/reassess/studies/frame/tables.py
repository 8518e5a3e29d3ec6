"""The tables and the verdict of a frame under an earthquake."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from reassess.cases.frame import FrameCase
from reassess.markup import Markup, listing, literal, number, plus_minus, symbol
from reassess.mechanics.frame.analysis import FrameAnalysis
from reassess.probability.discrete import Discrete
from reassess.reliability.estimate import Estimate
from reassess.studies.frame.levels import Knowledge, evidence_of, factored, variance_shares
from reassess.updating.evidence import Measured
from reassess.updating.summary import summarise


def titles(case: FrameCase) -> list[str]:
    """Return each level's name, marked from the first that rests on anything synthetic."""
    names, synthetic = ["prior"], False
    for index in range(len(case.levels)):
        synthetic |= case.is_synthetic("levels", index)
        names.append(f"level {index + 2}" + " (synthetic)" * synthetic)
    return names


def defects(case: FrameCase) -> pd.DataFrame:
    """Return a table of the defects, which are the discrete variables."""
    rows = []
    for name, given in case.variables.items():
        if isinstance(marginal := given.marginal, Discrete):
            pairs = zip(marginal.values / given.unit.size, marginal.probabilities, strict=True)
            chances = "; ".join(f"{x:g} {given.unit.label} ({p:.3g})" for x, p in pairs)
            rows.append((symbol(name), chances, given.per or "frame", len(case.families[name])))
    return pd.DataFrame(
        rows,
        columns=["defect", "values (probability)", "one variable for each", "number of variables"],
    )


def tests(case: FrameCase) -> pd.DataFrame:
    """Return a table of the tests and inspections that each level adds."""
    rows = []
    for title, level in zip(titles(case)[1:], evidence_of(case), strict=True):
        for piece in level:
            unit = case.random_variables[piece.name].unit
            if isinstance(piece, Measured):
                found = summarise(piece.results)
                seen = piece.method, found.n, found.mean, f"error {piece.error:g}"
            else:
                seen = "inspection", 1, piece.found, f"reliability {piece.reliability:g}"
            method, count, mean, accuracy = seen
            text = f"{mean / unit.size:.4g} {unit.label}"
            rows.append((title, named(case, piece.name), method, count, text, accuracy))
    return pd.DataFrame(
        rows, columns=["level", "variable", "method", "results", "mean", "accuracy"]
    )


def pushes(analysis: FrameAnalysis) -> pd.DataFrame:
    """Return a table of the demand and the capacity of each push."""
    names = {
        "period": "$T^*$ (s)",
        "gamma": r"$\Gamma$",
        "demand": "demand (mm)",
        "capacity": "capacity (mm)",
        "demand_ratio": "$Y$",
        "member": "first member to fail",
    }
    return analysis.pushes[list(names)].rename(columns=names).rename_axis("push")


def members(analysis: FrameAnalysis) -> pd.DataFrame:
    """Return a table of the members that are nearest to their limits.

    Five are those nearest to their limit in rotation, and five those nearest to it in shear.
    """
    table = analysis.members
    table = table.loc[
        table["usage"].round(6).nlargest(5).index.union(table["shear"].round(6).nlargest(5).index)
    ]
    columns = {
        "hogging moment (kN m)": table["hogging_moment"] / 1e6,
        "sagging moment (kN m)": table["sagging_moment"] / 1e6,
        "yield rotation (%)": 100 * table["hogging_yield_rotation"],
        "mean ultimate rotation (%)": 100 * table["hogging_ultimate_rotation"],
        "rotation / its limit": table["usage"],
        "shear / resistance": table["shear"],
    }
    return pd.DataFrame(columns).rename_axis("member")


def estimates(by_title: Mapping[str, Estimate | None]) -> pd.DataFrame:
    """Return a table of failure probabilities with their intervals."""
    rows = [(title, it.pf, *it.interval, it.calls) for title, it in by_title.items() if it]
    return pd.DataFrame(rows, columns=["method", "$p_f$", "95% interval from", "to", "analyses"])


def chains(by_level: Mapping[str, Knowledge]) -> pd.DataFrame:
    """Return a table of each updated variable's posterior, and the quality of its chains."""
    rows = []
    for title, level in by_level.items():
        for name, (acceptance, effective) in level.chains.iterrows():
            unit, draws = level.case.random_variables[name].unit, level.samples[name]
            moments = plus_minus(draws.mean() / unit.size, draws.std() / unit.size)
            quality = acceptance, round(effective, -2)
            rows.append((title, named(level.case, name), f"{moments} {unit.label}", *quality))
    return pd.DataFrame(
        rows, columns=["level", "variable", "posterior", "acceptance", "effective size"]
    )


def factor_of(level: Knowledge, *, on_tested_means: bool = False) -> float:
    """Return a level's confidence factor, or NaN where there is none."""
    return level.factor(on_tested_means=on_tested_means).factor or np.nan


def levels(by_level: Mapping[str, Knowledge]) -> pd.DataFrame:
    """Return a table of Y, the failure probability and the confidence factors at each level."""
    rows: dict[str, dict[str, object]] = {}
    for title, level in by_level.items():
        fit = level.lognormal
        rows[title] = {
            "median $Y$": np.exp(fit.log_mean),
            r"sd of $\ln Y$": fit.log_sd,
            "$p_f$ (95% interval)": Markup(_with_interval(level.failure)),
            "samples that fail under gravity": int(np.isinf(level.ratios).sum()),
            "confidence factor": factor_of(level),
            "crossings": level.factor().crossings,
            "factor on the tested means": factor_of(level, on_tested_means=True),
        }
    return pd.DataFrame(list(rows.values()), pd.Index(rows, name="level"))


def drivers(level: Knowledge) -> pd.DataFrame:
    """Return a table of the share of the variance of ln Y in per cent, by variable and storey."""
    shares, case, rows = 100 * variance_shares(level), level.case, {}
    for name, own in case.families.items():
        places = pd.Series({n: "frame" if s is None else f"storey {s + 1}" for n, s in own.items()})
        rows[symbol(name)] = shares[places.index].groupby(places).sum()
    if level.model is None:
        governs = level.results["storey"].value_counts(normalize=True).drop(0, errors="ignore")
        rows["fails first"] = (100 * governs).rename(lambda storey: f"storey {storey}")  # type: ignore[index]
    table = pd.DataFrame(list(rows.values()), pd.Index(rows, name="variable", dtype=object))
    return table[sorted(table.columns, key=lambda title: (len(title), title))]


def verdict(analysis: FrameAnalysis, by_level: Mapping[str, Knowledge]) -> list[str]:
    """Return the answer in sentences, from the last level that rests on nothing synthetic."""
    title, level = [item for item in by_level.items() if "synthetic" not in item[0]][-1]
    fallen = int(np.isinf(level.ratios).sum())
    factors = listing(
        f"{found:.2f} at {_in_words(name)}"
        if np.isfinite(found := factor_of(it))
        else f"not found at {_in_words(name)}"
        for name, it in by_level.items()
    )
    weakest = analysis.members["shear"].round(6).idxmax()
    (drawn,), is_own = factored(level.case, 1, model=level.model), level.model is not None
    how = "by the notebook's own model" if is_own else analysis.failure_mode
    mode = "" if is_own else " in bending"
    return [
        f"In the design earthquake, the demand exceeds the capacity{mode} with a "
        f"probability of **{_with_interval(level.failure)}**, with the knowledge at "
        f"{_in_words(title)}. "
        f"As drawn, $Y$ is {drawn:.2f} ({how})."
        + f" {fallen} of {level.ratios.size} sampled frames fail under gravity alone."
        * bool(fallen),
        f"For a probability of {level.case.settings.exceedance:.0%} that the real frame is worse "
        f"than the factored one, the confidence factor is {factors}. "
        "The code has 1.35, 1.2 and 1.0.",
        f"**Shear, which is no part of the built-in $Y$, fails first:** {weakest} "
        f"reaches {analysis.shear_ratio:.1f} times its resistance with partial factors."
        if analysis.shear_ratio > 1
        else "",
    ]


def named(case: FrameCase, name: object) -> Markup:
    """Return a variable's symbol, with the storey and the section that it belongs to."""
    family = next(family for family, own in case.families.items() if name in own)
    storey, _, section = str(name).removeprefix(family).lstrip("_").partition("_")
    places = [symbol(family), storey and f"storey {storey}", literal(section)]
    return Markup(", ".join(filter(None, places)))


def _in_words(title: str) -> str:
    return "the prior level" if title == "prior" else title


def _with_interval(estimate: Estimate) -> str:
    low, high = (number(end, 2) for end in estimate.interval)
    return f"{number(estimate.pf, 2)} ({low} to {high})" if estimate.pf else f"less than {high}"
