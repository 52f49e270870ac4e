"""Spares on a shelf, and how often a system stops: against a simulation of units, and a chain in exact fractions."""

import heapq
import itertools
import math
import random
from fractions import Fraction
from functools import cache

import pandas as pd
import pytest

import sparewise as sw
from sparewise.whatif.advice import advice

PLANT = {
    "stage": ["compressor", "drive", "pump"],
    "k": [2, 1, 1],
    "mtbf": [9000, 25000, 6000],
    "mttr": [16, 4, 24],
    "turnaround": [1400, 2200, 700],
    "crews": [1, None, None],
    "redundancy": ["active", "active", "standby"],
    "cost": [120, 45, 30],
    "spare_cost": [70, 12, 22],
}


def one(**row):
    return sw.evaluate(sw.read_system([{"stage": "a", **row}], shelf="turnaround" in row))


def simulated(stages, works, hours, seed=1):
    """The unavailability, and the outages a year. Each unit, crew and order is followed on its own."""
    rng, events, count = random.Random(seed), [], itertools.count()
    up = [set(range(stage["n"])) for stage in stages]
    shelves = [stage.get("on_hand", math.inf) for stage in stages]
    free, lacking, queued = [stage.get("crews", math.inf) for stage in stages], [[] for _ in up], [[] for _ in up]

    def later(now, mean, *event):
        heapq.heappush(events, (now + rng.expovariate(1 / mean), next(count), *event))

    for at, stage in enumerate(stages):
        for unit in range(stage["n"]):
            later(0, stage["mtbf"], "shock", at, unit)
    last, down, outages, was_up = 0, 0, 0, True
    while last < hours:
        now, _, what, at, unit = heapq.heappop(events)
        stage, down, last = stages[at], down + (now - last) * (not was_up), now
        if what == "shock":  # a waiting unit survives all but its dormant share of these
            if unit not in sorted(up[at])[: stage["k"]] and rng.random() > stage.get("dormant_factor", 1):
                later(now, stage["mtbf"], "shock", at, unit)
                continue
            up[at].remove(unit)
            lacking[at].append(unit)
            if "turnaround" in stage:
                later(now, stage["turnaround"], "arrives", at, None)
        elif what == "arrives":
            shelves[at] += 1
        else:
            up[at].add(unit)
            free[at] += 1
            later(now, stage["mtbf"], "shock", at, unit)
        while lacking[at] and shelves[at]:
            shelves[at] -= 1
            queued[at].append(lacking[at].pop(0))
        while queued[at] and free[at]:
            free[at] -= 1
            later(now, stage["mttr"], "mended", at, queued[at].pop(0))
        is_up = works(*(len(units) >= each["k"] for units, each in zip(up, stages, strict=True)))
        outages, was_up = outages + (was_up and not is_up), is_up
    return down / last, outages / last * 8760


def rows_of(stages):
    return [
        {"stage": "abcde"[at], "min_units": stage["n"], **{name: x for name, x in stage.items() if name != "n"}}
        for at, stage in enumerate(stages)
    ]


@pytest.mark.parametrize(
    "stage",
    [
        {"k": 2, "n": 3, "turnaround": 60, "on_hand": 1, "crews": 1},
        {"k": 1, "n": 2, "turnaround": 150, "on_hand": 2, "redundancy": "standby", "dormant_factor": 0},
        {"k": 2, "n": 4, "turnaround": 40, "on_hand": 0, "redundancy": "warm", "dormant_factor": 0.4},
        {"k": 2, "n": 3, "crews": 1, "redundancy": "standby", "dormant_factor": 0.3},
    ],
)
def test_a_stage_is_down_as_often_and_as_long_as_in_a_simulation(stage):
    stage = {"mtbf": 100, "mttr": 20} | stage
    built = sw.evaluate(sw.read_system(rows_of([stage]), shelf="turnaround" in stage))
    assert (built.unavailability, built.outages_per_year) == pytest.approx(simulated([stage], bool, 2e6), rel=0.05)


def test_a_bridge_stops_as_often_as_in_a_simulation():
    sizes = [(1, 1, 90), (2, 3, 60), (1, 1, 50), (1, 2, 40), (1, 1, 120)]
    stages = [{"k": k, "n": n, "mtbf": mtbf, "mttr": 25} for k, n, mtbf in sizes]
    structure = "(a and d) or (b and e) or (a and c and e) or (b and c and d)"
    built = sw.evaluate(sw.read_system(rows_of(stages), structure=structure))
    found = simulated(stages, lambda a, b, c, d, e: (a and d) or (b and e) or (c and ((a and e) or (b and d))), 6e5)
    assert (built.unavailability, built.outages_per_year) == pytest.approx(found, rel=0.05)
    assert built.mean_downtime == pytest.approx(built.downtime_per_year / built.outages_per_year)
    assert built.to_frame()["outage_share"].sum() == pytest.approx(1)


