"""A saved run is used only for the model that made it."""

import functools
import sys
import types

import numpy as np
import pandas as pd
import pytest

import reassess as ra
from problems import says

X = [1, 2, 3]


def defined(source, **names):
    """The function `model`, with no source file."""
    exec(source, names)
    return names["model"]


def after_change(folder, before, after):
    first = ra.Campaign(before, folder)(x=X).tolist()
    with says("the model has changed"):
        return first, ra.Campaign(after, folder)(x=X).tolist()


@pytest.mark.parametrize(
    "source",
    [
        "def capacity(x): return K * x\ndef model(x): return capacity(x) - 1",
        "def inner(x): return K * x\ndef outer(x): return inner(x)\nmodel = lambda x: outer(x) - 1",
        "class Beam:\n def load(self, x): return K * x\nb = Beam()\nmodel = lambda x: b.load(x) "
        "- 1",
        "class Beam:\n size = K\nmodel = lambda x: Beam.size * x - 1",
        "f = functools.cache(lambda x: K * x)\nmodel = lambda x: f(x) - 1",
        "f = functools.partial(lambda k, x: k * x, K)\nmodel = lambda x: f(x) - 1",
        "t = pd.DataFrame({'k': [K] * 200})\nmodel = lambda x: t.k.mean() * x - 1",
        "s = types.SimpleNamespace(sizes=[{'k': K}])\nmodel = lambda x: s.sizes[0]['k'] * x - 1",
        "m = types.ModuleType('own')\nm.f = lambda x: K * x\nmodel = lambda x: m.f(x) - 1",
    ],
)
def test_a_change_that_the_function_reaches_is_seen(tmp_path, source):
    tools = {"functools": functools, "pd": pd, "types": types}
    before, after, again = (defined(source.replace("K", k), **tools) for k in "232")
    assert after_change(tmp_path, before, after) == ([1, 3, 5], [2, 5, 8])
    campaign = ra.Campaign(again, tmp_path)
    assert (campaign(x=X).tolist(), campaign.executed) == ([1, 3, 5], 0)


def test_another_operator_or_library_function_is_seen(tmp_path):
    plus, minus = (lambda x: x + 1), (lambda x: x - 1)
    assert after_change(tmp_path / "a", plus, minus) == ([2, 3, 4], [0, 1, 2])
    up, down = (defined(f"model = lambda x: np.{f}(x / 2)", np=np) for f in ("ceil", "floor"))
    assert after_change(tmp_path / "b", up, down) == ([1, 1, 2], [0, 1, 1])


def test_a_dict_and_a_long_array(tmp_path):
    settings, loads = {"span": 6, "calls": 0}, np.ones(2000)
    loads[1000] = 5

    def model(x, loads=loads):
        settings["calls"] += 1
        return settings["span"] * x * loads.max()

    campaign = ra.Campaign(model, tmp_path)
    assert campaign(x=X).tolist() == [30, 60, 90]
    settings["span"] = 8
    with says("the model has changed"):
        assert campaign(x=X).tolist() == [40, 80, 120]
    loads[1000] = 9
    with says("the model has changed"):
        assert ra.Campaign(model, tmp_path)(x=X).tolist() == [72, 144, 216]


def test_an_unchanged_model_runs_only_what_is_new_whatever_it_notes_itself(tmp_path):
    def made(settings):
        seen, memo = [], {}
        return lambda x: seen.append(x) or memo.setdefault(x, settings["span"] * x)

    first = ra.Campaign(made({"span": 6}), tmp_path)
    first(x=X)
    assert (first(x=X).tolist(), first.executed) == ([6, 12, 18], 0)
    second = ra.Campaign(made({"span": 6}), tmp_path)
    assert (second(x=[*X, 4]).tolist(), second.executed) == ([6, 12, 18, 24], 1)


def test_runs_from_before_the_versions_were_kept_are_taken_over(tmp_path):
    source = "def capacity(x): return K * x\ndef model(x): return capacity(x)"
    ra.Campaign(defined(source.replace("K", "2")), tmp_path)(x=X)
    next(tmp_path.glob("*.versions")).unlink()
    campaign = ra.Campaign(defined(source.replace("K", "2")), tmp_path)
    assert (campaign(x=X).tolist(), campaign.executed) == ([2, 4, 6], 0)
    with says("the model has changed"):
        assert ra.Campaign(defined(source.replace("K", "3")), tmp_path)(x=X).tolist() == [3, 6, 9]


def test_a_script_that_the_command_names(tmp_path):
    script, template = tmp_path / "solver.py", tmp_path / "input.txt"
    template.write_text("{{x}}")

    def program(factor):
        script.write_text(
            f"open('out', 'w').write(str({factor} * float(open('input.txt').read())))"
        )
        return ra.Program(["{python}", script], template=template, result="out")

    assert ra.Campaign(program(2), tmp_path / "runs")(x=X).tolist() == [2, 4, 6]
    with says("the model has changed"):
        assert ra.Campaign(program(3), tmp_path / "runs")(x=X).tolist() == [3, 6, 9]
    assert "/0" not in ra.Program([sys.executable], template=template, result="out").scripts


def test_versions_in_a_later_format_are_refused_and_kept(tmp_path):
    model = defined("model = lambda x: 2 * x")
    ra.Campaign(model, tmp_path)(x=X)
    path = next(tmp_path.glob("*.versions"))
    path.write_text(later := path.read_text().replace('"format": 1', '"format": 2'))
    with pytest.raises(ra.InputError, match="upgrade reassess"):
        ra.Campaign(model, tmp_path)
    assert path.read_text() == later
