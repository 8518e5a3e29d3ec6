import numpy as np
import pytest

import reassess as ra
from reassess.book.layout import case_folder
from scratch import case_of

BAR = {"area": f"{3 * np.pi * 100} mm2", "depth": "450 mm", "fy": "500 MPa", "fu": "500 MPa"}
BOTH_FACES = [BAR, BAR | {"depth": "50 mm"}]
MIDSPAN, SPREAD = {"point_loads": [{"at": "3 m"}]}, {"distributed_loads": [{}]}
L = 6000


def beam(supports=("pin", "roller"), spans=("6 m",), **changes):
    structure = {
        "kind": "rc-beam",
        "spans": spans,
        "supports": supports,
        "self_weight": False,
        "section": {"width": "300 mm", "height": "500 mm"},
        "concrete": {"fc": "30 MPa", "law": "parabola-rectangle"},
        "bars": [BAR],
        "shear_checked_elsewhere": "stirrups" not in changes,
    }
    return case_of(structure | changes)


def test_section_a_over_a_simple_span():
    results = [beam(elements=n, **MIDSPAN).analyse() for n in (4, 24, 200)]
    assert [r.peak_load for r in results] == pytest.approx([132.92e3] * 3, abs=10)
    assert np.ptp([r.curve["deflection"].iloc[-1] for r in results]) < 1e-6
    assert list(results[0].events["event"]) == ["yield", "crushing"]
    assert "NOT checked" in repr(results[0])


@pytest.mark.parametrize(("start", "end"), [(1850, 2100), (300, 420), (2900, 3700), (100, 1300)])
def test_the_largest_moment_under_a_short_load_is_found(start, end):
    loaded = beam(distributed_loads=[{"start": f"{start} mm", "end": f"{end} mm"}])
    reaction = 1 - (start + end) / 2 / L
    largest = reaction * (start + reaction * (end - start) / 2)
    assert loaded.analyse().peak_load == pytest.approx(199.38e6 / largest, rel=0.002)


EI = 30_000 * 300 * 500**3 / 12 + 170_000 * 2 * 3 * np.pi * 100 * 200**2
SPRING = 3 * EI / L


@pytest.mark.parametrize(
    ("supports", "layout", "flexibility", "fixing"),
    [
        (["pin", "roller"], MIDSPAN, 1 / 48, 0),
        (["pin", "roller"], SPREAD, 5 / 384, 0),
        (["fixed", "roller"], MIDSPAN, 7 / 768, -3 / 16),
        (["fixed", "fixed"], SPREAD, 1 / 384, -1 / 12),
        (["fixed", "free"], {"point_loads": [{"at": "6 m"}]}, 1 / 3, -1),
        (["fixed", "free"], SPREAD, 1 / 8, -1 / 2),
        ([{"rotational_stiffness": f"{SPRING} N mm"}, "roller"], MIDSPAN, 23 / 1536, -3 / 32),
        (["pin", {"vertical_stiffness": f"{EI / L**3} N/mm"}], MIDSPAN, 1 / 48 + 1 / 4, 0),
        ([{"kind": "fixed", "free_rotation": "5 mrad"}, "roller"], MIDSPAN, 1 / 48, 0),
        (["pin", "roller", "roller"], MIDSPAN | {"spans": ["6 m", "6 m"]}, 23 / 1536, 0),
    ],
)
def test_the_first_step_is_elastic(supports, layout, flexibility, fixing):
    concrete = {"fc": "30 MPa", "Ec": "30 GPa"}
    result = beam(supports, concrete=concrete, bars=BOTH_FACES, steps=200, **layout).analyse()
    deflection, load = result.curve.iloc[1]
    assert deflection / load == pytest.approx(flexibility * L**3 / EI, rel=4e-3)
    assert result.support_moments[1][1] / load / L == pytest.approx(fixing, rel=4e-3, abs=1e-4)


