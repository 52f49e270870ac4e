"""Every column and row is used, harmless, or named in a warning. Expected rates are worked out from the cells."""

import csv
import io
import random
import re
import string
from pathlib import Path

import pandas as pd
import pytest

import sparewise as sw

LISTS = sorted((Path(__file__).parents[2] / "fixtures" / "lists").glob("*.csv"))


def fpmh(system):
    return pytest.approx(1e6 / sw.evaluate(system).mean_life)


def unknown_column(rng, rows):
    words = ["".join(rng.choices("bcdfgjkqvwxz", k=rng.randrange(4, 8))) for _ in range(rng.randrange(1, 3))]
    header = rng.choice(["{}", "# in {}", "{} (h)", "No. of {}", "{} [%]", "{} per bay"]).format(
        " ".join(words).title()
    )
    spell = rng.choice(["{:.0f}", "{:.2f}", "{:.1e}", "{:.0f}%", "x{:.0f}", "{:.0f} h"])
    top = rng.choice([9, 100, 50_000])
    cells = [spell.format(rng.uniform(2, top)) if rng.random() < 0.85 else "" for _ in range(rows)]
    cells[rng.randrange(rows)] = spell.format(7)
    return header, cells


def a_list(rng):
    layout, rows = rng.choice(["plain", "counted", "modes", "levels", "standard"]), []
    for name in rng.sample(string.ascii_uppercase, rng.randrange(2, 8)):
        row = {"stage" if layout == "standard" else "Item": f"Unit {name}", "FPMH": round(rng.uniform(1, 90), 3)}
        row |= {"Cost": rng.randrange(5, 900)} | (
            {"Qty": rng.randrange(1, 5)} if layout in ("counted", "levels") else {}
        )
        if layout == "levels":
            rows += [{"Level": 1, "Item": f"Rack {name}", "Qty": 2}, {"Level": 2} | row]
        else:
            rows += (
                [row | {"Failure mode": "Leak"}, row | {"Failure mode": "Jam", "FPMH": 0.7}]
                if layout == "modes"
                else [row]
            )
    return pd.DataFrame(rows, dtype=object)


@pytest.mark.parametrize("seed", range(4))
def test_an_unknown_numeric_column_changes_nothing_and_is_named(seed):
    for trial in range(60):
        rng = random.Random(1000 * seed + trial)
        plain = a_list(rng)
        header, cells = unknown_column(rng, len(plain))
        wider = plain.copy()
        wider.insert(rng.randrange(plain.shape[1] + 1), header, cells)
        before, after = (sw.evaluate(sw.read_system(table, mission_time=500)) for table in (plain, wider))
        assert (after.units, after.usage, after.reliability) == (before.units, before.usage, before.reliability), wider
        assert before.warnings == () and [f"'{header}'" in each for each in after.warnings] == [True], wider
        assert sw.read_system(wider, mission_time=500, columns={header: "ignore"}).warnings == (), wider


def test_one_warning_names_them_all_until_each_is_a_resource(read):
    system = read("Item,Reliability,Cost,Slots,Drag\na,0.9,1,2,0.5\nb,0.8,2,1,0.7")
    (warning,) = system.warnings
    assert "'Slots', 'Drag' were not read" in warning
    (warning,) = sw.solve(system, budget={"slots": 9}).warnings
    assert "'Drag' was not read" in warning and "Slots" not in warning
    assert sw.solve(system, budget={"slots": 9, "drag": 9}).warnings == ()
    assert sw.read_system(system.table).warnings == system.warnings


