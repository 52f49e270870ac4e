"""Engineers' own lists, from the upload to a report. The data are invented."""

import math
from pathlib import Path

import pytest

from acting import enter, expect, press, until_plotted, upload

LISTS = Path(__file__).parents[2] / "fixtures" / "lists"
FMECA = (
    "Ref,Item,Failure mode,Cause,Local effect,End effect,Detection,Severity,Phase,Provision,Owner,Status,Remarks,"
    "Source,Failure rate\n"
) + "".join(
    f"{ref},{item},{mode},wear,none,stop,alarm,II,run,none,ops,open,none,test,{rate}\n"
    for ref, item, mode, rate in [("A1", "Pump", "Leak", 12), ("A2", "Pump", "Seizure", 8), ("B1", "Valve", "Stuck", 5)]
)


def test_a_file_past_the_limit_is_named_and_a_wide_fmeca_with_a_bare_rate_reaches_a_report(visit, url):
    page = visit(url)
    expect(page.locator(".built")).to_contain_text("As built: reliability 0.357")
    upload(page, "huge.csv", b"a" * 10_000_001)
    expect(page.get_by_role("alert")).to_contain_text("limit of 10 MB")
    expect(page.locator(".sentence")).to_contain_text("0.990003")

    upload(page, "fmeca.csv", FMECA)
    expect(page.get_by_role("alert")).to_contain_text("fmeca.csv was not loaded")
    expect(page.get_by_role("alert")).not_to_contain_text("--")
    page.get_by_label("Unit of Failure rate").select_option(label="per million hours")
    expect(page.locator(".understood")).to_contain_text("2 items, 3 failure modes added")
    enter(page, "Mission time, hours", "1 year")
    expect(page.locator(".built")).to_contain_text(f"As built: reliability {math.exp(-0.219):.6f}")
    expect(page.locator(".ranked td").first).to_have_text("Pump")
    expect(page.locator(".sheet .body .row").last).to_be_in_viewport(ratio=0.1)
    until_plotted(page, "mark('built')?.x[0] == 2")

    upload(page, "unsure.csv", "Item,MTBF,Cost\nPump,100000,5\nPump,400000,9\n")
    expect(page.locator(".warnings")).to_contain_text("Pump")
    press(page, "Report")
    with page.expect_download() as download:
        press(page, "Web page (HTML)")
    assert "Warning" in Path(download.value.path()).read_text(encoding="utf-8")


@pytest.mark.parametrize(("name", "rate"), [("electronics_bom.csv", 102e-9), ("aerospace_fmeca.csv", 70e-6)])
def test_a_list_goes_untouched_to_a_report_of_its_reliability_as_built(visit, url, name, rate):
    page = visit(url)
    upload(page, name, (LISTS / name).read_bytes())
    expect(page.locator(".understood")).to_contain_text("items")
    enter(page, "Mission time, hours", "5 years")
    as_built = f"{math.exp(-rate * 5 * 8760):.6f}"
    expect(page.locator(".built")).to_contain_text(f"As built: reliability {as_built}")
    press(page, "Report")
    with page.expect_download() as download:
        press(page, "Web page (HTML)")
    report = Path(download.value.path()).read_text(encoding="utf-8")
    assert f"As built, the system has reliability {as_built}" in report
