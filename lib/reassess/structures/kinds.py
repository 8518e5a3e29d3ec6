"""The kinds that a case file can name: ours, those defined in this program, and installed ones."""

from importlib import import_module
from importlib.metadata import entry_points
from typing import Any

from reassess.checks import suggestion
from reassess.errors import InputError

#: A package offers a kind in this group of entry points, under that kind's name.
GROUP = "reassess.structures"
OURS = (
    "slab",
    "rc-beam",
    "composite-beam",
    "rc-frame",
    "girder-deck",
    "rc-column",
    "flat-slab",
    "prestressed-beam",
)
_defined: dict[str, Any] = {}


def register(kind: Any) -> None:
    """Let case files name a kind. A later definition wins, as when a notebook's cell runs again."""
    if kind.kind in OURS and kind.__module__ != _module_of(kind.kind):
        raise InputError(f"'{kind.kind}' is one of the library's kinds; give yours another name")
    if not getattr(kind, "scope", ""):
        raise InputError(f"give the kind '{kind.kind}' a scope: what its model does not check")
    _defined[kind.kind] = kind


def kind_named(name: str | None) -> Any:
    """Return the class of a kind. Only the package that offers this very name is imported."""
    if name is None:
        raise InputError(f"is missing; {suggestion(name, OURS)}")
    if name in OURS:
        import_module(_module_of(name))
    for point in () if name in _defined else entry_points(group=GROUP, name=name):
        offers = f"{point.value} offers '{name}'"
        try:
            point.load()
        except Exception as error:  # another's code can raise anything
            raise InputError(f"{offers}, and cannot be imported: {error!r}") from error
        if name not in _defined:
            raise InputError(f"{offers}, but defines no structure of that kind")
    if name not in _defined:
        known = dict.fromkeys([*OURS, *_defined, *entry_points(group=GROUP).names])
        raise InputError(f"'{name}' is unknown; {suggestion(name, known)}")
    return _defined[name]


def _module_of(name: str) -> str:
    return f"{__package__}.{name.replace('-', '_')}"
