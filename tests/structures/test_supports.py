"""Columns and flat slabs against closed forms, other programs, and what must always hold."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

import reassess as ra
import supports
from designed import verified
from reassess.book import write_report
from reassess.codes.concrete import DesignConcrete, Layer
from reassess.codes.factors import CodeFactors
from reassess.mechanics.model_code import creep_coefficient
from reassess.mechanics.punching import Head
from scratch import case_of

BARS = [(900, 45, 550), (1300, 255, 550)]
OFFICE = {"floor": {"use": "office", "permanent": "2 kN/m2"}, "period": "50 years"}
FORCES = {"permanent": "900 kN", "imposed": "300 kN", "period": "50 years"}


def layer(area, depth, fy):
    return {"area": f"{area} mm2", "depth": f"{depth} mm", "fy": f"{fy} MPa"}


def column(length=3000, ends=(0, 0), bars=BARS, blocks=None, **changes):
    structure = {
        "kind": "rc-column",
        "length": f"{length} mm",
        "section": {"width": "400 mm", "height": "300 mm"},
        "concrete": {"fc": "33 MPa", "Ec": "31 GPa", "peak_strain": 0.0022},
        "bars": [it if isinstance(it, dict) else layer(*it) for it in bars],
        "eccentricity": {"bottom": f"{ends[0]} mm", "top": f"{ends[1]} mm"},
        "creep": 0,
        "self_weight": False,
    }
    return case_of(structure | changes, **blocks or {})


def slab(place="inner", blocks=None, **changes):
    structure = {
        "kind": "flat-slab",
        "spans": ["6 m", "6 m"],
        "height": "260 mm",
        "depth": "220 mm",
        "ratio": "1%",
        "column": {"width": "400 mm", "height": "400 mm", "place": place},
        "concrete": {"fc": "30 MPa"},
        "fy": "500 MPa",
        "self_weight": False,
    }
    return case_of(structure | changes, **blocks or {})


def peak(case):
    return case.analyse().peak_load


EVEN = [(1000, 50, 400), (1000, 250, 400)]


def test_a_stub_carries_its_squash_load():
    assert peak(column(200, bars=EVEN)) == pytest.approx(33 * 118_000 + 400 * 2000, rel=0.003)


@pytest.mark.parametrize("creep", [0, 2])
def test_a_very_slender_column_carries_eulers_load(creep):
    concrete = 31e3 / (1 + creep) * (400 * 300**3 / 12 - 2000 * 100**2)
    euler = math.pi**2 * (concrete + 200e3 * 2000 * 100**2) / 80e3**2
    assert peak(column(80e3, bars=EVEN, creep=creep)) == pytest.approx(euler, rel=0.015)


def test_a_narrow_column_buckles_about_its_weak_axis():
    narrow = column(80e3, bars=EVEN, section={"width": "200 mm", "height": "300 mm"})
    spread = 2000 * 50**2 / 3  # of bars that lie evenly between the covers
    stiffness = 31e3 * (300 * 200**3 / 12 - spread) + 200e3 * spread
    assert peak(narrow) == pytest.approx(math.pi**2 * stiffness / 80e3**2, rel=0.015)


@pytest.mark.parametrize("length", [1500, 6000, 12000])
@pytest.mark.parametrize("ends", [(10, 10), (300, 300), (-50, 100)])
def test_a_slender_column_agrees_with_opensees(oracle, length, ends):
    peer = oracle("peers.opensees_column")
    theirs = peer.peak_load(400, 300, length, peer.sargin(33, 31e3, 0.0022), BARS, *ends)
    assert peak(column(length, ends)) == pytest.approx(theirs, rel=0.015)


def test_a_bowed_column_agrees_with_opensees(oracle):
    peer = oracle("peers.opensees_column")
    case = column(8000, (20, 20), concrete={"fc": "33 MPa", "law": "parabola-rectangle"})
    ours = case.structure.check(ra.State({"bow": 0.002}), case.loading, "compression").resistance
    theirs = peer.peak_load(400, 300, 8000, peer.parabola(33), BARS, 20, 20, bow=16)
    assert ours == pytest.approx(theirs, rel=0.015)


@pytest.mark.parametrize("seed", range(12))
def test_a_column_may_be_mirrored_and_never_jumps(seed):
    rng = np.random.default_rng(seed)
    length, ends = rng.uniform(1500, 10_000), rng.normal(0, 80, 2)
    bars = [(rng.uniform(200, 2500), depth, 500) for depth in (45, 150, 255)]
    load = peak(column(length, ends, bars))
    mirrored = [(area, 300 - depth, fy) for area, depth, fy in bars]
    assert peak(column(length, -ends[::-1], mirrored)) == pytest.approx(load, rel=1e-3)
    assert 0.97 * load < peak(column(1.01 * length, ends, bars)) < 1.002 * load
    more = [(1.01 * area, depth, fy) for area, depth, fy in bars]
    assert 0.998 * load < peak(column(length, ends, more)) < 1.015 * load


def test_a_stronger_concrete_never_makes_a_column_weaker():
    fc = {"variables": {"fc": {"distribution": "lognormal", "mean": "30 MPa", "cov": 0.2}}}
    for length, ends in [(2000, (5, 5)), (5000, (-40, 90)), (9000, (0, 20))]:
        case = column(length, ends, concrete={"fc": "fc"}, blocks=fc)
        steps = np.diff(np.log(case.resistance(fc=np.geomspace(10, 55, 300))))
        assert steps.min() > -1e-3
        assert steps.max() < 0.01


@pytest.mark.parametrize("length", [1500, 4000, 9000])
def test_more_creep_never_helps(length):
    loads = [peak(column(length, (-60, 120), creep=creep)) for creep in (0, 0.01, 1, 3)]
    assert (np.diff(loads) < 1e-3 * loads[0]).all()
    assert loads[1] == pytest.approx(loads[0], rel=0.005)


def test_the_creep_coefficient_is_that_of_structuralcodes(oracle):
    code = oracle("structuralcodes.codes.ec2_2004")
    for fc in (28, 53):
        by_drying = code.phi_RH(175, fc, 50, code.alpha_1(fc), code.alpha_2(fc))
        theirs = code.phi_0(by_drying, code.beta_fcm(fc), code.beta_t0(28))
        assert creep_coefficient(fc, 175) == pytest.approx(theirs)


def test_a_column_loses_the_steel_that_corrodes():
    bars = [
        {"count": 4, "diameter": "20 mm", "depth": f"{d} mm", "fy": "400 MPa"} for d in (50, 250)
    ]
    case = column(200, bars=bars, corrosion="uniform", corrosion_current=2)
    state, structure = ra.State({}, years=50), case.structure
    left = 800 * math.pi * (1 - 2 * 0.0116 * 2 * 0.85 * 50**0.71 / 0.71 / 20) ** 2
    assert structure.lost_share(state) == pytest.approx(1 - left / (800 * math.pi))
    found = structure.check(state, case.loading, "compression").resistance
    assert found == pytest.approx(33 * (120_000 - left) + 400 * left, rel=0.003)


def test_the_codes_section_has_its_balanced_moment():
    concrete, layers = DesignConcrete(30, CodeFactors()), [Layer(1000, it, 500) for it in (40, 360)]
    block = 0.8 * 360 * 3.5 / (3.5 + 500 / 1.15 / 200)
    force = 20 * 300 * block
    moment = force * (200 - block / 2) + 1000 * 500 / 1.15 * 320
    assert concrete.moment([(0, 400, 300)], layers, force) == pytest.approx(moment)


def test_the_codes_slender_column_by_hand():
    """At its design resistance, the moment by the nominal curvature uses up the section."""
    case = column(7000, (100, 100), [(1000, 50, 500), (1000, 250, 500)], {"loads": FORCES})
    found = verified(case)["compression"]
    relative, omega = found.resistance / (22 * 120e3), 2000 * 500 / 1.15 / (22 * 120e3)
    curvature = min((1 + omega - relative) / (0.6 + omega), 1) * 500 / 1.15 / 200e3 / (0.45 * 250)
    arm = 100 + 2 / 7**0.5 / 200 * 3500 + curvature * 7000**2 / 10
    layers = [Layer(1000, it, 500) for it in (50, 250)]
    moment = DesignConcrete(33, CodeFactors()).moment([(0, 300, 400)], layers, found.resistance)
    assert found.resistance * arm == pytest.approx(moment, rel=1e-3)
    assert found.effect == pytest.approx(1.35 * 900e3 + 1.5 * 300e3)


def test_floors_and_a_roof_gather_into_the_columns_force():
    floor = {"use": "office", "storeys": 4, "permanent": "7 kN/m2"}
    loads = {"floor": floor, "roof": {"snow": "1 kN/m2", "permanent": "5 kN/m2"}}
    blocks = {"loads": loads | {"period": "50 years"}}
    case = column(tributary_area="30 m2", self_weight=True, blocks=blocks)
    permanent = 30e3 * (4 * 7 + 5) + 25e-6 * 400 * 300 * 3000
    design = 1.35 * permanent + 1.5 * 30e3 * (4 * 3 + 0.5 * 1)
    assert verified(case)["compression"].effect == pytest.approx(design)
    assert peak(case) == pytest.approx(peak(column()) - permanent)


def test_an_inner_column_punches_where_the_two_curves_meet():
    yielding = 2 * math.pi * 5 * 220**2 * (1 - 5 / 60) / (1 - 800 / math.pi / 1320)

    def spare(force):
        turn = 1.5 * 1320 / 220 * 500 / 200e3 * (force / yielding) ** 1.5
        return 0.75 * (1600 + math.pi * 220) * 220 * 30**0.5 / (1 + 15 * turn * 220 / 32) - force

    found = slab().analyse()
    assert found.failure_mode == "punching"
    assert found.peak_load == pytest.approx(brentq(spare, 1, 1e7))
    assert slab(ratio="0.1%").analyse().failure_mode == "yielding"


@pytest.mark.parametrize("place", ["inner", "edge", "corner"])
def test_a_perimeter_agrees_with_its_polygon(oracle, place):
    shapely = oracle("shapely")
    left, low = (-250 if place == "corner" else -1e4), (-1e4 if place == "inner" else -150)
    within = shapely.box(left, low, 1e4, 1e4)
    outline = shapely.box(-250, -150, 250, 150).buffer(100, quad_segs=200)
    line, head = outline.exterior.intersection(within), Head(place, 500, 300)
    assert head.perimeter(100) == pytest.approx(line.length, rel=1e-4)
    assert head.offset(100) == pytest.approx(math.hypot(*line.centroid.coords[0]), abs=0.01)
    area = outline.intersection(within).area
    assert head.diameter(100) == pytest.approx((4 * area / math.pi) ** 0.5, rel=1e-4)


def test_a_moment_an_edge_and_lost_steel_each_cost_strength():
    central = peak(slab())
    assert central > peak(slab("edge")) > peak(slab("corner"))
    assert central > peak(slab(eccentricity="100 mm")) == peak(slab(eccentricity="-100 mm"))
    assert central > peak(slab(section_loss="10%")) > peak(slab(section_loss="30%"))


def test_the_codes_punching_by_hand():
    found = verified(slab(self_weight=True, blocks={"loads": OFFICE}))["punching"]
    stress = 0.12 * (1 + (200 / 220) ** 0.5) * 30 ** (1 / 3)
    assert found.resistance == pytest.approx(stress * (1600 + 4 * math.pi * 220) * 220)
    assert found.effect == pytest.approx(1.15 * 36e3 * (1.35 * 8.5 + 1.5 * 3))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: column(blocks={"loads": OFFICE}), "needs the structure's tributary_area"),
        (lambda: column(blocks={"loads": with_floor(model="JCSS")}), "tributary_area"),
        (lambda: column(bars=[(900, 320, 500)]), "outside the section"),
        (lambda: slab(depth="260 mm"), "less than the height"),
        (lambda: slab(column={"width": "400 mm"}), "a width and a height, or a diameter"),
        (lambda: slab(blocks={"loads": with_floor(width="6 m")}), "delete `width`"),
        (lambda: slab(blocks={"loads": with_floor(storeys=2)}), "its own floor alone"),
    ],
)
def test_what_makes_no_sense_is_refused(make, cause):
    with pytest.raises(ra.InputError, match=cause):
        make()


def with_floor(**changes):
    return OFFICE | {"floor": OFFICE["floor"] | changes}


def test_the_verdict_on_a_central_column_agrees_with_plain_sampling():
    """Its imperfections may lie either way, so it has two regions of failure."""
    blocks = {
        "variables": {"Q": {"distribution": "gumbel", "mean": "900 kN", "cov": 0.2}},
        "loads": FORCES | {"imposed": "Q"},
        "model_uncertainty": {"resistance": 1, "load": 1},
    }
    case, n = column(9000, bars=EVEN, blocks=blocks), 20_000
    scores = 1e-3 * np.random.default_rng(1).standard_normal((2, n))
    state = ra.State(dict(zip(("eccentricity as built", "bow"), scores, strict=True)))
    spare = case.structure.check(state, case.loading, "compression").resistance - 900e3
    assert ra.assess(case).pf == pytest.approx(1 - case.inputs["Q"].cdf(spare).mean(), rel=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("kind", [supports.column, supports.flat_slab])
@pytest.mark.parametrize("seed", range(3))
def test_a_member_far_beyond_the_code_misses(kind, seed):
    assert ra.assess(supports.designed(kind, seed, 1.5)).verdict == "misses"


@pytest.mark.slow
@pytest.mark.parametrize("kind", [supports.column, supports.flat_slab])
def test_evidence_acts_and_the_report_is_written(kind):
    structure, floor = kind(0, 260)
    structure |= {"corrosion_current": 0.5} if kind is supports.flat_slab else {}
    blocks = {
        "loads": {"floor": floor, "period": "50 years"},
        "target": supports.TARGET,
        "tests": {"fc": {"values": ["36 MPa", "41 MPa", "39 MPa"]}},
        "proof_load": {"carried": "9 kN/m2"},
    }
    case = case_of(structure, **blocks)
    steps = ra.assess(case).steps["beta"]
    assert steps.iloc[-1] > steps.iloc[-2] - 0.05
    report = write_report(next(iter(case.files)).parent)[0].read_text(encoding="utf-8")
    assert "hand check" in report.lower()