ORDINARY = {
    "an electronics bill": """Item,Designator,Qty,Value,Tolerance,Voltage rating,Package,Manufacturer,Mfr Part #,\
Supplier,Supplier Part Number,RoHS,\
Lifecycle status,Rev,Lead time (weeks),Stock,MOQ,Unit price,Ext. price,FIT,Last updated
1,"C1,C2",2,100n,10%,50V,0603,Acme,4471,Parts Co,99812,Yes,Active,2,4,1200,10,0.10,0.20,0.5,2024-03-01
2,R1,1,10k,1%,75V,0603,Acme,5512,Parts Co,99813,Yes,Active,1,4,9000,10,0.02,0.02,0.2,2024-03-01
3,U1,1,MC32,,3.6V,QFN32,Beta,MC32-A,Parts Co,77120,Yes,NRND,2,26,40,1,3.10,3.10,28,2024-05-17""",
    "a design FMEA": """Line,Component,Function,Potential failure mode,Potential effects,SEV,Potential causes,OCC,\
Current controls,DET,RPN,Recommended action,Owner,Due date,Failure rate (FPMH)
1,Pump,Move fluid,Leak,Low flow,7,Wear,3,Inspection,4,84,None,Design,01/02/2025,4
2,Pump,Move fluid,Seize,No flow,9,Dirt,2,Inspection,5,90,Add filter,Design,01/03/2025,3
3,Valve,Shut off,Stuck,No flow,9,Dirt,2,Test,2,36,None,Test,01/03/2025,2""",
    "a criticality sheet": """ID,Item,Failure mode,Mission phase,Local effect,Next higher effect,End effect,\
Detection method,\
Severity class,Failure effect probability (β),Mode ratio,Failure rate (FPMH),Operating time (t),Cm,Cr,Data source
1.1,Pump,No output,All,No flow,No cooling,Abort,BIT,2,1,0.6,50,2,60,80,NPRD
1.2,Pump,Low output,All,Low flow,Hot,None,BIT,3,0.5,0.4,50,2,20,80,NPRD
2.1,Valve,Stuck,Cruise,No flow,No cooling,Abort,Crew,2,1,1,12,2,24,24,Vendor""",
    "a prediction with its shares": """Unnamed: 0,Part type,Environment,Quality level,Temperature (C),\
Qty,FIT,Contribution,Share (%)
0,Relay,GB,Commercial,40,4,22.5,90,59.0
1,Diode,GB,Commercial,55,10,1.25,12.5,8.2
2,Fan,GB,Commercial,40,1,50,50,32.8""",
    "an asset register": """Asset no.,Tag,Equipment,Location,Category,Make,Model,Serial number,Install date,\
Criticality,MTBF (h),Cost
1001,P-1,Pump,Hall,Rotating,Acme,X200,889123,12 Mar 2019,A,40000,900
1002,F-1,Fan,Hall,Rotating,Acme,F10,771230,3 Apr 2020,B,60000,300
1003,V-1,Valve,Yard,Static,Beta,V5,120045,3 Apr 2020,B,90000,120""",
}


@pytest.mark.parametrize("content", ORDINARY.values(), ids=ORDINARY)
def test_an_ordinary_sheet_draws_no_warning(read, content):
    system = read(content)
    assert system.warnings == () == sw.read_system(system.table, mission_time=1000).warnings


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("# in Main Loop", "2,6,1"),
        ("Usage", "4,1,1"),
        ("N", '"1,000",1,1'),
        ("Units per location", "2,6,1"),
        ("No.", "1,2,6"),
        ("Module", "2,6,2"),
        ("Number in type", "2,6,1"),
        ("Current age (h)", "8000,0,500"),
        ("Coverage", "0.99,0.9,0.9"),
        ("Needed for mission", "Y,N,Y"),
        ("Regime", "wet,dry,wet"),
        ("Status", "Running,Standby,Running"),
        ("Gate", "OR,AND,"),
        ("Spared", ",,yes"),
        ("Operating_Hours_Month", "170,120,90"),
        ("Minimum cost", "5,6,9"),
    ],
)
def test_what_may_matter_is_named(read, header, cells):
    (column,) = csv.reader([cells])
    out = io.StringIO()
    csv.writer(out).writerows(zip(["Item", *"abc"], ["FPMH", 3, 4, 5], [header, *column], strict=True))
    system = read(out.getvalue())
    assert fpmh(system) == 12 and [f"'{header}'" in each for each in system.warnings] == [True]


