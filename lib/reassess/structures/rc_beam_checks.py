"""One reinforced concrete beam at a section: its hand checks, and its resistance along it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy  # loads its slow parts only when they are used

from reassess.mechanics import web
from reassess.mechanics.beam.batch import Batch, in_bending
from reassess.mechanics.beam.limits import Paths, bending_paths
from reassess.mechanics.beam.model import Geometry, Properties
from reassess.mechanics.beam.shear_check import anchored_at, beam_of, crossing, worst_control
from reassess.mechanics.shear import main_bars
from reassess.mechanics.slab import bar_stress, block_centre
from reassess.structures.check import Check, Effect
from reassess.structures.rc_lines import bending_lines, shear_lines, shear_resistance_line
from reassess.types import Array


@dataclass(frozen=True)
class Way:
    """A beam is on its way to failure, with every load on it raised by `ratio`.

    `per_unit` is the rising load in N that one unit of the imposed load is.
    """

    geometry: Geometry
    properties: Properties
    ratio: float
    per_unit: float

    def in_bending(self, place: float) -> Check:
        """Return the check by a stress block, on the weaker side of a place in mm."""
        geometry, (paths, (moments, rates), _) = self.geometry, self._effects(np.inf)
        last, ends = paths.moments[0, -1], geometry.layout.ends
        beside = np.flatnonzero(np.isclose(geometry.statics.ends, place))
        sections = {
            e: self.properties.section_in(geometry.sections[ends[e]["section"]]) for e in beside
        }
        pulled = {end: main_bars(sections[end], hogging=last[end] < 0) for end in beside}
        anchored = {end: _anchored(self._way[0])[end, int(last[end] < 0)] for end in beside}
        end = max(beside, key=lambda e: abs(last[e]) / (1 + pulled[e][0] * anchored[e]))
        section, (area, depth), hogging = sections[end], pulled[end], bool(last[end] < 0)
        shape, fc, sign = section.shape, section.concrete.fc, np.sign(last[end])
        bars = [b for b in section.bars if (b.depth < shape.height / 2) == hogging] or section.bars
        fy = np.average([b.steel.fy for b in bars], weights=[float(b.area) for b in bars])
        if hogging:
            shape = replace(shape, top_flange=shape.bottom_flange, bottom_flange=shape.top_flange)
        width = shape.top_flange.width if shape.top_flange else shape.width
        stress = bar_stress(area, fy, depth, fc, width)
        arm = depth - block_centre(shape, area * stress / fc)
        effect = Effect(sign * moments[end], sign * rates[end], "kN m")
        lines = dict(bending_lines(area, stress, depth, fc, width, arm))
        if len(geometry.probes.of_ends):
            lines["the share of it that the bars' anchorage holds, by which $R$ is reduced"] = (
                anchored[end]
            )
        return Check(area * stress * arm * anchored[end], effect, lines)

    def in_shear(self, load: float, scale: Array) -> Check:
        """Return the check at the worst control section under a load, times each end's `scale`."""
        geometry, found = self.geometry, self.properties
        _, (moments, moment_rates), (shears, shear_rates) = self._effects(load)
        acting = scale * (moments + load * moment_rates), scale * (shears + load * shear_rates)
        layout, webs, held = geometry.layout, found.webs(geometry, 1), self._way[0].held[0]
        beam = beam_of(layout.ends, layout.points, webs, 0, held, *acting)
        control = worst_control(beam, 0.0)
        hogging, resistance = int(control.moment < 0), control.shear / control.usage
        own = beam.webs[layout.ends[control.end]["section"], hogging, control.choice]
        steel = crossing(beam, own, control.at, anchored_at(beam, control.end, control.at, hogging))
        lines = {
            **shear_lines(own, steel, control.shear, control.moment),
            **shear_resistance_line(own, steel, resistance),
        }
        pair, sign = slice(control.end, control.end + 2), np.sign(acting[1][control.end])
        standing = sign * np.interp(control.at, geometry.statics.ends[pair], shears[pair])
        unscaled = control.shear / np.broadcast_to(scale, len(shears))[control.end]
        effect = Effect(standing, (unscaled - standing) / load, "kN")
        return Check(resistance, effect, {"control section (mm)": control.at, **lines})

    @cached_property
    def _way(self) -> tuple[Batch, Paths]:
        return bending_paths(self.geometry, in_bending(self.properties, 1))

    def _effects(self, load: float) -> tuple[Paths, Array, Array]:
        """Return the beam's path, and its moments and shears at rest and per unit up to `load`."""
        paths = self._way[1]
        loads = np.maximum.accumulate(paths.loads[0])
        upto = max(min(self.ratio * self.per_unit * load, loads[-1]), loads[1])

        def of(effects: Array) -> Array:
            gained = np.array([np.interp(upto, loads, x - x[0]) for x in effects.T])
            return np.array([effects[0] / self.ratio, self.per_unit * gained / upto])

        return paths, of(paths.moments[0]), of(paths.shears[0])


def _anchored(batch: Batch) -> Array:
    """Return the share of its peak that each end's anchorage holds, in sagging and in hogging."""
    return (
        batch.held["share"][0] if batch.held.size else np.ones((len(batch.geometry.layout.ends), 2))
    )


def moments_resisted(geometry: Geometry, properties: Properties, at: Array) -> Array:
    """Return the resistance in N mm in sagging and in hogging; NaN where no bars serve a side."""
    batch, ends = bending_paths(geometry, in_bending(properties, 1))[0], geometry.layout.ends
    peaks = batch.capacities["peak"][0, ends["section"]] * _anchored(batch)
    sections = map(properties.section_in, geometry.sections)
    has_top = np.array([bool(main_bars(it, hogging=True)[0]) for it in sections])
    peaks[:, 1] *= np.where(has_top[ends["section"]], -1, np.nan)
    return np.array([np.interp(at, ends["at"], side) for side in peaks.T])


def shears_resisted(
    geometry: Geometry, properties: Properties, at: Array, shears: Array, moments: Array
) -> Array:
    """Return the shear in N either way that fails each section, if its moment grows with it."""
    layout, webs = geometry.layout, properties.webs(geometry, 1)
    held, none = (
        bending_paths(geometry, in_bending(properties, 1))[0].held[0],
        np.zeros(len(layout.ends)),
    )
    beam = beam_of(layout.ends, layout.points, webs, 0, held, none, none)

    def failing(x: float, shear: float, moment: float) -> float:
        left, hogging = 2 * (int(np.searchsorted(geometry.statics.nodes, x)) - 1), int(moment < 0)
        owns, arm = beam.webs[layout.ends[left]["section"], hogging], abs(moment / shear)
        steels = [crossing(beam, own, x, anchored_at(beam, left, x, hogging)) for own in owns]

        def spare(force: float) -> float:
            pairs = zip(owns, steels, strict=True)
            return max(web.resistance(*pair, force, arm * force) for pair in pairs) - force

        return float(scipy.optimize.brentq(spare, 1, 1e10))

    found = np.full(shears.shape, np.nan)
    for side, way in enumerate((1, -1)):
        # Where little shear comes this way, its ratio to the moment means nothing.
        for i in np.flatnonzero(way * shears[side] > 0.25 * np.abs(shears).max()):
            found[side, i] = way * failing(at[i], shears[side, i], moments[side, i])
    return found
