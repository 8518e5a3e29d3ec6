"""A block of a case file, and what its fields need to know of the rest of that file."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, Self, TypeAlias, get_args, get_origin, overload

from pydantic import BaseModel, ConfigDict, PlainValidator, ValidationInfo, model_validator
from pydantic.functional_validators import ModelWrapValidatorHandler
from pydantic_core import ErrorDetails, InitErrorDetails, PydanticCustomError, ValidationError

from reassess.checks import suggestion
from reassess.errors import InputError
from reassess.files import units
from reassess.files.document import Document, Place
from reassess.schema.meanings import meanings_of
from reassess.types import Value, Values

#: Three of the things that a field can be `of`. The last two belong to the loads.
CONCRETE, PERMANENT, WEIGHT = "concrete", "permanent load", "unit weight"
#: What an `uncertain` field holds: a constant, or the name of a variable.
Input: TypeAlias = float | str


class Declared(NamedTuple):
    """A declared variable holds what a field must know of the variable to point to it."""

    unit: units.Unit
    mean: float
    is_named: bool = False


class LoadRules(NamedTuple):
    """A kind of structure takes these `keys` of `loads`, and measures a load in this `unit`.

    It carries a floor in `strips` along its spans, or else gathers a whole area of it.
    """

    keys: tuple[str, ...]
    unit: units.Unit
    plausible: tuple[float, float]
    strips: bool = True


@dataclass
class Context:
    """A context holds what a field needs to know of the rest of its file."""

    document: Document
    loads: LoadRules
    #: The warnings that reading gave.
    cautions: list[str]
    #: The declared variables by name. None stands for one whose own entry is faulty.
    variables: dict[str, Declared | None] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)
    #: The variables at keys that take no negative value.
    unsigned: set[str] = field(default_factory=set)
    #: Each table that was read, and how.
    files: dict[Path, str] = field(default_factory=dict)

    @property
    def folder(self) -> Path:
        """Return the folder of the case file."""
        return self.document.path.parent


Oddities: TypeAlias = Iterator[tuple[Place, str]]


class Block(BaseModel):
    """A block is a mapping in a case file. Unknown keys are errors."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)
    #: The hint that follows the error for an unknown key, where users often seek another block's.
    elsewhere: ClassVar[str] = ""
    fallbacks: ClassVar[dict[str, str]] = {}

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        for name, text in meanings_of(cls).items():
            if name in cls.model_fields:
                cls.model_fields[name].description = text

    def fallback(self, key: str) -> str:
        """Return in words what stands in for a key that is left out, if that is no constant."""
        return self.fallbacks.get(key, "")

    def resolved(self, values: Values) -> Any:
        """Return a copy in which each field that names a variable holds that variable's values."""
        named = {key: it for key, it in self if isinstance(it, str) and _is_uncertain(self, key)}
        return self.model_copy(update={key: values[name] for key, name in named.items()})

    def contents(self) -> Iterator[tuple[Place, object]]:
        """Yield each field's value under its key, and the items of a list or mapping one by one."""
        for key, value in self:
            if isinstance(value, dict | list):
                items = value.items() if isinstance(value, dict) else enumerate(value)
                yield from (((key, index), item) for index, item in items)
            elif value is not None:
                yield (key,), value

    def uncertain_entries(self, *of: str) -> Iterator[Input]:
        """Yield what each uncertain field within holds; with `of`, only fields of those things."""
        for (key, *_), item in self.contents():
            if isinstance(item, Block):
                yield from item.uncertain_entries(*of)
            elif isinstance(item, float | str) and _is_uncertain(self, str(key), *of):
                yield item

    def oddities(self, means: Values) -> Oddities:
        """Yield the place and the reason for each entry that can hardly be built as it is given.

        A block that adds its own must also yield those of this method, which visits its parts.
        """
        for place, item in self.contents():
            for inner, why in item.oddities(means) if isinstance(item, Block) else ():
                yield (*place, *inner), why

    @model_validator(mode="wrap")
    @classmethod
    def _suggest_keys(cls, data: object, handler: ModelWrapValidatorHandler[Self]) -> Self:
        if isinstance(data, dict):
            data = {k: v for k, v in data.items() if v is not None or k not in cls._keys()}
        try:
            return handler(data)
        except ValidationError as error:
            details = [cls._reworded(detail) for detail in error.errors()]
            raise ValidationError.from_exception_data(cls.__name__, details) from None

    @classmethod
    def _keys(cls) -> list[str]:
        return [given.alias or name for name, given in cls.model_fields.items()]

    @classmethod
    def _reworded(cls, detail: ErrorDetails) -> InitErrorDetails:
        kind, message = detail["type"], detail["msg"].removeprefix("Value error, ")
        if kind == "extra_forbidden":
            message = f"unknown key; {suggestion(detail['loc'][-1], cls._keys())}{cls.elsewhere}"
            if detail["input"] is None:
                message += " (inside braces a comma ends a value: use a decimal point, or quotes)"
        elif kind == "missing":
            message = "is missing; add it"
        elif kind in ("model_type", "dict_type"):
            message = "expected keys and values, as in {key: value}"
        elif kind in ("list_type", "tuple_type"):
            message = "expected a list, as in [first, second]"
        error = PydanticCustomError("case", "{message}", {"message": message})
        return {"type": error, "loc": detail["loc"], "input": detail["input"]}


