import math

import pytest
from scipy.optimize import brentq

import reassess as ra
from made_up import beam, drawn, slab

PERIOD = "50 years"


def floor_beam(area, imposed_share, target):
    """Named priors and default model errors, under 36 kN/m of characteristic load."""
    width = f"{12 * imposed_share:g} m"
    bars = {"area": f"{area} mm2", "depth": "540 mm as drawn", "fy": "B500", "fu": None}
    structure = {"bars": [bars], "shear_checked_elsewhere": True}
    structure["permanent_loads"] = [{"intensity": f"{36 * (1 - imposed_share):g} kN/m as drawn"}]
    loads = {"floor": {"use": "office", "width": width}, "period": PERIOD}
    return drawn(
        structure, variables={"fc": "C35"}, loads=loads, target={"beta": target, "period": PERIOD}
    )


@pytest.mark.slow
@pytest.mark.parametrize("target", [2.5, 3.8])
@pytest.mark.parametrize("imposed_share", [0.1, 0.3, 0.5, 0.7, 0.9])
def test_a_member_designed_to_the_factors_reaches_the_target(imposed_share, target):
    area = 1800
    for _ in range(6):
        result = ra.assess(floor_beam(area, imposed_share, target))
        if abs((used := result.partial_factors.utilisation["bending"]) - 1) < 0.005:
            break
        area *= used**1.1
    assert used == pytest.approx(1, abs=0.005)
    assert result.beta == pytest.approx(target, abs=0.3)


def test_design_values_are_those_of_annex_c():
    """One variable on each side takes the whole of that side's alpha."""
    fixed = {name: {"cov": 1e-4} for name in ("fc", "fy", "g")}
    case = beam({"shear_checked_elsewhere": True}, **fixed, Q={"cov": 0.15})
    found = ra.assess(case).partial_factors
    values, sigma = found.values.loc["bending"], math.sqrt(math.log(1.01))
    error = math.exp(-(sigma**2) / 2 - 0.8 * 3.3 * sigma)
    scale = 15e3 * math.sqrt(6) / math.pi
    below = brentq(lambda p: ra.Normal(mean=0, sd=1).quantile(p) - 0.7 * 3.3, 0.5, 0.9999)
    load = 100e3 - scale * (0.5772 + math.log(-math.log(below)))
    assert values["design"][["K_R", "Q"]].tolist() == pytest.approx([error, load], rel=1e-3)
    assert values["factor"]["K_R"] == pytest.approx(1 / error, rel=1e-3)
    force = 1600 * 420
    resistance = force * (550 - 0.514 * force / 33 / 300)
    effect = (80e3 + load) * 1000
    assert found.utilisation["bending"] == pytest.approx(effect / (error * resistance), rel=0.005)


def test_a_proof_load_is_named_where_the_two_disagree():
    result = ra.assess(beam(Q={"mean": "125 kN", "cov": 0.1}, proof_load={"carried": "170 kN"}))
    assert result.verdict == "meets"
    assert result.partial_factors.utilisation["bending"] > 1
    assert "A load that was carried" in result.partial_factors.notes[-1]


def test_a_slab_has_factors_and_a_case_without_a_target_has_none():
    assert "next to no resistance" in ra.assess(slab()).partial_factors.notes[0]  # bars rust away
    found = ra.assess(slab({"cover": "30 mm"})).partial_factors.values.loc["bending"]
    assert found["side"][["G", "Q", "fy"]].tolist() == ["load", "load", "resistance"]
    assert found["characteristic"][["G", "Q"]].tolist() == pytest.approx([1, 1], abs=0.01)
    assert ra.assess(beam(target=None)).partial_factors is None
