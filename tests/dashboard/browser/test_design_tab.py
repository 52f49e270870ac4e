"""The Design tab, used as an engineer would use it. Expected numbers come from the papers or from closed forms."""

import math
import re

import numpy as np
import pandas as pd
import pytest

import sparewise as sw
from acting import cell, edit, enter, expect, expect_answer, grab, mark, on_screen, staircase, until_plotted, upload

KETTELLE_COSTS = (1.2, 2.3, 3.4, 4.5)


def expect_units(page, units):
    for row, n in enumerate(units):
        expect(cell(page, row, "units")).to_have_text(str(n))
    expect(page.locator("figcaption b")).to_have_text([f"1 of {n}" for n in units])


def best_by_enumeration(reliabilities, budget):
    """The units and reliability of the best design of Kettelle's system, among up to 12 units a stage."""
    units = np.indices([12] * 4).reshape(4, -1).T + 1
    units = units[units @ KETTELLE_COSTS <= budget + 1e-9]
    reliability = np.prod(1 - (1 - np.array(reliabilities)) ** units, axis=1)
    return units[reliability.argmax()], reliability.max()


def shown_reliability(page):
    return float(page.locator(".sentence b").first.inner_text())


def x_range(page):
    return staircase(page).evaluate("({plot}) => plot.view[0]")


def test_click_drag_edit_and_upload(visit, url):
    page = visit(f"{url}?scale=reliability")
    expect_answer(page, "reliability 0.990003, for cost 44.6")
    expect_units(page, (5, 5, 4, 3))
    staircase(page).hover()  # waits until the layout has settled

    units, reliability = best_by_enumeration((0.8, 0.7, 0.75, 0.85), 22.8)
    page.mouse.click(*on_screen(page, 22.8, reliability))
    expect(page.get_by_role("textbox", name="Budget for cost")).to_have_value("22.8")
    expect_units(page, units)
    assert shown_reliability(page) == pytest.approx(reliability, abs=1e-6)

    page.mouse.move(*on_screen(page, 20, 0.6))
    page.mouse.down()
    page.mouse.move(*on_screen(page, 50, 0.99), steps=4)
    page.mouse.up()
    zoomed = x_range(page)
    assert zoomed == pytest.approx([20, 50], abs=0.5)

    x, y = grab(page, page.get_by_role("slider"))
    page.mouse.move(x + 60, y, steps=12)
    page.mouse.up()
    budget = round(float(page.get_by_role("slider").input_value()), 6)
    assert budget > 25
    expect(page.get_by_role("textbox", name="Budget for cost")).to_have_value(f"{budget:g}")
    units, reliability = best_by_enumeration((0.8, 0.7, 0.75, 0.85), budget)
    expect_units(page, units)
    assert shown_reliability(page) == pytest.approx(reliability, abs=1e-6)
    assert x_range(page) == zoomed

    edit(page, 1, "c1", "0.99")
    units, reliability = best_by_enumeration((0.8, 0.99, 0.75, 0.85), budget)
    expect_units(page, units)
    assert shown_reliability(page) == pytest.approx(reliability, abs=1e-6)

    upload(page, "mine.csv", "stage,reliability,cost\n<b>pump</b>,0.8,2\n")
    expect_answer(page, "reliability 0.992")
    page.get_by_role("button", name="Chosen design").click()
    expect_units(page, [3])
    expect(page.locator("figcaption")).to_contain_text("<b>pump</b>")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    assert pd.read_csv(download.value.path()).to_numpy().tolist() == [["<b>pump</b>", 0.8, 2]]


def test_rows_and_resources_come_and_go_and_mistakes_are_explained_and_kept(visit, url):
    page = visit(url)
    expect_answer(page, "0.990003")
    page.get_by_role("button", name="Add row").click()
    expect(page.locator("figure")).to_have_count(5)
    page.locator(".delete").nth(4).click()
    expect_units(page, (5, 5, 4, 3))

    page.get_by_role("button", name="Add column").click()
    page.get_by_role("menuitem", name="Resource…").click()
    enter(page, "New column", "Rack <i>slots")
    expect(page.locator("[role=columnheader][data-field=c3]")).to_have_text("Rack <i>slots")
    edit(page, 0, "c3", "2")
    expect_answer(page, re.compile("rack <i>slots 10", re.IGNORECASE))
    page.get_by_role("button", name="Delete column").click()
    page.get_by_role("menuitem", name="slots").click()
    expect_answer(page, "for cost 44.6.")

    alert = page.locator(".error")
    edit(page, 0, "c1", "0,8x")
    expect(alert).to_contain_text("0,8x")
    expect(page.locator(".badge")).to_have_text("Out of date")
    expect(cell(page, 0, "c1")).to_have_text("0,8x")
    expect(cell(page, 0, "c1")).to_have_css("box-shadow", re.compile("inset"))
    edit(page, 0, "c1", "0.8")
    cell(page, 1, "c2").click()
    page.keyboard.type("2.")
    expect_answer(page, "0.990003")  # an answer that arrives in mid-word must not close the editor
    page.keyboard.type("30\n")
    expect(cell(page, 1, "c2")).to_have_text("2.30")
    expect(cell(page, 0, "c1")).to_have_css("box-shadow", "none")

    enter(page, "Budget for cost", "3")
    expect(alert).to_contain_text(f"{math.fsum(KETTELLE_COSTS):g}")
    page.get_by_text("Cheapest for a target").click()
    enter(page, "Target", "0.999")
    expect_answer(page, "for cost 62.9")

    upload(page, "bad.csv", "stage,reliability,cost\na,7,1\nb,8,1\n")
    expect(alert).to_contain_text("bad.csv was not loaded")
    expect_units(page, (7, 7, 6, 4))


