"""What a reader does with the website: tapping, going back, searching and downloading."""

import re
import tarfile
import zipfile

import nbformat
import pytest

from reassess.book.layout import ROOT
from reassess.book.site import downloads

METHODS = {
    "Gram-Charlier": "gram-charlier",
    "FORM": "form",
    "subset simulation": "subset-simulation",
    "importance sampling": "importance-sampling",
    "Metropolis-Hastings": "metropolis-hastings",
    "normal-gamma": "normal-gamma",
    "evolution strategy": "evolution-strategy",
    "Latin hypercube": "latin-hypercube",
    "polynomial chaos": "polynomial-chaos",
}


@pytest.mark.parametrize(("query", "stem"), METHODS.items())
def test_search_leads_to_a_methods_page_and_its_term_and_quotes_only_prose(
    page, origin, query, stem
):
    page.goto(f"{origin}search.html?q={query}")
    page.wait_for_selector("#search-results :text('Search finished')")
    page.wait_for_load_state("networkidle")
    links = page.eval_on_selector_all("#search-results li > a", "all => all.map(a => a.href)")
    assert f"methods/{stem}.html" in links[0]
    assert any("glossary.html#term-" in link for link in links)
    quoted = page.locator("#search-results .context").all_inner_texts()
    assert quoted
    assert re.findall(r"\\[a-zA-Z(\[]|\.ipynb|Show the code|Contents", " ".join(quoted)) == []


def test_a_tap_enlarges_a_figure_and_another_closes_it(page, origin):
    page.goto(origin + "chapters/validation.html")
    figure = page.locator("article img").first
    figure.click()
    assert (
        page.locator("dialog[open] img").bounding_box()["width"]
        > 2 * figure.bounding_box()["width"]
    )
    page.get_by_role("button", name="Close").click()
    page.wait_for_selector("dialog.enlarged", state="detached")


def test_the_contents_leave_the_page_after_a_tap(page, origin):
    page.goto(origin + "chapters/validation.html")
    page.locator(".secondary-toggle:visible").first.click()
    link = page.locator("dialog[open] a.nav-link").nth(2)
    anchor = link.get_attribute("href")
    link.click()
    page.wait_for_selector("dialog[open]", state="detached")
    page.wait_for_function(
        "it => Math.abs(document.querySelector(it).getBoundingClientRect().top) < 200", arg=anchor
    )


def test_a_sliders_handle_and_its_figure_agree_after_back(page, origin):
    page.goto(origin + "chapters/methods/updating.html")
    slider, sentence = page.locator(".sliders input").first, page.locator(".sliders .live p").first
    sentences = {}
    for position in (slider.input_value(), "0"):
        slider.fill(position)
        sentences[position] = sentence.inner_text()
    assert len(set(sentences.values())) == 2
    page.goto(origin + "chapters/validation.html")
    page.go_back()
    page.wait_for_selector("html[data-fitted]")
    page.wait_for_timeout(200)
    assert sentence.inner_text() == sentences[slider.input_value()]


@pytest.mark.parametrize("suffix", [".ipynb", ".md"])
@pytest.mark.parametrize("is_served", [True, False])
def test_a_button_saves_its_file_from_a_server_and_from_a_folder(
    page, site, origin, is_served, suffix
):
    page.unroute_all()
    page.goto(
        (origin if is_served else f"{site.resolve().as_uri()}/") + "chapters/methods/updating.html"
    )
    page.get_by_label("Download this page").click()
    with page.expect_download() as started:
        page.locator(".dropdown-download-buttons a", has_text=suffix).click()
    saved, source = started.value, site / "_sources" / "chapters" / "methods" / f"updating{suffix}"
    assert saved.suggested_filename == source.name
    assert saved.path().read_text("utf-8") == source.read_text("utf-8")


def test_the_page_on_installing_links_the_package(site):
    page = site / "chapters" / "guide" / "install.html"
    wheel, source = re.findall(r'href="([^"]+\.(?:whl|tar\.gz))"', text := page.read_text("utf-8"))
    assert not re.search("_LINK|_FILE|_SENTENCE", text)
    names = zipfile.ZipFile(page.parent / wheel).namelist()
    assert {"reassess/cli.py", "reassess/_book/_toc.yml"} <= set(names)
    with tarfile.open(page.parent / source) as archive:
        inside = {name.partition("/")[2] for name in archive.getnames()}
    assert {"pyproject.toml", "make.py", "lib/reassess/cli.py", "chapters/index.md"} <= inside


def test_a_site_that_is_built_from_a_repository_says_where_that_is(monkeypatch):
    text = (ROOT / "chapters" / "guide" / "install.md").read_text(encoding="utf-8")
    for name in ("GITHUB_REPOSITORY", downloads.REPOSITORY_VARIABLE):
        monkeypatch.delenv(name, raising=False)
    assert "git clone" not in downloads.with_links(text)
    monkeypatch.setenv("GITHUB_SERVER_URL", "https://example.org")
    monkeypatch.setenv("GITHUB_REPOSITORY", "team/book")
    assert "git clone https://example.org/team/book" in downloads.with_links(text)


def test_a_notebook_gets_its_citations_and_its_included_files_in_plain_markdown(tmp_path):
    (tmp_path / "case.yml").write_text("format: 1\n")
    text = "By {cite:t}`novak`; see [it](a.md#b).\n\n"
    text += "```{literalinclude} case.yml\n:language: yaml\n```"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text)])
    downloads.in_plain_markdown(notebook, tmp_path / "page.md")
    assert notebook.cells[0].source == "By Novák et al. (2023); see it.\n\n```yaml\nformat: 1\n```"
