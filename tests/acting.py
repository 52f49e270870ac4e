"""What a user does in the browser. Importing this skips a test module where Playwright is missing."""

import pytest

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect

COLLAPSED = """[...Bokeh.index.all_views()]
    .filter(view => view.model.type == "Figure" && view.el.offsetWidth && view.frame.bbox.width < 150)"""


def press(page, name):
    page.get_by_role("button", name=name, exact=True).last.click()


def choose(page, menu, option):
    page.get_by_role("combobox", name=menu).filter(visible=True).select_option(label=option)


def enter(page, label, text):
    box = page.get_by_role("textbox", name=label, exact=True).filter(visible=True)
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
    drawing = page.locator(".bk-Canvas, .plot, svg.drawing").filter(visible=True).first
    for number, tab in enumerate(page.locator("header .tabs button").all()):
        last = drawing.element_handle()
        tab.click()
        if number:
            last.wait_for_element_state("hidden")
        expect(drawing).to_be_visible()
        page.wait_for_function(f"{COLLAPSED}.length == 0", polling=200)
        yield tab


def staircase(page):
    """The first plot on show, once it is drawn. Its element has the object that views/scripts/plot.js made."""
    plot = page.locator(".plot").filter(visible=True).first
    expect(plot.locator(".grid")).to_be_attached()
    return plot


def until_plotted(page, condition, arg=None):
    """`condition` is JavaScript, which may use `plot`, `mark(name)` and `arg`."""
    page.wait_for_function(
        f"([{{plot}}, arg]) => (mark => {condition})(name => plot.marks.find(each => each.name == name))",
        arg=[staircase(page).element_handle(), arg],
    )


def mark(page, name):
    until_plotted(page, "mark(arg)", name)
    return staircase(page).evaluate("({plot}, name) => plot.marks.find(each => each.name == name)", name)


def on_screen(page, x, y):
    return staircase(page).evaluate(
        """(holder, [x, y]) => {
            const {across, up} = holder.plot.frame, box = holder.getBoundingClientRect()
            return [box.left + across(x), box.top + up(y)]
        }""",
        [x, y],
    )


def grab(page, slider):
    """Press the mouse on a slider's handle, and return where that is."""
    slider.scroll_into_view_if_needed()
    box, share = slider.bounding_box(), slider.evaluate("({value, min, max}) => (value - min) / (max - min)")
    page.mouse.move(*(at := (box["x"] + 9 + share * (box["width"] - 18), box["y"] + box["height"] / 2)))
    page.mouse.down()
    return at
