"""Lists as engineers keep them. Every expected rate is worked out here from the file's own figures."""

import math
from pathlib import Path

import pandas as pd
import pytest
from scipy import stats

import sparewise as sw
from sparewise.model.columns import factor

LISTS = Path(__file__).parents[2] / "fixtures" / "lists"
FIT, FPMH, YEARLY = 1e-9, 1e-6, 1 / 8760

#: The rate of all installed units together, their number, and a word of the warning if there is one.
INDUSTRIES = {
    "aerospace_fmeca.csv": ((50 + 12 + 8) * FPMH, 3, None),
    "automotive_fmeda.csv": ((2 + 3 + 5 + 100) * FIT, 4, None),
    "data_centre.md": ((2 / 25 + 4 / 200 + 1 / 12.5) * YEARLY, 7, None),
    "electronics_bom.csv": (102 * FIT, 25, None),
    "electronics_parts_count.tsv": ((10 * 0.0036 * 5.5 + 2 * 0.13 * 3 + 3 * 0.011 * 2) * FPMH, 15, None),
    "hvac_german.csv": (0.12 * YEARLY, 3, None),
    "marine_indented.txt": ((0.11 + 2 * 0.05) / 1000, 11, None),
    "medical_erp_export.csv": (1 / 250e3 + 2 / 1e6 + 1 / 500e3, 4, None),
    "process_fmeda_classes.csv": ((84 + 258 + 32 + 516 + 188) * FIT, 2, "sum of"),
    "process_plant.csv": (3 * 0.02 * YEARLY + 1.1 * FPMH + 2 * 3500 * FIT, 6, None),
    "rail_lru.csv": (16 / 400e3 + 1.6 / 50e3 + 4 / 200e3 + 0.6 / 30e3, 38, None),
    "spacecraft_wbs.csv": ((6 * 40 + 2 * 210 + 150 + 3 * 500 + 90) * FIT, 13, None),
    "telecom_banded.csv": (11000 * FIT, 9, None),
    "wind_farm_records.csv": ((6 / 240 + 10 / 240 + 45 / 720) * YEARLY, 3, None),
}


def installed(system):
    """The rate of all the units as built, and their number."""
    units = sw.evaluate(system).units
    rates = [system.parts[stage.rows[0]].hazard / system.mission_time * units[stage.name] for stage in system.stages]
    return pytest.approx(sum(rates), rel=1e-9), sum(units.values())


@pytest.mark.parametrize("name", INDUSTRIES)
def test_each_industrys_list_is_read_as_it_stands(read, name):
    rate, units, warning = INDUSTRIES[name]
    text = (LISTS / name).read_text(encoding="utf-8")
    for content in (text, text.upper(), text.lower(), text.replace("\n", "\r\n").encode("utf-16")):
        system = read(content)
        assert installed(system) == (rate, units)
        assert [warning in each for each in system.warnings] == [True] * bool(warning)
    again = sw.read_system(system.table, mission_time=1000, repeats="alternatives")
    assert (again.parts, again.stages, again.resources) == (system.parts, system.stages, system.resources)


def test_voting_gives_k_and_the_units_installed():
    system = sw.read_system(LISTS / "process_plant.csv", mission_time="1 year")
    p, q = math.exp(-0.02), -math.expm1(-3500 * FIT * 8760)
    built = sw.evaluate(system)
    assert built.reliability == pytest.approx((3 * p**2 - 2 * p**3) * math.exp(-1.1 * FPMH * 8760) * (1 - q**2))
    assert built.usage == {"cost": 3 * 1250 + 18000 + 2 * 7400}


@pytest.mark.parametrize(
    ("unit", "per_hour"),
    [
        *((unit, FPMH) for unit in ("/10^6 FH", "per 10⁶ h", "per 106 h", "f/Mh", "E-6/h", "×10⁻⁶ h⁻¹", "ppm/h")),
        *(
            (unit, FPMH)
            for unit in ("per 1,000,000 operating hours", "failures per 1 million hrs", "x10^-6", "1/1e6 h")
        ),
        ("per 100 years", YEARLY / 100),
        ("per 10 yr", YEARLY / 10),
        ("%/1000 h", 1e-5),
        ("per 100,000 flight hours", 1e-5),
        ("1/a", YEARLY),
        ("yr^-1", YEARLY),
        *((unit, None) for unit in ("per km-year", "per 1000 cycles", "per demand", "x10^6", "per 10^-6 h", "per 5 x")),
    ],
)
def test_a_unit_is_understood_whole_or_refused(read, unit, per_hour):
    content = f"Item\tFailure rate ({unit})\na\t2"
    if per_hour is None:
        with pytest.raises(sw.InputError, match="has the unit"):
            read(content)
    else:
        assert installed(read(content)) == (2 * per_hour, 1)


