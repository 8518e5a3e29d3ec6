"""Strengths of cubes and of short cores, as those of cylinders twice as long as they are wide."""

import re
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
import pandas as pd
from pydantic import PrivateAttr, model_validator

from reassess.errors import InputError, warn
from reassess.files import units
from reassess.files.columns import column_named, numbers_in
from reassess.schema.fields import fixed
from reassess.schema.table_file import TableFile
from reassess.types import Array

SQUAT = 0.82  # a cylinder's strength over that of a core as long as it is wide (EN 13791)
SQUAT_COV = 0.05  # the scatter of that factor; assumed
STRONGEST = 250  # MPa; nothing stronger is a concrete
SHORTEST, LONGEST = 0.85, 3.0  # a core's length over its diameter
CUBE = re.compile(r"\b(cub(e|es|ic|ica|ico|ique|o|i)|rck|fcu|kubus\w*|w(ü|ue)rfel\w*)\b")
CYLINDER = re.compile(r"cyl|cilind|zylind")
SHAPE = re.compile(r"^(length|height|l/d|h/d)\b")


class Conversion(NamedTuple):
    """A conversion multiplied the results by a mean `factor`, whose error they all share."""

    factor: float

    @property
    def cov(self) -> float:
        """Return the factor's coefficient of variation, which grows with the conversion."""
        return SQUAT_COV * (1 - self.factor) / (1 - SQUAT)

    def __str__(self) -> str:
        return (
            f"converted to cylinders by a factor of {self.factor:.2f}, with an assumed scatter of "
            f"{self.cov:.0%} that further tests cannot reduce"
        )


class Specimens(TableFile):
    """These keys say what shape a concrete's specimens had."""

    specimen: Literal["cylinder", "cube"] | None = None
    """What a concrete's results are strengths of. A `cylinder` is twice as long as it is wide, and
    a `cube` counts 0.82 times. By default they are cylinders, unless their column's name says
    cubes."""
    length: Annotated[float, fixed(units.LENGTH, 20, 1000)] | None = None
    """The length of all the cores as they were tested. Shorter ones than twice their `diameter` are
    converted."""
    diameter: Annotated[float, fixed(units.LENGTH, 20, 500)] | None = None
    """The diameter of all the cores."""
    length_column: str | None = None
    """The table's column of the cores' lengths, in place of one `length`."""
    diameter_column: str | None = None
    """The table's column of the cores' diameters, in place of one `diameter`."""

    _conversion: Conversion | None = PrivateAttr(default=None)

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        lengths = bool(self.length) + bool(self.length_column)
        diameters = bool(self.diameter) + bool(self.diameter_column)
        if lengths != diameters or lengths + bool(self.specimen) > 1:
            raise InputError("give either the specimen, or one length and one diameter")
        if self.file is None and (self.length_column or self.diameter_column):
            raise InputError("length_column and diameter_column belong to a file")
        return self

    @property
    def conversion(self) -> Conversion | None:
        """Return how the results were converted to cylinders, or None if they were not."""
        return self._conversion

    def to_cylinders(self, table: pd.DataFrame | None, column: str, *, is_concrete: bool) -> Array:
        """Return the factor that makes each result the strength of a standard cylinder.

        It is 0.82 at a length of one diameter and 1 from two on, and linear in the inverse of the
        slenderness between them. A cube counts as a core of one diameter.
        """
        if not is_concrete:
            if self.specimen or self.length or self.length_column:
                raise InputError("only a concrete's strength has a specimen, length or diameter")
            return np.ones(())
        slenderness = self._slenderness(table, column)
        factors = np.asarray(1 - (1 - SQUAT) * np.maximum(2 / slenderness - 1, 0))
        self._conversion = Conversion(float(factors.mean())) if factors.min() < 1 else None
        return factors

    def _slenderness(self, table: pd.DataFrame | None, column: str) -> Array:
        if not (self.length or self.length_column):
            specimen = self.specimen or (table is not None and self._by_header(table, column))
            return np.asarray(1.0 if specimen == "cube" else 2.0)
        given = (self.length, self.length_column), (self.diameter, self.diameter_column)
        lengths, diameters = (
            numbers_in(table, name, units.LENGTH, None) if name else np.asarray(size)
            for size, name in given
        )
        with np.errstate(all="ignore"):
            ratios = np.asarray(lengths / diameters)
        if (odd := ~((ratios >= SHORTEST) & (ratios <= LONGEST))).any():
            row = f" in row {table.index[odd][0]}" if table is not None and odd.ndim else ""
            raise InputError(
                f"the core{row} is {ratios[odd].flat[0]:.2g} times as long as it is wide; only "
                f"{SHORTEST:g} to {LONGEST:g} times can be converted"
            )
        return ratios

    def _by_header(self, table: pd.DataFrame, column: str) -> str:
        """Return the specimen that a column's name suggests, and warn where that is in doubt."""
        header = column_named(table, column)[0]
        words = header.casefold().replace("_", " ")
        if CYLINDER.search(words):
            return "cylinder"
        if CUBE.search(words):
            warn(f"{self.file}: '{header}' is taken for cubes; say which they are under 'specimen'")
            return "cube"
        if shape := next((it for it in table.columns if SHAPE.search(it.casefold())), None):
            warn(
                f"{self.file}: '{shape}' is not used, and '{header}' is taken as it stands; for "
                "short cores give length_column and diameter_column, or else 'specimen: cylinder'"
            )
        return "cylinder"
