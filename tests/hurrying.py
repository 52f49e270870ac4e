"""A seeded run of quick edits, deletes, adds and undos in a grid, beside a plain list of what should come of it."""

import random
import re
import time
from itertools import count

import pandas as pd

import sparewise as sw
from acting import expect, expect_answer

HEADERS = ["stage", "reliability", "cost"]
ROWS = [[f"s{n}", f"0.{80 + n}1", f"{1 + n % 4}.5"] for n in range(12)]
DOUBLE_CLICK = 0.55  # seconds, within which a second click in one place is ignored


def grid_of(page):
    return page.get_by_role("grid").filter(visible=True)


def row_named(page, name):
    named = page.locator("[data-field=c0]").filter(has_text=re.compile(f"^{re.escape(name)}$"))
    return grid_of(page).locator(".body .row:not(.gone)").filter(has=named)


def expect_rows(page, rows):
    grid = grid_of(page)
    expect(grid).to_have_attribute("aria-busy", "false")
    expect(grid.locator(".body [data-field^=c]")).to_have_text([text for row in rows for text in row])


def expect_solved(page, rows, budget):
    best = sw.solve(sw.read_system(pd.DataFrame(rows, columns=HEADERS)), budget={"cost": budget})
    expect_answer(page, f"{best.reliability:.6f}")
    expect(grid_of(page).locator(".body [data-field=units]")).to_have_text([str(best.units[row[0]]) for row in rows])


def click_twice(page, target, apart=0.2):
    """In one place, whatever has come to lie there."""
    target.hover()
    for pause in (apart, 0):
        page.mouse.down()
        page.mouse.up()
        time.sleep(pause)


def hurry(page, rows, seed, steps):
    """Waits for no answer. Each edit changes the last column to a number not yet used. Returns the rows to expect."""
    rng, past, last_added = random.Random(seed), [], 0.0
    acts = [("edit", "delete", "add", "undo", "edit", "double")[step % 6] for step in range(steps)]
    rng.shuffle(acts)
    for step, act in enumerate(acts):
        at = rng.randrange(len(rows))
        row = row_named(page, rows[at][0])
        if act == "undo":
            if past:
                page.get_by_role("button", name="Undo").filter(visible=True).click()
                last, rows = rows[-1], past.pop()
                if last[0] not in (each[0] for each in rows):  # whose name the next new row may take
                    expect(row_named(page, last[0])).to_have_count(0)
            continue
        past.append(rows)
        if act == "edit" or (act != "add" and len(rows) <= 6):
            text = f"2.{step + 10}1"
            row.locator(f"[data-field=c{len(rows[at]) - 1}]").click()
            page.keyboard.type(text + rng.choice(["\n", ""]))  # or the next click ends it
            rows = [*rows[:at], [*rows[at][:-1], text], *rows[at + 1 :]]
        elif act == "add":
            time.sleep(max(last_added + DOUBLE_CLICK - time.monotonic(), 0))
            page.get_by_role("button", name="Add row").filter(visible=True).click(click_count=rng.choice([1, 2]))
            taken, last_added = {each[0] for each in rows}, time.monotonic()
            name = next(name for name in map(str, count(len(rows) + 1)) if name not in taken)
            rows = [*rows, [name, *rows[-1][1:]]]
        else:
            row.get_by_role("button").click(click_count=1 + (act == "double"))
            rows = [*rows[:at], *rows[at + 1 :]]
    if grid_of(page).locator("input").count():
        page.keyboard.press("Enter")
    return rows
