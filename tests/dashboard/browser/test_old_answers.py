"""An old answer never looks current or reaches a file, and every box takes what the page prints."""

import re

import openpyxl
import pandas as pd

import sparewise as sw
from acting import choose, enter, expect, expect_answer, press
from sparewise_dashboard.state.examples import EXAMPLES

#: How strongly an element shows, through every layout and shadow root around it.
STRENGTH = """el => {
    let strength = 1
    for (; el; el = el.parentElement ?? el.getRootNode().host) strength *= getComputedStyle(el).opacity
    return strength
}"""


def shown(page, selector):
    return page.locator(selector).filter(visible=True)


def box(page, label):
    return page.get_by_role("textbox", name=label, exact=True).filter(visible=True).first


def expect_plots(page, faded):
    for plot in shown(page, ".bk-Canvas, .plot").element_handles():
        page.wait_for_function(f"el => ({STRENGTH})(el) {'< 0.5' if faded else '== 1'}", arg=plot)
    assert shown(page, ".bk-Canvas, .plot").count()


def type_and_download(page, label, text):
    """The mouse goes straight from the box to the button, with no Enter and no pause."""
    button = page.get_by_role("button", name="Download").filter(visible=True).first
    box(page, label).fill(text)
    with page.expect_download() as download:
        button.click(force=True)
    return download.value.path()


def test_spares_downloads_and_reports_what_was_just_typed(visit, url, tmp_path):
    page = visit(f"{url}?tab=spares")
    expect_answer(page, "For 24 systems at 3 bases")
    enter(page, "Budget for cost", "$2.5M")
    expect(box(page, "Budget for cost")).to_have_value("2500000")
    path = type_and_download(page, "Systems", "60")
    table = pd.read_csv(path)
    assert set(table["question"]) == {"The best availability within cost 2,500,000, for 60 systems at 3 bases"}
    expect_answer(page, "For 60 systems at 3 bases")
    assert table["stock"].sum() != 0 and not re.search(r"\d0{9,}\d|\d9{9,}\d", path.read_text("utf-8"))

    box(page, "Systems").fill("36")
    press(page, "Report")
    expect(page.get_by_text("The report is on the Spares tab's answer.")).to_be_visible()
    with page.expect_download() as download:
        press(page, "Excel workbook")
    download.value.save_as(tmp_path / "stock.xlsx")
    assert "36 systems" in str([[*sheet.values] for sheet in openpyxl.load_workbook(tmp_path / "stock.xlsx")])

    box(page, "Systems").fill("many")
    page.get_by_role("button", name="Download").first.click()
    expect(page.get_by_text("No file: the answer is out of date.")).to_be_visible()
    expect_plots(page, faded=True)
    enter(page, "Mission time", "1 yr 1 d")
    expect(box(page, "Mission time")).to_have_value("366 days")
    enter(page, "Mission time", "10")
    expect(box(page, "Mission time")).to_have_value("10 days")


def test_refused_text_on_design_and_methods_and_what_a_report_covers(visit, url):
    page = visit(f"{url}?example=pump_station&whatif.locks.drive=2")
    badge = shown(page, ".headline .badge")
    expect(badge).to_contain_text("Proven optimal")
    for label, good, read in (("Budget for cost", "50k", "50000"), ("Mission time, hours", "1 yr 6 mo", "13140")):
        enter(page, label, "a lot")
        expect(badge).to_have_text("Out of date")
        expect(page.get_by_role("alert").first).to_contain_text("'a lot'")
        expect(box(page, label)).to_have_value("a lot")
        press(page, "Report")
        expect(page.get_by_text("The lock on drive is not in it")).to_be_visible()
        press(page, "Web page (HTML)")
        expect(page.get_by_text("No report: the answer is out of date")).to_be_visible()
        press(page, "Close")
        enter(page, label, good)
        expect(badge).to_contain_text("Proven optimal")
        expect(box(page, label)).to_have_value(read)
    expect_plots(page, faded=False)

    choose(page, "Example", EXAMPLES["server_room"].title)
    press(page, "Least total cost")
    expect(box(page, "Time in service")).to_have_value("10 years")
    enter(page, "Time in service", "ages")
    expect(badge).to_have_text("Out of date")
    expect_plots(page, faded=True)
    enter(page, "Time in service", "5")
    expect(box(page, "Time in service")).to_have_value("5 years")
    expect(badge).to_contain_text("Proven optimal")

    press(page, "Best within a budget")
    press(page, "Methods")
    expect(page.get_by_text("The methods side by side")).to_be_visible()
    expect(shown(page, "svg.drawing").first).to_be_visible()
    enter(page, "Budget for cost", "5,00")
    expect(page.get_by_text("Out of date").filter(visible=True)).to_be_visible()
    expect(box(page, "Budget for cost")).to_have_value("5,00")
    press(page, "Report")
    expect(page.get_by_text("The report is on the Design tab's answer. Methods has no report.")).to_be_visible()


def test_standby_after_an_error_and_invest_while_it_solves(visit, url):
    page = visit(f"{url}?tab=standby&standby.time_unit=years")
    expect(page.get_by_text("Optimal policy")).to_be_visible()
    enter(page, "Time left x, years", "15")
    expect(page.get_by_role("alert")).to_contain_text("15 years is beyond the horizon, so the answer is for 10 years")
    enter(page, "Time left x, years", "1 yr 6 mo")
    expect(page.get_by_text("With 1.5 years left")).to_be_visible()
    expect(page.get_by_role("alert")).to_have_count(0)

    enter(page, "Unit cost K", "dear")
    expect(page.get_by_role("button", name="Download").filter(visible=True)).to_be_disabled()
    expect_plots(page, faded=True)
    table = pd.read_csv(type_and_download(page, "Unit cost K", "$2"))
    policy = sw.standby_policy(rate=1, unit_cost=2, replacement_cost=2, horizon=10)
    assert table["units"].tolist() == policy.to_frame()["units"].tolist()
    asked = "The optimal policy over 10 years: exponential life; rate 1 per year; unit cost 2; replacement cost 2"
    assert set(table["question"]) == {asked}
    expect_plots(page, faded=False)

    press(page, "Invest")
    expect(page.get_by_text("Sharing 1,500")).to_be_visible()
    enter(page, "Money to share", "5,000")
    expect(page.get_by_text("Sharing 5,000")).to_be_visible()

    points = "".join(f"s{i},1,0.9999\ns{i},{10 + i},0.99999\n" for i in range(250))
    file = {"name": "p.csv", "mimeType": "text/csv", "buffer": f"stage,cost,reliability\n{points}".encode()}
    page.locator("input[type=file]").last.set_input_files(file)
    expect(page.get_by_text("of 250 stages")).to_be_visible()
    press(page, "Recurrence")
    expect(shown(page, ".overdue .badge")).to_have_text("Solving…")
    expect(page.get_by_text("The exact optimum is")).to_be_visible()
    expect_plots(page, faded=False)