def test_multipliers_of_times_and_chances():
    hours = [factor("mtbf", unit) for unit in ("x1000 h", "'000 hrs", "h x 1000", "10³ h", "kh", "thousands of hours")]
    assert hours == [1000] * 6
    assert sw.read_system(pd.DataFrame({"Failure probability (x10^-3)": [2]})).parts[0].q == 0.002


#: A table, its rate in FPMH as built, its units, and a word of its one warning.
LAYOUTS = {
    "wrapped header": ("Part,Failure,Unit\nname,rate (FPMH),cost\na,3,1\nb,4,1", 7, 2, None),
    "band with a unit": ("Item,Failure data (FPMH),\n,λ,Source\na,3,x\nb,4,y", 7, 2, None),
    "unit in a footnote": ("Item,Failure rate\na,3\nb,4\n\nNote: rates are per million hours.", 7, 2, None),
    "unit from the MTBF": ("Item,Failure rate,MTBF\na,4,250000\nb,5,200000", 9, 2, None),
    "only a total": ("Item,Qty,Total failure rate (FPMH)\na,4,8\nb,1,5", 13, 5, None),
    "total that hides a factor": ("Item,Qty,FPMH,Total FPMH\na,4,2,16\nb,1,5,5", 13, 5, "not the quantity times"),
    "reliability worked out": ("Item,FPMH,Reliability\na,100,0.9048\nb,200,0.8187", 300, 2, None),
    "system row first": ("Item,FPMH\nSystem,12\na,5\nb,7", 12, 2, None),
    "system row that is no sum": ("Item,FPMH\na,5\nb,7\nSystem,20", 12, 2, "of 20 is not the sum"),
    "total that is no sum": ("Item,FPMH\na,5\nb,7\nTotal,20", 12, 2, "not the sum"),
    "MTBF of the whole": ("Item,MTBF\na,200000\nb,50000\nOverall,40000", 25, 2, None),
    "a part called total": ("Item,FPMH\nTotal air temperature probe,5\nSump pump,7\nFuel system,9", 21, 3, None),
    "unmarked subtotals": ("Item,FPMH\nA,9\na,4\nb,5\nB,13\nc,6\nd,7", 22, 4, "Left out as totals"),
    "parent column": ("ID,Parent,Name,Qty,FPMH\n1,,Top,1,\n3,2,Fan,3,4\n2,1,Tray,2,\n4,1,Board,1,5", 29, 7, None),
    "assemblies called totals": (
        "Level,Item,Qty,FPMH,Cost\n1,Power total,2,,9\n2,a,1,4,4\n2,b,1,5,5\n,Sum,,18,",
        18,
        4,
        None,
    ),
    "an assembly priced as its parts": (
        "Level,Item,Qty,FPMH,Cost\n1,Fan assembly,2,,9\n2,a,1,4,4\n2,b,1,5,5",
        18,
        4,
        None,
    ),
    "a multiplier after an x": ("Item,Qty,MTBF x 1000 h\na,4,500\nb,1,200", 13, 5, None),
    "a multiplier after the unit": ("Item,Qty,λ (1/h) x 10^-6\na,4,2\nb,1,5", 13, 5, None),
    "N as a quantity": ("Item,N,FPMH\na,4,2\nb,1,5", 13, 5, "quantity installed"),
    "a unit that modes continue": ("Item,Mode,Failure rate,Unit\na,x,2000,FIT\n,y,3000,", 5, 1, None),
    "numbered names": ("Item,Qty,FPMH\n1 Power,2,\n1.1 Cell,3,1\n2 Radio,1,4", 10, 7, None),
    "assembly with its own rate": ("Level,Item,FPMH\n1,Box,20\n2,a,4\n2,b,5", 9, 2, "not the sum of its parts"),
    "levels with exponents": ("Level,Item,Qty,FPMH\n1.00E+00,Box,2,9\n2E+00,a,1,4\n2e0,b,1,5", 18, 4, None),
    "levels with decimals": ("Level;Item;Qty;FPMH\n1,00;Box;2;9\n2,0;a;1;4\n2,00;b;1;5", 18, 4, None),
    "levels that cannot be read": ("Level,Item,FPMH\nTop,Box,8\nLow,a,4\nLow,b,5", 17, 3, "which rows hold others"),
    "one level throughout": ("Level,Item,FPMH\n2,a,4\n2,b,5", 9, 2, None),
    "levels and modes": (
        "Level,Item,Qty,Mode,FPMH\n1,Skid,2,,\n2,Pump,1,Leak,3\n,,,Seize,4\n2,Valve,2,Stuck,1",
        18,
        6,
        None,
    ),
    "item on a row of its own": ("Item,Failure mode,FPMH,Cost\nPump,,,9\n,Leak,3,\n,Seize,4,", 7, 1, None),
    "modes out of order": ("Item,Failure mode,MTBF\nPump,Leak,500000\nFan,Stall,1e6\npump,Seize,250000", 7, 2, None),
    "modes in two subsystems": ("Subsystem,Item,Mode,FPMH\nA,Pump,Leak,3\n,,Seize,4\nB,Pump,Leak,5", 12, 2, None),
    "ditto marks": ("Item;Mode;FPMH;Cost\nPump;Leak;3;9\nditto;Seize;4;ditto", 7, 1, None),
    "one rate on every mode": ("Item,Mode,FPMH\nPump,Leak,3\nPump,Seize,3", 6, 1, "same rate"),
    "ratios short of the whole": ("Item,Mode,FPMH,Ratio\nPump,Leak,10,0.5\n,Seize,,0.3", 8, 1, "80%"),
    "bare percentages": ("Item,Mode,FPMH,Mode ratio\nPump,Leak,10,70\n,Seize,,30", 10, 1, None),
    "rates already shared": ("Item,Mode,FPMH,α\nPump,Leak,7,0.7\nPump,Seize,3,0.3", 10, 1, "in proportion"),
    "mode rates beside the item's": ("Item,FPMH,Mode,Mode FPMH\nPump,10,Leak,7\nPump,10,Seize,3", 10, 1, None),
    "hours of each unit": ("Item,Population,Failures,Operating hours per unit\na,10,2,50000", 4, 1, None),
    "hours of whom": ("Item,Population,Failures,Hours\na,10,2,50000", 40, 1, "all the units"),
    "units as a quantity": ("Item,Units,FPMH\na,3,2\nb,1,5", 11, 4, "quantity installed"),
    "designators": ('Ref des,Item,FPMH\n"R1, R2",Resistor,2\nU1,Chip,5', 7, 2, "several units"),
    "redundancy in a remark": ("Item,Qty,FPMH,Notes\na,2,2,1oo2\nb,1,5,", 9, 3, "speaks of redundancy"),
    "not fitted": ("Item,Qty,FPMH,Notes\na,2,2,DNP\nb,1,5,", 9, 3, "not fitted"),
    "units under any header": ("Item,MTBF,Time base\na,20,years\nb,50000,hours", 1e6 / 175200 + 20, 2, None),
    "units under per": ("Item,Failure rate,Per\na,0.876,year\nb,0.005,1000 h", 105, 2, None),
    "flags that are no units": ("Item,MTBF,Critical\na,200000,Y\nb,50000,Y", 25, 2, None),
    "unit and total under a band": ("Item,Qty,MTBF (kh),\n,,Unit,Total\na,2,500,250\nb,1,200,200", 9, 3, None),
    "a spaced stroke": ("Item,Failures / 1000 FH\na,0.002", 2, 1, None),
    "an uneven period": ("Item,Failure rate (per 5 years)\na,0.438", 10, 1, None),
    "outline under any header": ("Code,Name,Qty,FPMH\n1,Box,2,7\n1.1,a,1,4\n1.2,b,3,1\n2,c,1,5", 19, 9, None),
    "measurements that are no outline": ("Gap,Name,FPMH\n1,a,7\n1.2,b,4\n1.5,c,1", 12, 3, "'Gap' was not read"),
    "levels under any header": ("Tier,Name,Qty,FPMH\n1,Box,2,7\n2,a,1,4\n2,b,3,1\n1,c,1,5", 19, 9, "level of"),
    "ranks that are no levels": ("Tier,Name,FPMH\n1,a,9\n2,b,4\n2,c,1", 14, 3, "'Tier' was not read"),
    "number per system": ("Item,No. per system,FPMH\na,4,2\nb,1,5", 13, 5, None),
    "hours a day": ("Item,FPMH,Hours per day\na,8,6\nb,5,24", 7, 2, None),
    "share of the time": ("Item,FPMH,Operating time (%)\na,8,25\nb,5,continuous", 7, 2, None),
    "a heater's duty": ("Item,FPMH,Duty (kW)\na,8,0.5\nb,5,150", 13, 2, "was not read"),
    "replacement interval": ("Item,FPMH,Replacement interval (h)\na,8,500\nb,5,unlimited", 13, 2, "life limit"),
    "modes in other words": ("Item,Failure description,FPMH,Cost\na,Leak,3,9\na,Seize,4,9", 7, 1, None),
    "ratios under any header": ("Item,Mode,FPMH,Split\na,Leak,10,70%\na,Seize,10,30%\nb,Stuck,4,100%", 14, 2, None),
    "records of a year": ("Item,Failures (2023),Hours (2023)\na,2,500000", 4, 1, None),
    "records with a time": ("Item,Confirmed failures,Time (h)\na,2,500000", 4, 1, None),
    "units further on": ("Item,MTBF,Cost,Basis\na,20,1,years\nb,50000,1,hours", 1e6 / 175200 + 20, 2, None),
    "units of something else": ("Item,MTBF,Warranty,Basis\na,50000,2,years", 20, 1, None),
    "usage in percent": ("Item,FPMH,Usage\na,8,25%\nb,5,100%", 7, 2, None),
    "time short of the mission": ("Item,FPMH,Operating time (h)\na,8,250", 8, 1, "whole mission"),
    "an assembly's duty": ("Level,Item,FPMH,Duty cycle\n1,Box,,50%\n2,a,4,\n2,b,8,25%\n1,c,1,", 5, 3, None),
    "an assembly's life": ("Level,Item,FPMH,Life limit\n1,Box,,500\n2,a,4,\n1,c,1,", 5, 2, "life limit"),
    "outline with dashes": ("No.,Name,Qty,FPMH\n1,Box,2,3\n1-1,a,1,1\n1-2,b,1,2\n2,c,1,1", 7, 5, None),
    "levels in words": ("Item,Type,FPMH\nBox,Assembly,9\na,Part,4\nb,Part,5", 9, 2, "level of"),
    "an assembly that is no sum": ("Item,Type,FPMH\nBox,Assembly,8\na,Part,4\nb,Part,5", 17, 3, "an assembly"),
    "one item in each subsystem": ("Subsystem,Component,FPMH,Cost\nWater,Valve,4,1\nAir,Valve,3,1", 7, 2, None),
    "N+1": ("Item,Qty,FPMH,Redundancy\na,3,2,N+1\nb,1,5,none", 11, 4, None),
}


