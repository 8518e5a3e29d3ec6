"""`reassess assess --each`: one page that ranks the rows of a table, and one row's own report."""

import math
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from reassess.assessment.many import assess_many
from reassess.cases.reader import case_file
from reassess.cases.rows import cases_of
from reassess.files.document import read_document
from reassess.markup import BETA, Markup, bullets, listing, literal, markdown_table
from reassess.report import page
from reassess.report.folder import REPORT_FILE, new_results
from reassess.report.record import write_table
from reassess.report.style import BLUE, GREEN, GREY, ORANGE, RED, as_png, panels, styled
from reassess.report.verdict import allowed_as_shown, index_in_words
from reassess.runs.versions import digest

SUMMARY_FILE, ROWS = "summary.csv", "rows"
MARKS = {
    "misses": (RED, "X"),
    "too close": (ORANGE, "D"),
    "none": (BLUE, "s"),
    "meets": (GREEN, "o"),
}
NAMED = 40  # a plot of more rows shows their ranks in place of their names


def write_ranking(
    folder: Path,
    table: Path,
    seed: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> tuple[Path, str]:
    """Assess each row of a table, write the results, and return the page's path and headline."""
    path, cases = case_file(folder), cases_of(folder, table)
    document = read_document(path)
    files = page.checksums({path: f"YAML, {document.encoding}", cases.path: cases.how})
    summary = assess_many(path, table, seed, progress=progress)
    given = {".".join(map(str, it.place)): it.text for it in document.entries}
    versions = page.versions(given.get("settings.seed", 1) if seed is None else seed)
    method = (
        "## Method\n\nEach row is the case with that row's changes, and is assessed on its own. "
        f"`--row NAME` writes its full report. {page.RESPONSIBILITY} {literal(versions)}\n\n"
        + markdown_table(page.files_table(files))
    )
    is_example = given.get("example", "").lower() in ("true", "yes", "on", "1")
    html = page.page(
        [*_parts(summary), page.rendered(method)], given.get("title", ""), example=is_example
    )
    with new_results(path.parent) as results:
        results.fresh.mkdir(parents=True)
        write_table(summary, results.fresh / SUMMARY_FILE)
        (results.fresh / REPORT_FILE).write_text(html, encoding="utf-8")
    return results.final / REPORT_FILE, _headline(summary)


def folder_of_row(folder: str | os.PathLike[str], name: str) -> Path:
    """Return the folder for one row's results. No name can lead out of it, or to another's."""
    safe = re.sub(r"[^A-Za-z0-9]+", "-", name).strip("-")[:40]
    return case_file(folder).parent / ROWS / f"{safe}-{digest(name)[:6]}".lstrip("-")


def ranked(summary: pd.DataFrame) -> pd.DataFrame:
    """Return the rows that have a result, from the one that lies furthest below its target."""
    found = summary[summary["problem"] == ""]
    lowest = found[["beta", "beta_set_aside"]].min(axis=1)
    found = found.assign(lowest=lowest, margin=lowest - found["target"].fillna(0))
    return found.sort_values("margin", kind="stable")


def _headline(summary: pd.DataFrame) -> str:
    counts = summary["verdict"].where(summary["problem"] == "", "problem").value_counts()
    words = {
        "misses": ("misses its target", "miss their target"),
        "too close": ("is too close to tell", "are too close to tell"),
        "none": ("has no verdict", "have no verdict"),
        "meets": ("meets its target", "meet their target"),
        "problem": ("could not be assessed",) * 2,
    }
    parts = [f"{n} {it[n > 1]}" for key, it in words.items() if (n := int(counts.get(key, 0)))]
    return f"Of {len(summary)} row{'s' * (len(summary) > 1)}, {listing(parts)}."


def _parts(summary: pd.DataFrame) -> list[str]:
    verdicts, rows = set(summary["verdict"]), ranked(summary)
    tone = "misses" if "misses" in verdicts else "meets" if verdicts == {"meets"} else ""
    parts = [f'<div class="headline {tone}">{page.rendered(f"**{_headline(summary)}**")}</div>']
    if not (failed := summary.loc[summary["problem"] != "", ["name", "problem"]]).empty:
        parts.append(page.rendered(f"## Rows that were not assessed\n\n{markdown_table(failed)}"))
    if rows.empty:
        return parts
    key = (
        "The row that lies furthest below its target stands first. Ed/Rd is the largest "
        "utilisation in the code's check. The allowed load is the factor on the imposed load, or "
        "on the earthquake, at which the target is just met."
    )
    if rows["beta_set_aside"].notna().any():
        key += f" Where the evidence contradicts a prior, the lower of the two {BETA} counts."
    return [
        *parts,
        page.rendered(f"## Ranking\n\n{key}"),
        page.image(as_png(_plot(rows)), "Each row's reliability index, Ed/Rd and allowed load"),
        page.rendered(markdown_table(_table(rows), {"Ed/Rd": ".2f", "target": "g"})),
        page.rendered(_cautions(rows)),
    ]


def _table(rows: pd.DataFrame) -> pd.DataFrame:
    is_bound = np.isinf(rows["beta_high"]) & (rows["lowest"] == rows["beta"])
    scope = rows["unchecked"].map(lambda modes: f", {modes} not checked" * bool(modes))
    columns = {
        "rank": range(1, len(rows) + 1),
        "name": rows["name"],
        "verdict": rows["verdict"] + scope,
        Markup(BETA): list(map(index_in_words, rows["lowest"], is_bound)),
        "target": rows["target"],
        "Ed/Rd": rows["code_check"],
        "governing mode": rows["mode"],
        "allowed load": rows["allowed_factor"].map(_allowed),
    }
    return pd.DataFrame(columns).dropna(axis=1, how="all")


def _allowed(factor: float) -> str | None:
    if 0 < factor < math.inf:
        return f"{allowed_as_shown(factor):g}"
    return {0: "none", math.inf: "any"}.get(factor)


@styled
def _plot(rows: pd.DataFrame) -> Figure:
    shown = {"lowest": "reliability index β", "code_check": "Ed/Rd by the code"}
    shown |= {"allowed_factor": "allowed factor on the load"}
    shown = {key: it for key, it in shown.items() if key == "lowest" or rows[key].notna().any()}
    is_named, ranks = len(rows) <= NAMED, np.arange(1, len(rows) + 1)
    height = 1.3 + 0.19 * len(rows) if is_named else 4.5
    figure, plots = panels(len(shown), height=height, sharey=True)
    for axes, (key, label) in zip(plots, shown.items(), strict=True):
        for verdict, (colour, marker) in MARKS.items():
            if (own := (rows["verdict"] == verdict).to_numpy()).any():
                style: dict[str, Any] = {
                    "color": colour,
                    "marker": marker,
                    "markersize": 6 if is_named else 3,
                }
                name = verdict.replace("none", "no verdict")
                axes.plot(rows[key][own], ranks[own], linestyle="", label=name, **style)
        limits = np.repeat(rows["target"] if key == "lowest" else np.ones(len(rows)), 2)
        edges = np.add.outer(ranks, [-0.5, 0.5]).ravel()
        axes.plot(limits, edges, color=GREY, linewidth=1, linestyle="-.", label="target or limit")
        axes.set_xlabel(label)
    plots[0].set(ylim=(len(rows) + 0.5, 0.5), ylabel="" if is_named else "rank")
    if is_named:
        plots[0].set_yticks(ranks, [it[:23] + "…" * bool(it[23:]) for it in rows["name"]])
    figure.legend(*plots[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


def _cautions(rows: pd.DataFrame) -> str:
    """Return each caution once, with the rows that have it; those of the worst rows first."""
    names: dict[str, list[str]] = {}
    for name, cautions in zip(rows["name"], rows["cautions"], strict=True):
        for text in cautions.splitlines():
            names.setdefault(text, []).append(name)
    who = {
        text: "Every row" if len(it) == len(rows) > 1 else listing(it) for text, it in names.items()
    }
    lines = (f"**{literal(own)}:** {literal(text)}" for text, own in who.items())
    return f"## Cautions\n\n{bullets(lines)}" * bool(names)
