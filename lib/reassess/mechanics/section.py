"""A reinforced concrete section: its shape, its bars, and its moment-curvature diagram."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from reassess.checks import count, finite
from reassess.errors import ConvergenceError, InputError
from reassess.mechanics import section_path as path
from reassess.mechanics.fibres import PART
from reassess.mechanics.laws import Records
from reassess.mechanics.materials import Concrete, Faults, ParabolaRectangle, Steel, not_positive
from reassess.results import Result
from reassess.types import Array, Value

STEPS = 32
PLAUSIBLE = {
    "size": (5, 1e5, "mm"),
    "softening length": (2, 1e6, "mm"),
    "bar's depth": (3, 1e5, "mm"),
    "bar's area": (0.5, 1e7, "mm²"),
    "fc": (1, 400, "MPa"),
    "ft": (0, 50, "MPa"),
    "Ec": (1e3, 2e5, "MPa"),
    "Gf": (0, 20, "N/mm"),
    "fy": (20, 5000, "MPa"),
    "fu": (20, 6000, "MPa"),
    "Es": (1e4, 1e6, "MPa"),
}


class Flange(NamedTuple):
    """A flange is given by its whole width and its thickness, in mm."""

    width: Value
    thickness: Value


@dataclass(frozen=True)
class Shape:
    """A shape is a rectangle or, with flanges, a T, an I or a box.

    `width` is that of all webs together.
    """

    width: Value
    height: Value
    top_flange: Flange | None = None
    bottom_flange: Flange | None = None

    def rectangles(self) -> list[tuple[Value, Value, Value]]:
        """Return the top, the bottom and the width of the web and of each flange."""
        upper, lower = self.top_flange, self.bottom_flange
        web_top = upper.thickness if upper else 0.0
        web_bottom = self.height - lower.thickness if lower else self.height
        flanges: list[tuple[Value, Value, Value]] = [(0.0, web_top, upper.width)] if upper else []
        flanges += [(web_bottom, self.height, lower.width)] if lower else []
        return [(web_top, web_bottom, self.width), *flanges]

    def width_at(self, depth: Value) -> float:
        """Return one sample's width in mm at a depth below the top."""
        depth = np.clip(depth, 0, self.height)
        return float(max(w for top, bottom, w in self.rectangles() if top <= depth <= bottom))

    @property
    def area(self) -> Value:
        """Return the gross area in mm²."""
        return sum((bottom - top) * width for top, bottom, width in self.rectangles())

    @property
    def centroid(self) -> Value:
        """Return the depth of the gross area's centroid, in mm below the top."""
        return sum((b**2 - t**2) / 2 * width for t, b, width in self.rectangles()) / self.area


@dataclass(frozen=True)
class Bar:
    """A layer of bars has an area in mm², and the depth of its centre below the top."""

    area: Value
    depth: Value
    steel: Steel


class Packed(NamedTuple):
    """A packed section holds its samples as the compiled code reads them, one in each row."""

    segments: Records
    parts: Records
    limits: Records
    outline: Records


@dataclass(frozen=True, repr=False, eq=False)
class MomentCurvature(Result):
    """A moment-curvature diagram is in N mm and 1/mm, with the moment about the gross centroid.

    `curve` has the columns `curvature`, `moment`, `neutral_axis` (from the compressed face) and
    `event`. In hogging, curvature and moment are negative.
    """

    curve: pd.DataFrame

    @property
    def capacity(self) -> float:
        """Return the size of the largest moment, in N mm."""
        return float((self.curve["moment"] * np.sign(self.curve["curvature"].sum())).max())

    @property
    def failure_mode(self) -> str:
        """Return how the section fails: `crushing` or `rupture`."""
        return str(self.curve["event"].iloc[-1])

    @property
    def events(self) -> pd.DataFrame:
        """Return the rows of the curve at which an event happens, such as cracking or yield."""
        return self.curve[self.curve["event"] != ""]

    def rows(self) -> dict[str, str]:
        return {"capacity": f"{self.capacity / 1e6:.4g} kN m", "failure mode": self.failure_mode}


