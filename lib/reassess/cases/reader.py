"""From a folder to a validated case."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import cast, get_args

from pydantic import ValidationError, create_model

from reassess.cases.case import FORMAT, Case, SiteCase
from reassess.cases.consistency import cross_check
from reassess.cases.own.case import OwnCase, OwnModel
from reassess.errors import InputError, UnknownKindError, noted_warnings, warn
from reassess.files import units
from reassess.files.document import Change, Document, Place, read_document
from reassess.schema.block import Context, Declared, LoadRules, require_key
from reassess.schema.names import declare_names
from reassess.schema.variables import Variable
from reassess.structures.base import Structure
from reassess.structures.kinds import kind_named

CASE_FILE = "case.yml"
#: The cases of our own kinds also have the analyses and the settings of their studies.
CASES = {
    "slab": "slab.SlabCase",
    "rc-beam": "members.BeamCase",
    "prestressed-beam": "members.PrestressedCase",
    "composite-beam": "members.CompositeCase",
    "rc-frame": "frame.FrameCase",
    "girder-deck": "deck.BridgeCase",
    "rc-column": "supports.ColumnCase",
    "flat-slab": "supports.FlatSlabCase",
}


def load_case(folder: str | os.PathLike[str], settings: Mapping[str, object] | None = None) -> Case:
    """Return the case in `folder`, which holds `case.yml`; `settings` override those in the file.

    Raises one `InputError` that lists all that is wrong, each fault with its line.
    """
    return load_changed(folder, (), settings)


def load_changed(
    folder: str | os.PathLike[str],
    changes: Iterable[Change],
    settings: Mapping[str, object] | None = None,
) -> Case:
    """Return the case in `folder` as it would be with some changes to its file."""
    document = read_document(case_file(folder))
    with noted_warnings() as cautions:
        for change in changes:
            document.apply(change)
        if document.origins:  # the file's own faults are listed together with all others
            document.refuse_if_faulty()
        return _read_case(document, cautions, settings)


def require_keys(folder: str | os.PathLike[str], places: Sequence[Place], origin: Path) -> None:
    """Refuse each key that the case in `folder` cannot have, as a fault of the file `origin`."""
    document = read_document(case_file(folder))
    if {("structure",), ("structure", "kind")} & set(places):
        return  # the keys then depend on the change
    schema = _schema_of(document)[0]
    for place in places:
        document.origins[place] = str(origin)
        with document.checking(*place):
            require_key(schema, place)
            document.holder_of(place)
    document.refuse_if_faulty()


def load_own_case(folder: str | os.PathLike[str]) -> OwnCase:
    """Return the case in `folder`, for a model that stands in place of any that it has."""
    path = case_file(folder)
    with noted_warnings() as cautions:
        document = read_document(path)
        for key in ("structure", "solver", "runs", "study"):
            document.data.pop(key, None)
        document.entries = [it for it in document.entries if it.place[0] in document.data]
        if not _has_own_loads(document.data.get("loads")):
            raise InputError(
                f"{path}: your own model needs loads, as in {{imposed: Q, period: ...}}"
            )
        return cast(OwnCase, _read_case(document, cautions, None))


def case_file(folder: str | os.PathLike[str]) -> Path:
    """Return the path of the case file in a folder, which must exist."""
    path = Path(folder) if Path(folder).is_file() else Path(folder) / CASE_FILE
    if not path.exists():
        raise InputError(f"{path} does not exist; 'reassess new' makes a folder with a case in it")
    return path


def _read_case(
    document: Document, cautions: list[str], settings: Mapping[str, object] | None
) -> Case:
    schema, kind = _schema_of(document)
    unit = units.parse_unit(kind.load_unit)
    rules = LoadRules(kind.load_keys, unit, kind.load_range, kind.carries_strips)
    context = Context(document, rules, cautions)
    if settings and isinstance(in_file := document.data.get("settings") or {}, dict):
        document.data["settings"] = in_file | dict(settings)
        given: dict[Place, str] = {("settings", key): str(it) for key, it in settings.items()}
        document.entries = [
            it._replace(text=given.get(it.place, it.text)) for it in document.entries
        ]
    declare_names(document, schema)
    _read_variables(document, context, get_args(schema.model_fields["variables"].annotation)[1])
    if schema is OwnCase:
        context.loads = rules._replace(unit=_unit_of_own_loads(context))
    try:
        case = schema.model_validate(document.data, context=context)
    except ValidationError as error:
        document.problems += [(detail["loc"], detail["msg"]) for detail in error.errors()]
    else:
        cross_check(case, context)
    document.refuse_if_faulty()
    for name in sorted(context.variables.keys() - context.used):
        warn(
            f"nothing in {document.path.name} points to the variable '{name}', so it has no effect "
            "on its model"
        )
    return case


@cache
def case_class(kind: type[Structure]) -> type[Case]:
    """Return the class of the cases that hold a kind of structure."""
    if kind.kind not in CASES:
        return create_model("Case", __base__=Case, __doc__=Case.__doc__, structure=(kind, ...))
    module, name = CASES[kind.kind].split(".")
    return cast(type[Case], getattr(import_module(f"{__package__}.{module}"), name))


def _schema_of(document: Document) -> tuple[type[Case], type[Structure]]:
    data, structure = document.data, document.data.get("structure")
    kind = structure.get("kind") if isinstance(structure, dict) else None
    if str(version := data.get("format")).isdecimal() and int(version) > FORMAT:
        problem = f"format {version} is newer than this reassess reads; upgrade reassess"
        document.problems.append((("format",), problem))
        document.refuse_if_faulty()
    if structure is None:
        if data.get("study") == "site-tests":
            return SiteCase, OwnModel
        if _has_own_loads(data.get("loads")):
            return OwnCase, OwnModel
        if data.keys() & {"runs", "solver"} or data.get("study") == "bridge":
            kind = "girder-deck"
    with document.checking("structure", "kind"):
        found = kind_named(None if kind is None else str(kind))
        for key, other in found.variants.items():
            found = (
                kind_named(other) if isinstance(structure, dict) and structure.get(key) else found
            )
    document.refuse_if_faulty(UnknownKindError)
    return case_class(found), found


def _unit_of_own_loads(context: Context) -> units.Unit:
    """Return the unit of the imposed load, which sets that of one's own model."""
    imposed = str(context.document.data["loads"].get("imposed"))
    if variable := context.variables.get(imposed):
        return variable.unit
    with suppress(InputError):  # the field reports its own fault
        return units.parse_quantity(imposed).unit
    return context.loads.unit


def _has_own_loads(loads: object) -> bool:
    """Return whether a `loads` block suits the user's own model.

    Loads that only one of our structures can take show that its block is missing.
    """
    ours = {"floor", "roof", "traffic", "characteristic"}
    return isinstance(loads, dict) and not loads.keys() & ours


def _read_variables(document: Document, context: Context, kind: type[Variable]) -> None:
    """Read the variables first, since other fields point to them. Faults are reported later."""
    given = document.data.get("variables")
    for name, entry in given.items() if isinstance(given, dict) else ():
        if not name.isidentifier():
            problem = "a name takes letters, digits and _, and starts with a letter"
            document.problems.append((("variables", name), problem))
        try:
            variable = kind.model_validate(entry, context=context)
            context.variables[name] = Declared(
                variable.unit, variable.marginal.mean, bool(variable.named)
            )
        except ValidationError:
            context.variables[name] = None
