"""What must hold for generated members; see `members.py`."""

import numpy as np
import pytest

import members


@pytest.mark.parametrize("first", range(0, 400, 50))
def test_no_member_breaks_a_rule(first):
    assert [text for seed in range(first, first + 50) for text in members.faults(seed)] == []


@pytest.mark.parametrize(
    "seed", [2465, 3471, 19332, 3508, 10390, 11842, 12776, 14033, 15918, 16632]
)
def test_members_that_once_broke_a_rule(seed):
    assert members.faults(seed) == []


def test_a_near_miss_in_shear_makes_no_jump():
    member, _ = members.generated(2893)
    loads = []
    for fy in range(530, 580, 2):
        member["bars"][1] |= {"fy": fy, "fu": 1.08 * fy}
        loads.append(members.limits(member).min())
    assert np.abs(np.diff(np.log(loads))).max() < 0.04


@pytest.mark.parametrize("seed", range(20))
def test_the_generated_beam_is_that_of_its_case_file(seed):
    member, _ = members.generated(seed)
    from_file = members.limits(member, members.from_file)
    assert members.limits(member) == pytest.approx(from_file, rel=1e-5)


def test_the_generators_limits_are_those_of_a_propped_cantilever():
    layer = {"area": 500, "fy": 500, "fu": 500, "start": 0, "end": 6000}
    member = {"spans": [6000], "supports": ["fixed", "roller"], "point_loads": []}
    member |= {"section": {"width": 1000, "height": 500}, "concrete": {"fc": 1000}}
    member |= {"bars": [layer | {"depth": 250}], "permanent_loads": [{"intensity": 1}]}
    moment = 500 * 500 * 250
    assert members.elastic_limit(member) == pytest.approx(8 * moment / 6000, rel=0.03)
    assert members.plastic_limit(member) == pytest.approx(11.657 * moment / 6000, rel=0.003)
