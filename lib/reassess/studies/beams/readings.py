"""What a case's model makes the sensors of a load test read, and how far that is from the test."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from reassess.cases.members import MemberCase
from reassess.errors import InputError
from reassess.evidence.sensors import Errors, Sensor
from reassess.identification.budget import ErrorSources
from reassess.identification.evolution import Identification, identify
from reassess.identification.fitness import fitness
from reassess.identification.importance import Importance, importance
from reassess.mechanics.states import graded_shares
from reassess.types import Array, Model
from reassess.updating.chains import Posterior
from reassess.updating.mcmc import sample_posterior

REFINEMENT = 4  # the reference model of eq. 4 has this many times the elements, or the steps
POINTS = 50


@dataclass(frozen=True, eq=False)
class Readings:
    """The readings set a case's model beside some sensors of a load test.

    `fitness` and `log_likelihood` are themselves models: functions of the variables' samples.
    `scale` gives each sample's factor on the forces and the deflections of the case's model.
    """

    case: MemberCase
    sensors: Sequence[Sensor]
    scale: Model | None = None

    @classmethod
    def by_phase(cls, case: MemberCase) -> dict[str, "Readings"]:
        """Return the readings of each phase of the load test, or none without a test."""
        return {phase: cls(case, sensors) for phase, sensors in case.phases.items()}

    @classmethod
    def of_mean_curve(cls, case: MemberCase) -> "Readings":
        """Return the model's own load-deflection curve at the means, as if it had been measured."""
        beam = case.standing_still
        station = beam.usual_station
        deflection, load = beam.analyse(beam.means, (station,)).curve.to_numpy().T
        if not load[-1]:
            raise InputError("at the mean values the structure fails under its permanent loads")
        along = np.linspace(0, deflection[-1], POINTS + 1)[1:]
        curve = Sensor("load", np.interp(along, deflection, load), station, along)
        return cls(case, [curve, replace(curve, values=load[-1:], deflections=None)])

    @property
    def synthetic(self) -> bool:
        """Return whether any sensor's values were made up."""
        return any(sensor.synthetic for sensor in self.sensors)

    @property
    def curves(self) -> "Readings":
        """Return the readings of the curves alone, without the values at failure."""
        return replace(self, sensors=[s for s in self.sensors if s.deflections is not None])

    def predict(self, /, **samples: ArrayLike) -> list[Array]:
        """Return each sensor's predicted readings, with a row for each sample.

        A reading beyond the sample's failure is NaN.
        """
        stations = sorted({sensor.station for sensor in self.sensors})
        batches = self.case.batches(samples, graded_shares(self.case.structure.steps), stations)
        scales, done, blocks = self.scale and np.ravel(self.scale(**samples)), 0, []
        for batch in batches:
            size = len(batch.load)
            scale = np.ones((1, 1)) if scales is None else scales[done : done + size, None]
            blocks.append(
                [scale * s.read(batch, stations.index(s.station), 1 / scale) for s in self.sensors]
            )
            done += size
        return [np.concatenate(parts) for parts in zip(*blocks, strict=True)]

    def fitness(self, /, **samples: ArrayLike) -> Array:
        """Return each sample's fitness over all sensors, combined in quadrature."""
        measured = {index: sensor.values for index, sensor in enumerate(self.sensors)}
        return fitness(dict(enumerate(self.predict(**samples))), measured)

    def log_likelihood(self, /, **samples: ArrayLike) -> Array:
        """Return each sample's log-likelihood, with the case's errors and independent sensors."""
        pairs = zip(self.sensors, self.predict(**samples), strict=True)
        return sum(
            (sensor.log_likelihood(rows, self.errors) for sensor, rows in pairs), np.zeros(1)
        )

    def as_modelled(self, values: Mapping[str, float] | None = None) -> "Readings":
        """Return these sensors with the model's readings in place of the test's.

        Each sensor keeps only the readings that the model reaches before it fails.
        """
        sensors = []
        for sensor, (row,) in zip(self.sensors, self.predict(**values or {}), strict=True):
            kept = ~np.isnan(row)
            if row[kept].any():
                along = None if sensor.deflections is None else sensor.deflections[kept]
                sensors.append(replace(sensor, values=row[kept], deflections=along))
        if not sensors:
            raise InputError("the model fails before the test's first reading; check both")
        return replace(self, sensors=sensors)

    def importance(self) -> Importance:
        """Return how much each variable moves the model's own readings."""
        return importance(self.as_modelled().fitness, self.case.structure_inputs)

    def identify(self, critical: Iterable[str], threshold: float) -> Identification:
        """Search those of the critical variables that are continuous, with the case's settings."""
        inputs, settings = self.case.structure_inputs, self.case.settings
        return identify(
            self.fitness,
            inputs.select(name for name in critical if name not in inputs.discrete),
            threshold=threshold,
            bounds=settings.bounds,
            starts=settings.starts,
            seed=settings.seed,
        )

    def posterior(self) -> Posterior:
        """Return the posterior of the structure's variables given these readings.

        It is sampled with the case's settings.
        """
        inputs, settings = self.case.structure_inputs, self.case.settings
        steps, seed = settings.mcmc_steps, settings.seed
        return sample_posterior(self.log_likelihood, inputs, steps=steps, seed=seed)

    def error_sources(self) -> dict[str, ErrorSources]:
        """Return each kind of sensor's accuracy, and its error against a finer mesh and steps."""
        sources = {}
        for sensor in replace(self, scale=None).as_modelled().sensors:
            numerical = []
            for key in ("elements", "steps"):
                finer = {key: REFINEMENT * getattr(self.case.structure, key)}
                reference = Readings(self.case.with_structure(**finer), [sensor]).as_modelled()
                numerical.append(float(replace(reference, case=self.case).fitness()[0]))
            experimental = [self.errors.sensors]
            sources[sensor.kind] = ErrorSources(experimental=experimental, numerical=numerical)
        return sources

    @property
    def errors(self) -> Errors:
        """Return the errors that the case states for its load test, or else the defaults."""
        return self.case.load_test.errors if self.case.load_test else Errors()
