"""Moving, named and combined loads in the verdict, against simulations of a closed form."""

import numpy as np
import pytest
from scipy import stats

import reassess as ra
from made_up import TANDEM, TARGET, TWO_SPANS, changed, drawn
from reassess.mechanics.beam.statics import simple_effects
from reassess.report.assessment import report_of
from reassess.structures.state import Factors, State

SIZE = 2_000_000
K_R = {"distribution": "lognormal", "mean": 1, "cov": 0.2}
#: The concrete hardly varies, so the resistance is the mean beam's times K_R.
COMMON = {"fc": {"cov": 0.001}, "model_uncertainty": {"resistance": "K_R", "load": 1}}
BENDING_ONLY = {"shear_checked_elsewhere": True}
CAPACITY = 162.1e6  # N mm, by the stress block
LEVER = 3700**2 / 8000  # the tandem's largest moment, over its weight


def gumbel(mean, cov=0.2):
    return {"distribution": "gumbel", "mean": mean, "cov": cov}


def index(fails):
    return -stats.norm.ppf(np.mean(fails))


def draws(*marginals):
    rng = np.random.default_rng(5)
    return [it.from_standard(rng.standard_normal(SIZE)) for it in marginals]


def crossing(**blocks):
    loads = {"imposed": "Q", "period": "50 years"}
    variables = {"K_R": K_R, "Q": gumbel("50 kN")}
    return drawn(TANDEM | BENDING_ONLY, variables=variables, loads=loads, **COMMON, **blocks)


@pytest.mark.parametrize(
    ("where", "lever"),
    [
        ({"positions": ["1 m"]}, 2200 * 5800 / 8000 / 2 + 1000 * 5800 / 8000 / 2),
        ({"everywhere": True}, LEVER),
    ],
)
def test_a_proof_load_proves_only_where_it_stood(where, lever):
    case = crossing(proof_load={"carried": "70 kN", **where})
    factor, load = draws(case.inputs["K_R"], case.inputs["Q"])
    stood = factor * CAPACITY > 70e3 * lever
    assert ra.assess(case).beta == pytest.approx(
        index((factor * CAPACITY < load * LEVER)[stood]), abs=0.03
    )


def test_a_proof_load_that_can_move_needs_its_positions():
    with pytest.raises(ra.InputError, match="proves only where it stood"):
        crossing(proof_load={"carried": "70 kN"})


def test_years_count_only_with_the_load_that_came():
    def assessed(**proof_load):
        loads = {"floor": {"use": "office", "width": "3 m", "model": "JCSS"}, "period": "50 years"}
        blocks = {"proof_load": proof_load} if proof_load else {}
        return ra.assess(
            drawn(BENDING_ONLY, variables={"K_R": K_R}, loads=loads, **COMMON, **blocks)
        )

    bare, years = assessed(), assessed(survived="40 years")
    assert years.beta == pytest.approx(bare.beta)
    assert any("prove nothing" in text for text in years.cautions)
    factor, load = draws(ra.Lognormal(mean=1, cov=0.2), ra.floor_load("office", 48e6, 50).marginal)
    most = factor * CAPACITY / (3000 * 8000**2 / 8)
    assert bare.beta == pytest.approx(index(most < load), abs=0.03)
    carried = assessed(survived="40 years", survived_load="6 kN/m2")
    assert carried.beta == pytest.approx(index((most < load)[most > 6e-3]), abs=0.03)


def test_a_floor_on_two_spans_fails_by_its_plastic_mechanism():
    loads = {"floor": {"imposed": "3 kN/m2", "width": "4 m"}, "period": "50 years"}
    line = drawn(TWO_SPANS, loads=loads).critical_load() * 4000
    assert line == pytest.approx((6 + 4 * 2**0.5) * CAPACITY / 8000**2, rel=0.015)


@pytest.mark.parametrize("second", [25, 45])
def test_two_loads_by_turkstras_rule(second):
    """Beta lies between that of the worse combination and that of either, which is the aim."""
    variables = {
        "K_R": K_R,
        "Q": gumbel("70 kN"),
        "q": gumbel("20 kN"),
        "S": gumbel(f"{second} kN"),
    }
    at = {"at": "4 m"}
    both = {"largest": {"force": "S"} | at, "usual": {"force": "5 kN"} | at}
    loads = {"imposed": "Q", "usual": "q", "second": both, "period": "50 years"}
    case = drawn(
        {"distributed_loads": [{}]} | BENDING_ONLY, variables=variables, loads=loads, **COMMON
    )
    factor, first, usual, other = draws(*(case.inputs[name] for name in variables))
    fails = [factor * CAPACITY < 1000 * q + 2000 * s for q, s in ((first, 5e3), (usual, other))]
    assert index(fails[0] | fails[1]) - 0.03 < ra.assess(case).beta < min(map(index, fails)) + 0.03


