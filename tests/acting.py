"""What a user does in the browser. Importing this skips a test module where Playwright is missing."""

import pytest

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect

PLOT = "[...Bokeh.index.all_views()].find(view => view.model.type == 'Figure')"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).last.click()


def enter(page, label, text):
    box = page.get_by_label(label, exact=True).filter(visible=True)
    box.fill(text)
    box.press("Enter")


def cell(page, row, field):
    return page.locator(f".tabulator-cell[tabulator-field={field}]").nth(row)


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
