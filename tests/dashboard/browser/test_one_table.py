"""Under hurried hands, the table on the page is the one in the state, and the one that is solved."""

import json

import pandas as pd

from acting import cell, enter, expect, expect_answer, press, upload
from hurrying import HEADERS, ROWS, click_twice, expect_rows, expect_solved, grid_of, hurry, row_named


def as_csv(rows, headers=HEADERS):
    return "\n".join(map(",".join, [headers, *rows]))


def saved(page, section):
    with page.expect_download() as download:
        press(page, "Save")
    return json.loads(download.value.path().read_text())[section]["table"]["rows"]


def test_the_parts_table_in_a_hurry(visit, url):
    page = visit(url)
    expect_answer(page, "0.990003")
    upload(page, "list.csv", as_csv(ROWS))
    expect_rows(page, ROWS)

    click_twice(page, row_named(page, "s1").get_by_role("button"))
    expect_rows(page, rows := [ROWS[0], *ROWS[2:]])
    for box in [row_named(page, name).get_by_role("button").bounding_box() for name in ("s3", "s6")]:
        page.mouse.click(box["x"] + 9, box["y"] + 9)  # both aimed before either row has gone
    expect_rows(page, rows := [row for row in rows if row[0] not in ("s3", "s6")])
    cell(page, 0, "c1").click()
    for _ in range(2):
        page.keyboard.press("Alt+Delete")
    expect_rows(page, rows := rows[1:])
    expect(cell(page, 0, "c1")).to_be_focused()
    click_twice(page, page.get_by_role("button", name="Add row"))
    expect_rows(page, rows := [*rows, ["9", *rows[-1][1:]]])
    for label, item in ("Add column", "Least and most units"), *[("Delete column", x) for x in ("min_u", "max_u")]:
        page.get_by_role("button", name=label).click()
        click_twice(page, page.get_by_role("menuitem", name=item), 0.1)
        expect(page.get_by_role("columnheader", name="max_units")).to_have_count(int(item != "max_u"))
    expect_rows(page, rows)

    rows = hurry(page, rows, seed=18, steps=30)
    expect_rows(page, rows)
    assert saved(page, "parts") == rows
    page.get_by_text("Best within a budget").click()
    enter(page, "Budget for cost", "60")
    expect_solved(page, rows, 60)


def test_long_lists_units_and_the_other_tabs(visit, url):
    page = visit(url)
    expect_answer(page, "0.990003")
    rows = [[f"Hydraulic pump assembly of the left wing {n}", "2.5", "3"] for n in range(100)]
    upload(page, "long.csv", as_csv(rows, ["Item", "Failure Rate (FPMH)", "Cost"]))
    title = page.get_by_role("columnheader", name="failure_rate (FPMH)")
    assert title.evaluate("title => title.scrollWidth <= title.clientWidth")
    ending = cell(page, 7, "c0").get_by_text("7", exact=True)
    expect(ending).to_be_visible()
    assert ending.evaluate("piece => piece.scrollWidth <= piece.clientWidth")

    grid = grid_of(page)
    grid.evaluate("grid => grid.scrollTop = 1500")
    row_named(page, rows[55][0]).locator("[data-field=c1]").click()
    page.keyboard.type("9.5x\n")
    row_named(page, rows[52][0]).get_by_role("button").click()
    scrolled = grid.evaluate("grid => grid.scrollTop")  # Playwright itself scrolls to what it clicks
    expect(grid).to_have_attribute("aria-rowcount", "100")
    expect(grid.locator(".body [aria-invalid]")).to_have_text(["9.5x"])
    assert grid.evaluate("grid => grid.scrollTop") == scrolled > 0
    grid.get_by_text("9.5x").click()
    scrolled = grid.evaluate("grid => grid.scrollTop")
    page.keyboard.type("9.5\n")
    expect(page.locator(".error")).to_have_count(0)
    assert grid.evaluate("grid => grid.scrollTop") == scrolled > 0
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    assert pd.read_csv(download.value.path())["failure_rate (FPMH)"][53:56].tolist() == [2.5, 9.5, 2.5]
    assert float(saved(page, "parts")[54][1]) == 9.5e-6
    page.get_by_role("button", name="Add row").click()
    expect(row_named(page, "100")).to_be_in_viewport(ratio=0.9)

    for tab, section in ("Invest", "invest"), ("Spares", "spares"):
        press(page, tab)
        expect(page.get_by_role("button", name="Add point" if tab == "Invest" else "Add row")).to_be_visible()
        expect(grid.locator("[data-field=units]")).to_have_count(0)
        before = saved(page, section)
        click_twice(page, grid.get_by_role("button").nth(1))
        grid.locator(".body .row").filter(has_not=page.locator("input")).last.locator("[data-field=c0]").click()
        page.keyboard.type("last\n")
        expect(grid).to_have_attribute("aria-busy", "false")
        after = [before[0], *before[2:-1], ["last", *before[-1][1:]]]
        expect(grid.locator(".body [data-field=c0]")).to_have_text([row[0] for row in after])
        assert saved(page, section) == after
