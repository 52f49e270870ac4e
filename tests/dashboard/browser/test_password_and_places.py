"""`sparewise serve --password --max-visitors 1`, as its visitors meet it."""

import os
import re
import subprocess
import sys
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

expect = pytest.importorskip("playwright.sync_api").expect

PASSWORD = "fünf & a half "
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "dGhlIHNhbXBsZSBub25jZQ==",
}


@pytest.fixture(scope="module")
def guarded():
    command = [sys.executable, "-m", "sparewise_dashboard.cli", "serve", "--port=0", "--no-browser", "--max-visitors=1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | {"SPAREWISE_PASSWORD": PASSWORD}) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline().decode()).group()
        finally:
            server.terminate()


@pytest.mark.parametrize("path", ["/", "/ws", "/autoload.js", "/metadata", "/static/js/bokeh.min.js", "/components/x"])
def test_every_path_asks_for_the_password(guarded, path):
    connection = HTTPConnection(urlsplit(guarded).netloc)
    connection.request("GET", path, headers=UPGRADE if path == "/ws" else {})
    response = connection.getresponse()
    assert (response.status, b'type="password"' in response.read()) == (403, True)
    connection.close()


def test_a_visitor_logs_in_and_the_next_waits_for_the_place(guarded, visit):
    page = visit(f"{guarded}?theme=dark#kept")
    page.get_by_label("Password").fill("guess")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("not the password")
    page.get_by_label("Password").fill(PASSWORD)
    with page.expect_navigation():
        page.keyboard.press("Enter")
    assert page.evaluate("performance.getEntriesByType('navigation')[0].name") == f"{guarded}?theme=dark#kept"
    expect(page.get_by_role("slider").first).to_be_attached()
    page.get_by_role("button", name="Report").click()
    with page.expect_download() as download:
        page.get_by_text("Web page (HTML)").click()
    assert "Lagrange hull" in download.value.path().read_text(encoding="utf-8")

    waiting = visit(f"{guarded}#kept")
    expect(waiting.get_by_role("heading")).to_have_text("Every place is taken just now")
    page.close()
    expect(waiting.get_by_role("slider").first).to_be_attached()
