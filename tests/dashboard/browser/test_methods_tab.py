"""The Methods tab, used as a lecturer would use it. Expected numbers come from the papers or from closed forms."""

import math

from acting import choose, enter, expect, press


def test_a_lecture_from_kettelles_matrices_to_brickers_trace_back(visit, url):
    page = visit(url)
    expect(page.locator(".sentence")).to_contain_text("0.990003")
    press(page, "Methods")
    narration, step = page.locator(".narration"), page.get_by_role("textbox", name="Step", exact=True)
    expect(narration).to_contain_text("Lagrange and Sensitivity miss the optimum")
    expect(page.locator("circle.stopped").first).to_be_in_viewport()
    enter(page, "Budget for cost", "48")
    expect(narration).to_contain_text("match the optimum")
    press(page, "As in Design")
    press(page, "Kettelle")
    expect(page.locator(".problem")).to_have_text("Find the most reliable design of 4 stages within cost 44.6.")
    expect(page.locator(".comparison tr", has_text="5, 5, 4, 3")).to_have_count(7)

    expect(narration).to_contain_text("Each stage starts")
    press(page, "Next")
    expect(narration).to_contain_text("Merge stage 1 (across) with stage 2 (down)")
    expect(page.locator("td.shaded").first).to_be_visible()
    expect(page.locator("td.marked", has_text="17.5")).to_contain_text(f"{1 - (1 - 0.2**5) * (1 - 0.3**5):.4g}")
    press(page, "Back")
    expect(step).to_have_value("1 of 5")
    enter(page, "Step", "<b>9")
    expect(page.get_by_role("alert")).to_contain_text("'<b>9' is not a step")
    enter(page, "Step", "3")
    expect(narration).to_contain_text("Merge stage 3")
    press(page, "Play")
    expect(step).to_have_value("5 of 5")
    expect(page.locator(".working tr.current")).to_contain_text("44.6")
    expect(page.get_by_role("button", name="Play")).to_be_visible()

    press(page, "Lagrange")
    expect(page.locator("circle.missed").first).to_be_visible()
    enter(page, "Price λ", "0.005")
    units = tuple(
        max(range(1, 20), key=lambda n: math.log(1 - failure**n) - 0.005 * cost * n)
        for failure, cost in [(0.2, 1.2), (0.3, 2.3), (0.25, 3.4), (0.15, 4.5)]
    )
    expect(narration).to_contain_text(f"the tangent touches {units}")

    choose(page, "Example", "Satellite (Bricker, 1997)")
    expect(page.locator(".problem")).to_contain_text("weight 12")
    press(page, "Stage tables")
    expect(step).to_have_value("1 of 8")
    enter(page, "Step", "5")
    expect(narration).to_contain_text("Trace back: with weight 12")
    expect(page.locator(".working tr.current td.marked")).to_have_count(1)
