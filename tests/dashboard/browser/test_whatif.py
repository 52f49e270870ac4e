"""The what-if tools and undo. Expected numbers come from Kettelle's table and from closed forms."""

import math

from acting import cell, edit, enter, expect, expect_answer, mark, press


def test_pin_compare_undo_and_go_back(visit, url):
    page = visit(url)
    expect_answer(page, "0.990003")
    verdict = page.locator(".verdict:visible")
    expect(verdict).to_have_count(0)
    press(page, "Pin and compare")
    expect(verdict).to_contain_text("Pinned.")

    enter(page, "Budget for cost", "11.4")  # one of each
    expect(verdict).to_contain_text("falls from 0.990003 to 0.357")
    expect(verdict).to_contain_text("33.2 less cost")
    edit(page, 0, "c1", "0.4")
    expect(verdict).to_contain_text("to 0.1785")
    expect(page.locator(".change", has_text="reliability")).to_have_text("stage 1, reliability: 0.8 → 0.4")
    expect(page.locator(".change", has_text="stage 4")).to_have_text("stage 4: 3 → 1")
    expect(page.locator(".key")).to_contain_text("pinned")
    first_steps = [mark(page, name)["y"][0] for name in ("reference_lines", "stairs")]
    assert all(map(math.isclose, first_steps, (1 - 0.357, 1 - 0.1785)))  # the axis of nines holds these

    press(page, "Undo")
    expect(cell(page, 0, "c1")).to_have_text("0.8")
    expect_answer(page, "0.357")
    press(page, "Redo")
    expect_answer(page, "0.1785")
    press(page, "Go back to the pin")
    expect_answer(page, "0.990003, for cost 44.6")
    press(page, "Unpin")
    expect(page.locator(".key")).not_to_contain_text("pinned")


def test_a_lock_an_existing_design_and_a_long_job_that_is_cancelled(visit, url):
    page = visit(f"{url}?example=bricker&budget.weight=10")
    verdict = page.locator(".verdict:visible")
    expect_answer(page, "0.682316")
    press(page, "Lock a stage")
    enter(page, "stage 4", "2")  # which leaves one of each of the others
    expect(verdict).to_contain_text(f"from 0.682316 to {0.7 * 0.85 * 0.75 * (1 - 0.12**2):.6f}")
    enter(page, "stage 4", "3")
    expect(page.get_by_role("alert")).to_contain_text("leaves no answer")

    press(page, "Existing design")
    expect(verdict).to_contain_text("on the staircase")
    for stage, units in enumerate("1112", 1):
        enter(page, f"stage {stage}", units)
    expect(verdict).to_contain_text("could buy 0.682316, and 2 less weight could match it")

    press(page, "Uncertainty")
    enter(page, "Samples", "100000")
    expect(page.locator("progress:visible")).to_have_count(1)
    press(page, "Cancel")
    expect(page.locator(".finding:visible")).to_have_text("Cancelled.")
    enter(page, "Samples", "5")
    enter(page, "Error factor", "1")
    expect(page.locator(".odds")).to_contain_text("0.682316reliability in 90% of 5 samples")
