"""Files as people save them, and the kinds of table that they hold. Expected numbers come from closed forms."""

import math
from io import BytesIO
from pathlib import Path

from openpyxl import Workbook

from acting import expect, until_plotted, upload

SEMICOLONS = "Stückliste\r\n\r\nComponent;p;Price (€);Max\r\nKühler;0,8;1.250,50;1\r\nVentil;0,9;99,50;1\r\n"


def workbook(**sheets):
    book, saved = Workbook(), BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def test_a_semicolon_file_a_workbook_and_pasted_text(visit, url):
    page = visit(url)
    sentence, mission = page.locator(".sentence"), page.get_by_role("textbox", name="Mission time, hours")
    expect(sentence).to_contain_text("0.990003")
    expect(mission).to_have_count(0)

    upload(page, "teile.csv", SEMICOLONS.encode("cp1252"))
    expect(page.get_by_role("alert")).to_contain_text("teile.csv was not loaded")
    expect(page.locator("figcaption")).to_have_count(4)
    page.get_by_label("p · 0,8").select_option(label="reliability")
    expect(sentence).to_contain_text("reliability 0.72")
    expect(sentence).to_contain_text("cost 1,350")
    expect(page.locator("figcaption").first).to_contain_text("Kühler")
    expect(page.get_by_text("The header is in row 3")).to_be_visible()

    header = ["Item", "Part", "MTTF (days)", "Redundancy", "Min", "Max", "Cost"]
    rows = [["pump", "poor", 100, "active", 2, 2, 9], ["pump", "good", 250, "standby", None, None, 5]]
    upload(page, "plant.xlsx", workbook(Old=[header, rows[0]], New=[header, *rows]))
    expect(page.get_by_role("alert")).to_contain_text("any of these sheets")
    page.get_by_label("Sheet").select_option(label="New")
    mission.fill("3000")
    mission.press("Enter")
    expect(sentence).to_contain_text(f"{math.exp(-0.5) * 1.5:.6f} over 3,000 hours")
    units = page.locator("[role=gridcell][data-field=units]")
    expect(units.nth(1)).to_have_text("2")
    expect(units.nth(0)).to_have_text("")
    page.get_by_role("button", name="Chosen design").click()
    expect(page.locator("rect.cold")).to_have_count(1)
    expect(page.locator(".life")).to_contain_text("12,000 hours")
    expect(page.locator("polyline.survival")).not_to_have_css("stroke", "none")

    page.get_by_role("button", name="Paste").click()
    page.get_by_label("Cells from a spreadsheet").fill("stage\tMTBF\tMTTR\tmax\tcost\nfan\t90\t10\t1\t4\n")
    page.get_by_role("button", name="Read").click()
    expect(sentence).to_contain_text("availability 0.9")
    expect(page.get_by_text("Share of the unavailability")).to_be_visible()
    until_plotted(page, "plot.drawing.axis.title.startsWith('availability')")
    expect(mission).to_have_count(0)
    expect(page.locator(".life")).to_have_count(0)

    with page.expect_download() as download:
        page.get_by_role("button", name="Template").click()
    upload(page, "template.csv", Path(download.value.path()).read_bytes())
    expect(page.locator("figcaption").last).to_contain_text("relief valve")
