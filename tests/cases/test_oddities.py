"""What can hardly be built is doubted with its line, in the user's own words and units."""

import re
import shutil

import pytest

import reassess as ra
from reassess.book.layout import ROOT
from scratch import case_of, regular_frame

FLOOR = {"floor": {"use": "office", "width": "4 m", "permanent": "4.5 kN/m2"}, "period": "50 years"}
BAR = {"count": 4, "diameter": "20 mm", "depth": "450 mm", "fy": "B500"}
LINKS = {"area": "101 mm2", "spacing": "200 mm", "fy": "B500"}
SECTION = {"width": "300 mm", "height": "500 mm"}
TEE = SECTION | {"top_flange": {"width": "1.3 m", "thickness": "150 mm"}}


def beam(loads=FLOOR, **changes):
    given = {"kind": "rc-beam", "spans": ["6 m"], "supports": ["pin", "roller"], "section": SECTION}
    given |= {"concrete": {"fc": "C25"}, "bars": [BAR], "stirrups": [LINKS]}
    return case_of(given | changes, loads=loads)


def axles(*places, **more):
    return [{"at": f"{x} m"} | more for x in places]


def lorry(*places):
    traffic = {"axles": axles(*places, load="90 kN"), "lanes": [1], "maximum": 1}
    return {"traffic": traffic | {"dynamic_factor": 1}, "period": "50 years"}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"bars": [BAR | {"count": 40}]}, r"bars\[1\]: .* need a width of 1210 mm, and have 300"),
        ({"bars": [{"area": "125 cm2", "depth": "45 cm", "fy": "B500"}]}, "need a width"),
        ({"stirrups": [LINKS | {"spacing": "10 mm"}]}, r"stirrups\[1\]: .* at 10 mm"),
        ({"section": SECTION | {"top_flange": {"width": "13 m", "thickness": "15 cm"}}}, "13000"),
        ({"point_loads": [{"at": "2 m"}]}, "point_loads: plays no part"),
        ({"distributed_loads": [{"end": "2 m"}]}, "distributed_loads: plays no part"),
        ({"loads": None, "vehicle": {"axles": axles(0, 3.5, 1.3, 5)}}, "should rise from 0"),
        ({"loads": None, "vehicle": {"axles": axles(0, 1.3, 1.3)}}, "should rise from 0"),
        ({"loads": lorry(1.3, 3.5)}, "loads.traffic.axles: their places"),
    ],
)
def test_an_odd_beam_opens_with_a_doubt(changes, words):
    with pytest.warns(ra.ReassessWarning, match=rf"line \d+: .*{words}"):
        assert len(beam(**changes).cautions) == 1


@pytest.mark.parametrize(
    "changes",
    [
        {"section": TEE, "bars": [BAR, BAR | {"count": 14, "depth": "50 mm"}]},
        {"distributed_loads": [{}]},
        {"loads": lorry(0, 3.5, 4.8)},
    ],
)
def test_a_usual_beam_is_not_doubted(changes):
    assert not beam(**changes).cautions


def test_a_frames_details_are_doubted_too():
    column = {"top": 30, "stirrups": {"diameter": "8 mm", "spacing": "15 mm"}}
    with pytest.warns(ra.ReassessWarning):
        top, hoops = case_of(regular_frame(1, 1, column)).cautions
    assert "sections.column.top: in one row" in top
    assert "sections.column.stirrups: stirrups at 15 mm" in hoops


@pytest.mark.parametrize(
    ("kind", "old", "new", "words"),
    [
        ("slab", r"200 mm\n  bars: 8", "900 mm\n  bars: 70", "need a width"),
        ("composite-beam", r"count: \d+", "count: 4000", "no room"),
        ("composite-beam", r"span: .*", "span: 1.5 m", "cannot all act"),
    ],
)
def test_the_other_kinds_are_doubted_too(tmp_path, kind, old, new, words):
    text = (ROOT / "data" / "minimal" / kind / "case.yml").read_text(encoding="utf-8")
    (tmp_path / "case.yml").write_text(re.sub(old, new, text), encoding="utf-8")
    with pytest.warns(ra.ReassessWarning, match=words):
        ra.load_case(tmp_path)


def test_a_blank_key_is_doubted(tmp_path, rewrite):
    folder = shutil.copytree(ROOT / "data" / "office-beam", tmp_path / "beam")
    rewrite(folder / "case.yml", {"permanent: 5.5 kN/m2 as drawn}": "permanent: }"})
    with pytest.warns(ra.ReassessWarning, match=r"line \d+: loads.floor.permanent: is blank"):
        ra.load_case(folder)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"bars": [BAR | {"section_loss": "96%"}]}, "'96%' is outside .* of 0 to 95%"),
        ({"spans": ["6000 m"]}, "'6000 m' is outside .* of 0.1 to 200 m"),
        (
            {"bars": [BAR | {"depth": None, "bottom_cover": "2.5 mm as drawn", "inset": "18 mm"}]},
            "'2.5 mm as drawn' is too small for a beam bottom cover",
        ),
    ],
)
def test_an_error_has_the_users_own_words_and_units(changes, words):
    with pytest.raises(ra.InputError, match=words):
        beam(**changes)


def test_the_end_of_a_range_may_be_given_in_any_unit():
    loss = beam(bars=[BAR | {"section_loss": "95%"}]).structure.bars[0].section_loss
    assert loss == pytest.approx(0.95)


def test_a_changed_structure_is_that_of_the_changed_file():
    short, long = beam(), beam(spans=["8 m"])
    before = short.analyse().peak_load, short.inputs["floor_load"].mean
    changed = short.with_structure(spans=[8000])
    assert changed.analyse().peak_load == long.analyse().peak_load
    assert changed.inputs["floor_load"].mean == long.inputs["floor_load"].mean
    assert (short.analyse().peak_load, short.inputs["floor_load"].mean) == before
