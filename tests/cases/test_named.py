import math

import numpy as np
import pytest
from scipy import stats

import reassess as ra
from made_up import TARGET, TWO_SPANS, drawn
from reassess.actions.traffic_models import lanes_of, largest_traffic
from reassess.book import case_folder

#: The mean in kN/m² and the CoV of the largest load, from 200,000 simulated histories.
FLOORS = [
    ("residence", 20, (0.56, 1.01), (1.96, 0.35)),
    ("residence", 50, (0.55, 0.81), (1.79, 0.27)),
    ("office", 20, (0.91, 1.07), (2.99, 0.52)),
    ("office", 50, (0.90, 0.76), (2.42, 0.36)),
    ("classroom", 20, (1.51, 0.57), (3.70, 0.23)),
    ("classroom", 50, (1.51, 0.57), (3.70, 0.23)),
]


@pytest.mark.parametrize(("use", "area", "one", "fifty"), FLOORS)
def test_floor_loads_agree_with_simulated_histories(use, area, one, fifty):
    for years, expected in ((1, one), (50, fifty)):
        found = ra.floor_load(use, area * 1e6, years).marginal
        assert (1e3 * found.mean, found.cov) == pytest.approx(expected, rel=0.03)


def test_a_floor_without_pulses_has_a_closed_form():
    gamma = stats.gamma(0.7**2 / 1.44, scale=1.44 / 0.7)
    levels = np.array([2, 6, 15, 30])
    beyond = 1 - gamma.cdf(levels) * np.exp(-30 / 5 * gamma.sf(levels))
    found = ra.floor_load("laboratory", 20e6, 30).marginal
    assert 1 - found.cdf(levels / 1e3) == pytest.approx(beyond, rel=0.01)


@pytest.mark.parametrize("use", ["lobby", "hotel room", "retail", "crowd", "library"])
def test_a_floor_load_grows_with_the_period(use):
    means = [ra.floor_load(use, 150e6, years).marginal.mean for years in (0.1, 1, 15, 200)]
    assert np.all(np.diff(means) > 0)


@pytest.mark.parametrize(
    ("years", "mean", "cov"), [(1, 0.63, 0.075), (15, 0.73, 0.065), (50, 0.77, 0.061)]
)
def test_largest_traffic(years, mean, cov):
    found = largest_traffic(years)[0].marginal
    assert (found.mean, found.cov) == pytest.approx((mean, cov), rel=0.012)


def test_lanes():
    assert [lanes_of(w) for w in (4000, 5600, 6000, 11_000)] == [
        (1, 3000),
        (2, 2800),
        (2, 3000),
        (3, 3000),
    ]


TANDEM = 1.33 * 220 * 3.7**2 / 8 + 9.3 * 3.7 * 4.3 / 2


@pytest.mark.parametrize(
    ("traffic", "moment"),
    [
        ({"model": "LM1", "lanes": [1]}, 600 * 3.7**2 / 8 + 27 * 3.7 * 4.3 / 2),
        ({"model": "LM1", "carriageway": "7 m"}, 1000 * 3.7**2 / 8 + 37 * 3.7 * 4.3 / 2),
        (
            {"model": "AASHTO tandem", "lanes": [0.5], "maximum": 1},
            1.2 * 0.5 * TANDEM,
        ),
        ({"model": "AASHTO tandem", "lanes": [0.05, 0.5], "maximum": 1}, 1.2 * 0.5 * TANDEM),
        ({"model": "AASHTO tandem", "lanes": [0.4, 0.1, 0.5], "maximum": 1}, 0.9 * TANDEM),
        ({"model": "AASHTO tandem", "carriageway": "12 m", "maximum": 1}, 0.65 * 4 * TANDEM),
        ({"model": "LM1", "lanes": [0.2, 0.6]}, 440 * 3.7**2 / 8 + 17.7 * 3.7 * 4.3 / 2),
        (
            {
                "axles": [{"at": "0 m", "load": "100 kN"}],
                "lanes": [1],
                "maximum": 1,
                "dynamic_factor": 1.2,
            },
            240,
        ),
    ],
)
def test_traffic_gives_the_moment_of_statics(traffic, moment):
    case = drawn(loads={"traffic": traffic, "period": "50 years"})
    moving = case.structure.loaded(case.loading).moving
    largest = moving.envelope[0, 0].max() * case.loads.traffic.weight
    assert largest / 1e6 == pytest.approx(moment, rel=0.003)


