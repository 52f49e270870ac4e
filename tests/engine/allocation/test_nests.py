"""Optima over copies and the units inside them, against every design in exact fractions."""

import math
import random
from decimal import Decimal
from fractions import Fraction
from itertools import product

import pandas as pd
import pytest

import sparewise as sw
from sparewise.allocation.chart import LiveStaircase
from sparewise.allocation.stages import nest_windows, nests


def nest(rng, nines=0, bounded=True):
    """A few rows, each after its parent."""
    shape = rng.choice(
        [[None, 0, 0, 2, 2, None], [None, 0, 0, None, 3, 3], [None, 0, 1, 2, 2, 0], [None, 0, 0, 0, None]]
    )
    rows = []
    for at, parent in enumerate(shape):
        k, holds = rng.choice([1, 1, 2]), at in shape
        risk = None if holds else f"{rng.randint(1, 30)}e-{2 + nines}"
        rows.append(
            {"stage": f"s{at}", "parent": "" if parent is None else f"s{parent}", "k": k}
            | {"max_units": k + rng.choice([1, 2, 2]) if bounded else None, "failure_probability": risk}
            | {"cost": rng.randint(0 if holds else 1, 9), "weight": rng.randint(0 if holds else 1, 5)}
        )
    return rows


def figures(rows, units, parent=""):
    """The reliability, cost and weight of each stage in one copy of the parent."""
    found = {}
    for row in (row for row in rows if row["parent"] == parent):
        inside, n = figures(rows, units, row["stage"]).values(), units[row["stage"]]
        p = math.prod(x[0] for x in inside) if inside else 1 - Fraction(row["failure_probability"])
        works = sum(math.comb(n, j) * p**j * (1 - p) ** (n - j) for j in range(row["k"], n + 1))
        found[row["stage"]] = (
            works,
            *(n * (row[x] + sum(y[at] for y in inside)) for at, x in [(1, "cost"), (2, "weight")]),
        )
    return found


def totals(rows, units, works=math.prod):
    reliability, cost, weight = zip(*figures(rows, units).values(), strict=True)
    return float(1 - works(reliability)), sum(cost), sum(weight)


def designs(rows, works=math.prod, most=None):
    counts = product(*(range(row["k"], (row["max_units"] or most) + 1) for row in rows))
    return [totals(rows, dict(zip((row["stage"] for row in rows), each, strict=True)), works) for each in counts]


def check(rows, design, works=math.prod):
    risk, cost, weight = totals(rows, design.units, works)
    assert design.proven_optimal and design.unreliability == pytest.approx(risk, rel=1e-10, abs=0)
    assert design.usage["cost"] == cost and design.usage.get("weight", weight) == weight
    return risk, cost, weight


def check_optima(rows, system, every, rng, works=math.prod):
    risk, cost, weight = rng.choice(every)
    least = min(x[0] for x in every if x[1] <= cost)
    assert check(rows, sw.solve(system, budget=cost), works)[0] == pytest.approx(least, rel=1e-10, abs=0)
    least = min(x[0] for x in every if x[1] <= cost and x[2] <= weight)
    found = check(rows, sw.solve(system, budget={"cost": cost, "weight": weight}), works)
    assert found[0] == pytest.approx(least, rel=1e-10, abs=0)
    allowed = min(risk * 1.000001, 0.999999)
    target = f"{1 - Decimal(allowed)}"
    if risk > 1e-20:
        assert check(rows, sw.solve(system, target=target), works)[1] == min(x[1] for x in every if x[0] <= allowed)
        found = check(rows, sw.solve(system, target=target, minimize={"cost": 1, "weight": 3}), works)
        assert found[1] + 3 * found[2] == min(x[1] + 3 * x[2] for x in every if x[0] <= allowed)
        found = check(rows, sw.solve(system, target=target, budget={"weight": weight}), works)
        assert found[1] == min(x[1] for x in every if x[0] <= allowed and x[2] <= weight)
    price = 40 / risk
    assert sw.solve(system, failure_cost=price).total_cost == pytest.approx(min(x[1] + price * x[0] for x in every))


