"""Reports on structures, repaired systems and the least total cost. Expected numbers are closed forms."""

import re
from html import unescape
from itertools import product
from pathlib import Path

import pandas as pd
import pytest
from openpyxl import load_workbook

import sparewise as sw

POWER = pd.DataFrame({"stage": ["mains", "diesel", "bus"], "mtbf": 990, "mttr": 10, "cost": [50, 20, 5]})
PRICED = "--structure 'mains or diesel' --downtime-cost 1 --mission-time '1 year'"


def words(path):
    text = re.sub(r"<style>.*?</style>|<.*?>", " ", Path(path).read_text("utf-8"), flags=re.S)
    return " ".join(unescape(text).split())


def total(mains, diesel, bus):
    up = (1 - 0.01 ** (mains + diesel)) * (1 - 0.01**bus)
    return 50 * mains + 20 * diesel + 5 * bus + 8760 * (1 - up)


LEAST = min(total(*units) for units in product(range(1, 5), repeat=3))


def test_the_page_answers_the_priced_question_on_the_true_structure(run):
    assert run(f"report parts.csv {PRICED} --output r.html", POWER).code == 0
    text = words("r.html")
    for expected in (
        "least total cost, at 1 for each hour down in 1 year",
        f"its total cost is {LEAST:.6g}",
        f"Its total cost is {total(1, 1, 1):.6g}",
        "No design has a lower total cost",
        "Total cost against spending",
        "down a year 1.75 hours",
        "works while this does: mains or diesel",
        "bring the system down: bus. The chosen design has none",
        "minimal cut sets",
    ):
        assert expected in text
    assert "every stage works" not in text and "In series" not in text and "Warning" not in text


def test_the_workbook_has_the_totals_and_reads_back_to_the_same_answer(run):
    first = run(f"report parts.csv {PRICED} --output r.xlsx --json", POWER).json
    del first["output"]
    assert run("solve r.xlsx --downtime-cost 1 --json").json == first
    book = load_workbook("r.xlsx")
    summary = {row[0]: row[1] for row in book["Summary"].values}
    assert summary["Total cost"] == pytest.approx(LEAST) and summary["Cost of an hour down"] == 1
    assert summary["Down a year, hours"] == pytest.approx(8760 * (1 - 0.9999**2))
    assert {summary[f"Minimal cut set {n}"].split(":")[0] for n in (1, 2)} == {"bus", "mains, diesel"}
    header, *steps = book["Staircase"].values
    assert min(row[header.index("total cost")] for row in steps) == pytest.approx(LEAST)


def test_a_mission_with_repair_says_so_and_reads_back(run):
    line = "report parts.csv --measure reliability --mission-time 100 --target 0.99 --json --output"
    first = run(f"{line} r.xlsx", POWER.assign(crews=1)).json
    del first["output"]
    assert run("solve r.xlsx --target 0.99 --json").json == first
    assert run(f"{line} r.html").code == 0
    text = words("r.html")
    assert "chance of no outage" in text and "Limited crews" in text and "nothing is repaired" not in text


def test_feeders_are_stated_and_read_back(run):
    table = POWER.assign(fed_by=["", "", "mains; diesel"])
    for name in ("r.html", "r.xlsx"):
        assert run(f"report parts.csv --output {name}", table).code == 0
    assert "any stage that feeds it" in words("r.html") and "bring the system down: bus" in words("r.html")
    assert sw.evaluate(sw.read_system("r.xlsx")).reliability == pytest.approx(0.9999 * 0.99)


def test_a_structure_longer_than_a_cell_reads_back_whole(run):
    names = [f"{'very ' * 80}long branch {number}" for number in range(90)]
    structure = " and ".join(f"({a} or {b})" for a, b in zip(names[::2], names[1::2], strict=True))
    assert len(structure) > 32_767
    table = pd.DataFrame({"stage": names, "reliability": 0.9, "cost": 1, "max_units": 1})
    assert run(f"report parts.csv --structure '{structure}' --output r.xlsx", table).code == 0
    assert sw.evaluate(sw.read_system("r.xlsx")).reliability == pytest.approx(0.99**45)
