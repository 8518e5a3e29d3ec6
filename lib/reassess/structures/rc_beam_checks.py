"""One reinforced concrete beam at a section: its hand checks, and its resistance along it."""

from dataclasses import dataclass, replace
from functools import cache
from itertools import compress

import numpy as np
from scipy.optimize import brentq

from reassess.mechanics import web
from reassess.mechanics.beam.limits import bending_paths
from reassess.mechanics.beam.model import Geometry, Properties
from reassess.mechanics.beam.shear_check import Paths, worst_control
from reassess.mechanics.materials import Concrete
from reassess.mechanics.shear import bars_in_tension
from reassess.mechanics.slab import bar_stress, block_centre
from reassess.structures.check import Check, Effect
from reassess.structures.rc_lines import bending_lines, shear_lines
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
        last = paths.moments[0, -1]
        beside = np.flatnonzero(np.isclose(geometry.statics.ends, place))
        sections = {end: self.properties.section_in(geometry.zones[end // 2][0]) for end in beside}
        pulled = {end: bars_in_tension(sections[end], hogging=last[end] < 0) for end in beside}
        end = max(beside, key=lambda e: abs(last[e]) / (1 + pulled[e][0]))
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
        return Check(
            area * stress * arm, effect, bending_lines(area, stress, depth, fc, width, arm)
        )

    def in_shear(self, load: float, scale: float, model: str) -> Check:
        """Return the check at the worst control section under an imposed load, times `scale`."""
        geometry, found = self.geometry, self.properties
        _, (moments, moment_rates), (shears, shear_rates) = self._effects(load)
        acting = scale * (moments + load * moment_rates), scale * (shears + load * shear_rates)
        control = worst_control(geometry.layout.ends, *acting, found.webs(geometry, 1)[0])
        bars, sets = geometry.zones[control.end // 2]
        own = found.section_in(bars), sum(compress(found.stirrups, sets)), found.aggregate
        resistance, lines = shear_lines(*own, model, control.shear, control.moment)
        pair, sign = slice(control.end, control.end + 2), np.sign(acting[1][control.end])
        standing = sign * np.interp(control.at, geometry.statics.ends[pair], shears[pair])
        effect = Effect(standing, (control.shear / scale - standing) / load, "kN")
        return Check(resistance, effect, {"control section (mm)": control.at, **lines})

    def _effects(self, load: float) -> tuple[Paths, Array, Array]:
        """Return the beam's path, and its moments and shears at rest and per unit up to `load`."""
        paths = bending_paths(self.geometry, self.properties, 1)[1]
        loads = np.maximum.accumulate(paths.loads[0])
        upto = max(min(self.ratio * self.per_unit * load, loads[-1]), loads[1])

        def of(effects: Array) -> Array:
            gained = np.array([np.interp(upto, loads, x - x[0]) for x in effects.T])
            return np.array([effects[0] / self.ratio, self.per_unit * gained / upto])

        return paths, of(paths.moments[0]), of(paths.shears[0])


def moments_resisted(geometry: Geometry, properties: Properties, at: Array) -> Array:
    """Return the resistance in N mm in sagging and in hogging; NaN where no bars serve a side."""

    @cache
    def of(bars: tuple[float, ...]) -> tuple[float, float]:
        section = properties.section_in(bars)
        section = replace(section, bars=[bar for bar in section.bars if bar.area >= 1])
        if isinstance(section.concrete, Concrete):
            section = replace(section, concrete=replace(section.concrete, ft=0.0))
        has_top = any(bar.depth < section.shape.height / 2 for bar in section.bars)
        hogging = -section.moment_curvature(hogging=True).capacity if has_top else np.nan
        return section.moment_curvature().capacity, hogging

    elements = np.searchsorted(geometry.statics.nodes, at) - 1
    return np.transpose([of(geometry.zones[element][0]) for element in elements])


def shears_resisted(
    geometry: Geometry, properties: Properties, at: Array, shears: Array, moments: Array
) -> Array:
    """Return the shear in N either way that fails each section, if its moment grows with it."""
    webs = properties.webs(geometry, 1)[0]
    zones = geometry.layout.ends["zone"][2 * (np.searchsorted(geometry.statics.nodes, at) - 1)]

    def failing(zone: int, shear: float, moment: float) -> float:
        own, arm = webs[zone, int(moment < 0)], abs(moment / shear)
        return float(brentq(lambda force: force - web.resistance(own, force, arm * force), 1, 1e10))

    found = np.full(shears.shape, np.nan)
    for side, way in enumerate((1, -1)):
        # Where little shear comes this way, its ratio to the moment means nothing.
        for i in np.flatnonzero(way * shears[side] > 0.25 * np.abs(shears).max()):
            found[side, i] = way * failing(zones[i], shears[side, i], moments[side, i])
    return found
