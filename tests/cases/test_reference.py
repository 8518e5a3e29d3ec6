"""The case file's reference: every key is explained, and every example gets a verdict."""

import math
import re

import jsonschema
import numpy as np
import pandas as pd
import pytest
from ruamel.yaml import YAML
from scipy import integrate, stats

import reassess as ra
from reassess.book import key_tables as schema
from reassess.book.layout import ROOT, case_folder
from reassess.cases.json_schema import json_schema

MINIMAL = ROOT / "data" / "minimal"
PAGE = (ROOT / "chapters" / "guide" / "case-file.md").read_text(encoding="utf-8")


def test_every_key_has_a_meaning_a_kind_and_a_default():
    rows = pd.concat(it for kind in schema.SCHEMAS for it in schema.blocks(kind).values())
    assert rows[(rows == "").any(axis=1)].empty
    shown = set(re.findall(r"`(\w+)`", " ".join(rows["key"])))
    for block in schema._places():
        assert {it.alias or key for key, it in block.model_fields.items()} - {"paper"} <= shown
    by_key = rows.drop_duplicates("key").set_index("key")
    assert by_key.loc["`unit_weight`", ["takes", "default"]].tolist() == [
        "a force per volume (N/mm3) †",
        "25 kN/m3",
    ]
    assert by_key.loc["`timeout`", "default"] == "24 hours"


def test_an_editor_gets_the_meanings_too():
    keys = json_schema(schema.KINDS["rc-beam"])["$defs"]["RcBeam"]["properties"]
    assert all(key["description"] for key in keys.values())


@pytest.mark.parametrize("kind", schema.KINDS)
def test_each_kind_has_an_example_that_gets_a_verdict(kind):
    assert f"data/minimal/{kind}/case.yml" in PAGE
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
