"""A structure is not the same everywhere, so a test proves less of what it did not touch."""

import numpy as np
import pytest
from scipy import stats

import reassess as ra
from made_up import TARGET, TWO_SPANS, beam, drawn
from reassess.assessment.engine import Engine
from reassess.assessment.gathering import gather
from reassess.structures.modes import default_errors
from reassess.structures.spans import span_factors, span_name
from reassess.structures.state import Factors, State

LIGHT = {"steps": 8, "elements": 6, "shear_checked_elsewhere": True}
FLOOR = {"floor": {"use": "office", "width": "3.5 m"}, "period": "50 years"}


def test_the_two_parts_make_up_the_default_error():
    default, rng = default_errors()["RC bending"], np.random.default_rng(1)
    shared, own = (it.quantile(rng.random(200_000)) for it in (default.shared, default.own))
    assert [(shared * own).mean(), stats.variation(shared * own)] == pytest.approx(
        [default.mean, default.cov], rel=0.005
    )


@pytest.mark.parametrize("mode", ["bending", "shear"])
def test_a_spans_part_scatters_alike_all_along_the_beam(mode):
    logs = np.random.default_rng(2).normal(0, 0.1, (3, 50_000))
    values = {span_name(mode, span): np.exp(it) for span, it in enumerate(logs)}
    found = np.log(span_factors(values, mode, [4000, 6000, 2000], np.arange(0, 12_001, 500)))
    assert found.std(axis=1) == pytest.approx(0.1, rel=0.02)
    assert found[[4, 14, 22]] == pytest.approx(logs)


@pytest.mark.parametrize("mode", ["bending", "shear"])
def test_like_parts_in_all_spans_act_as_one_factor(mode):
    case = drawn(TWO_SPANS | {"steps": 8, "elements": 6}, loads=FLOOR)
    structure, column = case.structure, int(mode == "shear")
    values = {**structure.means.values} | {span_name(mode, span): 0.8 for span in (0, 1)}
    by_span = structure.failing_loads(State(values), case.imposed).loads
    whole = State(structure.means.values, Factors(1.0, {mode: 0.8}))
    expected = structure.failing_loads(whole, case.imposed).loads
    assert by_span[0, column] == pytest.approx(expected[0, column], rel=0.005)


@pytest.mark.parametrize("mode", ["bending", "shear"])
@pytest.mark.parametrize("weak", [0, 1])
def test_a_beam_fails_in_its_weak_span(mode, weak):
    strong_pier = {"bars": [{"depth": "550 mm"}, {"depth": "25 mm", "area": "1500 mm2"}]}
    case = drawn(TWO_SPANS | strong_pier | {"steps": 8, "elements": 6}, loads=FLOOR)
    structure, column = case.structure, int(mode == "shear")
    own = {span_name(mode, span): 0.8 if span == weak else 1.2 for span in (0, 1)}
    found = structure.failing_loads(State({**structure.means.values} | own), case.imposed)
    plain = structure.failing_loads(structure.means, case.imposed)
    assert found.loads[0, column] < 0.9 * plain.loads[0, column]
    assert 8000 * weak <= found.places[0, column] <= 8000 * (weak + 1)


def proved(*spans, **blocks):
    proof = {"carried": "8.5 kN/m2", "positions": [{"spans": [it]} for it in spans]}
    return drawn(TWO_SPANS | LIGHT, loads=FLOOR, target=TARGET, proof_load=proof, **blocks)


@pytest.mark.slow
def test_a_proof_load_on_one_span_proves_less_than_on_both():
    one, both = ra.assess(proved(1)), ra.assess(proved(1, 2))
    assert one.steps["beta"].iloc[0] + 0.1 < one.beta < both.beta - 0.2


def test_a_factor_that_the_case_gives_stays_one_value():
    case = proved(1, model_uncertainty={"resistance": 1.0})
    assert not [n for n in Engine(case, gather(case), 1).model([]).beliefs.prior if "span" in n]


def test_no_number_of_sisters_removes_the_structures_own_error():
    case = beam(LIGHT, model_uncertainty={"load": 1})
    loads = case.critical_load(**case.inputs.sample(50, seed=1))
    failures = [{"load": f"{x} N"} for x in loads]
    tested = beam(LIGHT, model_uncertainty={"load": 1}, load_test={"failures": failures})
    found = ra.assess(tested).engine.whole
    logs = np.log(found.model.factors_of(found.draw.values).of("bending"))
    left = np.sqrt(np.cov(logs, aweights=found.weights))
    assert 0.07 * 0.5**0.5 < left < 0.056
