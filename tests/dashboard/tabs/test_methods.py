"""The Methods tab without a browser: what it computes, when, and what it draws."""

import itertools
import math
import re
from pathlib import Path
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest
from scipy import linalg

import sparewise as sw
from sparewise.classic.steps import NodeStep
from sparewise.files.scenarios.files import read_scenario
from sparewise_dashboard.answers.methods import Problem, Request, try_method, walk_through
from sparewise_dashboard.state.examples import EXAMPLES
from sparewise_dashboard.state.inputs import adopting
from sparewise_dashboard.state.links import follow, link_to
from sparewise_dashboard.state.methods import TITLES
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.scenario import restore, schema_of, snapshot
from sparewise_dashboard.tabs.methods.results import MethodsResults
from sparewise_dashboard.tabs.methods.walkthrough import Walkthrough
from sparewise_dashboard.views.methods.comparison import comparison
from sparewise_dashboard.views.methods.miss import overview
from sparewise_dashboard.views.methods.tree import tree

KETTELLE = [(0.2, 1.2), (0.3, 2.3), (0.25, 3.4), (0.15, 4.5)]


@pytest.fixture(scope="module")
def designs():
    """The cost and log reliability of every design of Kettelle's system, cheapest first."""
    stages = [[(cost * n, math.log1p(-(failure**n))) for n in range(1, 11)] for failure, cost in KETTELLE]
    return sorted((round(sum(c for c, _ in d), 6), sum(v for _, v in d)) for d in itertools.product(*stages))


def test_nothing_is_computed_while_the_tab_is_hidden():
    state = State()
    state.methods.source = "design"
    results = MethodsResults(state)
    assert (results.trials, results.walk) == ({}, None)
    state.tab = "methods"
    assert set(results.trials) == {"auto", *TITLES}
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
    stage = Walkthrough(state, results).__panel__()[2]
    state.methods.source = "design"
    assert "<svg" in stage.object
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


def opened(state):
    state.tab = "methods"
    return MethodsResults(state)


def test_the_tab_opens_on_a_miss_that_enumeration_confirms(designs):
    state = State()
    results = opened(state)
    budget = results.problem.budget["cost"]
    assert state.design.budget == {"cost": 44.6} and abs(budget - 44.6) < 5
    best = max(value for cost, value in designs if cost <= budget)
    priced = [max(designs, key=lambda design: design[1] - 0.0003 * 1.1**i * design[0]) for i in range(20)]
    reached = max(value for cost, value in priced if cost <= budget)
    assert reached < best
    assert f"<b>{100 * (math.expm1(reached) / math.expm1(best) - 1):.3g}%</b> more" in overview(results.posed)


@pytest.mark.parametrize("example", ["bricker", "bien", "pump_station", "server_room"])
@pytest.mark.parametrize("goal", ["budget", "target"])
def test_the_examples_have_a_miss(example, goal):
    state = State(example=example)
    state.design.goal = goal
    assert "miss the optimum" in overview(opened(state).posed)
    assert state.design.budget == EXAMPLES[example].budget


def test_a_staircase_that_is_its_own_hull_says_so_and_counts_units():
    state = State(example="controller")
    results = opened(state)
    assert "no miss to show" in results.posed.remark
    stage = Walkthrough(state, results).__panel__()[2]
    for method in TITLES:
        state.methods.method = method
        for number in (1, 2, len(results.walk.steps)):
            state.methods.step = number
            assert not re.search(r"\bcount\b", stage.object)


def test_the_tabs_own_budget_is_linked_and_goes_with_its_table():
    state = State()
    results = opened(state)
    state.methods.budget = {"cost": 40}
    assert (state.methods.source, results.problem.budget, state.design.budget) == ("own", {"cost": 40}, {"cost": 44.6})
    query, _ = link_to(snapshot(state), snapshot(State()))
    restore(other := State(), follow(dict(parse_qsl(query)), snapshot(other))[0])
    assert snapshot(other) == snapshot(state)
    state.example = "bricker"
    assert (state.methods.source, state.methods.budget) == ("miss", {})


