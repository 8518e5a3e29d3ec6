"""A case's inputs in words, with their sources, and every default that was applied."""

from collections.abc import Iterator
from itertools import groupby

import pandas as pd

from reassess.assessment.engine import Engine
from reassess.cases.case import Case
from reassess.files.document import UNSTATED, Entry, Place
from reassess.files.units import parse_unit, raised_powers
from reassess.markup import Markup, literal, number, symbol
from reassess.probability.discrete import Discrete
from reassess.report.words import key_in_words, part_in_words, variable_markup
from reassess.schema.block import Block
from reassess.schema.defaults import default_of
from reassess.structures.modes import SHARED
from reassess.updating.summary import summarise

#: Small blocks that stand in the row of the part that holds them.
INLINE = {"where": "rows with ", "stirrups": "stirrups' "}
LONGEST_LIST = 30


def given(case: Case, *blocks: str) -> pd.DataFrame:
    """Return a table with a row for each part of some top-level blocks, and each source in it."""
    by_part: dict[tuple[Place, str], list[Entry]] = {}
    for entry in case.entries:
        if entry.place[0] in blocks and len(entry.place) > 1:
            part = entry.key[: -2 if entry.key[-2] in INLINE else -1]
            by_part.setdefault((part, entry.source), []).append(entry)
    rows = [
        (part_in_words(place), Markup("; ".join(_values(case, entries))), source)
        for (place, source), entries in by_part.items()
    ]
    return _with_sources_once(pd.DataFrame(rows, columns=["part", "values", "source"]))


def variables(case: Case) -> pd.DataFrame:
    """Return a table of each variable's distribution and source, as the case gives them."""
    rows = []
    for name, it in case.variables.items():
        marginal, size, unit = it.marginal, it.unit.size, literal(it.unit.label)
        law = f"{it.law}, mean {number(marginal.mean / size)} {unit}".strip()
        law += (
            f", CoV {marginal.cov:.1%}" if marginal.mean else f", sd {number(marginal.sd / size)}"
        )
        if isinstance(marginal, Discrete):
            pairs = zip(marginal.values / size, marginal.probabilities, strict=True)
            law = ", ".join(f"{x:g} {unit} ({100 * p:.3g}%)" for x, p in pairs)
        for word, bound in (("from", it.lower), ("up to", it.upper)):
            law += f", {word} {number(bound.value / size)}" if bound else ""
        if it.belief:
            law += f"; worth {it.belief.n:g} results, with {it.belief.dof:g} degrees of freedom"
        own = [entry for entry in case.entries if entry.place[:2] == ("variables", name)]
        law += "".join(f"; one for each {e.text}" for e in own if e.place[-1] == "per")
        sources = "; ".join(dict.fromkeys(entry.source for entry in own)) or "its name, as below"
        sources += ", through its name" * bool(own and it.named)
        rows.append((variable_markup(case, name), Markup(law), sources))
    return _with_sources_once(pd.DataFrame(rows, columns=["variable", "distribution", "source"]))


def names(case: Case) -> pd.DataFrame:
    """Return a table of each class, grade, drawn size and named load, with what it became."""
    rows = [
        (named.name, Markup(f"{literal(named.of)}: the variable {symbol(name)}"), named.source)
        for name, it in case.variables.items()
        if (named := it.named)
    ]
    for action in case.loads.actions if case.loads else ():
        rows += [(name, Markup(meaning), source) for name, meaning, source in action.meanings()]
    return _with_sources_once(pd.DataFrame(rows, columns=["name", "is", "source"]))


def results(case: Case) -> pd.DataFrame:
    """Return the count, the mean and the standard deviation of each set of test results."""
    rows = []
    for name, found, method in case.tested:
        label = (
            variable_markup(case, name) + f", by {method}" * bool(method)
            if name
            else "cores of the survey"
        )
        unit, it = case.random_variables[name].unit if name else parse_unit("MPa"), summarise(found)
        rows.append((Markup(label), it.n, it.mean / unit.size, it.sd / unit.size, unit.label))
    return pd.DataFrame(rows, columns=["of", "results", "mean", "standard deviation", "unit"])


def defaults(case: Case) -> pd.DataFrame:
    """Return a table of the defaults taken for the case's structure, floor and load test.

    Like parts share a row.
    """
    by_text: dict[str, list[str]] = {}
    blocks = {
        "structure": case.structure,
        "load test's errors": case.load_test and case.load_test.errors,
        "floor": case.loads and case.loads.floor,
    }
    for key, block in blocks.items():
        for place, text in _defaults(block, (key,)) if block else ():
            by_text.setdefault(text, []).append(part_in_words(place))
    rows = []
    for text, parts in by_text.items():
        said = "; ".join(parts) if len(parts) < 4 else f"{parts[0]}, and {len(parts) - 1} like it"
        rows.append((said, Markup(text)))
    return pd.DataFrame(rows, columns=["part", "defaults"])


def model_errors(engine: Engine) -> pd.DataFrame:
    """Return a table of the model uncertainty of the loads and of each mode.

    Each is the case's own, or a default.
    """
    structure, rows = engine.structure, []
    for mode in (*structure.checked, "load"):
        what = "the loads' effects" if mode == "load" else f"the resistance in {mode}"
        if default := engine.defaults.get(mode):
            law = f"lognormal, mean {default.mean:.2f}, CoV {default.cov:.1%}"
            if mode in structure.span_errors:
                law += f"; {1 - SHARED:.0%} of its variance is each span's own, which is assumed"
            rows.append((what, law, f"default; {default.source}"))
        else:
            own = engine.case.factors[mode]
            law = f"the variable {symbol(own)}" if isinstance(own, str) else f"fixed at {own:g}"
            rows.append((what, Markup(law), "the case"))
    return pd.DataFrame(rows, columns=["factor on", "distribution", "source"])


def _values(case: Case, entries: list[Entry]) -> Iterator[str]:
    for place, same in groupby(entries, lambda entry: entry.key):
        texts = [entry.text for entry in same]
        shown = [
            _variable(case, text) if text in case.variables else literal(raised_powers(text))
            for text in texts[:LONGEST_LIST]
        ]
        more = f" and {len(texts) - LONGEST_LIST} more" * (len(texts) > LONGEST_LIST)
        yield (
            f"{INLINE.get(str(place[-2]), '')}{key_in_words(str(place[-1]))}: "
            f"{', '.join(shown)}{more}"
        )


def _variable(case: Case, name: str) -> str:
    named = case.variables[name].named
    return literal(raised_powers(named.name)) if named else f"variable {symbol(name)}"


def _defaults(block: Block, place: Place) -> Iterator[tuple[Place, str]]:
    texts = {
        key: block.fallback(key)
        or (literal(raised_powers(default_of(field))) if field.default else "")
        for key, field in type(block).model_fields.items()
        if key not in block.model_fields_set
    }
    if said := "; ".join(f"{key_in_words(key)}: {text}" for key, text in texts.items() if text):
        yield place, said
    for at, item in block.contents():
        if isinstance(item, Block):
            yield from _defaults(item, (*place, *at))


def _with_sources_once(table: pd.DataFrame) -> pd.DataFrame:
    repeated = (table["source"] == table["source"].shift()) & (table["source"].str.len() > 20)
    sources = table["source"].mask(repeated, "as above")
    whole = {text: Markup(text.replace(" ", "&nbsp;")) for text in ("as above", UNSTATED)}
    return table.assign(source=pd.Series([whole.get(text, text) for text in sources], dtype=object))