def test_names_become_the_jcss_distributions():
    expected = {
        ("B500", None): (560, 30),
        ("S235", None): (235 * math.exp(0.07 * 1.75) - 20, 0.07 * 245.6),
        ("400 mm as drawn", "size"): (401.2, 6.4),
        ("2 m as drawn", "size"): (2003, 10),
        ("30 mm as drawn", "top cover"): (35, 12.5),
        ("320 MPa characteristic", "bars"): (380, 30),
    }
    for (name, of), moments in expected.items():
        found = ra.named_prior(name, of).marginal
        assert (found.mean, found.sd) == pytest.approx(moments, rel=0.002)
    belief = ra.named_prior("C25/30").belief
    assert (belief.mean, belief.n, belief.dof) == (pytest.approx(0.96 * 3.65), 3, 10)
    own = ra.named_prior("17 MPa characteristic", "concrete").belief.predictive()
    assert own.quantile(0.05) == pytest.approx(17)


def test_names_in_place_are_variables():
    case = ra.load_case(case_folder("office-beam"))
    found = {name: it.named.of for name, it in case.variables.items()}
    assert found["bottom_cover"] == "beam bottom cover"
    assert found["fy"] == found["stirrups_fy"] == "bars"
    assert case.inputs["floor_load"].mean == ra.floor_load("office", 36e6, 50).marginal.mean
    assert (
        ra.load_case(case_folder("slab-bridge")).variables["bottom_cover"].named.of
        == "slab bottom cover"
    )


@pytest.mark.parametrize("name", ["office-beam", "slab-bridge"])
def test_the_examples_are_short_and_hold_no_distribution(name):
    text = (case_folder(name) / "case.yml").read_text(encoding="utf-8")
    assert len(text.splitlines()) < 25
    assert "distribution" not in text


@pytest.mark.parametrize(
    ("structure", "loads", "said"),
    [
        ({"concrete": {"fc": "B160"}}, {}, "as in '18 MPa characteristic'.*cubes"),
        ({"concrete": {"fc": "160 MPa characteristic"}}, {}, "no usual strength of concrete"),
        ({"bars": [{"fy": "42 MPa characteristic"}]}, {}, "no usual strength of bars"),
        ({"bars": [{"fy": "St I"}]}, {}, "as in '320 MPa characteristic'"),
        ({"bars": [{"count": 4, "area": "900 mm2"}]}, {}, "either the area, or count and diameter"),
        ({}, {"wall": "7 kN/m"}, "structure.permanent_loads"),
        ({"concrete": {"fc": "C27"}}, {}, "nearest are C25, C30"),
        ({"concrete": {"fc": "C25/35"}}, {}, "nearest are C25"),
        ({"bars": [{"depth": "550 mm", "fy": "B510"}]}, {}, "nearest are B500"),
        ({}, {"floor": {"use": "ofice", "width": "4 m"}}, "office"),
        ({}, {"floor": None, "traffic": {"model": "LM 1", "lanes": [1]}}, "LM1"),
        ({}, {"floor": None, "traffic": {"model": "AASHTO truk", "lanes": [1]}}, "AASHTO truck"),
        ({}, {"floor": None, "traffic": {"model": "HL-93", "lanes": [1]}}, "give the `maximum`"),
        ({}, {"floor": None, "traffic": {"model": "LM1"}}, "how much of the road"),
    ],
)
def test_what_is_unknown_is_refused_with_the_nearest_names(structure, loads, said):
    given = {"floor": {"use": "office", "width": "4 m"}, "period": "50 years"} | loads
    with pytest.raises(ra.InputError, match=said):
        drawn(TWO_SPANS | structure, loads=given, target=TARGET)


def test_a_drawn_depth_never_leaves_the_section_unless_the_drawing_does():
    def with_depth(depth):
        return drawn({"bars": [{"depth": f"{depth} mm as drawn"}], "distributed_loads": [{}]})

    assert np.isfinite(with_depth(550).resistance(depth=[540, 590])).all()
    with pytest.raises(ra.InputError, match="outside the section"):
        with_depth(600)


def test_the_model_of_storage_is_not_taken_in_silence():
    with pytest.warns(ra.ReassessWarning, match="no limit to what is stored"):
        ra.floor_load("storage", 100e6, 50)
