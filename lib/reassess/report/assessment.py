"""`reassess assess`: the report, in the order in which a checking engineer reads."""

import os
import tempfile
import warnings
from pathlib import Path

from reassess.assessment.assess import Assessment, assess
from reassess.assessment.engine import Progress
from reassess.cases.case import Case
from reassess.cases.own.case import Functions
from reassess.cases.reader import load_case, load_own_case
from reassess.errors import ReassessWarning, noted_warnings
from reassess.markup import bullets, literal, number
from reassess.report import checks, earthquake, evidence, inputs, second_opinion
from reassess.report.advice import what_to_do
from reassess.report.decisions import all_decisions
from reassess.report.drawing import drawn
from reassess.report.folder import REPORT_FILE, new_results
from reassess.report.page import RESPONSIBILITY, checksums, files_table, page, rendered, versions
from reassess.report.sheets import Part, Sheets
from reassess.report.verdict import findings, headline, index_in_words
from reassess.report.words import in_words
from reassess.schema.block import resolve

UNFINISHED = (
    "**This is the verdict alone.** The rest of the report is still being computed, or its run was "
    "stopped. In that case, assess the case again."
)


def write_report(
    folder: str | os.PathLike[str],
    progress: Progress | None = None,
    seed: int | None = None,
    *,
    resistance: Functions | None = None,
) -> tuple[Path, str]:
    """Assess the case in a folder, write its results, and return the report's path and headline."""
    folder = Path(folder).parent if Path(folder).is_file() else Path(folder)
    case = load_case(folder) if resistance is None else load_own_case(folder)
    result = assess(case, seed, resistance=resistance, progress=progress)
    report = write_verdict(case, result, folder)
    complete_report(case, result, report)
    return report, verdict_in_words(case, result)


def verdict_in_words(case: Case, result: Assessment) -> str:
    """Return the verdict and its index, as plain text."""
    beta = f" Beta is {index_in_words(result.beta, not result.interval[0])}." * bool(result.engine)
    if second := result.set_aside:
        beta += (
            f" With a prior set aside, it is {index_in_words(second.beta, not second.interval[0])}."
        )
    return headline(case, result) + beta


def write_verdict(case: Case, result: Assessment, folder: Path) -> Path:
    """Write a folder's new results with the verdict alone, and return the path of their report."""
    sheets = Sheets(case, result)
    sheets.parts.append(Part(_headline(case, result)))
    sheets.say(UNFINISHED)
    if result.cautions:
        sheets.say("## Cautions", bullets(in_words(case, it) for it in result.cautions))
    with new_results(folder) as results:
        _write(sheets, results.fresh / REPORT_FILE)
    return results.final / REPORT_FILE


def complete_report(case: Case, result: Assessment, report: Path) -> None:
    """Put the whole report, with its values and tables, in the place of one with only a verdict."""
    sheets = report_of(case, result)
    with tempfile.TemporaryDirectory(prefix=".running-", dir=report.parent) as scratch:
        _write(sheets, Path(scratch) / report.name)
        # The report comes last, since it no longer says that something is missing.
        for path in sorted(Path(scratch).iterdir(), key=lambda it: it.name == report.name):
            path.replace(report.with_name(path.name))


def _write(sheets: Sheets, report: Path) -> None:
    case = sheets.case
    sheets.write(report.parent)
    html = page(sheets.html(), case.title, case.particulars, example=case.example)
    report.write_text(html, encoding="utf-8")


def _headline(case: Case, result: Assessment) -> str:
    lines = findings(case, result) if result.engine else []
    verdict = rendered(f"**{headline(case, result)}**\n\n{bullets(lines)}")
    return f'<div class="headline {result.verdict}">{verdict}</div>'


def report_of(case: Case, result: Assessment) -> Sheets:
    """Return all parts of the report of an assessment.

    The summary is written last, from what the others found, and stands first.
    """
    sheets = Sheets(case, result)
    with (
        warnings.catch_warnings(action="ignore", category=ReassessWarning),
        noted_warnings() as noted,
    ):
        _inputs(sheets)
        if result.engine:
            evidence.what_it_does(sheets, result.engine)
            if case.imposed.period is None:
                earthquake.show_weakest(sheets, result.engine.whole)
            if result.code_check is not None:
                second_opinion.code_section(sheets, result.engine)
            checks.partial_factors(sheets)
            checks.worst_loads(sheets, result.engine.whole)
            checks.by_hand(sheets, result.engine.whole)
        start = len(sheets.parts)
        if decisions := all_decisions(sheets):
            sheets.parts.insert(start, Part(rendered("## Decisions")))
            sheets.say(bullets(decisions))
        _method(sheets)
    body, sheets.parts = sheets.parts, []
    _summary(sheets, decisions, [f"{text[0].upper()}{text[1:]}." for text in dict.fromkeys(noted)])
    sheets.parts += body
    return sheets


