"""`result.code_check` against checks by hand."""

import numpy as np
import pytest

import reassess as ra
from designed import designed, verified
from made_up import TARGET, TWO_SPANS, changed, slab, with_file
from reassess.assessment.factors.characteristic import characteristic_values
from scratch import case_of, regular_frame

FYD, FCD = 500 / 1.15, 25 / 1.5
OFFICE = {"floor": {"use": "office", "width": "4 m", "permanent": "4.5 kN/m2 as drawn"}}
PERMANENT, IMPOSED = 3.75 + 18, 12  # N/mm


def named(structure=None, loads=OFFICE, **blocks):
    given = {"kind": "rc-beam", "spans": ["6 m"], "supports": ["pin", "roller"]}
    given |= {"section": {"width": "300 mm", "height": "500 mm"}, "concrete": {"fc": "C25"}}
    given |= {"stirrups": [{"area": "55 mm2", "spacing": "200 mm", "fy": "B500"}]}
    given |= {"bars": [{"depth": "450 mm as drawn"}]} | (structure or {})
    given["bars"] = [{"area": "1237 mm2", "fy": "B500"} | it for it in given["bars"]]
    return changed(given, {}, {"loads": loads | {"period": "50 years"}}, blocks)


def moment(area, depth=450, fcd=FCD):
    return area * FYD * (depth - area * FYD / (2 * fcd * 300))


def test_an_office_beam_by_hand():
    found, load = ra.assess(named()).code_check, 1.35 * PERMANENT + 1.5 * IMPOSED
    assert found["effect"].tolist() == pytest.approx([load * 4.5, load * (3 - 0.45)], rel=1e-3)
    resistances = [moment(1237) / 1e6, 55 / 200 * FYD * 405 * 2.5 / 1e3]
    assert found["resistance"].tolist() == pytest.approx(resistances, rel=1e-3)
    assert found["utilisation"]["bending"] == pytest.approx(1, abs=0.002)


@pytest.mark.parametrize(
    ("factors", "load", "fcd"),
    [
        ({"combination": "6.10a/b"}, 0.85 * 1.35 * PERMANENT + 1.5 * IMPOSED, FCD),
        ({"combination": "6.10a/b", "xi": 0.7}, 1.35 * PERMANENT + 1.05 * IMPOSED, FCD),
        ({"gamma_g": 1.2, "gamma_q": 1.3, "alpha_cc": 0.85}, 1.2 * 21.75 + 1.3 * 12, 0.85 * FCD),
    ],
)
def test_national_factors(factors, load, fcd):
    found = verified(named(code_check=factors))["bending"]
    assert found[:2] == pytest.approx((load * 4.5e6, moment(1237, fcd=fcd)), rel=1e-3)


def test_snow_and_a_further_load_are_combined():
    loads = OFFICE | {"roof": {"snow": "2 kN/m2", "width": "5 m", "permanent": "1 kN/m2"}}
    loads["further"] = [{"largest": {"force": "10 kN", "at": "3 m"}}]
    # The snow leads: it loses most as a companion.
    by_hand = (1.35 * (PERMANENT + 5) + 1.05 * IMPOSED + 1.5 * 10) * 4.5e6 + 1.05 * 15e6
    assert verified(named(loads=loads))["bending"].effect == pytest.approx(by_hand, rel=1e-3)


def test_two_spans_hog_under_both_and_sag_under_one():
    def effect(bottom, top):
        bars = [{"area": f"{bottom} mm2", "depth": "450 mm"}, {"area": top, "depth": "50 mm"}]
        return verified(named(TWO_SPANS | {"bars": bars}))["bending"].effect

    g, q = 1.35 * PERMANENT, 1.5 * IMPOSED
    assert effect(2000, "500 mm2") == pytest.approx((g + q) * 8e6, rel=1e-3)
    reaction = 3 / 8 * g * 8000 + 7 / 16 * q * 8000
    assert effect(500, "3000 mm2") == pytest.approx(reaction**2 / (2 * (g + q)), rel=1e-3)


