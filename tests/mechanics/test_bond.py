"""Bars that stop, lap, or end at a support, against hand calculations."""

import numpy as np
import pytest

import reassess as ra
from made_up import changed
from reassess.assessment.engine import Engine
from reassess.assessment.gathering import gather
from reassess.book import case_folder
from reassess.mechanics import bond

FY, FC = 560, 33
PAIR = {"count": 2, "diameter": "20 mm", "depth": "457 mm", "fy": "560 MPa", "fu": "560 MPa"}
SHIFT = 450


def beam(bars, **changes):
    """A span of 6 m with two loads at its thirds."""
    given = {"kind": "rc-beam", "spans": ["6 m"], "supports": ["pin", "roller"], "bars": bars}
    given |= {"section": {"width": "300 mm", "height": "500 mm"}, "self_weight": False}
    given |= {"concrete": {"fc": f"{FC} MPa"}, "shear_checked_elsewhere": True}
    given |= {"point_loads": [{"at": "2 m"}, {"at": "4 m"}]}
    variables = {"Q": {"distribution": "gumbel", "mean": "50 kN", "cov": 0.15}}
    blocks = {"loads": {"imposed": "Q", "period": "50 years"}}
    return changed(given | changes, variables, blocks, {})


def lapped(diameters, changes=None, **keys):
    half = 10 * diameters
    bars = [
        PAIR | keys | {"end": f"{3000 + half} mm"},
        PAIR | keys | {"start": f"{3000 - half} mm"},
    ]
    return beam(bars, **changes or {})


def share(case):
    return case.analyse().peak_load / beam([PAIR]).analyse().peak_load


def model_code(diameters, clear):
    confined = (33 / 20) ** 0.25 * (clear / 2 / 33) ** 0.1
    return 54 * (FC / 25) ** 0.25 * 1.25**0.2 * diameters**0.55 * confined


@pytest.mark.parametrize(
    ("diameter", "cover", "links"), [(12, 25, 0), (20, 33, 0.01), (32, 40, 0.08)]
)
def test_the_formula_is_that_of_another_program(oracle, diameter, cover, links):
    code = oracle("structuralcodes.codes.mc2010")
    term = bond.links_term(links * 2 * diameter, 2, 2, diameter)
    confined = bond.confinement(diameter, cover, 150, term)
    grip = bond.grip(diameter, FY, FC, confined, bond.SURFACES["ribbed"], 0.0)
    expected = code.f_stm(FC, diameter, 20 * diameter, cover, 75, 12, min(links, 0.05))
    assert FY * bond.yield_share(20.0 * diameter, *map(float, grip)) == pytest.approx(expected)


def test_a_short_lap_holds_its_share_and_a_long_one_all():
    short = lapped(25)
    assert short.analyse().failure_mode == "anchorage"
    assert share(short) == pytest.approx(model_code(25, 144) / FY, rel=0.05)
    assert share(lapped(70)) == pytest.approx(1, rel=1e-3)


def test_a_laps_strength_grows_without_a_jump():
    found = np.log([share(lapped(n)) for n in 5 * 1.04 ** np.arange(70)])
    assert -1e-6 < np.diff(found).min() < np.diff(found).max() < 0.045


def test_cover_spacing_and_links_count():
    plain, links = share(lapped(25)), {"area": "157 mm2", "spacing": "100 mm", "fy": "500 MPa"}
    narrow = {"section": {"width": "150 mm", "height": "500 mm"}}
    assert share(lapped(25, {"stirrups": [links]})) > 1.2 * plain
    assert share(lapped(25, narrow)) < 0.9 * plain
    assert share(lapped(25, depth="480 mm")) < 0.95 * plain


def test_smooth_bars_hold_less_and_hooks_help():
    per_diameter = 4 * 0.3 * np.sqrt(FC) / FY
    smooth, hooked = (share(lapped(30, surface="smooth", hooks=it)) for it in (False, True))
    assert (smooth, hooked) == pytest.approx((30 * per_diameter, 46 * per_diameter), rel=0.08)
    assert hooked < share(lapped(30))


def test_bars_at_the_top_of_a_deep_pour_need_longer_laps():
    def needed(depth):
        structure = lapped(25, depth=depth).structure
        return structure.properties(structure.means).grips[0][1].length

    assert needed("43 mm") == pytest.approx(needed("457 mm") / 0.7)


def test_a_bar_that_stops_counts_only_past_the_shift_of_the_tension():
    def carried(start, **keys):
        short = PAIR | {"start": f"{start} mm", "end": f"{6000 - start} mm"} | keys
        return beam([PAIR, short], point_loads=[{"at": "3 m"}])

    one_pair = beam([PAIR]).analyse().peak_load * 1000
    assert carried(1500).analyse().peak_load == pytest.approx(
        2 * one_pair / (1500 + SHIFT), rel=0.002
    )
    bare = carried(1800, count=None, diameter=None, area="628.3 mm2")
    assert bare.analyse().peak_load == pytest.approx(2 * one_pair / 1800, rel=0.002)
    assert "stops short and has no diameter" in bare.doubts()[0]
    assert any("an anchorage or a lap of" in text for text in carried(1500).doubts())


