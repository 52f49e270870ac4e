"""Outages, the shelf, a redesign and warm standby in the terminal, in reports and in a handout."""

import html
import re
from dataclasses import replace
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import sparewise as sw
from sparewise_dashboard import write_handout
from sparewise_dashboard.report.assumptions import assumptions
from sparewise_dashboard.report.content import Report
from sparewise_dashboard.state.spares.lists import opened

PLANT = pd.DataFrame(
    [
        ("compressor", 1, 1, 20_000, 36, 2688, 420, 150),
        ("feed pump", 3, 1, 9000, 12, 1008, 38, 14),
        ("cooler", 1, 1, 150_000, 72, 300, 120, 120),
    ],
    columns=["stage", "quantity", "k", "mtbf", "mttr", "turnaround", "cost", "spare_cost"],
)
#: The valve stops the system three times as often as the kiln, and the kiln for ten times as long in all.
SERIES = pd.DataFrame({"stage": ["kiln", "valve"], "mtbf": [9000, 3000], "mttr": [90, 3], "cost": [50, 40]})
UP = 9000 / 9090 * 3000 / 3003
OUTAGES = 8760 * UP * (1 / 9000 + 1 / 3000)


def rows_of(path, sheet):
    return list(openpyxl.load_workbook(path)[sheet].values)


@pytest.mark.parametrize("line", ["solve parts.csv --budget 90", "evaluate parts.csv"])
def test_the_terminal_counts_outages_and_ranks_the_stages_both_ways(run, line):
    out = run(line, SERIES).out
    assert f"{OUTAGES:.3g} outages a year, of {8760 * (1 - UP) / OUTAGES:.3g} hours each" in out
    assert "Most downtime: kiln (90.9%), valve (9.1%).\nMost outages: valve (75.0%), kiln (25.0%)." in out
    assert re.search(r"kiln .* 90\.9% +25\.0%", out)


def test_a_frontier_gives_each_step_its_outages_and_its_shelf(run):
    first = run("frontier parts.csv --max-reliability 0.999", SERIES).out.splitlines()[2]
    assert re.search(rf"{OUTAGES:.3g} +{8760 * (1 - UP) / OUTAGES:.3g} hours", first)
    steps = run("frontier parts.csv --shelf --budget 810", PLANT).out
    assert re.search(r"\n +804 .* 1\+1 3 1\n", steps)


def test_an_availability_with_no_rates_has_no_outages(run):
    table = pd.DataFrame({"stage": ["a", "b"], "availability": [0.9, 0.99], "cost": [1, 2]})
    for line in ("solve parts.csv --budget 5", "evaluate parts.csv", "frontier parts.csv --budget 5"):
        found = run(line, table)
        assert found.code == 0
        assert "outage" not in found.out


def test_the_remarks_stand_beside_every_answer(run):
    remarks = sw.solve(sw.read_system(PLANT, shelf=True), target=0.998).remarks
    assert len(remarks) == 3
    asked = "parts.csv --shelf --target 0.998"
    texts = [run(f"solve {asked}", PLANT).out, run(f"report {asked} --output r.html").out]
    run(f"report {asked} --output r.xlsx")
    run(f"handout {asked} --no-standby --output h.html")
    texts += [html.unescape(Path(name).read_text("utf-8")) for name in ("r.html", "h.html")]
    texts.append(" ".join(str(row[1]) for row in rows_of("r.xlsx", "Summary")))
    assert all(remark in text for text in texts for remark in remarks)
    assert run(f"solve {asked} --json").json["remarks"] == list(remarks)


def test_a_report_finds_the_remarks_of_a_design_that_solve_did_not_give():
    best = sw.solve(sw.read_system(PLANT, shelf=True), budget={"cost": 1000})
    bare = replace(best, _asked=None, _compare=None)
    assert Report.of("", bare, {"cost": 1000}, None, "cost").remarks == best.remarks != ()


def test_a_workbook_reads_back_with_its_shelf_and_its_redesign(run):
    asked = "--target 0.998 --json"
    best = run(f"report parts.csv --shelf --redesign {asked} --output r.xlsx", PLANT).json
    again = run(f"solve r.xlsx {asked}").json
    assert again == {key: value for key, value in best.items() if key != "output"}
    assert best["units"]["feed pump"] < 3
    header, *rows, whole = rows_of("r.xlsx", "Design")
    assert {row[0]: row[header.index("shelf")] for row in rows} == best["shelf"]
    assert whole[header.index("cost")] == sum(row[header.index("cost")] for row in rows) == best["usage"]["cost"]
    assert dict(row[:2] for row in rows_of("r.xlsx", "Summary"))["Outages a year"] == pytest.approx(
        best["outages_per_year"]
    )
    assert not opened(Path("r.xlsx")).leads
    header, *rows = rows_of("r.xlsx", "Staircase")
    steps = [dict(zip(header, row, strict=True)) for row in rows]
    assert len({(step["units by stage"], step["shelf by stage"]) for step in steps}) == len(steps) > 5
    for step in steps:
        assert step["outages a year"] * step["mean downtime, hours"] == pytest.approx(step["down a year, hours"])


@pytest.mark.parametrize("option", ["shelf", "redesign"])
def test_either_option_makes_a_list_a_design_and_is_refused_for_a_fleet(run, option):
    PLANT.to_csv("parts.csv", index=False)
    assert opened(Path("parts.csv")).leads
    found = opened(Path("parts.csv"), **{option: True})
    assert not found.leads
    assert getattr(found.system, option)
    run("spares parts.csv --fleet 3 --budget 900 --output stock.xlsx")
    for line in ("serve parts.csv --fleet 3", "handout parts.csv --fleet 3", "handout stock.xlsx", "serve stock.xlsx"):
        refused = run(f"{line} --{option}")
        assert refused.code == 2
        assert f"Leave out {option}" in refused.err
    with pytest.raises(sw.InputError, match=f"Leave out {option}"):
        write_handout(PLANT, "h.html", fleet=3, **{option: True})


def test_the_assumptions_follow_the_shelf_the_floor_and_what_a_waiting_unit_uses():
    plain, shelved = assumptions(sw.read_system(PLANT)), assumptions(sw.read_system(PLANT, shelf=True, redesign=True))
    assert "no wait for a crew or a part" in plain["Availability"]
    assert "no wait" not in shelved["Availability"]
    assert "A spare on the shelf uses only cost" in shelved["Resources"]
    assert plain["Installed units"].endswith("Applies to: feed pump.")
    assert ("Redesign" in shelved, "Installed units" in shelved, "Redesign" in plain) == (True, False, False)
    table = {"stage": ["wheel"], "fit": [900], "redundancy": ["warm"], "dormant_factor": [0.2], "power": [9]}
    craft = assumptions(sw.read_system(table | {"standby_power": [1]}, mission_time=9000))
    assert "a waiting unit uses its standby power" in craft["Resources"]
    assert "Warm standby" in craft
    assert "Cold standby" not in craft
