"""The user's own list, in its own units, outlasts examples, a revision and a reload."""

import math

from acting import cell, choose, edit, enter, expect, upload

LIST = "Item,Part no.,Qty,Failure Rate (FPMH),Cost\nFan,FN-80,2,9.5,12\nPump,PM-1,1,thirty,80\nValve,VL-3,1,2,5\n"


def test_own_work_is_shown_in_its_units_and_is_never_lost(visit, url):
    page = visit(url)
    menu, sentence = page.get_by_role("combobox", name="Example").filter(visible=True), page.locator(".built").first
    edit(page, 0, "c1", "0.6")
    expect(menu).to_have_value("Four stages (Kettelle, 1962), edited")
    choose(page, "Example", "Four stages (Kettelle, 1962)")
    expect(cell(page, 0, "c1")).to_have_text("0.8")

    upload(page, "list.csv", LIST)
    expect(page.locator(".understood")).to_contain_text("1 cell to mend")
    expect(page.get_by_role("columnheader").filter(has_text="FPMH")).to_be_visible()
    edit(page, 1, "c3", "30")
    enter(page, "Mission time, hours", "1000")
    expect(sentence).to_contain_text(f"{math.exp(-0.051):.6f}")
    enter(page, "Budget for cost", "200")
    upload(page, "list.csv", LIST.replace("thirty", "40"))
    expect(sentence).to_contain_text(f"{math.exp(-0.061):.6f}")
    expect(page.get_by_role("textbox", name="Budget for cost", exact=True).filter(visible=True)).to_have_value("200")

    choose(page, "Example", "Four stages (Kettelle, 1962), edited")
    expect(cell(page, 0, "c1")).to_have_text("0.6")
    kept = "Object.entries(sessionStorage).some(([key, x]) => key.includes('aside.design') && x.includes('FN-80'))"
    page.wait_for_function(kept)
    page.reload()
    expect(cell(page, 0, "c1")).to_have_text("0.6")
    choose(page, "Example", "Your own table")
    expect(sentence).to_contain_text(f"{math.exp(-0.061):.6f}")
    expect(page.get_by_role("gridcell", name="40", exact=True)).to_be_visible()