def test_two_hundred_stages(visit, serving, tmp_path):
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"stage": [f"s{i}" for i in range(200)], "reliability": rng.uniform(0.6, 0.95, 200).round(3)})
    table = table.assign(k=rng.integers(1, 4, 200), cost=rng.integers(100, 10_000, 200) / 100)
    table.to_csv(tmp_path / "large.csv", index=False)
    system = sw.read_system(table)
    with serving(tmp_path / "large.csv") as url:
        page = visit(f"{url}?scale=reliability&view=chosen")
        expect_answer(page, "reliability 0.99")
        budget = round(sw.solve(system, target=0.95).usage["cost"])
        enter(page, "Budget for cost", str(budget))
        best = sw.solve(system, budget={"cost": budget})
        expect(page.locator("figcaption b")).to_have_text([f"{s.k} of {s.units}" for s in best.stages[:30]])
        page.get_by_role("button", name="Go to page 7").click()
        expect(page.locator("figcaption b")).to_have_text([f"{s.k} of {s.units}" for s in best.stages[180:]])
        expect(cell(page, 0, "units")).to_have_text(str(best.units["s0"]))
        assert shown_reliability(page) == pytest.approx(best.reliability, abs=1e-6)

        # Rows that are drawn only later, and rows that are out of view when the answer changes.
        for name, top, spent in (("s199", 1e5, 2 * budget), ("s0", 0, budget)):
            page.locator(".sheet").evaluate("(rows, top) => rows.scrollTop = top", top)
            units = page.locator(".sheet .body .row").filter(has=page.get_by_text(name, exact=True))
            units, before = units.locator("[data-field=units]"), best.units[name]
            expect(units).to_have_text(str(before))
            enter(page, "Budget for cost", str(spent))
            best = sw.solve(system, budget={"cost": spent})
            assert best.units[name] != before
            expect(units).to_have_text(str(best.units[name]))

        expect(page.get_by_text("of the steps are drawn")).to_be_visible()
        assert len(mark(page, "steps")["x"]) <= 2000
        staircase(page).hover()
        for reach, low, high in ((3000, 0.9, 0.99), (200, 0.93, 0.97)):
            page.mouse.move(*on_screen(page, budget - reach, low))
            page.mouse.down()
            page.mouse.move(*on_screen(page, budget + reach, high), steps=3)
            page.mouse.up()
            assert x_range(page)[0] > budget - 2 * reach
        near = sw.frontier(system, min_reliability=0.9499, budget={"cost": budget}).usage["cost"].tolist()
        assert len(near) > 5
        until_plotted(page, "arg.every(x => mark('steps').x.includes(x))", near)


def test_a_click_on_the_nines_a_fast_drag_and_a_formula(visit, url):
    page = visit(url)
    expect_answer(page, "44.6")
    staircase(page).hover()
    steps = mark(page, "steps")
    page.mouse.click(*on_screen(page, 45.7, steps["y"][steps["x"].index(45.7)]))
    expect_answer(page, "0.990421, for cost 45.7")

    page.get_by_role("slider").focus()
    for key in ["End", "Home"] * 15:
        page.keyboard.press(key)
    page.keyboard.press("ArrowRight")
    expect(page.get_by_role("textbox", name="Budget for cost")).to_have_value("11.5")
    expect_units(page, (1, 1, 1, 1))
    until_plotted(page, "mark('limit').x[0] == 11.5")
    expect_answer(page, "for cost 11.4")

    expect(page.locator(".key")).not_to_contain_text("formula")
    page.get_by_label("Formula").select_option(label="Kettelle's ideal line")
    expect(page.locator(".key")).to_contain_text("formula")
    line = mark(page, "formula")
    assert line["y"][10] == pytest.approx(3.699668 * math.exp(line["x"][10] / -7.480542), abs=1e-6)
