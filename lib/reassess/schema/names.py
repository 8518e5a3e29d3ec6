"""Names that stand in place of a quantity, as in `fc: C25`. Each becomes a variable."""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any, get_origin

from reassess.files.document import Document, Entry, Place
from reassess.schema.block import CONCRETE, Block, Reader, parts_of, reader_of
from reassess.schema.grades import is_ambiguous
from reassess.schema.priors import DRAWN, STRENGTHS, looks_named


def declare_names(document: Document, schema: type[Block]) -> None:
    """Declare each name such as `C25` under `variables`, and point to it from where it stood.

    The variable is called as its key. Equal names in one list are one variable. Where a key has
    several, the later ones take the words before it too, as in `stirrups_fy`.
    """
    declared = document.data.get("variables") or {}
    if not isinstance(declared, dict):
        return
    structure = deepcopy(document.data.get("structure"))  # while its sizes are still there
    variables = {name: _told_apart(document, schema, name, it) for name, it in declared.items()}
    found = dict[tuple[Place, str], str]()
    for index, (place, text, source) in enumerate(list(document.entries)):
        is_named = place[0] in ("structure", "loads") and text not in declared and looks_named(text)
        if not is_named or not (reader := _reader_at(schema, place)) or not reader.of:
            continue
        of = reader.of(structure) if callable(reader.of) else reader.of
        if of not in STRENGTHS and not text.endswith(DRAWN):
            continue
        identity = tuple(key for key in place if isinstance(key, str)), text
        if identity not in found:
            found[identity] = name = next(it for it in _names(place) if it not in variables)
            variables[name] = {"name": text, "of": of}
            document.lines["variables", name] = document.lines[place]
            document.entries.append(Entry(("variables", name, "name"), text, source))
        _at(document.data, place[:-1])[place[-1]] = found[identity]
        document.entries[index] = Entry(place, found[identity], source)
    if variables:
        document.data["variables"] = variables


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
    parts = list(parts_of(field.annotation))
    inner = next((it for it in parts if isinstance(it, type) and issubclass(it, Block)), None)
    if inner is None:
        return reader_of(block, str(place[0]))
    is_collection = any(get_origin(it) in (list, dict) for it in parts)
    return _reader_at(inner, place[1 + is_collection :])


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
