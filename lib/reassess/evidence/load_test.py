"""The `load_test` block: a test of the structure itself, or of its sisters."""

from dataclasses import replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field, PrivateAttr, model_validator

from reassess.actions.action import Loading
from reassess.actions.span_loads import TestedPosition
from reassess.errors import InputError
from reassess.evidence.base import EvidenceBlock, Gathered, Holder
from reassess.evidence.curves import Curves
from reassess.evidence.proof_load import Carried
from reassess.evidence.sensors import Curve, Errors, Failure, Force, Sensor
from reassess.evidence.sisters import Sisters
from reassess.files import units
from reassess.files.curves import LEAST_POINTS
from reassess.files.document import Place
from reassess.schema.block import Context
from reassess.structures.optional import Curved

#: A curve's peak this near to another's, or to a listed failure, is of the same specimen.
SAME_PEAK, LISTED_PEAK = 0.001, 0.05
SERVICE = 2 / 3  # of the mean structure's peak load, unless the case gives a service_load


class LoadTest(EvidenceBlock):
    """A load test's readings count from the state under the permanent loads."""

    curves: Annotated[list[Curve], Field(max_length=50)] = []
    """The logger's records, one for each specimen."""
    failures: Annotated[list[Failure], Field(max_length=50)] = []
    """What each specimen carried at failure. If none is given, the curves' peaks stand in."""
    to_failure: bool = True
    """Whether the test went to failure; false if this structure survived it. A specimen that failed
    is the structure's sister."""
    service_load: Force | None = None
    """The load at the end of the service range. The verdict's default is two thirds of the mean
    peak load."""
    under_floor: bool = False
    """Whether the permanent load of `loads.floor` was in place. Only the verdict heeds this."""
    position: TestedPosition | None = None
    """The position in which the load stood, if it is one that can move."""
    errors: Errors = Errors()
    """How far the readings and the model may be off."""

    _records: list[list[Sensor]] = PrivateAttr(default_factory=list)
    _phases: dict[str, list[Sensor]] = PrivateAttr(default_factory=dict)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if not self.curves and (self.service_load or not self.failures):
            raise InputError("give curves, or failures with no service_load, or delete the block")
        if not self.to_failure and self.failures:
            raise InputError("with 'to_failure: false' there are no failures")
        return self

    @property
    def records(self) -> list[list[Sensor]]:
        """Return the sensors of each curve, that of the load first."""
        return self._records

    @property
    def phases(self) -> dict[str, list[Sensor]]:
        """Return the sensors of the `service` range, and of the whole test up to `failure`."""
        return self._phases

    def loading(self, case: Holder) -> Loading:
        """Return how the structure was loaded in the test."""
        standing = case.loading.known.standing if self.under_floor else ()
        positions = (self.position,) if self.position else ()
        return replace(case.loading.own, standing=standing, weights=standing, positions=positions)

    def read(self, case: Holder, place: Place, context: Context) -> None:
        structure, loading, station = case.subject, self.loading(case), 0.0
        if context.loads.unit.dimension != units.FORCE:
            raise InputError("needs a structure whose load is a force; give a proof_load instead")
        structure.require_loading(loading)
        if structure.trial(loading).where and not self.position:
            raise InputError("the load can move, so give the `position` in which it was tested")
        if isinstance(structure, Curved):
            station = structure.as_tested(loading).usual_station
        self._records = [
            curve.sensors(context, station, case.is_synthetic(*place, "curves", i))
            for i, curve in enumerate(self.curves)
        ]
        failures = [
            sensor
            for i, failure in enumerate(self.failures)
            for sensor in failure.sensors(station, case.is_synthetic(*place, "failures", i))
        ]
        self._phases = self._in_phases(self._records, failures)
        if isinstance(structure, Curved):
            for index, (first, *_) in enumerate(self._records):
                with context.document.checking(*place, "curves", index, "at"):
                    structure.require_gauge(first.station)
            for it in (sensor for sensors in self._phases.values() for sensor in sensors):
                structure.require_stations((it.station,))
                if (it.support or 0) > structure.measurable_supports:
                    raise InputError(f"the model gives no {it.quantity} at support {it.support}")

    def gather(self, found: Gathered, place: Place) -> None:
        loads = [
            failure.load
            for index, failure in enumerate(self.failures)
            if found.counts("the specimens' failures", *place, "failures", index)
        ]
        curves = [
            curve
            for index, curve in enumerate(self._records)
            if found.counts(Curves.name, *place, "curves", index)
        ]
        peaks = sorted({float(curve[0].values.max()) for curve in curves})
        if self.to_failure:
            self._gather_failures(found, loads, peaks)
        elif curves:
            self._gather_curves(found, curves)
            name = f"the {round(peaks[-1] / 1e3, 1):g} kN that it carried"
            found.pieces.append(Carried(name, peaks[-1], self.loading(found.case)))

    def _gather_curves(self, found: Gathered, curves: list[list[Sensor]]) -> None:
        structure, lasting = found.case.subject, found.case.loading.known.standing
        if not self.under_floor and any(load.size(structure.means.values) for load in lasting):
            found.cautions.append(
                "The load test is taken to have been made without the floor's permanent load. If "
                "that was in place, write 'under_floor: true'."
            )
        if not isinstance(structure, Curved):
            found.cautions.append("The model gives no deflections, so only the test's peak counts.")
            return
        beam, sensors = structure.as_tested(self.loading(found.case)), []
        limit = self.service_load or SERVICE * beam.limits(structure.means).loads[0, 0]
        for curve in curves:
            load = curve[0]
            assert load.deflections is not None
            if (kept := np.maximum.accumulate(load.values) <= limit).sum() >= LEAST_POINTS:
                sensors += [sensor.up_to(load.deflections[kept][-1]) for sensor in curve]
            if not kept.all():
                found.cautions.append(
                    f"A curve counts only in the service range, up to {limit / 1e3:.0f} kN."
                )
        if sensors:
            found.pieces.append(Curves(beam, structure.means.values, sensors, self.errors))

    def _gather_failures(self, found: Gathered, listed: list[float], peaks: list[float]) -> None:
        if peaks:
            found.cautions.append(
                "The load test went to failure, so its curves belong to sister specimens, and only "
                "their peaks count. If this structure itself was tested, and stood, write "
                "'to_failure: false'."
            )
        loads = list(listed)
        for peak in peaks:
            is_listed = np.isclose(listed, peak, rtol=LISTED_PEAK).any()
            if not is_listed and not np.isclose(loads, peak, rtol=SAME_PEAK).any():
                loads.append(peak)
        if any(failure.moment or failure.deflection for failure in self.failures):
            found.cautions.append("Of each specimen that failed, only the load is used.")
        if loads:
            name = f"{len(loads)} sister specimen{'s' * (len(loads) > 1)} that failed"
            found.pieces.append(
                Sisters(name, self.loading(found.case), loads, self.errors.failures)
            )

    def _in_phases(
        self, curves: list[list[Sensor]], failures: list[Sensor]
    ) -> dict[str, list[Sensor]]:
        whole = [sensor for curve in curves for sensor in curve]
        if not self.to_failure:
            return {"service": whole}
        peaks = {
            c[0].values.max(): replace(c[0], values=c[0].values[[-1]], deflections=None)
            for c in curves
        }
        phases = {"failure": [*whole, *(failures or peaks.values())]}
        if self.service_load is None:
            return phases
        service = []
        for curve in curves:
            load = curve[0]
            assert load.deflections is not None
            if self.service_load >= load.values.max():
                raise InputError("the service_load must lie below the peak of every curve")
            end = load.deflections[load.values > self.service_load][0]
            service += [sensor.up_to(np.nextafter(end, 0)) for sensor in curve]
        return {"service": service} | phases