def test_layers_that_meet_are_spliced_as_far_as_their_bars_go_on():
    same = beam([PAIR | {"end": "3 m"}, PAIR | {"start": "3 m"}])
    assert share(same) == pytest.approx(1)
    assert any("end to end at 3000" in text for text in same.doubts())
    four = PAIR | {"count": 4, "start": "1.5 m", "end": "4.5 m"}
    zones = [PAIR | {"end": "1.5 m"}, four, PAIR | {"start": "4.5 m"}]
    # Half the moment of four bars is a little less than that of two, whose lever arm is longer.
    assert 0.95 < share(beam(zones)) / share(beam([PAIR, four | {"count": 2}])) <= 1


def test_the_anchorage_at_an_end_support_holds_the_shear_times_the_shift():
    def case(length, support="pin"):
        bars = [PAIR | {"end_anchorage": length}]
        return beam(bars, point_loads=[{"at": "600 mm"}], supports=[support, "roller"])

    force = 2 * np.pi * 100 * model_code(10, 194)
    shear = case("200 mm").analyse().peak_load * 0.9
    assert shear * SHIFT == pytest.approx(force * 0.92 * 457, rel=0.03)
    direct = case("200 mm", {"kind": "pin", "direct": True}).analyse().peak_load
    assert direct == pytest.approx(case("300 mm").analyse().peak_load)
    for length, is_said in ((None, True), ("200 mm", False)):
        assert any("end supports is not checked" in it for it in case(length).doubts()) == is_said
    with pytest.raises(ra.InputError, match="needs the bars' diameter"):
        beam([{"area": "600 mm2", "depth": "450 mm", "fy": "500 MPa", "end_anchorage": "2 cm"}])


def test_a_short_lap_over_a_support_is_brittle_but_leaves_the_spans_their_own_strength():
    def carried(*top):
        keys = {"spans": ["6 m", "6 m"], "supports": ["pin", "roller", "roller"]}
        bars = [PAIR, *(PAIR | {"depth": "43 mm"} | it for it in top)]
        return beam(bars, point_loads=[], distributed_loads=[{}], **keys).analyse().peak_load

    short = carried({"end": "6.15 m"}, {"start": "5.85 m"})
    assert 0.99 * carried() < short < 1.1 * carried() < 0.85 * carried({})


def test_a_built_in_end_whose_bars_pull_out_becomes_a_pin():
    bars = [
        PAIR | {"end_anchorage": "500 mm"},
        PAIR | {"depth": "43 mm", "end_anchorage": "100 mm"},
    ]
    assert share(beam(bars, supports=["fixed", "roller"])) > 0.9


def test_bond_has_a_model_error_of_its_own():
    exact = lapped(25, {"bond_factor": 1})
    assert not exact.structure.own_variables
    assert not beam([PAIR]).structure.own_variables
    assert ra.assess(lapped(25)).beta < ra.assess(exact).beta - 0.3
    assert share(lapped(25, {"bond_factor": 0.8})) == pytest.approx(0.8 * share(exact), rel=0.01)


def test_bars_that_slip_in_one_place_leave_the_other_anchorages_as_they_were():
    def carried(**keys):
        top = PAIR | {"depth": "43 mm"}
        bars = [PAIR | keys, top | {"end": "6.15 m"}, top | {"start": "5.85 m"}]
        two = {"spans": ["6 m", "6 m"], "supports": ["pin", "roller", "roller"]}
        return beam(bars, point_loads=[], distributed_loads=[{}], **two).analyse().peak_load

    assert carried(end_anchorage="200 mm") == pytest.approx(carried(), rel=0.005)


def test_the_beam_of_1965_carries_the_load_of_its_weakest_mechanism():
    """One span is loaded, and the other hinges where only its two hangers are left."""
    bars, fy, fc, weight, at = 5 * np.pi * 100, 280, 20.63, 23.1, 1800 - 496
    in_span = bars * fy * (518.6 - bars * fy / (2 * fc * 1500))
    hangers = 2 * np.pi * 49 * fy * (511.6 - 2 * np.pi * 49 * fy / (2 * fc * 300))
    at_support = (hangers + weight * at * (6000 - at) / 2) / (1 - at / 6000)
    collapse = 2 * (np.sqrt(in_span) + np.sqrt(in_span + at_support)) ** 2 / 6000**2
    case = ra.load_case(case_folder("old-beam"))
    found = case.structure.failing_loads(case.structure.means, case.imposed)
    assert collapse < weight + 4000 * found.loads[0, 0] < 1.08 * collapse  # the bars harden by 8%
    assert abs(found.places[0, 0] - 6000) == pytest.approx(at, abs=1)


def test_rounding_does_not_choose_which_of_two_like_anchorages_gives_way():
    """The bars on both sides of the middle support mirror each other."""
    case = ra.load_case(case_folder("old-beam"))
    model = Engine(case, gather(case), 0).model([])
    u = 1.3 * np.random.default_rng(0).standard_normal((len(model.beliefs.prior), 200))
    assert model.draw(u * (1 + 1e-13)).critical == pytest.approx(model.draw(u).critical, rel=1e-7)
