import numpy as np
import pytest
from scipy.optimize import brentq

import reassess as ra
from reassess.book.layout import case_folder
from reassess.mechanics.composite.analysis import traced
from reassess.mechanics.composite.studs import stud_resistance
from reassess.mechanics.fibres import forces
from reassess.mechanics.lightweight import lightweight_properties
from scratch import case_of

SPAN, WIDTH, SLAB, EC, ES, FC, FY = 6000, 1500, 100, 30_000, 210_000, 30, 300
PLATES = [(0, 10, 150), (10, 290, 8), (290, 305, 180)]  # top, bottom and width
AREA = sum((b - t) * w for t, b, w in PLATES)
CENTROID = sum((b**2 - t**2) / 2 * w for t, b, w in PLATES) / AREA
INERTIA = sum((b**3 - t**3) / 3 * w for t, b, w in PLATES) - AREA * CENTROID**2
SHEARING = SPAN / 8 / (ES / 2.6 * 8 * 305)  # the web's part of the deflection under 1 N
SPREAD = {"point_loads": [], "distributed_loads": [{}]}


def beam(studs, concrete=None, loads=None, **changes):
    return case_of(
        {
            "kind": "composite-beam",
            "span": f"{SPAN} mm",
            "point_loads": [{"at": "3 m"}],
            "self_weight": False,
            "slab": {
                "width": f"{WIDTH} mm",
                "thickness": f"{SLAB} mm",
                "concrete": concrete or {"fc": f"{FC} MPa", "law": "parabola-rectangle"},
            },
            "profile": {
                "web": {"height": "280 mm", "thickness": "8 mm"},
                "top_flange": {"width": "150 mm", "thickness": "10 mm"},
                "bottom_flange": {"width": "180 mm", "thickness": "15 mm"},
                "fy": f"{FY} MPa",
            },
            "studs": {"resistance": "80 kN"} | studs,
        }
        | changes,
        **{"loads": loads} if loads else {},
    )


def newmark(k):
    """Deflection and end slip for 1 N spread over the span, with k in N/mm for each mm."""
    apart, arm = ES * INERTIA + EC * WIDTH * SLAB**3 / 12, CENTROID + SLAB / 2
    axial = 1 / (1 / (ES * AREA) + 1 / (EC * WIDTH * SLAB))
    full = apart + axial * arm**2
    a = np.sqrt(k * full / (axial * apart))
    extra = (1 / np.cosh(a * SPAN / 2) + (a * SPAN) ** 2 / 8 - 1) / a**4 * (full / apart - 1)
    slip = arm / (apart * a**2) * (SPAN / 2 - np.tanh(a * SPAN / 2) / a)
    return (5 * SPAN**4 / 384 + extra) / full / SPAN + SHEARING, slip / SPAN


def elastic(count, stiffness):
    concrete = {"fc": "150 MPa", "Ec": f"{EC} MPa", "ft": "15 MPa", "peak_strain": 0.006}
    found = beam({"count": count, "stiffness": f"{stiffness} N/mm"}, concrete, **SPREAD).analyse()
    return np.divide([found.curve["deflection"][1], found.slips.iloc[1, 0]], found.curve["load"][1])


@pytest.mark.parametrize("count", [2, 10, 40, 200])
def test_newmarks_solution(count):
    (deflection, slip), exact = elastic(count, 1e5), newmark(count * 1e5 / SPAN)
    assert deflection == pytest.approx(exact[0], rel=0.005)
    assert slip == pytest.approx(exact[1], rel=0.015)  # ours lies half an element from the end


@pytest.mark.filterwarnings("ignore:.*studs find no room")
def test_no_and_full_interaction():
    apart = ES * INERTIA + EC * WIDTH * SLAB**3 / 12
    axial = 1 / (1 / (ES * AREA) + 1 / (EC * WIDTH * SLAB))
    full = apart + axial * (CENTROID + SLAB / 2) ** 2
    assert elastic(0, 1e5)[0] == pytest.approx(5 * SPAN**3 / 384 / apart + SHEARING, rel=0.005)
    assert elastic(10_000, 1e8)[0] == pytest.approx(5 * SPAN**3 / 384 / full + SHEARING, rel=0.005)


def plastic_moment(force):
    def steel(axis, power):
        return FY * sum(
            w * (b**power + t**power - 2 * np.clip(axis, t, b) ** power) / power
            for t, b, w in PLATES
        )

    force = min(force, AREA * FY * (1 - 1e-9))
    axis = brentq(lambda x: steel(x, 1) - force, 0, 305)
    return steel(axis, 2) + force * (SLAB - force / (2 * FC * WIDTH))


