"""Each page of the website, on a phone, on a laptop and on paper."""

import re
import shutil
from urllib.parse import unquote, urlsplit

import jupytext
import nbformat
import pytest
from pypdf import PdfReader

from reassess.book.execute import execute
from reassess.book.layout import ROOT
from reassess.book.pages import executable_pages
from reassess.book.site.printing import PAGE_FILE, print_book
from reassess.report.pdf import find_browser

LAPTOP = {"width": 1280, "height": 720}
A4 = {"width": 665, "height": 986}  # within its margins
SOURCES = sorted((ROOT / "chapters").rglob("*.md"))

SETTLED = "new Promise(done => requestAnimationFrame(() => setTimeout(done, 30)))"
# Each of these lists what is wrong with the page that is open.
CUT = """[...document.querySelectorAll('article *')]
    .filter(e => e.clientWidth > 1 && e.scrollWidth > e.clientWidth + 2
        && getComputedStyle(e).overflowX != 'visible' && !e.closest('mjx-assistive-mml, mjx-math'))
    .map(e => e.textContent.slice(0, 80))"""
FAULTS = {
    "unrendered maths": """[...document.querySelectorAll('.math')]
        .filter(e => !e.querySelector('mjx-container') || e.querySelector('mjx-merror'))
        .map(e => e.textContent)""",
    "TeX in the prose": r"""(() => {
        const copy = document.querySelector('main').cloneNode(true);
        copy.querySelectorAll('pre, code, .math, script').forEach(e => e.remove());
        return copy.textContent.match(/\$[^$\n]*\$|\\[a-zA-Z(\[]+/g) || [];
    })()""",
    "broken or undescribed images": """[...document.images]
        .filter(e => !e.naturalWidth || e.alt.length < 15 || /\\.png$/.test(e.alt))
        .map(e => e.src)""",
    "raw output": """[...document.querySelectorAll('.cell_output .output:not(.text_html)')]
        .map(e => e.textContent)""",
    "paths": r"""document.querySelector('main').textContent
        .match(/site-packages|[ "'](\/(tmp|home|root|work|usr)\/|[A-Z]:\\)\S*/g) || []""",
    "sideways scrolling": """[document.documentElement.scrollWidth]
        .filter(width => width > window.innerWidth)""",
    "cut with no cue": CUT.replace(
        ".map(", ".filter(e => !e.previousElementSibling?.matches('.scroll-cue')).map("
    ),
    "equations that scroll": CUT.replace("'article *'", "'article div.math'"),
}
CUT_IN_CONTENTS = """[...document.querySelectorAll('.bd-sidebar-secondary code')]
    .filter(e => e.getBoundingClientRect().right > window.innerWidth).map(e => e.textContent)"""
CUT_IN_PRINT = """[...document.querySelectorAll('article :is(table, pre, img, mjx-math)')]
    .filter(e => e.getBoundingClientRect().right > window.innerWidth + 2
        || (e.tagName == 'PRE' && e.scrollWidth > e.clientWidth + 2))
    .map(e => e.textContent.slice(0, 80) || e.outerHTML.slice(0, 200))"""


def address_of(source):
    return source.relative_to(ROOT).with_suffix(".html").as_posix()


def leads_somewhere(site, link):
    parts = urlsplit(link)
    target = site / unquote(parts.path).lstrip("/")
    if not target.is_file():
        return False
    return not parts.fragment or f'id="{unquote(parts.fragment)}"' in target.read_text("utf-8")


@pytest.mark.parametrize(
    "address",
    [
        pytest.param(address, marks=[pytest.mark.slow] if n % 10 else [])
        for n, address in enumerate([*map(address_of, SOURCES), "genindex.html", "search.html"])
    ],
)
def test_a_page_is_whole(page, site, origin, address):
    page.goto(origin + address)
    page.wait_for_selector("html[data-fitted]")
    page.evaluate("document.querySelectorAll('article details').forEach(e => e.open = true)")
    page.evaluate(SETTLED)
    faults = {name: found for name, script in FAULTS.items() if (found := page.evaluate(script))}
    links = page.evaluate("[...document.querySelectorAll('a[href]')].map(a => a.href)")
    broken = [it for it in set(links) if it.startswith(origin) and not leads_somewhere(site, it)]
    page.set_viewport_size(LAPTOP)
    page.evaluate(SETTLED)
    assert (page.errors, faults, broken, page.evaluate(CUT)) == ([], {}, [], [])
    assert page.evaluate(CUT_IN_CONTENTS) == []
    page.set_viewport_size(A4)
    page.emulate_media(media="print")
    assert page.evaluate(CUT_IN_PRINT) == []


