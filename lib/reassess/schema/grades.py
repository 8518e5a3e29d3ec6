"""The classes and grades on a drawing, and the characteristic strengths that they stand for."""

import re
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from reassess.errors import InputError
from reassess.files import units
from reassess.schema.block import CONCRETE

#: The table of grades, in MPa. Where two materials share a name, the first one is the default.
TABLE_FILE = Path(__file__).with_name("grades.csv")
#: The cube strength that EN 206 writes after each class, as in C25/30.
CUBES = {
    8: 10, 12: 15, 16: 20, 20: 25, 25: 30, 30: 37, 35: 45, 40: 50, 45: 55, 50: 60, 55: 67, 60: 75,
    70: 85, 80: 95, 90: 105,
}  # fmt: skip
CUBE_CLASS = re.compile(r"Rck ?(\d+(?:\.\d+)?)|(.+?),? (?:characteristic )?cubes?", re.IGNORECASE)
OLD_GRADES = (
    "The number in an old grade is often in kp/cm² or kp/mm², and a concrete's is that of cubes, "
    "which you can write as in '250 kp/cm2 cube'"
)


class Grade(NamedTuple):
    """A grade is `of` a material, and states its characteristic `strength` in MPa.

    A concrete's is that of cylinders. Some old grades state their `mean`, which is otherwise 0.
    """

    of: str
    strength: float
    mean: float = 0.0
    source: str = ""


def grades_named(text: str) -> list[Grade]:
    """Return every grade that a name may mean, the default first."""
    if found := CUBE_CLASS.fullmatch(text):
        return [_from_cubes(text, found[2] or _with_unit(float(found[1])))]
    short = re.sub(r"^c(\d+)/(\d+)$", _without_cubes, _key(text))
    short = re.sub(r"^([bs]\d{3})(?:[abc]|[jk][r02])$", r"\1", short)  # ductility and toughness
    short = re.sub(r"^(y\d{4})(?:c|h|s[237]g?)$", r"\1", short)  # wires, bars and strands
    return [grade for name, grade in _grades() if _key(name) == short]


def is_ambiguous(text: str) -> bool:
    """Return whether a name is a grade both of bars and of a concrete, as B300 is."""
    return sum(_key(name) == _key(text) for name, _ in _grades()) > 1


def nearest_grades(text: str, of: str | None) -> list[tuple[str, Grade]]:
    """Return the names that come nearest to an unknown one, with their grades."""
    known = {name: it for name, it in reversed(_grades()) if of in (None, it.of)}
    alike = [name for name in known if _letters(name) == _letters(text)]
    if (number := re.search(r"\d+", text)) and alike:
        alike.sort(key=lambda name: abs(float(re.findall(r"\d+|$", name)[0] or 0) - int(number[0])))
    return [(name, known[name]) for name in alike[:3] or get_close_matches(text, known, 3, 0)]


@cache
def _grades() -> list[tuple[str, Grade]]:
    table = pd.read_csv(TABLE_FILE, encoding="utf-8").fillna({"mean": 0.0, "source": ""})
    return [(name, Grade(*rest)) for name, *rest in table.itertuples(index=False)]


def _key(name: str) -> str:
    return name.replace(" ", "").lower()


def _letters(name: str) -> str:
    return re.split(r"[\d ]", name.lower())[0]


def _without_cubes(found: re.Match[str]) -> str:
    return f"c{found[1]}" if CUBES.get(int(found[1])) == int(found[2]) else found[0]


def _with_unit(number: float) -> str:
    """Return the number of an Italian class with its unit, which was kp/cm² before it was MPa."""
    return f"{number:g} {'kp/cm2' if number > max(CUBES.values()) else 'MPa'}"


def _from_cubes(text: str, amount: str) -> Grade:
    cubes, least, most = list(CUBES.values()), min(CUBES.values()), max(CUBES.values())
    if not 0.9 * least <= (strength := units.parse_quantity(amount, units.STRESS).value) <= most:
        raise InputError(
            f"'{text}' lies outside the classes of cubes, {least} to {most} MPa; check its unit"
        )
    cylinders = float(np.interp(strength, [0, *cubes], [0, *CUBES]))
    return Grade(CONCRETE, cylinders, source="cubes as cylinders by the classes of EN 206")
