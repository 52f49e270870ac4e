"""The staircase's marks are plain data, and each back end puts them where the numbers say."""

import json
import re

import numpy as np
import pytest

from sparewise_dashboard import Dashboard
from sparewise_dashboard.views.marks import Points, draw
from sparewise_dashboard.views.marks_svg import axis_around, key, svg
from sparewise_dashboard.widgets.staircase import StaircaseView


@pytest.mark.parametrize("tab", ["design", "spares"])
def test_another_budget_sends_only_the_marks_that_move(tab):
    app = Dashboard()
    view = app._tabs[tab].__panel__().select(StaircaseView)[0]
    changes = []
    view.param.watch(lambda *events: changes.extend(event.name for event in events), ["still", "hover", "track"])
    inputs = getattr(app.state, tab)
    inputs.budget = {"cost": (budget := inputs.budget["cost"] * 0.9)}
    marks = {mark["name"]: mark["x"] for mark in json.loads(view.standing)["marks"]}
    assert marks["limit"][0] == pytest.approx(budget)
    assert marks["chosen"] == [app._tabs[tab].results.answer.design.usage["cost"]]
    assert changes == []


@pytest.mark.parametrize(
    ("measure", "shortfalls", "label", "at"),
    [
        ("reliability", [0.1, 0.01, 0.001], "0.99", 1),
        ("reliability", [0.3, 0.2, 0.1], "0.8", 1),
        ("reliability", [4e-18, 2e-18, 0], "1−2e-18", 1),
        ("backorders", [100, 10, 0.5], "10", 1),
        ("backorders", [3, 2, 1], "3", 0),
    ],
)
def test_a_point_of_the_svg_is_level_with_the_tick_of_its_value(measure, shortfalls, label, at):
    hull = Points(np.array([1.0, 2, 3]), np.array(shortfalls, float))
    page = svg(draw(axis_around("cost", measure, *hull[:2]), hull=hull, vertices=None))
    heights = [float(y) for y in re.findall(r",([\d.]+)", re.findall(r'<path d="([^"]*)"', page)[-1])]
    tick = float(re.search(rf'y="([\d.]+)">{label}</text>', page.split('class="end"', 1)[1])[1])
    assert heights[at] == pytest.approx(tick - 4, abs=0.2)
    assert heights == sorted(heights, reverse=measure == "reliability")


def test_the_key_keeps_a_user_s_label_as_text():
    point = Points(np.array([1.0]), np.array([0.1]))
    drawing = draw(axis_around("cost", "reliability", *point[:2]), references=[("<b>mine", point, point)])
    assert key(drawing.marks).count("&lt;b&gt;mine") == 1
