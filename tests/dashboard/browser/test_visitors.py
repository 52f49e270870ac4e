"""Several visitors on one server."""

from acting import cell, edit, enter, expect, expect_answer


def test_two_visitors_share_nothing_and_one_s_heavy_job_holds_nobody_up(visit, url):
    first, second = visit(f"{url}?whatif.tool=uncertainty&whatif.samples=100000"), visit(url)
    expect(first.locator("progress:visible")).to_have_count(1)  # it began before the page had connected
    for page in (first, second):
        expect_answer(page, "0.990003")
    edit(first, 0, "c1", "0.4")
    enter(first, "Budget for cost", "11.4")
    expect_answer(first, "0.1785")
    expect(first.locator("progress:visible")).to_have_count(1)

    expect(second.get_by_role("textbox", name="Budget for cost")).to_have_value("44.6")
    enter(second, "Budget for cost", "11.4")
    expect_answer(second, "0.357")
    expect(cell(second, 0, "c1")).to_have_text("0.8")
    expect(second.locator("progress:visible")).to_have_count(0)
    expect(first.locator("progress:visible")).to_have_count(1)
    expect_answer(first, "0.1785")
