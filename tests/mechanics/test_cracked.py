"""No moment rests on the concrete's tensile strength, and a crack over a support is a hinge."""

import numpy as np
import pytest

import reassess as ra
from made_up import changed, drawn, slab

FY, FU, FC, WIDTH, HEIGHT, SPAN = 500, 540, 33, 300, 500, 6000
TWO = {"spans": ["6 m", "6 m"], "supports": ["pin", "roller", "roller"]}
CANTILEVER = {"spans": ["2 m"], "supports": ["fixed", "free"]}


def member(bars, structure=None, load=None):
    """`bars` has each layer's area and depth, and perhaps further keys."""
    layers = [
        {"area": f"{area} mm2", "depth": f"{depth} mm", "fy": f"{FY} MPa"} | dict(*more)
        for area, depth, *more in bars
    ]
    given = {"kind": "rc-beam", "spans": ["6 m"], "supports": ["pin", "roller"], "bars": layers}
    given |= {"section": {"width": f"{WIDTH} mm", "height": f"{HEIGHT} mm"}, "self_weight": False}
    given |= {"concrete": {"fc": f"{FC} MPa"}, "distributed_loads": [{}]}
    given |= {"shear_checked_elsewhere": True} | (structure or {})
    variables = {"Q": {"distribution": "gumbel", "mean": load or "8 kN", "cov": 0.25}}
    return changed(given, variables, {"loads": {"imposed": "Q", "period": "50 years"}}, {})


def plastic_moment(bars, strength=FU):
    """The largest moment of a section whose concrete takes no tension, by a stress block."""
    zones = np.linspace(0, HEIGHT, 2001)[:, None]
    areas, depths = np.array([bar[:2] for bar in bars], dtype=float).T
    about_axis = strength * areas * np.abs(depths - zones)
    return (about_axis.sum(axis=1) + FC * WIDTH * zones[:, 0] ** 2 / 2).min()


def turned(bars):
    return [(area, HEIGHT - depth) for area, depth, *_ in bars]


def test_a_cantilever_with_no_top_bars_misses_and_is_named():
    result = ra.assess(member([(1257, 450)], CANTILEVER | {"self_weight": True}))
    assert result.verdict == "misses"
    assert any("At 0.00 m the top has less than the least" in text for text in result.cautions)


def test_a_balcony_whose_bars_were_trodden_down_carries_what_those_bars_do():
    strip = {"spans": ["1.25 m"], "section": {"width": "1 m", "height": "160 mm"}}
    peak = member([(251, 100)], CANTILEVER | strip).analyse().peak_load
    yielding = 251 * FY * (60 - 251 * FY / (2 * FC * 1000)) / 625
    assert yielding < peak < 1.1 * yielding


def test_a_sound_beam_is_not_named():
    case = drawn({"distributed_loads": [{}]}, loads={"imposed": "50 kN", "period": "50 years"})
    assert not any("least reinforcement" in text for text in case.doubts())


def test_a_lightly_reinforced_beam_keeps_its_uncracked_stiffness():
    case = member([(100, 450)], {"concrete": {"fc": f"{FC} MPa", "Ec": "30 GPa"}})
    curve = case.analyse().curve
    elastic = 5 * SPAN**3 / (384 * 30e3 * WIDTH * HEIGHT**3 / 12)
    found = np.interp(10e3, curve["load"], curve["deflection"])
    assert found == pytest.approx(10e3 * elastic, rel=0.03)
    assert curve["load"].max() == pytest.approx(8 * plastic_moment([(100, 450)]) / SPAN, rel=0.01)


@pytest.mark.parametrize(
    "top",
    [[], [(157, 50)], [(157, 50, {"diameter": "10 mm", "start": "5 m", "end": "7 m"})]],
    ids=["none", "few", "few that stop"],
)
def test_cracking_over_a_support_is_no_collapse(top):
    simple = 2 * member([(1257, 450)]).analyse().peak_load
    assert member([(1257, 450), *top], TWO).analyse().peak_load > 0.7 * simple


def test_nothing_jumps_where_the_bars_begin_to_outlast_the_concrete():
    areas = 100 * 1.01 ** np.arange(130)
    for structure in (TWO, CANTILEVER):
        case = member([(1257, 450), (100, 50)], structure)
        bottom, top = case.structure.bars
        layers = ([bottom, top.model_copy(update={"area": area})] for area in areas)
        peaks = np.array([case.with_structure(bars=it).resistance() for it in layers])
        assert np.abs(np.diff(np.log(peaks))).max() < 0.05


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_no_member_exceeds_the_plastic_limit_of_its_cracked_sections(seed):
    rng = np.random.default_rng(seed)
    areas, covers = np.exp(rng.uniform(np.log(30), np.log(2500), 2)), rng.uniform(30, 200, 2)
    bars = [(areas[0], HEIGHT - covers[0]), (areas[1], covers[1])][: rng.choice([1, 2, 2, 2])]
    sagging, hogging = plastic_moment(bars), plastic_moment(turned(bars))
    continuous = 4 * (np.sqrt(sagging) + np.sqrt(sagging + hogging)) ** 2 / SPAN
    limits = [({}, 8 * sagging / SPAN), (CANTILEVER, hogging / 1000), (TWO, continuous)]
    for structure, limit in limits:
        assert 0.3 * limit < member(bars, structure).analyse().peak_load < 1.005 * limit


@pytest.mark.parametrize(("bars", "is_named"), [(1, True), (8, False)])
def test_a_slab_with_less_than_the_least_reinforcement_is_named(bars, is_named):
    doubts = slab({"bars": bars}).doubts()
    assert any("least reinforcement" in text for text in doubts) == is_named
