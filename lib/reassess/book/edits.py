"""Which cells of a fork its user has changed, and which of the study's texts no longer apply."""

from hashlib import sha256

from nbformat import NotebookNode

#: A cell with one of these tags shows no method, so no text describes it.
PLUMBING = {"hide-input", "remove-input", "remove-cell"}
PARAMETERS = {"parameters", "injected-parameters"}


def original_cells(notebook: NotebookNode) -> dict[str, list[str]]:
    """Return each cell's checksum, with those of the code cells that it describes."""
    found: dict[str, list[str]] = {}
    described: list[str] = []
    for cell in notebook.cells:
        found[checksum := _checksum(cell)] = []
        if cell.cell_type == "markdown":
            described = found[checksum]
        elif PLUMBING.isdisjoint(tags_of(cell)):
            described.append(checksum)
    return found


class Edits:
    """These are the differences between a fork's notebook and the study that it was copied from.

    A notebook that has no record of its original cells counts as unchanged.
    """

    def __init__(self, notebook: NotebookNode) -> None:
        self._original = notebook.metadata.get("reassess", {}).get("cells", {})
        self._present = {_checksum(cell) for cell in notebook.cells}

    def is_own_code(self, cell: NotebookNode) -> bool:
        """Return whether the user has changed or added this cell of code."""
        is_code = cell.cell_type == "code" and PARAMETERS.isdisjoint(tags_of(cell))
        is_new = self._original and _checksum(cell) not in self._original
        return bool(is_code and is_new and cell.source.strip())

    def is_outdated(self, cell: NotebookNode) -> bool:
        """Return whether this is the study's text on code that the user has changed or deleted."""
        return not self._present.issuperset(self._original.get(_checksum(cell), []))


def tags_of(cell: NotebookNode) -> list[str]:
    """Return a cell's tags."""
    return list(cell.metadata.get("tags", []))


def _checksum(cell: NotebookNode) -> str:
    return sha256("".join(cell.source.split()).encode()).hexdigest()[:12]
