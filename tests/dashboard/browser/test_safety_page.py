"""A safety function in the browser."""

import html
import re

import sparewise as sw
from acting import enter, expect, expect_answer, press, staircase
from sparewise_dashboard.answers.design import Question
from sparewise_dashboard.state.root import State
from sparewise_dashboard.views.design.integrity import sentence

# Within one task of the browser, in which nothing can arrive from the server.
TRY = """(slider, [headline, position]) => {
    slider.value = position
    slider.dispatchEvent(new Event("input"))
    return headline.querySelector(".sentence").textContent
}"""


def test_a_function_is_asked_by_budget_level_and_trips(visit, url):
    page, system = visit(f"{url}?example=safety_function"), State(example="safety_function").parts.system
    expect_answer(page, "PFDavg 1.29e-3")
    expect(staircase(page).locator(".level")).to_have_text(["SIL 1", "SIL 2", "SIL 3"])
    headline = page.locator(".live-headline").filter(visible=True).element_handle()
    for budget in (55_000, 80_000, 130_000, 175_000):
        expected = sentence(Question(system, "cost", {}, None, None), sw.solve(system, budget=budget))
        heard = page.get_by_role("slider", name="Budget for cost").evaluate(TRY, [headline, budget])
        assert heard == html.unescape(re.sub("<.*?>", "", expected))
    press(page, "Cheapest for a target")
    press(page, "SIL 3")
    expect_answer(page, "SIL 3 by PFD and SIL 3 by fault tolerance")
    press(page, "SIL 2")
    enter(page, "PFD at most", "3e-3")
    enter(page, "Spurious trips a year, at most", "0.04")
    expect_answer(page, "0.0398 spurious trips")
    expect(page.get_by_text("just before a proof test")).to_be_visible()
    expect(page.get_by_role("button", name="Lock a stage")).to_have_count(0)