def test_load_model_1_on_a_simple_span():
    loads = {"traffic": {"model": "LM1", "lanes": [1]}}
    found = verified(named({"spans": ["8 m"], "self_weight": False}, loads))["bending"]
    assert found.effect == pytest.approx(
        1.35e6 * (600 * 3.7**2 / 8 + 27 * 3.7 * 4.3 / 2), rel=0.003
    )


def test_a_point_load_near_a_support_is_relieved_without_stirrups():
    def used(at):
        bare = {"stirrups": [], "self_weight": False, "point_loads": [{"at": f"{at} mm"}]}
        return verified(named(bare, {"imposed": "100 kN"}))["shear"].effect

    assert [used(450), used(1200)] == pytest.approx(
        [150e3 * 5550 / 6000 / 2, 150e3 * 0.8], rel=1e-3
    )


def test_the_struts_carry_the_shear_at_the_support():
    heavy = {"stirrups": [{"area": "400 mm2", "spacing": "100 mm", "fy": "B500"}]}
    at_support, struts = (1.35 * PERMANENT + 1.5 * IMPOSED) * 3000, 300 * 405 * 0.54 * FCD / 2
    assert verified(named(heavy))["shear"].utilisation == pytest.approx(at_support / struts, 1e-3)


def test_stirrups_beyond_the_largest_spacing_do_not_count():
    def resistance(spacing):
        given = {"area": f"{spacing} mm2", "spacing": f"{spacing} mm", "fy": "B500"}
        return verified(named({"stirrups": [given]}))["shear"].resistance

    assert resistance(400) == pytest.approx(verified(named({"stirrups": []}))["shear"].resistance)
    assert resistance(300) > 4 * resistance(400)


def test_a_bar_counts_as_far_as_it_is_anchored():
    def used(*reaches):
        bars = [{"depth": "450 mm", "diameter": "20 mm"} | it for it in reaches]
        return verified(named({"bars": bars}))["bending"].utilisation

    assert used({"end": "3 m"}, {"start": "3 m"}) == pytest.approx(used({}), rel=1e-3)
    assert used({"end": "3.7 m"}, {"start": "2.3 m"}) == pytest.approx(used({}), rel=0.02)
    # A lap needs 1.5 times 34.3 diameters, and this one has 25.
    share = 25 / (1.5 * 34.3)
    short = used({"end": "3.25 m"}, {"start": "2.75 m"})
    assert short == pytest.approx(moment(1237) / moment(share * 1237), rel=0.01)
    assert used({"end_anchorage": "100 mm"}) > 1.5


def test_an_overhang_is_checked_for_equilibrium():
    given = {"spans": ["4 m", "2 m"], "supports": ["pin", "roller", "free"]}
    given["bars"] = [{"depth": "450 mm"}, {"depth": "50 mm"}]
    found = verified(named(given))["overturning"]
    by_hand = (1.1 * PERMANENT + 1.5 * IMPOSED) * 2e6, 0.9 * PERMANENT * 8e6
    assert found[:2] == pytest.approx(by_hand, rel=1e-3)


def test_a_composite_beam_by_hand():
    profile = {"web": {"height": "334.6 mm", "thickness": "8 mm"}, "fy": "S235"}
    profile["top_flange"] = {"width": "170 mm", "thickness": "12.7 mm"}
    given = {"kind": "composite-beam", "span": "9 m", "profile": profile, "self_weight": False}
    given["slab"] = {"width": "2250 mm", "thickness": "120 mm", "concrete": {"fc": "C25"}}
    given["studs"] = {"count": 60, "diameter": "19 mm", "height": "100 mm", "fu": "500 MPa"}
    found = verified(case_of(given, loads=OFFICE | {"period": "50 years"}))
    steel, load = 6994.8 * 235, 1.35 * 18 + 1.5 * IMPOSED
    full = steel * (300 - steel / (0.85 * FCD * 2250) / 2)
    assert found["bending"][:2] == pytest.approx((load * 9000**2 / 8, full), rel=1e-3)
    assert found["shear"][:2] == pytest.approx((load * 4500, 347.3 * 8 * 235 / 3**0.5), rel=1e-3)


