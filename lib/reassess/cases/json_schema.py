"""A case's JSON Schema, for an editor's completion. `reassess check` has the last word."""

from typing import Any, TypeAlias

from pydantic.json_schema import GenerateJsonSchema

from reassess.cases.case import Case

Schema: TypeAlias = dict[str, Any]
SCALAR = {"type": ["string", "number", "boolean"]}
SOURCE = {"type": "string", "description": "Such as 'measured (six cores)'."}


class _Lenient(GenerateJsonSchema):
    ignored_warning_kinds = {"non-serializable-default"}


def json_schema(kind: type[Case]) -> Schema:
    """Return the JSON Schema of a class of case, with what the file's reader adds.

    The reader allows `source` anywhere, and words in place of blocks.
    """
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
