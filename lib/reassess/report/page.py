"""One HTML file that needs nothing else, and prints on A4."""

import platform
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from html import escape
from importlib.metadata import version
from pathlib import Path

import pandas as pd
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from reassess.files.encoding import checksum
from reassess.markup import Markup

PACKAGES = ("reassess", "numpy", "scipy", "numba")
RESPONSIBILITY = (
    "These results hold for the model and the inputs below. "
    "The engineer who uses them stays responsible for the assessment."
)
EXAMPLE = "An example, on synthetic data"
STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; max-width: 52rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.6em; margin: 0 0 .5em } h2 { font-size: 1.25em } h3 { font-size: 1.05em }
h2, h3, figcaption:first-child { break-after: avoid } li { margin: .15em 0 }
table { border-collapse: collapse; font-size: .9em; max-width: 100% }
th, td { border-bottom: 1px solid #ccc; padding: .2em .5em; vertical-align: top }
td { overflow-wrap: break-word } code { overflow-wrap: anywhere } tr, img { break-inside: avoid }
.sourced table { table-layout: fixed; width: 100% } .sourced th:nth-child(2) { width: 50% }
figure { margin: 1.2em 0 } figure.whole { break-inside: avoid }
figcaption { font-size: .9em; margin: .3em 0 } figcaption p { margin: 0 }
img { max-width: 100% } pre { white-space: pre-wrap }
#verdict, .headline { border-left: 5px solid #0072b2; background: #f1f7fb; padding: .1em 1em }
.headline > p:first-child { font-size: 1.3em; margin: .4em 0 }
.meets { border-color: #009e73; background: #eff9f5 }
.misses { border-color: #d55e00; background: #fdf3ec }
.particulars { display: flex; flex-wrap: wrap; gap: .3em 2em; border: 1px solid #ccc;
  padding: .4em 1em } .particulars dd { margin: 0 }
.particulars dt { font-size: .8em; color: #555; text-transform: capitalize }
.example { border: 2px solid #d55e00; padding: .3em 1em; font-weight: bold }
@media screen { table { display: block; overflow-x: auto } }
@page { size: A4; margin: 18mm; @bottom-right { content: counter(page) " / " counter(pages);
  font: 9pt system-ui, sans-serif } }
@media print {
  body { font-size: 10pt; margin: 0; padding: 0; max-width: none; print-color-adjust: exact }
  #summary { break-after: page }
}
"""


def rendered(text: str) -> str:
    """Return Markdown as HTML. Nothing in it can load or run anything."""
    return str(_markdown().render(text))


def image(png: str, description: str) -> str:
    """Return the HTML tag for a PNG image that is given in base 64."""
    return f'<img alt="{escape(description)}" src="data:image/png;base64,{png}">'


def page(
    parts: Iterable[str],
    title: str = "",
    particulars: Mapping[str, str] = {},
    *,
    example: bool = False,
) -> str:
    """Return a page with a title, any `particulars` such as its author, and then the parts.

    An `example` is headed as one.
    """
    pairs = (f"<div><dt>{key}</dt><dd>{escape(it)}</dd></div>" for key, it in particulars.items())
    block = f'<dl class="particulars">{"".join(pairs)}</dl>' * bool(particulars)
    title = escape(title or "Assessment")
    head = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title><style>{STYLE}</style>",
        f'<p class="example">{EXAMPLE}. It assesses no real structure.</p>' * example,
    ]
    return "\n".join([*head, f"<h1>{title}</h1>{block}", *parts, "</html>"])


def versions(seed: int | str) -> str:
    """Return a sentence with the versions and the seed with which a run can be repeated."""
    packages = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    return f"Python {platform.python_version()}, {packages}; seed {seed}."


def checksums(files: Mapping[Path, str]) -> list[tuple[str, str, str]]:
    """Return each file's name, how it was read, and its SHA-256."""
    return [(it.name, how, checksum(it)) for it, how in files.items()]


def files_table(files: Iterable[Sequence[str]]) -> pd.DataFrame:
    """Return some files' checksums as a table."""
    rows = [(name, how, Markup(f"`{digest}`")) for name, how, digest in files]
    return pd.DataFrame(rows, columns=["file", "read as", "SHA-256"])


@cache
def _markdown() -> MarkdownIt:
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
    return markdown.use(dollarmath_plugin, renderer=_mathml)


def _mathml(tex: str, options: Mapping[str, object]) -> str:
    try:
        return str(convert(tex, display="block" if options["display_mode"] else "inline"))
    except Exception:  # its errors share no base, and one odd formula must not cost the report
        return f"<code>{escape(tex)}</code>"