def test_the_least_cost_sets_the_target():
    costs, least = {"failure": 2e6, "repair": 2e4}, {"standard": "least cost", "period": "50 years"}
    result = ra.assess(case := crossing(next_tests=costs, target=least))
    assert case.target.beta == 2.33
    assert (result.verdict == "misses") == (result.pf * 2e6 > 2e4)
    assert "a repair pays below" in "".join(report_of(case, result).html())
    for blocks in ({}, {"next_tests": costs, "target": least | {"beta": 2}}):
        with pytest.raises(ra.InputError, match="needs the costs of next_tests"):
            crossing(**{"target": least} | blocks)
    assert ra.target_index("NEN 8700", "rejection in CC2", 15) == 2.5


def deck(girders, loads, structure=None, **blocks):
    box = {"width": "980 mm", "height": "850 mm", "concrete": {"fc": "C45 precast"}}
    box |= dict.fromkeys(("web", "top_flange", "bottom_flange"), "130 mm")
    tendon = {"area": "2200 mm2", "depth": "760 mm", "stress": "1200 MPa", "loss": 0.2}
    given = {"kind": "girder-deck", "span": "20 m", "width": f"{girders} m", "girders": girders}
    given |= {"girder": box, "tendons": [tendon | {"fy": "1350 MPa", "fu": "1650 MPa"}]}
    given |= {"elements": 10, "harmonics": 3} | (structure or {})
    blocks = {"loads": loads | {"period": "50 years"}, "target": TARGET} | blocks
    return changed(given, {}, {}, blocks)


def test_all_the_traffic_stands_on_a_deck():
    case = deck(9, {"traffic": {"model": "LM1", "carriageway": "7.5 m"}})
    for placed in case.structure.searches(case.loading)[0].placed:
        loads, layout = [it.load for it in placed.geometry.rising], placed.geometry.layout
        whole = 1000e3 + (9 * 3 + 2.5 * 4.5) * 20e3
        assert 600e3 * sum(it.force for it in loads) == pytest.approx(whole)
        assert layout.moments.sum(axis=0) == pytest.approx(
            simple_effects(20e3, loads, layout.at)[0]
        )
        assert all(750 <= it.left <= it.right <= 8250 for it in placed.geometry.rising)


def test_a_deck_is_tried_with_each_number_of_loaded_lanes():
    case = deck(9, {"traffic": {"model": "AASHTO tandem", "carriageway": "9 m", "maximum": 1}})
    ways = case.structure.searches(case.loading)[0].placed
    totals = {round(220e3 * sum(it.load.force for it in way.geometry.rising)) for way in ways}
    lane = 1.33 * 220e3 + 9.3 * 20e3
    assert sorted(totals) == pytest.approx([1.2 * lane, 2 * lane, 0.85 * 3 * lane])


def test_a_proof_vehicle_stands_in_the_heaviest_lane_in_any_order():
    cases = [
        drawn(loads={"traffic": {"model": "LM1", "lanes": lanes}, "period": "50 years"})
        for lanes in ([0.6, 0.2], [0.2, 0.6])
    ]
    first, second = (it.structure.failing_loads(it.structure.means, it.trial) for it in cases)
    assert second.loads == pytest.approx(first.loads)


@pytest.mark.slow
def test_a_deck_gets_a_verdict_that_a_simulation_confirms():
    traffic = {"traffic": {"model": "LM1", "carriageway": "3 m", "adjustment": 1.25}}
    errors = {"model_uncertainty": {"resistance": "K_R", "load": 1}, "variables": {"K_R": K_R}}
    low = {"target": {"beta": 0.5, "period": "50 years"}}
    both = ra.assess(deck(4, traffic, **errors, **low))
    assert sorted(both.modes.index) == ["bending", "shear"]
    case = deck(4, traffic, BENDING_ONLY, **errors, **low)
    result = ra.assess(case)
    assert both.modes["beta"]["bending"] == pytest.approx(result.beta, abs=0.05)
    # The factor on the resistance is the same as its inverse on every load, the deck's own too.
    samples = {name: x.to_numpy() for name, x in case.inputs.sample(6000, seed=2).items()}
    (search,) = case.structure.searches(case.loading)
    peaks = search.limits(State(samples, Factors(1 / samples["K_R"]))).loads
    load = 750e3 * samples["traffic_load"] * samples["traffic_factor"]
    assert result.beta == pytest.approx(index(samples["K_R"] * peaks[:, 0] < load), abs=0.1)
    assert result.statement == "meets, in bending only"
    sheets = report_of(case, result)
    assert "could not be made" not in "".join(sheets.html())


def test_a_decks_proof_load_is_its_truck():
    traffic = {"traffic": {"model": "LM1", "carriageway": "3 m"}}
    with pytest.raises(ra.InputError, match=r"structure\.truck"):
        deck(4, traffic, proof_load={"carried": "900 kN"})
    truck = {"truck": {"spacings": ["1.5 m"], "wheels": ["1 m", "3 m"]}}
    with pytest.raises(ra.InputError, match="proves only where it stood"):
        deck(4, traffic, truck, proof_load={"carried": "900 kN"})
    case = deck(4, traffic, truck, proof_load={"carried": "900 kN", "positions": ["9.6 m"]})
    found = case.structure.failing_loads(case.structure.means, case.trial)
    assert found.loads[0, 0] == pytest.approx(case.resistance(), rel=0.01)