@cache
def chain(k, n, stock, mtbf, mttr, turnaround, crews=None, cold=False, number=Fraction):
    """The unavailability and the outages a year, by Gauss's elimination on the balance equations."""
    states = [(j, r) for j in range(n + 1) for r in range(stock + j + 1)]
    flows = {state: {} for state in states}
    for j, r in states:
        moves = {(j + 1, r + 1): number(min(k, n - j) if cold else n - j) / mtbf, (j, r - 1): number(r) / turnaround}
        moves[j - 1, r] = number(min(j - max(r - stock, 0), crews or n)) / mttr
        for to, rate in moves.items():
            if rate:
                flows[to][j, r] = rate
                flows[j, r][j, r] = flows[j, r].get((j, r), 0) - rate
    for state in states[:0:-1]:
        for row in (flows[other] for other in states if other < state and state in flows[other]):
            factor = row.pop(state) / flows[state][state]
            row.update({at: row.get(at, 0) - factor * x for at, x in flows[state].items() if at != state})
    chances = {states[0]: number(1)}
    for state in states[1:]:
        chances[state] = -sum(x * chances[at] for at, x in flows[state].items() if at != state) / flows[state][state]
    down, edge = (sum(x for (j, _), x in chances.items() if holds(j)) for holds in ((n - k).__lt__, (n - k).__eq__))
    return float(down / sum(chances.values())), float(edge * k / mtbf * 8760 / sum(chances.values()))


@pytest.mark.parametrize(("k", "n", "stock", "crews"), [(1, 4, 4, 1), (2, 6, 3, None), (1, 1, 0, None)])
def test_twelve_nines_keep_their_digits(k, n, stock, crews):
    built = one(k=k, min_units=n, on_hand=stock, crews=crews, mtbf=100_000, mttr=5, turnaround=900)
    wanted = chain(k, n, stock, 100_000, 5, 900, crews)
    assert (built.unavailability, built.outages_per_year) == pytest.approx(wanted, rel=1e-12, abs=0)
    assert n == 1 or built.unavailability < 1e-12


@pytest.mark.parametrize("mtbf", [200_000, 3_000])
def test_a_stage_of_many_units_is_cut_only_where_nothing_counts(mtbf):
    built = one(k=24, min_units=25, on_hand=2, mtbf=mtbf, mttr=5, turnaround=900)
    wanted = chain(24, 25, 2, mtbf, 5, 900, number=float)
    assert (built.unavailability, built.outages_per_year) == pytest.approx(wanted, rel=1e-8)


@cache
def every_design():
    stages = []
    for k, mtbf, mttr, turnaround, crews, kind, cost, spare in zip(*list(PLANT.values())[1:], strict=True):
        pairs = itertools.product(range(k, k + 4), range(7))
        figures = mtbf, mttr, turnaround, crews, kind == "standby", float
        stages.append([(n * cost + s * spare, chain(k, n, s, *figures)[0], n - k, s) for n, s in pairs])
    rows = [
        (sum(x[0] for x in own), 1 - math.prod(1 - x[1] for x in own), any(x[2] for x in own), any(x[3] for x in own))
        for own in itertools.product(*stages)
    ]
    return pd.DataFrame(rows, columns=["cost", "risk", "redundant", "stocked"])


@pytest.mark.parametrize("budget", [315, 400, 560, 700, 850])
def test_the_optimum_and_its_rivals_are_those_of_brute_force(budget):
    best, within = sw.solve(sw.read_system(PLANT, shelf=True), budget=budget), every_design().query("cost <= @budget")
    assert best.proven_optimal and best.unavailability == pytest.approx(within["risk"].min(), rel=1e-8)
    rivals = best.to_dict()["compared_with"]
    assert rivals["redundancy alone"]["unavailability"] == pytest.approx(within.query("not stocked")["risk"].min())
    assert rivals["spares alone"]["unavailability"] == pytest.approx(within.query("not redundant")["risk"].min(), 1e-3)


def test_a_target_a_price_and_the_staircase_agree_with_brute_force():
    system, designs = sw.read_system(PLANT, shelf=True), every_design()
    best = sw.solve(system, target=0.999)
    assert best.usage["cost"] == designs.query("risk <= 0.001")["cost"].min() == 718
    saved = designs.query("risk <= 0.001 and not stocked")["cost"].min() - 718
    assert f"this design saves {saved}" in best.remarks[0] or math.isnan(saved)
    assert best.remarks[1] == "Spares alone cannot reach the target."
    priced = sw.solve(system.with_period(87600), downtime_cost=0.4)
    assert priced.total_cost == pytest.approx((designs["cost"] + 0.4 * 87600 * designs["risk"]).min())
    for step in sw.frontier(system, budget=700):
        assert step.unavailability == pytest.approx(designs.query("cost <= @step.usage['cost']")["risk"].min())


