"""A safety function in the terminal, in reports, in a handout and in plots."""

import json
import math
import re
from pathlib import Path

import holoviews as hv
import openpyxl
import pandas as pd
import pytest

import sparewise as sw
from sparewise_dashboard import plot, write_report

SHEET = pd.DataFrame(
    {
        "stage": ["<b>sensor", "<b>sensor", "=logic", "valve", "barrier"],
        "part": ["switch", "radar", None, None, None],
        "voting": ["1oo1; 1oo2", "1oo1; 2oo3; 2oo4", "2oo2", "1oo1; 1oo2; 1oo3", None],
        "λDU (FIT)": [9000, 450, 20, 2300, None],
        "λDD (FIT)": [0, 600, 300, 0, None],
        "λS (FIT)": [2400, 1900, 250, 800, 10],
        "β": ["10%", "5%", None, "10%", None],
        "βD": [None, "1%", None, None, None],
        "MTTR (h)": [8, 8, 8, 24, None],
        "TI (years)": ["1", "1; 2", "1", "1; 0.5", None],
        "PTC": [None, "90%", None, "95%", None],
        "PFDavg": [None, None, None, None, 2e-5],
        "cost": [400, 1800, 6000, 9000, 150],
        "test cost": [120, 120, 300, 700, None],
        "min HFT": [None, None, 0, None, 0],
    }
)
FILE = "parts.csv --mission-time '12 years'"
ONE = pd.DataFrame({"stage": ["valve"], "lambda_du": [1e-6], "lambda_s": [2e-6], "test_interval": [8760], "cost": [5]})


@pytest.fixture(scope="module")
def system():
    return sw.read_system(SHEET, mission_time="12 years")


def test_evaluate_gives_the_closed_form_in_the_field_s_words(run):
    out = run("evaluate parts.csv", ONE).out
    assert re.search(r"valve +1oo1 +1 year +4.38e-3 +100.0% +0.0175 +5\n", out)  # λT/2, and 8760 λS
    assert "PFDavg 4.38e-3, risk reduction 228, SIL 2 by PFD and SIL 2 by fault tolerance" in out


@pytest.mark.parametrize(
    "line", ["evaluate", "solve --target SIL2 --budget trips=0.04", "solve --pfd 5e-3", "frontier"]
)
def test_the_terminal_never_speaks_of_reliability(run, line):
    code, out, _ = run(f"{line} {FILE}", SHEET)
    assert code == 0
    assert all(
        words in out for words in ("PFDavg", "trips a year", "1oo1" if line == "evaluate" else "radar", "no certif")
    )
    assert not re.search(r"(?i)reliab|unpfd|pfd 0\.9|\d{9}", out)


def test_solve_with_no_question_suggests_a_level(run):
    assert "--target SIL2, --pfd" in run("solve parts.csv", ONE).err


def _calculated(working):
    text = re.sub(r"(\d+)!", r"factorial(\1)", working).replace("^", "**").replace("C(", "comb(")
    return eval(text.translate(str.maketrans("×−[]", "*-()")), vars(math).copy())


@pytest.mark.parametrize("asked", [{}, {"target": "SIL2", "budget": {"trips": 0.04}}, {"budget": 10**6}])
def test_a_calculator_repeats_every_line_of_a_workbook_that_reads_back(system, asked, tmp_path):
    def answer(system):
        return sw.solve(system, **asked) if asked else sw.evaluate(system).design

    write_report(design := answer(system), path := tmp_path / "trip.xlsx")
    book = openpyxl.load_workbook(path)
    rows = list(book["Workings"].values)[1:]
    worked = [(value, working) for _, _, value, _, working in rows if working[0] not in "ia"]
    assert len(worked) >= 17
    for value, working in worked:
        assert _calculated(working) == pytest.approx(value, rel=2e-5), working
    for name, total in (("PFDavg", design.pfd), ("cost", design.usage["cost"])):
        assert sum(row[2] for row in rows if row[1] == name) == pytest.approx(total)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert answer(sw.read_system(path)).to_dict() == design.to_dict()


@pytest.mark.parametrize("asked", ["", "--pfd 5e-3", "--target SIL2 --budget trips=0.04", "--budget 60000"])
def test_a_page_has_its_scope_equations_and_both_plots(run, asked):
    assert run(f"report {FILE} {asked} --output a.html", SHEET).code == 0
    page = Path("a.html").read_text("utf-8").partition("<body>")[2]
    for words in ("low-demand mode only, and is no certificate", "β λDU h(1)", "PFDavg, log scale", "Between proof"):
        assert words in page
    assert "&lt;b&gt;sensor" in page
    assert not re.search(r"(?i)reliab|unpfd|<b>sensor", page)


def test_a_workbook_keeps_the_life_that_bounds_a_redesign_s_intervals(tmp_path):
    system = sw.read_system(ONE, mission_time="1 year", redesign=True)
    write_report(sw.evaluate(system), path := tmp_path / "trip.xlsx")
    assert sw.read_system(path).parts == system.parts


def test_a_report_names_the_subsystem_whose_fault_tolerance_falls_short(run):
    run("report parts.csv --output a.html", ONE.assign(lambda_du=1e-7))
    assert "that of SIL 3, but the fault tolerance of valve is not" in Path("a.html").read_text("utf-8")


def test_a_handout_has_the_frontier_s_steps(run, system):
    assert run(f"handout {FILE} --pfd 5e-3", SHEET).code == 0
    page = Path("handout.html").read_text("utf-8")
    (data,) = map(json.loads, re.findall(r'<script type="application/json">(.*?)</script>', page))
    front = sw.frontier(system)
    assert dict(data["usage"])["cost"] == front.usage["cost"].tolist()
    assert [*map(float, data["figures"])] == pytest.approx(front.pfd, rel=5e-3)
    assert data["opening"] == sw.solve(system, pfd=5e-3).usage["cost"]


def test_plots_draw_the_pfd_itself(system):
    front, best = sw.frontier(system), sw.solve(system, target="SIL2")
    for nines in (True, False):
        assert plot.staircase(front, nines=nines).values()[1].dimension_values(1) == pytest.approx(front.pfd)
        assert plot.design(best, nines=nines).dimension_values(1) == pytest.approx([best.pfd])
    figure = hv.render(plot.staircase(front) * plot.design(best))
    assert sorted(band.top for band in figure.select(name="sil")) == [1e-4, 1e-3, 1e-2, 1e-1]
