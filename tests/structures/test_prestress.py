"""Prestressed beams, and the shear of decks, against other programs, statics and invariants."""

import copy

import numpy as np
import pytest

import prestressed
import reassess as ra
from reassess.actions.action import Loading
from reassess.actions.span_loads import PointLoad
from reassess.book import write_report
from reassess.mechanics.prestress.tendon import shrinkage
from reassess.structures.check import Spot
from reassess.structures.state import Factors
from scratch import case_of

SPAN, HEIGHT, FC = 12_000, 800, 45
TENDON = {"area": "1400 mm2", "depth": "720 mm", "stress": "1300 MPa", "loss": "20%"}
TENDON |= {"fy": "1600 MPa", "fu": "1860 MPa"}
FORCE = 1400 * 1300 * 0.8
FLANGE = {"width": "600 mm", "thickness": "150 mm"}
SHAPES = {
    "rectangle": ({"width": "350 mm"}, [(0, 800, 350)]),
    "T": ({"width": "200 mm", "top_flange": FLANGE}, [(0, 150, 600), (150, 800, 200)]),
    "I": (
        {"width": "120 mm", "top_flange": FLANGE, "bottom_flange": FLANGE},
        [(0, 150, 600), (150, 650, 120), (650, 800, 600)],
    ),
}
LINKS = {"area": "100 mm2", "spacing": "200 mm", "fy": "500 MPa"}
LOADED = {"loads": {"imposed": "Q", "period": "50 years"}, "target": prestressed.TARGET}
LOADED["variables"] = {"Q": {"distribution": "gumbel", "mean": "150 kN", "cov": 0.2}}


def beam(shape="rectangle", at=SPAN / 2, tendon=None, blocks=None, **changes):
    structure = {
        "kind": "rc-beam",
        "spans": [f"{SPAN} mm"],
        "supports": ["pin", "roller"],
        "section": SHAPES[shape][0] | {"height": f"{HEIGHT} mm"},
        "concrete": {"fc": f"{FC} MPa", "law": "parabola-rectangle"},
        "tendons": [TENDON | (tendon or {})],
        "point_loads": [{"at": f"{at} mm"}],
        "self_weight": False,
    }
    return case_of(structure | changes, **blocks or {})


def limits(case):
    return case.structure.limits(case.structure.means).loads[0]


def shear(case, at):
    """The shear in the left part of the beam when it fails in shear."""
    return limits(case)[1] * (1 - at / SPAN)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("area", [1100, 1800, 2600])
@pytest.mark.parametrize("bars", [[], [(900, 765), (400, 50)]])
def test_bending_agrees_with_concreteproperties(oracle, shape, area, bars):
    """With less steel the tendon would break first, which the peer does not see."""
    peer = oracle("peers.concreteproperties_prestress")
    section = peer.beam(SHAPES[shape][1], FC, [(area, 700, 1040)], bars)
    steel = {"fy": "500 MPa", "fu": "500 MPa", "rupture_strain": 0.2}
    layers = [steel | {"area": f"{a} mm2", "depth": f"{d} mm"} for a, d in bars]
    tendon = {"area": f"{area} mm2", "depth": "700 mm"}
    found = beam(shape, tendon=tendon, bars=layers, shear_checked_elsewhere=True).analyse()
    assert found.peak_load * SPAN / 4 == pytest.approx(
        section.ultimate_bending_capacity().m_x, rel=0.02
    )


def test_decompression_cracking_and_the_elastic_deflection_by_hand():
    concrete = {"fc": "200 MPa", "Ec": "36 GPa", "ft": "4 MPa", "peak_strain": 0.007}
    tendon = {"depth": "520 mm", "area": "700 mm2"}
    events = beam(concrete=concrete, tendon=tendon).analyse().events.set_index("event")
    area, inertia = 350 * 800, 350 * 800**3 / 12
    opening = FORCE / 2 * (120 + inertia / 400 / area)
    moments = np.array([opening, opening + 4 * inertia / 400])
    assert events["load"].iloc[:2].tolist() == pytest.approx(moments * 4 / SPAN, rel=0.025)
    sag = events["load"].iloc[0] * SPAN**3 / 48 / 36e3 / inertia
    assert events["deflection"].iloc[0] == pytest.approx(sag, rel=0.02)


