"""Fixtures for browser tests: a real server on loopback, and Chromium pages that can reach nothing else."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest

SERVE = """
import sys
from sparewise import read_system
from sparewise_dashboard.serving.server import serve
serve(read_system(sys.argv[1]) if sys.argv[1:] else None, port=0, address="127.0.0.1", open_browser=False)
"""
LOOPBACK_ONLY = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
# Chromium would build two web pages of its own for each tab's address bar. This list replaces Playwright's.
UNUSED = "WebUIOmniboxPopup,WebUIOmniboxAimPopup,PaintHolding,MediaRouter,OptimizationHints,NetworkTimeServiceQuerying"
PATIENCE = 60_000  # milliseconds, for a busy machine
# What Tornado logs when a test closes its page while an update is on its way there.
PAGE_CLOSED = re.compile(r"Traceback .*\n(?:  .*\n)+tornado\.\w+\.(?:StreamClosedError|WebSocketClosedError)")


def unavailable(reason):
    if os.environ.get("CI"):
        pytest.fail(f"{reason}, and browser tests must run in CI")
    pytest.skip(reason)


@pytest.fixture(scope="session")
def browser():
    try:
        from playwright.sync_api import expect, sync_playwright
    except ImportError:
        unavailable("Playwright is not installed")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        candidates = [*map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))]
        path = next((p for p in (*candidates, playwright.chromium.executable_path) if p and Path(p).exists()), None)
        if path is None:
            unavailable("no Chromium found: put one on PATH or run `playwright install chromium`")
        arguments = [*LOOPBACK_ONLY, "--disable-gpu", f"--disable-features={UNUSED}"]
        chromium = playwright.chromium.launch(executable_path=path, args=arguments)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def serving(browser, tmp_path_factory):
    """`with serving(file) as url` runs the dashboard; a traceback in its log fails the test."""

    @contextmanager
    def run(*source):
        log = tmp_path_factory.mktemp("server") / "log"
        command = [sys.executable, "-c", SERVE, *map(str, source)]
        with log.open("w") as errors, subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors) as server:
            try:
                announced = re.search(r"http://\S+", server.stdout.readline().decode())
                assert announced, log.read_text()
                yield announced.group()
            finally:
                server.terminate()
        assert "Traceback" not in PAGE_CLOSED.sub("", log.read_text()), log.read_text()

    return run


@pytest.fixture(scope="session")
def url(serving):
    with serving() as address:
        yield address


@pytest.fixture(scope="session")
def context(browser):
    """Shared by the tests for its cache, which saves each page from compiling the scripts again."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as shared:
        shared.set_default_timeout(PATIENCE)
        yield shared


@pytest.fixture
def visit(context):
    """`visit(url)` opens a page as a new visitor. An outside request or a script error fails the test."""
    requests, errors = [], []

    def open_page(address):
        page = context.new_page()
        page.on("request", lambda request: requests.append(urlsplit(request.url)))
        page.on("pageerror", lambda error: errors.append(error.stack or str(error)))
        page.goto(address)
        return page

    yield open_page
    for page in context.pages:
        page.close()
    context.clear_cookies()
    assert [each.geturl() for each in requests if each.hostname not in (None, "127.0.0.1")] == []
    assert errors == []
