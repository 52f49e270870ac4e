"""An uploaded list opens as built, and every figure says which design it is of."""

import math
from pathlib import Path

from acting import enter, expect, press, upload

BOM = (Path(__file__).parents[2] / "fixtures" / "bom_quantity.csv").read_text()
LONG = "HYDRAULIC PUMP ASSEMBLY OF THE MAIN GEAR"
#: Whether a name's last letter is drawn inside it.
END_SHOWS = """name => {
    const texts = document.createTreeWalker(name, NodeFilter.SHOW_TEXT), range = document.createRange()
    while (texts.nextNode()) if (texts.currentNode.length > 1) var last = texts.currentNode
    range.setStart(last, last.length - 1), range.setEnd(last, last.length)
    const letter = range.getBoundingClientRect(), box = name.getBoundingClientRect()
    return letter.right <= box.right + 1 && letter.top < box.bottom - 2 ? range.toString() : "hidden"
}"""


def test_a_list_opens_as_built_with_or_without_its_prices(visit, url):
    page = visit(url)
    expect(page.get_by_role("heading", name="Block diagram, chosen design")).to_be_visible()
    upload(page, "unpriced.csv", BOM.replace("4.20,25.20", ","))
    expect(page.locator(".lacking")).to_contain_text("every part needs its cost")
    enter(page, "Mission time, hours", "1 year")
    as_built = f"As built: reliability {math.exp(-54.4e-6 * 8760):.6f}"
    expect(page.locator(".built")).to_contain_text(as_built)
    expect(page.locator("figcaption").first).to_contain_text("4 of 4")
    expect(page.get_by_text("What each budget buys")).to_be_hidden()

    upload(page, "bom.csv", BOM)
    expect(page.locator(".advice")).to_be_visible()
    enter(page, "Mission time, hours", "1 year")
    enter(page, "Budget for cost", "597")
    expect(page.locator(".advice")).to_contain_text("add 3 fans and 1 relay, for 41.70")
    expect(page.locator(".built")).to_contain_text(as_built)
    worst = page.locator(".ranked tr").nth(1)
    expect(worst).to_contain_text("69.9%")
    for shown in (
        page.locator(".weak"),
        worst.get_by_label("single point of failure"),
        page.locator(".ranked tr").last,
    ):
        expect(shown).to_be_in_viewport(ratio=0.9)
    expect(page.locator("#changes")).to_contain_text("FN-80")

    switch, shares = page.get_by_role("button", name="Chosen design"), page.locator(".shares .name")
    expect(page.get_by_role("heading", name="Share of the unreliability, as built")).to_be_visible()
    expect(shares.first).to_contain_text("Fan")
    switch.scroll_into_view_if_needed()
    place = switch.bounding_box()
    switch.dblclick()
    expect(page.get_by_role("heading", name="Reliability over time, chosen design")).to_be_visible()
    expect(shares.first).to_contain_text("Power module")
    expect(page.locator("figcaption").first).to_contain_text("4 of 7")
    assert switch.bounding_box() == place
    press(page, "As built")
    expect(page.locator("figcaption").first).to_contain_text("4 of 4")

    upload(page, "long.csv", f"stage,reliability,cost\n{LONG} 1,0.8,1\n{LONG} 2,0.9,1\n")
    expect(shares).to_have_count(2)
    enter(page, "Structure", f'"{LONG} 1" or "{LONG} 2"')
    expect(page.locator(".box .name")).to_have_count(2)
    for names in (page.locator(".box .name"), shares):
        assert sorted(name.evaluate(END_SHOWS) for name in names.all()) == ["1", "2"]
