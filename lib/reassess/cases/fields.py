"""The building blocks of a case file's schema."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, ClassVar, NamedTuple, Self, TypeAlias, overload

from pydantic import (
    BaseModel,
    ConfigDict,
    PlainValidator,
    ValidationInfo,
    model_validator,
)
from pydantic.functional_validators import ModelWrapValidatorHandler
from pydantic_core import ErrorDetails, InitErrorDetails, PydanticCustomError, ValidationError

from reassess.checks import count, side_of, suggestion
from reassess.errors import InputError
from reassess.files import units
from reassess.files.units import Dimension, Quantity, parse_quantity
from reassess.types import Value, Values

MAX_SAMPLES = 10**8


#: What an `uncertain` field holds: a constant, or the name of a variable.
Input: TypeAlias = float | str


class Declared(NamedTuple):
    """What a field must know of a variable to point to it."""

    unit: units.Unit
    mean: float
    is_named: bool = False


@dataclass
class Context:
    """What a field needs to know of the rest of its file."""

    folder: Path
    #: None stands for a variable whose own entry is faulty.
    variables: dict[str, Declared | None] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)
    #: Each table that was read, and how.
    files: dict[Path, str] = field(default_factory=dict)
    #: The warnings that reading gave.
    cautions: list[str] = field(default_factory=list)


class Block(BaseModel):
    """A mapping in a case file. Unknown keys are errors."""

    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True)
    #: Follows the error for an unknown key, where users often seek another block's.
    elsewhere: ClassVar[str] = ""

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
    """Reads a field, and tells the guide what the field `takes` and the `unit` of its default."""

    takes: str = ""
    unit: str = ""


def fixed(dimension: Dimension, low: float, high: float) -> Reader:
    """A field that holds a quantity within a plausible range, in the library's units."""

    def read(given: object) -> float:
        return _plausible_quantity(given, dimension, low, high)

    return Reader(read, str if dimension.unit else str | float, dimension.name, dimension.unit)


def uncertain(dimension: Dimension, low: float, high: float) -> Reader:
    """A field that holds such a quantity, or the name of a variable whose mean is one."""
    constant = fixed(dimension, low, high)

    def read(given: object, info: ValidationInfo) -> float | str:
        if not (isinstance(given, str) and given.isidentifier()):
            return _plausible_quantity(given, dimension, low, high)
        context = context_of(info)
        context.used.add(given)
        if (variable := variable_named(given, context)) is not None:
            units.require_dimension(given, variable.unit, dimension)
            _require_plausible(f"the mean of '{given}'", variable.mean, dimension, low, high)
        return given

    return Reader(read, constant.json_schema_input_type, f"{dimension.name} †", dimension.unit)


def whole(low: int, high: int) -> Reader:
    """A field that holds a whole number, which may be written as 1e6."""

    def read(given: object) -> int:
        exact = str(given).isdecimal() and len(str(given)) < 20
        number = int(str(given)) if exact else parse_quantity(given, units.NUMBER).value
        if count("this", number, low) > high:
            raise InputError(f"{given} is above the limit of {high}")
        return int(number)

    return Reader(read, float, "a whole number")


def context_of(info: ValidationInfo) -> Context:
    """The context that `load_case` hands to every validator."""
    assert isinstance(info.context, Context)
    return info.context


def variable_named(name: str, context: Context) -> Declared | None:
    """The variable that a name points to."""
    if name not in context.variables:
        raise InputError(f"'{name}' is not in variables; {suggestion(name, context.variables)}")
    return context.variables[name]


@overload
def resolve(entry: Input, values: Values) -> Value: ...
@overload
def resolve(entry: Input | None, values: Values) -> Value | None: ...
def resolve(entry: Input | None, values: Values) -> Value | None:
    """An uncertain field's constant, or the values of the variable that it names."""
    return values[entry] if isinstance(entry, str) else entry


def _plausible_quantity(given: object, dimension: Dimension, low: float, high: float) -> float:
    if str(given).endswith("as drawn"):
        raise InputError("no tolerance is known for this key; leave out 'as drawn'")
    value = parse_quantity(given, dimension).value
    _require_plausible(f"'{given}'", value, dimension, low, high)
    return value


def _require_plausible(what: str, value: float, kind: Dimension, low: float, high: float) -> None:
    if not low <= value <= high:
        span = f"{low:g} to {high:g} {kind.unit}".strip()
        raise InputError(f"{what} is outside the plausible range of {span}; check it and its unit")


def _any_quantity(given: object) -> Quantity:
    return parse_quantity(given)


class Result(NamedTuple):
    """A test's. With a `side` of 1 or -1, it is known only to lie above or below the value."""

    value: float
    unit: units.Unit
    side: int


def _any_result(given: object) -> Result:
    side, rest = side_of(given) if isinstance(given, str) else (0, given)
    quantity = _any_quantity(rest)
    return Result(quantity.value, quantity.unit, side)


AnyQuantity: TypeAlias = Annotated[Quantity, Reader(_any_quantity, str | float, "a quantity")]
AnyResult: TypeAlias = Annotated[
    Result, Reader(_any_result, str | float, "a quantity, or a limit such as '> 40 MPa'")
]
Number: TypeAlias = Annotated[float, fixed(units.NUMBER, -1e12, 1e12)]
Fraction: TypeAlias = Annotated[float, fixed(units.NUMBER, 0, 1)]
Years: TypeAlias = Annotated[float, fixed(units.TIME, 0, 1000)]
SampleCount: TypeAlias = Annotated[int, whole(2, MAX_SAMPLES)]
Position: TypeAlias = Annotated[float, fixed(units.LENGTH, 0, 4e6)]
Size: TypeAlias = Annotated[float | str, uncertain(units.LENGTH, 10, 50_000)]
ConcreteStrength: TypeAlias = Annotated[float | str, uncertain(units.STRESS, 3, 200)]
SteelStrength: TypeAlias = Annotated[float | str, uncertain(units.STRESS, 100, 2500)]
Multiplier: TypeAlias = Annotated[float | str, uncertain(units.NUMBER, 0.05, 5)]


class Extent(Block):
    """Something that runs along the whole beam, or a part of it."""

    start: Position = 0.0
    """Where it begins, from the beam's left end."""
    end: Position | None = None
    """Where it stops; at the beam's right end if left out."""

    def reach(self, length: float) -> tuple[float, float]:
        """Its start and its end on a beam of this length."""
        end = length if self.end is None else self.end
        if end <= self.start:
            raise InputError(f"an end at {end:g} mm must lie beyond its start at {self.start:g} mm")
        return self.start, end
