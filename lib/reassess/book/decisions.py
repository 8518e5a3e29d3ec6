"""Showing the optional blocks of a case. Each function returns its decision as one sentence."""

import numpy as np
import pandas as pd

from reassess.book.chapter import Chapter
from reassess.book.figures import decisions as figures
from reassess.book.markup import literal, number
from reassess.book.tables.common import BETA
from reassess.cases.structures.member import MemberCase
from reassess.cases.structures.slab import SlabCase
from reassess.errors import InputError, warn
from reassess.studies.candidates import candidate_values, perfect_value
from reassess.studies.life import Life, year_below
from reassess.studies.population import Population

NOISY = 0.25  # a CoV of the failure probability that is worth a caution


def all_decisions(chapter: Chapter) -> list[str]:
    """For each block that the case has."""
    case = chapter.case
    steps = {"proof_load": proof_load, "next_tests": next_tests, "remaining_life": remaining_life}
    wanted = [step for key, step in steps.items() if getattr(case, key, None)]
    population = Population.of(case) if wanted and isinstance(case, MemberCase | SlabCase) else None
    sentences = [step(chapter, population) for step in wanted if population]
    return [site_tests(chapter), *sentences] if case.site_tests else sentences


def site_tests(chapter: Chapter) -> str:
    """Characteristic and design strength, and the strength where there is no core."""
    if (given := chapter.case.site_tests) is None:
        raise InputError("the case has no site_tests")
    found, required = chapter.case.site_results, given.required
    values = {
        "mean": found.cores.mean(),
        "characteristic": found.characteristic,
        "design": found.design,
    }
    chapter.record_all("site.{}", values, "MPa")
    made_up = "synthetic " * chapter.case.is_synthetic("site_tests")
    chapter.table(
        "site-strength", pd.DataFrame([values]), f"In MPa, from {found.cores.size} {made_up}cores."
    )
    if found.calibration:
        caption = f"The {made_up}cores against their readings, with the 90% range of another."
        chapter.figure(figures.calibration(found), caption)
        if len(found.uncored):
            ends = {
                f"{p:.0%}": found.calibration.quantile(found.uncored, p) for p in (0.05, 0.5, 0.95)
            }
            frame = pd.DataFrame({"reading": found.uncored} | ends).rename_axis("row")
            chapter.table("site-predictions", frame, "The strength in MPa where there is no core.")
    sentence = (
        f"From {found.cores.size} {made_up}cores, take {found.characteristic:.1f} MPa as the "
        "characteristic strength"
    )
    if required is None:
        return f"{sentence}."
    word = "enough for" if found.characteristic >= required else "short of"
    return f"{sentence}, which is {word} the {required:.1f} MPa required."


def proof_load(chapter: Chapter, population: Population) -> str:
    """The index and the risk against the proof load."""
    case, outlook, capacities = population.case, population.in_service, population.capacities
    unit, target = case.variables[case.imposed.entry].unit, case.target and case.target.beta
    least = outlook.least_proof_load(capacities, target) if target else None
    states = {"as it is": (np.nan, population.outlook, np.nan)}
    if survived := case.proof_load.survived:
        states[f"after {survived:g} years"] = np.nan, outlook, np.nan
    stated = case.proof_load.load and case.proof_load.load.value
    for title, load in {"after the stated load": stated, "after the least load": least}.items():
        if load:
            risk = outlook.test_risk(capacities, load)
            states[title] = load / unit.size, outlook.proven(capacities, load), risk
    table = [(title, load, it.beta, it.cov, risk) for title, (load, it, risk) in states.items()]
    columns = [
        "state",
        f"proof load ({unit.label or '-'})",
        BETA,
        "CoV of $p_f$",
        "risk in the test",
    ]
    frame = pd.DataFrame(table, columns=columns)
    _check_noise(frame["CoV of $p_f$"].max())
    chapter.record("proof.beta_before", outlook.beta)
    caption = f"The index over {case.imposed.period:g} years."
    chapter.table("proof-load", frame, caption, dict.fromkeys(columns[3:], ".1%"))
    figure = figures.proof_loads(outlook, capacities, unit, target, least or 0)
    chapter.figure(figure, "What a proof load gains, and risks.")
    if least:
        chapter.record("proof.least_load", least / unit.size, unit.text)
        return (
            f"A proof load of {number(least / unit.size)} {unit.label} on top of the permanent "
            f"loads would reach the target of {target:g}, at a risk of "
            f"{outlook.test_risk(capacities, least):.1%} that it breaks the structure."
        )
    if not target:
        return f"The case has no target; its last index in the table is {table[-1][2]:.2f}."
    if least is None:
        return f"No proof load that is likely to be survived reaches the target of {target:g}."
    return f"No proof load is needed: {BETA} is {outlook.beta:.2f}, against a target of {target:g}."


