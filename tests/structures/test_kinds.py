"""Kinds of structure from outside the library: the guide's steel beam, and one with one mode."""

import json
import os
import shutil

import jupytext
import nbformat
import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import reassess as ra
from made_up import TARGET, changed, vehicle, with_file
from reassess.book import write_report
from reassess.book.layout import ROOT
from reassess.mechanics.beam.moving import BESIDE
from reassess.report.assessment import report_of

EXAMPLE = ROOT / "data" / "extending" / "steel-beam"
PAGE = jupytext.read(ROOT / "chapters" / "guide" / "extending.md")
STEEL, STRUT = (
    next(cell.source for cell in PAGE.cells if tag in cell.metadata.get("tags", []))
    for tag in ("the-kind", "the-strut")
)
exec(f"{STEEL}\n{STRUT}", {"__name__": "guide"})
BUCKLING = "lateral-torsional buckling"
MODULUS = 150 * 10.7 * 289.3 + 7.1 * 278.6**2 / 4


class Column(ra.Structure):
    kind, scope = "test-column", "Nothing but punching."
    perimeter: ra.quantity("m", 0.5, 20)
    fc: ra.quantity("MPa", 5, 100, of="concrete")

    def modes(self):
        return [ra.Mode("punching")]

    def check(self, state, loading, mode):
        it = self.resolved(state.values)
        return ra.Check(40 * it.perimeter * np.sqrt(it.fc), self.total_load(state, loading))


class Joint(Column):
    kind = "test-joint"

    def modes(self):
        return [ra.Mode("bolts"), ra.Mode("welds"), ra.Mode("rust", unchecked="look at it")]


def lognormal(mean, cov):
    return {"distribution": "lognormal", "mean": mean, "cov": cov}


def log_moments(*factors):
    """The mean and deviation of the logarithm of a product of lognormals, each to a power."""
    variances = np.log1p([cov**2 for _, cov, _ in factors])
    means, powers = np.log([mean for mean, _, _ in factors]), np.array([it[2] for it in factors])
    return powers @ (means - variances / 2), np.sqrt(powers**2 @ variances)


def exact_index(*factors):
    return np.divide(*log_moments(*factors))


def steel(structure=None, **changes):
    given = {"kind": "steel-beam", "span": "6 m", "unbraced": "0.3 m", "self_weight": False}
    given |= {"height": "300 mm", "width": "150 mm", "flange": "10.7 mm", "web": "7.1 mm"}
    given |= {"fy": "fy", "distributed_loads": [{}]} | (structure or {})
    variables = {"fy": lognormal("280 MPa", 0.07), "Q": lognormal("100 kN", 0.25)}
    return changed(given, variables, {"loads": {"imposed": "Q", "period": "50 years"}}, changes)


def column(structure=None, **changes):
    given = {"kind": "test-column", "perimeter": "2.5 m", "fc": "fc"} | (structure or {})
    variables = {"fc": lognormal("36 MPa", 0.15), "Q": lognormal("200 kN", 0.25)}
    return changed(given, variables, {"loads": {"imposed": "Q", "period": "50 years"}}, changes)


def whole_report(case, result=None):
    text = "".join(report_of(case, result or ra.assess(case)).html())
    assert "could not be made" not in text
    return text


def test_the_guides_kind_and_its_case_take_at_most_120_lines():
    assert len(STEEL.splitlines()) + len((EXAMPLE / "case.yml").read_text().splitlines()) <= 120


@pytest.mark.parametrize(
    ("mode", "span", "load", "per_stress", "cov"),
    [
        ("bending", 6, 100, MODULUS / 750, 0.05),
        ("shear", 0.8, 300, 2 * 300 * 7.1 / np.sqrt(3), 0.05),
        (BUCKLING, 6, 100, MODULUS / 750, 0.1),  # held so closely that it reaches M_pl
    ],
)
def test_each_modes_index_is_the_closed_form(mode, span, load, per_stress, cov):
    result = ra.assess(steel({"span": f"{span} m"}, Q={"mean": f"{load} kN"}))
    factors = (280 * per_stress, 0.07, 1), (1, cov, 1), (1, 0.1, -1), (1e3 * load, 0.25, -1)
    assert result.modes.loc[mode, "beta"] == pytest.approx(exact_index(*factors), abs=0.03)
    assert result.beta <= result.modes["beta"].min() + 1e-9


def test_a_long_unbraced_beam_buckles_just_below_its_critical_moment():
    case = steel({"span": "40 m", "unbraced": "40 m"})
    sideways, torsion = 10.7 * 150**3 / 6, (300 * 10.7**3 + 289.3 * 7.1**3) / 3
    critical = np.pi / 40e3 * np.sqrt(210e3 * sideways * 81e3 * torsion)  # Prandtl's, no warping
    found = case.structure.check(case.structure.means, case.loading, BUCKLING).resistance
    assert 0.9 * critical < found < critical


