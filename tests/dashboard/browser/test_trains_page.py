"""An assembly is made, renamed and kept over a reload, by someone in a hurry."""

from acting import cell, choose, edit, expect, expect_answer, until_plotted
from sparewise_dashboard.state.examples import EXAMPLES


def test_a_train_is_made_of_ticked_rows_and_a_shelf_is_switched(visit, url):
    page = visit(url)
    expect_answer(page, "0.990003")
    for row in 0, 2:
        cell(page, row, "c0").get_by_role("checkbox").click()
    page.get_by_role("button", name="Make an assembly").dblclick()
    names = page.locator("[role=gridcell][data-field=c0] .text")
    expect(names).to_have_text(["Assembly 1", "1", "3", "2", "4"])
    edit(page, 0, "c0", "<b>skid")
    expect(page.locator("figure.assembly figcaption")).to_contain_text("<b>skid")
    assert [each.evaluate("text => getComputedStyle(text).paddingLeft") for each in names.all()][:2] == ["0px", "14px"]
    page.wait_for_function("document.cookie.includes('sparewise-kept')")
    page.reload()
    expect(names).to_have_count(5)

    choose(page, "Example", EXAMPLES["gas_plant"].title)
    expect(page.locator(".remarks")).to_contain_text("Redundancy alone gives")
    until_plotted(page, "plot.marks.filter(each => each.name == 'reference_lines').length == 2")
    switch = page.get_by_role("switch", name="Keep spares on the shelf")
    switch.dblclick()
    switch.click()
    expect(page.locator(".warnings")).to_contain_text("turnaround")
    expect(page.locator(".shelf")).to_have_count(0)
    until_plotted(page, "!mark('reference_lines')")