def next_tests(chapter: Chapter, population: Population) -> str:
    """The candidates, ranked by their best gain."""
    given, outlook = population.case.next_tests, population.in_service
    table = candidate_values(population)
    _check_noise(outlook.cov)
    best = table.loc[table.groupby("candidate")["gain"].idxmax()].sort_values(
        "gain", ascending=False
    )
    chapter.record_all("information.{}", best.set_index("candidate")["value"])
    perfect = perfect_value(population)
    caption = f"Each candidate at its best number. Perfect knowledge is worth {perfect:.0f}."
    chapter.table("next-tests", best, caption, ".0f")
    chapter.figure(
        figures.gains(table), "The expected saving less the cost, against the number of tests."
    )
    action = "repair it" if given.repair < given.failure * outlook.pf else "leave it as it is"
    first = best.iloc[0]
    if first["gain"] <= 0:
        return f"No test is worth its price, so on cost alone {action}."
    many = f" with {first['count']} result{'s' * int(first['count'] > 1)}" * bool(
        given.candidates[first["candidate"]].variable
    )
    return (
        f"Next do '{literal(first['candidate'])}'{many}, which is expected to save "
        f"{first['gain']:.0f} more than it costs."
    )


def remaining_life(chapter: Chapter, population: Population) -> str:
    """The profile's fit, and the indices year by year."""
    case, outlook = population.case, Life(population)
    life = outlook.table()
    given, made_up = case.remaining_life, "synthetic " * case.is_synthetic("remaining_life")
    fit = case.profile.fit.rows()
    chapter.figure(
        figures.profile(case),
        f"The {made_up}profile. Its fit has a coefficient of {fit['diffusion']}.",
    )
    lives = {"": life}
    if given.inspection:
        lives = {"after the inspection": life, "before it": outlook.table(inspected=False)}
    caption = "The index of each coming year, and of all years up to it."
    chapter.figure(figures.lives(lives, given.annual_target), caption)
    frame = life.drop(columns="cov").iloc[np.unique(np.linspace(0, len(life) - 1, 6).astype(int))]
    chapter.table(
        "remaining-life", frame, "The indices, and the probability that the bars corrode.", ".2f"
    )
    year = year_below(life, given.annual_target)
    _check_noise(life["cov"][year or len(life)])
    chapter.record("life.annual_beta_now", life["annual"][1])
    ends = [
        year_below(outlook.table(diffusion_quantile=p), given.annual_target) for p in (0.95, 0.05)
    ]
    early, late = (str(end) if end else f"beyond {given.horizon:g}" for end in ends)
    basis = f"year {early} to {late} over the 90% range of the {made_up}profile's coefficient"
    target = f"annual target of {given.annual_target:g}"
    if year is None:
        return f"The {target} holds for all {given.horizon:g} years ({basis})."
    chapter.record("life.year_below_target", year, "years")
    return f"Act before year {year} from now, when the index falls below the {target} ({basis})."


def _check_noise(cov: float) -> None:
    if cov > NOISY:
        warn(f"a failure probability is uncertain by {cov:.0%}; raise settings.decision_samples")
