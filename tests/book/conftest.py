"""The website in a browser. `REASSESS_SITE` names a built site; otherwise the book is built."""

import os
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from reassess.book.layout import ROOT
from reassess.errors import InputError
from reassess.report.pdf import find_browser

PHONE = {"width": 375, "height": 740}


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def browser():
    try:
        program = find_browser()
    except InputError:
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
