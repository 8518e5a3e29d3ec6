"""Evidence goes to the same steel in any order of the file, and a variable keeps its sign."""

import warnings
from itertools import permutations

import pytest
from scipy import stats

import reassess as ra
from made_up import TARGET, changed, drawn
from scratch import case_of

MAIN = {"count": 4, "diameter": "20 mm", "depth": "450 mm", "fy": "B500"}
HANGERS = {"area": "101 mm2", "diameter": "8 mm", "depth": "45 mm", "fy": "B220"}
LINKS = [{"area": "101 mm2", "spacing": "200 mm", "fy": "B500"}]
RESULTS = {"values": ["440 MPa", "455 MPa", "430 MPa", "450 MPa"]}
LOADS = {"floor": {"use": "office", "width": "4 m"}, "period": "50 years"}


def beam(steels, **blocks):
    given = {"kind": "rc-beam", "spans": ["6 m"], "supports": ["pin", "roller"], "steps": 8}
    given |= {"section": {"width": "300 mm", "height": "500 mm"}, "concrete": {"fc": "C25"}}
    return case_of(given | steels, loads=LOADS, **blocks)


@pytest.mark.parametrize("bars", list(permutations([MAIN, HANGERS])))
@pytest.mark.parametrize("keys", list(permutations(["bars", "stirrups"])))
def test_fy_is_the_main_bars(bars, keys):
    steels = {"bars": list(bars), "stirrups": LINKS}
    found = beam({key: steels[key] for key in keys}, tests={"fy": RESULTS}).structure
    assert [it.diameter for it in found.bars if it.fy == "fy"] == [20]
    assert found.stirrups[0].fy == "stirrups_fy"


def test_a_case_that_calls_the_main_bars_by_their_longer_name_still_opens():
    with pytest.warns(ra.ReassessWarning, match="'bars_fy' is the main steel"):
        case = beam({"stirrups": LINKS, "bars": [MAIN]}, tests={"bars_fy": RESULTS})
    assert (case.structure.stirrups[0].fy, case.structure.bars[0].fy) == ("fy", "bars_fy")


def test_the_report_says_which_steel_was_tested():
    case = beam({"stirrups": LINKS, "bars": [MAIN]}, tests={"fy": RESULTS})
    (caution,) = (it for it in ra.assess(case).cautions if "tests of steel" in it)
    assert "bars[1] only" in caution
    assert "'stirrups_fy'" in caution


def test_a_measured_loss_is_the_main_bars():
    layers = [{"depth": "550 mm", "diameter": "25 mm"}, HANGERS | {"fy": "500 MPa"}]
    given = {"distributed_loads": [{}], "corrosion_current": 3}
    first, second, alone = (
        it.lost_share(it.means._replace(years=20))
        for bars in (layers, layers[::-1], layers[:1])
        for it in [drawn(given | {"bars": bars}).structure]
    )
    assert first == second == alone


def own(variables, **blocks):
    loads = {"loads": {"imposed": "900 kN", "period": "50 years"}, "target": TARGET}
    return changed(
        None, variables, loads | {"model_uncertainty": {"resistance": 1, "load": 1}}, blocks
    )


@pytest.mark.parametrize("mean", [-5, 0, 0.01, 5])
def test_a_signed_variable_keeps_its_sign(mean):
    case = own({"e": {"distribution": "normal", "mean": f"{mean} mm", "sd": "30 mm"}})
    result = ra.assess(case, resistance=lambda e: 1e6 + 1e3 * e)
    assert result.pf == pytest.approx(stats.norm(mean, 30).cdf(-100), rel=0.1)
    assert not any("negative" in it for it in result.cautions)


def test_a_tested_stress_with_a_sign_has_partial_factors():
    stress = {"s": {"distribution": "normal", "mean": "2 MPa", "sd": "3 MPa"}}
    case = own(stress, tests={"s": {"values": ["-1 MPa", "2 MPa", "4 MPa"]}})
    found = ra.assess(case, resistance=lambda s: 1e6 + 1e4 * s).partial_factors
    assert found.values.loc["your model", "characteristic"]["s"] < 0


@pytest.mark.parametrize(("last", "is_said"), [(34, False), (50, True)])
def test_a_strong_core_that_does_harm_is_explained(last, is_said):
    cores = {"values": [f"{x} MPa" for x in (28, 31, 33, 29, 30, last)]}
    case = own(
        {"fc": {"distribution": "lognormal", "mean": "30 MPa", "cov": 0.2}}, tests={"fc": cores}
    )
    with warnings.catch_warnings(action="ignore", category=ra.ReassessWarning):
        cautions = ra.assess(case, resistance=lambda fc: 6e4 * fc).cautions
    assert any("widens the scatter more" in it for it in cautions) == is_said
