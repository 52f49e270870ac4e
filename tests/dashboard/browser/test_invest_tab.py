"""The Invest tab in a browser. Expected numbers come from the cost-allocation note or from symmetry."""

from pathlib import Path

from acting import expect

TWINS = b"stage,cost,reliability\n<b>pump,10,0.9\n<b>pump,1000,0.99\nvalve,10,0.9\nvalve,1000,0.99\n"
DOTS_AT = """money => [...Bokeh.documents[0].all_models]
    .some(model => model.data?.stage && [...model.data.x].map(Math.round).join() == money.join())"""


def test_moving_the_budget_editing_and_uploading(visit, url):
    page = visit(url)
    page.get_by_role("button", name="Invest").click()
    sentence, money = page.locator(".sentence:visible"), page.locator(".figures:visible td:nth-child(2)")
    expect(sentence).to_contain_text("0.991121")
    expect(money).to_have_text(["486.268", "604.417", "409.315"])

    page.get_by_role("slider").filter(visible=True).press("ArrowRight")
    expect(sentence).to_contain_text("Sharing 1,510 ")
    box = page.get_by_role("textbox", name="Money to share")
    box.fill("6000")
    box.press("Enter")
    expect(page.locator(".remark:visible").first).to_contain_text("Outside the fitted range")

    cell = page.locator("[role=gridcell][data-field=c2]:visible").first
    cell.click()
    cell.locator("input").fill("high")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("high")
    expect(page.locator(".badge:visible")).to_have_text("Out of date")

    page.locator("input[type=file]").last.set_input_files({"name": "t.csv", "mimeType": "text/csv", "buffer": TWINS})
    expect(page.locator(".figures:visible td:first-child")).to_have_text(["<b>pump", "valve"])
    box.fill("200")
    box.press("Enter")
    expect(sentence).to_contain_text(f"{0.945**2:.6f}")
    page.wait_for_function(DOTS_AT, arg=[100, 100])

    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    assert "valve,1000,0.99" in Path(download.value.path()).read_text(encoding="utf-8-sig")
