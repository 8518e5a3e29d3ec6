"""A case's inputs in words, with their sources, and every default that was applied."""

from collections.abc import Iterator
from itertools import groupby

import pandas as pd

from reassess.assessment.engine import Engine
from reassess.book.markup import Markup, literal, number, symbol
from reassess.book.report.words import key_in_words, part_in_words, variable_markup
from reassess.book.tables.schema import default_of
from reassess.cases.case import Case
from reassess.cases.fields import Block, Extent
from reassess.cases.loads.block import Floor
from reassess.cases.loads.span_loads import PermanentLoad
from reassess.cases.structures.composite_beam import CompositeBeam, Profile, Studs
from reassess.cases.structures.corroding import Corroding
from reassess.cases.structures.frame_layout import FrameSection, Hoops, RcFrame, Site, Storey
from reassess.cases.structures.loaded import LoadedCase
from reassess.cases.structures.member_case import MemberCase
from reassess.cases.structures.rc_beam import RcBeam
from reassess.cases.structures.rc_frame import FrameCase
from reassess.cases.structures.rc_section import BarLayer, ConcreteBlock
from reassess.files.document import UNSTATED, Entry, Place
from reassess.files.units import parse_unit, raised_powers
from reassess.probability.discrete import Discrete
from reassess.updating.evidence import Measured
from reassess.updating.summary import summarise

MODEL_CODE = "from $f_c$ by the fib Model Code 2010"
#: What a key becomes where its default is no constant.
DERIVED: dict[type[Block], dict[str, str]] = {
    ConcreteBlock: {
        **dict.fromkeys(("Ec", "ft", "Gf", "peak_strain"), MODEL_CODE),
        "critical_displacement": "0.5 mm",
    },
    BarLayer: {"Es": "200 GPa", "fu": "1.08 $f_y$", "rupture_strain": "5%"},
    Floor: {"area": "the width times the least span, which is on the safe side for the others"},
    Extent: {"end": "the far end"},
    Corroding: {"corrosion": "pitting, where steel is lost"},
    RcBeam: {"softening_length": "half the height", "hinge_length": "the softening length"},
    CompositeBeam: {"softening_length": "half the height", "hinge_length": "twice the height"},
    Profile: {"bottom_flange": "as the top one"},
    Studs: {"resistance": "by EN 1994-1-1, 6.6.3.1", "slip_capacity": "unlimited"},
    RcFrame: {"fu": "no hardening"},
    FrameSection: {"bottom": "as at the top", "span_bottom": "as at the ends"},
    Hoops: {"fy": "that of the bars"},
    Storey: {"weight": "its loads"},
    Site: dict.fromkeys(("S", "TB", "TC", "TD"), "by the soil, from EN 1998-1"),
}
#: Small blocks that stand in the row of the part that holds them.
INLINE = {"where": "rows with ", "stirrups": "stirrups' "}
LONGEST_LIST = 30


def given(case: Case, *blocks: str) -> pd.DataFrame:
    """A row for each part of some top-level blocks, and for each source in it."""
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
    """Each variable as the case gives it."""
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
    """Each class, grade, drawn size and named load, with the variable that it became."""
    rows = [
        (named.name, Markup(f"{literal(named.of)}: the variable {symbol(name)}"), named.source)
        for name, it in case.variables.items()
        if (named := it.named)
    ]
    traffic = case.loads.traffic if isinstance(case, LoadedCase) and case.loads else None
    if traffic and traffic.model:
        model = traffic.named_model
        offsets, forces, lane = model.vehicles[0]
        axles = ", ".join(
            f"{f / 1e3:g} kN at {x / 1e3:g} m" for x, f in zip(offsets, forces, strict=True)
        )
        what = f"in the first lane, {axles}, times {traffic.on_axles:g}; and {lane:g} kN/m"
        what += f"; or one of {len(model.vehicles) - 1} other vehicles" * (len(model.vehicles) > 1)
        rows.append((traffic.model, Markup(what), model.source))
    return _with_sources_once(pd.DataFrame(rows, columns=["name", "is", "source"]))