def test_a_draped_tendon_fails_under_the_load_with_its_depth_there():
    draped = beam(at=3000, tendon={"end_depth": "400 mm"})
    straight = beam(at=3000, tendon={"depth": f"{400 + 320 * 0.75} mm"})
    assert limits(draped)[0] == pytest.approx(limits(straight)[0], rel=0.004)


def test_a_cracked_web_by_the_code_is_that_of_structuralcodes(oracle):
    code = oracle("structuralcodes.codes.ec2_2004")
    expected = code.VRdc(FC, 720, 1400, 350, FORCE, 350 * 800, FC, gamma_c=1)
    assert shear(beam(shear_model="EN 1992"), 6000) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("area", [100, 800])
def test_the_truss_by_the_code_is_that_of_structuralcodes(oracle, area):
    code, z = oracle("structuralcodes.codes.ec2_2004"), 0.9 * 720
    case = beam("T", shear_model="EN 1992", stirrups=[LINKS | {"area": f"{area} mm2"}])
    expected = max(
        min(
            code.VRds(area, 200, z, angle, 500, gamma_s=1),
            code.VRdmax(200, z, FC, angle, FORCE, 220e3, FC),
        )
        for angle in np.linspace(21.81, 45, 600)
    )
    assert shear(case, 6000) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(("model", "factor"), [("EN 1992", 1), ("best estimate", 0.8)])
def test_an_uncracked_web_is_that_of_structuralcodes(oracle, model, factor):
    code = oracle("structuralcodes.codes.ec2_2004")
    inertia, above = (600 * 800**3 - 480 * 500**3) / 12, 600 * 150 * 325 + 120 * 250**2 / 2
    ft = 0.3 * (FC - 8) ** (2 / 3)
    expected = factor * code.VRdc_prin_stress(inertia, 120, above, ft, FORCE, 240e3)
    assert shear(beam("I", at=1800, shear_model=model), 1800) == pytest.approx(expected, rel=1e-3)


def test_level_three_is_that_of_structuralcodes(oracle):
    code, z = oracle("structuralcodes.codes.mc2010"), 0.9 * 720
    force = shear(beam(at=3000, stirrups=[LINKS]), 3000)
    # The control section lies d from the load. The tendon is the chord, z / 2 below mid-depth.
    loads = code.create_load_dict(force * (3000 - 720), force, -FORCE, z / 2)
    angle = 20 + 1e4 * code.epsilon_x(200e3, 1400, z, loads)
    concrete = code.v_rdc_approx3(3, FC, z, 350, 200e3, 1400, loads, gamma_c=1)
    assert 21 < angle < 40
    assert force == pytest.approx(
        concrete + code.v_rds(100, 200, z, 500, angle, gamma_s=1), rel=2e-3
    )


def test_shrinkage_is_that_of_structuralcodes(oracle):
    code = oracle("structuralcodes.codes.ec2_2004")
    drying = code.k_h(250) * code.eps_cd_0(4, 0.12, 53, code.beta_RH(70))
    assert shrinkage(53, 250, 0.7) == pytest.approx(drying + code.eps_ca_inf(45), rel=1e-6)


def test_the_estimated_losses_by_hand():
    tendon = {"loss": None, "pretensioned": True, "diameter": "12.5 mm", "relaxation": "low"}
    case = beam(tendon=tendon | {"depth": "600 mm"})
    area, inertia, n = 350 * 800, 350 * 800**3 / 12, 195 / (22 * 4.5**0.3)
    restraint = 1400 * (1 / area + 200**2 / inertia)
    at_once = 1300 * n * restraint / (1 + n * restraint)
    initial, thickness = 1300 - at_once, 350 * 800 / 1150
    used = initial / 1860
    relaxed = initial * 0.66 * 2.5 * np.exp(9.1 * used) * 500 ** (0.75 * (1 - used)) * 1e-5
    by_drying = (1 + 0.5 / (0.1 * thickness ** (1 / 3)) * (35 / 45) ** 0.7) * (35 / 45) ** 0.2
    creep = by_drying * 16.8 / 45**0.5 / (0.1 + 3**0.2)
    lasting = (
        195e3 * shrinkage(45, thickness, 0.5) + 0.8 * relaxed + n * creep * initial * restraint
    )
    lasting /= 1 + n * restraint * (1 + 0.8 * creep)
    found = case.structure.estimated_loss(case.structure.tendons[0])
    assert found == pytest.approx((at_once + lasting) / 1300, rel=1e-6)
    assert "error of the losses" in case.structure.own_variables


