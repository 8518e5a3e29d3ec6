"""All the evidence of a case, each piece once."""

from dataclasses import dataclass, field
from typing import cast

import numpy as np

from reassess.assessment.evidence.base import Evidence
from reassess.assessment.evidence.curves import Curves
from reassess.assessment.evidence.inspections import BarsSeen, BarsWeighed, Chlorides, Level
from reassess.assessment.evidence.materials import from_survey, from_tests
from reassess.assessment.evidence.sisters import Sisters
from reassess.assessment.evidence.survival import Carried, Served, Service, Withstood
from reassess.cases.case import Case
from reassess.cases.decisions import Decisions
from reassess.cases.evidence.load_test import LoadTest
from reassess.cases.evidence.proof_load import ProofLoad
from reassess.cases.structures.assessable import Assessable
from reassess.cases.structures.member_case import MemberCase
from reassess.cases.structures.rc_frame import FrameCase
from reassess.errors import InputError
from reassess.files.curves import LEAST_POINTS

#: A curve's peak this near to another's, or to a listed failure, is of the same specimen.
SAME_PEAK, LISTED_PEAK = 0.001, 0.05
POINTING = ("structure", "loads", "model_uncertainty")
SERVICE = 2 / 3  # of the mean structure's peak load, unless the case gives a service_load


@dataclass
class Gathered:
    """The `pieces` that count, the years of service last. `cautions` says what does not count."""

    case: Case
    pieces: list[Evidence] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    synthetic: list[str] = field(default_factory=list)
    #: The years of service so far, whether or not they prove anything.
    service: float = 0.0

    def counts(self, what: str, *place: str | int) -> bool:
        """Whether the evidence at a place of the case file is real, or the case an example."""
        made_up = self.case.is_synthetic(*place)
        if made_up and what not in self.synthetic:
            self.synthetic.append(what)
        return self.case.example or not made_up


def gather(case: Case) -> Gathered:
    """Raises an `InputError` for evidence that contradicts the case, or stands twice."""
    found, imposed = Gathered(case), cast(Assessable, case).imposed.entry
    uses = [it for it in case.entries if it.text == imposed and it.place[0] in POINTING]
    if len(uses) > 1:
        raise InputError(f"'{imposed}' is the imposed load, and can stand for nothing else")
    for name in case.results:
        if found.counts(f"the tests of {name}", "tests", name):
            found.pieces.append(from_tests(case, name))
    if case.site_tests and found.counts("the site tests", "site_tests", "file"):
        found.pieces += from_survey(case, case.site_tests, cast(Assessable, case).concretes)
    if isinstance(case, FrameCase):
        _levels(case, found)
    if isinstance(case, Decisions):
        _chlorides(case, found)
        if case.measured_loss and found.counts(BarsWeighed.name, "measured_loss"):
            found.pieces.append(BarsWeighed(case.measured_loss))
    if isinstance(case, MemberCase) and case.load_test:
        (_failed if case.load_test.to_failure else _survived)(case, case.load_test, found)
    if isinstance(case, Decisions) and case.proof_load:
        _proofs(case, case.proof_load, found)
    if found.synthetic:
        role = "counts, since the case is an example" if case.example else "plays no part"
        found.cautions.append(f"Synthetic evidence {role}: {', '.join(found.synthetic)}.")
    return found


def _proofs(case: Decisions, given: ProofLoad, found: Gathered) -> None:
    if (load := given.carried) and found.counts("the proof load", "proof_load", "carried"):
        found.pieces.append(Carried(f"a proof load of {load}", load.value))
    if not given.survived or not found.counts("the years of service", "proof_load", "survived"):
        return
    found.service, name = given.survived, f"{given.survived:g} years of service"
    if load := given.survived_load:
        if found.counts("the years of service", "proof_load", "survived_load"):
            served = Served(f"{name} under {load}", given.survived, load.value, case.service_trial)
            found.pieces.append(served)
    elif case.years_prove_the_load:
        found.pieces.append(Service(name, given.survived))
    else:
        found.cautions.append(
            f"The {name} prove nothing, since the loads of the case may never have come. Give "
            "what the structure really carried as proof_load.survived_load."
        )


def _levels(case: FrameCase, found: Gathered) -> None:
    for number, (given, pieces) in enumerate(zip(case.levels, case.evidence, strict=True)):
        places = [("tests", i) for i in range(len(given.tests))]
        places += [("findings", i) for i in range(len(given.findings))]
        name, pairs = f"the tests of level {number + 2}", zip(pieces, places, strict=True)
        if real := [piece for piece, at in pairs if found.counts(name, "levels", number, *at)]:
            found.pieces.append(Level(name, real))


def _chlorides(case: Decisions, found: Gathered) -> None:
    if (life := case.remaining_life) is None:
        return
    if dated := found.counts("the chloride profile", "remaining_life", "profile"):
        found.pieces.append(Chlorides(case.profile.fit))
    if life.inspection and found.counts("the inspection", "remaining_life", "inspection"):
        if dated:
            found.pieces.append(BarsSeen(life.inspection))
        else:
            found.cautions.append(
                "The inspection of the bars is not used, since no profile dates their corrosion."
            )


def _survived(case: MemberCase, test: LoadTest, found: Gathered) -> None:
    curves = [
        curve
        for index, curve in enumerate(case.curves)
        if found.counts("the load test's curves", "load_test", "curves", index)
    ]
    if not curves:
        return
    floor = case.loads.floor if case.loads else None
    if floor and floor.permanent and not test.under_floor:
        found.cautions.append(
            "The load test is taken to have been made without the floor's permanent load. If "
            "that was in place, write 'under_floor: true'."
        )
    means = case.values_with({})
    limit = test.service_load or SERVICE * case.as_tested.limits(means, 1).states[0, 0]
    sensors = []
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
        found.pieces.append(Curves(case, sensors, test.errors))
    carried = max(float(curve[0].values.max()) for curve in curves)
    name = f"the {round(carried / 1e3, 1):g} kN that it carried"
    is_as_imposed = not floor and case.proof_trial is None
    found.pieces.append(Carried(name, carried) if is_as_imposed else Withstood(name, case, carried))


def _failed(case: MemberCase, test: LoadTest, found: Gathered) -> None:
    loads = [
        failure.load
        for index, failure in enumerate(test.failures)
        if found.counts("the specimens' failures", "load_test", "failures", index)
    ]
    peaks = {
        float(curve[0].values.max())
        for index, curve in enumerate(case.curves)
        if found.counts("the load test's curves", "load_test", "curves", index)
    }
    if peaks:
        found.cautions.append(
            "The load test went to failure, so its curves belong to sister specimens, and only "
            "their peaks count. If this structure itself was tested, and stood, write "
            "'to_failure: false'."
        )
    listed = list(loads)
    for peak in sorted(peaks):
        is_listed = np.isclose(listed, peak, rtol=LISTED_PEAK).any()
        if not is_listed and not np.isclose(loads, peak, rtol=SAME_PEAK).any():
            loads.append(peak)
    if any(failure.moment or failure.deflection for failure in test.failures):
        found.cautions.append("Of each specimen that failed, only the load is used.")
    if loads:
        name = f"{len(loads)} sister specimen{'s' * (len(loads) > 1)} that failed"
        found.pieces.append(Sisters(name, case, loads, test.errors.failures))
