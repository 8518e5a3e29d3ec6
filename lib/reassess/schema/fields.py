"""The kinds of field in a case file: quantities, counts, and names of variables."""

from collections.abc import Callable
from typing import Annotated, Any, NamedTuple, TypeAlias

from pydantic import ValidationInfo

from reassess.checks import count, side_of
from reassess.errors import InputError
from reassess.files import units
from reassess.files.units import Dimension, Quantity, parse_quantity
from reassess.schema.block import (
    CONCRETE,
    WEIGHT,
    Block,
    Context,
    Input,
    Reader,
    context_of,
    variable_named,
)

MAX_SAMPLES = 10**8
ROUNDING = 1e-12  # as of 95%, which is a little more than 0.95


def fixed(dimension: Dimension, low: float, high: float) -> Reader:
    """Return the reader of a quantity within a plausible range, in the library's units."""

    def read(given: object) -> float:
        return _plausible_quantity(given, dimension, low, high)

    return Reader(read, str if dimension.unit else str | float, dimension.name, dimension.unit)


def uncertain(
    dimension: Dimension, low: float, high: float, of: str | Callable[[Any], str] | None = None
) -> Reader:
    """Return the reader of a plausible quantity, or of the name of a variable whose mean is one."""

    def read(given: object, info: ValidationInfo) -> Input:
        return read_uncertain(given, context_of(info), dimension, low, high)

    takes = str if dimension.unit else str | float
    return Reader(read, takes, f"{dimension.name} †", dimension.unit, of)


def read_uncertain(
    given: object, context: Context, dimension: Dimension, low: float, high: float
) -> Input:
    """Return a quantity in the library's units or a variable's name, if it is plausible."""
    if not (isinstance(given, str) and given.isidentifier()):
        return _plausible_quantity(given, dimension, low, high)
    context.used.add(given)
    if low >= 0:
        context.unsigned.add(given)
    if (variable := variable_named(given, context)) is not None:
        units.require_dimension(given, variable.unit, dimension)
        _require_plausible(
            f"the mean of '{given}'", Quantity(variable.mean, variable.unit), low, high
        )
    return given


def quantity(
    unit: str, low: float, high: float, *, of: str | None = None, scatters: bool = True
) -> Any:
    """Return the type of a structure's key that takes a quantity from `low` to `high` in `unit`.

    The file may use any unit of that kind, and the field holds N, mm and MPa, as must its default.
    If it `scatters`, the key also takes a variable. With `of`, it takes a name such as `S235` or
    `10 mm as drawn` too, which then means what it does to `named_prior`.
    """
    _, size, dimension = units.parse_unit(unit)
    if not scatters:
        return Annotated[float, fixed(dimension, low * size, high * size)]
    return Annotated[float | str, uncertain(dimension, low * size, high * size, of)]


def whole(low: int, high: int) -> Reader:
    """Return the reader of a whole number from `low` to `high`, which may be written as 1e6."""

    def read(given: object) -> int:
        exact = str(given).isdecimal() and len(str(given)) < 20
        number = int(str(given)) if exact else parse_quantity(given, units.NUMBER).value
        if count("this", number, low) > high:
            raise InputError(f"{given} is above the limit of {high}")
        return int(number)

    return Reader(read, float, "a whole number")


def _plausible_quantity(given: object, dimension: Dimension, low: float, high: float) -> float:
    if str(given).endswith("as drawn"):
        raise InputError("no tolerance is known for this key; leave out 'as drawn'")
    _require_plausible(f"'{given}'", found := parse_quantity(given, dimension), low, high)
    return found.value


def _require_plausible(what: str, given: Quantity, low: float, high: float) -> None:
    """Refuse a quantity outside a range, which the error gives in the user's own unit."""
    if not low - abs(low) * ROUNDING <= given.value <= high + abs(high) * ROUNDING:
        start, end = (f"{x / given.unit.size:.6g}" for x in (low, high))
        span = f"{start} to {end} {given.unit.label}".strip().replace(" %", "%")
        raise InputError(f"{what} is outside the plausible range of {span}; check it and its unit")


def _any_quantity(given: object) -> Quantity:
    return parse_quantity(given)


class Result(NamedTuple):
    """A result is one test's value, with its unit.

    With a `side` of 1 or -1, it is known only to lie above or below the value.
    """

    value: float
    unit: units.Unit
    side: int


def _any_result(given: object) -> Result:
    side, rest = side_of(given) if isinstance(given, str) else (0, given)
    return Result(*parse_quantity(rest), side)


AnyQuantity: TypeAlias = Annotated[Quantity, Reader(_any_quantity, str | float, "a quantity")]
AnyResult: TypeAlias = Annotated[
    Result, Reader(_any_result, str | float, "a quantity, or a limit such as '> 40 MPa'")
]
Number: TypeAlias = Annotated[float, fixed(units.NUMBER, -1e12, 1e12)]
Fraction: TypeAlias = Annotated[float, fixed(units.NUMBER, 0, 1)]
Years: TypeAlias = Annotated[float, fixed(units.TIME, 0, 1000)]
SampleCount: TypeAlias = Annotated[int, whole(2, MAX_SAMPLES)]
Position: TypeAlias = Annotated[float, fixed(units.LENGTH, 0, 4e6)]
Size: TypeAlias = Annotated[float | str, uncertain(units.LENGTH, 10, 50_000, "size")]
ConcreteStrength: TypeAlias = Annotated[float | str, uncertain(units.STRESS, 3, 200, CONCRETE)]
SteelStrength: TypeAlias = Annotated[float | str, uncertain(units.STRESS, 100, 2500)]
BarStrength: TypeAlias = Annotated[float | str, uncertain(units.STRESS, 100, 2500, "bars")]
UnitWeight: TypeAlias = Annotated[float | str, uncertain(units.UNIT_WEIGHT, 5e-6, 6e-5, WEIGHT)]
Multiplier: TypeAlias = Annotated[float | str, uncertain(units.NUMBER, 0.05, 5)]


class Extent(Block):
    """An extent runs along the whole beam, or along a part of it."""

    start: Position = 0.0
    """The position at which this item begins, from the beam's left end."""
    end: Position | None = None
    """The position at which this item stops; the beam's right end if left out."""

    fallbacks = {"end": "the far end"}

    def reach(self, length: float) -> tuple[float, float]:
        """Return the start and the end in mm, on a beam of this length."""
        end = length if self.end is None else self.end
        if end <= self.start:
            raise InputError(f"an end at {end:g} mm must lie beyond its start at {self.start:g} mm")
        return self.start, end
