"""The loads at which a beam fails in bending and in shear, each as if it were the only way."""

from dataclasses import replace
from functools import partial

import numpy as np

from reassess.mechanics.beam.batch import Batch, analyse_batch
from reassess.mechanics.beam.model import Geometry, Properties
from reassess.mechanics.beam.shear_check import Paths, shear_limits
from reassess.mechanics.states import Limits, graded_shares
from reassess.runs.threads import over_cores
from reassess.types import Value

STRETCHES = 8  # of the way to failure, along which redistribution is taken as linear


def beam_limits(
    geometry: Geometry, properties: Properties, samples: int, shear_factor: Value = 1.0
) -> Limits:
    """Return the loads in N that fail each sample in bending and in shear, with places in mm.

    `shear_factor` is the model uncertainty in shear: test over model, for the effects.
    """
    batch, paths = bending_paths(geometry, properties, samples, shear_factor)
    found, webs = np.full((samples, 2), np.nan), properties.webs(geometry, samples)
    layout = geometry.layout
    task = partial(shear_limits, layout.ends, layout.points, webs, batch.held, paths, found)
    over_cores(task, np.flatnonzero(batch.problems == ""))
    states = np.column_stack([batch.load[:, -1], found[:, 0]])
    places = np.column_stack(
        [geometry.statics.ends[batch.results["end"]], np.nan_to_num(found[:, 1])]
    )
    return Limits(states, places, batch.problems)


def bending_paths(
    geometry: Geometry, properties: Properties, samples: int, divisor: Value = 1.0
) -> tuple[Batch, Paths]:
    """Return each sample's way to its failure in bending, with the effects over a `divisor`."""
    statics, layout = geometry.statics, geometry.layout
    shares = graded_shares(STRETCHES if statics.redundants else 1)
    batch = analyse_batch(geometry, replace(properties, shear_checked=False), samples, shares)
    count = layout.load + layout.unknowns
    sizes = batch.states[..., :count].copy()
    # One that fails under its permanent loads has no way to follow, so statics alone must do.
    sizes[batch.load[:, -1] == 0, :, layout.load] = 1e3 * shares
    scaled = sizes / np.reshape(divisor, (-1, 1, 1))
    moments, shears = (
        np.einsum("nsd,de->nse", scaled, unit[:count, : statics.ends.size])
        for unit in (statics.effects, statics.shears)
    )
    return batch, Paths(sizes[..., layout.load].copy(), moments, shears)
