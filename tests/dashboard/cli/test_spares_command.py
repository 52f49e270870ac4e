import re
import threading
from io import BytesIO
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from scipy import stats

import sparewise as sw
from sparewise.stock.choosing import stock_job
from sparewise_dashboard.report import written
from sparewise_dashboard.report.spares import content

VOYAGE = pd.DataFrame(
    {"Item": ["pump", "seal"], "Qty": [2, 10], "MTBF": [4000, 5000], "Cost": [900, 5], "On hand": [1, 0]}
)
DEPOT = {"Turnaround (days)": 40, "Base repair": [0.25, 0], "Base TAT (days)": 3, "Ship time (days)": 2}


def test_the_answer_is_a_list_of_what_to_buy(run):
    line = "spares parts.csv --mission-time 2000 --measure protection --target 90%"
    answer = run(f"{line} --json", VOYAGE).json
    assert (answer["stock"], answer["to_buy"]) == ({"pump": 2, "seal": 8}, {"pump": 1, "seal": 8})
    assert answer["protection"] == pytest.approx(stats.poisson.cdf(2, 1) * stats.poisson.cdf(8, 4))
    assert answer["common_rule"]["usage"]["cost"] > answer["usage"]["cost"] == 940
    printed = run(line).out
    assert "for cost 940" in printed and "To the usual 95%" in printed


def test_refusals_have_their_exit_codes(run):
    assert run("spares parts.csv --target 0.9", VOYAGE).code == 2
    assert run("spares parts.csv --mission-time 2000 --target 0.99 --budget 5").code == 1


@pytest.mark.parametrize(
    ("columns", "options", "question"),
    [
        ({}, "--mission-time '90 days' --measure protection", "--target 90%"),
        ({"shelf": [3, 0.5], "TAT": 40}, "--fleet 300 --measure fill-rate", "--budget shelf=40 --budget cost=9000"),
        (DEPOT, "--fleet 9 --bases 3 --measure backorders", "--target 0.2 --minimize cost=2"),
        (DEPOT, "--fleet 90 --bases 2", "--budget 1e9"),
        ({"On hand": 0}, "--mission-time 10", "--budget 0"),
    ],
)
def test_a_workbook_reads_back_to_the_same_answer(run, columns, options, question):
    table = VOYAGE.assign(Item=["=1+1", "<i>seal"], **columns)
    first = run(f"spares parts.csv {options} {question} --output stock.xlsx --json", table).json
    assert run(f"spares stock.xlsx {question} --json").json | {"output": "stock.xlsx"} == first
    book = openpyxl.load_workbook("stock.xlsx")
    headers, *rows, totals = book["Stock"].values
    assert {row[0]: row[headers.index("buy")] for row in rows} == first["to_buy"]
    assert totals[headers.index("cost")] == first["usage"]["cost"]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n"}
    summary = dict(book["Summary"].values)
    assert float(str(summary["Protection"]).split()[0]) == pytest.approx(first["protection"], abs=1e-6)
    assert ("Depot" in summary, "Mission" in summary) == ("--bases" in options, "--mission" in options)
    assert run(f"spares parts.csv {options} {question} --output stock.html").code == 0
    page = Path("stock.html").read_text(encoding="utf-8")
    assert "&lt;i&gt;seal" in page and not re.search(r"<i>seal|<script|\b(nan|inf)\b", page)
    assert page.count('class="caution"') == len(first["warnings"])
    assert (f"Buy {bought:,} spare" if (bought := sum(first["to_buy"].values())) else "Buy nothing") in page


def test_a_report_is_refused_before_the_search_or_with_it(run):
    assert ".html or .xlsx" in run("spares parts.csv --mission-time 9 --target 0.9 --output a.pdf", VOYAGE).err
    assert run("spares parts.csv --mission-time 2000 --target 0.99 --budget 5 --output a.html").code == 1
    assert not Path("a.html").exists()