def test_a_proof_load_cuts_off_the_resistance():
    errors = {"resistance": {"bending": "K", "shear": 1, BUCKLING: "K"}, "load": 1}
    case = steel(
        model_uncertainty=errors,
        variables={"K": lognormal(1, 0.15)},
        proof_load={"carried": "190 kN"},
    )
    resistance = stats.norm(*log_moments((280 * MODULUS / 750, 0.07, 1), (1, 0.15, 1)))
    load, least = stats.norm(*log_moments((100e3, 0.25, 1))), np.log(190e3)
    failing = integrate.quad(lambda r: resistance.pdf(r) * load.sf(r), least, least + 3)[0]
    exact = stats.norm.isf(failing / resistance.sf(least))
    assert ra.assess(case).beta == pytest.approx(exact, abs=0.03)


def test_thin_plates_never_meet_the_target():
    result = ra.assess(steel({"web": "3 mm"}, Q={"mean": "10 kN"}))
    assert result.verdict == "none"
    assert "bending may govern" in result.cautions[0]


@pytest.mark.parametrize(
    ("structure", "loads", "moment", "shear"),
    [
        ({}, {"imposed": "Q"}, 6000 / 8, 0.5),
        ({"point_loads": [{"at": "1 m"}]}, {"imposed": "Q"}, 1000 * 5 / 6, 5 / 6),
        (vehicle((0, 1), (1.2, 1)), {"imposed": "Q"}, (6000 - 600) ** 2 / 24000, 0.9 - BESIDE),
        ({}, {"floor": {"width": "2 m", "use": "office"}}, 2000 * 6000**2 / 8, 2000 * 3000),
    ],
)
def test_a_beams_effects_are_those_of_statics(structure, loads, moment, shear):
    own = {"distributed_loads": []} | structure if structure else {}
    case = steel(own | {"self_weight": True}, loads=loads | {"period": "50 years"})
    beam, weight = case.structure, 77e-6 * (300 * 10.7 + 278.6 * 7.1)
    moments, shears = (beam.effect(beam.means, case.loading, of) for of in ("moment", "shear"))
    assert (moments.imposed.max(), shears.imposed.max()) == pytest.approx((moment, shear), rel=1e-3)
    assert moments.permanent.max() == pytest.approx(weight * 6000**2 / 8)
    assert shears.permanent.max() == pytest.approx(weight * 3000, rel=1e-5)


@pytest.mark.parametrize("factor", ["K", {"punching": "K"}])
def test_the_only_mode_takes_a_factor_with_or_without_its_name(factor):
    errors = {"resistance": factor, "load": 1}
    case = column(model_uncertainty=errors, variables={"K": lognormal(0.5, 0.1)})
    factors = (40 * 2500, 0, 1), (36, 0.15, 0.5), (0.5, 0.1, 1), (200e3, 0.25, -1)
    assert ra.assess(case).beta == pytest.approx(exact_index(*factors), abs=0.02)


def test_a_kind_with_one_mode_meets_in_full_and_gets_its_report():
    case = column(Q={"mean": "120 kN"})
    result = ra.assess(case)
    assert result.statement == "meets"
    text = whole_report(case, result)
    assert "Nothing but punching" in text
    assert "Punching, where it governs" in text
    assert "bending" not in text


def test_a_single_factor_goes_to_bending_and_is_refused_where_that_is_no_mode():
    assert steel(model_uncertainty={"resistance": 0.9}).factors == {"bending": 0.9}
    with pytest.raises(ra.InputError, match=r"line \d+.*one factor for several modes"):
        column({"kind": "test-joint"}, model_uncertainty={"resistance": 0.9})
    with pytest.raises(ra.InputError, match=r"line \d+.*'bolt'.*did you mean 'bolts'"):
        column({"kind": "test-joint"}, model_uncertainty={"resistance": {"bolt": 0.9}})


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"span": "6 kN"}, "span.*a length"),
        ({"span": "600 m"}, "plausible range"),
        ({"fy": "S236"}, "the nearest are S235"),
        ({"flang": "9 mm"}, "did you mean 'flange'"),
        ({"kind": "steel-bean"}, "did you mean 'steel-beam'"),
        ({"distributed_loads": [], "point_loads": [{"at": "7 m"}]}, "must lie on the beam"),
    ],
)
def test_a_fault_in_its_keys_names_the_line(change, words):
    with pytest.raises(ra.InputError, match=rf"line \d+.*{words}"):
        steel(change)


CORES = "strength (MPa)\n22\n25\n19\n24\n21"
WEAK = [f"{x} MPa" for x in (22, 25, 19, 24)]
CURVE = "load (kN),deflection (mm)\n" + "\n".join(f"{60 * i},{i}" for i in range(11))


@pytest.mark.parametrize(
    ("evidence", "way"),
    [
        ({"tests": {"fc": {"values": WEAK}}}, -1),
        ({"site_tests": with_file(CORES)}, -1),
        ({"levels": [{"tests": [{"of": "fc", "method": "core", "values": WEAK}]}]}, -1),
        ({"load_test": {"failures": [{"load": "350 kN"}, {"load": "370 kN"}]}}, -1),
        ({"load_test": {"curves": [with_file(CURVE)], "to_failure": False}}, 1),
        ({"proof_load": {"carried": "600 kN"}}, 1),
        ({"proof_load": {"survived": "60 years", "survived_load": "600 kN"}}, 1),
    ],
)
def test_every_kind_of_evidence_moves_its_index(evidence, way):
    case = column(**evidence)
    result = ra.assess(case)
    assert way * (result.beta - result.steps["beta"].iloc[0]) > 0.08
    whole_report(case, result)


