"""The server's shortcuts change nothing in a page. They last for a whole process, so they get one of their own."""

import subprocess
import sys

_COMPARE = r"""
import json, re

from bokeh.document import Document

from sparewise_dashboard import Dashboard
from sparewise_dashboard.runtime.shortcuts import take_shortcuts


def page():
    dashboard, document = Dashboard(), Document()
    document.add_root(dashboard.page().get_root(document))
    dashboard.state.example = "bien"
    dashboard.state.parts.add_row()
    text, numbers = json.dumps(document.to_json(deferred=False), indent=0), {}
    serial = r"\bp\d{4,}\b|[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}|(?<=[A-Za-z])\d{5}\b"
    return re.sub(serial, lambda found: f"#{numbers.setdefault(found[0], len(numbers))}", text).splitlines()


page()  # the first page also defines the components
plain = page()
take_shortcuts()
for _ in ("learning", "remembering"):
    differences = [pair for pair in zip(plain, page(), strict=True) if pair[0] != pair[1]]
    assert not differences, differences[:5]
print(len(plain))
"""


def test_a_page_is_the_same_with_the_shortcuts():
    run = subprocess.run([sys.executable, "-c", _COMPARE], capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr[-2000:]
    assert int(run.stdout) > 1000
