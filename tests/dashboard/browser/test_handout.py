"""A handout works from disk with every request refused, and its figures are the engine's."""

import re
from contextlib import contextmanager

import numpy as np
import pandas as pd
import pytest

import sparewise as sw
from acting import enter, expect, press
from sparewise_dashboard import write_handout
from sparewise_dashboard.state.examples import EXAMPLES
from sparewise_dashboard.state.spares.examples import OFFERED

#: Puts a slider at each of these positions, and reads its part of the page straight away.
SWEEP = """(slider, positions) => positions.map(position => {
    slider.value = position
    slider.dispatchEvent(new Event("input"))
    const part = slider.closest("article"), all = (css, read) => [...part.querySelectorAll(css)].map(read)
    const text = each => each.textContent, mark = part.querySelector(".plot").plot.marks.at(-1)
    return {
        position: +slider.value, figures: all(".sentence b", text), badge: all(".badge", text)[0], x: mark.x[0],
        units: all(".units td b", each => +text(each)), times: all(".policy td:last-child", each => +text(each)),
    }
})"""


@contextmanager
def from_disk(browser, path, **device):
    requests, errors = [], []
    with browser.new_context(offline=True, **device) as context:
        context.route(re.compile("^(?!file:)"), lambda route: route.abort())
        page = context.new_page()
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda message: errors.append(message.text))
        page.goto(path.as_uri())
        yield page
    assert (requests, errors) == ([path.as_uri()], [])
    assert path.stat().st_size < 3_000_000


def slider(page, name):
    return page.get_by_role("slider", name=name).filter(visible=True)


def number(text):
    return float(text.replace(",", ""))


def test_the_papers_examples_have_the_engines_figures_at_every_step(browser, tmp_path):
    write_handout(None, path := tmp_path / "papers.html")
    with from_disk(browser, path) as page:
        for name in "kettelle", "bricker", "bien":
            example = EXAMPLES[name]
            press(page, example.title)
            system, along, budgets = sw.read_system(example.table()), next(iter(example.budget)), slider(page, "Budget")
            prices = page.locator(".stairs:visible").evaluate("({plot}) => plot.marks.find(m => m.name == 'steps').x")
            step, end = (float(budgets.get_attribute(each)) for each in ("step", "max"))
            for shown in budgets.evaluate(SWEEP, [*prices, *(price - step for price in prices[1:]), end]):
                best = sw.solve(system, budget={**example.budget, along: shown["position"]})
                reliability, *usage = map(number, shown["figures"])
                assert reliability == pytest.approx(best.reliability, abs=5.1e-7)
                assert (usage, shown["units"]) == ([*best.usage.values()], [*best.units.values()])
                assert (shown["x"], shown["badge"]) == (best.usage[along], "✓ Proven optimal")

        for title, idle_cost in ("The system must run (Case 1)", None), ("Where the paper's idle rule fails", 2.5):
            press(page, title)
            for position, n in (1, 1), (3, 3), (12, 12), (13, None):
                problem = {"rate": 1, "unit_cost": 1, "replacement_cost": 2, "horizon": 10, "idle_cost": idle_cost}
                policy = sw.standby_policy(**problem, iterations=n)
                slider(page, "Iteration n").evaluate(SWEEP, [position])
                for shown in slider(page, "Time left").evaluate(SWEEP, np.linspace(0, 10, 41).tolist()):
                    units, cost = policy.units_at(shown["position"]), policy.cost_at(shown["position"])
                    assert shown["figures"][0].startswith(f"buy {units} unit" if units else "stay idle")
                    assert shown["figures"][1] == f"{cost:.6g}"
                    assert shown["times"] == pytest.approx([step.end for step in policy.intervals], rel=1e-6)
        enter(page, "Time left x, years", "3.333")
        expect(page.locator(".standby .badge:visible")).to_have_text("Provisional cost")
        expect(page.locator(".standby .sentence:visible")).to_contain_text(f"about {policy.cost_at(3.333):.4g}.")