def test_ducts_come_off_the_web_and_inclined_tendons_carry_shear():
    plain, with_duct = (
        beam("I", 1800, {"depth": "450 mm", "duct": duct}, shear_model="EN 1992")
        for duct in ("0 mm", "60 mm")
    )
    at = np.array([[1000.0]])
    widths = [it.structure.member(it.structure.means).width(at)[0, 0] for it in (plain, with_duct)]
    assert widths == [120, 90]
    assert limits(with_duct)[1] < 0.85 * limits(plain)[1]
    draped = beam(tendon={"end_depth": "420 mm"}).structure
    assert draped.member(draped.means).lift(at)[0, 0] == pytest.approx(FORCE * 0.1 * (1 - 1 / 6))


def test_strands_that_end_at_the_support_hold_less():
    def bearing(beyond):
        tendon = {"pretensioned": True, "diameter": "15.2 mm", "end_anchorage": f"{beyond} mm"}
        return limits(beam("I", 1500, tendon, stirrups=[LINKS]))[1]

    loads = [bearing(it) for it in (0, 300, 600, 3000)]
    assert loads[0] < 0.7 * loads[-1]
    assert np.all(np.diff(loads) >= 0)
    assert loads[-1] == pytest.approx(
        limits(beam("I", 1500, {"duct": "0 mm"}, stirrups=[LINKS]))[1]
    )


SHORT_OF_BOND = {"pretensioned": True, "diameter": "15.2 mm", "end_anchorage": "0 mm"}


def test_strands_slip_in_bending_where_shear_is_checked_elsewhere():
    """By hand: they slip where they hold just the moment that opens the section."""
    fctk, size = 0.7 * 0.3 * (FC - 8) ** (2 / 3), 0.19 * 15.2
    transfer = 1.2 * size * 1300 / (3.2 * 0.75 * fctk)
    opens = FORCE * (720 - HEIGHT / 2 + HEIGHT / 6)
    place = 0.9 * HEIGHT + transfer * opens / (FORCE * 0.9 * 720)
    found = beam(at=1500, tendon=SHORT_OF_BOND, shear_checked_elsewhere=True).analyse()
    assert found.failure_mode == "anchorage"
    assert found.peak_load * place * (1 - 1500 / SPAN) == pytest.approx(opens, rel=0.01)


def test_a_decks_strands_slip_in_bending_where_shear_is_checked_elsewhere():
    def bending(beyond):
        tendon = TENDON | SHORT_OF_BOND | {"end_anchorage": f"{beyond} mm"}
        truck = {"spacings": [], "wheels": ["300 mm"], "first_axle": "1500 mm"}
        keys = {"shear_checked_elsewhere": True, "truck": truck, "deflection_limit": 1}
        alike = beam("I", 1500, tendon, self_weight=True, shear_checked_elsewhere=True)
        found = deck_limits(deck(tendons=[tendon], **keys))
        assert found == pytest.approx(limits(alike)[:1], rel=0.01)
        return found[0]

    assert bending(0) < 0.5 * bending(3000)


def test_lost_steel_costs_at_least_its_share_and_the_concrete_carries_no_tension():
    concrete = {"fc": "45 MPa"}
    sound, half, little = (
        limits(beam("T", tendon={"section_loss": it}, concrete=concrete))[0]
        for it in (0, 0.5, 0.95)
    )
    assert half < 0.53 * sound
    assert little * SPAN / 4 < 1.02 * 70 * 1860 * 720


def test_names_give_the_priors_of_the_jcss():
    case = beam(tendon={"fu": "Y1860S7", "fy": None, "loss": "20% as drawn"})
    strength, loss = case.inputs["fu"], case.inputs["loss"]
    assert (strength.mean, strength.cov) == pytest.approx((1.04 * 1860, 0.025))
    assert (loss.mean, loss.cov) == pytest.approx((0.2, 0.3), rel=0.02)  # cut off at 0
    assert ra.named_prior("St 1570/1770").nominal == 1770


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"tendon": {"bonded": False}}, "unbonded and external tendons cannot"),
        ({"spans": ["6 m", "6 m"], "supports": ["pin", "roller", "roller"]}, "must have one span"),
        ({"supports": ["fixed", "roller"]}, "must have one span"),
        ({"tendon": {"pretensioned": True}}, "need their diameter"),
        ({"tendon": {"depth": "900 mm"}}, "tendon 1 lies outside the section"),
        ({"tendon": {"stress": "2100 MPa"}}, "exceeds fy"),
        ({"corrosion_current": 1}, "give each its diameter"),
        ({"stirrups": [LINKS | {"end": "13 m"}]}, "must lie on the beam"),
    ],
)
def test_what_cannot_be_assessed_is_refused(changes, cause):
    with pytest.raises(ra.InputError, match=cause):
        beam(**changes)


