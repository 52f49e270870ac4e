"""The Standby tab in a browser. It opens on λ = K = 1, L = 2 and T = 10; expected times come from closed forms."""

import math
import re

import pandas as pd
import pytest
from scipy import optimize, special

from acting import enter, expect, press

STAIRCASE = (
    "[...Bokeh.index.all_views()].find(v => v.model.type == 'Figure' && v.model.left[0].axis_label == 'units to buy')"
)


@pytest.fixture
def page(visit, url):
    page = visit(url)
    expect(page.get_by_text("Proven optimal")).to_be_visible()
    press(page, "Standby")
    expect(page.get_by_text("Optimal policy")).to_be_visible()
    return page


def expect_time(page, name, time):
    """In the table to seven figures, and on the staircase to three."""
    expect(page.locator(".policy")).to_contain_text(f"{name} = {time:.7g}")
    labels = f"{STAIRCASE}?.model.renderers.flatMap(r => [...r.data_source?.data.text ?? []])"
    page.wait_for_function(f"text => {labels}.some(label => label.trim() == text)", arg=f"{name} = {time:.3g}")


def critical_time(idle_cost):
    """Buying i units and then idling saves c (F_1 + ... + F_i) for L + iK."""

    def gain(x):
        return max(idle_cost * special.gammainc(range(1, i + 1), x).sum() - 2 - i for i in range(1, 20))

    return optimize.brentq(gain, 0, 10)


def test_a_click_moves_the_cursor_and_n_and_the_idle_cost_move_the_times(page):
    expect_time(page, "x¹", math.log(3 / 2))
    x, y = page.evaluate(
        f"""() => {{ const view = {STAIRCASE}, box = view.el.getBoundingClientRect()
        return [box.x + view.frame.x_scale.compute(3.8), box.y + view.frame.y_scale.compute(8)] }}"""
    )
    page.mouse.click(x, y)
    expect(page.get_by_text(re.compile(r"With 3\.[78]\d* years left, buy 5 units"))).to_be_visible()

    sliders = page.get_by_role("slider").filter(visible=True)
    sliders.last.press("Home")
    expect_time(page, "x₁³", special.gammaincinv(3, 1 / 3))  # F_i(x) = K / (L + K)

    page.get_by_label("Allow the system to idle").check()
    expect_time(page, "x₁*", critical_time(4))
    expect(page.locator(".policy")).to_contain_text(f"x₁⁴ = {special.gammaincinv(5, 1 / 4):.7g}")  # F_{i+1}(x) = K / c
    expect(page.locator(".remark")).to_have_count(0)

    enter(page, "Iteration n", "limit")
    enter(page, "Idle cost c, per year", "2.5")
    expect_time(page, "x*", critical_time(2.5))
    expect(page.locator(".remark")).to_contain_text("The paper says to idle always")
    enter(page, "Time left x, years", "24 months")
    expect(page.get_by_text("With 2 years left, stay idle; expected cost 5.")).to_be_in_viewport()


def test_a_cap_survives_a_mistake_and_a_change_of_tab_and_play_ends_on_the_limit(page):
    page.get_by_label("Include a cap on units").check()
    enter(page, "Most units in a batch", "2")
    expect(page.get_by_text("With 10 years left, buy 2 units")).to_be_visible()
    enter(page, "Unit cost K", "<b>one")
    expect(page.get_by_role("alert").first).to_contain_text("<b>one")
    expect(page.get_by_text("Out of date")).to_be_visible()
    press(page, "Design")
    expect(page.get_by_text("Proven optimal")).to_be_visible()
    press(page, "Standby")
    expect(page.get_by_label("Unit cost K")).to_have_value("<b>one")
    enter(page, "Unit cost K", "1")
    expect(page.get_by_text("Optimal policy")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").filter(visible=True).click()
    table = pd.read_csv(download.value.path())
    assert table["units"].tolist() == [1, 2]
    assert table["to"].tolist() == pytest.approx([math.log(3 / 2), 10])

    enter(page, "Horizon T, years", "1")
    press(page, "Play")
    expect(page.get_by_text("Approximation 1", exact=True)).to_be_visible()
    expect(page.get_by_text("Optimal policy")).to_be_visible()
    expect(page.get_by_role("button", name="Play")).to_be_visible()
