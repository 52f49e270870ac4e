"""The Design tab without a mouse."""

from acting import cell, expect, expect_answer


def tab_to(page, target, key="Tab"):
    for _ in range(40):
        page.keyboard.press(key)
        if target.count() and target.evaluate("element => element.matches(':focus')"):
            return
    raise AssertionError(f"{key} never reaches {target}")


def test_nothing_traps_the_focus_and_rows_can_be_edited_and_deleted(visit, url):
    page = visit(url)
    expect_answer(page, "0.990003")
    tab_to(page, page.get_by_role("button", name="Add row"))
    tab_to(page, page.get_by_role("textbox", name="Budget for cost"), "Shift+Tab")
    page.keyboard.type("11.4\n")
    expect_answer(page, "0.357")
    tab_to(page, cell(page, 0, "c1").locator("input"))
    page.keyboard.type("0.4")
    page.keyboard.press("Tab")
    expect_answer(page, "0.1785")
    page.keyboard.press("Escape")
    expect(cell(page, 0, "c2").locator("input")).to_have_count(0)
    page.keyboard.press("Tab")
    expect(page.get_by_role("button", name="Add row")).to_be_focused()
    tab_to(page, cell(page, 3, "c2").locator("input"), "Shift+Tab")
    page.keyboard.press("Alt+Delete")
    expect(page.locator("figure")).to_have_count(3)