@pytest.mark.parametrize("path", LISTS, ids=lambda path: path.stem)
def test_no_column_is_both_used_and_called_ignored(path):
    system = sw.read_system(path, mission_time=1000)
    ignored = [found[1] for note in system.notes if (found := re.match("Column '(.*)' is ignored", note))]
    others = " ".join(note for note in system.notes if " is ignored" not in note) + " ".join(system.warnings)
    assert [header for header in ignored if f"'{header}'" in others] == []


def test_a_mapped_column_and_a_summed_class_are_not_called_ignored(read):
    classes = read("Item,λDD (FIT),λDU (FIT)\na,900,100")
    mapped = read("Item,FPMH,Loops,Pins\na,2,4,8", columns={"Loops": "quantity"}).with_resources(["Pins"])
    assert (fpmh(classes), fpmh(mapped)) == (1, 8)
    assert not any("ignored" in note for note in (*classes.notes, *mapped.notes))


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ("Level,Item,MTTR,FPMH\n1,Train,8,\n2,a,,4\n2,b,,5", "'8' under 'MTTR' in row 2"),
        ("Item,Voting,FPMH\na,1oo1,4\nb,1oo1,5\nSubtotal,1oo2,9", "'1oo2' under 'Voting' in row 4"),
        ("Item,FPMH\na,4\nb,5\n\nalpha =,0.05", "'alpha = 0.05'"),
        ("Item,FPMH\na,4\nb,5\n\nDerating:,0.8\nRevision:,3", "'Derating = 0.8'."),
        ("Duty cycle: 40%\nItem,FPMH\na,4\nb,5", "'Duty cycle = 40%'"),
        ("Item,FPMH\na,4\nb,5\n\nNote: a and b are redundant.", "speaks of redundancy"),
    ],
)
def test_a_row_that_is_left_out_hides_nothing(read, content, named):
    system = read(content)
    assert fpmh(system) == 9 and [named in each for each in system.warnings] == [True]


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ("Main pump,4\nStandby pump,5", "'Standby pump' suggests a unit that backs up"),
        ("Fans (4),4\n6 relays,5", "'Fans (4)', '6 relays' suggests several units"),
        ("Pump,1.25\nFan,3.25\nSkid,4.5", "'Skid' is counted as a part"),
    ],
)
def test_a_name_or_a_sum_that_contradicts_the_reading_is_a_warning(read, rows, named):
    system = read(f"Item,FPMH\n{rows}")
    assert fpmh(system) == 9 and [named in each for each in system.warnings] == [True]


def test_a_structure_settles_what_names_and_remarks_say_of_redundancy(read):
    content = "Item,FPMH,Notes\nMain pump,4,\nStandby pump,5,redundant"
    assert len(read(content).warnings) == 2 and read(content, structure="Main pump or Standby pump").warnings == ()


def test_a_total_quantity_that_is_not_ours_is_unread(read):
    assert "'Total Qty' was not read" in read("Item,Qty,Total Qty,FPMH\na,2,6,4\nb,1,3,5").warnings[0]
    assert read("Level,Item,Qty,Total Qty,FPMH\n1,Box,3,3,\n2,a,2,6,4\n2,b,1,3,5").warnings == ()


def test_a_proof_test_is_never_passed_over_nor_put_in_the_mttr(read):
    system = read("Item,Voting,MTBF (h),MTTR (h),T1 (h)\nValve,1oo3,400000,8,8760", mission_time=None)
    (warning,) = system.warnings
    assert "'T1 (h)'" in warning and "many times as high" in warning and "MTTR" not in warning


def test_stock_and_investment_account_for_their_columns_too():
    stock = pd.DataFrame({"Item": ["a"], "MTBF (h)": [900], "TAT (days)": [30], "Cost": [3], "Per ship": [4]})
    assert "'Per ship' was not read" in sw.spares(stock, target=0.9).warnings[0]
    points = pd.DataFrame({"stage": "a", "cost": [10, 90], "reliability": [0.9, 0.95], "Qty": 2})
    assert "'Qty' was not read" in sw.invest(points, budget=50).warnings[0]
