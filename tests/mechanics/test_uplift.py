"""Supports do not pull, unless the beam is held down."""

import pytest

import reassess as ra
from made_up import TWO_SPANS, drawn, vehicle
from reassess.structures.state import Factors

OVERHANG = TWO_SPANS | {"supports": ["pin", "roller", "free"], "self_weight": True}
WEIGHT = 400 * 575 * 25e-6  # N/mm
LOADS = {"imposed": "10 kN", "period": "50 years"}


def overhang(back, beyond, loads=None, **keys):
    given = OVERHANG | {"spans": [f"{back} m", f"{beyond} m"]}
    given |= keys or {"point_loads": [{"at": f"{back + beyond} m"}]}
    return drawn(given, loads=loads or LOADS, target={"beta": 3.3, "period": "50 years"})


def failing(case, factors=None):
    state = case.structure.means._replace(factors=factors or Factors())
    found = case.structure.failing_loads(state, case.imposed).loads[0]
    return dict(zip(case.structure.checked, found, strict=True))


def test_an_overhang_that_tips_under_its_own_weight_misses():
    result = ra.assess(overhang(2, 3))
    assert (result.verdict, result.modes.index[0]) == ("misses", "overturning")
    assert any("Support 1 lifts under the permanent loads" in it for it in result.cautions)


def test_held_down_it_meets_and_the_force_is_given():
    result = ra.assess(overhang(2, 2.5, held_down=True, point_loads=[{"at": "4.5 m"}]))
    pull = (10e3 * 2500 + WEIGHT * (2500**2 - 2000**2) / 2) / 2000 / 1e3
    assert result.verdict == "meets"
    assert any(f"pulls with {pull:.1f} kN" in text for text in result.cautions)


def test_the_load_that_tips_a_beam_follows_from_statics():
    holding, tipping = WEIGHT * 5000**2 / 2, WEIGHT * 2000**2 / 2
    assert failing(overhang(5, 2))["overturning"] == pytest.approx((holding - tipping) / 2000)
    factors = Factors(1.1, {"overturning": 0.9, "bending": 2.0})
    found = failing(overhang(5, 2), factors)["overturning"]
    assert found == pytest.approx((0.9 * holding / 1.1 - tipping) / 2000)
    moving = failing(overhang(5, 2, **vehicle((0, 1), (3, 1))))["overturning"]
    assert moving == pytest.approx((holding - tipping) / 1000, rel=1e-3)


def test_a_floor_may_stand_on_the_overhang_alone():
    given = OVERHANG | {"spans": ["2 m", "4 m", "4 m", "1 m"]}
    given["supports"] = ["free", "pin", "roller", "roller", "free"]
    floor = {"use": "office", "width": "3 m", "permanent": "0 kN/m2"}
    case = drawn(given, loads={"floor": floor, "period": "50 years"})
    assert failing(case)["overturning"] * 3000 == pytest.approx(WEIGHT * (9**2 - 2**2) / 2**2)


def test_a_load_on_the_back_span_never_tips_a_weightless_beam():
    case = overhang(5, 2, self_weight=False, point_loads=[{"at": "2 m"}])
    assert failing(case)["overturning"] > 1e10


def test_a_support_that_lifts_leaves_a_simple_span_and_analyse_keeps_it_down():
    stub = TWO_SPANS | {"spans": ["1 m", "8 m"], "point_loads": [{"at": "5 m"}]}
    loose, tied = (drawn(stub | {"held_down": it}, loads=LOADS) for it in (False, True))
    simple = drawn({"bars": TWO_SPANS["bars"], "point_loads": [{"at": "4 m"}]}, loads=LOADS)
    assert failing(loose)["bending"] == pytest.approx(failing(simple)["bending"], rel=0.005)
    assert failing(tied)["bending"] > 1.4 * failing(simple)["bending"]
    assert loose.analyse().peak_load == pytest.approx(failing(tied)["bending"])
    assert any("Support 1 lifts" in text for text in loose.doubts())
    assert list(loose.structure.checked) == ["bending", "shear"]


def test_a_beam_whose_supports_all_press_gets_no_caution():
    given = TWO_SPANS | {"distributed_loads": [{}]}
    assert not any("Support" in text for text in drawn(given, loads=LOADS).doubts())


@pytest.mark.slow
def test_a_mode_that_no_load_reaches_does_not_spoil_a_corroding_beams_verdict():
    bars = [layer | {"diameter": "20 mm"} for layer in TWO_SPANS["bars"]]
    keys = {"point_loads": [{"at": "2 m"}], "bars": bars, "corrosion_current": 1}
    loose, tied = (
        ra.assess(overhang(5, 1, LOADS | {"imposed": "50 kN"}, held_down=it, elements=4, **keys))
        for it in (False, True)
    )
    assert loose.beta == pytest.approx(tied.beta, abs=0.1)
    assert loose.modes.loc["overturning", "beta"] >= loose.beta


def test_the_bars_in_a_stub_are_named_as_unchecked():
    stubs = {"spans": ["150 mm", "6 m", "150 mm"], "supports": ["free", "pin", "roller", "free"]}
    case = drawn(stubs | {"distributed_loads": [{}]}, loads=LOADS)
    assert any("end supports is not checked" in text for text in case.doubts())
