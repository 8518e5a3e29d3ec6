"""Cores as the laboratory reports them."""

import pytest

import reassess as ra
from made_up import beam, with_file
from reassess.assessment.engine import Engine
from reassess.assessment.gathering import gather

VALUES = {"values": ["30 MPa", "40 MPa", "35 MPa"]}
TABLE = "strength (MPa),length (mm),diameter (mm)\n30,100,100\n40,200,100\n35,150,100\n"
SIZES = {"length_column": "length", "diameter_column": "diameter"}


def read(**block):
    return beam(tests={"fc": block}).tested[0].results


def posterior(**block):
    case = beam(tests={"fc": block})
    engine = Engine(case, gather(case), 1)
    return engine.model(engine.gathered.pieces).beliefs.parameters["fc"]


def test_cubes_and_short_cores_become_cylinders():
    squat = [24.6, 32.8, 28.7]
    assert read(**VALUES, specimen="cube") == pytest.approx(squat)
    assert read(**VALUES, length="4 in", diameter="101.6 mm") == pytest.approx(squat)
    assert read(**VALUES, length="250 mm", diameter="100 mm") == pytest.approx([30, 40, 35])
    summary = read(n=3, mean="35 MPa", sd="5 MPa", specimen="cube")
    assert (summary.mean, summary.sd) == pytest.approx((28.7, 4.1))


def test_each_core_of_a_table_has_its_own_length():
    expected = [24.6, 40, 35 * 0.94]
    assert read(**with_file(TABLE, column="strength", **SIZES)) == pytest.approx(expected)
    survey = beam(site_tests=with_file(TABLE, **SIZES)).site_tests.survey
    assert survey.cores == pytest.approx(expected)
    assert "'length (mm)' is not used" in " ".join(beam(site_tests=with_file(TABLE)).cautions)


def test_no_number_of_cubes_narrows_the_error_of_their_conversion():
    many = {"n": 10_000, "mean": "40 MPa", "sd": "5 MPa"}
    assert posterior(**many).sd_of_mean < 0.002
    assert posterior(**many, specimen="cube").sd_of_mean == pytest.approx(0.05, rel=0.01)


@pytest.mark.parametrize("header", ["cube strength", "fc_cube", "Würfeldruckfestigkeit"])
def test_a_column_of_cubes_is_not_taken_for_cylinders_in_silence(header):
    table = with_file(f"{header} (MPa)\n30\n40\n35\n", column=header)
    case = beam(tests={"fc": table})
    assert case.tested[0].results[0] == pytest.approx(24.6)
    assert "is taken for cubes" in " ".join(case.cautions)
    assert read(**table, specimen="cylinder")[0] == 30


@pytest.mark.parametrize(
    ("block", "message"),
    [
        (VALUES | {"length": "100 mm"}, "one length and one diameter"),
        (VALUES | {"length": "1 m", "diameter": "100 mm"}, "10 times as long as it is wide"),
        (VALUES | SIZES, "belong to a file"),
        ((TABLE.replace("150,", "50,"), SIZES), "core in row 4 is 0.5 times"),
        ((TABLE.replace("150,", ","), SIZES), "length.*row 4"),
        ((TABLE.replace("40,", ","), SIZES), "strength.*row 3"),
    ],
)
def test_what_cannot_be_converted_is_named(block, message):
    if isinstance(block, tuple):
        block = with_file(block[0], column="strength", **block[1])
    with pytest.raises(ra.InputError, match=message):
        read(**block)


def test_steel_has_no_cubes():
    with pytest.raises(ra.InputError, match="only a concrete's strength"):
        beam(tests={"fy": {"values": ["420 MPa"], "specimen": "cube"}})


def test_an_empty_cell_of_a_survey_is_named():
    with pytest.raises(ra.InputError, match="row 3"):
        beam(site_tests=with_file("core,strength (MPa)\nA,30\nB,\nC,35\n"))
