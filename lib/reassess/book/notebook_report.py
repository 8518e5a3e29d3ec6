"""A fork's report: its executed chapter, under the engine's verdict."""

from collections.abc import Iterator, Mapping
from html import escape
from itertools import pairwise

from nbformat import NotebookNode

from reassess.book.cautions import merged
from reassess.book.chapter import PAPERS_METHOD
from reassess.book.edits import Edits, tags_of
from reassess.book.layout import ABOUT, LEFT_OUT, ROLE
from reassess.markup import literal, markdown_table, plain
from reassess.report.page import RESPONSIBILITY, files_table, image, page, rendered, versions

OUTDATED = "*The notebook has changed this step, so the study's description of it is left out.*"
OWN_CODE = "*This code is the notebook's own, and not the study's:*"


def report_html(
    notebook: NotebookNode,
    own: list[tuple[str, str, str]],
    parameters: Mapping[str, object] | None = None,
) -> str:
    """Return a fork's report as HTML.

    It has the verdict and the warnings, then the chapter, then what made it. Of the code it shows
    only what the user has changed or added.
    """
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]

    def with_role(role: str) -> list[str]:
        chosen = (o for o in outputs if o.get("metadata", {}).get(ROLE) == role)
        return list(dict.fromkeys(output.data["text/markdown"] for output in chosen))

    answers = [answer.partition(PAPERS_METHOD) for answer in with_role("answer")]
    cautions = merged(with_role("warning"))
    verdict = ["## Verdict", *(answer[0] for answer in answers), *cautions, RESPONSIBILITY]
    if parameters:
        given = literal("; ".join(f"{name} = {it}" for name, it in parameters.items()))
        verdict.insert(1, f"This run had parameters that override the files: {given}.")
    if any(answer[1] for answer in answers):
        verdict.append(
            "The rest of this report follows a paper's method, which decides nothing. "
            "`reassess assess` writes the report behind the verdict."
        )
    *_, told = (it.metadata for it in outputs if ABOUT in it.get("metadata", {}))
    title, particulars, example, seed, files = told[ABOUT]
    made = literal(versions(seed)), markdown_table(files_table([*files, *own]))
    parts = [
        '<section id="verdict">' + rendered("\n\n".join(verdict)) + "</section>",
        *_body(notebook, set(told[LEFT_OUT])),
        rendered("\n\n".join(["## How this report was made", *made])),
    ]
    return page(parts, title, particulars, example=example)


def _text(cell: NotebookNode, edits: Edits, left_out: set[str]) -> str:
    """Return a cell's Markdown or, where that does not describe this run, only its headings."""
    headings = [line for line in cell.source.splitlines() if line.startswith("#")]
    if edits.is_outdated(cell):
        return "\n\n".join([*headings, OUTDATED])
    return cell.source if left_out.isdisjoint(tags_of(cell)) else "\n\n".join(headings)


def _body(notebook: NotebookNode, left_out: set[str]) -> Iterator[str]:
    edits = Edits(notebook)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            yield rendered(_text(cell, edits, left_out))
        if edits.is_own_code(cell):
            yield f"{rendered(OWN_CODE)}<pre>{escape(cell.source)}</pre>"
        for output, following in pairwise([*cell.get("outputs", []), NotebookNode()]):
            data = output.get("data", {})
            if output.get("metadata", {}).get(ROLE) == "summary":
                continue
            if "image/png" in data:
                caption = plain(following.get("data", {}).get("text/markdown", "")).strip("*")
                yield image(data["image/png"], caption)
            elif "text/markdown" in data:
                yield rendered(data["text/markdown"])
            else:
                yield f"<pre>{escape(data.get('text/plain') or output.get('text', ''))}</pre>"
