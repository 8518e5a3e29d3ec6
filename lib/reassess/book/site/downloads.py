"""What the site offers for download: each page as a plain notebook, and the package itself."""

import json
import os
import re
import shutil
import tempfile
from functools import cache
from importlib.metadata import version
from pathlib import Path

from hatchling.builders.sdist import SdistBuilder
from hatchling.builders.wheel import WheelBuilder
from nbformat import NotebookNode
from pybtex.database import BibliographyData, parse_file
from pybtex.richtext import Text

from reassess.book.layout import PACKAGE, ROOT

REPOSITORY_VARIABLE = "REASSESS_REPOSITORY"
FOLDER = "package"
DIRECTIVE = re.compile(r"(?ms)^(`{3,})\{(\w+)\} *([^\n]*)\n((?::[\w-]+:[^\n]*\n)*)(.*?)^\1$")
CITATION = re.compile(r"\{cite:([tp])\}`([^`]+)`")
#: A link to another page of the book, which a notebook on its own cannot follow.
PAGE_LINK = re.compile(r"(?<!!)\[([^\[\]]+)\]\((?![a-z]+:|#)[^()\s]+\.(?:md|ipynb|html)[^()\s]*\)")


def in_plain_markdown(notebook: NotebookNode, page: Path) -> None:
    """Replace in a notebook's texts all that only the book's builder understands."""

    def directive(found: re.Match[str]) -> str:
        _, name, argument, options, body = found.groups()
        if name == "admonition":
            body = DIRECTIVE.sub(directive, body).strip()
            return f"<details><summary>{argument}</summary>\n\n{body}\n\n</details>"
        text = (page.parent / argument).read_text(encoding="utf-8").rstrip()
        language = "".join(re.findall(r":language: *(\w+)", options))
        return text if name == "include" else f"```{language}\n{text}\n```"

    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            text = CITATION.sub(_cited, DIRECTIVE.sub(directive, cell.source))
            cell.source = PAGE_LINK.sub(r"\1", text)


def _cited(found: re.Match[str]) -> str:
    works = []
    for key in found[2].split(","):
        entry = _bibliography().entries[key.strip()]
        people = entry.persons.get("author", [])
        names = [str(Text.from_latex(" ".join(it.last_names))) for it in people]
        who = f"{names[0]} et al." if names[2:] else " and ".join(names)
        year = entry.fields.get("year", "")
        works.append(f"{who} ({year})" if found[1] == "t" else f"{who}, {year}")
    return "; ".join(works) if found[1] == "t" else f"({'; '.join(works)})"


@cache
def _bibliography() -> BibliographyData:
    return parse_file(ROOT / "chapters" / "references.bib")


def write_scripts(sources: Path) -> None:
    """Write beside each download the script that saves it from a folder, as `screens.js` needs."""
    for path in [*sources.rglob("*.md"), *sources.rglob("*.ipynb")]:
        call = json.dumps([path.name, path.read_text(encoding="utf-8")])
        path.with_name(f"{path.name}.js").write_text(f"saveDownload(...{call});", encoding="utf-8")


def repository() -> str:
    """Return the address of the repository that the site is built from, or no words."""
    server, name = (os.environ.get(f"GITHUB_{it}") for it in ("SERVER_URL", "REPOSITORY"))
    on_github = f"{server or 'https://github.com'}/{name}" if name else ""
    return os.environ.get(REPOSITORY_VARIABLE, on_github)


def with_links(text: str) -> str:
    """Return the text of the page on installing, with the addresses of the code filled in."""
    stem, address = f"reassess-{version('reassess')}", repository()
    files = {"WHEEL": f"{stem}-py3-none-any.whl", "SOURCE": f"{stem}.tar.gz"}
    for mark, name in files.items():
        link = f'<a href="../../{FOLDER}/{name}" download>{name}</a>'
        text = text.replace(f"{mark}_LINK", link).replace(f"{mark}_FILE", name)
    cloned = f"The code and its history are at <{address}>. To get them, run `git clone {address}`."
    return text.replace("REPOSITORY_SENTENCE", cloned * bool(address))


def build_package(site: Path) -> None:
    """Build the wheel and the source archive into the site, from a checkout or an installation."""
    shutil.rmtree(site / FOLDER, ignore_errors=True)
    with tempfile.TemporaryDirectory() as scratch:
        root = ROOT
        if ROOT.parent == PACKAGE:  # an installed package holds the project's files within itself
            unwanted = shutil.ignore_patterns("__pycache__", ROOT.name)
            root = Path(shutil.copytree(ROOT, Path(scratch) / "project", ignore=unwanted))
            shutil.copytree(PACKAGE, root / "lib" / PACKAGE.name, ignore=unwanted)
        for builder in (WheelBuilder, SdistBuilder):
            list(builder(str(root)).build(directory=str(site / FOLDER), versions=["standard"]))