@pytest.mark.parametrize(("content", "fpmh", "units", "warning"), LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(read, content, fpmh, units, warning):
    system = read(content)
    assert installed(system) == (fpmh * FPMH, units)
    assert [warning in each for each in system.warnings] == [True] * bool(warning)


@pytest.mark.parametrize("spelling", ["{}", "{}.0", '"{},00"', "{}.000000", "{}E+00", "{}.00E+00"])
@pytest.mark.parametrize(
    ("content", "numbers", "fpmh", "units", "warning"),
    [
        ("Level,Item,Qty,FPMH\n{},Box,2,9\n{},a,1,4\n{},b,1,5", (1, 2, 2), 18, 4, None),
        ("X,Item,Qty,FPMH\n{},Box,2,9\n{},a,1,4\n{},b,1,5", (1, 2, 2), 18, 4, "level of"),
        ("Item,N,FPMH\na,{},9\nb,{},4\nc,{},5", (3, 1, 2), 41, 6, "quantity installed"),
        ("Item,Q,FPMH\na,{},9\nb,{},4\nc,{},5", (3, 1, 2), 18, 3, "several units"),
        ("No,Item,FPMH\n{},a,9\n{},b,4\n{},c,5", (1, 2, 3), 18, 3, None),
    ],
)
def test_levels_and_counts_are_found_in_any_number_format(read, content, numbers, fpmh, units, warning, spelling):
    system = read(content.format(*map(spelling.format, numbers)))
    assert installed(system) == (fpmh * FPMH, units)
    assert [warning in each for each in system.warnings] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Item,Failure rate\na,4", "'Failure rate' has no unit.*FPMH.*FIT"),
        ("Item,Failures\na,4", "operating hours"),
        ("Item,FPMH,MTBF\na,5.7,17544", "stage 'a'.*disagree"),
        ("Item,MTBF (h),MTBF (years)\na,8760,2", "disagrees"),
        ("Item,MTBF,Cost\n,cycles,$\na,5,1", "unit 'cycles'"),
        ("Item,Failure rate,Unit\na,5,FIT\nb,5,per demand", "Row 3.*'per demand'"),
        ("Item,Failure rate,Unit\na,5,FIT\nb,5,", "Row 3.*blank in its column of units"),
        ("Item,Qty,FPMH\ncable,2.5,1", "whole number"),
        ("Item,Mode,FPMH,Cost\na,x,1,5\na,y,1,6", "Row 3.*differs"),
        ("Item,Mode,FPMH,Ratio\na,x,1,0.5\n,y,,", "Row 3.*share"),
        ("Level,Item,FPMH\n2,a,1\n1,box,1", "must come before its parts"),
        ("Item,Parent,FPMH\na,b,1\nb,a,1", "circle"),
        ("Item,Qty,k,FPMH\na,2,3,1", "quantity installed is 2"),
    ],
)
def test_what_has_no_one_meaning_is_refused_by_name(read, content, words):
    with pytest.raises(sw.InputError, match=words):
        read(content)


