"""A link that is opened again, and what must stay readable and within reach where there is little room."""

import pandas as pd

from acting import enter, expect, press, upload

PUMP = "Hydraulic pump assembly, main landing gear, forward bay, "


def test_a_link_opened_again_says_that_it_is_edited_and_offers_both(visit, url):
    page = visit(link := f"{url}?example=bricker&budget.weight=11")
    budget, note = page.get_by_role("textbox", name="Budget for weight"), page.locator(".note:popover-open")
    expect(budget).to_have_value("11")
    expect(note).to_have_count(0)
    enter(page, "Budget for weight", "10")
    page.wait_for_function('Object.values(sessionStorage).some(kept => /weight":10/.test(kept))')

    page.goto(link)
    expect(note).to_contain_text("This is not the link as it was")
    expect(budget).to_have_value("10")
    press(page, "Show the link as it was")
    expect(budget).to_have_value("11")
    expect(note).to_contain_text("set aside")

    page.reload()
    expect(budget).to_have_value("11")
    press(page, "Bring back my edits")
    expect(budget).to_have_value("10")
    expect(page.locator(".sentence")).to_contain_text("0.682316")  # Bricker's table, at weight 10
    expect(note).to_contain_text("Your edits are back")

    for name in "Dismiss", "Methods", "Lagrange":
        press(page, name)
    expect(page.locator(".lesson")).to_be_visible()
    enter(page, "Step", page.get_by_role("textbox", name="Step", exact=True).input_value().split()[-1])
    expect(page.locator(".narration")).to_contain_text("this is the answer")
    page.wait_for_function("Object.keys(sessionStorage).some(key => key.endsWith('methods.step'))")
    page.reload()
    expect(page.locator(".narration")).to_contain_text("this is the answer")


def test_a_finger_scrolls_past_every_plot_and_tables_keep_their_point_in_view(browser, url):
    items = {"Item": [PUMP + "port", PUMP + "starboard"], "Part No.": ["007", "HP-2"], "MTBF": [1800, 5200]}
    items |= {"Cost": [5, 7], "Turnaround (days)": 45}
    phone = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
    with browser.new_context(**phone) as context:
        context.set_default_timeout(60_000)
        page = context.new_page()
        page.goto(f"{url}?example=kettelle&tab=spares&methods.method=table")
        finger = context.new_cdp_session(page)
        names = page.locator(".stock td.words")
        expect(names.first).to_have_text("Weather radar")
        upload(page, "list.csv", pd.DataFrame(items).to_csv(index=False))
        expect(names).to_contain_text(["bay, port", "bay, starboard"])
        assert names.evaluate_all("cells => cells.every(cell => cell.scrollWidth <= cell.clientWidth)")
        expect(page.locator(".stock td small").first).to_have_text("007")

        for tab, plots in ("Spares", 1), ("Invest", 2), ("Standby", 3), ("Design", 1):
            press(page, tab)
            drawn = page.locator(".bk-Canvas, .plot").filter(visible=True)
            expect(drawn).to_have_count(plots)
            for plot in drawn.element_handles():
                plot.evaluate("plot => plot.scrollIntoView({block: 'center'})")
                top = plot.bounding_box()["y"]
                for kind, down in ("touchStart", 0), *(("touchMove", 20 * step) for step in range(1, 6)):
                    points = [{"x": 220, "y": top + 80 + down}]
                    finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
                finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
                page.wait_for_function("([plot, top]) => plot.getBoundingClientRect().top > top + 30", arg=[plot, top])

        press(page, "Methods")
        pointed = page.locator(".working th.pointed")
        for step, sentence, heading in ("1", "The best of each row is f1", "f1"), ("8", "stage 1 takes x = 5", "x = 5"):
            expect(pointed).to_be_visible()
            enter(page, "Step", step)
            expect(page.locator(".narration")).to_contain_text(sentence)
            expect(pointed).to_have_text(heading)
            sheet, column = page.locator(".lesson .sheet").bounding_box(), pointed.bounding_box()
            assert sheet["x"] <= column["x"] <= sheet["x"] + sheet["width"] - column["width"] + 1