@pytest.mark.parametrize("count", [0, 10, 20, 30, 40, 100])
def test_rigid_plastic_capacity(count):
    found = beam({"count": count, "hardening": 0, "stiffness": "5000 kN/mm"}, elements=48).analyse()
    ratio = found.peak_load * SPAN / 4 / plastic_moment(count / 2 * 80e3)
    assert 0.98 < ratio <= 1  # the slab crushes while a little of the steel is still elastic
    assert ("connection" in found.failure_mode) == (0 < count <= 40)


@pytest.mark.parametrize("elements", [24, 96])
def test_with_all_defaults_full_connection_reaches_the_plastic_moment_under_a_point_load(elements):
    count = 2 * int(np.ceil(AREA * FY / 80e3))
    found = beam({"count": count}, {"fc": f"{FC} MPa"}, elements=elements).analyse()
    assert 0.97 < found.peak_load * SPAN / 4 / plastic_moment(np.inf) <= 1
    assert found.stud_forces.abs().max().max() <= 80e3


def test_every_state_is_in_equilibrium():
    places = [f"{x} mm" for x in (0, 300, 900, 1000, 2500, 4000, 5500, 5900)]
    case = beam(
        {"positions": places, "per_position": 3},
        {"fc": "30 MPa"},
        point_loads=[{"at": "2 m"}],
        permanent_loads=[{"intensity": "5 kN/m"}],
    )
    given = case.structure
    layout, packed = (
        given.geometry((given.usual_station,)).layout,
        given.properties(ra.State({})).packed(1),
    )
    states, loads, _ = traced(layout, packed)
    x = layout.at
    for state, load in zip(states, loads, strict=True):
        moments = 2.5 * x * (SPAN - x) + load * np.minimum(2 * x / 3, (SPAN - x) / 3)
        for now, moment in zip(state, moments, strict=True):
            slab, steel = (
                forces(packed.segments[0], getattr(packed, name)[0], now[name], now["curvature"])
                for name in ("slab", "steel")
            )
            assert slab.axial + steel.axial == pytest.approx(0, abs=1e-3 * AREA * FY)
            assert slab.moment + steel.moment == pytest.approx(moment, abs=1e-3 * moments.max())
    found = case.analyse()
    assert found.stud_forces.iloc[-1].sum() == pytest.approx(0, abs=1)
    assert 3 * found.stud_forces.iloc[-1].cumsum().max() == pytest.approx(states["force"][-1].max())


def test_half_a_symmetric_beam_stands_for_the_whole():
    half, whole = (
        beam({"count": 20}, point_loads=[{"at": at}]).analyse([3000, 4500])
        for at in ("3000 mm", "3000.01 mm")
    )
    assert half.peak_load == pytest.approx(whole.peak_load, rel=1e-4)
    assert half.deflections.iloc[-1].tolist() == pytest.approx(whole.deflections.iloc[-1], rel=2e-3)


def test_studs_break_at_their_slip_capacity_and_a_short_span_fails_in_shear():
    found = beam({"count": 10, "slip_capacity": "2 mm"}).analyse()
    assert (found.failure_mode, found.largest_slip) == ("connection", pytest.approx(2))
    found = beam({"count": 200}, point_loads=[{"at": "300 mm"}]).analyse()
    assert found.failure_mode == "shear"
    assert 0.95 * found.peak_load == pytest.approx(305 * 8 * FY / np.sqrt(3))
    crushed = beam({"count": 20}, permanent_loads=[{"intensity": "200 kN/m"}]).analyse()
    assert (crushed.peak_load, crushed.failure_mode) == (0, "fails under its permanent loads")


@pytest.fixture(scope="module", params=["", "beam2"])
def case(request):
    return ra.load_case(case_folder("composite-beam") / request.param)


def test_the_mesh_and_the_steps_do_not_matter(case):
    usual, fine = case.analyse(), case.with_structure(elements=96, steps=128).analyse()
    assert usual.peak_load == pytest.approx(fine.peak_load, rel=0.001)
    assert usual.curve["deflection"].iloc[-1] == pytest.approx(fine.curve.iloc[-1, 0], rel=0.01)
    assert case.resistance() == pytest.approx(usual.peak_load, rel=1e-6)


def test_opensees_agrees(case, oracle):
    peer, laws = oracle("peers.opensees_composite"), oracle("peers.opensees_beam")
    # OpenSees crushes at a point, so it cannot follow a long hinge.
    case = case.with_structure(self_weight=False, hinge_length=5.0)
    found = case.structure.properties(case.structure.means)
    concrete = found.slab.concrete.law(found.slab.length, 1, held=True).segments[0]
    steels = (laws.tabulated(s.law(1)[0], 0.2) for s in (found.steel, found.slab.bars[0].steel))
    deflection, load = peer.curve_of(case, laws.tabulated(concrete, 0.2), *steels, 120, 10, 60)
    assert len(load) == 61
    assert np.interp(deflection, *case.analyse().curve.to_numpy().T) == pytest.approx(
        load, rel=0.03
    )


