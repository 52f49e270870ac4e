"""The Standby tab in a browser. It opens on λ = K = 1, L = 2 and T = 10; expected times come from closed forms."""

import math
import re

import pandas as pd
import pytest
from scipy import optimize, special

import sparewise as sw
from acting import enter, expect, press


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
    expect(page.locator(".steps-plot").get_by_text(f"{name} = {time:.3g}", exact=True)).to_be_visible()


def critical_time(idle_cost):
    """Buying i units and then idling saves c (F_1 + ... + F_i) for L + iK."""

    def gain(x):
        return max(idle_cost * special.gammainc(range(1, i + 1), x).sum() - 2 - i for i in range(1, 20))

    return optimize.brentq(gain, 0, 10)


def test_a_click_moves_the_cursor_and_n_and_the_idle_cost_move_the_times(page):
    expect_time(page, "x¹", math.log(3 / 2))
    plot = page.locator(".steps-plot")
    plot.click(position=plot.evaluate("({plot}) => ({x: plot.frame.across(3.8), y: plot.frame.up(8)})"))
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
    expect(page.get_by_role("textbox", name="Unit cost K")).to_have_value("<b>one")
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


#: Puts a slider at each of its stops, without yielding to anything that the server sends.
SWEEP = """(slider, stops) => stops.map(stop => {
    slider.value = stop
    slider.dispatchEvent(new Event("input"))
    let host = slider
    while (!host.querySelector(".standby")) host = (host.host ?? host).getRootNode()
    const marks = host.querySelector(".steps-plot").plot.marks, mark = name => marks.find(each => each.name == name)
    const [sentence, badge] = [".sentence", ".badge"].map(part => host.querySelector(part).textContent)
    return [sentence, badge, mark("cursor").x[0], mark("cursor").y[0], mark("policy").x.slice(0, -1)]
})"""


def test_the_browser_follows_both_sliders_as_the_engine_does_and_no_late_answer_undoes_a_move(context, url):
    page, late, holding = context.new_page(), [], []

    def connect(browser_side):
        server_side = browser_side.connect_to_server()
        server_side.on_message(
            lambda message: late.append((browser_side, message)) if holding else browser_side.send(message)
        )

    page.route_web_socket(re.compile("/ws"), connect)
    page.goto(f"{url}?tab=standby&standby.may_idle=true&standby.time_unit=years")
    expect(page.get_by_text("Each time settles")).to_be_visible()
    left, n = (page.get_by_role("slider", name=name) for name in ("Time left", "Iteration n"))

    holding.append(True)  # from here on, the browser hears nothing
    stops = [step / 20 for step in range(201)]
    for position, iterations in (13, None), (1, 1), (12, 12), (2, 2):
        policy = sw.standby_policy(
            rate=1, unit_cost=1, replacement_cost=2, horizon=10, idle_cost=4, iterations=iterations
        )
        n.evaluate(SWEEP, [position])
        expect(page.get_by_role("textbox", name="Iteration n")).to_have_value(str(iterations or "limit"))
        for stop, (sentence, badge, x, y, starts) in zip(stops, left.evaluate(SWEEP, stops), strict=True):
            units = policy.units_at(stop)
            assert (x, y, starts) == (stop, units, pytest.approx([step.start for step in policy.intervals]))
            assert f"{f'buy {units} unit' if units else 'stay idle'}" in sentence
            assert sentence.endswith(f"expected cost {policy.cost_at(stop):,.6g}.")
            assert badge == (f"Approximation {iterations}" if iterations else "✓ Optimal policy")

    left.evaluate(SWEEP, [7.5])
    while not any("exact" in str(message) for _, message in late):  # an answer to the first moves
        page.wait_for_timeout(50)
    page.locator(".standby .sentence").evaluate(
        """shown => new MutationObserver(() => window.undone = shown.textContent)
            .observe(shown, {childList: true, subtree: true, characterData: true})"""
    )
    while late:
        browser_side, message = late.pop(0)
        browser_side.send(message)
    holding.clear()
    expect(page.locator(".policy")).to_contain_text("x₂*")
    assert page.evaluate("window.undone") is None

    enter(page, "Time left x, years", "3.333")  # between two stops, the server's own figure is shown
    expect(page.locator(".standby .sentence")).to_contain_text(f"expected cost {policy.cost_at(3.333):,.6g}.")

    press(page, "Play")  # what the server sets takes over from where a slider was put
    expect(page.locator(".standby .badge")).to_have_text("Approximation 3")
    page.close()
