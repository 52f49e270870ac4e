"""Save and open, reload, and links. Expected numbers come from the papers and from closed forms."""

import json
from pathlib import Path

from acting import enter, expect, press

KETTELLE, BRICKER_AT_10 = "0.990003", "0.682316"
# Records each answer that the page ever shows, through its shadow roots.
SPY = """
window.seen = new Set()
const look = (root) => root.querySelectorAll("*").forEach((element) => {
  if (element.matches(".sentence, [role=gridcell]")) seen.add(element.textContent)
  if (element.shadowRoot) look(element.shadowRoot)
})
setInterval(() => look(document), 30)
"""


def open_file(page, name, content):
    with page.expect_file_chooser() as chooser:
        press(page, "Open")
    chooser.value.set_files({"name": name, "mimeType": "application/json", "buffer": content})


def reload_once_kept(page, text):
    page.wait_for_function("text => JSON.stringify(sessionStorage).includes(text)", arg=text)
    page.reload()


def test_a_link_is_followed_copied_saved_and_opened(visit, url):
    page = visit(f"{url}?example=bricker&budget.weight=11&mission_time=<b>soon</b>")
    expect(page.get_by_role("alert")).to_contain_text('"mission_time=<b>soon</b>" was ignored')
    expect(page.get_by_role("textbox", name="Budget for weight")).to_have_value("11")
    enter(page, "Budget for weight", "10")
    expect(page.locator(".sentence")).to_contain_text(BRICKER_AT_10)
    press(page, "Link")
    expect(page.get_by_label("Link to these settings")).to_have_value(
        f"{url}?example=bricker&budget.weight=10&scale=reliability"  # a link with no scale has the linear one
    )
    with page.expect_download() as download:
        press(page, "Save")
    saved = Path(download.value.path()).read_bytes()
    assert json.loads(saved)["design"]["budget"] == {"weight": 10}

    page.goto(url)  # another address, which the edits above do not follow
    expect(page.locator(".sentence")).to_contain_text(KETTELLE)
    open_file(page, "cut.json", saved[:-40])
    expect(page.get_by_role("alert")).to_contain_text("Cannot open cut.json: it is cut short")
    expect(page.locator(".sentence")).to_contain_text(KETTELLE)
    open_file(page, "plan.json", saved + b" " * 22_000_000)  # more than a websocket takes at once
    expect(page.locator(".sentence")).to_contain_text(BRICKER_AT_10)
    press(page, "Undo")
    expect(page.locator(".sentence")).to_contain_text(KETTELLE)


def test_a_reload_keeps_the_edits_of_every_tab_until_reset(visit, url):
    page = visit(f"{url}?example=bricker")
    cell, answer = page.locator("[role=gridcell][data-field=c1]").first, page.locator(".sentence:visible")
    expect(answer).to_contain_text("weight 12")
    first = cell.text_content()
    cell.click()
    page.keyboard.type("0.9x\n")
    expect(page.get_by_role("alert")).to_contain_text("0.9x")
    press(page, "Link")
    expect(page.get_by_text("A link cannot carry your parts table")).to_be_visible()
    page.keyboard.press("Escape")
    press(page, "Standby")
    enter(page, "Horizon T, years", "7.25")

    page.add_init_script(SPY)
    reload_once_kept(page, "7.25")
    expect(page.get_by_role("textbox", name="Horizon T, years")).to_have_value("7.25")
    press(page, "Design")
    expect(cell).to_have_text("0.9x")
    assert not any("weight 12" in text for text in page.evaluate("[...seen]"))

    press(page, "Reset")
    expect(cell).to_have_text(first)
    expect(answer).to_contain_text("weight 12")
    page.wait_for_function("!Object.keys(sessionStorage).some(key => key.startsWith('sparewise'))")

    page.evaluate("sessionStorage.setItem('k', 'x'.repeat(5 * 2 ** 20 - 20))")
    enter(page, "Budget for weight", "10")
    expect(page.get_by_role("alert")).to_contain_text("storage is full")
    expect(answer).to_contain_text(BRICKER_AT_10)
