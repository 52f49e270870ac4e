"""`sparewise evaluate`, the report on a system as built, and what every command shares. The lists are invented."""

import math
from importlib.metadata import version
from pathlib import Path

import pandas as pd
import pytest
from openpyxl import load_workbook

import sparewise as sw
from papers import KETTELLE
from sparewise_dashboard.report.content import Report

BOM = pd.DataFrame({"Item": ["fan", "relay", "board"], "Qty": [2, 6, 1], "FPMH": [10, 5, 0.5]})
FIELD = pd.DataFrame({"stage": ["brake", "door"], "failures": [0, 3], "operating hours": 1e5, "cost": [2, 1]})


def test_a_bill_of_materials_is_evaluated(run):
    answer = run("evaluate parts.csv --mission-time '1 year' --json", BOM).json
    assert answer["reliability"] == pytest.approx(math.exp(-50.5e-6 * 8760))
    assert answer["mean_life"] == pytest.approx(1e6 / 50.5)
    assert answer["importance"]["relay"] == pytest.approx(math.exp(-20.5e-6 * 8760))
    assert (answer["usage"], answer["warnings"], list(answer["shares"])) == (
        {"count": 9},
        [],
        ["relay", "fan", "board"],
    )


def test_without_a_mission_time_there_is_a_mean_life_and_a_ranking(run):
    result = run("evaluate parts.csv", BOM)
    assert result.err.startswith("Note: Read 3 items")
    assert result.out.splitlines()[2].split() == ["relay", "6", "30", "59.4%"]
    assert "19,802 hours" in result.out
    assert run("evaluate parts.csv --json").json["reliability"] is None


def test_a_long_list_is_cut_to_its_weakest_stages(run):
    table = pd.DataFrame({"stage": [f"s{n}" for n in range(25)], "fit": range(1, 26)})
    assert "and 5 more, with 4.6%" in run("evaluate parts.csv", table).out
    assert "s0 " in run("evaluate parts.csv --all").out


@pytest.mark.parametrize(
    "line",
    [
        "evaluate",
        "solve --budget 9",
        "frontier --budget 9",
        "report --output r.html",
        "report --target 99% --output r.html",
    ],
)
def test_a_warning_follows_the_answer_and_is_in_the_json(run, line):
    line += " parts.csv --mission-time 1000"
    result = run(f"{line} --json", FIELD)
    (warning,) = result.json["warnings"]
    assert "brake" in warning
    assert f"WARNING: {warning}" in result.err
    assert run(line).out.endswith(f"WARNING: {warning}\n")
    if "report" in line:
        assert "brake" in Path("r.html").read_text("utf-8").partition('role="alert"')[2].partition("</header>")[0]


def test_options_are_typed_as_people_type_them(run):
    assert run("solve parts.csv --budget 45 --json", KETTELLE).json["usage"] == {"cost": 44.6}
    assert run("solve parts.csv --target 99% --json").json["usage"] == {"cost": 44.6}
    assert "cost twice" in run("solve parts.csv --budget 45 --budget cost=40").err
    assert "a name and a value" in run("solve parts.csv --budget cost").err
    assert run("solve parts.csv --budget 10 --mission-time 100 --json", BOM).json["usage"] == {"count": 10}


def test_repeats_and_confidence_reach_the_reader(run):
    twice = pd.DataFrame({"stage": ["a", "a"], "mtbf": [100, 300], "cost": 1})
    assert run("evaluate parts.csv --repeats add --json", twice).json["mean_life"] == pytest.approx(75)
    answer = run("evaluate parts.csv --confidence 90% --json", FIELD.iloc[:1]).json
    assert answer["mean_life"] == pytest.approx(1e5 / math.log(10))


def test_the_version_and_whole_descriptions(run):
    assert run("--version").out == f"sparewise {version('sparewise')}\n"
    listing = run("--help").out.partition("Commands:")[2]
    assert "..." not in listing
    assert "given the time that remains." in " ".join(listing.split())


def test_the_report_as_built_ranks_the_stages_and_claims_no_optimum(run):
    for name in ("r.html", "r.xlsx"):
        assert run(f"report parts.csv --mission-time 1000 --output {name}", BOM).code == 0
    page = Path("r.html").read_text("utf-8")
    for expected in (
        "As built, the system has reliability 0.950754",
        "19,802 hours",
        "What holds it back",
        "Quantities",
    ):
        assert expected in page
    assert "optimal" not in page
    book = load_workbook("r.xlsx")
    assert [row[0] for row in book["Design"].values] == ["stage", "relay", "fan", "board", "System"]
    assert dict(book["Summary"].values)["Mean life, hours"] == pytest.approx(1e6 / 50.5)
    assert next(row for row in list(book["Staircase"].values)[1:] if row[4])[0] == 9
    assert run("evaluate r.xlsx --json").json == run("evaluate parts.csv --mission-time 1000 --json").json


@pytest.mark.parametrize("options", ["", "--confidence 0.9"])
def test_a_workbook_reads_back_with_its_warnings(run, options):
    first = run(f"report parts.csv --mission-time 1000 {options} --output r.xlsx --json", FIELD).json
    again = run("evaluate r.xlsx --json").json
    assert (again["warnings"], again["reliability"]) == (first["warnings"], pytest.approx(first["reliability"]))
    assert [text for label, text in load_workbook("r.xlsx")["Summary"].values if label == "Warning"] == first[
        "warnings"
    ]


def test_a_chosen_design_stands_beside_the_one_as_built(run):
    assert run("report parts.csv --target 0.99 --output r.html", KETTELLE).code == 0
    assert "As built, the system has reliability 0.357000, for cost 11.4." in Path("r.html").read_text("utf-8")


def test_a_budget_that_buys_only_what_is_built_gives_the_report_as_built():
    system = sw.read_system(BOM, mission_time=1000)
    verdicts = [
        Report.of("", sw.solve(system, budget={"count": count}), {"count": count}, None, "count").verdict
        for count in (9, 10)
    ]
    assert verdicts == ["As built", "Proven optimal"]


@pytest.mark.parametrize(("options", "cause"), [("", "mission"), ("--mission-time 5 --method table", "--budget")])
def test_a_report_as_built_names_what_it_lacks(run, options, cause):
    result = run(f"report parts.csv {options} --output r.html", BOM)
    assert (result.code, cause in result.err) == (2, True)


def test_the_notes_on_a_wide_list_take_a_few_lines(run):
    wide = BOM.assign(**{f"Remark {n}": "text" for n in range(12)}, Aisle=3, Shelf=4)
    said = run("evaluate parts.csv", wide)
    assert len(said.err.splitlines()) == 3 and "'Aisle', 'Shelf' were not read" in said.out
    assert all(f"'{header}'" in said.err + said.out for header in wide if header != "FPMH")