@dataclass(frozen=True)
class Section:
    """A reinforced concrete section stays plane as it bends, and its bars are fully bonded.

    Cracking and crushing spread over `softening_length`, by default half the height.
    """

    shape: Shape
    concrete: Concrete | ParabolaRectangle
    bars: Sequence[Bar]
    softening_length: Value | None = None

    @property
    def length(self) -> Value:
        """Return the softening length in mm."""
        return self.shape.height / 2 if self.softening_length is None else self.softening_length

    def moment_curvature(
        self, *, compression: float = 0.0, hogging: bool = False, steps: int = STEPS
    ) -> MomentCurvature:
        """Return the moment-curvature diagram under a constant axial force.

        `compression` is in N, and negative for tension.
        """
        self._require_units()
        if wrong := [fault for fault, where in self.faults().items() if np.any(where)]:
            raise InputError(f"the section is not physical: {'; '.join(wrong)}")
        steps, axial = count("steps", steps, least=4), -finite("compression", compression)
        packed = self.packed(1, axial)[hogging]
        points = np.empty(path.room_for(packed.limits.size, steps), path.POINT)
        points = points[: path.trace(path.Section(*(rows[0] for rows in packed)), steps, points)]
        if not points.size:
            force = f"{abs(axial) / 1e3:g} kN of {'tension' if axial > 0 else 'compression'}"
            raise ConvergenceError(f"no equilibrium: the section cannot bend under {force}")
        centroid = self.shape.height - self.shape.centroid if hogging else self.shape.centroid
        sign, curvature = -1 if hogging else 1, points["curvature"]
        columns = {
            "curvature": sign * curvature,
            "moment": sign * (points["moment"] - axial * centroid),
            "neutral_axis": -points["top"] / np.where(curvature > 0, curvature, np.nan),
            "event": np.array(path.EVENTS)[points["event"]],
        }
        return MomentCurvature(pd.DataFrame(columns))

    def _require_units(self) -> None:
        """Refuse a value that no structure has in N and mm, and that another unit would explain."""
        flanges = filter(None, (self.shape.top_flange, self.shape.bottom_flange))
        named = [("size", size) for flange in flanges for size in flange]
        given: list[tuple[str, Value | None]] = [
            *named,
            ("softening length", self.softening_length),
        ]
        given += [("size", self.shape.width), ("size", self.shape.height)]
        given += [(name, getattr(self.concrete, name, None)) for name in ("fc", "Ec", "ft", "Gf")]
        for bar in self.bars:
            given += [("bar's area", bar.area), ("bar's depth", bar.depth)]
            given += [("fy", bar.steel.fy), ("fu", bar.steel.fu), ("Es", bar.steel.Es)]
        for name, value in given:
            low, high, unit = PLAUSIBLE[name]
            if (
                value is not None
                and np.all(np.greater(value, 0))
                and not low <= np.mean(value) <= high
            ):
                raise InputError(
                    f"a {name} of {np.mean(value):g} lies outside {low:g} to {high:g}; strengths "
                    f"are in MPa and sizes in mm, so give it in {unit}"
                )

    def faults(self) -> Faults:
        """Return the samples that cannot be built, by cause."""
        faults = not_positive(self.shape, "width", "height") | self.concrete.faults()
        faults |= not_positive(self, "softening_length") | {"it has no bars": not self.bars}
        sizes = [np.minimum(bottom - top, width) for top, bottom, width in self.shape.rectangles()]
        faults["the flanges do not fit"] = ~np.greater(np.min(np.broadcast_arrays(*sizes), 0), 0)
        for number, bar in enumerate(self.bars, 1):
            inside = np.greater(bar.depth, 0) & np.less(bar.depth, self.shape.height)
            own = not_positive(bar, "area") | bar.steel.faults()
            own["it lies outside the section"] = ~inside
            faults |= {f"bar layer {number}: {fault}": where for fault, where in own.items()}
        steel = sum(bar.area for bar in self.bars)
        return faults | {"the bars take up over half the section": steel > self.shape.area / 2}

    def packed(
        self, samples: int, axial: Value = 0.0, *, held: bool = False
    ) -> tuple[Packed, Packed]:
        """Return the samples for the compiled code: in sagging, and turned over for hogging."""
        concrete, height = self.concrete.law(self.length, samples, held=held), self.shape.height
        laws = [concrete.segments, *(bar.steel.law(samples) for bar in self.bars)]
        ends = np.cumsum([law.shape[1] for law in laws])
        parts = [(t, b, (b - t) * width, 0, ends[0]) for t, b, width in self.shape.rectangles()]
        limits = [(height, concrete.cracking, path.CRACKING)]
        for bar, first, last in zip(self.bars, ends, ends[1:], strict=False):
            parts.append((bar.depth, bar.depth, bar.area, first, last))
            parts.append((bar.depth, bar.depth, -bar.area, 0, ends[0]))  # the concrete it displaces
            limits.append((bar.depth, bar.steel.fy / bar.steel.Es, path.YIELD))
            limits.append((bar.depth, bar.steel.rupture_strain, path.RUPTURE))
        outline = [(height, concrete.peak, concrete.crushing, axial)]
        sagging = Packed(
            np.concatenate(laws, axis=1),
            records(parts, PART, samples),
            records(limits, path.LIMIT, samples),
            records(outline, path.OUTLINE, samples)[:, 0],
        )
        return sagging, _turned_over(sagging)


def records(rows: Sequence[Sequence[Value]], dtype: np.dtype, samples: int) -> Records:
    """Return a record for each sample and each row, whose fields may be numbers or arrays."""
    table = np.empty((samples, len(rows)), dtype)
    for name, values in zip(dtype.names or (), zip(*rows, strict=True), strict=False):
        field = table[name]
        for column, value in enumerate(values):
            field[:, column] = value
    return table


def columns(values: Sequence[Value], samples: int) -> Array:
    """Return a row for each sample and a column for each value, which is a number or an array."""
    table = np.empty((samples, len(values)))
    for column, value in enumerate(values):
        table[:, column] = value
    return table


def _turned_over(section: Packed) -> Packed:
    height = section.outline["height"][:, None]
    parts, limits = section.parts.copy(), section.limits.copy()
    parts["top"], parts["bottom"] = height - section.parts["bottom"], height - section.parts["top"]
    limits["depth"][:, 1:] = height - limits["depth"][:, 1:]  # cracks still start at the bottom
    return section._replace(parts=parts, limits=limits)
