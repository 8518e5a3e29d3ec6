"""A flat slab at one column, by the critical shear crack theory (Muttoni 2008)."""

from typing import NamedTuple

import numpy as np

from reassess.mechanics.materials import STEEL_MODULUS
from reassess.mechanics.slab import moment_capacity
from reassess.types import Array, Value

#: By a column's place: the quarter circles of a perimeter, and its sides along and across the edge.
OUTLINES = {"inner": (4, 2, 2), "edge": (2, 1, 2), "corner": (1, 1, 1)}
#: The least moment in the support strip for each unit of force (Model Code 2010, 7.3.5.4).
LEAST_MOMENTS = {"inner": 0.0, "edge": 0.25, "corner": 0.5}
CONTRAFLEXURE = 0.22  # of the span


class Head(NamedTuple):
    """A column's head has a `place`, and is flush with any edge, along which its `width` lies."""

    place: str
    width: Value
    height: Value

    def perimeter(self, distance: Value, longest: Value = np.inf) -> Value:
        """Return the perimeter at a distance, with no straight side longer than `longest`."""
        quarters, along, across = OUTLINES[self.place]
        sides = along * np.minimum(self.width, longest) + across * np.minimum(self.height, longest)
        return np.asarray(sides + quarters * np.pi / 2 * distance)

    def diameter(self, distance: Value) -> Value:
        """Return the diameter of the circle that has the area within a perimeter."""
        ring = distance * (self.perimeter(0.0) + self.perimeter(distance)) / 2
        return np.asarray(np.sqrt(4 / np.pi * (self.width * self.height + ring)))

    def offset(self, distance: Value) -> Value:
        """Return how far into the slab a perimeter's centroid lies from the column's axis."""
        arcs = OUTLINES[self.place][0] * np.pi / 2 * distance

        def inward(face: Value, side: Value) -> Value:
            moment = face * (side / 2 + distance) + arcs * (side / 2 + 2 * distance / np.pi)
            return moment / self.perimeter(distance) * (self.place != "inner")

        along = inward(self.height, self.width) * (self.place == "corner")
        return np.asarray(np.hypot(inward(self.width, self.height), along))

    def moment_share(self, centric: Value, eccentricity: Value, spans: list[float]) -> Value:
        """Return m / V in the support strip, from its `centric` part (Model Code 2010, 7.3.5.4)."""
        strip = min(1.5 * CONTRAFLEXURE * np.sqrt(np.prod(spans)), *spans)
        added = eccentricity / strip / (2 if self.place == "inner" else 1)
        return np.asarray(np.maximum(centric + added, LEAST_MOMENTS[self.place]))


def strip_moment(ratio: Value, fy: Value, depth: Value, fc: Value) -> Value:
    """Return the moment in N mm per mm at which a slab yields; no more steel helps beyond fc."""
    area = np.minimum(ratio, fc / fy) * depth
    return moment_capacity(area, fy, depth, fc, 1.0)


def rotation(radius: Value, depth: Value, fy: Value) -> Value:
    """Return the slab's rotation as it yields, if its moment is zero at this radius."""
    return 1.5 * radius / depth * fy / STEEL_MODULUS


def punching_load(uncracked: Value, opening: Value, yielding: Value) -> Array:
    """Return the V that solves V = uncracked / (1 + opening (V / yielding)^1.5), by Newton."""
    load = np.minimum(uncracked, yielding * (uncracked / (opening * yielding)) ** 0.4)
    for _ in range(8):  # from above, on a convex function, and never by more than 40%
        crack = opening * (load / yielding) ** 1.5
        load = load - (load * (1 + crack) - uncracked) / (1 + 2.5 * crack)
    return np.asarray(load)