@pytest.mark.parametrize(
    ("supports", "layout", "factor"),
    [
        (["fixed", "roller"], MIDSPAN, 6),
        (["fixed", "roller"], {"point_loads": [{"at": "2 m"}, {"at": "4 m"}]}, 8),
        (["fixed", "roller"], SPREAD, 6 + 4 * 2**0.5),
        (["fixed", "fixed"], SPREAD, 16),
        (["pin", "roller", "roller"], MIDSPAN | {"spans": ["6 m", "4 m"]}, 6),
    ],
)
def test_a_ductile_beam_reaches_its_plastic_collapse_load(supports, layout, factor):
    bars = [bar | {"area": "400 mm2"} for bar in BOTH_FACES]
    case = beam(supports, bars=bars, hinge_length="1 m", **layout)
    plastic = case.structure.properties(ra.State({})).section.moment_curvature().capacity
    result = case.analyse()
    # One hinge crushes while the other, in this section, still has a little to gain.
    assert 0.96 < result.peak_load / (factor * plastic / L) < 1.0005
    assert result.failure_mode == "mechanism"


def random_beam(seed, **more):
    rng = np.random.default_rng(seed)
    spans = rng.uniform(3000, 8000, rng.integers(1, 4)).round()
    length, flange = spans.sum(), {"width": "700 mm", "thickness": "90 mm"}
    ends = ["pin", "fixed", {"rotational_stiffness": "2e4 kN m", "free_rotation": "1 mrad"}]
    extra = {"start": f"{0.2 * length} mm", "end": f"{0.7 * length} mm"}
    return beam(
        [ends[seed % 3], *["roller"] * len(spans)],
        [f"{span} mm" for span in spans],
        section={"width": "250 mm", "height": "500 mm", "top_flange": flange if seed % 2 else None},
        concrete={"fc": f"{rng.uniform(20, 60)} MPa"},
        bars=[
            {"area": f"{rng.uniform(500, 1800)} mm2", "depth": depth, "fy": "500 MPa", **reach}
            for depth, reach in (("450 mm", {}), ("50 mm", {}), ("400 mm", extra))
        ],
        point_loads=[{"at": f"{x} mm"} for x in rng.uniform(0, length, 2).round()],
        distributed_loads=[{}],
        self_weight=True,
        **more,
    )


@pytest.mark.parametrize("seed", range(12))
def test_every_step_is_in_equilibrium_and_the_mesh_does_not_matter(seed):
    case = random_beam(seed)
    result, structure = case.analyse(), case.structure
    weight = 25e-6 * structure.properties(ra.State({})).section.shape.area * structure.length
    load, reactions = result.curve["load"].to_numpy(), result.reactions.to_numpy()
    assert reactions.sum(axis=1) == pytest.approx(load + weight)
    arm = sum(part.force * (part.start + part.end) / 2 for part in structure.loads)
    turning = reactions @ np.append(0, np.cumsum(structure.spans)) - result.support_moments[1]
    assert turning.to_numpy() == pytest.approx(load * arm + weight * structure.length / 2)
    assert result.events["load"].is_monotonic_increasing
    for finer in ({"elements": 48}, {"steps": 64}):
        refined = random_beam(seed, **finer).analyse()
        assert refined.peak_load == pytest.approx(result.peak_load, rel=0.005)
        at_failure = [r.curve["deflection"].iloc[-1] for r in (result, refined)]
        assert at_failure[0] == pytest.approx(at_failure[1], rel=0.03)


def test_the_papers_beam_does_not_depend_on_the_mesh_or_the_step(edited):
    usual = ra.load_case(case_folder("rc-beam")).analyse().curve.iloc[-1]
    for finer in ("elements: 48", "steps: 64"):
        folder = edited("rc-beam", {"  kind: rc-beam\n": f"  kind: rc-beam\n  {finer}\n"})
        refined = ra.load_case(folder).analyse().curve.iloc[-1]
        assert refined["load"] == pytest.approx(usual["load"], rel=0.005)
        assert refined["deflection"] == pytest.approx(usual["deflection"], rel=0.03)


def test_weak_stirrups_fail_in_shear_at_the_truss_resistance():
    stirrups = [{"area": "57 mm2", "spacing": "200 mm", "fy": "500 MPa"}]
    result = beam(point_loads=[{"at": "1 m"}], stirrups=stirrups, shear_model="EN 1992").analyse()
    assert (result.failure_mode, result.shear_checked) == ("shear", True)
    assert result.peak_load * 5 / 6 == pytest.approx(57 * 500 / 200 * 0.9 * 450 * 2.5)


