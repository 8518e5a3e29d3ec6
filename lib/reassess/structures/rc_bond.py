"""Where a beam's bars and stirrups really end, and how its bars are anchored there."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from reassess.markup import listing
from reassess.mechanics import bond
from reassess.mechanics.beam.anchorage import BESIDE, Reach
from reassess.mechanics.section import Bar, Section, Shape
from reassess.mechanics.slab import bar_area
from reassess.probability.families import Lognormal
from reassess.structures.rc_section import BarLayer, Stirrups
from reassess.types import Value, Values

Stretch: TypeAlias = tuple[float, float]
#: The variable for the error of the bond formula. No variable of a case can have this name.
BOND = "model error in bond"
BOND_ERROR = Lognormal(mean=1.0, cov=0.15)  # assumed
SHIFT = 0.9  # of the height; this is about d, as in EN 1992-1-1, 6.2.2(5)
LINKED = 40  # diameters from a bar's end, over which stirrups confine it
CLAMPED = 1.5  # assumed, for the pressure of a bearing
SIDES = ("start", "end")


@dataclass(frozen=True)
class Reinforcement:
    """This is all the steel of a beam of some `length` and `shape`, at the variables' `means`.

    `direct` says which of its two ends rest on top of their supports.
    """

    layers: Sequence[BarLayer]
    stirrups: Sequence[Stirrups]
    length: float
    shape: Shape
    means: Values
    direct: Sequence[bool] = (False, False)

    @property
    def shift(self) -> float:
        """Return the length in mm by which inclined cracks shift the tension along the beam."""
        return SHIFT * float(self.shape.height)

    @cached_property
    def reaches(self) -> tuple[Reach, ...]:
        """Return each layer's reach. One with no diameter counts in full over all of it."""
        found = []
        for index, layer in enumerate(self.layers):
            (first, before), (last, after) = (self._tip(index, side) for side in (0, 1))
            unchanged = self._goes_on(index, 0), self._goes_on(index, 1)
            (start, end), bonded = self._stretches[index], bool(layer.diameter)
            found.append(Reach(start, end, bonded, (first, last), (before, after), unchanged))
        return tuple(found)

    @property
    def needs_bond(self) -> bool:
        """Return whether any bar takes up its force by bond, within a length that is known."""
        return any(math.isfinite(tip) for reach in self.reaches for tip in reach.tips)

    @cached_property
    def stirrup_reaches(self) -> tuple[Stretch, ...]:
        """Return the stretch that each set of stirrups serves: half a spacing beyond its ends."""
        return tuple(
            (max(start - self._beyond(i, 0), 0.0), min(end + self._beyond(i, 1), self.length))
            for i, (start, end) in enumerate(it.reach(self.length) for it in self.stirrups)
        )

    def grips(self, section: Section, factor: Value) -> list[tuple[bond.Grip, bond.Grip]]:
        """Return the grip of each layer at both its ends, with a model error as a `factor`."""
        found, height = [], section.shape.height
        for index, (layer, bar) in enumerate(zip(self.layers, section.bars, strict=True)):
            pair = [bond.Grip(), bond.Grip()]
            for side in np.flatnonzero(np.isfinite(self.reaches[index].tips)):
                count, taken, width, links = self._surroundings[index, int(side)]
                diameter = layer.diameter or 1.0
                cover = np.minimum(bar.depth, height - bar.depth) - diameter / 2
                # The side cover is assumed to equal the other one.
                clear = (width - 2 * cover - taken) / (count - 1) if count > 1 else width - diameter
                pair[side] = bond.grip(
                    diameter,
                    bar.steel.fy / factor,
                    section.concrete.fc,
                    bond.confinement(diameter, cover, np.minimum(clear, width), links),
                    bond.SURFACES[layer.surface],
                    bond.poor_share(height - bar.depth, height),
                )
            found.append((pair[0], pair[1]))
        return found

    def doubts(self, section: Section, supported: Sequence[bool]) -> Iterator[str]:
        """Yield cautions on how the bars end. `supported` says which ends of the beam are held."""
        inside = [a > BESIDE or b < self.length - BESIDE for a, b in self._stretches]
        if bare := [i for i, it in enumerate(self.layers) if inside[i] and not it.diameter]:
            yield (
                f"A layer of bars stops short and has no diameter ({_layers(bare)}), so it counts "
                "in full up to its ends, and beta may be far too high. Give its diameter, or its "
                "reach without the anchorage."
            )
        needed = defaultdict[float, list[int]](list)
        for index, pair in enumerate(self.grips(section, 1.0)):
            if np.isfinite(self.reaches[index].tips).any():
                length = max(float(it.length) for it in pair) - self._hook(index)
                needed[round(max(length, 0), -1)].append(index)
        if needed:
            lengths = [f"{length:.0f} mm ({_layers(it)})" for length, it in needed.items()]
            yield (
                f"To yield, bars need an anchorage or a lap of {listing(lengths)}, at the means. "
                f"Cracks shift their tension by a further {self.shift:.0f} mm. A failure near "
                "their ends is one of anchorage, in whichever mode it shows. The bond of ribbed "
                "bars is the Model Code's mean; the rules for smooth bars and hooks are assumed."
            )
        bonded = [index for index, layer in enumerate(self.layers) if layer.diameter]
        if met := [self._stretches[index][0] for index in bonded if self._meeting(index, 0)[1]]:
            yield (
                f"Layers of bars meet end to end at {min(met):.0f} mm, and are taken as fully "
                "spliced. To have a lap checked, give each layer's real reach."
            )
        if unknown := [
            index
            for index, (start, end) in enumerate(self._stretches)
            if self.layers[index].end_anchorage is None
            and ((supported[0] and start < BESIDE) or (supported[1] and end > self.length - BESIDE))
        ]:
            yield (
                f"The anchorage at the end supports is not checked ({_layers(unknown)}), and is "
                "taken to hold. To check it, give those bars a diameter and an end_anchorage."
            )

    @cached_property
    def _surroundings(self) -> dict[tuple[int, int], tuple[float, float, float, Value]]:
        """Return the `_row`, the width and the `_links` at each end of a layer that needs bond."""
        found = {}
        for index, side in np.argwhere(np.isfinite([it.tips for it in self.reaches])).tolist():
            # A lap must not count twice, nor bars that stop before they reach this end.
            along = self._whole(index), self._near(index, side)
            count, taken = min(self._row(index, stretch) for stretch in along)
            width = self.shape.width_at(self._depths[index])
            found[index, side] = count, taken, width, self._links(index, side, count)
        return found

    @cached_property
    def _stretches(self) -> list[Stretch]:
        return [layer.reach(self.length) for layer in self.layers]

    @cached_property
    def _bars(self) -> list[Bar]:
        return [layer.bar(self.shape.height, self.means) for layer in self.layers]

    @cached_property
    def _depths(self) -> list[float]:
        return [float(bar.depth) for bar in self._bars]

    def _beyond(self, index: int, side: int) -> float:
        """Return how far in mm a set of stirrups serves beyond one of its ends.

        Two sets that meet share what lies between them, which closes a gap of up to one spacing.
        A lighter set takes over only its own share of the steel.
        """
        angle = self.stirrups[index].angle
        sets = [(it.reach(self.length), it.resolved(self.means)) for it in self.stirrups]
        x, spacing = sets[index][0][side], sets[index][1].spacing
        stopping, meeting = 0.0, []
        for reach, other in sets:
            gap, wider = abs(reach[1 - side] - x), max(spacing, other.spacing)
            if other.angle != angle:
                continue
            if abs(reach[side] - x) < BESIDE:
                stopping += other.area
            elif (reach[side] > x) == bool(side) and gap < 2 * wider:
                meeting.append((min(gap, wider) / (spacing + other.spacing), other.area))
        spacings, left = 0.0, 1.0
        for own, area in [*sorted(meeting), (0.5, math.inf)]:
            share = min(area / stopping, left)
            spacings, left = spacings + share * own, left - share
        return float(spacing * spacings)

    def _tip(self, index: int, side: int) -> tuple[float, float]:
        """Return where a layer's bond begins on one side, and the share that is spliced there."""
        layer, x, way = self.layers[index], self._stretches[index][side], 2 * side - 1
        if not layer.diameter or layer.bent_up in (SIDES[side], "both"):
            return way * math.inf, 0.0
        if not BESIDE < x < self.length - BESIDE:
            beyond = math.inf if layer.end_anchorage is None else layer.end_anchorage
            if self.direct[side] and self._depths[index] > self.shape.height / 2:
                beyond *= CLAMPED
            return x + way * (beyond + self._hook(index)), 0.0
        stopping, following = self._meeting(index, side)
        areas = [sum(self._bars[j].area for j in group) for group in (following, stopping)]
        if (spliced := float(areas[0] / areas[1])) < 1 - 1e-4:
            return x + way * self._hook(index), spliced
        return min((self._tip(j, side) for j in following), key=lambda it: way * it[0])

    def _meeting(self, index: int, side: int) -> tuple[list[int], list[int]]:
        """Return the layers of a layer's row that stop where it does, and those that follow there.

        Layers that end just where others start are one bar, described in two parts.
        """
        x, depth = self._stretches[index][side], self._depths[index]
        row = [j for j, it in enumerate(self._depths) if abs(it - depth) < self.shape.height / 10]
        stopping, following = (
            [j for j in row if abs(self._stretches[j][it] - x) < BESIDE] for it in (side, 1 - side)
        )
        return stopping, following

    def _goes_on(self, index: int, side: int) -> bool:
        """Return whether the same bars follow on one side of a layer as stop there."""
        stopping, following = (
            sorted((it.area, it.depth, it.steel.fy) for it in (self._bars[j] for j in group))
            for group in self._meeting(index, side)
        )
        return stopping == following

    def _hook(self, index: int) -> float:
        """Return the length in mm that a hook stands for. It holds as well in poor bond."""
        layer, height = self.layers[index], self.shape.height
        if not layer.hooks:
            return 0.0
        surface = bond.SURFACES[layer.surface]
        poor = bond.poor_share(height - self._depths[index], height)
        return float(surface.hook * (layer.diameter or 0) / surface.counted(poor))

    def _whole(self, index: int) -> Stretch:
        """Return the stretch of the beam that a layer's bars cover, with the parts spliced on."""
        (first, last), (start, end) = self.reaches[index].tips, self._stretches[index]
        bent = self.layers[index].bent_up
        first, last = first + self._hook(index), last - self._hook(index)
        return (
            start if bent in ("start", "both") else min(max(first, 0.0), start),
            end if bent in ("end", "both") else max(min(last, self.length), end),
        )

    def _near(self, index: int, side: int) -> Stretch:
        """Return the stretch at one end of a layer's bars over which they take up their force."""
        start, end = self._whole(index)
        length = min(LINKED * (self.layers[index].diameter or 1.0), end - start)
        return (end - length, end) if side else (start, start + length)

    def _row(self, index: int, along: Stretch) -> tuple[float, float]:
        """Return the mean number of bars in a layer's row, and the width in mm that they take."""
        own, count, taken = self.layers[index].diameter or 1.0, 0.0, 0.0
        for layer, bar, stretch in zip(self.layers, self._bars, self._stretches, strict=True):
            beside = min(max(2 - abs(float(bar.depth) - self._depths[index]) / own, 0), 1)
            diameter = layer.diameter or own
            bars = beside * _covered(along, stretch) * bar.area / bar_area(diameter)
            count, taken = count + float(bars), taken + float(bars) * diameter
        return count, taken

    def _links(self, index: int, side: int, bars: float) -> Value:
        """Return km Ktr of the upright stirrups around one end of a layer."""
        diameter, near = self.layers[index].diameter or 1.0, self._near(index, side)
        area = legs = 0.0
        for given, reach in zip(self.stirrups, self.stirrup_reaches, strict=True):
            if given.is_upright:
                own = given.resolved(self.means)
                share = _covered(near, reach) * own.area / own.spacing
                area, legs = area + share, legs + share * (given.legs or 2)
        return bond.links_term(area, legs / area, bars, diameter) if area else 0.0


def _covered(stretch: Stretch, by: Stretch) -> float:
    """Return the share of a stretch that another one covers."""
    return max(min(stretch[1], by[1]) - max(stretch[0], by[0]), 0) / (stretch[1] - stretch[0])


def _layers(indices: Sequence[int]) -> str:
    return f"layer{'s' * (len(indices) > 1)} {', '.join(str(index + 1) for index in indices)}"
