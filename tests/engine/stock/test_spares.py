import heapq
import itertools
import math
import random
import re
import threading
from collections import deque

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sparewise as sw
from sparewise.stock.choosing import as_good_as
from sparewise.stock.rule import rule_steps
from sparewise.stock.stock import design_of, shortfall_at, stock_list_of

MEASURES = ["availability", "backorders", "protection", "fill-rate"]


def served(chances, stock):
    """Backorders, protection and fill rate from a pipeline's distribution, by plain sums."""
    return sum(p * max(x - stock, 0) for x, p in enumerate(chances)), sum(chances[: stock + 1]), sum(chances[:stock])


def at_a_base(depot, local, bases, at_depot, size=45):
    owed = np.zeros(size)
    for x in range(size):
        owed += stats.poisson.pmf(x, depot) * stats.binom.pmf(range(size), max(x - at_depot, 0), 1 / bases)
    return np.convolve(owed, stats.poisson.pmf(range(size), local / bases))[:size]


def ways(row, fleet, bases):
    """Each way to hold up to five of an item: its stock, and its backorders, protection and fill rate."""
    demand = fleet * row.quantity / row.mtbf
    for total in range(row.on_hand, 6):
        if bases is None:
            yield total, *served(stats.poisson.pmf(range(60), demand * row.turnaround), total)
            continue
        local = demand * (row.base_repair * row.base_turnaround + (1 - row.base_repair) * row.ship_time)
        for at_depot in range(total + 1):
            chances = at_a_base(demand * (1 - row.base_repair) * row.turnaround, local, bases, at_depot, 25)
            each = [served(chances, len(range(base, total - at_depot, bases))) for base in range(bases)]
            backorders, protections, fills = zip(*each, strict=True)
            yield total, sum(backorders), math.prod(protections), sum(fills) / bases


@pytest.mark.parametrize("bases", [None, 2])
def test_every_measure_against_brute_force(bases):
    rng = random.Random(3)
    table = pd.DataFrame({"stage": list("abc"), "quantity": [1, 2, 3], "mtbf": [900, 2500, 4000], "turnaround": 300})
    table = table.assign(cost=[7, 3, 2], weight=[1, 4, 2], on_hand=[0, 1, 0], max_stock=5)
    table = table.assign(base_repair=[0.3, 0, 1], base_turnaround=60, ship_time=48) if bases else table
    rows, stocks = list(table.itertuples()), []
    for choice in itertools.product(*(list(ways(row, 4, bases)) for row in rows)):
        pairs = list(zip(rows, choice, strict=True))
        use = {
            "cost": sum(r.cost * (c[0] - r.on_hand) for r, c in pairs),
            "weight": sum(r.weight * c[0] for r, c in pairs),
        }
        merits = {
            "availability": math.prod(max(1 - c[1] / (4 * r.quantity), 0) ** r.quantity for r, c in pairs),
            "backorders": -sum(c[1] for c in choice),
            "protection": math.prod(c[2] for c in choice),
            "fill-rate": np.average([c[3] for c in choice], weights=[r.quantity / r.mtbf for r in rows]),
        }
        stocks.append((use, merits))
    for measure, _ in itertools.product(MEASURES, range(4)):
        budget, merits = rng.choice(stocks)
        budget = rng.choice([budget, {"cost": budget["cost"]}])
        best = sw.spares(table, fleet=4, bases=bases, measure=measure, budget=budget)
        found = dict(zip(MEASURES, (best.availability, -best.backorders, best.protection, best.fill_rate), strict=True))
        within = [own[measure] for use, own in stocks if all(use[name] <= most for name, most in budget.items())]
        assert best.proven_optimal and found[measure] == pytest.approx(max(within), rel=1e-9)
        assert any(use == best.usage and own == pytest.approx(found, rel=1e-9) for use, own in stocks)
        least = merits[measure] - 1e-9
        cheapest = sw.spares(
            table, fleet=4, bases=bases, measure=measure, target=-least if measure == "backorders" else max(least, 0)
        )
        assert cheapest.usage["cost"] == min(use["cost"] for use, own in stocks if own[measure] >= least)


YEAR = 8760
DEPOT = {"failure_rate": 23.2 / YEAR, "base_repair": 0.2, "base_turnaround": 87.6, "ship_time": 87.6}
DEPOT |= {"stage": "a", "turnaround": 0.02531 * YEAR, "cost": 1}


