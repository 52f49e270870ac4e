"""The file's own arithmetic chooses between readings, and figures are read as people write them."""

import math

import pytest

import sparewise as sw

#: A table, its rate in FPMH as built, its units, and words of its one warning.
WITNESSED = {
    "a count, by the total rate": ("Item,Usage,FPMH,Total FPMH\na,4,9,36\nb,1,5,5", 41, 5, None),
    "a count, by the extended price": ("Item,Fit-out,FPMH,Price,Extended price\na,4,9,3,12\nb,1,5,7,7", 41, 5, None),
    "a count, by the total row": ("Item,Used,FPMH\na,4,9\nb,2,5\nTotal,,46", 46, 6, None),
    "a count or a factor": ("Item,Loops,FPMH,Total FPMH\na,4,9,36\nb,1,5,5", 41, 5, "rate_factor"),
    "a factor": ("Item,Qty,Harshness,FPMH,Total FPMH\na,2,1.5,9,27\nb,1,2,5,10", 37, 3, None),
    "a count and two factors": ("Item,#u,K1,K2,FPMH,Total FPMH\na,2,1.5,0.5,8,12\nb,3,2.5,1,2,15", 27, 5, None),
    "a share of the time": ("Item,Qty,Load,FPMH,Total FPMH\na,2,50%,9,9\nb,1,20%,5,1", 10, 3, None),
    "N, borne out": ("Item,N,FPMH,Total FPMH\na,4,9,36\nb,1,5,5", 41, 5, None),
    "a qualified factor and a formula": (
        "Item,Qty,λ_b (per 10⁶ hrs),π_E (N_S),λ_p = Qty × λ_b × π_E\na,2,3.5,4,28\nb,6,0.25,4,6",
        *(34, 8, None),
    ),
    "a rate for the whole quantity": ("Item,Qty,λb (FPMH),πE,λp\na,2,3.5,4,28\nb,6,0.25,4,6", 34, 8, None),
    "a rate with its base's unit": (
        "Item,Qty,λb (FPMH),πE,λp\na,2,0.0002,4,0.0008\nb,1,0.0001,2,0.0002",
        0.0018,
        3,
        None,
    ),
    "a base rate with two factors": (
        "Item,Qty,Base rate (FPMH),Pi_E (GB),Env. factor πQ\na,2,3.5,2,2\nb,6,0.25,2,2",
        34,
        8,
        None,
    ),
    "a product with no name": ("Item,N,λg (FPMH),πQ (JAN),N·λg·πQ\na,2,3.5,4,28\nb,6,0.25,4,6", 34, 8, None),
    "the standard factor": ("stage,fpmh,rate_factor\na,3,4", 12, 1, None),
    "a complete line": ("Item,MTBF (h)\na,200000\nb,50000\nComplete line,39000", 25, 2, "which gives 40,000"),
    "nearly a sum": ("Item,FPMH\na,20\nb,5\nFuel system,26", 51, 3, "is counted as a part"),
    "an average": ("Item,FPMH\na,20\nb,5\nAverage,12.5", 25, 2, "'Average = 12.5'"),
    "a parameter with no gap": ("Unit,FPMH\nA,20\nB,5\nbeta =,0.05", 25, 2, "'beta = 0.05'"),
    "a row set apart": ("Item,FPMH\na,20\nb,5\n\nFleet age,7", 32, 3, "below a blank row"),
    "ohms": ("Item,R (ohm),FPMH\na,0.19,4\nb,0.3,5", 9, 2, "'R (ohm)' was not read"),
    "an MTBF for the line": ("Item,Qty,FIT,MTBF (h)\na,4,125,2000000\nb,1,200,5000000", 0.7, 5, None),
    "a rate for the line": ("Item,Qty,FPMH,MTBF (h)\na,4,8,500000\nb,1,5,200000", 13, 5, None),
    "a total that hides something": (
        "Item,Qty,FPMH,Total FPMH\na,4,2,16\nb,1,5,5",
        13,
        5,
        "states 16, and the product is 8",
    ),
    "a total for each item's modes": ("Item,Qty,Mode,FPMH,Total FPMH\na,2,x,3,14\n,,y,4,", 14, 2, None),
    "a mode's total that hides something": ("Item,Qty,Mode,FPMH,Total FPMH\na,2,x,3,18\n,,y,4,24", 14, 2, "states 18"),
    "a price that hides something": (
        "Item,FPMH,Price,Total price\na,2,5,20\nb,5,7,7",
        7,
        2,
        "states 20, and the product is 5",
    ),
    "a total price that is no sum": (
        "Item,FPMH,Price\na,2,5\nb,5,7\nTotal,,27",
        7,
        2,
        "27 is not the sum of the rows that were read, which gives 12",
    ),
    "an assembly dearer than its parts": (
        "Level,Item,FPMH,Cost\n1,Box,,30\n2,a,4,4\n2,b,5,5",
        9,
        2,
        "30, and its parts cost 9",
    ),
    "a rounded system row": (
        "Item,MTBF (h)\na,200000\nb,50000\nSystem (series),38000",
        25,
        2,
        "38,000 is not the sum of the rows that were read, which gives 40,000",
    ),
    "a part that lumps others": (
        "Item,FPMH\na,45\nb,36\nDiscretes (total),60\nc,25\nTotal,166",
        166,
        4,
        "counted as a part",
    ),
    "a sum by chance": ("Item,FPMH,Cost\nAssembly 1,1,1\nAssembly 2,2,2\nAssembly 3,3,3", 3, 2, "'Assembly 3'"),
    "a subtotal in brackets": ("Item,FPMH\na,45\nb,36\nPower (total),81\nc,25", 106, 3, None),
    "a system MTBF that is ours": ("Item,FPMH\na,20\nb,5\n\nSystem MTBF (h),40000", 25, 2, None),
    "a system MTBF that is not": (
        "Item,FPMH\na,20\nb,5\n\nSystem MTBF (h),22222",
        25,
        2,
        "22222', but its rows as they were read give 40,000",
    ),
    "a system MTBF in a title": ("System MTBF: 9.1 years\nItem,FPMH\na,20\nb,5", 25, 2, "give 4.5662"),
    "a system rate in the parts' unit": ("Item,FPMH\na,20\nb,5\n\nFailure rate:,25", 25, 2, None),
    "a system reliability that is ours": (
        "Item,FPMH\na,20\nb,5\n\nMission time (h),4000\nReliability,0.905",
        25,
        2,
        None,
    ),
    "a system reliability that is not": (
        "Item,FPMH\na,20\nb,5\n\nMission time (h),4000\nReliability,0.974",
        25,
        2,
        "give 0.904837",
    ),
    "λD beside λDU": ("Item,λS (FIT),λD (FIT),λDU (FIT)\na,100,2000,500", 2.1, 1, "'λS (FIT)', 'λD (FIT)',"),
    "classes beside their total": ("Item,FIT,λDD (FIT),λDU (FIT)\na,3000,2000,500", 3, 1, None),
    "classes past their total": ("Item,FIT,λDD (FIT)\na,1000,2000", 1, 1, "'λDD (FIT)' was not read"),
    "a resistance": ("Item,R,Outage rate (per year)\na,0.19,0.876\nb,12,0.876", 200, 2, "'R' was not read"),
    "a reliability under R": ("Item,FPMH,R\na,100,0.9048\nb,200,0.8187", 300, 2, None),
}
WRITTEN = {
    "x2 and 4 ch": ("Item,Qty,MTBF (h)\na,x2,1000000 each\nb,4 ch,~500000\nc,3×,1e6 h each", 13, 9, None),
    "a noun after a count": ("Item,Qty,FPMH\na,3 cards,2", 6, 3, "'cards'"),
    "camel case": ("Item,AvgAnnualFailureRate,UnitCostUSD\na,0.876,4", 100, 1, None),
    "camel case with a unit": ("ItemName,MTBFHours\na,50000", 20, 1, None),
    "a source among unknown words": ("Item,Handbook MTTF (kh)\na,50", 20, 1, "not all of its header"),
    "a part named like a result": ("Item,FPMH\nUnit Q,2\nUnit R,3", 5, 2, None),
    "one class of failures": ("Item,Dangerous undetected failures (FIT)\na,3000", 3, 1, "not all of its header"),
    "a cell like a header": ("Item,Kind of wear,MTTF (kh)\nLife,R.,50\nb,W.,50", 40, 2, None),
}


