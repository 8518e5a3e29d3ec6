"""The case file's reference: every key is explained, and every example gets a verdict."""

import math
import re
from functools import cache

import jsonschema
import numpy as np
import pytest
from ruamel.yaml import YAML
from scipy import integrate, stats

import reassess as ra
from reassess.book import key_tables as schema
from reassess.book.layout import ROOT, case_folder
from reassess.book.site.case_keys import with_keys
from reassess.cases.json_schema import json_schema
from reassess.structures.kinds import kind_named

MINIMAL = ROOT / "data" / "minimal"
GUIDE = ROOT / "chapters" / "guide"
PAGE = (GUIDE / "case-file.md").read_text(encoding="utf-8")
KEY_PAGES = {it.stem: it.read_text(encoding="utf-8") for it in (GUIDE / "kinds").glob("*.md")}
#: The page's code blocks, by their heading and their language.
SHOWN = {
    heading: dict(re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL))
    for heading, text in re.findall(r"^#+ (.*)\n((?:(?!#).*\n)*)", PAGE, re.MULTILINE)
    if "```yaml" in text
}
START = "A case to start from"


def keys_of(text, indent=""):
    """The lines of each key at one depth of a YAML text."""
    found = re.finditer(rf"^{indent}(\w+):.*\n(?:{indent} .*\n)*", text, re.MULTILINE)
    return {it[1]: it[0] for it in found}


def pasted(heading):
    """The text of the first case, with a recipe pasted into it as the page says."""
    start, change = keys_of(SHOWN[START]["yaml"]), keys_of(SHOWN[heading]["yaml"])
    structure = keys_of(start["structure"], "  ") | keys_of(change.get("structure", ""), "  ")
    whole = start | change | {"structure": "structure:\n" + "".join(structure.values())}
    return "".join(whole.values())


@pytest.fixture
def recipe(tmp_path):
    def load(heading, old="", new=""):
        assert old in pasted(heading)
        (tmp_path / "case.yml").write_text(pasted(heading).replace(old, new), encoding="utf-8")
        (tmp_path / "cores.csv").write_text(SHOWN[heading].get("text", ""), encoding="utf-8")
        return ra.load_case(tmp_path)

    return load


@cache
def editor(kind):
    return jsonschema.Draft202012Validator(json_schema(schema.KINDS[kind]))


def strength(case):
    return case.analyse().peak_load


@pytest.mark.parametrize("heading", SHOWN)
def test_a_recipe_is_read_without_a_warning_and_suits_an_editor_and_a_phone(recipe, heading):
    assert recipe(heading).cautions == []
    editor("rc-beam").validate(YAML(typ="safe").load(pasted(heading)))
    assert max(map(len, SHOWN[heading]["yaml"].splitlines())) <= 43


def test_the_first_case_is_a_beam_under_an_office(recipe):
    case = recipe(START)
    assert case.structure.bars[0].area == pytest.approx(4 * math.pi * 10**2, abs=0.5)
    assert (case.loads.floor.use, case.target.beta) == ("office", 3.3)


def test_bars_that_stop_weaken_the_beam_the_sooner_they_stop(recipe):
    case = recipe("Bars that stop")
    through, short = case.structure.reinforcement.reaches
    assert [(it.start, it.end) for it in (through, short)] == [(0, 6000), (800, 5200)]
    assert case.structure.bars[0].end_anchorage == 200
    sooner = recipe("Bars that stop", "start: 0.8 m", "start: 1.6 m")
    assert strength(sooner) < strength(case) < strength(recipe(START))


def test_a_lap_is_checked_and_layers_that_meet_are_spliced(recipe):
    case = recipe("A lap")
    left, right = case.structure.reinforcement.reaches
    assert left.end - right.start == pytest.approx(800)
    assert strength(recipe("A lap", "start: 1.6 m", "start: 2.2 m")) < 0.8 * strength(case)
    spliced = recipe("A lap", "start: 1.6 m", "start: 2.4 m")
    assert strength(spliced) == pytest.approx(strength(recipe(START)), rel=0.01)


