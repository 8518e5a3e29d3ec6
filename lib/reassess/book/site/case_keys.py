"""Writes the keys of the case file into the guide's pages, from the schema, as Sphinx reads them.

A page asks for a kind's keys with an empty `{case-keys} KIND` directive, and for those of every
case by naming no kind. The directive is replaced before the page is parsed, so that its headings
are the page's own. The result needs MyST's `deflist` extension.
"""

import re

from sphinx.application import Sphinx

from reassess.book.key_tables import SCHEMAS, Described, Key, blocks
from reassess.checks import suggestion
from reassess.errors import InputError
from reassess.markup import listing

DIRECTIVE = re.compile(r"^```\{case-keys\} *(\S*)\n```$", re.MULTILINE)
COMMON = (
    "It also takes [the keys of every case](#keys-top). Here and below, a unit in brackets is the "
    "one that Python sees; in the file, write any unit of that kind."
)


def setup(app: Sphinx) -> dict[str, bool]:
    """Connect the extension."""
    app.connect("source-read", _expand)
    return {"parallel_read_safe": True}


def with_keys(page: str) -> str:
    """Return a page's text with the keys in place of each `case-keys` directive."""
    return DIRECTIVE.sub(lambda found: _sections(found[1]), page)


def _expand(app: Sphinx, name: str, source: list[str]) -> None:
    source[0] = with_keys(source[0])


def _sections(kind: str) -> str:
    if kind not in SCHEMAS:
        raise InputError(f"case-keys knows no kind '{kind}'; {suggestion(kind, SCHEMAS)}")
    return "\n\n".join(map(_section, blocks(kind)))


def _section(block: Described) -> str:
    """Return a block's label, its heading, what it is, and a definition list of its keys."""
    place = block.place
    keys = place.path.split(".")[::-1][:2]  # a whole path would be too wide for a phone
    title = " in ".join(f"`{key}`" for key in keys) if place.path else "The top level"
    heading = f"({place.label})=\n{'###' if '.' in place.path else '##'} {title}"
    summary = block.summary + f" {COMMON}" * bool(place.kind and not place.path)
    shared = (
        f"It takes {listing(f'`{name}`' for name in names)}, as in {home.link_from(place)}."
        for home, names in block.shared.items()
    )
    return "\n\n".join([heading, summary, *shared, *map(_definition, block.keys)])


def _definition(key: Key) -> str:
    if key.meaning.startswith("Required, unless"):
        need = ""
    elif key.default in ("required", "optional"):
        need = f"{key.default.capitalize()}. "
    else:
        need = f"The default is {key.default}. "
    return f"`{key.name}`\n: {key.meaning}\\\n  *{need}Takes {key.takes}.*"
