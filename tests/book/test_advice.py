"""A report does not contradict itself."""

import re

import pytest

import designed
import reassess as ra
from made_up import beam, changed, slab, with_file
from reassess.report import pdf
from reassess.report.assessment import report_of, write_report
from scratch import case_of, regular_frame

STRIP = {"kind": "rc-beam", "spans": ["4.5 m"], "supports": ["pin", "roller"]}
STRIP |= {"section": {"width": "1 m", "height": "180 mm"}, "concrete": {"fc": "C25"}}
HOME = {"floor": {"use": "residence", "width": "1 m", "permanent": "1.5 kN/m2 as drawn"}}


def text_of(case):
    html = "".join(report_of(case, ra.assess(case)).html()).replace("</section>", "¶")
    return re.sub(r"\s+", " ", re.sub(r"<[^>]*>", " ", html))


def strip(area, loads=HOME, **blocks):
    given = STRIP | {"bars": [{"area": f"{area} mm2", "depth": "150 mm as drawn", "fy": "B500"}]}
    loads = {"loads": loads | {"period": "50 years"}, "target": designed.TARGET}
    return changed(given, {}, loads, blocks)


def test_one_characteristic_strength_and_one_utilisation():
    cores = "strength (MPa)\n24\n31\n27.5\n22\n29\n33.5\n26\n28\n30"
    text = text_of(strip(520, site_tests=with_file(cores)))
    taken = re.search(r"take ([\d.]+) MPa as the characteristic", text)[1]
    assert re.findall(r"\( f c \) ([\d.]+) MPa from 9 cores by EN 13791", text) == [taken]
    assert set(re.findall(r"\( f c \) MPa [\d.]+ ([\d.]+)", text)) == {taken}
    assert "The code's check passes" in text
    assert "The verdict differs" not in text
    assert not re.search(r"R d is \d|at the design values", text)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("area", "changes", "said"),
    [
        (470, {"loads": {"roof": {"snow": "3.5 kN/m2", "width": "1 m"}}}, "Under snow"),
        (455, {"target": {"beta": 5, "period": "50 years"}}, "asks for more than the 3.8"),
        (400, {"target": {"beta": 3.3, "period": "50 years"}}, "asks for less than the 3.8"),
        (380, {"proof_load": {"carried": "5 kN/m2"}}, "was seen to bear"),
    ],
)
def test_where_the_two_disagree_the_report_says_why(area, changes, said):
    summary = text_of(strip(area, **changes)).partition("¶")[0]
    assert "The verdict differs" in summary
    assert said in summary


def test_a_load_that_drives_the_result_is_named():
    summary = text_of(beam({"steps": 8}, Q={"cov": 0.4})).partition("¶")[0]
    assert re.search(r"imposed load \( Q \) drives the result, with \d\d%", summary)


def test_the_advice_takes_in_the_remaining_life():
    profile = with_file("depth (mm),chloride (%)\n5,2.1\n15,1.5\n25,0.9\n35,0.5\n45,0.2")
    life = {"age": "20 years", "profile": profile, "cover": "cover", "critical": "c"}
    critical = {"c": {"distribution": "lognormal", "mean": "0.6%", "cov": 0.2}}
    case = slab(
        {"shear_checked_elsewhere": True},
        variables=critical,
        remaining_life=life | {"annual_target": 5, "horizon": "10 years"},
        target={"beta": 1, "period": "50 years"},
    )
    summary = text_of(case).partition("¶")[0]
    assert "meets the target" in summary
    assert summary.count("Act now") == 1
    assert "Nothing is needed" not in summary


def test_a_frames_report_gives_its_acceleration_and_its_weakest_members():
    fc = {"fc": {"distribution": "lognormal", "mean": "30 MPa", "cov": 0.001}}
    hoops = {"stirrups": {"diameter": "6 mm", "spacing": "300 mm"}}
    exact = {"resistance": {"bending": 1, "shear": 1}, "load": 1}
    frame = regular_frame(2, 1, column=hoops, fc="fc")
    case = case_of(frame, variables=fc, target={"beta": 1.3}, model_uncertainty=exact)
    text = text_of(case)
    borne = float(re.search(r"bears an acceleration a g of ([\d.]+) g", text)[1])
    at_means = case.structure.failing_loads(case.structure.means, case.loading)
    assert borne == pytest.approx(0.25 * at_means.loads.min(), rel=0.05)
    assert re.search("The weakest members are: [^;.]*column", text)
    assert "imposed load" not in text


def test_the_head_of_a_report(tmp_path):
    head = {"project": "Block <7>", "checker": "N. N.", "date": "2026-03-04", "revision": "02"}
    case = beam({"steps": 8, "elements": 4}, **head)
    html = write_report(next(iter(case.files)))[0].read_text(encoding="utf-8")
    shown = dict(re.findall("<dt>(.*?)</dt><dd>(.*?)</dd>", html))
    assert shown == head | {"project": "Block &lt;7&gt;"}


@pytest.mark.parametrize(
    ("variable", "program"),
    [
        ("PROGRAMFILES(X86)", "Microsoft/Edge/Application/msedge.exe"),
        ("LOCALAPPDATA", "Google/Chrome/Application/chrome.exe"),
        ("HOME", "Applications/Google Chrome.app/Contents/MacOS/Google Chrome"),
    ],
)
def test_a_browser_is_found_where_it_is_installed(tmp_path, monkeypatch, variable, program):
    monkeypatch.setattr(pdf, "ON_MACOS", ("~/Applications",))
    for name in ("PATH", "USERPROFILE", *pdf.ON_WINDOWS, variable):
        monkeypatch.setenv(name, str(tmp_path / "none" if name in pdf.ON_WINDOWS else tmp_path))
    monkeypatch.setenv(variable, str(tmp_path))
    (tmp_path / program).parent.mkdir(parents=True)
    (tmp_path / program).touch()
    assert pdf.find_browser() == str(tmp_path / program)
