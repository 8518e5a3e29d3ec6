import pytest

import reassess as ra
from reassess.files import units


@pytest.mark.parametrize(
    ("text", "value", "dimension"),
    [
        ("3.6 m", 3600, units.LENGTH),
        ("−2.5cm", -25, units.LENGTH),
        ("2 in.", 50.8, units.LENGTH),
        ("599 mm2", 599, units.AREA),
        ("0.85 cm²", 85, units.AREA),
        ("30 N/mm^2", 30, units.STRESS),
        ("30 MPA", 30, units.STRESS),
        ("165 kg/cm2", 16.18097, units.STRESS),
        ("60 ksi", 413.6854, units.STRESS),
        ("10 kips", 44482.22, units.FORCE),
        ("2 t", 19613.3, units.FORCE),
        ("2 Mp", 19613.3, units.FORCE),
        ("165 kp/cm2", 16.18097, units.STRESS),
        ("40 psf", 0.00191521, units.STRESS),
        ("1.5 uA/cm2", 1.5, units.NUMBER),
        ("15 mA/m²", 1.5, units.NUMBER),
        ("3 kNm", 3e6, units.MOMENT),
        ("3 kN·m/rad", 3e6, units.MOMENT),
        ("65 J/m2", 0.065, units.LINE_FORCE),
        ("25 kN/m3", 25e-6, units.UNIT_WEIGHT),
        ("6 months", 0.5, units.TIME),
        ("15%", 0.15, units.NUMBER),
        ("2.2 ‰", 0.0022, units.NUMBER),
        ("5 mrad", 0.005, units.NUMBER),
    ],
)
def test_quantities_as_engineers_write_them(text, value, dimension):
    assert units.parse_quantity(text, dimension).value == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("250", "has no unit"),
        ("250 kN", "is a force"),
        ("3,6 m", "decimal point"),
        ("1 200 mm", "thousands"),
        ("3 furlongz", "not a known unit"),
        ("3 m**9**9**9", "not a known unit"),
        ("1e999 m", "expected a number"),
        ("__import__('os')", "expected a number"),
    ],
)
def test_bad_lengths_are_refused(text, cause):
    with pytest.raises(ra.InputError, match=cause):
        units.parse_quantity(text, units.LENGTH)
