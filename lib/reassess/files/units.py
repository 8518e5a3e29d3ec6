"""Units at the door: from what a file says to N, mm, MPa, radians and years."""

import math
import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

import pint
from platformdirs import user_cache_path

from reassess.errors import InputError


class Dimension(NamedTuple):
    """A dimension is a kind of quantity, with the unit in which the library holds it."""

    name: str
    unit: str


NUMBER = Dimension("a plain number", "")
LENGTH = Dimension("a length", "mm")
AREA = Dimension("an area", "mm2")
FORCE = Dimension("a force", "N")
STRESS = Dimension("a stress", "MPa")
MOMENT = Dimension("a moment", "N mm")
LINE_FORCE = Dimension("a force per length", "N/mm")
UNIT_WEIGHT = Dimension("a force per volume", "N/mm3")
TIME = Dimension("a time", "years")
DIMENSIONS = (NUMBER, LENGTH, AREA, FORCE, STRESS, MOMENT, LINE_FORCE, UNIT_WEIGHT, TIME)

# Engineers' spellings that Pint lacks or, as with "Nm" and "mpa", reads as something else.
SPELLINGS = {
    "%": "percent", "‰": "permille", "°": "degree", "nm": "N*m", "nmm": "N*mm", "knm": "kN*m",
    "kn": "kN", "kpa": "kPa", "mpa": "MPa", "gpa": "GPa", "n": "N", "kips": "kip", "lbs": "lb",
    "mm": "mm", "cm": "cm", "m": "m", "in": "inch", "psi": "psi", "ksi": "ksi", "kg": "kg",
    "kp": "kgf", "kpm": "kgf*m", "mp": "tf", "mpm": "tf*m", "psf": "lbf/ft**2", "ksf": "kip/ft**2",
    "pcf": "lbf/ft**3", "plf": "lbf/ft", "klf": "kip/ft",
}  # fmt: skip
#: A percentage that says of what: wt%, M.-%, % by mass of cement.
PERCENT_OF = re.compile(
    r"(?:(?:wt?|m|ma|mass[aeo]?|gew|weight|vol|p)[.\s-]*)?([%‰])"
    r"(?:[\s(]*(?:m/m|w/w|p/p)\)?|[\s.-]*[^\W\d][^\d/*%‰]*)?",
    re.IGNORECASE,
)
#: A name and its last brackets, which may hold one more pair.
IN_BRACKETS = re.compile(r"(.+?)[\s_]*[(\[]((?:[^()\[\]]|[(\[][^()\[\]]*[)\]])*)[)\]]")
AFTER_NAME = re.compile(r"(.+?)(?:, *| / | in )(.+)"), re.compile(r"(.+)[\s_](.+)")
TONS = ("ton", "tons", "tonf", "mt")
TYPOGRAPHY = str.maketrans("−–²³·×\u00a0\u202f\u2009", "--23**   ")
QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)
FACTOR = re.compile(r"\s*([*/.-]?)\s*([^\W\d]+|[%‰°])(?:\^|\*\*)?(-?\d)?\.?")


class Unit(NamedTuple):
    """A unit holds its text as it was written, and how many of the library's units it is."""

    text: str
    size: float
    dimension: Dimension

    @property
    def label(self) -> str:
        """Return the unit's text for a reader, with its powers raised."""
        return raised_powers(self.text)


class Quantity(NamedTuple):
    """A quantity is a value in the library's units, with the unit in which it was written."""

    value: float
    unit: Unit

    def __str__(self) -> str:
        return f"{self.value / self.unit.size:g} {self.unit.label}".strip()


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit:
    """Return the unit that `text` names.

    A mass stands for its weight where that fits, as in kg/cm2. A corrosion current is held as the
    plain number of its µA/cm².
    """
    text = text.strip()
    if text in ("", "-"):
        return Unit("", 1.0, NUMBER)
    given = _pint(share[1] if (share := PERCENT_OF.fullmatch(text[:80])) else text)
    gravity, current = (_registry().Quantity(1, it) for it in ("standard_gravity", "uA/cm**2"))
    for candidate in (given, given * gravity, given / current):
        for dimension in DIMENSIONS:
            if candidate.is_compatible_with(own := _pint(dimension.unit)):
                return Unit(text, float(f"{candidate.m_as(own.units):.15g}"), dimension)
    raise InputError(f"'{text}' is not the unit of any quantity that a case holds")


