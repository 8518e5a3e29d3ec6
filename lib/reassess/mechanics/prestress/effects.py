"""The control sections of a simple span, and the effects there of its loads."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reassess.mechanics.beam.statics import Load, simple_effects
from reassess.types import Array

INTERVALS, ROUNDING = 20, 1e-6
#: Further sections lie this many heights from each support, where the prestress builds up.
NEAR_SUPPORT = (0.5, 0.75, 1.0, 1.5)


class Controls(NamedTuple):
    """Control sections lie `at` places on a `span`, each for the shear towards one support.

    That is the left one where `way` is 1, and else the right. A crack runs for `offset` mm either
    way. `depth` and `height` are the member's means. Tendons slip first at one of the distances
    `slipping` from a support.
    """

    span: float
    at: Array
    way: Array
    offset: float
    depth: float
    height: float
    slipping: tuple[float, ...] = ()

    def beside(self, loads: Sequence[Load], edges: Sequence[float] = ()) -> "Controls":
        """Return the sections for some loads, and for the `edges` at which the steel changes."""
        span, clear = self.span, min(self.height, self.span) / 2
        marks = [x + it * self.depth / 4 for x in edges for it in range(-2, 3)]
        points = [it.start for it in loads if it.start == it.end]
        fixed = [*np.linspace(0, span, INTERVALS + 1), *np.multiply(NEAR_SUPPORT, self.height)]
        sides = []
        for own in (np.array([*points, *marks]), span - np.array([*points, *marks])):
            own[: len(points)] -= self.offset
            away = np.concatenate([fixed, own, self.slipping, [self.offset]])
            sides.append(np.unique(away.clip(clear, span - clear).round(6)))
        at = np.concatenate([sides[0], span - sides[1]])
        return self._replace(at=at, way=np.repeat([1.0, -1.0], [len(it) for it in sides]))

    def effects(self, loads: Sequence[Load]) -> Array:
        """Return the moment, the shear, and the shear that an inclined crack must carry.

        A point load within the offset stands on the crack and does not cross it, but all count
        next to the support. There one at a distance a below 2 d counts with a / 2 d, and at least
        a half (Model Code 2010, 7.3.3.1). A spread load counts as at the offset from the support.
        """
        span, here = self.span, np.where(self.way > 0, self.at, self.span - self.at)
        is_first, moved = here <= self.offset + ROUNDING, np.maximum(here, self.offset)
        whole, eased = np.zeros((2, self.at.size))
        for force, start, end in loads:
            near = np.where(self.way > 0, start, span - end)
            reaction = force * (1 - (near + (end - start) / 2) / span)
            if end > start:
                whole += reaction - force * np.clip((here - near) / (end - start), 0, 1)
                eased += reaction - force * np.clip((moved - near) / (end - start), 0, 1)
            else:
                crosses = is_first | (near >= here + self.offset - 10 * ROUNDING)
                on_span = reaction * np.minimum(2 * near / self.height, 1)
                arching = np.clip(near / (2 * self.depth), 0.5, 1)
                whole += np.where(crosses, on_span, reaction - force)
                eased += np.where(crosses, on_span * arching, reaction - force)
        return np.array([simple_effects(span, loads, self.at)[0], whole, eased])
