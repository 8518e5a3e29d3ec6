"""A case's JSON Schema, for an editor's completion. `reassess check` has the last word."""

from typing import Any, TypeAlias

from pydantic.json_schema import GenerateJsonSchema

from reassess.cases.case import Case
from reassess.cases.reader import case_class
from reassess.schema.block import parts_of
from reassess.structures.base import Structure
from reassess.structures.kinds import kind_named

Schema: TypeAlias = dict[str, Any]
SCALAR = {"type": ["string", "number", "boolean"]}
SOURCE = {"type": "string", "description": "Such as 'measured (six cores)'."}


class _Lenient(GenerateJsonSchema):
    ignored_warning_kinds = {"non-serializable-default"}


def json_schema(kind: type[Case]) -> Schema:
    """Return the JSON Schema of a class of case, with what the file's reader adds.

    The reader allows `source` anywhere, and words in place of blocks. It also reads a structure
    as another kind if that has a certain key, as an `rc-beam` with `tendons`.
    """
    schema = _with_shorthands(kind)
    for part in parts_of(kind.model_fields["structure"].annotation):
        if isinstance(part, type) and issubclass(part, Structure):
            _allow_variants(schema["$defs"], part)
    return schema


def _allow_variants(blocks: dict[str, Schema], structure: type[Structure]) -> None:
    """Let a structure have the keys of its variants, and let a variant go by its parent's name."""
    own = blocks[structure.__name__]
    for key, name in structure.variants.items():
        variant = kind_named(name)
        theirs = _with_shorthands(case_class(variant))["$defs"]
        other = theirs.pop(variant.__name__)
        blocks |= theirs | blocks
        own["properties"] = other["properties"] | own["properties"]
        spared = [it for it in own["required"] if it not in other["required"]]
        own["required"] = [it for it in own["required"] if it not in spared]
        own.setdefault("allOf", []).append(
            {"if": {"required": [key]}, "else": {"required": spared}}
        )
    for parent in structure.__mro__:
        if issubclass(parent, Structure) and structure.kind in parent.variants.values():
            own["properties"]["kind"]["anyOf"].append({"const": parent.kind})


def _with_shorthands(kind: type[Case]) -> Schema:
    schema = kind.model_json_schema(schema_generator=_Lenient)
    for block in (schema, *schema["$defs"].values()):
        for name, field in block.get("properties", {}).items():
            notes = {key: field.pop(key) for key in ("description",) if key in field}
            field.pop("default", None)
            if notes.get("description", "").startswith("Required, unless"):
                block["required"].remove(name)
            block["properties"][name] = notes | {
                "anyOf": [_with_sources(field), *_shorthands(field)]
            }
        block["properties"] = block.get("properties", {}) | {"source": SOURCE}
    return schema


def _with_sources(field: Schema) -> Schema:
    if "additionalProperties" in field:
        entry = {"anyOf": [field["additionalProperties"], SCALAR]}
        return field | {"properties": {"source": SOURCE}, "additionalProperties": entry}
    if "items" in field:
        return field | {"items": {"anyOf": [field["items"], SCALAR]}}
    return field


def _shorthands(field: Schema) -> list[Schema]:
    sourced = {"type": "object", "properties": {"source": SOURCE}, "required": ["value", "source"]}
    return [sourced] if "enum" in field or "const" in field else [sourced, SCALAR]
