"""Shear with the moment that acts with it, against hand calculations."""

import numpy as np
import pytest
from scipy.optimize import brentq

from made_up import slab
from reassess.mechanics import web
from reassess.structures.state import Factors, State
from scratch import case_of

B, D, AREA, FC = 300, 450, 2500, 30
LINKS = {"stirrups": [{"area": "100 mm2", "spacing": "150 mm", "fy": "500 MPa"}]}


def beam(arm=1500, concrete=None, **changes):
    structure = {
        "kind": "rc-beam",
        "spans": [f"{2 * arm} mm"],
        "supports": ["pin", "roller"],
        "point_loads": [{"at": f"{arm} mm"}],
        "self_weight": False,
        "section": {"width": f"{B} mm", "height": "500 mm"},
        "concrete": {"fc": f"{FC} MPa"} | (concrete or {}),
        "bars": [{"area": f"{AREA} mm2", "depth": f"{D} mm", "fy": "700 MPa"}],
    }
    return case_of(structure | changes)


def crack_theory(moment, aggregate=16):
    ratio = AREA / (B * D) * 200_000 / (10_000 * FC ** (1 / 3))
    zone = D * ratio * (np.sqrt(1 + 2 / ratio) - 1)
    strain = moment / (AREA * 200_000 * (D - zone / 3)) * (0.6 * D - zone) / (D - zone)
    return B * D * np.sqrt(FC) / 3 / (1 + 120 * strain * D / (16 + aggregate))


@pytest.mark.parametrize(
    ("arm", "aggregate", "share"), [(1500, 16, 1), (2500, 32, 1), (675, 16, 0.75)]
)
def test_without_stirrups_and_near_a_support(arm, aggregate, share):
    found = beam(arm, {"aggregate_size": f"{aggregate} mm"}).analyse()
    by_hand = brentq(lambda v: share * v - crack_theory(v * (arm - D / 2), aggregate), 1, 1e7)
    assert (found.failure_mode, found.peak_load / 2) == ("shear", pytest.approx(by_hand))


def test_level_three_from_the_model_codes_parts(oracle):
    code, z = oracle("structuralcodes.codes.mc2010"), 0.9 * D

    def spare(v):
        loads = code.create_load_dict(v * (1500 - D), v, 0, 0)
        strain = code.epsilon_x(200_000, AREA, z, loads)
        angle = 20 + 10_000 * strain
        most = code.v_rd_max_approx3(FC, B, z, 200_000, AREA, loads, 90, 1.0)
        concrete = 0.4 / (1 + 1500 * strain) * (1 - v / most) * np.sqrt(FC) * B * z
        return 100 / 150 * 500 * z / np.tan(np.radians(angle)) + concrete - v

    found = beam(**LINKS).analyse()
    assert (found.failure_mode, found.peak_load / 2) == (
        "shear",
        pytest.approx(brentq(spare, 1e4, 6e5)),
    )


def test_more_stirrups_never_weaken_a_web_and_its_struts_limit_it():
    areas = np.geomspace(2, 3000, 25)
    sets = ({"stirrups": [LINKS["stirrups"][0] | {"area": f"{a} mm2"}]} for a in areas)
    found = [beam(**it).structure.limits(State({})).loads[0, 1] / 2 for it in sets]
    assert (np.diff(found) > -1).all()
    assert found[0] == pytest.approx(beam().resistance() / 2, rel=0.1)
    assert found[-1] < 0.65 * FC * B * 0.9 * D / 2


@pytest.mark.parametrize("model", ["best estimate", "EN 1992"])
def test_the_same_steel_counts_less_as_its_stirrups_move_apart(model):
    def carried(spacing):
        links = {"area": f"{spacing * 2 / 3} mm2", "spacing": f"{spacing} mm", "fy": "500 MPa"}
        case = beam(stirrups=[links] if spacing else [], shear_model=model)
        return case.structure.limits(State({})).loads[0, 1]

    found = np.array([carried(spacing) for spacing in 0.7 * D * 1.02 ** np.arange(60)])
    assert found[:4] == pytest.approx(carried(150))
    assert -0.08 < np.diff(np.log(found)).min() <= np.diff(np.log(found)).max() < 1e-6
    assert found[-1] == pytest.approx(carried(0), rel=1e-3)


@pytest.mark.parametrize("model", ["best estimate", "EN 1992"])
def test_a_slab_has_the_shear_of_the_same_beam(model):
    strip = slab({"span": "3 m", "cover": "24 mm", "shear_model": model})
    moment = strip.structure.check(strip.structure.means, strip.loading, "shear").resistance
    bars = [{"area": f"{8 * np.pi * 36} mm2", "depth": "150 mm", "fy": "460 MPa"}]
    same = {"section": {"width": "1 m", "height": "180 mm"}, "bars": bars, "shear_model": model}
    case = beam(point_loads=[], distributed_loads=[{}], elements=100, **same)
    assert 8 * moment / 3000 == pytest.approx(
        case.structure.limits(State({})).loads[0, 1], rel=0.005
    )


def test_a_models_error_in_shear_multiplies_the_load_that_fails_it():
    case = beam(**LINKS)
    states = (State({}, Factors(1.0, {"shear": k})) for k in (1, 1.3))
    plain, better = (case.structure.failing_loads(it, case.loading) for it in states)
    assert better.loads[0] / plain.loads[0] == pytest.approx([1, 1.3])


def sheared(**changes):
    """The load that fails a span of 5 m in shear; by default an even one."""
    usual = {"spans": ["5 m"], "point_loads": [], "distributed_loads": [{}]} | LINKS
    if "point_loads" in changes:
        usual["distributed_loads"] = []
    return beam(**usual | changes).structure.limits(State({})).loads[0, 1]


