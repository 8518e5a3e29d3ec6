"""The meaning of each key of a block, from the docstring under its field.

pydantic can find these too, but takes half a second of every command to do so.
"""

import ast
import inspect
import linecache
import sys
from functools import cache
from itertools import pairwise


def meanings_of(block: type) -> dict[str, str]:
    """Return the docstring under each field that a class itself declares, if it has a source."""
    path = getattr(sys.modules.get(block.__module__), "__file__", None)
    return _in_file(path).get(block.__name__, {}) if path else {}


@cache
def _in_file(path: str) -> dict[str, dict[str, str]]:
    found: dict[str, dict[str, str]] = {}
    for node in ast.parse("".join(linecache.getlines(path))).body:
        for field, below in pairwise(node.body) if isinstance(node, ast.ClassDef) else ():
            match field, below:
                case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                    found.setdefault(node.name, {})[name] = inspect.cleandoc(text)  # type: ignore[attr-defined]
    return found