def test_each_check_of_a_page_can_fail(page):
    page.set_content(
        r"""<main><span class="math">\(x\)</span> $y$ at /tmp/a <img alt="" src="data:,">
        <div class="cell_output"><pre class="output" style="width: 900px">[1.0]</pre></div>
        <article><div class="math" style="overflow: auto"><table width="900"><tr><td>wide</table>"""
    )
    assert page.evaluate(CUT)
    assert page.evaluate(CUT_IN_PRINT)
    assert [name for name, script in FAULTS.items() if not page.evaluate(script)] == []


def test_the_site_opens_on_its_front_page_and_search_finds_a_proof_load(page, origin):
    page.goto(origin)
    page.wait_for_url("**/chapters/index.html")
    page.goto(origin + "search.html?q=proof+load")
    page.wait_for_selector("#search-results a[href*='practice/proof-load']")
    assert page.errors == []


def test_a_term_is_linked_once_and_at_its_first_use(page, origin):
    page.goto(origin + "chapters/practice/proof-load.html")
    links = page.eval_on_selector_all("a.term", "links => links.map(a => a.hash)")
    assert len(links) == len(set(links)) > 3
    first = page.locator("article p", has_text="its target").first
    first.locator("a.term", has_text="target").click()
    assert "least reliability index" in page.locator("dt:target + dd").inner_text()


def test_the_front_page_leads_to_a_result_in_each_of_three_ways(page, origin):
    results = {
        "assess my structure": "the target of 3.8",
        "learn the methods": "FORM gives",
        "check a paper": "reproduced",
    }
    for way, result in results.items():
        page.goto(origin + "chapters/index.html")
        page.locator("tr", has_text=way).locator("a").first.click()
        page.wait_for_url(lambda url: "index" not in url)
        assert result in " ".join(page.locator(".cell_output").all_inner_texts())


@pytest.mark.slow
def test_the_printed_book_holds_every_page_with_nothing_cut_off(page, site, tmp_path):
    copy = shutil.copytree(site, tmp_path / "site")
    book = PdfReader(print_book(find_browser(), copy))
    sheets = [" ".join(sheet.extract_text().split()) for sheet in book.pages]
    for source in SOURCES:
        title = re.search(r"(?m)^# (.+)", source.read_text(encoding="utf-8"))[1]
        title = title.replace("'", "’")
        (number,) = re.findall(rf"(?:^|[\da-z] ){re.escape(title)} ?(\d+)", sheets[1])
        assert title in sheets[int(number) - 1]
    text = " ".join(sheets)
    assert not re.findall(r"\\(?:frac|beta\b|[(\[])", re.sub(r"\$.*?\$", "", text))
    assert "The characteristic load rises" in text  # a folded solution
    assert "With 6 cores that average 30 MPa" in text  # a figure with sliders
    page.unroute_all()
    page.set_viewport_size(A4)
    page.emulate_media(media="print")
    page.goto((copy / PAGE_FILE).as_uri())
    page.evaluate("async () => { await MathJax.startup.promise }")
    lost = """[...document.querySelectorAll('a[href^="#"]')].map(a => a.getAttribute('href'))
        .filter(link => !document.getElementById(link.slice(1)))"""
    assert (page.evaluate(CUT_IN_PRINT), page.evaluate(lost), page.errors) == ([], [], [])


@pytest.mark.parametrize("source", executable_pages(), ids=lambda source: source.stem)
def test_a_page_downloads_as_the_notebook_that_nbval_runs(site, source):
    html = site / address_of(source)
    (link,) = re.findall(r'href="([^"]+\.ipynb)"', html.read_text(encoding="utf-8"))
    downloaded, written = nbformat.read(html.parent / link, as_version=4), jupytext.read(source)
    code = [
        [it.source for it in own.cells if it.cell_type == "code"] for own in (downloaded, written)
    ]
    assert code[0] == code[1]
    prose = "\n".join(it.source for it in downloaded.cells if it.cell_type == "markdown")
    assert re.findall(r"\{[a-z:]+\}`|```\{|\]\([\w./-]+\.md", prose) == []


def test_a_downloaded_notebook_runs_in_any_folder(site, tmp_path):
    path = site / "_sources" / "chapters" / "practice" / "site-tests.ipynb"
    executed = execute(nbformat.read(path, as_version=4), "download", tmp_path, {})
    assert "characteristic strength" in str(executed.cells[-2].outputs)
