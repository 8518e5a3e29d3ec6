"""A case file's keys and variables, as an engineer says them."""

from reassess.cases.case import Case
from reassess.files.document import Place
from reassess.files.units import Unit, parse_unit
from reassess.markup import Markup, literal, symbol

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
    return Markup(literal(words) + f" ({symbol(name)})" * (words != name))


def variable_unit(case: Case, name: str) -> Unit:
    """Return the unit in which the case gives a variable. One that the engine adds has none."""
    return case.random_variables[name].unit if name in case.random_variables else parse_unit("")