def test_a_stock_as_held_needs_no_prices_and_is_not_called_an_optimum(run):
    line = "spares parts.csv --mission-time 2000 --measure protection"
    answer = run(f"{line} --output held.xlsx --json", VOYAGE.assign(Cost=[900, None])).json
    assert answer["protection"] == pytest.approx(stats.poisson.cdf(1, 1) * stats.poisson.cdf(0, 4))
    assert answer["as_held"] and not answer["proven_optimal"]
    assert run("spares held.xlsx --json").json | {"output": "held.xlsx"} == answer
    printed = run(f"{line} --output held.html").out
    summary = str([*openpyxl.load_workbook("held.xlsx")["Summary"].values])
    for text in printed, Path("held.html").read_text(encoding="utf-8").partition("<body>")[2], summary:
        assert "As held" in text and f"{answer['protection']:.6f}" in text and not re.search("optimal|Buy", text)
    for question in "--target 90%", "--budget 500", "--budget cost=500", "--budget count=9 --target 50%":
        refusal = run(f"{line} {question}")
        assert refusal.code == 2 and "'seal'" in refusal.err


def test_a_report_leaves_out_a_staircase_that_is_late_and_says_so(monkeypatch):
    stock, released = sw.spares(VOYAGE, mission_time=2000, target=0.9), threading.Event()
    monkeypatch.setattr(content.Curves, "around", lambda *_: released.wait(20))
    with stock_job(0.01):
        report = content.StockReport.of("list", stock, {}, 0.9, None)
    released.set()
    page, book = written(report, ".html").decode(), openpyxl.load_workbook(BytesIO(written(report, ".xlsx")))
    assert "the staircase, which took too long" in page and "<svg" not in page and report.answer in page
    assert "Staircase" not in book and "Left out" in dict(book["Summary"].values)


@pytest.mark.parametrize(("bases", "each"), [(3, "2, 2, 1"), (5, "1"), (7, "1 at 5 bases, 0 at 2")])
def test_each_bases_stock_is_given_beside_the_total(run, bases, each):
    table = VOYAGE.assign(**DEPOT | {"Base repair": 1, "On hand": [5, 0]})  # nothing goes to the depot
    line = f"spares parts.csv --fleet {bases * 20} --bases {bases}"
    answer = run(f"{line} --json --output held.xlsx", table).json
    held = answer["base_stock"]["pump"]
    assert len(held) == bases and sum(held) == 5 and max(held) - min(held) <= 1
    printed = run(f"{line} --output held.html").out
    assert re.search(f"at depot +at all bases +at each base.*\n.*\npump +5 +0 +5 +{each} ", printed)
    assert f'">{each}</td>' in Path("held.html").read_text(encoding="utf-8")
    pump = dict(zip(*[*openpyxl.load_workbook("held.xlsx")["Stock"].values][:2], strict=True))
    assert (pump["at all bases"], pump["at each base"], pump["bases with one more"]) == (5, *divmod(5, bases))
    assert sw.spares("parts.csv", fleet=bases * 20, bases=bases).to_frame()["at_bases"].tolist() == [5, 0]


def test_part_numbers_and_own_units_reach_every_output(run):
    table, line = (
        VOYAGE.assign(**{"Part No.": ["007", "1e3"], "Turnaround (days)": 40}),
        "spares parts.csv --target 0.9",
    )
    answer = run(f"{line} --json --output stock.xlsx", table).json
    assert answer["labels"] == {"Part No.": {"pump": "007", "seal": "1e3"}}
    assert run("spares stock.xlsx --target 0.9 --json").json["labels"] == answer["labels"]
    assert re.search(r"pump +007 .*\nseal +1e3 ", run(f"{line} --output stock.html").out)
    to_buy, _, as_read = Path("stock.html").read_text(encoding="utf-8").partition("The list, as it was read")
    assert ">007<" in to_buy and "turnaround (days)<" in as_read and ">40<" in as_read and ">960<" not in as_read
    book = openpyxl.load_workbook("stock.xlsx")
    assert [row[:2] for row in book["Stock"].values][:3] == [("item", "Part No."), ("pump", "007"), ("seal", "1e3")]
    headers, pump, _ = [*book["Parts"].values][-3:]
    assert pump[headers.index("turnaround (days)")] == 40
    assert "Part No." not in sw.spares("parts.csv", target=0.9).to_frame()
