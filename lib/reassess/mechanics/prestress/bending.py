"""The moment-curvature tables of a prestressed member, by the section model of a deck's girder."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from reassess.mechanics.deck import girder
from reassess.mechanics.fibres import PART
from reassess.mechanics.prestress.member import SHIFT, Prestressed
from reassess.mechanics.section import Bar, records
from reassess.types import Array, Value

STATIONS = 7  # on half the span, between which the resistance is interpolated


def packed(member: Prestressed, length: Value, samples: int) -> girder.Girders:
    """Return the member's sections as the compiled code reads them, with a softening `length`."""
    concretes = [it.concrete.law(length, samples, held=True) for it in member.phases]
    bars = _in_section(member)
    steels = [*(it.steel for it in member.tendons), *(it.steel for it in bars)]
    laws = [*(it.segments for it in concretes), *(it.law(samples) for it in steels)]
    edges = iter(np.cumsum([0, *(law.shape[1] for law in laws)]).repeat(2)[1:-1].reshape(-1, 2))
    parts: list[tuple[Value, ...]] = []
    layers: list[tuple[Value, ...]] = []
    for index, (phase, law) in enumerate(zip(member.phases, concretes, strict=True)):
        first, own = len(parts), next(edges)
        parts += [(t, b, (b - t) * w, *own) for t, b, w in phase.rectangles]
        top = np.min(np.broadcast_arrays(*(t for t, _, _ in phase.rectangles)), axis=0)
        layers.append((0, 0, top, -law.crushing, 0, 0, 0, 0, first, len(parts), index))
    for it in member.tendons:
        parts.append((0, 0, it.area, *next(edges)))
        tensioned = it.area * it.stress, it.stress / it.steel.Es, it.end_depth, it.depth
        layers.append((0, 0, 0, it.steel.rupture_strain, *tensioned, len(parts) - 1, len(parts), 1))
    for bar in bars:
        parts.append((bar.depth, bar.depth, bar.area, *next(edges)))
        limit = bar.depth, bar.steel.rupture_strain
        layers.append((0, 0, *limit, 0, 0, 0, 0, len(parts) - 1, len(parts), 0))
    cracking = np.where(np.less(concretes[0].cracking, 0.01), concretes[0].cracking, 1e-6)
    return girder.Girders(
        np.concatenate(laws, axis=1),
        records(parts, PART, samples),
        records(layers, girder.LAYER, samples),
        np.full(samples, member.bottom, float),
        np.full(samples, cracking, float),
    )


def _in_section(member: Prestressed) -> Sequence[Bar]:
    """Return the bars of the section. Those in the upper half count only if they run through."""
    return [
        it.bar
        for it in member.bars
        if it.reach == (0, member.span) or np.mean(it.bar.depth / member.bottom) > 0.5
    ]


def tables_of(
    member: Prestressed, length: Value, at: Array, knots: int, rows: NDArray[np.int64], samples: int
) -> tuple[Array, girder.Tables]:
    """Return the moments at which the tables of some places start, by sample, and those tables.

    A table starts under the first phase's load, or under the nearest moment that leaves no tension.
    One that has fallen even so starts at no moment.
    """
    own, x = member.sections[0], at[:, None]
    force = sum(it.area * it.stress for it in member.tendons)
    lifting = sum(it.area * it.stress * it.depth_at(x / member.span) for it in member.tendons)
    kerns = (own.inertia / own.area / (face - own.centroid) for face in (0, member.bottom))
    low, high = (lifting + force * (kern - own.centroid) for kern in kerns)
    start = np.clip(member.phases[0].load * x * (member.span - x) / 2, low, high)
    start = np.broadcast_to(start.T, (samples, at.size))
    rises, moments = 4 * at * (member.span - at) / member.span**2, np.stack([start, start], axis=2)
    found = girder.tables_of(packed(member, length, samples), rises, moments, knots, rows)
    found.knots["moment"][has_fallen := found.endings == girder.FALLEN] = 0.0
    return np.where(has_fallen, 0.0, start), found


def stations_of(member: Prestressed) -> Array:
    """Return the places on the left half of the span at which the resistance is worked out."""
    is_straight = all(np.array_equal(it.depth, it.end_depth) for it in member.tendons)
    return np.linspace(0, member.span / 2, 2 if is_straight else STATIONS)


def moments_resisted(member: Prestressed, peaks: Array, at: Array) -> Array:
    """Return the resistance in N mm by place and sample, from the `peaks` at `stations_of`.

    Bars count as far as they are anchored. So do tendons, unless the check of shear sees to them.
    """
    stations, x = stations_of(member), at[:, None]
    # The tendons' depth is linear in the rise, and so the resistance is nearly.
    wanted, known = (it * (member.span - it) for it in (at, stations))
    weights = np.array([np.interp(wanted, known, it) for it in np.eye(stations.size)])
    whole = acting = sum(
        it.area * it.steel.fy * it.depth_at(x / member.span) for it in member.tendons
    )
    for own in member.bars:
        pull = own.bar.area * own.bar.steel.fy * np.maximum(own.bar.depth - member.bottom / 6, 0)
        whole, acting = (
            whole + pull,
            acting + pull * own.share(x, SHIFT * member.bottom, member.span),
        )
    resisted = np.einsum("ns,sx->xn", peaks, weights) * acting / whole
    return np.asarray(np.minimum(resisted, member.slipping_moment(x)))