@pytest.mark.parametrize("seed", range(16))
def test_optima_are_those_of_brute_force(seed, monkeypatch):
    rng = random.Random(seed)
    rows = nest(rng, nines=4 * (seed % 4 == 3))
    system, every = sw.read_system(pd.DataFrame(rows)), designs(rows)
    check_optima(rows, system, every, rng)
    monkeypatch.setattr(nest_windows, "_WORTH_IT", 0)
    check_optima(rows, system, every, rng)


@pytest.mark.parametrize("seed", range(4))
def test_assemblies_in_a_structure(seed):
    rng = random.Random(seed)
    rows = next(rows for rows in iter(lambda: nest(rng), None) if sum(not row["parent"] for row in rows) == 2)
    system = sw.read_system(pd.DataFrame(rows), structure=" or ".join(x["stage"] for x in rows if not x["parent"]))

    def either(chances):
        return 1 - math.prod(1 - p for p in chances)

    check_optima(rows, system, designs(rows, either), rng, either)


@pytest.mark.parametrize("seed", range(6))
def test_the_frontier_and_the_staircase_have_every_step(seed, monkeypatch):
    monkeypatch.setattr(nests, "_BY_WINDOWS", 500 * (seed % 2))
    rows = nest(random.Random(seed))
    system, steps = sw.read_system(pd.DataFrame(rows).drop(columns="weight")), []
    for cost, risk in sorted((x[1], x[0]) for x in designs(rows)):
        steps += [(cost, risk)] * (not steps or risk < steps[-1][1] * (1 - 1e-12))
    front = sw.frontier(system)
    assert [check(rows, design)[1] for design in front] == [cost for cost, _ in steps]
    assert front.to_frame().filter(like=" units").to_numpy().tolist() == [list(x.units.values()) for x in front]
    drawn = LiveStaircase(system, "cost").steps()
    shown = [check(rows, drawn.design(at))[1] for at in range(len(drawn))]
    assert len(shown) > 2 and shown == [cost for cost, _ in steps if shown[0] <= cost <= shown[-1]]


@pytest.mark.parametrize("seed", range(4))
def test_no_bound_is_needed_on_copies_or_units(seed, monkeypatch):
    monkeypatch.setattr(nest_windows, "_WORTH_IT", 60 * (seed % 2))
    rng = random.Random(seed)
    rows = [{"stage": "box", "parent": "", "k": rng.choice([1, 2]), "failure_probability": None, "cost": 1}]
    rows += [
        {"stage": x, "parent": "box", "k": 1, "failure_probability": f"0.{rng.randint(1, 3)}", "cost": 4} for x in "ab"
    ]
    rows = [row | {"max_units": None, "weight": 0} for row in rows]
    system, every = sw.read_system(pd.DataFrame(rows).drop(columns="weight")), designs(rows, most=13)
    for budget in (20, 37, 56):  # which cannot buy 14 of anything
        least = min(x[0] for x in every if x[1] <= budget)
        assert check(rows, sw.solve(system, budget=budget))[0] == pytest.approx(least, rel=1e-10)
    assert check(rows, sw.solve(system, target="0.999999999999"))[0] <= 1e-12


@pytest.mark.parametrize("seed", range(6))
def test_windows_give_what_whole_lists_do(seed, monkeypatch):
    rng, rows = random.Random(seed), []
    for rack in range(3):
        rows.append((f"r{rack}", "", rng.choice([1, 2]), None, rng.randint(0, 20), rng.choice([0, 0, 0.001]), None))
        for card in range(3):
            rows.append((name := f"c{rack}{card}", f"r{rack}", 1, None, rng.randint(0, 5), 0, None))
            rows += [
                (name + x, name, 1, 1 - rng.uniform(0.001, 0.1), rng.randint(1, 30), 0, rng.choice([1, None]))
                for x in "abc"
            ]
    columns = ["stage", "parent", "k", "reliability", "cost", "common_cause", "max_units"]
    system = sw.read_system(pd.DataFrame(rows, columns=columns))
    least, answers = sw.evaluate(system).usage["cost"], []
    for worth in (0, math.inf):
        monkeypatch.setattr(nest_windows, "_WORTH_IT", worth)
        asked = [{"budget": least * times} for times in (1, 1.7, 4)] + [{"target": 0.9}, {"target": 0.9999}]
        answers.append(
            [x for each in asked for best in [sw.solve(system, **each)] for x in (best.loss, best.usage["cost"])]
        )
    assert answers[0] == pytest.approx(answers[1], rel=1e-10, abs=0)
