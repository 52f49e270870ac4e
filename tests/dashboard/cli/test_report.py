"""`sparewise report`. Expected numbers come from the papers."""

import re
from html import unescape
from pathlib import Path

import pandas as pd
import pytest
from openpyxl import load_workbook

import sparewise as sw
from papers import BIEN, KETTELLE

NAMES = ["=1+1", "<b>x</b>", "007", "#N/A"]


def words(path):
    text = re.sub(r"<style>.*?</style>|<.*?>", " ", Path(path).read_text("utf-8"), flags=re.S)
    return " ".join(unescape(text).split())


def test_the_page_has_the_design_its_inputs_and_only_the_assumptions_that_apply(run):
    assert run("report parts.csv --target 0.99 --output r.html --json", KETTELLE).json["usage"] == {"cost": 44.6}
    text = words("r.html")
    for expected in ("reliability 0.990003, for cost 44.6", "Proven optimal", "1 of 5", "3 0.75 3.4", "Series"):
        assert expected in text
    assert "Cold standby" not in text
    assert not re.search(r"<script|<link|\b(src|href)=", Path("r.html").read_text("utf-8"))


def test_the_workbook_holds_kettelles_staircase_and_no_formula(run):
    assert run("report parts.csv --budget cost=45 --output r.xlsx", KETTELLE.assign(stage=NAMES)).code == 0
    book = load_workbook("r.xlsx")
    assert [row[:2] for row in book["Design"].values][1:5] == list(zip(NAMES, (5, 5, 4, 3), strict=True))
    steps = {row[0]: row for row in book["Staircase"].values}
    assert (steps[44.6][1], *steps[44.6][4:]) == (pytest.approx(0.9900027), "yes", "5 5 4 3")
    assert steps[62.9][5] == "7 7 6 4"
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n"}
    assert list(sw.solve(sw.read_system("r.xlsx"), target=0.99).units) == NAMES


def test_a_workbook_reads_back_with_its_mission_mixing_and_resources(run):
    question = "--target 0.98 --minimize cost=1,slots=100 --budget weight=400"
    table = pd.DataFrame(
        [["pump", "standard", 20000, 42, 35, 2], ["pump", "heavy", 45000, 79, 52, 3], ["valve", "", 150000, 9, 6, 1]],
        columns=["stage", "part", "mtbf", "cost", "weight", "slots"],
    )
    first = run(f"report parts.csv {question} --mission-time 9000 --mixing --output r.xlsx --json", table).json
    del first["output"]
    assert run(f"solve r.xlsx {question} --json").json == first


def test_a_design_without_a_proof_is_not_called_optimal(run):
    assert run("report parts.csv --budget cost=130 --method sensitivity --output r.html", BIEN).code == 0
    assert "Not proven optimal" in words("r.html")


@pytest.mark.parametrize(
    ("options", "code", "cause"),
    [
        ("--target 0.99 --output r.pdf", 2, ".html or .xlsx"),
        ("--target 0.99 --output none/r.html", 2, "no folder none"),
        ("--budget cost=1 --output r.html", 1, "11.4"),
    ],
)
def test_a_refusal_leaves_an_earlier_report_alone(run, options, code, cause):
    Path("r.html").write_text("earlier")
    result = run(f"report parts.csv {options}", KETTELLE)
    assert (result.code, Path("r.html").read_text()) == (code, "earlier")
    assert cause in result.err
