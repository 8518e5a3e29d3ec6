from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
import pytest

import reassess as ra
from made_up import TANDEM, TWO_SPANS, drawn, vehicle
from reassess.actions.span_loads import TestedPosition as Position
from reassess.mechanics.beam.elastic import ElasticBeam
from reassess.mechanics.beam.moving import MovingLoad, Pattern, Train
from reassess.mechanics.beam.statics import Load, Support
from reassess.mechanics.states import Limits
from reassess.structures.worst import Spreads, Worst

CURTAILED = {"bars": [{"depth": "550 mm"}, {"depth": "550 mm", "start": "2.4 m", "end": "5.6 m"}]}
OVERHANG = {"spans": ["8 m", "2.5 m"], "supports": ["pin", "roller", "free"]}
#: Collapse loads in kN, from statics and plastic hinges.
BEAMS = {
    "tandem": (TANDEM, 94.7),
    "long truck": (vehicle((0, 35), (4.3, 145), (8.6, 145)), 169.9),
    "curtailed bars": (TANDEM | CURTAILED, 108.2),
    "two spans": (TWO_SPANS | vehicle((0, 1)), 118.1),
    "overhang": (TWO_SPANS | OVERHANG | {"distributed_loads": [{"spans": "any"}]}, 212.8),
}


@pytest.mark.parametrize(("structure", "collapse"), BEAMS.values(), ids=BEAMS)
def test_collapse_load_is_that_of_statics(structure, collapse):
    case = drawn(structure)
    found = case.analyse().peak_load, case.resistance(), case.analyse_many({"fc": [40]}).iloc[0, 0]
    assert np.array(found) / 1e3 == pytest.approx(collapse, rel=0.01)


def continuous(spans):
    return ElasticBeam(tuple(1e3 * x for x in spans), (Support(True, False),) * (len(spans) + 1))


@pytest.mark.parametrize("spans", [(12,), (10, 10), (8, 14, 11)])
def test_envelopes_of_a_truck_agree_with_pycba(spans, oracle):
    pycba = oracle("pycba")
    train = Train((0, 4300, 8600), (35, 145, 145))
    moving = MovingLoad(continuous(spans), Pattern(trains=(train,)))
    both = []
    for way in (train, train.turned()):
        beam = pycba.BeamAnalysis(list(spans), 1e6, [-1, 0] * (len(spans) + 1))
        truck = pycba.Vehicle(np.diff(way.offsets) / 1e3, np.array(way.forces, dtype=float))
        both.append(pycba.BridgeAnalysis(beam, truck).run_vehicle(0.05))
    x = both[0].x
    at = moving.sections / 1e3
    apart = [np.abs(it[:, None] - np.cumsum([0, *spans])).min(axis=1) for it in (x, at)]
    inside, within = apart[0] > 1e-6, apart[1] > 0.2
    names = [("Mmax", np.max), ("Mmin", np.min), ("Vmax", np.max), ("Vmin", np.min)]
    for ours, (name, extreme) in zip(moving.envelope.reshape(4, -1), names, strict=True):
        theirs = extreme([getattr(it, name) for it in both], axis=0)[inside]
        theirs, ours = np.interp(at[within], x[inside], theirs), ours[within]
        ours = ours / (1e3 if "M" in name else 1)
        size = np.abs(getattr(both[0], name[0] + "max")).max()
        assert ours == pytest.approx(theirs, abs=0.012 * size)


def test_envelopes_of_a_floor_agree_with_pycba(oracle):
    pycba, spans = oracle("pycba"), (6, 8, 5)
    ends = 1e3 * np.cumsum([0, *spans])
    loads = tuple(Load(b - a, a, b) for a, b in pairwise(ends))
    moving, moments = MovingLoad(continuous(spans), Pattern(optional=loads)), []
    for loaded in product((0, 1), repeat=3):
        matrix = [[span + 1, 1, size, 0, 0] for span, size in enumerate(loaded)]
        beam = pycba.BeamAnalysis(list(spans), 1e6, [-1, 0] * 4, matrix)
        beam.analyze()
        found = beam.beam_results.results
        inside = np.abs(found.x[:, None] - ends / 1e3).min(axis=1) > 1e-6
        moments.append(found.M[inside])
    at = moving.sections / 1e3
    within = np.abs(at[:, None] - ends / 1e3).min(axis=1) > 0.1
    for ours, extreme in zip(moving.envelope[0], (np.max, np.min), strict=True):
        theirs = extreme([np.interp(at[within], found.x[inside], it) for it in moments], axis=0)
        assert ours[within] / 1e6 == pytest.approx(theirs, abs=0.03)


def test_worst_position_differs_between_samples_and_is_found():
    """The inner bars decide whether midspan governs, or the place where they stop."""
    inner = {"depth": "550 mm", "start": "2.4 m", "end": "5.6 m", "area": "extra"}
    extra = {"distribution": "lognormal", "mean": "120 mm2", "cov": 0.6}
    structure = TANDEM | {"bars": [{"depth": "550 mm"}, inner], "stirrups": []}
    case = drawn(structure, variables={"extra": extra})
    values = dict(case.inputs.sample(30, seed=3).items())
    state = ra.State({name: x.to_numpy() for name, x in values.items()})
    found, which = case.structure.worst(case.loading).search(state)
    places = [Position.model_construct(at=x) for x in np.arange(-1100.0, 7990, 25)]
    places = [it for it in places if it.at not in (0, 6800)]
    swept = np.min([case.structure.standing(it).limits(state).loads for it in places], axis=0)
    assert found.loads == pytest.approx(swept, rel=0.01)
    assert len(set(which[:, 0])) > 1


class Dipping(NamedTuple):
    """One of a row of arrangements. The last is the worst only if `x` alone is very large."""

    number: int

    @classmethod
    def limits_of_each(cls, placed, state):
        x, y = state.values["x"], state.values["y"]
        loads = {0: 1 + 0 * x, 11: np.where((x > 10) & (abs(y) < 1e-3), 0.5, 1.5)}
        found = (loads.get(it.number, 2 + 0 * x)[:, None] for it in placed)
        return [Limits(it, 0 * it, np.full(x.size, "", dtype=object)) for it in found]


@pytest.mark.parametrize("order", [[0, 1, 2], [2, 1, 0]])
def test_a_sample_far_out_in_one_variable_gets_that_variables_worst_arrangement(order):
    spreads = Spreads(["x", "y"], np.array([0.0, 0, 1, 1]), np.array([1.0, 1, 0, 0]))
    worst, samples = (
        Worst([Dipping(it) for it in range(12)], spreads, 1),
        [(0, 0), (0, 13), (13, 0)],
    )
    for index in order:
        state = ra.State(dict(zip("xy", np.array([samples[index]], float).T, strict=True)))
        assert worst.limits(state).loads.item() == (1, 1, 0.5)[index]


def test_the_arrangements_of_a_long_beam_grow_in_step_with_its_spans():
    def arrangements(count):
        loads = tuple(Load(1, *ends) for ends in pairwise(6e3 * np.arange(count + 1)))
        return len(MovingLoad(continuous([6] * count), Pattern(optional=loads)).arrangements)

    assert arrangements(10) == 20
    assert 40 <= arrangements(20) <= 60
