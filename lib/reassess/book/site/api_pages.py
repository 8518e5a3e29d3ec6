"""The directives that put a public name's signature, docstring and members on a page."""

import textwrap

from docutils import nodes
from docutils.statemachine import StringList
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from reassess.book import api

WIDTH = 40  # the characters of code that fit a phone


class Entry(SphinxDirective):
    """The directives `api` and `api-members` take a name such as `Joint` and describe it.

    They are two so that a page can explain the arguments in between.
    """

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        """Return the nodes of the name's signature and docstring, or of its members."""
        if (item := api.entries().get(self.arguments[0])) is None:
            raise self.error(f"the library has no public name '{self.arguments[0]}'")
        text, holder = WRITERS[self.name](item), nodes.container()
        self.state.nested_parse(StringList(text.splitlines()), 0, holder)
        return list(holder.children)


def setup(app: Sphinx) -> dict[str, bool]:
    """Add the directives."""
    # Sphinx reads the pages again when a signature or a docstring changes.
    app.add_config_value("reassess_interface", repr(api.entries()), "env")
    for name in WRITERS:
        app.add_directive(name, Entry)
    return {"parallel_read_safe": True}


def summary(item: api.Item) -> str:
    """Return an item's docstring as Markdown, under its signature unless it is a result."""
    parts = [" ".join(paragraph.split()) for paragraph in item.doc.split("\n\n")]
    if item.signature.startswith(("ra.", "reassess.")):
        parts.insert(0, f"```python\n{_folded(item.signature)}\n```")
    return "\n\n".join(parts)


def members(item: api.Item) -> str:
    """Return a Markdown list of an item's members, each with its signature and its docstring."""
    lines = (f"- `{it.signature}` {' '.join(it.doc.split())}" for it in item.members)
    return "\n".join(["**Methods and properties**", "", *lines])


WRITERS = {"api": summary, "api-members": members}


def _folded(signature: str) -> str:
    if len(signature) <= WIDTH:
        return signature
    name, _, arguments = signature.removesuffix(")").partition("(")
    lines = textwrap.wrap(arguments, WIDTH - 4, break_long_words=False, break_on_hyphens=False)
    return "\n    ".join([f"{name}(", *lines]) + "\n)"
