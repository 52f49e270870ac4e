"""Lists as plant engineers and storekeepers keep them. Expected numbers are closed forms."""

import pytest

import sparewise as sw


@pytest.fixture
def saved(tmp_path):
    def save(*lines):
        (path := tmp_path / "list.csv").write_text("\n".join(lines), encoding="utf-8")
        return path

    return save


@pytest.mark.parametrize(("header", "tags"), [("Tag", ("P-101", "P-102", "V-1")), ("Item No", ("10", "20", "30"))])
def test_feeders_may_be_named_by_their_tags(saved, header, tags):
    a, b, c = tags
    rows = f"{a},Main pump,1,0.9,", f"{b},Aux pump,1,0.8,", f"{c},Valve,1,0.95,{a.lower()}; {b}"
    system = sw.read_system(saved(f"{header},Equipment,Qty,Reliability,Fed by", *rows))
    for read in (system, sw.read_system(system.table)):
        assert sw.evaluate(read).reliability == pytest.approx(0.98 * 0.95) and read.warnings == ()
    assert f"Column '{header}' is ignored." not in system.notes


def test_a_tag_that_two_items_share_names_no_feeder(saved):
    rows = "P,Main pump,1,0.9,", "P,Aux pump,1,0.8,", "V,Valve,1,0.95,P"
    with pytest.raises(sw.InputError, match="no stage 'P'"):
        sw.read_system(saved("Tag,Equipment,Qty,Reliability,Fed by", *rows))


@pytest.mark.parametrize(
    ("header", "rate", "warned"),
    [("Repair rate (/h)", 0.25, False), ("µ (per day)", 6, False), ("repair_rate", 0.25, True)],
)
def test_a_repair_rate_is_one_over_the_mttr(saved, header, rate, warned):
    system = sw.read_system(saved(f"Component,MTBF (h),{header}", f"Pump,996,{rate}"))
    assert (sw.evaluate(system).reliability, bool(system.warnings)) == (pytest.approx(0.996), warned)
    assert sw.evaluate(sw.read_system(system.table)).reliability == pytest.approx(0.996)


@pytest.mark.parametrize(
    ("header", "cell", "warned"),
    [
        ("Logistic delay (h)", "48", True),
        ("MLDT", "48", True),
        ("Proof test interval (months)", "12", True),
        ("Parallel group", "1", True),
        ("Backup for", "Pump", True),
        ("Connection", "parallel", True),
        ("Series", "X7R", False),
        ("Downtime cost", "500", True),
        ("Severity", "7", False),
    ],
)
def test_a_column_that_the_model_leaves_out_is_a_warning(saved, header, cell, warned):
    system = sw.read_system(saved(f"Component,MTBF (h),MTTR (h),{header}", f"Pump,900,2,{cell}", f"Fan,700,3,{cell}"))
    assert [header in warning for warning in system.warnings] == [True] * warned


def test_a_structure_settles_the_doubt_about_branches(saved):
    path = saved("Component,Reliability,Parallel group", "Pump,0.9,1", "Fan,0.8,1")
    assert sw.read_system(path, structure="Pump or Fan").warnings == ()


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("Qty,MTBR (h)", "2,876"),
        ("Qty,MTBF (h),MTBUR (h)", "2,5000,876"),
        ("Qty,Removal rate (per year)", "2,10"),
        ("Annual demand", "20"),
        ("Qty,Annual usage", "2,20"),
        ("Qty,Demand (units/year)", "4,20"),
    ],
)
def test_removals_and_demand_fill_the_pipeline(saved, columns, cells):
    path = saved(f"Part,{columns},Lead time (days),Price ($)", f'Seal,{cells},73,"1,250"')
    stock = sw.spares(path, measure="backorders", budget=0)
    assert (stock.backorders, stock.stock, stock.warnings) == (pytest.approx(20 * 73 / 365), {"Seal": 0}, ())
    assert sw.spares(path, measure="backorders", budget=2500).stock == {"Seal": 2}


def test_a_demand_in_a_fleet_and_flight_hours_around_the_clock_are_warnings(saved):
    demand = sw.spares(saved("Part,Annual demand,TAT (days),Price", "Seal,20,73,5"), fleet=3, target=0.9)
    assert "whole fleet" in demand.warnings[0]
    flown = sw.spares(saved("Part,MTBF (FH),TAT (days),Price", "Seal,900,73,5"), target=0.9)
    assert "24 hours a day" in flown.warnings[0]
    assert not sw.spares(saved("Part,MTBF (FH),TAT (days),Price,Duty", "Seal,900,73,5,0.2"), target=0.9).warnings


@pytest.mark.parametrize(
    "lines",
    [
        ("Block,Reliability,Feeds", "A,0.9,C", "B,0.9,C", "C,0.99,"),
        ("Block,Reliability,Inputs", "A,0.9,-", "B,0.9,-", "C,0.99,A + B"),
        ("Block,Tag,Reliability,Next", "A,P1,0.9,V1", "B,P2,0.9,V1", "C,V1,0.99,"),
        ("Block,Reliability,From,To", "A,0.9,1,2", "B,0.9,1,2", "C,0.99,2,3"),
        ("Block,Qty,Reliability,Capacity (%)", "A,3,0.9,50", "C,1,0.99,100"),
    ],
)
def test_a_network_in_another_notation_is_not_called_a_chain_in_silence(saved, lines):
    (warning,) = sw.read_system(saved(*lines)).warnings
    assert "taken to be needed" in warning


@pytest.mark.parametrize(("given", "k", "n"), [("3x50%", 2, 3), ("2 x 100 %", 1, 2), ("4×33%", 3, 4), ("2x50%", 2, 2)])
def test_shares_of_the_duty_give_k_of_n(saved, given, k, n):
    (stage,) = sw.evaluate(sw.read_system(saved("Item,Configuration,Reliability", f"Pump,{given},0.9"))).design.stages
    assert (stage.k, stage.units) == (k, n)


@pytest.mark.parametrize("header", ["Outage duration (h)", "Mct (h)", "r (hours/failure)", "Mean time to restore"])
def test_other_names_for_the_time_to_repair(saved, header):
    system = sw.read_system(saved(f"Component,MTBF (h),{header},Crew", "Breaker,996,4,Electrical"))
    assert (system.measure, sw.evaluate(system).reliability) == ("availability", pytest.approx(0.996))


@pytest.mark.parametrize(("header", "cell"), [("NRTS", "0.8"), ("NRTS (%)", "80")])
def test_what_is_not_repairable_at_a_base_goes_to_the_depot(saved, header, cell):
    path = saved(f"Item,MTBF (h),TAT (h),Base repair time (h),OST (h),{header}", f"Radar,1000,500,50,100,{cell}")
    stock = sw.spares(path, fleet=10, bases=2, measure="backorders", budget=0)
    assert (stock.backorders, stock.warnings) == (pytest.approx(0.01 * (0.8 * 600 + 0.2 * 50)), ())


@pytest.mark.parametrize("header", ["Scrap rate", "MOQ", "On order", "Shelf life (years)", "Fleet size"])
def test_a_column_that_the_stock_leaves_out_is_a_warning(saved, header):
    (warning,) = sw.spares(saved(f"Item,MTBF (h),TAT (days),{header}", "Seal,900,30,2"), target=0.9).warnings
    assert header in warning