def results(case: Case) -> pd.DataFrame:
    """The count, the mean and the deviation of each set of results."""
    sets = [(name, found, case.variables[name].unit) for name, found in case.results.items()]
    rows = [(variable_markup(case, name), summarise(found), unit) for name, found, unit in sets]
    if case.site_tests:
        rows.append(
            (Markup("cores of the survey"), summarise(case.site_results.cores), parse_unit("MPa"))
        )
    for piece in (
        (p for level in case.evidence for p in level) if isinstance(case, FrameCase) else ()
    ):
        if isinstance(piece, Measured):
            label = Markup(f"{variable_markup(case, piece.name)}, by {piece.method}")
            rows.append((label, summarise(piece.results), case.random_variables[piece.name].unit))
    table = [
        (label, it.n, it.mean / unit.size, it.sd / unit.size, unit.label)
        for label, it, unit in rows
    ]
    return pd.DataFrame(table, columns=["of", "results", "mean", "standard deviation", "unit"])


def defaults(case: Case) -> pd.DataFrame:
    """What the case leaves out of its structure, floor and load test. Like parts share a row."""
    by_text: dict[str, list[str]] = {}
    blocks = {"structure": case.structure}
    if isinstance(case, MemberCase) and case.load_test:
        blocks["load test's errors"] = case.load_test.errors
    if isinstance(case, MemberCase) and case.loads and case.loads.floor and case.loads.floor.use:
        blocks["floor"] = case.loads.floor
    for key, block in blocks.items():
        for place, text in _defaults(block, (key,)) if block else ():
            by_text.setdefault(text, []).append(part_in_words(place))
    rows = [
        (
            "; ".join(parts) if len(parts) < 4 else f"{parts[0]}, and {len(parts) - 1} like it",
            Markup(text),
        )
        for text, parts in by_text.items()
    ]
    return pd.DataFrame(rows, columns=["part", "defaults"])


def model_errors(engine: Engine) -> pd.DataFrame:
    """The factor on the loads and on each mode: the case's own, or a default."""
    structure, rows = engine.structure, []
    for mode in (*structure.modes, "load"):
        what = "the loads' effects" if mode == "load" else f"the resistance in {mode}"
        if default := engine.defaults.get(mode):
            law = f"lognormal, mean {default.mean:.2f}, CoV {default.cov:.1%}"
            rows.append((what, law, f"default; {default.source}"))
        else:
            own = structure.model_uncertainty.given[mode]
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
    derived = {
        k: text
        for kind, own in DERIVED.items()
        if isinstance(block, kind)
        for k, text in own.items()
    }
    if isinstance(block, ConcreteBlock) and block.law != "softening":
        derived = {}
    if isinstance(block, PermanentLoad) and block.at is not None:
        derived = {}
    texts = {
        key: derived.get(key)
        or (literal(raised_powers(default_of(field))) if field.default else "")
        for key, field in type(block).model_fields.items()
        if key not in block.model_fields_set
    }
    if any(texts.values()):
        yield (
            place,
            "; ".join(f"{key_in_words(key)}: {text}" for key, text in texts.items() if text),
        )
    for key, value in block:
        items = (
            value.items()
            if isinstance(value, dict)
            else enumerate(value)
            if isinstance(value, list)
            else [(None, value)]
        )
        for index, item in items:
            if isinstance(item, Block):
                yield from _defaults(item, (*place, key) if index is None else (*place, key, index))


def _with_sources_once(table: pd.DataFrame) -> pd.DataFrame:
    repeated = (table["source"] == table["source"].shift()) & (table["source"].str.len() > 20)
    sources = table["source"].mask(repeated, "as above")
    whole = {text: Markup(text.replace(" ", "&nbsp;")) for text in ("as above", UNSTATED)}
    return table.assign(source=pd.Series([whole.get(text, text) for text in sources], dtype=object))