def test_hooks_hold_smooth_bars_and_the_inclined_parts_start_at_the_bends(recipe):
    heading = "Smooth bars, hooks and bent-up bars"
    case = recipe(heading)
    (_, *bent), (_, left, right) = case.structure.bars, case.structure.stirrups
    assert {(it.surface, it.hooks) for it in case.structure.bars} == {("smooth", True)}
    assert [it.bent_up for it in bent] == ["both", "both"]
    assert left.angle == right.angle == pytest.approx(math.pi / 4)
    half_rise = (450 - 50) / 2
    assert [left.start, left.end] == pytest.approx([it.start - half_rise for it in bent])
    assert [right.end, right.start] == pytest.approx([it.end + half_rise for it in bent])
    assert strength(recipe(heading, "hooks: true", "hooks: false")) < strength(case)


def test_a_sheet_of_cores_is_read_and_only_the_short_ones_are_converted(recipe):
    shares = recipe("A sheet of cores").results["fc"] / [31.5, 28.0, 35.2, 33.1]
    assert shares[:2] == pytest.approx(1)
    assert 1 > shares[2] > shares[3] == pytest.approx(0.82)  # the last is as long as a cube


def test_results_go_in_as_a_list_or_as_their_summary(recipe):
    results = recipe("A few results without a file").results
    assert results["fc"] == pytest.approx([31.5, 28, 35.2])
    assert (results["fy"].n, results["fy"].mean, results["fy"].sd) == (5, 548, 21)


def test_a_proof_load_counts_once_it_is_carried(recipe):
    carried, planned = recipe("A proof load"), recipe("A proof load", "carried:", "load:")
    assert carried.proof_load.carried.value == planned.proof_load.load.value == pytest.approx(0.006)
    assert ra.assess(carried).beta > ra.assess(planned).beta


def test_measured_corrosion_weakens_the_beam_today_and_goes_on(recipe):
    case = recipe("Measured corrosion")
    assert [it.section_loss for it in case.structure.steels] == pytest.approx([0.08, 0.15])
    assert case.structure.corrosion_current == pytest.approx(1)
    assert strength(case) < 0.95 * strength(recipe(START))


def test_a_continuous_beam_has_top_bars_over_its_support_and_a_load_that_moves(recipe):
    case = recipe("A continuous beam under a floor")
    top = case.structure.bars[1]
    assert top.depth < 250
    assert top.start < case.structure.spans[0] < top.end
    assert case.trial.where
    assert not recipe(START).trial.where


def test_traffic_stands_on_a_carriageway_or_on_shares_of_lanes(recipe):
    case = recipe("Traffic")
    assert (case.loads.traffic.model, case.loads.traffic.carriageway) == ("LM1", 3500)
    assert (case.loads.floor, case.structure.stirrups) == (None, [])
    shared = recipe("Traffic", "carriageway: 3.5 m", "lanes: [0.6, 0.2]")
    assert shared.loads.traffic.lanes == [0.6, 0.2]


def test_a_variable_of_ones_own_has_its_fractile_and_its_scatter(recipe):
    case = recipe("A variable of your own")
    found, spread = case.inputs["strength"], math.log1p(0.15**2) ** 0.5
    assert found.mean == pytest.approx(25 * math.exp(stats.norm.isf(0.05) * spread + spread**2 / 2))
    assert found.sd == pytest.approx(0.15 * found.mean)
    assert (case.structure.concrete.fc, "fc" in case.variables) == ("strength", False)


def test_a_target_is_looked_up(recipe):
    assert recipe("A target").target.beta == 3.8


def test_an_inner_source_replaces_an_outer_one(recipe):
    sources = {it.place[-1]: it.source for it in recipe("Sources").entries if "section" in it.place}
    assert sources == {"width": "drawing (sheet 4)", "height": "measured (six places)"}


def test_every_key_has_a_meaning_a_kind_and_a_default():
    keys = [key for kind in schema.SCHEMAS for it in schema.blocks(kind) for key in it.keys]
    assert all(map(all, keys))
    by_name = {key.name: key for key in reversed(keys)}
    for block in schema._places():
        assert {it.alias or key for key, it in block.model_fields.items()} <= {"paper", *by_name}
    assert by_name["unit_weight"].takes == "a force per volume (N/mm3) or the name of a variable"
    assert (by_name["unit_weight"].default, by_name["timeout"].default) == ("25 kN/m3", "24 hours")