def loads(*pairs):
    return [{"at": f"{at} mm", "share": share} for at, share in pairs]


@pytest.mark.parametrize("model", ["best estimate", "EN 1992"])
@pytest.mark.parametrize("at", [200, 500, 880, 1500])
def test_a_load_near_a_support_may_be_split_or_have_a_trifle_beside_it(model, at):
    whole = sheared(point_loads=loads((at, 1)), shear_model=model)
    others = [loads((at - 1, 1), (at + 1, 1))]
    others += [loads((at, 1), (x, 1e-5)) for x in (50, at / 2, at - 100, at + 100)]
    assert [sheared(point_loads=it, shear_model=model) for it in others] == pytest.approx(
        [whole] * 5, rel=0.003
    )


def test_shear_is_continuous_as_a_load_moves_away_from_a_support():
    found = [sheared(point_loads=loads((at, 1), (700, 1))) for at in range(100, 1300, 10)]
    assert np.abs(np.diff(np.log(found))).max() < 0.025


@pytest.mark.parametrize(("area", "governs"), [(100, "concrete"), (150, "truss")])
def test_near_a_support_en_1992_counts_only_the_stirrups_that_the_load_crosses(area, governs):
    force, share = area / 200 * 500, 400 / (2 * D)
    concrete = 0.18 * (1 + np.sqrt(200 / D)) * np.cbrt(100 * AREA / (B * D) * FC) * B * D
    by_hand = {
        "concrete": concrete / share,
        "stirrups": force * 0.75 * 400 / share,
        "truss": force * 0.9 * D * 2.5,
    }
    assert max(by_hand, key=by_hand.get) == governs
    links = [{"area": f"{area} mm2", "spacing": "200 mm", "fy": "500 MPa"}]
    found = sheared(point_loads=loads((400, 1)), stirrups=links, shear_model="EN 1992")
    assert found * 4600 / 5000 == pytest.approx(by_hand[governs], rel=1e-4)


def test_a_gap_between_zones_of_stirrups_costs_nothing_below_a_spacing_and_then_more_and_more():
    def gapped(gap):
        (links,) = LINKS["stirrups"]
        return sheared(stirrups=[links | {"end": "500 mm"}, links | {"start": f"{500 + gap} mm"}])

    assert [gapped(gap) for gap in (0, 1, 149)] == pytest.approx([sheared()] * 3, rel=1e-3)
    steps = np.diff(np.log([gapped(gap) for gap in range(150, 1000, 10)]))
    assert -0.04 < steps.min() < steps.max() < 2e-3
    assert gapped(1000) < 0.75 * sheared()


@pytest.mark.parametrize("model", ["best estimate", "EN 1992"])
def test_side_bars_do_no_harm(model):
    main = {"area": f"{AREA} mm2", "depth": f"{D} mm", "fy": "700 MPa"}
    found = [
        sheared(bars=[main, main | {"area": "628 mm2", "depth": f"{depth} mm"}], shear_model=model)
        for depth in range(150, 451, 15)
    ]
    assert min(found) >= sheared(shear_model=model) * (1 - 1e-6)
    assert np.abs(np.diff(np.log(found))).max() < 0.02


def test_bent_up_bars_add_their_share():
    links = {"area": "57 mm2", "spacing": "250 mm", "fy": "250 MPa"}
    bent = {"area": "314 mm2", "spacing": "450 mm", "fy": "250 MPa", "angle": "45 deg"}
    truss = 0.9 * D * 250 * (57 / 250 * 2.5 + 314 / 450 * (2.5 + 1) * np.sin(np.pi / 4))
    found = sheared(stirrups=[links, bent], shear_model="EN 1992")
    assert found * (0.5 - D / 5000) == pytest.approx(truss, rel=1e-4)
    assert sheared(stirrups=[links, bent]) > 1.3 * sheared(stirrups=[links])


def test_a_trace_of_stirrups_hardly_changes_the_models_error():
    def error(area):
        sets = [LINKS["stirrups"][0] | {"area": f"{area} mm2"}] if area else []
        return beam(stirrups=sets).structure.checked["shear"]

    assert error(2).cov == pytest.approx(error(0).cov, abs=0.005)
    least = 0.08 * np.sqrt(FC) / 500 * B * 150
    assert error(least).cov > error(0).cov + 0.05
    assert error(3 * least).cov < error(least).cov


@pytest.mark.parametrize("by_code", [False, True])
def test_no_web_resists_less_than_the_bound_by_which_sections_are_passed_over(by_code):
    rng, ratios = np.random.default_rng(1), []
    for _ in range(2000):
        fc, width, depth = rng.uniform([8, 100, 80], [100, 2000, 1500])
        area, force = (
            width * depth * 10 ** rng.uniform(-4, -0.5),
            width * 10 ** rng.uniform(-2, 1.5),
        )
        fields = web.web_of(fc, width, width, depth, area, 16, by_code=by_code)
        own, angle = np.array([tuple(fields)], web.WEB)[0], rng.choice([np.pi / 2, np.pi / 4])
        force *= rng.random() < 0.8
        steel = web.Crossing(force * np.sin(angle), force * np.cos(angle), rng.uniform(0.01, 1))
        shear = width * depth * 10 ** rng.uniform(-2, 1.5)
        resisted = web.resistance(own, steel, shear, shear * depth * rng.uniform(0, 10))
        ratios.append(resisted / web.least_resistance(own, steel.upright))
    assert np.min(ratios) == pytest.approx(1, abs=1e-12)
