"""Every tab for a screen reader, in both themes, and on a narrow screen."""

import pytest

from acting import cell, each_tab, expect, expect_answer, staircase

Axe = pytest.importorskip("axe_playwright_python.sync_playwright", reason="axe-core is not installed").Axe

STICKING_OUT = """[...Bokeh.index.all_views()].filter(view => "child_views" in view).filter(({el}) => {
    const box = el.getBoundingClientRect()
    return box.width && box.height && box.right > innerWidth + 1
})"""
PHONE = {"width": 390, "height": 844}


def serious_faults(page, **options):
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    options |= {"resultTypes": ["violations"], "preload": False}  # which would fetch every style sheet again
    faults = page.evaluate("options => axe.run(options).then(found => found.violations)", options)
    serious = [fault for fault in faults if fault["impact"] in ("serious", "critical")]
    return [(fault["id"], node["html"][:200]) for fault in serious for node in fault["nodes"]]


def test_at_every_width_and_for_a_screen_reader(visit, url):
    page = visit(url)
    expect_answer(page, "44.6")
    staircase(page)
    for width, height, share in (1366, 768, 0.8), (1100, 640, 0.8), (760, 640, 0.8), (*PHONE.values(), 0.5):
        page.set_viewport_size({"width": width, "height": height})
        for part in page.get_by_role("slider", name="Budget for cost"), page.locator(".sentence"):
            expect(part).to_be_in_viewport(ratio=0.99)
        expect(staircase(page)).to_be_in_viewport(ratio=share)

    for tab in each_tab(page):
        expect(tab).to_be_in_viewport(ratio=0.99)
        page.wait_for_function(f"{STICKING_OUT}.length == 0", polling=200)
        assert serious_faults(page) == [], tab.inner_text()


def test_a_long_table_and_the_dark_theme(visit, url):
    page = visit(f"{url}?example=ground_station&theme=dark")
    expect_answer(page, "cost")
    holder = page.locator(".sheet")
    expect(cell(page, 29, "units")).to_be_visible()
    assert holder.evaluate("el => [el.scrollWidth - el.clientWidth, el.scrollHeight - el.clientHeight]") == [0, 0]
    for tab in each_tab(page):
        assert serious_faults(page, runOnly=["color-contrast"]) == [], tab.inner_text()
