"""Every tab for a screen reader, in both themes, and on a narrow screen."""

import pytest

from acting import PLOT, cell, expect, expect_answer, layer, on_screen

Axe = pytest.importorskip("axe_playwright_python.sync_playwright", reason="axe-core is not installed").Axe

STICKING_OUT = """() => [...Bokeh.index.all_views()].filter(({el}) => {
    const box = el?.getBoundingClientRect?.()
    return box?.width && box.height && box.right > innerWidth + 1
}).map(view => view.model.type)"""


def each_tab(page):
    expect_answer(page, "44.6")
    for tab in page.locator("header .bk-btn").all():
        tab.click()
        expect(tab).to_contain_class("bk-active")
        page.wait_for_timeout(500)
        expect(page.locator(".bk-Canvas, svg.drawing").filter(visible=True).first).to_be_visible()
        yield tab


@pytest.mark.parametrize("theme", ["default", "dark"])
def test_axe_finds_nothing_serious(visit, url, theme):
    page, found = visit(f"{url}?theme={theme}"), []
    for tab in each_tab(page):
        for fault in Axe().run(page).response["violations"]:
            if fault["impact"] in ("serious", "critical"):
                found += [(tab.inner_text(), fault["id"], node["html"][:200]) for node in fault["nodes"]]
    assert found == []


def test_nothing_is_cut_off_on_a_phone(visit, url):
    page = visit(url)
    page.set_viewport_size({"width": 390, "height": 844})
    for tab in each_tab(page):
        expect(tab).to_be_in_viewport(ratio=0.99)
        page.wait_for_function(f"({STICKING_OUT})().length == 0")


@pytest.mark.parametrize("size", [(390, 844), (760, 640), (1100, 640), (1366, 768)])
def test_slider_answer_and_plot_are_in_view_together(visit, url, size):
    page = visit(url)
    page.set_viewport_size({"width": size[0], "height": size[1]})
    expect_answer(page, "44.6")
    page.wait_for_function(f"{PLOT}?.has_finished()")
    for part in page.get_by_role("slider", name="Budget for cost"), page.locator(".sentence"):
        expect(part).to_be_in_viewport(ratio=0.99)
    expect(page.locator(".bk-Canvas").first).to_be_in_viewport(ratio=0.8)


def test_a_step_is_clicked_on_the_scale_of_nines(visit, url):
    page = visit(url)
    expect_answer(page, "44.6")
    page.wait_for_function(f"{PLOT}?.frame.bbox.width > 600 && {PLOT}.has_finished()")
    page.locator(".bk-Canvas").first.hover()
    cost, failing = page.evaluate(f"(({{x, y}}) => [45.7, y[x.indexOf(45.7)]])({layer('steps')})")
    page.mouse.click(*on_screen(page, cost, failing))
    expect_answer(page, "0.990421, for cost 45.7")


def test_the_table_shows_thirty_rows_and_every_column(visit, url):
    page = visit(f"{url}?example=ground_station")
    expect_answer(page, "cost")
    holder = page.locator(".tabulator-tableholder")
    expect(cell(page, 29, "units")).to_be_visible()
    assert holder.evaluate("el => [el.scrollWidth - el.clientWidth, el.scrollHeight - el.clientHeight]") == [0, 0]
