"""An assembly's parts are indented under it, and no total counts them twice."""

import json
import re
from io import StringIO
from pathlib import Path

import openpyxl
import pandas as pd

import sparewise as sw

#: Its rows are not in the order of the tree.
STATION = pd.read_csv(
    StringIO("""stage,parent,voting,mtbf,mttr,cost
train,,1oo2,,,6
screen,,,9000,5,15
pump,train,,7000,60,34
drive,train,1oo1,,,3
motor,drive,,40000,36,21
flush,train,,2500,16,2
""")
)
TREE = ["train", "  pump", "  drive", "    motor", "  flush", "screen"]
COSTS = [136, 68, 48, 42, 8, 30]  # with two flushes in each train, and two screens


def test_the_terminal_indents_the_parts_and_gives_subtotals(run):
    out = run("solve parts.csv --budget 166", STATION).out
    rows = out.splitlines()[2:8]
    assert [re.match(r" *\w+", row)[0] for row in rows] == TREE
    assert [int(row.split()[-1]) for row in rows] == COSTS
    assert "for cost 166." in out
    assert re.search(r"\n +166 .* 2\(1 1\(1\) 2\) 2\n", run("frontier parts.csv --budget 166").out)


def test_the_system_as_built_ranks_an_assembly_as_one_stage(run):
    rows = run("evaluate parts.csv", STATION).out.splitlines()[2:8]
    assert [re.match(r" *\w+", row)[0] for row in rows] == ["screen", *TREE[:-1]]
    assert [int(row.split()[-1]) for row in rows] == [15, 132, 68, 48, 42, 4]
    assert "\n    motor " in run("evaluate parts.csv", STATION.drop(columns="mttr")).out  # with no mission time


def test_a_report_has_every_row_and_its_workbook_reads_back(run):
    best = run("report parts.csv --budget 166 --output r.xlsx --json", STATION).json
    assert run("solve r.xlsx --budget 166 --json").json["units"] == best["units"]
    sheet = openpyxl.load_workbook("r.xlsx")["Design"]
    header, *rows, whole = sheet.values
    assert ["  " * sheet.row_dimensions[at].outlineLevel + row[0] for at, row in enumerate(rows, 2)] == TREE
    cost, within = header.index("cost"), header.index("within")
    assert [row[cost] for row in rows] == COSTS
    assert whole[cost] == sum(row[cost] for row in rows if not row[within]) == 166
    assert whole[header.index("units")] is None
    run("report parts.csv --budget 166 --output r.html")
    page = Path("r.html").read_text("utf-8")
    assert re.findall(r'<tr class="inner"><td[^>]*>(\w+)', page) == [name.strip() for name in TREE[1:-1]]
    assert "Copied assemblies" in page
    assert "Counts inside an assembly are for each copy." in page


def test_every_step_of_a_handout_has_its_own_subtotals(run):
    run("handout parts.csv --budget 166 --no-standby --output h.html", STATION)
    data = json.loads(re.search(r'application/json">(.*?)</script>', Path("h.html").read_text("utf-8"), re.S)[1])
    assert ["  " * depth + name for depth, name in zip(data["depths"], data["names"], strict=True)] == TREE
    system, shown = sw.read_system(STATION), {}
    for changes, cost in list(zip(data["changes"], data["usage"][0][1], strict=True))[:12]:
        shown |= {data["names"][at]: data["rows"][row] for at, row in zip(changes[::2], changes[1::2], strict=True)}
        frame = sw.solve(system, budget=cost).to_frame()
        assert {name: (row[0], float(row[-1])) for name, row in shown.items()} == {
            row.stage: (row.units, row.cost) for row in frame.itertuples()
        }
