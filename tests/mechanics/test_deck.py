import numpy as np
import pytest

import reassess as ra
from reassess.book.layout import case_folder
from scratch import case_of

SPAN, E, FORCE, DEPTH = 20_000, 36_000, 1500 * 1000, 700
AREA, INERTIA = 1000 * 800 - 800 * 600, (1000 * 800**3 - 800 * 600**3) / 12
TENDON = {"area": "1500 mm2", "depth": f"{DEPTH} mm", "stress": "1250 MPa", "loss": 0.2}
# So strong that it stays on its first tangent.
LINEAR = {"fc": "200 MPa", "Ec": f"{E} MPa", "ft": "4 MPa", "peak_strain": 0.007}
TENSION = {"distribution": "lognormal", "mean": "3 MPa", "cov": 0.3}


def deck(concrete=LINEAR, girders=1, wheels=(500,), variables=None, **changes):
    sizes = {"width": "1 m", "height": "800 mm", "concrete": concrete}
    structure = {
        "kind": "girder-deck",
        "span": f"{SPAN} mm",
        "width": f"{girders} m",
        "girders": girders,
        "girder": sizes | dict.fromkeys(["web", "top_flange", "bottom_flange"], "100 mm"),
        "tendons": [TENDON | {"fy": "1500 MPa", "fu": "1500 MPa", "rupture_strain": 0.2}],
        "truck": {"spacings": [], "wheels": [f"{at} mm" for at in wheels]},
    }
    return case_of(structure | changes, variables=variables)


def transformed(*added):
    """The centroid's depth and the inertia, with the tendon and more (area, depth, inertia)."""
    parts = np.array([(AREA, 400, INERTIA), (1500 * 195_000 / E, DEPTH, 0), *added])
    centroid = np.average(parts[:, 1], weights=parts[:, 0])
    return centroid, (parts[:, 2] + parts[:, 0] * (parts[:, 1] - centroid) ** 2).sum()


def test_phases_decompression_and_cracking_by_hand():
    topping = [{"top": "-100 mm", "bottom": "0 mm", "width": "1 m"}]
    found = deck(castings=topping, surfacing="3 kN/m").analyse()
    moment = 25e-6 * (AREA + 1e5) * SPAN**2 / 8 - FORCE * (DEPTH - 400)
    first = -FORCE / AREA + moment / INERTIA * np.array([-400, 400])
    centroid, inertia = transformed((1e5, -50, 1000 * 100**3 / 12))
    second = first + 3 * SPAN**2 / 8 / inertia * (np.array([0, 800]) - centroid)
    assert found.phases.to_numpy() == pytest.approx(np.array([first, second]), abs=0.02)
    moments = (np.array([0, 4]) - second[1]) * inertia / (800 - centroid)
    assert found.events["load"][:2].tolist() == pytest.approx(moments * 4 / SPAN, rel=0.01)


def test_the_capacity_by_hand():
    found = deck({"fc": "45 MPa", "law": "parabola-rectangle"}).analyse()
    zone = 1500 * 1500 / (17 / 21 * 45 * 1000)
    moment = found.peak_load * SPAN / 4 + 25e-6 * AREA * SPAN**2 / 8
    assert moment == pytest.approx(1500 * 1500 * (DEPTH - 99 / 238 * zone), rel=1e-3)


def test_concreteproperties_agrees(oracle):
    section = oracle("peers.concreteproperties_prestress").box()
    own_weight = 25e-6 * AREA * SPAN**2 / 8
    ultimate = deck({"fc": "45 MPa", "law": "parabola-rectangle"}).analyse().peak_load
    assert ultimate * SPAN / 4 + own_weight == pytest.approx(
        section.ultimate_bending_capacity().m_x, rel=0.01
    )
    cracking = section.calculate_cracking_moment(
        n=section.gross_properties.n_prestress,
        m_int=section.gross_properties.m_prestress,
        positive=True,
    )
    assert deck().analyse().events["load"][1] * SPAN / 4 + own_weight == pytest.approx(
        cracking, rel=0.02
    )


@pytest.mark.parametrize("wheel", [200, 2500, 3900])
def test_elastic_sharing_follows_the_hinged_plate(wheel):
    girders, loaded = 6, wheel // 1000
    bending, twisting = E * transformed()[1], E / 2.4 * 4 * (900 * 700) ** 2 / (2 * 1600 / 100)
    keys = np.eye(girders, girders - 1, -1) - np.eye(girders, girders - 1)
    force, deflections = np.eye(girders)[loaded], np.zeros(girders)
    for k in range(1, 200, 2):
        wave = k * np.pi / SPAN
        sag, turn, arms = 1 / (bending * wave**4), 1 / (twisting * wave**2), -500 * np.abs(keys)
        gaps = sag * keys.T @ force + turn * arms.T @ force * (wheel % 1000 - 500)
        shears = -np.linalg.solve(sag * keys.T @ keys + turn * arms.T @ arms, gaps)
        deflections += 2 / SPAN * sag * (force + keys @ shears)
    found = deck(girders=girders, wheels=[wheel]).analyse()
    ours = found.deflections.iloc[1] / found.curve["load"][1]
    assert ours.tolist() == pytest.approx(deflections, rel=0.01)


