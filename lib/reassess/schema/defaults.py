"""A key's default in words, for the guide and for a report."""

import math

from pydantic.fields import FieldInfo

from reassess.schema.block import Reader, parts_of


def default_of(field: FieldInfo) -> str:
    """Return a key's default with its unit, or an empty text if the default is no constant."""
    if field.is_required():
        return "required"
    readers = [part for part in parts_of(field.rebuild_annotation()) if isinstance(part, Reader)]
    values = field.default if isinstance(field.default, list | tuple) else [field.default]
    shown = [_shown(value, readers[0].unit if readers else "") for value in values]
    return ", ".join(filter(None, shown))


def _shown(value: object, unit: str) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if type(value) is not float:
        return str(value) if isinstance(value, int | str) else ""
    if value == math.pi / 2:
        return "90 deg"
    if unit == "N/mm3":
        return f"{1e6 * value:g} kN/m3"
    if unit == "years" and 0 < value < 1:
        return f"{24 * 365.25 * value:g} hours"
    return f"{value:g} {unit}".strip()
