"""What the browser looks up for a slider's position is what the server then answers."""

import json
import re
from bisect import bisect_right

import numpy as np
import pytest

from sparewise_dashboard import Dashboard
from sparewise_dashboard.widgets.headline import LiveHeadline
from sparewise_dashboard.widgets.slider_box import SliderBox
from sparewise_dashboard.widgets.staircase import StaircaseView


def compare(app, tab, name, count=12):
    """Move a slider as a browser would. Returns how many of its positions were called proven."""
    page, proven = app._tabs[tab].__panel__(), 0
    plot, headline = page.select(StaircaseView)[0], page.select(LiveHeadline)[0]
    slider = next(each for each in page.select(SliderBox) if json.loads(each.shown)["name"] == name)
    start, end, step = (json.loads(slider.shown)[each] for each in ("start", "end", "step"))
    for number, steps in enumerate(np.random.default_rng(0).integers(0, (end - start) / step + 1, count)):
        position = float(f"{start + steps * step:.14g}")
        track = (json.loads(plot.track) | json.loads(plot.standing)["tracks"])[name]
        slider._handle_msg({"view": "test", "number": number, "position": position})
        row = bisect_right(track["at"], position) - 1
        if row < 0 or position > track.get("until", np.inf):
            continue
        assert json.loads(headline.answered)[name] == (track["value"][row] if "value" in track else position)
        if track.get("sure") and track["sure"][0] <= position <= track["sure"][1]:
            proven += 1
            assert track["said"][row] == re.search('<p class="sentence">(.*?)</p>', headline.object)[1]
        elif name.startswith("budget"):  # a true design, and so no better than the optimum
            assert track["y"][row] >= app._tabs[tab].results.answer.design.unreliability * (1 - 1e-9)
    return proven


@pytest.mark.parametrize("example", ["kettelle", "bridge", "pump_station"])
@pytest.mark.parametrize(("goal", "slider"), [("target", "target"), ("total", "price")])
def test_a_target_and_a_price_have_the_server_s_sentences(example, goal, slider):
    app = Dashboard()
    app.state.example = example
    app.state.design.param.update(goal=goal, scale="nines")
    assert compare(app, "design", slider) > 6 or len(app.design.usage) > 1


def test_a_limit_on_the_cost_holds_under_a_price():
    app = Dashboard()
    app.state.design.param.update(goal="total", limits={"cost": 40})
    assert compare(app, "design", "price") > 6


@pytest.mark.parametrize("measure", ["availability", "backorders", "fill-rate"])
def test_a_target_for_spares_has_the_server_s_sentences(measure):
    app = Dashboard()
    app.state.spares.param.update(measure=measure, goal="target", target=0.9)
    assert compare(app, "spares", "target") > 6


@pytest.mark.parametrize("resource", ["cost", "weight"])
def test_with_two_resources_nothing_is_called_proven_ahead_of_the_server(resource):
    app = Dashboard()
    app.state.example = "bien"
    app.state.design.scale = "nines"
    assert compare(app, "design", f"budget {resource}") == 0
