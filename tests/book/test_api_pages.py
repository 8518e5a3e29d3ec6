"""The API pages explain every public name and argument, and their examples print what they show."""

import builtins
import doctest
import re

import pytest

import reassess as ra
from reassess.book import api
from reassess.book.layout import ROOT
from reassess.book.site.api_pages import WIDTH, summary
from reassess.structures import kinds

INDEX = ROOT / "chapters" / "guide" / "api.md"
PAGES = sorted(INDEX.with_suffix("").glob("*.md"))
HEADING = re.compile(r"^(?:##|### Result:) `(\w+)`\n", re.MULTILINE)
EXAMPLE = re.compile(r"^```pycon\n(.*?)^```", re.MULTILINE | re.DOTALL)
#: The names that open an item of a list, as in "- `mean`, `sd`: ...".
EXPLAINED = re.compile(r"^- ((?:`\w+`,?\s*)+): \S", re.MULTILINE)


def parts_of(page):
    """Return a page's opening, and the name and the text of each of its entries."""
    opening, *rest = HEADING.split(page.read_text(encoding="utf-8"))
    return opening, list(zip(rest[::2], rest[1::2], strict=True))


ENTRIES = [entry for page in PAGES for entry in parts_of(page)[1]]
CALLED = {*ra.__all__, "write_report"}


def names_in(text):
    return set(re.findall(r"`(\w+)`", text))


def test_every_public_name_and_result_has_one_entry():
    assert set(api.entries()) > CALLED
    assert sorted(name for name, _ in ENTRIES) == sorted(api.entries())


def test_the_index_links_every_public_name_to_its_entry():
    index = INDEX.read_text(encoding="utf-8")
    for page in PAGES:
        for name in CALLED.intersection(dict(parts_of(page)[1])):
            assert f"[`{name}`](api/{page.name}#{name.lower()})" in index


@pytest.mark.parametrize(("name", "text"), ENTRIES, ids=[name for name, _ in ENTRIES])
def test_an_entry_is_complete(name, text):
    item = api.entries()[name]
    assert text.startswith(f"\n```{{api}} {name}\n```")
    assert (f"```{{api-members}} {name}\n```" in text) == bool(item.members)
    explained = re.findall(r"\w+", " ".join(EXPLAINED.findall(text)))
    of_members = {argument for member in item.members for argument in member.arguments}
    assert sorted(explained) == sorted(of_members if name == "Case" else item.arguments)
    for member in item.members:
        assert set(member.arguments) <= names_in(member.doc + text), member.signature
    if name in CALLED:
        assert EXAMPLE.search(text)
        given = getattr(ra, name, None)
        if not (isinstance(given, type) and issubclass(given, Exception)):
            assert "**Result.** " in text and "**Errors and warnings.** " in text


@pytest.mark.parametrize("page", [INDEX, *PAGES], ids=lambda page: page.stem)
def test_the_errors_that_a_page_names_exist(page):
    named = re.findall(r"\b[A-Z]\w+(?:Error|Warning)\b", page.read_text(encoding="utf-8"))
    for name in set(named) - {"DefaultError"}:  # that one is a model uncertainty
        assert issubclass(getattr(ra, name, None) or getattr(builtins, name), Exception)


def test_a_signature_is_folded_to_fit_a_phone_and_loses_nothing():
    for name in CALLED:
        item = api.entries()[name]
        shown = summary(item).split("```")[1].removeprefix("python")
        assert max(map(len, shown.splitlines())) <= WIDTH
        assert "".join(shown.split()) == "".join(item.signature.split())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_each_example_prints_what_it_shows(page, tmp_path, monkeypatch):
    """An example may rely on the opening of its page, and on no other example's names."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(kinds, "_defined", dict(kinds._defined))  # the examples define kinds
    runner, report = doctest.DocTestRunner(verbose=False), []

    def run(name, text, names):
        source = "\n".join(EXAMPLE.findall(text))
        test = doctest.DocTestParser().get_doctest(source, names, name, page.name, 0)
        runner.run(test, out=report.append, clear_globs=False)
        return test.globs

    opening, entries = parts_of(page)
    shared = run("the opening", opening, {"__name__": "__main__"})
    for name, text in entries:
        run(name, text, shared)
    assert not report, "".join(report)
    assert runner.tries == page.read_text(encoding="utf-8").count("\n>>> ")