@pytest.mark.parametrize(
    ("content", "fpmh", "units", "warning"), (WITNESSED | WRITTEN).values(), ids=WITNESSED | WRITTEN
)
def test_readings(read, content, fpmh, units, warning):
    system = read(content)
    for each in (system, sw.read_system(system.table, mission_time=1000)):
        built = sw.evaluate(each)
        assert (1e6 / built.mean_life, sum(built.units.values())) == (pytest.approx(fpmh), units)
    assert [warning in each for each in system.warnings] == [True] * bool(warning), system.warnings


def test_a_table_with_totals_is_a_list_named_by_its_descriptions(read):
    system = read("Item,Description,Usage,FPMH,Price,Extended price\n1,Pump,2,4,5,10\n2,Valve,6,1,2,12")
    assert sw.evaluate(system).units == {"Pump": 2, "Valve": 6}


def test_a_file_may_state_its_mission(read):
    system = read("Item,FPMH\na,20\nb,5\n\nMission time,2,years", mission_time=None)
    assert sw.evaluate(system).reliability == pytest.approx(math.exp(-25e-6 * 17520))
    assert read("Item,FPMH\na,20\nb,5\n\nMission time,2,years").mission_time == 1000


@pytest.mark.parametrize(
    ("header", "cell", "hours", "warned"),
    [
        ("MTTR (hh:mm)", "4:30", 4.5, False),
        ("MTTR", "04:30:36", 4.51, False),
        ("MTTR (min)", "4:30", 0.075, False),
        ("MTTR (MMH)", "4", 4, True),
        ("MTTR (man-hours)", "4", 4, True),
        ("MTTR", "4 MH", 4, True),
    ],
)
def test_times_to_repair(read, header, cell, hours, warned):
    system = read(f"Item,MTBF (h),{header}\nPump,10000,{cell}", mission_time=None)
    assert sw.evaluate(system).unreliability == pytest.approx(hours / (10000 + hours))
    assert ["man-hours" in each for each in system.warnings] == [True] * warned


