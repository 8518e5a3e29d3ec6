"""A composite beam's plates that buckle."""

import numpy as np
import pytest

import reassess as ra
from made_up import changed
from reassess.mechanics.composite.plates import shear_buckling
from scratch import case_of


def girder(web=(1400, 6), flange=(400, 25), studs=200, load="500 kN", **more):
    profile = {
        "web": {"height": f"{web[0]} mm", "thickness": f"{web[1]} mm"} | more,
        "top_flange": {"width": f"{flange[0]} mm", "thickness": f"{flange[1]} mm"},
        "fy": "355 MPa",
    }
    given = {"kind": "composite-beam", "span": "10 m", "self_weight": False, "profile": profile}
    given["slab"] = {"width": "2 m", "thickness": "120 mm", "concrete": {"fc": "30 MPa"}}
    given |= {"studs": {"count": studs, "resistance": "80 kN"}, "distributed_loads": [{}]}
    variables = {"Q": {"distribution": "gumbel", "mean": load, "cov": 0.25}}
    blocks = {"loads": {"imposed": "Q", "period": "50 years"}}
    return changed(given | {"elements": 8, "steps": 8}, variables, blocks, {})


@pytest.mark.parametrize(("spacing", "k_tau"), [(np.inf, 5.34), (2800, 6.34), (700, 25.36)])
def test_a_web_buckles_at_a_share_of_the_mean_of_its_critical_and_its_yield_stress(spacing, k_tau):
    plate = ra.Flange(400, 25)
    critical = k_tau * np.pi**2 * 210e3 / (12 * 0.91) * (6 / 1400) ** 2
    expected = 0.83 * np.sqrt(critical * 355 / np.sqrt(3)) * 1400 * 6
    found = shear_buckling(ra.Shape(6, 1450, plate, plate), 355, spacing)
    assert found == pytest.approx(expected, rel=0.003)


def test_a_slender_web_fails_early_and_stiffeners_help_it():
    result = ra.assess(case := girder())
    assert case.analyse().peak_load == pytest.approx(2 * 431e3, rel=0.005)
    assert (result.verdict, result.modes.index[0]) == ("misses", "shear")
    assert any("buckles in shear at 24%" in text for text in result.cautions)
    assert girder(stiffener_spacing="1.4 m").resistance() == pytest.approx(2 * 570e3, rel=0.005)


def test_shear_is_continuous_in_the_webs_thickness_and_a_stocky_web_yields():
    found = [girder((600, t)).structure for t in np.geomspace(4, 20, 160)]
    shears = np.array([it.properties(it.means).shear_resistance for it in found])
    assert 1 < (shears[1:] / shears[:-1]).min() < (shears[1:] / shears[:-1]).max() < 1.025
    assert shears[-1] == pytest.approx(650 * 20 * 355 / np.sqrt(3))


@pytest.mark.parametrize(
    ("web", "flange", "studs", "plates"),
    [
        ((400, 10), (400, 8), 40, "top flange"),
        ((400, 10), (400, 8), 200, None),  # all the steel is in tension
        ((400, 10), (250, 12), 40, None),
        ((400, 10), (250, 12), 0, "top flange"),
        ((1200, 10), (300, 20), 20, "web"),
        ((1200, 10), (300, 20), 200, None),
        ((1200, 10), (400, 8), 20, "top flange and web"),
    ],
)
def test_only_a_slender_plate_in_compression_is_named(web, flange, studs, plates):
    cure = girder(web, flange, studs).structure.unchecked.get("local buckling")
    assert cure == (plates and f"assess its slender {plates} with a model of your own")


def test_a_beam_with_such_a_plate_never_meets():
    result = ra.assess(girder((400, 10), (400, 8), 40, "50 kN"))
    assert result.verdict == "none"
    assert "local buckling may govern" in result.cautions[0]


@pytest.mark.parametrize("gap", [2, 50, 200, 300])
def test_two_close_loads_converge_to_the_moment_of_one(gap):
    def moments(places):
        profile = {"web": {"height": "250 mm", "thickness": "6.6 mm"}, "fy": "S235"}
        profile["top_flange"] = {"width": "135 mm", "thickness": "10 mm"}
        given = {"kind": "composite-beam", "span": "8 m", "profile": profile}
        given["slab"] = {"width": "2 m", "thickness": "120 mm", "concrete": {"fc": "C25"}}
        given["studs"] = {"count": 32, "resistance": "80 kN"}
        case = case_of(given | {"point_loads": [{"at": f"{x} mm"} for x in places]})
        return case.resistance(**case.inputs.sample(100, seed=1)) * places[0] / 2

    assert moments([4000 - gap / 2, 4000 + gap / 2]) == pytest.approx(moments([4000]), rel=0.02)


def test_a_slabs_bars_take_no_keys_of_bond():
    profile = {"web": {"height": "300 mm", "thickness": "8 mm"}, "fy": "355 MPa"}
    profile["top_flange"] = {"width": "170 mm", "thickness": "13 mm"}
    slab = {"width": "2 m", "thickness": "120 mm", "concrete": {"fc": "30 MPa"}}
    slab["bars"] = [{"area": "500 mm2", "depth": "40 mm", "fy": "500 MPa", "hooks": True}]
    given = {"kind": "composite-beam", "span": "8 m", "slab": slab, "profile": profile}
    with pytest.raises(ra.InputError, match="taken as anchored; delete hooks"):
        case_of(given | {"studs": {"count": 0}, "distributed_loads": [{}]})
