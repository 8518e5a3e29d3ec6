"""The keys of a case file, from its schema. Each is listed once, where it is first used."""

from functools import cache
from inspect import get_annotations
from typing import Annotated, Any, Literal, NamedTuple, get_args, get_origin

import pandas as pd
from pydantic.fields import FieldInfo

from reassess.cases.case import Case
from reassess.cases.own.case import OwnCase
from reassess.cases.reader import case_class
from reassess.markup import Markup, listing
from reassess.schema.block import Block, Reader, parts_of
from reassess.schema.defaults import default_of
from reassess.structures.kinds import OURS, kind_named

CONTAINERS = {list: "a list, each", tuple: "a pair, each", dict: "names, each with"}
KINDS = {name: case_class(kind_named(name)) for name in OURS}
#: Every case's keys come first, and then those of the commonest kind.
SCHEMAS: dict[str, type[Block]] = {
    "": Case,
    "rc-beam": KINDS["rc-beam"],
    **KINDS,
    "own model": OwnCase,
}


class Place(NamedTuple):
    """A place says where a block first stands: in which kind of case, and under which keys.

    The `kind` is empty for a block of every case.
    """

    kind: str
    path: str

    def of(self, key: str) -> "Place":
        """Return the place of one of the block's keys."""
        return Place(self.kind, f"{self.path}.{key}".lstrip("."))

    def seen_from(self, here: "Place") -> str:
        """Return this place in words, without what it shares with `here`."""
        words = [f"`{self.path}`"] * bool(self.path and self.path != here.path)
        return " in ".join(words + [self.kind or "every case"] * (self.kind != here.kind))


def blocks(kind: str = "") -> dict[str, pd.DataFrame]:
    """Return a table of keys, by title, for each block that this kind of case is first to use."""
    found, listed = {}, dict[tuple[type, str], Place]()
    for block, place in _places().items():
        rows, elsewhere = [], dict[Place, list[str]]()
        for name, field in sorted(_fields(block).items(), key=lambda it: not it[1].is_required()):
            owner = next(it for it in block.__mro__ if name in get_annotations(it))
            key = field.alias or name
            if (first := listed.setdefault((owner, name), place)) == place:
                takes = _takes(field.rebuild_annotation(), place.of(key))
                meaning = " ".join((field.description or "").split())
                default = default_of(field) or "optional"
                rows.append(tuple(map(Markup, (f"`{key}`", takes, default, meaning))))
            elif owner is not Case:
                elsewhere.setdefault(first, []).append(f"`{key}`")
        if place.kind == kind:
            table = pd.DataFrame(rows, columns=["key", "takes", "default", "meaning"])
            found[_title(block, place, elsewhere)] = table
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


def _title(block: type[Block], place: Place, elsewhere: dict[Place, list[str]]) -> str:
    summary = (block.__doc__ or "").splitlines()[0]
    shared = (
        f" It also takes {listing(keys)}, as in {first.seen_from(place)}."
        for first, keys in elsewhere.items()
    )
    return f"**{f'`{place.path}`' if place.path else 'The top level'}.** {summary}{''.join(shared)}"


def _takes(annotation: Any, here: Place) -> str:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated and (readers := [a for a in arguments if isinstance(a, Reader)]):
        kind, dagger, _ = readers[0].takes.partition(" †")
        return kind + f" ({readers[0].unit})" * bool(readers[0].unit) + dagger
    if origin is Literal:
        return " or ".join(f"`{choice}`" for choice in arguments)
    if origin in CONTAINERS:
        return f"{CONTAINERS[origin]} {_takes(arguments[-1], here)}"
    if arguments:
        return _takes(arguments[0], here)
    if place := _places().get(annotation):
        return "a block" if place == here else f"a block, as in {place.seen_from(here)}"
    return {bool: "true or false", str: "text"}[annotation]
