"""A composite beam's properties, and many samples of it analysed together."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reassess.mechanics.beam.statics import simple_effects
from reassess.mechanics.composite import path
from reassess.mechanics.composite.equilibrium import BEAM
from reassess.mechanics.composite.mesh import Geometry
from reassess.mechanics.composite.plates import shear_buckling
from reassess.mechanics.composite.studs import Stud
from reassess.mechanics.fibres import PART
from reassess.mechanics.laws import Records
from reassess.mechanics.materials import Faults, Steel, not_positive, problems_of
from reassess.mechanics.section import Section, Shape, columns, records
from reassess.mechanics.shear import first_least, load_at_resistance
from reassess.mechanics.states import AT_FAILURE, Limits
from reassess.runs.threads import over_cores
from reassess.types import Array, Value

LEAST_STIFFNESS = 1e-5  # as a share of the elastic one


@dataclass(frozen=True)
class Properties:
    """A composite beam's properties are what may differ between samples.

    The slab lies on the `profile`. `permanent` holds the size of each permanent load. Strains are
    held against their limits as means over `hinge_length`, by default twice the height. The slab
    crushes at `least_crushing` at the earliest.
    """

    slab: Section
    profile: Shape
    steel: Steel
    stud: Stud
    permanent: Sequence[Value] = ()
    shear_checked: bool = True
    hinge_length: Value | None = None
    least_crushing: Value = 0.0
    stiffener_spacing: Value = math.inf

    def shear_deflections(self, geometry: Geometry, loads: Array) -> Array:
        """Return the deflection that the web's shear adds at each station.

        In a simple span that is the moment there over G times the web's area. `loads` is by sample
        and state.
        """
        moments = simple_effects(geometry.span, geometry.loads, np.array(geometry.stations))[0]
        stiffness = self.steel.Es / 2.6 * self.profile.width * self.profile.height
        return np.asarray((loads / np.reshape(stiffness, (-1, 1)))[..., None] * moments)

    @property
    def shear_yielding(self) -> Value:
        """Return the shear in N at which the web yields, over the profile's whole height."""
        return self.profile.width * self.profile.height * self.steel.fy / math.sqrt(3)

    @property
    def shear_resistance(self) -> Value:
        """Return the shear in N at which the web yields or buckles, whichever comes first."""
        buckling = shear_buckling(self.profile, self.steel.fy, self.stiffener_spacing)
        return np.minimum(self.shear_yielding, buckling)

    def faults(self) -> Faults:
        """Return the samples that cannot be built, by cause."""
        slab = self.slab.faults()
        del slab["it has no bars"]
        sizes = [
            np.minimum(bottom - top, width) for top, bottom, width in self.profile.rectangles()
        ]
        steel = not_positive(self.profile, "width") | self.steel.faults()
        steel["a plate has no size"] = ~np.greater(np.min(np.broadcast_arrays(*sizes), axis=0), 0)
        faults = {f"the slab: {fault}": where for fault, where in slab.items()}
        faults |= {f"the profile: {fault}": where for fault, where in steel.items()}
        for size in self.permanent:
            faults["a permanent load is negative"] = ~np.greater_equal(size, 0) | faults.get(
                "a permanent load is negative", False
            )
        return faults | self.stud.faults()

    def packed(self, samples: int) -> path.Samples:
        """Return the samples as the compiled code reads them."""
        slab, law = self.slab.packed(samples, held=True)[0], self.steel.law(samples)
        top, first, stud = self.slab.shape.height, slab.segments.shape[1], self.stud
        plates = [
            (top + upper, top + lower, (lower - upper) * width, first, first + law.shape[1])
            for upper, lower, width in self.profile.rectangles()
        ]
        least = LEAST_STIFFNESS * self.steel.Es * self.profile.area
        numbers = [
            *(stud.resistance, stud.stiffness, stud.hardening, stud.slip_capacity),
            *(top, top + self.profile.height),
            np.maximum(slab.outline["crushing"], self.least_crushing),
            *(self.steel.fy / self.steel.Es, self.steel.rupture_strain),
            2 * (top + self.profile.height) if self.hinge_length is None else self.hinge_length,
            self.shear_resistance if self.shear_checked else math.inf,
            *(least, least, least * self.profile.height**2 / 6, LEAST_STIFFNESS * stud.stiffness),
        ]
        return path.Samples(
            records([numbers], BEAM, samples)[:, 0],
            np.concatenate([slab.segments, law], axis=1),
            slab.parts,
            records(plates, PART, samples),
            columns(self.permanent, samples),
        )


@dataclass(frozen=True, eq=False)
class Batch:
    """A batch holds the load and then the stations' deflections, by sample and state.

    A sample with no result has NaN.
    """

    states: Array
    results: Records
    problems: NDArray[np.object_]
    shear_checked: bool

    @property
    def load(self) -> Array:
        """Return the total variable load in N."""
        return self.states[..., 0]

    @property
    def deflections(self) -> Array:
        """Return the deflection in mm at each station, from the shape under the permanent loads."""
        return self.states[..., 1:]

    def at_failure(self) -> pd.DataFrame:
        """Return a table with a row for each sample, from its last state."""
        modes = np.array(path.ENDINGS, dtype=object)[self.results["ending"]]
        columns = {
            "peak_load": self.load[:, -1],
            "deflection": self.deflections[:, -1, 0],
            "failure_mode": np.where(self.problems == "", modes, self.problems),
            "shear_checked": self.shear_checked,
        }
        return pd.DataFrame(columns)


def analyse_batch(
    geometry: Geometry, properties: Properties, samples: int, shares: Array = AT_FAILURE
) -> Batch:
    """Return each sample's states at rising `shares` of its displacement at failure."""
    with np.errstate(all="ignore"):  # impossible samples are packed too, but never analysed
        problems, packed = problems_of(properties.faults(), samples), properties.packed(samples)
    results = np.zeros(samples, path.RESULT)
    states = np.empty((samples, len(shares), 1 + len(geometry.stations)))
    task = partial(path.analyse, geometry.layout, packed, shares, results, states)
    over_cores(task, np.flatnonzero(problems == ""))
    problems[results["ending"] == path.UNCONVERGED] = path.ENDINGS[path.UNCONVERGED]
    states[problems != ""] = np.nan
    with np.errstate(all="ignore"):
        states[..., 1:] += properties.shear_deflections(geometry, states[..., 0])
    return Batch(states, results, problems, properties.shear_checked)


def composite_limits(
    geometry: Geometry, properties: Properties, samples: int, shear_factor: Value = 1.0
) -> Limits:
    """Return the loads in N that fail each sample of a composite beam in bending and in shear.

    Each is found as if the other could not happen. Bending includes the studs. `shear_factor`
    multiplies the shear resistance.
    """
    layout = geometry.layout
    batch = analyse_batch(geometry, replace(properties, shear_checked=False), samples)
    standing = np.zeros((samples, len(layout.at)))
    for size, shears in zip(properties.permanent, layout.permanent_shears, strict=True):
        standing += np.reshape(size, (-1, 1)) * shears
    resistance = np.reshape(shear_factor * properties.shear_resistance, (-1, 1))
    loads = load_at_resistance(standing, layout.shears, resistance)
    states = np.column_stack([batch.load[:, -1], loads.min(axis=1)])
    states[batch.problems != ""] = np.nan
    places = layout.at[np.column_stack([batch.results["section"], first_least(loads)])]
    return Limits(states, places, batch.problems)
