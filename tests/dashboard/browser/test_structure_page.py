"""A structure is built by selecting, typed with help, and followed through edits of the table."""

import pytest

import sparewise as sw
from acting import cell, edit, enter, expect, expect_answer, press, upload


def block(page, name):
    return page.locator("figure").filter(has_text=name).first


def test_a_structure_is_selected_typed_renamed_and_saved(visit, url):
    page = visit(url)
    expect_answer(page, "44.6")
    upload(page, "site.csv", "stage,reliability,cost\nutility,0.9,1\ndiesel,0.8,1\nfuel pump,0.7,1\n<b>bus,0.5,1\n")
    expect(page.locator("figure").last).to_contain_text("<b>bus")
    enter(page, "Budget for cost", "4")
    expect_answer(page, "0.252")
    text, bar = page.get_by_label("Structure", exact=True), page.locator(".selection")

    block(page, "utility").click()
    expect(cell(page, 0, "c0").get_by_role("checkbox")).to_be_checked()
    page.locator(".tick").nth(1).click()
    expect(block(page, "diesel")).to_have_attribute("aria-pressed", "true")
    expect(page.locator("[role=gridcell] input")).to_have_count(0)
    block(page, "utility").focus()
    for key in "ArrowRight", "ArrowRight", "Enter":
        page.keyboard.press(key)
    expect(bar).to_contain_text("3 selected: utility, diesel, fuel pump")
    expect(bar).to_be_in_viewport(ratio=0.99)
    press(page, "of these")
    expect(text).to_have_value("2 of (utility, diesel, fuel pump)")
    expect_answer(page, "0.451")
    expect(page.locator(".cuts tr")).to_have_count(5)
    expect(block(page, "bus").get_by_label("single point of failure")).to_be_visible()
    press(page, "Take it back")
    expect(text).to_have_value("")

    text.press_sequentially("ut")
    page.keyboard.press("Tab")
    page.keyboard.type(" or (deisel and pu")
    expect(page.get_by_role("listbox").get_by_role("option")).to_have_text(["fuel pump"])
    page.keyboard.type("\n)\n")
    expect(page.locator("#remark .error")).to_contain_text("The nearest is 'diesel'")
    expect(page.locator(".excerpt mark")).to_have_text("deisel")
    expect(text).to_have_value("utility or (deisel and fuel pump)")
    text.fill("utility or (diesel and fuel pump)")
    text.blur()
    expect_answer(page, "0.478")

    edit(page, 1, "c0", "gas and oil")
    expect(text).to_have_value('utility or ("gas and oil" and fuel pump)')
    page.locator(".delete").nth(2).click()
    expect(bar).to_contain_text("'fuel pump' has left the structure too")
    expect_answer(page, "0.735")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    assert sw.evaluate(sw.read_system(download.value.path())).reliability == pytest.approx(0.49)

    page.get_by_role("button", name="Add column").click()
    page.get_by_role("menuitem", name="Feeders").click()
    expect(cell(page, 2, "c3")).to_have_text("utility; gas and oil")
    expect(text).to_be_hidden()
    expect(page.locator("#remark")).to_contain_text("comes from the column fed_by")
    expect_answer(page, "0.735")
    press(page, "Undo")
    expect(text).to_have_value('utility or "gas and oil"')


def test_a_network_and_its_bar_serve_a_phone_and_a_screen_reader(visit, url):
    axe = pytest.importorskip("axe_playwright_python.sync_playwright", reason="axe-core is not installed").Axe()
    page = visit(f"{url}?example=data_centre")
    page.set_viewport_size({"width": 390, "height": 844})
    expect_answer(page, "minutes a year")
    for name in "Generator", "UPS B", "Core switch":
        block(page, name).click()
        expect(block(page, name)).to_have_attribute("aria-pressed", "true")
    expect(page.locator("figure[aria-pressed=true]")).to_have_count(4)
    expect(page.locator(".selection")).to_be_in_viewport(ratio=0.99)
    assert page.locator(".diagram").bounding_box()["width"] < 390
    faults = axe.run(page).response["violations"]
    assert [(each["id"], each["nodes"]) for each in faults if each["impact"] in ("serious", "critical")] == []
