"""What follows from the engine's posterior. Each function shows it, and returns its finding."""

import numpy as np
import pandas as pd

from reassess.assessment.assess import extent_of
from reassess.assessment.candidates import candidate_values, is_advisable, perfect_value
from reassess.assessment.factors.characteristic import Characteristic, characteristic_values
from reassess.assessment.life import by_diffusion, life_table, year_below
from reassess.assessment.population import Population
from reassess.assessment.proof import MOST_RISK, ProofTest, least_proof_test, proof_test
from reassess.errors import InputError, attempt, warn
from reassess.evidence.material_tests import Results
from reassess.files.units import Unit
from reassess.markup import BETA, listing, literal, number
from reassess.reliability.targets import cost_optimal_index
from reassess.report import decision_figures as figures
from reassess.report.record import Recorder
from reassess.report.verdict import Decision, Life

NOISY = 0.25  # a CoV of the failure probability that is worth a caution


def all_decisions(chapter: Recorder) -> list[str]:
    """Show the decision for each block that the case has, and return their sentences.

    A decision that gives no answer leaves a caution.
    """
    case, found = chapter.case, []
    if case.site_tests:
        found.append(attempt(site_tests, chapter))
    if case.loads and (result := chapter.assessment) and result.engine:
        if chapter.advises and result.verdict == "meets":
            _record_no_proof_load(chapter, result.engine.whole)
        wanted = {
            proof_load: case.proof_load or (chapter.advises and result.verdict == "misses"),
            next_tests: case.next_tests,
            remaining_life: case.remaining_life,
        }
        deciding = (result.deciding.engine or result.engine).whole
        found += [attempt(step, chapter, deciding) for step in wanted if wanted[step]]
    return [sentence for sentence in found if sentence]


def site_tests(chapter: Recorder) -> str:
    """Show the characteristic and design strength, and the strength where there is no core.

    Return a sentence on the characteristic strength to take.
    """
    if (given := chapter.case.site_tests) is None:
        raise InputError("the case has no site_tests")
    found, required = given.survey, given.required
    values = {
        "mean": found.cores.mean(),
        "characteristic": found.characteristic,
        "design": found.design,
    } | ({"in_situ": found.in_situ} if found.in_situ else {})
    chapter.record_all("site.{}", values, "MPa")
    made_up = "synthetic " * chapter.case.is_synthetic("site_tests")
    caption = f"The strength in MPa from {found.cores.size} {made_up}cores, by EN 1990, annex D."
    caption += " A result that is only a limit counts as one, except in the mean." * bool(
        found.results.limits
    )
    if found.cores.size < 4 and not (given.known_cov or given.prior):
        caption += " Its Table D2 has no design value for so few cores, so we extend its formula."
    table = pd.DataFrame([values]).rename(columns={"in_situ": "characteristic, by EN 13791"})
    strength = found.characteristic
    if taken := _taken_strength(chapter):  # a verdict's report has one such value throughout
        strength = taken.value
        table = pd.DataFrame([{"mean": values["mean"], "characteristic": strength}])
        caption = f"The {made_up}cores in MPa. The characteristic strength is {taken.basis}."
    chapter.table("site-strength", table, caption)
    if found.calibration:
        caption = (
            f"The strengths of the {made_up}cores against the readings at the same places. The "
            "band is the 90% range of the strength at a further reading."
        )
        chapter.figure(figures.calibration(found), caption)
        if len(found.uncored):
            ends = {
                f"{p:.0%}": found.calibration.quantile(found.uncored, p) for p in (0.05, 0.5, 0.95)
            }
            frame = pd.DataFrame({"reading": found.uncored} | ends).rename_axis("row")
            caption = "Fractiles of the strength in MPa, at the places with a reading but no core."
            chapter.table("site-predictions", frame, caption)
    sentence = (
        f"From {found.cores.size} {made_up}cores, take {strength:.1f} MPa as the "
        "characteristic strength"
    )
    if required is None:
        return Decision(f"{sentence}.")
    word = "enough for" if strength >= required else "short of"
    return Decision(f"{sentence}, which is {word} the {required:.1f} MPa required.")


