"""The keys of a case file, from its schema, with links to the blocks that several places share."""

from functools import cache
from inspect import get_annotations
from typing import Annotated, Any, Literal, NamedTuple, get_args, get_origin

from pydantic.fields import FieldInfo

from reassess.cases.case import Case
from reassess.cases.own.case import OwnCase
from reassess.cases.reader import case_class
from reassess.schema.block import Block, Reader, parts_of
from reassess.schema.defaults import default_of
from reassess.structures.kinds import OURS, kind_named

CONTAINERS = {
    list: "a list, of which each item is",
    tuple: "a pair, of which each item is",
    dict: "names, each with",
}
KINDS = {name: case_class(kind_named(name)) for name in OURS}
#: A block that several kinds share is described under the first of them here.
SCHEMAS: dict[str, type[Block]] = {
    "": Case,
    "rc-beam": KINDS["rc-beam"],
    "prestressed-beam": KINDS["prestressed-beam"],
    "own-model": OwnCase,
    **KINDS,
}
#: How a link names the page on which a block is described, where the kind's name will not do.
PAGES = {"": "every case", "own-model": "your own model"}
#: Up to this many shared keys are described again, which is shorter than following a link.
MOST_REPEATED = 2


class Place(NamedTuple):
    """A place says where a block first stands: in which kind of case, and under which keys.

    The `kind` is empty for a block of every case.
    """

    kind: str
    path: str

    def of(self, key: str) -> "Place":
        """Return the place of one of the block's keys."""
        return Place(self.kind, f"{self.path}.{key}".lstrip("."))

    @property
    def label(self) -> str:
        """Return the name by which any page can link to the block, such as `keys-loads-floor`."""
        words = filter(None, ["keys", self.kind, *(self.path or "top").split(".")])
        return "-".join(words).replace("_", "-")

    def link_from(self, here: "Place") -> str:
        """Return a Markdown link to this place, which names its kind unless `here` shares it."""
        name = f"`{self.path}`" if self.path else "the top level"
        page = PAGES.get(self.kind, f"`{self.kind}`")
        return f"[{name}{f' of {page}' * (self.kind != here.kind)}](#{self.label})"


class Key(NamedTuple):
    """A key is described in Markdown. Its `default` may also be `required` or `optional`."""

    name: str
    takes: str
    default: str
    meaning: str


class Described(NamedTuple):
    """A described block has its own `keys`, and the names of those `shared` with other places."""

    place: Place
    summary: str
    keys: list[Key]
    shared: dict[Place, list[str]]


def blocks(kind: str = "") -> list[Described]:
    """Return each block that this kind of case is the first to use, the outer before the inner."""
    found, listed = [], dict[tuple[type, str], Place]()
    for block, place in _places().items():
        keys, homes = [], dict[Place, list[str]]()
        for name, field in sorted(_fields(block).items(), key=lambda it: not it[1].is_required()):
            owner = next(it for it in block.__mro__ if name in get_annotations(it))
            home = listed.setdefault((owner, name), place)
            if home == place or owner is not Case:
                keys.append(key := _key(name, field, place))
                homes.setdefault(home, []).append(key.name)
        shared = {at: it for at, it in homes.items() if at != place and len(it) > MOST_REPEATED}
        own = [key for key in keys if not any(key.name in it for it in shared.values())]
        if place.kind == kind:
            found.append(Described(place, (block.__doc__ or "").splitlines()[0], own, shared))
    return found


@cache
def _places() -> dict[type[Block], Place]:
    places: dict[type[Block], Place] = {}

    def collect(block: type[Block], place: Place) -> None:
        if block not in places:
            places[block] = place
            for name, field in _fields(block).items():
                for inner in parts_of(field.annotation):
                    if isinstance(inner, type) and issubclass(inner, Block):
                        collect(inner, place.of(field.alias or name))

    collect(kind_named("rc-beam"), Place("rc-beam", "structure"))  # others borrow its blocks
    for kind, schema in SCHEMAS.items():
        collect(schema, Place(kind, ""))
    return dict(sorted(places.items(), key=lambda it: bool(it[1].path)))


def _fields(block: type[Block]) -> dict[str, FieldInfo]:
    """Return a block's fields. A kind's case adds only those that it describes anew."""
    hidden = ("structure",) * (block in (Case, OwnCase))
    return {n: it for n, it in block.model_fields.items() if it.description and n not in hidden}


def _key(name: str, field: FieldInfo, here: Place) -> Key:
    takes = _takes(field.rebuild_annotation(), here.of(field.alias or name))
    meaning = " ".join((field.description or "").split())
    return Key(field.alias or name, takes, default_of(field) or "optional", meaning)


def _takes(annotation: Any, here: Place) -> str:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated and (readers := [a for a in arguments if isinstance(a, Reader)]):
        kind, may_vary, _ = readers[0].takes.partition(" †")
        unit = f" ({readers[0].unit})" * bool(readers[0].unit)
        return kind + unit + " or the name of a variable" * bool(may_vary)
    if origin is Literal:
        return " or ".join(f"`{choice}`" for choice in arguments)
    if origin in CONTAINERS:
        return f"{CONTAINERS[origin]} {_takes(arguments[-1], here)}"
    if arguments:
        return _takes(arguments[0], here)
    if place := _places().get(annotation):
        if place == here:
            return f"[a block](#{place.label})"
        return f"a block with the keys of {place.link_from(here)}"
    return {bool: "`true` or `false`", str: "text"}[annotation]
