"""The case of an RC or a composite beam, with the analyses that Python can ask of it."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import Annotated, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from reassess.actions.action import Loading
from reassess.cases.batching import in_blocks, one_sample, results_of, state_of, table_of
from reassess.cases.case import Case, Settings
from reassess.cases.paper import PrintedFramework
from reassess.checks import finite, series
from reassess.errors import InputError
from reassess.evidence.sensors import Sensor
from reassess.files import units
from reassess.files.document import Document
from reassess.identification import evolution
from reassess.mechanics.states import AT_FAILURE, Analysis, LoadPath
from reassess.probability.joint import Joint
from reassess.schema.block import Input, resolve
from reassess.schema.fields import fixed, whole
from reassess.structures.composite_beam import CompositeBeam
from reassess.structures.member import Member
from reassess.structures.modes import BENDING
from reassess.structures.prestressed_beam import PrestressedBeam
from reassess.structures.rc_beam import RcBeam
from reassess.structures.state import Factors, State
from reassess.types import Array, Model, Samples, Value


class FrameworkSettings(Settings):
    """These settings control the methods."""

    samples: Annotated[int, whole(20, 10**7)] = 1000
    """The number of samples of each Latin hypercube."""
    subset_samples: Annotated[int, whole(100, 10**7)] = 2000
    """The number of samples in each level of subset simulation."""
    bounds: Annotated[float, fixed(units.NUMBER, 0.5, 8)] = evolution.BOUNDS
    """The number of standard deviations that identification searches either way."""
    starts: Annotated[int, whole(1, 100)] = evolution.STARTS
    """The number of independent searches in an identification."""
    ranks: dict[str, Annotated[int, whole(0, 10**7)]] = {}
    """The rank of the model to take from a pool in place of the most probable, as in
    `{failure: 3}`."""
    mcmc_steps: Annotated[int, whole(0, 10**5)] = 400
    """The number of MCMC steps of the Bayesian identification; 0 skips it."""


class MemberCase(Case):
    """This case holds a beam under a rising load."""

    structure: Member
    settings: FrameworkSettings = FrameworkSettings()
    """Sample sizes and seeds."""
    paper: PrintedFramework | None = None

    @cached_property
    def structure_inputs(self) -> Joint:
        """Return the joint distribution of the structure's variables.

        Those are all but the loads, the models' errors, and the critical content and the ageing
        exponent of `remaining_life`.
        """
        others: list[Input] = [
            *self.model_uncertainty.variables,
            *(self.loads.variables if self.loads else []),
        ]
        if life := self.remaining_life:
            others += [life.critical, life.ageing]
        if not (names := [name for name in self.inputs if name not in others]):
            raise InputError("nothing in the structure is uncertain; let it point to a variable")
        return self.inputs.select(names)

    @property
    def phases(self) -> dict[str, list[Sensor]]:
        """Return the load test's sensors, in the `service` range and up to `failure`."""
        return self.load_test.phases if self.load_test else {}

    @property
    def standing_still(self) -> Member:
        """Return the beam with its rising load as in the load test, or else at its worst."""
        if self.load_test and self.load_test.position:
            return self.structure.standing(self.load_test.position)
        return self.structure.pulling.placed(self.structure.means, self.loading.own)

    def analyse(self, /, stations: Sequence[float] | None = None, **values: float) -> Analysis:
        """Return the beam's response up to its peak load. Variables left out stay at their means.

        `stations` are positions in mm, and `curve` follows the first. By default that is the
        middle of the span with the most load, or the tip of a cantilever. A load that moves stands
        where it is worst.
        """
        beam = self.structure.pulling.placed(state := one_sample(self, values), self.loading.own)
        return beam.analyse(state, _stations(beam, stations))

    def resistance(self, /, **samples: ArrayLike) -> Array:
        """Return the peak load in N for each sample. Variables left out stay at their means.

        A sample that is not physical or does not converge gives NaN, and a warning names it.
        """
        return results_of(
            samples, self._peak_loads(self.structure.pulling, state_of(self, samples), self.loading)
        )

    def analyse_many(self, samples: Samples) -> pd.DataFrame:
        """Return a row of results at failure for each row of `samples`.

        Where a row has no result, `failure_mode` says why.
        """
        if not self.structure.pattern.moves:
            return table_of(self.batches(samples), samples)
        worst, state = self.structure.pulling.worst(self.loading), state_of(self, samples)
        found, which = worst.search(state)
        chosen = which[np.arange(state.size), np.nan_to_num(found.loads).argmin(axis=1)]
        parts = [
            table_of(_batches(worst.placed[index], state.rows(rows)), {}).set_axis(rows)
            for index, rows in pd.Series(chosen).groupby(chosen).indices.items()
        ]
        table = pd.concat(parts).sort_index()
        return table.set_axis(samples.index) if isinstance(samples, pd.DataFrame) else table

    def margin(
        self,
        years: float = 0.0,
        *,
        model_uncertainty: bool = True,
        resistance: Model | None = None,
    ) -> Model:
        """Return the model of the peak less the imposed load in N, after `years` of corrosion.

        `resistance` is a model of your own in place of the method of that name. The beam's whole
        strength is then scaled, sample by sample, so that it has that model's peak load.
        """
        self._require_years(years)
        loadings = [self.imposed, *self.loadings[1:]]

        def under(loading: Loading, samples: Samples, strength: Value) -> Array:
            peak, unit_load = self._capacity(loading, samples, years, model_uncertainty, strength)
            load = unit_load * resolve(loading.entry, self.values_with(samples))
            return np.asarray(np.where(peak == 0, -np.abs(load), peak - load))

        def model(**samples: ArrayLike) -> Array:
            strength = self._strength_for(resistance, samples) if resistance else 1.0
            return np.asarray(
                strength * np.min([under(it, samples, strength) for it in loadings], axis=0)
            )[()]

        return model

    def critical_load(self, /, years: float = 0.0, **samples: ArrayLike) -> Array:
        """Return the value of the imposed load's variable at which each sample's margin is zero."""
        self._require_years(years)
        return np.asarray(np.divide(*self._capacity(self.imposed, samples, years, True)))

    def batches(
        self, samples: Samples, shares: Array = AT_FAILURE, stations: Sequence[float] | None = None
    ) -> Iterator[LoadPath]:
        """Yield the samples' states at `shares` of the way to failure, a block at a time."""
        return _batches(self.standing_still, state_of(self, samples), shares, stations)

    def check_settings(self, document: Document) -> None:
        for phase in self.settings.ranks.keys() - self.phases.keys():
            document.problems.append((("settings", "ranks"), f"no test has the phase {phase}"))

    def _require_years(self, years: float) -> None:
        if finite("years", years) < 0 or (years and not self.structure.corrosion_knots):
            raise InputError("years of corrosion cannot be negative, and need a corrosion_current")

    def _capacity(
        self,
        loading: Loading,
        samples: Samples,
        years: float,
        model_uncertainty: bool,
        strength: Value = 1.0,
    ) -> tuple[Array, Value]:
        """Return the samples' peak loads in N, and the load of one unit of the imposed variable."""
        given, values, beam = self.model_uncertainty, self.values_with(samples), self.structure
        factors = Factors(resolve(given.load, values), {BENDING: resolve(given.resistance, values)})
        ratio = (factors.on_loads().load if model_uncertainty else 1.0) / strength
        raised = State(state_of(self, samples).values, Factors(np.ravel(ratio)), years)
        peaks = results_of(samples, self._peak_loads(beam.pulling.loaded(loading), raised, loading))
        return peaks, ratio * loading.rising.per_unit(values, beam.length)

    def _strength_for(self, resistance: Model, samples: Samples) -> Array:
        """Return the factor on each sample's strength that gives it another model's peak load."""
        weightless = State(state_of(self, samples).values, Factors(1e-6))
        whole = self._peak_loads(self.structure.pulling, weightless, self.loading)
        gain = resistance(**samples) - self.resistance(**samples)
        return np.asarray(np.maximum(1 + gain / results_of(samples, whole), 1e-6))

    @staticmethod
    def _peak_loads(beam: Member, state: State, loading: Loading) -> Iterator[Array]:
        if beam.pattern.moves:
            return (it.loads.min(axis=1) for it in in_blocks(beam.worst(loading).limits, state))
        return (batch.load[:, -1] for batch in _batches(beam, state))


class BeamCase(MemberCase):
    """This case holds a reinforced concrete beam."""

    study: Literal["rc-beam"] = "rc-beam"
    structure: RcBeam
    """The beam's sizes, materials and permanent loads."""


class PrestressedCase(MemberCase):
    """This case holds a prestressed beam."""

    structure: PrestressedBeam
    """The beam's sizes, materials, tendons and permanent loads."""


class CompositeCase(MemberCase):
    """This case holds a steel beam under a concrete slab."""

    study: Literal["composite-beam"] = "composite-beam"
    structure: CompositeBeam
    """The beam's sizes, materials and permanent loads."""


def _batches(
    beam: Member, state: State, shares: Array = AT_FAILURE, stations: Sequence[float] | None = None
) -> Iterator[LoadPath]:
    analyse = partial(beam.analyse_batch, shares=shares, stations=_stations(beam, stations))
    return in_blocks(analyse, state)


def _stations(beam: Member, given: Sequence[float] | None) -> tuple[float, ...]:
    return tuple(series("stations", beam.usual_station if given is None else given).tolist())
