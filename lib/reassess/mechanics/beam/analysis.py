"""One beam in full: its curve, and the order of its events."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd
import scipy  # loads its slow parts only when they are used

from reassess.errors import ModelError
from reassess.mechanics.beam import kernel
from reassess.mechanics.beam.batch import Batch, analyse_batch
from reassess.mechanics.beam.flexibility import CAPPED
from reassess.mechanics.beam.model import Geometry, Properties
from reassess.mechanics.states import Analysis, graded_shares
from reassess.types import Array


@dataclass(frozen=True, repr=False, eq=False)
class BeamAnalysis(Analysis):
    """A beam's analysis adds its reactions and its moments to its curve.

    Row for row with `curve`, `reactions` and `support_moments` have a column for each support from
    1, and `moments` one for each position.
    """

    reactions: pd.DataFrame
    support_moments: pd.DataFrame
    moments: pd.DataFrame


def analyse_beam(geometry: Geometry, properties: Properties, steps: int) -> BeamAnalysis:
    """Return one beam's response in `steps` steps up to failure, and at each event."""
    at = partial(analyse_batch, geometry, properties, 1)
    shares = graded_shares(steps)
    coarse = at(shares)
    if coarse.problems[0]:
        raise ModelError(f"the beam has no result, {coarse.problems[0]}")

    found = []
    for event, region, limits in _watched(coarse):

        def excess(share: float, region: slice = region, limits: Array = limits) -> float:
            return float((at(np.array([share])).moments[0, 0, region] / limits).max() - 1)

        ratios = coarse.moments[0][:, region] / limits
        if (passed := np.flatnonzero(ratios.max(axis=1) >= 1 + 1e-9)).size:
            step = passed[0]
            low = shares[max(step - 1, 0)]
            share = scipy.optimize.brentq(excess, low, shares[step]) if excess(low) < 0 else low
            found.append((share, event, region.start + int(ratios[step].round(9).argmax())))
    result = coarse.results[0]
    found = [*sorted(found), (1.0, kernel.ENDINGS[result["ending"]], result["end"])]

    shares = np.union1d(shares, [share for share, _, _ in found])
    batch = at(shares)
    curve = pd.DataFrame({"deflection": batch.deflections[0, :, 0], "load": batch.load[0]})
    curve.iloc[0] = 0.0  # in place of the solver's rounding
    events = [
        (event, geometry.statics.ends[end], *curve.iloc[np.searchsorted(shares, share)][::-1])
        for share, event, end in found
    ]
    supports = range(1, len(geometry.supports) + 1)
    return BeamAnalysis(
        peak_load=float(batch.load[0, -1]),
        failure_mode=batch.failure_modes[0],
        shear_checked=properties.shear_checked,
        curve=curve,
        events=pd.DataFrame(events, columns=["event", "at", "load", "deflection"]),
        deflections=pd.DataFrame(batch.deflections[0], columns=list(geometry.stations)),
        reactions=pd.DataFrame(batch.reactions[0], columns=supports),
        support_moments=pd.DataFrame(batch.support_moments[0], columns=supports),
        moments=pd.DataFrame(batch.moments[0], columns=geometry.statics.ends),
    )


def _watched(batch: Batch) -> Iterator[tuple[str, slice, Array]]:
    """Yield the events of cracking and of yield, each with its stretch and its moments.

    A stretch is a part of the beam that ends up in sagging, or in hogging.
    """
    hogging = batch.moments[0, -1] < 0
    capacities = batch.capacities[0][batch.geometry.layout.ends["section"], hogging.astype(int)]
    edges = [0, *(np.flatnonzero(np.diff(hogging)) + 1), len(hogging)]
    # A section with too few bars cracks and yields at once, as it reaches its cap.
    cap = np.where(capacities["capped"], (1 - CAPPED) * capacities["peak"], np.inf)
    cracking, yielding = np.minimum(capacities["cracking"], cap), capacities["yielding"]
    yielding = np.where((cracking == cap) & np.isfinite(cap + yielding), cap, yielding)
    for start, end in pairwise(edges):
        for event, moments in (("cracking", cracking), ("yield", yielding)):
            yield event, slice(start, end), (-1 if hogging[start] else 1) * moments[start:end]