@dataclass(frozen=True)
class Reader(PlainValidator):
    """A reader checks a field, and tells the guide what it `takes` and the `unit` of its default.

    `of` is what a name such as `C25` means there, or a function that finds that from the structure.
    """

    takes: str = ""
    unit: str = ""
    of: str | Callable[[Any], str] | None = None


def parts_of(annotation: object) -> Iterator[object]:
    """Yield a type and everything nested in it."""
    yield annotation
    for argument in get_args(annotation):
        yield from parts_of(argument)


def inner_block(annotation: object, place: Place) -> tuple[type[Block] | None, Place]:
    """Return the block that a field's type holds, if any, and a place in the field as one in it."""
    parts = list(parts_of(annotation))
    inner = next((it for it in parts if isinstance(it, type) and issubclass(it, Block)), None)
    return inner, place[any(get_origin(it) in (list, dict) for it in parts) :]


def require_key(block: type[Block], place: Place) -> None:
    """Refuse a place whose keys a block, and the blocks in it, do not have."""
    fields = {given.alias or name: given for name, given in block.model_fields.items()}
    if place and place[0] in fields:
        inner, rest = inner_block(fields[str(place[0])].annotation, place[1:])
        if inner:
            require_key(inner, rest)
    elif place and isinstance(place[0], str) and block.model_config.get("extra") == "forbid":
        raise InputError(f"unknown key '{place[0]}'; {suggestion(place[0], fields)}")


@cache
def reader_of(block: type[Block], key: str) -> Reader | None:
    """Return the reader of one of a block's fields, if that field holds quantities."""
    parts = parts_of(block.model_fields[key].rebuild_annotation())
    return next((part for part in parts if isinstance(part, Reader)), None)


def _is_uncertain(block: Block, key: str, *of: str) -> bool:
    reader = reader_of(type(block), key)
    return bool(reader and reader.takes.endswith("†") and (not of or reader.of in of))


def context_of(info: ValidationInfo) -> Context:
    """Return the context that `load_case` hands to every validator."""
    assert isinstance(info.context, Context)
    return info.context


def variable_named(name: str, context: Context) -> Declared | None:
    """Return the variable that a name points to, or None if its own entry is faulty."""
    if name not in context.variables:
        raise InputError(f"'{name}' is not in variables; {suggestion(name, context.variables)}")
    return context.variables[name]


@overload
def resolve(entry: Input, values: Values) -> Value: ...
@overload
def resolve(entry: Input | None, values: Values) -> Value | None: ...
def resolve(entry: Input | None, values: Values) -> Value | None:
    """Return an uncertain field's constant, or the values of the variable that it names."""
    return values[entry] if isinstance(entry, str) else entry
