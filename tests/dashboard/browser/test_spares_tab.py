"""The Spares tab in a browser. With a pipeline of mean 1, a stock of s protects with chance P(X ≤ s)."""

import openpyxl

from acting import enter, expect, on_screen, press, staircase, until_plotted

PUMPS = b"Item,MTBF,Cost,Turnaround (days)\n<b>pump,2400,900,100\n"


def test_from_the_example_to_a_report_on_a_list_of_ones_own(visit, url, tmp_path):
    page = visit(f"{url}?tab=spares")
    sentence, badge = page.locator(".sentence"), page.locator(".headline .badge")
    expect(sentence).to_contain_text("For 24 systems at 3 bases")
    slider = page.get_by_role("slider", name="Budget for cost")
    for part in slider, sentence, staircase(page), page.locator(".common"):
        expect(part).to_be_in_viewport(ratio=0.99)
    slider.press("ArrowRight")
    expect(page.get_by_role("textbox", name="Budget for cost", exact=True).first).to_have_value("1360000")

    enter(page, "Bases", "")
    expect(page.get_by_role("alert").first).to_contain_text("give the number of bases")
    expect(badge).to_have_text("Out of date")
    press(page, "Report")
    press(page, "Excel workbook")
    expect(page.get_by_text("Mend the table or the question on the Spares tab")).to_be_visible()
    press(page, "Close")

    page.locator("input[type=file]").set_input_files({"name": "p.csv", "mimeType": "text/csv", "buffer": PUMPS})
    expect(page.locator(".stock td.words").first).to_have_text("<b>pump")
    enter(page, "Systems", "1")
    press(page, "Protection")
    enter(page, "Budget for cost", "2000")
    expect(sentence).to_contain_text("protection 0.919699, for cost 1,800")

    press(page, "Linear")
    until_plotted(page, "!plot.drawing.axis.log")
    staircase(page).hover()
    page.mouse.move(*(step := on_screen(page, 900, 0.735759)))
    expect(page.locator(".plot .tip").filter(visible=True)).to_contain_text("0.735759")
    page.mouse.click(*step)
    expect(sentence).to_contain_text("protection 0.735759, for cost 900")

    press(page, "Backorders")
    press(page, "Cheapest for a target")
    enter(page, "Target for backorders", "0.03")
    expect(sentence).to_contain_text("backorders up to 0.03 has 0.02334, for cost 2,700")
    press(page, "Report")
    with page.expect_download() as download:
        press(page, "Excel workbook")
    download.value.save_as(tmp_path / "stock.xlsx")
    assert [*openpyxl.load_workbook(tmp_path / "stock.xlsx")["Stock"].values][1][:2] == ("<b>pump", 3)

    page.reload()
    expect(sentence).to_contain_text("backorders up to 0.03 has 0.02334")