def test_a_slab_by_hand_with_its_mean_loss():
    case = slab({"span": "5 m", "cover": "30 mm", "fy": "B500"})
    found = ra.assess(case).code_check
    force = 8 * np.pi / 4 * case.bar_diameter(50.0) ** 2 * FYD
    effect = 1.35 * 20.3 + 1.5 * 8.45
    assert found["effect"].tolist() == pytest.approx([effect, 0.8 * effect * (1 - 2 * 0.144 / 5)])
    assert found["resistance"]["bending"] == pytest.approx(force * (144 - force / 4e4) / 1e6)


def test_a_frame_and_a_case_with_no_load_have_none():
    fc = {"fc": {"distribution": "lognormal", "mean": "30 MPa", "cov": 0.2}}
    assert ra.assess(case_of(regular_frame(1, 1, fc="fc"), variables=fc)).code_check is None
    with pytest.raises(ra.InputError, match="has no check by the code"):
        case_of(regular_frame(1, 1), code_check={"gamma_c": 1.3})
    assert (
        ra.assess(named({"distributed_loads": [{}]}).model_copy(update={"loads": None})).code_check
        is None
    )


def listed(values):
    return {"values": [f"{x} MPa" for x in values]}


CORES = [24.0, 31.0, 27.5, 22.0, 29.0, 33.5, 26.0, 28.0]


def test_tested_strengths_enter_by_annex_d_and_by_en_13791():
    def found(**blocks):
        quick = {"shear_checked_elsewhere": True, "steps": 8, "elements": 4}
        result = ra.assess(named(quick, target=None, **blocks))
        return {n: it.value for n, it in characteristic_values(result.engine).items()}

    logs, bars = np.log(CORES[:5]), [541, 563, 552]
    few = found(tests={"fc": listed(CORES[:5]), "fy": listed(bars)})
    assert few["fc"] == pytest.approx(np.exp(logs.mean() - 2.33 * logs.std(ddof=1)), rel=0.003)
    assert few["fy"] == pytest.approx(552 * np.exp(-1.89 * 30 / 560), rel=0.003)
    by_standard = np.mean(CORES) - 2.0 * np.std(CORES, ddof=1)
    survey = with_file("strength (MPa)\n" + "\n".join(map(str, CORES[3:])))
    for blocks in ({"fc": listed(CORES)}, {"fc": listed(CORES[:3])}):
        more = {} if len(blocks["fc"]["values"]) == 8 else {"site_tests": survey}
        assert found(tests=blocks, **more)["fc"] == pytest.approx(by_standard, rel=0.003)


def test_your_own_load_is_checked_at_its_stated_or_its_fifty_year_value():
    def effect(**floor):
        load = {"q": {"distribution": "gumbel", "mean": "2 kN/m2", "cov": 0.2}}
        loads = {"floor": {"imposed": "q", "width": "4 m"} | floor}
        quick = {"shear_checked_elsewhere": True, "steps": 8, "self_weight": False}
        result = ra.assess(named(quick, loads, variables=load, target=TARGET))
        return result.code_check["effect"]["bending"] / (1.5 * 4 * 4.5)

    assert effect(characteristic="2.5 kN/m2") == pytest.approx(2.5, rel=1e-3)
    assert effect() == pytest.approx(ra.Gumbel(mean=2, cov=0.2).quantile(0.98**50), rel=1e-3)


@pytest.mark.parametrize("seed", range(40))
def test_a_plain_design_is_just_used_up(seed):
    """That design leaves out the bars of the other face, which help most in a thin slab."""
    if case := designed(seed):
        found = verified(case)
        assert max(it.utilisation for it in found.values()) < 1.03
        if len(case.structure.bars) == 1:
            assert found["bending"].utilisation == pytest.approx(1, abs=0.005)
    else:
        assert designed(seed, 0.9) is None
