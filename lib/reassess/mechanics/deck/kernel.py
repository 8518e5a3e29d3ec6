"""Each sample of a deck: its sections, and the truck's weight at some of their knots."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reassess.mechanics.deck import girder, sharing
from reassess.mechanics.laws import Record, Records, record_type
from reassess.runs.compiled import compiled, compiled_with_arrays
from reassess.types import Array

KNOTS = 24
DECK = record_type("bottom cracking torsion cracked_torsion cracking_torque deflection")
ENDINGS = (
    "crushing",
    "tendon rupture",
    "fails under its permanent loads",
    "the analysis did not converge",
    "deflection limit",
)
CRUSHING, RUPTURE, PERMANENT, UNCONVERGED, SAGGED = range(len(ENDINGS))


class Samples(NamedTuple):
    """The samples of a deck are held in arrays with a row for each.

    `depths` is by section and layer, and `loads` is in N/mm by phase.
    """

    decks: Records
    segments: Records
    parts: Records
    layers: Records
    depths: Array
    loads: Array


class Outputs(NamedTuple):
    """The outputs hold each sample's `loads` and ending, and the details of the last sample.

    `loads` has the truck's weight at each knot asked for. `moments` and `curvatures` are by knot,
    girder and section, and `planes` by section and phase.
    """

    loads: Array
    endings: NDArray[np.int64]
    moments: Array
    curvatures: Array
    planes: Array
    torques: Array
    tables: Records


@compiled_with_arrays
def analyse(
    layout: sharing.Layout,
    unit_moments: Array,
    samples: Samples,
    knots: NDArray[np.int64],
    out: Outputs,
    rows: NDArray[np.int64],
) -> None:
    """Analyse the samples in `rows`, and fill in their outputs.

    `unit_moments` are the moments of a unit load along the span.
    """
    size, sections = (len(layout.moments) - 1) * len(layout.twists), len(layout.at)
    fields = np.zeros(layout.moments.shape), np.zeros(layout.moments.shape)
    vectors = np.zeros(len(layout.moments)), np.zeros(sections)
    system = np.zeros((size, size)), np.zeros(size), np.zeros(size)
    work = sharing.Work(np.zeros(size), *fields, *vectors, *system)
    failing = np.zeros(sections, np.int64)
    for row in rows:
        deck, layers, parts = samples.decks[row], samples.layers[row], samples.parts[row]
        section = girder.Girder(samples.segments[row], parts, layers, deck.bottom, deck.cracking)
        for i in range(sections):
            for index, layer in enumerate(layers):
                if layer.force:
                    tendon = parts[layer.first]
                    layer.depth = tendon.top = tendon.bottom = samples.depths[i, index]
            failing[i], last = -1, samples.loads.shape[1] - 1
            if girder.build(section, samples.loads[row] * unit_moments[i], out.planes[i]):
                top, curvature = out.planes[i, last]
                failing[i] = girder.tabulate(section, last, top, curvature, out.tables[i])
        if failing.min() < 0:
            out.loads[row], out.endings[row] = 0.0, PERMANENT
            continue
        has_sagged = _climb(layout, deck, knots, out, row, work)
        worst = (work.moments / out.tables[:, -1]["moment"]).argmax() % sections
        ending = SAGGED if has_sagged else RUPTURE if layers[failing[worst]].force else CRUSHING
        out.endings[row] = UNCONVERGED if math.isnan(out.loads[row, -1]) else ending


@compiled_with_arrays
def _climb(
    layout: sharing.Layout,
    deck: Record,
    knots: NDArray[np.int64],
    out: Outputs,
    row: int,
    work: sharing.Work,
) -> bool:
    """Load the deck from knot to knot, and return whether the deflection's limit ends that.

    The state then stays at that limit.
    """
    work.shears[:], load, has_sagged = 0.0, 0.0, False
    for index, knot in enumerate(knots):
        if not has_sagged and out.tables[:, knot]["moment"].min() > 0:
            load = sharing.reach(layout, out.tables, deck, knot, load, work)
            has_sagged = knot > girder.CRACKING and _sag(layout, work) > deck.deflection
            if has_sagged:
                load = _back_to_the_limit(
                    layout, out.tables, deck, knots[index - 1], knot, load, work
                )
        out.loads[row, index], out.moments[index] = load, work.moments
        out.curvatures[index] = work.curvatures
    out.torques[:] = work.torques
    return has_sagged


@compiled_with_arrays
def _back_to_the_limit(
    layout: sharing.Layout,
    tables: Records,
    deck: Record,
    low: int,
    high: int,
    load: float,
    work: sharing.Work,
) -> float:
    """Set the state at the deflection's limit, and return its load.

    It lies in a line between the two knots that hold the limit.
    """
    while high - low > 1:
        middle = (low + high) // 2
        load = sharing.reach(layout, tables, deck, middle, load, work)
        low, high = (low, middle) if _sag(layout, work) > deck.deflection else (middle, high)
    first = sharing.reach(layout, tables, deck, low, load, work)
    sag = _sag(layout, work)
    before = work.moments.copy(), work.curvatures.copy(), work.torques.copy()
    load = sharing.reach(layout, tables, deck, high, first, work)
    back = min((_sag(layout, work) - deck.deflection) / (_sag(layout, work) - sag), 1.0)
    for i in range(len(work.torques)):
        work.torques[i] -= back * (work.torques[i] - before[2][i])
        for j in range(len(layout.at)):
            work.moments[i, j] -= back * (work.moments[i, j] - before[0][i, j])
            work.curvatures[i, j] -= back * (work.curvatures[i, j] - before[1][i, j])
    return load - back * (load - first)


@compiled
def _sag(layout: sharing.Layout, work: sharing.Work) -> float:
    """Return the largest deflection of any girder at midspan."""
    largest = 0.0
    for curvatures in work.curvatures:
        sag = 0.0
        for i in range(len(layout.at)):
            sag += curvatures[i] * layout.sags[i]
        largest = max(largest, sag)
    return largest
