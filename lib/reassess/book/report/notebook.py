"""A fork's report: one HTML file that needs nothing else."""

import hashlib
import platform
from collections.abc import Iterator, Mapping
from html import escape
from importlib.metadata import version
from itertools import pairwise
from typing import Any

import pandas as pd
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode

from reassess.book.chapter import ROLE
from reassess.book.markup import literal, markdown_table, plain
from reassess.cases.case import Case

PACKAGES = ("reassess", "numpy", "scipy", "numba")
RESPONSIBILITY = (
    "These results hold for the model and the inputs below. "
    "The engineer who uses them stays responsible for the assessment."
)
STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 52rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; display: block; overflow-x: auto; font-size: .9rem }
th, td { border-bottom: 1px solid #ccc; padding: .25rem .6rem; vertical-align: top }
img { max-width: 100% } pre { white-space: pre-wrap }
#verdict { border-left: 4px solid #0072b2; background: #f1f7fb; padding: .1rem 1rem }
"""


def report_html(notebook: NotebookNode, case: Case) -> str:
    """The verdict and the warnings, then the chapter without its code, then what made it."""
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
    markdown.use(dollarmath_plugin, renderer=_mathml)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]

    def with_role(role: str) -> list[str]:
        chosen = (o for o in outputs if o.get("metadata", {}).get(ROLE) == role)
        return list(dict.fromkeys(output.data["text/markdown"] for output in chosen))

    verdict = ["## Verdict", *with_role("answer"), *with_role("warning"), RESPONSIBILITY]
    title = case.title or "Assessment"
    return "\n".join(
        [
            '<!doctype html><html lang="en"><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{escape(title)}</title><style>{STYLE}</style><h1>{escape(title)}</h1>",
            '<section id="verdict">' + markdown.render("\n\n".join(verdict)) + "</section>",
            *_body(notebook, markdown),
            markdown.render(_provenance(case)),
            "</html>",
        ]
    )


def _body(notebook: NotebookNode, markdown: MarkdownIt) -> Iterator[str]:
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            yield markdown.render(cell.source)
        outputs: list[Any] = [*cell.get("outputs", []), {}]
        for output, following in pairwise(outputs):
            data = output.get("data", {})
            if output.get("metadata", {}).get(ROLE) == "summary":
                continue
            if "image/png" in data:
                caption = plain(following.get("data", {}).get("text/markdown", "")).strip("*")
                source = f"data:image/png;base64,{data['image/png']}"
                yield f'<img alt="{escape(caption)}" src="{source}">'
            elif "text/markdown" in data:
                yield markdown.render(data["text/markdown"])
            else:
                yield f"<pre>{escape(data.get('text/plain') or output.get('text', ''))}</pre>"


def _provenance(case: Case) -> str:
    files = pd.DataFrame(
        [
            (p.name, how, hashlib.sha256(p.read_bytes()).hexdigest())
            for p, how in case.files.items()
        ],
        columns=["file", "read as", "SHA-256"],
    )
    versions = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    made = f"Python {platform.python_version()}, {versions}; seed {case.settings.seed}."
    return f"## How this report was made\n\n{literal(made)}\n\n{markdown_table(files)}"


def _mathml(tex: str, options: Mapping[str, object]) -> str:
    try:
        return str(convert(tex, display="block" if options["display_mode"] else "inline"))
    except Exception:  # its errors share no base, and one odd formula must not cost the report
        return f"<code>{escape(tex)}</code>"
