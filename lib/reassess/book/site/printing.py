"""`reassess book --pdf`: the built site as one document."""

import posixpath
from collections.abc import Iterator, Mapping
from html import escape
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from bs4 import BeautifulSoup, Tag
from pypdf import PdfReader
from ruamel.yaml import YAML

from reassess.book.layout import ROOT
from reassess.errors import ReassessError
from reassess.report.pdf import print_page

PAGE_FILE = "reassess.html"
MATHJAX = """<script>MathJax = {options: {processHtmlClass: "math"}}</script>
<script src="_static/mathjax/tex-chtml.js"></script>"""
FIRST_PAGES = 8  # these hold formulas
#: What only a screen needs. Folded code only displays results, so it is left out too.
DROPPED = ".headerlink, .toctree-wrapper, details.above-input:not(:has(.cell_output)), summary"
STYLE = """
@page { @bottom-center { content: counter(page); font: 9pt sans-serif } }
@page :first { @bottom-center { content: none } }
.chapter, .contents { break-before: page }
.cover { padding-top: 70mm; text-align: center } .cover p { font-size: 1.3em }
.contents { columns: 2; column-gap: 12mm } .contents h1 { column-span: all }
.contents h2 { font-size: 1.15em } .contents section { break-inside: avoid; display: flow-root }
.contents a { display: flex; justify-content: space-between; color: inherit; text-decoration: none }
"""


class Chapter(NamedTuple):
    """A chapter is a page of the site, under the caption of its `part`."""

    part: str
    name: str
    title: str
    html: str


def print_book(browser: str, site: Path) -> Path:
    """Write the PDF into the site's folder."""
    chapters = [_chapter(site, part, name) for part, name in _contents()]
    page, numbers = site / PAGE_FILE, dict[str, int]()
    for _ in range(2):  # the first print finds the page numbers for the contents
        page.write_text(_document(site, chapters, numbers), encoding="utf-8")
        reader = PdfReader(pdf := print_page(browser, page))
        numbers = {
            name.lstrip("/"): (reader.get_destination_page_number(place) or 0) + 1
            for name, place in reader.named_destinations.items()
        }
    if any(r"\(" in sheet.extract_text() for sheet in reader.pages[:FIRST_PAGES]):
        raise ReassessError(f"{browser} printed {pdf} before its formulas were set; try again")
    return pdf


def _contents() -> Iterator[tuple[str, str]]:
    toc = YAML(typ="safe").load(ROOT / "_toc.yml")
    yield toc["parts"][0]["caption"], toc["root"]
    for part in toc["parts"]:
        for chapter in part["chapters"]:
            yield from (
                (part["caption"], it["file"]) for it in (chapter, *chapter.get("sections", ()))
            )


def _chapter(site: Path, part: str, name: str) -> Chapter:
    """Return a page's article, with its folds open and its links pointing into the one document."""
    article = _parsed(site, name).select("article")[0]
    for tag in article.select(DROPPED):
        tag.extract()
    for tag in article.select("details, a[download]"):
        tag.unwrap()
    for tag in article.select(".dropdown, .toggle"):
        tag["class"] = " ".join(set(tag.get_attribute_list("class")) - {"dropdown", "toggle"})
    for tag in article.select("[id]"):
        tag["id"] = _anchor(name, str(tag["id"]))
    for tag in article.select("img:not([src^='data:'])"):
        tag["src"] = _from_root(name, str(tag["src"]))
    for tag in article.select("a[href]"):
        if not (link := urlsplit(str(tag["href"]))).scheme:
            target = _from_root(name, link.path).removesuffix(".html") if link.path else name
            tag["href"] = f"#{_anchor(target, link.fragment)}"
    return Chapter(part, name, article.select("h1")[0].get_text(), article.decode_contents())


def _document(site: Path, chapters: list[Chapter], numbers: Mapping[str, int]) -> str:
    # The search page lies in the site's own folder, so its addresses hold here too.
    styles = _parsed(site, "search").select("link[rel=stylesheet]")
    parts = dict.fromkeys(chapter.part for chapter in chapters)
    entries = {
        part: "".join(
            f'<a href="#{_anchor(it.name)}"><span>{escape(it.title)}</span>'
            f"<span>{numbers.get(_anchor(it.name), '')}</span></a>"
            for it in chapters
            if it.part == part
        )
        for part in parts
    }
    return "\n".join(
        [
            '<!doctype html><html lang="en" data-theme="light"><meta charset="utf-8">',
            f"<title>reassess: {escape(chapters[0].title)}</title>",
            *map(str, styles),
            f"<style>{STYLE}{''.join(map(_running_head, chapters))}</style>",
            MATHJAX,
            '<main class="bd-content"><article class="bd-article">',
            f'<div class="cover"><h1>reassess</h1><p>{escape(chapters[0].title)}</p>',
            f"<p>Version {version('reassess')}</p></div>",
            '<div class="contents"><h1>Contents</h1>',
            *(f"<section><h2>{escape(part)}</h2>{it}</section>" for part, it in entries.items()),
            "</div>",
            *(f'<div class="chapter" id="{_anchor(it.name)}">{it.html}</div>' for it in chapters),
            "</article></main></html>",
        ]
    )


def _running_head(chapter: Chapter) -> str:
    name, title = _anchor(chapter.name), chapter.title.replace('"', "'")
    head = f'@top-right {{ content: "{title}"; font: 8pt sans-serif; color: #666 }}'
    return f"#{name} {{ page: {name} }} @page {name} {{ {head} }}"


def _parsed(site: Path, name: str) -> Tag:
    return BeautifulSoup((site / f"{name}.html").read_text(encoding="utf-8"), "html.parser")


def _from_root(page: str, address: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), address))


def _anchor(page: str, fragment: str = "") -> str:
    return page.replace("/", "-") + f"--{fragment}" * bool(fragment)