def test_samples_with_doubled_deviations_all_finish(case):
    wide = {
        name: ra.Normal(mean=given.mean, sd=2 * given.sd).truncated(lower=0.05 * given.mean)
        for name, given in case.structure_inputs.marginals.items()
    }
    wide["h_slab"] = wide["h_slab"].truncated(lower=31)  # room for the bars
    samples = case.structure_inputs.replace(**wide).sample(10_000, seed=1)
    peaks = case.resistance(**samples)
    assert (peaks >= 0).all()
    assert (samples["t_web"][peaks == 0] < 0.5).all()  # such a foil buckles under its own weight


@pytest.mark.parametrize("seed", range(30))
def test_any_layout_finishes_below_its_plastic_capacity(seed):
    rng = np.random.default_rng(seed)
    places = [f"{x} mm" for x in rng.integers(0, SPAN, rng.integers(1, 40))]
    studs = {"positions": places} if seed % 2 else {"count": len(places)}
    at = int(rng.integers(1000, 5000))
    case = beam(studs | {"hardening": 0}, {"fc": "30 MPa"}, point_loads=[{"at": f"{at} mm"}])
    moment = case.analyse().peak_load * at * (SPAN - at) / SPAN
    assert 0.97 * plastic_moment(0) < moment < 1.02 * plastic_moment(len(places) / 2 * 80e3)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"thickness: h_slab": "thickness: 0 mm"}, "slab.thickness"),
        ({"thickness: h_slab": "thickness: 25 mm"}, "outside the section"),
        ({"count: 16": "positions: [5 m]"}, "must lie on the beam"),
        ({"count: 16": "count: -1"}, "studs.count"),
        ({"resistance: P": "diameter: 13 mm"}, "diameter, height and fu"),
        ({"at: 2.1 m": "at: 0 m", "at: 2.4 m": "at: 4.5 m"}, "bend nothing"),
    ],
)
def test_what_cannot_be_built_is_refused_by_name(edited, changes, cause):
    with pytest.raises(ra.InputError, match=cause):
        ra.load_case(edited("composite-beam", changes))


def test_the_eurocodes_formulas(oracle):
    ec2_2004 = oracle("structuralcodes.codes.ec2_2004")
    assert stud_resistance(13, 50, 567, 58, 25_090) == pytest.approx(53.1e3, rel=1e-3)
    assert stud_resistance(19, 100, 450, 25, 31_000) / 1.25 == pytest.approx(73.7e3, rel=1e-3)
    short, long = (stud_resistance(20, height, 450, 20, 30_000) for height in (60, 80))
    assert short / long == pytest.approx(0.8)
    for fc in (28, 48, 68):
        light, normal = lightweight_properties(fc, 1650), lightweight_properties(fc, 2200)
        assert (normal["Ec"], normal["ft"]) == pytest.approx(
            (ec2_2004.Ecm(fc), ec2_2004.fctm(fc - 8))
        )
        assert (light["Ec"] / normal["Ec"], light["ft"] / normal["ft"]) == pytest.approx(
            (0.5625, 0.85)
        )
        # Sargin's k, which Table 11.3.1 gives as 1.1 for a concrete with sand.
        assert 1.05 * light["Ec"] * light["peak_strain"] / fc == pytest.approx(1.1)
    printed = {"Ec": 25_090, "ft": 3.67, "peak_strain": 0.0022}  # Matos, Valente et al., Table 5
    assert lightweight_properties(58, 1811.5) == pytest.approx(printed, rel=0.1)


def test_a_stud_in_the_middle_of_a_symmetric_beam_does_nothing():
    places = [f"{x} mm" for x in (500, 1500, 4500, 5500)]
    without, with_it = (beam({"positions": places + more}).resistance() for more in ([], ["3 m"]))
    assert with_it == pytest.approx(without)


def test_the_beams_own_weight_takes_its_share():
    weight = (WIDTH * SLAB * 25 + AREA * 77) * 1e-6 * SPAN
    bare, heavy = (beam({"count": 200}, **SPREAD, self_weight=on) for on in (False, True))
    assert bare.resistance() - heavy.resistance() == pytest.approx(weight, rel=0.003)


@pytest.mark.filterwarnings("ignore:.*plays no part in the verdict")
def test_a_floor_acts_as_a_spread_load():
    structure = {"count": 200}
    floor = {"width": "3 m", "imposed": "4 kN/m2", "permanent": "2 kN/m2"}
    loaded = beam(structure, loads={"floor": floor, "period": "50 years"})
    assert loaded.margin()() == pytest.approx(beam(structure, **SPREAD).resistance() - 18 * SPAN)
    test_load = (18 * SPAN**2 / 8) / (SPAN / 4)
    assert loaded.index_of(ra.Normal(mean=test_load + 3e4, sd=1e4)).beta == pytest.approx(3)