def test_it_gets_the_decisions():
    tests = {"cores": {"variable": "fc", "error": "10%", "setup": 300, "each": 100}}
    case = column(
        proof_load={"load": "500 kN"},
        next_tests={"failure": 1e6, "repair": 1e4, "candidates": tests},
        target=TARGET | {"beta": 3.8},
    )
    sheets = report_of(case, ra.assess(case))
    assert {"proof.least_load", "assessment.beta"} <= sheets.values.values.keys()
    assert "cores" in "".join(sheets.html()).partition("<h2>Decisions")[2]


def test_the_guides_strut_has_eulers_load():
    given = {"kind": "strut", "length": "3 m", "diameter": "D"}
    variables = {"D": lognormal("50 mm", 0.01), "Q": lognormal("25 kN", 0.2)}
    case = changed(given, variables, {"loads": {"imposed": "Q", "period": "50 years"}}, {})
    constant = np.pi**3 * 210e3 / 64 / 3000**2
    factors = (constant, 0.15, 1), (50, 0.01, 4), (1, 0.1, -1), (25e3, 0.2, -1)
    assert ra.assess(case).beta == pytest.approx(exact_index(*factors), abs=0.03)


def test_the_guides_case_gets_a_report_whose_hand_check_is_its_model(tmp_path):
    report, headline = write_report(shutil.copytree(EXAMPLE, tmp_path / "beam"))
    text = report.read_text(encoding="utf-8")
    assert headline.partition(" Beta")[0] in text
    for words in (
        "4 tests of the yield strength",
        "a proof load of 85 kN",
        "The beam at the means",
    ):
        assert words in text
    *_, use, by_hand, by_model = pd.read_csv(report.with_name("hand-check.csv"), index_col=0).values
    assert by_hand == pytest.approx(by_model)
    assert use[-1] == pytest.approx(1, abs=0.002)


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """Puts a package where the command finds it, as pip would."""

    def install(source):
        record = tmp_path / "site" / "steel_beam-1.0.dist-info"
        record.mkdir(parents=True)
        (record / "METADATA").write_text("Metadata-Version: 2.1\nName: steel-beam\nVersion: 1.0\n")
        points = "[reassess.structures]\nsteel-beam = steel_beam:SteelBeam\n"
        (record / "entry_points.txt").write_text(points)
        (record.parent / "steel_beam.py").write_text(source, encoding="utf-8")
        monkeypatch.setenv("PYTHONPATH", str(record.parent), prepend=os.pathsep)

    shutil.copytree(EXAMPLE, tmp_path / "beam")
    return install


@pytest.mark.slow
def test_a_package_offers_a_kind_through_an_entry_point(installed, command, tmp_path):
    assert "'steel-beam' is unknown" in command("assess", "beam").stderr
    installed(STEEL)
    done = command("assess", "beam")
    assert "Traceback" not in done.stderr
    values = json.loads((tmp_path / "beam" / "results" / "values.json").read_text())["values"]
    assert values["assessment.beta"] == pytest.approx(ra.assess(EXAMPLE).beta)


def test_a_broken_package_is_named(installed, command):
    installed("import no_such_module")
    done = command("assess", "beam")
    assert done.returncode
    assert "steel_beam:SteelBeam offers 'steel-beam', and cannot be imported" in done.stderr


@pytest.mark.slow
def test_a_forks_notebook_may_define_the_kind(command, tmp_path):
    folder = shutil.copytree(EXAMPLE, tmp_path / "beam")
    chapter = "from reassess.book import Chapter\nChapter('.').conclude()"
    notebook = nbformat.v4.new_notebook(metadata=PAGE.metadata)
    notebook.cells = list(map(nbformat.v4.new_code_cell, (STEEL, chapter)))
    nbformat.write(notebook, folder / "chapter.ipynb")
    done = command("run", "beam")
    assert done.returncode == 0, done.stderr
    assert BUCKLING in (folder / "results" / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("members", "words"),
    [
        ({"kind": "slab", "scope": "None."}, "library's kinds"),
        ({"kind": "x", "scope": ""}, "scope"),
    ],
)
def test_a_kind_needs_a_name_of_its_own_and_a_scope(members, words):
    with pytest.raises(ra.InputError, match=words):
        type("Wrong", (Column,), members | {"__module__": __name__})


@pytest.mark.parametrize(
    ("check", "words"),
    [
        (5e5, "must return a Check"),
        (ra.Check(5e5, 1.0), "holds an Effect"),
        (ra.Check(5e5, ra.Effect(-1e5, -1.0, "kN")), "harms no mode"),
    ],
)
def test_a_wrong_check_gets_no_verdict(monkeypatch, check, words):
    monkeypatch.setattr(Column, "check", lambda *_: check)
    with pytest.raises(ra.InputError, match=words):
        ra.assess(column())