def simulated_backorders(at_depot, at_bases, until, rng):
    """Bases order from a depot one for one, and are served in turn. Only the times' means matter, so some are fixed."""
    calendar = [(rng.expovariate(DEPOT["failure_rate"]), "fails", base) for base in range(len(at_bases))]
    heapq.heapify(calendar)
    shelves, waiting, now, area = list(at_bases), deque(), 0.0, 0.0
    while now < until:
        time, event, base = heapq.heappop(calendar)
        area, now = area + (time - now) * sum(-shelf for shelf in shelves if shelf < 0), time
        if event == "arrives":
            shelves[base] += 1
        elif event == "mended":
            at_depot += 1
        else:
            shelves[base] -= 1
            heapq.heappush(calendar, (now + rng.expovariate(DEPOT["failure_rate"]), "fails", base))
            if rng.random() < DEPOT["base_repair"]:
                heapq.heappush(calendar, (now + rng.expovariate(1 / DEPOT["base_turnaround"]), "arrives", base))
            else:
                waiting.append(base)
                heapq.heappush(calendar, (now + DEPOT["turnaround"], "mended", 0))
        if at_depot and waiting:
            at_depot -= 1
            heapq.heappush(calendar, (now + DEPOT["ship_time"], "arrives", waiting.popleft()))
    return area / now


@pytest.mark.parametrize("units", [3, 6, 8])
def test_a_depot_against_a_simulation(units):
    best = sw.spares(pd.DataFrame([DEPOT]), fleet=5, bases=5, measure="backorders", budget=units)
    at_depot = best.depot_stock["a"]
    at_bases = [len(range(base, units - at_depot, 5)) for base in range(5)]
    assert best.backorders == pytest.approx(
        simulated_backorders(at_depot, at_bases, 900 * YEAR, random.Random(units)), rel=0.025
    )
    if units == 6:  # where METRIC's Poisson approximation says 0.5743
        assert (at_depot, round(best.backorders, 4)) == (1, 0.6078)


@pytest.mark.parametrize(("mean", "stock"), [(1e-6, 0), (1e-6, 2), (3, 22), (1e4, 9_900), (1e4, 10_700)])
def test_pipelines_of_any_size_keep_their_digits(mean, stock):
    table = pd.DataFrame(
        [{"stage": "a", "failure_rate": mean, "turnaround": 1, "min_stock": stock, "max_stock": stock}]
    )
    counts = np.arange(stock + 1, stock + 3000)
    wanted = math.fsum((counts - stock) * stats.poisson.pmf(counts, mean))
    assert sw.spares(table, measure="backorders", budget=stock).backorders == pytest.approx(wanted, rel=1e-8, abs=0)
    direct = sw.spares(table.assign(base_repair=1, base_turnaround=1), bases=1, measure="backorders", budget=stock)
    assert direct.backorders == pytest.approx(wanted, rel=1e-8, abs=0)


VOYAGE = pd.DataFrame(
    {"Item": ["pump", "seal"], "Qty": [2, 10], "MTBF": [4000, 5000], "Cost": [900, 5], "On hand": [1, 0]}
)


def test_a_stock_with_no_resupply_lasts_the_mission_and_lists_what_to_buy():
    best = sw.spares(VOYAGE, mission_time=2000, measure="protection", target="90%")
    assert (best.to_buy, best.usage, best.warnings) == ({"pump": 1, "seal": 8}, {"cost": 940}, ())
    assert best.protection == pytest.approx(stats.poisson.cdf(2, 1) * stats.poisson.cdf(8, 4))
    assert best.to_frame()["share"].sum() == pytest.approx(1)


def test_the_fill_rate_is_the_share_of_demands_met_in_a_simulation():
    """Two items last the mission, and one is resupplied."""
    table = pd.DataFrame({"stage": list("abc"), "mtbf": [500, 200, 400], "turnaround": [None, None, 600]})
    best = sw.spares(table.assign(cost=[3, 1, 2]), mission_time=1000, measure="fill-rate", budget=14)
    rng, (a, b, c) = np.random.default_rng(1), best.stock.values()
    demands = rng.poisson([2, 5], (200_000, 2))
    times = rng.exponential(400, 400_000).cumsum()
    on_order = np.arange(len(times)) - times.searchsorted(times - 600)
    met = [*np.minimum(demands, [a, b]).sum(axis=0) / demands.sum(axis=0), np.mean(on_order < c)]
    assert best.to_frame()["fill_rate"].tolist() == pytest.approx(met, abs=4e-3)
    assert best.fill_rate == pytest.approx(np.average(met, weights=[2, 5, 2.5]), abs=4e-3)


def test_the_cheapest_stock_for_a_fill_rate_without_resupply():
    table = pd.DataFrame({"Item": ["Seal"], "MTBF (h)": [500], "Unit cost": [3]})
    best = sw.spares(table, mission_time=1000, measure="fill-rate", target="90%")
    met = [sum(min(x, stock) * stats.poisson.pmf(x, 2) for x in range(60)) / 2 for stock in (3, 4)]
    assert best.stock == {"Seal": 4} and met[0] < 0.9 and best.fill_rate == pytest.approx(met[1], rel=1e-12)


