"""One safety function, written as different offices write it."""

import io

import pytest

import sparewise as sw

PLAIN = """stage,voting,lambda_du,lambda_dd,lambda_s,common_cause,test_interval,mttr
Sensor,2oo3,2e-7,8e-7,5e-7,0.05,8760,8
Valve,1oo2,1.5e-6,0,9e-7,0.05,8760,8
"""
SHEETS = {
    "four rates in FIT": """\
Tag,Item,Architecture,λDU (FIT),λDD (FIT),λSD (FIT),λSU (FIT),β (%),T1 (years),MTTR (h),SFF,HFT
PT-1,Sensor,2oo3,200,800,400,100,5,1,8,87%,1
XV-1,Valve,1oo2,1500,0,0,900,5,1,8,38%,1
""",
    "a coverage": """Subsystem;MooN;λD [1/h];DC;λS [1/h];Beta factor;Proof test interval (months);MTTR
Sensor;2 of 3;1,0E-06;80%;5,0E-07;5%;12;8
Valve;1 of 2;1,5E-06;0%;9,0E-07;5%;12;8
""",
    "a total and its part": """Device,Voting,lambda_D (per year),lambda_DU (per year),Lambda S (FPMH),CCF,TI,MTTR,PFDavg
Sensor,2oo3,0.00876,0.001752,0.5,5%,1 year,8 h,4.7E-05
Valve,1oo2,0.01314,0.01314,0.9,5%,12 months,8 h,3.8E-04
Total,,,,,,,,4.3E-04
""",
    "figures above the table": """SIF-101 high pressure trip
Proof test interval: 1 year
MTTR: 8 h
Beta: 5%

Component,Qty,Required,Dangerous undetected FIT,Dangerous detected FIT,Safe rate (FIT)
Sensor,3,2,200,800,500
Valve,2,1,1500,0,900
""",
}


def read(text, **options):
    return sw.read_system(io.BytesIO(text.encode()), **options)


def figures(system):
    built = sw.evaluate(system)
    return built.pfd, built.spurious_trips_per_year, built.sil, built.sil_by_architecture


@pytest.mark.parametrize("name", SHEETS)
def test_each_sheet_gives_the_same_function_and_reads_back(name):
    system = read(SHEETS[name])
    assert figures(system) == pytest.approx(figures(read(PLAIN))) and not sw.evaluate(system).warnings
    assert figures(sw.read_system(system)) == figures(system) == figures(sw.read_system(system.to_frame(), like=system))


def test_choices_take_the_unit_of_their_header_and_read_back():
    text = 'Item,Voting,λDU (FIT),β,TI (years),Cost,Test cost\nV,"1oo1; 1oo2",900,5%,"1; 3; 0.5",9,1'
    system = read(text, mission_time="9 years")
    assert system.table["test_interval"].tolist() == ["8760; 26280; 4380"]
    assert sw.frontier(sw.read_system(system)).usage["cost"].tolist() == [12, 18, 24, 36, 54]


def test_the_devices_of_a_channel_are_added_or_warned_of():
    text = "Subsystem,Device,Voting,λDU (FIT),Beta,T1 (h)\n"
    text += "Final,Solenoid,1oo2,500,10%,8760\nFinal,Valve,1oo2,1000,10%,8760"
    whole = sw.evaluate(read("stage,voting,lambda_du,common_cause,test_interval\nFinal,1oo2,1.5e-6,0.1,8760"))
    assert sw.evaluate(read(text, repeats="add")).pfd == pytest.approx(whole.pfd)
    apart = sw.evaluate(read(text))
    assert apart.pfd < whole.pfd and "--repeats add" in apart.warnings[0]


def test_the_devices_of_a_subsystem_are_a_choice_only_if_that_is_said():
    text = "Subsystem,Device,λDU (FIT),T1 (h),Cost\nPressure,Transmitter,100,8760,900\nPressure,Switch,2000,8760,200"
    assert "--repeats alternatives" in read(text).warnings[0] and not read(text, repeats="separate").warnings
    system = read(text, repeats="alternatives")
    assert sw.solve(system, target="SIL1").parts == {"Pressure": {"Switch": 1}}
    assert sw.solve(sw.read_system(system), pfd=1e-3).parts == {"Pressure": {"Transmitter": 1}}


