"""The loads at which a beam fails in bending and in shear, each as if it were the only way."""

from dataclasses import replace

import numpy as np

from reassess.mechanics.beam.batch import analyse_batch
from reassess.mechanics.beam.model import Geometry, Properties
from reassess.mechanics.shear import first_least, load_at_resistance
from reassess.mechanics.states import Limits, graded_shares
from reassess.types import Array, Value

STRETCHES = 8  # of the way to failure, along which redistribution is taken as linear


def beam_limits(
    geometry: Geometry, properties: Properties, samples: int, shear_factor: Value = 1.0
) -> Limits:
    """In N, with places in mm. `shear_factor` multiplies the shear resistance.

    Past the failure in bending, the shears grow as they did just before it.
    """
    statics, layout = geometry.statics, geometry.layout
    shares = graded_shares(STRETCHES if statics.redundants else 1)
    batch = analyse_batch(geometry, replace(properties, shear_checked=False), samples, shares)
    resistances = properties.shear_resistances(geometry, samples)[:, layout.ends["zone"]]
    resistances *= np.reshape(shear_factor, (-1, 1, 1))
    count, other_end = layout.load + layout.unknowns, np.arange(len(statics.ends)) ^ 1
    sizes = batch.states[..., :count].copy()
    fallen = batch.load[:, -1] == 0  # these have no way to follow, so statics alone must do
    sizes[fallen, :, layout.load] = 1e3 * shares

    def effect(step: int, unit: Array) -> Array:
        return np.asarray(np.einsum("nd,de->ne", sizes[:, step], unit[:count, : other_end.size]))

    loads, ends = np.full(samples, np.nan), np.zeros(samples, dtype=int)
    before = effect(0, statics.shears)
    for step in range(1, len(shares)):
        after, moments = effect(step, statics.shears), effect(step, statics.effects)
        hogging = np.where(moments == 0, moments[:, other_end], moments) < 0
        start, rise = sizes[:, step - 1, layout.load], np.diff(sizes[..., layout.load])[:, step - 1]
        rate = (after - before) / rise[:, None]
        # On a plateau the load stands still, and only rounding would give a rate.
        flat = rise < 1e-6 * start
        rate[flat] = (after - effect(0, statics.shears))[flat] / start[flat, None]
        own = np.where(hogging, resistances[..., 1], resistances[..., 0])
        further = load_at_resistance(before, rate, own)
        least = further.min(axis=1)
        found = np.isnan(loads) & ((least <= rise) | (step == len(shares) - 1))
        loads[found], ends[found] = (start + least)[found], first_least(further)[found]
        before = after
    states = np.column_stack([batch.load[:, -1], loads])
    states[batch.problems != ""] = np.nan
    places = statics.ends[np.column_stack([batch.results["end"], ends])]
    return Limits(states, places, batch.problems)