def name_and_unit(header: str) -> tuple[str, Unit | None]:
    """Split a header into its name and its unit, which is None if it has none.

    It reads `fc (MPa)`, `fc [MPa]`, `fc, MPa`, `fc / MPa`, `fc_MPa` and `fc MPa`.
    """
    for pattern in (IN_BRACKETS, *AFTER_NAME) if len(header) < 300 else ():
        if (match := pattern.fullmatch(header)) and is_unit(match[2]) and "/s" not in match[2]:
            return match[1], parse_unit(match[2])
    return header, None


def raised_powers(text: str) -> str:
    """Return a text with its powers raised: 'kN/m2' as 'kN/m²', and 'MPa2' as 'MPa²'."""
    return re.sub(r"(?<=[ma])\^?([23])\b", lambda power: "²³"[int(power[1]) - 2], text)


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Return whether `text` is a unit that a case holds, or that of a pulse velocity."""
    try:
        return text in ("m/s", "km/s") or bool(parse_unit(text))
    except InputError:
        return False


def parse_quantity(given: object, dimension: Dimension | None = None) -> Quantity:
    """Read a number and its unit, such as '3.6 m', and check its dimension if one is given."""
    text = str(given).translate(TYPOGRAPHY).strip()
    match = QUANTITY.fullmatch(text) if isinstance(given, str | int | float) else None
    if match is None or not math.isfinite(float(match[1])):
        unit = (
            f" and its unit, such as '25 {dimension.unit}'" if dimension and dimension.unit else ""
        )
        raise InputError(f"expected a number{unit}, not '{text[:40]}'")
    if re.match(r"[,' ]?\d", match[2]):
        raise InputError(f"write '{text}' with a decimal point and no thousands separator")
    parsed = parse_unit(match[2])
    if dimension is not None:
        require_dimension(text, parsed, dimension)
    if not math.isfinite(value := float(match[1]) * parsed.size):
        raise InputError(f"'{text[:40]}' is too large a number")
    return Quantity(value, parsed)


def require_dimension(what: str, unit: Unit, dimension: Dimension) -> None:
    """Refuse a unit of another dimension."""
    if unit.dimension == dimension:
        return
    if not unit.text:
        raise InputError(
            f"'{what}' has no unit; give {dimension.name} with its unit, such as {dimension.unit}"
        )
    raise InputError(f"'{what}' is {unit.dimension.name}, but {dimension.name} belongs here")


@cache
def _registry() -> Any:
    try:  # parsing Pint's definitions anew takes a tenth of a `check`
        return pint.UnitRegistry(cache_folder=user_cache_path("reassess") / "units")
    except Exception:  # a damaged pickle can raise anything, and the folder may be read-only
        return pint.UnitRegistry()


def _pint(text: str) -> Any:
    """Multiply the factors out one by one, so that Pint never evaluates a user's expression."""
    rest, product = text.translate(TYPOGRAPHY), _registry().Quantity(1.0)
    unknown = InputError(f"'{text[:40]}' is not a known unit; write units as in kN, mm2 or N/mm2")
    while rest:
        factor = FACTOR.match(rest)
        if factor is None or len(text) > 40:
            raise unknown
        operator, name, power = factor.groups()
        if name.lower() in TONS:
            raise InputError(
                f"'{name}' may mean 1000 kg, 2000 lb or 2240 lb; write tonne, short_ton or long_ton"
            )
        try:
            unit = _registry().Unit(SPELLINGS.get(name.lower(), name))
            product = product * unit ** (int(power or 1) * (-1 if operator == "/" else 1))
        except (
            pint.PintError,
            ArithmeticError,
            AssertionError,
            AttributeError,
            TypeError,
            ValueError,
        ):
            raise unknown from None
        rest = rest[factor.end() :]
    return product
