"""The website in a browser. `REASSESS_SITE` names a built site; otherwise the book is built."""

import os
import re
import shutil
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import jupytext
import nbformat
import pytest
from playwright.sync_api import sync_playwright

from reassess.book.execute import execute
from reassess.book.layout import ROOT
from reassess.book.site.references import executable_pages

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
PHONE, LAPTOP = {"width": 360, "height": 740}, {"width": 1366, "height": 768}
SOURCES = sorted((ROOT / "chapters").rglob("*.md"))

# Each of these lists what is wrong with the page that is open.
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
}
CUT_TABLES = """[...document.querySelectorAll('main table')]
    .filter(e => Math.max(e.scrollWidth, e.offsetWidth) > e.parentElement.clientWidth + 2)
    .map(e => e.textContent.slice(0, 80))"""


def address_of(source):
    return source.relative_to(ROOT).with_suffix(".html").as_posix()


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def browser():
    if (program := next(filter(None, map(shutil.which, BROWSERS)), None)) is None:
        pytest.skip("no Chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="module")
def site(browser):
    if built := os.environ.get("REASSESS_SITE"):
        return Path(built)
    subprocess.run([sys.executable, "-m", "reassess", "book"], cwd=ROOT, check=True)
    return ROOT / "_build" / "html"


@pytest.fixture(scope="module")
def origin(site):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=site)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture
def page(browser, origin):
    """A phone's tab, which notes every error and stops any request that would leave the site."""
    tab = browser.new_page(viewport=PHONE)
    tab.errors = []

    def stop(route):
        tab.errors.append(f"a request to {route.request.url}")
        route.abort()

    tab.route(lambda url: not url.startswith(origin), stop)
    tab.on("console", lambda line: line.type == "error" and tab.errors.append(line.text))
    tab.on("pageerror", lambda error: tab.errors.append(str(error)))
    tab.on("response", lambda reply: reply.status >= 400 and tab.errors.append(reply.url))
    yield tab
    tab.close()


def leads_somewhere(site, link):
    parts = urlsplit(link)
    target = site / unquote(parts.path).lstrip("/")
    if not target.is_file():
        return False
    return not parts.fragment or f'id="{unquote(parts.fragment)}"' in target.read_text("utf-8")


@pytest.mark.parametrize("address", [*map(address_of, SOURCES), "genindex.html", "search.html"])
def test_a_page_is_whole(page, site, origin, address):
    page.goto(origin + address)
    page.evaluate("async () => { await window.MathJax?.startup?.promise }")
    page.evaluate("document.querySelectorAll('article details').forEach(e => e.open = true)")
    faults = {name: found for name, script in FAULTS.items() if (found := page.evaluate(script))}
    links = page.evaluate("[...document.querySelectorAll('a[href]')].map(a => a.href)")
    broken = [it for it in set(links) if it.startswith(origin) and not leads_somewhere(site, it)]
    page.set_viewport_size(LAPTOP)
    assert (page.errors, faults, broken, page.evaluate(CUT_TABLES)) == ([], {}, [], [])


def test_each_check_of_a_page_can_fail(page):
    page.set_content(
        r"""<main><span class="math">\(x\)</span> $y$ at /tmp/a <img alt="" src="data:,">
        <div class="cell_output"><pre class="output" style="width: 900px">[1.0]</pre></div>
        <div style="overflow: auto"><table width="900"><tr><td>wide</table></div>"""
    )
    assert page.evaluate(CUT_TABLES)
    assert [name for name, script in FAULTS.items() if not page.evaluate(script)] == []


def test_the_site_opens_on_its_front_page_and_search_finds_a_proof_load(page, origin):
    page.goto(origin)
    page.wait_for_url("**/chapters/index.html")
    page.goto(origin + "search.html?q=proof+load")
    page.wait_for_selector("#search-results a[href*='practice/proof-load']")
    assert page.errors == []


@pytest.mark.parametrize("source", executable_pages(), ids=lambda source: source.stem)
def test_a_page_downloads_as_the_notebook_that_nbval_runs(site, source):
    html = site / address_of(source)
    (link,) = re.findall(r'href="([^"]+\.ipynb)"', html.read_text(encoding="utf-8"))
    downloaded, written = nbformat.read(html.parent / link, as_version=4), jupytext.read(source)
    assert [cell.source for cell in downloaded.cells] == [cell.source for cell in written.cells]


def test_a_downloaded_notebook_runs_in_any_folder(site, tmp_path):
    path = site / "_sources" / "chapters" / "practice" / "site-tests.ipynb"
    executed = execute(nbformat.read(path, as_version=4), "download", tmp_path, {})
    assert "characteristic strength" in str(executed.cells[-1].outputs)
