import pytest

from reassess.files.units import parse_unit
from reassess.markup import plus_minus


@pytest.mark.parametrize(
    ("mean", "sd", "shown"),
    [
        (31, 3.1, "31.0 ± 3.1"),
        (0.85, 0.02, "0.850 ± 0.020"),
        (2000, 1000.4, "2000 ± 1000"),
        (106.83, 0.996, "106.8 ± 1.0"),
        (-5, 0, "−5.00 ± 0.00"),
    ],
)
def test_a_mean_and_its_deviation_end_at_the_same_place(mean, sd, shown):
    assert plus_minus(mean, sd) == shown


@pytest.mark.parametrize("text", ["kN/m2", "cm^2", "kN/m3", "kN m", "MPa", "%", ""])
def test_a_units_label_is_the_same_unit_with_no_digit(text):
    unit = parse_unit(text)
    assert parse_unit(unit.label)[1:] == unit[1:]
    assert not set(unit.label) & set("^234")