@pytest.mark.parametrize("question", [{"target": 0.9}, {"budget": 50}, {"budget": {"cost": 50}}])
def test_a_missing_price_is_refused_only_where_the_question_needs_it(question):
    table = VOYAGE.assign(Cost=[900, None], Weight=[5, 1])
    with pytest.raises(sw.InputError, match=r"'seal'.*Cost.*is empty"):
        sw.spares(table, mission_time=2000, measure="protection", **question)
    assert sw.spares(table, mission_time=2000, measure="protection", budget={"weight": 12}).usage == {"weight": 12}


def test_the_common_rule_costs_more_for_the_same_result():
    best = sw.spares(VOYAGE, mission_time=2000, measure="protection", target=0.9)
    assert best.common_rule(0.95).stock == {"pump": stats.poisson.ppf(0.95, 1), "seal": stats.poisson.ppf(0.95, 4)}
    same = best.common_rule()
    assert same.protection >= best.protection > best.common_rule(same.level - 1e-4).protection
    assert same.usage["cost"] > best.usage["cost"] and not same.proven_optimal


@pytest.mark.parametrize("measure", MEASURES)
def test_the_rule_has_a_step_for_every_stock_that_some_level_gives(measure):
    table = pd.DataFrame({"stage": list("abcd"), "mtbf": [900, 900, 300, 7000], "turnaround": 200})
    table = table.assign(cost=[7, 3, 2, 40], on_hand=[0, 2, 0, 0], max_stock=[99, 99, 7, 99])
    best = sw.spares(table, fleet=5, measure=measure, budget=110)
    steps = rule_steps(design_of(best).system, "cost", 1e-9)
    means = 1000 / table["mtbf"].to_numpy()
    chances = np.unique(stats.poisson.cdf(np.arange(12)[:, None], means))
    levels = (chances[1:] + chances[:-1])[chances[1:] < 1 - 1e-6] / 2
    stocks = np.clip(stats.poisson.ppf(levels[:, None], means), table["on_hand"], table["max_stock"])
    costs = (stocks - table["on_hand"].to_numpy()) @ table["cost"].to_numpy()
    assert set(costs) - {0} == set(steps.price[steps.price <= costs.max()]) - {0}
    merit = measure.replace("-", "_")
    for level, cost in zip(levels[::4], costs[::4], strict=True):
        rule, at = best.common_rule(level), steps.price.searchsorted(cost)
        shortfall = shortfall_at(stock_list_of(steps.system), steps.unreliability[at])
        assert getattr(rule, merit) == pytest.approx(shortfall if measure == "backorders" else 1 - shortfall)
        rival, sign = as_good_as(rule, "cost"), -1 if measure == "backorders" else 1
        assert rival.usage["cost"] <= cost and sign * (getattr(rival, merit) - getattr(rule, merit)) > -1e-9


@pytest.mark.parametrize(
    ("columns", "options", "words"),
    [
        ({}, {}, "Row 1, stage 'pump'.*no turnaround.*mission time"),
        (
            {"turnaround": 9, "base_repair": [0.2, 1.2], "ship_time": 1, "base_turnaround": 1},
            {"bases": 2},
            "Row 2.*0 to 1",
        ),
        ({"turnaround": 9, "ship_time": 1}, {}, "Row 1.*--bases"),
        ({"turnaround": 9}, {"bases": 2}, "Row 1.*no ship_time"),
        ({"turnaround": 9, "min_stock": 3, "max_stock": 2}, {}, "Row 1.*below the min_stock"),
        ({"turnaround": 9}, {"fleet": 0}, "fleet must be a whole number"),
        ({"turnaround": 9}, {"measure": "mtbf"}, "availability, backorders"),
    ],
)
def test_bad_input_names_the_row_and_the_cure(columns, options, words):
    with pytest.raises(sw.InputError, match=words):
        sw.spares(VOYAGE.assign(**columns), target=0.9, **options)


@pytest.mark.parametrize(
    ("columns", "question", "words"),
    [
        ({"max_stock": [1, 50]}, {"target": 0.9}, r"within reach is 0.735759. Raise the max_stock of 'pump' \(1\)"),
        ({}, {"target": 0.9, "budget": 100}, "A budget of cost 940 would be enough"),
        ({"min_stock": 2}, {"budget": 100}, "least needed for the stock on hand and each min_stock is 910"),
        ({}, {"target": 1}, "short of perfect"),
    ],
)
def test_a_target_out_of_reach_says_what_would_help(columns, question, words):
    with pytest.raises(sw.InfeasibleError, match=words):
        sw.spares(VOYAGE.assign(**columns), mission_time=2000, measure="protection", **question)


