"""The defaults against the Eurocodes' calibration, and against members designed to the code."""

import jupytext
import numpy as np
import pytest
from scipy import stats

import designed
import reassess as ra
from made_up import changed, drawn
from reassess.book.layout import ROOT
from reassess.report.assessment import report_of

PAGE = jupytext.read(ROOT / "chapters" / "practice" / "calibration.md")
CHAPTER = {"__name__": "chapter"}
for cell in PAGE.cells:
    if "the-calibration" in cell.metadata.get("tags", []):
        exec(cell.source, CHAPTER)
OFFICE = {"use": "office", "width": "4 m", "permanent": "4.5 kN/m2"}
BARS = {"area": "1257 mm2", "depth": "450 mm", "fy": "B500"}
LINKS = {"area": "101 mm2", "spacing": "200 mm", "fy": "B500"}


def office_beam(structure=None, floor=None, **blocks):
    given = {"kind": "rc-beam", "spans": ["6 m"], "supports": ["pin", "roller"]}
    given |= {"section": {"width": "300 mm", "height": "500 mm"}, "concrete": {"fc": "C25"}}
    given |= {"bars": [BARS], "stirrups": [LINKS]} | (structure or {})
    return changed(
        given, {}, {"loads": {"floor": OFFICE | (floor or {}), "period": "50 years"}}, blocks
    )


def test_the_grid_of_the_calibration():
    assert CHAPTER["indices"]("floor", 3000, 1.35).beta.mean() == pytest.approx(3.76, abs=0.05)
    assert CHAPTER["indices"]("snow", 1000, 0.821).beta.mean() == pytest.approx(3.15, abs=0.1)


#: The span in m; the width, height and depth in mm; the bars; the floor; and the index in bending
#: that an independent calculation gives with the calibration's models.
DESIGNED = [
    (6, 300, 500, 450, 1237, ("office", 4, 4.5), 4.29),
    (6, 150, 400, 360, 361, ("office", 1.2, 2.5), 4.11),
    (4.5, 1000, 180, 150, 448, ("residence", 1, 1.5), 4.48),
    (7, 300, 650, 590, 2078, ("retail", 5, 5.5), 4.23),
]


@pytest.mark.parametrize(("span", "width", "height", "depth", "area", "floor", "beta"), DESIGNED)
def test_a_member_that_just_satisfies_the_code(span, width, height, depth, area, floor, beta):
    given = {"spans": [f"{span} m"], "section": {"width": f"{width} mm", "height": f"{height} mm"}}
    given["bars"] = [{"area": f"{area} mm2", "depth": f"{depth} mm as drawn", "fy": "B500"}]
    floor = {"use": floor[0], "width": f"{floor[1]} m", "permanent": f"{floor[2]} kN/m2 as drawn"}
    result = ra.assess(office_beam(given | {"shear_checked_elsewhere": True}, floor))
    assert result.code_check["utilisation"]["bending"] == pytest.approx(1, abs=0.03)
    assert result.beta == pytest.approx(beta, abs=0.15)


@pytest.mark.slow
def test_the_generators_members_meet_the_target_and_overloaded_ones_miss():
    """Continuous beams whose stirrups just satisfy the code are the known exception."""
    exact, over = (designed.assessed(range(2, 12), used) for used in (1.0, 1.3))
    is_exception = (exact["members"] == "continuous") & (exact["mode"] == "shear")
    assert 3.8 < exact.beta.mean() < 4.5
    assert exact.beta[~is_exception].min() > 3.8
    assert exact.beta.min() > 3.3
    assert set(over.verdict) == {"misses"}


@pytest.mark.slow
def test_a_trace_of_loss_changes_little_and_more_never_helps():
    def beta(key, loss, **blocks):
        steel = {"bars": BARS, "stirrups": LINKS}[key]
        return ra.assess(office_beam({key: [steel | {"section_loss": loss}]}, **blocks)).beta

    sound, *corroded = (beta("bars", loss) for loss in (0, 0.001, 0.005, 0.03, 0.1))
    assert [beta("stirrups", 0.001), corroded[0]] == pytest.approx([sound, sound], abs=0.05)
    assert sound - 0.3 < corroded[1]
    assert np.all(np.diff(corroded) < 0)
    proven = {"proof_load": {"carried": "7 kN/m2"}}
    assert beta("bars", 0.03, **proven) < beta("bars", 0, **proven)


def test_a_cases_own_factor_on_bending_stands_for_the_error_of_pitting():
    pitted = {"bars": [BARS | {"section_loss": 0.1}]}
    default, own = (
        office_beam(pitted, **it) for it in ({}, {"model_uncertainty": {"resistance": 1}})
    )
    assert [len(it.structure.own_variables) for it in (default, own)] == [2, 1]
    assert [any("error of pitting" in x for x in it.doubts()) for it in (default, own)] == [
        False,
        True,
    ]
    given = office_beam(pitted | {"pitting_error": 0.8}).structure
    left = [it.properties(it.means).section.bars[0].area for it in (given, own.structure)]
    assert left[0] == pytest.approx(0.8 * left[1])


