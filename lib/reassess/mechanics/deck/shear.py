"""Each girder's effects on a deck's way to its peak, and the load at which a web fails in shear."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reassess.mechanics.beam.statics import Load
from reassess.mechanics.deck.model import Geometry, Properties, Way
from reassess.mechanics.laws import Records
from reassess.mechanics.prestress.effects import Controls
from reassess.mechanics.prestress.shear import sections_of, shear_limits
from reassess.types import Array, Value

UNSHARED = 1e6  # N; the load whose effects are scaled where a deck has no way to follow


class Webs(NamedTuple):
    """These are the `sections` of the girders' webs, and their `effects` under rising `loads`.

    They are as `shear_limits` takes them, with no model uncertainty in shear.
    """

    sections: Records
    loads: Array
    effects: Array

    def limits(self, problems: NDArray[np.object_], shear_factor: Value) -> Array:
        """Return the load that fails each sample in shear, and the girder and section that fail."""
        effects = self.effects / np.reshape(shear_factor, (-1, 1, 1, 1, 1))
        return shear_limits(self.sections, self.loads, effects, np.flatnonzero(problems == ""))

    def unbreakable(self) -> "Webs":
        """Return webs that never fail in shear, so that only a slip of their tendons is left."""
        sections = self.sections.copy()
        for name in ("cracks", "crushing", "by_code", "by_formula"):
            sections[name] = np.inf
        return self._replace(sections=sections)


def rising_effects(
    geometry: Geometry, controls: Controls, way: Way, lever: Value, direct: Array
) -> Array:
    """Return the rising load's effects by sample, state, girder, kind and section.

    `direct` has those of each patch on a simple span. A torque counts as a shear, over the `lever`.
    """
    layout, count = geometry.layout, geometry.harmonics
    waves = np.arange(1, count + 1)[:, None] * np.pi / geometry.span
    joints = way.joints.reshape(*way.loads.shape, geometry.girders - 1, layout.block)
    edges = np.pad(joints, [(0, 0), (0, 0), (1, 1), (0, 0)])
    left, right = edges[:, :, :-1], edges[:, :, 1:]
    shears = controls.way * np.cos(waves * controls.at) / waves
    shapes = np.stack([np.sin(waves * controls.at) / waves**2, shears, shears], axis=1)
    effects = np.einsum("nsgh,hkx->nsgkx", (left - right)[..., :count], shapes)
    carried = np.einsum("gp,pkx->gkx", geometry.across[0], direct)
    effects += way.loads[..., None, None, None] * carried
    turned = (left + right)[..., :count] + ((left - right)[..., count:] if geometry.has_slab else 0)
    torques = way.loads[..., None, None] * layout.torques - layout.half_width * turned
    twisted = np.abs(np.einsum("nsgh,hx->nsgx", torques, shears)) / np.reshape(lever, (-1, 1, 1, 1))
    effects[:, :, :, 1:] += twisted[:, :, :, None]
    return np.asarray(effects)


def with_load(way: Way) -> Way:
    """Return a way in which a deck that has none, as it cannot carry itself, shares nothing."""
    loads = way.loads.copy()
    loads[~(loads[:, -1] > 0), -1] = UNSHARED
    return way._replace(loads=loads)


def webs_of(geometry: Geometry, properties: Properties, controls: Controls, way: Way) -> Webs:
    """Return the girders' webs at some control sections, on a way to the peak."""
    member, way = properties.member, with_load(way)
    direct = np.array([controls.effects([patch.load]) for patch in geometry.rising])
    effects = rising_effects(geometry, controls, way, properties.torsion.lever, direct)
    effects = np.pad(effects, [(0, 0), (1, 0), (0, 0), (0, 0), (0, 0)])
    unit = controls.effects([Load(geometry.span, 0, geometry.span)])
    effects += np.reshape(sum(it.load for it in member.phases), (-1, 1, 1, 1, 1)) * unit
    with np.errstate(all="ignore"):
        sections = sections_of(member, controls, len(way.loads))
    return Webs(sections, np.pad(way.loads, [(0, 0), (1, 0)]), effects)