def test_the_columns_of_spares_do_not_trouble_a_design():
    table = VOYAGE.assign(**{"Lead time (working days)": 5, "TAT": 3})
    assert sw.evaluate(sw.read_system(table)).mean_life == pytest.approx(400)


@pytest.mark.parametrize("prices", [{}, {"Cost": [900, 5]}, {"Cost": [900, None]}, {"Cost": ["TBD", 5]}])
def test_with_no_question_the_stock_is_evaluated_as_held(prices):
    table = VOYAGE.drop(columns="Cost").assign(**prices, **{"On hand": [1, 6]})
    held = sw.spares(table, mission_time=2000, measure="protection")
    (backorders, protection, _), (more, other, _) = (
        served(stats.poisson.pmf(range(60), mean), stock) for mean, stock in ((1, 1), (4, 6))
    )
    assert (held.stock, held.to_buy, held.warnings) == ({"pump": 1, "seal": 6}, {"pump": 0, "seal": 0}, ())
    assert (held.protection, held.backorders) == pytest.approx((protection * other, backorders + more))
    assert held.fill_rate == pytest.approx(1 - (backorders + more) / 5)
    assert held.as_held and not held.proven_optimal and "optimal" not in str(held)


def test_a_stock_as_held_may_be_hopeless_or_below_its_least():
    held = sw.spares(VOYAGE.assign(min_stock=[0, 9]), mission_time=90_000)
    assert (held.stock, held.availability) == ({"pump": 1, "seal": 0}, 0)
    assert "'seal' is below its min_stock" in held.warnings[0]


def test_a_stock_held_behind_a_depot_is_split_in_the_best_way_and_says_so():
    held = sw.spares(pd.DataFrame([DEPOT | {"on_hand": 6}]), fleet=5, bases=5, measure="backorders")
    assert (held.depot_stock, round(held.backorders, 4)) == ({"a": 1}, 0.6078)
    assert "does not say where" in held.warnings[0]


@pytest.mark.parametrize(("columns", "options"), [({"On hand": None}, {}), ({}, {"minimize": "cost"})])
def test_without_stock_on_hand_a_question_is_needed(columns, options):
    with pytest.raises(sw.InputError, match="Give a budget, a target or both"):
        sw.spares(VOYAGE.assign(**columns), mission_time=2000, **options)


@pytest.mark.parametrize(
    ("columns", "question", "words"),
    [
        ({"Cost": [900, 0]}, {"target": 0.9}, r"no cost .*: \d+ of 'seal' \(pipeline 4\)\. Give"),
        ({"Cost": [900, 0]}, {"budget": 2000}, "no cost .*'seal'"),
        ({"Weight": [0, 1]}, {"budget": {"weight": 8}}, "no weight .*'pump'"),
        ({}, {"budget": 1e9}, "one chance in a billion: .*'seal'.*'pump'"),
        ({"max_stock": [2, None]}, {"budget": 1e9}, r"billion: \d+ of 'seal' \(pipeline 4\)\. Check"),
        ({"Cost": [900, 0], "max_stock": [None, 9]}, {"target": 0.9}, None),
        ({"Weight": [0, 1]}, {"budget": 5000}, None),
        ({}, {"target": "0.999999999999"}, None),
    ],
)
def test_an_absurd_stock_is_questioned_by_its_item(columns, question, words):
    best = sw.spares(VOYAGE.assign(**columns), mission_time=2000, measure="protection", **question)
    assert [bool(re.search(words, each)) for each in best.warnings] == [True] * bool(words)


LONG = pd.DataFrame({"stage": range(400), "mtbf": 4000, "turnaround": 900, "ship_time": 48, "cost": 5, "on_hand": 9})


@pytest.mark.parametrize("question", [{"target": 0.95}, {}])
def test_the_time_limit_covers_the_listing_of_levels(question):
    with pytest.raises(sw.LimitError, match=r"400 items at 200 bases .* time limit of 0\.01 s"):
        sw.spares(LONG, fleet=4000, bases=200, time_limit=0.01, **question)


def test_work_under_a_time_limit_shows_progress_and_ends_when_cancelled():
    def cancel(done):
        if done:
            raise KeyboardInterrupt

    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt), sw.watching(cancel):
        sw.spares(LONG, fleet=4000, bases=200, target=0.95, time_limit=600)
    for thread in set(threading.enumerate()) - before:
        thread.join(10)
        assert not thread.is_alive()