def test_a_beam_that_cannot_carry_its_permanent_load_has_no_resistance():
    result = beam(permanent_loads=[{"intensity": "50 kN/m"}], **MIDSPAN).analyse()
    assert (result.peak_load, result.failure_mode) == (0, "permanent load")
    lighter = beam(permanent_loads=[{"intensity": "20 kN/m"}], **MIDSPAN).analyse()
    assert lighter.peak_load == pytest.approx(132.92e3 - 20 * L / 2, abs=10)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"supports": ["pin", "free"]}, "mechanism"),
        ({"supports": ["roller", "roller"]}, "mechanism"),
        ({"supports": ["pin"]}, "need 2 supports"),
        ({"bars": [BAR | {"depth": "510 mm"}]}, "bar layer 1: it lies outside"),
        ({"bars": [BAR | {"end": "4 m"}]}, "no bars at"),
        ({"point_loads": [{"at": "7 m"}]}, "must lie on the beam"),
        ({"point_loads": [{"at": "6 m"}]}, "stand on the supports"),
        ({"point_loads": []}, "needs point_loads"),
    ],
)
def test_a_beam_that_cannot_be_built_is_refused_by_name(changes, cause):
    with pytest.raises(ra.InputError, match=cause):
        beam(**MIDSPAN | changes)


@pytest.mark.parametrize("law", ["parabola-rectangle", "softening"])
@pytest.mark.parametrize("fixed", [False, True])
def test_the_curve_agrees_with_opensees(oracle, law, fixed):
    peer = oracle("peers.opensees_beam")
    case = beam(
        ["fixed" if fixed else "pin", "roller"],
        point_loads=[{"at": "2 m"}, {"at": "4 m"}],
        # With less fracture energy the moment dips at cracking, and OpenSees stops there.
        concrete={"fc": "30 MPa"} | ({"Gf": "1 N/mm"} if law == "softening" else {"law": law}),
        bars=[bar | {"fu": "600 MPa"} for bar in BOTH_FACES],
        hinge_length="0 mm",
    )
    ours, section = case.analyse().curve, case.structure.properties(ra.State({})).section
    concrete = peer.tabulated(section.concrete.law(section.length, 1).segments[0], 0.5)
    steel = peer.tabulated(section.bars[0].steel.law(1)[0], 0.5)
    fibres = concrete, [(0, 500, 300)], [(bar.area, bar.depth, steel) for bar in section.bars], 100
    nodes = np.unique([*np.linspace(0, 500, 21), *np.linspace(0, L, 61)])
    supports, reach = {0: np.inf if fixed else 0, L: 0}, ours["deflection"].iloc[-1]
    deflection, load = peer.beam_curve(
        nodes, supports, [2000, 4000], fibres, 3000, reach, 100, "dispBeamColumn", 2
    )
    assert len(load) == 101
    assert np.interp(deflection, *ours.to_numpy().T) == pytest.approx(load, abs=0.02 * load.max())


@pytest.mark.parametrize("seed", range(6))
def test_the_limit_in_shear_is_where_the_whole_analysis_fails_in_it(seed):
    case = random_beam(seed, stirrups=[])
    whole, limits = case.analyse(), case.structure.pulling.limits(ra.State({}))
    bending = random_beam(seed).analyse().peak_load
    assert whole.failure_mode == "shear"
    assert limits.loads[0] == pytest.approx([bending, whole.peak_load], rel=0.02)


def test_a_cantilevers_tip_has_the_shear_resistance_of_its_top_bars():
    top = {"bars": [BAR | {"depth": "50 mm"}], "stirrups": [], "point_loads": [{"at": "1 m"}]}
    result = beam(["fixed", "free"], ["1 m"], shear_model="EN 1992", **top).analyse()
    by_hand = 0.18 * (1 + (200 / 450) ** 0.5) * (100 * 942.5 / 135_000 * 30) ** (1 / 3) * 135_000
    assert (result.failure_mode, result.peak_load) == ("shear", pytest.approx(by_hand, rel=1e-3))
