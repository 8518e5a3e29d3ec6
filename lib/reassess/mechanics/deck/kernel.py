"""Each sample of a deck: the truck's weight at some knots of its sections' tables."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reassess.mechanics.deck import girder, sharing
from reassess.mechanics.laws import Record, Records, record_type
from reassess.runs.compiled import compiled, compiled_with_arrays
from reassess.types import Array

KNOTS = 24
DECK = record_type("torsion cracked_torsion cracking_torque slab slab_cracking deflection")
ENDINGS = (
    "crushing",
    "tendon rupture",
    "fails under its permanent loads",
    "the analysis did not converge",
    "deflection limit",
)
CRUSHING, RUPTURE, PERMANENT, UNCONVERGED, SAGGED = range(len(ENDINGS))


class Outputs(NamedTuple):
    """The outputs hold each sample's way and ending, and the details of the last sample.

    At each knot asked for, `loads` has the truck's weight, `joints` the joints' forces and
    `torques` each girder's at a support. `moments` and `curvatures` are by knot, girder and
    section.
    """

    loads: Array
    joints: Array
    torques: Array
    endings: NDArray[np.int64]
    moments: Array
    curvatures: Array


@compiled_with_arrays
def analyse(
    layout: sharing.Layout,
    decks: Records,
    tables: girder.Tables,
    knots: NDArray[np.int64],
    out: Outputs,
    rows: NDArray[np.int64],
) -> None:
    """Analyse the samples in `rows`, and fill in their outputs."""
    size, sections = (len(layout.moments) - 1) * layout.block, len(layout.at)
    fields = np.zeros(layout.moments.shape), np.zeros(layout.moments.shape)
    vectors = np.zeros(len(layout.moments)), np.zeros((2, sections))
    system = np.zeros((size, size)), np.zeros(size), np.zeros(size)
    work = sharing.Work(np.zeros(size), *fields, *vectors, *system)
    for row in rows:
        if tables.endings[row].max() == girder.FALLEN:
            out.loads[row], out.endings[row] = 0.0, PERMANENT
            continue
        has_sagged = _climb(layout, decks[row], tables.knots[row], knots, out, row, work)
        worst = (work.moments / tables.knots[row, :, -1]["moment"]).argmax() % sections
        ending = SAGGED if has_sagged else tables.endings[row, worst]
        out.endings[row] = UNCONVERGED if math.isnan(out.loads[row, -1]) else ending


@compiled_with_arrays
def _climb(
    layout: sharing.Layout,
    deck: Record,
    tables: Records,
    knots: NDArray[np.int64],
    out: Outputs,
    row: int,
    work: sharing.Work,
) -> bool:
    """Load the deck from knot to knot, and return whether the deflection's limit ends that.

    The state then stays at that limit.
    """
    work.shears[:], work.torques[:], load, has_sagged = 0.0, 0.0, 0.0, False
    for index, knot in enumerate(knots):
        if not has_sagged and tables[:, knot]["moment"].min() > 0:
            load = sharing.reach(layout, tables, deck, knot, load, work)
            has_sagged = knot > girder.CRACKING and _sag(layout, work) > deck.deflection
            if has_sagged:
                load = _back_to_the_limit(layout, tables, deck, knots[index - 1], knot, load, work)
        out.loads[row, index], out.moments[index] = load, work.moments
        out.curvatures[index], out.joints[row, index] = work.curvatures, work.shears
        out.torques[row, index] = work.torques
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
    before = work.moments.copy(), work.curvatures.copy(), work.torques.copy(), work.shears.copy()
    load = sharing.reach(layout, tables, deck, high, first, work)
    back = min((_sag(layout, work) - deck.deflection) / (_sag(layout, work) - sag), 1.0)
    for i in range(len(work.shears)):
        work.shears[i] -= back * (work.shears[i] - before[3][i])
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