@pytest.mark.parametrize("seed", range(24))
def test_a_generated_beam_may_be_mirrored_and_never_jumps(seed):
    rng, case = np.random.default_rng(seed), prestressed.beam(seed)
    own, at = case.structure, rng.uniform(0.05, 0.5)
    values = dict(own.means.values)

    def loads(share=at, member=own, **changes):
        point = PointLoad.model_construct(at=share * own.length, share=None)
        placed = member.model_copy(update={"point_loads": [point]}).under(None)
        return placed.limits(ra.State(values | changes)).loads[0] + own.length * own.own_weight(
            values
        )

    first = loads()
    assert loads(1 - at) == pytest.approx(first, rel=1e-6)
    for name in ("fc", "fu", "loss", "depth"):
        assert loads(**{name: 1.01 * values[name]}) == pytest.approx(first, rel=0.05)
    assert loads(at + 1e-4) == pytest.approx(first, rel=0.01)
    more = [it.model_copy(update={"area": 1.1 * it.area}) for it in own.tendons]
    assert loads(member=own.model_copy(update={"tendons": more})).min() > 0.995 * first.min()
    tendon = own.tendons[0]
    bars = sum(1.08 * it.area * values["fy"] * it.depth for it in own.bars)
    plastic = tendon.area * values["fu"] * values["depth"] + bars
    assert (first[0] - own.length * own.own_weight(values)) * at * (1 - at) * own.length < plastic


@pytest.mark.parametrize("model", ["best estimate", "EN 1992"])
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("stirrups", [[], [LINKS]])
def test_the_hand_check_gives_the_models_load(shape, model, stirrups):
    tendon = {"pretensioned": True, "diameter": "12.5 mm"}
    case = beam(shape, 2000, tendon, LOADED, shear_model=model, stirrups=stirrups, self_weight=True)
    own = case.structure
    state = own.means._replace(factors=Factors(1.1, {"shear": 0.8}))
    found = own.failing_loads(state, case.loading)
    for index, (mode, least) in enumerate([("bending", 0.83), ("shear", 0.999)]):
        spot = Spot(state, found.places[0, index], found.loads[0, index])
        by_hand = list(own.explain(state, case.loading, mode, spot).values())[-1]
        assert least < by_hand * 1e3 / found.loads[0, index] < 1.01


def test_the_codes_check_by_hand():
    loads = {"imposed": "200 kN", "period": "50 years"}
    blocks = LOADED | {"loads": loads, "variables": None}
    case = beam(blocks=blocks, concrete={"fc": "C45"})
    found, force = ra.assess(case).code_check, 1400 * 1600 / 1.15
    assert found["effect"].tolist() == pytest.approx([900, 150], rel=1e-3)
    plain = 0.12 * (1 + (200 / 720) ** 0.5) * (100 * 1400 / 350 / 720 * 45) ** (1 / 3)
    expected = force * (720 - force / 2 / 30 / 350) / 1e6, (plain + 0.15 * 5.2) * 350 * 0.72
    assert found["resistance"].tolist() == pytest.approx(expected, rel=1e-3)


def deck(girder=None, blocks=None, **changes):
    sizes = {"width": "600 mm", "height": "800 mm", "web": "120 mm", "top_flange": "150 mm"}
    concrete = {"fc": f"{FC} MPa", "law": "parabola-rectangle"}
    sizes |= {"shape": "I", "bottom_flange": "150 mm", "concrete": concrete}
    structure = {
        "kind": "girder-deck",
        "span": f"{SPAN} mm",
        "width": "600 mm",
        "girders": 1,
        "girder": sizes | (girder or {}),
        "tendons": [TENDON],
        "truck": {"spacings": [], "wheels": ["300 mm"], "first_axle": "2500 mm"},
    }
    return case_of(structure | changes, **blocks or {})


