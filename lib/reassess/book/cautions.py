"""The library's warnings as cautions on a page, with like ones counted and not repeated."""

import re
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import DisplayHandle, display

from reassess.book.layout import ROLE
from reassess.errors import ReassessWarning
from reassess.markup import bullets, literal

COUNT = re.compile(r" \(and (\d+) more of this kind\)")


def show_warnings_as_text() -> set[str]:
    """Show each `ReassessWarning` as a caution. One cell's like warnings share a caution.

    Return a set that gathers the warnings which have been shown in their own words.
    """
    in_full: set[str] = set()
    usual = warnings.showwarning
    shown: dict[tuple[int, str], tuple[DisplayHandle, list[str]]] = {}

    def show(message: Warning | str, category: type[Warning], *rest: Any, **more: Any) -> None:
        if not issubclass(category, ReassessWarning):
            return usual(message, category, *rest, **more)
        text, shell = f"**Caution:** {literal(message)}.", get_ipython()
        key = shell.execution_count if shell else 0, _kind_of(text)
        options = {"raw": True, "metadata": {ROLE: "warning"}}
        if key in shown:
            handle, alike = shown[key]
            alike.append(text)
            handle.update({"text/markdown": merged(alike)[0]}, **options)
        else:
            shown[key] = display({"text/markdown": text}, display_id=True, **options), [text]
            in_full.add(str(message))
        return None

    warnings.showwarning = show
    return in_full


def folded(cautions: Sequence[str]) -> str:
    """Return Markdown in which the cautions stand under a line that the reader can open."""
    if not cautions:
        return ""
    count = f"{len(cautions)} cautions" if cautions[1:] else "one caution"
    title = f"Show the {count} that a checking engineer should read"
    return f"<details><summary>{title}</summary>\n\n{bullets(cautions)}\n\n</details>"


def merged(cautions: Iterable[str]) -> list[str]:
    """Return the first of each kind of caution, with the number of those that differ in figures."""
    kinds: dict[str, list[str]] = {}
    for text in dict.fromkeys(cautions):
        kinds.setdefault(_kind_of(text), []).append(text)
    lines = []
    for first, *others in kinds.values():
        more = len(others) + sum(int(n) for text in (first, *others) for n in COUNT.findall(text))
        note = f" (and {more} more of this kind)" * bool(more)
        lines.append(f"{COUNT.sub('', first).removesuffix('.')}{note}.")
    return lines


def _kind_of(caution: str) -> str:
    """Return a caution without its figures. A digit within a name, as in `fc_1`, stays."""
    return re.sub(r"(?<![\w.])-?\d[\d.e+-]*", "", COUNT.sub("", caution).removesuffix("."))
