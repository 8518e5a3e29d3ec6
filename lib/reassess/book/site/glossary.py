"""Links each term of the glossary where a page first uses it."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

PAGE = "chapters/guide/glossary"
UNLINKED_PAGES = (PAGE, "chapters/bibliography")
#: What may stand between a paragraph and a word that becomes a link.
STYLES = (nodes.emphasis, nodes.strong)


class Entry(NamedTuple):
    """An entry holds a term's pattern, its place in the glossary, and its first sentence.

    The pattern finds the term or its synonyms.
    """

    pattern: re.Pattern[str]
    anchor: str
    meaning: str


def pages_to_link_again(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Return all pages if the glossary is newer than its page on the site, and else none."""
    built = app.outdir / f"{PAGE}.html"
    is_new = not built.exists() or built.stat().st_mtime < env.all_docs[PAGE] / 1e6
    return sorted(env.found_docs) if is_new else []


def link_first_uses(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Link each term of the glossary where a page first uses it.

    Only running text gets links: no heading, table, code or other link.
    """
    if page in UNLINKED_PAGES:
        return
    glossary = app.builder.get_relative_uri(page, PAGE)
    for pattern, anchor, meaning in _entries(app.env):
        for text in _running_text(doctree):
            if found := pattern.search(text):
                address = f"{glossary}#{anchor}"
                link = nodes.reference(
                    "", found[0], refuri=address, internal=True, classes=["term"]
                )
                link["reftitle"] = meaning
                before, after = nodes.Text(text[: found.start()]), nodes.Text(text[found.end() :])
                place = next(i for i, child in enumerate(text.parent) if child is text)
                text.parent[place : place + 1] = [before, link, after]
                break


@cache
def _entries(env: BuildEnvironment) -> list[Entry]:
    """Return the glossary's entries.

    The longest come first, so that a term within another does not take its place.
    """
    entries = []
    for item in env.get_doctree(PAGE).findall(nodes.definition_list_item):
        terms = list(item.findall(nodes.term))
        names = "|".join(_spellings(term.astext()) for term in terms)
        meaning = " ".join(item[-1].astext().split()).partition(". ")[0].rstrip(".")
        pattern = re.compile(rf"(?<![\w-])(?:{names})s?(?![\w-])")
        entries.append(Entry(pattern, terms[0]["ids"][0], meaning))
    return sorted(entries, key=lambda entry: -len(entry.anchor))


def _spellings(term: str) -> str:
    """Return a regular expression for the spellings of a term.

    A term may open a sentence, or break over a line. `FORM` is not `form`.
    """
    rest = r"\s+".join(map(re.escape, term[1:].split(" ")))
    return f"[{term[0]}{term[0].upper()}]" + re.sub("y$", "(?:y|ie)", rest)


def _running_text(doctree: nodes.document) -> Iterator[nodes.Text]:
    for text in doctree.findall(nodes.Text):
        holder = text.parent
        while isinstance(holder, STYLES):
            holder = holder.parent
        if isinstance(holder, nodes.paragraph) and not isinstance(holder.parent, nodes.entry):
            yield text
