"""The moment that a beam can hold where its bars stop, lap or end at a support.

Near its end, a bar holds only the stress that bond gives it. Inclined cracks shift the tension
along the beam, so each section is held to the weakest place within that shift (EN 1992-1-1,
9.2.1.3). That one rule covers bars that stop, laps, and the anchorage at an end support.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reassess.mechanics.beam.statics import Statics, distinct_rows
from reassess.mechanics.bond import Grip, yield_share
from reassess.mechanics.laws import Record, Records, record_type
from reassess.runs.compiled import compiled, inlined
from reassess.types import Array

BESIDE = 1e-4  # mm
ABSENT = -1.0
TIE = 1 + 1e-9  # moments within this ratio are equal, so that rounding decides nothing
FIRM, SLIPPED, PULLED_OUT = range(3)
GRIP = record_type(" ".join(Grip._fields))
#: The anchored bars of a `section` hold a `moment`, of which the share `firm` does not slip.
BOUND = record_type("moment firm", integers="section")
#: The anchored bars hold a `moment`, which is a `share` of the section's peak. It is infinite if
#: they hold all. A hinge there may `turn` by this angle.
HELD = record_type("moment share turn")
PLATEAU = 1e-3  # of the peak; the moment rises by this much as such a hinge turns
ELASTIC_TURN = 1e-3  # of the order of an element's rotation before a hinge opens


class Reach(NamedTuple):
    """A reach is the part of the beam that a layer of bars covers, in mm from its left end.

    Bars that are `bonded` take up their force from their `tips`, which are infinitely far where
    they are fully anchored. At either end, the share `spliced` of them goes on as another layer.
    Where the bars go on `unchanged`, nothing happens at all.
    """

    start: float
    end: float
    bonded: bool = False
    tips: tuple[float, float] = (-math.inf, math.inf)
    spliced: tuple[float, float] = (0.0, 0.0)
    unchanged: tuple[bool, bool] = (False, False)

    @property
    def changes(self) -> list[float]:
        """Return those of its two ends at which the section really changes."""
        return [x for x, same in zip(self[:2], self.unchanged, strict=True) if not same]

    def stops(self, length: float) -> list[float]:
        """Return those of its two ends, on a beam of this length, at which bond is checked."""
        inside = self.start > BESIDE, self.end < length - BESIDE
        sides = zip(self[:2], inside, self.tips, strict=True)
        checked = (x for x, does, tip in sides if does or math.isfinite(tip))
        return [x for x in checked if self.bonded and x in self.changes]


class Probes(NamedTuple):
    """Probes are the places at which the anchored bars are added up.

    `lengths` has each layer's anchored length by probe, layer and side, or is `ABSENT`. `of_ends`
    lists the probes within the shift of each element's end. `layers` says which layers each
    section has, and `spliced` is that of their reaches.
    """

    lengths: Array
    of_ends: NDArray[np.int64]
    layers: NDArray[np.bool_]
    spliced: Array


def probes_of(reaches: Sequence[Reach], statics: Statics, shift: float) -> Probes:
    """Return the probes of a beam. Between bars' ends the resistance is concave, so few will do."""
    places, middles = _probed(reaches, statics, shift), np.repeat(statics.middles, 2)[:, None]
    starts, ends, bonded, tips = map(np.array, zip(*(it[:4] for it in reaches), strict=True))
    # Bars with no diameter are there or not for a whole element.
    unbonded = ((starts < middles) & (middles < ends) & ~bonded)[: len(places)]
    mixes = distinct_rows(unbonded)[1][:, None] * 1j
    first, of_ends = distinct_rows((places + mixes).ravel())
    at = np.where(bonded, places.ravel()[first, None], middles[first // places.shape[1]])[..., None]
    is_there = (starts[:, None] < at) & (at < ends[:, None])
    lengths = np.where(is_there, np.where(bonded[:, None], (at - tips) * [1, -1], np.inf), ABSENT)
    first, same = distinct_rows(lengths.reshape(len(lengths), 2 * len(reaches)))
    lengths, of_ends = lengths[first], same[of_ends].reshape(places.shape)
    built = (starts < middles) & (middles < ends)
    # A section without the bars that have only just begun is the best bound there.
    present, nearest = lengths[..., 0] != ABSENT, np.where(lengths < 0, np.inf, lengths).min(axis=2)
    begun = nearest <= np.minimum(nearest.min(axis=1, keepdims=True, initial=np.inf), shift)
    sections = _on_both_sides(np.vstack([built, present, present & ~begun]), reaches)
    sections = sections[distinct_rows(sections)[0]]
    spliced = np.array([it.spliced for it in reaches], dtype=float)
    return Probes(lengths, of_ends, sections[sections.any(axis=1)], spliced)


def _on_both_sides(sections: NDArray[np.bool_], reaches: Sequence[Reach]) -> NDArray[np.bool_]:
    """Return the sections, and each again beyond any place at which its bars go on unchanged.

    So bars that are described in two lengths have the same bounds as they have in one.
    """
    ends, goes_on = np.array([it[:2] for it in reaches]), np.array([it.unchanged for it in reaches])
    for side in (1, 0):
        for x in np.unique(ends[goes_on[:, side], side])[:: 2 * side - 1]:
            meeting = goes_on & (np.abs(ends - x) < BESIDE)
            stopping, following = meeting[:, side], meeting[:, 1 - side]
            carried = sections[sections[:, stopping].all(axis=1)] & ~stopping | following
            sections = np.vstack([sections, carried])
            sections = sections[distinct_rows(sections)[0]]
    return sections


def _probed(reaches: Sequence[Reach], statics: Statics, shift: float) -> Array:
    """Return places within the shift of each element's end, in a row; none if no bars stop.

    They lie at either limit, and on both sides of each stop. The first one fills up a short row.
    """
    length, at = statics.nodes[-1], statics.ends[:, None]
    if not (stops := np.array([x for reach in reaches for x in reach.stops(length)])).size:
        return np.empty((0, 1))
    is_near = np.abs(stops - at) <= shift + BESIDE
    order = np.argsort(~is_near, axis=1, kind="stable")[:, : is_near.sum(axis=1).max()]
    beside = (stops[order][..., None] + [-BESIDE, BESIDE]).reshape(len(at), -1)
    is_near, low = np.take_along_axis(is_near, order, axis=1).repeat(2, axis=1), at - shift + BESIDE
    places = np.hstack([low, at + shift - BESIDE, np.where(is_near, beside, low)])
    return np.asarray(np.clip(places, BESIDE, length - BESIDE).round(5))


class Bond(NamedTuple):
    """Bond holds one sample's `grips` by layer and side, and `pulls` by layer and direction.

    A pull is a layer's weight in the moment, in sagging and in hogging. `slipped` says, by layer,
    side and direction, how far an anchorage has given way. The rest is scratch.
    """

    grips: Records
    pulls: Array
    slipped: NDArray[np.int64]
    shares: Array
    bounds: Records


@compiled
def add_up(probes: Probes, bond: Bond, capacities: Records) -> None:
    """Fill in the moment that the anchored bars hold at each probe, in either direction.

    Any set of the layers gives a lower bound: its section's peak, times the share of its pull that
    is anchored. The best one counts.
    """
    enough = 1.0  # no section needs more, so that most probes are as the one before
    for capacity in capacities.flat:
        enough = max(enough, _hardening(capacity))
    for probe in range(len(probes.lengths)):
        if not _fill_shares(probes, bond, probe, enough) and probe:
            for hogging in range(2):
                bond.bounds[probe, hogging] = bond.bounds[probe - 1, hogging]
            continue
        for hogging in range(2):
            bound = bond.bounds[probe, hogging]
            bound.moment, bound.firm, bound.section = 0.0, 1.0, -1
            for section in range(len(probes.layers)):
                capacity = capacities[section, hogging]
                if capacity.peak > bound.moment:
                    acting, firm = _acting(probes, bond, section, hogging, capacity)
                    if acting * capacity.peak > TIE * bound.moment:
                        bound.moment, bound.firm = acting * capacity.peak, firm / acting
                        bound.section = section


@compiled
def _fill_shares(probes: Probes, bond: Bond, probe: int, enough: float) -> bool:
    """Fill in the stress that each layer holds at a probe from either side, over that at yield.

    No share is more than `enough`. Returns whether any has changed.
    """
    has_changed = False
    for layer in range(len(bond.shares)):
        for side in range(2):
            length, grip = probes.lengths[probe, layer, side], bond.grips[layer, side]
            share = ABSENT if length == ABSENT else enough
            # The stress grows at least as the root of the length, so long bars hold enough.
            if length != ABSENT and length < enough**2 * max(grip.curved, grip.straight):
                share = min(yield_share(length, grip.curved, grip.straight), enough)
            has_changed |= share != bond.shares[layer, side]
            bond.shares[layer, side] = share
    return has_changed


@compiled
def _hardening(capacity: Record) -> float:
    """Return the bars' stress at a section's peak, over that at yield."""
    return float(max(capacity.peak / capacity.yielding, 1.0))


@inlined
def _acting(
    probes: Probes, bond: Bond, section: int, hogging: int, capacity: Record
) -> tuple[float, float]:
    """Return the share of a section's pull that is anchored, and the share that lasts in a hinge.

    Bars that have slipped are assumed to keep twice their share less one, and so nothing if they
    held only half their force. Bars that have pulled out keep nothing.
    """
    whole = acting = firm = 0.0
    needed = _hardening(capacity)
    for layer in range(len(bond.shares)):
        if probes.layers[section, layer]:
            if bond.shares[layer, 0] == ABSENT:
                return 0.0, 0.0
            share, sure, pull = 1.0, 1.0, bond.pulls[layer, hogging]
            for side in range(2):
                if bond.shares[layer, side] < needed:
                    own, spliced = bond.shares[layer, side] / needed, probes.spliced[layer, side]
                    stage = bond.slipped[layer, side, hogging]
                    kept = own if stage == FIRM else max(2 * own - 1, 0.0) * (stage == SLIPPED)
                    own = spliced + (1 - spliced) * kept
                    share, sure = min(share, own), min(sure, spliced if stage == FIRM else own)
            whole, acting, firm = whole + pull, acting + share * pull, firm + sure * pull
    return acting / whole, firm / whole


@compiled
def weakest(probes: Probes, bond: Bond, end: int, hogging: int) -> int:
    """Return the probe with the least bound, within the shift of an element's end."""
    least = probes.of_ends[end, 0]
    for probe in probes.of_ends[end]:
        if TIE * bond.bounds[probe, hogging].moment < bond.bounds[least, hogging].moment:
            least = probe
    return int(least)


@compiled
def slip(probes: Probes, bond: Bond, capacities: Records, end: int, hogging: int) -> bool:
    """Let the bars give way whose anchorage limits an end, and return whether any did.

    Those in the half that is in tension slip first. Once they have, all pull out. Places that are
    equally weak, as on both sides of a support, give way together.
    """
    least = bond.bounds[weakest(probes, bond, end, hogging), hogging].moment
    for stage in (SLIPPED, PULLED_OUT):
        has_slipped = False
        for probe in probes.of_ends[end]:
            bound = bond.bounds[probe, hogging]
            if bound.section >= 0 and bound.moment <= TIE * least:
                needed = _hardening(capacities[bound.section, hogging])
                _fill_shares(probes, bond, probe, needed)
                has_slipped |= _give_way(probes.layers[bound.section], bond, needed, hogging, stage)
        if has_slipped:
            return True
    return False


@compiled
def _give_way(
    layers: NDArray[np.bool_], bond: Bond, needed: float, hogging: int, stage: int
) -> bool:
    """Take to a stage the layers that hold less than is `needed`, and return whether any moved."""
    has_slipped = False
    for layer in range(len(layers)):
        is_pulled = bond.pulls[layer, hogging] >= bond.pulls[layer, 1 - hogging]
        for side in range(2 if layers[layer] and (is_pulled or stage == PULLED_OUT) else 0):
            if bond.shares[layer, side] < needed and bond.slipped[layer, side, hogging] < stage:
                has_slipped, bond.slipped[layer, side, hogging] = True, stage
    return has_slipped


@compiled
def opening(held: Record, peak: float, moment: float) -> tuple[float, float]:
    """Return the rotation of a hinge at which the anchorage limits the moment, and its slope."""
    if abs(moment) <= held.moment:
        return 0.0, 0.0
    slope = held.turn / (PLATEAU * peak)
    return slope * (abs(moment) - held.moment), slope


@compiled
def usage(held: Record, peak: float, moment: float) -> float:
    """Return the share of its rotation that such a hinge has used, which is 1 as it gives way."""
    elastic = ELASTIC_TURN * abs(moment) / (held.moment + PLATEAU * peak)
    return (elastic + opening(held, peak, moment)[0]) / (ELASTIC_TURN + held.turn)  # type: ignore[no-any-return]