@pytest.fixture(scope="module")
def case():
    return ra.load_case(case_folder("bridge")).unloaded


def test_the_girders_carry_the_truck_and_share_it_ever_more(case):
    found = case.analyse()
    unit = case.geometry.layout.moments.sum(axis=0).max()
    assert found.moments.sum(axis=1).tolist() == pytest.approx(unit * found.curve["load"], rel=1e-5)
    shares = found.moments.max(axis=1) / found.moments.sum(axis=1)
    assert shares.iloc[-1] < shares[2]
    assert case.resistance() == pytest.approx(found.peak_load, rel=1e-5)


def test_the_mesh_hardly_matters_and_the_truck_stands_at_its_worst(case, edited):
    usual = case.analyse().events["load"]

    def loads(changes):
        return ra.load_case(edited("bridge", changes)).analyse().events["load"]

    fine = loads({"  surfacing:": "  elements: 96\n  harmonics: 15\n  surfacing:"})
    assert usual.tolist() == pytest.approx(fine, rel=0.01)
    for start in (4, 5.5, 7, 8.5):
        assert (
            loads({"    wheels:": f"    first_axle: {start} m\n    wheels:"}) > 0.99 * usual
        ).all()


def test_every_variable_acts_and_wide_samples_finish(case):
    usual = case.analyse().curve
    for name, mean in case.inputs.means.items():
        assert not np.allclose(case.analyse(**{name: 0.6 * mean}).curve, usual, rtol=1e-4), name
    wide = {
        n: m.with_parameter("sd", 2 * m.sd).truncated(lower=0)
        for n, m in case.inputs.marginals.items()
    }
    assert (case.resistance(**case.inputs.replace(**wide).sample(1000, seed=1)) > 0).all()


def test_a_deck_that_cannot_carry_itself_is_named():
    found = deck(surfacing="200 kN/m").analyse()
    assert (found.peak_load, found.failure_mode) == (0, "fails under its permanent loads")


def test_each_axle_needs_its_share(edited):
    with pytest.raises(ra.InputError, match="each of the 6 axles"):
        ra.load_case(edited("bridge", {"    wheels:": "    shares: [1, 2]\n    wheels:"}))


def test_the_analysis_ends_at_the_deflection_limit_in_a_batch_too():
    case = ra.load_case(case_folder("bridge")).unloaded
    found, free = case.analyse(), case.with_structure(deflection_limit=1.0).analyse()
    assert (found.failure_mode, free.failure_mode) == ("deflection limit", "crushing")
    assert found.curve["deflection"].iloc[-1] == pytest.approx(19_980 / 50, rel=1e-3)
    on_the_way = np.interp(19_980 / 50, free.curve["deflection"], free.curve["load"])
    assert [found.peak_load, case.resistance()] == pytest.approx([on_the_way] * 2, rel=1e-3)


def test_a_single_girders_shear_is_its_reaction():
    case = ra.load_case(case_folder("bridge")).unloaded
    truck = case.structure.truck.model_copy(update={"wheels": [500.0]})
    alone = case.with_structure(girders=1, width=1037.5, truck=truck)
    found, weight = (
        alone.analyse(),
        sum(p.load for p in alone.structure.phases(case.structure.means)),
    )
    assert found.shear == pytest.approx(0.519 * found.peak_load + weight * 19_980 / 2, rel=2e-3)


def test_a_girder_whose_top_cracks_under_its_prestress_still_stands():
    """Its tendon lies so low that the top cracks at the ends, yet within the section."""
    tendon = TENDON | {"area": "3000 mm2", "depth": "740 mm", "fy": "1500 MPa", "fu": "1500 MPa"}
    case = deck({"fc": "50 MPa", "ft": "ft"}, tendons=[tendon], variables={"ft": TENSION})
    assert -3e6 / AREA + 3e6 * 340 * 400 / INERTIA > 3  # the elastic tension at the top
    peaks = case.analyse_many({"ft": np.linspace(0.5, 5, 200)})["peak_load"]
    assert peaks.to_numpy() == pytest.approx(peaks.iloc[-1], rel=0.03)