@pytest.mark.parametrize("floor", [{}, {"model": "JCSS"}])
def test_a_stub_does_not_change_the_floor(floor):
    stub = {"spans": ["6 m", "0.15 m"], "supports": ["pin", "roller", "free"]}
    stub["bars"] = [BARS, BARS | {"area": "101 mm2", "depth": "45 mm"}]
    plain, with_stub = (office_beam(it, floor) for it in (None, stub))
    assert with_stub.inputs["floor_load"].mean == plain.inputs["floor_load"].mean
    if not floor:
        assert ra.assess(with_stub).beta > ra.assess(plain).beta - 0.03


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_no_mode_is_worse_than_the_whole(seed):
    strip = {"spans": ["5.5 m"], "section": {"width": "1 m", "height": "220 mm"}, "stirrups": []}
    strip["bars"] = [{"area": "500 mm2", "depth": "190 mm", "fy": "B500"}]
    case = office_beam(strip, {"width": "1 m", "permanent": "1.8 kN/m2"}, target=designed.TARGET)
    result = ra.assess(case, seed=seed)
    assert result.modes["beta"].min() >= result.beta
    assert result.modes["beta_low"].min() >= -stats.norm.ppf(result.interval[1]) - 1e-9
    if not seed:
        assert result.verdict == "misses"
        assert "at least" not in "".join(report_of(case, result).html()).partition("</section>")[0]


def test_a_cantilevers_top_bars_never_reach_its_face():
    given = {"spans": ["2 m"], "supports": ["fixed", "free"]}
    given["section"] = {"width": "400 mm", "height": "760 mm"}
    given["section"]["top_flange"] = {"width": "1500 mm", "thickness": "190 mm"}
    case = office_beam(given | {"bars": [BARS | {"area": "500 mm2", "depth": "30 mm as drawn"}]})
    assert np.isfinite(case.resistance(depth=[0.03, 0.2, 5])).all()


def test_floors_snow_and_a_hoist_against_a_simulation_of_turkstras_rule():
    loads = {"floor": {"characteristic": "2 kN/m2", "width": "3 m"}, "period": "50 years"}
    loads["roof"] = {"snow": "1.5 kN/m2", "width": "3 m", "permanent": "0.5 kN/m2"}
    loads["further"] = [{"largest": {"force": "H", "at": "4 m"}}]
    variables = {"H": {"distribution": "gumbel", "mean": "22 kN", "cov": 0.2}}
    variables["K"] = {"distribution": "lognormal", "mean": 1, "cov": 0.15}
    blocks = {"fc": {"cov": 0.001}, "model_uncertainty": {"resistance": "K", "load": 1}}
    case = drawn({"shear_checked_elsewhere": True}, loads=loads, variables=variables, **blocks)
    rng, size = np.random.default_rng(3), 2_000_000

    def largest(mean, cov, years):
        scale = cov * mean * 6**0.5 / np.pi
        return rng.gumbel(mean + scale * (np.log(years / 50) - np.euler_gamma), scale, size)

    def lognormal(mean, cov):
        return mean * rng.lognormal(0, np.log1p(cov**2) ** 0.5, size) / np.hypot(1, cov)

    floor = lognormal(1, 0.1) * [largest(2 / 1.35, 0.26, years) for years in (50, 5)]
    snow = lognormal(0.81, 0.26) * [largest(1.5 / 0.821, 0.2, years) for years in (50, 5)]
    spare = 162.1 * lognormal(1, 0.15) - 24 * 0.5  # kN m
    effects = [
        floor[0] + snow[1],
        floor[1] + snow[0],
        floor[1] + snow[1] + largest(22, 0.2, 50) / 12,
    ]
    fails = 24 * np.array(effects) > spare
    either, worst = (
        -stats.norm.ppf(p) for p in (fails.any(axis=0).mean(), fails.mean(axis=1).max())
    )
    assert either - 0.03 < ra.assess(case).beta < worst + 0.03


def test_a_proof_load_has_no_lasting_factor_and_meets_every_weight():
    roof = {"snow": "1 kN/m2", "width": "2 m", "permanent": "3 kN/m2"}
    loads = {"floor": {"use": "office", "width": "4 m"}, "roof": roof, "period": "50 years"}
    case = drawn({"shear_checked_elsewhere": True}, loads=loads)
    state = ra.State(case.values_with({"floor_factor": 1.5, "usual_snow_load": 1}))
    failing = case.structure.failing_loads(state, case.trial).loads[0, 0]
    assert 4000 * failing == pytest.approx(162.1e6 / 8e6 - 6, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    "measured", [None, ["24 mm", "33 mm", "28 mm", "38 mm", "22 mm", "30 mm"]], ids=bool
)
@pytest.mark.parametrize("anchored", [{}, {"end_anchorage": "450 mm"}], ids=bool)
def test_a_sound_balcony_meets_the_target_with_its_top_cover_as_drawn(measured, anchored):
    """Neither tail of the cover may decide: not bars near the soffit, nor bars with no bond."""
    bars = {"count": 5, "diameter": "10 mm", "top_cover": "c", "inset": "5 mm", "fy": "B500"}
    given = {"spans": ["1.8 m"], "supports": ["fixed", "free"], "bars": [bars | anchored]}
    given |= {"section": {"width": "1000 mm", "height": "160 mm as drawn"}, "stirrups": []}
    blocks = {"variables": {"c": {"name": "25 mm as drawn", "of": "top cover"}}}
    blocks |= {"tests": {"c": {"values": measured}}} if measured else {}
    floor = {"use": "balcony", "width": "1 m", "permanent": "1.5 kN/m2 as drawn"}
    result = ra.assess(office_beam(given, floor, **blocks))
    assert 0.8 < result.code_check["utilisation"].max() < 1
    assert 3.8 < result.beta < 5
