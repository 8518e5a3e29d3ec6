"""papermill's parameters. papermill itself only warns of a misspelt one."""

import ast
from collections.abc import Collection, Mapping
from contextlib import suppress

from IPython.core.getipython import get_ipython
from nbformat import NotebookNode

from reassess.checks import suggestion
from reassess.errors import InputError
from reassess.files.document import Change, place_of

INJECTED = "# Parameters\n"
#: The parameter that holds changes to the case file, by their keys.
CHANGES = "changes"


def require_known_parameters(known: Collection[str]) -> None:
    """Refuse a parameter that papermill has injected, and the notebook does not take.

    It takes those that are `known`, and any name in its parameters cell.
    """
    declared, injected = _declared_and_injected()
    for name in injected:
        if name not in (names := [*known, *declared, CHANGES]):
            raise InputError(f"there is no parameter '{name}'; {suggestion(name, names)}")


def injected_changes() -> list[Change]:
    """Return the changes to the case file that papermill has injected into the running notebook."""
    if CHANGES not in _declared_and_injected()[1] or not (shell := get_ipython()):
        return []
    if not isinstance(given := shell.user_ns[CHANGES], Mapping):
        raise InputError(f"give `{CHANGES}` by keys, as in {{structure.cover: 40 mm}}")
    return changes_of(given)


def changes_of(given: Mapping[str, object]) -> list[Change]:
    """Return a change to the case file for each key, such as `structure.bars[1].area`."""
    return [
        Change(place_of(str(key)), str(it), origin="the parameter") for key, it in given.items()
    ]


def declared_in(notebook: NotebookNode) -> list[str]:
    """Return the names that a notebook's parameters cell sets."""
    cells = (it for it in notebook.cells if "parameters" in it.metadata.get("tags", []))
    return [name for cell in cells for name in _assigned(cell.source)]


def value_of(text: object) -> object:
    """Return a parameter's text as the number, the list or the constant that it spells, if any."""
    with suppress(ValueError, TypeError, SyntaxError, RecursionError):
        return ast.literal_eval(text) if isinstance(text, str) else text
    return text


def _declared_and_injected() -> tuple[list[str], list[str]]:
    """Return the names in the cell that papermill has injected, after those in the cell before."""
    cells = shell.user_ns.get("In", []) if (shell := get_ipython()) else []
    for index, cell in enumerate(cells):
        if cell.startswith(INJECTED):
            # The user's own cell may begin with the same comment.
            if cells[index + 1 :] and cells[index + 1].startswith(INJECTED):
                continue
            return _assigned(cells[index - 1]), _assigned(cell)
    return [], []


def _assigned(source: str) -> list[str]:
    lines = (it for it in source.splitlines() if not it.lstrip().startswith(("%", "!")))
    try:
        nodes = ast.walk(ast.parse("\n".join(lines)))
    except SyntaxError as error:
        raise InputError(f"the parameters cell is no valid Python: {error.msg}") from None
    return [it.id for it in nodes if isinstance(it, ast.Name) and isinstance(it.ctx, ast.Store)]