def test_every_block_has_one_heading_and_every_link_to_a_block_finds_it():
    text = "\n".join([PAGE, *map(with_keys, KEY_PAGES.values())])
    labels = re.findall(r"^\((keys-.*)\)=\n##", text, re.MULTILINE)
    assert sorted(labels) == sorted({it.label for it in schema._places().values()})
    assert set(re.findall(r"\]\(#(keys-.*?)\)", text)) <= set(labels)
    assert "as in [`structure` of `rc-beam`](#keys-rc-beam-structure)" in text
    assert set(re.findall(r"\(kinds/(.*?)\.md", PAGE)) == set(KEY_PAGES)


def test_the_keys_of_an_unknown_kind_are_refused():
    with pytest.raises(ra.InputError, match=r"no kind 'rc-bean'.*rc-beam"):
        with_keys("```{case-keys} rc-bean\n```")


@pytest.mark.parametrize("kind", schema.KINDS)
def test_a_kinds_page_names_the_loads_that_it_takes(kind):
    (said,) = re.findall(r"^Under \[`loads`.*\n.*|has no `loads`", KEY_PAGES[f"{kind}-keys"], re.M)
    taken = () if kind == "rc-frame" else kind_named(kind).load_keys
    assert set(re.findall(r"`(\w+)`", said)) - {"loads", "period"} == set(taken)


@pytest.mark.parametrize("kind", ["rc-beam", "prestressed-beam"])
def test_an_editor_allows_a_beam_to_have_tendons(kind):
    written = YAML(typ="safe").load(MINIMAL / "prestressed-beam" / "case.yml")
    editor(kind).validate(written)
    tendon = written["structure"].pop("tendons")[0]
    with pytest.raises(jsonschema.ValidationError):  # it then needs bars
        editor(kind).validate(written)
    written["structure"]["tendons"] = [tendon | {"colour": "red"}]
    with pytest.raises(jsonschema.ValidationError):
        editor(kind).validate(written)


def test_an_editor_gets_the_meanings_too():
    keys = json_schema(schema.KINDS["rc-beam"])["$defs"]["RcBeam"]["properties"]
    assert all(key["description"] for key in keys.values())


@pytest.mark.parametrize("kind", schema.KINDS)
def test_each_kind_has_an_example_that_gets_a_verdict(kind):
    assert f"data/minimal/{kind}/case.yml" in KEY_PAGES[f"{kind}-keys"]
    case = ra.load_case(MINIMAL / kind)
    result = ra.assess(case)
    assert case.structure.kind == kind
    assert result.verdict == ("meets" if result.beta > case.target.beta else "misses")


def test_the_example_of_an_own_model_agrees_with_integration():
    result = ra.assess(MINIMAL / "own-model", resistance=lambda fy: 400 * fy)
    scale = 15 * 6**0.5 / math.pi
    pull = stats.gumbel_r(60 - np.euler_gamma * scale, scale)
    # The two default model errors are lognormal, and so is their ratio.
    variances = [math.log1p(cov**2) for cov in (0.15, 0.1)]
    ratio = stats.lognorm(sum(variances) ** 0.5, scale=math.exp((variances[1] - variances[0]) / 2))
    k, fy = np.linspace(0.2, 3, 2000)[:, None], np.linspace(380, 740, 400)
    chances = pull.sf(k * 0.4 * fy - 40) * ratio.pdf(k) * stats.norm(560, 30).pdf(fy)
    pf = integrate.trapezoid(integrate.trapezoid(chances, fy), k[:, 0])
    assert result.beta == pytest.approx(-stats.norm.ppf(pf), abs=0.03)


def test_bars_can_be_counted_as_a_drawing_does_and_an_editor_allows_it():
    beam = ra.load_case(case_folder("office-beam")).structure
    assert [it.area for it in beam.steels] == pytest.approx([1963.5, 2945, 157], abs=0.5)
    written = YAML(typ="safe").load(case_folder("office-beam") / "case.yml")
    jsonschema.validate(written, json_schema(schema.KINDS["rc-beam"]))
