"""A fork's figures and tables, as files for a paper."""

import re
import unicodedata
from base64 import b64decode
from pathlib import Path

import pandas as pd
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode

from reassess.markup import Formats, shown_cells

#: The key in an output's metadata that holds files by their names, in base 64.
FILES = "reassess_files"
FOLDER = "paper"
IN_LATEX = {
    **{it: f"\\{it}" for it in "&%$#_{}"},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": "$<$", ">": "$>$", "|": "$|$", "[": "{[}", "*": "{*}", "−": "$-$", "±": r"$\pm$",
    "×": r"$\times$", "∞": r"$\infty$", "≤": r"$\le$", "≥": r"$\ge$", "≈": r"$\approx$",
    "\u00a0": "~",
}  # fmt: skip
OPENINGS = {"em_open": r"\emph{", "strong_open": r"\textbf{", "em_close": "}", "strong_close": "}"}


def write_files(notebook: NotebookNode, results: Path) -> None:
    """Write the files that an executed notebook's outputs carry into the folder `paper`."""
    for output in (it for cell in notebook.cells for it in cell.get("outputs", [])):
        for name, content in output.get("metadata", {}).get(FILES, {}).items():
            (results / FOLDER).mkdir(exist_ok=True)
            (results / FOLDER / Path(name).name).write_bytes(b64decode(content))


def latex_table(frame: pd.DataFrame, caption: str, formats: Formats = None) -> str:
    """Return a table for LaTeX's package booktabs, rounded as the report shows it."""
    header, is_number, rows = shown_cells(frame, formats)
    head, *body = (" & ".join(map(latex, row)) + r" \\" for row in [header, *rows])
    columns = "".join("r" if it else "l" for it in is_number)
    lines = [r"\begin{table}", r"\centering", rf"\caption{{{latex(caption)}}}"]
    lines += [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", head, r"\midrule", *body]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", r"\end{table}", ""])


def latex(markdown: str) -> str:
    """Return a line of Markdown, with its formulas, as LaTeX."""
    parser, parts = MarkdownIt("commonmark", {"html": False}).use(dollarmath_plugin), []
    for token in parser.parseInline(markdown)[0].children or []:
        if token.type == "math_inline":
            parts.append(f"${token.content}$")
        else:
            parts.append(OPENINGS.get(token.type, "".join(map(_letter, token.content))))
    return "".join(parts)


def _letter(letter: str) -> str:
    greek = re.fullmatch(r"GREEK SMALL LETTER (?!OMICRON)(\w+)", unicodedata.name(letter, ""))
    if greek:
        return f"$\\{greek[1].lower().replace('lamda', 'lambda')}$"
    return IN_LATEX.get(letter, letter)