def test_a_stated_pfd_that_differs_is_a_warning_and_a_total_is_not_counted():
    assert (
        "states a PFD of 4.70e-4 for 'Sensor'"
        in read(SHEETS["a total and its part"].replace("4.7E-05", "4.7E-04")).warnings[0]
    )
    built = sw.evaluate(read("Subsystem,PFDavg\nSensors,1E-4\nValves,2E-3\nSIF total,2.1E-3"))
    assert built.pfd == pytest.approx(2.1e-3) and not built.warnings
    assert sw.evaluate(read("Subsystem,PFDavg\nTotal flow sensor,1E-4\nValves,2E-3")).pfd == pytest.approx(2.1e-3)


@pytest.mark.parametrize(
    ("columns", "cells", "options", "words"),
    [
        ("Voting", "1oo2D", {}, "1oo2D.*not modelled"),
        ("Voting", "3oo2", {}, "must be like 2oo3"),
        ("Mode", "High demand", {}, "High-demand.*not modelled"),
        ("Demand rate (per year)", "12", {}, "High-demand"),
        ("PFH", "1e-7", {}, "High-demand"),
        ("PST interval (months)", "3", {}, "Partial-stroke"),
        ("Remarks", "tests are staggered", {}, "Staggered"),
        ("Voting,Qty", "1oo2,4", {}, "does not fit the vote"),
        ("λD (FIT)", "100", {}, "less than one of its parts"),
        ("λDD (FIT),DC", "500,90%", {}, "is not λDD / λD"),
        ("PTC", "80%", {}, "--mission-time"),
        ("Voting", "1oo1", {"structure": "V or V"}, "averages over time do not multiply"),
        ("Voting", "1oo1", {"mixing": True}, "mixing"),
    ],
)
def test_what_is_not_modelled_is_refused_by_name(columns, cells, options, words):
    with pytest.raises(sw.InputError, match=words):
        read(f"Item,λDU (FIT),T1 (h),{columns}\nV,500,8760,{cells}", **options)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Item,λDU,T1 (h)\nV,500,8760", "not plausible.*FIT"),
        ("Item,λDU (FIT),T1\nV,500,1", "in years, months or hours"),
        ("Item,λDU (FIT),T1 (years)\nV,500,1; 6 months", "must be a time"),
        ("Item,λDU (FIT),T1 (cycles)\nV,500,1", "unit 'cycles'"),
        ("Item,λDU (FIT),T1 (h)\nV,500,8760\nW,500,", "needs the time between proof tests"),
        ("Item,λD (FIT),T1 (h)\nV,500,8760", "needs a diagnostic coverage"),
        ("Item,λDU (FIT),T1 (h),Beta\nV,500,8760,5", "for a percentage"),
        ("Item,Voting,PFDavg\nV,1oo2,1e-3", "a vote.*on a bare PFD"),
    ],
)
def test_a_figure_with_two_meanings_is_refused(text, words):
    with pytest.raises(sw.InputError, match=words):
        read(text)


def test_denied_modes_and_unknown_columns():
    system = read("Item,λDU (FIT),T1 (h),PST,Mode,Test duration (h)\nV,500,8760,No,Low demand,4")
    assert "Test duration" in system.warnings[0] and system.measure == "pfd"


def test_other_tables_keep_their_reading():
    assert read("Item,λS (FIT),λDU (FIT)\nT,100,500", mission_time=10).measure == "reliability"
    assert read("Item,PFD,MTBF\nA,0.01,\nB,,5000", mission_time=10).measure == "reliability"
    assert read("Item,PFD\nA,0.01", columns={"PFD": "failure_probability"}).measure == "reliability"
    mapped = read("Item,Hidden,Check\nA,500,1", columns={"Hidden": "lambda_du (FIT)", "Check": "test_interval (years)"})
    assert sw.evaluate(mapped).pfd == pytest.approx(5e-7 * 4380)
