"""The buttons, toggles and boxes in a hurry, a file of several pieces, and the theme."""

from acting import cell, expect, expect_answer, press, upload

INK = "element => getComputedStyle(element).color"


def test_controls_end_on_the_last_choice_and_the_theme_outlasts_a_reload(visit, url):
    page = visit(url)
    expect_answer(page, "44.6")
    goals = page.locator(".toggle").filter(has_text="Least total cost")
    goals.evaluate("group => [1, 2, 0, 2, 1].forEach(at => group.children[at].click())")
    expect(page.get_by_role("slider", name="Target")).to_be_visible()
    expect(goals.get_by_role("button", pressed=True)).to_have_text("Cheapest for a target")

    press(page, "Add column")
    page.get_by_role("menuitem", name="Resource…").click()
    page.get_by_label("New column").fill("cost")
    page.keyboard.press("Enter")
    expect(page.get_by_label("New column")).to_have_accessible_description(
        "The table already has a column named 'cost'."
    )
    page.get_by_label("New column").fill("mass")
    press(page, "Add")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").dblclick()
    assert download.value.path().read_text("utf-8-sig").splitlines()[0] == "stage,reliability,cost,mass"

    upload(page, "padded.csv", "stage,reliability,cost\nfirst,0.9,1\n" + (" " * 50_000 + "\n") * 42 + "last,0.8,2\n")
    expect(cell(page, 1, "c0")).to_have_text("last")

    sentence = page.locator(".sentence")
    on_white = sentence.evaluate(INK)
    press(page, "Toggle theme")
    on_black = sentence.evaluate(INK)
    assert on_black != on_white
    page.reload()
    expect(sentence).to_have_css("color", on_black)