def test_the_shelf_is_in_the_advice_and_in_a_frontier_s_table():
    system = sw.read_system(PLANT, shelf=True)
    said = advice(sw.evaluate(system).design, sw.solve(system, budget=560))
    assert said == "add 1 pump, and put 2 compressors, 2 drives and 2 pumps on the shelf, for 238"
    last = sw.frontier(system, budget=560).to_frame().iloc[-1]
    assert (last["drive shelf"], last["outages_per_year"]) == pytest.approx((2, 2.285804264405768))


def test_spares_on_hand_are_free_and_a_system_reads_back():
    system = sw.read_system(PLANT | {"on_hand": [2, 0, 1], "max_stock": [None, 1, None]}, shelf=True)
    assert (sw.evaluate(system).usage, sw.evaluate(system).shelf) == (
        {"cost": 315},
        {"compressor": 2, "drive": 0, "pump": 1},
    )
    best = sw.solve(sw.read_system(system), budget=400)
    assert best.shelf["drive"] == 1 and best.to_dict() == sw.solve(system, budget=400).to_dict()


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        ({}, {"measure": "reliability", "mission_time": 100}, "not for the chance of no outage"),
        ({"turnaround": [None] * 3}, {}, "need the column turnaround"),
        ({"turnaround": [None, 5, 5], "on_hand": [1, 0, 0]}, {}, "Row 1.*time to resupply"),
        ({"common_cause": [0, 0.1, 0]}, {}, "shelf of spares is not modelled for a common cause"),
        ({"on_hand": [3, 0, 0], "max_stock": [2, 2, 2]}, {}, "2 is below the 3"),
        ({"stage": ["a", "a", "b"], "k": [1, 1, 1]}, {"mixing": True}, "Mixing is not modelled.*a shelf"),
    ],
)
def test_what_has_no_model_is_refused_by_name(change, options, words):
    with pytest.raises(sw.InputError, match=words):
        sw.read_system(PLANT | change, shelf=True, **options)


def test_without_the_option_the_turnaround_is_named_and_free_spares_are_too():
    assert "--shelf" in sw.read_system(PLANT).warnings[0]
    best = sw.solve(sw.read_system(PLANT | {"weight": [3, 2, 1]}, shelf=True), budget={"weight": 12})
    assert "spare on the shelf with no weight" in best.warnings[0]


def outages_by_enumeration(units, works):
    """`units` has an unavailability and an MTTR each. An outage ends when a repair brings the system up."""
    total = 0
    for up in itertools.product((False, True), repeat=len(units)):
        chance = math.prod(1 - q if is_up else q for is_up, (q, _) in zip(up, units, strict=True))
        mends = (at for at in range(len(up)) if not works(up) and works((*up[:at], True, *up[at + 1 :])))
        total += chance * sum(1 / units[at][1] for at in mends)
    return total * 8760


def test_positions_common_causes_and_mixtures_stop_as_enumeration_says():
    def split(q, beta):
        return 1 - (1 - q) ** (1 - beta), 1 - (1 - q) ** beta

    row = {"mtbf": 90, "mttr": 10, "k": 2, "min_units": 3}
    wanted = outages_by_enumeration([(0.1, 10)] * 3, lambda up: (up[0] or up[1]) and up[2])
    assert one(**row, backup="each").outages_per_year == pytest.approx(wanted)
    own, shared = split(0.1, 0.2)
    wanted = outages_by_enumeration([(own, 10)] * 3 + [(shared, 10)], lambda up: sum(up[:3]) > 1 and up[3])
    assert one(**row, common_cause=0.2).outages_per_year == pytest.approx(wanted)
    table = [{"stage": "a", "part": "x", "cost": 1, "common_cause": 0.2} | row]
    table.append({"stage": "a", "part": "y", "cost": 1, "k": 2, "mtbf": 160, "mttr": 40})
    mixed = sw.whatif.assess(sw.read_system(table, mixing=True), {"a": {"x": 2, "y": 2}}).design
    units = [(own, 10), (own, 10), (shared, 10), (0.2, 40), (0.2, 40)]
    assert mixed.outages_per_year == pytest.approx(
        outages_by_enumeration(units, lambda u: sum(u[:2]) * u[2] + sum(u[3:]) > 1)
    )


def test_an_availability_with_no_time_has_no_outages():
    assert one(availability=0.99).outages_per_year is None and "outages_per_year" not in one(availability=0.9).to_dict()
    assert one(availability=0.99, mttr=10).mean_downtime == pytest.approx(10)
    assert one(mtbf=876, mttr=0).outages_per_year == pytest.approx(10)
