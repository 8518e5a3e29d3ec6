"""Names that stand in place of a quantity, as in `fc: C25`. Each becomes a variable."""

import math
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeAlias

from reassess.errors import InputError
from reassess.files.document import Document, Entry, Place
from reassess.files.units import parse_quantity
from reassess.schema.block import CONCRETE, Block, Reader, inner_block, reader_of
from reassess.schema.grades import is_ambiguous
from reassess.schema.priors import DRAWN, STRENGTHS, looks_named

#: The keys of a place without its list positions, and the name that stands there.
Identity: TypeAlias = tuple[Place, str]
STEEL_KEY = "fy"


class Named(NamedTuple):
    """A name stands in the document's entry with this `number`, and is `of` something."""

    number: int
    entry: Entry
    of: str

    @property
    def identity(self) -> Identity:
        """Return what equal names in one list share."""
        return tuple(key for key in self.entry.place if isinstance(key, str)), self.entry.text


def declare_names(document: Document, schema: type[Block]) -> None:
    """Declare each name such as `C25` under `variables`, and point to it from where it stood.

    The variable is called as its key. Equal names in one list are one variable. Where a key has
    several, the later ones take the words before it too, as in `stirrups_fy`. Of several steels the
    main one is `fy`, wherever it stands.
    """
    declared = document.data.get("variables") or {}
    if not isinstance(declared, dict):
        return
    variables = {name: _told_apart(document, schema, name, it) for name, it in declared.items()}
    found = list(_named_entries(document, schema, declared))
    names = _main_steel_first(document, found, _in_order(found, variables), variables)
    for named in found:
        (place, text, source), name = named.entry, names[named.identity]
        if name not in variables:
            variables[name] = {"name": text, "of": named.of}
            document.lines["variables", name] = document.lines[place]
            document.entries.append(Entry(("variables", name, "name"), text, source))
        _at(document.data, place[:-1])[place[-1]] = name
        document.entries[named.number] = Entry(place, name, source)
    if variables:
        document.data["variables"] = variables


def _named_entries(
    document: Document, schema: type[Block], declared: Container[str]
) -> Iterator[Named]:
    for index, entry in enumerate(document.entries):
        place, text, _ = entry
        is_named = place[0] in ("structure", "loads") and text not in declared and looks_named(text)
        if is_named and (reader := _reader_at(schema, place)) and reader.of:
            of = reader.of(document.data.get("structure")) if callable(reader.of) else reader.of
            if of in STRENGTHS or text.endswith(DRAWN):
                yield Named(index, entry, of)


def _in_order(found: Sequence[Named], taken: Container[str]) -> dict[Identity, str]:
    """Return the shortest free name for each variable, in the order in which they are given."""
    names: dict[Identity, str] = {}
    for named in found:
        if named.identity not in names:
            free = (it for it in _names(named.entry.place) if it not in taken)
            names[named.identity] = next(it for it in free if it not in names.values())
    return names


def _main_steel_first(
    document: Document, found: Sequence[Named], names: dict[Identity, str], taken: dict[str, object]
) -> dict[Identity, str]:
    """Return the names, with `fy` moved to the main steel if another one stands before it.

    That is the outermost steel that is no stirrup, and of several grades that with most area.
    A case that calls the main steel by its longer name keeps its names.
    """
    steels, areas = [it for it in found if it.entry.place[-1] == STEEL_KEY], Counter[Identity]()
    for it in steels:
        areas[it.identity] += _area(_at(document.data, it.entry.place[:-1]))
    main = min(
        areas, key=lambda it: ("stirrups" in it[0], len(it[0]), -areas[it], it), default=None
    )
    if main is None or STEEL_KEY in taken or names[main] == STEEL_KEY:
        return names
    for entry in document.entries:
        if names[main] in (*entry.place, entry.text):
            why = f"'{names[main]}' is the main steel here, and so '{STEEL_KEY}' is another one"
            document.doubt(entry.place, f"{why}; call it '{STEEL_KEY}', or declare each steel")
            return names
    return _in_order(sorted(found, key=lambda it: it.identity != main), [*taken, names[main]])


def _area(layer: dict[str, object]) -> int:
    """Return the area in mm² of a layer that is yet to be read, or 0 if that is not plain."""
    with suppress(KeyError, InputError):
        size = {key: str(layer[key]).removesuffix(DRAWN) for key in layer}
        if layer.get("area"):
            return round(parse_quantity(size["area"]).value)
        count, diameter = (parse_quantity(size[key]).value for key in ("count", "diameter"))
        return round(count * math.pi * diameter**2 / 4)
    return 0


def _told_apart(document: Document, schema: type[Block], name: str, entry: object) -> object:
    """Return a variable's entry, with what it is `of` if its grade may be two things, as B300 may.

    That is settled by the key that points to the variable, or else by the variable's own name.
    """
    given = {"name": entry} if isinstance(entry, str) else entry
    if not isinstance(given, dict) or given.get("of") or not is_ambiguous(str(given.get("name"))):
        return entry
    readers = (_reader_at(schema, it.place) for it in document.entries if it.text == name)
    meant = [reader.of for reader in readers if reader and reader.of in STRENGTHS]
    if CONCRETE in meant or (not meant and name.lower().startswith(("fc", "f_c"))):
        return given | {"of": CONCRETE}
    if not meant and not name.lower().startswith(("fy", "f_y")):
        why = f"{given['name']} is taken for bars, and is an old concrete too; say what it is `of`"
        document.doubt(("variables", name), why)
    return entry


def _reader_at(block: type[Block], place: Place) -> Reader | None:
    if not place or (field := block.model_fields.get(str(place[0]))) is None:
        return None
    inner, rest = inner_block(field.annotation, place[1:])
    return _reader_at(inner, rest) if inner else reader_of(block, str(place[0]))


def _names(place: Place) -> Iterator[str]:
    words = [str(key) for key in place if isinstance(key, str)]
    yield words[-1]
    yield "_".join(words[-2:])
    yield "_".join(str(key + 1 if isinstance(key, int) else key) for key in place[1:])
    yield "_".join(map(str, place))


def _at(data: Any, place: Place) -> Any:
    for key in place:
        data = data[key]
    return data
