"""A case file's keys and variables, as an engineer says them."""

import re

from reassess.cases.case import Case
from reassess.files.document import Place
from reassess.files.units import Unit, parse_unit
from reassess.markup import BETA, SYMBOLS, Markup, literal, symbol

#: The words and the symbol of each key that is not plain English already.
KEYS = {
    "fc": ("concrete strength", "f_c"),
    "Ec": ("concrete modulus", "E_c"),
    "ft": ("tensile strength", "f_t"),
    "Gf": ("fracture energy", "G_f"),
    "fy": ("yield strength", "f_y"),
    "fu": ("ultimate strength", "f_u"),
    "Es": ("steel modulus", "E_s"),
    "area": ("area", "A_s"),
    "depth": ("depth", "d"),
    "width": ("width", "b"),
    "height": ("height", "h"),
    "spacing": ("spacing", "s"),
    "span": ("span", "L"),
    "rupture_strain": ("strain at rupture", r"\varepsilon_u"),
    "ag": ("ground acceleration", "a_g"),
    "water_cement": ("ratio of water to cement", "w/c"),
    "p_delta": ("P-delta", ""),
    "imposed": ("imposed load", ""),
    "permanent": ("permanent load", ""),
    "period": ("reference period", "T"),
    "critical": ("critical chloride content", ""),
    "top_cover": ("top cover", ""),
    "inset": ("from the cover to the bars' centre", ""),
    "cov": ("CoV", ""),
    "effective": ("effective share of the bars", ""),
    "misplaced": ("misplaced bars", ""),
    "missing": ("missing bars", ""),
    "n": ("number of results", "n"),
    "sd": ("standard deviation", ""),
}
#: What one item of a list is called, where that is not the list's name less its s.
ITEMS = {"bars": "bar layer", "stirrups": "stirrup set", "levels": "level", "columns": "column"}
UNSAID = ("structure", "loads", "concrete", "sections")
#: How the engine's sentences mention a variable, in quotes or as the subject of tests, and beta.
MENTION = re.compile(r"'(\w+)'|(?:(?<=test of )|(?<=tests of ))(\w+)|(?<![\w.'])[Bb]eta\b")


def key_in_words(key: str) -> str:
    """Return a key of a case file in words, with its symbol, as Markdown."""
    words, tex = KEYS.get(key, (key.replace("_", " "), ""))
    return literal(words) + f" ${tex}$" * bool(tex)


def part_in_words(place: Place) -> str:
    """Return the name of the block at a place, such as `bar layer 1`, as plain text."""
    words: list[str] = []
    for before, key in zip((None, *place), place, strict=False):
        if isinstance(key, int):
            item = ITEMS.get(str(before), words[-1].removesuffix("s"))
            words[-1] = f"{item} {key + 1 + (before == 'levels')}"
        elif before == "sections":
            words[-1] = f"section {key}"
        else:
            words.append(key.replace("_", " "))
    return ", ".join(words[1:] if len(words) > 1 and words[0] in UNSAID else words)


def variable_in_words(case: Case, name: str) -> str:
    """Return what a variable stands for, from the first place that points to it, as plain text."""
    declared = max(
        (n for n in case.variables if f"{name}_".startswith(f"{n}_")), key=len, default=None
    )
    places = (e.place for e in case.entries if e.text == declared and e.place[0] != "variables")
    if (place := next(places, None)) is None:
        named = case.variables[name].named if name in case.variables else None
        return named.of if named else name
    if place[0] == "model_uncertainty":
        factors = case.factors.items() if case.structure else ()
        mode = next((m for m, entry in factors if entry == declared), "the resistance")
        mode = str(place[2]) if place[2:] else mode
        return "model error of the loads" if place[1] == "load" else f"model error in {mode}"
    words = KEYS.get(str(place[-1]), (str(place[-1]).replace("_", " "), ""))[0]
    part = "" if place[-2] in UNSAID or place[1] == "sections" else part_in_words(place[:-1])
    return f"{part}: {words}" if part and place[0] == "structure" else words


def variable_label(case: Case, name: str) -> str:
    """Return a variable's meaning with its name, or else its name alone, as plain text."""
    words = variable_in_words(case, name)
    return words if words == name else f"{words} ({name})"


def variable_markup(case: Case, name: str) -> Markup:
    """Return a variable's meaning and its symbol, as Markdown."""
    words = variable_in_words(case, name)
    return Markup(literal(words) + _sign(case, name, words))


def _sign(case: Case, name: str, words: str) -> str:
    """Return a variable's symbol or name in brackets, unless that only repeats its `words`."""
    if name not in SYMBOLS and set(name.split("_")) <= set(re.findall(r"\w+", words)):
        return ""
    key = name.rpartition("_")[2]
    is_derived = name in case.variables and case.variables[name].named and key in SYMBOLS
    return f" ({symbol(key if is_derived and name not in SYMBOLS else name)})" * (words != name)


def variable_in_prose(case: Case, name: str) -> str:
    """Return a variable as it stands in a sentence, such as `the depth of bar layer 1`.

    The result is plain text. A variable of which only the name is known keeps that, in quotes.
    """
    if (words := variable_in_words(case, name)) == name:
        return f"'{name}'"
    part, _, what = words.rpartition(": ")
    owners = (it if it[-1].isdigit() else f"the {it}" for it in reversed(part.split(", ")) if it)
    return " of ".join([f"the {what}", *owners])


def in_words(case: Case, text: str) -> Markup:
    """Return a sentence of the engine as Markdown, with words in place of the variables' names."""
    parts, end = [], 0
    for found in MENTION.finditer(text):
        if (name := found[1] or found[2]) is None:
            said = BETA
        elif name in case.random_variables and variable_in_words(case, name) != name:
            words = variable_in_prose(case, name)
            said = literal(words) + _sign(case, name, words)
            said = said if found.start() else said[0].upper() + said[1:]
        else:
            continue
        parts += [_spaced(text[end : found.start()]), said]
        end = found.end()
    return Markup("".join([*parts, _spaced(text[end:])]))


def _spaced(text: str) -> str:
    """Return `literal` of a part of a sentence, with the spaces at its ends kept."""
    return literal(f".{text}.")[1:-1]


def variable_unit(case: Case, name: str) -> Unit:
    """Return the unit in which the case gives a variable. One that the engine adds has none."""
    return case.random_variables[name].unit if name in case.random_variables else parse_unit("")
