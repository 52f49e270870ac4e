"""The Methods tab without a browser: what it computes, when, and what it draws."""

import itertools
import math
import re

import pandas as pd
import pytest

import sparewise as sw
from sparewise.classic.steps import NodeStep
from sparewise_dashboard.answers.methods import Problem, Request, try_method, walk_through
from sparewise_dashboard.plots.methods.comparison import comparison
from sparewise_dashboard.plots.methods.tree import tree
from sparewise_dashboard.state.methods import TITLES
from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.methods.results import MethodsResults
from sparewise_dashboard.tabs.methods.walkthrough import Walkthrough

KETTELLE = [(0.2, 1.2), (0.3, 2.3), (0.25, 3.4), (0.15, 4.5)]


@pytest.fixture(scope="module")
def designs():
    """The cost and log reliability of every design of Kettelle's system, cheapest first."""
    stages = [[(cost * n, math.log1p(-(failure**n))) for n in range(1, 11)] for failure, cost in KETTELLE]
    return sorted((round(sum(c for c, _ in d), 6), sum(v for _, v in d)) for d in itertools.product(*stages))


def test_nothing_is_computed_while_the_tab_is_hidden():
    state = State()
    results = MethodsResults(state)
    assert (results.trials, results.walk) == ({}, None)
    state.tab = "methods"
    assert list(results.trials) == ["auto", *TITLES]
    state.tab = "design"
    state.design.budget = {"cost": 40}
    assert results.problem.budget == {"cost": 44.6}
    state.tab = "methods"
    assert results.trials["table"].design.usage["cost"] <= 40


def test_the_gap_of_a_hull_method_is_its_extra_unreliability(designs):
    problem = Problem(State().parts.system, "cost", {"cost": 42.3}, None)
    trials = {name: try_method(Request(problem, name)) for name in ("auto", "lagrange")}
    least = -math.expm1(max(value for cost, value in designs if cost <= 42.3))
    extra = trials["lagrange"].design.unreliability / least - 1
    assert extra > 0
    assert f"{100 * extra:+.3g}%" in comparison(problem, trials, "lagrange")


def test_a_method_that_is_too_large_says_why_in_its_row():
    table = pd.DataFrame({"stage": ["a", "b"], "reliability": [0.8, 0.7], "cost": [1.000000001, 2]})
    problem = Problem(sw.read_system(table), "cost", {"cost": 12}, None)
    trials = {name: try_method(Request(problem, name)) for name in ("auto", "table")}
    assert "would need a grid" in comparison(problem, trials, "table")


def test_the_tangents_split_the_undominated_designs_as_enumeration_does(designs):
    tangents = walk_through(Request(Problem(State().parts.system, "cost", {"cost": 44.6}, None), "lagrange")).tangents
    steps = [(0, -math.inf)]
    for cost, value in sorted(designs, key=lambda design: (design[0], -design[1])):
        if value > steps[-1][1]:
            steps.append((cost, value))
    low, high = tangents.span
    prices = [low * (high / low) ** (i / 500) for i in range(501)]
    reached = sorted({max(steps, key=lambda step: step[1] - price * step[0])[0] for price in prices})
    assert list(tangents.cost) == pytest.approx(reached)
    missed = [cost for cost, _ in steps if reached[0] < cost < reached[-1] and cost not in reached]
    assert list(tangents.unreachable[:, 0]) == pytest.approx(missed)


@pytest.mark.parametrize("goal", ["budget", "target"])
def test_every_step_of_every_method_is_drawn_and_names_stay_text(goal):
    parts = {"stage": ["<img>", "b", "c"], "reliability": [0.8, 0.7, 0.9], "cost": [2, 3, 5], "weight": [3, 1, 2]}
    state = State(sw.read_system(pd.DataFrame(parts)))
    state.design.param.update(goal=goal, budget={"cost": 29, "weight": 20}, target=0.95)
    state.tab = "methods"
    results = MethodsResults(state)
    stage = Walkthrough(state, results).__panel__()[-1]
    for method in TITLES:
        state.methods.method = method
        assert results.walk.steps
        for number in range(len(results.walk.steps)):
            state.methods.step = number + 1
            assert re.search("<table|<svg", stage.object)
            assert "<img" not in stage.object


def test_a_large_tree_is_folded_without_losing_a_node():
    nodes = []

    def grow(parent, depth):
        nodes.append(NodeStep("", number := len(nodes) + 1, parent, "", 0.9, "branched"))
        for _ in range(2 * (depth < 6)):
            grow(number, depth + 1)

    grow(None, 0)
    drawing = tree(nodes)
    shown = drawing.count('class="node')
    assert shown < 30
    assert shown + sum(map(int, re.findall(r">\+(\d+)<", drawing))) == 127