def _summary(sheets: Sheets, decisions: list[str], cautions: list[str]) -> None:
    case, result = sheets.case, sheets.result
    sheets.parts.append(Part(f'<section id="summary">{_headline(case, result)}'))
    modes = evidence.mode_table(result).assign(
        **checks.beside_beta(result), place=result.modes["place"]
    )
    sheets.table(
        "modes", modes, "Each mode of failure on its own. The verdict takes them together."
    )
    sheets.say(*checks.beside_verdict(result))
    if cautions := [*result.cautions, *cautions]:
        sheets.say("## Cautions", bullets(in_words(case, it) for it in cautions))
    sheets.say("## What to do next", bullets(what_to_do(sheets, decisions)), RESPONSIBILITY)
    sheets.parts.append(Part("</section>"))


def _inputs(sheets: Sheets) -> None:
    case, engine = sheets.case, sheets.result.engine
    sheets.say("## The structure and its inputs")
    with sheets.trying("The drawing"):
        if case.structure and (
            sketch := case.structure.outline(case.values_with({}), case.loading)
        ):
            sheets.figure(drawn(sketch), sketch.caption)
    sheets.table(
        "structure", inputs.given(case, "structure"), "The structure, as the case gives it."
    )
    sheets.table("loads", inputs.given(case, "loads", "target"), "The future load, and the target.")
    if means := _permanent_loads(case):
        sheets.say(f"At the means, the permanent loads add up to {means}, with any own weight.")
    sheets.table("variables", inputs.variables(case), "The variables, before any evidence.")
    sheets.table("names", inputs.names(case), "What each name stands for.")
    sheets.table(
        "correlations", inputs.given(case, "correlation"), "The correlations between the variables."
    )
    if engine:
        sheets.table("model-errors", inputs.model_errors(engine), "The model uncertainties.")
    sheets.table(
        "defaults", inputs.defaults(case), "What the case leaves out, and the defaults taken."
    )
    blocks = (str(place[0]) for place, _ in case.evidence_blocks())
    sheets.table("evidence", inputs.given(case, *blocks), "The evidence, as the case gives it.")
    sheets.table(
        "results",
        inputs.results(case),
        "The test results, as they were read. Those of a concrete count as cylinder strengths.",
    )
    sheets.table(
        "stakes", inputs.given(case, "next_tests"), "The tests that could be made, and their costs."
    )


def _permanent_loads(case: Case) -> str:
    if not (it := case.structure) or not (
        total := float(it.permanent_force(it.means.values, case.loading))
    ):
        return ""
    if not it.span_lengths:
        return (
            f"{number((total + float(resolve(case.loading.permanent, it.means.values))) / 1e3)} kN"
        )
    return f"{number(total / 1e3)} kN, or {number(total / it.extent)} kN/m on average"


def _method(sheets: Sheets) -> None:
    case, result = sheets.case, sheets.result
    sheets.say("## Method and limits")
    if result.engine:
        found = result.engine.whole
        integrated = ", with the imposed load integrated out" * (found.model.load is not None)
        audit = ""
        if found.audit:
            audit = (
                " A regression on the full model gave the samples' failure loads. The full model "
                f"then analysed {found.audit.rows.size} of the samples, chosen at random. That "
                "audit corrects the result, and its error is included in the interval."
            )
        low, high = (number(end) for end in result.interval)
        sheets.say(
            "A tested variable takes its posterior predictive distribution, a Student t. All other "
            "evidence weights the samples by Bayes' rule. "
            "The failure probability is that of a failure in any mode, and was found by "
            "adaptive importance sampling"
            f"{integrated}. Strengths are actual values with no partial factors.",
            f"**Numerical error.** The failure probability lies between {low} and {high}, with 95% "
            f"confidence. That is the error of {found.draw.size} samples, of which "
            f"{found.lost.sum()} had no result, from {result.calls} analyses.{audit} It says "
            "nothing of errors in the inputs.",
            f"**The model.** {literal(result.engine.structure.scope)} "
            "Serviceability is not assessed.",
        )
    sheets.say(
        "This is research software, which no authority has approved. "
        + literal(versions(result.seed))
    )
    sheets.table("files", files_table(checksums(case.files)), "The files that were read.")
