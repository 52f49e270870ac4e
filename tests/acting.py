"""What a user does in the browser. Importing this skips a test module where Playwright is missing."""

import pytest

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect

PLOT = "[...Bokeh.index.all_views()].find(view => view.model.type == 'Figure')"
COLLAPSED = """[...Bokeh.index.all_views()]
    .filter(view => view.model.type == "Figure" && view.el.offsetWidth && view.frame.bbox.width < 150)"""


def press(page, name):
    page.get_by_role("button", name=name, exact=True).last.click()


def choose(page, menu, option):
    page.get_by_role("combobox", name=menu).filter(visible=True).select_option(label=option)


def enter(page, label, text):
    box = page.get_by_label(label, exact=True).filter(visible=True)
    box.fill(text)
    box.press("Enter")


def cell(page, row, field):
    return page.locator(f"[role=gridcell][data-field={field}]").nth(row)


def edit(page, row, field, text):
    cell(page, row, field).click()
    cell(page, row, field).locator("input").fill(text)
    page.keyboard.press("Enter")


def upload(page, name, content):
    content = content.encode() if isinstance(content, str) else content
    page.locator("input[type=file]").set_input_files({"name": name, "mimeType": "text/plain", "buffer": content})


def expect_answer(page, text):
    expect(page.locator(".sentence")).to_contain_text(text)
    expect(page.locator(".headline .badge")).to_contain_text("Proven optimal")


def each_tab(page):
    """A tab is on show when its drawing is, and the last tab's is gone."""
    drawing = page.locator(".bk-Canvas, svg.drawing").filter(visible=True).first
    for number, tab in enumerate(page.locator("header .tabs button").all()):
        last = drawing.element_handle()
        tab.click()
        if number:
            last.wait_for_element_state("hidden")
        expect(drawing).to_be_visible()
        page.wait_for_function(f"{COLLAPSED}.length == 0", polling=200)
        yield tab


def layer(name):
    """JavaScript for the data of one layer of the staircase."""
    return f"Bokeh.documents[0].get_model_by_name('{name}').data"


def on_screen(page, x, y):
    return page.evaluate(
        f"""([x, y]) => {{
            const plot = {PLOT}, box = plot.el.getBoundingClientRect()
            return [box.left + plot.frame.x_scale.compute(x), box.top + plot.frame.y_scale.compute(y)]
        }}""",
        [x, y],
    )