def _taken_strength(chapter: Recorder) -> Characteristic | None:
    """Return the characteristic strength of the surveyed concrete, if a verdict has one."""
    survey, result = chapter.case.site_tests, chapter.case.loadings and chapter.assessment
    if not (survey and result and result.engine):
        return None
    for piece in result.engine.gathered.pieces:
        if isinstance(piece, Results) and piece.results is survey.survey.results:
            return characteristic_values(result.engine)[piece.of]
    return None


def _states(population: Population, tests: dict[str, ProofTest | None]) -> pd.DataFrame:
    """Return the index of the structure as it is, and after each proof test that there is."""
    outlook, unit = population.outlook, population.model.trial.unit
    rows = [("as it is", np.nan, outlook.beta, outlook.cov, np.nan)]
    for title, test in tests.items():
        if test:
            after = (test.after.beta, test.after.cov) if test.after else (np.nan, np.nan)
            rows.append((title, test.load / unit.size, *after, test.risk))
    load = f"proof load ({unit.label or '-'})"
    return pd.DataFrame(rows, columns=["state", load, BETA, "CoV of $p_f$", "risk in the test"])


def _record_no_proof_load(chapter: Recorder, population: Population) -> None:
    """Record a least proof load of 0, so that a met target has the ids of a missed one."""
    chapter.record("proof.least_load", 0.0, population.model.trial.unit.text)
    if np.isfinite(population.outlook.beta):
        chapter.record("proof.beta_before", population.outlook.beta)
    chapter.keep("proof-load", _states(population, {}))


def proof_load(chapter: Recorder, population: Population) -> str:
    """Show the index and the risk against the proof load, and return the advice in words."""
    case, outlook, trial = chapter.case, population.outlook, population.model.trial
    if case.loads is None:
        raise InputError("only a case with `loads` can be given a proof load")
    where, unit = f" {trial.where}".rstrip(), trial.unit
    target = case.target.beta if case.target else None
    if np.isfinite(outlook.beta):
        chapter.record("proof.beta_before", outlook.beta)
    least = None if target is None else least_proof_test(population, target)
    stated = case.proof_load.load if case.proof_load else None
    planned = proof_test(population, stated.value) if stated else None
    frame = _states(population, {"after the planned load": planned, "after the least load": least})
    _check_noise(frame["CoV of $p_f$"][1:].max())
    caption = (
        f"The index over {trial.period:g} years, after a further proof load{where}"
        f"{_scope(population)}."
    )
    formats = dict.fromkeys(frame.columns[3:], ".1%") | {BETA: ".2f"}
    chapter.table("proof-load", frame, caption, formats)
    figure = figures.proof_loads(
        outlook, population.capacities, unit, target, least.load if least else 0
    )
    chapter.figure(
        figure, "The reliability index after a proof load, and the risk of the test itself."
    )
    sentences = []
    if planned:
        reached = (
            f" If it is carried, {BETA} becomes {planned.after.beta:.2f}." if planned.after else ""
        )
        sentences.append(
            f"The planned proof load of {_load(planned, unit)}{where} {_risk(planned)}.{reached}"
        )
    if least:
        chapter.record("proof.least_load", least.load / unit.size, unit.text)
        sentences.append(
            f"The least proof load that would reach the target, {_load(least, unit)}{where} "
            f"on top of the permanent loads, {_risk(least)}."
        )
    elif target is not None and outlook.beta < target:
        sentences.append(
            f"No proof load{where} that is likely to be survived would reach the target."
        )
    else:
        sentences.append(
            "No further proof load is needed."
            if target is not None
            else "With no target, no proof load is sought."
        )
    if unchecked := population.model.structure.unchecked:
        sentences = [
            f"No proof load can be advised, since {listing(unchecked)} is not checked and may "
            "break the structure."
        ]
    return Decision(" ".join(sentences))


