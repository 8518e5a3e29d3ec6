"""The ways in which traffic can stand on a deck of one span."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from reassess.mechanics.beam.moving import Train
from reassess.mechanics.beam.statics import Load, simple_effects
from reassess.mechanics.deck.model import Patch, on_wheels
from reassess.mechanics.prestress.effects import Controls

#: The shares of the span at which the moment is made largest. The other half mirrors them.
SECTIONS = (0.15, 0.25, 0.35, 0.42, 0.46, 0.5)
#: For shear, the leading axle stands this many effective depths from the support, or at `THIRD`.
DEPTHS, THIRD = (3.5, 2.0), 1 / 3


class Road(NamedTuple):
    """A road is a carriageway between two `kerbs`, in mm from the deck's edge.

    `shares` has each lane's share of a train's axles and of its lane load, the heaviest first.
    `verge` is the load in MPa beside the lanes, and `track` the distance between wheels.
    """

    kerbs: tuple[float, float]
    lane_width: float
    shares: Sequence[tuple[float, float]]
    verge: float
    track: float
    is_centred: bool = False


def along(span: float, trains: Sequence[Train], shear: Controls | None) -> list[tuple[Load, ...]]:
    """Return the axles that give each of `SECTIONS` the largest moment.

    If `shear` is checked, those come first that give the largest shear near the left support.
    """

    def worst(at: float, effect: Callable[[tuple[Load, ...]], float]) -> tuple[Load, ...]:
        tried = [
            tuple(load for load in way.standing(at - lead, span) if 0 < load.start < span)
            for train in trains
            for way in (train, train.turned())
            for lead in way.offsets
        ]
        return tried[int(np.argmax(np.round([effect(loads) for loads in tried], 6)))]

    found = []
    if shear is not None:
        places = [shear.height / 2, *(shear.depth * np.array(DEPTHS)), THIRD * span]
        for at in sorted(x for x in places if x < span / 2):
            own = shear._replace(at=np.array([max(at - shear.offset, places[0])]), way=np.ones(1))
            found.append(worst(at, lambda loads, own=own: own.effects(loads)[1, 0]))  # type: ignore[misc]
    for x in span * np.array(SECTIONS)[:, None]:
        found.append(worst(x[0], lambda loads, x=x: simple_effects(span, loads, x)[0][0]))  # type: ignore[misc]
    return list(dict.fromkeys(found))


def arrangements(
    span: float, road: Road, trains: Sequence[Train], shear: Controls | None
) -> list[tuple[Patch, ...]]:
    """Return the arrangements of traffic on the deck that can be the worst.

    The lanes are loaded from end to end, and their vehicles stand side by side.
    """
    lane = max(train.lane for train in trains)
    return [
        tuple(it for it in _patches(span, road, centres, axles, lane) if it.load.force > 0)
        for axles in along(span, trains, shear)[::-1]
        for centres in dict.fromkeys(_centres(road))
    ]


def _centres(road: Road) -> Iterator[tuple[float, ...]]:
    """Yield the lanes' centres, the heaviest first, for each way in which they can lie.

    The lanes lie against either kerb, unless the road `is_centred`, where the second would only
    mirror the first. The heaviest is any of them, with the next beside it.
    """
    steps = np.arange(len(road.shares))
    for kerb, way in zip(road.kerbs, (1,) if road.is_centred else (1, -1), strict=False):
        for first in steps[: (steps.size + 1) // 2]:
            order = np.argsort(np.abs(steps - first), kind="stable")
            yield tuple((kerb + way * (order + 0.5) * road.lane_width).round(6).tolist())


def _patches(
    span: float, road: Road, centres: Sequence[float], axles: Sequence[Load], lane: float
) -> Iterator[Patch]:
    half = road.lane_width / 2
    for centre, (of_axles, of_lane) in zip(centres, road.shares, strict=True):
        yield Patch(Load(of_lane * lane * span, 0, span), centre - half, centre + half)
        own = [axle._replace(force=of_axles * axle.force) for axle in axles]
        yield from on_wheels(own, (centre - road.track / 2, centre + road.track / 2))
    for left, right in (road.kerbs[0], min(centres) - half), (max(centres) + half, road.kerbs[1]):
        yield Patch(Load(road.verge * round(right - left, 3) * span, 0, span), left, right)


def mirrored(span: float, patches: Sequence[Patch]) -> tuple[Patch, ...]:
    """Return an arrangement as it stands on the other half of the span."""
    return tuple(Patch(Load(f, span - end, span - start), *on) for (f, start, end), *on in patches)
