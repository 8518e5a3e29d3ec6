"""Shear with the moment that acts with it, against hand calculations."""

import numpy as np
import pytest
from scipy.optimize import brentq

from made_up import slab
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