def test_a_thinned_staircase_is_proven_only_where_no_step_is_missing(browser, tmp_path):
    random = np.random.default_rng(0)
    table = {"reliability": random.uniform(0.6, 0.95, 1000).round(3), "cost": random.integers(100, 9999, 1000) / 100}
    system = sw.read_system(pd.DataFrame(table))
    asked = sw.solve(system, budget=400_000)
    write_handout(asked, path := tmp_path / "long.html", standby=False)
    with from_disk(browser, path) as page:
        expect(page.locator(".covers")).to_contain_text("The staircase is thinned")
        positions = [400_000, 399_990, 399_970, 300_000, 350_000.5, 450_000]
        seen = slider(page, "Budget").evaluate(SWEEP, positions)
        assert seen[0]["units"] == [*asked.units.values()]
        assert {shown["badge"] for shown in seen[3:]} == {"Provisional"} != {shown["badge"] for shown in seen[1:3]}
        for shown in seen:
            (reliability, cost), best = map(number, shown["figures"]), sw.solve(system, budget=shown["position"])
            own = np.prod(1 - (1 - table["reliability"]) ** shown["units"])
            assert (reliability, cost) == pytest.approx((own, table["cost"] @ shown["units"]), rel=1e-6)
            assert cost <= shown["position"]
            assert shown["badge"] == "Provisional" or own == pytest.approx(best.reliability, rel=1e-12)


def test_on_a_phone_names_stay_text_and_a_budget_out_of_range_is_named(browser, tmp_path):
    names = [
        "</script><script>console.log(1)</script>",
        "<img src=//127.0.0.1:9/x onerror=console.log(2)>",
        "<!--{{7}}",
    ]
    system = sw.read_system({"stage": names, "reliability": [0.8, 0.9, 0.7], "<i>mass": [5, 2, 1]})
    system = system.with_resources(["<i>mass"]).with_warnings(["<b>Check this."])
    write_handout(system, path := tmp_path / "names.html", budget={"<i>mass": 20}, title="</title><u>Plan")
    phone = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
    with from_disk(browser, path, **phone) as page:
        assert (page.title(), page.locator(".units tbody th").all_inner_texts()) == ("</title><u>Plan", names)
        expect(page.locator(".lead .warnings:visible")).to_contain_text("<b>Check this.")
        assert page.evaluate("[innerWidth, document.documentElement.scrollWidth]") == [360, 360]
        sentence, badge = (page.locator(f"[data-kind=staircase] .{part}") for part in ("sentence", "badge"))
        page.get_by_role("button", name="Step up").tap()
        better = next(step for step in sw.frontier(system) if step.usage["<i>mass"] > 20)
        expect(sentence).to_contain_text(f"{better.reliability:.6f}, for <i>mass {better.usage['<i>mass']:g}.")
        for typed, said, verdict in (
            ("1", "from 8 to", "Out of date"),
            ("1e9", "covers only", "Provisional"),
            ("2,5", "not an amount", "Out of date"),
        ):
            enter(page, "Budget for <i>mass", typed)
            expect(page.get_by_role("alert")).to_contain_text(said)
            expect(badge).to_have_text(verdict)
        press(page, "Start")
        expect(badge).to_have_text("✓ Proven optimal")


def test_the_button_hands_out_the_design_with_the_policy_and_on_spares_the_stock(browser, visit, url, tmp_path):
    page = visit(f"{url}?example=bricker&standby.horizon=3&standby.time_unit=years")
    enter(page, "Budget for weight", "11")
    for tab in "Design", "Spares":
        press(page, tab)
        with page.expect_download() as download:
            press(page, "Handout")
        download.value.save_as(tmp_path / f"{tab}.html")
    with from_disk(browser, tmp_path / "Design.html") as handout:
        best = sw.solve(sw.read_system(EXAMPLES["bricker"].table()), budget=11)
        expect(handout.locator(".sentence")).to_contain_text([f"{best.reliability:.6f}", "With 3 years left, buy 4"])
    with from_disk(browser, tmp_path / "Spares.html") as handout:
        items = OFFERED["aircraft"].inputs["table"]
        for shown in slider(handout, "Budget").evaluate(SWEEP, [900_000, 1_350_000, 1_700_000]):
            stock = sw.spares(items, fleet=24, bases=3, budget=shown["position"])
            assert number(shown["figures"][0]) == pytest.approx(stock.availability, abs=5.1e-7)
            assert (shown["units"], shown["badge"]) == ([*stock.stock.values()], "✓ Proven optimal")
        expect(handout.locator(".standby")).to_have_count(0)
