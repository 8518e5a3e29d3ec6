import math

import numpy as np
import pytest
from scipy import stats

import reassess as ra
from made_up import TARGET, TWO_SPANS, drawn
from reassess.actions.traffic_models import lanes_of, largest_traffic
from reassess.book import case_folder
from scratch import case_of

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


def test_a_cover_is_normal_but_stays_positive():
    cover = ra.named_prior("30 mm as drawn", "top cover").marginal
    scores = np.linspace(-6, 6, 25)
    values = cover.from_standard(scores)
    assert values[scores >= -1] == pytest.approx(35 + 12.5 * scores[scores >= -1])
    assert (np.diff(values, prepend=0) > 0).all()
    assert cover.to_standard(values) == pytest.approx(scores)
    assert cover.pdf(values) == pytest.approx(
        (cover.cdf(values * 1.0001) - cover.cdf(values * 0.9999)) / (2e-4 * values), rel=1e-3
    )
    assert (cover.cdf(0), cover.pdf(-1)) == (0, 0)
    assert (cover.mean, cover.sd) == pytest.approx((35, 12.5), rel=0.03)


def test_names_become_the_jcss_distributions():
    expected = {
        ("B500", None): (560, 30),
        ("S235", None): (235 / 0.83, 0.05 * 235 / 0.83),
        ("S235 JCSS", None): (235 * math.exp(0.07 * 1.75) - 20, 0.07 * 245.6),
        ("400 mm as drawn", "size"): (401.2, 6.4),
        ("2 m as drawn", "size"): (2003, 10),
        ("30 mm as drawn", "column cover"): (32.5, 7.5),
        ("320 MPa characteristic", "bars"): (380, 30),
    }
    for (name, of), moments in expected.items():
        found = ra.named_prior(name, of).marginal
        assert (found.mean, found.sd) == pytest.approx(moments, rel=0.002)
    belief = ra.named_prior("C25/30").belief
    assert (belief.mean, belief.n, belief.dof) == (pytest.approx(0.96 * 3.65), 3, 10)


@pytest.mark.parametrize(
    ("name", "of", "strength"),
    [
        *((f"C{it}", "concrete", int(it[:2])) for it in ("12/15", "25/30", "45/55", "90/105")),
        ("Rck 30", "concrete", 25),
        ("37 MPa cube", "concrete", 30),
        ("Rck 250", "concrete", 20 - (25 - 250 * 0.0980665) * 0.8),
        ("B 25", "concrete", 19.3),
        ("Bn 350", "concrete", 27.1),
        ("Bk 25", "concrete", 18.4),
        ("BSt III", "bars", 420),
        ("FeB44k", "bars", 430),
        ("Grade 40", "bars", 276),
        ("B500B", "bars", 500),
        ("S355J2", "structural steel", 355),
    ],
)
def test_a_grade_is_its_characteristic_strength(name, of, strength):
    grade, stated = ra.named_prior(name), ra.named_prior(f"{strength} MPa characteristic", of)
    assert (grade.of, grade.nominal) == (of, pytest.approx(strength))
    assert grade.marginal.quantile([0.05, 0.5]) == pytest.approx(
        stated.marginal.quantile([0.05, 0.5])
    )


def test_a_stronger_class_is_a_little_stronger():
    found = (ra.named_prior(f"{x} MPa characteristic", "concrete") for x in np.arange(5, 95, 0.5))
    steps = np.diff(np.log([it.belief.predictive().quantile(0.05) for it in found]))
    assert 0 < steps.min() <= steps.max() < 0.1


def test_b300_is_a_concrete_or_a_steel_by_its_place():
    mean = (300 * 0.0980665 * 0.77) ** 0.96
    for variables, fc in (({}, "B300"), ({"old": "B300"}, "old")):
        given = {"concrete": {"fc": fc}, "bars": [{"depth": "550 mm", "fy": "B300", "fu": None}]}
        case = drawn(given | {"distributed_loads": [{}]}, variables=variables)
        assert case.inputs[case.structure.concrete.fc].mean == pytest.approx(mean, rel=0.01)
        assert case.inputs["fy"].mean == 360
    loads = {"imposed": "100 kN", "period": "50 years"}
    assert case_of(None, loads=loads, variables={"fc": "B300"}).inputs["fc"].mean < 25
    with pytest.warns(ra.ReassessWarning, match="an old concrete too"):
        case_of(None, loads=loads, variables={"x": "B300"})


@pytest.mark.parametrize(
    ("floor", "years", "mean", "cov"),
    [
        ({"use": "office"}, 50, 3 / 1.35, 0.26),
        ({"use": "car park"}, 5, 0.395 * 2.5, 0.49),
        ({"use": "balcony"}, 1, 0.395 * 2.5, 0.49),
        ({"use": "library", "characteristic": "6 kN/m2"}, 50, 6 / 1.35, 0.26),
        ({"use": "office", "model": "JCSS", "width": "3.125 m"}, 50, 2.42, 0.36),
    ],
)
def test_a_floor_takes_its_model(floor, years, mean, cov):
    case = drawn(loads={"floor": {"width": "4 m"} | floor, "period": f"{years} years"})
    found = case.inputs["floor_load"]
    assert (1e3 * found.mean, found.cov) == pytest.approx((mean, cov), rel=0.02)
    assert ("floor_factor" in case.variables) == ("model" not in floor)


def test_the_characteristic_snow_is_exceeded_once_in_fifty_years():
    case = drawn(loads={"roof": {"snow": "1.2 kN/m2", "width": "4 m"}, "period": "1 year"})
    samples = case.inputs.sample(200_000, seed=1)
    snow = samples["snow_load"] * samples["snow_factor"]
    assert np.quantile(snow, 0.98) == pytest.approx(1.2e-3, rel=0.02)


def test_names_in_place_are_variables():
    case = ra.load_case(case_folder("office-beam"))
    found = {name: it.named.of for name, it in case.variables.items()}
    assert found["bottom_cover"] == "beam bottom cover"
    assert found["fy"] == found["stirrups_fy"] == "bars"
    assert case.variables["floor_load"].named.nominal == 3e-3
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
        ({"concrete": {"fc": "B200"}}, {}, "as in '18 MPa characteristic'.*cubes"),
        ({"concrete": {"fc": "160 MPa characteristic"}}, {}, "no usual strength of concrete"),
        ({"bars": [{"fy": "42 MPa characteristic"}]}, {}, "no usual strength of bars"),
        ({"bars": [{"fy": "St I"}]}, {}, "as in '320 MPa characteristic'"),
        ({"bars": [{"count": 4, "area": "900 mm2"}]}, {}, "either the area, or count and diameter"),
        ({}, {"wall": "7 kN/m"}, "structure.permanent_loads"),
        ({"concrete": {"fc": "C27"}}, {}, "nearest are C25, C30"),
        ({"concrete": {"fc": "C25/35"}}, {}, "nearest are C25"),
        ({"bars": [{"depth": "550 mm", "fy": "B510"}]}, {}, "nearest are B500"),
        ({"concrete": {"fc": "250 MPa cube"}}, {}, "outside the classes of cubes"),
        ({}, {"floor": {"width": "4 m"}}, "use, its characteristic load"),
        ({}, {"floor": {"use": "stairs", "model": "JCSS", "width": "4 m"}}, "JCSS has no model"),
        ({}, {"floor": {"use": "lobby", "model": "Eurocodes", "width": "4 m"}}, "give it"),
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