def test_each_rule_for_repeated_names(read):
    content = "Subsystem,Part,FPMH,Cost\nPower,Charger,4,120\nPower,Battery,11,300\nPayload,Camera,7,250"
    guessed = read(content)
    assert guessed.stage_names == ("Power", "Payload") and "--repeats" in guessed.warnings[0]
    assert read(content, repeats="alternatives").warnings == ()
    separate, added = read(content, repeats="separate"), read(content, repeats="add")
    assert (separate.stage_names, added.stage_names) == (("Charger", "Battery", "Camera"), ("Power", "Payload"))
    for system in (separate, added):
        assert sw.evaluate(system).reliability == pytest.approx(math.exp(-22e-3))
        assert sw.evaluate(system).usage == {"cost": 670} and system.warnings == ()
    assert read(content.replace("Subsystem", "stage")).warnings == ()


def test_field_records_take_the_chi_square_bound(read):
    content = "Item,Failures,Operating hours\nGearbox,3,210000\nBrake,0,180000"
    assert installed(read(content)) == (3 / 210000 + stats.chi2.ppf(0.6, 2) / 360000, 2)
    assert "'Brake'" in read(content).warnings[0]
    bounded = read(content, confidence="90%")
    assert installed(bounded) == (stats.chi2.ppf(0.9, 8) / 420000 + stats.chi2.ppf(0.9, 2) / 360000, 2)
    assert bounded.warnings == ()


def test_repair_times_of_modes_are_weighted_by_their_rates(read):
    system = read("Item,Mode,FPMH,MTTR\nPump,Leak,300,2\nPump,Seize,100,42", mission_time=None)
    down = 300e-6 * 2 + 100e-6 * 42
    assert system.parts[0].q == pytest.approx(down / (1 + down))


def test_count_stands_in_until_a_resource_is_named(read):
    system = read("Item,Qty,Reliability,slots\na,2,0.9,3", mission_time=None)
    assert sw.solve(system, budget=4).usage == {"count": 4}
    assert sw.solve(system, budget={"slots": 9}).usage == {"slots": 9}
    assert sw.solve(system, budget={"count": 3, "qty": 100}).usage == {"count": 3, "Qty": 6}


def test_a_data_frame_may_keep_its_row_of_units():
    frame = pd.DataFrame({"Item": [None, "a", "b"], "MTBF": ["years", "2", "4"]})
    system = sw.read_system(frame, mission_time="6 months")
    assert installed(system) == (0.75 * YEARLY, 2) and system.reading.positions == (1, 2)