def next_tests(chapter: Recorder, population: Population) -> str:
    """Show the candidate tests, ranked by their best gain, and return the advice in words."""
    if (given := chapter.case.next_tests) is None:
        raise InputError("the case has no next_tests")
    action = (
        "repair it" if given.repair < given.failure * population.outlook.pf else "leave it as it is"
    )
    if 0 < given.repair < given.failure:
        optimal = cost_optimal_index(given.failure, given.repair)
        chapter.record("target.least_cost", optimal)
        action += f": a repair pays below a {BETA} of {optimal:.2f}"
    if not given.candidates:
        return Decision(f"On cost alone{_scope(population)}, {action}.")
    table = candidate_values(population, given)
    best = table.loc[table.groupby("candidate")["gain"].idxmax()].sort_values(
        "gain", ascending=False
    )
    chapter.record_all("information.{}", best.set_index("candidate")["value"])
    caption = (
        "Each candidate test, at the count that gains most. The gain is the value less the cost. "
        "The values are upper limits, since a test is taken to measure this very member. Perfect "
        f"knowledge of the structure would be worth {perfect_value(population, given):.0f}."
    )
    chapter.table("next-tests", best, caption, ".0f")
    chapter.figure(
        figures.gains(table), "The expected saving less the cost, against the number of tests."
    )
    advisable = [is_advisable(population, given.candidates[name]) for name in best["candidate"]]
    worthwhile = best[np.array(advisable) & (best["gain"] > 0)]
    if worthwhile.empty:
        return Decision(
            f"No test that can be advised is worth its price{_scope(population)}, so on cost "
            f"alone {action}."
        )
    first = worthwhile.iloc[0]
    how = f" with {first['count']} result{'s' * int(first['count'] > 1)}"
    if load := given.candidates[first["candidate"]].proof_load:
        how = f", which {_risk(proof_test(population, load.value))}"
    return Decision(
        f"On cost alone, the best next test is '{literal(first['candidate'])}'{how}. It is "
        f"expected to save up to {first['gain']:.0f} more than it costs."
    )


def remaining_life(chapter: Recorder, population: Population) -> str:
    """Show the chloride profile's fit and the indices year by year, and return the advice."""
    if (given := chapter.case.remaining_life) is None:
        raise InputError("the case has no remaining_life")
    life = life_table(population, given.horizon)
    made_up = "synthetic " * chapter.case.is_synthetic("remaining_life", "profile")
    caption = (
        f"The {made_up}chloride profile, and its fit with a diffusion coefficient of "
        f"{given.fitted.fit.rows()['diffusion']}."
    )
    critical = chapter.case.variables[given.critical]
    chapter.figure(figures.profile(given.fitted, given, critical), caption)
    caption = "The annual index of each coming year, and the cumulative index up to that year."
    chapter.figure(figures.lives(life, given.annual_target), caption)
    frame = life.drop(columns="cov").iloc[np.unique(np.linspace(0, len(life) - 1, 6).astype(int))]
    chapter.table(
        "remaining-life", frame, "The indices, and the probability that the bars corrode.", ".2f"
    )
    year = year_below(life, given.annual_target)
    _check_noise(life["cov"][year or len(life)])
    if np.isfinite(life["annual"][1]):
        chapter.record("life.annual_beta_now", life["annual"][1])
    basis = (
        "the synthetic profile is not used, and corrosion starts "
        f"{'with the years of service' if population.model.past else 'today'}"
    )
    if population.model.beliefs.dated:
        ends = [
            year_below(it, given.annual_target) for it in by_diffusion(population, given.horizon)
        ]
        early, late = (f"year {end}" if end else f"beyond year {given.horizon:g}" for end in ends)
        span = f"{early} to {late}" if early != late else early
        basis = (
            f"the year to act is {span}, as the diffusion coefficient of the {made_up}profile "
            "goes from the highest to the lowest tenth of its likely values"
        )
    target = f"annual target of {given.annual_target:g}" + _scope(population)
    if year is None:
        return Life(f"The {target} holds for all {given.horizon:g} years ({basis}).")
    chapter.record("life.year_below_target", year, "years")
    when = (
        "now: the index is" if year == 1 else f"before year {year} from now, when the index falls"
    )
    advice = Life(f"Act {when} below the {target} ({basis}).")
    advice.year = year
    return advice


def _scope(population: Population) -> str:
    return f" ({literal(only)})" if (only := extent_of(population.model.structure)) else ""


def _load(test: ProofTest, unit: Unit) -> str:
    return f"{number(test.load / unit.size)} {unit.label or 'times the characteristic load'}"


def _risk(test: ProofTest) -> str:
    chance = f"{test.risk:.1%}" if test.risk >= 0.0005 else "less than 0.1%"
    advice = f", which is above {MOST_RISK:.0%}, so **it is not advised**" * (not test.is_advised)
    return f"has a chance of {chance} of breaking the structure{advice}"


def _check_noise(cov: float) -> None:
    if cov > NOISY:
        warn(f"a failure probability is uncertain by {cov:.0%}; raise settings.decision_samples")
