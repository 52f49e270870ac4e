"""A header explains its column, and a list without all its prices is reported as built."""

from pathlib import Path

from acting import enter, expect, press, upload
from sparewise.model.columns import FIELDS


def test_headers_have_help_and_a_list_without_a_price_is_reported(visit, url):
    page = visit(url)
    upload(page, "gaps.csv", "Item,Failure rate (per year),Cost\nPump,0.1,5\nValve,0.2,\n")
    headers = page.get_by_role("columnheader")
    expect(headers.filter(has_text="per year")).to_have_attribute("title", "The failure rate of one unit (per year).")
    expect(headers.filter(has_text="cost")).to_have_attribute("title", FIELDS["cost"].help)
    enter(page, "Mission time, hours", "1 year")
    press(page, "Report")
    expect(page.get_by_text("The report is on the system as built")).to_be_visible()
    with page.expect_download() as download:
        press(page, "Web page (HTML)")
    report = Path(download.value.path()).read_text(encoding="utf-8")
    assert "As built, the system has reliability 0.740818" in report  # exp(−0.3)