def deck_limits(case):
    return case.structure.failing_loads(case.structure.means, Loading()).loads[0]


@pytest.mark.parametrize("stirrups", [[], [LINKS]])
@pytest.mark.parametrize(
    "tendon", [{}, {"end_depth": "450 mm"}, {"pretensioned": True, "diameter": "15 mm"}]
)
def test_a_deck_of_one_girder_is_a_beam(tendon, stirrups):
    alone = deck(tendons=[TENDON | tendon], stirrups=stirrups, deflection_limit=1)
    expected = limits(beam("I", 2500, tendon, stirrups=stirrups, self_weight=True))
    assert deck_limits(alone) == pytest.approx(expected, rel=0.005)


def test_a_moving_truck_finds_the_end_that_lacks_stirrups():
    truck = {"spacings": ["1.2 m"], "wheels": ["300 mm"]}
    left, right, both = (
        deck_limits(deck(truck=truck, stirrups=[LINKS | zone]))[1]
        for zone in ({"end": "6 m"}, {"start": "6 m"}, {})
    )
    assert left == pytest.approx(right, rel=1e-6)
    assert left < 0.85 * both


def test_no_place_of_the_truck_is_much_worse_for_shear_than_those_that_are_tried():
    truck = {"spacings": ["1.2 m"], "wheels": ["300 mm"]}
    for stirrups in ([], [LINKS]):
        standing = (
            deck_limits(deck(truck=truck | {"first_axle": f"{x} mm"}, stirrups=stirrups))[1]
            for x in range(100, 6000, 200)
        )
        assert deck_limits(deck(truck=truck, stirrups=stirrups))[1] < 1.02 * min(standing)


def test_a_wheel_off_a_boxs_axis_costs_shear_by_its_torque():
    box = {"shape": "box", "width": "1 m", "web": "100 mm"}
    centred, off = (
        deck_limits(
            deck(box, width="1 m", truck={"spacings": [], "wheels": [at], "first_axle": "1.2 m"})
        )
        for at in ("500 mm", "900 mm")
    )
    assert off[0] == pytest.approx(centred[0])
    # By statics the support takes 0.9 of the wheel and of its torque, which five harmonics blur.
    assert off[1] / centred[1] == pytest.approx(1 / (1 + 400 / 900), rel=0.05)