@pytest.mark.parametrize(
    ("budget", "words"), [({"cost": "dear"}, "dear"), ({"mass": 3}, "mass"), ({"cost": 1}, "11.4")]
)
def test_a_bad_budget_is_named(budget, words):
    state = State()
    with adopting():  # as a link does
        state.methods.budget = budget
    assert words in Walkthrough(state, opened(state)).__panel__()[2].object


def test_released_links_and_files_show_the_design_tabs_question():
    state = State()
    results = MethodsResults(state)
    restore(state, follow({"example": "kettelle", "tab": "methods", "methods.step": "3"}, snapshot(state))[0])
    assert (results.problem.budget, state.methods.method, state.methods.step) == ({"cost": 44.6}, "kettelle", 3)
    restore(state, read_scenario(Path(__file__).parents[2] / "fixtures" / "scenario-v1.json", schema_of()))
    state.tab = "methods"
    assert (results.problem.target, results.problem.budget) == (state.design.target, state.design.limits)


def test_a_structure_is_refused_with_an_example_on_offer():
    table = pd.DataFrame({"stage": [*"abc"], "reliability": 0.8, "cost": 1, "fed_by": ["", "", "a; b"]})
    state = State(sw.read_system(table))
    results = opened(state)
    lesson = Walkthrough(state, results)
    *_, stage, offer = lesson.__panel__()
    assert "only for stages in series" in stage.object and offer.visible
    lesson._offer.clicks += 1
    assert "miss the optimum" in stage.object and not offer.visible


def test_a_typed_structure_is_refused_until_it_is_a_series():
    state = State()
    results, names = opened(state), state.parts.system.stage_names
    state.parts.structure = f'"{names[0]}" or "{names[1]}"'
    assert results.is_network and results.trials == {}
    state.parts.structure = f'"{names[0]}" and "{names[1]}"'
    assert "miss the optimum" in overview(results.posed)


def test_the_least_total_cost_is_restated_as_a_budget_and_says_so(designs):
    state = State()
    state.methods.source = "design"
    results = opened(state)
    state.design.goal = "total"
    assert "has no price yet" in results.obstacle
    state.design.failure_cost = 5000
    cost, _ = min(designs, key=lambda design: design[0] - 5000 * math.expm1(design[1]))
    assert results.problem.budget == {"cost": cost}
    assert "least total cost, which the papers' methods do not find" in results.posed.remark
    assert all(trial.design for trial in results.trials.values())
    state.methods.budget = {"cost": 40}
    assert results.posed.remark == "" and results.trials["kettelle"].design.usage["cost"] <= 40


def test_a_weighted_sum_is_restated_as_budgets_and_says_so():
    parts = {"stage": ["a", "b"], "reliability": 0.9, "cost": [1, 5], "weight": [9, 1]}
    state = State(sw.read_system(pd.DataFrame(parts)))
    state.design.param.update(goal="target", target=0.985, weights={"cost": 1, "weight": 10})
    state.methods.source = "design"
    results = opened(state)
    assert results.problem.budget == {"cost": 17, "weight": 21}  # (2, 3), since (3, 2) weighs 29
    assert "weighted sum" in results.posed.remark


REPAIRED = {"stage": ["a"], "mtbf": 90, "mttr": 10, "crews": 1, "max_units": 6, "cost": 1}


@pytest.mark.parametrize(("measure", "words"), [("availability", "with its crews"), ("reliability", "no outage")])
def test_every_method_counts_repair_and_the_tab_says_so(measure, words):
    state = State(sw.read_system(pd.DataFrame(REPAIRED), mission_time=100, measure=measure))
    state.methods.budget = {"cost": 2}
    results = opened(state)
    rates = np.array([[-2 / 90, 2 / 90], [1 / 10, -1 / 10 - 1 / 90]])  # between none and one unit down
    right = 1 - 2 / (81 + 18 + 2) if measure == "availability" else linalg.expm(100 * rates)[0].sum()
    assert words in results.posed.remark
    assert [trial.design.reliability for trial in results.trials.values()] == pytest.approx([right] * 7)