@pytest.mark.parametrize(
    ("quantity", "given", "k", "n", "standby", "warned"),
    [
        (2, "2N", 1, 2, False, False),
        (4, "2N", 2, 4, False, True),
        ("", "N+N", 1, 2, False, True),
        (3, "2N+1", 1, 3, False, False),
        (6, "2(N+1)", 2, 6, False, True),
        (2, "Duty/Standby", 1, 2, True, False),
        ("", "duty / assist / standby", 2, 3, True, False),
        (3, "2W+1S", 2, 3, True, False),
        ("", "3 duty + 1 stand-by", 3, 4, True, False),
    ],
)
@pytest.mark.parametrize("header", ["Redundancy", "Configuration"])
def test_arrangements_in_words(read, header, quantity, given, k, n, standby, warned):
    built = sw.evaluate(read(f"Item,Qty,{header},FPMH\nPump,{quantity},{given},50"))
    (stage,) = built.design.stages
    assert (stage.k, stage.units, stage.standby, bool(built.warnings)) == (k, n, standby, warned)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Item,Qty,FPMH\na,2 pairs,1", "'2 pairs'"),
        ("Item,Qty,FPMH\na,2 spare,1", "'2 spare'"),
        ("Item,Qty,FPMH\ncable,30 m,1", "'30 m'"),
        ("Item,MTBF (h),MTTR (hh:mm)\na,900,430", "as on a clock"),
        ("Item,MTBF (h),MTTR (days)\na,900,4:30", "on a clock, under a header in days"),
        ("Item,Qty,Redundancy,FPMH\na,3,2N,1", "cannot be arranged as 2N"),
        ("Item,Qty,Redundancy,FPMH\na,3,Duty/Standby,1", "how many of the 3"),
        ("Item,Dangerous undetected failure rate (per h)\na,3e-7", "needs a column"),
    ],
)
def test_what_could_mean_two_things_is_still_refused(read, content, words):
    with pytest.raises(sw.InputError, match=words):
        read(content)


@pytest.mark.parametrize("gap", ["", "TBD", "n/a", "on request"])
def test_a_missing_price_stops_only_the_questions_that_need_it(read, gap):
    system = read(f"Item,Qty,FPMH,Std Cost,Mass\nFan,2,9,14.50,1\nBracket,1,2,{gap},2\nBoard,1,5,210,1")
    built = sw.evaluate(system)
    assert (built.mean_life, built.usage, built.warnings) == (pytest.approx(40000), {"weight": 5}, ())
    assert sw.solve(system, budget={"weight": 6}).usage == {"weight": 6}
    assert sw.solve(system, target=0.99, minimize="weight").reliability >= 0.99
    needing = ({"budget": 300}, {"target": 0.99}, {"budget": {"weight": 9}, "target": 0.99})
    for question in (*needing, {"budget": {"weight": 9}, "failure_cost": 1e4}):
        with pytest.raises(sw.InputError, match=r"Bracket.*Std Cost"):
            sw.solve(system, **question)
    with pytest.raises(sw.InputError, match="Bracket"):
        sw.frontier(system, budget={"weight": 9})


@pytest.mark.parametrize(
    "title", ["# Mission time: 1 year", "// mission time = 8760 h", "* Mission time 1 year", "Mission time is 365 days"]
)
def test_a_mission_time_is_read_from_a_comment_or_a_sentence(read, title):
    system = read(f"{title}\nItem,MTBF (h),Cost\nPump,50000,4\nFan,80000,1", mission_time=None)
    assert system.mission_time == 8760


@pytest.mark.parametrize("title", ["Mission time: 3 sorties", "Assumed mission duration, about 2 seasons"])
def test_a_mission_time_that_cannot_be_read_is_a_warning(read, title):
    system = read(f"{title}\nItem,MTBF (h),Cost\nPump,50000,4\nFan,80000,1")
    assert any("Not read" in warning and "mission" in warning.lower() for warning in sw.evaluate(system).warnings)