@pytest.mark.parametrize("wheel", [400, 2000, 3000])
def test_a_slab_shares_as_a_beam_on_springs_does(wheel):
    """The first harmonic of a grillage: a beam across the deck, on the girders' two stiffnesses."""
    concrete = {"fc": "200 MPa", "Ec": "36 GPa", "ft": "15 MPa", "peak_strain": 0.007}
    truck = {"spacings": [], "wheels": [f"{wheel} mm"], "first_axle": "6 m"}
    keys = {"girders": 4, "width": "8 m", "continuous_slab": "200 mm", "harmonics": 1}
    case = deck({"concrete": concrete}, truck=truck, tendons=[TENDON | {"area": "700 mm2"}], **keys)
    properties = case.structure.properties(case.structure.means)
    inertia = (600 * 800**3 - 480 * 500**3) / 12 + 700 * 195 / 36 * 320**2
    wave, plate, s = np.pi / SPAN, 36e3 * 200**3 / 12, 2000
    element = (
        np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) * plate / s**3
    )
    springs = np.tile([36e3 * inertia * wave**4, properties.torsion.stiffness * wave**2 / s**2], 4)
    matrix = np.diag(springs)
    for first in (0, 2, 4):
        matrix[first : first + 4, first : first + 4] += element
    forces = np.zeros(8)
    left, t = min(max(wheel - 1000, 0) // s, 2), (wheel - 1000) / s
    t -= left
    shapes = [1 - 3 * t**2 + 2 * t**3, t * (1 - t) ** 2, 3 * t**2 - 2 * t**3, t**2 * (t - 1)]
    forces[2 * left : 2 * left + 4] = shapes if t >= 0 else [1, t, 0, 0]
    shares = (springs * np.linalg.solve(matrix, forces))[::2]
    # Only the first harmonic of the load is shared, which has 8 / π² of the moment at midspan.
    expected = forces[::2] + (shares - forces[::2]) * 8 / np.pi**2
    moments = case.analyse().moments.iloc[1]
    assert (moments / moments.sum()).tolist() == pytest.approx(expected, abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_a_beam_far_beyond_the_code_misses(seed):
    assert ra.assess(prestressed.designed(seed, 1.5)).verdict == "misses"


def test_evidence_and_corrosion_act_and_the_report_is_written():
    tendon = {"diameter": "12.5 mm", "fu": "Y1860", "fy": None, "loss": None}
    blocks = copy.deepcopy(LOADED) | {"proof_load": {"carried": "330 kN"}}
    blocks["tests"] = {"fc": {"values": ["56 MPa", "61 MPa", "59 MPa"]}}
    keys = {"concrete": {"fc": "C45"}, "self_weight": True, "stirrups": [LINKS]}
    sound = ra.assess(beam("T", tendon=tendon, blocks=blocks, **keys))
    assert sound.steps["beta"].iloc[-1] > sound.steps["beta"].iloc[0]
    case = beam("T", tendon=tendon, blocks=LOADED, corrosion_current=0.3, **keys)
    assert ra.assess(case).beta < sound.steps["beta"].iloc[0] - 0.3
    report = write_report(next(iter(case.files)).parent)[0].read_text(encoding="utf-8")
    assert "has not been validated" in report
    assert "the steel in tension at its proof stress" in report


def test_a_deck_of_pretensioned_i_girders_gets_a_verdict_in_both_modes():
    girder = {"width": "980 mm", "web": "180 mm", "concrete": {"fc": "C45 precast"}}
    tendon = {"area": "3000 mm2", "depth": "720 mm", "stress": "1300 MPa", "loss": "22% as drawn"}
    tendon |= {"fu": "Y1770", "pretensioned": True, "diameter": "12.5 mm"}
    loads = {"traffic": {"model": "LM1", "carriageway": "7 m"}, "period": "15 years"}
    keys = {"span": "20 m", "width": "8 m", "girders": 8, "truck": None, "tendons": [tendon]}
    keys |= {"stirrups": [LINKS | {"area": "226 mm2", "fy": "B400"}], "surfacing": "2.5 kN/m"}
    keys |= {"castings": [{"top": "-180 mm", "bottom": "0 mm", "width": "1 m"}]}
    blocks = {"loads": loads, "target": {"beta": 3.3, "period": "15 years"}}
    case = deck(girder, blocks, continuous_slab="180 mm", **keys)
    found = ra.assess(case)
    assert sorted(found.modes.index) == sorted(found.code_check.index) == ["bending", "shear"]
    assert (found.verdict, found.code_check["utilisation"].max() < 1) == ("meets", True)


def test_a_weak_sample_sheds_its_prestress_and_an_overstressed_design_falls():
    topping = [
        {"top": "-200 mm", "bottom": "0 mm", "width": "600 mm", "concrete": {"fc": "40 MPa"}}
    ]
    own = deck({"concrete": {"fc": "C45"}}, castings=topping).structure
    strengths = np.linspace(8, 30, 23)
    loads = own.failing_loads(ra.State({"fc": strengths}), Loading()).loads
    assert loads[:, 0].min() > 0.9 * loads[:, 0].max()
    assert np.all(np.diff(loads[:, 1]) > 0)
    assert deck_limits(deck({"concrete": {"fc": "8 MPa"}}, castings=topping))[0] == 0


def test_a_load_tests_curve_tells_the_prestress_that_is_left(tmp_path):
    """The curve bends where the beam cracks, which it does sooner after larger losses."""
    keys = {"concrete": {"fc": "45 MPa"}, "stirrups": [LINKS], "self_weight": True}
    curve = beam("T", tendon={"loss": "32%"}, **keys).analyse().curve
    curve = curve[curve["load"] < 0.75 * curve["load"].max()] / [1, 1e3]
    curve.set_axis(["deflection (mm)", "load (kN)"], axis=1).to_csv(tmp_path / "a.csv", index=False)
    blocks = LOADED | {
        "load_test": {"curves": [{"file": str(tmp_path / "a.csv")}], "to_failure": False}
    }
    found = ra.assess(
        beam("T", tendon={"loss": "20% as drawn"}, blocks=blocks, **keys)
    ).engine.whole
    assert 0.25 < found.weights @ found.draw.values["loss"] < 0.34
