"""A fork's report: its executed chapter, under the engine's verdict."""

from collections.abc import Iterator, Mapping
from html import escape
from itertools import pairwise

from nbformat import NotebookNode

from reassess.book.chapter import ABOUT, PAPERS_METHOD, ROLE
from reassess.markup import literal, markdown_table, plain
from reassess.report.page import RESPONSIBILITY, files_table, image, page, rendered, versions


def report_html(
    notebook: NotebookNode,
    own: list[tuple[str, str, str]],
    parameters: Mapping[str, object] | None = None,
) -> str:
    """Return a fork's report as HTML.

    It has the verdict and the warnings, then the chapter without its code, then what made it.
    """
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]

    def with_role(role: str) -> list[str]:
        chosen = (o for o in outputs if o.get("metadata", {}).get(ROLE) == role)
        return list(dict.fromkeys(output.data["text/markdown"] for output in chosen))

    answers = [answer.partition(PAPERS_METHOD) for answer in with_role("answer")]
    verdict = ["## Verdict", *(a[0] for a in answers), *with_role("warning"), RESPONSIBILITY]
    if parameters:
        given = literal("; ".join(f"{name} = {it}" for name, it in parameters.items()))
        verdict.insert(1, f"This run had parameters that override the files: {given}.")
    if any(answer[1] for answer in answers):
        verdict.append(
            "The rest of this report follows a paper's method, which decides nothing. "
            "`reassess assess` writes the report behind the verdict."
        )
    *_, about = (it.metadata[ABOUT] for it in outputs if ABOUT in it.get("metadata", {}))
    title, particulars, example, seed, files = about
    made = literal(versions(seed)), markdown_table(files_table([*files, *own]))
    parts = [
        '<section id="verdict">' + rendered("\n\n".join(verdict)) + "</section>",
        *_body(notebook),
        rendered("\n\n".join(["## How this report was made", *made])),
    ]
    return page(parts, title, particulars, example=example)


def _body(notebook: NotebookNode) -> Iterator[str]:
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            yield rendered(cell.source)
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
